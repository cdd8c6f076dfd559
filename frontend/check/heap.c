// new and delete. A block is zero when it is new, and knows its own size.
#include "frontend/check/checker.h"

static Tree *new_entity(Checker *checker, const Node *node, Type *type, const Tree *initializer) {
    if (node->d || (initializer && initializer->list.count))
        return fail(checker, node->pos, "a new %s takes no arguments; give them to its Start function", type->name);
    Trees before = {0};
    Tree *entity = operation_with(checker, OP_NEW_ENTITY, pointer_to(checker->arena, type), (Trees){0},
                                  type->record->entity, 0, node->pos);
    entity = held(checker, entity, &before);
    PUSH(checker, &before, construct_members(checker, target_of(checker, entity, node->pos), (Nodes){0}));
    return after(checker, before, entity);
}

static Tree *allocated(Checker *checker, Type *type, Tree *count, Pos pos) {
    Type *word = BUILTIN(checker, LONG);
    Tree *bytes =
        operation(checker, OP_MUL, word, count, whole_number(checker, word, size_of(checker, type, pos), pos));
    return operation_with(checker, OP_ALLOC, pointer_to(checker->arena, type), TREES(checker, bytes), 0, 0, pos);
}

static Tree *item_at(Checker *checker, Tree *block, Tree *index, Trees *before) {
    return anchored(checker,
                    target_of(checker, builtin_binary(checker, OPERATOR_ADD, block, index, block->pos), block->pos),
                    before);
}

static Tree *new_array(Checker *checker, const Node *node, Type *type, Tree *initializer) {
    Type *word = BUILTIN(checker, LONG);
    Trees before = {0}, each = {0}, given = initializer ? initializer->list : (Trees){0};
    Tree *count = node->b ? convert(checker, check_expression(checker, node->b), word)
                          : whole_number(checker, word, given.count, node->pos);
    count = held(checker, count, &before);
    Tree *block = held(checker, allocated(checker, type, count, node->pos), &before);
    if (failed(block))
        return block;
    for (int32_t i = 0; i < given.count; i++) {
        Tree *item = item_at(checker, block, whole_number(checker, word, i, node->pos), &before);
        PUSH(checker, &before, initialize(checker, item, given.items[i]));
    }
    if (!starts_zero(checker, type)) {
        Tree *counter = local_place(checker, word, node->pos), *item = item_at(checker, block, counter, &each);
        PUSH(checker, &each, initialize(checker, item, NULL));
        PUSH(checker, &before, store(checker, counter, whole_number(checker, word, given.count, node->pos)));
        PUSH(checker, &before, counted_loop(checker, counter, count, statements(checker, each, node->pos)));
    }
    return after(checker, before, block);
}

Tree *check_new(Checker *checker, const Node *node) {
    Type *type = resolve_type(checker, node->a);
    Tree *initializer = node->c ? check_expression(checker, node->c) : NULL;
    if (type->kind == TYPE_ERROR || (initializer && failed(initializer)))
        return checker->error;
    if (type->kind == TYPE_VOID || type->kind == TYPE_REFERENCE || type->kind == TYPE_FUNCTION ||
        type->kind == TYPE_AUTO)
        return fail(checker, node->pos, "there can be no new %s", SHOWN(checker, type));
    if (type->kind == TYPE_RECORD && type->record->is_entity)
        return node->b
                   ? refuse(checker, node->pos, "an array of entities is not supported; use one of pointers to them")
                   : new_entity(checker, node, type, initializer);
    if (node->b || (node->flags & FLAG_ARRAY))
        return new_array(checker, node, type, initializer);
    Trees before = {0};
    Tree *block =
        node->d ? cast(checker, check_expression(checker, node->d), pointer_to(checker->arena, type), node->pos)
                : allocated(checker, type, whole_number(checker, BUILTIN(checker, LONG), 1, node->pos), node->pos);
    block = held(checker, block, &before);
    Tree *place = anchored(checker, target_of(checker, block, node->pos), &before);
    if (failed(place))
        return place;
    PUSH(checker, &before, initialize(checker, place, initializer));
    return after(checker, before,
                 retyped(checker, block, decayed(checker->arena, type->kind == TYPE_ARRAY ? type : block->type)));
}

// From the last to the first.
static Tree *destroy_items(Checker *checker, Tree *block, Pos pos) {
    Type *word = BUILTIN(checker, LONG);
    Trees before = {0}, each = {0};
    Tree *size = whole_number(checker, word, size_of(checker, block->type->target, pos), pos);
    Tree *count = held(
        checker, operation(checker, OP_DIV, word, operation(checker, OP_PTR_ROOM, word, block, NULL), size), &before);
    Tree *counter = local_place(checker, word, pos),
         *last = operation(checker, OP_SUB, word, count, whole_number(checker, word, 1, pos));
    Tree *item = item_at(checker, block, operation(checker, OP_SUB, word, last, value_of(checker, counter)), &each);
    PUSH(checker, &each, destroy(checker, item));
    PUSH(checker, &before, store(checker, counter, whole_number(checker, word, 0, pos)));
    return after(checker, before, counted_loop(checker, counter, count, statements(checker, each, pos)));
}

Tree *check_delete(Checker *checker, const Node *node) {
    Type *nothing = BUILTIN(checker, VOID);
    Trees before = {0}, ending = {0};
    Tree *block = scalar_of(checker, check_expression(checker, node->a));
    if (failed(block))
        return block;
    if (block->type->kind != TYPE_POINTER)
        return fail(checker, node->pos, "only a pointer can be deleted, not a value of type %s",
                    SHOWN(checker, block->type));
    if (is_entity_pointer(block->type))
        return refuse(checker, node->pos, "deleting an entity is not supported; its Finish function ends it");
    block = held(checker, block, &before);
    if (needs_destruction(checker, block->type->target)) {
        Tree *code = node->flags & FLAG_ARRAY
                         ? destroy_items(checker, block, node->pos)
                         : destroy(checker, anchored(checker, target_of(checker, block, node->pos), &ending));
        PUSH(checker, &before, choice(checker, truth_of(checker, block), after(checker, ending, code), NULL, nothing));
    }
    return after(checker, before, operation_with(checker, OP_FREE, nothing, TREES(checker, block), 0, 0, node->pos));
}
