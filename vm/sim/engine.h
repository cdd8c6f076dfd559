// The generators mt19937 and ranlux48, with the seeding and the uniform doubles of the C++ standard as libstdc++ has
// them. Any bytes are a safe state.
#pragma once

#include "vm/image/model.h"

enum { TWISTER_WORDS = 624, RANLUX_WORDS = 12 };

typedef struct {
    uint32_t words[TWISTER_WORDS];
    uint32_t next;
} Twister;

typedef struct {
    uint64_t words[RANLUX_WORDS];
    uint32_t next, carry;
    uint32_t used; // of the current block
} Ranlux;

typedef union {
    Twister twister;
    Ranlux ranlux;
} Engine;

void engine_seed(Engine *engine, Generator generator, uint32_t member, uint32_t seed);
double engine_uniform(Engine *engine, Generator generator); // above 0 and below 1
