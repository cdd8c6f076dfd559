#include "vm/data/compare.h"

#include <math.h>
#include <string.h>

#include "vm/data/csv.h"

// ---- Parameters

// OpenM++ writes 15 digits of a double, all those of a float as a double, and its truth values in either case.
static bool same_value(const char *left, const char *right, bool foreign) {
    Number one, two;
    if (strcmp(left, right) == 0 || !foreign)
        return strcmp(left, right) == 0;
    if (!number_parse(span_of(left), &one) || !number_parse(span_of(right), &two))
        return span_is(span_of(left), right);
    char as_float[2][NUMBER_TEXT_SIZE];
    number_format_float((float)one.value, as_float[0]);
    number_format_float((float)two.value, as_float[1]);
    return fabs(one.value - two.value) <= 1e-14 * fabs(one.value) ||
           (fabs((float)one.value - two.value) <= 1e-14 * fabs(two.value) && strcmp(as_float[0], left) == 0) ||
           (fabs((float)two.value - one.value) <= 1e-14 * fabs(one.value) && strcmp(as_float[1], right) == 0);
}

static void compare_cells(Arena *arena, const StoredParameter *was, const StoredParameter *now, bool foreign,
                          ParameterChanges *changes) {
    Map earlier = {0};
    FOR_EACH (cell, was->cells)
        map_put(arena, &earlier, cell->levels, cell);
    bool *matched = ARENA_ARRAY(arena, bool, was->cells.count);
    FOR_EACH (cell, now->cells) {
        const StoredCell *old = map_get(&earlier, cell->levels);
        if (old)
            matched[old - was->cells.items] = true;
        if (!old || !same_value(old->value, cell->value, foreign))
            VEC_PUSH(arena, changes, (ParameterChange){now->name, cell->levels, old ? old->value : NULL, cell->value});
    }
    FOR_EACH (cell, was->cells)
        if (!matched[cell - was->cells.items])
            VEC_PUSH(arena, changes, (ParameterChange){was->name, cell->levels, cell->value, NULL});
}

static const StoredParameter *find_parameter(const Stored *stored, const char *name) {
    FOR_EACH (parameter, stored->parameters)
        if (strcmp(parameter->name, name) == 0)
            return parameter;
    return NULL;
}

// OpenM++ does not write fixed parameters, so there it means nothing that one side lacks a parameter.
ParameterChanges compare_parameters(Arena *arena, const Stored *baseline, const Stored *variant) {
    ParameterChanges changes = {0};
    bool foreign = !baseline->record || !variant->record;
    FOR_EACH (was, baseline->parameters) {
        const StoredParameter *now = find_parameter(variant, was->name);
        if (now && !was->digest && !now->digest)
            compare_cells(arena, was, now, foreign, &changes);
        else if (!foreign && !(now && was->digest && now->digest && strcmp(was->digest, now->digest) == 0))
            VEC_PUSH(arena, &changes, (ParameterChange){was->name, NULL, "", now ? "" : NULL});
    }
    FOR_EACH (now, variant->parameters)
        if (!foreign && !find_parameter(baseline, now->name))
            VEC_PUSH(arena, &changes, (ParameterChange){now->name, NULL, NULL, ""});
    return changes;
}

// ---- Monte Carlo error

// From a table for few degrees of freedom, rounded down to be safe; then by the Cornish-Fisher series.
double student_quantile(double freedom) {
    static const double exact[] = {12.7062047362, 4.3026527297, 3.1824463053, 2.7764451052, 2.5705818356,
                                   2.4469118511,  2.3646242516, 2.3060041352, 2.2621571628};
    double whole = floor(freedom + 1e-9);
    if (!(whole >= 10))
        return exact[whole >= 1 ? (int)whole - 1 : 0];
    return 1.9599639845 +
           (2.3722712303 + (2.8224986157 + (2.5558496795 + 1.5895340534 / freedom) / freedom) / freedom) / freedom;
}

// Whether member by member the two have drawn from the same random streams.
static bool compare_can_pair(const Stored *baseline, const Stored *variant) {
    return baseline->results.members > 1 && baseline->results.members == variant->results.members && baseline->seed &&
           variant->seed && strcmp(baseline->seed, variant->seed) == 0;
}

typedef struct {
    const Model *model;
    const Table *table;
    const TableResult *result;
    int64_t count;
    int32_t members;
} Side;

static Side side_of(const Stored *stored, int32_t index) {
    const Table *table = &stored->model->tables.items[index];
    return (Side){stored->model, table, &stored->results.tables[index], table_values(stored->model, table),
                  stored->results.members};
}

// Where members' sums are added up and not averaged, the run's value is that many times the mean of theirs.
static double member_weight(const Side *side, int64_t at) {
    double sum = 0;
    for (int32_t member = 0; member < side->members; member++)
        sum += side->result->members[member * side->count + at];
    return sum != 0 && fabs(sum - side->result->values[at]) <= 1e-9 * fabs(sum) ? side->members : 1;
}

static double paired_error(const Side *was, int64_t at, const Side *now, int64_t other, double *freedom) {
    double count = 0, mean = 0, squares = 0;
    for (int32_t member = 0; member < was->members; member++) {
        double step =
            now->result->members[member * now->count + other] - was->result->members[member * was->count + at];
        if (isnan(step))
            continue;
        double deviation = step - mean;
        mean += deviation / ++count;
        squares += deviation * (step - mean);
    }
    *freedom = count - 1;
    double weight = fmax(member_weight(was, at), member_weight(now, other));
    return count < 2 ? NAN : weight * sqrt(squares / (count - 1) / count);
}

// Welch's approximation. Tables that come with errors but no record are taken to have many members.
static double separate_error(const Side *was, int64_t at, const Side *now, int64_t other, double *freedom) {
    double one = was->result->se[at] * was->result->se[at], two = now->result->se[other] * now->result->se[other];
    double spread = (was->members > 1 ? one * one / (was->members - 1) : 0) +
                    (now->members > 1 ? two * two / (now->members - 1) : 0);
    *freedom = spread > 0 ? (one + two) * (one + two) / spread : INFINITY;
    return sqrt(one + two);
}

static void judge(CellChange *cell, const Side *was, const Side *now, int64_t other, bool paired) {
    if (!was->result->se || !now->result->se || isnan(was->result->se[cell->at] + now->result->se[other]))
        return;
    double freedom;
    cell->error = (paired ? paired_error : separate_error)(was, cell->at, now, other, &freedom);
    cell->score = fabs(cell->now - cell->was) / (student_quantile(freedom) * cell->error);
    cell->verdict = isnan(cell->score) ? VERDICT_UNKNOWN : cell->score > 1 ? VERDICT_BEYOND : VERDICT_WITHIN;
}

// ---- Tables

// Axis 0 is the measures, and the dimensions follow.
static int32_t axis_size(const Side *side, int32_t axis) {
    return axis ? dimension_size(side->model, &side->table->dimensions.items[axis - 1]) : side->table->measures.count;
}

static const char *axis_name(Arena *arena, const Side *side, int32_t axis, int32_t level) {
    char space[NUMBER_TEXT_SIZE];
    if (!axis)
        return side->table->measures.items[level].name;
    const char *name =
        level_name(dimension_levels(side->model, &side->table->dimensions.items[axis - 1]), level, space);
    return span_is(span_of(name), "true")    ? "true"
           : span_is(span_of(name), "false") ? "false"
                                             : arena_string(arena, name);
}

// For each level of `from`, its position in `to`, or NONE.
static const int32_t *match_axis(Arena *arena, const Side *from, const Side *to, int32_t axis) {
    int32_t *positions = ARENA_ARRAY(arena, int32_t, axis_size(from, axis));
    Map names = {0};
    for (int32_t level = 0; level < axis_size(to, axis); level++)
        map_put(arena, &names, axis_name(arena, to, axis, level), arena_copy(arena, &level, sizeof level));
    for (int32_t level = 0; level < axis_size(from, axis); level++) {
        const int32_t *found = map_get(&names, axis_name(arena, from, axis, level));
        positions[level] = found ? *found : NONE;
    }
    return positions;
}

static int64_t counterpart(const Side *from, const Side *to, const int32_t *const *positions, int64_t at, int32_t *axis,
                           int32_t *level) {
    int64_t other = 0, stride = 1;
    for (*axis = from->table->dimensions.count; *axis >= 0; --*axis) {
        *level = (int32_t)(at % axis_size(from, *axis));
        if (positions[*axis][*level] == NONE)
            return NONE;
        other += positions[*axis][*level] * stride;
        stride *= axis_size(to, *axis);
        at /= axis_size(from, *axis);
    }
    return other;
}

// For each value of `from`, its place in `to`, or NONE. OpenM++ may leave out rows that hold nothing, so only a value
// that is lost makes a mismatch.
// NULL when every cell has the same place in both.
static const int64_t *match_cells(Arena *arena, const Side *from, const Side *to, bool sparse, const char *side,
                                  TableChange *change) {
    int32_t rank = from->table->dimensions.count, axis, level;
    const int32_t **positions = ARENA_ARRAY(arena, const int32_t *, rank + 1);
    bool same_shape = from->count == to->count;
    for (axis = 0; axis <= rank; axis++) {
        positions[axis] = match_axis(arena, from, to, axis);
        for (level = 0; level < axis_size(from, axis); level++)
            same_shape &= positions[axis][level] == level;
    }
    if (same_shape)
        return NULL;
    int64_t *places = ARENA_ARRAY(arena, int64_t, from->count);
    for (int64_t at = 0; at < from->count; at++) {
        double value = from->result->values[at];
        places[at] = counterpart(from, to, positions, at, &axis, &level);
        if (places[at] == NONE && !change->mismatch && !isnan(value) && !(sparse && value == 0))
            change->mismatch = arena_printf(arena, "only the %s has the %s '%s'", side, axis ? "level" : "measure",
                                            axis_name(arena, from, axis, level));
    }
    return places;
}

static double relative_difference(double was, double now, bool sparse) {
    if (sparse && (isnan(was) || was == 0) && (isnan(now) || now == 0))
        return 0;
    if (isnan(was) || isnan(now))
        return isnan(was) && isnan(now) ? 0 : INFINITY;
    return was == now ? 0 : fabs(now - was) / fmax(fabs(was), fabs(now));
}

TableChange compare_table(Arena *arena, const Stored *baseline, int32_t table, const Stored *variant, int32_t other,
                          double tolerance) {
    Side was = side_of(baseline, table), now = side_of(variant, other);
    TableChange change = {.table = was.table};
    if (was.table->dimensions.count != now.table->dimensions.count) {
        change.mismatch = "the two have different numbers of dimensions";
        return change;
    }
    bool sparse = (was.table->sparse && !variant->record) || (now.table->sparse && !baseline->record);
    change.paired = compare_can_pair(baseline, variant) && was.result->members && now.result->members;
    const int64_t *places = match_cells(arena, &was, &now, sparse, "baseline", &change);
    match_cells(arena, &now, &was, sparse, "variant", &change);
    for (int64_t at = 0; at < was.count; at++) {
        int64_t place = places ? places[at] : at;
        if (place == NONE)
            continue;
        CellChange cell = {at, was.result->values[at], now.result->values[place], 0, NAN, NAN, VERDICT_UNKNOWN, place};
        cell.relative = relative_difference(cell.was, cell.now, sparse);
        change.cells++;
        if (cell.relative <= tolerance)
            continue;
        judge(&cell, &was, &now, place, change.paired);
        change.beyond += cell.verdict == VERDICT_BEYOND;
        VEC_PUSH(arena, &change.moved, cell);
    }
    return change;
}
