// Plans the columns of each entity table from its accumulators, and clears, merges and frees the tallies.
#include "vm/sim/tally.h"

#include <math.h>
#include <string.h>

static const Summary SUMMARIES[STATISTIC_COUNT] = {
    [STATISTIC_SUM] = SUMMARY_SUM,           [STATISTIC_MEAN] = SUMMARY_SUM,
    [STATISTIC_MINIMUM] = SUMMARY_MINIMUM,   [STATISTIC_MAXIMUM] = SUMMARY_MAXIMUM,
    [STATISTIC_VARIANCE] = SUMMARY_MOMENTS,  [STATISTIC_STDEV] = SUMMARY_MOMENTS,
    [STATISTIC_PERCENTILE] = SUMMARY_SAMPLE, [STATISTIC_GINI] = SUMMARY_SAMPLE,
};

static const Attribute *tally_attribute(const Tally *tally, int32_t attribute) {
    return &tally->owner->model->entities.items[tally->table->entity].attributes.items[attribute];
}

static TallyInput decode_input(const Tally *tally, int32_t index) {
    if (index == NONE)
        return (TallyInput){.scalar = SCALAR_U8};
    const TableInput *input = &tally->table->inputs.items[index];
    const Attribute *attribute = tally_attribute(tally, input->attribute);
    return (TallyInput){attribute->offset, input->start, input->lagged, input->lagged_at, attribute->scalar};
}

static int32_t find_delta(const Tally *tally, TallyInput input) {
    for (int32_t i = 0; i < tally->delta_count; i++)
        if (tally->deltas[i].offset == input.offset && tally->deltas[i].start == input.start)
            return i;
    return NONE;
}

static bool is_plain_delta(const Tally *tally, const Accumulator *accumulator) {
    TallyInput input = decode_input(tally, accumulator->input);
    return SUMMARIES[accumulator->statistic] == SUMMARY_SUM && accumulator->increment == INCREMENT_DELTA &&
           input.start && ((input.scalar == SCALAR_F64 && !input.lagged) || input.scalar == SCALAR_I32);
}

static bool is_weight_sum(const Accumulator *accumulator) {
    return SUMMARIES[accumulator->statistic] == SUMMARY_SUM && accumulator->increment == INCREMENT_UNIT;
}

static Probe *find_probe(const Tally *tally, const Accumulator *accumulator) {
    TallyInput input = decode_input(tally, accumulator->input);
    FOR_EACH (probe, tally->extras->probes)
        if (probe->increment == accumulator->increment && probe->summary == SUMMARIES[accumulator->statistic] &&
            probe->input.offset == input.offset && probe->input.start == input.start &&
            probe->input.lagged == input.lagged)
            return probe;
    return NULL;
}

uint32_t tally_column(const Tally *tally, const Accumulator *accumulator) {
    if (is_weight_sum(accumulator))
        return COLUMN_WEIGHTS;
    if (is_plain_delta(tally, accumulator))
        return COLUMN_DELTAS + (uint32_t)find_delta(tally, decode_input(tally, accumulator->input));
    return find_probe(tally, accumulator)->column;
}

// ---- Planning

static void plan_axes(Tally *tally, Arena *arena) {
    tally->axes = tally->axes_end = ARENA_ARRAY(arena, TallyAxis, tally->table->dimensions.count);
    tally->cells = 1;
    FOR_EACH (dimension, tally->table->dimensions) {
        const Enumeration *levels = &tally->owner->model->enumerations.items[dimension->enumeration];
        const Attribute *attribute = tally_attribute(tally, dimension->attribute);
        *tally->axes_end++ = (TallyAxis){attribute->offset, (uint32_t)levels->lower, (uint32_t)levels->size,
                                         scalar_size(attribute->scalar) > 1};
        tally->cells *= (uint32_t)levels->size;
    }
}

static void plan_deltas(Tally *tally, Scalar scalar, bool lagged) {
    FOR_EACH (accumulator, tally->table->accumulators) {
        TallyInput input = decode_input(tally, accumulator->input);
        if (is_plain_delta(tally, accumulator) && input.scalar == scalar && !input.lagged == !lagged &&
            find_delta(tally, input) == NONE)
            tally->deltas[tally->delta_count++] =
                (TallyDelta){input.offset, input.start, input.lagged, input.lagged_at};
    }
}

static uint32_t direct_offset(const Probe *probe) {
    if (probe->increment == INCREMENT_VALUE_IN)
        return probe->input.start;
    return probe->increment == INCREMENT_VALUE_OUT && probe->input.scalar == SCALAR_F64 ? probe->input.offset : 0;
}

static void plan_probe(Tally *tally, Arena *arena, const Accumulator *accumulator) {
    Probe *probe = find_probe(tally, accumulator);
    Summary summary = SUMMARIES[accumulator->statistic];
    if (!probe) {
        uint32_t *used = summary == SUMMARY_SAMPLE ? &tally->extras->sample_count : &tally->width;
        probe = VEC_PUSH(
            arena, &tally->extras->probes,
            (Probe){decode_input(tally, accumulator->input), accumulator->increment, summary, *used, 0, false});
        probe->direct = direct_offset(probe);
        *used += summary == SUMMARY_MOMENTS ? MOMENT_COLUMNS : 1;
    }
    probe->finite |= summary == SUMMARY_SUM || summary == SUMMARY_MOMENTS || accumulator->statistic == STATISTIC_GINI;
}

static void plan_extras(Tally *tally, Arena *arena) {
    TallyExtras *extras = tally->extras = ARENA_NEW(arena, TallyExtras);
    FOR_EACH (accumulator, tally->table->accumulators)
        if (!is_weight_sum(accumulator) && !is_plain_delta(tally, accumulator))
            plan_probe(tally, arena, accumulator);
    for (int32_t i = 0; i < tally->table->inputs.count; i++) {
        TallyInput input = decode_input(tally, i);
        if (input.start && find_delta(tally, input) == NONE)
            VEC_PUSH(arena, &extras->starts, input);
    }
    extras->samples = ARENA_ARRAY(arena, Sample, (size_t)tally->cells * extras->sample_count);
    if (extras->probes.count == 0)
        tally->extras = NULL;
}

static void clear_tally(Tally *tally) {
    for (size_t cell = 0; cell < tally->cells; cell++)
        tally_clear_row(tally, tally->rows + cell * tally->width);
    for (size_t i = 0; tally->extras && i < (size_t)tally->cells * tally->extras->sample_count; i++)
        tally->extras->samples[i].count = 0;
}

static void plan_tally(Tally *tally, Arena *arena) {
    const Table *table = tally->table;
    tally->cell = table->cell;
    tally->filter = table->filter == NONE ? 0 : tally_attribute(tally, table->filter)->offset;
    tally->weight = table->untransformed ? 0 : tally->owner->model->entities.items[table->entity].weight;
    plan_axes(tally, arena);
    tally->deltas = ARENA_ARRAY(arena, TallyDelta, table->accumulators.count);
    plan_deltas(tally, SCALAR_F64, false);
    tally->counts = tally->deltas + tally->delta_count;
    plan_deltas(tally, SCALAR_I32, false);
    tally->lagged_counts = tally->deltas + tally->delta_count;
    plan_deltas(tally, SCALAR_I32, true);
    tally->deltas_end = tally->deltas + tally->delta_count;
    tally->width = COLUMN_DELTAS + (uint32_t)tally->delta_count;
    plan_extras(tally, arena);
    tally->rows = ARENA_ARRAY(arena, double, (size_t)tally->cells * tally->width);
    if (tally->extras) // otherwise zeros are right, and cells that are never used need never be touched
        clear_tally(tally);
}

void tallies_init(Tallies *tallies, const Model *model, const TableUse *uses) {
    *tallies = (Tallies){.model = model};
    tallies->items = ARENA_ARRAY(&tallies->arena, Tally, model->tables.count);
    for (int32_t i = 0; i < model->tables.count; i++) {
        Tally *tally = &tallies->items[i];
        tally->owner = tallies;
        tally->table = &model->tables.items[i];
        // The compiler keeps no attributes for a table that the model itself suppresses.
        if (tally->table->kind == TABLE_ENTITY && uses[i] != TABLE_SUPPRESSED && tally->table->use != TABLE_SUPPRESSED)
            plan_tally(tally, &tallies->arena);
    }
}

void samples_free(Sample *samples, size_t count) {
    for (size_t i = 0; samples && i < count; i++) {
        mem_free(samples[i].items);
        samples[i] = (Sample){0};
    }
}

void tallies_free(Tallies *tallies) {
    for (int32_t i = 0; tallies->items && i < tallies->model->tables.count; i++) {
        TallyExtras *extras = tallies->items[i].extras;
        if (extras) {
            samples_free(extras->samples, (size_t)tallies->items[i].cells * extras->sample_count);
            samples_free(extras->margin_samples, extras->margin_sample_count);
        }
    }
    arena_free(&tallies->arena);
    *tallies = (Tallies){0};
}

// ---- Merging, of blocks of cases and of cells into margins

void tally_clear_row(const Tally *tally, double *row) {
    memset(row, 0, tally->width * sizeof *row);
    if (tally->extras)
        FOR_EACH (probe, tally->extras->probes)
            if (probe->summary == SUMMARY_MINIMUM || probe->summary == SUMMARY_MAXIMUM)
                row[probe->column] = probe->summary == SUMMARY_MINIMUM ? INFINITY : -INFINITY;
}

// The pairwise update of Chan, Golub and LeVeque.
static void merge_moments(double *total, const double *more) {
    if (more[MOMENT_COUNT] == 0)
        return;
    double share = more[MOMENT_COUNT] / (total[MOMENT_COUNT] + more[MOMENT_COUNT]);
    double distance = more[MOMENT_MEAN] - total[MOMENT_MEAN];
    total[MOMENT_SQUARES] += more[MOMENT_SQUARES] + distance * (total[MOMENT_COUNT] * share) * distance;
    total[MOMENT_MEAN] += distance * share;
    total[MOMENT_COUNT] += more[MOMENT_COUNT];
}

void tally_merge_row(const Tally *tally, double *total, const double *row) {
    for (int32_t i = 0; i < COLUMN_DELTAS + tally->delta_count; i++)
        total[i] += row[i];
    if (!tally->extras)
        return;
    FOR_EACH (probe, tally->extras->probes) {
        uint32_t at = probe->column;
        switch (probe->summary) {
        case SUMMARY_SUM: total[at] += row[at]; break;
        case SUMMARY_MINIMUM: total[at] = row[at] < total[at] ? row[at] : total[at]; break;
        case SUMMARY_MAXIMUM: total[at] = row[at] > total[at] ? row[at] : total[at]; break;
        case SUMMARY_MOMENTS: merge_moments(total + at, row + at); break;
        case SUMMARY_SAMPLE: break;
        }
    }
}

void sample_append(Sample *total, const Sample *more) {
    if (more->count == 0)
        return;
    while (total->capacity - total->count < more->count)
        total->items = vec_grow(NULL, total->items, &total->capacity, sizeof *total->items);
    memcpy(total->items + total->count, more->items, (size_t)more->count * sizeof *more->items);
    total->count += more->count;
}

static void merge_tally(Tally *total, const Tally *block) {
    size_t size = (size_t)total->cells * total->width;
    if (!total->extras) {
        for (size_t i = 0; i < size; i++)
            total->rows[i] += block->rows[i];
        memset(block->rows, 0, size * sizeof *block->rows);
        return;
    }
    for (size_t at = 0; at < size; at += total->width) {
        tally_merge_row(total, total->rows + at, block->rows + at);
        tally_clear_row(block, block->rows + at);
    }
    for (size_t i = 0; i < (size_t)total->cells * total->extras->sample_count; i++) {
        sample_append(&total->extras->samples[i], &block->extras->samples[i]);
        block->extras->samples[i].count = 0;
    }
}

void tallies_merge(Tallies *total, Tallies *block) {
    for (int32_t i = 0; i < total->model->tables.count; i++)
        if (tally_is_on(&total->items[i]))
            merge_tally(&total->items[i], &block->items[i]);
}

void tallies_copy(Tallies *tallies, const Tallies *from) {
    for (int32_t i = 0; i < from->model->tables.count; i++) {
        const Tally *source = &from->items[i];
        if (!tally_is_on(source))
            continue;
        memcpy(tallies->items[i].rows, source->rows, (size_t)source->cells * source->width * sizeof *source->rows);
        for (size_t k = 0; source->extras && k < (size_t)source->cells * source->extras->sample_count; k++)
            sample_append(&tallies->items[i].extras->samples[k], &source->extras->samples[k]);
    }
}

void tallies_clear(Tallies *tallies) {
    for (int32_t i = 0; i < tallies->model->tables.count; i++)
        if (tally_is_on(&tallies->items[i]))
            clear_tally(&tallies->items[i]);
    tallies->fault = NULL;
}
