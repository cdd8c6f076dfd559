// The declarations that OpenM++'s own modules expect of every model.
#pragma once
#include <string>

typedef std::string std_string;
