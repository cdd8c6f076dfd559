// What a class does member by member when it says nothing else: constructing, copying, assigning and destroying.
#include <string.h>

#include "frontend/check/checker.h"

static Tree *size_tree(Checker *checker, const Tree *place) {
    return whole_number(checker, BUILTIN(checker, LONG), size_of(checker, place->type, place->pos), place->pos);
}

Tree *clear_object(Checker *checker, Tree *place) {
    return operation(checker, OP_ZERO, BUILTIN(checker, VOID), address_of(checker, place), size_tree(checker, place));
}

// ---- Constructing

static const Node *initializer_named(Nodes initializers, const char *name) {
    FOR_EACH (node, initializers)
        if (strcmp((*node)->name, name) == 0)
            return *node;
    return NULL;
}

// An initializer that names no member names the base, or the class itself.
static const Node *class_initializer(const Record *record, Nodes initializers) {
    FOR_EACH (node, initializers) {
        const Name *name = map_get(&record->scope->names, (*node)->name);
        if (!name || name->kind != NAME_FIELD)
            return *node;
    }
    return NULL;
}

static Tree *construct_part(Checker *checker, Tree *object, Name *field, Type *base, const Node *given) {
    int32_t full = full_begin(checker);
    Tree *initializer = given && given->b ? check_expression(checker, given->b) : NULL;
    return full_end(checker, full,
                    field ? initialize_field(checker, object, field, initializer)
                          : initialize(checker, part_of(checker, object, 0, base), initializer));
}

Tree *construct_members(Checker *checker, Tree *object, Nodes initializers) {
    Record *record = object->type->record;
    record_lay_out(checker, record);
    if (record->starts_zero && initializers.count == 0)
        return record->is_entity || record->size == 0 ? NULL : clear_object(checker, object);
    const Node *other = class_initializer(record, initializers);
    if (other && strcmp(other->name, record->name) == 0)
        return construct_part(checker, object, NULL, record->type, other);
    if (other && !record->base)
        return fail(checker, other->pos, "'%s' is not a member of %s", other->name, record->name);
    Trees code = {0};
    if (record->is_union)
        PUSH(checker, &code, clear_object(checker, object));
    if (record->base)
        PUSH(checker, &code, construct_part(checker, object, NULL, record->base->type, other));
    FOR_EACH (field, record->fields) {
        const Node *given = initializer_named(initializers, (*field)->text);
        bool is_plain = !given && !((*field)->node && (*field)->node->b);
        if (!is_plain || !(record->is_union || (record->is_entity && starts_zero(checker, (*field)->type))))
            PUSH(checker, &code, construct_part(checker, object, *field, NULL, given));
    }
    return statements(checker, code, object->pos);
}

// ---- Copying

static Tree *copy_part(Checker *checker, Tree *place, Tree *source, bool assigns) {
    if (place->type->kind == TYPE_ARRAY || copies_bytes(checker, place->type))
        return copy_object(checker, place, source, assigns);
    return assigns ? discarded(checker, assign(checker, OPERATOR_NONE, place, source, place->pos))
                   : initialize(checker, place, source);
}

static Tree *copy_items(Checker *checker, Tree *place, Tree *source, bool assigns) {
    Type *word = BUILTIN(checker, LONG);
    Trees each = {0};
    Tree *counter = local_place(checker, word, place->pos), *index = value_of(checker, counter);
    Tree *to = anchored(checker, element_of(checker, place, index), &each),
         *from = anchored(checker, element_of(checker, source, index), &each);
    int32_t full = full_begin(checker);
    PUSH(checker, &each, full_end(checker, full, copy_part(checker, to, from, assigns)));
    return then(checker, store(checker, counter, whole_number(checker, word, 0, place->pos)),
                counted_loop(checker, counter, whole_number(checker, word, place->type->length, place->pos),
                             statements(checker, each, place->pos)));
}

// A few numbers are copied one by one, which lets the optimizer keep them in registers.
static bool is_small(const Type *type) {
    enum { FEW = 4 };
    const Record *record = type->kind == TYPE_RECORD ? type->record : NULL;
    bool small = record && !record->is_union && !record->base && record->fields.count <= FEW;
    for (int32_t i = 0; small && i < record->fields.count; i++)
        small = record->fields.items[i]->type->kind != TYPE_ARRAY;
    return small;
}

static Tree *source_part(Checker *checker, Tree *source, int64_t offset, Type *type) {
    return part_of(checker, source, offset, source->type->is_const ? const_of(checker->arena, type) : type);
}

Tree *copy_object(Checker *checker, Tree *place, Tree *source, bool assigns) {
    Type *type = place->type;
    if (failed(place) || failed(source))
        return checker->error;
    if (is_scalar(type))
        return store(checker, place, value_of(checker, source));
    note_read(checker, source);
    if (copies_bytes(checker, type) && !is_small(type))
        return operation_with(
            checker, OP_COPY, BUILTIN(checker, VOID),
            TREES(checker, address_of(checker, place), address_of(checker, source), size_tree(checker, place)), 0, 0,
            place->pos);
    if (type->kind == TYPE_ARRAY)
        return copy_items(checker, place, source, assigns);
    Record *record = type->record;
    Trees code = {0};
    if (record->base)
        PUSH(checker, &code,
             copy_part(checker, part_of(checker, place, 0, record->base->type),
                       source_part(checker, source, 0, record->base->type), assigns));
    FOR_EACH (at, record->fields) {
        Type *part = (*at)->type->kind == TYPE_REFERENCE ? BUILTIN(checker, LONG) : (*at)->type;
        PUSH(checker, &code,
             copy_part(checker, part_of(checker, place, (*at)->index, part->plain),
                       source_part(checker, source, (*at)->index, part), assigns));
    }
    return statements(checker, code, place->pos);
}

// ---- Destroying

static Tree *destroy_items(Checker *checker, Tree *array) {
    Type *word = BUILTIN(checker, LONG);
    Trees each = {0};
    Tree *counter = local_place(checker, word, array->pos),
         *last = whole_number(checker, word, array->type->length - 1, array->pos);
    Tree *item = anchored(
        checker, element_of(checker, array, operation(checker, OP_SUB, word, last, value_of(checker, counter))), &each);
    PUSH(checker, &each, destroy(checker, item));
    return then(checker, store(checker, counter, whole_number(checker, word, 0, array->pos)),
                counted_loop(checker, counter, whole_number(checker, word, array->type->length, array->pos),
                             statements(checker, each, array->pos)));
}

Tree *destroy_members(Checker *checker, Tree *object) {
    Record *record = object->type->record;
    Trees code = {0};
    record_lay_out(checker, record);
    for (int32_t i = record->fields.count; i-- > 0;)
        PUSH(checker, &code,
             destroy(checker, part_of(checker, object, record->fields.items[i]->index, record->fields.items[i]->type)));
    if (record->base)
        PUSH(checker, &code, destroy(checker, part_of(checker, object, 0, record->base->type)));
    Tree *all = statements(checker, code, object->pos);
    return all->list.count ? all : NULL;
}

Tree *destroy(Checker *checker, Tree *place) {
    if (!needs_destruction(checker, place->type))
        return NULL;
    place = retyped(checker, place, place->type->plain);
    if (place->type->kind == TYPE_ARRAY)
        return destroy_items(checker, place);
    Routines destructors = own_routines(checker, place->type->record, "~");
    if (destructors.count == 0 || (destructors.items[0]->node->flags & FLAG_DEFAULTED))
        return destroy_members(checker, place);
    return call_routine(checker, destructors.items[0], &(Request){.object = place, .pos = place->pos});
}
