// mgvm compare: which parameters differ between two results, which cells moved, and whether by more than chance.
#include "vm/data/compare.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "vm/base/text.h"

enum { MOST_CELLS = 10, MOST_PARAMETER_CELLS = 5, COLUMNS = 7 };

// OpenM++ writes 15 digits.
static const double rounding = 1e-14;

typedef struct {
    Call *call;
    Arena *arena;
    Stored baseline, variant;
    ParameterChanges parameters;
    VEC(TableChange) tables;
    int64_t cells, moved, beyond, judged, mismatches;
    bool paired;
    Buf out;
} Comparison;

static void add_change(Comparison *comparison, TableChange change) {
    VEC_PUSH(comparison->arena, &comparison->tables, change);
    comparison->cells += change.cells;
    comparison->moved += change.moved.count;
    comparison->beyond += change.beyond;
    comparison->mismatches += change.mismatch != NULL;
    comparison->paired |= change.paired;
    FOR_EACH (cell, change.moved)
        comparison->judged += cell->verdict != VERDICT_UNKNOWN;
}

static void compare_all(Comparison *comparison) {
    const Stored *baseline = &comparison->baseline, *variant = &comparison->variant;
    double tolerance =
        call_number(comparison->call, OPTION_TOLERANCE, baseline->record && variant->record ? 0 : rounding);
    comparison->parameters = compare_parameters(comparison->arena, baseline, variant);
    for (int32_t i = 0; i < baseline->model->tables.count; i++) {
        const Table *table = &baseline->model->tables.items[i];
        int32_t other = model_find_table(variant->model, table->name);
        add_change(comparison, other == NONE
                                   ? (TableChange){.table = table, .mismatch = "only the baseline has it"}
                                   : compare_table(comparison->arena, baseline, i, variant, other, tolerance));
    }
    FOR_EACH (table, variant->model->tables)
        if (model_find_table(baseline->model, table->name) == NONE)
            add_change(comparison, (TableChange){.table = table, .mismatch = "only the variant has it"});
}

// The measure, then the levels. Labels unless `language` is NONE.
static Strings cell_keys(Comparison *comparison, const Table *table, int64_t at, int32_t language) {
    const Model *model = comparison->baseline.model;
    const Measure *measure = &table->measures.items[at / table_cells(model, table)];
    Strings keys = {0};
    VEC_PUSH(comparison->arena, &keys,
             language == NONE ? measure->name : doc_label(&measure->doc, language, measure->name));
    for (int32_t i = 0; i < table->dimensions.count; i++) {
        const Dimension *dimension = &table->dimensions.items[i];
        const Enumeration *type = dimension_levels(model, dimension);
        int32_t level =
            (int32_t)(at / dimension_stride(model, &table->dimensions, i) % dimension_size(model, dimension));
        char space[NUMBER_TEXT_SIZE];
        const char *name = arena_string(comparison->arena, level_name(type, level, space));
        bool labelled = language != NONE && level < type->levels.count;
        VEC_PUSH(comparison->arena, &keys, labelled ? doc_label(&type->levels.items[level].doc, language, name) : name);
    }
    return keys;
}

// ---- For people

static void add_run(Comparison *comparison, const char *side, const Stored *stored, const char *path) {
    Buf line = {.arena = comparison->arena};
    buf_printf(&line, "%-10s%s", side, path);
    if (stored->record)
        buf_printf(&line, " (%s, %s, %s%s%s)", stored->model->name, stored->scenario.name,
                   counted(comparison->arena, stored->results.members, "member", "members"),
                   stored->seed ? ", seed " : "", stored->seed ? stored->seed : "");
    screen_add(&comparison->out, line.text);
    buf_putc(&comparison->out, '\n');
}

static const char *parameter_text(Arena *arena, const ParameterChange *change) {
    const char *name =
        change->levels && *change->levels ? arena_printf(arena, "%s[%s]", change->name, change->levels) : change->name;
    if (!change->was || !change->now)
        return arena_printf(arena, "%s: only in the %s", name, change->was ? "baseline" : "variant");
    return change->levels ? arena_printf(arena, "%s: %s \xE2\x86\x92 %s", name, change->was, change->now)
                          : arena_printf(arena, "%s: differs (it is too large to be kept cell by cell)", name);
}

static void add_parameters(Comparison *comparison, const Screen *screen) {
    Buf *out = &comparison->out;
    const ParameterChanges *changes = &comparison->parameters;
    if (!comparison->baseline.parameters.count || !comparison->variant.parameters.count)
        return;
    buf_putc(out, '\n');
    screen_add_styled(out, screen, STYLE_BOLD,
                      changes->count ? "Parameters that differ" : "The parameters are the same");
    buf_putc(out, '\n');
    for (int32_t first = 0, end; first < changes->count; first = end) {
        for (end = first; end < changes->count && strcmp(changes->items[end].name, changes->items[first].name) == 0;)
            end++;
        int32_t shown = screen->whole || end - first <= MOST_PARAMETER_CELLS ? end - first : MOST_PARAMETER_CELLS - 1;
        for (int32_t i = first; i < first + shown; i++) {
            buf_puts(out, "  ");
            screen_add(out, parameter_text(comparison->arena, &changes->items[i]));
            buf_putc(out, '\n');
        }
        if (first + shown < end)
            buf_printf(out, "  ... and %d more of its cells\n", end - first - shown);
    }
}

// The surest first, then the largest.
static int by_interest(const void *left, const void *right) {
    const CellChange *one = left, *two = right;
    if ((one->verdict == VERDICT_BEYOND) != (two->verdict == VERDICT_BEYOND))
        return one->verdict == VERDICT_BEYOND ? -1 : 1;
    if (one->relative != two->relative)
        return one->relative > two->relative ? -1 : 1;
    return one->at < two->at ? -1 : 1;
}

static int by_position(const void *left, const void *right) {
    return ((const CellChange *)left)->at < ((const CellChange *)right)->at ? -1 : 1;
}

static const char *figure(Arena *arena, const char *format, double value) {
    Buf text = {.arena = arena};
    if (!isfinite(value))
        return "-";
    if (format && fabs(value) < 1000)
        return arena_printf(arena, format, value);
    buf_puts(&text, format && format[1] == '+' && value > 0 ? "+" : "");
    number_add_rounded(&text, value, format && fabs(value) < 1e15 ? 0 : NONE);
    return text.text;
}

typedef struct {
    const char *fields[COLUMNS];
} Line;

static Line line_of(Comparison *comparison, const Table *table, const CellChange *cell, int32_t language) {
    Arena *arena = comparison->arena;
    Strings keys = cell_keys(comparison, table, cell->at, language);
    Buf name = {.arena = arena};
    FOR_EACH (key, keys)
        buf_printf(&name, "%s%s", name.length ? " / " : "", *key);
    return (Line){{buf_text(&name), figure(arena, NULL, cell->was), figure(arena, NULL, cell->now),
                   figure(arena, "%+.4g", cell->now - cell->was),
                   figure(arena, "%+.3g", 100 * (cell->now - cell->was) / fabs(cell->was)),
                   figure(arena, "%.3g", cell->error), cell->verdict == VERDICT_BEYOND ? "*" : ""}};
}

static void add_lines(Buf *out, const Line *lines, int32_t count, int columns) {
    int widths[COLUMNS] = {0};
    for (int32_t i = 0; i < count; i++)
        for (int column = 0; column < columns; column++)
            widths[column] =
                (int)fmax(widths[column], (double)text_width(lines[i].fields[column], strlen(lines[i].fields[column])));
    for (int32_t i = 0; i < count; i++) {
        for (int column = 0; column < columns && (column < COLUMNS - 1 || *lines[i].fields[column]); column++) {
            buf_puts(out, "  ");
            screen_add_padded(out, lines[i].fields[column], widths[column], column > 0);
        }
        buf_putc(out, '\n');
    }
}

static void add_cells(Comparison *comparison, TableChange *change, const Screen *screen, int32_t language) {
    int32_t count = change->moved.count, shown = screen->whole || count <= MOST_CELLS ? count : MOST_CELLS;
    qsort(change->moved.items, (size_t)count, sizeof(CellChange), by_interest);
    qsort(change->moved.items, (size_t)shown, sizeof(CellChange), by_position);
    Line *lines = ARENA_ARRAY(comparison->arena, Line, shown + 1);
    lines[0] = (Line){{"", "Baseline", "Variant", "Change", "%", "Std. error", ""}};
    for (int32_t i = 0; i < shown; i++)
        lines[i + 1] = line_of(comparison, change->table, &change->moved.items[i], language);
    add_lines(&comparison->out, lines, shown + 1, comparison->judged ? COLUMNS : COLUMNS - 2);
    if (shown < count)
        buf_printf(&comparison->out, "  ... and %d more (--full shows them)\n", count - shown);
}

static const char *tally(Comparison *comparison, int64_t moved, int64_t cells, int64_t beyond) {
    Buf text = {.arena = comparison->arena};
    const char *tolerance = call_text(comparison->call, OPTION_TOLERANCE);
    buf_printf(&text, "%" PRId64 " of %s moved", moved, counted(comparison->arena, cells, "cell", "cells"));
    if (tolerance)
        buf_printf(&text, " by more than %s", tolerance);
    if (comparison->judged)
        buf_printf(&text, ", %" PRId64 " beyond Monte Carlo error", beyond);
    return text.text;
}

static void add_table(Comparison *comparison, TableChange *change, const Screen *screen, int32_t language) {
    Buf *out = &comparison->out;
    const char *name = change->table->name, *label = doc_label(&change->table->doc, language, name);
    buf_putc(out, '\n');
    screen_add_styled(out, screen, STYLE_BOLD, label);
    if (strcmp(label, name) != 0)
        screen_add_styled(out, screen, STYLE_FAINT, arena_printf(comparison->arena, " (%s)", name));
    if (change->mismatch)
        screen_add(out, arena_printf(comparison->arena, ": %s", change->mismatch));
    if (change->moved.count)
        buf_printf(out, "%c %s", change->mismatch ? ';' : ':',
                   tally(comparison, change->moved.count, change->cells, change->beyond));
    buf_putc(out, '\n');
    if (change->moved.count)
        add_cells(comparison, change, screen, language);
}

static void add_report(Comparison *comparison, int32_t language) {
    const Stored *baseline = &comparison->baseline, *variant = &comparison->variant;
    Screen screen = console_screen(comparison->call);
    Buf *out = &comparison->out;
    add_run(comparison, "Baseline", baseline, call_operand(comparison->call, 0));
    add_run(comparison, "Variant", variant, call_operand(comparison->call, 1));
    if (baseline->record && variant->record && baseline->model->digest != variant->model->digest)
        buf_puts(out, "The two come from different sources of the model.\n");
    add_parameters(comparison, &screen);
    FOR_EACH (change, comparison->tables)
        if (change->mismatch || change->moved.count)
            add_table(comparison, change, &screen, language);
    buf_printf(out, "\nIn %s, %s.\n", counted(comparison->arena, comparison->tables.count, "table", "tables"),
               tally(comparison, comparison->moved, comparison->cells, comparison->beyond));
    if (comparison->judged)
        buf_printf(out,
                   "* The 95%% confidence interval of the change leaves out 0; chance alone marks 1 cell in 20. %s\n",
                   comparison->paired ? "Members are paired." : "The runs are taken as independent.");
    else if (comparison->moved && baseline->record && variant->record)
        buf_puts(out, "To tell a change from Monte Carlo error, run both with several --members.\n");
}

// ---- For programs

static void add_key_text(Buf *out, const char *key, const char *text) {
    buf_printf(out, "\"%s\": ", key);
    if (text)
        json_add_string(out, text);
    else
        buf_puts(out, "null");
}

static void add_cell_json(Comparison *comparison, const Table *table, const CellChange *cell) {
    static const char *const verdicts[] = {
        [VERDICT_UNKNOWN] = "null", [VERDICT_WITHIN] = "false", [VERDICT_BEYOND] = "true"};
    Buf *out = &comparison->out;
    Strings keys = cell_keys(comparison, table, cell->at, NONE);
    add_key_text(out, "measure", keys.items[0]);
    buf_puts(out, ", \"levels\": [");
    for (int32_t i = 1; i < keys.count; i++) {
        buf_puts(out, i > 1 ? ", " : "");
        json_add_string(out, keys.items[i]);
    }
    const char *names[] = {"], \"baseline\": ", ", \"variant\": ", ", \"change\": ", ", \"se\": "};
    double values[] = {cell->was, cell->now, cell->now - cell->was, cell->error};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        buf_puts(out, names[i]);
        json_add_number(out, values[i]);
    }
    buf_printf(out, ", \"beyond_error\": %s}", verdicts[cell->verdict]);
}

static void add_json(Comparison *comparison) {
    Buf *out = &comparison->out;
    buf_puts(out, "{\"parameters\": [");
    FOR_EACH (change, comparison->parameters) {
        const char *keys[] = {"name", "levels", "baseline", "variant"};
        const char *texts[] = {change->name, change->levels, change->was, change->now};
        buf_puts(out, change > comparison->parameters.items ? ",\n  {" : "\n  {");
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            add_key_text(out, keys[i], texts[i]);
            buf_puts(out, i + 1 < COUNT_OF(keys) ? ", " : "}");
        }
    }
    buf_puts(out, "],\n\"tables\": [");
    FOR_EACH (change, comparison->tables) {
        buf_puts(out, change > comparison->tables.items ? ",\n  {" : "\n  {");
        add_key_text(out, "name", change->table->name);
        buf_printf(out, ", \"cells\": %" PRId64 ", \"paired\": %s, ", change->cells, change->paired ? "true" : "false");
        add_key_text(out, "mismatch", change->mismatch);
        buf_puts(out, ", \"moved\": [");
        FOR_EACH (cell, change->moved) {
            buf_puts(out, cell > change->moved.items ? ",\n    {" : "\n    {");
            add_cell_json(comparison, change->table, cell);
        }
        buf_puts(out, "]}");
    }
    buf_puts(out, "]}\n");
}

static bool report(Comparison *comparison) {
    Call *call = comparison->call;
    int32_t language = model_language(comparison->baseline.model, call_text(call, OPTION_LANG), &call->diags);
    if (language == NONE)
        return false;
    compare_all(comparison);
    if (call_has(call, OPTION_JSON))
        add_json(comparison);
    else
        add_report(comparison, language);
    if (!console_print(call, &comparison->out))
        return false;
    if (!call_has(call, OPTION_TOLERANCE) || !(comparison->moved || comparison->mismatches))
        return true;
    diag_error(&call->diags, "the results differ: %s beyond the tolerance, and %s unmatched",
               counted(&call->arena, comparison->moved, "cell", "cells"),
               counted(&call->arena, comparison->mismatches, "table", "tables"));
    return false;
}

bool command_compare(Call *call) {
    Comparison comparison = {.call = call, .arena = &call->arena, .out.arena = &call->arena};
    bool opened = stored_open(&comparison.baseline, call_operand(call, 0), &call->diags);
    opened &= stored_open(&comparison.variant, call_operand(call, 1), &call->diags);
    bool done = opened && report(&comparison);
    stored_close(&comparison.baseline);
    stored_close(&comparison.variant);
    return done;
}
