// Checks and seeded choices for unit tests.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline void expect_at(bool holds, const char *file, int line, const char *text) {
    if (holds)
        return;
    (void)fprintf(stderr, "%s:%d: expected %s\n", file, line, text);
    exit(1);
}

#define EXPECT(condition) expect_at((condition), __FILE__, __LINE__, #condition)

// Two undefined values are near each other.
static inline bool is_near(double actual, double expected) {
    return isnan(expected) ? isnan(actual) : actual == expected || fabs(actual - expected) <= 1e-11 * fabs(expected);
}

// From 0 to below `limit`.
static inline uint32_t choose(uint64_t *seed, uint32_t limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*seed >> 32) * limit >> 32);
}
