// Results as one more run of an SQLite database, in one transaction. Cells are stored by position, and a view for each
// table turns the position back into the names of a measure and of levels.
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "vm/base/file.h"
#include "vm/base/version.h"
#include "vm/data/catalog.h"
#include "vm/data/csv.h"
#include "vm/data/output.h"
#include "vm/data/scenario.h"
#include "vm/data/sql.h"

static const char schema[] =
    "CREATE TABLE mgvm_run(run_id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, created TEXT, mgvm TEXT, model TEXT,\n"
    "  model_version TEXT, digest TEXT, seed INTEGER, members INTEGER, cases INTEGER, entities INTEGER,\n"
    "  events INTEGER, record TEXT, catalog TEXT);\n"
    "CREATE TABLE mgvm_label(run_id INTEGER REFERENCES mgvm_run ON DELETE CASCADE, language TEXT, kind TEXT,\n"
    "  owner TEXT, name TEXT, label TEXT, note TEXT);\n"
    "CREATE INDEX mgvm_label_by_name ON mgvm_label(run_id, owner, name);\n"
    "CREATE TABLE mgvm_parameter(run_id INTEGER REFERENCES mgvm_run ON DELETE CASCADE, name TEXT, position INTEGER,\n"
    "  levels TEXT, value, changed INTEGER, PRIMARY KEY(run_id, name, position)) WITHOUT ROWID;\n"
    "CREATE TABLE mgvm_table(table_id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  run_id INTEGER REFERENCES mgvm_run ON DELETE CASCADE, name TEXT, columns TEXT, view_name TEXT);\n"
    "CREATE TABLE mgvm_axis(table_id INTEGER REFERENCES mgvm_table ON DELETE CASCADE, axis INTEGER, name TEXT,\n"
    "  type TEXT, size INTEGER, stride INTEGER, PRIMARY KEY(table_id, axis)) WITHOUT ROWID;\n"
    "CREATE TABLE mgvm_level(table_id INTEGER REFERENCES mgvm_table ON DELETE CASCADE, axis INTEGER, level INTEGER,\n"
    "  name, PRIMARY KEY(table_id, axis, level)) WITHOUT ROWID;\n"
    "CREATE TABLE mgvm_cell(table_id INTEGER REFERENCES mgvm_table ON DELETE CASCADE, position INTEGER, value REAL,\n"
    "  se REAL, cv REAL, PRIMARY KEY(table_id, position)) WITHOUT ROWID;\n"
    "CREATE TABLE mgvm_member_cell(table_id INTEGER REFERENCES mgvm_table ON DELETE CASCADE, member INTEGER,\n"
    "  position INTEGER, value REAL, PRIMARY KEY(table_id, member, position)) WITHOUT ROWID;\n"
    "CREATE TABLE mgvm_member(table_id INTEGER REFERENCES mgvm_table ON DELETE CASCADE, member INTEGER, cells BLOB,\n"
    "  PRIMARY KEY(table_id, member));\n";

typedef struct {
    Sql sql;
    const Outcome *outcome;
    const Model *model;
    int64_t run;
    sqlite3_stmt *label, *find_view, *find_name, *table, *axis, *level, *cell, *member_cell, *member;
} Writer;

static void prepare(Writer *writer) {
    Sql *sql = &writer->sql;
    if (!sql_has_results(sql)) {
        sql_execute(sql, arena_printf(&sql->arena, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                                      APPLICATION_ID, SCHEMA_VERSION));
        sql_execute(sql, schema);
    }
    writer->label = sql_prepare(sql, "INSERT INTO mgvm_label VALUES(?, ?, ?, ?, ?, ?, nullif(?, ''))");
    writer->find_view = sql_prepare(sql, "SELECT max(view_name) FROM mgvm_table WHERE name = ? AND columns = ?");
    writer->find_name = sql_prepare(sql, "SELECT count(*) FROM sqlite_master WHERE name = ? COLLATE NOCASE");
    writer->table = sql_prepare(sql, "INSERT INTO mgvm_table VALUES(NULL, ?, ?, ?, ?)");
    writer->axis = sql_prepare(sql, "INSERT INTO mgvm_axis VALUES(?, ?, ?, ?, ?, ?)");
    writer->level = sql_prepare(sql, "INSERT INTO mgvm_level VALUES(?, ?, ?, ?)");
    writer->cell = sql_prepare(sql, "INSERT INTO mgvm_cell VALUES(?, ?, ?, ?, ?)");
    writer->member_cell = sql_prepare(sql, "INSERT INTO mgvm_member_cell VALUES(?, ?, ?, ?)");
    writer->member = sql_prepare(sql, "INSERT INTO mgvm_member VALUES(?, ?, ?)");
}

static void add_run(Writer *writer) {
    Sql *sql = &writer->sql;
    const Outcome *outcome = writer->outcome;
    const Model *model = writer->model;
    const Results *results = outcome->results;
    Buf record = {.arena = &sql->arena}, catalog = {.arena = &sql->arena};
    char space[NUMBER_TEXT_SIZE];
    record_add(&record, outcome, NULL);
    buf_puts(&record, "\n}\n");
    catalog_add_results(&catalog, model, outcome->scenario);
    sqlite3_stmt *insert =
        sql_prepare(sql, "INSERT INTO mgvm_run VALUES(NULL, ?, strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), "
                         "?, ?, ?, printf('%016x', ?), ?, ?, ?, ?, ?, ?, ?)");
    sql_run(sql, insert, "ttttitiiiitt", outcome->scenario->name, MGVM_VERSION, model->name, model->version,
            (int64_t)model->digest, scenario_seed(outcome->scenario, model, space), (int64_t)results->members,
            results->cases, results->entities, results->events, record.text, catalog.text);
    writer->run = sqlite3_last_insert_rowid(sql->handle);
}

// ---- Labels and parameters

static void add_label(Writer *writer, const char *kind, const char *owner, const char *name, const Doc *doc) {
    for (int32_t i = 0; i < writer->model->languages.count; i++)
        sql_run(&writer->sql, writer->label, "itttttt", writer->run, writer->model->languages.items[i].name, kind,
                owner, name, doc_label(doc, i, name), doc_note(doc, i));
}

static void label_dimensions(Writer *writer, const char *owner, const Dimensions *dimensions, bool *types) {
    FOR_EACH (dimension, *dimensions) {
        add_label(writer, "dimension", owner, dimension->name, &dimension->doc);
        types[dimension->enumeration] = true;
    }
}

static void add_labels(Writer *writer) {
    const Model *model = writer->model;
    bool *types = ARENA_ARRAY(&writer->sql.arena, bool, model->enumerations.count);
    add_label(writer, "model", "", model->name, &model->doc);
    FOR_EACH (parameter, model->parameters) {
        add_label(writer, "parameter", "", parameter->name, &parameter->doc);
        label_dimensions(writer, parameter->name, &parameter->dimensions, types);
    }
    FOR_EACH (table, model->tables) {
        if (!writer->outcome->results->tables[table - model->tables.items].values)
            continue;
        add_label(writer, "table", "", table->name, &table->doc);
        label_dimensions(writer, table->name, &table->dimensions, types);
        FOR_EACH (measure, table->measures)
            add_label(writer, "measure", table->name, measure->name, &measure->doc);
    }
    FOR_EACH (type, model->enumerations) {
        if (!types[type - model->enumerations.items])
            continue;
        add_label(writer, "type", "", type->name, &type->doc);
        FOR_EACH (level, type->levels)
            add_label(writer, "level", type->name, level->external, &level->doc);
    }
}

static void add_parameter(Writer *writer, sqlite3_stmt *insert, int32_t index) {
    Sql *sql = &writer->sql;
    const Model *model = writer->model;
    const Parameter *parameter = &model->parameters.items[index];
    const Bytes *cells = &writer->outcome->scenario->values[index];
    int64_t changed = writer->outcome->scenario->changed[index];
    Buf levels = {.arena = &sql->arena};
    if (parameter->cells > MOST_LISTED_CELLS)
        sql_run(sql, insert, "ititti", writer->run, parameter->name, (int64_t)NONE, "",
                parameter_digest(&sql->arena, model, parameter, cells), changed);
    for (int64_t cell = 0; cell < parameter->cells && (changed || parameter->cells <= MOST_LISTED_CELLS); cell++) {
        char space[NUMBER_TEXT_SIZE];
        const char *text = cell_text(model, parameter, cells, cell, space);
        Number number;
        levels.length = 0;
        cell_add_levels(&levels, model, parameter, cell);
        const char *where = levels.length ? levels.text : "";
        if (!cell_is_number(model, parameter, cells, cell) || !number_parse(span_of(text), &number) ||
            (!scalar_is_real(parameter->scalar) && number.magnitude > INT64_MAX))
            sql_run(sql, insert, "ititti", writer->run, parameter->name, cell, where, text, changed);
        else if (scalar_is_real(parameter->scalar))
            sql_run(sql, insert, "ititdi", writer->run, parameter->name, cell, where, number.value, changed);
        else
            sql_run(sql, insert, "ititii", writer->run, parameter->name, cell, where,
                    cell_integer(parameter->scalar, cells->items, cell), changed);
    }
}

// ---- Tables

static bool is_taken(Writer *writer, const char *name) {
    return sql_run(&writer->sql, writer->find_name, "t", name) && sqlite3_column_int(writer->find_name, 0) > 0;
}

// SQL ignores letter case, and a table may come again with other dimensions, so the name may need a number.
static const char *free_name(Writer *writer, const char *wanted) {
    Arena *arena = &writer->sql.arena;
    wanted = strncasecmp(wanted, "sqlite_", strlen("sqlite_")) == 0 ? arena_printf(arena, "_%s", wanted) : wanted;
    const char *name = wanted;
    for (int number = 2; is_taken(writer, name); number++)
        name = arena_printf(arena, "%s_%d", wanted, number);
    return name;
}

static void create_view(Writer *writer, const Table *table, const char *name, const char *of, bool by_member) {
    Sql *sql = &writer->sql;
    Buf view = {.arena = &sql->arena};
    buf_printf(&view, "CREATE VIEW IF NOT EXISTS %s AS SELECT t.run_id,%s\n", sql_quote(sql, name, '"'),
               by_member ? " c.member," : "");
    for (int32_t axis = 0; axis <= table->dimensions.count; axis++)
        buf_printf(&view,
                   "  (SELECT l.name FROM mgvm_axis a JOIN mgvm_level l USING(table_id, axis) WHERE a.table_id = "
                   "c.table_id AND a.axis = %d AND l.level = c.position / a.stride %% a.size) AS %s,\n",
                   axis, sql_quote(sql, axis ? table->dimensions.items[axis - 1].name : "expr_name", '"'));
    buf_printf(&view,
               "  c.value AS expr_value%s FROM mgvm_table t CROSS JOIN %s c USING(table_id) WHERE t.view_name = %s",
               by_member ? "" : ", c.se, c.cv", by_member ? "mgvm_member_cell" : "mgvm_cell", sql_quote(sql, of, '\''));
    sql_execute(sql, view.text);
}

// Runs share a view as long as the table keeps its name and the names of its dimensions.
static int64_t register_table(Writer *writer, const Table *table) {
    Sql *sql = &writer->sql;
    Buf columns = {.arena = &sql->arena};
    table_add_header(&columns, table, "", false);
    columns.text[--columns.length] = '\0';
    const char *view = sql_run(sql, writer->find_view, "tt", table->name, columns.text)
                           ? sql_text(&sql->arena, writer->find_view, 0)
                           : "";
    view = *view ? view : free_name(writer, table->name);
    create_view(writer, table, view, view, false);
    if (writer->outcome->member_values)
        create_view(writer, table, arena_printf(&sql->arena, "%s.members", view), view, true);
    sql_run(sql, writer->table, "ittt", writer->run, table->name, columns.text, view);
    return sqlite3_last_insert_rowid(sql->handle);
}

static void add_axes(Writer *writer, const Table *table, int64_t id) {
    Sql *sql = &writer->sql;
    const Model *model = writer->model;
    sql_run(sql, writer->axis, "iittii", id, (int64_t)0, "expr_name", NULL, (int64_t)table->measures.count,
            table_cells(model, table));
    for (int64_t i = 0; i < table->measures.count; i++)
        sql_run(sql, writer->level, "iiit", id, (int64_t)0, i, table->measures.items[i].name);
    for (int32_t i = 0; i < table->dimensions.count; i++) {
        const Dimension *dimension = &table->dimensions.items[i];
        const Enumeration *type = dimension_levels(model, dimension);
        int64_t axis = i + 1, size = dimension_size(model, dimension);
        sql_run(sql, writer->axis, "iittii", id, axis, dimension->name, type->name, size,
                dimension_stride(model, &table->dimensions, i));
        for (int64_t level = 0; level < size; level++) {
            char space[NUMBER_TEXT_SIZE];
            if (type->kind == ENUMERATION_RANGE && level < type->size)
                sql_run(sql, writer->level, "iiii", id, axis, level, type->lower + level);
            else
                sql_run(sql, writer->level, "iiit", id, axis, level, level_name(type, (int32_t)level, space));
        }
    }
}

static void add_table(Writer *writer, int32_t index) {
    Sql *sql = &writer->sql;
    const Outcome *outcome = writer->outcome;
    const Table *table = &writer->model->tables.items[index];
    const TableResult *result = &outcome->results->tables[index];
    int64_t id = register_table(writer, table), count = table_values(writer->model, table);
    add_axes(writer, table, id);
    for (int64_t at = 0; at < count && !outcome_cancelled(outcome); at++)
        sql_run(sql, writer->cell, "iiddd", id, at, result->values[at], result->se ? result->se[at] : NAN,
                result->se ? result->cv[at] : NAN);
    Buf packed = {0};
    for (int64_t member = 0; member < outcome->results->members && !outcome_cancelled(outcome); member++) {
        const double *values = member_values(outcome, index, (int32_t)member);
        packed.length = 0;
        if (result->members) {
            doubles_pack(&packed, values, count);
            sql_run(sql, writer->member, "iib", id, member, &packed);
        }
        for (int64_t at = 0; outcome->member_values && at < count; at++)
            sql_run(sql, writer->member_cell, "iiid", id, member, at, values[at]);
    }
    buf_free(&packed);
}

static bool write_run(const Outcome *outcome, const char *file, const char *shown, Diags *diags) {
    const Model *model = outcome->model;
    Writer writer = {.outcome = outcome, .model = model};
    if (sql_open(&writer.sql, file, shown, true, diags)) {
        prepare(&writer);
        add_run(&writer);
        add_labels(&writer);
        sqlite3_stmt *insert = sql_prepare(&writer.sql, "INSERT INTO mgvm_parameter VALUES(?, ?, ?, ?, ?, ?)");
        for (int32_t i = 0; i < model->parameters.count; i++)
            if (model->parameters.items[i].role != ROLE_DERIVED)
                add_parameter(&writer, insert, i);
        for (int32_t i = 0; i < model->tables.count; i++)
            if (outcome->results->tables[i].values)
                add_table(&writer, i);
        sqlite3_reset(writer.find_view);
        sqlite3_reset(writer.find_name);
        database_add_microdata(&writer.sql, outcome, writer.run);
        writer.sql.failed |= outcome_cancelled(outcome);
        sql_execute(&writer.sql, "COMMIT");
    }
    return sql_close(&writer.sql);
}

bool database_check(const Outcome *outcome, const char *path, Diags *diags) {
    (void)outcome;
    if (!path_check_file(path, diags))
        return false;
    if (!path_is_file(path))
        return true;
    Sql sql;
    if (sql_open(&sql, path, path, false, diags))
        sql_has_results(&sql);
    return sql_close(&sql);
}

// Unlike a rename, a link never replaces a database that another run has made meanwhile: this run then joins that one.
static bool write_first_run(const Outcome *outcome, const Draft *draft, const char *path, Diags *diags) {
    bool written = write_run(outcome, draft->draft, path, diags);
    bool linked = written && link(draft->draft, draft->path) == 0;
    if (written && !linked && !path_is_file(path)) // the file system has no links
        return draft_close(draft, true, diags);
    draft_close(draft, false, diags);
    return linked || (written && write_run(outcome, path, path, diags));
}

// A new database is made aside, so that a failure leaves none.
bool database_write(const Outcome *outcome, const char *path, Diags *diags) {
    if (path_is_file(path))
        return write_run(outcome, path, path, diags);
    Arena arena = {0};
    Draft draft;
    bool written = draft_open(&draft, &arena, path, diags) && write_first_run(outcome, &draft, path, diags);
    arena_free(&arena);
    return written;
}
