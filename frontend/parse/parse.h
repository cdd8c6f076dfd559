// Finds a model's files and parses them, together with the parts of the standard library that they use.
#pragma once

#include "frontend/parse/ast.h"
#include "vm/base/diag.h"
#include "vm/image/results.h"

typedef struct Parser Parser;

// A file of code that a scenario adds to the model.
typedef struct {
    Pos pos; // its start
    Nodes code;
    const char *constants; // as in Feedback
} FeedbackSource;

// What looks like an island whose keyword is misspelt. It may be sound code, or lie unseen within `#if 0`.
typedef struct {
    Pos pos;
    const char *word, *keyword;
    Strings names; // all that it holds
} Lookalike;

// Besides the islands' types and entities (T, T_t for a type, E_ptr for an entity), these are type names from the
// start: Time, TIME, Time_t, TIME_t, real, integer, counter, big_counter, __entity and LIFECYCLE_E.
typedef struct {
    Parser *parser;
    Dialect dialect;
    Strings uses; // the modules of the library that the model uses, directly or not, such as "random/random_lcg41.ompp"
    Nodes islands; // in order of appearance, with the members of a `parameters` block and of `options` set out singly
    // Code, in the order of a C++ build: include/prelude.h of the library; custom_early.h; custom.h; the used modules
    // (use/modgen.ompp for a Modgen model); the model's modules by file name; its .cpp files.
    Nodes code;
    VEC(FeedbackSource) feedbacks;
    VEC(Lookalike) lookalikes;
    // After errors: whether they were all in syntax, so that the rest of the tree is there; and the names in what is
    // not.
    bool is_partial;
    Strings skipped;
} Program;

// Reads through model->sources and allocates from `arena`. Returns false after syntax errors, having reported as many
// as it could tell apart.
// The feedbacks in the model language of `coupled`, which may be NULL, come from the disk.
bool parse_model(Arena *arena, Model *model, const Scenario *coupled, Program *program, Diags *diags);

// Parses code that the compiler wrote, with the type names of the model but without its macros.
Nodes parse_generated(Parser *parser, const char *name, const char *text);

const char *parser_intern(Parser *parser, const char *name);
bool parser_knows_type(Parser *parser, const char *name);
void parser_offer_words(const Parser *parser, Suggestion *suggestion); // keywords and macros
