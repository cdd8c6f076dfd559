// The points of a sweep: every combination of one row from each factor. A factor is a list of values for one target,
// or a table with a column for each of several. Targets and values are those of scenario_assign.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

enum { MOST_POINTS = 10000000 };

typedef struct {
    int32_t first, width; // its targets
    Strings values;       // row by row
    VEC(Pos) rows;        // where each is in its file, if it has one
} Factor;

// Set `sources.arena`, which then owns the rest.
typedef struct {
    Sources sources;
    Strings targets;
    VEC(Factor) factors; // the last changes fastest
} Points;

// `values` is "A,B,C", in which brackets keep their commas, or "FROM:TO:STEP".
bool points_add_list(Points *points, const char *target, const char *values, Diags *diags);
bool points_add_table(Points *points, const char *path, Diags *diags);

int64_t points_count(const Points *points); // over MOST_POINTS if they are too many
const char *points_value(const Points *points, int64_t point, int32_t target);

bool points_apply(const Points *points, int64_t point, Scenario *scenario, const Model *model, Diags *diags);

// Tries each row of each factor, so that no point fails for its values after the sweep has begun.
bool points_check(const Points *points, const Scenario *base, const Model *model, Diags *diags);
