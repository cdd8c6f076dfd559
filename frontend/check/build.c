// Makes trees. An operation on constants is computed at once, which is what makes constant expressions constant.
#include "frontend/check/checker.h"
#include "frontend/emit/ir.h"

Tree *tree_new(Checker *checker, TreeKind kind, Type *type, Pos pos) {
    Tree *tree = MAKE(checker, Tree);
    tree->kind = kind;
    tree->type = type;
    tree->pos = pos;
    return tree;
}

Tree *tree_copy(Checker *checker, const Tree *tree) {
    return arena_copy(checker->arena, tree, sizeof(Tree));
}

Trees trees_of(Checker *checker, Tree *const *items, size_t count) {
    return (Trees){arena_copy(checker->arena, items, count * sizeof(Tree *)), (int32_t)count, (int32_t)count};
}

bool any_failed(Trees trees) {
    FOR_EACH (tree, trees)
        if (failed(*tree))
            return true;
    return false;
}

Tree *retyped(Checker *checker, Tree *tree, Type *type) {
    if (tree->type == type || failed(tree))
        return tree;
    Tree *copy = tree_copy(checker, tree);
    copy->type = type;
    if (is_place(tree) && (tree->kind == TREE_SEQUENCE || tree->kind == TREE_CHOICE)) {
        copy->b = retyped(checker, tree->b, type);
        copy->c = tree->c ? retyped(checker, tree->c, type) : NULL;
    }
    return copy;
}

Tree *whole_number(Checker *checker, Type *type, int64_t value, Pos pos) {
    Tree *tree = tree_new(checker, TREE_CONSTANT, type, pos);
    tree->k = value;
    return tree;
}

Tree *real_number(Checker *checker, Type *type, double value, Pos pos) {
    Tree *tree = tree_new(checker, TREE_CONSTANT, type, pos);
    tree->f = value;
    return tree;
}

static bool is_computable(const Tree *tree) {
    Effect effect = opcode_info[tree->op].effect;
    bool known = (effect == EFFECT_PURE || effect == EFFECT_CHECK) && tree->list.count > 0 &&
                 opcode_info[tree->op].operands[0] == OPERAND_W;
    FOR_EACH (operand, tree->list)
        known &= (*operand)->kind == TREE_CONSTANT;
    return known;
}

Tree *operation_with(Checker *checker, Opcode op, Type *type, Trees operands, int32_t x, int32_t y, Pos pos) {
    if (any_failed(operands))
        return checker->error;
    Tree *tree = tree_new(checker, TREE_OPERATION, type, pos);
    tree->op = op;
    tree->list = operands;
    tree->x = x;
    tree->y = y;
    int64_t bits = 0;
    if (is_computable(tree) &&
        fold_instruction(checker->model, op, tree->k, operands.items[0]->k, VEC_LAST(operands)->k, &bits))
        return whole_number(checker, type, bits, pos);
    return tree;
}

Tree *operation(Checker *checker, Opcode op, Type *type, Tree *first, Tree *second) {
    Tree *operands[] = {first, second};
    return operation_with(checker, op, type, trees_of(checker, operands, second ? 2 : 1), 0, 0, first->pos);
}

Tree *statements(Checker *checker, Trees list, Pos pos) {
    Tree *tree = tree_new(checker, TREE_SEQUENCE, BUILTIN(checker, VOID), pos);
    FOR_EACH (item, list)
        if (*item)
            PUSH(checker, &tree->list, *item);
    return tree;
}

Tree *after(Checker *checker, Trees before, Tree *result) {
    if (before.count == 0 || failed(result))
        return result;
    Tree *tree = statements(checker, before, result->pos);
    tree->b = result;
    tree->type = result->type;
    tree->expiring = result->expiring;
    tree->name = is_place(result) ? result->name : NULL;
    return tree;
}

Tree *then(Checker *checker, Tree *first, Tree *second) {
    return first && second ? after(checker, TREES(checker, first), second) : first ? first : second;
}

Tree *choice(Checker *checker, Tree *test, Tree *yes, Tree *no, Type *type) {
    if (failed(test) || (yes && failed(yes)) || (no && failed(no)))
        return checker->error;
    if (test->kind == TREE_CONSTANT && type->kind != TYPE_VOID && yes && no)
        return retyped(checker, test->k ? yes : no, type);
    Tree *tree = tree_new(checker, TREE_CHOICE, type, test->pos);
    tree->a = test;
    tree->b = yes;
    tree->c = no;
    return tree;
}

Tree *counted_loop(Checker *checker, Tree *counter, Tree *limit, Tree *body) {
    Tree *loop = tree_new(checker, TREE_LOOP, BUILTIN(checker, VOID), counter->pos);
    Tree *count = value_of(checker, counter), *one = whole_number(checker, counter->type, 1, counter->pos);
    loop->a = operation(checker, OP_LT, BUILTIN(checker, BOOL), count, limit);
    loop->b = body;
    loop->c = store(checker, counter, operation(checker, OP_ADD, counter->type, count, one));
    return loop;
}
