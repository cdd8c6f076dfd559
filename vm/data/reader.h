// What the readers of parameter values share. Each format has a file of its own (read_*.c), turns text into cells with
// value_parse, and hands a whole parameter to reader_store. Private to vm/data.
#pragma once

#include "vm/base/diag.h"
#include "vm/base/map.h"
#include "vm/data/cells.h"
#include "vm/data/csv.h"

typedef struct {
    Arena scratch;
    const Model *model;
    Sources *sources;
    Diags *diags;
    Arena *keep;      // owns the values
    Bytes *values;    // for each parameter
    Pos *given;       // where each parameter was given in the current layer, in which it may come only once
    int32_t *members; // where a number of members goes
    bool is_default;  // the files are the model's own, which may give fixed parameters
    bool incomplete;  // a file could not be read to its end, so what is missing may be in it
    Map *levels;      // for each enumeration, made on first use
    Buf key;
} Reader;

// Does the work and frees the reader's memory. Returns whether it added no error.
bool reader_run(Reader *reader, void (*work)(Reader *, void *), void *context);

// Later values replace earlier ones from here on.
void reader_start_layer(Reader *reader);

void reader_error(Reader *reader, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);
const char *reader_quote(Reader *reader, Span text); // terminated, and cut if it is long

// Each reports its own errors. `from` is where the path was named, if anywhere.
uint32_t reader_open_file(Reader *reader, const char *path, Pos from);
int32_t reader_find_parameter(Reader *reader, const char *name, Pos pos);
void reader_read_path(Reader *reader, const char *path, Pos from); // a file of any format, or a folder
void reader_read_folder(Reader *reader, const char *folder);

// A .csv or .tsv file, or the .txt that Excel saves with tabs, which is read only where it is named.
bool path_names_table(const char *path);

// A path as the file at `pos` means it: from that file's folder, after a leading $NAME. NULL after an error.
const char *reader_resolve_path(Reader *reader, const char *path, Pos pos);

// New cells, all zero, or all NaN for a parameter that is extended. For a file parameter, see reader_text_cells.
Bytes reader_new_cells(Reader *reader, const Parameter *parameter);
Bytes reader_text_cells(Reader *reader, int32_t parameter, Span path, Pos pos);
void reader_store(Reader *reader, int32_t parameter, Bytes cells, Pos pos);
void reader_set_members(Reader *reader, Span text, Pos pos);

// ---- Levels and values (values.c)

enum { LEVEL_UNKNOWN = -1, LEVEL_AMBIGUOUS = -2 };

// By name, external name or label in any letter case; with `by_index`, by its position from 0.
int32_t level_find(Reader *reader, int32_t enumeration, Span text, bool by_index);
const char *level_problem(Reader *reader, int32_t enumeration, Span text, bool by_index);

// How the numbers of one file are written, so that none is taken in a way that the others contradict.
typedef struct {
    bool by_index;          // levels are given by position
    bool interval_by_index; // intervals may be
    bool commas_expected;   // 1,234 is a decimal without further evidence, and 1.234 is not
    bool commas_seen, points_seen;
    Span doubt; // the first number like 1,234
    Pos doubt_pos;
} Notation;

// Stores the value in cells[cell], or reports why not.
bool value_parse(Reader *reader, const Parameter *parameter, Span text, Pos pos, Notation *notation, void *cells,
                 int64_t cell);

// After the last value: refuses a 1,234 that no other number explained.
bool notation_check(Reader *reader, const Notation *notation);

// ---- Formats

void read_dat(Reader *reader, uint32_t file);
bool read_dat_initializer(Reader *reader, int32_t parameter, Pos pos, Bytes *cells);
void read_table(Reader *reader, int32_t parameter, uint32_t file); // .csv, .tsv, .id.csv, .value.csv
void read_scex(Reader *reader, uint32_t file);

// Whether a list of `count` values fills the parameter, or whole slices of an extended one. Reports it if not.
bool reader_check_count(Reader *reader, const Parameter *parameter, int64_t count, Pos pos);
