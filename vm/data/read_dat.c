// .dat and .odat files:
//
//   file        = { "parameters" "{" { declaration } "}" [";"] | declaration of a type, which is passed over }
//   declaration = type name { "[" dimension "]" } "=" item [";"]
//   item        = value | "(" count ")" item | "{" { item [","] } "}"
//
// They can hold millions of values, so cells are stored as they are scanned and no tree is built.
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "vm/data/reader.h"

enum { DEEPEST_NESTING = 200, MOST_VALUE_ERRORS = 5 };

typedef enum { TOKEN_END, TOKEN_WORD, TOKEN_STRING, TOKEN_SIGN } TokenKind;

typedef struct {
    Reader *reader;
    const char *text, *at;
    TokenKind kind;
    Span token;
    Pos pos;
    bool lost; // after a syntax error, which ends the reading of the file
    // The parameter under way, or NONE while its values are only passed over:
    int32_t index;
    Bytes cells;
    int64_t count;
    int errors;
} Dat;

static void fail(Dat *dat, const char *message) {
    if (!dat->lost)
        reader_error(dat->reader, dat->pos, "%s", message);
    dat->lost = true;
    dat->kind = TOKEN_END;
}

static void expected(Dat *dat, const char *what) {
    Reader *reader = dat->reader;
    fail(dat, dat->kind == TOKEN_END
                  ? arena_printf(&reader->scratch, "expected %s before the end of the file", what)
                  : arena_printf(&reader->scratch, "expected %s before '%s'", what, reader_quote(reader, dat->token)));
}

static void skip_blanks(Dat *dat) {
    for (const char *at = dat->at;; dat->at = at) {
        const char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
        if (isspace((unsigned char)*at))
            at++;
        else if (at[0] == '\xC2' && at[1] == '\xA0')
            at += 2;
        else if (at[0] == '/' && at[1] == '/')
            at = strchrnul(at, '\n');
        else if (close)
            at = close + 2;
        else
            return;
    }
}

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || character == '.' || character & 0x80;
}

// A word is a name or a number, with the sign of its exponent.
static const char *scan_word(const char *at) {
    bool is_number = isdigit((unsigned char)*at) || *at == '.';
    while (is_word_character(*at) && !(at[0] == '\xC2' && at[1] == '\xA0'))
        at += is_number && tolower(*at) == 'e' && (at[1] == '+' || at[1] == '-') ? 2 : 1;
    return at;
}

// Modgen takes a backslash in a string as itself, since its strings are Windows paths.
static bool has_escapes(const Dat *dat) {
    return dat->reader->model->dialect == DIALECT_OPENMPP;
}

static void advance(Dat *dat) {
    if (dat->lost)
        return;
    skip_blanks(dat);
    const char *start = dat->at, *at = start;
    dat->pos.offset = (uint32_t)(start - dat->text);
    dat->kind = !*at ? TOKEN_END : *at == '"' ? TOKEN_STRING : is_word_character(*at) ? TOKEN_WORD : TOKEN_SIGN;
    if (dat->kind == TOKEN_WORD)
        at = scan_word(at);
    else if (dat->kind == TOKEN_STRING)
        for (at++; *at && *at != '"' && *at != '\n';)
            at += *at == '\\' && at[1] && has_escapes(dat) ? 2 : 1;
    if (dat->kind == TOKEN_STRING && *at != '"')
        fail(dat, "this string is not closed");
    else if (start[0] == '/' && start[1] == '*')
        fail(dat, "this comment is not closed");
    dat->at = at + (dat->kind == TOKEN_STRING || dat->kind == TOKEN_SIGN);
    dat->token = (Span){start, (size_t)(dat->at - start)};
}

static bool at_sign(const Dat *dat, char sign) {
    return dat->kind == TOKEN_SIGN && dat->token.text[0] == sign;
}

static bool accept(Dat *dat, char sign) {
    bool found = at_sign(dat, sign);
    if (found)
        advance(dat);
    return found;
}

static void expect(Dat *dat, char sign) {
    if (!accept(dat, sign))
        expected(dat, (char[]){'\'', sign, '\'', '\0'});
}

// ---- Values

static Span unescape(Dat *dat) {
    static const char letters[] = "ntrbf", meanings[] = "\n\t\r\b\f";
    Buf text = {.arena = &dat->reader->scratch};
    for (const char *at = dat->token.text + 1; at < dat->token.text + dat->token.size - 1; at++) {
        const char *letter = *at == '\\' && has_escapes(dat) ? strchr(letters, *++at) : NULL;
        buf_putc(&text, letter ? meanings[letter - letters] : *at);
    }
    return span_of(buf_text(&text));
}

// The text of a number as other formats write it: next to its sign, and without the suffix of a C literal.
static Span plain_value(Dat *dat, const char *sign) {
    Span text = dat->token;
    if (isdigit((unsigned char)text.text[0]) || text.text[0] == '.')
        while (strchr("fFlLuU", text.text[text.size - 1]))
            text.size--;
    if (sign && sign + 1 == text.text)
        return (Span){sign, text.size + 1};
    return sign ? span_of(arena_printf(&dat->reader->scratch, "%c%.*s", *sign, (int)text.size, text.text)) : text;
}

static void store_value(Dat *dat, const char *sign, Pos pos) {
    const Parameter *parameter = &dat->reader->model->parameters.items[dat->index];
    Notation notation = {.interval_by_index = true};
    if (parameter->scalar != SCALAR_TEXT) {
        Span text = dat->kind == TOKEN_STRING && !sign ? unescape(dat) : plain_value(dat, sign);
        dat->errors += !value_parse(dat->reader, parameter, text, pos, &notation, dat->cells.items, dat->count);
    } else if (dat->kind == TOKEN_STRING && !sign) {
        dat->cells = reader_text_cells(dat->reader, dat->index, unescape(dat), pos);
    } else {
        reader_error(dat->reader, pos, "%s is a file, whose name goes between double quotes", parameter->name);
        dat->errors++;
    }
}

static int64_t room(const Dat *dat) {
    return dat->index == NONE ? 0 : dat->reader->model->parameters.items[dat->index].cells;
}

static void read_value(Dat *dat) {
    Pos pos = dat->pos;
    const char *sign = dat->token.text;
    sign = accept(dat, '-') || accept(dat, '+') ? sign : NULL;
    if (dat->kind != TOKEN_WORD && dat->kind != TOKEN_STRING) {
        expected(dat, "a value");
        return;
    }
    if (dat->count < room(dat) && dat->errors < MOST_VALUE_ERRORS)
        store_value(dat, sign, pos);
    dat->count += dat->count < INT64_MAX;
    advance(dat);
}

static void read_item(Dat *dat, int depth);

// Values past the last cell are counted but not stored, so a huge repeater costs nothing.
static void read_repeated(Dat *dat, int depth) {
    Number times;
    if (dat->kind != TOKEN_WORD || !number_parse(dat->token, &times) || !times.is_whole || times.mark) {
        expected(dat, "the number of repeats");
        return;
    }
    advance(dat);
    expect(dat, ')');
    int64_t start = dat->count;
    read_item(dat, depth + 1);
    int64_t length = dat->count - start, end;
    if (__builtin_mul_overflow(length, times.magnitude, &end) || __builtin_add_overflow(start, end, &end))
        end = INT64_MAX;
    if (end <= room(dat) && end > dat->count) {
        int64_t size = dat->cells.count / room(dat);
        for (int64_t at = dat->count; at < end; at += length)
            memcpy(dat->cells.items + at * size, dat->cells.items + start * size, (size_t)(length * size));
    }
    dat->count = end;
}

static void read_item(Dat *dat, int depth) {
    if (depth > DEEPEST_NESTING) {
        fail(dat, "braces and repeaters are nested more than 200 deep");
    } else if (accept(dat, '(')) {
        read_repeated(dat, depth);
    } else if (accept(dat, '{')) {
        while (!dat->lost && !accept(dat, '}')) {
            read_item(dat, depth + 1);
            if (!at_sign(dat, ',') && !at_sign(dat, '}'))
                expected(dat, "',' or '}'");
            while (accept(dat, ','))
                ;
        }
    } else {
        read_value(dat);
    }
}

// Leaves dat->cells empty after an error.
static void read_values(Dat *dat, int32_t index, Pos pos) {
    const Parameter *parameter = index == NONE ? NULL : &dat->reader->model->parameters.items[index];
    dat->index = index;
    dat->cells = parameter ? reader_new_cells(dat->reader, parameter) : (Bytes){0};
    dat->count = 0;
    dat->errors = 0;
    read_item(dat, 0);
    if (!parameter || dat->lost || !reader_check_count(dat->reader, parameter, dat->count, pos) || dat->errors)
        dat->cells = (Bytes){0};
    else if (parameter->extended) // a repeater of none may have left values behind
        for (int64_t cell = dat->count; cell < parameter->cells; cell++)
            cell_set_real(parameter->scalar, dat->cells.items, cell, NAN);
}

// ---- Declarations

// Dimensions in another order would put every value in the wrong cell.
static bool check_dimensions(Dat *dat, const Parameter *parameter, const char *given, Pos pos) {
    Buf declared = {.arena = &dat->reader->scratch};
    FOR_EACH (dimension, parameter->dimensions)
        buf_printf(&declared, "[%s]", dimension_levels(dat->reader->model, dimension)->name);
    if (strcmp(given, buf_text(&declared)) == 0)
        return true;
    reader_error(dat->reader, pos, "the model declares %s%s, not %s%s", parameter->name, buf_text(&declared),
                 parameter->name, given);
    return false;
}

static void read_declaration(Dat *dat) {
    Reader *reader = dat->reader;
    Buf dimensions = {.arena = &reader->scratch};
    const char *name = NULL;
    Pos pos = dat->pos;
    while (dat->kind == TOKEN_WORD) { // the last word is the name; a cumrate's [n] comes before it
        name = arena_copy(&reader->scratch, dat->token.text, dat->token.size);
        pos = dat->pos;
        dimensions = (Buf){.arena = &reader->scratch};
        for (advance(dat); accept(dat, '['); expect(dat, ']')) {
            buf_printf(&dimensions, "[%.*s]", (int)dat->token.size, dat->token.text);
            advance(dat);
        }
    }
    if (!name || !accept(dat, '=')) {
        expected(dat, name ? "'='" : "a parameter or '}'");
        return;
    }
    int32_t index = reader_find_parameter(reader, name, pos);
    const Parameter *parameter = index == NONE ? NULL : &reader->model->parameters.items[index];
    bool derived = parameter && parameter->role == ROLE_DERIVED;
    if (derived)
        diag_add(reader->diags, DIAG_WARNING, reader->sources, pos, "the model computes %s, so this value is not used",
                 name);
    bool wanted = parameter && !derived && check_dimensions(dat, parameter, buf_text(&dimensions), pos);
    read_values(dat, wanted ? index : NONE, pos);
    if (!at_sign(dat, ';') && !at_sign(dat, '}'))
        expected(dat, "';'");
    if (parameter && !derived)
        reader_store(reader, index, dat->cells, pos);
}

static Dat start(Reader *reader, Pos pos) {
    const char *text = sources_file(reader->sources, pos.file)->text;
    Dat dat = {.reader = reader, .text = text, .at = text + pos.offset, .pos = pos};
    advance(&dat);
    return dat;
}

void read_dat(Reader *reader, uint32_t file) {
    Dat dat = start(reader, (Pos){file, 0});
    while (dat.kind != TOKEN_END) {
        if (span_is(dat.token, "parameters")) {
            advance(&dat);
            for (expect(&dat, '{'); !dat.lost && !accept(&dat, '}');)
                if (!accept(&dat, ';'))
                    read_declaration(&dat);
        } else if (span_is(dat.token, "classification") || span_is(dat.token, "range") ||
                   span_is(dat.token, "partition")) {
            while (dat.kind != TOKEN_END && !at_sign(&dat, '}'))
                advance(&dat);
            expect(&dat, '}');
        } else if (!accept(&dat, ';')) {
            expected(&dat, "'parameters'");
        }
    }
    reader->incomplete |= dat.lost;
}

bool read_dat_initializer(Reader *reader, int32_t parameter, Pos pos, Bytes *cells) {
    Dat dat = start(reader, pos);
    read_values(&dat, parameter, dat.pos);
    if (!at_sign(&dat, ';'))
        expected(&dat, "';'");
    *cells = dat.cells;
    return dat.cells.items && !dat.lost;
}
