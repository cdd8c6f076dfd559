// A random stream that two places draw from: a change that alters how often one of them draws moves the other's numbers
// too, so a variant differs from its baseline by more chance than it need.
#include <stdlib.h>
#include <string.h>

#include "frontend/lint/linter.h"

static const char *const DRAWS[] = {"RandUniform", "RandNormal", "RandLogistic"};

typedef struct {
    int64_t stream;
    int32_t owner; // the entity whose local stream it is, or NONE
    Pos pos;
} Draw;

typedef struct {
    Linter *linter;
    VEC(Draw) draws;
} Census;

static bool is_draw(const Tree *tree) {
    if (tree->kind != TREE_CALL || !tree->routine || tree->routine->author == BY_MODEL || !tree->list.count)
        return false;
    for (size_t i = 0; i < COUNT_OF(DRAWS); i++)
        if (strcmp(tree->routine->name, DRAWS[i]) == 0)
            return true;
    return false;
}

static bool note_draw(void *context, const Tree *tree) {
    Census *census = context;
    if (is_draw(tree) && VEC_LAST(tree->list)->kind == TREE_CONSTANT && is_in_model(census->linter, tree->pos)) {
        const Record *record = tree->routine->record;
        VEC_PUSH(census->linter->arena, &census->draws,
                 (Draw){VEC_LAST(tree->list)->k, record ? record->entity : NONE, tree->pos});
    }
    return true;
}

static int compare_draws(const void *first, const void *second) {
    const Draw *a = first, *b = second;
    const int64_t differences[] = {a->owner - b->owner, a->stream - b->stream, (int64_t)a->pos.file - b->pos.file,
                                   (int64_t)a->pos.offset - b->pos.offset};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

// One place is met several times when it is in a template or a macro.
void lint_draws(Linter *linter) {
    Census census = {.linter = linter};
    FOR_EACH (routine, linter->checked->routines)
        if ((*routine)->author != BY_LIBRARY)
            walk_trees((*routine)->body, note_draw, &census);
    if (!census.draws.count)
        return;
    qsort(census.draws.items, (size_t)census.draws.count, sizeof(Draw), compare_draws);
    long long unused = linter->model->streams;
    const Draw *first = census.draws.items;
    FOR_EACH (draw, census.draws) {
        if (draw->stream != first->stream || draw->owner != first->owner)
            first = draw;
        if (draw == first || compare_draws(draw - 1, draw) == 0)
            continue;
        WARN(linter, draw->pos, "the random stream %lld is used in two places; %lld is unused", (long long)draw->stream,
             unused++);
        NOTE(linter, first->pos, "it is also used here");
    }
}
