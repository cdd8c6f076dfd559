// The inside of a Tally, shared by the files that plan it, add increments to it and summarize it.
//
// A row holds the sum of weights, then one sum for each TallyDelta, and then the columns of the probes.
#pragma once

#include "vm/sim/table.h"

enum { COLUMN_WEIGHTS = 0, COLUMN_DELTAS = 1 };

// What is kept of the increments of a cell.
typedef enum {
    SUMMARY_SUM,
    SUMMARY_MINIMUM,
    SUMMARY_MAXIMUM,
    SUMMARY_MOMENTS, // three columns
    SUMMARY_SAMPLE,  // every increment, in a Sample and not in the row
} Summary;

enum { MOMENT_COUNT, MOMENT_MEAN, MOMENT_SQUARES, MOMENT_COLUMNS };

// A TableInput with its attribute looked up.
typedef struct {
    uint32_t offset, start, lagged, lagged_at;
    Scalar scalar;
} TallyInput;

// One kind of increment of one input, and one summary of it. Accumulators that can, share a probe.
typedef struct {
    TallyInput input;
    Increment increment;
    Summary summary;
    uint32_t column; // in the row, or among the samples of the cell
    uint32_t direct; // the offset of an F64 that is the increment as it stands, or 0
    bool finite;     // an infinite increment is a fault, and not only an undefined one
} Probe;

typedef VEC(uint64_t) Sample; // by real_to_order, on the heap

struct TallyExtras {
    VEC(Probe) probes;
    VEC(TallyInput) starts; // the inputs with a starting value that no TallyDelta keeps
    uint32_t sample_count;
    Sample *samples; // [body cell][sample]
    // Those of all cells, while margins are made. They are here to be freed if memory runs out meanwhile.
    Sample *margin_samples;
    size_t margin_sample_count;
};

// The column of the row, or the sample, that an accumulator is computed from.
uint32_t tally_column(const Tally *tally, const Accumulator *accumulator);

void tally_clear_row(const Tally *tally, double *row);
void tally_merge_row(const Tally *tally, double *total, const double *row);
void sample_append(Sample *total, const Sample *more);
void samples_free(Sample *samples, size_t count);
