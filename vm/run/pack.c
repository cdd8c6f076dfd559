#include "vm/run/pack.h"

#include <string.h>

#include "vm/data/scenario.h"
#include "vm/sim/tally.h"

enum { WORD = 8 };

// ---- Words

void pack_word(Buf *out, int64_t word) {
    buf_add(out, &word, WORD);
}

void pack_real(Buf *out, double real) {
    buf_add(out, &real, WORD);
}

// At least one NUL follows them.
void pack_bytes(Buf *out, const void *bytes, int64_t size) {
    pack_word(out, size);
    if (size > 0)
        buf_add(out, bytes, (size_t)size);
    buf_add(out, (char[WORD]){0}, (size_t)(WORD - size % WORD));
}

void pack_text(Buf *out, const char *text) {
    pack_word(out, text != NULL);
    if (text)
        pack_bytes(out, text, (int64_t)strlen(text));
}

static const char *take(Unpacker *in, int64_t words) {
    in->failed |= words < 0 || words > (in->end - in->at) / WORD;
    if (in->failed)
        return NULL;
    in->at += words * WORD;
    return in->at - words * WORD;
}

static void copy_words(Unpacker *in, void *words, int64_t count) {
    const char *from = take(in, count);
    if (from && count)
        memcpy(words, from, (size_t)count * WORD);
}

int64_t unpack_word(Unpacker *in) {
    int64_t word = 0;
    copy_words(in, &word, 1);
    return word;
}

double unpack_real(Unpacker *in) {
    double real = 0;
    copy_words(in, &real, 1);
    return real;
}

const char *unpack_bytes(Unpacker *in, int64_t *size) {
    *size = unpack_word(in);
    const char *bytes = take(in, *size < 0 ? -1 : *size / WORD + 1);
    *size = bytes ? *size : 0;
    return bytes ? bytes : "";
}

const char *unpack_text(Unpacker *in) {
    int64_t size;
    return unpack_word(in) ? unpack_bytes(in, &size) : NULL;
}

// ---- Arrays of doubles. Most cells of a large table are empty, so runs of one value are kept as their length

static bool same_bits(const double *values, int64_t at, int64_t other) {
    return ((const uint64_t *)values)[at] == ((const uint64_t *)values)[other];
}

static bool run_starts(const double *values, int64_t at, int64_t count) {
    return at + 2 < count && same_bits(values, at, at + 1) && same_bits(values, at, at + 2);
}

// A word N > 0 and then N values, or a word -N and then the value that stands N times.
static void pack_array(Buf *out, const double *values, int64_t count) {
    for (int64_t at = 0, end = 0; values && at < count; at = end) {
        bool repeats = run_starts(values, at, count);
        while (end < count && (repeats ? same_bits(values, at, end) : !run_starts(values, end, count)))
            end++;
        pack_word(out, repeats ? at - end : end - at);
        buf_add(out, values + at, (size_t)(repeats ? 1 : end - at) * WORD);
    }
}

static void unpack_array(Unpacker *in, double *values, int64_t count) {
    for (int64_t at = 0; values && at < count;) {
        int64_t length = unpack_word(in);
        in->failed |= length == 0 || length > count - at || length < at - count;
        if (in->failed)
            return;
        copy_words(in, values + at, length < 0 ? 1 : length);
        for (int64_t i = 1; i < -length; i++)
            memcpy(values + at + i, values + at, WORD);
        at += length < 0 ? -length : length;
    }
}

// ---- Totals and tables

static int64_t sample_count(const Tally *tally) {
    return tally_is_on(tally) && tally->extras ? (int64_t)tally->cells * tally->extras->sample_count : 0;
}

void pack_totals(Buf *out, const Totals *totals) {
    pack_real(out, totals->case_weights);
    pack_word(out, totals->cases);
    pack_word(out, totals->entities);
    pack_word(out, totals->events);
    for (int32_t i = 0; i < totals->tallies.model->tables.count; i++) {
        const Tally *tally = &totals->tallies.items[i];
        pack_array(out, tally->rows, (int64_t)tally->cells * tally->width);
        for (int64_t k = 0; k < sample_count(tally); k++) {
            const Sample *sample = &tally->extras->samples[k];
            pack_word(out, sample->count);
            if (sample->count)
                buf_add(out, sample->items, (size_t)sample->count * WORD);
        }
    }
}

void unpack_totals(Unpacker *in, Totals *totals) {
    totals->case_weights = unpack_real(in);
    totals->cases = unpack_word(in);
    totals->entities = unpack_word(in);
    totals->events = unpack_word(in);
    for (int32_t i = 0; i < totals->tallies.model->tables.count; i++) {
        const Tally *tally = &totals->tallies.items[i];
        unpack_array(in, tally->rows, (int64_t)tally->cells * tally->width);
        for (int64_t k = 0; k < sample_count(tally); k++) {
            int32_t count = (int32_t)unpack_word(in);
            const char *items = take(in, count);
            tally->extras->samples[k].count = 0;
            if (items)
                sample_append(&tally->extras->samples[k], &(Sample){(uint64_t *)items, count, count});
        }
    }
}

void pack_tables(Buf *out, const MemberTables *tables) {
    pack_real(out, tables->scale);
    for (int32_t i = 0; i < tables->model->tables.count; i++) {
        const Table *table = &tables->model->tables.items[i];
        const TableValues *values = &tables->items[i];
        pack_array(out, values->accumulators, values->cells * table->accumulators.count);
        pack_array(out, values->measures, values->cells * table->measures.count);
    }
}

void unpack_tables(Unpacker *in, MemberTables *tables) {
    tables->scale = unpack_real(in);
    for (int32_t i = 0; i < tables->model->tables.count; i++) {
        const Table *table = &tables->model->tables.items[i];
        const TableValues *values = &tables->items[i];
        unpack_array(in, values->accumulators, values->cells * table->accumulators.count);
        unpack_array(in, values->measures, values->cells * table->measures.count);
    }
}

void pack_member(Buf *out, const Counts *counts, const MemberTables *tables) {
    buf_add(out, counts, sizeof *counts);
    pack_tables(out, tables);
}

void unpack_member(Unpacker *in, Counts *counts, MemberTables *tables) {
    copy_words(in, counts, sizeof *counts / WORD);
    unpack_tables(in, tables);
}

// ---- Messages and scenarios

void pack_diags(Buf *out, const Diags *diags) {
    pack_word(out, diags->out_of_memory);
    pack_word(out, diags->list.count);
    FOR_EACH (diag, diags->list) {
        pack_word(out, diag->level);
        pack_word(out, diag->line);
        pack_word(out, diag->column);
        pack_text(out, diag->path);
        pack_text(out, diag->line_text);
        pack_text(out, diag->message);
    }
}

void unpack_diags(Unpacker *in, Diags *diags) {
    if (unpack_word(in))
        diag_out_of_memory(diags);
    for (int64_t count = unpack_word(in); count > 0 && !in->failed; count--) {
        Diag diag = {.level = (DiagLevel)unpack_word(in)};
        diag.line = (int)unpack_word(in);
        diag.column = (int)unpack_word(in);
        diag.path = unpack_text(in);
        diag.line_text = unpack_text(in);
        diag.message = unpack_text(in);
        if (diag.message)
            diags_append(diags, &(Diags){.list = {&diag, 1, 1}});
    }
}

void pack_scenario(Buf *out, const Model *model, const Scenario *scenario, const Scenario *base) {
    pack_text(out, scenario->name);
    pack_word(out, scenario->members);
    for (int32_t i = 0; i < model->tables.count; i++)
        pack_word(out, scenario->tables[i]);
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Bytes *value = &scenario->values[i],
                    *known = base ? &base->values[i] : &model->parameters.items[i].initial;
        if (value->count == known->count && (value->items == known->items || !value->count ||
                                             !memcmp(value->items, known->items, (size_t)value->count)))
            continue;
        pack_word(out, i);
        pack_bytes(out, value->items, value->count);
    }
    pack_word(out, NONE);
}

void unpack_scenario(Unpacker *in, const Model *model, Scenario *scenario, const Scenario *base) {
    if (base)
        scenario_copy(scenario, base, model);
    else
        scenario_init(scenario, model);
    const char *name = unpack_text(in);
    scenario->name = name ? arena_string(&scenario->arena, name) : NULL;
    scenario->members = (int32_t)unpack_word(in);
    for (int32_t i = 0; i < model->tables.count; i++)
        scenario->tables[i] = (TableUse)unpack_word(in);
    for (int64_t index, size; (index = unpack_word(in)) != NONE && !in->failed;) {
        const char *bytes = unpack_bytes(in, &size);
        scenario->values[index] =
            (Bytes){arena_copy(&scenario->arena, bytes, (size_t)size), (int32_t)size, (int32_t)size};
    }
}
