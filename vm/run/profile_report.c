// A profile as text: a section for each way of dividing the time, with the dearest rows first.
#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "vm/base/map.h"
#include "vm/base/text.h"
#include "vm/data/screen.h"
#include "vm/run/profile.h"

enum { SHOWN_ROWS = 12, SHOWN_OPCODES = 40, QUOTED_WIDTH = 60, COLUMNS = 2, NO_FIGURE = -1 };

typedef struct {
    const char *name;
    int64_t samples;
    int64_t figures[COLUMNS];
} Row;

typedef VEC(Row) Rows;

typedef struct {
    Profile *profile;
    const Model *model;
    Arena *arena;
    bool whole;
    Buf *out;
} Report;

typedef struct {
    const char *title;
    const char *columns[COLUMNS]; // the second may be NULL
    int32_t limit;                // of rows, or 0 for all
} Section;

static int compare_rows(const void *left, const void *right) {
    const Row *a = left, *b = right;
    if (a->samples != b->samples)
        return a->samples < b->samples ? 1 : -1;
    return a->figures[0] != b->figures[0] ? (a->figures[0] < b->figures[0] ? 1 : -1) : strcmp(a->name, b->name);
}

static void add_section(const Report *report, Section section, Rows rows, int64_t total) {
    Buf *out = report->out;
    if (rows.count == 0)
        return;
    qsort(rows.items, (size_t)rows.count, sizeof(Row), compare_rows);
    int32_t shown = section.limit && section.limit < rows.count ? section.limit : rows.count;
    buf_printf(out, "\n%7s", "share");
    for (int i = 0; i < COLUMNS && section.columns[i]; i++)
        buf_printf(out, " %14s", section.columns[i]);
    buf_printf(out, "  %s\n", section.title);
    for (const Row *row = rows.items; row < rows.items + shown; row++) {
        buf_printf(out, "%6.1f%%", total ? 100 * (double)row->samples / (double)total : 0);
        for (int i = 0; i < COLUMNS && section.columns[i]; i++)
            buf_printf(out, row->figures[i] == NO_FIGURE ? "               " : " %14" PRId64, row->figures[i]);
        buf_puts(out, "  ");
        screen_add(out, row->name);
        buf_putc(out, '\n');
    }
}

static void report_events(const Report *report) {
    const Tick *activities = report->profile->activities;
    Rows rows = {0};
    for (int32_t i = 0; i < report->model->entities.count; i++) {
        const EntityType *type = &report->model->entities.items[i];
        const Tick *runs = &activities[report->profile->first_events[i]];
        for (int32_t k = 0; k < type->events.count; k++, runs += 2) {
            const Event *event = &type->events.items[k];
            const char *name = event->self_scheduling ? "(self-scheduling attributes)" : event->name;
            VEC_PUSH(report->arena, &rows,
                     (Row){arena_printf(report->arena, "%s.%s", type->name, name),
                           runs[0].samples + runs[1].samples,
                           {runs[0].count, runs[1].count}});
        }
    }
    int64_t tables = 0;
    for (int32_t i = 0; i < report->model->tables.count; i++)
        tables += activities[ACTIVITY_TABLES + i].samples;
    const Row others[] = {{"(tables)", tables, {NO_FIGURE, NO_FIGURE}},
                          {"(the queue and the clock)", activities[ACTIVITY_QUEUE].samples, {NO_FIGURE, NO_FIGURE}},
                          {"(code outside events)", activities[ACTIVITY_OTHER_CODE].samples, {NO_FIGURE, NO_FIGURE}}};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        VEC_PUSH(report->arena, &rows, others[i]);
    add_section(report, (Section){"event", {"runs", "recomputations"}, 0}, rows, report->profile->samples);
}

static void report_tables(const Report *report) {
    Rows rows = {0};
    for (int32_t i = 0; i < report->model->tables.count; i++) {
        const Tick *tick = &report->profile->activities[ACTIVITY_TABLES + i];
        if (tick->count)
            VEC_PUSH(report->arena, &rows, (Row){report->model->tables.items[i].name, tick->samples, {tick->count}});
    }
    add_section(report, (Section){"table", {"updates"}, report->whole ? 0 : SHOWN_ROWS}, rows,
                report->profile->samples);
}

// ---- Instructions, gathered under a name

static const char *function_of(const Report *report, int32_t instruction) {
    return report->model->functions.items[report->model->origins.items[instruction].function].name;
}

static const char *line_of(const Report *report, int32_t instruction) {
    const Sources *sources = &report->model->sources;
    Pos pos = report->model->origins.items[instruction].pos;
    if (!pos.file || sources_file(sources, pos.file)->origin != SOURCE_MODEL)
        return NULL;
    Place place = sources_place(sources, pos);
    for (; place.length > 0 && (*place.text == ' ' || *place.text == '\t'); place.length--)
        place.text++;
    return arena_printf(report->arena, "%s:%d: %.*s", sources_file(sources, pos.file)->path, place.line,
                        (int)text_prefix(place.text, (size_t)place.length, QUOTED_WIDTH), place.text);
}

static const char *opcode_of(const Report *report, int32_t instruction) {
    return opcode_info[report->model->code.items[instruction].op].name;
}

static void report_code(const Report *report, const char *title, int32_t limit,
                        const char *(*name_of)(const Report *, int32_t)) {
    Rows rows = {0};
    Map places = {0};
    for (int32_t i = 0; i < report->model->code.count; i++) {
        const Tick *tick = &report->profile->instructions[i];
        const char *name = tick->count ? name_of(report, i) : NULL;
        if (!name)
            continue;
        const int32_t *place = map_get(&places, name);
        if (!place) {
            place = arena_copy(report->arena, &rows.count, sizeof rows.count);
            map_put(report->arena, &places, name, place);
            VEC_PUSH(report->arena, &rows, (Row){.name = name});
        }
        assert(rows.items);
        rows.items[*place].samples += tick->samples;
        rows.items[*place].figures[0] += tick->count;
    }
    add_section(report, (Section){title, {"instructions"}, limit}, rows, report->profile->samples);
}

// The share is of the instructions executed.
static void report_pairs(const Report *report) {
    Rows rows = {0};
    int64_t total = 0;
    for (int32_t i = 0; i < report->model->code.count; i++)
        total += report->profile->instructions[i].count;
    for (int first = 0; first < OP_COUNT; first++) {
        for (int second = 0; second < OP_COUNT; second++) {
            int64_t count = report->profile->pairs[first][second];
            if (count)
                VEC_PUSH(report->arena, &rows,
                         (Row){arena_printf(report->arena, "%s %s", opcode_info[first].name, opcode_info[second].name),
                               count,
                               {count}});
        }
    }
    add_section(report, (Section){"pair of opcodes, by count", {"times"}, SHOWN_OPCODES}, rows, total);
}

static void report_memory(const Report *report) {
    Rows rows = {0};
    int64_t total = 0;
    for (int32_t i = 0; i < report->model->entities.count; i++) {
        const EntityType *type = &report->model->entities.items[i];
        int64_t most = report->profile->most_entities[i], bytes = most * type->size;
        const char *name = arena_printf(report->arena, "%s: %u bytes each, %" PRId64 " entered", type->name, type->size,
                                        report->profile->entered[i]);
        VEC_PUSH(report->arena, &rows, (Row){name, bytes, {bytes, most}});
        total += bytes;
    }
    add_section(report, (Section){"memory of a member's entities", {"bytes", "most at once"}, 0}, rows, total);
}

void profile_report(Profile *profile, bool whole, Buf *out) {
    const Model *model = profile->model;
    Report report = {profile, model, &profile->arena, whole, out};
    buf_printf(out, "Profile of %s, on one thread, from %" PRId64 " samples.\n", model->name, profile->samples);
    if (model->time_based)
        buf_puts(out, "The model is time-based, so each member runs on one thread.\n");
    else if (model->serial_reason)
        buf_printf(out, "Each member runs on one thread: %s.\n", model->serial_reason);
    else
        buf_puts(out, "Its cases are independent, so even one member can use every core.\n");
    report_events(&report);
    report_code(&report, "function", whole ? 0 : SHOWN_ROWS, function_of);
    report_code(&report, "line", whole ? 0 : SHOWN_ROWS, line_of);
    report_tables(&report);
    report_memory(&report);
    if (whole) {
        report_code(&report, "opcode", 0, opcode_of);
        report_pairs(&report);
    }
}
