// The event queue. It holds each entity once, by its earliest event, and knows entities only by their slots.
//
// What comes soon is in a small 4-ary heap with whole keys inline. Once that gets crowded, later entries wait unsorted
// in the days of a calendar, and a day enters the heap when its turn comes. Clock ticks tie by the thousand and are
// rescheduled in order, so an entry that ties with the one put just before it is chained behind that one, and is in
// neither place until it leads its chain.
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
    uint32_t place; // in the heap; or, in a day, the next slot there
    uint32_t entity;
    uint32_t previous; // 0 in the heap; the slot before it in its chain; or, with flags, what is before it in its day
    uint32_t next;     // in its chain, or 0
} QueueNode;

// An entity whose turn is near. It is only a hint, for fetching it into the cache meanwhile.
typedef struct {
    uint32_t entity, event;
} Arrival;

enum { QUEUE_ARRIVALS = 32, QUEUE_TAILS = 256, QUEUE_MAX_RANK = UINT16_MAX };

// Day d begins at origin + d / scale. The last day has no end. With a scale of 0 all times are today.
typedef struct {
    uint32_t *days; // the first slot of each, or 0
    uint32_t day_count, today;
    uint32_t waiting; // slots in all days
    uint32_t strain;  // how often the heap has been found crowded since the days were laid out
    uint32_t scout;   // a slot of a coming day, which is being fetched into the cache
    double origin, scale;
} Calendar;

// A zeroed one is empty, with no slots.
typedef struct {
    QueueEntry *heap; // the first is next; those from `count` on have the greatest key
    QueueNode *nodes; // by slot, from 1
    uint32_t count;   // in the heap; 0 only when the whole queue is empty
    uint32_t heap_capacity, slots;
    Calendar calendar;
    uint32_t arrived; // so far; the latest are in the ring
    Arrival arrivals[QUEUE_ARRIVALS];
    uint32_t tails[QUEUE_TAILS]; // by a hash of time and rank: the slot that was last put there
} Queue;

// The event's index within its entity comes last, where it never decides.
static inline uint64_t queue_order(uint32_t rank, uint32_t id, uint32_t event) {
    return (uint64_t)rank << 48 | (uint64_t)id << 16 | event;
}

static inline uint32_t queue_event(const QueueEntry *entry) {
    return (uint16_t)entry->key.order;
}

void queue_reserve(Queue *queue, uint32_t slots); // makes the slots below this usable
void queue_copy(Queue *queue, const Queue *from); // into a zeroed one
void queue_free(Queue *queue);

// Adds a slot, or moves it. `entity` is handed back in its entry.
void queue_put(Queue *queue, uint32_t slot, uint32_t entity, QueueKey key);
void queue_remove(Queue *queue, uint32_t slot); // unless it is absent
