// From types as they are written to Types, and their sizes.
#include <string.h>

#include "frontend/check/checker.h"

enum { MAX_OBJECT_SIZE = INT32_MAX };

static void define_enum(Checker *checker, Name *name) {
    const Node *node = name->node;
    Type *base = node->a ? resolve_type(checker, node->a) : BUILTIN(checker, INT);
    if (!is_integral(base)) {
        if (base->kind != TYPE_ERROR)
            fail(checker, node->pos, "an enum is held in an integer type, not in %s", SHOWN(checker, base));
        base = BUILTIN(checker, INT);
    }
    Type *type = type_new(checker->arena, (Type){.kind = TYPE_ENUM,
                                                 .builtin = base->builtin,
                                                 .is_scoped = node->flags & FLAG_SCOPED,
                                                 .name = name->text,
                                                 .enumerators = name->inner});
    name->type = type;
    checker->at.scope = name->inner;
    int64_t value = -1;
    FOR_EACH (enumerator, node->list) {
        if (!(*enumerator)->b || !check_integer(checker, (*enumerator)->b, &value))
            value = (int64_t)((uint64_t)value + 1);
        if (!node->a && value != (int32_t)value)
            type->builtin = BUILTIN_LONG;
        // Within its own list, an enumerator is still an integer.
        name_value(checker, name->inner, (*enumerator)->name,
                   whole_number(checker, checker->builtins[type->builtin], value, (*enumerator)->pos));
    }
    FOR_EACH (enumerator, name->inner->order)
        (*enumerator)->tree = retyped(checker, (*enumerator)->tree, type);
}

Type *type_of_name(Checker *checker, Name *name) {
    if (name->type)
        return name->type;
    if (name->stage == STAGE_UNDER_WAY)
        return fail(checker, name->pos, "the type '%s' is defined by itself", name->text)->type;
    name->stage = STAGE_UNDER_WAY;
    int32_t trials = checker->trials; // the outcome is kept, so its errors must be reported
    checker->trials = 0;
    Context outer = enter_scope(checker, name->scope, name->pos);
    if (name->node->kind == NODE_ENUM)
        define_enum(checker, name);
    else
        name->type = resolve_type(checker, name->node->a);
    leave_scope(checker, &outer);
    checker->trials = trials;
    name->stage = STAGE_DONE;
    return name->type;
}

// A variable or a function may hide a class of the same name.
static Name *type_among(Name *name) {
    for (Name *other = name; other; other = other->next)
        if (other->kind == NAME_TYPE || other->kind == NAME_TEMPLATE)
            return other;
    return name;
}

static Type *named_type(Checker *checker, const Node *node) {
    Name *name = find_name(checker, node, true);
    if (!name)
        return checker->error_type;
    name = type_among(name);
    if (name->kind == NAME_TYPE && (node->flags & FLAG_TEMPLATE_ID)) {
        Type *type = type_of_name(checker, name);
        if (type->kind == TYPE_RECORD && type->record->template)
            return template_type(checker, type->record->template, node);
    }
    if (name->kind == NAME_TEMPLATE)
        return template_type(checker, name, node);
    if (name->kind == NAME_TYPE)
        return type_of_name(checker, name);
    return fail(checker, node->pos, "'%s' is not a type", node->name)->type;
}

bool names_type(Checker *checker, const Node *node) {
    if (node->kind != NODE_NAME)
        return node->kind >= NODE_BUILTIN_TYPE && node->kind <= NODE_DECLTYPE;
    const Name *name = find_name(checker, node, false);
    return name && (name->kind == NAME_TYPE || name->kind == NAME_TEMPLATE);
}

Type *type_spelt(Checker *checker, const char *text) {
    for (BuiltinType builtin = BUILTIN_BOOL; builtin < BUILTIN_AUTO; builtin++)
        if (strcmp(text, builtin_name(builtin)) == 0)
            return checker->builtins[builtin];
    return type_of_name(checker, map_get(&checker->global->names, text));
}

// An entity's array may take the name of a classification, range or partition for its length.
static bool read_length(Checker *checker, const Node *node, int64_t *length) {
    Type *type = names_type(checker, node) ? resolve_type(checker, node) : NULL;
    if (type && (type->levels || is_bool(type))) {
        *length = type->levels ? type->levels->size : 2;
        return true;
    }
    if (!check_integer(checker, node, length)) {
        add_note(checker, node->pos, "an array of variable length is not supported; a std::vector can stand for one");
        return false;
    }
    if (*length < 0)
        fail(checker, node->pos, "the length of an array cannot be %lld", (long long)*length);
    return *length >= 0;
}

static Type *array_type(Checker *checker, const Node *node) {
    Type *element = resolve_type(checker, node->a);
    int64_t length = UNKNOWN_LENGTH;
    if (node->b && !read_length(checker, node->b, &length))
        return checker->error_type;
    if (element->kind == TYPE_VOID || element->kind == TYPE_REFERENCE || element->kind == TYPE_FUNCTION ||
        element->kind == TYPE_AUTO)
        return fail(checker, node->pos, "there can be no array of %s", SHOWN(checker, element))->type;
    return array_of(checker->arena, element, length);
}

Type *parameter_type(Checker *checker, const Node *parameter) {
    if (parameter->kind != NODE_VARIABLE)
        return resolve_type(checker, parameter);
    Type *type = resolve_type(checker, parameter->a);
    if (type->kind == TYPE_VOID)
        return fail(checker, parameter->pos, "a parameter cannot be void")->type;
    return decayed(checker->arena, type);
}

static Type *function_type(Checker *checker, const Node *node) {
    Type *result = node->a ? resolve_type(checker, node->a) : BUILTIN(checker, VOID);
    Types parameters = {0};
    FOR_EACH (parameter, node->list)
        PUSH(checker, &parameters, parameter_type(checker, *parameter));
    if (result->kind == TYPE_ARRAY || result->kind == TYPE_FUNCTION)
        result = fail(checker, node->pos, "a function cannot return %s", SHOWN(checker, result))->type;
    return function_of(checker->arena, result->plain, parameters, node->flags & FLAG_VARIADIC);
}

static Type *declared_type(Checker *checker, const Node *expression) {
    int32_t full = full_begin(checker);
    Tree *tree = check_expression(checker, expression);
    full_end(checker, full, tree);
    if (tree->kind == TREE_OVERLOADS) {
        Routine *routine = pick_routine(checker, tree, NULL);
        return routine ? signature_of(checker, routine) : value_of(checker, tree)->type;
    }
    if (tree->type->kind == TYPE_NONE)
        return value_of(checker, tree)->type;
    bool is_named = expression->kind == NODE_NAME || expression->kind == NODE_MEMBER;
    return is_place(tree) && !is_named ? reference_to(checker->arena, tree->type, tree->expiring) : tree->type;
}

static Type *unqualified_type(Checker *checker, const Node *node) {
    switch (node->kind) {
    case NODE_NAME: return named_type(checker, node);
    case NODE_BUILTIN_TYPE:
        if (node->op == BUILTIN_LONG_DOUBLE)
            return refuse(checker, node->pos, "long double is not supported; use double")->type;
        return checker->builtins[node->op];
    case NODE_POINTER_TYPE: return pointer_to(checker->arena, referred(resolve_type(checker, node->a)));
    case NODE_REFERENCE_TYPE: {
        Type *target = resolve_type(checker, node->a);
        if (target->kind == TYPE_VOID)
            return fail(checker, node->pos, "there can be no reference to void")->type;
        if (target->kind == TYPE_FUNCTION)
            return pointer_to(checker->arena, target);
        return reference_to(checker->arena, target, node->flags & FLAG_RVALUE);
    }
    case NODE_ARRAY_TYPE: return array_type(checker, node);
    case NODE_FUNCTION_TYPE: return function_type(checker, node);
    case NODE_DECLTYPE: return declared_type(checker, node->a);
    case NODE_UNSUPPORTED: return refuse(checker, node->pos, "%s is not supported", node->name)->type;
    default: return fail(checker, node->pos, "expected a type")->type;
    }
}

Type *resolve_type(Checker *checker, const Node *node) {
    if (!descend(checker, node->pos))
        return checker->error_type;
    Type *type = unqualified_type(checker, node);
    checker->depth--;
    return node->flags & FLAG_CONST ? const_of(checker->arena, type) : type;
}

// ---- Sizes

int64_t size_of(Checker *checker, Type *type, Pos pos) {
    if (type->kind == TYPE_RECORD) {
        Record *record = type->record;
        if (!record->node && !record->is_entity)
            fail(checker, pos, "%s is declared but not defined", record->name);
        else if (record->laid_out == STAGE_UNDER_WAY)
            fail(checker, pos, "%s contains itself", record->name);
        record_lay_out(checker, record);
        return record->size ? record->size : 1;
    }
    if (type->kind != TYPE_ARRAY)
        return type->kind == TYPE_VOID ? 1 : scalar_size(type_scalar(type));
    int64_t element = size_of(checker, type->target, pos);
    if (type->length == UNKNOWN_LENGTH)
        fail(checker, pos, "the length of this array is not known");
    else if (element && type->length > MAX_OBJECT_SIZE / element)
        fail(checker, pos, "%s is larger than the limit of 2 GB", SHOWN(checker, type));
    else
        return element * type->length;
    return element;
}

int32_t alignment_of(Checker *checker, Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    if (type->kind != TYPE_RECORD)
        return scalar_size(type_scalar(type));
    record_lay_out(checker, type->record);
    return type->record->alignment;
}
