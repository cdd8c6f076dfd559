// The standard library: declarations and modules in the model language, which the binary carries inside it, and the
// natives that they call.
#pragma once

#include "vm/exec/native.h"

// The text of stdlib/PATH, such as "include/cmath" or "use/common.ompp", or NULL.
const char *stdlib_file(const char *path);

NativeTable stdlib_natives(void);
