// The forms that the results of a run can take: a folder of CSV files, a database, a workbook, or text for a terminal.
#pragma once

#include <stdatomic.h>

#include "vm/data/screen.h"
#include "vm/data/staging.h"
#include "vm/image/results.h"

typedef struct {
    const Model *model;
    const Scenario *scenario;
    const Results *results;
    int32_t language;    // of labels
    bool member_values;  // write each member's own values too
    struct Spool *spool; // the rows of each of scenario->microdata, which writing uses up; or NULL
    Attachments files;   // what model code wrote
    atomic_bool *cancel; // when it becomes true nothing is put in place; may be NULL
} Outcome;

static inline bool outcome_cancelled(const Outcome *outcome) {
    return outcome->cancel && atomic_load(outcome->cancel);
}

// The number of values of a table in one member: its cells times its measures.
static inline int64_t table_values(const Model *model, const Table *table) {
    return table_cells(model, table) * table->measures.count;
}

// A member's own values. With one member they are those of the run.
static inline const double *member_values(const Outcome *outcome, int32_t table, int32_t member) {
    const TableResult *result = &outcome->results->tables[table];
    int64_t count = table_values(outcome->model, &outcome->model->tables.items[table]);
    return result->members ? result->members + member * count : result->values;
}

// Each `check` needs no results yet, and tells before a long run what `write` would refuse after it.
bool folder_check(const Outcome *outcome, const char *path, Diags *diags);
bool folder_write(const Outcome *outcome, const char *path, Diags *diags);
// For results that are one file: puts outcome->files, if any, with a record in the folder PATH.run.
bool folder_write_beside(const Outcome *outcome, const char *path, Diags *diags);
bool database_check(const Outcome *outcome, const char *path, Diags *diags);
bool database_write(const Outcome *outcome, const char *path, Diags *diags);
bool workbook_check(const Outcome *outcome, const char *path, Diags *diags);
bool workbook_write(const Outcome *outcome, const char *path, Diags *diags);

void terminal_tables(const Outcome *outcome, const Screen *screen, Buf *out);

// One table. Where a value is not the one in `earlier`, which may be NULL, a mark shows how it moved.
void terminal_table(const Outcome *outcome, int32_t index, const double *earlier, const Screen *screen, Buf *out);

// The header and the rows of a table's CSV file, each after `prefix`.
void table_add_header(Buf *out, const Table *table, const char *prefix, bool with_errors);
void table_add_rows(Sink *sink, const Model *model, const Table *table, const char *prefix, const TableResult *result);

// Opens a JSON object and adds the keys that say how to repeat the run; the caller adds any more, and the '}'.
// A parameter that differs from Default in very many cells is named as a file, which goes to `staging` if there is one.
// `out` must grow in an arena.
void record_add(Buf *out, const Outcome *outcome, Staging *staging);
void record_add_files(Buf *out, const Staging *staging); // the last key, and the '}'

// A scenario as one JSON file, which holds all that differs from Default. `out` must grow in an arena.
void record_add_scenario(Buf *out, const Model *model, const Scenario *scenario);

// What a folder keeps for comparing runs, beside its tables. See docs/results.md.
#define PARAMETERS_NAME "parameters.tsv"
#define MEMBERS_NAME "members.f64"

enum { MOST_LISTED_CELLS = 100000 }; // of one parameter, in the record and in PARAMETERS_NAME

// Identifies the values of a parameter, together with its type and the levels of its dimensions.
const char *parameter_digest(Arena *arena, const Model *model, const Parameter *parameter, const Bytes *cells);

// Doubles as little-endian bytes, and back.
void doubles_pack(Buf *out, const double *values, int64_t count);
double double_unpack(const void *bytes, int64_t index);
