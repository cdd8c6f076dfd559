// What the files of lint/ share. Each of these makes one or two of the warnings:
//
//   draws.c      a random stream that is used in two places
//   division.c   a division of whole numbers whose result is made real
//   paths.c      a variable that is read before it is set, and a function that can end without returning
//   stale.c      an event time that depends on something whose change will not recompute it
//   unread.c     a parameter that is never read
#pragma once

#include "frontend/lint/lint.h"

typedef struct {
    Arena *arena;
    const Program *program;
    const Checked *checked;
    const Remarks *remarks;
    const Model *model;
    Diags *diags;
    Map endings; // by routine: whether it can come back to its caller
} Linter;

#define WARN(linter, pos, ...) diag_add((linter)->diags, DIAG_WARNING, &(linter)->model->sources, pos, __VA_ARGS__)
#define NOTE(linter, pos, ...) diag_add((linter)->diags, DIAG_NOTE, &(linter)->model->sources, pos, __VA_ARGS__)

// ---- lint.c

bool is_in_model(const Linter *linter, Pos pos);

// Each visits a node or a tree, and then its parts if the visit returns true.
void walk_nodes(const Node *node, bool (*visit)(void *context, const Node *node), void *context);
void walk_trees(const Tree *tree, bool (*visit)(void *context, const Tree *tree), void *context);

// ---- conditions.c

// What is known at some point of one path through a function: a list, with the latest first.
typedef struct Knowledge Knowledge;

typedef struct {
    Arena *arena;
    Map temporaries; // by Local: the value of one that is assigned once
} Reasoner;

const Tree *seen_through(const Reasoner *reasoner, const Tree *value); // past temporaries and checks

// Adds the outcome of a test to *known, or returns false when the path cannot have that outcome.
bool assume(const Reasoner *reasoner, const Knowledge **known, const Tree *test, bool outcome);

// After a store. `value` is NULL when it is unknown.
const Knowledge *reassigned(const Reasoner *reasoner, const Knowledge *known, const Tree *place, const Tree *value);

// ---- The warnings

void lint_draws(Linter *linter);
void lint_divisions(Linter *linter);
void lint_paths(Linter *linter);
void lint_stale_events(Linter *linter);
void lint_unread_parameters(Linter *linter);
