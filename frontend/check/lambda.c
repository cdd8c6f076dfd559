// A lambda is an object of a class of its own, with a field for each capture and the body as its operator(). A default
// capture takes every local variable whose name the body mentions.
#include <string.h>

#include "frontend/check/checker.h"

typedef struct {
    Record *record;
    Trees values; // for each field
    bool by_reference;
} Closure;

static void add_capture(Checker *checker, Closure *closure, const char *text, Tree *value, bool by_reference) {
    if (map_get(&closure->record->scope->names, text))
        return;
    Name *field = name_add(checker, closure->record->scope, NAME_FIELD, text, NULL);
    if (value->type->kind == TYPE_NONE)
        value = value_of(checker, value);
    field->type =
        by_reference && is_place(value) ? reference_to(checker->arena, value->type, false) : value->type->plain;
    PUSH(checker, &closure->record->fields, field);
    PUSH(checker, &closure->values, value);
}

static void capture_this(Checker *checker, Closure *closure) {
    Tree *self = this_value(checker);
    if (self)
        add_capture(checker, closure, "this", self, false);
}

static void capture_mentioned(Checker *checker, Closure *closure, const Node *node) {
    if (!node || !descend(checker, node->pos))
        return;
    Name *name = node->kind == NODE_NAME && !node->a ? find_visible(checker, node->name) : NULL;
    if (node->kind == NODE_VARIABLE && !node->a && node->name) // the capture of an inner lambda
        name = find_visible(checker, node->name);
    const Record *record = name ? name->scope->record : NULL;
    bool is_local = name && name->owner == checker->at.routine && name->tree && is_place(name->tree);
    if (is_local || (record && record->is_closure && name->kind == NAME_FIELD))
        add_capture(checker, closure, node->name, name_tree(checker, name, node, NULL), closure->by_reference);
    else if (record || node->kind == NODE_THIS)
        capture_this(checker, closure);
    const Node *parts[] = {node->a, node->kind == NODE_MEMBER ? NULL : node->b, node->c, node->d};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        capture_mentioned(checker, closure, parts[i]);
    FOR_EACH (item, node->list)
        capture_mentioned(checker, closure, *item);
    checker->depth--;
}

static void capture_named(Checker *checker, Closure *closure, const Node *capture) {
    Node *name = MAKE(checker, Node);
    *name = (Node){.kind = NODE_NAME, .name = capture->name, .pos = capture->pos};
    if (strcmp(capture->name, "this") == 0) {
        capture_this(checker, closure);
        return;
    }
    Tree *value = check_expression(checker, capture->b ? capture->b : name);
    if (capture->b || value->kind != TREE_CONSTANT)
        add_capture(checker, closure, capture->name, value, capture->flags & FLAG_BY_REFERENCE);
}

static bool mentions_auto(const Node *type) {
    while (type && (type->kind == NODE_POINTER_TYPE || type->kind == NODE_REFERENCE_TYPE))
        type = type->a;
    return type && type->kind == NODE_BUILTIN_TYPE && type->op == BUILTIN_AUTO;
}

static void add_body(Checker *checker, Record *record, const Node *lambda) {
    Node *function = MAKE(checker, Node), *type = arena_copy(checker->arena, lambda->a, sizeof(Node));
    if (!type->a) {
        type->a = MAKE(checker, Node);
        *type->a = (Node){.kind = NODE_BUILTIN_TYPE, .op = BUILTIN_AUTO, .pos = lambda->pos};
    }
    type->flags |= FLAG_CONST;
    *function = (Node){.kind = NODE_FUNCTION, .name = "operator()", .pos = lambda->pos, .a = type, .b = lambda->b};
    function->flags = record->fields.count ? 0 : FLAG_STATIC;
    declare_node(checker, record->scope, function);
    FOR_EACH (parameter, type->list)
        VEC_LAST(record->scope->order)->routine->is_generic |= mentions_auto((*parameter)->a);
}

Tree *check_lambda(Checker *checker, const Node *node) {
    Closure closure = {.record = record_new(checker, "lambda", node, checker->at.scope),
                       .by_reference = node->flags & FLAG_BY_REFERENCE};
    Record *record = closure.record;
    record->is_closure = true;
    record->opened = STAGE_DONE;
    FOR_EACH (capture, node->list)
        capture_named(checker, &closure, *capture);
    if (node->flags & (FLAG_BY_REFERENCE | FLAG_BY_VALUE))
        capture_mentioned(checker, &closure, node->b);
    if (any_failed(closure.values))
        return checker->error;
    add_body(checker, record, node);
    record_lay_out(checker, record);
    Tree *place = NULL, *object = object_begin(checker, record->type, node->pos, &place);
    Trees code = {0};
    for (int32_t i = 0; i < closure.values.count; i++)
        PUSH(checker, &code, initialize_field(checker, place, record->fields.items[i], closure.values.items[i]));
    object->a = statements(checker, code, node->pos);
    return object;
}
