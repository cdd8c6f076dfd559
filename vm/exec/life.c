#include "vm/exec/life.h"

#include <string.h>

#include "vm/exec/marks.h"

// Most entities are small, and a call of memcpy would take longer than copying them.
INLINE void restore_attributes(const EntityPlan *plan, Entity *entity) {
    enum { CHUNK = 16 };
    size_t at = ENTITY_MARKS + plan->mark_words * sizeof(uint64_t), end = plan->type->reset_size;
    const uint8_t *initial = plan->type->initial.items;
    for (; at + CHUNK <= end; at += CHUNK) {
        memcpy((uint8_t *)entity + at, initial + at, CHUNK);
        __asm__(""); // keeps the compiler from making it that call again
    }
    if (at + CHUNK / 2 <= end)
        memcpy((uint8_t *)entity + at, initial + at, CHUNK / 2);
}

COLD static void grow_pool(Machine *machine, const EntityPlan *plan) {
    if (!population_grow(&machine->population, &machine->memory, plan->index, plan->type->size))
        fault_memory(machine);
    uint32_t slots = (uint32_t)machine->population.slots.count;
    if (slots > machine->queue.slots)
        queue_reserve(&machine->queue, slots + slots / 4 + 16);
}

uint64_t life_new(Machine *machine, const EntityPlan *plan) {
    const EntityType *type = plan->type;
    if (UNLIKELY(!machine->population.pools[plan->index].free))
        grow_pool(machine, plan);
    uint32_t slot = population_take(&machine->population, plan->index);
    uint32_t reference = machine->population.slots.items[slot].entity;
    Entity *entity = entity_at(&machine->memory, reference);
    uint8_t listed = entity->watch & WATCH_LISTED;
    *entity = (Entity){.watch = listed, .type = (uint16_t)plan->index, .slot = slot, .exists = 1};
    restore_attributes(plan, entity);
    for (size_t at = type->reset_size, end = type->size; at + sizeof(uint64_t) <= end; at += sizeof(uint64_t)) {
        memset((uint8_t *)entity + at, 0, sizeof(uint64_t));
        __asm__("");
    }
    return (uint64_t)reference << REF_SHIFT;
}

INLINE uint32_t checked_slot(Machine *machine, const EntityPlan *plan, const Entity *entity) {
    uint32_t index = population_find(&machine->population, &machine->memory, entity);
    const Slot *slot = &machine->population.slots.items[index];
    if (UNLIKELY(slot->life == LIFE_POOLED || slot->type != plan->index))
        fault_entity(machine, entity);
    return index;
}

INLINE Life life_of(const Machine *machine, uint32_t slot) {
    return machine->population.slots.items[slot].life;
}

void life_init(Machine *machine, const EntityPlan *plan, Entity *entity) {
    if (UNLIKELY(life_of(machine, checked_slot(machine, plan, entity)) == LIFE_ACTIVE))
        machine_fault(machine, "%s %d is initialized again while it is in the simulation", plan->type->name,
                      entity->id);
    restore_attributes(plan, entity);
    entity->id = next_entity_id(machine);
    entity->time = machine->clock;
    entity->age = 0;
    machine->totals->entities++;
}

static void mark_all_events(const EntityPlan *plan, Entity *entity) {
    entity->marks[0] = plan->event_bits;
    for (uint32_t word = 1; word < plan->mark_words; word++) {
        uint32_t events = plan->event_count > word * 64 ? plan->event_count - word * 64 : 0;
        entity->marks[word] = events < 64 ? (UINT64_C(1) << events) - 1 : UINT64_MAX;
    }
}

void life_enter(Machine *machine, const EntityPlan *plan, Entity *entity) {
    uint32_t slot = checked_slot(machine, plan, entity);
    if (UNLIKELY(life_of(machine, slot) != LIFE_IDLE))
        machine_fault(machine, "%s %d cannot enter the simulation: it %s", plan->type->name, entity->id,
                      life_of(machine, slot) == LIFE_ACTIVE ? "is already in it" : "has finished");
    if (UNLIKELY(!isfinite(entity->time)))
        machine_fault(machine, "invalid starting time %g of %s %d; set its time before it enters the simulation",
                      entity->time, plan->type->name, entity->id);
    marks_on_tables(machine, plan, entity, tallies_enter, false);
    population_activate(&machine->population, slot);
    machine->all_advanced = entity->time < machine->all_advanced ? entity->time : machine->all_advanced;
    entity->active = 1;
    entity->watch |= WATCH_ACTIVE;
    mark_all_events(plan, entity);
    if (entity->watch == WATCH_ACTIVE)
        marks_list(machine, entity);
    notify(machine, NOTICE_ENTERED, entity, NONE);
}

INLINE void leave(Machine *machine, const EntityPlan *plan, Entity *entity, uint32_t slot) {
    notify(machine, NOTICE_EXITING, entity, NONE);
    marks_tabulate(machine, plan, entity);
    marks_on_tables(machine, plan, entity, tallies_exit, false);
    if (machine->queue.count)
        queue_remove(&machine->queue, slot);
    population_deactivate(&machine->population, slot);
    entity->active = 0;
    entity->watch &= ~WATCH_ACTIVE;
}

void life_exit(Machine *machine, const EntityPlan *plan, Entity *entity) {
    uint32_t slot = checked_slot(machine, plan, entity);
    if (life_of(machine, slot) == LIFE_ACTIVE)
        leave(machine, plan, entity, slot);
}

void life_release(Machine *machine, const EntityPlan *plan, Entity *entity) {
    uint32_t slot = checked_slot(machine, plan, entity);
    if (UNLIKELY(life_of(machine, slot) == LIFE_ACTIVE))
        leave(machine, plan, entity, slot);
    if (life_of(machine, slot) == LIFE_IDLE)
        population_finish(&machine->population, slot);
}
