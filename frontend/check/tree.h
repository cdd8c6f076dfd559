// Checked code, which lower/ turns into linear code. All that C++ leaves implicit is spelt out here: conversions,
// checks, temporaries, constructors and destructors. Statements are trees too, of type void.
//
// A tree is never changed once another holds it. One that is used twice is evaluated twice.
#pragma once

#include "frontend/check/type.h"

typedef struct Tree Tree;
typedef struct Routine Routine;
typedef struct Name Name;
typedef VEC(Tree *) Trees;
typedef VEC(Routine *) Routines;

// A variable of one call: a register, or a slot of the data frame.
typedef struct {
    uint32_t size;
    bool in_memory; // it is no scalar, or its address is taken
    bool is_float;
    bool fixed;   // it is assigned once, before all its uses
    int32_t home; // for lower/: 1 + its register or slot
} Local;

typedef enum {
    TREE_ERROR,

    // ---- Places
    TREE_LOCAL, // local
    TREE_AT,    // the memory x bytes from the address a, of the Alias y

    // ---- Values
    TREE_CONSTANT,  // k, or f
    TREE_LITERAL,   // the address k bytes into Model.data
    TREE_ADDRESS,   // of the TREE_LOCAL a
    TREE_LOAD,      // the place a, by the opcode op if it is in memory
    TREE_STORE,     // b into the place a, likewise. b is evaluated first
    TREE_OPERATION, // op; list: the registers that it reads, in order; x and y, or k; c_offset; routine for FUNCTION
    TREE_CHANGE,    // like an operation, for a CHANGE opcode. It yields whether it stored
    TREE_CALL,      // op: CALL of routine, CALL_AT of a, or a native of the name `subject`; list: the arguments. The
                    // first x are evaluated in order, and then the others from the last, as g++ does

    // ---- Values or statements. The first two are places when their results are
    TREE_CHOICE,   // a ? b : c, where a statement may lack b or c
    TREE_SEQUENCE, // the statements of list, and then b if there is one
    TREE_SCOPE,    // a, and then what a has deferred; b: the scope around it

    // ---- Statements
    TREE_DEFER,  // a runs when the innermost scope is left
    TREE_LOOP,   // while (a) { b; c; }, or with x, do { b; } while (a). Each of the three is optional
    TREE_LABEL,  // x: its number in the function; b: its scope
    TREE_GOTO,   // to the label a
    TREE_RETURN, // a, or NULL

    // ---- Only the checker meets these
    TREE_ATTRIBUTE, // a place: `name` of the entity a
    TREE_OBJECT,    // an object yet to be made: a makes it at the address in `local`
    TREE_BRACES,    // list
    TREE_PARENS,    // list
    TREE_OVERLOADS, // routines, as `node` names them; a: the object, or NULL
    TREE_MULTILINK, // `name` of the entity a
    TREE_SET,       // `name`, with x of its indices given; a: the cell so far
} TreeKind;

struct Tree {
    TreeKind kind;
    int32_t op;
    Type *type;
    Pos pos;
    union {
        struct {
            int32_t x, y;
        };
        int64_t k;
        double f;
    };
    Tree *a, *b, *c;
    Trees list;
    int32_t c_offset;       // the operand c of an opcode that has an offset there
    const char *subject;    // what a fault here is about
    const char *designator; // in a TREE_BRACES, the member that this item is for
    Local *local;
    Routine *routine;
    Routines routines;
    const Node *node;
    const Node *source; // the expression that it is the value of, when remarks are wanted
    Name *name;         // for a place, the global variable, parameter or member of an entity that it is part of
    bool expiring;      // a place that may be moved from
    bool whole;         // a TREE_AT that is all of the element or target that its address was computed for
};
