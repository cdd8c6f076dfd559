// Gives the tokens of a unit to the grammar. Where a token could have a special meaning (they are listed in grammar.y),
// two things must hold for it to be given that: the tokens around it look so, and the grammar can take it at that
// place.
#include <string.h>

#include "frontend/parse/parser.h"

// What to give the grammar for the tokens from one up to `next`. A kind of 0 gives nothing.
typedef struct {
    int kind;
    Token *next;
} Step;

static Step as(int kind, Token *at) {
    return (Step){kind, at + 1};
}

static Step prefer(const Parser *parser, bool fits, int kind, Token *at) {
    return as(fits && engine_accepts(parser, kind) ? kind : at->kind, at);
}

static bool is_within_angles(const Parser *parser, const Token *at) {
    return parser->angles.count && VEC_LAST(parser->angles)->parent == at->parent;
}

static bool is_among_template_parameters(const Parser *parser, const Token *at) {
    return is_within_angles(parser, at) && VEC_LAST(parser->angles)[-1].kind == TOKEN_TEMPLATE;
}

static bool is_among_members(const Parser *parser, const Token *at) {
    return parent_of(parser, at)->flags & HOLDS_MEMBERS;
}

// ---- Markers

// The tests of types that the library uses, such as __is_same(T, int), take them as arguments.
static bool may_be_type(const Parser *parser, const Token *at) {
    const Token *around = parent_of(parser, at);
    if (is_within_angles(parser, at))
        return true;
    return around->kind == TOKEN_LEFT_PAREN &&
           (around[-1].kind == TOKEN_SIZEOF || strncmp(around[-1].word->text, "__", 2) == 0);
}

static bool starts_type_argument(Parser *parser, Token *at) {
    if (!may_be_type(parser, at))
        return false;
    if (is_among_template_parameters(parser, at) && at[-1].kind != TOKEN_ASSIGN)
        return at->kind != TOKEN_CLASS && at->kind != TOKEN_TYPENAME && at->kind != TOKEN_GREATER;
    Scan type = scan_type(parser, at, is_within_angles(parser, at));
    return type.evidence == SURELY_TYPE &&
           (type.end->kind == TOKEN_COMMA || type.end->kind == TOKEN_RIGHT_PAREN || type.end->kind == TOKEN_GREATER);
}

static int marker_before(Parser *parser, Token *at) {
    switch (at[-1].kind) {
    case TOKEN_LESS:
    case TOKEN_COMMA:
    case TOKEN_ASSIGN: return starts_type_argument(parser, at) && engine_accepts(parser, TOKEN_TYPE) ? TOKEN_TYPE : 0;
    case TOKEN_LEFT_PAREN:
        if (starts_type_argument(parser, at) && engine_accepts(parser, TOKEN_TYPE))
            return TOKEN_TYPE;
        __attribute__((fallthrough));
    case TOKEN_LEFT_BRACKET:
    case TOKEN_RIGHT_PAREN:
    case TOKEN_ELSE:
    case TOKEN_DO:
        return starts_declaration(parser, at) && engine_accepts(parser, TOKEN_DECLARATION) ? TOKEN_DECLARATION : 0;
    case TOKEN_SEMICOLON:
    case TOKEN_LEFT_BRACE:
    case TOKEN_RIGHT_BRACE:
    case TOKEN_COLON:
    case TOKEN_IGNORED:
        if (starts_declaration(parser, at) && engine_accepts(parser, TOKEN_DECLARATION))
            return TOKEN_DECLARATION;
        __attribute__((fallthrough));
    case TOKEN_START:
    case TOKEN_MODIFIER:
    case TOKEN_GREATER: return starts_untyped(parser, at) && engine_accepts(parser, TOKEN_UNTYPED) ? TOKEN_UNTYPED : 0;
    default: return 0;
    }
}

// ---- Brackets

static Step read_paren(Parser *parser, Token *at) {
    if (opens_nested_declarator(at) && engine_accepts(parser, TOKEN_NESTED_PAREN))
        return as(TOKEN_NESTED_PAREN, at);
    if (at[-1].kind != TOKEN_NAME)
        return prefer(parser, opens_cast(parser, at), TOKEN_CAST_PAREN, at);
    bool initializes =
        engine_accepts(parser, TOKEN_INITIAL_PAREN) && !is_among_members(parser, at) && !opens_parameters(parser, at);
    if (initializes || !parser->in_island)
        return as(initializes ? TOKEN_INITIAL_PAREN : at->kind, at);
    return prefer(parser, opens_cast(parser, at), TOKEN_CAST_PAREN, at); // after the word `filter`
}

static Step read_bracket(Parser *parser, Token *at) {
    const Token *before = at[-1].kind == TOKEN_AMPERSAND || at[-1].kind == TOKEN_AND ? at - 2 : at - 1;
    if (before->kind == TOKEN_BUILTIN || before->kind == TOKEN_CONST)
        return prefer(parser, token_is(before - (before->kind == TOKEN_CONST), "auto"), TOKEN_BINDING, at);
    return prefer(parser, at[-1].kind != TOKEN_NAME && at[-1].kind != TOKEN_DELETE, TOKEN_LAMBDA, at);
}

static Step read_less(Parser *parser, Token *at) {
    bool nested = is_within_angles(parser, at) && at[-1].kind == TOKEN_NAME;
    Step step = prefer(parser, nested || opens_template(parser, at), TOKEN_LEFT_ANGLE, at);
    if (step.kind == TOKEN_LEFT_ANGLE)
        VEC_PUSH(parser->arena, &parser->angles, at);
    return step;
}

static Step read_greater(Parser *parser, Token *at) {
    if (!is_within_angles(parser, at))
        return at->flags & HALF_SHIFT ? (Step){TOKEN_SHIFT, at + 2} : as(at->kind, at);
    parser->angles.count--;
    return as(TOKEN_RIGHT_ANGLE, at);
}

// ---- Keywords

// A class is a type from its keyword on.
static Step read_class_key(Parser *parser, Token *at) {
    if (at[-1].kind == TOKEN_ENUM || is_among_template_parameters(parser, at))
        return as(at->kind, at);
    Token *name = at + 1 + (at[1].kind == TOKEN_CLASS);
    if (name->kind == TOKEN_NAME)
        note_role(parser, name->word, ROLE_TYPE | (at[-1].kind == TOKEN_GREATER ? ROLE_CLASS_TEMPLATE : 0));
    Token *end = scan_name(parser, name).end;
    if (token_is(end, "final") && (end[1].kind == TOKEN_LEFT_BRACE || end[1].kind == TOKEN_COLON))
        (end++)->kind = TOKEN_IGNORED;
    if (end->kind != TOKEN_LEFT_BRACE && end->kind != TOKEN_COLON)
        return prefer(parser, end->kind == TOKEN_SEMICOLON && at->kind == TOKEN_CLASS, TOKEN_FORWARD, at);
    end = construct_end(parser, end);
    if (at->kind == TOKEN_ENUM && end->kind == TOKEN_SEMICOLON && engine_accepts(parser, TOKEN_SEMICOLON))
        return (Step){0, end}; // its definition will say the same
    if (at->kind == TOKEN_CLASS && end->kind == TOKEN_RIGHT_BRACE)
        partner_of(parser, end)->flags |= HOLDS_MEMBERS;
    return as(at->kind == TOKEN_CLASS ? TOKEN_CLASS_HEAD : TOKEN_ENUM_HEAD, at);
}

static Step refuse(Parser *parser, Token *at, const char *construct, Token *next) {
    at->word = lexer_name(&parser->lexer, construct);
    return (Step){TOKEN_UNSUPPORTED, next};
}

static Step read_template(Parser *parser, Token *at) {
    Token *end = construct_end(parser, at),
          *next = end + (end->parent == at->parent ? end->kind == TOKEN_SEMICOLON : 1);
    if (at[1].kind != TOKEN_LESS) // an explicit instantiation, which changes nothing
        return end->kind == TOKEN_SEMICOLON ? (Step){0, end} : as(at->kind, at);
    int depth = 0;
    for (const Token *in = at + 1; in < end; in = token_after(parser, in)) {
        depth += (in->kind == TOKEN_LESS) - (in->kind == TOKEN_GREATER);
        if (depth == 0)
            break;
        if (in->kind == TOKEN_ELLIPSIS)
            return refuse(parser, at, "a variadic template", next);
        if (depth == 1 && opens_nested_declarator(in))
            return refuse(parser, at, "a function as the parameter of a template", next);
        if (in->kind == TOKEN_TEMPLATE)
            return refuse(parser, at, "a template as the parameter of a template", next);
    }
    return as(at->kind, at);
}

static Step read_unsupported(Parser *parser, Token *at) {
    const char *construct = strstr(at->word->text, "asm") ? "asm" : at->word->text;
    return refuse(parser, at, construct, is_opening(at + 1) ? token_after(parser, at + 1) : at + 1);
}

static Step read_name(Parser *parser, Token *at) {
    int island_kind = at->word->island_kind;
    // The fallbacks come first in the grammar; the other island words start islands.
    if (parser->in_island && island_kind && (at == parser->tokens + 1 || island_kind <= TOKEN_PROPERTY))
        return as(island_kind, at);
    bool follows_parameters =
        at[-1].kind == TOKEN_RIGHT_PAREN || at[-1].kind == TOKEN_CONST || at[-1].kind == TOKEN_NAME;
    return prefer(parser, follows_parameters && (token_is(at, "override") || token_is(at, "final")), TOKEN_QUALIFIER,
                  at);
}

static Step read_assign(Parser *parser, Token *at) {
    if (!parser->in_island || !engine_accepts(parser, TOKEN_VALUES))
        return as(at->kind, at);
    Token *end = at;
    while (end->kind != TOKEN_SEMICOLON && end->kind != TOKEN_END && !is_closing(end))
        end = token_after(parser, end);
    return (Step){TOKEN_VALUES, end};
}

static Step read_token(Parser *parser, Token *at) {
    Token *next = at + 1;
    switch (at->kind) {
    case TOKEN_NAME: return read_name(parser, at);
    case TOKEN_LEFT_PAREN: return read_paren(parser, at);
    case TOKEN_LEFT_BRACKET: return read_bracket(parser, at);
    case TOKEN_LESS: return read_less(parser, at);
    case TOKEN_GREATER: return read_greater(parser, at);
    case TOKEN_ASSIGN: return read_assign(parser, at);
    case TOKEN_CLASS:
    case TOKEN_ENUM: return read_class_key(parser, at);
    case TOKEN_TEMPLATE: return read_template(parser, at);
    case TOKEN_UNSUPPORTED: return read_unsupported(parser, at);
    case TOKEN_IGNORED: return as(0, at);
    case TOKEN_TYPENAME: return as(engine_accepts(parser, at->kind) ? at->kind : 0, at);
    case TOKEN_CONST: return prefer(parser, at[-1].kind == TOKEN_RIGHT_PAREN, TOKEN_QUALIFIER, at);
    case TOKEN_COLON: return prefer(parser, is_among_members(parser, at), TOKEN_BITS, at);
    case TOKEN_LEFT_BRACE:
        return prefer(parser, at[-1].kind == TOKEN_NAME || at[-1].kind == TOKEN_RIGHT_BRACKET, TOKEN_INITIAL_BRACE, at);
    case TOKEN_STRING:
        while (next->kind == TOKEN_STRING)
            next++;
        return (Step){TOKEN_STRING, next};
    default: return as(at->kind, at);
    }
}

// ---- A unit

// The grammar finishes what it can before it rejects a token, and so forgets some of what could have come instead.
// Islands are short enough to ask it first.
static bool give(Parser *parser, int kind, const Token *at) {
    return (!parser->in_island || engine_accepts(parser, kind)) && engine_take(parser, kind, at);
}

static void feed(Parser *parser) {
    engine_start(parser);
    parser->last = parser->tokens;
    parser->angles.count = 0;
    for (Token *at = parser->tokens + 1; at;) {
        parser->next = at;
        if (parser->shadows.count)
            end_scopes(parser, at);
        int marker = parser->in_island && at == parser->tokens + 1 ? 0 : marker_before(parser, at);
        if (marker)
            engine_take(parser, marker, at);
        Step step = read_token(parser, at);
        if (step.kind && !give(parser, step.kind, at)) {
            at = recover(parser, at);
        } else if (step.kind == TOKEN_END) {
            engine_take(parser, 0, at);
            break;
        } else {
            parser->last = step.next - 1;
            at = step.next;
        }
    }
    end_scopes(parser, NULL);
}

void parse_unit(Parser *parser, const Tokens *tokens, bool is_island) {
    if (!tokens->count)
        return;
    Tokens unit = lexer_borrow(&parser->lexer);
    prepare_tokens(parser, tokens, &unit);
    parser->tokens = unit.items;
    parser->in_island = is_island;
    if (is_island && unit.count > 4 && unit.items[1].word->island_kind == TOKEN_ENTITY)
        unit.items[3].flags |= HOLDS_MEMBERS;
    int errors = parser->lexer.errors;
    if (pair_brackets(parser, &unit))
        feed(parser);
    else
        skip_tokens(parser, unit.items + 1, unit.items + unit.count - 2);
    parser->syntax_errors += parser->lexer.errors - errors;
    lexer_return(&parser->lexer, unit);
}
