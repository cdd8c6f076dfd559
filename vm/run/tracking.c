// Modgen's `track`. An entity has a row when its first filter starts to hold, whenever a tracked attribute changes
// while it holds, and when it stops. Like a table, a track sees only the values at the end of an event. The rows of an
// entity are held back until its final filter has held, and dropped if it leaves before that.
#include <string.h>

#include "vm/run/rows.h"

static const EntityType *type_of(const Rows *rows, const Microdata *request) {
    return &rows->machine->model->entities.items[request->entity];
}

static const Entity *entity_of(const Rows *rows, uint32_t slot) {
    return entity_at(&rows->machine->memory, rows->machine->population.slots.items[slot].entity);
}

static uint32_t slot_of(const Rows *rows, const Entity *entity) {
    return population_find(&rows->machine->population, &rows->machine->memory, entity);
}

static History *history_of(const Rows *rows, uint32_t slot) {
    return slot < (uint32_t)rows->histories.count && rows->histories.items[slot].stream ? &rows->histories.items[slot]
                                                                                        : NULL;
}

// Remembers the values that do not follow time, and returns whether they differ from those before.
static bool take_values(Rows *rows, History *history, const Microdata *request, const Entity *entity) {
    Buf *values = &rows->values;
    values->length = 0;
    buf_puts(values, "");
    FOR_EACH (index, request->attributes)
        if (!type_of(rows, request)->attributes.items[*index].time_like)
            rows_add_value(rows, values, &type_of(rows, request)->attributes.items[*index], entity);
    if (strcmp(buf_text(values), buf_text(&history->last)) == 0)
        return false;
    history->last.length = 0;
    buf_add(&history->last, values->text, values->length);
    return true;
}

static void look(Rows *rows, uint32_t slot, const char *event, bool leaving) {
    History *history = &rows->histories.items[slot];
    const Microdata *request = &rows->requests[history->stream - 1];
    const EntityType *type = type_of(rows, request);
    const Entity *entity = entity_of(rows, slot);
    Buf *text = &rows->texts[history->stream - 1];
    history->changed = false;
    if (!history->kept && entity_passes(type, type->final_filter, entity)) {
        history->kept = true;
        buf_add(text, buf_text(&history->held), history->held.length);
    }
    bool passes = entity_passes(type, request->filter, entity);
    bool moved = passes && take_values(rows, history, request, entity);
    if (leaving ? passes || history->tracking : moved || passes != history->tracking)
        rows_add(rows, history->kept ? text : &history->held, request, entity, event, passes && !leaving);
    history->tracking = passes;
}

static void enter(Rows *rows, const Notice *notice) {
    uint32_t slot = slot_of(rows, notice->entity);
    for (int32_t i = 0; slot && i < rows->count; i++) {
        const Microdata *request = &rows->requests[i];
        if (request->entity != notice->type || !request->tracks || !rows_in_scope(rows, request))
            continue;
        while ((uint32_t)rows->histories.count <= slot)
            VEC_PUSH(NULL, &rows->histories, (History){0});
        History *history = &rows->histories.items[slot];
        *history = (History){.stream = i + 1, .last = history->last, .held = history->held};
        history->held.length = 0;
        look(rows, slot, "entry", false);
    }
}

static void note_change(Rows *rows, uint32_t slot) {
    History *history = history_of(rows, slot);
    if (history && !history->changed) {
        history->changed = true;
        VEC_PUSH(NULL, &rows->changed, slot);
    }
}

static void look_at_changed(Rows *rows) {
    FOR_EACH (slot, rows->changed)
        if (history_of(rows, *slot) && history_of(rows, *slot)->changed)
            look(rows, *slot, rows->event, false);
    rows->changed.count = 0;
}

static void leave(Rows *rows, uint32_t slot) {
    if (!history_of(rows, slot))
        return;
    look(rows, slot, "exit", true);
    rows->histories.items[slot].stream = 0;
}

void tracking_notice(Rows *rows, const Notice *notice) {
    switch (notice->kind) {
    case NOTICE_ENTERED: enter(rows, notice); break;
    case NOTICE_EXITING: leave(rows, slot_of(rows, notice->entity)); break;
    case NOTICE_TRACKED_CHANGED: note_change(rows, slot_of(rows, notice->entity)); break;
    case NOTICE_EVENT_BEGINS:
    case NOTICE_EVENT_ENDED:
    case NOTICE_CASE_ENDED:
    case NOTICE_MEMBER_ENDED: look_at_changed(rows); break;
    default: break;
    }
}

void tracking_free(Rows *rows) {
    FOR_EACH (history, rows->histories) {
        buf_free(&history->last);
        buf_free(&history->held);
    }
    mem_free(rows->histories.items);
    mem_free(rows->changed.items);
    buf_free(&rows->values);
}
