// Copies a cumrate's frequencies, and prepares each row for lookups when it is first drawn from.
#include "vm/sim/cumrate.h"

#include <math.h>
#include <stdlib.h>

#include "vm/sim/scalar.h"

void cumrate_build(Cumrate *cumrate, const Model *model, const Parameter *parameter, const void *values) {
    int64_t width = 1;
    for (int32_t i = parameter->dimensions.count - 1, left = parameter->drawn_rank; i >= 0 && left > 0; i--, left--)
        width *= dimension_size(model, &parameter->dimensions.items[i]);
    cumrate_free(cumrate);
    if (width < 1 || width > INT32_MAX)
        return;
    cumrate->entries = mem_resize(NULL, (size_t)parameter->cells * sizeof(CumrateEntry));
    cumrate->width = (int32_t)width;
    cumrate->rows = parameter->cells / width;
    const uint8_t *value = values;
    CumrateEntry *entry = cumrate->entries;
    for (int64_t row = 0; row < cumrate->rows; row++)
        for (int32_t cell = 0; cell < width; cell++, value += scalar_size(parameter->scalar))
            *entry++ = (CumrateEntry){scalar_real(parameter->scalar, value), cell, CUMRATE_UNSORTED};
}

void cumrate_copy(Cumrate *cumrate, const Cumrate *from) {
    CumrateEntry *entries = mem_copy(from->entries, (size_t)(from->rows * from->width) * sizeof *entries);
    *cumrate = *from;
    cumrate->entries = entries;
}

void cumrate_free(Cumrate *cumrate) {
    mem_free(cumrate->entries);
    *cumrate = (Cumrate){0};
}

// By falling frequency, the higher cell first among equals.
static int compare_entries(const void *left, const void *right) {
    const CumrateEntry *a = left, *b = right;
    uint64_t first = real_to_order(a->share), second = real_to_order(b->share);
    return first != second ? (first < second) - (first > second) : b->cell - a->cell;
}

static void prepare_row(CumrateEntry *entries, int32_t width) {
    double total = 0;
    for (int32_t i = 0; i < width; i++)
        total += entries[i].share;
    if (total == 0) {
        for (int32_t i = 0; i < width; i++)
            entries[i].guide = CUMRATE_EMPTY;
        return;
    }
    qsort(entries, (size_t)width, sizeof *entries, compare_entries);
    double running = 0;
    int32_t last = 0;
    for (int32_t i = 0; i < width; i++) {
        if (entries[i].share > 0)
            last = i;
        entries[i].share = running += entries[i].share / total;
    }
    // Rounding may leave the shares short of 1. The last possible cell takes the rest, which also ends every search.
    entries[last].share = INFINITY;
    // Shares are scaled as draws are, so rounding cannot put a guide past the cell that a draw selects.
    for (int32_t place = 0, at = 0; place < width; place++) {
        while (entries[at].share * width < place)
            at++;
        entries[place].guide = at;
    }
}

int32_t cumrate_sort_and_draw(Cumrate *cumrate, int64_t row, double uniform) {
    prepare_row(cumrate->entries + row * cumrate->width, cumrate->width);
    return cumrate_draw(cumrate, row, uniform);
}
