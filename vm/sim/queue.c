#include "vm/sim/queue.h"

#include <string.h>

enum { WIDTH = 4 };

static inline bool before(QueueKey a, QueueKey b) {
    return ((unsigned __int128)a.time << 64 | a.order) < ((unsigned __int128)b.time << 64 | b.order);
}

void queue_reserve(Queue *queue, uint32_t slots) {
    if (slots <= queue->slots)
        return;
    queue->nodes = mem_resize(queue->nodes, slots * sizeof(QueueNode));
    memset(queue->nodes + queue->slots, 0, (slots - queue->slots) * sizeof(QueueNode));
    queue->slots = slots;
}

void queue_copy(Queue *queue, const Queue *from) {
    *queue = *from;
    queue->nodes = NULL;
    queue->heap = NULL;
    queue->nodes = mem_copy(from->nodes, from->slots * sizeof(QueueNode));
    queue->heap = mem_copy(from->heap, from->heap_capacity * sizeof(QueueEntry));
}

void queue_free(Queue *queue) {
    mem_free(queue->heap);
    mem_free(queue->nodes);
    *queue = (Queue){0};
}

// ---- The heap

static inline void place_entry(Queue *queue, size_t place, const QueueEntry *entry) {
    queue->heap[place] = *entry;
    queue->nodes[entry->slot].place = (uint32_t)place;
}

static inline void sift_up(Queue *queue, size_t place, QueueEntry entry) {
    while (place > 0 && before(entry.key, queue->heap[(place - 1) / WIDTH].key)) {
        place_entry(queue, place, &queue->heap[(place - 1) / WIDTH]);
        place = (place - 1) / WIDTH;
    }
    place_entry(queue, place, &entry);
}

// The least of four children is chosen by arithmetic, because no branch predictor could guess it.
static inline void sift_down(Queue *queue, size_t place, QueueEntry entry) {
    const QueueEntry *heap = queue->heap;
    size_t count = queue->count;
    for (size_t first = place * WIDTH + 1; first < count; first = place * WIDTH + 1) {
        size_t left = first + before(heap[first + 1].key, heap[first].key);
        size_t right = first + 2 + before(heap[first + 3].key, heap[first + 2].key);
        size_t least = left + ((right - left) & -(size_t)before(heap[right].key, heap[left].key));
        if (!before(heap[least].key, entry.key))
            break;
        place_entry(queue, place, &heap[least]);
        place = least;
    }
    place_entry(queue, place, &entry);
}

static inline void replace(Queue *queue, size_t place, QueueEntry entry) {
    if (before(entry.key, queue->heap[place].key))
        sift_up(queue, place, entry);
    else
        sift_down(queue, place, entry);
}

__attribute__((noinline)) static void grow_heap(Queue *queue) {
    uint32_t old = queue->heap_capacity, capacity = old + old / 2 + 4 * WIDTH;
    queue->heap = mem_resize(queue->heap, capacity * sizeof(QueueEntry));
    memset(queue->heap + old, UINT8_MAX, (capacity - old) * sizeof(QueueEntry));
    queue->heap_capacity = capacity;
}

static void remove_from_heap(Queue *queue, size_t place) {
    QueueEntry last = queue->heap[--queue->count];
    queue->heap[queue->count].key = (QueueKey){UINT64_MAX, UINT64_MAX};
    if (place < queue->count)
        replace(queue, place, last);
}

// ---- Chains

uint32_t queue_second(const Queue *queue) {
    const QueueEntry *heap = queue->heap;
    uint32_t follower = queue->nodes[heap->slot].next;
    if (follower)
        return queue->nodes[follower].entity;
    size_t left = 1 + (heap[2].key.time < heap[1].key.time), right = 3 + (heap[4].key.time < heap[3].key.time);
    return heap[heap[right].key.time < heap[left].key.time ? right : left].entity;
}

static inline void take_out(Queue *queue, const QueueNode *node) {
    QueueNode *next = &queue->nodes[node->next]; // slot 0 takes the writes that are for no one
    next->previous = node->previous;
    if (node->previous)
        queue->nodes[node->previous].next = node->next;
    else if (node->next)
        sift_down(queue, node->place, (QueueEntry){next->key, node->next, next->entity});
    else
        remove_from_heap(queue, node->place);
}

void queue_remove(Queue *queue, uint32_t slot) {
    QueueNode *node = &queue->nodes[slot];
    if (node->key.time)
        take_out(queue, node);
    node->key.time = 0;
}

static inline uint32_t *tail_of(Queue *queue, QueueKey key) {
    _Static_assert(QUEUE_TAILS == 1 << 8, "the hash has 8 bits");
    return &queue->tails[(key.time + (key.order >> 48)) * UINT64_C(0x9E3779B97F4A7C15) >> 56];
}

void queue_put(Queue *queue, uint32_t slot, uint32_t entity, QueueKey key) {
    QueueNode *node = &queue->nodes[slot];
    if (node->key.time == key.time && node->key.order == key.order)
        return;
    uint32_t *tail = tail_of(queue, key), leader = *tail;
    *tail = slot;
    QueueNode *ahead = &queue->nodes[leader];
    bool follows = ahead->key.time == key.time && !ahead->next && ahead->key.order < key.order && leader != slot;
    if (node->key.time) {
        if (!follows && !(node->previous | node->next)) {
            node->key = key;
            replace(queue, node->place, (QueueEntry){key, slot, entity});
            return;
        }
        take_out(queue, node);
    }
    *node = (QueueNode){.key = key, .entity = entity, .previous = follows ? leader : 0};
    if (follows) {
        ahead->next = slot;
        return;
    }
    if (queue->count + WIDTH >= queue->heap_capacity)
        grow_heap(queue);
    sift_up(queue, queue->count++, (QueueEntry){key, slot, entity});
}
