// Instances of templates. An instance is the template's own syntax tree, read in a scope that binds its parameters.
#include <string.h>

#include "frontend/check/checker.h"

enum { MAX_INSTANCES = 2000 }; // of one template

bool read_argument(Checker *checker, const Node *node, Argument *argument) {
    *argument = (Argument){.is_value = !names_type(checker, node)};
    if (argument->is_value) {
        argument->type = BUILTIN(checker, LONG);
        return check_integer(checker, node, &argument->value);
    }
    argument->type = resolve_type(checker, node);
    return argument->type->kind != TYPE_ERROR;
}

static void bind(Checker *checker, Scope *scope, const Node *parameter, Argument argument) {
    if (!parameter->name)
        return;
    if (!argument.is_value) {
        name_type(checker, scope, parameter->name, argument.type);
        return;
    }
    Context outer = enter_scope(checker, scope, parameter->pos);
    Type *type = parameter->a ? resolve_type(checker, parameter->a) : argument.type;
    leave_scope(checker, &outer);
    name_value(checker, scope, parameter->name,
               whole_number(checker, is_integral(type) ? type->plain : argument.type, argument.value, parameter->pos));
}

Scope *bind_arguments(Checker *checker, const Node *template, Arguments arguments, Scope *outer) {
    Scope *scope = scope_new(checker, SCOPE_BLOCK, outer);
    for (int32_t i = 0; i < arguments.count && i < template->list.count; i++)
        if (arguments.items[i].type)
            bind(checker, scope, template->list.items[i], arguments.items[i]);
    return scope;
}

// Adds the defaults. Returns false when an argument is missing, or of the wrong kind.
bool complete_arguments(Checker *checker, const Node *template, Arguments *arguments, Scope *outer) {
    if (arguments->count > template->list.count)
        return false;
    for (int32_t i = 0; i < template->list.count; i++) {
        const Node *parameter = template->list.items[i];
        if (i == arguments->count)
            PUSH(checker, arguments, (Argument){0});
        if (!arguments->items[i].type) {
            if (!parameter->b)
                return false;
            Context context =
                enter_scope(checker, bind_arguments(checker, template, *arguments, outer), parameter->pos);
            bool read = read_argument(checker, parameter->b, &arguments->items[i]);
            leave_scope(checker, &context);
            if (!read)
                return false;
        }
        if (parameter->kind != NODE_VARIABLE || arguments->items[i].is_value != (parameter->a != NULL))
            return false;
    }
    return true;
}

static bool same_arguments(Arguments a, Arguments b) {
    bool same = a.count == b.count;
    for (int32_t i = 0; same && i < a.count; i++)
        same = a.items[i].is_value ? a.items[i].value == b.items[i].value : a.items[i].type == b.items[i].type;
    return same;
}

// ---- Classes

// Of the specializations that fit, the one with the fewest parameters is the most special.
static Record *new_instance(Checker *checker, Name *template, Arguments arguments) {
    const Node *chosen = template->node;
    Arguments bound = arguments;
    FOR_EACH (special, template->specializations) {
        Arguments deduced = {0};
        Context outer = enter_scope(checker, template->scope, (*special)->pos);
        bool fits = deduce_specialization(checker, *special, arguments, &deduced);
        leave_scope(checker, &outer);
        if (fits && (chosen == template->node || deduced.count < bound.count)) {
            chosen = *special;
            bound = deduced;
        }
    }
    const Node *definition = chosen->a->flags & FLAG_DEFINED ? chosen->a : NULL;
    Record *record =
        record_new(checker, template->text, definition, bind_arguments(checker, chosen, bound, template->scope));
    record->template = template;
    record->arguments = arguments;
    return *PUSH(checker, &template->instances, record);
}

static Type *instantiate_type(Checker *checker, Name *template, Arguments arguments, Pos pos) {
    if (!complete_arguments(checker, template->node, &arguments, template->scope))
        return fail(checker, pos, "these are not the template arguments that %s takes", template->text)->type;
    if (template->node->a->kind == NODE_TYPEDEF) {
        Context outer = enter_scope(checker, bind_arguments(checker, template->node, arguments, template->scope), pos);
        Type *type = resolve_type(checker, template->node->a->a);
        leave_scope(checker, &outer);
        return type;
    }
    FOR_EACH (instance, template->instances)
        if (same_arguments((*instance)->arguments, arguments))
            return (*instance)->type;
    if (template->instances.count >= MAX_INSTANCES)
        return fail(checker, pos, "%s has more instances than the limit of %d", template->text, MAX_INSTANCES)->type;
    return new_instance(checker, template, arguments)->type;
}

Type *template_type(Checker *checker, Name *template, const Node *use) {
    Arguments arguments = {0};
    if (!(use->flags & FLAG_TEMPLATE_ID))
        return refuse(checker, use->pos, "deducing the template arguments of %s is not supported; write them",
                      use->name)
            ->type;
    FOR_EACH (node, use->list) {
        Argument argument;
        if (!read_argument(checker, *node, &argument))
            return checker->error_type;
        PUSH(checker, &arguments, argument);
    }
    return instantiate_type(checker, template, arguments, use->pos);
}

Type *list_type_of(Checker *checker, Type *element, Pos pos) {
    Arguments arguments = {0};
    PUSH(checker, &arguments, (Argument){.type = element});
    return instantiate_type(checker, find_in(checker, checker->std, "initializer_list"), arguments, pos);
}

Type *listed_type(const Type *type) {
    const Record *record = type->kind == TYPE_RECORD ? type->record : NULL;
    bool is_list =
        record && record->template && record->template->library && strcmp(record->name, "initializer_list") == 0;
    return is_list ? record->arguments.items[0].type : NULL;
}

// ---- Functions

// The arguments of a lambda with `auto` parameters are the types of all its parameters.
Routine *instantiate_routine(Checker *checker, Routine *pattern, Arguments arguments) {
    FOR_EACH (instance, pattern->instances)
        if (same_arguments((*instance)->arguments, arguments))
            return *instance;
    if (pattern->instances.count >= MAX_INSTANCES)
        return NULL;
    Routine *routine = arena_copy(checker->arena, pattern, sizeof(Routine));
    routine->is_generic = false;
    routine->pattern = pattern;
    routine->arguments = arguments;
    routine->instances = (Routines){0};
    routine->typed = STAGE_NOTED;
    if (pattern->template)
        routine->scope = bind_arguments(checker, pattern->template, arguments, pattern->scope);
    int32_t failures = checker->failures;
    checker->trials++;
    signature_of(checker, routine);
    checker->trials--;
    return checker->failures > failures ? NULL : *PUSH(checker, &pattern->instances, routine);
}
