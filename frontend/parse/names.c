// Which names are types or templates. This only settles what the shape of the code leaves open, as in `(a) * b`, so it
// is coarser than the checker's scopes: a word has the roles that it was ever declared with, unless a local variable,
// a parameter or a template's parameter hides them.
#include <ctype.h>
#include <string.h>

#include "frontend/parse/parser.h"

// A global, member or attribute of the model hides a name of the library, but never one of the model's own types.
enum { ROLE_OWN_TYPE = 1 << 4, ROLE_OWN_VALUE = 1 << 5 };

static const char *const BUILTIN_TYPES[] = {"Time",    "TIME",    "Time_t",      "TIME_t",  "real",
                                            "integer", "counter", "big_counter", "__entity"};

int roles_of(const Parser *parser, const Token *name) {
    const Word *word = name->word;
    if (name[-1].kind == TOKEN_DOT || name[-1].kind == TOKEN_ARROW)
        return word->roles & ROLE_FUNCTION_TEMPLATE;
    if (name[-1].kind == TOKEN_SCOPE)
        return word->roles;
    if (word->local_roles)
        return word->local_roles;
    bool is_hidden = (word->roles & (ROLE_OWN_TYPE | ROLE_OWN_VALUE)) == ROLE_OWN_VALUE && !parser->lexer.in_library;
    return is_hidden ? ROLE_VALUE : word->roles;
}

static void hide(Parser *parser, Word *name, int roles, const Token *expires) {
    VEC_PUSH(parser->arena, &parser->shadows, (Shadow){name, name->local_roles, expires});
    name->local_roles = (uint8_t)roles;
}

// What is declared in parentheses lasts through the body or statement that follows them.
static void hide_here(Parser *parser, Word *name, int roles) {
    const Token *around = parent_of(parser, parser->next), *end = partner_of(parser, around);
    hide(parser, name, roles, around->kind == TOKEN_LEFT_PAREN ? construct_end(parser, end + 1) : end);
}

void note_role(Parser *parser, Word *name, int roles) {
    name->roles |= roles | (roles & ROLE_TYPE && !parser->lexer.in_library ? ROLE_OWN_TYPE : 0);
    if (roles & ROLE_TYPE && name->local_roles)
        hide_here(parser, name, roles);
}

void note_variable(Parser *parser, Word *name) {
    const Token *around = parent_of(parser, parser->next);
    if (!parser->lexer.in_library && (around->kind == TOKEN_START || around->flags & HOLDS_MEMBERS))
        name->roles |= ROLE_OWN_VALUE;
    if (name->roles & ~ROLE_OWN_VALUE || name->local_roles)
        hide_here(parser, name, ROLE_VALUE);
}

void note_template_role(Parser *parser, Word *name, int roles) {
    hide(parser, name, roles, construct_end(parser, parser->next));
}

void end_scopes(Parser *parser, const Token *at) {
    while (parser->shadows.count && (!at || VEC_LAST(parser->shadows).expires < at)) {
        Shadow shadow = parser->shadows.items[--parser->shadows.count];
        shadow.word->local_roles = shadow.roles;
    }
}

static void note_type(Parser *parser, const char *prefix, const Word *name, const char *suffix) {
    note_role(parser, lexer_name(&parser->lexer, arena_printf(parser->arena, "%s%s%s", prefix, name->text, suffix)),
              ROLE_TYPE);
}

void note_island_names(Parser *parser, const Tokens *island) {
    int kind = island->items[0].word->island_kind;
    if (island->count < 2 || island->items[1].kind != TOKEN_NAME)
        return;
    const Word *name = island->items[1].word;
    if (kind == TOKEN_CLASSIFICATION || kind == TOKEN_RANGE || kind == TOKEN_PARTITION) {
        note_type(parser, "", name, "");
        note_type(parser, "", name, "_t");
    } else if (kind == TOKEN_ENTITY) {
        note_type(parser, "", name, "");
        note_type(parser, "", name, "_ptr");
        note_type(parser, "LIFECYCLE_", name, "");
    }
}

void note_builtin_types(Parser *parser) {
    for (size_t i = 0; i < COUNT_OF(BUILTIN_TYPES); i++)
        lexer_name(&parser->lexer, BUILTIN_TYPES[i])->roles |= ROLE_TYPE;
}

bool parser_knows_type(Parser *parser, const char *name) {
    return lexer_name(&parser->lexer, name)->roles & (ROLE_TYPE | ROLE_CLASS_TEMPLATE);
}

void parser_offer_words(const Parser *parser, Suggestion *suggestion) {
    const Map *words = &parser->lexer.words;
    for (uint32_t i = 0; i < words->capacity; i++) {
        const Word *word = words->slots[i].key ? words->slots[i].value : NULL;
        if (word && isalpha((unsigned char)word->text[0]) && (word->macro || word->kind != TOKEN_NAME))
            suggestion_offer(suggestion, word->text);
    }
}
