// The random streams of a member, and the seeds of its cases.
//
// Stream i starts from master seed * STREAM_MULTIPLIER^i. Those powers are computed once, and a stream is seeded only
// when it is first used, so the start of a case costs the same however many streams the model has.
#pragma once

#include "vm/image/model.h"

#define RANDOM_MODULUS UINT32_C(2147483647)

typedef struct {
    uint32_t state, power;
    uint64_t epoch; // `state` is valid when this is Random.epoch
} RandomStream;

// A zeroed one may be freed.
typedef struct {
    RandomStream *streams;
    uint64_t epoch;      // rises with each master seed
    uint32_t multiplier; // the member's, for the congruential generators
    uint32_t seed;       // the master seed, reduced
    int64_t master_seed;
    int32_t count, member;
    Generator generator;
    struct RandomEngine *engines; // for each stream, with mt19937 and ranlux48; otherwise NULL
    struct SpareNormal *normals;
} Random;

// `streams` is Model.streams. The master seed starts as 1.
void random_init(Random *random, Generator generator, int32_t streams, int32_t member);
void random_copy(Random *random, const Random *from); // into a zeroed one
void random_free(Random *random);

// a * b modulo 2^31 - 1, for a and b below it.
static inline uint32_t random_multiply(uint32_t a, uint32_t b) {
    uint64_t product = (uint64_t)a * b;
    uint32_t folded = (uint32_t)(product & RANDOM_MODULUS) + (uint32_t)(product >> 31);
    return folded >= RANDOM_MODULUS ? folded - RANDOM_MODULUS : folded;
}

static inline uint32_t random_reduce(int64_t seed) {
    if (__builtin_expect((uint64_t)seed < RANDOM_MODULUS, 1))
        return (uint32_t)seed;
    int64_t rest = seed % RANDOM_MODULUS;
    return (uint32_t)(rest < 0 ? rest + RANDOM_MODULUS : rest);
}

static inline void random_seed(Random *random, int64_t master_seed) {
    random->master_seed = master_seed;
    random->seed = random_reduce(master_seed);
    random->epoch++;
}

double random_engine_uniform(Random *random, int32_t stream); // for random_uniform

// The caller checks that 0 <= stream < random->count, for both kinds of draw.
static inline double random_uniform(Random *random, int32_t stream) {
    RandomStream *at = &random->streams[stream];
    uint32_t state = at->state;
    if (at->epoch != random->epoch) {
        if (__builtin_expect(random->engines != NULL, 0))
            return random_engine_uniform(random, stream);
        at->epoch = random->epoch;
        state = random_multiply(random->seed, at->power);
    }
    at->state = state = random_multiply(state, random->multiplier);
    return (double)(int32_t)state / RANDOM_MODULUS;
}

double random_normal(Random *random, int32_t stream);

// The state of all streams as bytes, at any alignment. Any bytes are safe to restore.
size_t random_state_size(const Random *random);
void random_save(Random *random, void *state);
void random_restore(Random *random, const void *state);

// ---- Case seeds. `generators` is Model.case_generators

// The seed of the first case of a member, where `seed` is the run's, below 2^31.
int64_t case_seed_first(int32_t generators, int32_t member, int64_t seed);
uint32_t case_seed_multiplier(int32_t generators, int32_t member);

static inline int64_t case_seed_next(int64_t seed, uint32_t multiplier) {
    return random_multiply(random_reduce(seed), multiplier);
}

// The seed `cases` cases later, in logarithmic time.
int64_t case_seed_skip(int64_t seed, uint32_t multiplier, uint64_t cases);
