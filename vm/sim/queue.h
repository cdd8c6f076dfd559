// The event queue. It holds each entity once, by its earliest event, and knows entities only by their slots.
//
// It is a 4-ary heap with whole keys inline. Clock ticks tie by the thousand and are rescheduled in order, so an entry
// that ties with the one just before it is chained behind that one and never enters the heap until it leads its chain.
#pragma once

#include "vm/base/mem.h"

// The two words compare as one unsigned number.
typedef struct {
    uint64_t time;  // by real_to_order
    uint64_t order; // see queue_order
} QueueKey;

typedef struct {
    QueueKey key;
    uint32_t slot, entity;
} QueueEntry;

typedef struct {
    QueueKey key;   // its time is 0 when the slot is not queued
    uint32_t place; // in the heap, unless it has a `previous`
    uint32_t entity;
    uint32_t previous, next; // slots in its chain, or 0
} QueueNode;

enum { QUEUE_TAILS = 256, QUEUE_MAX_RANK = UINT16_MAX };

// A zeroed one is empty, with no slots.
typedef struct {
    QueueEntry *heap; // the first is next; those from `count` on have the greatest key
    QueueNode *nodes; // by slot, from 1
    uint32_t count, heap_capacity, slots;
    uint32_t tails[QUEUE_TAILS]; // by a hash of time and rank: the slot that was last put there
} Queue;

// The event's index within its entity comes last, where it never decides.
static inline uint64_t queue_order(uint32_t rank, uint32_t id, uint32_t event) {
    return (uint64_t)rank << 48 | (uint64_t)id << 16 | event;
}

static inline uint32_t queue_event(const QueueEntry *entry) {
    return (uint16_t)entry->key.order;
}

// A guess at the entity that comes after the first, for fetching it ahead. The queue is not empty.
uint32_t queue_second(const Queue *queue);

void queue_reserve(Queue *queue, uint32_t slots); // makes the slots below this usable
void queue_copy(Queue *queue, const Queue *from); // into a zeroed one
void queue_free(Queue *queue);

// Adds a slot, or moves it. `entity` is handed back in its entry.
void queue_put(Queue *queue, uint32_t slot, uint32_t entity, QueueKey key);
void queue_remove(Queue *queue, uint32_t slot); // unless it is absent
