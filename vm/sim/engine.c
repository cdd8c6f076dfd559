// mt19937 and ranlux48, after [rand.eng] and [rand.util.seedseq] of the C++ standard.
#include "vm/sim/engine.h"

#include <float.h>
#include <string.h>

static uint32_t scramble(uint32_t word) {
    return word ^ (word >> 27);
}

static uint32_t step_around(uint32_t index, uint32_t count) {
    return index + 1 == count ? 0 : index + 1;
}

// std::seed_seq{first, second}.generate, for at least 7 words.
static void spread_seeds(uint32_t *words, uint32_t count, uint32_t first, uint32_t second) {
    const uint32_t inputs[] = {2, first, second}; // the length comes first
    uint32_t gap = count >= 623 ? 11 : count >= 68 ? 7 : count >= 39 ? 5 : 3;
    uint32_t near = (count - gap) / 2, far = near + gap;
    memset(words, 0x8b, count * sizeof *words);
    uint32_t previous = words[count - 1];
    for (uint32_t i = 0; i < count; i++, near = step_around(near, count), far = step_around(far, count)) {
        uint32_t mixed = 1664525U * scramble(words[i] ^ words[near] ^ previous);
        previous = mixed + i + (i < COUNT_OF(inputs) ? inputs[i] : 0);
        words[near] += mixed;
        words[far] += previous;
        words[i] = previous;
    }
    for (uint32_t i = 0; i < count; i++, near = step_around(near, count), far = step_around(far, count)) {
        uint32_t mixed = 1566083941U * scramble(words[i] + words[near] + previous);
        previous = mixed - i;
        words[near] ^= mixed;
        words[far] ^= previous;
        words[i] = previous;
    }
}

// ---- mt19937

enum { TWISTER_SHIFT = 397 };

// Each word is twisted when it is needed, because a case usually draws only a few of them.
static uint32_t twister_next(Twister *twister) {
    uint32_t at = twister->next < TWISTER_WORDS ? twister->next : 0;
    uint32_t shifted = at + TWISTER_SHIFT - (at + TWISTER_SHIFT < TWISTER_WORDS ? 0 : TWISTER_WORDS);
    twister->next = step_around(at, TWISTER_WORDS);
    uint32_t joined = (twister->words[at] & 0x80000000U) | (twister->words[twister->next] & 0x7fffffffU);
    uint32_t word = twister->words[shifted] ^ (joined >> 1) ^ (joined & 1 ? 0x9908b0dfU : 0);
    twister->words[at] = word;
    word ^= word >> 11;
    word ^= (word << 7) & 0x9d2c5680U;
    word ^= (word << 15) & 0xefc60000U;
    return word ^ (word >> 18);
}

static double twister_uniform(Twister *twister) {
    double low = twister_next(twister);
    return (low + twister_next(twister) * 0x1p32) * 0x1p-64;
}

// ---- ranlux48

enum { RANLUX_SHORT_LAG = 5, RANLUX_BLOCK = 389, RANLUX_KEPT = 11 };
#define RANLUX_MASK ((UINT64_C(1) << 48) - 1)

static void ranlux_seed(Ranlux *ranlux, uint32_t member, uint32_t seed) {
    uint32_t halves[2 * RANLUX_WORDS];
    spread_seeds(halves, COUNT_OF(halves), member, seed);
    *ranlux = (Ranlux){0};
    for (size_t i = 0; i < RANLUX_WORDS; i++)
        ranlux->words[i] = (halves[2 * i] | (uint64_t)halves[2 * i + 1] << 32) & RANLUX_MASK;
    ranlux->carry = ranlux->words[RANLUX_WORDS - 1] == 0;
}

// Takes `steps` steps of subtract-with-borrow, and returns the word of the last.
static uint64_t ranlux_advance(Ranlux *ranlux, int steps) {
    uint32_t at = ranlux->next % RANLUX_WORDS, lagged = (at + RANLUX_WORDS - RANLUX_SHORT_LAG) % RANLUX_WORDS;
    uint64_t carry = ranlux->carry, word = 0;
    for (int i = 0; i < steps; i++) {
        word = ranlux->words[lagged] - ranlux->words[at] - carry;
        carry = word >> 63;
        ranlux->words[at] = word &= RANLUX_MASK;
        at = step_around(at, RANLUX_WORDS);
        lagged = step_around(lagged, RANLUX_WORDS);
    }
    ranlux->next = at;
    ranlux->carry = (uint32_t)carry;
    return word;
}

static uint64_t ranlux_next(Ranlux *ranlux) {
    bool block_ends = ranlux->used >= RANLUX_KEPT;
    ranlux->used = block_ends ? 1 : ranlux->used + 1;
    return ranlux_advance(ranlux, block_ends ? RANLUX_BLOCK - RANLUX_KEPT + 1 : 1);
}

static double ranlux_uniform(Ranlux *ranlux) {
    double low = (double)ranlux_next(ranlux);
    return (low + (double)ranlux_next(ranlux) * 0x1p48) * 0x1p-96;
}

// ---- Either

void engine_seed(Engine *engine, Generator generator, uint32_t member, uint32_t seed) {
    if (generator == GENERATOR_RANLUX48) {
        ranlux_seed(&engine->ranlux, member, seed);
    } else {
        spread_seeds(engine->twister.words, TWISTER_WORDS, member, seed);
        engine->twister.next = 0;
    }
}

double engine_uniform(Engine *engine, Generator generator) {
    // A draw of 0 is passed over. Only a state restored from foreign bytes can give many in a row.
    for (int attempt = 0; attempt < 8; attempt++) {
        double uniform =
            generator == GENERATOR_RANLUX48 ? ranlux_uniform(&engine->ranlux) : twister_uniform(&engine->twister);
        if (uniform != 0)
            return uniform < 1 ? uniform : 1 - DBL_EPSILON / 2;
    }
    return DBL_MIN;
}
