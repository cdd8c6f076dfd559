// A results database, open for reading or writing. After the first error every call does nothing, so callers check
// once, at the end. Private to vm/data; docs/results.md describes the schema.
#pragma once

#include <sqlite3.h>

#include "vm/data/output.h"

enum { SCHEMA_VERSION = 1, APPLICATION_ID = 0x4D47564D }; // "MGVM"

typedef struct {
    Arena arena;
    sqlite3 *handle;
    const char *path; // for messages
    Diags *diags;
    bool failed;
} Sql;

// Whatever it returns, sql_close must follow. That undoes a transaction that was not committed.
bool sql_open(Sql *sql, const char *file, const char *shown, bool writing, Diags *diags);
bool sql_close(Sql *sql);

// Whether the database holds results; reports one that holds something else, or a schema that is too new.
bool sql_has_results(Sql *sql);

void sql_fail(Sql *sql, const char *format, ...) PRINTF_LIKE(2, 3);
void sql_execute(Sql *sql, const char *statements);

// The statement lasts until sql_close.
sqlite3_stmt *sql_prepare(Sql *sql, const char *statement);

// Starts the statement afresh with a value for each letter of `kinds`: i for an int64_t, d for a double (NaN is NULL),
// t for text that lasts while the statement runs (or NULL), b for a Buf *. Returns whether there is a first row.
bool sql_run(Sql *sql, sqlite3_stmt *statement, const char *kinds, ...);
bool sql_next(Sql *sql, sqlite3_stmt *statement);

const char *sql_text(Arena *arena, sqlite3_stmt *statement, int column); // "" for NULL
double sql_real(sqlite3_stmt *statement, int column);                    // NaN for NULL

// Any text as an identifier ('"') or as a literal ('\''), for the definitions of views, which take no bound values.
const char *sql_quote(Sql *sql, const char *text, char quote);

// database_microdata.c. It leaves the spool as it is: a run may have to be written twice.
void database_add_microdata(Sql *sql, const Outcome *outcome, int64_t run);
