// Makes types from other types, and spells them.
#include "frontend/check/name.h"

static const struct {
    const char *name;
    Scalar scalar;
} BUILTINS[] = {
    [BUILTIN_VOID] = {"void", SCALAR_U8},
    [BUILTIN_BOOL] = {"bool", SCALAR_BOOL},
    [BUILTIN_CHAR] = {"char", SCALAR_I8},
    [BUILTIN_SIGNED_CHAR] = {"signed char", SCALAR_I8},
    [BUILTIN_UNSIGNED_CHAR] = {"unsigned char", SCALAR_U8},
    [BUILTIN_SHORT] = {"short", SCALAR_I16},
    [BUILTIN_UNSIGNED_SHORT] = {"unsigned short", SCALAR_U16},
    [BUILTIN_INT] = {"int", SCALAR_I32},
    [BUILTIN_UNSIGNED] = {"unsigned", SCALAR_U32},
    [BUILTIN_LONG] = {"long", SCALAR_I64},
    [BUILTIN_UNSIGNED_LONG] = {"unsigned long", SCALAR_U64},
    [BUILTIN_LONG_LONG] = {"long long", SCALAR_I64},
    [BUILTIN_UNSIGNED_LONG_LONG] = {"unsigned long long", SCALAR_U64},
    [BUILTIN_FLOAT] = {"float", SCALAR_F32},
    [BUILTIN_DOUBLE] = {"double", SCALAR_F64},
    [BUILTIN_LONG_DOUBLE] = {"long double", SCALAR_F64},
    [BUILTIN_AUTO] = {"auto", SCALAR_U8},
};

const char *builtin_name(BuiltinType builtin) {
    return BUILTINS[builtin].name;
}

int builtin_size(BuiltinType builtin) {
    return scalar_size(BUILTINS[builtin].scalar);
}

Scalar type_scalar(const Type *type) {
    return is_arithmetic(type) ? BUILTINS[type->builtin].scalar : SCALAR_U64;
}

Type *type_new(Arena *arena, Type shape) {
    Type *type = arena_copy(arena, &shape, sizeof shape);
    type->plain = type;
    type->constant = type->pointer = type->references[0] = type->references[1] = NULL;
    type->derived = (Types){0};
    return type;
}

Type *const_of(Arena *arena, Type *type) {
    if (type->is_const || type->kind == TYPE_ERROR || type->kind == TYPE_REFERENCE || type->kind == TYPE_FUNCTION)
        return type;
    if (type->kind == TYPE_ARRAY)
        return array_of(arena, const_of(arena, type->target), type->length);
    if (!type->constant) {
        type->constant = type_new(arena, *type);
        type->constant->is_const = true;
        type->constant->plain = type;
    }
    return type->constant;
}

Type *pointer_to(Arena *arena, Type *type) {
    if (type->kind == TYPE_ERROR)
        return type;
    if (!type->pointer)
        type->pointer = type_new(arena, (Type){.kind = TYPE_POINTER, .target = type});
    return type->pointer;
}

Type *reference_to(Arena *arena, Type *type, bool is_rvalue) {
    if (type->kind == TYPE_ERROR)
        return type;
    if (type->kind == TYPE_REFERENCE)
        return reference_to(arena, type->target, is_rvalue && type->is_rvalue);
    if (!type->references[is_rvalue])
        type->references[is_rvalue] =
            type_new(arena, (Type){.kind = TYPE_REFERENCE, .is_rvalue = is_rvalue, .target = type});
    return type->references[is_rvalue];
}

Type *array_of(Arena *arena, Type *element, int64_t length) {
    if (element->kind == TYPE_ERROR)
        return element;
    FOR_EACH (known, element->derived)
        if ((*known)->kind == TYPE_ARRAY && (*known)->length == length)
            return *known;
    Type *array =
        type_new(arena, (Type){.kind = TYPE_ARRAY, .is_const = element->is_const, .target = element, .length = length});
    VEC_PUSH(arena, &element->derived, array);
    if (element->is_const)
        array->plain = array_of(arena, element->plain, length);
    return array;
}

Type *function_of(Arena *arena, Type *result, Types parameters, bool is_variadic) {
    FOR_EACH (at, result->derived) {
        const Type *known = *at;
        bool same = known->kind == TYPE_FUNCTION && known->is_variadic == is_variadic &&
                    known->parameters.count == parameters.count;
        for (int32_t i = 0; same && i < parameters.count; i++)
            same = known->parameters.items[i] == parameters.items[i];
        if (same)
            return *at;
    }
    Type shape = {.kind = TYPE_FUNCTION, .is_variadic = is_variadic, .target = result, .parameters = parameters};
    return *VEC_PUSH(arena, &result->derived, type_new(arena, shape));
}

Type *decayed(Arena *arena, Type *type) {
    if (type->kind == TYPE_ARRAY)
        return pointer_to(arena, type->target);
    return type->kind == TYPE_FUNCTION ? pointer_to(arena, type) : type->plain;
}

bool is_entity_pointer(const Type *type) {
    return type->kind == TYPE_POINTER && type->target->kind == TYPE_RECORD && type->target->record->is_entity;
}

bool is_laid_out_alike(const Type *a, const Type *b) {
    if (a->plain == b->plain)
        return true;
    if (a->kind == TYPE_ARRAY && b->kind == TYPE_ARRAY)
        return (a->length == b->length || b->length == UNKNOWN_LENGTH) && is_laid_out_alike(a->target, b->target);
    if (is_entity_pointer(a) && is_entity_pointer(b))
        return a->target == b->target;
    bool one_is_plain =
        (a->kind == TYPE_NUMBER || a->levels) && (b->kind == TYPE_NUMBER || b->levels) && !(a->levels && b->levels);
    return one_is_plain && a->builtin == b->builtin;
}

bool holds_auto(const Type *type) {
    while (type->kind == TYPE_POINTER || type->kind == TYPE_REFERENCE)
        type = type->target;
    return type->kind == TYPE_AUTO;
}

static void spell(Buf *out, const Type *type, int depth);

static void spell_arguments(Buf *out, Arguments arguments, int depth) {
    FOR_EACH (argument, arguments) {
        buf_puts(out, argument == arguments.items ? "<" : ", ");
        if (argument->is_value)
            buf_printf(out, "%lld", (long long)argument->value);
        else
            spell(out, argument->type, depth + 1);
    }
    buf_puts(out, arguments.count ? ">" : "");
}

static void spell_function(Buf *out, const Type *type, int depth) {
    spell(out, type->target, depth + 1);
    buf_putc(out, '(');
    FOR_EACH (parameter, type->parameters) {
        buf_puts(out, parameter == type->parameters.items ? "" : ", ");
        spell(out, *parameter, depth + 1);
    }
    buf_puts(out, !type->is_variadic ? ")" : type->parameters.count ? ", ...)" : "...)");
}

static void spell(Buf *out, const Type *type, int depth) {
    enum { MAX_SPELT_DEPTH = 6 };
    const Type *element = type;
    if (depth > MAX_SPELT_DEPTH) {
        buf_puts(out, "...");
    } else if (type->name) {
        buf_printf(out, "%s%s", type->is_const ? "const " : "", type->name);
        if (type->kind == TYPE_RECORD)
            spell_arguments(out, type->record->arguments, depth);
    } else if (type->kind == TYPE_FUNCTION) {
        spell_function(out, type, depth);
    } else if (type->kind == TYPE_ARRAY) {
        while (element->kind == TYPE_ARRAY)
            element = element->target;
        spell(out, element, depth + 1);
        for (; type != element; type = type->target)
            buf_printf(out, type->length < 0 ? "[]" : "[%lld]", (long long)type->length);
    } else {
        spell(out, type->target, depth + 1);
        buf_puts(out, type->kind == TYPE_POINTER ? " *" : type->is_rvalue ? " &&" : " &");
    }
}

const char *type_text(Arena *arena, const Type *type) {
    Buf out = {.arena = arena};
    spell(&out, type, 0);
    return buf_text(&out);
}
