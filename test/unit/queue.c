// The event queue against a plain array, with times that tie often, that seldom do, and that lie far apart.
#include "vm/sim/queue.h"
#include "test/unit/expect.h"
#include "vm/sim/scalar.h"

enum { SLOTS = 300, STEPS = 40000 };

static uint32_t least_slot(const QueueKey *keys) {
    uint32_t least = 0;
    for (uint32_t slot = 1; slot < SLOTS; slot++) {
        const QueueKey *key = &keys[slot], *best = &keys[least];
        if (key->time && (!least || key->time < best->time || (key->time == best->time && key->order < best->order)))
            least = slot;
    }
    return least;
}

static void check_against_array(uint32_t spread, uint32_t rare_spread, uint64_t seed) {
    Queue queue = {0};
    QueueKey keys[SLOTS] = {0};
    queue_reserve(&queue, SLOTS);
    double now = -1000;
    uint32_t most_waiting = 0;
    for (int step = 0; step < STEPS; step++) {
        uint32_t slot = queue.count && choose(&seed, 4) ? queue.heap[0].slot : 1 + choose(&seed, SLOTS - 1);
        if (choose(&seed, 10) == 0) {
            keys[slot].time = 0;
            queue_remove(&queue, slot);
        } else {
            double wait = choose(&seed, 2) + choose(&seed, choose(&seed, 200) ? spread : rare_spread);
            keys[slot] = (QueueKey){real_to_order(now + wait), queue_order(choose(&seed, 2), slot, 5)};
            queue_put(&queue, slot, slot + SLOTS, keys[slot]);
        }
        uint32_t least = least_slot(keys);
        EXPECT((queue.count == 0) == (least == 0));
        if (least) {
            EXPECT(queue.heap[0].slot == least && queue.heap[0].entity == least + SLOTS &&
                   queue_event(queue.heap) == 5);
            now = order_to_real(keys[least].time);
        }
        most_waiting = queue.calendar.waiting > most_waiting ? queue.calendar.waiting : most_waiting;
    }
    EXPECT(spread < 50 || most_waiting > 0);
    queue_free(&queue);
}

static void check_ticks_stay_out_of_the_heap(void) {
    Queue queue = {0};
    queue_reserve(&queue, SLOTS);
    for (uint64_t tick = 1; tick < 4; tick++) {
        for (uint32_t slot = 1; slot < SLOTS; slot++) {
            EXPECT(tick == 1 || queue.heap[0].slot == slot);
            queue_put(&queue, slot, slot, (QueueKey){real_to_order((double)tick), queue_order(0, slot, 0)});
            EXPECT(queue.count <= 2);
        }
    }
    queue_free(&queue);
}

int main(void) {
    check_against_array(1, 1, 1);
    check_against_array(4, 4, 2);
    check_against_array(50, 50, 3);
    check_against_array(50, 100000000, 4);
    check_against_array(100000, 100000, 5);
    check_ticks_stay_out_of_the_heap();
    return 0;
}
