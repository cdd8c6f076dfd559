// The entities at the other end of a multilink, as references in the order that model code walks them.
// A link that is removed leaves a hole, so that positions hold during a walk, and a new link fills the first hole.
#pragma once

#include "vm/sim/entity.h"

// It lies in its entity, where model code can harm it. A harmed one reads as empty.
typedef struct __attribute__((packed)) {
    uint32_t items; // the address of a raw block, as in a reference
    uint32_t used;  // positions, holes included
    uint32_t count;
    uint32_t power; // of the size of the block; 0 when there is none
} Multilink;

_Static_assert(sizeof(Multilink) == MULTILINK_SIZE, "the compiler leaves this much room");

static inline uint32_t *multilink_items(const Memory *memory, const Multilink *links) {
    return (uint32_t *)(memory->bytes + ((uint64_t)links->items << REF_SHIFT));
}

static inline uint32_t multilink_used(const Memory *memory, const Multilink *links) {
    return ((uint64_t)links->items << REF_SHIFT) + links->used * sizeof(uint32_t) <= memory->top ? links->used : 0;
}

enum { MULTILINK_AHEAD = 16 };

// Linked entities lie anywhere in memory. Asking for several at once lets the waits for them overlap.
__attribute__((always_inline)) static inline void multilink_prefetch(const Memory *memory, const Multilink *links,
                                                                     uint64_t from, uint64_t used) {
    for (uint64_t at = from; at < used && at < from + MULTILINK_AHEAD; at++)
        entity_prefetch(memory, multilink_items(memory, links)[at], PREFETCH_HEAD);
}

// The first link from *position on, which it moves there; or 0, with a position of -1.
static inline uint32_t multilink_next(const Memory *memory, const Multilink *links, int64_t *position) {
    uint64_t used = multilink_used(memory, links);
    if (*position % MULTILINK_AHEAD == 0 && memory_is_large(memory))
        multilink_prefetch(memory, links, (uint64_t)*position, used);
    for (uint64_t at = (uint64_t)*position; at < used; at++) {
        uint32_t entity = multilink_items(memory, links)[at];
        if (entity) {
            *position = (int64_t)at;
            return entity;
        }
    }
    *position = -1;
    return 0;
}

// Each returns whether it changed the links. The null entity changes nothing.
bool multilink_insert(Memory *memory, Multilink *links, uint32_t entity);
bool multilink_erase(const Memory *memory, Multilink *links, uint32_t entity);

void multilink_free(Memory *memory, Multilink *links);
