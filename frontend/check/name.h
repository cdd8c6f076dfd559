// What names stand for. A declaration is only noted when it is met, and is worked out when something first needs it,
// so declarations have no order and the unused parts of the library cost nothing.
#pragma once

#include "frontend/check/tree.h"
#include "frontend/declare/declare.h"
#include "vm/base/map.h"

typedef VEC(Name *) Names;
typedef enum { STAGE_NOTED, STAGE_UNDER_WAY, STAGE_DONE } Stage;

// An argument of a template.
typedef struct {
    Type *type; // of the value, if it is one. NULL while it is still to be deduced
    bool is_value;
    int64_t value;
} Argument;

typedef VEC(Argument) Arguments;

typedef enum {
    NAME_TYPE,
    NAME_TEMPLATE, // of a class or an alias
    NAME_NAMESPACE,
    NAME_USING,
    NAME_ROUTINE,
    NAME_VARIABLE, // parameters of the model and enumerators too
    NAME_FIELD,
    NAME_ATTRIBUTE,
    NAME_SET,
} NameKind;

struct Name {
    NameKind kind;
    Stage stage;
    const char *text;
    Pos pos;
    const Node *node;
    Scope *scope;
    Name *next;   // of the same text in the same scope
    bool library; // the library and the model may each have their own

    Type *type;
    Scope *inner;      // a namespace
    Routine *routine;  // a function; for a global variable, what initializes it
    Tree *tree;        // a variable: its place, or its value when that is a constant
    Routine *owner;    // a variable that lives in a call of this
    Name *target;      // what a `using` names; the enum of an enumerator
    int64_t index;     // a field's offset, a set's index, a global variable's turn to be initialized
    bool is_parameter; // of the model; `index` is its own
    int32_t uses;
    const AttributeSymbol *attribute;

    // A template
    Nodes specializations, outside; // NODE_TEMPLATE; `outside` defines members
    VEC(Record *) instances;
};

typedef enum { SCOPE_NAMESPACE, SCOPE_RECORD, SCOPE_BLOCK } ScopeKind;

struct Scope {
    ScopeKind kind;
    Scope *outer;
    Map names;
    Names order;
    VEC(Scope *) usings;
    VEC(const Node *) std_usings; // all of std is visible without them, but see plain_math.c
    Record *record;
};

struct Record {
    Type *type;
    const char *name;
    const Node *node; // NULL until it is defined
    Scope *scope;
    Stage opened, laid_out;
    Record *base; // at offset 0
    Names fields;
    int64_t size;
    int32_t alignment;

    bool is_entity, is_closure, is_union;
    int32_t entity; // in Model.entities; NONE in __entity
    Name *template;
    Arguments arguments;

    // Once it is laid out
    bool has_constructors, has_virtuals;
    bool declares_copy, declares_assignment; // from its own class, by copy or by move
    bool starts_zero;                        // constructing it without arguments only clears it
    bool copies_bytes;                       // and so do assignments
    bool needs_destruction;
};

typedef enum { BY_MODEL, BY_LIBRARY, BY_COMPILER } Author;

// A function of any kind, or a template of one.
struct Routine {
    const char *name;
    const Node *node, *definition; // NODE_FUNCTION
    Scope *scope;                  // that its declaration is read in
    Scope *body_scope;             // that its definition is read in, or NULL for the same
    Record *record;
    const Node *template; // NODE_TEMPLATE, which a lambda with `auto` parameters lacks
    bool is_generic;      // it is a template, or such a lambda
    bool is_static, is_constructor, is_const;
    Author author;

    Stage typed, checked;
    Type *type; // its result is `auto` until the body is checked
    Nodes defaults;
    Routine *same; // an earlier declaration of this function, which stands for it
    Routine *pattern;
    Arguments arguments;
    Routines instances;

    // Once it is used
    int32_t index; // in Checked.routines, or NONE
    Pos used_at;   // the line of the model that first needed it
    const char *title;
    VEC(Local *) inputs; // the address for an object that it returns, `this`, the parameters, the variable arguments
    Names parameters;    // those that have a name
    Tree *body;
    int32_t labels;
    Routines callees;
    bool is_root, is_pointed_at, calls_pointers;
    bool guarded;    // an event time function may call it
    const char *tie; // what it does that ties a case to those before it
    Pos tied_at;
};

static inline bool has_this(const Routine *routine) {
    return routine->record && !routine->is_static;
}
