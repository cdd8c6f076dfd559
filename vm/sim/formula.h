// Computes the formulas of a table's measures, for many cells or many members at a time.
#pragma once

#include "vm/image/model.h"

// Each term has a row of `lanes` values.
typedef struct {
    const Table *table;
    double *values; // [term][lane]
    size_t lanes;
    size_t members; // the first lanes, over which TERM_AVG and its kin run; their result goes to every lane
    bool strict;    // a quotient by zero is undefined, as in published tables; model code sees an infinity
} Formulas;

static inline double *formulas_row(const Formulas *formulas, int32_t term) {
    return formulas->values + (size_t)term * formulas->lanes;
}

// The caller has filled the rows of TERM_ACCUMULATOR.
void formulas_compute(const Formulas *formulas);

// TERM_AVG or one of its kin, over the values that are not NaN.
double formula_aggregate(TermKind kind, const double *values, size_t count);
