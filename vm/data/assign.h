// Values that a program gives as numbers or as text, checked by the same rules as those of a file.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/model.h"

typedef struct {
    const Parameter *parameter; // or anything else that has a name and a type, described as one
    void *cells;
    int64_t cell;
    double number;    // a level is given by its position, and NaN leaves a cell of an extended parameter out
    const char *text; // in place of the number, unless it is NULL
} Assignment;

bool values_assign(const Model *model, const Assignment *assignments, size_t count, Diags *diags);

// Reports a parameter whose cells take no numbers: one that is fixed, computed by the model, or a file.
bool parameter_takes_numbers(const Parameter *parameter, Diags *diags);
