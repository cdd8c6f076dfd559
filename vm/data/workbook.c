// Results as an Excel workbook, laid out for reading: a sheet of contents, then a sheet for each table, with the
// standard errors in blocks to the right of the values. Text is always written as a string, so it is never a formula.
#include <math.h>
#include <string.h>
#include <strings.h>

#include "vm/base/text.h"
#include "vm/base/version.h"
#include "vm/data/output.h"
#include "vm/data/scenario.h"
#include "vm/data/xlsx.h"

enum { MOST_ACROSS = 50, MOST_DECIMALS = 15, LONGEST_NAME = 31, LONGEST_TEXT = 16000, MOST_CHANGES = 200 };
enum { ROW_TITLE, ROW_NAME, ROW_BLOCK = 3, ROW_ACROSS, ROW_HEADING, ROW_FIRST };
enum { VALUE_WIDTH = 13, WIDEST_LABEL = 60, PAGE_WIDTH = 220, HEADING_HEIGHT = 32 };

typedef struct {
    Arena arena;
    const Outcome *outcome;
    const Model *model;
    bool is_french;
    Xlsx xlsx;
    lxw_workbook *file;
    lxw_worksheet *sheet; // the one being written
    double width;         // of its columns so far, in characters
    lxw_error error;      // the first
    Strings names;        // of the sheets so far
    lxw_format *title, *bold, *faint, *left, *heading_left, *heading_right, *link;
    lxw_format *numbers[MOST_DECIMALS + 1];
} Book;

static const char *say(const Book *book, const char *english, const char *french) {
    return book->is_french ? french : english;
}

static void note_error(Book *book, lxw_error error) {
    book->error = book->error ? book->error : error;
}

static void put_text(Book *book, int64_t row, int32_t column, const char *text, lxw_format *format) {
    text = arena_copy(&book->arena, text, text_prefix(text, strlen(text), LONGEST_TEXT));
    note_error(book, book->xlsx.worksheet_write_string(book->sheet, (lxw_row_t)row, (lxw_col_t)column, text, format));
}

static void put_number(Book *book, int64_t row, int32_t column, double value, lxw_format *format) {
    if (isfinite(value))
        note_error(book,
                   book->xlsx.worksheet_write_number(book->sheet, (lxw_row_t)row, (lxw_col_t)column, value, format));
}

static void set_width(Book *book, int32_t column, size_t characters) {
    double width = fmin((double)characters, WIDEST_LABEL) + 2;
    book->width += width;
    note_error(book, book->xlsx.worksheet_set_column(book->sheet, (lxw_col_t)column, (lxw_col_t)column, width, NULL));
}

static size_t wider(size_t width, const char *text) {
    size_t own = text_width(text, strlen(text));
    return own > width ? own : width;
}

// ---- Formats and sheets

static lxw_format *new_format(Book *book, bool bold, uint8_t alignment) {
    lxw_format *format = book->xlsx.workbook_add_format(book->file);
    if (!format)
        mem_exhausted();
    if (bold)
        book->xlsx.format_set_bold(format);
    book->xlsx.format_set_align(format, alignment);
    return format;
}

static lxw_format *heading_format(Book *book, uint8_t alignment) {
    lxw_format *format = new_format(book, true, alignment);
    book->xlsx.format_set_text_wrap(format);
    book->xlsx.format_set_bottom(format, LXW_BORDER_THIN);
    book->xlsx.format_set_bg_color(format, 0xE8EDF2);
    return format;
}

static void add_formats(Book *book) {
    book->bold = new_format(book, true, LXW_ALIGN_LEFT);
    book->left = new_format(book, false, LXW_ALIGN_LEFT);
    book->xlsx.format_set_font_size(book->title = new_format(book, true, LXW_ALIGN_LEFT), 14);
    book->xlsx.format_set_font_color(book->faint = new_format(book, false, LXW_ALIGN_LEFT), 0x606060);
    book->xlsx.format_set_font_color(book->link = new_format(book, false, LXW_ALIGN_LEFT), 0x0B57D0);
    book->heading_left = heading_format(book, LXW_ALIGN_LEFT);
    book->heading_right = heading_format(book, LXW_ALIGN_RIGHT);
    for (int decimals = 0; decimals <= MOST_DECIMALS; decimals++)
        book->xlsx.format_set_num_format(
            book->numbers[decimals] = new_format(book, false, LXW_ALIGN_RIGHT),
            arena_printf(&book->arena, "#,##0%.*s", decimals + (decimals > 0), ".000000000000000"));
}

static bool is_taken(const Book *book, const char *name) {
    FOR_EACH (known, book->names)
        if (strcasecmp(*known, name) == 0)
            return true;
    return strcasecmp(name, "History") == 0; // Excel keeps it for itself
}

// Excel wants names that are short, distinct in any letter case, and free of a few signs.
static const char *add_sheet(Book *book, const char *wanted) {
    char *name = arena_copy(&book->arena, wanted, text_prefix(wanted, strlen(wanted), LONGEST_NAME));
    for (char *sign = name; (sign = strpbrk(sign, "[]:*?/\\'#"));)
        *sign = '_';
    const char *stem = arena_copy(&book->arena, name, text_prefix(name, strlen(name), LONGEST_NAME - 6));
    for (int number = 2; is_taken(book, name); number++)
        name = arena_printf(&book->arena, "%s_%d", stem, number);
    VEC_PUSH(&book->arena, &book->names, name);
    book->sheet = book->xlsx.workbook_add_worksheet(book->file, name);
    if (!book->sheet)
        mem_exhausted();
    book->width = 0;
    book->xlsx.worksheet_set_landscape(book->sheet);
    book->xlsx.worksheet_fit_to_pages(book->sheet, 1, 0);
    return name;
}

// ---- Tables

typedef struct {
    const Table *table;
    Pivot pivot;
    int32_t column; // where the next block starts
} Layout;

static int32_t block_count(const Outcome *outcome) {
    return (outcome->scenario->members > 1 ? 3 : 1) + (outcome->member_values ? outcome->scenario->members : 0);
}

// The levels of a range are numbers, so that they sort and chart as such.
static void put_level(Book *book, int64_t row, int32_t column, const Pivot *pivot, const Axis *axis, int32_t level,
                      lxw_format *format) {
    if (axis->levels && axis->levels->kind == ENUMERATION_RANGE && level < axis->levels->size)
        put_number(book, row, column, (double)axis->levels->lower + level, format);
    else
        put_text(book, row, column, pivot_label(pivot, axis, level), format);
}

static void add_row_labels(Book *book, const Pivot *pivot) {
    for (int32_t i = 0; i < pivot->down.count; i++) {
        const Axis *axis = &pivot->down.items[i];
        size_t width = wider(0, axis->title) / 2 + 4;
        for (int32_t level = 0; level < axis->size; level++)
            width = wider(width, pivot_label(pivot, axis, level));
        set_width(book, i, width);
        put_text(book, ROW_HEADING, i, axis->title, book->heading_left);
        for (int64_t row = 0; row < pivot->rows; row++)
            put_level(book, ROW_FIRST + row, i, pivot, axis, pivot_level(pivot, row, i), book->left);
    }
}

// For a measure that declares none: as few decimals as show its values exactly, up to six digits of the largest.
// NONE, for the spreadsheet's own choice, when they are all very small.
static int32_t fitting_decimals(const double *values, int64_t count) {
    double largest = 0;
    for (int64_t i = 0; i < count; i++)
        largest = isfinite(values[i]) ? fmax(largest, fabs(values[i])) : largest;
    if (largest > 0 && largest < 1e-6)
        return NONE;
    int32_t most = largest > 0 ? 5 - (int32_t)floor(log10(largest)) : 0, decimals = 0;
    for (int64_t i = 0; i < count; i++)
        while (decimals < most && fabs(remainder(values[i] * pow(10, decimals), 1)) > 1e-7)
            decimals++;
    return decimals;
}

// `decimals` is NONE for those of each measure.
static lxw_format **measure_formats(Book *book, const Table *table, const double *values, int32_t decimals) {
    lxw_format **formats = ARENA_ARRAY(&book->arena, lxw_format *, table->measures.count);
    int64_t cells = table_cells(book->model, table);
    for (int32_t i = 0; i < table->measures.count; i++) {
        int32_t shown = decimals == NONE ? table->measures.items[i].decimals : decimals;
        shown = shown < 0 ? fitting_decimals(values + i * cells, cells) : shown;
        formats[i] = shown < 0 ? NULL : book->numbers[shown < MOST_DECIMALS ? shown : MOST_DECIMALS];
    }
    return formats;
}

static void add_block(Book *book, Layout *layout, const char *title, const double *values, int32_t decimals) {
    const Pivot *pivot = &layout->pivot;
    int64_t cells = table_cells(book->model, layout->table);
    lxw_format **formats = measure_formats(book, layout->table, values, decimals);
    put_text(book, ROW_BLOCK, layout->column, title, book->bold);
    put_text(book, ROW_ACROSS, layout->column, pivot->across.title, book->faint);
    for (int32_t i = 0; i < pivot->across.size; i++, layout->column++) {
        size_t width = wider(0, pivot_label(pivot, &pivot->across, i)) / 2 + 4;
        width = width > VALUE_WIDTH ? width : VALUE_WIDTH;
        set_width(book, layout->column, pivot->across.size == 1 ? wider(width, title) : width);
        put_level(book, ROW_HEADING, layout->column, pivot, &pivot->across, i, book->heading_right);
        for (int64_t row = 0; row < pivot->rows; row++) {
            int64_t at = pivot_offset(pivot, row, i);
            put_number(book, ROW_FIRST + row, layout->column, values[at], formats[at / cells]);
        }
    }
    set_width(book, layout->column++, 1);
}

// The headings stay in sight on the screen and on every printed page. Columns are wide enough for two lines.
static void keep_headings(Book *book, int32_t columns) {
    note_error(book, book->xlsx.worksheet_set_row(book->sheet, ROW_HEADING, HEADING_HEIGHT, NULL));
    book->xlsx.worksheet_freeze_panes(book->sheet, ROW_FIRST, (lxw_col_t)columns);
    book->xlsx.worksheet_fit_to_pages(book->sheet, (uint16_t)ceil(book->width / PAGE_WIDTH), 0);
    note_error(book, book->xlsx.worksheet_repeat_rows(book->sheet, ROW_BLOCK, ROW_HEADING));
    if (columns)
        note_error(book, book->xlsx.worksheet_repeat_columns(book->sheet, 0, (lxw_col_t)(columns - 1)));
}

static const char *add_table(Book *book, int32_t index) {
    const Outcome *outcome = book->outcome;
    const Table *table = &book->model->tables.items[index];
    const TableResult *result = &outcome->results->tables[index];
    const char *name = add_sheet(book, table->name);
    Layout layout = {table, pivot_of_table(&book->arena, book->model, table, outcome->language, MOST_ACROSS), 0};
    layout.column = layout.pivot.down.count;
    put_text(book, ROW_TITLE, 0, doc_label(&table->doc, outcome->language, table->name), book->title);
    put_text(book, ROW_NAME, 0, arena_printf(&book->arena, "%s (%s)", table->name, outcome->scenario->name),
             book->faint);
    add_row_labels(book, &layout.pivot);
    add_block(book, &layout, layout.pivot.caption ? layout.pivot.caption : "", result->values, NONE);
    if (result->se) {
        add_block(book, &layout, say(book, "Standard error", "Erreur type"), result->se, NONE);
        add_block(book, &layout, say(book, "Coefficient of variation (%)", "Coefficient de variation (%)"), result->cv,
                  2);
    }
    for (int32_t member = 0; outcome->member_values && member < outcome->results->members; member++)
        add_block(book, &layout, arena_printf(&book->arena, "%s %d", say(book, "Member", "Membre"), member),
                  member_values(outcome, index, member), NONE);
    if (*doc_note(&table->doc, outcome->language) && ROW_FIRST + layout.pivot.rows + 1 < LXW_ROW_MAX)
        put_text(book, ROW_FIRST + layout.pivot.rows + 1, 0, doc_note(&table->doc, outcome->language), book->faint);
    keep_headings(book, layout.pivot.down.count);
    return name;
}

// ---- Contents

static int64_t add_facts(Book *book, int64_t row) {
    const Outcome *outcome = book->outcome;
    char space[NUMBER_TEXT_SIZE];
    const char *facts[][2] = {
        {say(book, "Model", "Modèle"),
         arena_printf(&book->arena, "%s %s", book->model->name, book->model->version ? book->model->version : "")},
        {say(book, "Scenario", "Scénario"), outcome->scenario->name},
        {say(book, "Seed", "Valeur de départ"), scenario_seed(outcome->scenario, book->model, space)},
        {say(book, "Members", "Membres"), arena_printf(&book->arena, "%d", outcome->results->members)},
        {say(book, "Program", "Logiciel"), "mgvm " MGVM_VERSION},
    };
    for (size_t i = 0; i < COUNT_OF(facts); i++, row++) {
        put_text(book, row, 0, facts[i][0], book->faint);
        put_text(book, row, 1, facts[i][1] ? facts[i][1] : "", book->left);
    }
    return row;
}

static void put_headings(Book *book, int64_t row, const char *first, const char *second) {
    put_text(book, row, 0, first, book->heading_left);
    put_text(book, row, 1, second, book->heading_left);
}

static void add_changes(Book *book, int64_t heading) {
    const Model *model = book->model;
    int64_t row = heading;
    FOR_EACH (parameter, model->parameters) {
        int64_t index = parameter - model->parameters.items, listed = 0;
        const Bytes *cells = &book->outcome->scenario->values[index];
        for (int64_t cell = 0; book->outcome->scenario->changed[index] && cell < parameter->cells; cell++) {
            char space[2][NUMBER_TEXT_SIZE];
            const char *value = cell_text(model, parameter, cells, cell, space[0]);
            if (strcmp(value, cell_text(model, parameter, &parameter->initial, cell, space[1])) == 0)
                continue;
            bool is_last = ++listed > MOST_CHANGES;
            put_text(book, ++row, 0, is_last ? parameter->name : cell_name(&book->arena, model, parameter, cell), NULL);
            put_text(book, row, 1, is_last ? say(book, "(more cells)", "(autres cellules)") : value, book->left);
            if (is_last)
                break;
        }
    }
    if (row > heading)
        put_headings(book, heading, say(book, "Changed from Default", "Paramètre modifié"),
                     say(book, "Value", "Valeur"));
}

static void add_sheets(Book *book) {
    const Model *model = book->model;
    int32_t language = book->outcome->language;
    add_sheet(book, say(book, "Contents", "Sommaire"));
    lxw_worksheet *contents = book->sheet;
    set_width(book, 0, 36);
    set_width(book, 1, WIDEST_LABEL);
    put_text(book, ROW_TITLE, 0, doc_label(&model->doc, language, model->name), book->title);
    int64_t row = add_facts(book, ROW_TITLE + 2) + 1;
    put_headings(book, row++, say(book, "Table", "Tableau"), say(book, "Title", "Titre"));
    for (int32_t i = 0; i < model->tables.count && !outcome_cancelled(book->outcome); i++) {
        const Table *table = &model->tables.items[i];
        if (!book->outcome->results->tables[i].values)
            continue;
        const char *target = arena_printf(&book->arena, "internal:'%s'!A1", add_table(book, i));
        book->sheet = contents;
        note_error(book, book->xlsx.worksheet_write_url(contents, (lxw_row_t)row, 0, target, book->link));
        put_text(book, row, 0, table->name, book->link);
        put_text(book, row++, 1, doc_label(&table->doc, language, table->name), NULL);
    }
    add_changes(book, row + 1);
}

bool workbook_check(const Outcome *outcome, const char *path, Diags *diags) {
    if (outcome->scenario->microdata.count) {
        diag_file_error(diags, path, "a workbook holds no microdata; write a folder or a database");
        return false;
    }
    Arena arena = {0};
    bool fits = true;
    for (int32_t i = 0; i < outcome->model->tables.count; i++) {
        const Table *table = &outcome->model->tables.items[i];
        if (outcome->scenario->tables[i] != TABLE_PUBLISHED)
            continue;
        Pivot pivot = pivot_of_table(&arena, outcome->model, table, outcome->language, MOST_ACROSS);
        bool too_long = ROW_FIRST + pivot.rows > LXW_ROW_MAX;
        if (!too_long && pivot.down.count + (int64_t)block_count(outcome) * (pivot.across.size + 1) <= LXW_COL_MAX)
            continue;
        diag_file_error(diags, path, "%s needs more %s than a sheet has; suppress it, or write a folder or a database",
                        table->name, too_long ? "rows" : "columns");
        fits = false;
    }
    arena_free(&arena);
    return fits && path_check_file(path, diags) && xlsx_load(&(Xlsx){0}, path, diags);
}

bool workbook_write(const Outcome *outcome, const char *path, Diags *diags) {
    Book book = {.outcome = outcome, .model = outcome->model};
    book.is_french = language_is_french(outcome->model, outcome->language);
    Draft draft;
    bool written = xlsx_load(&book.xlsx, path, diags) && draft_open(&draft, &book.arena, path, diags);
    if (written) {
        if (!(book.file = book.xlsx.workbook_new(draft.draft)))
            mem_exhausted();
        add_formats(&book);
        add_sheets(&book);
        note_error(&book, book.xlsx.workbook_close(book.file));
        if (book.error)
            diag_file_error(diags, path, "cannot be written: %s", book.xlsx.lxw_strerror(book.error));
        written = draft_close(&draft, !book.error && !outcome_cancelled(outcome), diags);
    }
    arena_free(&book.arena);
    return written;
}
