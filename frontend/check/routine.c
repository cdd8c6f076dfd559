// Functions: their signatures, the declarations that are one function, and their bodies. A body is checked after the
// first use of its function, or at that use if it decides the result type.
#include <string.h>

#include "frontend/check/checker.h"

enum { MAX_ROUTINES = 200000 };

Routine *routine_new(Checker *checker, const char *name, const Node *node, Scope *scope) {
    Routine *routine = MAKE(checker, Routine);
    *routine = (Routine){.name = name,
                         .node = node,
                         .definition = node->b ? node : NULL,
                         .scope = scope,
                         .is_static = node->flags & FLAG_STATIC,
                         .is_const = node->a->flags & FLAG_CONST,
                         .author = author_of(checker, node->pos),
                         .index = NONE};
    return *PUSH(checker, &checker->all, routine);
}

// ---- Signatures

Type *signature_of(Checker *checker, Routine *routine) {
    if (routine->typed == STAGE_DONE)
        return routine->type;
    const Node *declarator = routine->node->a;
    Types parameters = {0};
    routine->defaults = (Nodes){0};
    FOR_EACH (parameter, declarator->list) {
        PUSH(checker, &routine->defaults, (*parameter)->kind == NODE_VARIABLE ? (*parameter)->b : NULL);
        PUSH(checker, &parameters, checker->error_type);
    }
    routine->type = function_of(checker->arena, checker->error_type, parameters, false); // what a cycle finds
    routine->typed = STAGE_DONE;
    int32_t trials = checker->trials;
    checker->trials = routine->pattern ? trials : 0;
    Context outer = enter_scope(checker, scope_new(checker, SCOPE_BLOCK, routine->scope), routine->node->pos);
    parameters = (Types){0};
    for (int32_t i = 0; i < declarator->list.count; i++) {
        const Node *parameter = declarator->list.items[i];
        Type *type = routine->pattern && !routine->template ? routine->arguments.items[i].type
                                                            : parameter_type(checker, parameter);
        if (holds_auto(type))
            type = refuse(checker, parameter->pos, "a parameter of type auto is not supported outside a lambda")->type;
        PUSH(checker, &parameters, type);
        if (parameter->name && declarator->a && declarator->a->kind == NODE_DECLTYPE)
            name_value(checker, checker->at.scope, parameter->name,
                       tree_new(checker, TREE_LOCAL, referred(type), parameter->pos))
                ->tree->local = MAKE(checker, Local);
    }
    Type *result = declarator->a ? resolve_type(checker, declarator->a) : BUILTIN(checker, VOID);
    if (result->kind == TYPE_ARRAY || result->kind == TYPE_FUNCTION ||
        (result->kind == TYPE_RECORD && result->record->is_entity))
        result = fail(checker, routine->node->pos, "a function cannot return %s", SHOWN(checker, result))->type;
    leave_scope(checker, &outer);
    checker->trials = trials;
    return routine->type = function_of(checker->arena, result->plain, parameters, declarator->flags & FLAG_VARIADIC);
}

static bool same_spelling(const Node *a, const Node *b) {
    if (!a || !b)
        return a == b;
    bool same = a->kind == b->kind && a->op == b->op && a->list.count == b->list.count && same_spelling(a->a, b->a) &&
                (a->flags & FLAG_CONST) == (b->flags & FLAG_CONST) && (a->kind != NODE_NAME || a->name == b->name);
    for (int32_t i = 0; same && i < a->list.count; i++)
        same = same_spelling(a->list.items[i], b->list.items[i]);
    return same;
}

// Modgen lets a declaration and its definition differ as TIME does from double, and a range from int.
static bool same_parameters(Checker *checker, Routine *a, Routine *b) {
    if (a->is_generic || b->is_generic)
        return a->is_generic == b->is_generic && same_spelling(a->node->a, b->node->a);
    const Type *first = signature_of(checker, a), *second = signature_of(checker, b);
    bool same = first->is_variadic == second->is_variadic &&
                (strcmp(a->name, "operator") != 0 || first->target == second->target);
    bool is_loose = checker->modgen && (!a->definition || !b->definition);
    for (int32_t i = 0; same && i < first->parameters.count; i++) {
        const Type *one = first->parameters.items[i], *other = second->parameters.items[i];
        same = one == other || (is_loose && is_laid_out_alike(one, other));
    }
    return same;
}

static void merge(Checker *checker, Routine *first, Routine *later) {
    later->same = first;
    if (first->definition && later->definition) {
        fail(checker, later->node->pos, "'%s' is already defined", later->name);
        add_note(checker, first->definition->pos, "it is defined here");
    } else if (later->definition) {
        first->definition = later->definition;
        first->body_scope = later->scope;
        first->author = later->author;
    }
    for (int32_t i = 0; i < first->defaults.count && i < later->defaults.count; i++)
        first->defaults.items[i] = first->defaults.items[i] ? first->defaults.items[i] : later->defaults.items[i];
}

// Where the library and the model both define a function, they stay two.
static bool may_be_one(const Routine *a, const Routine *b) {
    bool both_defined = a->definition && b->definition;
    return !a->same && a->is_const == b->is_const && a->node->a->list.count == b->node->a->list.count &&
           !(both_defined && (a->author == BY_LIBRARY || b->author == BY_LIBRARY || a->is_generic));
}

void merge_declarations(Checker *checker, Name *first) {
    for (Name *name = first; name; name = name->next) {
        if (name->kind != NAME_ROUTINE || name->stage != STAGE_NOTED)
            continue;
        name->stage = STAGE_DONE;
        for (Name *earlier = first; earlier != name && !name->routine->same; earlier = earlier->next)
            if (earlier->kind == NAME_ROUTINE && may_be_one(earlier->routine, name->routine) &&
                same_parameters(checker, earlier->routine, name->routine))
                merge(checker, earlier->routine, name->routine);
    }
}

// ---- Uses

void use_routine(Checker *checker, Routine *routine, Pos pos) {
    if (checker->at.routine)
        PUSH(checker, &checker->at.routine->callees, routine);
    signature_of(checker, routine);
    if (routine->index == NONE && !is_intrinsic(routine)) {
        if (checker->out->routines.count >= MAX_ROUTINES) {
            fail(checker, pos, "the model has more functions than the limit of %d", MAX_ROUTINES);
            return;
        }
        routine->index = checker->out->routines.count;
        routine->used_at = blamed(checker, pos);
        PUSH(checker, &checker->out->routines, routine);
        if (routine->node && !routine->definition) {
            fail(checker, pos.file ? pos : routine->node->pos, "'%s' is declared, but is never defined", routine->name);
            note_near_definition(checker, routine);
        }
    }
    if (holds_auto(routine->type->target))
        check_routine(checker, routine);
    if (holds_auto(routine->type->target)) {
        fail(checker, pos, "'%s' is used before its result type is known", routine->name);
        routine->type =
            function_of(checker->arena, checker->error_type, routine->type->parameters, routine->type->is_variadic);
    }
}

// ---- Bodies

Context routine_begin(Checker *checker, Routine *routine) {
    Context outer = checker->at;
    checker->at = (Context){.scope = routine->body_scope ? routine->body_scope : routine->scope,
                            .routine = routine,
                            .blame = routine->used_at};
    block_begin(checker, routine->used_at);
    return outer;
}

void routine_end(Checker *checker, const Context *outer, Tree *body) {
    check_gotos(checker);
    checker->at.routine->body = block_end(checker, (Block){0}, body);
    checker->at = *outer;
}

static Tree *new_input(Checker *checker, Type *type, bool fixed) {
    Tree *place = local_place(checker, type, checker->at.routine->definition->pos);
    if (!failed(place))
        (*PUSH(checker, &checker->at.routine->inputs, place->local))->fixed = fixed;
    return place;
}

void prepare_result(Checker *checker) {
    Routine *routine = checker->at.routine;
    if (routine->type->target->kind != TYPE_RECORD)
        return;
    Tree *address = new_input(checker, BUILTIN(checker, LONG), true);
    memmove(routine->inputs.items + 1, routine->inputs.items, (size_t)(routine->inputs.count - 1) * sizeof(Local *));
    routine->inputs.items[0] = address->local;
    checker->at.result = place_at(checker, value_of(checker, address), routine->type->target);
}

static void declare_parameter(Checker *checker, const Node *node, Type *type) {
    bool by_address = type->kind == TYPE_REFERENCE || type->kind == TYPE_RECORD;
    Tree *place = new_input(checker, by_address ? BUILTIN(checker, LONG) : type, by_address);
    place = by_address ? place_at(checker, value_of(checker, place), referred(type)) : place;
    if (!node->name)
        return;
    if (!failed(place))
        place->subject = node->name;
    Name *name = name_value(checker, checker->at.scope, node->name, place);
    name->owner = checker->at.routine;
    name->pos = node->pos;
    PUSH(checker, &checker->at.routine->parameters, name);
}

static void declare_inputs(Checker *checker, Routine *routine) {
    if (has_this(routine)) {
        Type *type = routine->is_const && !routine->record->is_entity ? const_of(checker->arena, routine->record->type)
                                                                      : routine->record->type;
        checker->at.self = value_of(checker, new_input(checker, pointer_to(checker->arena, type), true));
    }
    for (int32_t i = 0; i < routine->type->parameters.count; i++)
        declare_parameter(checker, routine->definition->a->list.items[i], routine->type->parameters.items[i]);
    if (routine->type->is_variadic)
        checker->at.varargs = value_of(
            checker,
            new_input(checker, pointer_to(checker->arena, const_of(checker->arena, BUILTIN(checker, VOID))), true));
    prepare_result(checker);
}

static Tree *check_body(Checker *checker, Routine *routine) {
    const Node *definition = routine->definition;
    declare_inputs(checker, routine);
    Tree *object = checker->at.self ? target_of(checker, checker->at.self, definition->pos) : NULL, *first = NULL;
    if (object && routine->is_constructor)
        first = construct_members(checker, object, definition->list);
    else if (object && strcmp(routine->name, "~") == 0)
        first = deferred(checker, destroy_members(checker, object));
    Tree *body = then(checker, first, check_block(checker, definition->b));
    if (holds_auto(routine->type->target))
        routine->type =
            function_of(checker->arena, BUILTIN(checker, VOID), routine->type->parameters, routine->type->is_variadic);
    if (routine->type->target->kind == TYPE_VOID)
        return body;
    Tree *fault = operation_with(checker, OP_FAULT, BUILTIN(checker, VOID), (Trees){0}, 0, 0, definition->pos);
    fault->subject = arena_printf(checker->arena, "'%s' ends without returning a value", routine->title);
    return statements(checker, TREES(checker, body, fault), definition->pos);
}

void check_routine(Checker *checker, Routine *routine) {
    if (routine->checked != STAGE_NOTED || !routine->definition || !descend(checker, routine->definition->pos))
        return;
    routine->checked = STAGE_UNDER_WAY;
    routine->title =
        routine->record ? arena_printf(checker->arena, "%s::%s", routine->record->name, routine->name) : routine->name;
    signature_of(checker, routine);
    int32_t trials = checker->trials;
    checker->trials = 0;
    Context outer = routine_begin(checker, routine);
    routine_end(checker, &outer, check_body(checker, routine));
    checker->trials = trials;
    routine->checked = STAGE_DONE;
    remark_routine(checker, routine);
    checker->depth--;
}
