// Blocks, declarations, `if` and `return`. Loops are in loop.c, and `switch` and the other jumps in jump.c.
#include "frontend/check/checker.h"

Block block_begin(Checker *checker, Pos pos) {
    Block outer = {checker->at.scope, checker->at.region};
    checker->at.scope = scope_new(checker, SCOPE_BLOCK, outer.scope);
    checker->at.region = tree_new(checker, TREE_SCOPE, BUILTIN(checker, VOID), pos);
    checker->at.region->b = outer.region;
    return outer;
}

Tree *block_end(Checker *checker, Block outer, Tree *content) {
    Tree *region = checker->at.region;
    region->a = content;
    checker->at.scope = outer.scope;
    checker->at.region = outer.region;
    return region;
}

static Tree *check_statements(Checker *checker, const Node *node) {
    Trees list = {0};
    FOR_EACH (statement, node->list)
        PUSH(checker, &list, check_statement(checker, *statement));
    return statements(checker, list, node->pos);
}

Tree *check_block(Checker *checker, const Node *node) {
    Block outer = block_begin(checker, node->pos);
    return block_end(checker, outer,
                     node->kind == NODE_BLOCK ? check_statements(checker, node) : check_statement(checker, node));
}

Tree *check_condition(Checker *checker, const Node *node, Tree **declaration, bool is_test) {
    *declaration = node->kind == NODE_VARIABLE ? declare_local(checker, node, NULL) : NULL;
    int32_t full = full_begin(checker);
    Tree *value =
        node->kind == NODE_VARIABLE ? find_visible(checker, node->name)->tree : check_expression(checker, node);
    return full_end(checker, full, is_test ? truth_of(checker, value) : scalar_of(checker, value));
}

static Tree *check_branches(Checker *checker, const Node *node, Tree *test) {
    if (!(node->flags & FLAG_CONSTEXPR)) {
        Tree *yes = check_block(checker, node->b);
        return choice(checker, test, yes, node->c ? check_block(checker, node->c) : NULL, BUILTIN(checker, VOID));
    }
    const Tree *known = evaluated(checker, test);
    if (!known)
        return failed(test) ? test : fail(checker, node->a->pos, "the condition of 'if constexpr' must be a constant");
    const Node *taken = known->k ? node->b : node->c;
    return taken ? check_block(checker, taken) : NULL;
}

static Tree *check_if(Checker *checker, const Node *node) {
    Block outer = block_begin(checker, node->pos);
    Tree *first = node->d ? check_statement(checker, node->d) : NULL, *declaration = NULL;
    Tree *test = check_condition(checker, node->a, &declaration, true);
    return block_end(checker, outer,
                     then(checker, then(checker, first, declaration), check_branches(checker, node, test)));
}

// ---- Returning

// A variable of the function is moved, not copied.
static Tree *returned_object(Checker *checker, const Node *node, Tree *value) {
    if (node->kind == NODE_NAME && value->kind == TREE_LOCAL && value->type->plain == checker->at.result->type)
        value->expiring = true;
    return initialize(checker, checker->at.result, value);
}

static Type *result_type(Checker *checker, Tree *value) {
    Routine *routine = checker->at.routine;
    Type *type = routine->type;
    if (holds_auto(type->target)) {
        Type *result = value && value->type->kind != TYPE_VOID ? deduce_auto(checker, type->target, value)
                                                               : BUILTIN(checker, VOID);
        routine->type = function_of(checker->arena, result->plain, type->parameters, type->is_variadic);
        prepare_result(checker);
    }
    return routine->type->target;
}

static Tree *check_return(Checker *checker, const Node *node) {
    int32_t full = full_begin(checker);
    Tree *value = node->a ? check_expression(checker, node->a) : NULL,
         *leave = tree_new(checker, TREE_RETURN, BUILTIN(checker, VOID), node->pos);
    Type *type = result_type(checker, value);
    const char *name = checker->at.routine->name;
    if (type->kind == TYPE_ERROR || (value && failed(value)))
        value = checker->error;
    else if (type->kind == TYPE_VOID && value && value->type->kind != TYPE_VOID)
        value = fail(checker, node->pos, "'%s' is void, and cannot return a value", name);
    else if (type->kind != TYPE_VOID && !value)
        value = fail(checker, node->pos, "'%s' must return a value of type %s", name, SHOWN(checker, type));
    else if (type->kind != TYPE_VOID)
        value = type->kind == TYPE_RECORD ? returned_object(checker, node->a, value) : convert(checker, value, type);
    value = full_end(checker, full, value);
    if (type->kind == TYPE_VOID || type->kind == TYPE_RECORD)
        return then(checker, value, leave);
    leave->a = value;
    return leave;
}

// ---- Statements

static Tree *check_kind(Checker *checker, const Node *node) {
    switch (node->kind) {
    case NODE_BLOCK: return check_block(checker, node);
    case NODE_GROUP: return check_statements(checker, node);
    case NODE_IF: return check_if(checker, node);
    case NODE_WHILE:
    case NODE_DO:
    case NODE_FOR: return check_loop(checker, node);
    case NODE_RANGE_FOR: return check_range_for(checker, node);
    case NODE_SWITCH:
    case NODE_CASE:
    case NODE_LABEL:
    case NODE_GOTO:
    case NODE_BREAK:
    case NODE_CONTINUE: return check_jump(checker, node);
    case NODE_RETURN: return check_return(checker, node);
    case NODE_VARIABLE:
    case NODE_BINDING: return declare_local(checker, node, NULL);
    case NODE_STATIC_ASSERT: check_assertion(checker, node); return NULL;
    case NODE_FUNCTION:
    case NODE_TYPEDEF:
    case NODE_CLASS:
    case NODE_ENUM:
    case NODE_USING: declare_node(checker, checker->at.scope, node); return NULL;
    default: {
        int32_t full = full_begin(checker);
        return full_end(checker, full, discarded(checker, check_expression(checker, node)));
    }
    }
}

Tree *check_statement(Checker *checker, const Node *node) {
    if (!descend(checker, node->pos))
        return checker->error;
    Tree *tree = check_kind(checker, node);
    checker->depth--;
    return tree;
}
