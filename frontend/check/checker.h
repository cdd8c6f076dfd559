// What the files of check/ share. They fall into layers, each calling mostly those above it:
//
//   names and types   report, hints, scope, declaration, typename, record, template, deduce
//   trees             build, constant, place, temporary
//   conversions       cost, convert, overload
//   expressions       arithmetic, operator, assign, call, plain_math, intrinsic, member, lambda, heap, expression
//   objects           initialize, object, variable, static
//   functions         statement, loop, jump, routine
//   the model         islands, attribute, independence, remarks, check
//
// A function that is given an error returns one without a word, so each mistake is reported once.
#pragma once

#include "frontend/check/check.h"

typedef struct Switch Switch;

// Where the code being checked stands.
typedef struct {
    Scope *scope;
    Routine *routine;
    Tree *self;    // the value of `this`, or NULL
    Tree *result;  // the place of an object to return
    Tree *varargs; // the value of __varargs()
    Tree *region;  // the innermost TREE_SCOPE of a statement
    Tree *break_to, *continue_to;
    Switch *cases;
    Map labels;
    Trees gotos, temporaries;
    Pos blame; // the line of the model that an error in the library is reported at
} Context;

typedef struct {
    Arena *arena;
    Model *model;
    const Program *program;
    const Declarations *declarations;
    Diags *diags;
    Checked *out;
    bool modgen;

    Context at;
    Scope *global, *std;
    Type *builtins[BUILTIN_AUTO + 1], *error_type, *null_type, *no_type, *time_type, *any_entity;
    Tree *error;
    Routines all;    // every function that is noted
    Names variables; // the global ones
    VEC(Record *) entities;
    Map strings; // the literals, by their bytes
    int32_t depth;
    int32_t trials;   // while above 0, errors are only counted
    int32_t failures; // errors, reported or not
    bool unreached;   // the code being checked is never called
} Checker;

#define MAKE(checker, Kind) ARENA_NEW((checker)->arena, Kind)
#define PUSH(checker, vec, ...) VEC_PUSH((checker)->arena, vec, __VA_ARGS__)
#define TREES(checker, ...) trees_of(checker, (Tree *[]){__VA_ARGS__}, COUNT_OF(((Tree *[]){__VA_ARGS__})))
#define BUILTIN(checker, name) ((checker)->builtins[BUILTIN_##name])
#define SHOWN(checker, type) type_text((checker)->arena, type)

static inline bool failed(const Tree *tree) {
    return tree->type->kind == TYPE_ERROR;
}

// ---- report.c. The first three return the error tree

Tree *fail(Checker *checker, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);
Tree *refuse(Checker *checker, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4); // valid, but outside the subset
Tree *fail_unknown(Checker *checker, const Node *name, const Scope *within);        // `within` may be NULL
void add_note(Checker *checker, Pos pos, const char *text);
Author author_of(const Checker *checker, Pos pos);
Pos blamed(const Checker *checker, Pos pos);
bool descend(Checker *checker, Pos pos); // false past the limit of nesting; otherwise the caller lowers depth again

// ---- outside.c

const char *outside_facility(Checker *checker, const char *name); // or NULL

// ---- hints.c. A hint is "" or starts with "; "

const char *unknown_hint(Checker *checker, const char *name, const Scope *within); // `within` may be NULL
const char *operand_hint(Operator op, const Tree *left, const Tree *right);
void note_near_definition(Checker *checker, const Routine *routine); // of one that has none

// ---- scope.c

Scope *scope_new(Checker *checker, ScopeKind kind, Scope *outer);
Name *name_add(Checker *checker, Scope *scope, NameKind kind, const char *text, const Node *node);
Name *name_type(Checker *checker, Scope *scope, const char *text, Type *type);
Name *name_value(Checker *checker, Scope *scope, const char *text, Tree *tree);
Name *find_in(Checker *checker, Scope *scope, const char *text); // with its bases and usings; NULL when absent
Name *find_visible(Checker *checker, const char *text);
Name *find_name(Checker *checker, const Node *name, bool required); // possibly qualified
Scope *type_scope(const Type *type);                                // of a class or an enum; otherwise NULL
Scope *qualifier_scope(Checker *checker, const Node *qualifier);
void gather_routines(Checker *checker, Name *first, Routines *routines);
Context enter_scope(Checker *checker, Scope *scope, Pos from); // restore the result with leave_scope
void leave_scope(Checker *checker, const Context *outer);

// ---- declaration.c

void declare_all(Checker *checker, Scope *scope, const Nodes *lists, int count);
void declare_node(Checker *checker, Scope *scope, const Node *node);
void check_assertion(Checker *checker, const Node *node);

// ---- typename.c

Type *resolve_type(Checker *checker, const Node *node);
Type *type_of_name(Checker *checker, Name *name);
Type *type_spelt(Checker *checker, const char *text); // as in AttributeSymbol.type
bool names_type(Checker *checker, const Node *node);
Type *parameter_type(Checker *checker, const Node *parameter);
int64_t size_of(Checker *checker, Type *type, Pos pos);
int32_t alignment_of(Checker *checker, Type *type);

// ---- record.c

Record *record_new(Checker *checker, const char *name, const Node *node, Scope *outer);
void record_open(Checker *checker, Record *record);
void record_lay_out(Checker *checker, Record *record);
int32_t base_distance(Checker *checker, Type *derived, const Type *base); // NONE when it is no base, 0 for the same
Routines own_routines(Checker *checker, Record *record, const char *name);
Routines constructors_of(Checker *checker, Record *record);
bool starts_zero(Checker *checker, Type *type);
bool copies_bytes(Checker *checker, Type *type);
bool needs_destruction(Checker *checker, Type *type);

// ---- template.c

bool read_argument(Checker *checker, const Node *node, Argument *argument);
Scope *bind_arguments(Checker *checker, const Node *template, Arguments arguments, Scope *outer);
bool complete_arguments(Checker *checker, const Node *template, Arguments *arguments, Scope *outer);
Type *template_type(Checker *checker, Name *template, const Node *use);
Routine *instantiate_routine(Checker *checker, Routine *pattern, Arguments arguments);
Type *list_type_of(Checker *checker, Type *element, Pos pos); // std::initializer_list
Type *listed_type(const Type *type);                          // the element of one, or NULL

// ---- deduce.c

bool deduce_specialization(Checker *checker, const Node *template, Arguments given, Arguments *deduced);
// NULL when it does not fit. *strained is set when the compiled model could not deduce it, because of an attribute.
Routine *deduce_routine(Checker *checker, Routine *pattern, const Node *name, Trees arguments, bool *strained);
Type *deduce_auto(Checker *checker, Type *declared, Tree *value);
int32_t specificity(const Routine *pattern);

// ---- build.c

Tree *tree_new(Checker *checker, TreeKind kind, Type *type, Pos pos);
Tree *tree_copy(Checker *checker, const Tree *tree);
Trees trees_of(Checker *checker, Tree *const *items, size_t count);
Tree *retyped(Checker *checker, Tree *tree, Type *type);
Tree *whole_number(Checker *checker, Type *type, int64_t value, Pos pos);
Tree *real_number(Checker *checker, Type *type, double value, Pos pos);
Tree *operation(Checker *checker, Opcode op, Type *type, Tree *first, Tree *second); // `second` may be NULL
Tree *operation_with(Checker *checker, Opcode op, Type *type, Trees operands, int32_t x, int32_t y, Pos pos);
Tree *then(Checker *checker, Tree *first, Tree *second); // either may be NULL
Tree *statements(Checker *checker, Trees list, Pos pos);
Tree *choice(Checker *checker, Tree *test, Tree *yes, Tree *no, Type *type);
Tree *counted_loop(Checker *checker, Tree *counter, Tree *limit, Tree *body); // from the counter's value, by ones
bool any_failed(Trees trees);

// ---- constant.c

Tree *evaluated(Checker *checker, Tree *tree); // a TREE_CONSTANT, or NULL
bool check_integer(Checker *checker, const Node *node, int64_t *value);
Tree *string_literal(Checker *checker, const char *bytes, int64_t length, Pos pos);
Tree *baked(Checker *checker, const Tree *object); // a literal with the bytes of a TREE_OBJECT, or NULL

// ---- place.c

bool is_place(const Tree *tree);
Tree *local_place(Checker *checker, Type *type, Pos pos);
Tree *place_at(Checker *checker, Tree *address, Type *type);
Tree *part_of(Checker *checker, Tree *place, int64_t offset, Type *type);
Tree *element_of(Checker *checker, Tree *array, Tree *index);
Tree *target_of(Checker *checker, Tree *pointer, Pos pos);
Tree *address_of(Checker *checker, Tree *place);
Tree *reference_of(Checker *checker, Tree *place); // an address that keeps the bounds of the pointer it came through
Tree *pointer_at(Checker *checker, Tree *place);
Tree *value_of(Checker *checker, Tree *tree); // loads a scalar, and turns an array or a function into a pointer
Tree *store(Checker *checker, Tree *place, Tree *value);
Tree *held(Checker *checker, Tree *value, Trees *before);     // evaluated once, in `before`
Tree *anchored(Checker *checker, Tree *place, Trees *before); // likewise
Tree *after(Checker *checker, Trees before, Tree *result);

// ---- temporary.c

int32_t full_begin(Checker *checker);
Tree *full_end(Checker *checker, int32_t begun, Tree *tree);
Tree *object_begin(Checker *checker, Type *type, Pos pos, Tree **place); // the caller sets its `a`
Tree *object_of(Checker *checker, Type *type, Tree *initializer, Pos pos);
Tree *make_object_at(Checker *checker, Tree *place, Tree *object);
Tree *materialized(Checker *checker, Tree *tree); // a place, a temporary one if need be
Tree *discarded(Checker *checker, Tree *tree);
Tree *deferred(Checker *checker, Tree *statement);

// ---- cost.c

enum {
    COST_EXACT = 0,
    COST_PROMOTION = 20,
    COST_CONVERSION = 40,
    COST_USER = 100,
    COST_ELLIPSIS = 400,
    COST_NEVER = 9999
};

int32_t conversion_cost(Checker *checker, Tree *from, Type *to, bool by_user);
bool binds_directly(Checker *checker, const Tree *from, const Type *target);
bool is_null_constant(const Tree *tree);
Routine *find_conversion(Checker *checker, Tree *from, Type *to, bool is_explicit);   // `to` is NULL for any scalar
Routine *pick_routine(Checker *checker, const Tree *overloads, const Type *function); // `function` is NULL for any

// ---- convert.c

Type *promoted(Checker *checker, const Type *type);
Tree *convert_number(Checker *checker, Tree *value, Type *to);
Tree *convert(Checker *checker, Tree *tree, Type *to); // to a reference, it gives the address
Tree *cast(Checker *checker, Tree *tree, Type *to, Pos pos);
Tree *truth_of(Checker *checker, Tree *tree);
Tree *scalar_of(Checker *checker, Tree *tree); // value_of, and through a conversion function for an object
Tree *bare_address(Checker *checker, Tree *pointer);

// ---- overload.c

typedef struct {
    Routines routines;
    Tree *object;
    Trees arguments;
    const Node *name; // for its template arguments; may be NULL
    Pos pos;
    bool is_operator;   // the object is the first argument of a function that is no method
    bool implicit_only; // no explicit constructor
    bool plain_only;    // no conversion by a constructor or function
} Request;

Routine *choose_routine(Checker *checker, const Request *request);
Tree *fail_request(Checker *checker, const Request *request, const char *what);

// ---- arithmetic.c, operator.c, assign.c

const char *operator_text(Operator op);
Type *common_type(Checker *checker, const Type *left, const Type *right);
Tree *builtin_binary(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos);
Tree *builtin_unary(Checker *checker, Operator op, Tree *operand, Pos pos);
Tree *overloaded_operator(Checker *checker, const char *text, Tree *left, Tree *right, Pos pos); // or NULL
Tree *apply_unary(Checker *checker, Operator op, Tree *operand, Pos pos);
Tree *apply_binary(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos);
Tree *check_unary(Checker *checker, const Node *node);
Tree *check_subscript(Checker *checker, const Node *node);
Tree *check_conditional(Checker *checker, const Node *node);
Tree *assign(Checker *checker, Operator op, Tree *place, Tree *value, Pos pos);
Tree *increment(Checker *checker, Operator op, Tree *place, Pos pos);

// ---- call.c, plain_math.c, intrinsic.c

void convert_for_plain_math(Checker *checker, const Tree *callee, Trees arguments);
Trees check_arguments(Checker *checker, Nodes nodes);
Tree *check_call(Checker *checker, const Node *node);
Tree *call_routine(Checker *checker, Routine *routine, const Request *request);
Tree *call_overloads(Checker *checker, Tree *overloads, Trees arguments, Pos pos);
Tree *call_method(Checker *checker, Tree *object, const char *name, Trees arguments, Pos pos); // NULL when it has none
Tree *routine_pointer(Checker *checker, Routine *routine, Pos pos);
bool is_intrinsic(const Routine *routine);
Tree *call_intrinsic(Checker *checker, Routine *routine, Trees arguments, Pos pos);
Tree *check_special_call(Checker *checker, const Node *node); // NULL when it is none

// ---- member.c, lambda.c, heap.c, expression.c

Tree *this_value(Checker *checker); // or NULL
Tree *field_of(Checker *checker, Tree *object, Name *field);
Tree *name_tree(Checker *checker, Name *name, const Node *node, Tree *object); // `object` may be NULL
Tree *member_object(Checker *checker, const Node *node);
Tree *member_of(Checker *checker, Tree *object, const Node *node);
Tree *check_lambda(Checker *checker, const Node *node);
Tree *check_new(Checker *checker, const Node *node);
Tree *check_delete(Checker *checker, const Node *node);
Tree *check_expression(Checker *checker, const Node *node);
Tree *construction(Checker *checker, Type *type, Tree *initializer);

// ---- initialize.c, object.c. A place that these are given is evaluated many times. They return NULL for no code

Tree *initialize(Checker *checker, Tree *place, Tree *initializer); // `initializer` may be NULL
Tree *initial_value(Checker *checker, Type *type, Tree *initializer, Pos pos);
int64_t initialized_length(Checker *checker, Type *element, Tree *initializer);
Tree *initialize_field(Checker *checker, Tree *object, Name *field, Tree *initializer);
Tree *construct_members(Checker *checker, Tree *object, Nodes initializers);
Tree *clear_object(Checker *checker, Tree *place);
Tree *copy_object(Checker *checker, Tree *place, Tree *source, bool assigns);
Tree *destroy(Checker *checker, Tree *place);
Tree *destroy_members(Checker *checker, Tree *object);

// ---- variable.c, static.c

Tree *define_variable(Checker *checker, Name *name, const Node *node, Tree *initializer, bool is_static);
Tree *declare_local(Checker *checker, const Node *node, Tree *initializer); // NULL for the node's own initializer
Tree *static_place(Checker *checker, Name *name, Type *type, Pos pos);
Tree *define_static_local(Checker *checker, Name *name, const Node *node);
void resolve_global(Checker *checker, Name *name, Pos from);
Routine *start_routine(Checker *checker);

// ---- statement.c, loop.c, jump.c

typedef struct {
    Scope *scope;
    Tree *region;
} Block;

Block block_begin(Checker *checker, Pos pos);
Tree *block_end(Checker *checker, Block outer, Tree *content);
Tree *check_statement(Checker *checker, const Node *node);
Tree *check_block(Checker *checker, const Node *node); // any statement, in a scope of its own
Tree *check_condition(Checker *checker, const Node *node, Tree **declaration, bool is_test);
Tree *check_loop(Checker *checker, const Node *node);
Tree *check_range_for(Checker *checker, const Node *node);
Tree *label_new(Checker *checker, Pos pos);
Tree *jump_to(Checker *checker, Tree *label, Pos pos);
Tree *check_jump(Checker *checker, const Node *node);
void check_gotos(Checker *checker);

// ---- routine.c

Routine *routine_new(Checker *checker, const char *name, const Node *node, Scope *scope);
Type *signature_of(Checker *checker, Routine *routine);
void merge_declarations(Checker *checker, Name *first);
void use_routine(Checker *checker, Routine *routine, Pos pos);
void check_routine(Checker *checker, Routine *routine);
void prepare_result(Checker *checker); // once the result type of the function being checked is known
Context routine_begin(Checker *checker, Routine *routine);
void routine_end(Checker *checker, const Context *outer, Tree *body);

// ---- islands.c, attribute.c

void declare_islands(Checker *checker);
Tree *enter_entity(Checker *checker, Tree *pointer, const Node *source);
Tree *index_set(Checker *checker, Tree *set, Tree *index, Pos pos);
Tree *call_island_member(Checker *checker, Tree *object, const Node *call); // NULL when it is none
Tree *attribute_of(Checker *checker, Tree *object, Name *name, Pos pos);
Tree *read_attribute(Checker *checker, Tree *attribute, bool guarded);
Tree *attribute_value(Checker *checker, const Tree *attribute, Tree *value);
typedef enum { WRITE_ASSIGN, WRITE_CHANGE, WRITE_STORE } Writing;
Tree *write_attribute(Checker *checker, Tree *attribute, Tree *value, Writing writing);

// ---- independence.c

void note_tie(Checker *checker, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);
void note_change(Checker *checker, const Tree *place);
void note_read(Checker *checker, const Tree *place);
void note_native(Checker *checker, const char *name, Pos pos);
void follow_calls(Checker *checker, Routines timers, Routines of_cases);

// ---- remarks.c

void remark_expression(Checker *checker, const Node *node, Tree *tree);
void remark_division(Checker *checker, const Node *node, Tree *left, Tree *right); // of any binary operator
void remark_made_real(Checker *checker, const Tree *whole);
void remark_unset(Checker *checker, const Name *variable, const Tree *declaration);
void remark_routine(Checker *checker, Routine *routine);
void remark_reached(Checker *checker); // once all that the roots reach is checked
