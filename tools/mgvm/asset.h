// The text files of tools/assets, which the build turns into C: the models of `mgvm new`, and the parts of pages.
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; // below tools/assets/
    const char *text;
} Asset;

extern const Asset asset_files[]; // by path, in byte order
extern const size_t asset_file_count;

const char *asset_text(const char *path); // "" when there is none
