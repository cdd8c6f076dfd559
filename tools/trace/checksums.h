// A checksum for each case, or in a time-based model for each unit of time, of the names and times of its events. Two
// runs that should be the same part at the first line that differs.
#pragma once

#include "tools/trace/solo.h"

typedef struct {
    Solo solo;
    Strings attributes;                            // whose values after each event count too
    bool (*line)(void *context, const char *line); // of CSV, without its end; returns whether to go on
    void *context;
} Checksums;

const char *checksums_header(const Model *model);
bool checksums_take(Checksums *checksums, Diags *diags); // of one member
