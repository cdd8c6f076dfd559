#include "vm/sim/queue.h"

#include <stdlib.h>
#include <string.h>

#include "vm/sim/scalar.h"

enum { WIDTH = 4, CROWDED = 48, SLOTS_A_DAY = 3, SAMPLE = 31 };

// Beyond so many slots, the heap keeps a few entries in hand, so that arrivals are known some events ahead.
enum { CACHED_SLOTS = 1024, IN_HAND = 5 };

// Flags of QueueNode.previous. With both, the rest of it is a day and not a slot.
#define IN_DAY UINT32_C(0x80000000)
#define FIRST_IN_DAY UINT32_C(0xC0000000)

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
    queue->calendar.days = NULL;
    queue->calendar.days = mem_copy(from->calendar.days, from->calendar.day_count * sizeof(uint32_t));
    queue->nodes = mem_copy(from->nodes, from->slots * sizeof(QueueNode));
    queue->heap = mem_copy(from->heap, from->heap_capacity * sizeof(QueueEntry));
}

void queue_free(Queue *queue) {
    mem_free(queue->heap);
    mem_free(queue->nodes);
    mem_free(queue->calendar.days);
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

static inline void add_to_heap(Queue *queue, uint32_t slot, QueueNode *node) {
    if (queue->count + WIDTH >= queue->heap_capacity)
        grow_heap(queue);
    node->previous = 0;
    sift_up(queue, queue->count++, (QueueEntry){node->key, slot, node->entity});
}

// ---- The calendar

// It never falls as the time rises, whatever the rounding, so every slot of a day comes after all of earlier days.
static inline uint32_t day_of(const Calendar *calendar, QueueKey key) {
    double day = (order_to_real(key.time) - calendar->origin) * calendar->scale;
    if (!(day >= calendar->today + 1))
        return calendar->today;
    return day < calendar->day_count ? (uint32_t)day : calendar->day_count - 1;
}

static inline uint32_t *link_to(Queue *queue, uint32_t previous) {
    return previous >= FIRST_IN_DAY ? &queue->calendar.days[previous & ~FIRST_IN_DAY]
                                    : &queue->nodes[previous & ~IN_DAY].place;
}

// For the leader of a chain that is nowhere yet. Slot 0 takes the writes that are for no one.
static inline void add_leader(Queue *queue, uint32_t slot, uint32_t day) {
    Calendar *calendar = &queue->calendar;
    QueueNode *node = &queue->nodes[slot];
    if (day == calendar->today) {
        add_to_heap(queue, slot, node);
        return;
    }
    node->previous = FIRST_IN_DAY | day;
    node->place = calendar->days[day];
    queue->nodes[node->place].previous = IN_DAY | slot;
    calendar->days[day] = slot;
    calendar->waiting++;
}

// Its follower, if any, takes its place.
static inline void leave_day(Queue *queue, const QueueNode *node) {
    *link_to(queue, node->previous) = node->next ? node->next : node->place;
    queue->nodes[node->place].previous = node->next ? IN_DAY | node->next : node->previous;
    queue->nodes[node->next].place = node->place;
    queue->calendar.waiting -= !node->next;
}

static inline bool is_leader(const QueueNode *node) {
    return node->key.time && (!node->previous || node->previous & IN_DAY);
}

static int compare_times(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

// Makes the days so long that the earlier half of the leaders comes to SLOTS_A_DAY in each.
static void choose_days(Queue *queue, uint32_t leaders) {
    uint64_t sample[SAMPLE], least = UINT64_MAX;
    uint32_t taken = 0, due = 1;
    for (const QueueNode *node = queue->nodes + 1; node < queue->nodes + queue->slots; node++) {
        if (!is_leader(node))
            continue;
        least = node->key.time < least ? node->key.time : least;
        if (--due == 0 && taken < SAMPLE) {
            sample[taken++] = node->key.time;
            due = leaders / SAMPLE;
        }
    }
    qsort(sample, SAMPLE, sizeof *sample, compare_times);
    double origin = order_to_real(least), days = (double)leaders / 2 / SLOTS_A_DAY;
    double scale = days / (order_to_real(sample[SAMPLE / 2]) - origin);
    if (!isfinite(origin) || !(scale > 0 && scale < INFINITY))
        return;
    Calendar *calendar = &queue->calendar;
    calendar->days = mem_resize(calendar->days, leaders * sizeof(uint32_t));
    memset(calendar->days, 0, leaders * sizeof(uint32_t));
    *calendar = (Calendar){.days = calendar->days, .day_count = leaders, .origin = origin, .scale = scale};
}

// It walks all slots, which is paid for by the entries that have passed through the heap since the last time.
__attribute__((noinline)) static void lay_out_days(Queue *queue) {
    Calendar *calendar = &queue->calendar;
    uint32_t leaders = queue->count + calendar->waiting;
    *calendar = (Calendar){.days = calendar->days};
    if (leaders > CROWDED && leaders > queue->slots / 64)
        choose_days(queue, leaders);
    memset(queue->heap, UINT8_MAX, queue->count * sizeof(QueueEntry));
    queue->count = 0;
    for (uint32_t slot = 1; slot < queue->slots; slot++)
        if (is_leader(&queue->nodes[slot]))
            add_leader(queue, slot, day_of(calendar, queue->nodes[slot].key));
}

static inline void announce(Queue *queue, const QueueNode *node) {
    queue->arrivals[queue->arrived++ % QUEUE_ARRIVALS] = (Arrival){node->entity, (uint16_t)node->key.order};
}

static inline bool runs_low(const Queue *queue) {
    return queue->count < (queue->slots > CACHED_SLOTS ? IN_HAND : 1);
}

static void turn_days(Queue *queue) {
    Calendar *calendar = &queue->calendar;
    while (runs_low(queue) && calendar->waiting) {
        if (calendar->today + 2 >= calendar->day_count) {
            lay_out_days(queue);
            continue;
        }
        for (uint32_t slot = calendar->days[++calendar->today], after; slot; slot = after) {
            after = queue->nodes[slot].place;
            add_to_heap(queue, slot, &queue->nodes[slot]);
            announce(queue, &queue->nodes[slot]);
            calendar->waiting--;
        }
        calendar->scout = calendar->days[calendar->today + 1];
    }
    __builtin_prefetch(&queue->nodes[calendar->scout]);
}

static inline void keep_up(Queue *queue) {
    Calendar *calendar = &queue->calendar;
    if (queue->count > CROWDED && ++calendar->strain > queue->count + calendar->waiting + queue->slots / 8)
        lay_out_days(queue);
    if (!calendar->waiting)
        return;
    if (runs_low(queue)) {
        turn_days(queue);
    } else if (queue->nodes[calendar->scout].previous & IN_DAY && calendar->scout) {
        calendar->scout = queue->nodes[calendar->scout].place;
        __builtin_prefetch(&queue->nodes[calendar->scout]);
    }
}

// ---- Chains

static inline void promote(Queue *queue, uint32_t place, uint32_t slot) {
    const QueueNode *node = &queue->nodes[slot];
    if (node->next)
        announce(queue, &queue->nodes[node->next]);
    sift_down(queue, place, (QueueEntry){node->key, slot, node->entity});
}

static inline void take_out(Queue *queue, const QueueNode *node) {
    QueueNode *next = &queue->nodes[node->next];
    next->previous = node->previous;
    if (node->previous & IN_DAY)
        leave_day(queue, node);
    else if (node->previous)
        queue->nodes[node->previous].next = node->next;
    else if (node->next)
        promote(queue, node->place, node->next);
    else
        remove_from_heap(queue, node->place);
}

void queue_remove(Queue *queue, uint32_t slot) {
    QueueNode *node = &queue->nodes[slot];
    if (!node->key.time)
        return;
    take_out(queue, node);
    *node = (QueueNode){0};
    keep_up(queue);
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
    uint32_t day = day_of(&queue->calendar, key);
    if (node->key.time && !follows && !(node->previous | node->next) && day == queue->calendar.today) {
        node->key = key;
        replace(queue, node->place, (QueueEntry){key, slot, entity});
    } else {
        if (node->key.time)
            take_out(queue, node);
        *node = (QueueNode){.key = key, .entity = entity, .previous = leader};
        if (follows)
            ahead->next = slot;
        else
            add_leader(queue, slot, day);
    }
    keep_up(queue);
}
