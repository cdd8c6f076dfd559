// Assignments and increments. As in C++17, the right side is evaluated before the left.
#include "frontend/check/checker.h"

static const Tree *final_place(const Tree *tree) {
    while (tree->kind == TREE_SEQUENCE && tree->b)
        tree = tree->b;
    return tree;
}

static bool is_assignable(Checker *checker, const Tree *place, Pos pos) {
    const Name *name = place->name;
    if (place->type->is_const && name && name->is_parameter)
        fail(checker, pos,
             "the parameter '%s' comes from the scenario and cannot be assigned; a derived parameter can be",
             name->text);
    else if (place->type->is_const || place->kind == TREE_CONSTANT)
        fail(checker, pos, "this is constant and cannot be assigned");
    else if (place->type->kind == TYPE_ARRAY)
        fail(checker, pos, "an array cannot be assigned as a whole; are there too few indices?");
    else if (!is_place(place))
        fail(checker, pos, "only a variable or an attribute can be assigned");
    else
        return true;
    return false;
}

static Tree *write_place(Checker *checker, Tree *place, Tree *value) {
    if (place->kind == TREE_ATTRIBUTE)
        return write_attribute(checker, place, value, WRITE_ASSIGN);
    note_change(checker, place);
    return store(checker, place, value);
}

static Tree *assign_object(Checker *checker, Tree *place, Tree *value, Pos pos) {
    Record *record = place->type->record;
    if (record->is_entity)
        return fail(checker, pos, "an entity cannot be assigned; assign a link or a pointer to it");
    record_lay_out(checker, record);
    Request request = {.routines = own_routines(checker, record, "operator="),
                       .object = place,
                       .arguments = TREES(checker, value),
                       .pos = pos};
    bool is_own_class = base_distance(checker, value->type, place->type) != NONE;
    Routine *routine = is_own_class && !record->declares_assignment ? NULL : choose_routine(checker, &request);
    if (routine && !(routine->node->flags & FLAG_DEFAULTED))
        return call_routine(checker, routine, &request);
    place = materialized(checker, place);
    if (!is_assignable(checker, place, pos))
        return checker->error;
    Trees before = {0};
    Tree *source =
        anchored(checker, materialized(checker, is_own_class ? value : convert(checker, value, place->type)), &before);
    place = anchored(checker, place, &before);
    if (failed(source) || failed(place))
        return checker->error;
    note_change(checker, place);
    PUSH(checker, &before, copy_object(checker, place, source, true));
    return after(checker, before, place);
}

// In OpenM++ the operand of `+=` and its kin is first converted to the type of an attribute, and to a whole number for
// a range.
static Type *operand_type(Checker *checker, const Tree *place) {
    Type *type = place->type->plain;
    if (checker->modgen || !is_arithmetic(type))
        return NULL;
    if (final_place(place)->kind == TREE_ATTRIBUTE)
        return type->levels && checker->declarations->bounds_errors ? BUILTIN(checker, INT) : type;
    return type->levels || type->is_time ? checker->builtins[type->builtin] : NULL;
}

static Tree *converted_for(Checker *checker, const Tree *place, Tree *value) {
    return final_place(place)->kind == TREE_ATTRIBUTE ? attribute_value(checker, final_place(place), value)
                                                      : convert(checker, value, place->type);
}

Tree *assign(Checker *checker, Operator op, Tree *place, Tree *value, Pos pos) {
    if (failed(place) || failed(value))
        return checker->error;
    if (op == OPERATOR_NONE && place->type->kind == TYPE_RECORD)
        return assign_object(checker, place, value, pos);
    bool may_overload = op != OPERATOR_NONE && (place->type->kind == TYPE_RECORD || place->type->enumerators);
    Tree *call = may_overload ? overloaded_operator(checker, arena_printf(checker->arena, "%s=", operator_text(op)),
                                                    place, value, pos)
                              : NULL;
    if (call || !is_assignable(checker, place, pos))
        return call ? call : checker->error;
    Type *operand = op == OPERATOR_NONE ? NULL : operand_type(checker, place);
    value = op == OPERATOR_NONE ? converted_for(checker, place, value)
            : operand           ? convert(checker, value, operand)
                                : scalar_of(checker, value);
    Trees before = {0};
    if (place->kind != TREE_LOCAL && is_scalar(value->type))
        value = held(checker, value, &before);
    else if (op != OPERATOR_NONE && value->kind == TREE_CALL && is_scalar(value->type))
        value = held(checker, value, &before);
    place = anchored(checker, place, &before);
    if (op != OPERATOR_NONE)
        value = converted_for(checker, place, builtin_binary(checker, op, place, value, pos));
    if (failed(value) || failed(place))
        return checker->error;
    PUSH(checker, &before, write_place(checker, place, value));
    return after(checker, before, place);
}

Tree *increment(Checker *checker, Operator op, Tree *place, Pos pos) {
    if (failed(place) || !is_assignable(checker, place, pos))
        return checker->error;
    Trees before = {0};
    place = anchored(checker, place, &before);
    Operator step = op == OPERATOR_PRE_INCREMENT || op == OPERATOR_POST_INCREMENT ? OPERATOR_ADD : OPERATOR_SUBTRACT;
    // In OpenM++, x++ of an attribute, a time or a level yields the new value.
    bool yields_old = op >= OPERATOR_POST_INCREMENT && !operand_type(checker, place) && is_scalar(place->type);
    Tree *old = yields_old ? held(checker, value_of(checker, place), &before) : place;
    Tree *value = converted_for(
        checker, place, builtin_binary(checker, step, old, whole_number(checker, BUILTIN(checker, INT), 1, pos), pos));
    if (failed(value))
        return value;
    PUSH(checker, &before, write_place(checker, place, value));
    return after(checker, before, old);
}
