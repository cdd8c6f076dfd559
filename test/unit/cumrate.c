// Cumrate lookups and partitions against plain linear searches.
#include "vm/sim/cumrate.h"
#include "test/unit/expect.h"

enum { WIDEST = 40 };

// Picks cells by falling frequency, the higher first among equals. *share is left where the search stopped.
static int32_t plain_draw(const double *row, int32_t width, double uniform, double *share) {
    double total = 0;
    bool passed[WIDEST] = {0};
    for (int32_t i = 0; i < width; i++)
        total += row[i];
    int32_t chosen = -1;
    *share = 0;
    for (int32_t step = 0; step < width && (chosen < 0 || *share < uniform); step++) {
        int32_t best = -1;
        for (int32_t i = 0; i < width; i++)
            if (!passed[i] && row[i] > 0 && (best < 0 || row[i] >= row[best]))
                best = i;
        if (best < 0)
            break;
        passed[best] = true;
        chosen = best;
        *share += row[best] / total;
    }
    return chosen;
}

static void test_cumrate(int32_t width, uint64_t *seed) {
    enum { ROWS = 8 };
    Enumeration types[] = {{.size = ROWS}, {.size = width}};
    Dimension dimensions[] = {{.enumeration = 0}, {.enumeration = 1}};
    Model model = {.enumerations = {types, 2, 2}};
    Parameter parameter = {
        .scalar = SCALAR_F64, .dimensions = {dimensions, 2, 2}, .cells = ROWS * width, .drawn_rank = 1};
    double values[ROWS * WIDEST] = {0}, share;
    for (int32_t i = width; i < ROWS * width; i++) // the first row stays empty
        values[i] = choose(seed, 4) * 0.1;
    Cumrate cumrate = {0};
    cumrate_build(&cumrate, &model, &parameter, values);
    for (int trial = 0; trial < 200; trial++) {
        int32_t row = (int32_t)choose(seed, ROWS);
        double uniform = choose(seed, 101) / 100.0;
        EXPECT(cumrate_draw(&cumrate, row, uniform) == plain_draw(values + row * width, width, uniform, &share));
        uniform = share; // exactly on a boundary
        EXPECT(cumrate_draw(&cumrate, row, uniform) == plain_draw(values + row * width, width, uniform, &share));
        EXPECT(cumrate_draw(&cumrate, row, INFINITY) < width && cumrate_draw(&cumrate, row, NAN) < width);
    }
    cumrate_free(&cumrate);
}

static void test_partitions(void) {
    const double bounds[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    for (int32_t count = 0; count <= (int32_t)COUNT_OF(bounds); count++) {
        for (int32_t whole = 0; whole <= 10; whole++) {
            int32_t expected = whole < count ? whole : count;
            EXPECT(partition_split(bounds, count, whole) == expected);
            EXPECT(partition_split(bounds, count, whole + 0.5) == expected);
        }
        EXPECT(partition_split(bounds, count, -INFINITY) == 0 && partition_split(bounds, count, NAN) == count);
    }
}

int main(void) {
    uint64_t seed = 1;
    for (int32_t width = 1; width <= WIDEST; width++)
        test_cumrate(width, &seed);
    test_partitions();
    return 0;
}
