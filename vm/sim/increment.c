// Starts and ends the increments of an entity. This is the hot part of tabulation: the count and the sums of changes
// end and restart in one pass over the entity, and everything else is behind one test.
#include <float.h>
#include <math.h>

#include "vm/sim/scalar.h"
#include "vm/sim/tally.h"

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define INLINE static inline __attribute__((always_inline))
#define COLD __attribute__((cold, noinline))

// In place of the event counter, where an increment does not end because its cell or filter changed.
#define NO_EVENT INT64_MIN

enum { FILTERED = -1, BAD_CELL = -2 };

static double *real_at(uint8_t *entity, uint32_t offset) {
    return (double *)(entity + offset);
}

// ---- Faults

static const EntityType *entity_type(const Tally *tally) {
    return &tally->owner->model->entities.items[tally->table->entity];
}

// Returns true when the model has asked for such increments to pass.
COLD static bool bad_increment(const Tally *tally, uint32_t offset, double increment) {
    if (!tally->owner->model->verify_increments)
        return true;
    const char *name = "";
    FOR_EACH (input, tally->table->inputs) {
        const Attribute *attribute = &entity_type(tally)->attributes.items[input->attribute];
        if (attribute->offset == offset)
            name = attribute->name;
    }
    const char *value = isnan(increment) ? "nan" : increment > 0 ? "inf" : "-inf";
    tally->owner->fault = arena_printf(&tally->owner->arena, "invalid increment %s of attribute '%s' in table '%s'",
                                       value, name, tally->table->name);
    return false;
}

COLD static bool bad_cell(const Tally *tally, const uint8_t *entity) {
    tally->owner->fault = "a table's cell is out of range";
    FOR_EACH (dimension, tally->table->dimensions) {
        const Attribute *attribute = &entity_type(tally)->attributes.items[dimension->attribute];
        const Enumeration *levels = &tally->owner->model->enumerations.items[dimension->enumeration];
        double value = scalar_real(attribute->scalar, entity + attribute->offset);
        if (!(value >= levels->lower && value - levels->lower < levels->size))
            tally->owner->fault =
                arena_printf(&tally->owner->arena, "attribute '%s' is %g, which is outside %s in table '%s'",
                             attribute->name, value, levels->name, tally->table->name);
    }
    return false;
}

// ---- Probes

static inline double current_value(const TallyInput *input, const uint8_t *entity) {
    const uint8_t *at = entity + input->offset;
    if (input->scalar == SCALAR_F64)
        return *(const double *)at;
    if (input->scalar == SCALAR_U8)
        return *at;
    return input->scalar == SCALAR_I32 ? *(const int32_t *)at : scalar_real(input->scalar, at);
}

// The value on the boundary between two increments: with the `event` operator, that from before the event.
static inline double boundary_value(const TallyInput *input, uint8_t *entity, int64_t event) {
    if (input->lagged && *(const int64_t *)(entity + input->lagged_at) == event)
        return *real_at(entity, input->lagged);
    return current_value(input, entity);
}

static inline double probe_increment(const Probe *probe, uint8_t *entity, int64_t event) {
    _Static_assert(INCREMENT_DELTA == 1 && INCREMENT_VALUE_IN == 4 && INCREMENT_VALUE_OUT == 7, "three of each kind");
    enum { PLAIN, SQUARED, NON_ZERO };
    const TallyInput *input = &probe->input;
    double value;
    int form;
    if (probe->increment >= INCREMENT_VALUE_OUT) {
        value = current_value(input, entity); // never lagged, as in OpenM++
        form = (int)probe->increment - INCREMENT_VALUE_OUT;
    } else if (probe->increment >= INCREMENT_VALUE_IN) {
        value = *real_at(entity, input->start);
        form = (int)probe->increment - INCREMENT_VALUE_IN;
    } else if (probe->increment >= INCREMENT_DELTA) {
        value = boundary_value(input, entity, event) - *real_at(entity, input->start);
        form = (int)probe->increment - INCREMENT_DELTA;
    } else {
        return 1;
    }
    return form == PLAIN ? value : form == SQUARED ? value * value : value != 0;
}

// Welford's update.
static void add_moments(double *moments, double value) {
    double distance = value - moments[MOMENT_MEAN];
    moments[MOMENT_COUNT] += 1;
    moments[MOMENT_MEAN] += distance / moments[MOMENT_COUNT];
    moments[MOMENT_SQUARES] += distance * (value - moments[MOMENT_MEAN]);
}

COLD static void grow_sample(Sample *sample) {
    sample->items = vec_grow(NULL, sample->items, &sample->capacity, sizeof *sample->items);
}

INLINE void add_sample(Sample *sample, double value) {
    if (UNLIKELY(sample->count == sample->capacity))
        grow_sample(sample);
    sample->items[sample->count++] = real_to_order(value);
}

INLINE bool end_probes(const Tally *tally, uint8_t *entity, size_t cell, double *row, double weight, int64_t event) {
    const TallyExtras *extras = tally->extras;
    const Probe *probe = extras->probes.items;
    for (int32_t left = extras->probes.count; left > 0; left--, probe++) {
        double value = probe->direct ? *real_at(entity, probe->direct) : probe_increment(probe, entity, event);
        if (UNLIKELY(!(fabs(value) <= DBL_MAX)) && (probe->finite || isnan(value)) &&
            !bad_increment(tally, probe->input.offset, value))
            return false;
        uint32_t at = probe->column;
        if (probe->summary == SUMMARY_SUM)
            row[at] += weight * value;
        else if (probe->summary == SUMMARY_MINIMUM)
            row[at] = value < row[at] ? value : row[at];
        else if (probe->summary == SUMMARY_MAXIMUM)
            row[at] = value > row[at] ? value : row[at];
        else if (probe->summary == SUMMARY_MOMENTS)
            add_moments(row + at, value);
        else
            add_sample(&extras->samples[cell * extras->sample_count + at], value);
    }
    return true;
}

INLINE void start_probes(const TallyExtras *extras, uint8_t *entity, int64_t event) {
    const TallyInput *input = extras->starts.items;
    for (int32_t left = extras->starts.count; left > 0; left--, input++)
        *real_at(entity, input->start) = boundary_value(input, entity, event);
}

// ---- Increments

INLINE double count_of(const Tally *tally, const TallyDelta *delta, uint8_t *entity, int64_t event) {
    if (delta >= tally->lagged_counts && *(const int64_t *)(entity + delta->lagged_at) == event)
        return *real_at(entity, delta->lagged);
    return *(const int32_t *)(entity + delta->offset);
}

INLINE void start_deltas(const Tally *tally, uint8_t *entity, int64_t event) {
    const TallyDelta *delta = tally->deltas;
    for (; delta < tally->counts; delta++)
        *real_at(entity, delta->start) = *real_at(entity, delta->offset);
    for (; delta < tally->deltas_end; delta++)
        *real_at(entity, delta->start) = count_of(tally, delta, entity, event);
}

// It also restarts the deltas, which costs less than asking whether another increment follows.
INLINE bool end_increment(const Tally *tally, uint8_t *entity, uint32_t cell, int64_t event) {
    double weight = UNLIKELY(tally->weight) ? *real_at(entity, tally->weight) : 1;
    double *sum = tally->rows + (size_t)cell * tally->width;
    if (tally->extras && !end_probes(tally, entity, cell, sum, weight, event))
        return false;
    const TallyDelta *delta = tally->deltas;
    *sum++ += weight;
    for (; delta < tally->counts; delta++) {
        double *start = real_at(entity, delta->start), now = *real_at(entity, delta->offset), change = now - *start;
        *start = now;
        *sum++ += weight * change;
        if (UNLIKELY(!(fabs(change) <= DBL_MAX)) && !bad_increment(tally, delta->offset, change))
            return false;
    }
    for (; delta < tally->deltas_end; delta++) {
        double *start = real_at(entity, delta->start), now = count_of(tally, delta, entity, event);
        *sum++ += weight * (now - *start);
        *start = now;
    }
    return true;
}

// The cell that the entity's attributes select now.
INLINE int32_t cell_of(const Tally *tally, const uint8_t *entity) {
    if (tally->filter && !entity[tally->filter])
        return FILTERED;
    uint32_t cell = 0;
    for (const TallyAxis *axis = tally->axes; axis < tally->axes_end; axis++) {
        uint32_t level = UNLIKELY(axis->wide) ? *(const uint32_t *)(entity + axis->offset) : entity[axis->offset];
        if (UNLIKELY((level -= axis->lower) >= axis->size))
            return BAD_CELL;
        cell = cell * axis->size + level;
    }
    return (int32_t)cell;
}

INLINE bool enter(const Tally *tally, uint8_t *entity) {
    int32_t cell = *(int32_t *)(entity + tally->cell) = cell_of(tally, entity);
    if (cell < 0)
        return cell == FILTERED || bad_cell(tally, entity);
    start_deltas(tally, entity, NO_EVENT);
    if (tally->extras)
        start_probes(tally->extras, entity, NO_EVENT);
    return true;
}

INLINE bool flush(const Tally *tally, uint8_t *entity, int64_t event) {
    int32_t cell = cell_of(tally, entity), *current = (int32_t *)(entity + tally->cell), old = *current;
    if (cell == old)
        return true;
    if (UNLIKELY(cell == BAD_CELL))
        return bad_cell(tally, entity);
    *current = cell;
    if ((uint32_t)old >= tally->cells)
        start_deltas(tally, entity, event);
    else if (!end_increment(tally, entity, (uint32_t)old, event))
        return false;
    if (tally->extras)
        start_probes(tally->extras, entity, event);
    return true;
}

INLINE bool leave(const Tally *tally, uint8_t *entity) {
    int32_t *current = (int32_t *)(entity + tally->cell);
    uint32_t old = (uint32_t)*current;
    *current = FILTERED;
    return old >= tally->cells || end_increment(tally, entity, old, NO_EVENT);
}

// ---- Lists

#define FOR_LISTED(succeeds) \
    for (; bits; bits &= bits - 1) { \
        const Tally *tally = &list.items[list.tables[__builtin_ctzll(bits)]]; \
        if (tally_is_on(tally) && UNLIKELY(!(succeeds))) \
            return tally; \
    } \
    return NULL

const Tally *tallies_enter(TallyList list, uint64_t bits, uint8_t *entity, int64_t event) {
    (void)event;
    FOR_LISTED(enter(tally, entity));
}

const Tally *tallies_flush(TallyList list, uint64_t bits, uint8_t *entity, int64_t event) {
    FOR_LISTED(flush(tally, entity, event));
}

const Tally *tallies_exit(TallyList list, uint64_t bits, uint8_t *entity, int64_t event) {
    (void)event;
    FOR_LISTED(leave(tally, entity));
}
