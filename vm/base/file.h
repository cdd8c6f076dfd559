// Paths and whole files. Models come from Windows, so a path may use '\' and the wrong letter case.
#pragma once

#include "vm/base/source.h"

// `path` as seen from `folder` (which may be NULL or ""), unless it is absolute.
const char *path_join(Arena *arena, const char *folder, const char *path);
const char *path_folder(Arena *arena, const char *path); // "" when there is none
const char *path_name(const char *path);                 // what follows the last '/'
const char *path_absolute(Arena *arena, const char *path);

// With '/' for '\', and without the steps "", "." and "name/..".
char *path_tidy(Arena *arena, const char *path);

// `path` spelt as it is on disk under `root`, allowing for '\' and for letter case, or NULL when nothing is there.
const char *path_find(Arena *arena, const char *root, const char *path);

bool path_is_folder(const char *path);
bool path_is_file(const char *path);

void path_make_folders(const char *folder); // and those above it. A failure shows when something is then made there

// The names in a folder, in byte order, without those that start with a dot.
Strings folder_list(Arena *arena, const char *folder);

// Reads all the bytes, and leaves a NUL after them. Returns NULL, or why it cannot.
const char *file_read(Arena *arena, const char *path, char **bytes, size_t *size);

int file_write_all(int descriptor, const char *bytes, size_t size); // returns 0, or the number of the error
