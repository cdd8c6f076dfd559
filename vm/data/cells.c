#include "vm/data/cells.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "vm/data/csv.h"
#include "vm/data/json.h"

const char *level_name(const Enumeration *enumeration, int32_t level, char *space) {
    if (level == enumeration->size)
        return "all";
    if (enumeration->kind == ENUMERATION_BOOL)
        return level ? "true" : "false";
    if (level >= 0 && level < enumeration->levels.count)
        return enumeration->levels.items[level].external;
    number_format((double)enumeration->lower + level, space);
    return space;
}

static const char *in_language(const Strings *texts, int32_t language, const char *fallback) {
    if (language < texts->count && *texts->items[language])
        return texts->items[language];
    return texts->count && *texts->items[0] ? texts->items[0] : fallback;
}

const char *doc_label(const Doc *doc, int32_t language, const char *fallback) {
    return in_language(&doc->labels, language, fallback);
}

const char *doc_note(const Doc *doc, int32_t language) {
    return in_language(&doc->notes, language, "");
}

int64_t dimension_stride(const Model *model, const Dimensions *dimensions, int32_t dimension) {
    int64_t stride = 1;
    for (int32_t i = dimension + 1; i < dimensions->count; i++)
        stride *= dimension_size(model, &dimensions->items[i]);
    return stride;
}

static void name_levels_from(Walk *walk, int32_t first) {
    walk->fields.length = walk->starts[first];
    for (int32_t i = first; i < walk->dimensions->count; i++) {
        char space[NUMBER_TEXT_SIZE];
        walk->starts[i] = walk->fields.length;
        csv_add_field(&walk->fields,
                      level_name(dimension_levels(walk->model, &walk->dimensions->items[i]), walk->levels[i], space));
        buf_putc(&walk->fields, ',');
    }
}

Walk walk_start(Arena *arena, const Model *model, const Dimensions *dimensions) {
    Walk walk = {model,
                 dimensions,
                 ARENA_ARRAY(arena, int32_t, dimensions->count),
                 {.arena = arena},
                 ARENA_ARRAY(arena, size_t, dimensions->count + 1)};
    name_levels_from(&walk, 0);
    return walk;
}

bool walk_next(Walk *walk) {
    int32_t i = walk->dimensions->count - 1;
    for (; i >= 0 && ++walk->levels[i] == dimension_size(walk->model, &walk->dimensions->items[i]); i--)
        walk->levels[i] = 0;
    name_levels_from(walk, i < 0 ? 0 : i);
    return i >= 0;
}

void cell_add_levels(Buf *buf, const Model *model, const Parameter *parameter, int64_t cell) {
    for (int32_t i = 0; i < parameter->dimensions.count; i++) {
        const Enumeration *levels = dimension_levels(model, &parameter->dimensions.items[i]);
        int32_t level = (int32_t)(cell / dimension_stride(model, &parameter->dimensions, i) % levels->size);
        char space[NUMBER_TEXT_SIZE];
        buf_puts(buf, i ? "," : "");
        buf_puts(buf, level_name(levels, level, space));
    }
}

const char *cell_name(Arena *arena, const Model *model, const Parameter *parameter, int64_t cell) {
    if (parameter->dimensions.count == 0)
        return parameter->name;
    Buf name = {.arena = arena};
    buf_printf(&name, "%s[", parameter->name);
    cell_add_levels(&name, model, parameter, cell);
    buf_putc(&name, ']');
    return name.text;
}

typedef union {
    int8_t i8;
    uint8_t u8;
    int16_t i16;
    uint16_t u16;
    int32_t i32;
    uint32_t u32;
    int64_t i64;
    float f32;
    double f64;
} Cell;

// With a constant size each copy is one instruction, and not a call.
static Cell load(Scalar scalar, const void *cells, int64_t cell) {
    const char *at = (const char *)cells + cell * scalar_size(scalar);
    Cell value = {.i64 = 0};
    switch (scalar_size(scalar)) {
    case 1: memcpy(&value, at, 1); break;
    case 2: memcpy(&value, at, 2); break;
    case 4: memcpy(&value, at, 4); break;
    default: memcpy(&value, at, 8);
    }
    return value;
}

static void store(Scalar scalar, void *cells, int64_t cell, Cell value) {
    memcpy((char *)cells + cell * scalar_size(scalar), &value, (size_t)scalar_size(scalar));
}

int64_t cell_integer(Scalar scalar, const void *cells, int64_t cell) {
    Cell value = load(scalar, cells, cell);
    switch (scalar) {
    case SCALAR_BOOL:
    case SCALAR_U8: return value.u8;
    case SCALAR_I8: return value.i8;
    case SCALAR_I16: return value.i16;
    case SCALAR_U16: return value.u16;
    case SCALAR_I32: return value.i32;
    case SCALAR_U32: return value.u32;
    default: return value.i64;
    }
}

double cell_real(Scalar scalar, const void *cells, int64_t cell) {
    if (scalar_is_real(scalar))
        return scalar == SCALAR_F32 ? load(scalar, cells, cell).f32 : load(scalar, cells, cell).f64;
    int64_t value = cell_integer(scalar, cells, cell);
    return scalar == SCALAR_U64 ? (double)(uint64_t)value : (double)value;
}

void cell_set_real(Scalar scalar, void *cells, int64_t cell, double value) {
    if (scalar == SCALAR_F32)
        store(SCALAR_F32, cells, cell, (Cell){.f32 = (float)value});
    else
        store(SCALAR_F64, cells, cell, (Cell){.f64 = value});
}

void cell_set_integer(Scalar scalar, void *cells, int64_t cell, int64_t value) {
    switch (scalar_size(scalar)) {
    case 1: store(scalar, cells, cell, (Cell){.u8 = (uint8_t)value}); break;
    case 2: store(scalar, cells, cell, (Cell){.u16 = (uint16_t)value}); break;
    case 4: store(scalar, cells, cell, (Cell){.u32 = (uint32_t)value}); break;
    default: store(scalar, cells, cell, (Cell){.i64 = value});
    }
}

// The enumeration whose levels name the values, or NULL when they are numbers or paths.
static const Enumeration *named_values(const Model *model, const Parameter *parameter) {
    int32_t index = parameter->scalar == SCALAR_BOOL ? 0 : parameter->enumeration;
    return index == NONE || model->enumerations.items[index].kind == ENUMERATION_RANGE
               ? NULL
               : &model->enumerations.items[index];
}

const char *cell_text(const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell, char *space) {
    if (parameter->scalar == SCALAR_TEXT)
        return cells->count ? (const char *)cells->items : "";
    if (scalar_is_real(parameter->scalar)) {
        double value = cell_real(parameter->scalar, cells->items, cell);
        if (parameter->is_time && (value == INFINITY || (isnan(value) && !parameter->extended)))
            return isnan(value) ? "TIME_UNDEF" : "TIME_INFINITE";
        if (parameter->scalar == SCALAR_F32)
            number_format_float((float)value, space);
        else
            number_format(value, space);
        return space;
    }
    int64_t value = cell_integer(parameter->scalar, cells->items, cell);
    if (named_values(model, parameter))
        return level_name(named_values(model, parameter), (int32_t)value, space);
    (void)snprintf(space, NUMBER_TEXT_SIZE, parameter->scalar == SCALAR_U64 ? "%" PRIu64 : "%" PRId64, value);
    return space;
}

bool cell_is_number(const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell) {
    return parameter->scalar != SCALAR_TEXT && !named_values(model, parameter) &&
           isfinite(cell_real(parameter->scalar, cells->items, cell));
}

void cell_add_json(Buf *buf, const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell) {
    char space[NUMBER_TEXT_SIZE];
    const char *text = cell_text(model, parameter, cells, cell, space);
    const Enumeration *values = named_values(model, parameter);
    bool is_word = values ? values->kind == ENUMERATION_BOOL : text == space && strcmp(text, "null") == 0;
    if (is_word || cell_is_number(model, parameter, cells, cell))
        buf_puts(buf, text);
    else
        json_add_string(buf, text);
}

bool bytes_equal(const Bytes *left, const Bytes *right) {
    return left->count == right->count &&
           (left->items == right->items || !left->count || memcmp(left->items, right->items, (size_t)left->count) == 0);
}

void parameter_add_signature(Buf *buf, const Model *model, const Parameter *parameter) {
    static const char *const forms[] = {
        [PARAMETER_CUMRATE] = "cumrate", [PARAMETER_HAZ1RATE] = "haz1rate", [PARAMETER_PIECE_LINEAR] = "piece_linear"};
    const char *type = parameter->scalar == SCALAR_TEXT ? "file" : parameter->type_name;
    buf_puts(buf, parameter->form == PARAMETER_PLAIN ? type : forms[parameter->form]);
    if (parameter->form == PARAMETER_CUMRATE && parameter->drawn_rank > 1)
        buf_printf(buf, "[%d]", parameter->drawn_rank);
    buf_printf(buf, " %s", parameter->name);
    FOR_EACH (dimension, parameter->dimensions)
        buf_printf(buf, "[%s]", dimension_levels(model, dimension)->name);
}
