// From the text of files to tokens. Every spelling is interned as a Word, which also holds all that is known of it:
// its kind of token, its macro, the header that declares it, and whether it names a type.
//
//   scanner.re       the shapes of tokens            words.c      keywords and punctuation
//   preprocessor.c   directives                      macros.c     defining and expanding macros
//   include.c        finding and loading headers     condition.c  the expressions of #if
//
// All memory comes from one arena, so passing a limit simply jumps to Lexer.stop.
#pragma once

#include "frontend/lex/comments.h"
#include "frontend/parse/grammar.h"
#include "vm/base/diag.h"
#include "vm/base/map.h"

enum {
    MAX_SOURCE_MEGABYTES = 32,   // of a whole model, counting a header each time that it is read
    MAX_SOURCE_TOKENS = 4000000, // likewise
    MAX_EXPANDED_TOKENS = 2000000,
    MAX_MACRO_DEPTH = 256,
    MAX_MACRO_PARAMETERS = 127,
    MAX_INCLUDE_DEPTH = 64,
    MAX_NESTING = 256,     // of brackets, and of conditional directives
    MAX_TREE_DEPTH = 1000, // later stages recurse this deep
    MAX_ERRORS = 100,
};

typedef struct Word {
    struct Macro *macro, *library_macro; // the library never sees the model's macros
    struct Demand *demands;              // the headers to load when a model mentions it
    uint32_t length;
    uint32_t value; // of a keyword or punctuation: its Operator, BuiltinType or flag
    uint8_t kind;
    uint8_t island_kind, island_value; // what it is within an island, or at the start of one
    uint8_t roles, local_roles;        // see frontend/parse/names.c
    char text[];
} Word;

// The value of the keyword `typedef`, among the flags of the other modifiers.
enum { FLAG_TYPEDEF = 1 << 30 };

enum {
    STARTS_LINE = 1 << 0,
    AFTER_SPACE = 1 << 1,
    COMMENTED = 1 << 2,     // on the line after a // comment that ends in a backslash, which islands do not heed
    NEVER_EXPANDS = 1 << 3, // the name of a macro, met within its own expansion
    HALF_SHIFT = 1 << 4,    // the first '>' of a '>>'
    HOLDS_LOGIC = 1 << 5,   // a '<' with &&, || or ? before its '>'
    HOLDS_MEMBERS = 1 << 6, // the '{' of a class or an entity
};

typedef struct {
    Word *word;
    Pos pos;
    int32_t partner; // the index of the bracket that matches it; in a macro, of the parameter that it is
    int32_t parent;  // the index of the bracket around it, which for a closing one is its partner
    uint8_t kind, flags;
} Token;

typedef VEC(Token) Tokens;

typedef struct {
    const Token *at, *end;
} Span;

// Tokens that are being read for macros to expand.
typedef struct {
    Span rest;
    struct Macro *macro; // whose expansion they are
    Tokens buffer;
} Expansion;

typedef struct {
    Arena *arena;
    Sources *sources;
    Diags *diags;
    jmp_buf stop;
    int errors;
    Map words;
    Word *characters[128]; // the words of one character
    VEC(Tokens) spare[2];  // small buffers, and those for files
    int64_t bytes_read, tokens_read, tokens_expanded;

    const char *folder; // where the model's code is
    bool modgen;
    bool in_library;
    int include_depth, counter;
    Map included;              // by path: every file that was, with a value that tells whether it may be again
    VEC(Word *) module_macros; // defined by the outermost file itself
    Expansion expansions[MAX_MACRO_DEPTH];
    int expansion_count;
    // Receives each header of the library, preprocessed, before the code that asks for it is complete.
    void (*take_header)(void *context, const Tokens *tokens);
    void *context;
} Lexer;

// ---- words.c

void lexer_add_keywords(Lexer *lexer);
Word *lexer_word(Lexer *lexer, const char *text, size_t length, int kind); // `kind` is for a word that is new
Word *lexer_name(Lexer *lexer, const char *text);

static inline Word *word_of(const char *interned) {
    return (Word *)(interned - offsetof(Word, text));
}

bool token_is(const Token *token, const char *text);
bool token_is_word(const Token *token); // a name or a keyword

// Buffers are lent and given back, so that a compile touches little memory.
Tokens lexer_borrow(Lexer *lexer); // for a whole file
Tokens lexer_borrow_small(Lexer *lexer);
void lexer_return(Lexer *lexer, Tokens tokens);

static inline Span span_of(const Tokens *tokens) {
    return (Span){tokens->items, tokens->count ? tokens->items + tokens->count : tokens->items};
}

void lexer_error(Lexer *lexer, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);
_Noreturn void lexer_stop(Lexer *lexer, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);

// ---- scanner.re

// Appends the tokens of a file, or none if a comment is left open. `comments` is NULL unless it is a module.
void lex_file(Lexer *lexer, uint32_t file, Tokens *tokens, Comments *comments);

Word *lex_word(Lexer *lexer, const char *text); // NULL unless the text is exactly one token
