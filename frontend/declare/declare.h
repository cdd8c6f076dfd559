// Turns islands into the parts of a Model, and works out each attribute's consequences once, as code in the model
// language that check/ compiles with the rest. Only what a root reaches is checked, so unused code costs little.
//
// What check/ provides, from the Model and from the structures below:
// - Each enumeration T as a type, with T_t, its enumerators, and a check or a clamp on each conversion to it.
//   `T::x` means `__T::x`, and `value.f(...)` means `__T::f(value, ...)`; __T is a class, typedef or namespace.
// - Each parameter as a variable or array. A file parameter P is `const char *__file_P`.
// - Each entity E as a class, whose methods need no declaration. `new E` is NEW_ENTITY and the construction of its
//   members; `__destroy(e)` destroys those. Under just_in_time `->` on an E_ptr is a TOUCH, but never in generated
//   code, where `->` checks nothing. E*, E_ptr and __entity convert to each other.
// - `m->F(...)` on a multilink m as the method `__m_F(...)`, and `s[i][j]->F(...)` on a set as `__s_F(cell, ...)`.
// - In generated code, `x = v` assigns any attribute with its consequences. `__change(x, v)` is a CHANGE with its
// marks,
//   and yields whether it stored. `__store(x, v)` only stores. `__expression(n)` stands for expressions.items[n].
#pragma once

#include "frontend/parse/parse.h"

typedef struct {
    const char *name;  // an identifier
    const char *type;  // a name of a type: "unsigned short", "Time", "real", "SEX", "Person_ptr"; NULL for a multilink
    int32_t attribute; // in EntityType.attributes. Its scalar may be wider than `type`: check/ converts
    bool assignable;   // by model code
    uint64_t marks;    // bits of the first word of marks that a change sets
    // The method `void setter(type)` that an assignment calls, or NULL when storing and marking is all there is to it.
    const char *setter;
} AttributeSymbol;

typedef struct {
    VEC(AttributeSymbol) attributes; // the maintained ones
    Nodes members; // NODE_FUNCTION declarations, and NODE_VARIABLE arrays (whose lengths may name enumerations) and
                   // members of other types. check/ places these from EntityType.size on, and raises it
} EntitySymbols;

// A function that the machine calls. check/ stores its index in *index.
typedef struct {
    const char *entity; // NULL for a global function
    const char *name;
    int32_t *index;
    bool is_time_function; // it may not assign attributes
    bool per_case;         // it runs within cases
} Root;

typedef struct {
    BuiltinType time_type, real_type, counter_type, big_counter_type, integer_type;
    bool bounds_errors, verify_assignments, verify_time_reads;
    bool rounds_time;        // the model calls SetMaxTime somewhere
    EntitySymbols *entities; // for each of Model.entities
    Nodes constants;         // generated declarations that model code may need; they come before Program.code
    Nodes code;              // the rest of the generated code
    Nodes expressions;
    VEC(Root) roots;
} Declarations;

// Fills the Model except for its code and literals, Parameter.initial and .serial_reason. Parameter.type_name is a name
// as in AttributeSymbol.type, and static_size is left just past the parameters. It may rename and rewrite functions of
// program->code (the several PreSimulation, Modgen's Start and Finish). Returns false after adding errors.
bool declare_model(Arena *arena, Program *program, Model *model, bool observable, Declarations *declarations,
                   Diags *diags);
