// What becomes of marks: entities are listed as dirty, their events are recomputed in order and queued, and their
// tables take increments. The interpreter calls the time functions; all else of a recomputation is here.
#pragma once

#include <math.h>

#include "vm/exec/state.h"
#include "vm/sim/scalar.h"

INLINE void marks_list(Machine *machine, Entity *entity) {
    entity->watch |= WATCH_LISTED;
    VEC_PUSH(NULL, &machine->dirty, (Dirty){.entity = entity_reference(&machine->memory, entity)});
}

void marks_list_other(Machine *machine, Entity *entity); // the same, kept out of the handlers

// Bits that an inactive entity gathers mean nothing, and ENTER replaces them.
INLINE void mark(Machine *machine, Entity *entity, uint64_t *word, uint64_t bits) {
    *word |= bits;
    if (UNLIKELY(entity->watch == WATCH_ACTIVE) && bits)
        marks_list_other(machine, entity);
}

_Noreturn COLD void marks_time_fault(Machine *machine);

// Takes what the time function of an event returned.
INLINE void marks_set_time(Machine *machine, const EntityPlan *plan, Entity *entity, size_t event, double time) {
    if (UNLIKELY(machine->observer))
        machine_notify(machine, NOTICE_TIMED, entity, (int32_t)event, time);
    if (UNLIKELY(plan->censor) && time > *entity_real(entity, plan->censor))
        time = INFINITY;
    if (UNLIKELY(isnan(time)))
        marks_time_fault(machine);
    entity_real(entity, plan->times)[event] = time;
}

// What the time function would return, for an event that has time_fields.
INLINE double stored_time(const EventPlan *event, Entity *entity) {
    const double *times = entity_real(entity, event->time_field);
    return event->time_fields == 1 ? *times : least_real(times, event->time_fields);
}

typedef struct {
    double time;
    size_t event;
} Earliest;

// Events are in order of rank, so the first of equals wins.
INLINE Earliest earliest_event(const EntityPlan *plan, Entity *entity) {
    const double *times = entity_real(entity, plan->times);
    Earliest first = {least_real(times, plan->event_count), 0};
    if (LIKELY(first.time < INFINITY))
        while (times[first.event] != first.time)
            first.event++;
    return first;
}

// Ends the recomputation of the first dirty entity, which was the only one when it began.
void marks_settle_lone(Machine *machine, const EntityPlan *plan, Entity *entity, Earliest first);

// A pass over several. marks_next sets machine->timing, or returns false when all are recomputed and queued.
void marks_begin_pass(Machine *machine);
bool marks_next(Machine *machine);
void marks_timed(Machine *machine, double time);

// ---- Tables

_Noreturn COLD void marks_table_fault(Machine *machine, const Tally *tally, const Entity *entity);

// Table by table, for an observer or an entity with several words of marks. `only_marked` also clears their marks.
void marks_each_table(Machine *machine, const EntityPlan *plan, Entity *entity, TallyWork *work, bool only_marked);

INLINE void marks_on_tables(Machine *machine, const EntityPlan *plan, Entity *entity, TallyWork *work,
                            bool only_marked) {
    if (UNLIKELY(machine->observer || plan->mark_words > 1)) {
        marks_each_table(machine, plan, entity, work, only_marked);
        return;
    }
    uint64_t bits = only_marked ? entity->marks[0] & plan->table_bits : plan->table_bits;
    if (!bits)
        return;
    entity->marks[0] &= only_marked ? ~bits : UINT64_MAX;
    const Tally *failed = work((TallyList){machine->tallies, plan->tables}, bits >> plan->event_count,
                               (uint8_t *)entity, machine->event_counter);
    if (UNLIKELY(failed))
        marks_table_fault(machine, failed, entity);
}

// Ends the increments whose cell or filter has changed: of one entity, and of all.
INLINE void marks_tabulate(Machine *machine, const EntityPlan *plan, Entity *entity) {
    marks_on_tables(machine, plan, entity, tallies_flush, true);
}

void marks_tabulate_all(Machine *machine);

INLINE bool has_marked_tables(const EntityPlan *plan, const Entity *entity) {
    return (entity->marks[0] & plan->table_bits) || plan->mark_words > 1;
}
