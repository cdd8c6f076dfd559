// The files that model code has open, which it knows by handles from 1. The sandbox (vm/run/sandbox.h) decides
// where each path leads. What is still open when the machine ends is closed.
#pragma once

#include "vm/exec/access.h"

#include <stdio.h>

// As fopen. Returns 0 when the file cannot be opened, and faults when it may not be. Text is decoded.
int64_t files_open(Machine *machine, const char *path, const char *mode);

// Faults when what was written could not be kept.
void files_close(Machine *machine, int64_t handle);

// Faults unless the handle is open.
__attribute__((returns_nonnull)) FILE *files_stream(Machine *machine, int64_t handle);

// Faults when the file is open for writing and does not take the bytes. Returns whether it is open for writing.
bool files_write(Machine *machine, int64_t handle, const void *bytes, size_t size);

// As remove, or as rename when `to` is not NULL. Returns whether it succeeded.
bool files_move(Machine *machine, const char *path, const char *to);
