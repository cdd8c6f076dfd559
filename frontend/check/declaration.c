// Notes declarations in their scopes, without looking into them.
#include <string.h>

#include "frontend/check/checker.h"

static Scope *nearest_namespace(Scope *scope) {
    while (scope->kind != SCOPE_NAMESPACE)
        scope = scope->outer;
    return scope;
}

// An earlier declaration by the same author. What the compiler declares counts as the model's.
static Name *earlier_name(const Checker *checker, const Scope *scope, const Node *node) {
    bool library = author_of(checker, node->pos) == BY_LIBRARY;
    Name *name = map_get(&scope->names, node->name);
    while (name && name->library != library)
        name = name->next;
    return name;
}

static void fail_twice(Checker *checker, const Node *node, const Name *earlier) {
    fail(checker, node->pos, "'%s' is already declared", node->name);
    if (author_of(checker, earlier->pos) == BY_MODEL)
        add_note(checker, earlier->pos, "it is declared here");
}

// ---- Functions and variables

static void declare_routine(Checker *checker, Scope *scope, const Node *node, const Node *template) {
    Scope *home = node->flags & FLAG_FRIEND ? nearest_namespace(scope) : scope;
    if (scope->kind == SCOPE_BLOCK || ((node->flags & FLAG_FRIEND) && !node->b))
        return; // all functions are visible everywhere
    Routine *routine = routine_new(checker, node->name, node, scope);
    routine->template = template;
    routine->is_generic = template != NULL;
    routine->record = home->record;
    routine->is_constructor = home->record && strcmp(node->name, home->record->name) == 0;
    name_add(checker, home, NAME_ROUTINE, routine->is_constructor ? "" : node->name, node)->routine = routine;
}

static void declare_variable(Checker *checker, Scope *scope, const Node *node) {
    Name *name = earlier_name(checker, scope, node);
    bool only_declares = (node->flags & FLAG_EXTERN) && !node->b;
    name = !name && only_declares ? map_get(&scope->names, node->name) : name;
    if (name && name->kind == NAME_VARIABLE &&
        (only_declares || node->c || (name->node && name->node->flags & FLAG_EXTERN))) {
        if (!only_declares && (node->b || !node->c))
            name->node = node;
        return;
    }
    if (name && name->kind != NAME_TYPE) {
        fail_twice(checker, node, name);
    } else if (scope->record && !(node->flags & FLAG_STATIC)) {
        PUSH(checker, &scope->record->fields, name_add(checker, scope, NAME_FIELD, node->name, node));
    } else {
        name = name_add(checker, scope, NAME_VARIABLE, node->name, node);
        name->index = checker->variables.count;
        PUSH(checker, &checker->variables, name);
    }
}

// ---- Types

static void declare_class(Checker *checker, Scope *scope, const Node *node) {
    Name *name = earlier_name(checker, scope, node);
    bool defines = node->flags & FLAG_DEFINED;
    if (!defines && (name || (node->flags & FLAG_FRIEND) ||
                     (scope->kind != SCOPE_NAMESPACE && find_in(checker, checker->global, node->name))))
        return;
    Record *record = name && name->type && name->type->kind == TYPE_RECORD ? name->type->record : NULL;
    if (name && name->kind == NAME_TYPE && name->stage == STAGE_NOTED) { // typedef struct S S; struct S {...};
        name->type = record_new(checker, node->name, node, scope)->type;
        name->stage = STAGE_DONE;
    } else if (name && (!record || record->node || record->is_entity)) {
        fail_twice(checker, node, name);
    } else if (record) {
        record->node = node;
    } else {
        name = name_add(checker, scope, NAME_TYPE, node->name, node);
        name->type = record_new(checker, node->name, defines ? node : NULL, scope)->type;
        name->stage = STAGE_DONE;
    }
}

static void declare_enum(Checker *checker, Scope *scope, const Node *node) {
    Name *name = earlier_name(checker, scope, node);
    if (name && node->list.count == 0)
        return;
    if (name && name->node && name->node->kind == NODE_ENUM && name->node->list.count == 0)
        name->node = node;
    else if (name)
        return fail_twice(checker, node, name);
    else
        name = name_add(checker, scope, NAME_TYPE, node->name, node);
    name->inner = scope_new(checker, SCOPE_BLOCK, scope);
    if (!(node->flags & FLAG_SCOPED))
        FOR_EACH (enumerator, node->list)
            name_add(checker, scope, NAME_VARIABLE, (*enumerator)->name, *enumerator)->target = name;
}

static void declare_template(Checker *checker, Scope *scope, const Node *node) {
    const Node *inner = node->a;
    if (inner->kind == NODE_FUNCTION) {
        if (node->list.count == 0) // an explicit specialization serves as an overload
            declare_routine(checker, scope, inner, NULL);
        else
            declare_routine(checker, scope, inner, node);
        return;
    }
    if (inner->kind != NODE_CLASS && inner->kind != NODE_TYPEDEF) {
        refuse(checker, inner->pos, "%s is not supported",
               inner->kind == NODE_UNSUPPORTED ? inner->name : "this kind of template");
        return;
    }
    Name *name = inner->kind == NODE_CLASS && inner->b ? map_get(&scope->names, inner->name)
                                                       : earlier_name(checker, scope, inner);
    if (inner->flags & FLAG_FRIEND)
        return;
    if (!name)
        name_add(checker, scope, NAME_TEMPLATE, inner->name, node)->library =
            author_of(checker, inner->pos) == BY_LIBRARY;
    else if (name->kind != NAME_TEMPLATE)
        fail_twice(checker, inner, name);
    else if (inner->kind == NODE_CLASS && inner->b)
        PUSH(checker, &name->specializations, (Node *)node);
    else if (inner->flags & FLAG_DEFINED)
        name->node = node;
}

// ---- Namespaces

static Scope *open_namespace(Checker *checker, Scope *scope, const Node *node) {
    if (!node->name)
        return scope;
    Name *name = map_get(&scope->names, node->name);
    while (name && name->kind != NAME_NAMESPACE)
        name = name->next;
    if (!name) {
        name = name_add(checker, scope, NAME_NAMESPACE, node->name, node);
        name->inner = scope_new(checker, SCOPE_NAMESPACE, scope);
    }
    return name->inner;
}

static void declare_using(Checker *checker, Scope *scope, const Node *node) {
    const Node *qualifier = node->a->a;
    if (!(node->flags & FLAG_NAMESPACE)) {
        if (!qualifier || qualifier->kind != NODE_NAME || strcmp(qualifier->name, "std") != 0)
            name_add(checker, scope, NAME_USING, node->a->name, node);
        else
            PUSH(checker, &scope->std_usings, node);
        return;
    }
    Context outer = enter_scope(checker, scope, node->pos);
    Name *name = find_name(checker, node->a, false);
    leave_scope(checker, &outer);
    if (name && name->kind == NAME_NAMESPACE && name->inner != checker->std)
        PUSH(checker, &scope->usings, name->inner);
    else if (name && name->kind == NAME_NAMESPACE)
        PUSH(checker, &scope->std_usings, node);
}

void check_assertion(Checker *checker, const Node *node) {
    int64_t holds = 0;
    if (!check_integer(checker, node->a, &holds) || holds)
        return;
    const char *message = node->b && node->b->kind == NODE_STRING ? node->b->name : "its condition is false";
    if (author_of(checker, node->pos) == BY_LIBRARY)
        refuse(checker, node->pos, "%s", message);
    else
        fail(checker, node->pos, "static_assert fails: %s", message);
}

void declare_node(Checker *checker, Scope *scope, const Node *node) {
    switch (node->kind) {
    case NODE_GROUP:
        FOR_EACH (item, node->list)
            declare_node(checker, scope, *item);
        break;
    case NODE_FUNCTION: declare_routine(checker, scope, node, NULL); break;
    case NODE_VARIABLE: declare_variable(checker, scope, node); break;
    case NODE_CLASS: declare_class(checker, scope, node); break;
    case NODE_ENUM: declare_enum(checker, scope, node); break;
    case NODE_TEMPLATE: declare_template(checker, scope, node); break;
    case NODE_USING: declare_using(checker, scope, node); break;
    case NODE_TYPEDEF:
        if (!earlier_name(checker, scope, node))
            name_add(checker, scope, NAME_TYPE, node->name, node);
        break;
    case NODE_UNSUPPORTED: refuse(checker, node->pos, "%s is not supported", node->name); break;
    case NODE_BLOCK:
    case NODE_STATIC_ASSERT: break;
    default: fail(checker, node->pos, "this cannot be declared here"); break;
    }
}

// ---- What names a scope other than its own, and so must wait for all the rest

typedef struct {
    Scope *scope;
    const Node *node;
} Late;

typedef VEC(Late) Lates;

static const Node *qualifier_of(const Node *node) {
    const Node *inner = node->kind == NODE_TEMPLATE ? node->a : node;
    return inner->kind == NODE_FUNCTION || inner->kind == NODE_VARIABLE ? inner->c : NULL;
}

static void declare_early(Checker *checker, Scope *scope, Nodes nodes, Lates *lates) {
    FOR_EACH (at, nodes) {
        const Node *node = *at;
        if (node->kind == NODE_NAMESPACE)
            declare_early(checker, open_namespace(checker, scope, node), node->list, lates);
        else if (node->kind == NODE_GROUP)
            declare_early(checker, scope, node->list, lates);
        else if (qualifier_of(node) || node->kind == NODE_STATIC_ASSERT)
            PUSH(checker, lates, (Late){scope, node});
        else
            declare_node(checker, scope, node);
    }
}

static void declare_late(Checker *checker, const Node *node) {
    const Node *qualifier = qualifier_of(node);
    if (node->kind == NODE_TEMPLATE && node->list.count && (qualifier->flags & FLAG_TEMPLATE_ID)) {
        Name *template = find_name(checker, qualifier, true);
        if (template && template->kind == NAME_TEMPLATE)
            PUSH(checker, &template->outside, (Node *)node);
        return;
    }
    Scope *scope = qualifier_scope(checker, qualifier);
    if (scope && scope->record)
        record_open(checker, scope->record);
    if (scope)
        declare_node(checker, scope, node);
}

void declare_all(Checker *checker, Scope *scope, const Nodes *lists, int count) {
    Lates lates = {0};
    for (int i = 0; i < count; i++)
        declare_early(checker, scope, lists[i], &lates);
    for (int assertions = 0; assertions < 2; assertions++) {
        FOR_EACH (late, lates) {
            if (assertions != (late->node->kind == NODE_STATIC_ASSERT))
                continue;
            Context outer = enter_scope(checker, late->scope, late->node->pos);
            if (assertions)
                check_assertion(checker, late->node);
            else
                declare_late(checker, late->node);
            leave_scope(checker, &outer);
        }
    }
}
