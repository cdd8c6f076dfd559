// Searches in rising reals: the cell of a cumrate for a draw, and the interval of a partition for a value.
//
// A row of a cumrate is sorted by falling frequency when it is first used. A guide from the draw to a place in the row
// then makes a lookup take about one comparison, however long the row is.
#pragma once

#include "vm/image/model.h"

enum { CUMRATE_EMPTY = -1, CUMRATE_UNSORTED = -2 };

typedef struct {
    double share; // of this cell and those before it; until the row is sorted, the frequency
    int32_t cell;
    int32_t guide; // in entry i: where to start for draws from i / width on; or one of the two states above
} CumrateEntry;

// A zeroed one has no rows, and may be freed.
typedef struct {
    CumrateEntry *entries;
    int64_t rows;
    int32_t width;
} Cumrate;

// Makes it, or makes it again, from a copy of the parameter's cells, which are of parameter->scalar.
void cumrate_build(Cumrate *cumrate, const Model *model, const Parameter *parameter, const void *values);
void cumrate_copy(Cumrate *cumrate, const Cumrate *from); // into a zeroed one
void cumrate_free(Cumrate *cumrate);

int32_t cumrate_sort_and_draw(Cumrate *cumrate, int64_t row, double uniform); // for cumrate_draw

// The cell within the row, or -1 when the row is all zero. The caller checks that 0 <= row < cumrate->rows.
static inline int32_t cumrate_draw(Cumrate *cumrate, int64_t row, double uniform) {
    const CumrateEntry *entries = cumrate->entries + row * cumrate->width;
    double place = uniform * cumrate->width;
    int32_t at = entries[place >= 0 && place < cumrate->width ? (int32_t)place : 0].guide;
    if (__builtin_expect(at < 0, 0))
        return at == CUMRATE_EMPTY ? -1 : cumrate_sort_and_draw(cumrate, row, uniform);
    while (entries[at].share < uniform)
        at++;
    return entries[at].cell;
}

// The interval that holds `value`, among those that `count` rising cut points make. NaN is in the last.
static inline int32_t partition_split(const double *bounds, int32_t count, double value) {
    if (count == 0)
        return 0;
    const double *base = bounds;
    while (count > 1) {
        int32_t half = count / 2;
        base = value < base[half] ? base : base + half;
        count -= half;
    }
    return (int32_t)(base - bounds) + !(value < *base);
}
