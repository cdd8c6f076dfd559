// Combines members cell by cell. A table's formulas are computed in one lane for each member and in one more for the
// combined accumulators, which gives each member's value, the run's value and any explicit formula in a single pass.
// An accumulator that is not finite, such as the minimum of nothing, is undefined, and takes no part.
#include "vm/run/combine.h"

#include <float.h>
#include <math.h>

#include "vm/sim/formula.h"

typedef struct {
    const MemberTables *members;
    size_t count;
    const MemberTables *pooled;
    int32_t index; // of the table
    const Table *table;
    size_t cells;
    MeasuresMethod method;
    double pooled_scale;
    Formulas formulas;
    double *own; // one measure in each member
} Combiner;

static double defined(double value) {
    return isfinite(value) ? value + 0.0 : NAN; // adding 0 makes -0 a plain 0
}

// ---- Accumulators

// A member's scale is the population over its own weight, so the pool's is the population over all the weights.
static double pooled_scale(const MemberTables *members, size_t count) {
    double shares = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(members[i].scale))
            shares += 1 / members[i].scale;
    double scale = 1 / shares;
    // Without scaling it is 1 but for rounding, and counts should come out whole.
    return fabs(scale - round(scale)) <= scale * DBL_EPSILON * (double)count ? round(scale) : scale;
}

static double stored_accumulator(const MemberTables *member, int32_t table, int32_t accumulator, size_t cell) {
    const TableValues *values = &member->items[table];
    return values->accumulators[accumulator * values->cells + (int64_t)cell];
}

static TermKind aggregate_of(Statistic statistic, MeasuresMethod method) {
    switch (statistic) {
    case STATISTIC_MINIMUM: return TERM_MIN;
    case STATISTIC_MAXIMUM: return TERM_MAX;
    case STATISTIC_SUM: return method == METHOD_ASSEMBLE || method == METHOD_POOL ? TERM_SUM : TERM_AVG;
    default: return TERM_AVG;
    }
}

static void load_accumulator(const Combiner *combiner, int32_t index, size_t cell, double *row) {
    const Accumulator *accumulator = &combiner->table->accumulators.items[index];
    bool scaled = accumulator_is_scaled(combiner->table, accumulator);
    double unscaled_sum = 0;
    for (size_t i = 0; i < combiner->count; i++) {
        double value = stored_accumulator(&combiner->members[i], combiner->index, index, cell);
        unscaled_sum += value;
        row[i] = defined(scaled ? value * combiner->members[i].scale : value);
    }
    if (scaled && combiner->method == METHOD_POOL)
        row[combiner->count] = defined(unscaled_sum * combiner->pooled_scale);
    else
        row[combiner->count] =
            formula_aggregate(aggregate_of(accumulator->statistic, combiner->method), row, combiner->count);
}

// The measures of a derived or parameter table stand in for accumulators.
static void load_measure(const Combiner *combiner, int32_t measure, size_t cell, double *row) {
    size_t at = (size_t)measure * combiner->cells + cell;
    for (size_t i = 0; i < combiner->count; i++)
        row[i] = defined(combiner->members[i].items[combiner->index].measures[at]);
    // The pooled run of UserTables does not repeat what model code set while it simulated.
    double pooled = combiner->pooled ? combiner->pooled->items[combiner->index].measures[at] : NAN;
    row[combiner->count] = isnan(pooled) ? formula_aggregate(TERM_AVG, row, combiner->count) : defined(pooled);
}

static void compute_cell(const Combiner *combiner, size_t cell) {
    const Table *table = combiner->table;
    for (int32_t i = 0; i < table->terms.count; i++)
        if (table->terms.items[i].kind == TERM_ACCUMULATOR)
            (table->kind == TABLE_ENTITY ? load_accumulator : load_measure)(combiner, table->terms.items[i].left, cell,
                                                                            formulas_row(&combiner->formulas, i));
    formulas_compute(&combiner->formulas);
}

// ---- Measures

static double run_value(const Combiner *combiner, const Measure *measure) {
    const double *row = formulas_row(&combiner->formulas, measure->term);
    if (measure->combined != NONE)
        return formulas_row(&combiner->formulas, measure->combined)[combiner->count];
    if (combiner->method == METHOD_AVERAGE)
        return measure->factor * formula_aggregate(TERM_AVG, row, combiner->count);
    return measure->factor * row[combiner->count];
}

static void load_own_values(const Combiner *combiner, const Measure *measure) {
    const double *row = formulas_row(&combiner->formulas, measure->term);
    for (size_t i = 0; i < combiner->count; i++)
        combiner->own[i] = defined(measure->factor * row[i]);
}

static void store_values(const Combiner *combiner, size_t cell, const TableResult *result) {
    size_t size = (size_t)combiner->table->measures.count * combiner->cells, at = cell;
    FOR_EACH (measure, combiner->table->measures) {
        result->values[at] = defined(run_value(combiner, measure));
        if (result->members) {
            load_own_values(combiner, measure);
            for (size_t i = 0; i < combiner->count; i++)
                result->members[i * size + at] = combiner->own[i];
        }
        at += combiner->cells;
    }
}

// When sums are added over members, a member estimates the run's value only once its sums stand for all of them.
static void inflate_sums(const Combiner *combiner) {
    const Table *table = combiner->table;
    for (int32_t index = 0; index < table->terms.count; index++) {
        const Term *term = &table->terms.items[index];
        if (term->kind == TERM_ACCUMULATOR && table->accumulators.items[term->left].statistic == STATISTIC_SUM)
            for (size_t i = 0; i < combiner->count; i++)
                formulas_row(&combiner->formulas, index)[i] *= (double)combiner->count;
    }
    formulas_compute(&combiner->formulas);
}

// An explicit formula over members has no value in one member, and so no standard error.
static void store_errors(const Combiner *combiner, size_t cell, const TableResult *result) {
    size_t at = cell;
    if (combiner->method == METHOD_ASSEMBLE)
        inflate_sums(combiner);
    FOR_EACH (measure, combiner->table->measures) {
        load_own_values(combiner, measure);
        double mean = fabs(formula_aggregate(TERM_AVG, combiner->own, combiner->count));
        double error = measure->combined == NONE ? formula_aggregate(TERM_SE, combiner->own, combiner->count) : NAN;
        if (error <= mean * DBL_EPSILON) // members that differ only by the rounding of their scales
            error = 0;
        result->se[at] = defined(error);
        result->cv[at] = defined(100 * error / mean);
        at += combiner->cells;
    }
}

// ---- Tables

static MeasuresMethod method_of(const Model *model, const Table *table) {
    if (table->kind != TABLE_ENTITY)
        return METHOD_AGGREGATE;
    return table->untransformed ? METHOD_ASSEMBLE : model->method;
}

static void combine_table(Combiner *combiner, bool keep_members, Arena *arena, TableResult *result) {
    size_t size = (size_t)combiner->table->measures.count * combiner->cells, lanes = combiner->count + 1;
    result->values = ARENA_ARRAY(arena, double, size);
    if (combiner->count > 1) {
        result->se = ARENA_ARRAY(arena, double, size);
        result->cv = ARENA_ARRAY(arena, double, size);
    }
    if (keep_members)
        result->members = ARENA_ARRAY(arena, double, size * combiner->count);
    combiner->own = mem_alloc(((size_t)combiner->table->terms.count + 1) * lanes * sizeof(double));
    combiner->formulas = (Formulas){combiner->table, combiner->own + lanes, lanes, combiner->count, true};
    for (size_t cell = 0; cell < combiner->cells; cell++) {
        compute_cell(combiner, cell);
        store_values(combiner, cell, result);
        if (combiner->count > 1)
            store_errors(combiner, cell, result);
    }
    mem_free(combiner->own);
}

void combine_members(const Model *model, const Scenario *scenario, const MemberTables *members,
                     const MemberTables *pooled, bool keep_members, Results *results) {
    Combiner combiner = {.members = members, .count = (size_t)scenario->members, .pooled = pooled};
    combiner.pooled_scale = pooled_scale(members, combiner.count);
    results->tables = ARENA_ARRAY(&results->arena, TableResult, model->tables.count);
    for (int32_t i = 0; i < model->tables.count; i++) {
        if (scenario->tables[i] != TABLE_PUBLISHED || !members[0].items[i].measures)
            continue;
        combiner.index = i;
        combiner.table = &model->tables.items[i];
        combiner.cells = (size_t)members[0].items[i].cells;
        combiner.method = method_of(model, combiner.table);
        combine_table(&combiner, keep_members, &results->arena, &results->tables[i]);
    }
}

// ---- Pooling for UserTables

static void pool_accumulators(const MemberTables *members, size_t count, int32_t index, MemberTables *pooled,
                              double *row) {
    const Table *table = &pooled->model->tables.items[index];
    double *out = pooled->items[index].accumulators;
    for (int32_t k = 0; k < table->accumulators.count; k++) {
        TermKind kind = aggregate_of(table->accumulators.items[k].statistic, METHOD_POOL);
        for (size_t cell = 0; cell < (size_t)pooled->items[index].cells; cell++) {
            for (size_t i = 0; i < count; i++)
                row[i] = stored_accumulator(&members[i], index, k, cell);
            *out++ = formula_aggregate(kind, row, count);
        }
    }
    member_tables_measure(pooled, index);
}

static void average_measures(const MemberTables *members, size_t count, int32_t index, MemberTables *pooled,
                             double *row) {
    const TableValues *values = &pooled->items[index];
    for (int64_t at = 0; at < values->cells * pooled->model->tables.items[index].measures.count; at++) {
        for (size_t i = 0; i < count; i++)
            row[i] = members[i].items[index].measures[at];
        values->measures[at] = formula_aggregate(TERM_AVG, row, count);
    }
}

void combine_pool(const MemberTables *members, int32_t count, MemberTables *pooled) {
    double *row = ARENA_ARRAY(&pooled->arena, double, count);
    pooled->scale = pooled_scale(members, (size_t)count);
    for (int32_t i = 0; i < pooled->model->tables.count; i++) {
        if (pooled->items[i].accumulators)
            pool_accumulators(members, (size_t)count, i, pooled, row);
        else if (pooled->items[i].measures && pooled->model->tables.items[i].kind == TABLE_PARAMETER)
            average_measures(members, (size_t)count, i, pooled, row);
    }
}
