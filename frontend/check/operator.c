// Operators in general: those that a class overloads, those with an order of their own, subscripts and `?:`.
#include "frontend/check/checker.h"

// ---- Overloaded operators

static void gather_from(Checker *checker, Name *name, Routines *routines) {
    if (name && name->kind == NAME_ROUTINE)
        gather_routines(checker, name, routines);
}

// The namespace of an operand's class or enum is searched too.
static void gather_beside(Checker *checker, Scope *scope, const char *text, Routines *routines) {
    for (; scope; scope = scope->outer)
        if (scope->kind == SCOPE_NAMESPACE)
            gather_from(checker, find_in(checker, scope, text), routines);
}

static bool may_overload(const Tree *operand) {
    return operand &&
           (operand->type->kind == TYPE_RECORD || (operand->type->kind == TYPE_ENUM && !operand->type->levels));
}

Tree *overloaded_operator(Checker *checker, const char *text, Tree *left, Tree *right, Pos pos) {
    if (failed(left) || (right && failed(right)))
        return checker->error;
    if (!may_overload(left) && !may_overload(right))
        return NULL;
    const char *name = arena_printf(checker->arena, "operator%s", text);
    bool has_object = left->type->kind == TYPE_RECORD || (right && right->type->kind == TYPE_RECORD);
    Request request = {.object = left, .pos = pos, .is_operator = true, .plain_only = !has_object};
    if (right)
        request.arguments = TREES(checker, right);
    if (left->type->record)
        gather_from(checker, find_in(checker, left->type->record->scope, name), &request.routines);
    gather_beside(checker, type_scope(left->type), name, &request.routines);
    if (right)
        gather_beside(checker, type_scope(right->type), name, &request.routines);
    gather_beside(checker, checker->at.scope, name, &request.routines);
    Routine *routine = choose_routine(checker, &request);
    return routine ? call_routine(checker, routine, &request) : NULL;
}

// ---- Unary

static Tree *take_address(Checker *checker, Tree *operand, Pos pos) {
    if (operand->kind == TREE_OVERLOADS && operand->routines.count && has_this(operand->routines.items[0]))
        return refuse(checker, pos, "a pointer to a member function is not supported");
    if (operand->type->kind == TYPE_NONE)
        return operand;
    if (operand->kind == TREE_CONSTANT) // a const variable
        operand = materialized(checker, retyped(checker, operand, const_of(checker->arena, operand->type)));
    if (!is_place(operand))
        return fail(checker, pos, "only a variable or a part of one has an address");
    note_change(checker, operand);
    note_read(checker, operand);
    return pointer_at(checker, operand);
}

static Tree *dereference(Checker *checker, Tree *operand, const Node *source, Pos pos) {
    Tree *pointer = scalar_of(checker, operand);
    if (pointer->type->kind != TYPE_POINTER && !failed(pointer))
        return fail(checker, pos, "'*' needs a pointer, not %s", SHOWN(checker, pointer->type));
    return target_of(checker, is_entity_pointer(pointer->type) ? enter_entity(checker, pointer, source) : pointer, pos);
}

Tree *apply_unary(Checker *checker, Operator op, Tree *operand, Pos pos) {
    bool is_postfix = op == OPERATOR_POST_INCREMENT || op == OPERATOR_POST_DECREMENT;
    Tree *mark = is_postfix ? whole_number(checker, BUILTIN(checker, INT), 0, pos) : NULL;
    Tree *result = overloaded_operator(checker, operator_text(op), operand, mark, pos);
    if (result)
        return result;
    if (op == OPERATOR_ADDRESS)
        return take_address(checker, operand, pos);
    if (op == OPERATOR_DEREFERENCE)
        return dereference(checker, operand, NULL, pos);
    return op >= OPERATOR_PRE_INCREMENT ? increment(checker, op, operand, pos)
                                        : builtin_unary(checker, op, operand, pos);
}

static Tree *subscript(Checker *checker, Tree *base, Tree *index, Pos pos);

// &items[i] of a std::array or a vector may move over all the items, and so must come from their data().
static Tree *address_in_container(Checker *checker, const Node *node) {
    Tree *base = check_expression(checker, node->a->a), *index = check_expression(checker, node->a->b);
    const Record *record = base->type->kind == TYPE_RECORD ? base->type->record : NULL;
    bool is_contiguous = record && record->template && record->template->library;
    Tree *data = is_contiguous ? call_method(checker, base, "data", (Trees){0}, node->pos) : NULL;
    if (data)
        return builtin_binary(checker, OPERATOR_ADD, data, index, node->pos);
    return apply_unary(checker, OPERATOR_ADDRESS, subscript(checker, base, index, node->a->pos), node->pos);
}

Tree *check_unary(Checker *checker, const Node *node) {
    if (node->op == OPERATOR_ADDRESS && node->a->kind == NODE_SUBSCRIPT)
        return address_in_container(checker, node);
    Tree *operand = check_expression(checker, node->a);
    if (node->op == OPERATOR_DEREFERENCE && is_entity_pointer(operand->type))
        return dereference(checker, operand, node->a, node->pos);
    return apply_unary(checker, (Operator)node->op, operand, node->pos);
}

// ---- Binary

static Tree *sequenced(Checker *checker, Tree *first, Tree *second) {
    first = discarded(checker, first);
    if (failed(first) || failed(second))
        return checker->error;
    if (second->kind != TREE_OBJECT)
        return then(checker, first, second->type->kind == TYPE_NONE ? value_of(checker, second) : second);
    Tree *object = tree_copy(checker, second);
    object->a = then(checker, first, second->a);
    return object;
}

Tree *apply_binary(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos) {
    if (op == OPERATOR_COMMA)
        return sequenced(checker, left, right);
    Tree *result = overloaded_operator(checker, operator_text(op), left, right, pos);
    if (result)
        return result;
    if (op != OPERATOR_AND && op != OPERATOR_OR)
        return builtin_binary(checker, op, left, right, pos);
    Type *type = BUILTIN(checker, BOOL);
    Tree *decided = whole_number(checker, type, op == OPERATOR_OR, pos);
    left = truth_of(checker, left);
    right = truth_of(checker, right);
    return op == OPERATOR_AND ? choice(checker, left, right, decided, type)
                              : choice(checker, left, decided, right, type);
}

// ---- Subscripts

static Tree *subscript(Checker *checker, Tree *base, Tree *index, Pos pos) {
    if (failed(base) || failed(index))
        return checker->error;
    Tree *result = base->type->kind == TYPE_RECORD ? overloaded_operator(checker, "[]", base, index, pos) : NULL;
    if (result)
        return result;
    index = scalar_of(checker, index);
    if (failed(index))
        return index;
    if (is_floating(index->type) && checker->modgen) // which passes an index through a function that checks it
        index = convert_number(checker, index, BUILTIN(checker, INT));
    if (!is_integral(index->type))
        return fail(checker, index->pos, "an index must be a whole number, not of type %s",
                    SHOWN(checker, index->type));
    if (base->kind == TREE_SET)
        return index_set(checker, base, index, pos);
    if (base->type->kind == TYPE_ARRAY)
        return element_of(checker, materialized(checker, base), index);
    Tree *pointer = scalar_of(checker, base);
    if (pointer->type->kind != TYPE_POINTER && !failed(pointer))
        return fail(checker, pos, "a value of type %s cannot be indexed; are there too many indices?",
                    SHOWN(checker, pointer->type));
    return target_of(checker, builtin_binary(checker, OPERATOR_ADD, pointer, index, pos), pos);
}

Tree *check_subscript(Checker *checker, const Node *node) {
    Tree *base = check_expression(checker, node->a);
    return subscript(checker, base, check_expression(checker, node->b), node->pos);
}

// ---- Conditional expressions

static bool is_memory(const Tree *tree) {
    while (tree->kind == TREE_SEQUENCE && tree->b)
        tree = tree->b;
    return is_place(tree) && tree->kind != TREE_ATTRIBUTE;
}

static Type *shared_type(Checker *checker, Tree *yes, Tree *no) {
    Type *first = decayed(checker->arena, yes->type), *second = decayed(checker->arena, no->type);
    if (first == second)
        return first;
    if (is_arithmetic(first) && is_arithmetic(second))
        return common_type(checker, first, second);
    int32_t to_first = conversion_cost(checker, no, first, true),
            to_second = conversion_cost(checker, yes, second, true);
    if (to_first >= COST_NEVER && to_second >= COST_NEVER)
        return NULL;
    if (first->kind == TYPE_RECORD && to_first < COST_NEVER)
        return first;
    bool prefers_second = to_second < to_first || (second->kind == TYPE_RECORD && to_second < COST_NEVER);
    return prefers_second || first->kind == TYPE_NULL ? second : first;
}

static Tree *chosen_object(Checker *checker, Tree *test, Tree *yes, Tree *no, Type *type) {
    Tree *place = NULL, *object = object_begin(checker, type, test->pos, &place);
    yes = initialize(checker, place, yes);
    object->a = choice(checker, test, yes, initialize(checker, place, no), BUILTIN(checker, VOID));
    return failed(object->a) ? checker->error : object;
}

Tree *check_conditional(Checker *checker, const Node *node) {
    Tree *test = truth_of(checker, check_expression(checker, node->a));
    Tree *yes = check_expression(checker, node->b), *no = check_expression(checker, node->c);
    yes = yes->type->kind == TYPE_NONE ? value_of(checker, yes) : yes;
    no = no->type->kind == TYPE_NONE ? value_of(checker, no) : no;
    if (failed(test) || failed(yes) || failed(no))
        return checker->error;
    if (yes->type->kind == TYPE_VOID || no->type->kind == TYPE_VOID)
        return choice(checker, test, discarded(checker, yes), discarded(checker, no), BUILTIN(checker, VOID));
    if (is_memory(yes) && is_memory(no) && yes->type->plain == no->type->plain) {
        Tree *place = tree_copy(checker, choice(checker, test, yes, no, no->type->is_const ? no->type : yes->type));
        place->name = yes->name && !yes->type->is_const ? yes->name : no->name;
        return place;
    }
    Type *type = shared_type(checker, yes, no);
    if (!type)
        return fail(checker, node->pos, "the two results of '?' have different types, %s and %s",
                    SHOWN(checker, yes->type), SHOWN(checker, no->type));
    if (type->kind == TYPE_RECORD)
        return chosen_object(checker, test, yes, no, type);
    yes = convert(checker, yes, type);
    return choice(checker, test, yes, convert(checker, no, type), type);
}
