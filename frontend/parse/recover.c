// Says what the grammar expected in place of a token that it rejects, and finds where to go on. A missing ';' at the
// end of a line is supplied; after anything else the rest of the statement or declaration is skipped.
#include <string.h>

#include "frontend/parse/parser.h"

// The first row whose tokens the grammar would both take names what is expected.
static const struct {
    uint8_t kind, also;
    const char *text;
} EXPECTED[] = {
    {TOKEN_SKIPPED, TOKEN_RETURN, "a statement"},
    {TOKEN_SKIPPED, 0, "a declaration"},
    {TOKEN_NUMBER, TOKEN_SIZEOF, "an expression"},
    {TOKEN_NAME, TOKEN_EXTERNAL, "a name"},
    {TOKEN_RIGHT_PAREN, TOKEN_COMMA, "',' or ')'"},
    {TOKEN_RIGHT_BRACE, TOKEN_COMMA, "',' or '}'"},
    {TOKEN_RIGHT_BRACE, TOKEN_STAR, "'*' or '}'"},
    {TOKEN_RIGHT_ANGLE, 0, "'>'"},
    {TOKEN_NAME, TOKEN_NESTED_PAREN, "a name"},
    {TOKEN_BUILTIN, TOKEN_SCOPE, "a type"},
    {TOKEN_RIGHT_PAREN, 0, "')'"},
    {TOKEN_RIGHT_BRACKET, 0, "']'"},
    {TOKEN_SEMICOLON, 0, "';'"},
    {TOKEN_COLON, 0, "':'"},
    {TOKEN_NAME, 0, "a name"},
    {TOKEN_NUMBER, 0, "a number"},
    {TOKEN_STRING, 0, "a name in quotes"},
    {TOKEN_COMMA, 0, "','"},
    {TOKEN_LEFT_BRACE, 0, "'{'"},
    {TOKEN_LEFT_PAREN, 0, "'('"},
    {TOKEN_LEFT_BRACKET, 0, "'['"},
    {TOKEN_ASSIGN, 0, "'='"},
    {TOKEN_DOT, 0, "'.'"},
    {TOKEN_WHILE, 0, "'while'"},
    {TOKEN_CATCH, 0, "'catch'"},
    {TOKEN_RIGHT_BRACE, 0, "'}'"},
};

static const char *expectation(const Parser *parser) {
    for (size_t i = 0; i < COUNT_OF(EXPECTED); i++)
        if (engine_accepts(parser, EXPECTED[i].kind) && (!EXPECTED[i].also || engine_accepts(parser, EXPECTED[i].also)))
            return EXPECTED[i].text;
    return "something else";
}

static const char *place_of(Parser *parser, const Token *token) {
    if (token->kind == TOKEN_END)
        return parser->in_island ? "at the end of this declaration" : "at the end of the file";
    if (token->kind == TOKEN_STRING || token->kind == TOKEN_CHARACTER)
        return token->kind == TOKEN_STRING ? "before a string" : "before a character";
    return arena_printf(parser->arena, "before '%.60s'", token->flags & HALF_SHIFT ? ">>" : token->word->text);
}

// Just after a token, unless it came from a macro and is spelt otherwise there.
static Pos end_of(const Parser *parser, const Token *token) {
    const char *text = sources_file(parser->lexer.sources, token->pos.file)->text + token->pos.offset;
    bool as_spelt = strncmp(text, token->word->text, token->word->length) == 0;
    return (Pos){token->pos.file, token->pos.offset + (as_spelt ? token->word->length : 0)};
}

// A ';' is missing after what it should end, and anything else where it should start.
void report_missing(Parser *parser, const char *expected, const Token *at) {
    Pos pos = strcmp(expected, "';'") == 0 ? end_of(parser, at - 1) : at->pos;
    lexer_error(&parser->lexer, pos, "expected %s %s", expected, place_of(parser, at));
}

static bool is_stray_statement(const Parser *parser, const Token *at) {
    if (at->parent || parser->in_island)
        return false;
    bool changes = at->kind == TOKEN_ASSIGN || at->kind == TOKEN_UPDATE || at->kind == TOKEN_STEP ||
                   at->kind == TOKEN_ARROW || at->kind == TOKEN_DOT || at->kind == TOKEN_LEFT_BRACKET;
    if (changes && at[-1].kind == TOKEN_NAME && !(at[-1].word->roles & ROLE_TYPE))
        return at[-2].kind == TOKEN_START || at[-2].kind == TOKEN_SEMICOLON || at[-2].kind == TOKEN_RIGHT_BRACE;
    return at->kind == TOKEN_IF || at->kind == TOKEN_FOR || at->kind == TOKEN_WHILE || at->kind == TOKEN_RETURN;
}

static void report(Parser *parser, const Token *at) {
    Lexer *lexer = &parser->lexer;
    const char *text = at->word->text;
    if (at->kind == TOKEN_INVALID && strpbrk(text, "\"'"))
        lexer_error(lexer, at->pos, "this quotation mark is never closed");
    else if (at->kind == TOKEN_INVALID && (unsigned char)*text < ' ')
        lexer_error(lexer, at->pos, "the control character %d has no meaning here", *text);
    else if (at->kind == TOKEN_INVALID || at->kind == TOKEN_HASH)
        lexer_error(lexer, at->pos, "the character '%s' has no meaning here", text);
    else if (at->kind == TOKEN_ELSE)
        lexer_error(lexer, at->pos, "this 'else' has no 'if'");
    else if (is_stray_statement(parser, at))
        lexer_error(lexer, at->pos, "this statement is outside any function");
    else
        report_missing(parser, expectation(parser), at);
}

// A misspelt keyword makes an island look like code.
static bool report_misspelt_island(Parser *parser, const Token *at) {
    while (at->parent)
        at = parent_of(parser, at);
    while (at[-1].kind != TOKEN_START && at[-1].kind != TOKEN_SEMICOLON && at[-1].kind != TOKEN_RIGHT_BRACE)
        at--;
    bool is_unknown = at->kind == TOKEN_NAME && !at->word->roles && !at->word->island_kind && !parser->in_island;
    const char *keyword = is_unknown ? nearest_island_keyword(at->word->text) : NULL;
    if (keyword)
        lexer_error(&parser->lexer, at->pos, "no declaration starts with '%s'; did you mean '%s'?", at->word->text,
                    keyword);
    return keyword != NULL;
}

// The start of the first statement or declaration within `brace` that comes after `at`.
static Token *resume_after(const Parser *parser, const Token *brace, Token *at) {
    while (parent_of(parser, at) != brace)
        at = parent_of(parser, at);
    while (at != partner_of(parser, brace)) {
        bool ends = at->kind == TOKEN_SEMICOLON || at->kind == TOKEN_LEFT_BRACE;
        bool is_brace = at->kind == TOKEN_LEFT_BRACE;
        at = token_after(parser, at);
        bool goes_on = at->kind == TOKEN_ELSE || at->kind == TOKEN_CATCH ||
                       (is_brace && (!(at->flags & STARTS_LINE) || !token_is_word(at)));
        if (ends && !goes_on)
            break;
    }
    return at;
}

static bool lacks_semicolon(const Parser *parser, const Token *at) {
    bool starts_anew = at->kind == TOKEN_RIGHT_BRACE || at->kind == TOKEN_END ||
                       (at->flags & STARTS_LINE && (token_is_word(at) || at->kind == TOKEN_LEFT_BRACE));
    return starts_anew && at[-1].kind != TOKEN_SEMICOLON && engine_accepts(parser, TOKEN_SEMICOLON) &&
           !engine_accepts(parser, TOKEN_SKIPPED) && !engine_accepts(parser, TOKEN_NESTED_PAREN);
}

void skip_tokens(Parser *parser, const Token *from, const Token *to) {
    for (; from < to; from++)
        if (from->kind == TOKEN_NAME)
            VEC_PUSH(parser->arena, &parser->program->skipped, from->word->text);
}

// Skips the statement or declaration within `brace` that holds `at`, and all up to `next`, which is NULL for the end.
static Token *skip_to(Parser *parser, const Token *brace, const Token *at, Token *next) {
    while (parent_of(parser, at) != brace && at->parent)
        at = parent_of(parser, at);
    while (at - 1 > brace && at[-1].kind != TOKEN_SEMICOLON &&
           !(at[-1].kind == TOKEN_RIGHT_BRACE && at->flags & STARTS_LINE))
        at = is_closing(at - 1) ? partner_of(parser, at - 1) : at - 1;
    skip_tokens(parser, parser->in_island && !next ? brace : at, next ? next : partner_of(parser, parser->tokens));
    return next;
}

Token *recover(Parser *parser, Token *rejected) {
    if (report_misspelt_island(parser, rejected))
        return skip_to(parser, parser->tokens, rejected, NULL);
    if (lacks_semicolon(parser, rejected)) {
        report_missing(parser, "';'", rejected);
        engine_take(parser, TOKEN_SEMICOLON, rejected - 1);
        rejected[-1].kind = TOKEN_SEMICOLON;
        return parser->in_island && !rejected->parent ? NULL : rejected;
    }
    report(parser, rejected);
    engine_take(parser, TOKEN_INVALID, rejected); // completes what came before
    const Token *brace = rejected->kind == TOKEN_END ? NULL : engine_unwind(parser);
    if (!brace || rejected > partner_of(parser, brace))
        return skip_to(parser, parser->tokens, rejected, NULL);
    engine_take(parser, TOKEN_SKIPPED, rejected);
    while (parser->angles.count && VEC_LAST(parser->angles) > brace)
        parser->angles.count--;
    return skip_to(parser, brace, rejected, resume_after(parser, brace, rejected));
}
