// Natives on runs of bytes, which <cstring> and <string> share. A search gives a position, or all bits set.
#pragma once
#include <cstddef>

size_t __native_strlen(const char *text);
size_t __native_strnlen(const char *text, size_t limit);
int __native_compare(const void *left, size_t left_size, const void *right, size_t right_size);
size_t __native_find(const void *text, size_t size, const void *wanted, size_t wanted_size, size_t from);
size_t __native_rfind(const void *text, size_t size, const void *wanted, size_t wanted_size, size_t from);
size_t __native_find_among(const char *text, size_t size, const char *wanted, size_t wanted_size, size_t from,
                           bool among, bool backward);
