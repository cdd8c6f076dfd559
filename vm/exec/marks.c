#include "vm/exec/marks.h"

#include <stdlib.h>

#include "vm/sim/scalar.h"

void marks_list_other(Machine *machine, Entity *entity) {
    marks_list(machine, entity);
}

void marks_time_fault(Machine *machine) {
    const Event *event = &machine->timing.plan->type->events.items[machine->timing.event];
    fault_at(machine, machine->functions[event->time_function].pos, "the time of event '%s' is not a number (nan)",
             event->name);
}

// How many entities ahead a walk asks the processor for.
enum { AHEAD = 3 };

INLINE void prefetch(const Machine *machine, uint32_t entity) {
    entity_prefetch(&machine->memory, entity, machine->options.executable->prefetch_size);
}

// The first marked bit from `from` on, or one at or past `end` when there is none before that.
INLINE uint32_t next_mark(const Entity *entity, uint32_t from, uint32_t end) {
    for (; from < end; from = (from | 63) + 1) {
        uint64_t bits = entity->marks[from / 64] >> from % 64;
        if (bits)
            return from + (uint32_t)__builtin_ctzll(bits);
    }
    return end;
}

// ---- Queuing

INLINE void requeue(Machine *machine, const EntityPlan *plan, Entity *entity, Earliest first) {
    uint32_t slot = entity->slot;
    if (UNLIKELY(slot - 1 >= machine->queue.slots - 1))
        fault_entity(machine, entity);
    if (first.time < machine->never) {
        QueueKey key = {real_to_order(first.time), plan->events[first.event].order | queue_order(0, entity->id, 0)};
        queue_put(&machine->queue, slot, entity_reference(&machine->memory, entity), key);
    } else {
        queue_remove(&machine->queue, slot);
    }
}

// An event that a time function made dirty too late for this pass keeps its entity listed for the next.
INLINE void settle(Machine *machine, const EntityPlan *plan, Entity *entity, Earliest first, bool tables_listed) {
    requeue(machine, plan, entity, first);
    entity->watch &= ~WATCH_LISTED;
    if (UNLIKELY(next_mark(entity, 0, plan->event_count) < plan->event_count))
        marks_list_other(machine, entity);
    else if (!tables_listed && has_marked_tables(plan, entity))
        VEC_PUSH(NULL, &machine->untabulated, entity_reference(&machine->memory, entity));
}

INLINE void drop_dirty(Machine *machine, int32_t count) {
    machine->dirty.count -= count;
    if (UNLIKELY(machine->dirty.count))
        memmove(machine->dirty.items, machine->dirty.items + count, (size_t)machine->dirty.count * sizeof(Dirty));
}

void marks_settle_lone(Machine *machine, const EntityPlan *plan, Entity *entity, Earliest first) {
    if (LIKELY(entity->watch & WATCH_ACTIVE))
        settle(machine, plan, entity, first, false);
    else
        entity->watch = 0;
    drop_dirty(machine, 1);
}

// ---- Several entities: they are sorted by id, and then walked once for each rank that any of them has dirty

static int compare_ids(const void *left, const void *right) {
    const Dirty *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

// Mostly there are a few, or many that are nearly in order.
static void sort_by_id(Dirty *items, int32_t count) {
    int64_t budget = 8 * (int64_t)count + 256;
    for (int32_t i = 1; i < count; i++) {
        Dirty item = items[i];
        int32_t at = i;
        for (; at > 0 && items[at - 1].id > item.id; at--)
            items[at] = items[at - 1];
        items[at] = item;
        if ((budget -= i - at) < 0) {
            qsort(items, (size_t)count, sizeof(Dirty), compare_ids);
            return;
        }
    }
}

// Finds the next event of a dirty entity, or else settles it. Returns its rank.
INLINE uint32_t move_on(Machine *machine, int32_t index, const EntityPlan *plan, Entity *entity, uint32_t from) {
    Dirty *dirty = &machine->dirty.items[index];
    dirty->rank = NO_RANK;
    if (!(entity->watch & WATCH_ACTIVE)) {
        entity->watch = 0;
        return NO_RANK;
    }
    for (uint32_t event = from; (event = next_mark(entity, event, plan->event_count)) < plan->event_count; event++) {
        if (!plan->events[event].time_fields || !machine->any_order) {
            dirty->event = (uint16_t)event;
            return dirty->rank = plan->events[event].rank;
        }
        machine->timing = (EventOf){entity, plan, event, entity->id};
        marks_set_time(machine, plan, entity, event, stored_time(&plan->events[event], entity));
        entity->marks[event / 64] &= ~(UINT64_C(1) << event % 64);
    }
    settle(machine, plan, entity, earliest_event(plan, entity), dirty->tables_listed);
    return NO_RANK;
}

// Tables take their increments in the order in which entities became dirty, however their events are recomputed.
void marks_begin_pass(Machine *machine) {
    int32_t count = machine->dirty.count;
    uint32_t least = NO_RANK;
    for (int32_t i = 0; i < count; i++) {
        Dirty *dirty = &machine->dirty.items[i];
        if (i + AHEAD < count)
            prefetch(machine, dirty[AHEAD].entity);
        Entity *entity = entity_at(&machine->memory, dirty->entity);
        const EntityPlan *plan = plan_of(machine, entity);
        dirty->id = (uint32_t)entity->id;
        dirty->tables_listed = has_marked_tables(plan, entity) && entity->watch & WATCH_ACTIVE;
        if (dirty->tables_listed)
            VEC_PUSH(NULL, &machine->untabulated, dirty->entity);
        uint32_t rank = move_on(machine, i, plan, entity, 0);
        least = rank < least ? rank : least;
    }
    if (least != NO_RANK)
        sort_by_id(machine->dirty.items, count);
    machine->pass = (Pass){count, 0, least, NO_RANK, machine->pass.repeated};
}

bool marks_next(Machine *machine) {
    Pass *pass = &machine->pass;
    for (; pass->rank != NO_RANK; pass->rank = pass->next_rank, pass->next_rank = NO_RANK, pass->at = 0) {
        for (; pass->at < pass->count; pass->at++) {
            const Dirty *dirty = &machine->dirty.items[pass->at];
            if (dirty->rank != pass->rank) {
                pass->next_rank = dirty->rank < pass->next_rank ? dirty->rank : pass->next_rank;
                continue;
            }
            if (pass->at + AHEAD < pass->count && dirty[AHEAD].rank == pass->rank)
                prefetch(machine, dirty[AHEAD].entity);
            Entity *entity = entity_at(&machine->memory, dirty->entity);
            const EntityPlan *plan = plan_of(machine, entity);
            if (UNLIKELY(dirty->event >= plan->event_count))
                fault_entity(machine, entity);
            machine->timing = (EventOf){entity, plan, dirty->event, entity->id};
            return true;
        }
    }
    drop_dirty(machine, pass->count);
    return false;
}

void marks_timed(Machine *machine, double time) {
    const EventOf *timing = &machine->timing;
    marks_set_time(machine, timing->plan, timing->entity, timing->event, time);
    timing->entity->marks[timing->event / 64] &= ~(UINT64_C(1) << timing->event % 64);
    move_on(machine, machine->pass.at, timing->plan, timing->entity, timing->event + 1);
}

// ---- Tables

void marks_table_fault(Machine *machine, const Tally *tally, const Entity *entity) {
    fault_at(machine, tally->table->doc.pos, "%s, for %s %d", tally->owner->fault, plan_of(machine, entity)->type->name,
             entity->id);
}

static void work_on(Machine *machine, const int32_t *tables, uint64_t bits, Entity *entity, TallyWork *work) {
    const Tally *failed = work((TallyList){machine->tallies, tables}, bits, (uint8_t *)entity, machine->event_counter);
    if (UNLIKELY(failed))
        marks_table_fault(machine, failed, entity);
}

void marks_each_table(Machine *machine, const EntityPlan *plan, Entity *entity, TallyWork *work, bool only_marked) {
    for (uint32_t bit = plan->event_count, end = bit + plan->table_count; bit < end; bit = (bit | 63) + 1) {
        const int32_t *tables = plan->tables + (bit - plan->event_count);
        uint64_t bits = (only_marked ? entity->marks[bit / 64] : UINT64_MAX) >> bit % 64;
        bits &= end - bit < 64 ? (UINT64_C(1) << (end - bit)) - 1 : UINT64_MAX;
        entity->marks[bit / 64] &= only_marked ? ~(bits << bit % 64) : UINT64_MAX;
        if (!machine->observer && bits)
            work_on(machine, tables, bits, entity, work);
        for (; machine->observer && bits; bits &= bits - 1) {
            int32_t table = tables[__builtin_ctzll(bits)];
            if (!tally_is_on(&machine->tallies[table]))
                continue;
            notify(machine, NOTICE_TABULATING, entity, table);
            work_on(machine, tables, bits & -bits, entity, work);
            notify(machine, NOTICE_TABULATED, entity, table);
        }
    }
}

INLINE void tabulate_listed(Machine *machine, uint32_t reference) {
    Entity *entity = entity_at(&machine->memory, reference);
    if (entity->watch & WATCH_ACTIVE)
        marks_tabulate(machine, plan_of(machine, entity), entity);
}

void marks_tabulate_all(Machine *machine) {
    for (int32_t i = 0; i < machine->untabulated.count; i++) {
        if (i + AHEAD < machine->untabulated.count)
            prefetch(machine, machine->untabulated.items[i + AHEAD]);
        tabulate_listed(machine, machine->untabulated.items[i]);
    }
    machine->untabulated.count = 0;
    FOR_EACH (dirty, machine->dirty)
        tabulate_listed(machine, dirty->entity);
}
