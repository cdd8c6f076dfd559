// Checks the function code of a model, with C++'s rules for names, types, conversions and overloads, and turns it into
// typed trees.
#pragma once

#include "frontend/check/name.h"

// A local variable or array that is declared without a value.
typedef struct {
    const Routine *routine;
    const char *name;
    Pos pos;
    const Local *local;
    const Tree *declaration; // the statement that clears it
} Unset;

// What lint/ needs to know of the model's own code, besides its trees.
typedef struct {
    Routines routines; // called or not
    Nodes identities;  // their expressions as they are checked
    VEC(Unset) unset;
    Map divisions;            // by node: those of whole numbers that may leave a remainder
    Map made_real;            // by node: the whole numbers that are converted to real ones
    bool *parameters_reached; // as parameters_used, without the code that is never called
} Remarks;

typedef struct {
    Remarks *remarks;       // to be filled, or NULL
    Routines routines;      // those that the roots reach
    bool changes_constants; // the model casts a const away, so nothing is of ALIAS_CONSTANT
    bool *parameters_used;  // for each of Model.parameters: whether any code names it or draws from it
} Checked;

// Fills a Checked that is zero but for its remarks, and completes the Model's entities, static memory, entries and
// serial_reason. Returns false after adding errors.
bool check_model(Arena *arena, const Program *program, const Declarations *declarations, Model *model, Checked *checked,
                 Diags *diags);
