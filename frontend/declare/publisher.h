// The steps of publish_model, and what they share. Whatever the Model keeps is allocated from the Model's arena.
#pragma once

#include "frontend/declare/publish.h"
#include "frontend/lex/comments.h"
#include "vm/base/map.h"

// What comments and the doc folder say about a symbol that they name. Absent texts are NULL.
typedef struct {
    const char **labels, **notes; // for each language
    const char *name;             // from //NAME
    const char *formula;          // from //EXPR
    Pos formula_pos;
    bool formula_used;
} Remarks;

typedef struct {
    Arena *arena;
    const Program *program;
    Model *model;
    Diags *diags;
    Map remarks; // by "Symbol" or "Owner.member"
    Map lines;   // the // comment of a line, by the Pos of the line's start, until a symbol takes it as its label
    VEC(Remarks *) formulas;
    Buf key;
} Publisher;

#define PUBLISH_ERROR(publisher, pos, ...) \
    diag_add((publisher)->diags, DIAG_ERROR, &(publisher)->model->sources, pos, __VA_ARGS__)
#define PUBLISH_WARNING(publisher, pos, ...) \
    diag_add((publisher)->diags, DIAG_WARNING, &(publisher)->model->sources, pos, __VA_ARGS__)

// ---- publish_comments.c

// Declares the languages, and indexes the comments and the doc folder.
void publish_read_comments(Publisher *publisher);

Remarks *publish_remarks(Publisher *publisher, const char *owner, const char *name); // `owner` may be NULL

// Each gives a Doc the label in a comment that no other symbol has taken: on the line of `pos`, or alone above it.
void publish_take_trailing(Publisher *publisher, Doc *doc, Pos pos);
void publish_take_preceding(Publisher *publisher, Doc *doc, Pos pos);

// `texts` is Doc.labels or Doc.notes.
void publish_set_text(Publisher *publisher, Strings *texts, int32_t language, const char *text);

static inline const char *publish_label(const Doc *doc, int32_t language) {
    return doc->labels.count ? doc->labels.items[language] : "";
}

const char *publish_file_name(const Publisher *publisher, uint32_t file); // without its folder

// ---- The steps, in order

void publish_declare_groups(Publisher *publisher);
void publish_explicit_names(Publisher *publisher);
void publish_labels(Publisher *publisher);
void publish_formulas(Publisher *publisher);
void publish_final_names(Publisher *publisher);
void publish_selections(Publisher *publisher); // parameters_to_tables, members of groups, hide, retain, dependency...
