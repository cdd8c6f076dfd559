// The parser's own state, and the steps from the tokens of a file or an island to its nodes.
//
//   modules.c     finds the model's modules, and cuts the islands out of their code
//   parse.c       takes headers, islands and code in their order
//   prepare.c     merges and drops tokens so that the grammar stays small
//   brackets.c    pairs brackets, and says where an unmatched one opened
//   feed.c        gives tokens to grammar.y, settling what it cannot with lookahead.c and names.c
//   recover.c     reports a token that the grammar rejects, and finds where to go on
//   build.h       the grammar's actions
#pragma once

#include "frontend/lex/lexer.h"
#include "frontend/parse/parse.h"

typedef struct {
    Tokens code;
    VEC(Tokens) islands;
} Module;

// What a name meant before a declaration hid it, until the token `expires`.
typedef struct {
    Word *word;
    uint8_t roles;
    const Token *expires;
} Shadow;

struct Parser {
    Lexer lexer;
    Arena *arena;
    Program *program;
    Comments comments;
    Modules files;
    VEC(Module) modules; // one for each of `files`: the model's own, then those that it uses
    int32_t own_modules;
    Nodes *code; // where declarations go
    int anonymous, unnamed_tables;
    int syntax_errors; // those of the lexer's errors that only cost a part of a unit

    // The unit that is being parsed. Its tokens lie between a START and an END, which pair like brackets.
    void *engine;
    Token *tokens;
    const Token *last, *next; // the grammar has taken the one, and is being offered the other
    bool in_island, rejected;
    VEC(const Token *) angles; // the open '<' of templates
    VEC(Shadow) shadows;
    const char *function; // the latest one named, for __func__
};

static inline Token *partner_of(const Parser *parser, const Token *bracket) {
    return parser->tokens + bracket->partner;
}

static inline Token *parent_of(const Parser *parser, const Token *token) {
    return parser->tokens + token->parent;
}

static inline bool is_opening(const Token *token) {
    return token->kind == TOKEN_LEFT_PAREN || token->kind == TOKEN_LEFT_BRACKET || token->kind == TOKEN_LEFT_BRACE;
}

static inline bool is_closing(const Token *token) {
    return token->kind == TOKEN_RIGHT_PAREN || token->kind == TOKEN_RIGHT_BRACKET || token->kind == TOKEN_RIGHT_BRACE;
}

// The next token within the same brackets.
static inline Token *token_after(const Parser *parser, const Token *token) {
    return parser->tokens + (is_opening(token) ? token->partner : token - parser->tokens) + 1;
}

// ---- modules.c

void add_island_words(Parser *parser);
bool read_modules(Parser *parser);                                     // false when there are none
Module read_module(Parser *parser, uint32_t file, Comments *comments); // which may be NULL
Strings model_cpp_files(Parser *parser);
const char *nearest_island_keyword(const char *word); // or NULL

// ---- prepare.c, brackets.c, feed.c, recover.c

void prepare_tokens(Parser *parser, const Tokens *tokens, Tokens *unit);
bool pair_brackets(Parser *parser, Tokens *unit); // false when the unit cannot be parsed at all
void parse_unit(Parser *parser, const Tokens *tokens, bool is_island);
void report_missing(Parser *parser, const char *expected, const Token *at);
void skip_tokens(Parser *parser, const Token *from, const Token *to); // notes their words in Program.skipped
Token *recover(Parser *parser, Token *rejected);                      // returns the token to go on from, or NULL

// ---- lookahead.c. `at` may be any token

typedef enum { NOT_A_TYPE, ANY_NAME, NAME_OF_TYPE, SURELY_TYPE } Evidence;

typedef struct {
    Evidence evidence;
    Token *end;
} Scan;

Scan scan_name(Parser *parser, Token *at);
Scan scan_type(Parser *parser, Token *at, bool or_function);
bool starts_declaration(Parser *parser, Token *at);
bool starts_untyped(Parser *parser, Token *at);
bool opens_template(Parser *parser, Token *less);
bool opens_cast(Parser *parser, Token *paren);
bool opens_parameters(Parser *parser, Token *paren);
bool opens_nested_declarator(const Token *paren);
Token *construct_end(const Parser *parser, const Token *at); // the ';' or '}' that ends a declaration or statement

// ---- names.c

enum { ROLE_TYPE = 1 << 0, ROLE_CLASS_TEMPLATE = 1 << 1, ROLE_FUNCTION_TEMPLATE = 1 << 2, ROLE_VALUE = 1 << 3 };

int roles_of(const Parser *parser, const Token *name);
void note_role(Parser *parser, Word *name, int roles);          // for good
void note_variable(Parser *parser, Word *name);                 // at the parser's place
void note_template_role(Parser *parser, Word *name, int roles); // of a template's parameter
void end_scopes(Parser *parser, const Token *at);
void note_island_names(Parser *parser, const Tokens *island);
void note_builtin_types(Parser *parser);

// ---- grammar.y

void engine_start(Parser *p);
bool engine_take(Parser *p, int kind, const Token *token); // false when it rejects the token
bool engine_accepts(const Parser *p, int kind);

// Drops what is unfinished, back to a list of statements or declarations. Returns its '{' or START, or NULL for none.
const Token *engine_unwind(Parser *p);
