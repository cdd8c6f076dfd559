// Seeds streams and cases, draws normals, and saves and restores the streams.
#include "vm/sim/random.h"

#include <math.h>
#include <string.h>

#include "vm/sim/engine.h"
#include "vm/sim/multipliers.h"

// With an engine, RandomStream.epoch stays 0, which keeps random_uniform off its congruential path.
struct RandomEngine {
    uint64_t epoch;
    Engine engine;
};

// The polar method makes normals in pairs.
struct SpareNormal {
    uint64_t epoch;
    double value;
};

static bool is_congruential(Generator generator) {
    return generator == GENERATOR_LCG41 || generator == GENERATOR_LCG200;
}

void random_init(Random *random, Generator generator, int32_t streams, int32_t member) {
    size_t count = (size_t)streams + 1;
    *random = (Random){.generator = generator, .count = streams};
    random->streams = mem_alloc(count * sizeof *random->streams);
    random->normals = mem_alloc(count * sizeof *random->normals);
    if (!is_congruential(generator))
        random->engines = mem_alloc(count * sizeof *random->engines);
    uint32_t power = 1;
    for (int32_t i = 0; i < streams; i++, power = random_multiply(power, STREAM_MULTIPLIER))
        random->streams[i].power = power;
    random->member = member;
    random->multiplier = random->generator == GENERATOR_LCG200 ? STREAM_MULTIPLIERS_200[(uint32_t)member % 200]
                                                               : STREAM_MULTIPLIERS_41[(uint32_t)member % 41];
    random_seed(random, 1);
}

void random_copy(Random *random, const Random *from) {
    size_t count = (size_t)from->count + 1;
    *random = *from;
    random->streams = NULL;
    random->normals = NULL;
    random->engines = NULL;
    random->streams = mem_copy(from->streams, count * sizeof *from->streams);
    random->normals = mem_copy(from->normals, count * sizeof *from->normals);
    random->engines = mem_copy(from->engines, count * sizeof *from->engines);
}

void random_free(Random *random) {
    mem_free(random->streams);
    mem_free(random->normals);
    mem_free(random->engines);
    *random = (Random){0};
}

static uint32_t stream_seed(const Random *random, int32_t stream) {
    return random_multiply(random->seed, random->streams[stream].power);
}

static Engine *seeded_engine(Random *random, int32_t stream) {
    struct RandomEngine *at = &random->engines[stream];
    if (at->epoch != random->epoch) {
        uint32_t seed = stream == 0 ? (uint32_t)random->master_seed : stream_seed(random, stream);
        engine_seed(&at->engine, random->generator, (uint32_t)random->member, seed);
        at->epoch = random->epoch;
    }
    return &at->engine;
}

double random_engine_uniform(Random *random, int32_t stream) {
    return engine_uniform(seeded_engine(random, stream), random->generator);
}

double random_normal(Random *random, int32_t stream) {
    struct SpareNormal *spare = &random->normals[stream];
    if (spare->epoch == random->epoch) {
        spare->epoch = 0;
        return spare->value;
    }
    // A point is accepted 79 times in 100. The limit is for a stream that is stuck, as one seeded with 0 is.
    for (int attempt = 0; attempt < 1000; attempt++) {
        double x = 2 * random_uniform(random, stream) - 1;
        double y = 2 * random_uniform(random, stream) - 1;
        double square = x * x + y * y;
        if (square < 1) {
            double stretch = sqrt(-2 * log(square) / square);
            *spare = (struct SpareNormal){random->epoch, stretch * y};
            return stretch * x;
        }
    }
    return NAN;
}

// ---- Saving: for each stream a SavedStream, and then its engine if it has one

typedef struct {
    uint32_t state, has_spare;
    double spare;
} SavedStream;

static size_t engine_size(const Random *random) {
    return !random->engines ? 0 : random->generator == GENERATOR_RANLUX48 ? sizeof(Ranlux) : sizeof(Twister);
}

size_t random_state_size(const Random *random) {
    return (size_t)random->count * (sizeof(SavedStream) + engine_size(random));
}

void random_save(Random *random, void *state) {
    uint8_t *out = state;
    for (int32_t i = 0; i < random->count; i++, out += sizeof(SavedStream) + engine_size(random)) {
        const RandomStream *stream = &random->streams[i];
        SavedStream saved = {.state = stream->epoch == random->epoch ? stream->state : stream_seed(random, i)};
        if (random->normals[i].epoch == random->epoch) {
            saved.has_spare = true;
            saved.spare = random->normals[i].value;
        }
        memcpy(out, &saved, sizeof saved);
        if (random->engines)
            memcpy(out + sizeof saved, seeded_engine(random, i), engine_size(random));
    }
}

void random_restore(Random *random, const void *state) {
    const uint8_t *in = state;
    for (int32_t i = 0; i < random->count; i++, in += sizeof(SavedStream) + engine_size(random)) {
        SavedStream saved;
        memcpy(&saved, in, sizeof saved);
        random->normals[i] = (struct SpareNormal){saved.has_spare ? random->epoch : 0, saved.spare};
        if (random->engines) {
            memcpy(&random->engines[i].engine, in + sizeof saved, engine_size(random));
            random->engines[i].epoch = random->epoch;
        } else {
            random->streams[i].state = random_reduce(saved.state);
            random->streams[i].epoch = random->epoch;
        }
    }
}

// ---- Case seeds

int64_t case_seed_first(int32_t generators, int32_t member, int64_t seed) {
    return seed + member / (generators == 200 ? 200 : 41);
}

uint32_t case_seed_multiplier(int32_t generators, int32_t member) {
    return generators == 200 ? CASE_MULTIPLIERS_200[(uint32_t)member % 200]
                             : CASE_MULTIPLIERS_41[(uint32_t)member % 41];
}

int64_t case_seed_skip(int64_t seed, uint32_t multiplier, uint64_t cases) {
    for (; cases; cases >>= 1, multiplier = random_multiply(multiplier, multiplier))
        if (cases & 1)
            seed = case_seed_next(seed, multiplier);
    return seed;
}
