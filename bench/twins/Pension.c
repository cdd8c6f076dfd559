#include "bench/twins/twin.h"

enum { CASES = 20000, YEARS = 40 };

static const double INTEREST = 0.04, CONTRIBUTION = 0.2, PATIENCE = 0.98;

static double worth_of(const double *wages, const double *survival, int working) {
    double savings = 0, worth = 0, discount = 1;
    for (int year = 0; year < YEARS; year++) {
        double spent = year < working ? wages[year] * (1 - CONTRIBUTION) : savings / (YEARS - year);
        savings = (savings + (year < working ? wages[year] : 0) - spent) * (1 + INTEREST);
        worth += discount * survival[year] * spent / (1 + spent);
        discount *= PATIENCE;
    }
    return worth;
}

int main(void) {
    double survival[YEARS], wages[YEARS], units[YEARS] = {0}, worths[YEARS] = {0};
    for (int year = 0; year < YEARS; year++)
        survival[year] = exp(-0.001 * year * year);
    uint32_t seed = 1;
    for (int i = 0; i < CASES; i++, seed = next_case(seed)) {
        uint32_t starts = stream(seed, 1), rises = stream(seed, 2);
        double wage = 0.5 + uniform(&starts), best = 0;
        for (int year = 0; year < YEARS; year++) {
            wages[year] = wage;
            wage *= 0.7 + 0.5 * uniform(&rises);
        }
        int retirement = 0;
        for (int working = 0; working < YEARS; working++) {
            double option = worth_of(wages, survival, working);
            retirement = option > best ? working : retirement;
            best = option > best ? option : best;
        }
        units[retirement]++;
        worths[retirement] += best;
    }
    print_values(units, YEARS);
    print_values(worths, YEARS);
    return 0;
}
