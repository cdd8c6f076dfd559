#include "vm/data/export.h"

#include <math.h>
#include <string.h>

#include "vm/base/file.h"
#include "vm/data/cells.h"
#include "vm/data/csv.h"

// The cells up to the end of the last slice that holds a value; an extension computes the rest.
static int64_t entered_cells(const Model *model, const Parameter *parameter, const Bytes *cells) {
    int64_t end = parameter->cells;
    if (!parameter->extended)
        return end;
    while (end > 1 && isnan(cell_real(parameter->scalar, cells->items, end - 1)))
        end--;
    return (int64_t)align_up((uint64_t)end, (uint64_t)dimension_stride(model, &parameter->dimensions, 0));
}

void export_table(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells) {
    FOR_EACH (dimension, parameter->dimensions) {
        csv_add_field(out, dimension->name);
        buf_putc(out, ',');
    }
    buf_puts(out, "param_value\n");
    Arena arena = {0};
    Walk walk = walk_start(&arena, model, &parameter->dimensions);
    for (int64_t cell = 0, end = entered_cells(model, parameter, cells); cell < end; cell++, walk_next(&walk)) {
        char space[NUMBER_TEXT_SIZE];
        const char *text = cell_text(model, parameter, cells, cell, space);
        buf_add(out, walk.fields.text, walk.fields.length);
        if (*text)
            csv_add_field(out, text);
        buf_puts(out, *text ? "\n" : "\"\"\n");
    }
    arena_free(&arena);
}

// ---- .dat

static void add_path(Buf *out, const Model *model, const char *path) {
    buf_putc(out, '"');
    for (; *path; path++) {
        if (model->dialect == DIALECT_OPENMPP && strchr("\\\"\n", *path))
            buf_printf(out, "\\%c", *path == '\n' ? 'n' : *path);
        else
            buf_putc(out, *path);
    }
    buf_putc(out, '"');
}

// As Modgen and OpenM++ read it: a level by its name in code, and an interval by its position.
static void add_literal(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell) {
    const Enumeration *type =
        parameter->enumeration == NONE ? NULL : &model->enumerations.items[parameter->enumeration];
    int64_t level = type ? cell_integer(parameter->scalar, cells->items, cell) : 0;
    char space[NUMBER_TEXT_SIZE];
    if (parameter->scalar == SCALAR_TEXT)
        add_path(out, model, cell_text(model, parameter, cells, cell, space));
    else if (parameter->scalar == SCALAR_BOOL || (type && type->kind == ENUMERATION_BOOL))
        buf_puts(out, cells->items[cell] ? "TRUE" : "FALSE");
    else if (type && type->kind == ENUMERATION_PARTITION)
        buf_printf(out, "%d", (int)level);
    else if (type && level >= 0 && level < type->levels.count)
        buf_puts(out, type->levels.items[level].name);
    else
        buf_puts(out, cell_text(model, parameter, cells, cell, space));
}

// One line for each run of the last dimension, with the levels of the others beside it.
static void add_block(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells) {
    enum { VALUES_PER_LINE = 10 };
    int64_t width = dimension_size(model, &VEC_LAST(parameter->dimensions));
    Dimensions outer = parameter->dimensions;
    outer.count--;
    Arena arena = {0};
    Walk walk = walk_start(&arena, model, &outer);
    buf_puts(out, "{\n");
    for (int64_t cell = 0, end = entered_cells(model, parameter, cells); cell < end; cell++) {
        int64_t column = cell % width;
        buf_puts(out, column % VALUES_PER_LINE ? " " : "        ");
        add_literal(out, model, parameter, cells, cell);
        buf_putc(out, ',');
        if (column == width - 1 && outer.count) {
            buf_printf(out, " // %.*s", (int)walk.fields.length - 1, walk.fields.text);
            walk_next(&walk);
        }
        if (column == width - 1 || column % VALUES_PER_LINE == VALUES_PER_LINE - 1 || cell == end - 1)
            buf_putc(out, '\n');
    }
    buf_puts(out, "    }");
    arena_free(&arena);
}

static void add_declaration(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells,
                            int32_t language) {
    const char *label = doc_label(&parameter->doc, language, parameter->name);
    if (strcmp(label, parameter->name) != 0 && language < model->languages.count)
        buf_printf(out, "    //%s %.*s\n", model->languages.items[language].name, (int)strcspn(label, "\n"), label);
    buf_puts(out, "    ");
    parameter_add_signature(out, model, parameter);
    buf_puts(out, " = ");
    if (parameter->dimensions.count)
        add_block(out, model, parameter, cells);
    else
        add_literal(out, model, parameter, cells, 0);
    buf_puts(out, ";\n");
}

// ---- Files

typedef struct {
    const char *path;
    Buf text;
} File;

typedef VEC(File) Files;

// Without a byte-order mark, Excel takes UTF-8 for its own code page and garbles a level such as [16,∞).
static void mark_if_needed(File *file) {
    size_t at = 0;
    while (at < file->text.length && !(file->text.text[at] & 0x80))
        at++;
    if (at == file->text.length)
        return;
    Buf marked = {.arena = file->text.arena};
    buf_puts(&marked, "\xEF\xBB\xBF");
    buf_add(&marked, file->text.text, file->text.length);
    file->text = marked;
}

static File *add_file(Arena *arena, Files *files, const char *folder, const char *name, const char *extension) {
    return VEC_PUSH(arena, files,
                    (File){path_join(arena, folder, arena_printf(arena, "%s.%s", name, extension)), {.arena = arena}});
}

// The files are there to be edited, so one that holds something else may be somebody's work.
static bool may_write(Arena *arena, const File *file, Diags *diags) {
    char *bytes;
    size_t size;
    if (file_read(arena, file->path, &bytes, &size) ||
        (size == file->text.length && memcmp(bytes, file->text.text, size) == 0))
        return true;
    diag_file_error(diags, file->path, "is there already, with other contents; --force replaces it");
    return false;
}

bool export_parameters(const Model *model, const Scenario *scenario, const ExportOptions *options, const char *folder,
                       int32_t *count, Diags *diags) {
    Arena arena = {0};
    Files files = {0};
    File *dat = options->format == EXPORT_DAT ? add_file(&arena, &files, folder, model->name, "dat") : NULL;
    if (dat)
        buf_puts(&dat->text, "parameters\n{");
    *count = 0;
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        if (parameter->role != ROLE_SCENARIO)
            continue;
        ++*count;
        if (dat) {
            buf_putc(&dat->text, '\n');
            add_declaration(&dat->text, model, parameter, &scenario->values[i], options->language);
        } else {
            File *file = add_file(&arena, &files, folder, parameter->name, "csv");
            export_table(&file->text, model, parameter, &scenario->values[i]);
            mark_if_needed(file);
        }
    }
    if (dat)
        buf_puts(&dat->text, "};\n");
    bool written = true;
    FOR_EACH (file, files)
        written &= options->overwrite || may_write(&arena, file, diags);
    FOR_EACH (file, files)
        written = written && file_replace(file->path, file->text.text, file->text.length, diags);
    arena_free(&arena);
    return written;
}
