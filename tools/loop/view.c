#include "tools/loop/view.h"

#include <limits.h>
#include <string.h>

#include "tools/mgvm/console.h"

enum { MOST_NAMED_TABLES = 3, TAB_WIDTH = 4 };

Strings view_lines(Arena *arena, const char *text, int width) {
    Strings lines = {0};
    while (*text) {
        Buf line = {.arena = arena};
        for (int used = 0; *text && *text != '\n';) {
            size_t size = text[0] == '\033' && text[1] == '[' ? 2 + strspn(text + 2, "0123456789;") : 0;
            if (size && text[size] == 'm') {
                buf_add(&line, text, size + 1);
                text += size + 1;
                continue;
            }
            bool starts = (*text & 0xC0) != 0x80;
            if (starts && used >= width)
                break;
            if (*text == '\t')
                buf_printf(&line, "%*s", TAB_WIDTH, "");
            else
                buf_putc(&line, (unsigned char)*text < ' ' ? ' ' : *text);
            used += *text++ == '\t' ? TAB_WIDTH : starts;
        }
        text += *text == '\n';
        VEC_PUSH(arena, &lines, buf_text(&line));
    }
    return lines;
}

const char *view_run(Arena *arena, const Run *run) {
    const Results *results = &run->results;
    const char *cases = counted(arena, results->cases, "case", "cases");
    bool time_based = run->build->model->time_based;
    if (run->is_estimate && run->scenario.time_share > 0)
        return arena_printf(arena, "First estimate: only the first %.2g%% of the time", 100 * run->scenario.time_share);
    if (run->is_estimate)
        return arena_printf(arena, "First estimate from %s", time_based ? "one member" : cases);
    return arena_printf(arena, "Full run: %s in %.2f s",
                        time_based ? counted(arena, results->events, "event", "events") : cases, run->seconds);
}

// The table's values, with those that moved as they were before; NULL if none did.
static const double *earlier_values(Arena *arena, const Loop *loop, int32_t table, int64_t *moved) {
    if (!loop->before)
        return NULL;
    Stored now = run_as_stored(arena, loop->shown), before = run_as_stored(arena, loop->before);
    TableChange change = table_moves(arena, &now, table, &before, MOVE_TOLERANCE);
    if (!change.moved.count)
        return NULL;
    size_t size = (size_t)table_values(now.model, change.table) * sizeof(double);
    double *values = arena_copy(arena, now.results.tables[table].values, size);
    FOR_EACH (cell, change.moved)
        values[cell->at] = cell->now;
    *moved += change.moved.count;
    return values;
}

static const char *summarize(Arena *arena, int64_t moved, const Strings *names) {
    if (!moved)
        return "no cell moved";
    Buf text = {.arena = arena};
    buf_printf(&text, "%s moved in ", counted(arena, moved, "cell", "cells"));
    if (names->count > MOST_NAMED_TABLES)
        buf_puts(&text, counted(arena, names->count, "table", "tables"));
    else
        FOR_EACH (name, *names)
            buf_printf(&text, "%s%s", name > names->items ? ", " : "", *name);
    return text.text;
}

static void add_text(Arena *arena, TablesView *view, const char *text) {
    Strings lines = view_lines(arena, text, INT_MAX);
    FOR_EACH (line, lines)
        VEC_PUSH(arena, &view->lines, *line);
}

TablesView view_tables(Arena *arena, const Loop *loop, const Screen *screen, bool only_moved) {
    TablesView view = {.summary = ""};
    const Run *run = loop->shown;
    if (!run)
        return view;
    const Model *model = run->build->model;
    Outcome outcome = {
        .model = model, .scenario = &run->scenario, .results = &run->results, .language = run->build->language};
    Strings names = {0};
    int64_t moved = 0;
    for (int32_t i = 0; i < model->tables.count; i++) {
        if (!run->results.tables[i].values || (model->tables.items[i].hidden && !screen->whole))
            continue;
        Arena scratch = {0};
        Buf text = {.arena = &scratch};
        const double *earlier = earlier_values(&scratch, loop, i, &moved);
        if (earlier || !only_moved) {
            add_text(arena, &view, view.lines.count ? "\n" : "");
            terminal_table(&outcome, i, earlier, screen, &text);
        }
        if (earlier) {
            VEC_PUSH(arena, &view.starts, view.lines.count);
            VEC_PUSH(arena, &names, model->tables.items[i].name);
        }
        add_text(arena, &view, buf_text(&text));
        arena_free(&scratch);
    }
    if (view.lines.count && run->results.members > 1)
        add_text(arena, &view, arena_printf(arena, "\n± is the standard error over %d members.", run->results.members));
    view.summary = loop->before ? summarize(arena, moved, &names) : "";
    return view;
}
