// The cells, the log and the table of computed expressions that facts.h describes.
#include "frontend/emit/facts.h"

#include <math.h>
#include <string.h>

enum { NOT_MERGED = -1 };

// Rounding keeps a binary fraction of the largest time, which leaves whole numbers of any plausible size alone.
static const double plausible_time = 1 << 20;

void facts_init(Facts *facts, Emitter *emitter) {
    int32_t length = emitter->function->code.count + 8;
    *facts = (Facts){.emitter = emitter, .registers = emitter->function->registers, .versions = 1};
    facts->cells.count = CHANGES_BITS + facts->registers;
    facts->cells.capacity = facts->cells.count + length;
    facts->cells.items = SCRATCH(emitter, Cell, facts->cells.capacity);
    facts->values.capacity = facts->computed.capacity = length;
    facts->values.items = SCRATCH(emitter, Value, length);
    facts->computed.items = SCRATCH(emitter, Computed, length);
    facts->log.capacity = 2 * length;
    facts->log.items = SCRATCH(emitter, LogEntry, facts->log.capacity);
    facts->bucket_mask = UINT32_MAX >> __builtin_clz((uint32_t)length);
    facts->buckets = SCRATCH(emitter, int32_t, facts->bucket_mask + 1);
    // The first of each is a placeholder, so that 0 means none.
    facts->computed.count = 1;
    VEC_PUSH(&emitter->scratch, &facts->ranges, ANY_RANGE);
    unknown_value(facts);
}

static void write_cell(Facts *facts, int32_t index, int32_t content) {
    Cell *cell = &facts->cells.items[index];
    if (cell->content == content)
        return;
    VEC_PUSH(&facts->emitter->scratch, &facts->log, (LogEntry){index, cell->content, cell->written});
    cell->content = content;
    cell->written = facts->log.count;
}

// ---- Values

int32_t new_value(Facts *facts, Expression from, Range range) {
    VEC_PUSH(&facts->emitter->scratch, &facts->cells, (Cell){0});
    VEC_PUSH(&facts->emitter->scratch, &facts->values, (Value){.from = from, .range = range, .holder = NONE});
    return facts->values.count - 1;
}

int32_t unknown_value(Facts *facts) {
    return new_value(facts, (Expression){.op = UNKNOWN_OP}, ANY_RANGE);
}

static bool is_round_time(const Model *model, int64_t bits) {
    double time;
    memcpy(&time, &bits, sizeof time);
    return bits == 0 || isinf(time) ||
           (!model->time_is_float && time >= 1 && time <= plausible_time && time == floor(time));
}

int32_t constant_value(Facts *facts, int64_t bits) {
    Expression constant = {.op = OP_CONST, .k = bits};
    int32_t value = find_computed(facts, &constant);
    if (value == NO_VALUE) {
        value = new_value(facts, constant, (Range){bits, bits, bits != 0});
        value_at(facts, value)->rounded = is_round_time(facts->emitter->model, bits) ? ALWAYS_ROUNDED : 0;
        note_computed(facts, &constant, value);
    }
    return value;
}

static int32_t *bucket_of(const Facts *facts, const Expression *expression) {
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = ((uint64_t)expression->k ^ (uint64_t)expression->k >> 32) * odd + (uint32_t)expression->op;
    hash = (hash * odd + (uint32_t)expression->b) * odd + (uint32_t)expression->c;
    hash = (hash * odd + (uint32_t)expression->version) * odd;
    return &facts->buckets[(hash >> 32) & facts->bucket_mask];
}

int32_t find_computed(const Facts *facts, const Expression *expression) {
    for (int32_t at = *bucket_of(facts, expression); at; at = facts->computed.items[at].next)
        if (memcmp(&facts->computed.items[at].expression, expression, sizeof *expression) == 0)
            return facts->computed.items[at].value;
    return NO_VALUE;
}

void note_computed(Facts *facts, const Expression *expression, int32_t value) {
    int32_t *bucket = bucket_of(facts, expression);
    VEC_PUSH(&facts->emitter->scratch, &facts->computed, (Computed){*expression, value, *bucket});
    *bucket = facts->computed.count - 1;
}

void set_register(Facts *facts, int32_t reg, int32_t value) {
    write_cell(facts, CHANGES_BITS + reg, value);
    if (value != NO_VALUE && !is_available(facts, value))
        value_at(facts, value)->holder = reg;
}

// ---- Versions. Each change takes a higher number than any before, so the highest of several tells them all

int32_t version_of(const Facts *facts, Changes seen) {
    int32_t version = 1;
    for (; seen; seen &= seen - 1) {
        int32_t own = facts->cells.items[__builtin_ctzll(seen)].content;
        version = own > version ? own : version;
    }
    return version;
}

void note_changes(Facts *facts, Changes made) {
    if (made & CHANGES_ATTRIBUTES)
        made &= (UINT64_C(1) << CHANGES_OFFSET_SHIFT) - 1;
    for (; made; made &= made - 1)
        write_cell(facts, __builtin_ctzll(made), ++facts->versions);
}

// ---- Ranges

static int32_t range_cell(const Facts *facts, int32_t value) {
    return CHANGES_BITS + facts->registers + value;
}

Range range_of(const Facts *facts, int32_t value) {
    int32_t narrowed = facts->cells.items[range_cell(facts, value)].content;
    return narrowed ? facts->ranges.items[narrowed] : value_at(facts, value)->range;
}

static int32_t new_range(Facts *facts, Range range) {
    VEC_PUSH(&facts->emitter->scratch, &facts->ranges, range);
    return facts->ranges.count - 1;
}

void narrow(Facts *facts, int32_t value, Range range) {
    Range known = range_of(facts, value);
    Range both = {known.low > range.low ? known.low : range.low, known.high < range.high ? known.high : range.high,
                  known.nonzero || range.nonzero};
    both.low += both.nonzero && both.low == 0;
    // An empty range belongs to a path that is never taken, where the wider one does no harm.
    bool changed = both.low != known.low || both.high != known.high || both.nonzero != known.nonzero;
    if (changed && both.low <= both.high)
        write_cell(facts, range_cell(facts, value), new_range(facts, both));
}

static Range hull(Range one, Range other) {
    return (Range){one.low < other.low ? one.low : other.low, one.high > other.high ? one.high : other.high,
                   excludes_zero(one) && excludes_zero(other)};
}

// ---- Joins

static int32_t either_value(Facts *facts, int32_t one, int32_t other) {
    int32_t rounded = value_at(facts, one)->rounded, other_rounded = value_at(facts, other)->rounded;
    Range range = hull(value_at(facts, one)->range, value_at(facts, other)->range);
    int32_t value = new_value(facts, (Expression){.op = UNKNOWN_OP}, range);
    if (rounded == ALWAYS_ROUNDED)
        value_at(facts, value)->rounded = other_rounded;
    else if (other_rounded == ALWAYS_ROUNDED || other_rounded == rounded)
        value_at(facts, value)->rounded = rounded;
    return value;
}

static int32_t in_common(Facts *facts, int32_t cell, int32_t one, int32_t other) {
    if (one == NOT_MERGED || one == other)
        return other;
    if (cell < CHANGES_BITS)
        return ++facts->versions;
    if (one == 0 || other == 0)
        return 0;
    if (cell < range_cell(facts, NO_VALUE))
        return either_value(facts, one, other);
    return new_range(facts, hull(facts->ranges.items[one], facts->ranges.items[other]));
}

void merge_facts(Facts *facts, const int32_t *arrivals, int32_t count) {
    int32_t merge = ++facts->merges, latest = count - 1;
    facts->merging.count = 0;
    for (int32_t at = facts->log.count; at-- > arrivals[0];) {
        LogEntry entry = facts->log.items[at];
        Cell *cell = &facts->cells.items[entry.cell];
        if (cell->merge != merge) {
            cell->merge = merge;
            cell->merged = arrivals[count - 1] > at ? cell->content : NOT_MERGED;
            VEC_PUSH(&facts->emitter->scratch, &facts->merging, entry.cell);
        }
        while (arrivals[latest] > at)
            latest--;
        // The old content counts if a jump left between the write that put it there and this one.
        if (arrivals[latest] >= entry.written) {
            int32_t merged = in_common(facts, entry.cell, cell->merged, entry.content);
            facts->cells.items[entry.cell].merged = merged;
        }
    }
    FOR_EACH (cell, facts->merging)
        write_cell(facts, *cell, facts->cells.items[*cell].merged);
}
