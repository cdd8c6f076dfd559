// Random streams against draws recorded from libstdc++'s engines, and the laws of seeding, saving and skipping.
#include "vm/sim/random.h"
#include "test/unit/expect.h"

// Draws 1, 2 and 1000 of stream 2, in member 3 with master seed 12345.
static const double DRAWS[][3] = {
    [GENERATOR_LCG41] = {0x1.c861e1c390c3cp-1, 0x1.fd9e229bfb3c4p-1, 0x1.3ac101927582p-3},
    [GENERATOR_LCG200] = {0x1.55d6a452abad5p-3, 0x1.89abedbb1357ep-2, 0x1.8d3b983b1a773p-1},
    [GENERATOR_MT19937] = {0x1.5dfe1ae43e1aap-1, 0x1.fed40d174eaep-1, 0x1.270fa07ee46f7p-3},
    [GENERATOR_RANLUX48] = {0x1.3b6a5322ae1p-2, 0x1.a7953480d5f92p-1, 0x1.a60d2ad8c1448p-2},
};

static void test_draws(Random *random, const double *expected) {
    random_seed(random, 12345);
    random_uniform(random, 1);
    EXPECT(random_uniform(random, 2) == expected[0]);
    EXPECT(random_uniform(random, 2) == expected[1]);
    for (int i = 3; i < 1000; i++)
        random_uniform(random, 2);
    EXPECT(random_uniform(random, 2) == expected[2]);
}

static void test_normals(Random *random) {
    random_seed(random, 7);
    double x, y;
    do {
        x = 2 * random_uniform(random, 1) - 1;
        y = 2 * random_uniform(random, 1) - 1;
    } while (x * x + y * y >= 1);
    double stretch = sqrt(-2 * log(x * x + y * y) / (x * x + y * y));
    random_normal(random, 1); // its spare must not outlive the seed
    random_seed(random, 7);
    EXPECT(random_normal(random, 1) == stretch * x);
    EXPECT(random_normal(random, 1) == stretch * y);
}

// One stream is saved with a spare normal, and one before its first use.
static void test_saving(Random *random) {
    random_seed(random, 99);
    random_normal(random, 1);
    void *state = mem_alloc(random_state_size(random));
    random_save(random, state);
    double spare = random_normal(random, 1), next = random_uniform(random, 1), unused = random_uniform(random, 3);
    random_seed(random, 100);
    random_restore(random, state);
    EXPECT(random_normal(random, 1) == spare);
    EXPECT(random_uniform(random, 1) == next);
    EXPECT(random_uniform(random, 3) == unused);
    mem_free(state);
}

static void test_case_seeds(void) {
    uint32_t multiplier = case_seed_multiplier(41, 42);
    EXPECT(multiplier == 1278375574 && case_seed_first(41, 42, 5) == 6);
    int64_t seed = 5;
    for (uint64_t i = 0; i < 3000; i++, seed = seed * multiplier % RANDOM_MODULUS)
        EXPECT(case_seed_skip(5, multiplier, i) == seed);
    EXPECT(random_multiply(RANDOM_MODULUS - 1, RANDOM_MODULUS - 1) == 1);
}

int main(void) {
    for (Generator generator = 0; generator < COUNT_OF(DRAWS); generator++) {
        Random random;
        random_init(&random, generator, 4, 3);
        test_draws(&random, DRAWS[generator]);
        test_normals(&random);
        test_draws(&random, DRAWS[generator]);
        test_saving(&random);
        random_free(&random);
    }
    test_case_seeds();
    return 0;
}
