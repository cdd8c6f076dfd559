// Calls and forgetting wait in one 4-ary heap. An entry never needs to move, as neither is ever cancelled.
#include "bench/twins/twin.h"

enum { PEOPLE = 50000, END = 40, WIDTH = 4 };

static const double CALL_RATE = 1, FORGET_RATE = 0.4;

typedef struct {
    double time;
    int32_t person;
    bool forgets;
} Due;

typedef struct {
    Due heap[2 * PEOPLE + WIDTH];
    int count;
    double since[PEOPLE];
    bool knows[PEOPLE];
    double units[2], years[2];
} Town;

static void add(Town *town, Due due) {
    int at = town->count++;
    for (; at > 0 && due.time < town->heap[(at - 1) / WIDTH].time; at = (at - 1) / WIDTH)
        town->heap[at] = town->heap[(at - 1) / WIDTH];
    town->heap[at] = due;
}

static void replace_first(Town *town, Due due) {
    Due *heap = town->heap;
    int at = 0;
    for (int first = 1; first < town->count; first = at * WIDTH + 1) {
        int left = first + (heap[first + 1].time < heap[first].time);
        int right = first + 2 + (heap[first + 3].time < heap[first + 2].time);
        int least = left + ((right - left) & -(heap[right].time < heap[left].time));
        if (!(heap[least].time < due.time))
            break;
        heap[at] = heap[least];
        at = least;
    }
    heap[at] = due;
}

static void end_spell(Town *town, int person, double time) {
    town->units[town->knows[person]]++;
    town->years[town->knows[person]] += time - town->since[person];
    town->since[person] = time;
    town->knows[person] = !town->knows[person];
}

static void simulate(Town *town) {
    uint32_t calls = stream(1, 1), choices = stream(1, 2), lapses = stream(1, 3);
    for (int person = 0; person < PEOPLE; person++) {
        add(town, (Due){wait_for(&calls, CALL_RATE), person, false});
        town->knows[person] = person % 100 == 0;
        if (town->knows[person])
            add(town, (Due){wait_for(&lapses, FORGET_RATE), person, true});
    }
    for (Due due; (due = town->heap[0]).time <= END;) {
        if (due.forgets) {
            end_spell(town, due.person, due.time);
            Due last = town->heap[--town->count];
            town->heap[town->count].time = INFINITY;
            replace_first(town, last);
            continue;
        }
        int other = (int)(uniform(&choices) * PEOPLE);
        replace_first(town, (Due){due.time + wait_for(&calls, CALL_RATE), due.person, false});
        if (town->knows[due.person] && !town->knows[other]) {
            end_spell(town, other, due.time);
            add(town, (Due){due.time + wait_for(&lapses, FORGET_RATE), other, true});
        }
    }
    for (int person = 0; person < PEOPLE; person++)
        end_spell(town, person, END);
}

int main(void) {
    static Town town;
    for (size_t i = 0; i < COUNT_OF(town.heap); i++)
        town.heap[i].time = INFINITY;
    simulate(&town);
    print_values(town.units, 2);
    print_values(town.years, 2);
    return 0;
}
