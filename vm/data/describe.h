// A model's parameters and tables, for a person or as JSON: all of them in their groups, or one symbol in full.
#pragma once

#include "vm/base/diag.h"
#include "vm/data/screen.h"
#include "vm/image/results.h"

typedef struct {
    const Model *model;
    const Scenario *scenario;
    const char *name; // of a parameter, a table, a group, a type or an entity; NULL for the whole model
    int32_t language;
    bool all;  // also what the model hides, fixes or suppresses
    bool json; // otherwise text for `screen`
    Screen screen;
} Description;

// `out` must grow in an arena. Fails only on an unknown name.
bool describe(const Description *description, Buf *out, Diags *diags);
