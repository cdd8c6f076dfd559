// The entities of a member: where they lie, their pools, and the list of those that are active.
//
// Each place that ever held an entity has a slot, which is outside the linear memory and so can be trusted. The pool
// of a type hands out the place that was freed last, which is still in the cache.
#pragma once

#include "vm/image/model.h"
#include "vm/sim/memory.h"

// Bits of Entity.watch. A change must list its entity when `watch` is exactly WATCH_ACTIVE.
enum { WATCH_ACTIVE = 1, WATCH_LISTED = 2 };

// The start of every entity. Model code can write here, so each field is masked or checked before it is an index.
typedef struct {
    double time, age;
    int32_t id;
    uint8_t active, watch;
    uint16_t type;
    uint32_t slot;
    uint32_t exists; // 0 in a pool, and in the page that null points at
    uint64_t marks[];
} Entity;

_Static_assert(offsetof(Entity, time) == ENTITY_TIME && offsetof(Entity, age) == ENTITY_AGE &&
                   offsetof(Entity, id) == ENTITY_ID && offsetof(Entity, active) == ENTITY_ACTIVE &&
                   offsetof(Entity, type) == ENTITY_TYPE && offsetof(Entity, marks) == ENTITY_MARKS,
               "as the compiler has it");

typedef enum { LIFE_POOLED, LIFE_IDLE, LIFE_ACTIVE, LIFE_FINISHED } Life;

typedef struct {
    uint32_t entity; // a reference
    uint32_t older;  // the next slot in the active list, among the finished, or in its pool
    uint32_t newer;  // in the active list
    uint16_t type;
    uint8_t life;
} Slot;

typedef struct {
    uint32_t free;  // a slot, or 0
    int64_t places; // the most entities of the type that existed at once
} Pool;

// A zeroed one may be freed.
typedef struct {
    VEC(Slot) slots; // slot 0 closes the ring of active ones: its `older` is the newest
    Pool *pools;     // by type
    uint32_t finished;
    int32_t active;
} Population;

void population_init(Population *population, int32_t types);
void population_copy(Population *population, const Population *from, int32_t types); // into a zeroed one
void population_free(Population *population);

// Adds a place to the pool of a type. Returns false when memory is full.
bool population_grow(Population *population, Memory *memory, int32_t type, uint32_t size);

static inline Entity *entity_at(const Memory *memory, uint32_t reference) {
    return (Entity *)(memory->bytes + ((uint64_t)reference << REF_SHIFT));
}

static inline uint32_t entity_reference(const Memory *memory, const Entity *entity) {
    return (uint32_t)(((const uint8_t *)entity - memory->bytes) >> REF_SHIFT);
}

static inline double *entity_real(Entity *entity, uint32_t offset) {
    return (double *)((uint8_t *)entity + offset);
}

enum { CACHE_LINE = 64, PREFETCH_HEAD = 2 * CACHE_LINE };

// Asks the processor for the first bytes of an entity that will soon be used. Any reference will do.
// Unless such a function is inlined at once, gcc takes it for one without effect and drops its calls.
__attribute__((always_inline)) static inline void entity_prefetch(const Memory *memory, uint32_t reference,
                                                                  uint32_t size) {
    uintptr_t start = (uintptr_t)memory->bytes + ((uint64_t)reference << REF_SHIFT);
    for (uint32_t at = 0; at < size; at += CACHE_LINE)
        __builtin_prefetch((const void *)(start + at)); // NOLINT(performance-no-int-to-ptr)
}

// The slot of an entity, or 0 when it is none.
static inline uint32_t population_find(const Population *population, const Memory *memory, const Entity *entity) {
    uint32_t slot = entity->slot;
    return slot < (uint32_t)population->slots.count &&
                   population->slots.items[slot].entity == entity_reference(memory, entity)
               ? slot
               : 0;
}

// The pool is not empty.
static inline uint32_t population_take(Population *population, int32_t type) {
    uint32_t slot = population->pools[type].free;
    population->pools[type].free = population->slots.items[slot].older;
    population->slots.items[slot].life = LIFE_IDLE;
    return slot;
}

static inline void population_activate(Population *population, uint32_t slot) {
    Slot *slots = population->slots.items;
    uint32_t newest = slots[0].older;
    slots[slot].older = newest;
    slots[slot].newer = 0;
    slots[slot].life = LIFE_ACTIVE;
    slots[newest].newer = slots[0].older = slot;
    population->active++;
}

static inline void population_deactivate(Population *population, uint32_t slot) {
    Slot *slots = population->slots.items;
    uint32_t older = slots[slot].older, newer = slots[slot].newer;
    slots[older].newer = newer;
    slots[newer].older = older;
    slots[slot].life = LIFE_IDLE;
    population->active--;
}

// An idle entity stays readable until population_recycle, as the code that finished it may still be running.
static inline void population_finish(Population *population, uint32_t slot) {
    population->slots.items[slot].life = LIFE_FINISHED;
    population->slots.items[slot].older = population->finished;
    population->finished = slot;
}

static inline void population_recycle(Population *population, const Memory *memory) {
    while (population->finished) {
        uint32_t index = population->finished;
        Slot *slot = &population->slots.items[index];
        population->finished = slot->older;
        slot->older = population->pools[slot->type].free;
        slot->life = LIFE_POOLED;
        population->pools[slot->type].free = index;
        entity_at(memory, slot->entity)->exists = 0;
    }
}
