#include "vm/exec/ahead.h"

#include "vm/sim/multilink.h"

// The multilink that the arrival's event walks, or NULL.
INLINE const Multilink *walked_links(const Machine *machine, uint32_t number) {
    const Arrival *arrival = &machine->queue.arrivals[number % QUEUE_ARRIVALS];
    const Entity *entity = entity_at(&machine->memory, arrival->entity);
    const EntityPlan *plan = plan_of(machine, entity);
    uint32_t offset = arrival->event < plan->event_count ? plan->events[arrival->event].walked : 0;
    return offset ? (const Multilink *)((const uint8_t *)entity + offset) : NULL;
}

void fetch_ahead(Machine *machine) {
    const Memory *memory = &machine->memory;
    const Executable *executable = machine->options.executable;
    uint32_t *done = machine->fetched, arrived = machine->queue.arrived;
    if (arrived - done[2] > QUEUE_ARRIVALS)
        done[0] = done[1] = done[2] = arrived - QUEUE_ARRIVALS / 2;
    for (const Multilink *links; executable->walks_links && done[2] != done[1]; done[2]++)
        if ((links = walked_links(machine, done[2])))
            multilink_prefetch(memory, links, 0, multilink_used(memory, links));
    for (const Multilink *links; executable->walks_links && done[1] != done[0]; done[1]++)
        if ((links = walked_links(machine, done[1])))
            entity_prefetch(memory, links->items, CACHE_LINE + 1);
    if (!executable->walks_links)
        done[1] = done[2] = arrived;
    for (; done[0] != arrived; done[0]++)
        entity_prefetch(memory, machine->queue.arrivals[done[0] % QUEUE_ARRIVALS].entity, executable->prefetch_size);
}

static const SetItem *choice_of(const Set *set, uint32_t state) {
    return set_place(set, (uint32_t)((uint64_t)state * set->count >> 31));
}

void fetch_choices(Machine *machine, const Set *set, int32_t stream) {
    const Random *random = &machine->random;
    if (set->height == 0 || random->engines)
        return;
    uint32_t next = random_multiply(random->streams[stream].state, random->multiplier);
    __builtin_prefetch(choice_of(set, random_multiply(next, random->multiplier)));
    entity_prefetch(&machine->memory, (uint32_t)choice_of(set, next)->entity, PREFETCH_HEAD);
}
