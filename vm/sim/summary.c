// Turns a finished tally into accumulators: margins are merged from the body cells, so an increment never pays for
// them, and each statistic is then read from its columns or its sample.
#include <math.h>

#include "vm/sim/scalar.h"
#include "vm/sim/tally.h"

// The rows and samples of every cell of a table.
typedef struct {
    size_t cells;
    double *rows;
    Sample *samples;
    uint32_t sample_count;
} Grid;

// ---- Margins

static size_t axis_span(const Tally *tally, int32_t axis) {
    return (size_t)tally->axes[axis].size + tally->table->dimensions.items[axis].margin;
}

static size_t cell_with_margins(const Tally *tally, size_t body) {
    size_t cell = 0, stride = 1;
    for (int32_t i = tally->table->dimensions.count - 1; i >= 0; i--) {
        cell += body % tally->axes[i].size * stride;
        body /= tally->axes[i].size;
        stride *= axis_span(tally, i);
    }
    return cell;
}

static void spread_body(Tally *tally, const Grid *grid) {
    for (size_t cell = 0; cell < grid->cells; cell++)
        tally_clear_row(tally, grid->rows + cell * tally->width);
    for (size_t body = 0; body < tally->cells; body++) {
        size_t cell = cell_with_margins(tally, body);
        memcpy(grid->rows + cell * tally->width, tally->rows + body * tally->width, tally->width * sizeof(double));
        for (size_t i = 0; i < grid->sample_count; i++) {
            Sample *sample = &tally->extras->samples[body * grid->sample_count + i];
            grid->samples[cell * grid->sample_count + i] = *sample;
            *sample = (Sample){0};
        }
    }
}

static void merge_cell(const Tally *tally, const Grid *grid, size_t total, size_t cell) {
    tally_merge_row(tally, grid->rows + total * tally->width, grid->rows + cell * tally->width);
    for (size_t i = 0; i < grid->sample_count; i++)
        sample_append(&grid->samples[total * grid->sample_count + i], &grid->samples[cell * grid->sample_count + i]);
}

// Each pass sums over one dimension, and takes in the margins of the passes before it.
static void fill_margins(const Tally *tally, const Grid *grid) {
    size_t stride = 1;
    for (int32_t axis = tally->table->dimensions.count - 1; axis >= 0; axis--) {
        size_t body = tally->axes[axis].size * stride, slab = axis_span(tally, axis) * stride;
        for (size_t start = 0; slab > body && start < grid->cells; start += slab)
            for (size_t level = 0; level < body; level += stride)
                for (size_t i = 0; i < stride; i++)
                    merge_cell(tally, grid, start + body + i, start + level + i);
        stride = slab;
    }
}

static Grid make_grid(Tally *tally) {
    TallyExtras *extras = tally->extras;
    Grid grid = {(size_t)table_cells(tally->owner->model, tally->table), tally->rows, extras ? extras->samples : NULL,
                 extras ? extras->sample_count : 0};
    if (grid.cells == tally->cells)
        return grid;
    grid.rows = ARENA_ARRAY(&tally->owner->arena, double, grid.cells * tally->width);
    if (extras) {
        grid.samples = ARENA_ARRAY(&tally->owner->arena, Sample, grid.cells * grid.sample_count);
        extras->margin_samples = grid.samples;
        extras->margin_sample_count = grid.cells * grid.sample_count;
    }
    spread_body(tally, &grid);
    fill_margins(tally, &grid);
    return grid;
}

// ---- Samples

static void sort_by_insertion(uint64_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1] > item; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

// A radix sort from the highest bits in which the items differ. Each level uses up 8 bits, so there are at most 8.
static void sort_by_radix(uint64_t *items, uint64_t *spare, size_t count) {
    enum { BUCKETS = 256, FEW = 48 };
    if (count <= FEW) {
        sort_by_insertion(items, count);
        return;
    }
    uint64_t differences = 0;
    for (size_t i = 1; i < count; i++)
        differences |= items[i] ^ items[0];
    if (differences == 0)
        return;
    int shift = differences < BUCKETS ? 0 : 56 - __builtin_clzll(differences);
    uint32_t next[BUCKETS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        next[(items[i] >> shift) % BUCKETS + 1]++;
    for (size_t bucket = 1; bucket < BUCKETS; bucket++)
        next[bucket] += next[bucket - 1];
    for (size_t i = 0; i < count; i++)
        spare[next[(items[i] >> shift) % BUCKETS]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
    for (size_t bucket = 0, start = 0; bucket < BUCKETS; start = next[bucket++])
        if (next[bucket] - start > 1)
            sort_by_radix(items + start, spare, next[bucket] - start);
}

static void sort_samples(const Grid *grid) {
    size_t count = grid->cells * grid->sample_count;
    int32_t longest = 0;
    for (size_t i = 0; i < count; i++)
        longest = grid->samples[i].count > longest ? grid->samples[i].count : longest;
    uint64_t *spare = mem_resize(NULL, ((size_t)longest + 1) * sizeof *spare);
    for (size_t i = 0; i < count; i++)
        sort_by_radix(grid->samples[i].items, spare, (size_t)grid->samples[i].count);
    mem_free(spare);
}

// The first value at which the count reaches the percentage, without interpolation.
static double percentile(const Sample *sample, int32_t percent) {
    double rank = ceil(sample->count * (percent / 100.0));
    if (sample->count == 0 || rank > sample->count)
        return NAN;
    return order_to_real(sample->items[rank < 1 ? 0 : (size_t)rank - 1]);
}

static double gini(const Sample *sample) {
    double sum = 0, ranked = 0, count = sample->count;
    for (int32_t i = 0; i < sample->count; i++) {
        double value = order_to_real(sample->items[i]);
        sum += value;
        ranked += (i + 1.0) * value;
    }
    return sample->count ? 2 * ranked / (count * sum) - (count + 1) / count : NAN;
}

// ---- Statistics

// As in OpenM++, it is 0 for no increments and undefined for one.
static double variance(const double *moments) {
    return moments[MOMENT_COUNT] == 0 ? 0 : moments[MOMENT_SQUARES] / (moments[MOMENT_COUNT] - 1);
}

static double statistic(const Tally *tally, const Grid *grid, size_t cell, const Accumulator *accumulator,
                        uint32_t column) {
    const double *row = grid->rows + cell * tally->width;
    size_t sample = cell * grid->sample_count + column;
    switch (accumulator->statistic) {
    case STATISTIC_MEAN: return row[COLUMN_WEIGHTS] != 0 ? row[column] / row[COLUMN_WEIGHTS] : NAN;
    case STATISTIC_VARIANCE: return variance(row + column);
    case STATISTIC_STDEV: return sqrt(variance(row + column));
    case STATISTIC_PERCENTILE: return grid->samples ? percentile(&grid->samples[sample], accumulator->percent) : NAN;
    case STATISTIC_GINI: return grid->samples ? gini(&grid->samples[sample]) : NAN;
    default: return row[column];
    }
}

void tally_extract(Tally *tally, double *accumulators) {
    Grid grid = make_grid(tally);
    if (grid.sample_count)
        sort_samples(&grid);
    FOR_EACH (accumulator, tally->table->accumulators) {
        uint32_t column = tally_column(tally, accumulator);
        for (size_t cell = 0; cell < grid.cells; cell++)
            *accumulators++ = statistic(tally, &grid, cell, accumulator, column);
    }
    samples_free(grid.samples, grid.cells * grid.sample_count);
}
