// Results as a folder: a CSV file for each table, and the record of the run.
#include <endian.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "vm/data/catalog.h"
#include "vm/data/csv.h"
#include "vm/data/microdata.h"
#include "vm/data/output.h"
#include "vm/data/spool.h"

void table_add_header(Buf *out, const Table *table, const char *prefix, bool with_errors) {
    buf_printf(out, "%sexpr_name,", prefix);
    FOR_EACH (dimension, table->dimensions) {
        csv_add_field(out, dimension->name);
        buf_putc(out, ',');
    }
    buf_puts(out, with_errors ? "expr_value,se,cv\n" : "expr_value\n");
}

static void add_values(Buf *out, const TableResult *result, int64_t at) {
    char line[3 * NUMBER_TEXT_SIZE];
    int length = number_format(result->values[at], line);
    if (result->se) {
        line[length++] = ',';
        length += number_format(result->se[at], line + length);
        line[length++] = ',';
        length += number_format(result->cv[at], line + length);
    }
    line[length++] = '\n';
    buf_add(out, line, (size_t)length);
}

void table_add_rows(Sink *sink, const Model *model, const Table *table, const char *prefix, const TableResult *result) {
    Arena arena = {0};
    Walk walk = walk_start(&arena, model, &table->dimensions);
    int64_t at = 0;
    FOR_EACH (measure, table->measures) {
        Buf start = {.arena = &arena};
        buf_puts(&start, prefix);
        csv_add_field(&start, measure->name);
        buf_putc(&start, ',');
        do {
            buf_add(&sink->text, start.text, start.length);
            buf_add(&sink->text, walk.fields.text, walk.fields.length);
            add_values(&sink->text, result, at++);
            sink_drain(sink);
        } while (walk_next(&walk));
    }
    arena_free(&arena);
}

void doubles_pack(Buf *out, const double *values, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits = htole64(bits);
        buf_add(out, &bits, sizeof bits);
    }
}

double double_unpack(const void *bytes, int64_t index) {
    uint64_t bits;
    double value;
    memcpy(&bits, (const char *)bytes + index * (int64_t)sizeof bits, sizeof bits);
    bits = le64toh(bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void write_members(Staging *staging, const Outcome *outcome, int32_t index) {
    const Table *table = &outcome->model->tables.items[index];
    bool kept = outcome->results->members > 1 && outcome->results->tables[index].members;
    Sink *sink = kept ? staging_file(staging, MEMBERS_NAME) : NULL;
    for (int32_t member = 0; sink && member < outcome->results->members; member++) {
        doubles_pack(&sink->text, member_values(outcome, index, member), table_values(outcome->model, table));
        sink_drain(sink);
    }
    if (!outcome->member_values)
        return;
    sink = staging_file(staging, arena_printf(&staging->arena, "members/%s.csv", table->name));
    table_add_header(&sink->text, table, "member,", false);
    for (int32_t member = 0; member < outcome->results->members; member++)
        table_add_rows(sink, outcome->model, table, arena_printf(&staging->arena, "%d,", member),
                       &(TableResult){.values = (double *)member_values(outcome, index, member)});
}

static void add_tsv_field(Buf *out, const char *text, char end) {
    bool quoted = strpbrk(text, "\t\n\"") != NULL;
    buf_puts(out, quoted ? "\"" : "");
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1)
        buf_printf(out, "%.*s\"\"", (int)(quote - text), text);
    buf_puts(out, text);
    buf_puts(out, quoted ? "\"" : "");
    buf_putc(out, end);
}

static void write_parameters(Staging *staging, const Outcome *outcome) {
    const Model *model = outcome->model;
    Sink *sink = staging_file(staging, PARAMETERS_NAME);
    buf_puts(&sink->text, "parameter\tlevels\tvalue\n");
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        const Bytes *cells = &outcome->scenario->values[i];
        if (parameter->role == ROLE_DERIVED)
            continue;
        if (parameter->cells > MOST_LISTED_CELLS) {
            buf_printf(&sink->text, "%s\t\tdigest %s\n", parameter->name,
                       parameter_digest(&staging->arena, model, parameter, cells));
            continue;
        }
        for (int64_t cell = 0; cell < parameter->cells; cell++) {
            char space[NUMBER_TEXT_SIZE];
            add_tsv_field(&sink->text, parameter->name, '\t');
            cell_add_levels(&sink->text, model, parameter, cell);
            buf_putc(&sink->text, '\t');
            add_tsv_field(&sink->text, cell_text(model, parameter, cells, cell, space), '\n');
            sink_drain(sink);
        }
    }
}

static const char *microdata_file(Staging *staging, const Model *model, const Microdata *microdata) {
    return arena_printf(&staging->arena, "%s/%s.csv", microdata_kind(microdata),
                        model->entities.items[microdata->entity].name);
}

typedef struct {
    const Outcome *outcome;
    Sink *sink;
} Copy;

static bool copy_piece(void *context, const char *text, size_t size) {
    const Copy *copy = context;
    buf_add(&copy->sink->text, text, size);
    sink_drain(copy->sink);
    return !copy->sink->error && !outcome_cancelled(copy->outcome);
}

static void write_microdata(Staging *staging, const Outcome *outcome, int32_t index) {
    const Microdata *microdata = &outcome->scenario->microdata.items[index];
    Copy copy = {outcome, staging_file(staging, microdata_file(staging, outcome->model, microdata))};
    MicrodataColumns columns = microdata_columns(&staging->arena, outcome->model, microdata);
    FOR_EACH (column, columns) {
        csv_add_field(&copy.sink->text, column->name);
        buf_putc(&copy.sink->text, column < &VEC_LAST(columns) ? ',' : '\n');
    }
    staging->failed |= !spool_read(outcome->spool, index, true, copy_piece, &copy, staging->diags);
}

static const char *file_of(Staging *staging, const Table *table) {
    return arena_printf(&staging->arena, "%s.csv", table->name);
}

bool folder_check(const Outcome *outcome, const char *path, Diags *diags) {
    Staging staging;
    bool possible = staging_open(&staging, path, diags) && staging_may_write(&staging, RECORD_NAME) &&
                    staging_may_write(&staging, PARAMETERS_NAME) && staging_may_write(&staging, CATALOG_NAME);
    for (int32_t i = 0; possible && i < outcome->model->tables.count; i++)
        if (outcome->scenario->tables[i] == TABLE_PUBLISHED)
            possible = staging_may_write(&staging, file_of(&staging, &outcome->model->tables.items[i]));
    FOR_EACH (microdata, outcome->scenario->microdata)
        possible = possible && staging_may_write(&staging, microdata_file(&staging, outcome->model, microdata));
    staging_close(&staging, false);
    return possible;
}

static void write_record(Staging *staging, const void *context) {
    const Outcome *outcome = context;
    Buf record = {.arena = &staging->arena};
    staging_attach(staging, &outcome->files);
    record_add(&record, outcome, staging);
    record_add_files(&record, staging);
    buf_puts(&staging_file(staging, RECORD_NAME)->text, record.text);
}

static void write_files(Staging *staging, const void *context) {
    const Outcome *outcome = context;
    const Model *model = outcome->model;
    for (int32_t i = 0; i < model->tables.count && !staging->failed && !outcome_cancelled(outcome); i++) {
        const TableResult *result = &outcome->results->tables[i];
        if (!result->values)
            continue;
        Sink *sink = staging_file(staging, file_of(staging, &model->tables.items[i]));
        table_add_header(&sink->text, &model->tables.items[i], "", result->se != NULL);
        table_add_rows(sink, model, &model->tables.items[i], "", result);
        write_members(staging, outcome, i);
    }
    for (int32_t i = 0; outcome->spool && i < outcome->scenario->microdata.count; i++)
        write_microdata(staging, outcome, i);
    write_parameters(staging, outcome);
    catalog_add_results(&staging_file(staging, CATALOG_NAME)->text, model, outcome->scenario);
    write_record(staging, outcome);
}

bool folder_write(const Outcome *outcome, const char *path, Diags *diags) {
    Staging staging;
    if (staging_open(&staging, path, diags))
        staging_fill(&staging, write_files, outcome);
    return staging_close(&staging, !outcome_cancelled(outcome));
}

bool folder_write_beside(const Outcome *outcome, const char *path, Diags *diags) {
    if (!outcome->files.count)
        return true;
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s.run", path);
    Staging staging;
    if (staging_open(&staging, folder, diags))
        staging_fill(&staging, write_record, outcome);
    return staging_close(&staging, !outcome_cancelled(outcome));
}
