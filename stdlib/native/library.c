// Gathers the library: its files in the model language, and the lists of natives.
#include "stdlib/native/embedded.h"
#include "stdlib/native/natives.h"
#include "stdlib/stdlib.h"

#include <stdlib.h>
#include <string.h>

static int compare_path(const void *path, const void *file) {
    return strcmp(path, ((const StdlibFile *)file)->path);
}

const char *stdlib_file(const char *path) {
    const StdlibFile *file = bsearch(path, stdlib_files, stdlib_file_count, sizeof(StdlibFile), compare_path);
    return file ? file->text : NULL;
}

NativeTable stdlib_natives(void) {
    static const Native *const lists[] = {simulation_natives, math_natives,  string_natives,
                                          number_natives,     print_natives, scan_natives,
                                          file_natives,       csv_natives,   NULL};
    return lists;
}
