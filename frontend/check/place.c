// Places: variables and stretches of memory, their parts, their addresses, and what is loaded from and stored in them.
#include "frontend/check/checker.h"
#include "vm/image/layout.h"

enum { MAX_OFFSET = MEMORY_SLACK - 16 };

static const struct {
    Opcode load, store;
} ACCESSES[SCALAR_COUNT] = {
    [SCALAR_BOOL] = {OP_LOAD_U8, OP_STORE_8},  [SCALAR_I8] = {OP_LOAD_I8, OP_STORE_8},
    [SCALAR_U8] = {OP_LOAD_U8, OP_STORE_8},    [SCALAR_I16] = {OP_LOAD_I16, OP_STORE_16},
    [SCALAR_U16] = {OP_LOAD_U16, OP_STORE_16}, [SCALAR_I32] = {OP_LOAD_I32, OP_STORE_32},
    [SCALAR_U32] = {OP_LOAD_U32, OP_STORE_32}, [SCALAR_I64] = {OP_LOAD_64, OP_STORE_64},
    [SCALAR_U64] = {OP_LOAD_64, OP_STORE_64},  [SCALAR_F32] = {OP_LOAD_F32, OP_STORE_F32},
    [SCALAR_F64] = {OP_LOAD_64, OP_STORE_64},
};

bool is_place(const Tree *tree) {
    while (tree->kind == TREE_SEQUENCE && tree->b)
        tree = tree->b;
    if (tree->kind == TREE_CHOICE)
        return tree->type->kind != TYPE_VOID && is_place(tree->b);
    return tree->kind == TREE_LOCAL || tree->kind == TREE_AT || tree->kind == TREE_ATTRIBUTE;
}

static Tree *word(Checker *checker, int64_t value, Pos pos) {
    return whole_number(checker, BUILTIN(checker, LONG), value, pos);
}

Tree *local_place(Checker *checker, Type *type, Pos pos) {
    if (type->kind == TYPE_ERROR)
        return checker->error;
    Tree *place = tree_new(checker, TREE_LOCAL, type, pos);
    place->local = MAKE(checker, Local);
    place->local->size = (uint32_t)size_of(checker, type, pos);
    place->local->in_memory = type->kind == TYPE_ARRAY || type->kind == TYPE_RECORD;
    place->local->is_float = type_scalar(type) == SCALAR_F32;
    return place;
}

Tree *place_at(Checker *checker, Tree *address, Type *type) {
    if (failed(address) || type->kind == TYPE_ERROR)
        return checker->error;
    Tree *place = tree_new(checker, TREE_AT, type, address->pos);
    place->a = address;
    place->whole = true;
    return place;
}

// Applies `function` to the places that a sequence or a choice yields.
static Tree *through(Checker *checker, Tree *place, Tree *(*function)(Checker *, Tree *)) {
    Tree *yes = function(checker, place->b);
    if (place->kind == TREE_SEQUENCE)
        return after(checker, place->list, yes);
    return choice(checker, place->a, yes, function(checker, place->c), yes->type);
}

// ---- Addresses

Tree *address_of(Checker *checker, Tree *place) {
    Type *type = BUILTIN(checker, LONG);
    Tree *address = NULL;
    switch (place->kind) {
    case TREE_ERROR: return place;
    case TREE_SEQUENCE:
    case TREE_CHOICE: return through(checker, place, address_of);
    case TREE_AT:
        if (place->x)
            return operation(checker, OP_ADD, type, place->a, word(checker, place->x, place->pos));
        return retyped(checker, place->a, type);
    case TREE_LOCAL:
        place->local->in_memory = true;
        address = tree_new(checker, TREE_ADDRESS, type, place->pos);
        address->a = place;
        return address;
    default:
        return fail(checker, place->pos,
                    "the attribute '%s' has no address, as a change through one would go unnoticed", place->name->text);
    }
}

// The operation that computed the address of a whole element or target, if it was an `op`.
static Tree *reached_by(const Tree *place, Opcode op) {
    return place->kind == TREE_AT && place->whole && place->a->kind == TREE_OPERATION && place->a->op == (int32_t)op
               ? place->a
               : NULL;
}

Tree *reference_of(Checker *checker, Tree *place) {
    if (place->kind == TREE_SEQUENCE || place->kind == TREE_CHOICE)
        return through(checker, place, reference_of);
    Tree *check = reached_by(place, OP_PTR_CHECK);
    if (!check)
        return address_of(checker, place);
    Trees before = {0};
    Tree *pointer = held(checker, check->list.items[0], &before);
    PUSH(checker, &before, tree_copy(checker, check));
    VEC_LAST(before)->list = TREES(checker, pointer);
    return after(checker, before, retyped(checker, pointer, BUILTIN(checker, LONG)));
}

static Tree *array_pointer(Checker *checker, Tree *array);

// A pointer to an element may move within the whole array, and may point past its end.
Tree *pointer_at(Checker *checker, Tree *place) {
    if (place->kind == TREE_SEQUENCE || place->kind == TREE_CHOICE)
        return through(checker, place, pointer_at);
    Type *type = pointer_to(checker->arena, place->type);
    Tree *index = reached_by(place, OP_INDEX), *check = reached_by(place, OP_PTR_CHECK);
    if (check)
        return retyped(checker, check->list.items[0], type);
    if (!index)
        return retyped(checker, address_of(checker, place), type);
    Trees operands = TREES(checker, array_pointer(checker, index->a), index->list.items[1]);
    return operation_with(checker, OP_PTR_ADD, type, operands, index->x, 0, place->pos);
}

static Tree *array_pointer(Checker *checker, Tree *array) {
    if (array->kind == TREE_SEQUENCE || array->kind == TREE_CHOICE)
        return through(checker, array, array_pointer);
    Type *type = pointer_to(checker->arena, array->type->target);
    const Tree *check = reached_by(array, OP_PTR_CHECK), *pointer = check ? check->list.items[0] : NULL;
    bool is_row =
        reached_by(array, OP_INDEX) || (pointer && pointer->kind == TREE_OPERATION && pointer->op == OP_PTR_ADD);
    if (is_row || array->type->length == UNKNOWN_LENGTH)
        return retyped(checker, pointer_at(checker, array), type);
    return operation(checker, OP_PTR_BOUND, type, address_of(checker, array),
                     word(checker, size_of(checker, array->type, array->pos), array->pos));
}

// ---- Parts

Tree *part_of(Checker *checker, Tree *place, int64_t offset, Type *type) {
    if (failed(place) || type->kind == TYPE_ERROR)
        return checker->error;
    bool is_direct = place->kind == TREE_AT;
    Tree *part = place_at(checker, is_direct ? place->a : address_of(checker, place), type);
    if (failed(part))
        return part;
    offset += is_direct ? place->x : 0;
    if (offset > MAX_OFFSET)
        part->a = operation(checker, OP_ADD, BUILTIN(checker, LONG), part->a, word(checker, offset, place->pos));
    else
        part->x = (int32_t)offset;
    part->y = is_direct ? place->y : ALIAS_DATA;
    part->pos = place->pos;
    part->name = place->name;
    part->expiring = place->expiring;
    part->whole = false;
    return part;
}

// The INDEX keeps its array in `a`, for pointer_at.
Tree *element_of(Checker *checker, Tree *array, Tree *index) {
    Type *element = array->type->target;
    if (array->type->length == UNKNOWN_LENGTH)
        return target_of(checker, builtin_binary(checker, OPERATOR_ADD, value_of(checker, array), index, index->pos),
                         index->pos);
    size_of(checker, array->type, index->pos);
    Tree *address =
        operation_with(checker, OP_INDEX, BUILTIN(checker, LONG), TREES(checker, address_of(checker, array), index),
                       (int32_t)size_of(checker, element, index->pos), (int32_t)array->type->length, index->pos);
    Tree *place = place_at(checker, address, element);
    if (failed(place))
        return place;
    address->a = array;
    address->subject = place->subject = array->subject;
    place->y = array->kind == TREE_AT ? array->y : ALIAS_DATA;
    place->name = array->name;
    place->expiring = array->expiring;
    return place;
}

Tree *target_of(Checker *checker, Tree *pointer, Pos pos) {
    if (failed(pointer))
        return pointer;
    Type *target = pointer->type->target;
    if (target->kind == TYPE_VOID)
        return fail(checker, pos, "a void * points at nothing that can be used; cast it first");
    if (target->kind == TYPE_FUNCTION)
        return pointer;
    bool is_this = checker->at.self && pointer->kind == TREE_LOAD && checker->at.self->kind == TREE_LOAD &&
                   pointer->a->local && pointer->a->local == checker->at.self->a->local;
    if (is_this || is_entity_pointer(pointer->type))
        return place_at(checker, pointer, target);
    int32_t size =
        target->kind == TYPE_ARRAY && target->length == UNKNOWN_LENGTH ? 0 : (int32_t)size_of(checker, target, pos);
    return place_at(
        checker, operation_with(checker, OP_PTR_CHECK, BUILTIN(checker, LONG), TREES(checker, pointer), size, 0, pos),
        target);
}

// ---- Loads and stores

static Tree *unfit_for_value(Checker *checker, Tree *tree) {
    switch (tree->kind) {
    case TREE_OVERLOADS: {
        Routine *routine = pick_routine(checker, tree, NULL);
        if (routine)
            return routine_pointer(checker, routine, tree->pos);
        return fail(checker, tree->pos, "'%s' is a function, and needs its arguments in parentheses", tree->node->name);
    }
    case TREE_MULTILINK: return fail(checker, tree->pos, "the multilink '%s' has no value", tree->name->text);
    case TREE_SET: return fail(checker, tree->pos, "the entity set '%s' has no value", tree->name->text);
    default: return fail(checker, tree->pos, "a list of values cannot stand here");
    }
}

Tree *value_of(Checker *checker, Tree *tree) {
    if (tree->type->kind == TYPE_NONE)
        return unfit_for_value(checker, tree);
    if (tree->type->kind == TYPE_ARRAY) {
        note_change(checker, tree);
        return array_pointer(checker, materialized(checker, tree));
    }
    if (tree->type->kind == TYPE_RECORD || !is_place(tree))
        return tree->type->kind == TYPE_RECORD ? tree : retyped(checker, tree, tree->type->plain);
    if (tree->kind == TREE_SEQUENCE || tree->kind == TREE_CHOICE)
        return through(checker, tree, value_of);
    if (tree->kind == TREE_ATTRIBUTE)
        return read_attribute(checker, tree, true);
    note_read(checker, tree);
    Tree *load = tree_new(checker, TREE_LOAD, tree->type->plain, tree->pos);
    load->op = ACCESSES[type_scalar(tree->type)].load;
    load->a = tree;
    return load;
}

Tree *store(Checker *checker, Tree *place, Tree *value) {
    if (failed(place) || failed(value))
        return checker->error;
    if (place->kind != TREE_LOCAL && place->kind != TREE_AT)
        place = place_at(checker, address_of(checker, place), place->type);
    Tree *tree = tree_new(checker, TREE_STORE, BUILTIN(checker, VOID), place->pos);
    tree->op = ACCESSES[type_scalar(place->type)].store;
    tree->a = place;
    tree->b = value;
    return tree;
}

// ---- Evaluating once

Tree *held(Checker *checker, Tree *value, Trees *before) {
    bool is_fixed = value->kind == TREE_LOAD && value->a->local && value->a->local->fixed;
    if (is_fixed || failed(value) || value->kind == TREE_CONSTANT || value->kind == TREE_LITERAL ||
        value->kind == TREE_ADDRESS)
        return value;
    Tree *place = local_place(checker, value->type->plain, value->pos);
    place->local->fixed = true;
    PUSH(checker, before, store(checker, place, value));
    Tree *load = value_of(checker, place);
    load->source = value->source;
    return load;
}

Tree *anchored(Checker *checker, Tree *place, Trees *before) {
    if (place->kind == TREE_SEQUENCE) {
        FOR_EACH (item, place->list)
            PUSH(checker, before, *item);
        return anchored(checker, place->b, before);
    }
    if (place->kind == TREE_LOCAL || failed(place))
        return place;
    Tree *copy = place->kind == TREE_CHOICE ? part_of(checker, place, 0, place->type) : tree_copy(checker, place);
    if (!failed(copy))
        copy->a = held(checker, copy->a, before);
    return copy;
}
