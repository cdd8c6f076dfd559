// Rewrites tokens before they are parsed, so that the grammar needs no rule for what means nothing here, or is one
// name.
//
//   merged    operator+, ~T after . -> or ::, T::*, `Name =>`, extern "C"
//   dropped   [[attributes]], noexcept, throw(), volatile, register, `template` after . -> or ::, the :: of ::new
//             and Modgen's mm::
//   split     >>, which may close two templates
#include "frontend/parse/parser.h"

typedef struct {
    Lexer *lexer;
    const Token *end;
    Tokens *unit;
} Rewriter;

static int kind_at(const Rewriter *rewriter, const Token *at) {
    return at < rewriter->end ? at->kind : TOKEN_END;
}

static void add(Rewriter *rewriter, const Token *at, int kind, const char *spelling) {
    Token *token = VEC_PUSH(rewriter->lexer->arena, rewriter->unit, *at);
    token->kind = (uint8_t)kind;
    token->word = spelling ? lexer_name(rewriter->lexer, spelling) : at->word;
}

// Returns `at` itself when the bracket is never closed.
static const Token *skip_brackets(const Rewriter *rewriter, const Token *at) {
    int depth = 0;
    for (const Token *next = at; next < rewriter->end && next->kind != TOKEN_SEMICOLON;) {
        depth += is_opening(next) - is_closing(next);
        next++;
        if (depth <= 0)
            return next;
    }
    return at;
}

static const Token *merge_operator(Rewriter *rewriter, const Token *at) {
    int kind = kind_at(rewriter, at + 1), length = kind == TOKEN_LEFT_PAREN || kind == TOKEN_LEFT_BRACKET ? 2 : 1;
    if (kind == TOKEN_NEW || kind == TOKEN_DELETE)
        length = kind_at(rewriter, at + 2) == TOKEN_LEFT_BRACKET ? 3 : 1;
    else if (kind == TOKEN_END || kind == TOKEN_SCOPE || token_is_word(at + 1))
        length = 0; // a conversion
    if (kind_at(rewriter, at + length + 1) != TOKEN_LEFT_PAREN || length == 0) {
        add(rewriter, at, TOKEN_OPERATOR, NULL);
        return at + 1;
    }
    Buf name = {.arena = rewriter->lexer->arena};
    for (int i = 0; i <= length; i++)
        buf_puts(&name, at[i].word->text);
    add(rewriter, at, TOKEN_NAME, name.text);
    return at + length + 1;
}

// Returns what follows the tokens that it has dealt with, or `at` if that token stays as it is.
static const Token *rewrite(Rewriter *rewriter, const Token *at) {
    Token *last = &VEC_LAST(*rewriter->unit);
    int next = kind_at(rewriter, at + 1), after = kind_at(rewriter, at + 2);
    bool is_member = last->kind == TOKEN_DOT || last->kind == TOKEN_ARROW || last->kind == TOKEN_SCOPE;
    switch (at->kind) {
    case TOKEN_OPERATOR: return merge_operator(rewriter, at);
    case TOKEN_IGNORED: return at + 1;
    case TOKEN_TEMPLATE: return at + is_member;
    case TOKEN_SCOPE: return at + (next == TOKEN_NEW || next == TOKEN_DELETE);
    case TOKEN_NOEXCEPT: return next == TOKEN_LEFT_PAREN ? skip_brackets(rewriter, at + 1) : at + 1;
    case TOKEN_THROW: return next == TOKEN_LEFT_PAREN && after == TOKEN_RIGHT_PAREN ? at + 3 : at;
    case TOKEN_LEFT_BRACKET: return next == TOKEN_LEFT_BRACKET ? skip_brackets(rewriter, at) : at;
    case TOKEN_TILDE:
        if (!is_member || next != TOKEN_NAME)
            return at;
        add(rewriter, at, TOKEN_NAME, NULL);
        return at + 2;
    case TOKEN_NAME:
        if (next == TOKEN_NAMING) {
            add(rewriter, at, TOKEN_EXTERNAL, NULL);
            return at + 2;
        }
        if (next == TOKEN_SCOPE && rewriter->lexer->modgen && token_is(at, "mm"))
            return at + 2;
        if (next != TOKEN_SCOPE || after != TOKEN_STAR)
            return at;
        add(rewriter, at, TOKEN_STAR, "::*");
        return at + 3;
    case TOKEN_MODIFIER:
        if (next == TOKEN_NAMESPACE)
            return at + 1;
        if (next != TOKEN_STRING || at->word->value != FLAG_EXTERN)
            return at;
        add(rewriter, at, after == TOKEN_LEFT_BRACE ? TOKEN_LINKAGE : TOKEN_MODIFIER, NULL);
        return at + 2;
    case TOKEN_SHIFT:
        if (at->word->value != OPERATOR_SHIFT_RIGHT)
            return at;
        add(rewriter, at, TOKEN_GREATER, ">");
        VEC_LAST(*rewriter->unit).flags |= HALF_SHIFT;
        add(rewriter, at, TOKEN_GREATER, ">");
        return at + 1;
    default: return at;
    }
}

void prepare_tokens(Parser *parser, const Tokens *tokens, Tokens *unit) {
    Rewriter rewriter = {&parser->lexer, tokens->items + tokens->count, unit};
    add(&rewriter, &(Token){.pos = tokens->items->pos}, TOKEN_START, "");
    for (const Token *at = tokens->items, *next; at < rewriter.end; at = next) {
        next = rewrite(&rewriter, at);
        if (next == at)
            VEC_PUSH(parser->arena, unit, *next++);
    }
    // Twice, so that looking one token past any other is safe.
    for (int i = 0; i < 2; i++)
        add(&rewriter, &(Token){.pos = VEC_LAST(*tokens).pos, .flags = STARTS_LINE}, TOKEN_END, "");
}
