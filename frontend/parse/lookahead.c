// Tells declarations from expressions, and templates from comparisons, by the tokens ahead. Shape decides wherever it
// can, so that a name that nothing declares gets the checker's message and not a syntax error.
#include "frontend/parse/parser.h"

enum { MAX_TEMPLATE_NESTING = 64, NO_PARTNER = -1 };

static bool is_pointer(const Token *token) {
    return token->kind == TOKEN_STAR || token->kind == TOKEN_AMPERSAND || token->kind == TOKEN_AND;
}

static bool ends_argument(const Token *token) {
    return token->kind == TOKEN_COMMA || token->kind == TOKEN_RIGHT_PAREN || token->kind == TOKEN_GREATER;
}

static Token *skip_pointers(Token *at) {
    while (is_pointer(at) || at->kind == TOKEN_CONST)
        at++;
    return at;
}

Token *construct_end(const Parser *parser, const Token *at) {
    while (at->kind != TOKEN_SEMICOLON && at->kind != TOKEN_END && !is_closing(at)) {
        const Token *after = token_after(parser, at);
        // The braces of a constructor's member initializer are followed by another, or by the body.
        if (at->kind == TOKEN_LEFT_BRACE && after->kind != TOKEN_LEFT_BRACE && after->kind != TOKEN_COMMA)
            return partner_of(parser, at);
        at = after;
    }
    return parser->tokens + (at - parser->tokens);
}

// ---- Templates

// Finds the '>' that would close a '<', once.
static bool pair_angle(Parser *parser, Token *less, int depth) {
    if (less->partner)
        return less->partner != NO_PARTNER;
    less->partner = NO_PARTNER;
    for (Token *at = less + 1; depth < MAX_TEMPLATE_NESTING; at = token_after(parser, at)) {
        switch (at->kind) {
        case TOKEN_GREATER: less->partner = (int32_t)(at - parser->tokens); return true;
        case TOKEN_LESS:
            if ((at[-1].kind != TOKEN_NAME && at[-1].kind != TOKEN_CAST) || !pair_angle(parser, at, depth + 1))
                return false;
            at = partner_of(parser, at);
            break;
        case TOKEN_AND: less->flags |= ends_argument(at + 1) ? 0 : HOLDS_LOGIC; break;
        case TOKEN_OR:
        case TOKEN_QUESTION: less->flags |= HOLDS_LOGIC; break;
        case TOKEN_LEFT_BRACE:
        case TOKEN_SEMICOLON:
        case TOKEN_ASSIGN:
        case TOKEN_UPDATE:
        case TOKEN_END: return false;
        default:
            if (is_closing(at))
                return false;
        }
    }
    return false;
}

bool opens_template(Parser *parser, Token *less) {
    const Token *name = less - 1;
    if (name->kind != TOKEN_NAME)
        return name->kind == TOKEN_TEMPLATE || name->kind == TOKEN_CAST;
    if (!pair_angle(parser, less, 0))
        return false;
    int roles = roles_of(parser, name);
    if (roles & ROLE_CLASS_TEMPLATE && !parser->in_island) // where an attribute may be declared later
        return true;
    if (roles & ROLE_VALUE || less->flags & HOLDS_LOGIC)
        return false;
    const Token *after = partner_of(parser, less) + 1;
    if (after->kind == TOKEN_SCOPE || after->kind == TOKEN_RIGHT_PAREN || after->kind == TOKEN_SEMICOLON ||
        after->kind == TOKEN_COMMA || after->kind == TOKEN_LEFT_BRACE)
        return true; // no comparison goes on so
    if (after->kind == TOKEN_LEFT_PAREN && (roles & ROLE_FUNCTION_TEMPLATE || after[1].kind == TOKEN_RIGHT_PAREN))
        return true;
    if (name[-1].kind == TOKEN_SCOPE && token_is(name - 2, "std"))
        return true;
    Scan first = scan_type(parser, less + 1, true);
    return first.evidence >= NAME_OF_TYPE && ends_argument(first.end);
}

// ---- Types

Scan scan_name(Parser *parser, Token *at) {
    at += at->kind == TOKEN_SCOPE;
    for (; at->kind == TOKEN_NAME; at++) {
        int roles = roles_of(parser, at++);
        if (at->kind == TOKEN_LESS && opens_template(parser, at)) {
            at = partner_of(parser, at) + 1;
            roles |= roles & ROLE_FUNCTION_TEMPLATE ? 0 : ROLE_TYPE;
        }
        if (at->kind != TOKEN_SCOPE || at[1].kind != TOKEN_NAME)
            return (Scan){roles & ROLE_TYPE ? NAME_OF_TYPE : ANY_NAME, at};
    }
    return (Scan){NOT_A_TYPE, at};
}

static Scan scan_specifiers(Parser *parser, Token *at) {
    const Token *start = at;
    while (at->kind == TOKEN_CONST || at->kind == TOKEN_MODIFIER || at->kind == TOKEN_TYPENAME ||
           at->kind == TOKEN_CLASS || at->kind == TOKEN_ENUM)
        at++;
    Scan scan = {SURELY_TYPE, at};
    if (at->kind == TOKEN_DECLTYPE && at[1].kind == TOKEN_LEFT_PAREN)
        scan.end = token_after(parser, at + 1);
    else if (at->kind != TOKEN_BUILTIN)
        scan = scan_name(parser, at);
    if (at > start)
        scan.evidence = SURELY_TYPE;
    for (; scan.evidence && (scan.end->kind == TOKEN_BUILTIN || scan.end->kind == TOKEN_CONST); scan.end++)
        scan.evidence = SURELY_TYPE;
    return scan;
}

bool opens_nested_declarator(const Token *paren) {
    return paren->kind == TOKEN_LEFT_PAREN && is_pointer(paren + 1);
}

// `(*f)(` or `(&a)[`, which after a type is no construction.
static bool declares_pointer(const Parser *parser, const Token *paren) {
    if (!opens_nested_declarator(paren))
        return false;
    const Token *after = token_after(parser, paren);
    return after->kind == TOKEN_LEFT_PAREN || after->kind == TOKEN_LEFT_BRACKET;
}

// The evidence holds only if the type is followed by what ends an argument.
Scan scan_type(Parser *parser, Token *at, bool or_function) {
    Scan scan = scan_specifiers(parser, at);
    if (!scan.evidence)
        return scan;
    at = skip_pointers(scan.end);
    if (scan.evidence >= NAME_OF_TYPE) {
        bool nested = declares_pointer(parser, at);
        at = nested ? token_after(parser, at) : at;
        if (at->kind == TOKEN_LEFT_PAREN && (nested || (or_function && opens_parameters(parser, at))))
            at = token_after(parser, at);
        while (at->kind == TOKEN_LEFT_BRACKET)
            at = token_after(parser, at);
    }
    return (Scan){at > scan.end ? SURELY_TYPE : scan.evidence, at};
}

bool opens_cast(Parser *parser, Token *paren) {
    Scan type = scan_type(parser, paren + 1, false);
    if (!type.evidence || type.end != partner_of(parser, paren))
        return false;
    const Token *after = type.end + 1;
    switch (after->kind) {
    case TOKEN_NAME:
    case TOKEN_NUMBER:
    case TOKEN_CHARACTER:
    case TOKEN_BOOLEAN:
    case TOKEN_THIS: return type.evidence >= NAME_OF_TYPE || !(after->flags & STARTS_LINE);
    case TOKEN_SEMICOLON:
    case TOKEN_COMMA:
    case TOKEN_RIGHT_PAREN: return type.evidence == SURELY_TYPE;
    default: return type.evidence >= NAME_OF_TYPE;
    }
}

// ---- Declarations

bool starts_declaration(Parser *parser, Token *at) {
    Scan type = scan_specifiers(parser, at);
    if (!type.evidence)
        return false;
    if (type.end->kind == TOKEN_LEFT_PAREN)
        return type.evidence >= NAME_OF_TYPE && declares_pointer(parser, type.end);
    if (type.end->kind == TOKEN_LEFT_BRACE)
        return at->kind != TOKEN_BUILTIN && at->kind != TOKEN_DECLTYPE && type.evidence == SURELY_TYPE;
    const Token *name = skip_pointers(type.end);
    if (type.evidence == SURELY_TYPE || (name == type.end && name->kind == TOKEN_NAME))
        return true;
    if (name->kind != TOKEN_NAME)
        return type.evidence == NAME_OF_TYPE && declares_pointer(parser, name);
    // A product is never assigned to.
    return type.evidence == NAME_OF_TYPE || name[1].kind == TOKEN_ASSIGN || name[1].kind == TOKEN_COLON;
}

bool starts_untyped(Parser *parser, Token *at) {
    if (at->kind != TOKEN_NAME)
        return at->kind == TOKEN_TILDE || at->kind == TOKEN_OPERATOR;
    const Token *end = scan_name(parser, at).end;
    if (end->kind == TOKEN_SCOPE)
        return end[1].kind == TOKEN_OPERATOR;
    return end->kind == TOKEN_LEFT_PAREN && !opens_nested_declarator(end);
}

bool opens_parameters(Parser *parser, Token *paren) {
    const Token *after = token_after(parser, paren);
    if (paren[1].kind == TOKEN_RIGHT_PAREN || paren[1].kind == TOKEN_ELLIPSIS || after->kind == TOKEN_LEFT_BRACE ||
        after->kind == TOKEN_CONST || (paren - parser->tokens > 2 && token_is(paren - 2, "void")))
        return true;
    Scan type = scan_specifiers(parser, paren + 1);
    if (!type.evidence || type.end->kind == TOKEN_LEFT_BRACE)
        return false;
    if (type.end->kind == TOKEN_LEFT_PAREN)
        return type.evidence >= NAME_OF_TYPE && declares_pointer(parser, type.end);
    const Token *name = skip_pointers(type.end);
    if (name == type.end && name->kind == TOKEN_NAME)
        return true;
    if (name > type.end && (name->kind == TOKEN_COMMA || name->kind == TOKEN_RIGHT_PAREN))
        return true;
    return type.evidence >= NAME_OF_TYPE;
}
