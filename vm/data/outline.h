// The parameters and tables of a model in the tree of their groups, less what the model hides.
#pragma once

#include "vm/image/model.h"

typedef enum { ITEM_GROUP, ITEM_PARAMETER, ITEM_TABLE, ITEM_KIND_COUNT } ItemKind;

typedef struct {
    ItemKind kind;
    int32_t index;
    int32_t depth; // the members of a group follow it, one deeper
} Item;

typedef VEC(Item) Outline;

// The groups of one kind that are in no other, then the symbols that are in no group.
Outline outline_of_model(Arena *arena, const Model *model, GroupKind kind, bool all);

// The symbol of that name, even if it is hidden, and its members. Empty if there is none.
Outline outline_of_name(Arena *arena, const Model *model, const char *name, bool all);
