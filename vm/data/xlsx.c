#include "vm/data/xlsx.h"

#include <dlfcn.h>

bool xlsx_load(Xlsx *xlsx, const char *path, Diags *diags) {
    void *library = dlopen("libxlsxwriter.so." LXW_SOVERSION, RTLD_LAZY | RTLD_LOCAL);
    bool whole = library != NULL;
#define XLSX_FIND(name) whole = whole && (xlsx->name = (__typeof__(name) *)dlsym(library, #name)) != NULL;
    XLSX_FUNCTIONS(XLSX_FIND)
#undef XLSX_FIND
    if (!whole)
        diag_file_error(diags, path, "a workbook needs libxlsxwriter: %s", dlerror());
    return whole;
}
