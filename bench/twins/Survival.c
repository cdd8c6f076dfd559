#include "bench/twins/twin.h"

enum { CASES = 4000000, DECADES = 10 };

int main(void) {
    double units[2 * DECADES] = {0}, years[2 * DECADES] = {0};
    uint32_t seed = 1;
    for (int i = 0; i < CASES; i++, seed = next_case(seed)) {
        uint32_t illnesses = stream(seed, 1), deaths = stream(seed, 2);
        double illness = wait_for(&illnesses, 0.02), death = wait_for(&deaths, 0.01);
        units[0]++;
        years[0] += death <= illness ? death : illness;
        if (death <= illness)
            continue;
        int cell = DECADES + (illness < 90 ? (int)(illness / 10) : DECADES - 1);
        units[cell]++;
        years[cell] += wait_for(&deaths, 0.05);
    }
    print_values(units, 2 * DECADES);
    print_values(years, 2 * DECADES);
    return 0;
}
