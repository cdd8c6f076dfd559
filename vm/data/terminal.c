// Results as text to read: labels, declared decimals, and the standard error beside each value.
#include <math.h>
#include <string.h>

#include "vm/data/output.h"

typedef struct {
    const Table *table;
    const TableResult *result;
    int64_t cells;
    const double *earlier;
} Shown;

// Without declared decimals, a value is shown to the second digit of its error: those after it are noise.
static int useful_decimals(double value, double error) {
    if (!(error > fabs(value) * 1e-7) || error < 1e-9)
        return NONE;
    return error >= 10 ? 0 : 1 - (int)floor(log10(error));
}

static int decimals_at(const Shown *shown, int64_t offset) {
    int decimals = shown->table->measures.items[offset / shown->cells].decimals;
    double error = shown->result->se ? shown->result->se[offset] : 0;
    return decimals < 0 ? useful_decimals(shown->result->values[offset], error) : decimals;
}

static void add_value(const void *context, int64_t offset, Buf *out) {
    const Shown *shown = context;
    double value = shown->result->values[offset], error = shown->result->se ? shown->result->se[offset] : 0;
    int decimals = decimals_at(shown, offset);
    if (isnan(value)) {
        buf_putc(out, '-');
        return;
    }
    number_add_rounded(out, value, decimals);
    if (error > fabs(value) * 1e-12) {
        buf_puts(out, " \xC2\xB1");
        number_add_rounded(out, error, decimals);
    }
}

// An arrow, and the size of the move unless it is too small for the value's decimals.
static const char *add_move(const void *context, int64_t offset, Buf *out) {
    const Shown *shown = context;
    double now = shown->result->values[offset], was = shown->earlier[offset], size = fabs(now - was);
    int decimals = decimals_at(shown, offset);
    if (now == was || (isnan(now) && isnan(was)))
        return NULL;
    buf_puts(out, isnan(size) ? "◆" : now > was ? "▲" : "▼");
    if (isfinite(size) && (decimals < 0 || size >= 0.5 * pow(10, -decimals)))
        number_add_rounded(out, size, decimals);
    return now > was ? STYLE_RISEN : STYLE_FALLEN;
}

void terminal_table(const Outcome *outcome, int32_t index, const double *earlier, const Screen *screen, Buf *out) {
    const Table *table = &outcome->model->tables.items[index];
    const char *label = doc_label(&table->doc, outcome->language, table->name);
    Arena arena = {0};
    screen_add_styled(out, screen, STYLE_BOLD, label);
    if (strcmp(label, table->name) != 0)
        screen_add_styled(out, screen, STYLE_FAINT, arena_printf(&arena, " (%s)", table->name));
    buf_putc(out, '\n');
    Pivot pivot = pivot_of_table(&arena, outcome->model, table, outcome->language, SCREEN_COLUMNS);
    Shown shown = {table, &outcome->results->tables[index], table_cells(outcome->model, table), earlier};
    pivot_draw_marked(&pivot, screen, 2, add_value, earlier ? add_move : NULL, &shown, out);
    arena_free(&arena);
}

void terminal_tables(const Outcome *outcome, const Screen *screen, Buf *out) {
    int32_t count = 0;
    for (int32_t i = 0; i < outcome->model->tables.count; i++) {
        if (!outcome->results->tables[i].values || (outcome->model->tables.items[i].hidden && !screen->whole))
            continue;
        buf_puts(out, count++ ? "\n" : "");
        terminal_table(outcome, i, NULL, screen, out);
    }
    if (count && outcome->results->members > 1)
        buf_printf(out, "\n\xC2\xB1 is the standard error over %d members.\n", outcome->results->members);
}
