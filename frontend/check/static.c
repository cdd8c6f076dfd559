// Variables that last for a whole member. Each has a function that initializes it, and ENTRY_START calls those in the
// order of their declarations. They are never destroyed.
#include "frontend/check/checker.h"

Tree *static_place(Checker *checker, Name *name, Type *type, Pos pos) {
    Model *model = checker->model;
    uint64_t address = align_up(model->static_size, 8), end = address + (uint64_t)size_of(checker, type, pos);
    if (end > INT32_MAX)
        return fail(checker, pos, "with '%s', parameters and global variables take more than the limit of 2 GB",
                    name->text);
    model->static_size = (uint32_t)end;
    Tree *place = place_at(checker, whole_number(checker, BUILTIN(checker, LONG), (int64_t)address, pos), type);
    if (!failed(place))
        place->name = name;
    return place;
}

Tree *define_static_local(Checker *checker, Name *name, const Node *node) {
    const char *tie = checker->at.routine->tie;
    Tree *code = define_variable(checker, name, node, NULL, true);
    if (!code || failed(code))
        return code;
    Type *type = BUILTIN(checker, BOOL);
    Tree *done = static_place(checker, name, type, node->pos);
    bool is_literal =
        !node->b || node->b->kind == NODE_STRING || node->b->kind == NODE_INTEGER || node->b->kind == NODE_REAL;
    if (is_literal)
        checker->at.routine->tie = tie;
    else
        note_tie(checker, node->pos, "initializes the static variable '%s' in the first case that needs it",
                 name->text);
    code = then(checker, code, store(checker, done, whole_number(checker, type, true, node->pos)));
    return choice(checker, value_of(checker, done), NULL, code, BUILTIN(checker, VOID));
}

static Routine *plain_routine(Checker *checker, const char *name, Scope *scope, Pos pos) {
    Routine *routine = MAKE(checker, Routine);
    *routine = (Routine){.name = name,
                         .title = name,
                         .scope = scope,
                         .is_static = true,
                         .author = author_of(checker, pos),
                         .typed = STAGE_DONE,
                         .checked = STAGE_DONE,
                         .index = NONE,
                         .used_at = blamed(checker, pos)};
    routine->type = function_of(checker->arena, BUILTIN(checker, VOID), (Types){0}, false);
    return routine;
}

void resolve_global(Checker *checker, Name *name, Pos from) {
    if (name->stage != STAGE_NOTED || !descend(checker, from))
        return;
    name->stage = STAGE_UNDER_WAY;
    Routine *routine = plain_routine(checker, name->text, name->scope, name->node->pos);
    routine->used_at = blamed(checker, from);
    int32_t trials = checker->trials;
    checker->trials = 0;
    Context outer = routine_begin(checker, routine);
    if ((name->node->flags & FLAG_EXTERN) && !name->node->b)
        fail(checker, from, "'%s' is declared extern, but is never defined", name->text);
    Tree *code = define_variable(checker, name, name->node, NULL, true);
    routine_end(checker, &outer, code);
    name->routine = code ? routine : NULL;
    checker->trials = trials;
    name->stage = STAGE_DONE;
    checker->depth--;
}

// A variable's initializer comes after those of the variables that the compiler and the library declare.
Routine *start_routine(Checker *checker) {
    Routine *start = plain_routine(checker, "__start", checker->global, (Pos){0});
    Context outer = routine_begin(checker, start);
    Trees calls = {0};
    for (int of_model = 0; of_model < 2; of_model++) {
        FOR_EACH (at, checker->variables) {
            Routine *routine = (*at)->routine;
            if (!routine || (routine->author == BY_MODEL) != of_model)
                continue;
            use_routine(checker, routine, (*at)->pos);
            Tree *call = *PUSH(checker, &calls, tree_new(checker, TREE_CALL, BUILTIN(checker, VOID), (*at)->pos));
            call->op = OP_CALL;
            call->routine = routine;
        }
    }
    routine_end(checker, &outer, statements(checker, calls, (Pos){0}));
    use_routine(checker, start, (Pos){0});
    return start;
}
