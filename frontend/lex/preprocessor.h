// The C preprocessor. The model's headers are pasted where they are included. Those of the library are not: each goes
// once to Lexer.take_header, when it is first included or when a model first mentions a name that it declares.
#pragma once

#include "frontend/lex/lexer.h"

// ---- preprocessor.c

void preprocessor_start(Lexer *lexer); // defines what a compiler would, for the dialect

// Appends what the tokens of a file come to. It writes over them as it goes.
void preprocess_tokens(Lexer *lexer, Tokens *tokens, Tokens *out);
void preprocess_file(Lexer *lexer, uint32_t file, Tokens *out);

// ---- macros.c. A `directive` is the token after '#', and `line` what follows that

void macros_add_builtins(Lexer *lexer);
void macro_define(Lexer *lexer, const Token *directive, Span line);
void macro_undefine(Lexer *lexer, Word *name);
bool macro_is_defined(Lexer *lexer, const Token *name);
void macros_forget_module(Lexer *lexer); // for a file that a C++ build compiles apart
void macros_expand(Lexer *lexer, Span tokens, Tokens *out);
const char *span_text(Lexer *lexer, Span tokens);

// ---- condition.c

bool condition_holds(Lexer *lexer, const Token *directive, Span line);

// ---- include.c

void include_header(Lexer *lexer, const Token *directive, Span line, Tokens *out);
bool include_exists(Lexer *lexer, const Token *directive, Span line);
void include_file(Lexer *lexer, uint32_t file, Pos from, Tokens *out);
bool include_library(Lexer *lexer, const char *name); // "cmath"; false when there is none
void include_only_once(Lexer *lexer, uint32_t file);
bool was_included(const Lexer *lexer, uint32_t file);
uint32_t library_open(Lexer *lexer, const char *path); // "use/common.ompp"; 0 when there is none

// `#pragma on_mention "header" names` and `#pragma on_use "header" names`: see stdlib/include/on_demand.h.
void include_when_needed(Lexer *lexer, Span line, bool on_mention);

// `is_used`: the name follows `std::`, or comes before '(' or '<'.
void include_for_name(Lexer *lexer, Word *name, bool is_used);
