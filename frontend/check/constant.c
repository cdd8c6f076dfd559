// What is known before the model runs: constant expressions, and the literals of static memory.
#include <string.h>

#include "frontend/check/checker.h"

enum { MAX_BAKED_SIZE = 1 << 26, MAX_EVALUATION_STEPS = 100000 };

// ---- Constants. Building a tree has folded all else, so this only looks through calls of constexpr functions

typedef struct {
    const Routine *routine;
    Trees arguments;
    int32_t *steps;
} Binding;

static Tree *evaluate(Checker *checker, Tree *tree, const Binding *binding);

static Tree *returned_value(Tree *body) {
    while (body && (body->kind == TREE_SCOPE || (body->kind == TREE_SEQUENCE && body->list.count)))
        body = body->kind == TREE_SCOPE ? body->a : body->list.items[0];
    return body && body->kind == TREE_RETURN ? body->a : NULL;
}

static Tree *evaluate_call(Checker *checker, const Tree *call, const Binding *binding) {
    Routine *routine = call->routine;
    if (call->op != OP_CALL || !(routine->node && routine->node->flags & FLAG_CONSTEXPR))
        return NULL;
    Binding inner = {.routine = routine, .steps = binding->steps};
    FOR_EACH (argument, call->list) {
        bool is_this = has_this(routine) && argument == call->list.items;
        if (!*PUSH(checker, &inner.arguments, evaluate(checker, *argument, binding)) && !is_this)
            return NULL;
    }
    check_routine(checker, routine);
    Tree *value = returned_value(routine->body);
    return value ? evaluate(checker, value, &inner) : NULL;
}

static Tree *evaluate_kind(Checker *checker, Tree *tree, const Binding *binding) {
    Trees operands = {0};
    Tree *known = NULL;
    switch (tree->kind) {
    case TREE_CONSTANT: return tree;
    case TREE_CALL: return evaluate_call(checker, tree, binding);
    case TREE_LOAD:
        for (int32_t i = 0; i < binding->arguments.count && i < binding->routine->inputs.count; i++)
            if (tree->a->local == binding->routine->inputs.items[i])
                return binding->arguments.items[i];
        return NULL;
    case TREE_CHOICE:
        known = tree->type->kind == TYPE_VOID ? NULL : evaluate(checker, tree->a, binding);
        return known ? evaluate(checker, known->k ? tree->b : tree->c, binding) : NULL;
    case TREE_OPERATION:
        FOR_EACH (operand, tree->list)
            if (!*PUSH(checker, &operands, evaluate(checker, *operand, binding)))
                return NULL;
        known = operation_with(checker, (Opcode)tree->op, tree->type, operands, tree->x, tree->y, tree->pos);
        return known->kind == TREE_CONSTANT ? known : NULL;
    default: return NULL;
    }
}

static Tree *evaluate(Checker *checker, Tree *tree, const Binding *binding) {
    if (++*binding->steps > MAX_EVALUATION_STEPS || !descend(checker, tree->pos))
        return NULL;
    Tree *known = evaluate_kind(checker, tree, binding);
    checker->depth--;
    return known;
}

Tree *evaluated(Checker *checker, Tree *tree) {
    int32_t steps = 0;
    Tree *known = is_scalar(tree->type) ? evaluate(checker, tree, &(Binding){.steps = &steps}) : NULL;
    return known ? retyped(checker, known, tree->type) : NULL;
}

bool check_integer(Checker *checker, const Node *node, int64_t *value) {
    int32_t full = full_begin(checker);
    Tree *tree = value_of(checker, check_expression(checker, node));
    full_end(checker, full, tree);
    Tree *known = is_integral(tree->type) ? evaluated(checker, tree) : NULL;
    if (known)
        *value = known->k;
    else if (!failed(tree))
        fail(checker, node->pos, "expected a whole number that is known when the model is compiled");
    return known != NULL;
}

// ---- Literals

static Tree *literal(Checker *checker, const uint8_t *bytes, int64_t size, int32_t alignment) {
    Model *model = checker->model;
    while (model->data.count % alignment)
        VEC_PUSH(&model->arena, &model->data, 0);
    Tree *tree = tree_new(checker, TREE_LITERAL, BUILTIN(checker, LONG), (Pos){0});
    tree->k = model->data.count;
    for (int64_t i = 0; i < size; i++)
        VEC_PUSH(&model->arena, &model->data, bytes[i]);
    return tree;
}

Tree *string_literal(Checker *checker, const char *bytes, int64_t length, Pos pos) {
    Tree *address = map_get_bytes(&checker->strings, bytes, (size_t)length + 1);
    if (!address) {
        address = literal(checker, (const uint8_t *)bytes, length + 1, 1);
        map_put_bytes(checker->arena, &checker->strings, bytes, (size_t)length + 1, address);
    }
    Type *type = array_of(checker->arena, const_of(checker->arena, BUILTIN(checker, CHAR)), length + 1);
    Tree *place = place_at(checker, address, type);
    place->pos = pos;
    return place;
}

static bool is_in_object(const Tree *place, const Tree *object) {
    return place->kind == TREE_AT && place->a->kind == TREE_LOAD && place->a->a->local == object->local;
}

static bool bake(Checker *checker, const Tree *code, const Tree *object, uint8_t *bytes) {
    if (code->kind == TREE_SEQUENCE) {
        FOR_EACH (item, code->list)
            if (!bake(checker, *item, object, bytes))
                return false;
        return !code->b || bake(checker, code->b, object, bytes);
    }
    if (code->kind == TREE_OPERATION)
        return code->op == OP_ZERO;
    const Tree *value = code->kind == TREE_STORE && is_in_object(code->a, object) ? evaluated(checker, code->b) : NULL;
    if (!value)
        return false;
    Scalar scalar = type_scalar(code->a->type);
    float single = scalar == SCALAR_F32 ? (float)value->f : 0;
    memcpy(bytes + code->a->x, scalar == SCALAR_F32 ? (const void *)&single : &value->k, (size_t)scalar_size(scalar));
    return true;
}

Tree *baked(Checker *checker, const Tree *object) {
    int64_t size = object->kind == TREE_OBJECT && object->a ? size_of(checker, object->type, object->pos) : 0;
    if (size == 0 || size > MAX_BAKED_SIZE || needs_destruction(checker, object->type))
        return NULL;
    uint8_t *bytes = arena_alloc(checker->arena, (size_t)size);
    return bake(checker, object->a, object, bytes) ? literal(checker, bytes, size, 8) : NULL;
}
