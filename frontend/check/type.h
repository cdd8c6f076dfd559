// The types of function code. Each is made once, so equal types are the same pointer.
#pragma once

#include "frontend/parse/ast.h"
#include "vm/image/model.h"

typedef struct Type Type;
typedef struct Record Record;
typedef struct Scope Scope;
typedef VEC(Type *) Types;

typedef enum {
    TYPE_ERROR, // of whatever has been reported already: it fits everywhere, so that errors do not cascade
    TYPE_VOID,
    TYPE_NUMBER,
    TYPE_ENUM, // an enum of C++, or a classification, range or partition
    TYPE_NULL,
    TYPE_POINTER,
    TYPE_REFERENCE,
    TYPE_ARRAY,
    TYPE_FUNCTION,
    TYPE_RECORD,
    TYPE_AUTO,
    TYPE_NONE, // of what is not a value by itself, such as a list in braces
} TypeKind;

enum { UNKNOWN_LENGTH = -1 };

struct Type {
    TypeKind kind;
    BuiltinType builtin; // what a number or an enum is held in
    bool is_const;
    bool is_time;     // a number that is rounded as SetMaxTime says when it is made
    bool is_rvalue;   // a reference written with &&
    bool is_link;     // E_ptr, as against E *
    bool is_variadic; // a function
    bool is_scoped;   // an enum class
    const char *name;
    Type *target; // what is pointed at or referred to, the element, or the result
    int64_t length;
    Types parameters;
    Record *record;
    Scope *enumerators;
    const Enumeration *levels; // of a classification, range or partition

    Type *plain; // without its const
    Type *constant, *pointer, *references[2];
    Types derived; // arrays of it and functions that return it
};

Type *type_new(Arena *arena, Type shape);
Type *const_of(Arena *arena, Type *type);
Type *pointer_to(Arena *arena, Type *type);
Type *reference_to(Arena *arena, Type *type, bool is_rvalue);
Type *array_of(Arena *arena, Type *element, int64_t length);
Type *function_of(Arena *arena, Type *result, Types parameters, bool is_variadic);
Type *decayed(Arena *arena, Type *type); // as it is passed by value

const char *builtin_name(BuiltinType builtin);
int builtin_size(BuiltinType builtin);
Scalar type_scalar(const Type *type);
const char *type_text(Arena *arena, const Type *type);

bool is_entity_pointer(const Type *type);
bool is_laid_out_alike(const Type *a, const Type *b); // the same type, or a number and the Time or level held in it
bool holds_auto(const Type *type);

static inline Type *referred(Type *type) {
    return type->kind == TYPE_REFERENCE ? type->target : type;
}

static inline bool is_arithmetic(const Type *type) {
    return type->kind == TYPE_NUMBER || type->kind == TYPE_ENUM;
}

static inline bool is_floating(const Type *type) {
    return type->kind == TYPE_NUMBER && type->builtin >= BUILTIN_FLOAT;
}

static inline bool is_integral(const Type *type) {
    return is_arithmetic(type) && !is_floating(type);
}

static inline bool is_bool(const Type *type) {
    return type->kind == TYPE_NUMBER && type->builtin == BUILTIN_BOOL;
}

static inline bool is_pointer(const Type *type) {
    return type->kind == TYPE_POINTER || type->kind == TYPE_NULL;
}

static inline bool is_scalar(const Type *type) {
    return is_arithmetic(type) || is_pointer(type);
}

static inline bool is_unsigned(const Type *type) {
    Scalar scalar = type_scalar(type);
    return scalar == SCALAR_BOOL || scalar == SCALAR_U8 || scalar == SCALAR_U16 || scalar == SCALAR_U32 ||
           scalar == SCALAR_U64;
}
