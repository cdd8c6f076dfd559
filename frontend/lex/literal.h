// The values of numbers, characters and strings. Each function reports what is wrong with a spelling, and yields
// a value all the same.
#pragma once

#include "frontend/lex/lexer.h"
#include "frontend/parse/ast.h"

typedef struct {
    BuiltinType type;
    union {
        int64_t integer;
        double real; // when the type is BUILTIN_FLOAT or later
    };
} Literal;

Literal literal_value(Lexer *lexer, const Token *token); // of a number, a character, true or false
void literal_add_text(Lexer *lexer, const Token *token, Buf *text);
