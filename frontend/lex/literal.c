#include "frontend/lex/literal.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "vm/base/text.h"

// The least type that each suffix allows. Those with i64 are Microsoft's.
static const struct {
    const char *suffix;
    BuiltinType type;
} SUFFIXES[] = {
    {"", BUILTIN_INT},
    {"u", BUILTIN_UNSIGNED},
    {"l", BUILTIN_LONG},
    {"ul", BUILTIN_UNSIGNED_LONG},
    {"lu", BUILTIN_UNSIGNED_LONG},
    {"ll", BUILTIN_LONG_LONG},
    {"ull", BUILTIN_UNSIGNED_LONG_LONG},
    {"llu", BUILTIN_UNSIGNED_LONG_LONG},
    {"i64", BUILTIN_LONG_LONG},
    {"ui64", BUILTIN_UNSIGNED_LONG_LONG},
};

static int digit_value(char character) {
    if (isdigit((unsigned char)character))
        return character - '0';
    return isxdigit((unsigned char)character) ? (character | 0x20) - 'a' + 10 : 16;
}

// ---- Numbers

static Literal bad_number(Lexer *lexer, const Token *token, const char *problem) {
    lexer_error(lexer, token->pos, "'%.60s' is %s", token->word->text, problem);
    return (Literal){.type = BUILTIN_INT};
}

static bool is_unsigned(BuiltinType type) {
    return type == BUILTIN_UNSIGNED || type == BUILTIN_UNSIGNED_LONG || type == BUILTIN_UNSIGNED_LONG_LONG;
}

// The first that holds the value. Only a suffix, or a base other than ten, lets it be unsigned.
static BuiltinType integer_type(uint64_t value, BuiltinType least, bool decimal) {
    for (BuiltinType type = least; type < BUILTIN_UNSIGNED_LONG_LONG; type++) {
        uint64_t largest = (type < BUILTIN_LONG ? UINT32_MAX : UINT64_MAX) >> !is_unsigned(type);
        if (value <= largest && (is_unsigned(type) == is_unsigned(least) || (is_unsigned(type) && !decimal)))
            return type;
    }
    return BUILTIN_UNSIGNED_LONG_LONG;
}

static Literal integer_value(Lexer *lexer, const Token *token, const char *at, int base) {
    uint64_t value = 0;
    const char *digits = at;
    for (; digit_value(*at) < base || *at == '\''; at++)
        if (*at != '\'' &&
            (__builtin_mul_overflow(value, base, &value) || __builtin_add_overflow(value, digit_value(*at), &value)))
            return bad_number(lexer, token, "too large for any integer type");
    for (size_t i = 0; at > digits && i < COUNT_OF(SUFFIXES); i++)
        if (strcasecmp(at, SUFFIXES[i].suffix) == 0)
            return (Literal){integer_type(value, SUFFIXES[i].type, base == 10), .integer = (int64_t)value};
    bool octal = base == 8 && isdigit((unsigned char)*at);
    return bad_number(lexer, token, octal ? "not a number: a leading 0 makes it octal" : "not a number");
}

static Literal real_value(Lexer *lexer, const Token *token) {
    char *text = arena_string(lexer->arena, token->word->text), *end = text;
    for (const char *at = token->word->text; *at; at++)
        if (*at != '\'')
            *end++ = *at;
    *end = '\0';
    char suffix = (char)tolower((unsigned char)end[-1]);
    Literal literal = {.type = suffix == 'f' ? BUILTIN_FLOAT : suffix == 'l' ? BUILTIN_LONG_DOUBLE : BUILTIN_DOUBLE};
    // A program that embeds the library may have a decimal comma.
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        mem_exhausted();
    literal.real = suffix == 'f' ? strtof_l(text, &end, plain) : strtod_l(text, &end, plain);
    freelocale(plain);
    return strlen(end) == (literal.type != BUILTIN_DOUBLE) ? literal : bad_number(lexer, token, "not a number");
}

static Literal number_value(Lexer *lexer, const Token *token) {
    const char *text = token->word->text;
    int mark = text[0] == '0' ? tolower((unsigned char)text[1]) : 0;
    if (strpbrk(text, mark == 'x' ? ".pP" : ".eE"))
        return real_value(lexer, token);
    if (mark == 'x' || mark == 'b')
        return integer_value(lexer, token, text + 2, mark == 'x' ? 16 : 2);
    return integer_value(lexer, token, text, text[0] == '0' ? 8 : 10);
}

// ---- Text

static uint32_t take_digits(const char **at, int base, int most) {
    uint32_t value = 0;
    for (; most > 0 && digit_value(**at) < base; most--)
        value = value * (uint32_t)base + (uint32_t)digit_value(*(*at)++);
    return value;
}

// `at` is just after the backslash. Returns where the escape ends.
static const char *add_escape(Lexer *lexer, const Token *token, const char *at, Buf *text) {
    static const char LETTERS[] = "abefnrtv", MEANINGS[] = "\a\b\033\f\n\r\t\v";
    if (digit_value(*at) < 8) {
        buf_putc(text, (char)take_digits(&at, 8, 3));
        return at;
    }
    char letter = *at++;
    const char *known = strchr(LETTERS, letter), *digits = at;
    if (letter == 'x' || letter == 'u' || letter == 'U') {
        int wanted = letter == 'x' ? 1 : letter == 'u' ? 4 : 8;
        uint32_t value = take_digits(&at, 16, letter == 'x' ? 8 : wanted);
        if (at - digits < wanted || value > 0x10ffff)
            lexer_error(lexer, token->pos, "'\\%c' needs the hexadecimal code of a character; a backslash is '\\\\'",
                        letter);
        else if (letter == 'x')
            buf_putc(text, (char)value);
        else
            text_add_character(text, value);
    } else if (letter != '\n') {
        buf_putc(text, known ? MEANINGS[known - LETTERS] : letter);
    }
    return at;
}

void literal_add_text(Lexer *lexer, const Token *token, Buf *text) {
    const char *start = token->word->text, *at = strpbrk(start, "\"'") + 1, *end = start + token->word->length - 1;
    if (at - start > 1 && at[-2] == 'R') {
        size_t fence = strcspn(at, "(") + 1;
        buf_add(text, at + fence, (size_t)(end - at) - 2 * fence);
        return;
    }
    while (at < end) {
        const char *escape = memchr(at, '\\', (size_t)(end - at));
        buf_add(text, at, (size_t)((escape ? escape : end) - at));
        at = escape ? add_escape(lexer, token, escape + 1, text) : end;
    }
}

// Several bytes make an int, as they do for g++.
static Literal character_value(Lexer *lexer, const Token *token) {
    Buf text = {.arena = lexer->arena};
    literal_add_text(lexer, token, &text);
    if (text.length == 1)
        return (Literal){BUILTIN_CHAR, .integer = (int8_t)text.text[0]};
    uint32_t value = 0;
    for (size_t i = 0; i < text.length; i++)
        value = value << 8 | (unsigned char)text.text[i];
    return (Literal){BUILTIN_INT, .integer = (int32_t)value};
}

Literal literal_value(Lexer *lexer, const Token *token) {
    if (token->kind == TOKEN_BOOLEAN)
        return (Literal){BUILTIN_BOOL, .integer = token->word->value};
    return token->kind == TOKEN_CHARACTER ? character_value(lexer, token) : number_value(lexer, token);
}
