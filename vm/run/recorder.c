#include "vm/run/recorder.h"

#include <string.h>

#include "vm/run/rows.h"

enum { PIECE_SIZE = 1 << 19 };

static void free_rows(void *state) {
    Rows *rows = state;
    for (int32_t i = 0; i < rows->count; i++)
        buf_free(&rows->texts[i]);
    mem_free(rows->texts);
    tracking_free(rows);
}

static Rows *rows_of(Machine *machine, Spool *spool) {
    static const SlotKind kind = {.size = sizeof(Rows), .destroy = free_rows};
    Rows *rows = machine_slot(machine, &kind);
    if (!rows->texts) {
        const Scenario *scenario = machine_scenario(machine);
        Buf *texts = mem_alloc((size_t)scenario->microdata.count * sizeof(Buf));
        *rows = (Rows){machine, spool, scenario->microdata.items, scenario->microdata.count, texts, .event = ""};
    }
    return rows;
}

static void flush(Rows *rows, size_t least) {
    for (int32_t i = 0; i < rows->count; i++) {
        Buf *text = &rows->texts[i];
        if (text->length < least)
            continue;
        int error = spool_add(rows->spool, (SpoolPlace){i, machine_member(rows->machine), rows->first}, text->text,
                              text->length);
        if (error)
            machine_fault(rows->machine, "microdata cannot be written to %s: %s", rows->spool->shown, strerror(error));
        text->length = 0;
    }
}

// A piece may span only cases that follow each other, since another machine may have run those between.
static void follow_position(Rows *rows) {
    const Cases *cases = &rows->machine->cases;
    int64_t position = 2 * cases->next - cases->under_way;
    if (position != rows->position && (position != rows->position + 2 || !cases->under_way)) {
        flush(rows, 1);
        rows->first = position;
    }
    rows->position = position;
}

static bool is_asked_at(const Microdata *request, Moment moment, int32_t event) {
    if (moment == MOMENT_EVENTS)
        FOR_EACH (index, request->events)
            if (*index == event)
                return true;
    return request->moments & moment;
}

static void record(Rows *rows, const Notice *notice, Moment moment, const char *event) {
    for (int32_t i = 0; notice->entity && i < rows->count; i++) {
        const Microdata *request = &rows->requests[i];
        if (request->entity == notice->type && !request->tracks && is_asked_at(request, moment, notice->index) &&
            rows_in_scope(rows, request) &&
            entity_passes(&rows->machine->model->entities.items[notice->type], request->filter, notice->entity))
            rows_add(rows, &rows->texts[i], request, notice->entity, event, false);
    }
}

static void take_notice(void *context, Machine *machine, const Notice *notice) {
    if (notice->kind >= NOTICE_TIMING && notice->kind <= NOTICE_TABULATED)
        return;
    // Model code can name an entity that is none.
    if (notice->entity && (notice->type == NONE || !notice->entity->exists))
        return;
    Rows *rows = rows_of(machine, context);
    follow_position(rows);
    tracking_notice(rows, notice);
    switch (notice->kind) {
    case NOTICE_ENTERED: record(rows, notice, MOMENT_ENTRY, "entry"); break;
    case NOTICE_EXITING: record(rows, notice, MOMENT_EXIT, "exit"); break;
    case NOTICE_MICRODATA: record(rows, notice, MOMENT_CALL, rows->event); break;
    case NOTICE_EVENT_BEGINS:
        rows->event = machine->model->entities.items[notice->type].events.items[notice->index].name;
        break;
    case NOTICE_EVENT_ENDED:
        record(rows, notice, MOMENT_EVENTS, rows->event);
        rows->event = "";
        break;
    default: break;
    }
    bool block_ends = notice->kind == NOTICE_CASE_ENDED && machine->cases.next >= machine->cases.stop;
    flush(rows, block_ends || notice->kind == NOTICE_MEMBER_ENDED ? 1 : PIECE_SIZE);
}

void recorder_init(Observer *observer, Spool *spool) {
    *observer = (Observer){.notice = take_notice, .context = spool, .concurrent = true};
}
