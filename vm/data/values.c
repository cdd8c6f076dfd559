// One level or one value from its text, the same for every format.
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "vm/base/text.h"
#include "vm/data/reader.h"

#define INFINITY_SIGN "\xE2\x88\x9E"

// A nearer spelling hides the further ones. Two levels that share one at the same distance make it ambiguous.
typedef enum { SPELT_EXACTLY, SPELT_AS_NAME, SPELT_AS_LABEL } Spelling;

typedef struct {
    int32_t level;
    Spelling spelling;
} Known;

// The leading space keeps it apart from exact names, which have none.
static Span loose_key(Reader *reader, Span text) {
    Buf *key = &reader->key;
    key->arena = &reader->scratch;
    key->length = 0;
    buf_putc(key, ' ');
    text_add_loosely(key, text.text, text.size);
    return (Span){key->text, key->length};
}

static void add_alias(Reader *reader, Map *map, const char *text, int32_t level, Spelling spelling) {
    Span key = spelling == SPELT_EXACTLY ? span_of(text) : loose_key(reader, span_of(text));
    Known *known = map_get_bytes(map, key.text, key.size), alias = {level, spelling};
    if (!*text || (known && known->spelling < spelling))
        return;
    if (known && known->spelling == spelling && known->level != level)
        alias.level = LEVEL_AMBIGUOUS;
    map_put_bytes(&reader->scratch, map, arena_copy(&reader->scratch, key.text, key.size), key.size,
                  arena_copy(&reader->scratch, &alias, sizeof alias));
}

// The infinity sign is hard to type, and a spreadsheet that saves in Windows-1252 turns it into ? or 8.
static void add_plain_infinities(Reader *reader, Map *map, const char *name, int32_t level) {
    static const char *const stand_ins[] = {"inf", "?", "8"};
    const char *sign = strstr(name, INFINITY_SIGN);
    for (size_t i = 0; sign && i < COUNT_OF(stand_ins); i++)
        add_alias(reader, map,
                  arena_printf(&reader->scratch, "%.*s%s%s", (int)(sign - name), name, stand_ins[i],
                               sign + strlen(INFINITY_SIGN)),
                  level, SPELT_AS_LABEL);
}

static const Map *level_map(Reader *reader, int32_t index) {
    static const char *const truths[] = {"false", "true", "faux", "vrai", "0", "1", "no", "yes", "non", "oui"};
    if (!reader->levels)
        reader->levels = ARENA_ARRAY(&reader->scratch, Map, reader->model->enumerations.count);
    Map *map = &reader->levels[index];
    const Enumeration *enumeration = &reader->model->enumerations.items[index];
    if (map->count)
        return map;
    for (size_t i = 0; enumeration->kind == ENUMERATION_BOOL && i < COUNT_OF(truths); i++)
        add_alias(reader, map, truths[i], (int32_t)(i % 2), SPELT_AS_NAME);
    for (int32_t i = 0; i < enumeration->levels.count; i++) {
        const Level *level = &enumeration->levels.items[i];
        for (Spelling spelling = SPELT_EXACTLY; spelling <= SPELT_AS_NAME; spelling++) {
            add_alias(reader, map, level->name, i, spelling);
            add_alias(reader, map, level->external, i, spelling);
        }
        FOR_EACH (label, level->doc.labels)
            add_alias(reader, map, *label, i, SPELT_AS_LABEL);
        add_plain_infinities(reader, map, level->external, i);
    }
    return map;
}

static int32_t level_by_number(Span text, int64_t lower, int32_t size) {
    int64_t value = 0;
    size_t at = 0;
    for (; at < text.size && at < 10 && text.text[at] >= '0' && text.text[at] <= '9'; at++)
        value = value * 10 + (text.text[at] - '0');
    if (at == 0 || at < text.size) {
        Number number;
        if (!number_parse(text, &number) || !number.is_whole || number.doubtful || number.magnitude > UINT32_MAX)
            return LEVEL_UNKNOWN;
        value = (int64_t)number.value;
    }
    return value >= lower && value - lower < size ? (int32_t)(value - lower) : LEVEL_UNKNOWN;
}

int32_t level_find(Reader *reader, int32_t index, Span text, bool by_index) {
    const Enumeration *enumeration = &reader->model->enumerations.items[index];
    if (enumeration->kind == ENUMERATION_RANGE || (by_index && enumeration->kind != ENUMERATION_BOOL))
        return level_by_number(text, by_index ? 0 : enumeration->lower, enumeration->size);
    const Map *map = level_map(reader, index);
    const Known *alias = map_get_bytes(map, text.text, text.size);
    if (!alias) {
        Span key = loose_key(reader, text);
        alias = map_get_bytes(map, key.text, key.size);
    }
    return alias ? alias->level : LEVEL_UNKNOWN;
}

const char *level_problem(Reader *reader, int32_t index, Span text, bool by_index) {
    const Enumeration *enumeration = &reader->model->enumerations.items[index];
    Arena *arena = &reader->scratch;
    const char *name = enumeration->name, *quoted = reader_quote(reader, text);
    if (enumeration->kind == ENUMERATION_BOOL)
        return arena_printf(arena, "'%s' is neither true nor false", quoted);
    if (by_index)
        return arena_printf(arena, "'%s' is not the position of a level of %s, from 0 to %d", quoted, name,
                            enumeration->size - 1);
    if (enumeration->kind == ENUMERATION_RANGE)
        return arena_printf(arena, "'%s' is outside the range %s, the whole numbers from %d to %d", quoted, name,
                            enumeration->lower, enumeration->lower + (enumeration->size - 1));
    if (level_find(reader, index, text, false) == LEVEL_AMBIGUOUS)
        return arena_printf(arena, "'%s' fits more than one level of %s; give the level by its name", quoted, name);
    Suggestion suggestion = {.wanted = quoted};
    Buf known = {.arena = arena};
    for (int32_t i = 0; i < enumeration->levels.count; i++) {
        suggestion_offer(&suggestion, enumeration->levels.items[i].external);
        if (i <= 6)
            buf_printf(&known, "%s%s", i ? ", " : ", which has ",
                       i < 6 ? enumeration->levels.items[i].external : "...");
    }
    return arena_printf(arena, "'%s' is not a level of %s%s", quoted, name,
                        suggestion.best ? suggestion_text(arena, &suggestion) : buf_text(&known));
}

// ---- Values

// Each of these returns NULL, or what to say after the text of the value.

static const char *note_marks(const Number *number, Span text, Pos pos, Notation *notation) {
    // A spreadsheet separates with semicolons where the decimal mark is a comma, and there 28.000 is 28 thousand.
    bool in_doubt = number->doubtful && (number->mark == ',') != notation->commas_expected;
    if (in_doubt && !notation->doubt.text) {
        notation->doubt = text;
        notation->doubt_pos = pos;
    }
    notation->commas_seen |= number->mark == ',' && !in_doubt;
    notation->points_seen |= number->mark == '.' && !in_doubt;
    if (number->mark && notation->points_seen && notation->commas_seen)
        return number->mark == ',' ? "has a decimal comma, but earlier values have a decimal point"
                                   : "has a decimal point, but earlier values have a decimal comma";
    return NULL;
}

static const char *store_real(const Parameter *parameter, double value, void *cells, int64_t cell) {
    if (isinf(parameter->scalar == SCALAR_F32 ? (float)value : value))
        return "is too large for its type";
    if (parameter->form == PARAMETER_HAZ1RATE && !(value >= 0 && value < 1))
        return "is out of range: a haz1rate is a probability from 0 up to, but not including, 1";
    if (parameter->form == PARAMETER_CUMRATE && value < 0)
        return "is out of range: a cumrate holds frequencies, which are not negative";
    cell_set_real(parameter->scalar, cells, cell, value);
    return NULL;
}

static const char *store_integer(Reader *reader, const Parameter *parameter, const Number *number, void *cells,
                                 int64_t cell) {
    Scalar scalar = parameter->scalar;
    bool is_signed = scalar == SCALAR_I8 || scalar == SCALAR_I16 || scalar == SCALAR_I32 || scalar == SCALAR_I64;
    uint64_t highest = UINT64_MAX >> (64 - 8 * scalar_size(scalar) + is_signed), lowest = is_signed ? highest + 1 : 0;
    if (number->doubtful && (number->is_whole || number->mark == ','))
        return "could be a decimal or a number of thousands; write it with digits only";
    if (!number->is_whole && fabs(number->value) < 0x1p64)
        return arena_printf(&reader->scratch, "is not a whole number, as type %s needs", parameter->type_name);
    if (!number->is_whole || number->magnitude > (number->negative ? lowest : highest))
        return arena_printf(&reader->scratch, "is out of range: type %s goes from %s%" PRIu64 " to %" PRIu64,
                            parameter->type_name, is_signed ? "-" : "", lowest, highest);
    cell_set_integer(scalar, cells, cell, (int64_t)(number->negative ? -number->magnitude : number->magnitude));
    return NULL;
}

static const char *store_word(const Model *model, const Parameter *parameter, Span text, void *cells, int64_t cell) {
    bool infinite = span_is(text, "TIME_INFINITE"), is_real = scalar_is_real(parameter->scalar);
    double value = infinite ? model->time_infinite : model->time_undefined;
    if (parameter->extended && span_is(text, "null"))
        value = NAN;
    else if (!infinite && !span_is(text, "TIME_UNDEF"))
        return text.text[text.size - 1] == '%' ? "is a percentage; write it as a plain number" : "is not a number";
    else if (!parameter->is_time || (!is_real && !isfinite(value)))
        return "suits only a parameter of type Time";
    if (is_real)
        cell_set_real(parameter->scalar, cells, cell, value);
    else
        cell_set_integer(parameter->scalar, cells, cell, (int64_t)value);
    return NULL;
}

static const char *store_level(Reader *reader, const Parameter *parameter, Span text, const Notation *notation,
                               void *cells, int64_t cell) {
    int32_t index = parameter->scalar == SCALAR_BOOL ? 0 : parameter->enumeration;
    const Enumeration *enumeration = &reader->model->enumerations.items[index];
    bool by_index = notation->by_index || (notation->interval_by_index && enumeration->kind == ENUMERATION_PARTITION &&
                                           !strchr("[(]", text.text[0]));
    int32_t level = level_find(reader, index, text, by_index);
    if (level < 0)
        return level_problem(reader, index, text, by_index);
    cell_set_integer(parameter->scalar, cells, cell, (int64_t)enumeration->lower + level);
    return NULL;
}

bool value_parse(Reader *reader, const Parameter *parameter, Span text, Pos pos, Notation *notation, void *cells,
                 int64_t cell) {
    bool is_level = parameter->enumeration != NONE || parameter->scalar == SCALAR_BOOL;
    const char *problem;
    Number number;
    if (text.size == 0)
        problem = "";
    else if (is_level)
        problem = store_level(reader, parameter, text, notation, cells, cell);
    else if (!number_parse(text, &number))
        problem = store_word(reader->model, parameter, text, cells, cell);
    else if (!scalar_is_real(parameter->scalar))
        problem = store_integer(reader, parameter, &number, cells, cell);
    else {
        problem = note_marks(&number, text, pos, notation);
        problem = problem ? problem : store_real(parameter, number.value, cells, cell);
    }
    if (!problem)
        return true;
    const char *name = cell_name(&reader->scratch, reader->model, parameter, cell);
    if (text.size == 0)
        reader_error(reader, pos, "%s has no value", name);
    else if (is_level)
        reader_error(reader, pos, "%s: %s", name, problem);
    else
        reader_error(reader, pos, "%s: '%s' %s", name, reader_quote(reader, text), problem);
    return false;
}

bool notation_check(Reader *reader, const Notation *notation) {
    if (!notation->doubt.text || (notation->commas_expected ? notation->points_seen : notation->commas_seen))
        return true;
    reader_error(reader, notation->doubt_pos,
                 "'%s' could be a decimal or a number of thousands; write it with a decimal %s, or without the %s",
                 reader_quote(reader, notation->doubt), notation->commas_expected ? "comma" : "point",
                 notation->commas_expected ? "point" : "comma");
    return false;
}
