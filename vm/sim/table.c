// The values of a member's tables: made from tallies and parameters, and read and written by model code.
#include "vm/sim/table.h"

#include <inttypes.h>
#include <math.h>

#include "vm/sim/formula.h"
#include "vm/sim/scalar.h"

static double *undefined_values(Arena *arena, size_t count) {
    double *values = ARENA_ARRAY(arena, double, count + 1);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

void member_tables_init(MemberTables *tables, const Model *model, const TableUse *uses) {
    *tables = (MemberTables){.model = model, .scale = 1};
    tables->items = ARENA_ARRAY(&tables->arena, TableValues, model->tables.count);
    for (int32_t i = 0; i < model->tables.count; i++) {
        const Table *table = &model->tables.items[i];
        TableValues *values = &tables->items[i];
        if (uses[i] == TABLE_SUPPRESSED || table->use == TABLE_SUPPRESSED)
            continue;
        values->cells = table_cells(model, table);
        values->measures = undefined_values(&tables->arena, (size_t)(values->cells * table->measures.count));
        if (table->kind == TABLE_ENTITY)
            values->accumulators =
                undefined_values(&tables->arena, (size_t)(values->cells * table->accumulators.count));
    }
}

void member_tables_free(MemberTables *tables) {
    arena_free(&tables->arena);
    *tables = (MemberTables){0};
}

// ---- Completing

static void load_accumulators(const Formulas *formulas, const TableValues *values, double scale, size_t first) {
    const Table *table = formulas->table;
    for (int32_t index = 0; index < table->terms.count; index++) {
        const Term *term = &table->terms.items[index];
        if (term->kind != TERM_ACCUMULATOR)
            continue;
        const double *from = values->accumulators + term->left * values->cells + first;
        double factor = accumulator_is_scaled(table, &table->accumulators.items[term->left]) ? scale : 1;
        double *row = formulas_row(formulas, index);
        for (size_t i = 0; i < formulas->lanes; i++)
            row[i] = from[i] * factor;
    }
}

void member_tables_measure(MemberTables *tables, int32_t table) {
    enum { BATCH = 128 }; // cells at a time
    const TableValues *values = &tables->items[table];
    Formulas formulas = {.table = &tables->model->tables.items[table]};
    formulas.values = mem_alloc(((size_t)formulas.table->terms.count + 1) * BATCH * sizeof(double));
    size_t cells = (size_t)values->cells;
    for (size_t first = 0; first < cells; first += BATCH) {
        formulas.lanes = cells - first < BATCH ? cells - first : BATCH;
        load_accumulators(&formulas, values, tables->scale, first);
        formulas_compute(&formulas);
        for (int32_t index = 0; index < formulas.table->measures.count; index++) {
            const Measure *measure = &formulas.table->measures.items[index];
            const double *row = formulas_row(&formulas, measure->term);
            for (size_t i = 0; i < formulas.lanes; i++)
                values->measures[(size_t)index * cells + first + i] = measure->factor * row[i];
        }
    }
    mem_free(formulas.values);
}

static void copy_parameter(const Parameter *parameter, const uint8_t *memory, const TableValues *values) {
    const uint8_t *value = memory + parameter->address;
    for (int64_t i = 0; i < values->cells && i < parameter->cells; i++, value += scalar_size(parameter->scalar))
        values->measures[i] = scalar_real(parameter->scalar, value);
}

void member_tables_complete(MemberTables *tables, Tallies *tallies, double scale, const uint8_t *memory) {
    const Model *model = tables->model;
    tables->scale = scale;
    for (int32_t i = 0; i < model->tables.count; i++) {
        const Table *table = &model->tables.items[i];
        const TableValues *values = &tables->items[i];
        if (values->accumulators) {
            tally_extract(&tallies->items[i], values->accumulators);
            member_tables_measure(tables, i);
        } else if (values->measures && table->kind == TABLE_PARAMETER && table->measures.count > 0) {
            copy_parameter(&model->parameters.items[table->parameter], memory, values);
        }
    }
}

// ---- Access by name

typedef struct {
    int32_t table, measure;
} MeasurePlace;

static void index_measures(MemberTables *tables) {
    Arena *arena = &tables->arena;
    for (int32_t i = 0; i < tables->model->tables.count; i++) {
        const Table *table = &tables->model->tables.items[i];
        for (int32_t k = 0; k < table->measures.count; k++) {
            const Measure *measure = &table->measures.items[k];
            MeasurePlace *place = arena_copy(arena, &(MeasurePlace){i, k}, sizeof *place);
            const char *fallback = measure->default_name ? measure->default_name : measure->name;
            const char *key = arena_printf(arena, "%s.%s", table->name, fallback);
            if (!map_get(&tables->measures, key))
                map_put(arena, &tables->measures, key, place);
            map_put(arena, &tables->measures, arena_printf(arena, "%s.%s", table->name, measure->name), place);
        }
    }
}

double *member_tables_locate(MemberTables *tables, const char *measure, const int64_t *indices, int32_t count,
                             const char **fault) {
    *fault = NULL;
    if (tables->measures.count == 0)
        index_measures(tables);
    const MeasurePlace *place = map_get(&tables->measures, measure);
    if (!place) {
        *fault = arena_printf(&tables->arena, "'%s' is not a measure of a table; write it as Table.Measure", measure);
        return NULL;
    }
    const Table *table = &tables->model->tables.items[place->table];
    if (count != table->dimensions.count) {
        *fault = arena_printf(&tables->arena, "table '%s' has %d dimensions, and %d indices were given", table->name,
                              table->dimensions.count, count);
        return NULL;
    }
    int64_t cell = 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t size = dimension_size(tables->model, &table->dimensions.items[i]);
        if (indices[i] < 0 || indices[i] >= size) {
            *fault = arena_printf(&tables->arena, "index %" PRId64 " is outside 0 to %d in dimension %s of table '%s'",
                                  indices[i], size - 1, table->dimensions.items[i].name, table->name);
            return NULL;
        }
        cell = cell * size + indices[i];
    }
    const TableValues *values = &tables->items[place->table];
    return values->measures ? values->measures + place->measure * values->cells + cell : NULL;
}

bool member_tables_present(const MemberTables *tables, const char *table) {
    int32_t index = model_find_table(tables->model, table);
    return index != NONE && tables->items[index].measures;
}

// ---- Margins of derived tables

// The levels of the dimension are `stride` apart, and the last of its `size` is the margin.
static void total_dimension(double *values, int64_t count, int64_t size, int64_t stride) {
    for (int64_t margin = 0; margin < count; margin++) {
        if (margin / stride % size != size - 1)
            continue;
        values[margin] = NAN;
        for (int64_t at = margin - (size - 1) * stride; at < margin; at += stride)
            if (!isnan(values[at]))
                values[margin] = isnan(values[margin]) ? values[at] : values[margin] + values[at];
    }
}

bool member_tables_total(MemberTables *tables, const char *name) {
    for (int32_t i = 0; i < tables->model->tables.count; i++) {
        const Table *table = &tables->model->tables.items[i];
        const TableValues *values = &tables->items[i];
        if (table->kind != TABLE_DERIVED || strcmp(table->name, name) != 0)
            continue;
        int64_t stride = 1;
        for (int32_t k = table->dimensions.count; values->measures && k-- > 0;) {
            int32_t size = dimension_size(tables->model, &table->dimensions.items[k]);
            if (table->dimensions.items[k].margin)
                total_dimension(values->measures, values->cells * table->measures.count, size, stride);
            stride *= size;
        }
        return true;
    }
    return false;
}
