// A table or a parameter laid out for reading: one axis across the columns, and the others down the rows.
#pragma once

#include "vm/data/cells.h"

typedef struct {
    const char *title;
    int32_t size;
    int64_t stride;
    const Enumeration *levels; // NULL for the measures of `table`, or without a table for a single column of values
    const Table *table;
} Axis;

typedef struct {
    Arena *arena;
    int32_t language;
    bool is_french;      // the words that no model supplies are English or French
    const char *caption; // the only measure, when it is on no axis; otherwise NULL
    VEC(Axis) down;
    Axis across;
    int64_t rows;
} Pivot;

bool language_is_french(const Model *model, int32_t language);

// The last axis goes across if it has at most `most_columns` levels; otherwise the largest that does, if any.
Pivot pivot_of_table(Arena *arena, const Model *model, const Table *table, int32_t language, int32_t most_columns);
Pivot pivot_of_parameter(Arena *arena, const Model *model, const Parameter *parameter, int32_t language,
                         int32_t most_columns);

const char *pivot_label(const Pivot *pivot, const Axis *axis, int32_t level);
int32_t pivot_level(const Pivot *pivot, int64_t row, int32_t axis);    // of down.items[axis]
int64_t pivot_offset(const Pivot *pivot, int64_t row, int32_t column); // into the values
