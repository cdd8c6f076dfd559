// Microdata in a database: a table for each entity and kind, which gains a column when a run brings a new attribute.
#include <math.h>

#include "vm/data/csv.h"
#include "vm/data/microdata.h"
#include "vm/data/output.h"
#include "vm/data/spool.h"
#include "vm/data/sql.h"

typedef struct {
    Sql *sql;
    const Outcome *outcome;
    MicrodataColumns columns;
    sqlite3_stmt *insert;
    Arena scratch;
} Loader;

static void provide_table(const Loader *loader, const char *name) {
    Sql *sql = loader->sql;
    const char *table = sql_quote(sql, name, '"');
    sql_execute(sql, arena_printf(&sql->arena,
                                  "CREATE TABLE IF NOT EXISTS %s(run_id INTEGER REFERENCES mgvm_run ON DELETE CASCADE)",
                                  table));
    sqlite3_stmt *find = sql_prepare(sql, "SELECT 1 FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE");
    FOR_EACH (column, loader->columns) {
        const char *type = column->scalar == SCALAR_TEXT ? "TEXT" : column->scalar == SCALAR_F64 ? "REAL" : "INTEGER";
        bool is_there = sql_run(sql, find, "tt", name, column->name);
        sqlite3_reset(find);
        if (!is_there)
            sql_execute(sql, arena_printf(&sql->arena, "ALTER TABLE %s ADD COLUMN %s %s", table,
                                          sql_quote(sql, column->name, '"'), type));
    }
}

static sqlite3_stmt *prepare_insert(const Loader *loader, const char *name) {
    Sql *sql = loader->sql;
    Buf statement = {.arena = &sql->arena};
    buf_printf(&statement, "INSERT INTO %s(run_id", sql_quote(sql, name, '"'));
    FOR_EACH (column, loader->columns)
        buf_printf(&statement, ", %s", sql_quote(sql, column->name, '"'));
    buf_puts(&statement, ") VALUES(?");
    for (int32_t i = 0; i < loader->columns.count; i++)
        buf_puts(&statement, ", ?");
    buf_putc(&statement, ')');
    return sql_prepare(sql, statement.text);
}

// Numbers are converted here, since SQLite's own conversion of text may be off in the last bit.
static void bind_field(sqlite3_stmt *insert, int index, Scalar scalar, Span text) {
    Number number;
    bool is_number = scalar != SCALAR_TEXT && number_parse(text, &number);
    if (is_number && scalar == SCALAR_I64 && number.magnitude <= INT64_MAX)
        sqlite3_bind_int64(insert, index, number.negative ? -(int64_t)number.magnitude : (int64_t)number.magnitude);
    else if (is_number)
        sqlite3_bind_double(insert, index, number.value);
    else if (scalar == SCALAR_F64 && (span_is(text, "inf") || span_is(text, "-inf")))
        sqlite3_bind_double(insert, index, text.text[0] == '-' ? -INFINITY : INFINITY);
    else if (scalar == SCALAR_TEXT && text.size)
        sqlite3_bind_text(insert, index, text.text, (int)text.size, SQLITE_STATIC);
    else
        sqlite3_bind_null(insert, index);
}

static bool load_piece(void *context, const char *text, size_t size) {
    Loader *loader = context;
    (void)size;
    arena_reset(&loader->scratch);
    for (Csv csv = csv_open(&loader->scratch, text, ','); !loader->sql->failed && csv_next(&csv);) {
        for (int32_t i = 0; i < loader->columns.count; i++)
            bind_field(loader->insert, i + 2, loader->columns.items[i].scalar,
                       i < csv.fields.count ? csv.fields.items[i].text : (Span){"", 0});
        sql_next(loader->sql, loader->insert);
        sqlite3_reset(loader->insert);
    }
    return !loader->sql->failed && !outcome_cancelled(loader->outcome);
}

void database_add_microdata(Sql *sql, const Outcome *outcome, int64_t run) {
    for (int32_t i = 0; outcome->spool && i < outcome->scenario->microdata.count; i++) {
        const Microdata *microdata = &outcome->scenario->microdata.items[i];
        const char *name = arena_printf(&sql->arena, "%s.%s", outcome->model->entities.items[microdata->entity].name,
                                        microdata_kind(microdata));
        Loader loader = {sql, outcome, microdata_columns(&sql->arena, outcome->model, microdata), NULL, {0}};
        provide_table(&loader, name);
        loader.insert = prepare_insert(&loader, name);
        if (sql->failed)
            return;
        sqlite3_bind_int64(loader.insert, 1, run);
        sql->failed |= !spool_read(outcome->spool, i, false, load_piece, &loader, sql->diags);
        arena_free(&loader.scratch);
    }
}
