// Finding the files that hold parameters, and deciding whether a value may be taken.
#include "vm/data/reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/scenario.h"

enum { LONGEST_QUOTE = 60 };

bool reader_run(Reader *reader, void (*work)(Reader *, void *), void *context) {
    int errors = reader->diags->errors;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        reader_start_layer(reader);
        work(reader, context);
    } else {
        diag_out_of_memory(reader->diags);
    }
    mem_guard_pop(&guard);
    arena_free(&reader->scratch);
    return reader->diags->errors == errors;
}

void reader_start_layer(Reader *reader) {
    reader->given = ARENA_ARRAY(&reader->scratch, Pos, reader->model->parameters.count);
}

void reader_error(Reader *reader, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(reader->diags, DIAG_ERROR, reader->sources, pos, format, arguments);
    va_end(arguments);
}

const char *reader_quote(Reader *reader, Span text) {
    size_t size = text_prefix(text.text, text.size, LONGEST_QUOTE);
    const char *line_end = memchr(text.text, '\n', size);
    size = line_end ? (size_t)(line_end - text.text) : size;
    return arena_printf(&reader->scratch, "%.*s%s", (int)size, text.text, size < text.size ? "..." : "");
}

uint32_t reader_open_file(Reader *reader, const char *path, Pos from) {
    const char *problem;
    uint32_t file = sources_open(reader->sources, path, &problem);
    const char *shown = path_join(&reader->scratch, reader->sources->root, path);
    reader->incomplete |= !file;
    if (!file && from.file)
        reader_error(reader, from, "cannot read '%s': %s", shown, problem);
    else if (!file)
        diag_file_error(reader->diags, shown, "cannot be read: %s", problem);
    return file;
}

static const char *suggest_parameter(Reader *reader, const char *name) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (parameter, reader->model->parameters)
        suggestion_offer(&suggestion, parameter->name);
    return suggestion_text(&reader->scratch, &suggestion);
}

int32_t reader_find_parameter(Reader *reader, const char *name, Pos pos) {
    int32_t index = model_find_parameter(reader->model, name);
    if (index == NONE)
        reader_error(reader, pos, "the model has no parameter '%s'%s", name, suggest_parameter(reader, name));
    return index;
}

const char *reader_resolve_path(Reader *reader, const char *path, Pos pos) {
    Arena *arena = &reader->scratch;
    if (path[0] == '$') {
        bool braced = path[1] == '{';
        const char *start = path + 1 + braced;
        size_t length = strcspn(start, braced ? "}" : "/\\");
        const char *name = arena_copy(arena, start, length), *value = getenv(name);
        if (!value)
            reader_error(reader, pos, "the environment variable %s is not set", name);
        return value ? arena_printf(arena, "%s%s", value, start + length + (braced && start[length])) : NULL;
    }
    const char *naming = pos.file ? sources_file(reader->sources, pos.file)->path : "";
    return *path ? path_join(arena, path_folder(arena, naming), path) : path;
}

Bytes reader_new_cells(Reader *reader, const Parameter *parameter) {
    int64_t size = parameter->cells * scalar_size(parameter->scalar);
    if (size > INT32_MAX)
        mem_exhausted();
    Bytes cells = {arena_alloc(reader->keep, (size_t)size), (int32_t)size, (int32_t)size};
    for (int64_t cell = 0; parameter->extended && cell < parameter->cells; cell++)
        cell_set_real(parameter->scalar, cells.items, cell, NAN);
    return cells;
}

// The model's own paths stay as they are written, also when a scenario repeats them. Any other path to a file that
// exists is made absolute, so that the run cannot find a different file of that name beside the model.
Bytes reader_text_cells(Reader *reader, int32_t parameter, Span path, Pos pos) {
    const char *text = arena_copy(&reader->scratch, path.text, path.size);
    const Bytes *initial = &reader->model->parameters.items[parameter].initial;
    if (!reader->is_default && !(initial->count && strcmp(text, (const char *)initial->items) == 0)) {
        const char *resolved = reader_resolve_path(reader, text, pos);
        text = !resolved ? text : path_is_file(resolved) ? path_absolute(&reader->scratch, resolved) : resolved;
    }
    int32_t size = (int32_t)strlen(text) + 1;
    return (Bytes){(uint8_t *)arena_string(reader->keep, text), size, size};
}

void reader_store(Reader *reader, int32_t index, Bytes cells, Pos pos) {
    const Parameter *parameter = &reader->model->parameters.items[index];
    if (reader->given[index].file) {
        reader_error(reader, pos, "%s is given twice", parameter->name);
        diag_add(reader->diags, DIAG_NOTE, reader->sources, reader->given[index], "it was first given here");
        return;
    }
    reader->given[index] = pos;
    if (!cells.items)
        return;
    if (reader->is_default || parameter->role == ROLE_SCENARIO)
        reader->values[index] = cells;
    else if (!bytes_equal(&cells, &parameter->initial))
        reader_error(reader, pos, "%s is fixed when the model is compiled, so a scenario cannot change it",
                     parameter->name);
}

void reader_set_members(Reader *reader, Span text, Pos pos) {
    Number number;
    if (number_parse(text, &number) && number.is_whole && !number.doubtful && number.value >= 1 &&
        number.value <= MOST_MEMBERS)
        *reader->members = (int32_t)number.magnitude;
    else
        reader_error(reader, pos, "the number of members must be a whole number from 1 to %d", MOST_MEMBERS);
}

bool reader_check_count(Reader *reader, const Parameter *parameter, int64_t count, Pos pos) {
    int64_t slice = parameter->extended ? dimension_stride(reader->model, &parameter->dimensions, 0) : parameter->cells;
    if (count > 0 && count <= parameter->cells && count % slice == 0)
        return true;
    const char *missing = "";
    if (count < parameter->cells)
        missing = arena_printf(&reader->scratch, ": %s has no value",
                               cell_name(&reader->scratch, reader->model, parameter, count));
    reader_error(reader, pos, "%s has %" PRId64 " cell%s, but %" PRId64 " value%s given%s", parameter->name,
                 parameter->cells, parameter->cells == 1 ? "" : "s", count, count == 1 ? " is" : "s are", missing);
    return false;
}

static bool is_dat(const char *path) {
    return text_ends_with(path, ".dat") || text_ends_with(path, ".odat");
}

static bool is_table(const char *path) {
    return text_ends_with(path, ".csv") || text_ends_with(path, ".tsv");
}

bool path_names_table(const char *path) {
    return is_table(path) || text_ends_with(path, ".txt");
}

// A table is named after its parameter, in any letter case. Sets *name to the part of the file name that says which.
static int32_t parameter_of_table(Reader *reader, const char *path, const char **name) {
    *name = arena_copy(&reader->scratch, path_name(path), strcspn(path_name(path), "."));
    const char *rest = path_name(path) + strlen(*name);
    Span kind = {rest, strlen(rest) - strlen(".csv")};
    if (kind.size && !span_is(kind, ".id") && !span_is(kind, ".value")) {
        *name = arena_copy(&reader->scratch, path_name(path), strlen(*name) + kind.size);
        return NONE;
    }
    int32_t found = model_find_parameter(reader->model, *name);
    for (int32_t i = 0; found == NONE && i < reader->model->parameters.count; i++)
        if (strcasecmp(reader->model->parameters.items[i].name, *name) == 0)
            found = i;
    return found;
}

// Folders also hold files that model code reads, such as microdata, so a table of no parameter is not always wrong.
static void read_table_file(Reader *reader, const char *path, Pos from, bool in_folder) {
    const char *name;
    int32_t parameter = parameter_of_table(reader, path, &name);
    if (parameter != NONE) {
        uint32_t file = reader_open_file(reader, path, from);
        if (file)
            read_table(reader, parameter, file);
        return;
    }
    const char *suggestion = suggest_parameter(reader, name);
    if (!in_folder || (*suggestion && !reader->is_default))
        diag_file_error(reader->diags, path, "a table is named after its parameter, and the model has no '%s'%s", name,
                        suggestion);
    else if (*suggestion || !reader->is_default)
        diag_add(reader->diags, DIAG_WARNING, NULL, (Pos){0}, "%s is not read: the model has no parameter '%s'%s",
                 path_join(&reader->scratch, reader->sources->root, path), name, suggestion);
}

void reader_read_folder(Reader *reader, const char *folder) {
    Strings paths = sources_list(reader->sources, folder);
    bool any = false;
    FOR_EACH (path, paths) {
        if (reader->model->dialect == DIALECT_OPENMPP && strncasecmp(path_name(*path), "modgen_", 7) == 0)
            continue; // a model for both dialects keeps such a file for Modgen alone
        if (is_table(*path))
            read_table_file(reader, *path, (Pos){0}, true);
        else if (is_dat(*path))
            reader_read_path(reader, *path, (Pos){0});
        any |= is_table(*path) || is_dat(*path);
    }
    if (!any && !reader->is_default)
        diag_file_error(reader->diags, folder, "the folder holds no .dat, .odat, .csv or .tsv file");
}

void reader_read_path(Reader *reader, const char *path, Pos from) {
    const char *found = reader->is_default ? NULL : path_find(&reader->scratch, NULL, path);
    if (found && path_is_folder(found)) {
        reader_read_folder(reader, found);
        return;
    }
    if (path_names_table(path) && (found || reader->is_default)) {
        read_table_file(reader, path, from, false);
        return;
    }
    uint32_t file = reader_open_file(reader, path, from);
    if (file && is_dat(path))
        read_dat(reader, file);
    else if (file && text_ends_with(path, ".scex"))
        read_scex(reader, file);
    else if (file)
        reader_error(reader, from, "'%s' is not a .dat, .odat, .csv, .tsv or .scex file, or a folder of them", path);
}
