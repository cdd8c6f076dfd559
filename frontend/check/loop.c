// Loops.
#include "frontend/check/checker.h"

typedef struct {
    Block block;
    Tree *break_to, *continue_to; // of the loop around
} Outside;

static Outside loop_begin(Checker *checker, Pos pos) {
    Outside outside = {block_begin(checker, pos), checker->at.break_to, checker->at.continue_to};
    checker->at.break_to = label_new(checker, pos);
    checker->at.continue_to = label_new(checker, pos);
    return outside;
}

static Tree *loop_end(Checker *checker, const Outside *outside, Trees before, Tree *loop) {
    loop->b = then(checker, loop->b, checker->at.continue_to);
    PUSH(checker, &before, loop);
    PUSH(checker, &before, checker->at.break_to);
    checker->at.break_to = outside->break_to;
    checker->at.continue_to = outside->continue_to;
    return block_end(checker, outside->block, statements(checker, before, loop->pos));
}

// A variable that the condition declares is made anew for each turn.
static Tree *declaring_body(Checker *checker, const Node *node) {
    Block outer = block_begin(checker, node->pos);
    Tree *declaration = NULL, *test = check_condition(checker, node->a, &declaration, true);
    Tree *leave =
        choice(checker, test, NULL, jump_to(checker, checker->at.break_to, node->pos), BUILTIN(checker, VOID));
    return block_end(checker, outer,
                     statements(checker, TREES(checker, declaration, leave, check_block(checker, node->b)), node->pos));
}

Tree *check_loop(Checker *checker, const Node *node) {
    Outside outside = loop_begin(checker, node->pos);
    Tree *loop = tree_new(checker, TREE_LOOP, BUILTIN(checker, VOID), node->pos), *none = NULL;
    Trees before = TREES(checker, node->d ? check_statement(checker, node->d) : NULL);
    loop->x = node->kind == NODE_DO;
    if (node->a && node->a->kind == NODE_VARIABLE) {
        loop->b = declaring_body(checker, node);
    } else {
        loop->a = node->a ? check_condition(checker, node->a, &none, true) : NULL;
        loop->b = check_block(checker, node->b);
    }
    loop->c = node->c ? check_statement(checker, node->c) : NULL;
    return loop_end(checker, &outside, before, loop);
}

// ---- for (item : range). Each returns the item

static Tree *over_array(Checker *checker, Tree *array, Tree *loop, Trees *before) {
    Type *word = BUILTIN(checker, LONG);
    Tree *counter = local_place(checker, word, loop->pos);
    PUSH(checker, before, store(checker, counter, whole_number(checker, word, 0, loop->pos)));
    *loop = *counted_loop(checker, counter, whole_number(checker, word, array->type->length, loop->pos), NULL);
    return element_of(checker, array, value_of(checker, counter));
}

static Tree *iterator_from(Checker *checker, Tree *range, const char *name, Trees *before, Pos pos) {
    Tree *value = failed(range) ? range : call_method(checker, range, name, (Trees){0}, pos);
    if (!value)
        return fail(checker, pos, "a value of type %s has nothing to go through", SHOWN(checker, range->type));
    Tree *place = local_place(checker, value->type->plain, pos);
    PUSH(checker, before, initialize(checker, place, value));
    PUSH(checker, before, failed(place) ? NULL : deferred(checker, destroy(checker, place)));
    return place;
}

static Tree *over_object(Checker *checker, Tree *range, Tree *loop, Trees *before) {
    Pos pos = loop->pos;
    Tree *at = iterator_from(checker, range, "begin", before, pos);
    Tree *end = failed(at) ? at : iterator_from(checker, range, "end", before, pos);
    int32_t full = full_begin(checker);
    loop->a = full_end(checker, full, truth_of(checker, apply_binary(checker, OPERATOR_NOT_EQUAL, at, end, pos)));
    loop->c = full_end(checker, full, discarded(checker, apply_unary(checker, OPERATOR_PRE_INCREMENT, at, pos)));
    return apply_unary(checker, OPERATOR_DEREFERENCE, at, pos);
}

Tree *check_range_for(Checker *checker, const Node *node) {
    Outside outside = loop_begin(checker, node->pos);
    Tree *loop = tree_new(checker, TREE_LOOP, BUILTIN(checker, VOID), node->pos);
    Trees before = {0}, making = {0};
    int32_t full = full_begin(checker);
    Tree *range = check_expression(checker, node->a);
    if (range->kind == TREE_BRACES && range->list.count) {
        Type *element = deduce_auto(checker, BUILTIN(checker, AUTO), range->list.items[0]);
        range = element->kind == TYPE_ERROR
                    ? checker->error
                    : object_of(checker, array_of(checker->arena, element, range->list.count), range, range->pos);
    }
    range = anchored(checker, materialized(checker, range), &making);
    for (int32_t i = full; i < checker->at.temporaries.count; i++) // they last for the whole loop
        PUSH(checker, &before, checker->at.temporaries.items[i]);
    full_end(checker, full, NULL);
    PUSH(checker, &before, statements(checker, making, node->pos));
    Tree *item = range->type->kind == TYPE_ARRAY ? over_array(checker, range, loop, &before)
                                                 : over_object(checker, range, loop, &before);
    Block outer = block_begin(checker, node->pos);
    Tree *declaration = declare_local(checker, node->d, item);
    loop->b = block_end(checker, outer, then(checker, declaration, check_block(checker, node->b)));
    return loop_end(checker, &outside, before, loop);
}
