// The actions of grammar.y. Those named make_ return a new node; those named with_ and add_ return their argument,
// completed.
#pragma once

#include "frontend/parse/parser.h"

#define NO_NODES ((Nodes){0})

// What comes before the declarators of a declaration, and what has been declared with it so far.
typedef struct {
    uint32_t flags;
    Pos pos;
    uint8_t words[BUILTIN_AUTO + 1]; // how often each keyword of a type was written
    Node *type;
    Nodes declared;
} Specifiers;

// A name, and a chain of pointers, arrays and functions whose end waits for the type of the specifiers.
typedef struct {
    Node *name;
    Node *first, *last;
    Node *initializer;
    uint32_t flags;
} Declarator;

// ---- build_expressions.c

Node *make(Parser *p, NodeKind kind, const Token *at, Node *a, Node *b);
Node *make_at(Parser *p, NodeKind kind, Pos pos);
Node *make_named(Parser *p, NodeKind kind, const Token *name, Node *a, Node *b);
Node *make_group(Parser *p, NodeKind kind, const Token *at, Nodes list);
Node *make_listed(Parser *p, NodeKind kind, const Token *name, Nodes list);
Node *unsupported(Parser *p, const Token *at, const char *construct);
Node *with_flags(Node *node, uint32_t flags);
Node *with_list(Node *node, Nodes list);
Node *with_third(Node *node, Node *c);
Node *with_start(Node *node, Node *d);
Node *qualify(Node *a, Node *node);
Nodes list_of(Parser *p, Node *node);
Nodes append(Parser *p, Nodes list, Node *node);
Nodes append_flat(Parser *p, Nodes list, Node *node); // a NODE_GROUP gives its members

Node *make_name(Parser *p, const Token *name);
Node *make_reference(Parser *p, Node *name);
Node *make_template_id(Parser *p, const Token *name, Nodes arguments);
Node *make_literal(Parser *p, const Token *token);
Node *make_string(Parser *p, const Token *first);
Node *make_prefix(Parser *p, const Token *op, Node *operand);
Node *make_postfix(Parser *p, const Token *op, Node *operand);
Node *make_binary(Parser *p, NodeKind kind, const Token *op, Node *a, Node *b);
Node *make_member(Parser *p, const Token *op, Node *object, Node *name);
Node *make_call(Parser *p, Node *function, Nodes arguments);
Node *make_construct(Parser *p, Node *type, Node *initializer);
Node *make_new(Parser *p, const Token *at, Node *address, Node *type, Nodes extents);
Node *make_lambda(Parser *p, const Token *at, Nodes captures, Node *type, Node *body);
Node *make_block(Parser *p, const Token *open, Nodes statements, const Token *close);
Node *make_scope(Parser *p, const Token *at, Node *start, Node *statement);

_Noreturn void stop_too_deep(Parser *p, Pos pos);
void check_depth(Parser *p, const Node *node);

// ---- build_declarations.c

Specifiers *make_specifiers(Parser *p, uint32_t flags, Node *type);
Specifiers *add_specifier(Parser *p, Specifiers *specifiers, const Token *word);
Node *make_type(Parser *p, Specifiers *specifiers, Declarator *declarator);
Node *make_pointer(Parser *p, const Token *op);
Node *make_signature(Parser *p, const Token *at, Nodes parameters, uint32_t flags);
Node *make_formal(Parser *p, Specifiers *specifiers, Declarator *declarator, Node *default_value);

Declarator *make_declarator(Parser *p, Node *name);
Declarator *derive(Parser *p, Declarator *declarator, Node *type);
Declarator *make_conversion(Parser *p, Node *qualifier, const Token *at, Node *type, Node *signature);
Declarator *add_result(Parser *p, Declarator *declarator, const Token *arrow, Node *type);
Declarator *add_qualifier(Declarator *declarator, const Token *qualifier);
Declarator *add_initializer(Declarator *declarator, Node *initializer, uint32_t flags);

Specifiers *add_declarator(Parser *p, Specifiers *specifiers, Declarator *declarator);
Node *make_declaration(Parser *p, Specifiers *specifiers);
Node *make_condition(Parser *p, Specifiers *specifiers);
Node *define_function(Parser *p, Specifiers *specifiers, Declarator *declarator, Node *body);
Node *make_untyped(Parser *p, uint32_t flags, Declarator *declarator);
Node *with_body(Node *function, Nodes initializers, Node *body);
Node *make_member_initializer(Parser *p, Node *name, Node *initializer);
Node *make_alias(Parser *p, const Token *name, Node *type);
Node *make_class(Parser *p, const Token *key, Node *name, Nodes bases);
Node *make_enum(Parser *p, const Token *key, const Token *name, Node *base, uint32_t flags);
Node *with_members(Node *node, Nodes members);
Node *make_template_parameter(Parser *p, const Token *name, Node *type, Node *default_value);
Node *make_template(Parser *p, const Token *at, Nodes parameters, Node *declaration);
Node *make_namespace(Parser *p, const Token *at, const Node *name, Nodes members);
Node *make_using_namespace(Parser *p, const Token *at, Node *name);
void keep_code(Parser *p, Nodes declarations);

// ---- build_islands.c

Node *with_external(Node *node, const Token *first);
Node *make_version(Parser *p, const Token *keyword, Nodes numbers);
Node *make_form(Parser *p, const Token *keyword, Node *type, const Node *rank);
Node *make_parameter(Parser *p, Node *form, const Token *name, Nodes dimensions, const Token *values);
Nodes append_member(Parser *p, Nodes members, Node *member);
Node *make_event(Parser *p, const Token *name, Node *time_function, const Node *priority);
Node *make_hook(Parser *p, const Token *name, Node *target, const Node *order);
Node *make_set(Parser *p, const Token *name, Node *entity, Nodes dimensions, Node *filter, Node *order);
Node *make_part(Parser *p, NodeKind kind, const Token *first, Node *expression);
Node *make_measures(Parser *p, const Token *open, Nodes measures);
Node *make_table(Parser *p, const Token *name, Nodes properties, Node *entity, Node *filter, Nodes parts);
Node *make_listing(Parser *p, const Token *keyword, const Token *name, Node *entity, Nodes members);
Node *make_track(Parser *p, const Token *keyword, Node *entity, Node *initial, Node *final);
void keep_island(Parser *p, Node *island);
