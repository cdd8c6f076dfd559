// What differs between a baseline and a variant. Tables, measures and levels are matched by name, so the two may come
// from different versions of a model, or from different programs.
#pragma once

#include "vm/data/stored.h"

typedef struct {
    const char *name;
    const char *levels;    // NULL when the parameter as a whole is meant
    const char *was, *now; // NULL on the side that lacks it
} ParameterChange;

typedef VEC(ParameterChange) ParameterChanges;

// Empty unless both say what their parameters were.
ParameterChanges compare_parameters(Arena *arena, const Stored *baseline, const Stored *variant);

typedef enum {
    VERDICT_UNKNOWN, // there is no standard error to judge by
    VERDICT_WITHIN,  // Monte Carlo error could explain it
    VERDICT_BEYOND,  // its 95% confidence interval leaves out zero
} Verdict;

typedef struct {
    int64_t at;      // in the baseline's table
    double was, now; // NaN when undefined
    double relative; // the difference over the larger of the two; infinite when just one is defined
    double error;    // the standard error of the difference, or NaN
    double score;    // the difference in units of the half-width of its confidence interval, or NaN
    Verdict verdict;
    int64_t other; // where it is in the variant's table
} CellChange;

typedef struct {
    const Table *table;    // the baseline's
    const char *mismatch;  // why some or all of the cells cannot be matched; otherwise NULL
    bool paired;           // errors come from the differences member by member
    int64_t cells, beyond; // the cells that were matched, and those that moved beyond Monte Carlo error
    VEC(CellChange) moved;
} TableChange;

// A cell has moved if its relative difference is over `tolerance`.
TableChange compare_table(Arena *arena, const Stored *baseline, int32_t table, const Stored *variant, int32_t other,
                          double tolerance);

// The two-sided 95% quantile of Student's t.
double student_quantile(double freedom);
