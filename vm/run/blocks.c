#include "vm/run/blocks.h"

enum { USUAL_CASES = 8192, LEAST_CASES = 512, ENOUGH_BLOCKS = 32, MOST_BLOCKS = 1 << 16, SUMS_FOR_EACH_CASE = 4 };

void blocks_init(Blocks *blocks, Totals *total, const Scenario *scenario, int64_t cases) {
    *blocks = (Blocks){
        .model = total->tallies.model, .scenario = scenario, .total = total, .cases = cases, .size = USUAL_CASES};
    // With few blocks, some threads would stand idle at the end.
    while (blocks->size > LEAST_CASES && cases / blocks->size < ENOUGH_BLOCKS)
        blocks->size /= 2;
    // Merging a block reads every sum of every table, which must stay small beside simulating it.
    int64_t sums = 0;
    for (int32_t i = 0; i < blocks->model->tables.count; i++) {
        const Tally *tally = &blocks->total->tallies.items[i];
        sums += tally_is_on(tally) ? (int64_t)tally->cells * tally->width : 0;
    }
    while (blocks->size * SUMS_FOR_EACH_CASE < sums || blocks->cases / blocks->size > MOST_BLOCKS)
        blocks->size *= 2;
    blocks->count = blocks->cases / blocks->size + (blocks->cases % blocks->size > 0);
}

void blocks_free(Blocks *blocks) {
    FOR_EACH (block, blocks->all) {
        if (*block)
            totals_free(&(*block)->totals);
        mem_free(*block);
    }
    mem_free(blocks->all.items);
    *blocks = (Blocks){0};
}

Block *blocks_claim(Blocks *blocks) {
    Block *block = blocks->spare;
    if (block) {
        blocks->spare = block->next;
    } else {
        Block **owned = VEC_PUSH(NULL, &blocks->all, NULL);
        block = *owned = mem_alloc(sizeof(Block));
        totals_init(&block->totals, blocks->model, blocks->scenario);
    }
    block->index = blocks->claimed++;
    block->first = block->index * blocks->size;
    block->count = blocks->cases - block->first < blocks->size ? blocks->cases - block->first : blocks->size;
    return block;
}

void blocks_deliver(Blocks *blocks, Block *block) {
    Block **place = &blocks->waiting;
    while (*place && (*place)->index < block->index)
        place = &(*place)->next;
    block->next = *place;
    *place = block;
    while (blocks->waiting && blocks->waiting->index == blocks->merged) {
        Block *due = blocks->waiting;
        blocks->torn = true;
        totals_merge(blocks->total, &due->totals);
        blocks->torn = false;
        blocks->waiting = due->next;
        due->next = blocks->spare;
        blocks->spare = due;
        blocks->merged++;
    }
}
