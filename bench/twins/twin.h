// What the twins share. A twin is a model of bench/models written by hand in plain C, with its Default parameters built
// in: the practical limit of speed. It prints the values of the model's table in the order of the result file.
#pragma once

#include <math.h>
#include <stdio.h>

#include "vm/sim/multipliers.h"
#include "vm/sim/random.h"

// The state in which stream n starts from a seed.
static inline uint32_t stream(uint32_t seed, int n) {
    uint32_t power = 1;
    while (n-- > 0)
        power = random_multiply(power, STREAM_MULTIPLIER);
    return random_multiply(seed, power);
}

static inline double uniform(uint32_t *state) {
    *state = random_multiply(*state, STREAM_MULTIPLIERS_41[0]);
    return (double)(int32_t)*state / RANDOM_MODULUS;
}

static inline double wait_for(uint32_t *state, double hazard) {
    return -log(uniform(state)) / hazard;
}

static inline uint32_t next_case(uint32_t seed) {
    return random_multiply(seed, CASE_MULTIPLIERS_41[0]);
}

static inline void print_values(const double *values, int count) {
    for (int i = 0; i < count; i++)
        printf("%.17g\n", values[i]);
}
