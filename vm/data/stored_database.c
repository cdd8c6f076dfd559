// Results from one run of a database.
#include <inttypes.h>
#include <string.h>

#include "vm/data/sql.h"
#include "vm/data/stored.h"

static void report_no_run(Sql *sql, const char *run) {
    sqlite3_stmt *runs = sql_prepare(sql, "SELECT run_id, name FROM mgvm_run ORDER BY run_id DESC LIMIT 10");
    Buf latest = {.arena = &sql->arena};
    for (bool more = sql_run(sql, runs, ""); more; more = sql_next(sql, runs))
        buf_printf(&latest, "%s%s (%s)", latest.length ? ", " : "", sql_text(&sql->arena, runs, 0),
                   sql_text(&sql->arena, runs, 1));
    if (run && latest.length)
        sql_fail(sql, "has no run '%s'; the latest are %s", run, latest.text);
    else
        sql_fail(sql, "holds no run");
}

static uint32_t add_source(Stored *stored, Sql *sql, sqlite3_stmt *row, int column) {
    const char *text = sql_text(&sql->arena, row, column);
    const char *name = arena_printf(&sql->arena, "%s (%s)", sql->path, sqlite3_column_name(row, column));
    return sources_add(&stored->model->sources, name, text, strlen(text), SOURCE_GENERATED);
}

// A number goes before a name, and of several runs with one name the last is taken.
static int64_t read_run(Stored *stored, Sql *sql, const char *run) {
    sqlite3_stmt *row = sql_prepare(sql, "SELECT run_id, record, catalog FROM mgvm_run WHERE ?1 IS NULL OR run_id = ?1 "
                                         "OR name = ?1 ORDER BY run_id IS ?1 DESC, run_id DESC");
    if (!sql_run(sql, row, "t", run)) {
        report_no_run(sql, run);
        return 0;
    }
    sql->failed |= !stored_start(stored, add_source(stored, sql, row, 1), add_source(stored, sql, row, 2), sql->diags);
    return sqlite3_column_int64(row, 0);
}

static void read_parameters(Stored *stored, Sql *sql, int64_t run) {
    Arena *arena = &stored->model->arena;
    sqlite3_stmt *row = sql_prepare(sql, "SELECT position, levels, value FROM mgvm_parameter WHERE run_id = ? AND "
                                         "name = ? ORDER BY position");
    FOR_EACH (declared, stored->model->parameters) {
        StoredParameter *parameter = stored_parameter(stored, declared->name);
        for (bool more = sql_run(sql, row, "it", run, declared->name); more; more = sql_next(sql, row)) {
            char real[NUMBER_TEXT_SIZE] = ""; // SQLite's own text has too few digits
            if (sqlite3_column_type(row, 2) == SQLITE_FLOAT)
                number_format(sql_real(row, 2), real);
            const char *value = *real ? arena_string(arena, real) : sql_text(arena, row, 2);
            if (sqlite3_column_int64(row, 0) == NONE) {
                parameter->digest = value;
                break;
            }
            VEC_PUSH(arena, &parameter->cells, (StoredCell){sql_text(arena, row, 1), value});
        }
    }
}

static void read_cells(Sql *sql, sqlite3_stmt *row, bool more, int64_t count, const TableResult *result) {
    for (; more; more = sql_next(sql, row)) {
        int64_t at = sqlite3_column_int64(row, 0);
        if (at < 0 || at >= count) {
            sql_fail(sql, "has a cell at position %" PRId64 " of a table of %" PRId64, at, count);
            return;
        }
        result->values[at] = sql_real(row, 1);
        if (result->se) {
            result->se[at] = sql_real(row, 2);
            result->cv[at] = sql_real(row, 3);
        }
    }
}

// Unless all are there, a comparison is only not paired.
static double *read_members(Stored *stored, Sql *sql, sqlite3_stmt *row, bool more, int64_t count) {
    int32_t members = stored->results.members;
    double *values = more ? stored_new_values(stored, count * members) : NULL;
    for (int32_t member = 0; member < members; member++, more = sql_next(sql, row)) {
        const void *bytes = more ? sqlite3_column_blob(row, 0) : NULL;
        if (!bytes || !values || sqlite3_column_bytes(row, 0) != count * (int64_t)sizeof(double))
            return NULL;
        for (int64_t at = 0; at < count; at++)
            values[member * count + at] = double_unpack(bytes, at);
    }
    return values;
}

#define OF_TABLE "WHERE table_id = (SELECT table_id FROM mgvm_table WHERE run_id = ? AND name = ?)"

static void read_tables(Stored *stored, Sql *sql, int64_t run) {
    sqlite3_stmt *cells = sql_prepare(sql, "SELECT position, value, se, cv FROM mgvm_cell " OF_TABLE);
    sqlite3_stmt *members = sql_prepare(sql, "SELECT cells FROM mgvm_member " OF_TABLE " ORDER BY member");
    for (int32_t i = 0; i < stored->model->tables.count && !sql->failed; i++) {
        const Table *table = &stored->model->tables.items[i];
        TableResult *result = &stored->results.tables[i];
        int64_t count = table_values(stored->model, table);
        read_cells(sql, cells, sql_run(sql, cells, "it", run, table->name), count, result);
        result->members = read_members(stored, sql, members, sql_run(sql, members, "it", run, table->name), count);
    }
}

bool stored_read_database(Stored *stored, const char *path, const char *run, Diags *diags) {
    Sql sql;
    if (sql_open(&sql, path, path, false, diags) && sql_has_results(&sql)) {
        int64_t id = read_run(stored, &sql, run);
        read_parameters(stored, &sql, id);
        read_tables(stored, &sql, id);
    } else {
        sql_fail(&sql, "holds no run");
    }
    return sql_close(&sql);
}
