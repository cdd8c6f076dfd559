// What a name is as an expression, by itself or as the member of an object.
#include "frontend/check/checker.h"

Tree *field_of(Checker *checker, Tree *object, Name *field) {
    Record *record = field->scope->record;
    record_lay_out(checker, record);
    if (!field->type)
        return fail(checker, object->pos, "'%s' is used before %s is complete", field->text, record->name);
    bool refers = field->type->kind == TYPE_REFERENCE,
         is_mutable = record->is_closure || (field->node->flags & FLAG_MUTABLE);
    bool is_const = object->type->is_const && !is_mutable;
    Type *type = refers ? BUILTIN(checker, LONG) : is_const ? const_of(checker->arena, field->type) : field->type;
    Tree *place = part_of(checker, materialized(checker, object), field->index, type);
    if (failed(place))
        return place;
    place = refers ? place_at(checker, value_of(checker, place), field->type->target) : place;
    place->subject = field->text;
    place->name = record->is_entity ? field : place->name;
    return place;
}

static Tree *closure_object(Checker *checker) {
    Tree *self = checker->at.self;
    return self && self->type->target->record->is_closure ? target_of(checker, self, self->pos) : NULL;
}

Tree *this_value(Checker *checker) {
    Tree *closure = closure_object(checker);
    if (!closure)
        return checker->at.self;
    Name *field = map_get(&closure->type->record->scope->names, "this");
    return field ? value_of(checker, field_of(checker, closure, field)) : NULL;
}

// The object that a member's bare name means, or NULL.
static Tree *implicit_object(Checker *checker, const Name *name, Pos pos) {
    Record *record = name->scope->record;
    Tree *self = !record ? NULL : record->is_closure ? checker->at.self : this_value(checker);
    if (!self || failed(self) || base_distance(checker, self->type->target, record->type) == NONE)
        return NULL;
    Tree *object = place_at(checker, self, self->type->target);
    object->pos = pos;
    return object;
}

static Tree *placed(Checker *checker, const Tree *tree, Pos pos) {
    if (failed(tree))
        return checker->error;
    Tree *copy = tree_copy(checker, tree);
    copy->pos = pos;
    return copy;
}

static Tree *variable_tree(Checker *checker, Name *name, Pos pos) {
    if (name->target) {
        Type *type = type_of_name(checker, name->target);
        const Name *enumerator = type->enumerators ? map_get(&type->enumerators->names, name->text) : NULL;
        return enumerator ? placed(checker, enumerator->tree, pos)
                          : fail(checker, pos, "'%s' is used before it has a value", name->text);
    }
    resolve_global(checker, name, pos);
    if (!name->tree)
        return fail(checker, pos, "the value of '%s' depends on itself", name->text);
    if (name->owner && name->owner != checker->at.routine && name->tree->kind != TREE_CONSTANT && !failed(name->tree))
        return fail(checker, pos, "'%s' belongs to the enclosing function, and is not captured", name->text);
    name->uses++;
    if (name->is_parameter)
        checker->out->parameters_used[name->index] = true;
    return placed(checker, name->tree, pos);
}

static Tree *member_tree(Checker *checker, Name *name, Tree *object, Pos pos) {
    if (!object)
        return fail(checker, pos, "'%s' belongs to %s, and there is none here to take it from", name->text,
                    name->scope->record->name);
    return name->kind == NAME_FIELD ? placed(checker, field_of(checker, object, name), pos)
                                    : attribute_of(checker, object, name, pos);
}

Tree *name_tree(Checker *checker, Name *name, const Node *node, Tree *object) {
    object = object ? object : implicit_object(checker, name, node->pos);
    Tree *tree = NULL;
    switch (name->kind) {
    case NAME_VARIABLE: return variable_tree(checker, name, node->pos);
    case NAME_FIELD:
    case NAME_ATTRIBUTE: return member_tree(checker, name, object, node->pos);
    case NAME_ROUTINE:
        tree = tree_new(checker, TREE_OVERLOADS, checker->no_type, node->pos);
        tree->a = object;
        tree->node = node;
        gather_routines(checker, name, &tree->routines);
        return tree;
    case NAME_SET:
        tree = tree_new(checker, TREE_SET, checker->no_type, node->pos);
        tree->a = whole_number(checker, BUILTIN(checker, LONG), 0, node->pos);
        tree->name = name;
        return tree;
    case NAME_TYPE:
        if (name->next && name->next->kind != NAME_TYPE) // a variable or a function hides a class
            return name_tree(checker, name->next, node, object);
        __attribute__((fallthrough));
    default:
        return fail(checker, node->pos, "'%s' is a %s, not a value", name->text,
                    name->kind == NAME_NAMESPACE ? "namespace" : "type");
    }
}

// ---- a.b and a->b

Tree *member_object(Checker *checker, const Node *node) {
    Tree *object = check_expression(checker, node->a);
    if (!(node->flags & FLAG_ARROW) || failed(object) || object->kind == TREE_MULTILINK || object->kind == TREE_SET)
        return object;
    for (int steps = 0; object->type->kind == TYPE_RECORD && steps < 8; steps++) {
        Tree *next = call_method(checker, object, "operator->", (Trees){0}, node->pos);
        if (!next)
            return fail(checker, node->pos, "'->' needs a pointer or a link, but this is a %s; use '.'",
                        SHOWN(checker, object->type));
        object = next;
    }
    Tree *pointer = value_of(checker, object);
    if (pointer->type->kind != TYPE_POINTER && !failed(pointer))
        return fail(checker, node->pos, "'->' needs a pointer or a link, not a value of type %s",
                    SHOWN(checker, pointer->type));
    bool is_other = is_entity_pointer(pointer->type) && node->a->kind != NODE_THIS;
    return target_of(checker, is_other ? enter_entity(checker, pointer, node->a) : pointer, node->pos);
}

Tree *member_of(Checker *checker, Tree *object, const Node *node) {
    const Node *member = node->b;
    if (object->type->kind == TYPE_NONE)
        object = value_of(checker, object);
    if (failed(object))
        return object;
    if (member->kind != NODE_NAME)
        return check_expression(checker, member);
    if (object->type->kind != TYPE_RECORD)
        return fail(checker, member->pos, "a value of type %s has no member '%s'%s", SHOWN(checker, object->type),
                    member->name, object->type->kind == TYPE_POINTER ? "; use '->'" : "");
    Scope *scope = object->type->record->scope;
    if (member->a) {
        Context outer = enter_scope(checker, scope, member->pos);
        scope = qualifier_scope(checker, member->a);
        leave_scope(checker, &outer);
    }
    Name *name = scope ? find_in(checker, scope, member->name) : NULL;
    if (!name)
        return scope ? fail_unknown(checker, member, scope) : checker->error;
    return name_tree(checker, name, member, object);
}
