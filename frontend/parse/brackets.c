// Pairs the brackets of a unit. When a brace is missing, the one left over is the outermost, far from the mistake, so
// the indentation is asked which one was meant.
#include "frontend/parse/parser.h"

enum { TAB_WIDTH = 4 };

static int indentation(const Parser *parser, const Token *token) {
    const char *text = sources_file(parser->lexer.sources, token->pos.file)->text, *at = text + token->pos.offset;
    while (at > text && at[-1] != '\n')
        at--;
    int width = 0;
    for (; *at == ' ' || *at == '\t'; at++)
        width += *at == ' ' ? 1 : TAB_WIDTH - width % TAB_WIDTH;
    return width;
}

// How much further in a '}' is than the statement of its '{', when it starts a line of its own.
static int misalignment(const Parser *parser, const Token *open, const Token *close) {
    if (!(close->flags & STARTS_LINE) || open->pos.file != close->pos.file)
        return 0;
    const Token *start = open;
    for (int depth = 0; start->kind != TOKEN_START && (depth > 0 || !(start->flags & STARTS_LINE));) {
        start--;
        depth += (start->kind == TOKEN_RIGHT_PAREN) - (start->kind == TOKEN_LEFT_PAREN);
    }
    return indentation(parser, close) - indentation(parser, start);
}

// The first '{' between `from` and `to` whose '}' lies to that side of it.
static const Token *find_misaligned(const Parser *parser, const Token *from, const Token *to, int side) {
    for (const Token *at = from; at < to; at++)
        if (at->kind == TOKEN_RIGHT_BRACE && misalignment(parser, partner_of(parser, at), at) * side > 0)
            return partner_of(parser, at);
    return NULL;
}

static void open_bracket(Parser *parser, Token *token, int *depth) {
    if (++*depth > MAX_NESTING)
        lexer_stop(&parser->lexer, token->pos, "brackets are nested deeper than the limit of %d", MAX_NESTING);
}

static void report_extra_brace(Parser *parser, const Token *brace) {
    lexer_error(&parser->lexer, brace->pos, "this '}' has no '{'");
    const Token *start = brace - 1;
    while (start->kind != TOKEN_START && start->kind != TOKEN_RIGHT_BRACE)
        start--;
    const Token *open =
        start->kind == TOKEN_START ? NULL : find_misaligned(parser, partner_of(parser, start), brace, 1);
    if (open)
        diag_add(parser->lexer.diags, DIAG_NOTE, parser->lexer.sources, partner_of(parser, open)->pos,
                 "by its indentation, this may be the '}' that lacks a '{'");
}

static bool pair_braces(Parser *parser, Token *end) {
    Token *tokens = parser->tokens, *open = tokens;
    int depth = 0;
    for (Token *at = tokens + 1; at < end; at++) {
        if (at->kind == TOKEN_LEFT_BRACE) {
            open_bracket(parser, at, &depth);
            at->parent = (int32_t)(open - tokens);
            open = at;
        } else if (at->kind == TOKEN_RIGHT_BRACE) {
            if (depth-- == 0) {
                report_extra_brace(parser, at);
                return false;
            }
            at->partner = (int32_t)(open - tokens);
            open->partner = (int32_t)(at - tokens);
            open = parent_of(parser, open);
        }
    }
    if (depth == 0)
        return true;
    const Token *suspect = find_misaligned(parser, open, end, -1);
    lexer_error(&parser->lexer, (suspect ? suspect : open)->pos, "this '{' is never closed: expected '}'");
    return false;
}

static bool closes(const Token *open, const Token *close) {
    switch (close->kind) {
    case TOKEN_RIGHT_PAREN: return open->kind == TOKEN_LEFT_PAREN;
    case TOKEN_RIGHT_BRACKET: return open->kind == TOKEN_LEFT_BRACKET;
    case TOKEN_RIGHT_BRACE: return open->kind == TOKEN_LEFT_BRACE;
    default: return open->kind == TOKEN_START;
    }
}

static void report_mismatch(Parser *parser, const Token *open, const Token *close) {
    if (open->kind == TOKEN_LEFT_PAREN || open->kind == TOKEN_LEFT_BRACKET)
        lexer_error(&parser->lexer, open->pos, "this '%s' is never closed: expected '%c'", open->word->text,
                    open->kind == TOKEN_LEFT_PAREN ? ')' : ']');
    else
        lexer_error(&parser->lexer, close->pos, "this '%s' has no '%c'", close->word->text,
                    close->kind == TOKEN_RIGHT_PAREN ? '(' : '[');
}

// Braces that hold an unmatched bracket are emptied, so that the rest can still be parsed.
bool pair_brackets(Parser *parser, Tokens *unit) {
    Token *tokens = parser->tokens, *end = tokens + unit->count - 2, *open = tokens;
    if (!pair_braces(parser, end))
        return false;
    int depth = 0;
    for (Token *at = tokens + 1; at <= end; at++) {
        at->parent = (int32_t)(open - tokens);
        if (is_opening(at)) {
            open_bracket(parser, at, &depth);
            open = at;
        } else if (at->kind != TOKEN_END && !is_closing(at)) {
            at->partner = 0;
        } else if (closes(open, at)) {
            at->partner = at->parent;
            open->partner = (int32_t)(at - tokens);
            open = parent_of(parser, open);
            depth--;
        } else {
            report_mismatch(parser, open, at);
            if (parser->in_island && !(tokens[3].flags & HOLDS_MEMBERS))
                return false;
            for (; open->kind != TOKEN_LEFT_BRACE; open = parent_of(parser, open), depth--)
                if (open == tokens)
                    return false;
            skip_tokens(parser, open, partner_of(parser, open));
            for (at = open; at + 1 < partner_of(parser, open); at++)
                at[1] = (Token){at[1].word, at[1].pos, 0, (int32_t)(open - tokens), TOKEN_IGNORED, 0};
        }
    }
    return true;
}
