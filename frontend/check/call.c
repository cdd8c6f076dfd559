// Calls. An object is passed as the address of a copy that the caller makes and destroys, and is returned at an address
// that the caller passes first.
#include <string.h>

#include "frontend/check/checker.h"
#include "vm/image/layout.h"

Trees check_arguments(Checker *checker, Nodes nodes) {
    Trees arguments = {0};
    FOR_EACH (node, nodes)
        PUSH(checker, &arguments, check_expression(checker, *node));
    return arguments;
}

// ---- Arguments

static Tree *passed(Checker *checker, Tree *argument, Type *type) {
    Tree *value = convert(checker, argument, type);
    return type->kind == TYPE_RECORD ? address_of(checker, materialized(checker, value)) : value;
}

static Tree *variable_argument(Checker *checker, Tree *argument) {
    Tree *text =
        argument->type->kind == TYPE_RECORD ? call_method(checker, argument, "c_str", (Trees){0}, argument->pos) : NULL;
    if (argument->type->kind == TYPE_ARRAY && argument->type->target->builtin == BUILTIN_CHAR)
        argument = retyped(checker, argument, const_of(checker->arena, argument->type));
    Tree *value = scalar_of(checker, text ? text : argument);
    if (!is_scalar(value->type) && !failed(value))
        return fail(checker, value->pos, "a value of type %s cannot be passed for '...'", SHOWN(checker, value->type));
    return value;
}

static Tree *variable_arguments(Checker *checker, Trees arguments, int32_t first, Pos pos) {
    Type *word = BUILTIN(checker, LONG);
    int32_t count = arguments.count > first ? arguments.count - first : 0;
    Tree *list = local_place(checker, array_of(checker->arena, word, 2 * (int64_t)(count + 1)), pos);
    Trees stores = {0};
    for (int32_t i = count; i >= 0; i--) {
        Tree *value = first + i < arguments.count && arguments.items
                          ? variable_argument(checker, arguments.items[first + i])
                          : whole_number(checker, word, 0, pos);
        VarargKind kind = i == count                 ? VARARG_END
                          : is_floating(value->type) ? VARARG_REAL
                          : is_pointer(value->type)  ? VARARG_POINTER
                                                     : VARARG_INTEGER;
        int64_t at = i * (int64_t)sizeof(Vararg);
        PUSH(checker, &stores,
             store(checker, part_of(checker, list, at + (int64_t)offsetof(Vararg, bits), word), value));
        PUSH(checker, &stores,
             store(checker, part_of(checker, list, at, word), whole_number(checker, word, kind, pos)));
    }
    return any_failed(stores) ? checker->error : after(checker, stores, address_of(checker, list));
}

static Tree *default_argument(Checker *checker, const Routine *routine, int32_t index, Pos pos) {
    Context outer = enter_scope(checker, routine->scope, pos);
    checker->at.self = NULL;
    Tree *argument = descend(checker, pos) ? check_expression(checker, routine->defaults.items[index]) : NULL;
    checker->depth -= argument != NULL;
    leave_scope(checker, &outer);
    return argument ? argument : checker->error;
}

// ---- Calls

// Completes a call whose `list` holds the object, if any. `routine` is NULL for a call through a pointer.
static Tree *complete_call(Checker *checker, Tree *call, Type *type, Routine *routine, Trees arguments) {
    for (int32_t i = 0; i < type->parameters.count; i++) {
        Tree *argument = i < arguments.count ? arguments.items[i]
                         : routine           ? default_argument(checker, routine, i, call->pos)
                                             : checker->error;
        PUSH(checker, &call->list, passed(checker, argument, type->parameters.items[i]));
    }
    if (type->is_variadic)
        PUSH(checker, &call->list, variable_arguments(checker, arguments, type->parameters.count, call->pos));
    Type *result = type->target;
    if (any_failed(call->list) || result->kind == TYPE_ERROR)
        return checker->error;
    if (routine && is_intrinsic(routine))
        return call_intrinsic(checker, routine, call->list, call->pos);
    call->type = result->kind == TYPE_RECORD      ? BUILTIN(checker, VOID)
                 : result->kind == TYPE_REFERENCE ? BUILTIN(checker, LONG)
                                                  : result;
    if (result->kind == TYPE_REFERENCE) {
        Tree *place = place_at(checker, call, result->target);
        place->expiring = result->is_rvalue;
        return place;
    }
    if (result->kind != TYPE_RECORD)
        return call;
    Tree *place = NULL, *object = object_begin(checker, result, call->pos, &place);
    Trees list = TREES(checker, address_of(checker, place));
    FOR_EACH (argument, call->list)
        PUSH(checker, &list, *argument);
    call->list = list;
    call->x++;
    object->a = call;
    return object;
}

static Tree *object_address(Checker *checker, const Routine *routine, Tree *object, Pos pos) {
    if (!object)
        return fail(checker, pos, "'%s' is a function of %s, and needs one to be called on", routine->name,
                    routine->record->name);
    if (base_distance(checker, object->type, routine->record->type) == NONE && !failed(object))
        return fail(checker, pos, "'%s' is a function of %s, not of %s", routine->name, routine->record->name,
                    SHOWN(checker, object->type));
    object = materialized(checker, object);
    // The library's accessors change nothing by themselves: what they return stands for the same variable.
    const Type *result = routine->type->target;
    bool only_finds = routine->author == BY_LIBRARY && result->kind == TYPE_REFERENCE && routine->record->template &&
                      find_in(checker, routine->record->scope, "data") && strcmp(routine->name, "operator=") != 0 &&
                      strcmp(routine->name, "emplace_back") != 0;
    if (!routine->is_const && !only_finds)
        note_change(checker, object);
    note_read(checker, object);
    return address_of(checker, object);
}

Tree *call_routine(Checker *checker, Routine *routine, const Request *request) {
    if (routine->node->flags & FLAG_DELETED)
        return fail(checker, request->pos, "%s cannot be used so: its function '%s' is deleted",
                    routine->record ? routine->record->name : "this", routine->name);
    use_routine(checker, routine, request->pos);
    Tree *call = tree_new(checker, TREE_CALL, NULL, request->pos), *object = request->object;
    Trees arguments = request->arguments;
    call->op = OP_CALL;
    call->routine = routine;
    if (has_this(routine)) {
        PUSH(checker, &call->list, object_address(checker, routine, object, request->pos));
        call->x = 1;
    } else if (request->is_operator && !routine->record) {
        arguments = TREES(checker, object);
        FOR_EACH (argument, request->arguments)
            PUSH(checker, &arguments, *argument);
        call->x = strcmp(routine->name, "operator<<") == 0 || strcmp(routine->name, "operator>>") == 0;
    }
    Tree *result = complete_call(checker, call, routine->type, routine, arguments);
    if (object && has_this(routine) && result->kind == TREE_AT && is_place(object) && !routine->record->is_entity)
        result->name = object->name;
    return result;
}

Tree *call_overloads(Checker *checker, Tree *overloads, Trees arguments, Pos pos) {
    if (any_failed(arguments))
        return checker->error;
    Request request = {.routines = overloads->routines,
                       .object = overloads->a,
                       .arguments = arguments,
                       .name = overloads->node,
                       .pos = pos};
    Routine *routine = choose_routine(checker, &request);
    if (!routine)
        return fail_request(checker, &request, arena_printf(checker->arena, "'%s'", overloads->node->name));
    return call_routine(checker, routine, &request);
}

Tree *call_method(Checker *checker, Tree *object, const char *name, Trees arguments, Pos pos) {
    Name *found = object->type->kind == TYPE_RECORD ? find_in(checker, object->type->record->scope, name) : NULL;
    if (!found || found->kind != NAME_ROUTINE)
        return NULL;
    Node *node = MAKE(checker, Node);
    *node = (Node){.kind = NODE_NAME, .name = name, .pos = pos};
    return call_overloads(checker, name_tree(checker, found, node, object), arguments, pos);
}

Tree *routine_pointer(Checker *checker, Routine *routine, Pos pos) {
    if (is_intrinsic(routine))
        return fail(checker, pos, "'%s' has no address", routine->name);
    use_routine(checker, routine, pos);
    routine->is_pointed_at = true;
    Tree *pointer =
        operation_with(checker, OP_FUNCTION, pointer_to(checker->arena, routine->type), (Trees){0}, 0, 0, pos);
    pointer->routine = routine;
    return pointer;
}

static Tree *call_value(Checker *checker, Tree *callee, Trees arguments, Pos pos) {
    if (callee->type->kind == TYPE_ARRAY)
        return fail(checker, pos, "this is an array, not a function; an index stands in [ ]");
    Tree *result = call_method(checker, callee, "operator()", arguments, pos);
    if (result || failed(callee = value_of(checker, callee)) || any_failed(arguments))
        return result ? result : checker->error;
    Type *type = callee->type->kind == TYPE_POINTER ? callee->type->target : callee->type;
    if (type->kind != TYPE_FUNCTION)
        return fail(checker, pos, "this is a value of type %s, not a function", SHOWN(checker, callee->type));
    if (arguments.count < type->parameters.count || (arguments.count > type->parameters.count && !type->is_variadic))
        return fail(checker, pos, "a function of type %s cannot be given %d arguments", SHOWN(checker, type),
                    arguments.count);
    Tree *call = tree_new(checker, TREE_CALL, NULL, pos);
    call->op = OP_CALL_AT;
    call->a = callee;
    if (checker->at.routine)
        checker->at.routine->calls_pointers = true;
    return complete_call(checker, call, type, NULL, arguments);
}

static Tree *check_method_call(Checker *checker, const Node *node) {
    const Node *member = node->a;
    Tree *object = member_object(checker, member);
    if (member->b->name && strcmp(member->b->name, "~") == 0 && !failed(object)) {
        Trees before = {0};
        Tree *place = anchored(checker, materialized(checker, object), &before);
        PUSH(checker, &before, failed(place) ? NULL : destroy(checker, place));
        return statements(checker, before, node->pos);
    }
    Tree *result = failed(object) ? NULL : call_island_member(checker, object, node);
    if (result)
        return result;
    Tree *callee = member_of(checker, object, member);
    Trees arguments = check_arguments(checker, node->list);
    return callee->kind == TREE_OVERLOADS ? call_overloads(checker, callee, arguments, member->b->pos)
                                          : call_value(checker, callee, arguments, node->pos);
}

// A function of this name in the namespace of the argument's class or enum, where that is one of the model's own.
static Name *name_beside(Checker *checker, const Tree *argument, const char *text) {
    Type *type = argument->type;
    while (type->kind == TYPE_POINTER || type->kind == TYPE_ARRAY)
        type = type->target;
    Scope *scope = type_scope(type);
    while (scope && scope->kind != SCOPE_NAMESPACE)
        scope = scope->outer;
    Name *name = scope && scope != checker->global && scope != checker->std ? find_in(checker, scope, text) : NULL;
    return name && name->kind == NAME_ROUTINE ? name : NULL;
}

static bool is_method(const Tree *overloads) {
    return overloads->routines.count && overloads->routines.items[0]->record;
}

// A name without a qualifier is sought beside the arguments too, unless it is that of a variable or of a method.
static Tree *check_callee(Checker *checker, const Node *node, Trees arguments) {
    if (node->a || node->flags & FLAG_GLOBAL)
        return check_expression(checker, node);
    Tree *callee = find_visible(checker, node->name) ? check_expression(checker, node) : NULL;
    FOR_EACH (argument, arguments) {
        Name *name = name_beside(checker, *argument, node->name);
        if (name && !callee)
            callee = name_tree(checker, name, node, NULL);
        else if (name && callee->kind == TREE_OVERLOADS && !is_method(callee))
            gather_routines(checker, name, &callee->routines);
    }
    return callee ? callee : check_expression(checker, node);
}

Tree *check_call(Checker *checker, const Node *node) {
    if (node->a->kind == NODE_MEMBER)
        return check_method_call(checker, node);
    Tree *special = check_special_call(checker, node);
    if (special)
        return special;
    if (names_type(checker, node->a)) {
        Tree *parens = tree_new(checker, TREE_PARENS, checker->no_type, node->a->pos);
        parens->list = check_arguments(checker, node->list);
        return construction(checker, resolve_type(checker, node->a), parens);
    }
    Tree *callee = node->a->kind == NODE_NAME ? NULL : check_expression(checker, node->a);
    Trees arguments = check_arguments(checker, node->list);
    callee = callee ? callee : check_callee(checker, node->a, arguments);
    if (callee->kind != TREE_OVERLOADS)
        return call_value(checker, callee, arguments, node->pos);
    convert_for_plain_math(checker, callee, arguments);
    return call_overloads(checker, callee, arguments, node->a->pos);
}
