// The release of mgvm, as `mgvm --version` prints it and as results record it.
#pragma once

#define MGVM_VERSION "0.1.0"
