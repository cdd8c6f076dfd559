// Sends each kind of expression to the file that checks it, and checks the simplest itself.
#include <string.h>

#include "frontend/check/checker.h"

Tree *construction(Checker *checker, Type *type, Tree *initializer) {
    if (type->kind == TYPE_ERROR || failed(initializer) || any_failed(initializer->list))
        return checker->error;
    if (initializer->kind == TREE_PARENS && initializer->list.count == 1)
        return cast(checker, initializer->list.items[0], type, initializer->pos);
    if (type->kind == TYPE_RECORD || type->kind == TYPE_ARRAY)
        return object_of(checker, type, initializer, initializer->pos);
    if (type->kind == TYPE_VOID)
        return statements(checker, (Trees){0}, initializer->pos);
    return initial_value(checker, type->plain, initializer, initializer->pos);
}

static Tree *check_list(Checker *checker, const Node *node, TreeKind kind) {
    Tree *list = tree_new(checker, kind, checker->no_type, node->pos);
    FOR_EACH (at, node->list) {
        bool is_designated = (*at)->kind == NODE_VARIABLE;
        Tree *item = check_expression(checker, is_designated ? (*at)->b : *at);
        item = *PUSH(checker, &list->list, is_designated ? tree_copy(checker, item) : item);
        if (is_designated)
            item->designator = (*at)->name;
    }
    return any_failed(list->list) ? checker->error : list;
}

static Tree *check_name(Checker *checker, const Node *node) {
    bool asks_function = strcmp(node->name, "__func__") == 0 || strcmp(node->name, "__FUNCTION__") == 0;
    if (asks_function && checker->at.routine)
        return string_literal(checker, checker->at.routine->name, (int64_t)strlen(checker->at.routine->name),
                              node->pos);
    Name *name = find_name(checker, node, true);
    return name ? name_tree(checker, name, node, NULL) : checker->error;
}

static Tree *check_real(Checker *checker, const Node *node) {
    if (node->op == BUILTIN_LONG_DOUBLE)
        return refuse(checker, node->pos, "long double is not supported; leave out the L");
    return real_number(checker, checker->builtins[node->op], node->op == BUILTIN_FLOAT ? (float)node->real : node->real,
                       node->pos);
}

static Tree *check_size(Checker *checker, const Node *node) {
    int32_t full = full_begin(checker);
    Type *type = names_type(checker, node->a) ? referred(resolve_type(checker, node->a))
                                              : check_expression(checker, node->a)->type;
    full_end(checker, full, NULL);
    if (type->kind == TYPE_ERROR)
        return checker->error;
    if (type->kind == TYPE_NONE || type->kind == TYPE_VOID || (type->kind == TYPE_RECORD && type->record->is_entity))
        return fail(checker, node->pos, "this has no size that a model can use");
    return whole_number(checker, BUILTIN(checker, UNSIGNED_LONG), size_of(checker, type, node->pos), node->pos);
}

// An attribute has no address, but a model may hash or write out its bytes: those of a copy serve.
static Tree *cast_operand(Checker *checker, const Node *node, const Type *type) {
    bool to_bytes = type->kind == TYPE_POINTER && (type->target->kind == TYPE_VOID || is_integral(type->target)) &&
                    builtin_size(type->target->builtin) == 1 && !is_bool(type->target);
    if (!to_bytes || node->kind != NODE_UNARY || node->op != OPERATOR_ADDRESS || node->a->kind == NODE_SUBSCRIPT)
        return check_expression(checker, node);
    Tree *place = check_expression(checker, node->a);
    return apply_unary(checker, OPERATOR_ADDRESS, place->kind == TREE_ATTRIBUTE ? materialized(checker, place) : place,
                       node->pos);
}

static Tree *check_cast(Checker *checker, const Node *node) {
    Type *type = resolve_type(checker, node->a);
    Tree *operand = cast_operand(checker, node->b, type);
    if (node->name && strcmp(node->name, "dynamic_cast") == 0)
        return refuse(checker, node->pos, "dynamic_cast is not supported");
    return operand->kind == TREE_BRACES ? construction(checker, type, operand)
                                        : cast(checker, operand, type, node->pos);
}

static Tree *check_binary(Checker *checker, const Node *node) {
    Tree *left = check_expression(checker, node->a), *right = check_expression(checker, node->b);
    remark_division(checker, node, left, right);
    return apply_binary(checker, (Operator)node->op, left, right, node->pos);
}

static Tree *check_kind(Checker *checker, const Node *node) {
    Tree *first = NULL;
    switch (node->kind) {
    case NODE_NAME: return check_name(checker, node);
    case NODE_INTEGER: return whole_number(checker, checker->builtins[node->op], node->integer, node->pos);
    case NODE_REAL: return check_real(checker, node);
    case NODE_STRING: return string_literal(checker, node->name, node->integer, node->pos);
    case NODE_NULLPTR: return whole_number(checker, checker->null_type, 0, node->pos);
    case NODE_THIS: return (first = this_value(checker)) ? first : fail(checker, node->pos, "there is no 'this' here");
    case NODE_UNARY: return check_unary(checker, node);
    case NODE_BINARY: return check_binary(checker, node);
    case NODE_ASSIGN:
        first = check_expression(checker, node->a);
        return assign(checker, (Operator)node->op, first, check_expression(checker, node->b), node->pos);
    case NODE_CONDITIONAL: return check_conditional(checker, node);
    case NODE_CALL: return check_call(checker, node);
    case NODE_CONSTRUCT:
        first = check_list(checker, node, node->flags & FLAG_BRACES ? TREE_BRACES : TREE_PARENS);
        return construction(checker, resolve_type(checker, node->a), first);
    case NODE_SUBSCRIPT: return check_subscript(checker, node);
    case NODE_MEMBER: return member_of(checker, member_object(checker, node), node);
    case NODE_CAST: return check_cast(checker, node);
    case NODE_SIZEOF: return check_size(checker, node);
    case NODE_NEW: return check_new(checker, node);
    case NODE_DELETE: return check_delete(checker, node);
    case NODE_BRACES: return check_list(checker, node, TREE_BRACES);
    case NODE_PARENS: return check_list(checker, node, TREE_PARENS);
    case NODE_LAMBDA: return check_lambda(checker, node);
    case NODE_UNSUPPORTED: return refuse(checker, node->pos, "%s is not supported", node->name);
    default: return fail(checker, node->pos, "expected a value");
    }
}

Tree *check_expression(Checker *checker, const Node *node) {
    if (!descend(checker, node->pos))
        return checker->error;
    Tree *tree = check_kind(checker, node);
    checker->depth--;
    remark_expression(checker, node, tree);
    return tree;
}
