// Deduces template arguments, and `auto`, by laying a type as it is written over the type of a value.
#include <string.h>

#include "frontend/check/checker.h"

typedef struct {
    Checker *checker;
    Nodes parameters;
    Arguments found;
    int32_t given; // the first arguments are explicit
    int32_t uses;  // deductions of an argument that was already found
    bool strict;   // what mentions no parameter must be equal too
} Deduction;

static int32_t parameter_index(const Deduction *deduction, const Node *node) {
    if (node->kind != NODE_NAME || node->a || (node->flags & FLAG_TEMPLATE_ID))
        return NONE;
    for (int32_t i = 0; i < deduction->parameters.count; i++)
        if (deduction->parameters.items[i]->name == node->name)
            return i;
    return NONE;
}

static bool is_deducible(const Deduction *deduction, const Node *node) {
    if (!node)
        return false;
    if (node->kind == NODE_NAME && !(node->flags & FLAG_TEMPLATE_ID))
        return parameter_index(deduction, node) >= deduction->given;
    bool found =
        node->kind != NODE_NAME && node->kind != NODE_DECLTYPE &&
        (is_deducible(deduction, node->a) || (node->kind == NODE_ARRAY_TYPE && is_deducible(deduction, node->b)));
    FOR_EACH (item, node->list)
        found |= is_deducible(deduction, *item);
    return found;
}

static bool settle(Deduction *deduction, int32_t index, Argument argument) {
    Argument *found = &deduction->found.items[index];
    if (!found->type) {
        *found = argument;
        return true;
    }
    deduction->uses++;
    return argument.is_value ? found->value == argument.value : found->type == argument.type;
}

static bool match(Deduction *deduction, const Node *node, Type *type);

static bool match_argument(Deduction *deduction, const Node *node, Argument argument) {
    if (!argument.is_value)
        return match(deduction, node, argument.type);
    int32_t index = parameter_index(deduction, node);
    if (index != NONE)
        return index < deduction->given || settle(deduction, index, argument);
    int64_t value = 0;
    return !deduction->strict || (check_integer(deduction->checker, node, &value) && value == argument.value);
}

static bool match_instance(Deduction *deduction, const Node *node, Type *type) {
    Record *record = type->kind == TYPE_RECORD ? type->record : NULL;
    for (; record && !(record->template && strcmp(record->name, node->name) == 0); record = record->base)
        record_open(deduction->checker, record);
    bool fits = record && node->list.count <= record->arguments.count;
    for (int32_t i = 0; fits && i < node->list.count; i++)
        fits = match_argument(deduction, node->list.items[i], record->arguments.items[i]);
    return fits;
}

static bool match_function(Deduction *deduction, const Node *node, const Type *type) {
    bool fits = type->kind == TYPE_FUNCTION && type->parameters.count == node->list.count && node->a &&
                match(deduction, node->a, type->target);
    for (int32_t i = 0; fits && i < node->list.count; i++)
        fits = node->list.items[i]->a && match(deduction, node->list.items[i]->a, type->parameters.items[i]);
    return fits;
}

static bool match(Deduction *deduction, const Node *node, Type *type) {
    Checker *checker = deduction->checker;
    if (!is_deducible(deduction, node))
        return !deduction->strict || resolve_type(checker, node) == type;
    if (deduction->strict && (node->flags & FLAG_CONST) && !type->is_const)
        return false;
    type = node->flags & FLAG_CONST ? type->plain : type;
    switch (node->kind) {
    case NODE_NAME:
        if (node->flags & FLAG_TEMPLATE_ID)
            return match_instance(deduction, node, type);
        return settle(deduction, parameter_index(deduction, node), (Argument){.type = type});
    case NODE_POINTER_TYPE: return type->kind == TYPE_POINTER && match(deduction, node->a, type->target);
    case NODE_REFERENCE_TYPE: return type->kind == TYPE_REFERENCE && match(deduction, node->a, type->target);
    case NODE_ARRAY_TYPE:
        return type->kind == TYPE_ARRAY && match(deduction, node->a, type->target) &&
               (!node->b || match_argument(deduction, node->b, (Argument){BUILTIN(checker, LONG), true, type->length}));
    case NODE_FUNCTION_TYPE: return match_function(deduction, node, type);
    default: return true;
    }
}

static Deduction begin_deduction(Checker *checker, const Node *template) {
    int32_t count = template->list.count;
    return (Deduction){.checker = checker,
                       .parameters = template->list,
                       .found = {ARENA_ARRAY(checker->arena, Argument, count + 1), count, count}};
}

bool deduce_specialization(Checker *checker, const Node *template, Arguments given, Arguments *deduced) {
    Deduction deduction = begin_deduction(checker, template);
    Nodes patterns = template->a->b->list;
    deduction.strict = true;
    checker->trials++;
    bool fits = patterns.count <= given.count;
    for (int32_t i = 0; fits && i < patterns.count; i++)
        fits = match_argument(&deduction, patterns.items[i], given.items[i]);
    checker->trials--;
    *deduced = deduction.found;
    return fits;
}

// ---- Calls

// NULL for what has no type by itself.
static Type *type_of_argument(Checker *checker, Tree *argument) {
    Routine *routine = argument->kind == TREE_OVERLOADS ? pick_routine(checker, argument, NULL) : NULL;
    if (routine)
        return pointer_to(checker->arena, signature_of(checker, routine));
    return argument->type->kind == TYPE_NONE || argument->type->kind == TYPE_VOID ? NULL : argument->type;
}

static bool is_lasting(const Tree *tree) {
    return is_place(tree) && !tree->expiring && tree->kind != TREE_ATTRIBUTE;
}

static bool match_value(Deduction *deduction, const Node *node, Tree *argument) {
    Checker *checker = deduction->checker;
    if (!is_deducible(deduction, node))
        return true;
    const Node *inner = node->kind == NODE_REFERENCE_TYPE ? node->a : node;
    if (argument->kind == TREE_BRACES) {
        bool fits = true;
        if (inner->kind == NODE_NAME && inner->list.count == 1 && strcmp(inner->name, "initializer_list") == 0)
            FOR_EACH (item, argument->list)
                fits &= match_value(deduction, inner->list.items[0], *item);
        return fits;
    }
    Type *type = type_of_argument(checker, argument);
    if (!type)
        return true;
    if (node->kind == NODE_ARRAY_TYPE)
        return (type->kind == TYPE_ARRAY || type->kind == TYPE_POINTER) && match(deduction, node->a, type->target);
    if (node->kind != NODE_REFERENCE_TYPE)
        return match(deduction, node, decayed(checker->arena, type));
    bool forwards =
        (node->flags & FLAG_RVALUE) && !(inner->flags & FLAG_CONST) && parameter_index(deduction, inner) != NONE;
    return match(deduction, inner, forwards && is_lasting(argument) ? reference_to(checker->arena, type, false) : type);
}

static Routine *deduce_lambda(Checker *checker, Routine *pattern, Trees arguments) {
    Nodes parameters = pattern->node->a->list;
    Arguments types = {0};
    if (arguments.count != parameters.count)
        return NULL;
    Context outer = enter_scope(checker, pattern->scope, (Pos){0});
    for (int32_t i = 0; i < parameters.count; i++)
        PUSH(
            checker, &types,
            (Argument){.type = deduce_auto(checker, parameter_type(checker, parameters.items[i]), arguments.items[i])});
    leave_scope(checker, &outer);
    return instantiate_routine(checker, pattern, types);
}

Routine *deduce_routine(Checker *checker, Routine *pattern, const Node *name, Trees arguments, bool *strained) {
    if (!pattern->template)
        return deduce_lambda(checker, pattern, arguments);
    Deduction deduction = begin_deduction(checker, pattern->template);
    deduction.given = name && (name->flags & FLAG_TEMPLATE_ID) ? name->list.count : 0;
    bool fits = deduction.given <= deduction.found.count, has_attribute = false;
    for (int32_t i = 0; fits && i < deduction.given; i++)
        fits = read_argument(checker, name->list.items[i], &deduction.found.items[i]);
    Nodes parameters = pattern->node->a->list;
    for (int32_t i = 0; fits && i < arguments.count && i < parameters.count; i++) {
        fits = parameters.items[i]->a && match_value(&deduction, parameters.items[i]->a, arguments.items[i]);
        has_attribute |= arguments.items[i]->kind == TREE_ATTRIBUTE;
    }
    // In OpenM++ each attribute has a type of its own, so min(count, 5) is the overload for doubles.
    *strained = has_attribute && deduction.uses > 0 && !checker->modgen;
    checker->trials++;
    fits = fits && complete_arguments(checker, pattern->template, &deduction.found, pattern->scope);
    checker->trials--;
    return fits ? instantiate_routine(checker, pattern, deduction.found) : NULL;
}

static int32_t structure_of(const Node *node) {
    if (!node)
        return 0;
    int32_t count = node->kind == NODE_REFERENCE_TYPE ? 0 : node->kind == NODE_BUILTIN_TYPE ? 4 : 2;
    count += node->kind == NODE_NAME ? 0 : structure_of(node->a);
    FOR_EACH (item, node->list)
        count += structure_of(*item);
    return count;
}

// Of two templates that fit equally well, C++ takes the more special. This takes the one that spells out more.
int32_t specificity(const Routine *pattern) {
    int32_t count = pattern->template ? -pattern->template->list.count : 0;
    FOR_EACH (parameter, pattern->node->a->list)
        count += structure_of((*parameter)->a);
    return count;
}

// ---- auto

static Type *fill_auto(Checker *checker, Type *declared, Type *type) {
    if (declared->kind == TYPE_POINTER) {
        Type *target = type->kind == TYPE_POINTER ? fill_auto(checker, declared->target, type->target) : NULL;
        type = target ? pointer_to(checker->arena, target) : NULL;
    }
    return type && declared->is_const ? const_of(checker->arena, type) : type;
}

Type *deduce_auto(Checker *checker, Type *declared, Tree *value) {
    if (!holds_auto(declared))
        return declared;
    if ((value->kind == TREE_BRACES || value->kind == TREE_PARENS) && value->list.count == 1)
        value = value->list.items[0];
    Type *type = type_of_argument(checker, value);
    if (value->kind == TREE_BRACES && value->list.count)
        type = list_type_of(checker, deduce_auto(checker, BUILTIN(checker, AUTO), value->list.items[0]), value->pos);
    if (type && type->kind == TYPE_ERROR)
        return type;
    bool refers = declared->kind == TYPE_REFERENCE;
    type = type ? fill_auto(checker, referred(declared), refers ? type : decayed(checker->arena, type)) : NULL;
    if (!type)
        return fail(checker, value->pos, "%s cannot be deduced from this", SHOWN(checker, declared))->type;
    return refers ? reference_to(checker->arena, type, declared->is_rvalue && !is_lasting(value)) : type;
}
