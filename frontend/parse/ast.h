// The syntax tree of a whole model. It is never changed after parsing, so a template can be checked many times.
// Each kind of node lists the fields that it uses; the others are zero. Names are interned: equal names of one
// parser are the same pointer.
#pragma once

#include "vm/base/source.h"

typedef struct Node Node;
typedef VEC(Node *) Nodes;

// clang-format off
typedef enum {
    // ---- Names, which serve as expressions and as types
    NODE_NAME, // name; a: the qualifier (a NODE_NAME), or FLAG_GLOBAL for a leading '::'; list with FLAG_TEMPLATE_ID: the
               // arguments, types or expressions. An operator is named "operator+", "operator[]", "operator()"; a
               // destructor "~"; a constructor like its class; a conversion "operator" (its type is the result type)

    // ---- Types. FLAG_CONST may be set on any, and on a NODE_NAME
    NODE_BUILTIN_TYPE,   // op: a BuiltinType
    NODE_POINTER_TYPE,   // a
    NODE_REFERENCE_TYPE, // a; FLAG_RVALUE for &&
    NODE_ARRAY_TYPE,     // a: the element; b: the length, or NULL
    NODE_FUNCTION_TYPE,  // a: the result (NULL for a constructor or destructor, the trailing type if there is one);
                         // list: NODE_VARIABLE parameters, none for (void); FLAG_VARIADIC; FLAG_CONST for a const method
    NODE_DECLTYPE,       // a: an expression

    // ---- Expressions. Parentheses leave no node
    NODE_INTEGER,     // integer; op: its BuiltinType, by C++'s rules. Characters and true and false are integers too
    NODE_REAL,        // real; op: BUILTIN_FLOAT, _DOUBLE or _LONG_DOUBLE. A number also keeps its spelling in name
    NODE_STRING,      // name: the bytes, with adjacent literals joined; integer: their count without the NUL
    NODE_NULLPTR,     //
    NODE_THIS,        //
    NODE_UNARY,       // op, a
    NODE_BINARY,      // op, a, b
    NODE_ASSIGN,      // op (OPERATOR_NONE for '='), a, b (which may be a NODE_BRACES)
    NODE_CONDITIONAL, // a ? b : c
    NODE_CALL,        // a, list. When a names a type it is a construction, as is the next
    NODE_CONSTRUCT,   // a: a type; list; FLAG_BRACES for T{...}
    NODE_SUBSCRIPT,   // a[b]
    NODE_MEMBER,      // a.b, or a->b with FLAG_ARROW; b is a NODE_NAME
    NODE_CAST,        // a: a type; b. Every style of cast; name is "dynamic_cast" and the like, or NULL
    NODE_SIZEOF,      // a: a type or an expression
    NODE_NEW,         // a: a type; b: the length for new[]; c: a NODE_PARENS or NODE_BRACES; d: the placement address
    NODE_DELETE,      // a; FLAG_ARRAY
    NODE_BRACES,      // list, where `.name = b` is a NODE_VARIABLE
    NODE_PARENS,      // list: the initializer in T x(...)
    NODE_LAMBDA,      // a: a NODE_FUNCTION_TYPE, whose result is NULL unless given; b: the body; list: NODE_VARIABLE
                      // captures (name, which may be "this"; b for an initializer; FLAG_BY_REFERENCE); FLAG_BY_REFERENCE
                      // or FLAG_BY_VALUE for a default capture

    // ---- Statements. A declaration or an expression is a statement as it stands; a condition may be a NODE_VARIABLE
    NODE_BLOCK,     // list. The empty statement is an empty block
    NODE_IF,        // a, b, else c; d: an initial statement; FLAG_CONSTEXPR
    NODE_WHILE,     // a, b: the body
    NODE_DO,        // a: the condition; b: the body
    NODE_FOR,       // for (d; a; c) b, each of d, a and c optional
    NODE_RANGE_FOR, // for (d : a) b, where d is a NODE_VARIABLE or a NODE_BINDING
    NODE_SWITCH,    // a, b
    NODE_CASE,      // a, NULL for default; b: the statement that follows
    NODE_LABEL,     // name; b: the statement that follows
    NODE_GOTO,      // name
    NODE_BREAK,     //
    NODE_CONTINUE,  //
    NODE_RETURN,    // a, or NULL

    // ---- Declarations
    NODE_GROUP,     // list: the declarations of one statement (`struct S {} a, *b;` has three), or of extern "C" {}
    NODE_VARIABLE,  // name (NULL for an unnamed parameter); a: the type; b: the initializer or default argument, with
                    // FLAG_DIRECT when it has no '='; c: the qualifier in `int S::x`; storage flags
    NODE_BINDING,   // auto [x, y] = b; a: the type; list: NODE_NAME
    NODE_FUNCTION,  // name; a: a NODE_FUNCTION_TYPE; b: the body, or NULL; c: the qualifier; list: a constructor's
                    // NODE_VARIABLE member initializers (name, b); storage flags, FLAG_DEFAULTED and so on
    NODE_TYPEDEF,   // name, a; also `using name = a`
    NODE_CLASS,     // name (made up for an anonymous one); list: members, with FLAG_DEFINED; a: a NODE_GROUP of bases;
                    // b: the NODE_NAME with arguments of a specialization; FLAG_UNION. Access labels leave no node
    NODE_ENUM,      // name (made up likewise); a: the underlying type; list: NODE_VARIABLE (name, b); FLAG_SCOPED
    NODE_TEMPLATE,  // list: NODE_VARIABLE parameters (a is NULL for a type; b: the default); a: the declaration
    NODE_NAMESPACE, // name (NULL when anonymous), list
    NODE_USING,     // a: a NODE_NAME; FLAG_NAMESPACE
    NODE_STATIC_ASSERT, // a, b
    NODE_UNSUPPORTED,   // name: the construct in the modeller's words. It may stand for any kind of node

    // ---- Islands. `end` is the position of their last token. Modgen's and OpenM++'s keywords give the same nodes
    NODE_SETTING,        // name: the keyword; a: the type (time_type and its kin), or list: NODE_NAME words (model_type),
                         // NODE_INTEGER (version), NODE_NAME (languages, string)
    NODE_OPTION,         // name = a (a NODE_NAME or a number)
    NODE_CLASSIFICATION, // name; list: NODE_NAME levels
    NODE_RANGE,          // name; a, b: expressions
    NODE_PARTITION,      // name; list: numbers, with a NODE_UNARY for a sign
    NODE_AGGREGATION,    // a: the coarse NODE_NAME; b: the detailed one; list: NODE_NAME, in pairs
    NODE_PARAMETER,      // name; a: the type, NULL for the forms that imply it; op: a ParameterSyntax; integer: a
                         // cumrate's rank (1 if not given); list: NODE_NAME dimensions; FLAG_DERIVED; b: a node whose pos
                         // is just after the '=' of an initializer
    NODE_EXTEND,         // name; a: the NODE_NAME of the index, or NULL
    NODE_ENTITY,         // name; list: NODE_VARIABLE (b is a NODE_BRACES for an initial value and any other expression
                         // for an identity), NODE_FUNCTION, NODE_EVENT, NODE_HOOK
    NODE_EVENT,          // name: its function; a: the NODE_NAME of its time function; integer: the priority
    NODE_HOOK,           // name: the function to call; a: a NODE_NAME or a NODE_CALL; integer: the order; FLAG_DEFINED if given
    NODE_LINK,           // a, b (NULL for a symmetric link): NODE_NAME with the entity as qualifier, FLAG_ARRAY for []
    NODE_SET,            // name; a: the entity's NODE_NAME; list: NODE_DIMENSION; b: the filter; c: the order, an expression
    NODE_TABLE,          // name; a: the entity's NODE_NAME, NULL for a derived table; b: the filter, an expression or the
                         // NODE_VARIABLE of [bool x = ...]; list: NODE_DIMENSION and one NODE_MEASURES, as declared;
                         // c: a NODE_GROUP of NODE_NAME properties (sparse, snapshot, untransformed, screened1...)
    NODE_DIMENSION,      // a: an expression (a NODE_NAME in a derived table); FLAG_MARGIN
    NODE_MEASURES,       // list: NODE_MEASURE
    NODE_MEASURE,        // a: an expression (a NODE_NAME in a derived table)
    NODE_LISTING,        // op: a Listing; name: of a group; a: the entity's NODE_NAME (attribute_group, track); b, c: the
                         // filters of track; list: NODE_NAME, or NODE_STRING for a module; any expression in track
    NODE_IMPORT,         // name: the parameter; a: a NODE_NAME, Model::Table
} NodeKind;
// clang-format on

typedef enum {
    BUILTIN_VOID,
    BUILTIN_BOOL,
    BUILTIN_CHAR,
    BUILTIN_SIGNED_CHAR,
    BUILTIN_UNSIGNED_CHAR,
    BUILTIN_SHORT,
    BUILTIN_UNSIGNED_SHORT,
    BUILTIN_INT,
    BUILTIN_UNSIGNED,
    BUILTIN_LONG,
    BUILTIN_UNSIGNED_LONG,
    BUILTIN_LONG_LONG,
    BUILTIN_UNSIGNED_LONG_LONG,
    BUILTIN_FLOAT,
    BUILTIN_DOUBLE,
    BUILTIN_LONG_DOUBLE,
    BUILTIN_AUTO,
} BuiltinType;

typedef enum {
    OPERATOR_NONE,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_REMAINDER,
    OPERATOR_BIT_AND,
    OPERATOR_BIT_OR,
    OPERATOR_BIT_XOR,
    OPERATOR_SHIFT_LEFT,
    OPERATOR_SHIFT_RIGHT,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_LESS,
    OPERATOR_LESS_EQUAL,
    OPERATOR_GREATER,
    OPERATOR_GREATER_EQUAL,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_COMMA,
    OPERATOR_PLUS,
    OPERATOR_NEGATE,
    OPERATOR_NOT,
    OPERATOR_COMPLEMENT,
    OPERATOR_DEREFERENCE,
    OPERATOR_ADDRESS,
    OPERATOR_PRE_INCREMENT,
    OPERATOR_PRE_DECREMENT,
    OPERATOR_POST_INCREMENT,
    OPERATOR_POST_DECREMENT,
} Operator;

typedef enum { SYNTAX_PLAIN, SYNTAX_CUMRATE, SYNTAX_HAZ1RATE, SYNTAX_PIECE_LINEAR, SYNTAX_FILE } ParameterSyntax;

typedef enum {
    LISTING_PARAMETER_GROUP, // model_generated_parameter_group too
    LISTING_TABLE_GROUP,
    LISTING_ATTRIBUTE_GROUP,
    LISTING_HIDE,
    LISTING_SHOW,
    LISTING_PARAMETERS_RETAIN,
    LISTING_PARAMETERS_SUPPRESS,
    LISTING_TABLES_RETAIN,
    LISTING_TABLES_SUPPRESS,
    LISTING_PARAMETERS_TO_TABLES,
    LISTING_DEPENDENCY,
    LISTING_TRACK,
} Listing;

enum {
    FLAG_CONST = 1 << 0,
    FLAG_CONSTEXPR = 1 << 1,
    FLAG_STATIC = 1 << 2,
    FLAG_EXTERN = 1 << 3,
    FLAG_THREAD_LOCAL = 1 << 4,
    FLAG_INLINE = 1 << 5,
    FLAG_EXPLICIT = 1 << 6,
    FLAG_VIRTUAL = 1 << 7,
    FLAG_FRIEND = 1 << 8,
    FLAG_DEFAULTED = 1 << 9,
    FLAG_DELETED = 1 << 10,
    FLAG_PURE = 1 << 11, // = 0
    FLAG_GLOBAL = 1 << 12,
    FLAG_TEMPLATE_ID = 1 << 13,
    FLAG_RVALUE = 1 << 14,
    FLAG_VARIADIC = 1 << 15,
    FLAG_BRACES = 1 << 16,
    FLAG_ARROW = 1 << 17,
    FLAG_ARRAY = 1 << 18,
    FLAG_BY_REFERENCE = 1 << 19,
    FLAG_BY_VALUE = 1 << 20,
    FLAG_DIRECT = 1 << 21,
    FLAG_DEFINED = 1 << 22,
    FLAG_UNION = 1 << 23,
    FLAG_SCOPED = 1 << 24,
    FLAG_NAMESPACE = 1 << 25,
    FLAG_DERIVED = 1 << 26,
    FLAG_MARGIN = 1 << 27,
    FLAG_MUTABLE = 1 << 28,
};

struct Node {
    NodeKind kind;
    int op;
    uint32_t flags;
    Pos pos; // of its name or operator; within a macro of the library, of the macro's use
    Pos end;
    const char *name;
    const char *external; // the name before '=>' on a level, a dimension or a measure
    union {
        int64_t integer;
        double real;
    };
    Node *a, *b, *c, *d;
    Nodes list;
};
