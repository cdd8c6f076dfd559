#include "tools/web/content.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "tools/loop/runs.h"
#include "tools/web/markdown.h"
#include "vm/data/catalog.h"
#include "vm/data/outline.h"

// ---- Notes, as HTML for each language

// The page takes a link to #NAME for that parameter or table.
static const char *keep_symbol_links(void *arena, const char *target) {
    return target[0] == '#' ? arena_string(arena, target) : NULL;
}

static void add_notes(Buf *out, const Model *model, const Doc *doc) {
    buf_puts(out, "[");
    for (int32_t i = 0; i < doc->notes.count; i++) {
        Buf html = {.arena = out->arena};
        markdown_add_note(&html, &(Markdown){model, i, keep_symbol_links, out->arena}, doc->notes.items[i]);
        buf_puts(out, i ? "," : "");
        json_add_string(out, buf_text(&html));
    }
    buf_puts(out, "]");
}

static bool *only(Arena *arena, int32_t count, int32_t index) {
    bool *chosen = ARENA_ARRAY(arena, bool, count);
    for (int32_t i = 0; i < count; i++)
        chosen[i] = index == NONE || i == index;
    return chosen;
}

// ---- The model

static bool is_listed(const Model *model, const Scenario *scenario, const Item *item) {
    if (item->kind == ITEM_PARAMETER)
        return model->parameters.items[item->index].role == ROLE_SCENARIO;
    return item->kind == ITEM_GROUP || scenario->tables[item->index] == TABLE_PUBLISHED;
}

// An item is [kind, index, depth], with an index into the catalog's list of that kind.
static void add_outline(Buf *out, const Model *model, const Scenario *scenario, GroupKind kind, bool all) {
    static const char *const kinds[] = {
        [ITEM_GROUP] = "groups", [ITEM_PARAMETER] = "parameters", [ITEM_TABLE] = "tables"};
    Outline outline = outline_of_model(out->arena, model, kind, all);
    const char *before = "";
    buf_puts(out, "[");
    FOR_EACH (item, outline) {
        if (!is_listed(model, scenario, item))
            continue;
        buf_printf(out, "%s[\"%s\",%d,%d]", before, kinds[item->kind], item->index, item->depth);
        before = ",";
    }
    buf_puts(out, "]");
}

void content_add_model(Buf *out, const Model *model, const Scenario *scenario, bool editable) {
    buf_puts(out, "{\"catalog\":");
    Catalog catalog = catalog_start(out, model, NONE);
    catalog_add_parameters(&catalog, only(out->arena, model->parameters.count, NONE), NULL);
    catalog_add_tables(&catalog, only(out->arena, model->tables.count, NONE));
    catalog_add_groups(&catalog, only(out->arena, model->groups.count, NONE));
    catalog_end(&catalog);
    for (int all = 0; all < 2; all++) {
        buf_printf(out, ",\"%s\":{\"tables\":", all ? "detailed" : "simple");
        add_outline(out, model, scenario, GROUP_TABLES, all);
        if (editable) {
            buf_puts(out, ",\"parameters\":");
            add_outline(out, model, scenario, GROUP_PARAMETERS, all);
        }
        buf_puts(out, "}");
    }
    buf_puts(out, ",\"group_notes\":[");
    FOR_EACH (group, model->groups) {
        buf_puts(out, group > model->groups.items ? "," : "");
        add_notes(out, model, &group->doc);
    }
    buf_puts(out, "],\"notes\":");
    add_notes(out, model, &model->doc);
    buf_puts(out, ",\"scenario\":");
    json_add_string(out, scenario->name);
    buf_printf(out, ",\"members\":%d}", scenario->members);
}

// A script's numbers have 53 bits, so wide integers come as text too.
void content_add_parameter(Buf *out, const Model *model, const Scenario *scenario, int32_t index) {
    const Parameter *parameter = &model->parameters.items[index];
    buf_puts(out, "{\"catalog\":");
    Catalog catalog = catalog_start(out, model, NONE);
    catalog_add_parameters(&catalog, only(out->arena, model->parameters.count, index), scenario);
    catalog_end(&catalog);
    buf_puts(out, ",\"notes\":");
    add_notes(out, model, &parameter->doc);
    int32_t levels = parameter->scalar == SCALAR_BOOL ? 0 : parameter->enumeration;
    buf_puts(out, ",\"levels\":");
    json_add_string(out, levels == NONE ? "" : model->enumerations.items[levels].name);
    if (parameter->scalar == SCALAR_I64 || parameter->scalar == SCALAR_U64) {
        for (int64_t cell = 0; cell < parameter->cells; cell++) {
            char space[NUMBER_TEXT_SIZE];
            buf_puts(out, cell ? "," : ",\"exact\":[");
            json_add_string(out, cell_text(model, parameter, &scenario->values[index], cell, space));
        }
        buf_puts(out, "]");
    }
    buf_puts(out, "}");
}

// ---- Results

enum { LEAST_REPEATS = 4 };

// Tables that come with errors but no record are taken to have many members.
static double quantile_of(const Stored *stored) {
    return student_quantile(stored->results.members > 1 ? stored->results.members - 1 : INFINITY);
}

static bool is_same(double one, double other) {
    return one == other || (isnan(one) && isnan(other));
}

// Large tables are mostly empty, so a number that comes several times in a row is written as [number, times].
static void add_numbers(Buf *out, const char *key, const double *numbers, int64_t count) {
    if (!numbers)
        return;
    buf_printf(out, ",\"%s\":[", key);
    for (int64_t i = 0, times; i < count; i += times) {
        for (times = 1; i + times < count && is_same(numbers[i], numbers[i + times]);)
            times++;
        times = times < LEAST_REPEATS ? 1 : times;
        buf_puts(out, i ? "," : "");
        buf_puts(out, times > 1 ? "[" : "");
        json_add_number(out, numbers[i]);
        if (times > 1)
            buf_printf(out, ",%" PRId64 "]", times);
    }
    buf_putc(out, ']');
}

// Cells that are the same in both can be left out of a comparison, unless some are only in one.
static TableChange moves_or_matches(Arena *arena, const Stored *results, int32_t table, const Stored *reference) {
    TableChange change = table_moves(arena, results, table, reference, MOVE_TOLERANCE);
    return change.mismatch ? table_moves(arena, results, table, reference, -1) : change;
}

// A copy of `numbers`, or without them `value` in every cell.
static double *filled(Arena *arena, const double *numbers, double value, int64_t count) {
    double *cells = ARENA_ARRAY(arena, double, count);
    for (int64_t i = 0; i < count; i++)
        cells[i] = numbers ? numbers[i] : value;
    return cells;
}

// A cell's verdict is -1 if it did not move, or else its Verdict.
static void add_reference(Buf *out, const Stored *results, int32_t table, const Stored *reference) {
    Arena *arena = out->arena;
    TableChange change = moves_or_matches(arena, results, table, reference);
    if (!change.cells)
        return;
    const TableResult *own = change.mismatch ? &(TableResult){0} : &results->results.tables[table];
    const TableResult *other = &reference->results.tables[model_find_table(reference->model, change.table->name)];
    int64_t count = table_values(results->model, change.table);
    double *values = filled(arena, own->values, NAN, count), *verdicts = filled(arena, NULL, -1, count);
    double *errors = other->se ? filled(arena, own->se, NAN, count) : NULL;
    double *of_moves = other->se ? filled(arena, NULL, NAN, count) : NULL;
    FOR_EACH (cell, change.moved) {
        values[cell->at] = cell->now;
        verdicts[cell->at] = cell->relative > MOVE_TOLERANCE ? (int)cell->verdict : -1;
        if (errors && of_moves) {
            errors[cell->at] = other->se[cell->other];
            of_moves[cell->at] = cell->error;
        }
    }
    add_numbers(out, "reference", values, count);
    add_numbers(out, "reference_se", errors, count);
    add_numbers(out, "difference_se", of_moves, count);
    add_numbers(out, "verdicts", verdicts, count);
    buf_printf(out, ",\"reference_quantile\":%.4f", quantile_of(reference));
}

void content_add_table(Buf *out, const Stored *results, int32_t index, const Stored *reference) {
    const Model *model = results->model;
    const Table *table = &model->tables.items[index];
    const TableResult *result = &results->results.tables[index];
    buf_puts(out, "{\"catalog\":");
    Catalog catalog = catalog_start(out, model, NONE);
    catalog_add_tables(&catalog, only(out->arena, model->tables.count, index));
    catalog_end(&catalog);
    buf_puts(out, ",\"notes\":");
    add_notes(out, model, &table->doc);
    buf_printf(out, ",\"quantile\":%.4f", quantile_of(results));
    add_numbers(out, "values", result->values, table_values(model, table));
    add_numbers(out, "se", result->se, table_values(model, table));
    if (reference)
        add_reference(out, results, index, reference);
    buf_puts(out, "}");
}

// Moves are [table, cells that moved, those that moved by more than chance].
void content_open_summary(Buf *out, const Stored *results, const Stored *reference) {
    const Results *counts = &results->results;
    buf_puts(out, "{\"name\":");
    json_add_string(out, results->scenario.name);
    buf_printf(out, ",\"members\":%d,\"cases\":%" PRId64 ",\"events\":%" PRId64 ",\"moves\":[", counts->members,
               counts->cases, counts->events);
    for (int32_t i = 0, listed = 0; reference && i < results->model->tables.count; i++) {
        Arena scratch = {0};
        TableChange change =
            counts->tables[i].values ? table_moves(&scratch, results, i, reference, MOVE_TOLERANCE) : (TableChange){0};
        if (change.moved.count) {
            buf_puts(out, listed++ ? ",[" : "[");
            json_add_string(out, change.table->name);
            buf_printf(out, ",%d,%" PRId64 "]", change.moved.count, change.beyond);
        }
        arena_free(&scratch);
    }
    buf_printf(out, "],\"judged\":%s",
               reference && reference->results.members > 1 && counts->members > 1 ? "true" : "false");
}
