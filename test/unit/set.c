// An entity set against an array of flags, as it grows and shrinks in order, in reverse and at random.
#include "vm/sim/set.h"
#include "test/unit/expect.h"

enum { MOST = 90000 }; // enough for three levels of branches

typedef struct {
    Set set;
    bool present[MOST];
    uint64_t seed;
} Trial;

// Entities are numbered in the order that the set must give them. Keys are negative too, and tie in fours.
static double key_of(uint32_t number) {
    return floor(number / 4.0) - 100;
}

static int32_t id_of(uint32_t number) {
    return (int32_t)(number % 4) - 1;
}

static void change(Trial *trial, uint32_t number, bool present) {
    bool changed = (present ? set_insert : set_erase)(&trial->set, key_of(number), id_of(number), MOST - number);
    EXPECT(changed == (trial->present[number] != present));
    trial->present[number] = present;
    uint32_t rank = set_rank(&trial->set, key_of(number), id_of(number), MOST - number);
    EXPECT(present ? set_item(&trial->set, rank - 1) == MOST - number : rank == 0);
}

static void check_all(Trial *trial, uint32_t size) {
    uint32_t position = 0;
    for (uint32_t number = 0; number < size; number++)
        if (trial->present[number])
            EXPECT(set_item(&trial->set, position++) == MOST - number);
    EXPECT(trial->set.count == position);
    EXPECT(set_item(&trial->set, position) == 0 && set_item(&trial->set, -1) == 0);
    EXPECT(set_draw(&trial->set, 1) == 0 && set_draw(&trial->set, NAN) == 0);
    EXPECT(set_draw(&trial->set, 0.5) == set_item(&trial->set, position / 2));
}

static void run_trial(Trial *trial, uint32_t size, int rounds) {
    for (int round = 0; round < rounds; round++) {
        uint32_t order = round < 3 ? (uint32_t)round : choose(&trial->seed, 3);
        uint32_t adding = round == 0 ? 16 : (const uint32_t[]){0, 0, 1, 8, 15, 16}[choose(&trial->seed, 6)];
        for (uint32_t i = 0; i < size; i++) {
            uint32_t number = order == 0 ? i : order == 1 ? size - 1 - i : choose(&trial->seed, size);
            change(trial, number, choose(&trial->seed, 16) < adding);
            if (i == size / 2)
                check_all(trial, size);
        }
        check_all(trial, size);
    }
    for (uint32_t i = 0; i < size; i++)
        change(trial, (uint32_t)((uint64_t)i * 7919 % size), false);
    EXPECT(trial->set.count == 0 && trial->set.height == 0);
}

int main(void) {
    Trial *trial = mem_alloc(sizeof *trial);
    run_trial(trial, 5, 200);
    run_trial(trial, 150, 200);
    run_trial(trial, 4000, 60);
    run_trial(trial, MOST, 6);
    for (uint32_t number = 0; number < 4000; number++)
        change(trial, number, true);
    EXPECT(set_insert(&trial->set, NAN, 1, 1) && set_erase(&trial->set, NAN, 1, 1));
    EXPECT(set_insert(&trial->set, -0.0, 9, 1) && set_erase(&trial->set, 0.0, 9, 1));
    set_free(&trial->set);
    mem_free(trial);
    return 0;
}
