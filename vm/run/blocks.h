// The blocks of cases of one member. Any machine of the member may run any block, in any order and in any process;
// their totals are merged in order, so the sums never depend on who ran what. The caller does any locking.
#pragma once

#include "vm/exec/machine.h"

typedef struct Block {
    int64_t index, first, count; // its number, and its cases
    Totals totals;
    struct Block *next;
} Block;

// A zeroed one has no blocks, and may be freed.
typedef struct {
    const Model *model;
    const Scenario *scenario;
    Totals *total;
    int64_t cases, size, count;
    int64_t claimed, merged;
    bool torn;      // memory ran out while a block was merged
    Block *waiting; // done before their turn, by index
    Block *spare;
    VEC(Block *) all;
} Blocks;

// Cuts the cases of a machine that wants its first. The size of a block depends only on the model and the scenario.
void blocks_init(Blocks *blocks, Totals *total, const Scenario *scenario, int64_t cases);
void blocks_free(Blocks *blocks);

Block *blocks_claim(Blocks *blocks);               // the next one, with empty totals; claimed < count
void blocks_deliver(Blocks *blocks, Block *block); // takes it back when it has run
