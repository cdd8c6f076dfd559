// One cell of an entity set: entities in order of key and then of id, with access by position.
//
// It is a B-tree whose inner nodes count what lies below them. A small set is a single leaf that grows as needed, and a
// cursor on the leaf that was last read makes a walk through the positions take constant time for each.
// Entities are opaque non-zero references here (SCALAR_REF), so nothing in an entity can harm a set.
#pragma once

#include "vm/base/mem.h"

// The two words compare as one unsigned number.
typedef struct {
    uint64_t key;
    uint64_t entity; // the id above the reference
} SetItem;

// A zeroed one is empty.
typedef struct {
    uint32_t count;
    uint16_t height, capacity; // the levels of inner nodes; the room in a root that is a leaf
    void *root;
    const SetItem *cursor; // a leaf, which holds the `cursor_count` positions from `cursor_first`
    uint32_t cursor_first, cursor_count;
} Set;

// Pass a key of 0 for a set without an order. Each returns whether it changed the set.
bool set_insert(Set *set, double key, int32_t id, uint32_t entity);
bool set_erase(Set *set, double key, int32_t id, uint32_t entity);

uint32_t set_rank(const Set *set, double key, int32_t id, uint32_t entity); // from 1, or 0 when absent
void set_copy(Set *set, const Set *from);                                   // into an empty one
void set_free(Set *set);                                                    // leaves it empty

const SetItem *set_place(const Set *set, uint32_t position); // reads no leaf; position < count
uint32_t set_seek(Set *set, uint32_t position);              // for set_item; position < count

// The entity at a position from 0, or 0 when there is none.
static inline uint32_t set_item(Set *set, int64_t position) {
    uint64_t within = (uint64_t)position - set->cursor_first;
    if (within < set->cursor_count)
        return (uint32_t)set->cursor[within].entity;
    return (uint64_t)position < set->count ? set_seek(set, (uint32_t)position) : 0;
}

// The entity that a walk will reach a little after `position`, if that is at hand; otherwise 0.
static inline uint32_t set_coming(const Set *set, int64_t position) {
    enum { AHEAD = 4 };
    uint64_t within = (uint64_t)position + AHEAD - set->cursor_first;
    return within < set->cursor_count ? (uint32_t)set->cursor[within].entity : 0;
}

static inline uint32_t set_draw(Set *set, double uniform) {
    double position = uniform * set->count;
    return position > -1 && position < set->count ? set_item(set, (int64_t)position) : 0;
}
