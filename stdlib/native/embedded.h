// The text of stdlib/include and stdlib/use, which the build turns into C.
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; // below stdlib/
    const char *text;
} StdlibFile;

extern const StdlibFile stdlib_files[]; // by path, in byte order
extern const size_t stdlib_file_count;
