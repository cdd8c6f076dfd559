// The tables of one member. While it simulates, each entity table is a Tally: running statistics for its body cells.
// When the simulation is over the tallies become TableValues, which have margins and measures and outlive the machine.
//
// An entity has at most one increment under way in a table. Its cell and starting values lie in the entity, and are
// checked on each use because model code can write there. The offsets come from a verified Model.
#pragma once

#include "vm/base/map.h"
#include "vm/image/results.h"

// ---- Tallies

typedef struct {
    uint32_t offset;
    uint32_t lower, size;
    bool wide; // 32 bits; otherwise 8
} TallyAxis;

// An input that has a column of its own for the sum of its changes, which is what most measures are made of.
typedef struct {
    uint32_t offset, start;
    uint32_t lagged, lagged_at; // as in TableInput
} TallyDelta;

typedef struct TallyExtras TallyExtras;

typedef struct {
    double *rows; // `width` columns for each body cell; NULL for a table that is derived or not computed
    uint32_t cells, width;
    uint32_t cell, filter, weight; // offsets in the entity; 0 for no filter, and for no weight
    TallyAxis *axes, *axes_end;
    TallyDelta *deltas, *counts, *lagged_counts, *deltas_end; // the F64 ones, the I32 ones, and lagged I32 ones
    int32_t delta_count;
    TallyExtras *extras; // all other inputs and statistics, or NULL
    struct Tallies *owner;
    const Table *table;
} Tally;

// A zeroed one may be freed. It must not move once made.
typedef struct Tallies {
    Arena arena;
    const Model *model;
    Tally *items;      // for each table of the model
    const char *fault; // after a call has returned false: the message, which names the attribute and the table
} Tallies;

// `uses` is Scenario.tables.
void tallies_init(Tallies *tallies, const Model *model, const TableUse *uses);
void tallies_free(Tallies *tallies);

// Adds a later block of cases to `total`, and leaves `block` empty for another. Both are of one model and scenario.
void tallies_merge(Tallies *total, Tallies *block);
void tallies_clear(Tallies *tallies);
void tallies_copy(Tallies *tallies, const Tallies *from); // into new ones of the same model and scenario

static inline bool tally_is_on(const Tally *tally) {
    return tally->rows != NULL;
}

// Some of an entity's tables: bit i of `bits` stands for items[tables[i]]. Those that are not on are passed over.
typedef struct {
    const Tally *items;
    const int32_t *tables;
} TallyList;

// Each returns NULL, or the tally that found a fault. `event` is the event counter, before the next event raises it.
// A flush is for marked tables, just before the next event begins or the entity exits: where the cell or the filter has
// changed, it ends the increment under way and starts another.
typedef const Tally *TallyWork(TallyList list, uint64_t bits, uint8_t *entity, int64_t event);
TallyWork tallies_enter, tallies_flush, tallies_exit;

// Writes each accumulator as [accumulator][cell], with margins. It leaves the tally unfit for more increments.
void tally_extract(Tally *tally, double *accumulators);

// ---- Values

// Cells are row-major with margins, and NaN is an undefined value. Both are NULL for a table that is not computed.
typedef struct {
    int64_t cells;
    double *accumulators; // [accumulator][cell], before scaling; NULL except in an entity table
    double *measures;     // [measure][cell], as model code reads and writes them
} TableValues;

// A zeroed one may be freed. It may be moved, and needs neither the tallies nor the machine.
typedef struct {
    Arena arena;
    const Model *model;
    TableValues *items; // for each table of the model
    double scale;       // what the sums are multiplied by
    Map measures;       // by "Table.Measure", filled on first use
} MemberTables;

static inline bool accumulator_is_scaled(const Table *table, const Accumulator *accumulator) {
    return accumulator->statistic == STATISTIC_SUM && !table->untransformed;
}

// Every value starts undefined. Call it before ENTRY_START: model code may set derived tables at any time.
void member_tables_init(MemberTables *tables, const Model *model, const TableUse *uses);
void member_tables_free(MemberTables *tables);

// Between ENTRY_SCALE and ENTRY_FINISH: fills the entity tables from the tallies, and the parameter tables from the
// machine's linear memory.
void member_tables_complete(MemberTables *tables, Tallies *tallies, double scale, const uint8_t *memory);

// Computes the measures of an entity table from its accumulators and the scale.
void member_tables_measure(MemberTables *tables, int32_t table);

// The place of a value for GetTableValue and SetTableValue. Indices count from 0 in every dimension, and a margin is
// last. Returns NULL with *fault set for a wrong name, number of indices or index; and NULL with *fault NULL when the
// table is not computed, which reads as undefined.
double *member_tables_locate(MemberTables *tables, const char *measure, const int64_t *indices, int32_t count,
                             const char **fault);
bool member_tables_present(const MemberTables *tables, const char *table);

// Fills the margins of a derived table with the sums of its defined cells. Returns false when there is no such table.
bool member_tables_total(MemberTables *tables, const char *name);
