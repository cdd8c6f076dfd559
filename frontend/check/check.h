// Checks the function code of a model, with C++'s rules for names, types, conversions and overloads, and turns it into
// typed trees.
#pragma once

#include "frontend/check/name.h"

typedef struct {
    Routines routines;      // those that the roots reach
    bool changes_constants; // the model casts a const away, so nothing is of ALIAS_CONSTANT
    bool *parameters_used;  // for each of Model.parameters: whether any code names it or draws from it
} Checked;

// Also completes the Model's entities, static memory, entries and serial_reason. Returns false after adding errors.
bool check_model(Arena *arena, const Program *program, const Declarations *declarations, Model *model, Checked *checked,
                 Diags *diags);
