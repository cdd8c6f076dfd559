// The comments of a model, which carry its labels and notes.
#pragma once

#include "vm/base/source.h"

typedef struct Parser Parser;

typedef struct {
    Pos pos;          // of the opening // or /*
    const char *text; // what lies between the delimiters, within the text of the source: it is not terminated
    uint32_t length;
    bool is_block;
} Comment;

typedef VEC(Comment) Comments;

// Every comment of the modules (.mpp and .ompp, the library's too), whatever #if surrounds it. Those of one file are
// together and in order; the files come in the order of Program.islands.
const Comments *parser_comments(const Parser *parser);

// The Pos.file of each of those modules, in the same order.
typedef VEC(uint32_t) Modules;
const Modules *parser_modules(const Parser *parser);
