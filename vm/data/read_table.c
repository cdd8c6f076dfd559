// One parameter from delimited text: a table with a header (NAME.csv, or NAME.id.csv with levels by position), or its
// values alone in row-major order (NAME.value.csv). Each cell must be given exactly once.
#include <inttypes.h>
#include <string.h>

#include "vm/base/text.h"
#include "vm/data/header.h"

enum { MOST_ERRORS = 10 };

typedef struct {
    Reader *reader;
    int32_t index;
    const Parameter *parameter;
    uint32_t file;
    Notation notation;
    Bytes cells;
    uint8_t *seen; // a bit for each cell
    int errors;
    bool other_subs;
} Grid;

static Pos place(const Grid *grid, const Field *field) {
    return (Pos){grid->file, field->offset};
}

static bool refuse(Grid *grid, const Field *field, const char *problem) {
    reader_error(grid->reader, place(grid, field), "in the table of %s, %s", grid->parameter->name, problem);
    grid->errors++;
    return false;
}

static bool check_quotes(Grid *grid, const Csv *csv) {
    return !csv->broken || refuse(grid, &VEC_LAST(csv->fields), "this quote is not closed at the end of its field");
}

static bool is_seen(const Grid *grid, int64_t cell) {
    return grid->seen[cell / 8] >> cell % 8 & 1;
}

static void store(Grid *grid, const Field *field, int64_t cell) {
    Reader *reader = grid->reader;
    if (grid->parameter->scalar == SCALAR_TEXT)
        grid->cells = reader_text_cells(reader, grid->index, field->text, place(grid, field));
    else
        grid->errors += !value_parse(reader, grid->parameter, field->text, place(grid, field), &grid->notation,
                                     grid->cells.items, cell);
}

static void store_once(Grid *grid, const Field *field, int64_t cell) {
    Reader *reader = grid->reader;
    if (field->text.size == 0 && grid->parameter->extended)
        return;
    if (is_seen(grid, cell)) {
        reader_error(reader, place(grid, field), "%s is given twice",
                     cell_name(&reader->scratch, reader->model, grid->parameter, cell));
        grid->errors++;
        return;
    }
    grid->seen[cell / 8] |= (uint8_t)(1 << cell % 8);
    store(grid, field, cell);
}

// ---- With a header

// OpenM++ gives every member sub-value 0 unless a run asks otherwise.
static bool is_first_sub(Grid *grid, const Field *field) {
    Number number;
    if (!number_parse(field->text, &number) || !number.is_whole)
        return refuse(grid, field, "a sub_id must be a whole number");
    if (number.magnitude && !grid->other_subs)
        diag_add(grid->reader->diags, DIAG_WARNING, grid->reader->sources, place(grid, field),
                 "every member takes the values of %s with sub_id 0; the others are not used", grid->parameter->name);
    grid->other_subs |= number.magnitude != 0;
    return number.magnitude == 0;
}

// A row may stop early; the fields after its end are empty.
static Field field_at(const Csv *csv, int32_t column) {
    if (column < csv->fields.count)
        return csv->fields.items[column];
    return (Field){{"", 0}, (uint32_t)(csv->at - csv->start) - (csv->at[-1] == '\n')};
}

static bool is_digits(Span text) {
    return text.size && strspn(text.text, "-0123456789") >= text.size;
}

// With a column to spare, the two halves of 0,5 would pass for a value and a remark.
static bool may_be_split(const Header *header, int32_t remark) {
    const Csv *csv = &header->csv;
    return csv->separator == ',' && remark > 0 && header->columns.items[remark - 1].kind == COLUMN_VALUE &&
           is_digits(field_at(csv, remark - 1).text) && is_digits(field_at(csv, remark).text);
}

static bool locate_row(Grid *grid, const Header *header, int64_t *cell) {
    const Csv *csv = &header->csv;
    if (csv->fields.count > header->columns.count)
        return refuse(grid, &csv->fields.items[header->columns.count],
                      csv->separator == ','
                          ? "this row has more fields than the header; a field with a comma in it needs quotes"
                          : "this row has more fields than the header");
    for (int32_t i = 0; i < header->columns.count; i++) {
        const Column *column = &header->columns.items[i];
        Field field = field_at(csv, i);
        if (column->kind == COLUMN_EMPTY && field.text.size)
            return refuse(grid, &field, "this field is in a column that has no header");
        if (column->kind == COLUMN_REMARK && may_be_split(header, i))
            return refuse(grid, &field, "this could be the decimals of the value before it; remove this column");
        if (column->kind == COLUMN_SUB_ID && !is_first_sub(grid, &field))
            return false;
        if (column->kind != COLUMN_DIMENSION)
            continue;
        bool by_index = grid->notation.by_index;
        int32_t level = level_find(grid->reader, column->enumeration, field.text, by_index);
        if (level < 0)
            return refuse(grid, &field, level_problem(grid->reader, column->enumeration, field.text, by_index));
        *cell += level * column->cells;
    }
    return true;
}

// An extended parameter may stop after any whole slice of its first dimension.
static void check_complete(Grid *grid, Pos pos) {
    const Parameter *parameter = grid->parameter;
    Reader *reader = grid->reader;
    int64_t end = parameter->cells, missing = 0, first = 0;
    if (parameter->extended) {
        while (end > 1 && !is_seen(grid, end - 1))
            end--;
        end = (int64_t)align_up((uint64_t)end, (uint64_t)dimension_stride(reader->model, &parameter->dimensions, 0));
    }
    for (int64_t cell = 0; cell < end; cell++)
        if (!is_seen(grid, cell) && missing++ == 0)
            first = cell;
    if (missing == 0)
        return;
    const char *name = cell_name(&reader->scratch, reader->model, parameter, first);
    if (missing == 1)
        reader_error(reader, pos, "%s has no value", name);
    else
        reader_error(reader, pos, "%s has no value, nor %s %" PRId64 " other cell%s", name,
                     missing == 2 ? "has" : "have", missing - 1, missing == 2 ? "" : "s");
    grid->errors++;
}

static void read_rows(Grid *grid) {
    Header header;
    if (!header_find(grid->reader, grid->parameter, grid->file, grid->notation.by_index, &header)) {
        grid->errors++;
        return;
    }
    grid->notation.commas_expected = header.csv.separator == ';';
    grid->seen = arena_alloc(&grid->reader->scratch, (size_t)grid->parameter->cells / 8 + 1);
    while (grid->errors < MOST_ERRORS && csv_next(&header.csv)) {
        int64_t cell = 0;
        if (!check_quotes(grid, &header.csv) || !locate_row(grid, &header, &cell))
            continue;
        for (int32_t i = 0; i < header.columns.count && grid->errors < MOST_ERRORS; i++) {
            Field field = field_at(&header.csv, i);
            if (header.columns.items[i].kind == COLUMN_VALUE)
                store_once(grid, &field, cell + header.columns.items[i].cells);
        }
    }
    if (grid->parameter->scalar == SCALAR_TEXT && !is_seen(grid, 0) && strstr(header.csv.start, "\"\""))
        store_once(grid, &(Field){{"", 0}, header.pos.offset}, 0);
    if (!grid->errors)
        check_complete(grid, header.pos);
}

// ---- Values alone

// A column of decimal commas looks like two columns of whole numbers. It is told apart by having a row for each cell.
static char list_separator(Grid *grid, const char *text) {
    char separator = csv_guess_separator(text);
    if (separator != ',' || strchr(text, '.'))
        return separator;
    int64_t rows = 0, fields = 0;
    for (Csv csv = csv_open(&grid->reader->scratch, text, ','); csv_next(&csv); rows++)
        fields += csv.fields.count;
    if (grid->parameter->extended && rows > 1 && fields > rows && fields <= 2 * rows &&
        dimension_stride(grid->reader->model, &grid->parameter->dimensions, 0) != 2 && rows != grid->parameter->cells)
        refuse(grid, &(Field){0}, "the commas could be separators or decimal marks; write decimal points");
    return rows == grid->parameter->cells && fields > rows ? '\n' : ',';
}

static void read_list(Grid *grid) {
    const char *text = sources_file(grid->reader->sources, grid->file)->text;
    Csv csv = csv_open(&grid->reader->scratch, text, list_separator(grid, text));
    grid->notation.commas_expected = csv.separator == ';';
    int64_t count = 0;
    Pos last = {grid->file, 0};
    while (grid->errors < MOST_ERRORS && csv_next(&csv) && check_quotes(grid, &csv)) {
        FOR_EACH (field, csv.fields) {
            if (count < grid->parameter->cells && grid->errors < MOST_ERRORS)
                store(grid, field, count);
            if (count++ <= grid->parameter->cells)
                last = place(grid, field);
        }
    }
    grid->errors += !grid->errors && !reader_check_count(grid->reader, grid->parameter, count, last);
}

static bool has_kind(const char *path, const char *csv, const char *tsv) {
    return text_ends_with(path, csv) || text_ends_with(path, tsv);
}

void read_table(Reader *reader, int32_t index, uint32_t file) {
    const Parameter *parameter = &reader->model->parameters.items[index];
    const char *path = sources_file(reader->sources, file)->path;
    if (parameter->role == ROLE_DERIVED) {
        diag_add(reader->diags, DIAG_WARNING, reader->sources, (Pos){file, 0},
                 "the model computes %s, so this table is not used", parameter->name);
        return;
    }
    Grid grid = {.reader = reader, .index = index, .parameter = parameter, .file = file};
    grid.cells = reader_new_cells(reader, parameter);
    grid.notation.by_index = has_kind(path, ".id.csv", ".id.tsv");
    if (has_kind(path, ".value.csv", ".value.tsv"))
        read_list(&grid);
    else
        read_rows(&grid);
    bool valid = !grid.errors && notation_check(reader, &grid.notation);
    reader_store(reader, index, valid ? grid.cells : (Bytes){0}, (Pos){file, 0});
}
