// Classes. One is opened when a member is first looked for, and laid out when its size or its nature is first needed.
#include <string.h>

#include "frontend/check/checker.h"

Record *record_new(Checker *checker, const char *name, const Node *node, Scope *outer) {
    Record *record = MAKE(checker, Record);
    *record = (Record){.name = name, .node = node, .alignment = 1, .entity = NONE};
    record->scope = scope_new(checker, SCOPE_RECORD, outer);
    record->scope->record = record;
    record->type = type_new(checker->arena, (Type){.kind = TYPE_RECORD, .name = name, .record = record});
    return record;
}

static void open_base(Checker *checker, Record *record, const Node *bases) {
    if (bases->list.count > 1)
        refuse(checker, bases->list.items[1]->pos, "a class with more than one base is not supported");
    const Node *node = bases->list.items[0];
    Type *base = resolve_type(checker, node);
    if (base->kind == TYPE_ERROR)
        return;
    if (base->kind != TYPE_RECORD || base->record->is_entity || !base->record->node) {
        fail(checker, node->pos, "%s cannot be a base class", SHOWN(checker, base));
        return;
    }
    record_open(checker, base->record);
    if (base->record->opened != STAGE_DONE)
        fail(checker, node->pos, "%s derives from itself", record->name);
    else
        record->base = base->record;
    if (base->record->has_virtuals)
        refuse(checker, node->pos, "deriving from a class with virtual functions, such as %s, is not supported",
               base->name);
}

// `template <class T> void Box<T>::f() {...}` may name the parameters anew.
static void add_outside_members(Checker *checker, Record *record) {
    FOR_EACH (at, record->template->outside) {
        int32_t before = record->scope->order.count;
        declare_node(checker, record->scope, (*at)->a);
        if (record->scope->order.count > before && VEC_LAST(record->scope->order)->routine)
            VEC_LAST(record->scope->order)->routine->scope =
                bind_arguments(checker, *at, record->arguments, record->scope);
    }
}

void record_open(Checker *checker, Record *record) {
    if (record->opened != STAGE_NOTED || !record->node || !descend(checker, record->node->pos))
        return;
    record->opened = STAGE_UNDER_WAY;
    const Node *node = record->node;
    int32_t trials = checker->trials;
    checker->trials = 0;
    Context outer = enter_scope(checker, record->scope->outer, node->pos);
    record->is_union = node->flags & FLAG_UNION;
    if (node->a && node->a->list.count)
        open_base(checker, record, node->a);
    name_type(checker, record->scope, record->name, record->type);
    FOR_EACH (member, node->list) {
        declare_node(checker, record->scope, *member);
        record->has_virtuals |= (*member)->flags & FLAG_VIRTUAL;
    }
    if (record->template)
        add_outside_members(checker, record);
    leave_scope(checker, &outer);
    checker->trials = trials;
    checker->depth--;
    record->opened = STAGE_DONE;
}

Routines own_routines(Checker *checker, Record *record, const char *name) {
    Routines routines = {0};
    record_open(checker, record);
    Name *first = map_get(&record->scope->names, name);
    if (first)
        gather_routines(checker, first, &routines);
    return routines;
}

// They are noted under the empty name, which leaves the class's own name to its type.
Routines constructors_of(Checker *checker, Record *record) {
    return own_routines(checker, record, "");
}

int32_t base_distance(Checker *checker, Type *derived, const Type *base) {
    if (derived->kind != TYPE_RECORD || base->kind != TYPE_RECORD)
        return NONE;
    int32_t distance = 0;
    for (Record *record = derived->record; record; record = record->base, distance++) {
        if (record == base->record)
            return distance;
        record_open(checker, record);
    }
    return NONE;
}

// ---- Laying out

static bool takes_own_class(Checker *checker, const Record *record, Routines routines) {
    FOR_EACH (at, routines) {
        if ((*at)->is_generic || (*at)->node->a->list.count != 1 || ((*at)->node->flags & FLAG_DEFAULTED))
            continue;
        if (referred(signature_of(checker, *at)->parameters.items[0])->plain == record->type)
            return true;
    }
    return false;
}

static void inherit(Checker *checker, Record *record, Type *part) {
    record->starts_zero &= starts_zero(checker, part);
    record->copies_bytes &= copies_bytes(checker, part);
    record->needs_destruction |= needs_destruction(checker, part);
}

static void place_field(Checker *checker, Record *record, Name *field) {
    Type *type = field->type = field->type ? field->type : resolve_type(checker, field->node->a);
    bool is_entity = type->kind == TYPE_RECORD && type->record->is_entity;
    if (type->kind == TYPE_VOID || type->kind == TYPE_FUNCTION || holds_auto(type) || is_entity)
        type = field->type = fail(checker, field->pos, "a member cannot be of type %s", SHOWN(checker, type))->type;
    int64_t size = size_of(checker, type, field->pos);
    int32_t alignment = alignment_of(checker, type);
    field->index = record->is_union ? 0 : (int64_t)align_up((uint64_t)record->size, (uint64_t)alignment);
    record->size = field->index + size > record->size ? field->index + size : record->size;
    record->alignment = alignment > record->alignment ? alignment : record->alignment;
    if (record->size > INT32_MAX) {
        fail(checker, field->pos, "%s is larger than the limit of 2 GB", record->name);
        record->size = 0;
    }
    record->starts_zero &= !field->node || !field->node->b;
    inherit(checker, record, type);
}

static void read_special_members(Checker *checker, Record *record) {
    Routines constructors = constructors_of(checker, record), destructors = own_routines(checker, record, "~");
    record->has_constructors = constructors.count > 0;
    record->declares_copy = takes_own_class(checker, record, constructors);
    record->declares_assignment = takes_own_class(checker, record, own_routines(checker, record, "operator="));
    record->needs_destruction |= destructors.count && !(destructors.items[0]->node->flags & FLAG_DEFAULTED);
    record->starts_zero &= !record->has_constructors;
    record->copies_bytes &= !record->declares_copy && !record->declares_assignment;
}

void record_lay_out(Checker *checker, Record *record) {
    record_open(checker, record);
    if (record->laid_out != STAGE_NOTED || record->opened != STAGE_DONE)
        return;
    record->laid_out = STAGE_UNDER_WAY;
    int32_t trials = checker->trials;
    checker->trials = 0;
    Pos pos = record->node ? record->node->pos : (Pos){0};
    Context outer = enter_scope(checker, record->scope, pos);
    record->starts_zero = record->copies_bytes = true;
    if (record->base) {
        size_of(checker, record->base->type, pos);
        record->size = record->base->size;
        record->alignment = record->base->alignment;
        inherit(checker, record, record->base->type);
    }
    for (int32_t i = 0; i < record->fields.count && descend(checker, record->fields.items[i]->pos); i++) {
        place_field(checker, record, record->fields.items[i]);
        checker->depth--;
    }
    FOR_EACH (field, record->fields)
        (*field)->type = (*field)->type ? (*field)->type : checker->error_type;
    record->size = (int64_t)align_up((uint64_t)record->size, (uint64_t)record->alignment);
    read_special_members(checker, record);
    record->laid_out = STAGE_DONE;
    leave_scope(checker, &outer);
    checker->trials = trials;
}

// ---- The nature of any type

static Type *innermost(Checker *checker, Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    if (type->kind == TYPE_RECORD)
        record_lay_out(checker, type->record);
    return type;
}

bool starts_zero(Checker *checker, Type *type) {
    type = innermost(checker, type);
    return type->kind == TYPE_RECORD ? type->record->starts_zero
                                     : !type->levels || !type->levels->lower || checker->modgen;
}

bool copies_bytes(Checker *checker, Type *type) {
    type = innermost(checker, type);
    return type->kind != TYPE_RECORD || type->record->copies_bytes;
}

bool needs_destruction(Checker *checker, Type *type) {
    type = innermost(checker, type);
    return type->kind == TYPE_RECORD && type->record->needs_destruction;
}
