// The code of conversions, implicit and by a cast.
#include <math.h>

#include "frontend/check/checker.h"
#include "vm/image/layout.h"

static const Opcode NARROWINGS[SCALAR_COUNT] = {
    [SCALAR_I8] = OP_TO_I8,   [SCALAR_U8] = OP_TO_U8,   [SCALAR_I16] = OP_TO_I16,
    [SCALAR_U16] = OP_TO_U16, [SCALAR_I32] = OP_TO_I32, [SCALAR_U32] = OP_TO_U32,
};

Type *promoted(Checker *checker, const Type *type) {
    return checker->builtins[type->builtin < BUILTIN_INT ? BUILTIN_INT : type->builtin];
}

// ---- Numbers

static bool holds_all(const Type *wide, const Type *narrow) {
    int wide_size = builtin_size(wide->builtin), narrow_size = builtin_size(narrow->builtin);
    if (wide_size == 8 || is_bool(narrow))
        return true;
    return is_unsigned(wide) == is_unsigned(narrow) ? wide_size >= narrow_size
                                                    : is_unsigned(narrow) && wide_size > narrow_size;
}

static Tree *to_integer(Checker *checker, Tree *value, Type *to) {
    Scalar scalar = type_scalar(to);
    if (is_floating(value->type)) {
        Opcode op = scalar == SCALAR_U64 ? OP_REAL_TO_U64 : scalar >= SCALAR_U32 ? OP_REAL_TO_I64 : OP_REAL_TO_I32;
        if (value->kind == TREE_CONSTANT && op != OP_REAL_TO_I32 && fabs(value->f) < 0x1p63)
            value = whole_number(checker, BUILTIN(checker, LONG), (int64_t)value->f, value->pos);
        else
            value = operation(checker, op, op == OP_REAL_TO_I32 ? BUILTIN(checker, INT) : BUILTIN(checker, LONG), value,
                              NULL);
    }
    return holds_all(to, value->type) ? value : operation(checker, NARROWINGS[scalar], to, value, NULL);
}

static Tree *to_real(Checker *checker, Tree *value, Type *to) {
    bool is_whole = !is_floating(value->type), is_single = to->builtin == BUILTIN_FLOAT;
    bool rounds = is_single && value->type->builtin != BUILTIN_FLOAT, is_time = value->type->is_time;
    if (is_whole)
        remark_made_real(checker, value);
    if (is_whole)
        value = operation(checker, type_scalar(value->type) == SCALAR_U64 ? OP_UINT_TO_REAL : OP_INT_TO_REAL, to, value,
                          NULL);
    if (rounds)
        value = operation(checker, OP_TO_F32, to, value, NULL);
    is_whole |= value->kind == TREE_CONSTANT && !(value->f > floor(value->f));
    if (to->is_time && checker->declarations->rounds_time && !is_whole && !is_time)
        value = operation(checker, is_single ? OP_TIME_F32 : OP_TIME, to, value, NULL);
    return value;
}

static Tree *to_bool(Checker *checker, Tree *value) {
    Type *type = BUILTIN(checker, BOOL);
    if (is_floating(value->type))
        return operation(checker, OP_FNE, type, value, real_number(checker, value->type, 0, value->pos));
    return is_bool(value->type) ? value : operation(checker, OP_BOOL, type, value, NULL);
}

static Tree *within_levels(Checker *checker, Tree *value, Type *to) {
    int32_t low = to->levels->lower, high = low + (to->levels->size - 1);
    if (!checker->declarations->bounds_errors || (value->kind == TREE_CONSTANT && value->k >= low && value->k <= high))
        return operation_with(checker, OP_CLAMP, to, TREES(checker, value), low, high, value->pos);
    Trees before = {0};
    value = held(checker, value, &before);
    Tree *check =
        operation_with(checker, OP_CHECK_RANGE, BUILTIN(checker, VOID), TREES(checker, value), low, high, value->pos);
    check->subject = to->name;
    PUSH(checker, &before, check);
    return after(checker, before, value);
}

Tree *convert_number(Checker *checker, Tree *value, Type *to) {
    to = to->plain;
    if (failed(value) || value->type->plain == to)
        return retyped(checker, value, to);
    if (is_bool(to))
        return to_bool(checker, value);
    value = is_floating(to) ? to_real(checker, value, to) : to_integer(checker, value, to);
    // Modgen's ranges are plain integers, which its loops may count beyond.
    return retyped(checker, to->levels && !checker->modgen ? within_levels(checker, value, to) : value, to);
}

// ---- Scalars

Tree *bare_address(Checker *checker, Tree *pointer) {
    Type *type = BUILTIN(checker, LONG);
    if (pointer->type->kind != TYPE_POINTER || is_entity_pointer(pointer->type))
        return retyped(checker, pointer, type);
    return operation(checker, OP_AND, type, pointer, whole_number(checker, type, POINTER_ADDRESS_MASK, pointer->pos));
}

// A pointer to one object takes its bounds with it when it is to be seen as bytes. Moving it by nothing gives it those.
static Tree *bounded_for(Checker *checker, Tree *value, const Type *to) {
    Type *target = value->type->kind == TYPE_POINTER && to->kind == TYPE_POINTER ? value->type->target : NULL;
    bool is_sized = target && (is_scalar(target) || (target->kind == TYPE_RECORD && target->record->node));
    bool to_bytes = is_sized && (to->target->kind == TYPE_VOID ||
                                 (is_arithmetic(to->target) && builtin_size(to->target->builtin) == 1));
    int32_t size = to_bytes ? (int32_t)size_of(checker, target, value->pos) : 1;
    if (size == 1 || (value->kind == TREE_OPERATION && (value->op == OP_PTR_ADD || value->op == OP_PTR_BOUND)))
        return value;
    Tree *zero = whole_number(checker, BUILTIN(checker, LONG), 0, value->pos);
    return operation_with(checker, OP_PTR_ADD, value->type, TREES(checker, value, zero), size, 0, value->pos);
}

static Tree *convert_scalar(Checker *checker, Tree *value, Type *to) {
    if (failed(value) || is_pointer(to))
        return retyped(checker, bounded_for(checker, value, to), to);
    return convert_number(checker, is_pointer(value->type) ? bare_address(checker, value) : value, to);
}

static Tree *by_function(Checker *checker, Tree *object, Routine *conversion) {
    return call_routine(checker, conversion, &(Request){.object = object, .pos = object->pos});
}

Tree *scalar_of(Checker *checker, Tree *tree) {
    Routine *conversion = find_conversion(checker, tree, NULL, false);
    return value_of(checker, conversion ? by_function(checker, tree, conversion) : tree);
}

static Tree *fail_conversion(Checker *checker, Tree *tree, const Type *to) {
    if (tree->type->kind == TYPE_NONE && tree->kind != TREE_BRACES)
        tree = value_of(checker, tree);
    if (failed(tree))
        return tree;
    if (tree->kind == TREE_BRACES)
        return fail(checker, tree->pos, "this list cannot make a value of type %s", SHOWN(checker, to));
    if (tree->kind == TREE_ATTRIBUTE && to->kind == TYPE_REFERENCE && !to->target->is_const)
        return address_of(checker, tree);
    if (tree->type->kind == TYPE_VOID)
        return fail(checker, tree->pos, "this has no value, but one of type %s is needed", SHOWN(checker, to));
    bool lacks_index = tree->type->kind == TYPE_ARRAY && tree->name && is_arithmetic(to);
    return fail(checker, tree->pos, "a value of type %s cannot be converted to %s%s", SHOWN(checker, tree->type),
                SHOWN(checker, to), lacks_index ? "; does it lack an index?" : "");
}

Tree *truth_of(Checker *checker, Tree *tree) {
    Type *type = BUILTIN(checker, BOOL);
    Routine *conversion = find_conversion(checker, tree, type, true);
    Tree *value = value_of(checker, conversion ? by_function(checker, tree, conversion) : tree);
    return is_scalar(value->type) ? convert_scalar(checker, value, type) : fail_conversion(checker, value, type);
}

// ---- Implicit conversions

static Tree *bind_reference(Checker *checker, Tree *tree, Type *target) {
    if (!binds_directly(checker, tree, target)) {
        bool is_object = tree->kind == TREE_OBJECT && base_distance(checker, tree->type, target) != NONE;
        tree = materialized(checker, is_object ? tree : convert(checker, tree, target->plain));
    }
    if (!target->is_const)
        note_change(checker, tree);
    note_read(checker, tree);
    return reference_of(checker, tree);
}

static Tree *convert_object(Checker *checker, Tree *tree, Type *to) {
    const Record *record = tree->type->record;
    if (record->is_closure && to->kind == TYPE_POINTER) {
        Routine *body = own_routines(checker, tree->type->record, "operator()").items[0];
        Tree *pointer = routine_pointer(checker, body, tree->pos);
        return pointer->type == to ? pointer : fail_conversion(checker, pointer, to);
    }
    return convert(checker, by_function(checker, tree, find_conversion(checker, tree, to, false)), to);
}

Tree *convert(Checker *checker, Tree *tree, Type *to) {
    if (failed(tree) || to->kind == TYPE_ERROR)
        return checker->error;
    if (conversion_cost(checker, tree, to, true) >= COST_NEVER)
        return fail_conversion(checker, tree, to);
    to = to->plain;
    if (to->kind == TYPE_REFERENCE)
        return bind_reference(checker, tree, to->target);
    if (to->kind == TYPE_RECORD || to->kind == TYPE_ARRAY)
        return tree->kind == TREE_OBJECT && tree->type == to ? tree : object_of(checker, to, tree, tree->pos);
    if (tree->kind == TREE_BRACES)
        return initial_value(checker, to, tree, tree->pos);
    if (tree->kind == TREE_OVERLOADS)
        return routine_pointer(checker, pick_routine(checker, tree, to->target), tree->pos);
    if (tree->type->kind == TYPE_RECORD)
        return convert_object(checker, tree, to);
    if (tree->type->kind == TYPE_ARRAY && to->kind == TYPE_POINTER && to->target->is_const)
        tree = retyped(checker, tree, const_of(checker->arena, tree->type)); // so it does not count as changed
    return convert_scalar(checker, value_of(checker, tree), to);
}

// ---- Casts

static void note_const_cast(Checker *checker, const Type *from, const Type *to, Pos pos) {
    if (from->is_const && !to->is_const && from->builtin != BUILTIN_CHAR && author_of(checker, pos) == BY_MODEL) {
        checker->out->changes_constants = true;
        note_tie(checker, pos, "casts a const away");
    }
}

static Tree *cast_to_reference(Checker *checker, Tree *tree, Type *to, Pos pos) {
    if (!is_place(tree) || tree->kind == TREE_ATTRIBUTE)
        tree = materialized(checker, base_distance(checker, tree->type, to->target) != NONE
                                         ? tree
                                         : cast(checker, tree, to->target, pos));
    if (failed(tree))
        return tree;
    note_const_cast(checker, tree->type, to->target, pos);
    Tree *place = tree->type->plain == to->target->plain ? tree_copy(checker, retyped(checker, tree, to->target))
                                                         : part_of(checker, tree, 0, to->target);
    if (!failed(place))
        place->expiring = to->is_rvalue;
    return place;
}

Tree *cast(Checker *checker, Tree *tree, Type *to, Pos pos) {
    if (failed(tree) || to->kind == TYPE_ERROR)
        return checker->error;
    to = to->plain;
    if (to->kind == TYPE_VOID)
        return discarded(checker, tree);
    if (to->kind == TYPE_REFERENCE)
        return cast_to_reference(checker, tree, to, pos);
    if (to->kind == TYPE_RECORD) {
        Tree *parens = tree_new(checker, TREE_PARENS, checker->no_type, pos);
        parens->list = TREES(checker, tree);
        return object_of(checker, to, parens, pos);
    }
    if (tree->type->kind != TYPE_RECORD && conversion_cost(checker, tree, to, false) < COST_NEVER)
        return convert(checker, tree, to);
    Routine *conversion = find_conversion(checker, tree, to, true);
    Tree *value = conversion ? value_of(checker, by_function(checker, tree, conversion)) : scalar_of(checker, tree);
    bool mixes = (is_pointer(to) && is_floating(value->type)) || (is_floating(to) && is_pointer(value->type));
    if (!is_scalar(value->type) || !is_scalar(to) || mixes)
        return fail_conversion(checker, value, to);
    if (value->type->kind == TYPE_POINTER && to->kind == TYPE_POINTER)
        note_const_cast(checker, value->type->target, to->target, pos);
    return convert_scalar(checker, value, to);
}
