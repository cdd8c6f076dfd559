#include "vm/data/sql.h"

#include <string.h>

#include <math.h>

enum { PATIENCE_MS = 60000 }; // with another run that is writing

void sql_fail(Sql *sql, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!sql->failed)
        diag_file_error(sql->diags, sql->path, "%s", arena_vprintf(&sql->arena, format, arguments));
    va_end(arguments);
    sql->failed = true;
}

static int check(Sql *sql, int code) {
    if (code == SQLITE_IOERR && sql->handle && sqlite3_system_errno(sql->handle))
        sql_fail(sql, "%s: %s", sqlite3_errmsg(sql->handle), strerror(sqlite3_system_errno(sql->handle)));
    else if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE)
        sql_fail(sql, "%s", sql->handle ? sqlite3_errmsg(sql->handle) : sqlite3_errstr(code));
    return code;
}

// A reader asks for writing too, which SQLite grants if it can: it may have to undo the work of a run that was killed.
bool sql_open(Sql *sql, const char *file, const char *shown, bool writing, Diags *diags) {
    *sql = (Sql){.path = shown, .diags = diags};
    file = file[0] == '/' ? file : arena_printf(&sql->arena, "./%s", file); // never a "file:" address
    check(sql, sqlite3_open_v2(file, &sql->handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL));
    if (!sql->failed)
        sqlite3_busy_timeout(sql->handle, PATIENCE_MS);
    sql_execute(sql, "PRAGMA trusted_schema = OFF");
    sql_execute(sql, writing ? "BEGIN IMMEDIATE" : "BEGIN");
    return !sql->failed;
}

bool sql_close(Sql *sql) {
    for (sqlite3_stmt *statement; sql->handle && (statement = sqlite3_next_stmt(sql->handle, NULL));)
        sqlite3_finalize(statement);
    sqlite3_close(sql->handle);
    arena_free(&sql->arena);
    return !sql->failed;
}

static int64_t ask(Sql *sql, const char *question) {
    sqlite3_stmt *statement = sql_prepare(sql, question);
    int64_t answer = sql_run(sql, statement, "") ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return answer;
}

bool sql_has_results(Sql *sql) {
    if (ask(sql, "PRAGMA application_id") != APPLICATION_ID) {
        if (ask(sql, "SELECT count(*) FROM sqlite_master"))
            sql_fail(sql, "is a database of something other than mgvm's results");
        return false;
    }
    int version = (int)ask(sql, "PRAGMA user_version");
    if (version != SCHEMA_VERSION)
        sql_fail(sql, "has version %d of the schema, and this mgvm knows version %d", version, SCHEMA_VERSION);
    return !sql->failed;
}

void sql_execute(Sql *sql, const char *statements) {
    if (!sql->failed)
        check(sql, sqlite3_exec(sql->handle, statements, NULL, NULL, NULL));
}

sqlite3_stmt *sql_prepare(Sql *sql, const char *statement) {
    sqlite3_stmt *prepared = NULL;
    if (!sql->failed)
        check(sql, sqlite3_prepare_v2(sql->handle, statement, -1, &prepared, NULL));
    return prepared;
}

static int bind_bytes(sqlite3_stmt *statement, int index, const Buf *bytes) {
    return sqlite3_bind_blob64(statement, index, bytes->text, bytes->length, SQLITE_STATIC);
}

bool sql_run(Sql *sql, sqlite3_stmt *statement, const char *kinds, ...) {
    va_list values;
    va_start(values, kinds);
    sqlite3_reset(statement);
    for (int i = 1; *kinds && !sql->failed; i++, kinds++)
        check(sql, *kinds == 'i'   ? sqlite3_bind_int64(statement, i, va_arg(values, int64_t))
                   : *kinds == 'd' ? sqlite3_bind_double(statement, i, va_arg(values, double))
                   : *kinds == 't' ? sqlite3_bind_text(statement, i, va_arg(values, const char *), -1, SQLITE_STATIC)
                                   : bind_bytes(statement, i, va_arg(values, const Buf *)));
    va_end(values);
    return sql_next(sql, statement);
}

bool sql_next(Sql *sql, sqlite3_stmt *statement) {
    return !sql->failed && check(sql, sqlite3_step(statement)) == SQLITE_ROW;
}

const char *sql_text(Arena *arena, sqlite3_stmt *statement, int column) {
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return arena_string(arena, text ? text : "");
}

double sql_real(sqlite3_stmt *statement, int column) {
    return sqlite3_column_type(statement, column) == SQLITE_NULL ? NAN : sqlite3_column_double(statement, column);
}

const char *sql_quote(Sql *sql, const char *text, char quote) {
    Buf quoted = {.arena = &sql->arena};
    buf_putc(&quoted, quote);
    for (; *text; text++) {
        if (*text == quote)
            buf_putc(&quoted, quote);
        buf_putc(&quoted, *text);
    }
    buf_putc(&quoted, quote);
    return quoted.text;
}
