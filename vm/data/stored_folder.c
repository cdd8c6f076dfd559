// Results from a folder. One that a run wrote has a catalog, which gives the shape of each table. Any other is taken
// for OpenM++'s tables, as dbcopy or dbget write them, and the shapes are those that the rows show.
#include <math.h>
#include <string.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/catalog.h"
#include "vm/data/csv.h"
#include "vm/data/stored.h"

typedef struct {
    Stored *stored;
    Model *model;
    Diags *diags;
    Arena scratch;
} Folder;

// A table's file. The first `keys` columns are the measure and the levels.
typedef struct {
    Folder *folder;
    uint32_t file;
    Csv rows; // at the header
    int32_t keys;
    bool has_errors;
    Map *positions; // for each key column, from a name to its position
} Sheet;

static bool refuse(const Sheet *sheet, const Field *field, const char *problem) {
    diag_add(sheet->folder->diags, DIAG_ERROR, &sheet->folder->model->sources, (Pos){sheet->file, field->offset}, "%s",
             problem);
    return false;
}

static uint32_t open_file(Folder *folder, const char *path) {
    const char *problem;
    uint32_t file = sources_open(&folder->model->sources, path, &problem);
    if (!file)
        diag_file_error(folder->diags, path, "cannot be read: %s", problem);
    return file;
}

static Csv open_rows(Folder *folder, uint32_t file) {
    const char *text = sources_file(&folder->model->sources, file)->text;
    return csv_open(&folder->scratch, text, csv_guess_separator(text));
}

static const char *keep(const Folder *folder, Span text) {
    return arena_copy(&folder->model->arena, text.text, text.size);
}

// ---- Tables

// Whether the file starts with the header of a table.
static bool open_sheet(Folder *folder, uint32_t file, Sheet *sheet) {
    *sheet = (Sheet){.folder = folder, .file = file, .rows = open_rows(folder, file)};
    if (!csv_next(&sheet->rows) || !span_is(sheet->rows.fields.items[0].text, "expr_name"))
        return false;
    for (int32_t i = 0; i < sheet->rows.fields.count; i++)
        if (span_is(sheet->rows.fields.items[i].text, "expr_value"))
            sheet->keys = i;
    sheet->has_errors = sheet->rows.fields.count == sheet->keys + 3;
    sheet->positions = ARENA_ARRAY(&folder->scratch, Map, sheet->keys);
    return sheet->keys > 0;
}

static Csv first_row(const Sheet *sheet) {
    const Csv *header = &sheet->rows;
    return (Csv){.arena = header->arena, .start = header->start, .at = header->at, .separator = header->separator};
}

static void add_position(Sheet *sheet, int32_t column, const char *name, int32_t position) {
    Arena *arena = &sheet->folder->scratch;
    map_put(arena, &sheet->positions[column], arena_string(arena, name), arena_copy(arena, &position, sizeof position));
}

static void index_names(Sheet *sheet, const Table *table) {
    const Model *model = sheet->folder->model;
    for (int32_t i = 0; i < table->measures.count; i++)
        add_position(sheet, 0, table->measures.items[i].name, i);
    for (int32_t i = 0; i < table->dimensions.count; i++) {
        const Dimension *dimension = &table->dimensions.items[i];
        char space[NUMBER_TEXT_SIZE];
        for (int32_t level = 0; level < dimension_size(model, dimension); level++)
            add_position(sheet, i + 1, level_name(dimension_levels(model, dimension), level, space), level);
    }
}

static bool read_number(const Sheet *sheet, const Csv *row, int32_t column, double *value) {
    Number number;
    if (column >= row->fields.count || !row->fields.items[column].text.size)
        return true;
    const Field *field = &row->fields.items[column];
    if (number_parse(field->text, &number))
        *value = number.value;
    else if (!span_is(field->text, "null") && !span_is(field->text, "nan"))
        return refuse(sheet, field, "this is neither a number nor 'null'");
    return true;
}

static bool read_values(Sheet *sheet, const Table *table, const TableResult *result) {
    const Model *model = sheet->folder->model;
    if (sheet->keys != table->dimensions.count + 1)
        return refuse(sheet, sheet->rows.fields.items, "these are not the columns that " CATALOG_NAME " describes");
    index_names(sheet, table);
    bool *seen = ARENA_ARRAY(&sheet->folder->scratch, bool, table_values(model, table));
    for (Csv row = first_row(sheet); csv_next(&row);) {
        if (row.broken || row.fields.count < sheet->keys || row.fields.count > sheet->rows.fields.count)
            return refuse(sheet, row.fields.items, "this row does not have the fields of the header");
        int64_t at = 0;
        for (int32_t i = 0; i < sheet->keys; i++) {
            const Field *field = &row.fields.items[i];
            const int32_t *position = map_get_bytes(&sheet->positions[i], field->text.text, field->text.size);
            if (!position)
                return refuse(sheet, field, "the table has no such measure or level");
            at = (i ? at * dimension_size(model, &table->dimensions.items[i - 1]) : 0) + *position;
        }
        if (seen[at])
            return refuse(sheet, row.fields.items, "this cell is given twice");
        seen[at] = true;
        if (!read_number(sheet, &row, sheet->keys, &result->values[at]) ||
            (result->se && !(read_number(sheet, &row, sheet->keys + 1, &result->se[at]) &&
                             read_number(sheet, &row, sheet->keys + 2, &result->cv[at]))))
            return false;
    }
    return true;
}

// The names in one column, in the order in which they first come.
static Strings distinct_names(const Sheet *sheet, int32_t column) {
    Folder *folder = sheet->folder;
    Strings names = {0};
    Map seen = {0};
    for (Csv row = first_row(sheet); csv_next(&row);) {
        Span name = row.fields.items[column < row.fields.count ? column : 0].text;
        if (!map_get_bytes(&seen, name.text, name.size))
            map_put(&folder->scratch, &seen, *VEC_PUSH(&folder->scratch, &names, keep(folder, name)), "");
    }
    return names;
}

static Dimension infer_dimension(const Sheet *sheet, int32_t column) {
    Model *model = sheet->folder->model;
    Dimension dimension = {.name = keep(sheet->folder, sheet->rows.fields.items[column].text),
                           .named = true,
                           .enumeration = model->enumerations.count,
                           .attribute = NONE};
    Enumeration type = {.name = dimension.name, .kind = ENUMERATION_CLASSIFICATION};
    Strings names = distinct_names(sheet, column);
    FOR_EACH (name, names) {
        if (strcmp(*name, "all") == 0)
            dimension.margin = true;
        else
            VEC_PUSH(&model->arena, &type.levels, (Level){.name = *name, .external = *name});
    }
    type.size = type.levels.count;
    VEC_PUSH(&model->arena, &model->enumerations, type);
    return dimension;
}

static bool read_foreign_table(Sheet *sheet, const char *name, TableResult *result) {
    Model *model = sheet->folder->model;
    Table table = {.name = name, .kind = TABLE_DERIVED, .parameter = NONE};
    Strings measures = distinct_names(sheet, 0);
    FOR_EACH (measure, measures)
        VEC_PUSH(
            &model->arena, &table.measures,
            (Measure){.name = *measure, .default_name = *measure, .decimals = NONE, .factor = 1, .combined = NONE});
    double count = measures.count;
    for (int32_t column = 1; column < sheet->keys; column++)
        count *= dimension_size(model, VEC_PUSH(&model->arena, &table.dimensions, infer_dimension(sheet, column)));
    if (count < 1 || count > INT32_MAX)
        return refuse(sheet, sheet->rows.fields.items, count < 1 ? "the table has no rows" : "the table is too large");
    result->values = stored_new_values(sheet->folder->stored, (int64_t)count);
    result->se = sheet->has_errors ? stored_new_values(sheet->folder->stored, (int64_t)count) : NULL;
    result->cv = sheet->has_errors ? stored_new_values(sheet->folder->stored, (int64_t)count) : NULL;
    return read_values(sheet, VEC_PUSH(&model->arena, &model->tables, table), result);
}

// ---- A run's own folder

static bool read_own_parameters(Folder *folder, const char *path) {
    uint32_t file = open_file(folder, path);
    if (!file)
        return false;
    Csv row = csv_open(&folder->scratch, sources_file(&folder->model->sources, file)->text, '\t');
    for (csv_next(&row); csv_next(&row);) {
        const Field *fields = row.fields.items;
        StoredParameter *parameter =
            stored_parameter(folder->stored, arena_copy(&folder->scratch, fields[0].text.text, fields[0].text.size));
        StoredCell cell = {row.fields.count > 1 ? keep(folder, fields[1].text) : "",
                           row.fields.count > 2 ? keep(folder, fields[2].text) : ""};
        if (strncmp(cell.value, "digest ", strlen("digest ")) == 0 && !*cell.levels)
            parameter->digest = cell.value + strlen("digest ");
        else
            VEC_PUSH(&folder->model->arena, &parameter->cells, cell);
    }
    return true;
}

// Without them, or with a file of another size, a comparison is only not paired.
static void read_members(Folder *folder, const char *path) {
    const Model *model = folder->model;
    Results *results = &folder->stored->results;
    char *bytes;
    size_t size, wanted = 0;
    FOR_EACH (table, model->tables)
        wanted += (size_t)table_values(model, table) * (size_t)results->members * sizeof(double);
    if (file_read(&folder->scratch, path, &bytes, &size) || size != wanted)
        return;
    for (int32_t i = 0; i < model->tables.count; i++) {
        int64_t count = table_values(model, &model->tables.items[i]) * results->members;
        results->tables[i].members = stored_new_values(folder->stored, count);
        for (int64_t at = 0; at < count; at++, bytes += sizeof(double))
            results->tables[i].members[at] = double_unpack(bytes, 0);
    }
}

static bool read_own(Folder *folder, const char *path) {
    Arena *arena = &folder->model->arena;
    uint32_t record = open_file(folder, path_join(arena, path, RECORD_NAME));
    uint32_t catalog = open_file(folder, path_join(arena, path, CATALOG_NAME));
    if (!record || !catalog || !stored_start(folder->stored, record, catalog, folder->diags))
        return false;
    for (int32_t i = 0; i < folder->model->tables.count; i++) {
        const Table *table = &folder->model->tables.items[i];
        uint32_t file = open_file(folder, path_join(arena, path, arena_printf(arena, "%s.csv", table->name)));
        Sheet sheet;
        if (file && !open_sheet(folder, file, &sheet))
            return refuse(&sheet, &(Field){0}, "this is not the header of a table");
        if (!file || !read_values(&sheet, table, &folder->stored->results.tables[i]))
            return false;
    }
    read_members(folder, path_join(arena, path, MEMBERS_NAME));
    return read_own_parameters(folder, path_join(arena, path, PARAMETERS_NAME));
}

// ---- OpenM++'s folders

// The name of a table or a parameter, or NULL. Accumulators come as TABLE.acc.csv and the like, and are passed over.
static const char *symbol_of(Folder *folder, const char *path) {
    const char *name = path_name(path), *dot = strchr(name, '.');
    bool wanted = dot && (span_is(span_of(dot), ".csv") || span_is(span_of(dot), ".tsv"));
    return wanted ? keep(folder, (Span){name, (size_t)(dot - name)}) : NULL;
}

// The columns are sub_id, the dimensions and param_value.
static void read_foreign_parameter(Folder *folder, const char *name, uint32_t file) {
    Csv row = open_rows(folder, file);
    if (!csv_next(&row) || !span_is(row.fields.items[0].text, "sub_id"))
        return;
    for (int32_t last = row.fields.count - 1; csv_next(&row);) {
        if (row.fields.count < last || !span_is(row.fields.items[0].text, "0"))
            continue;
        Buf levels = {.arena = &folder->model->arena};
        for (int32_t i = 1; i < last; i++)
            buf_printf(&levels, "%s%.*s", i > 1 ? "," : "", (int)row.fields.items[i].text.size,
                       row.fields.items[i].text.text);
        VEC_PUSH(
            &folder->model->arena, &stored_parameter(folder->stored, name)->cells,
            (StoredCell){buf_text(&levels), last < row.fields.count ? keep(folder, row.fields.items[last].text) : ""});
    }
}

static bool read_foreign(Folder *folder, const char *path) {
    Model *model = folder->model;
    const char *inner = path_join(&model->arena, path, "output-tables");
    Strings paths = sources_list(&model->sources, path_is_folder(inner) ? inner : path);
    TableResult *results = folder->stored->results.tables = ARENA_ARRAY(&model->arena, TableResult, paths.count);
    folder->stored->scenario.name = path_name(path_tidy(&model->arena, path));
    FOR_EACH (each, paths) {
        const char *name = symbol_of(folder, *each);
        uint32_t file = name ? open_file(folder, *each) : 0;
        Sheet sheet;
        if (name && !file)
            return false;
        if (name && open_sheet(folder, file, &sheet) &&
            !read_foreign_table(&sheet, name, &results[model->tables.count]))
            return false;
    }
    paths = sources_list(&model->sources, path_join(&model->arena, path, "parameters"));
    FOR_EACH (each, paths) {
        const char *name = symbol_of(folder, *each);
        uint32_t file = name ? sources_open(&model->sources, *each, NULL) : 0;
        if (file)
            read_foreign_parameter(folder, name, file);
    }
    if (!model->tables.count)
        diag_file_error(folder->diags, path,
                        "holds no results: no CSV file in it has the columns expr_name and expr_value");
    return model->tables.count > 0;
}

bool stored_read_folder(Stored *stored, const char *path, Diags *diags) {
    Folder folder = {.stored = stored, .model = stored->model, .diags = diags};
    bool is_own = path_is_file(path_join(&folder.scratch, path, CATALOG_NAME));
    bool read = is_own ? read_own(&folder, path) : read_foreign(&folder, path);
    arena_free(&folder.scratch);
    return read;
}
