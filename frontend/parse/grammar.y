// The syntax of a model: islands, and the C++ of function code. One parse covers one island or one file's code.
//
// C++ cannot be told apart with one token of lookahead. feed.c looks further, and where the grammar can take it gives
// a token that settles the matter:
//
//   DECLARATION, TYPE, UNTYPED          come before a declaration among statements, before a type among expressions
//                                       or a template's parameters, and before the name of a constructor,
//                                       destructor or conversion
//   CAST_PAREN, NESTED_PAREN,           the '(' of (int)x, of int (*f)(), and of T x(1)
//     INITIAL_PAREN
//   INITIAL_BRACE, LAMBDA, BINDING      the '{' of T x{1}, the '[' of a lambda, and that of auto [x, y]
//   LEFT_ANGLE, RIGHT_ANGLE             around the arguments or parameters of a template
//   CLASS_HEAD, ENUM_HEAD, FORWARD      the keyword that starts a definition, or `struct S;`
//   QUALIFIER, BITS                     const, override or final after parameters, and the ':' of a bit-field
//   SKIPPED                             stands for what was skipped after an error

%include {
#define YYNOERRORRECOVERY 1 // recover.c does it
#ifndef NDEBUG
#define NDEBUG // lemon's tracing and assertions cost a tenth of a parse
#endif
#define Grammar_ENGINEALWAYSONSTACK 1
#include "frontend/parse/build.h"
}

%name Grammar
%token_prefix TOKEN_
%token_type {const Token *}
%default_type {Node *}
%extra_context {Parser *p}
%stack_size 10000
%syntax_error { p->rejected = true; }
%stack_overflow { stop_too_deep(p, p->next->pos); }

// Tokens that never reach the grammar.
%token INVALID HASH PASTE PARAMETER NAMING IGNORED NOEXCEPT START.

// Words that mean something at one place in an island, and are names elsewhere.
%fallback NAME EVENT HOOK FILTER ORDER DERIVED PARAMETER_FORM CUMRATE PROPERTY.

%nonassoc SHORTEST. // gives way to any token that can continue the rule
%nonassoc ELSE SCOPE.
%left OR.
%left AND.
%left BIT_OR.
%left BIT_XOR.
%left AMPERSAND.
%left EQUALITY.
%left LESS GREATER RELATION.
%left SHIFT.
%left PLUS MINUS.
%left STAR DIVIDE.
%left MEMBER_POINTER.

unit ::= declarations(L) END. { keep_code(p, L); }
unit ::= island END.

// ---------------------------------------------------------------- Islands

island ::= declared_island(X) SEMICOLON. { keep_island(p, X); }
island ::= USE STRING SEMICOLON.
island ::= OPTIONS options SEMICOLON.
island ::= PARAMETERS optional_word LEFT_BRACE model_parameters RIGHT_BRACE SEMICOLON.

%type optional_word {const Token *}
optional_word(R) ::= . { R = NULL; }
optional_word(R) ::= NAME(N). { R = N; }

%type words {Nodes}
words(R) ::= word(X). { R = list_of(p, X); }
words(R) ::= words(L) COMMA word(X). { R = append(p, L, X); }
word(R) ::= NAME(N). { R = make_name(p, N); }

optional_comma ::= .
optional_comma ::= COMMA.

%type numbers {Nodes}
numbers(R) ::= number(X). { R = list_of(p, X); }
numbers(R) ::= numbers(L) COMMA number(X). { R = append(p, L, X); }
number(R) ::= NUMBER(N). { R = make_literal(p, N); }
number(R) ::= PLUS|MINUS(O) NUMBER(N). { R = make_prefix(p, O, make_literal(p, N)); }

// `Name =>`, or else the token that comes next.
%type external {const Token *}
external(R) ::= . { R = p->next; }
external(R) ::= EXTERNAL(N). { R = N; }

// ---- Settings

declared_island(R) ::= TYPE_SETTING(K) plain_type(T). { R = make_named(p, NODE_SETTING, K, T, NULL); }
declared_island(R) ::= WORD_SETTING(K) words(L). { R = make_listed(p, NODE_SETTING, K, L); }
declared_island(R) ::= LANGUAGES(K) LEFT_BRACE words(L) RIGHT_BRACE. { R = make_listed(p, NODE_SETTING, K, L); }
declared_island(R) ::= VERSION(K) numbers(L). { R = make_version(p, K, L); }

options ::= option(X). { keep_island(p, X); }
options ::= options optional_comma option(X). { keep_island(p, X); }
option(R) ::= NAME(N) ASSIGN word(X). { R = make_named(p, NODE_OPTION, N, X, NULL); }
option(R) ::= NAME(N) ASSIGN number(X). { R = make_named(p, NODE_OPTION, N, X, NULL); }

// ---- Types

declared_island(R) ::= CLASSIFICATION NAME(N) LEFT_BRACE levels(L) optional_comma RIGHT_BRACE.
    { R = make_listed(p, NODE_CLASSIFICATION, N, L); }
declared_island(R) ::= RANGE NAME(N) LEFT_BRACE binary(A) COMMA binary(B) RIGHT_BRACE.
    { R = make_named(p, NODE_RANGE, N, A, B); }
declared_island(R) ::= PARTITION NAME(N) LEFT_BRACE numbers(L) optional_comma RIGHT_BRACE.
    { R = make_listed(p, NODE_PARTITION, N, L); }
declared_island(R) ::= AGGREGATION(K) word(A) COMMA word(B) LEFT_BRACE words(L) optional_comma RIGHT_BRACE.
    { R = with_list(make(p, NODE_AGGREGATION, K, A, B), L); }

%type levels {Nodes}
levels(R) ::= level(X). { R = list_of(p, X); }
levels(R) ::= levels(L) COMMA level(X). { R = append(p, L, X); }
level(R) ::= external(E) word(X). { R = with_external(X, E); }

// ---- Parameters

model_parameters ::= .
model_parameters ::= model_parameters SKIPPED.
model_parameters ::= model_parameters SEMICOLON.
model_parameters ::= model_parameters model_parameter(X) SEMICOLON. { keep_island(p, X); }

model_parameter(R) ::= parameter_kind(X) NAME(N) axes(L) initial_values(V). { R = make_parameter(p, X, N, L, V); }

parameter_kind(R) ::= parameter_form(X). { R = X; }
parameter_kind(R) ::= DERIVED parameter_form(X). { R = with_flags(X, FLAG_DERIVED); }
parameter_form(R) ::= plain_type(T). { R = make_form(p, NULL, T, NULL); }
parameter_form(R) ::= PARAMETER_FORM(K). { R = make_form(p, K, NULL, NULL); }
parameter_form(R) ::= CUMRATE(K). { R = make_form(p, K, NULL, NULL); }
parameter_form(R) ::= CUMRATE(K) LEFT_BRACKET number(X) RIGHT_BRACKET. { R = make_form(p, K, NULL, X); }

%type axes {Nodes}
axes(R) ::= . { R = NO_NODES; }
axes(R) ::= axes(L) external(E) LEFT_BRACKET enumeration(X) RIGHT_BRACKET. { R = append(p, L, with_external(X, E)); }
enumeration(R) ::= NAME|BUILTIN(N). { R = make_name(p, N); }

// The '=' stands for all the values, which are read later as those of a .dat file are.
%type initial_values {const Token *}
initial_values(R) ::= . { R = NULL; }
initial_values(R) ::= VALUES(V). { R = V; }

declared_island(R) ::= EXTEND NAME(N). { R = make_named(p, NODE_EXTEND, N, NULL, NULL); }
declared_island(R) ::= EXTEND NAME(N) optional_comma word(X). { R = make_named(p, NODE_EXTEND, N, X, NULL); }
declared_island(R) ::= IMPORT NAME(N) LEFT_PAREN dotted(X) RIGHT_PAREN import_options.
    { R = make_named(p, NODE_IMPORT, N, X, NULL); }
import_options ::= .
import_options ::= import_options option.

dotted(R) ::= word(Q) DOT word(X). { R = qualify(Q, X); }

// ---- Entities

declared_island(R) ::= ENTITY NAME(N) LEFT_BRACE entity_members(L) RIGHT_BRACE.
    { R = make_listed(p, NODE_ENTITY, N, L); }

%type entity_members {Nodes}
entity_members(R) ::= . { R = NO_NODES; }
entity_members(R) ::= entity_members(L) SKIPPED. { R = L; }
entity_members(R) ::= entity_members(L) entity_member(X). { R = append_member(p, L, X); }

entity_member(R) ::= outer_declaration(X). { R = X; }
entity_member(R) ::= EVENT word(T) COMMA NAME(N) rank(X) SEMICOLON. { R = make_event(p, N, T, X); }
entity_member(R) ::= HOOK NAME(N) COMMA postfix(T) rank(X) SEMICOLON. { R = make_hook(p, N, T, X); }

rank(R) ::= . { R = NULL; }
rank(R) ::= COMMA number(X). { R = X; }
rank(R) ::= COMMA word(X). { R = X; }

declared_island(R) ::= LINK(K) link_end(A). { R = make(p, NODE_LINK, K, A, NULL); }
declared_island(R) ::= LINK(K) link_end(A) link_end(B). { R = make(p, NODE_LINK, K, A, B); }
link_end(R) ::= dotted(X). { R = X; }
link_end(R) ::= dotted(X) LEFT_BRACKET RIGHT_BRACKET. { R = with_flags(X, FLAG_ARRAY); }

declared_island(R) ::= ENTITY_SET word(E) NAME(N) set_dimensions(L) set_filter(F) set_order(O).
    { R = make_set(p, N, E, L, F, O); }

%type set_dimensions {Nodes}
set_dimensions(R) ::= . { R = NO_NODES; }
set_dimensions(R) ::= set_dimensions(L) set_dimension(X). { R = append(p, L, X); }
set_dimension(R) ::= external(E) LEFT_BRACKET postfix(X) RIGHT_BRACKET. { R = make_part(p, NODE_DIMENSION, E, X); }
set_filter(R) ::= . { R = NULL; }
set_filter(R) ::= FILTER assignment(X). { R = X; }
set_order(R) ::= . { R = NULL; }
set_order(R) ::= ORDER assignment(X). { R = X; }

// ---- Tables

declared_island(R) ::= TABLE(K) properties(P) word(E) optional_word(N) table_filter(F) LEFT_BRACE parts(L) RIGHT_BRACE.
    { R = make_table(p, N ? N : K, P, E, F, L); }
declared_island(R) ::= DERIVED_TABLE properties(P) NAME(N) LEFT_BRACE parts(L) RIGHT_BRACE.
    { R = make_table(p, N, P, NULL, NULL, L); }

%type properties {Nodes}
properties(R) ::= . { R = NO_NODES; }
properties(R) ::= properties(L) PROPERTY(N). { R = append(p, L, make_name(p, N)); }

table_filter(R) ::= . { R = NULL; }
table_filter(R) ::= LEFT_BRACKET condition(X) RIGHT_BRACKET. { R = X; }

%type parts {Nodes}
parts(R) ::= part(X). { R = list_of(p, X); }
parts(R) ::= parts(L) STAR part(X). { R = append(p, L, X); }
part(R) ::= dimension(X). { R = X; }
part(R) ::= dimension(X) PLUS. { R = with_flags(X, FLAG_MARGIN); }
part(R) ::= LEFT_BRACE(B) measures(L) optional_comma RIGHT_BRACE. { R = make_measures(p, B, L); }

dimension(R) ::= external(E) attribute(X). { R = make_part(p, NODE_DIMENSION, E, X); }
attribute(R) ::= enumeration(X). { R = X; }
attribute(R) ::= attribute(X) ARROW(O) word(N). { R = make_member(p, O, X, N); }
attribute(R) ::= attribute(X) LEFT_PAREN arguments(L) RIGHT_PAREN. { R = make_call(p, X, L); }

%type measures {Nodes}
measures(R) ::= measure(X). { R = list_of(p, X); }
measures(R) ::= measures(L) COMMA measure(X). { R = append(p, L, X); }
measure(R) ::= external(E) conditional(X). { R = make_part(p, NODE_MEASURE, E, X); }

// ---- Groups and other lists of symbols

declared_island(R) ::= GROUP(K) NAME(N) LEFT_BRACE symbols(L) optional_comma RIGHT_BRACE.
    { R = make_listing(p, K, N, NULL, L); }
declared_island(R) ::= ATTRIBUTE_GROUP(K) word(E) NAME(N) LEFT_BRACE symbols(L) optional_comma RIGHT_BRACE.
    { R = make_listing(p, K, N, E, L); }
declared_island(R) ::= SELECTION(K) symbols(L). { R = make_listing(p, K, NULL, NULL, L); }
declared_island(R) ::= SELECTION(K) LEFT_PAREN symbols(L) RIGHT_PAREN. { R = make_listing(p, K, NULL, NULL, L); }
declared_island(R) ::= track(X) LEFT_BRACE initializers(L) optional_comma RIGHT_BRACE. { R = with_list(X, L); }

%type symbols {Nodes}
symbols(R) ::= symbol(X). { R = list_of(p, X); }
symbols(R) ::= symbols(L) COMMA symbol(X). { R = append(p, L, X); }
symbol(R) ::= word(X). { R = X; }
symbol(R) ::= STRING(S). { R = make_string(p, S); }

track(R) ::= TRACK(K) word(E). { R = make_track(p, K, E, NULL, NULL); }
track(R) ::= TRACK(K) word(E) LEFT_BRACKET track_filter(A) RIGHT_BRACKET. { R = make_track(p, K, E, A, NULL); }
track(R) ::= TRACK(K) word(E) LEFT_BRACKET track_filter(A) COMMA track_filter(B) RIGHT_BRACKET.
    { R = make_track(p, K, E, A, B); }
track_filter(R) ::= . { R = NULL; }
track_filter(R) ::= conditional(X). { R = X; }

// ---------------------------------------------------------------- Names and types

name(R) ::= name_part(X). { R = X; }
name(R) ::= SCOPE name_part(X). { R = with_flags(X, FLAG_GLOBAL); }
name(R) ::= name(Q) SCOPE name_part(X). { R = qualify(Q, X); }
name_part(R) ::= NAME(N). { R = make_name(p, N); }
name_part(R) ::= NAME(N) LEFT_ANGLE arguments(L) RIGHT_ANGLE. { R = make_template_id(p, N, L); }

%type modifiers {uint32_t}
modifiers(R) ::= . { R = 0; }
modifiers(R) ::= modifiers(F) MODIFIER|CONST(M). { R = F | M->word->value; }

%type specifiers {Specifiers *}
specifiers(R) ::= modifiers(F) BUILTIN(B). { R = add_specifier(p, make_specifiers(p, F, NULL), B); }
specifiers(R) ::= modifiers(F) named_type(T). { R = make_specifiers(p, F, T); }
specifiers(R) ::= specifiers(S) MODIFIER|CONST|BUILTIN(M). { R = add_specifier(p, S, M); }

named_type(R) ::= name(X). [SHORTEST] { R = X; }
named_type(R) ::= CLASS|ENUM name(X). [SHORTEST] { R = X; }
named_type(R) ::= DECLTYPE(K) LEFT_PAREN expression(X) RIGHT_PAREN. { R = make(p, NODE_DECLTYPE, K, X, NULL); }
named_type(R) ::= class(X). { R = X; }
named_type(R) ::= enum(X). { R = X; }

%type builtins {Specifiers *}
builtins(R) ::= BUILTIN(B). { R = add_specifier(p, make_specifiers(p, 0, NULL), B); }
builtins(R) ::= builtins(S) BUILTIN(B). { R = add_specifier(p, S, B); }

plain_type(R) ::= builtins(S). { R = make_type(p, S, NULL); }
plain_type(R) ::= name(X). { R = X; }

type(R) ::= specifiers(S). { R = make_type(p, S, NULL); }
type(R) ::= specifiers(S) abstract(D). { R = make_type(p, S, D); }

// After `new` and `operator`, where a '(' or '[' is not part of the type.
pointed_type(R) ::= specifiers(S). { R = make_type(p, S, NULL); }
pointed_type(R) ::= pointed_type(T) pointer(X). { R = qualify(T, X); }

pointer(R) ::= STAR|AMPERSAND|AND(O). { R = make_pointer(p, O); }
pointer(R) ::= pointer(X) CONST. { R = with_flags(X, FLAG_CONST); }

// ---- Declarators

%type declarator {Declarator *}
declarator(R) ::= direct(D). { R = D; }
declarator(R) ::= pointer(X) declarator(D). { R = derive(p, D, X); }

%type direct {Declarator *}
direct(R) ::= name(N). { R = make_declarator(p, N); }
direct(R) ::= BINDING(B) words(L) RIGHT_BRACKET. { R = make_declarator(p, make_group(p, NODE_BINDING, B, L)); }
direct(R) ::= NESTED_PAREN declarator(D) RIGHT_PAREN. { R = D; }
direct(R) ::= direct(D) suffix(X). { R = derive(p, D, X); }

%type abstract {Declarator *}
abstract(R) ::= direct_abstract(D). { R = D; }
abstract(R) ::= pointer(X). { R = derive(p, NULL, X); }
abstract(R) ::= pointer(X) abstract(D). { R = derive(p, D, X); }

%type direct_abstract {Declarator *}
direct_abstract(R) ::= suffix(X). { R = derive(p, NULL, X); }
direct_abstract(R) ::= NESTED_PAREN abstract(D) RIGHT_PAREN. { R = D; }
direct_abstract(R) ::= direct_abstract(D) suffix(X). { R = derive(p, D, X); }

suffix(R) ::= LEFT_BRACKET(B) optional_expression(X) RIGHT_BRACKET. { R = make(p, NODE_ARRAY_TYPE, B, NULL, X); }
suffix(R) ::= signature(X). { R = X; }

signature(R) ::= LEFT_PAREN(B) RIGHT_PAREN. { R = make_signature(p, B, NO_NODES, 0); }
signature(R) ::= LEFT_PAREN(B) ELLIPSIS RIGHT_PAREN. { R = make_signature(p, B, NO_NODES, FLAG_VARIADIC); }
signature(R) ::= LEFT_PAREN(B) parameters(L) RIGHT_PAREN. { R = make_signature(p, B, L, 0); }
signature(R) ::= LEFT_PAREN(B) parameters(L) optional_comma ELLIPSIS RIGHT_PAREN.
    { R = make_signature(p, B, L, FLAG_VARIADIC); }

%type parameters {Nodes}
parameters(R) ::= parameter(X). { R = list_of(p, X); }
parameters(R) ::= parameters(L) COMMA parameter(X). { R = append(p, L, X); }
parameter(R) ::= specifiers(S) default_value(X). { R = make_formal(p, S, NULL, X); }
parameter(R) ::= specifiers(S) abstract(D) default_value(X). { R = make_formal(p, S, D, X); }
parameter(R) ::= specifiers(S) declarator(D) default_value(X). { R = make_formal(p, S, D, X); }

default_value(R) ::= . { R = NULL; }
default_value(R) ::= ASSIGN argument(X). { R = X; }

// A declarator with what may follow the parameters of a function.
%type head {Declarator *}
head(R) ::= qualified(D). { R = D; }
head(R) ::= qualified(D) ARROW(O) type(T). { R = add_result(p, D, O, T); }

%type qualified {Declarator *}
qualified(R) ::= declarator(D). { R = D; }
qualified(R) ::= qualified(D) QUALIFIER(Q). { R = add_qualifier(D, Q); }

%type initialized {Declarator *}
initialized(R) ::= head(D). { R = D; }
initialized(R) ::= head(D) ASSIGN initializer(X). { R = add_initializer(D, X, 0); }
initialized(R) ::= head(D) ASSIGN DEFAULT. { R = add_initializer(D, NULL, FLAG_DEFAULTED); }
initialized(R) ::= head(D) ASSIGN DELETE. { R = add_initializer(D, NULL, FLAG_DELETED); }
initialized(R) ::= declarator(D) INITIAL_PAREN(B) arguments(L) RIGHT_PAREN.
    { R = add_initializer(D, make_group(p, NODE_PARENS, B, L), FLAG_DIRECT); }
initialized(R) ::= declarator(D) INITIAL_BRACE(B) elements(L) RIGHT_BRACE.
    { R = add_initializer(D, make_group(p, NODE_BRACES, B, L), FLAG_DIRECT); }
initialized(R) ::= declarator BITS(B) conditional. { R = make_declarator(p, unsupported(p, B, "a bit-field")); }
initialized(R) ::= BITS(B) conditional. { R = make_declarator(p, unsupported(p, B, "a bit-field")); }

// ---------------------------------------------------------------- Declarations

%type declarators {Specifiers *}
declarators(R) ::= specifiers(S) initialized(D). { R = add_declarator(p, S, D); }
declarators(R) ::= declarators(S) COMMA initialized(D). { R = add_declarator(p, S, D); }

declaration(R) ::= specifiers(S) SEMICOLON. { R = make_declaration(p, S); }
declaration(R) ::= declarators(S) SEMICOLON. { R = make_declaration(p, S); }
declaration(R) ::= FORWARD(K) name(N) SEMICOLON. { R = make_class(p, K, N, NO_NODES); }

keyword_declaration(R) ::= alias(X) SEMICOLON. { R = X; }
keyword_declaration(R) ::= USING(K) name(N) SEMICOLON. { R = make(p, NODE_USING, K, N, NULL); }
keyword_declaration(R) ::= USING(K) NAMESPACE name(N) SEMICOLON. { R = make_using_namespace(p, K, N); }
keyword_declaration(R) ::= NAMESPACE(K) word(A) ASSIGN name(N) SEMICOLON.
    { R = make_namespace(p, K, A, list_of(p, make_using_namespace(p, K, N))); }
keyword_declaration(R) ::= STATIC_ASSERT(K) LEFT_PAREN conditional(X) RIGHT_PAREN SEMICOLON.
    { R = make(p, NODE_STATIC_ASSERT, K, X, NULL); }
keyword_declaration(R) ::= STATIC_ASSERT(K) LEFT_PAREN conditional(X) COMMA conditional(M) RIGHT_PAREN SEMICOLON.
    { R = make(p, NODE_STATIC_ASSERT, K, X, M); }
alias(R) ::= USING NAME(N) ASSIGN type(T). { R = make_alias(p, N, T); }

// Those of a file, a namespace or a class.
%type declarations {Nodes}
declarations(R) ::= . { R = NO_NODES; }
declarations(R) ::= declarations(L) SKIPPED. { R = L; }
declarations(R) ::= declarations(L) ACCESS COLON. { R = L; }
declarations(R) ::= declarations(L) outer_declaration(X). { R = append_flat(p, L, X); }

outer_declaration(R) ::= SEMICOLON(S). { R = make(p, NODE_GROUP, S, NULL, NULL); }
outer_declaration(R) ::= declaration(X). { R = X; }
outer_declaration(R) ::= keyword_declaration(X). { R = X; }
outer_declaration(R) ::= specifiers(S) head(D) body(B). { R = define_function(p, S, D, B); }
outer_declaration(R) ::= untyped(X) SEMICOLON. { R = X; }
outer_declaration(R) ::= untyped(X) ASSIGN DEFAULT|DELETE(K) SEMICOLON. { R = with_flags(X, K->word->value); }
outer_declaration(R) ::= untyped(X) ASSIGN NUMBER SEMICOLON. { R = with_flags(X, FLAG_PURE); }
outer_declaration(R) ::= untyped(X) body(B). { R = with_body(X, NO_NODES, B); }
outer_declaration(R) ::= untyped(X) COLON member_initializers(L) body(B). { R = with_body(X, L, B); }
outer_declaration(R) ::= NAMESPACE(K) optional_name(N) LEFT_BRACE declarations(L) RIGHT_BRACE.
    { R = make_namespace(p, K, N, L); }
outer_declaration(R) ::= LINKAGE(K) LEFT_BRACE declarations(L) RIGHT_BRACE. { R = make_group(p, NODE_GROUP, K, L); }
outer_declaration(R) ::= TEMPLATE(K) LEFT_ANGLE RIGHT_ANGLE outer_declaration(X).
    { R = make_template(p, K, NO_NODES, X); }
outer_declaration(R) ::= TEMPLATE(K) LEFT_ANGLE template_parameters(L) RIGHT_ANGLE outer_declaration(X).
    { R = make_template(p, K, L, X); }
outer_declaration(R) ::= UNSUPPORTED(K). { R = unsupported(p, K, K->word->text); }

optional_name(R) ::= . { R = NULL; }
optional_name(R) ::= name(X). { R = X; }

body(R) ::= block(X). { R = X; }
body(R) ::= try_block(X). { R = make_group(p, NODE_BLOCK, p->last, list_of(p, X)); }

// ---- Constructors, destructors and conversions

untyped(R) ::= modifiers(F) UNTYPED untyped_declarator(D). { R = make_untyped(p, F, D); }

%type untyped_declarator {Declarator *}
untyped_declarator(R) ::= name(N) signature(X). { R = derive(p, make_declarator(p, N), X); }
untyped_declarator(R) ::= TILDE(T) NAME signature(X). { R = derive(p, make_declarator(p, make_name(p, T)), X); }
untyped_declarator(R) ::= OPERATOR(K) pointed_type(T) signature(X). { R = make_conversion(p, NULL, K, T, X); }
untyped_declarator(R) ::= name(Q) SCOPE OPERATOR(K) pointed_type(T) signature(X).
    { R = make_conversion(p, Q, K, T, X); }
untyped_declarator(R) ::= untyped_declarator(D) QUALIFIER(Q). { R = add_qualifier(D, Q); }

%type member_initializers {Nodes}
member_initializers(R) ::= member_initializer(X). { R = list_of(p, X); }
member_initializers(R) ::= member_initializers(L) COMMA member_initializer(X). { R = append(p, L, X); }
member_initializer(R) ::= name(N) direct_initializer(X). { R = make_member_initializer(p, N, X); }

direct_initializer(R) ::= braces(X). { R = X; }
direct_initializer(R) ::= LEFT_PAREN(B) arguments(L) RIGHT_PAREN. { R = make_group(p, NODE_PARENS, B, L); }

// ---- Classes, enums and templates

class(R) ::= CLASS_HEAD(K) optional_name(N) bases(B) LEFT_BRACE declarations(L) RIGHT_BRACE.
    { R = with_members(make_class(p, K, N, B), L); }

%type bases {Nodes}
bases(R) ::= . { R = NO_NODES; }
bases(R) ::= base_list(L). { R = L; }

%type base_list {Nodes}
base_list(R) ::= COLON base(X). { R = list_of(p, X); }
base_list(R) ::= base_list(L) COMMA base(X). { R = append(p, L, X); }
base(R) ::= name(X). { R = X; }
base(R) ::= ACCESS base(X). { R = X; }
base(R) ::= MODIFIER(M) base. { R = unsupported(p, M, "a virtual base class"); }

enum(R) ::= enum_head(X) LEFT_BRACE RIGHT_BRACE. { R = with_members(X, NO_NODES); }
enum(R) ::= enum_head(X) LEFT_BRACE enumerators(L) optional_comma RIGHT_BRACE. { R = with_members(X, L); }
enum_head(R) ::= ENUM_HEAD(K) optional_word(N) enum_base(T). { R = make_enum(p, K, N, T, 0); }
enum_head(R) ::= ENUM_HEAD(K) CLASS NAME(N) enum_base(T). { R = make_enum(p, K, N, T, FLAG_SCOPED); }
enum_base(R) ::= . { R = NULL; }
enum_base(R) ::= COLON plain_type(T). { R = T; }

%type enumerators {Nodes}
enumerators(R) ::= enumerator(X). { R = list_of(p, X); }
enumerators(R) ::= enumerators(L) COMMA enumerator(X). { R = append(p, L, X); }
enumerator(R) ::= NAME(N) default_value(X). { R = make_named(p, NODE_VARIABLE, N, NULL, X); }

%type template_parameters {Nodes}
template_parameters(R) ::= template_parameter(X). { R = list_of(p, X); }
template_parameters(R) ::= template_parameters(L) COMMA template_parameter(X). { R = append(p, L, X); }
template_parameter(R) ::= CLASS|TYPENAME optional_word(N) default_value(X).
    { R = make_template_parameter(p, N, NULL, X); }
template_parameter(R) ::= TYPE pointed_type(T) optional_word(N) default_value(X).
    { R = make_template_parameter(p, N, T, X); }

// ---------------------------------------------------------------- Statements

block(R) ::= LEFT_BRACE(B) statements(L) RIGHT_BRACE(E). { R = make_block(p, B, L, E); }

%type statements {Nodes}
statements(R) ::= . { R = NO_NODES; }
statements(R) ::= statements(L) SKIPPED. { R = L; }
statements(R) ::= statements(L) statement(X). { R = append_flat(p, L, X); }

statement(R) ::= block(X). { R = X; }
statement(R) ::= try_block(X). { R = X; }
statement(R) ::= simple_statement(X). { R = X ? X : make(p, NODE_BLOCK, p->last, NULL, NULL); }
statement(R) ::= keyword_declaration(X). { R = X; }
statement(R) ::= if(X). [SHORTEST] { R = X; }
statement(R) ::= if(X) ELSE statement(S). { R = with_third(X, S); }
statement(R) ::= WHILE(K) LEFT_PAREN condition(C) RIGHT_PAREN statement(S). { R = make(p, NODE_WHILE, K, C, S); }
statement(R) ::= DO(K) statement(S) WHILE LEFT_PAREN expression(C) RIGHT_PAREN SEMICOLON.
    { R = make(p, NODE_DO, K, C, S); }
statement(R) ::= FOR(K) LEFT_PAREN simple_statement(I) optional_condition(C) SEMICOLON optional_expression(N)
    RIGHT_PAREN statement(S). { R = with_start(with_third(make(p, NODE_FOR, K, C, S), N), I); }
statement(R) ::= FOR(K) LEFT_PAREN loop_variable(V) COLON initializer(X) RIGHT_PAREN statement(S).
    { R = with_start(make(p, NODE_RANGE_FOR, K, X, S), V); }
statement(R) ::= SWITCH(K) LEFT_PAREN condition(C) RIGHT_PAREN statement(S). { R = make(p, NODE_SWITCH, K, C, S); }
statement(R) ::= SWITCH(K) LEFT_PAREN simple_statement(I) condition(C) RIGHT_PAREN statement(S).
    { R = make_scope(p, K, I, make(p, NODE_SWITCH, K, C, S)); }
statement(R) ::= CASE(K) conditional(X) COLON statement(S). { R = make(p, NODE_CASE, K, X, S); }
statement(R) ::= CASE(K) conditional ELLIPSIS conditional COLON statement.
    { R = unsupported(p, K, "a range of cases"); }
statement(R) ::= DEFAULT(K) COLON statement(S). { R = make(p, NODE_CASE, K, NULL, S); }
statement(R) ::= NAME(N) COLON statement(S). { R = make_named(p, NODE_LABEL, N, NULL, S); }
statement(R) ::= GOTO NAME(N) SEMICOLON. { R = make_named(p, NODE_GOTO, N, NULL, NULL); }
statement(R) ::= JUMP(K) SEMICOLON. { R = make(p, K->word->value, K, NULL, NULL); }
statement(R) ::= RETURN(K) optional_expression(X) SEMICOLON. { R = make(p, NODE_RETURN, K, X, NULL); }
statement(R) ::= RETURN(K) braces(X) SEMICOLON. { R = make(p, NODE_RETURN, K, X, NULL); }

simple_statement(R) ::= SEMICOLON. { R = NULL; }
simple_statement(R) ::= expression(X) SEMICOLON. { R = X; }
simple_statement(R) ::= DECLARATION declaration(X). { R = X; }

if(R) ::= IF(K) if_kind(F) LEFT_PAREN condition(C) RIGHT_PAREN statement(S).
    { R = with_flags(make(p, NODE_IF, K, C, S), F); }
if(R) ::= IF(K) if_kind(F) LEFT_PAREN simple_statement(I) condition(C) RIGHT_PAREN statement(S).
    { R = with_start(with_flags(make(p, NODE_IF, K, C, S), F), I); }

%type if_kind {uint32_t}
if_kind(R) ::= . { R = 0; }
if_kind(R) ::= MODIFIER(M). { R = M->word->value & FLAG_CONSTEXPR; }

condition(R) ::= expression(X). { R = X; }
condition(R) ::= DECLARATION declarators(S). { R = make_condition(p, S); }
optional_condition(R) ::= . { R = NULL; }
optional_condition(R) ::= condition(X). { R = X; }
loop_variable(R) ::= DECLARATION specifiers(S) declarator(D). { R = make_formal(p, S, D, NULL); }

try_block(R) ::= TRY(K) block handlers. [SHORTEST] { R = unsupported(p, K, "try and catch"); }
handlers ::= CATCH signature block.
handlers ::= handlers CATCH signature block.

// ---------------------------------------------------------------- Expressions

primary(R) ::= NUMBER|CHARACTER|BOOLEAN(T). { R = make_literal(p, T); }
primary(R) ::= STRING(T). { R = make_string(p, T); }
primary(R) ::= NULLPTR(K). { R = make(p, NODE_NULLPTR, K, NULL, NULL); }
primary(R) ::= THIS(K). { R = make(p, NODE_THIS, K, NULL, NULL); }
primary(R) ::= name(X). { R = make_reference(p, X); }
primary(R) ::= name(T) braces(X). { R = make_construct(p, T, X); }
primary(R) ::= builtins(S) direct_initializer(X). { R = make_construct(p, make_type(p, S, NULL), X); }
primary(R) ::= DECLTYPE(K) LEFT_PAREN expression(T) RIGHT_PAREN direct_initializer(X).
    { R = make_construct(p, make(p, NODE_DECLTYPE, K, T, NULL), X); }
primary(R) ::= LEFT_PAREN expression(X) RIGHT_PAREN. { R = X; }
primary(R) ::= CAST(K) LEFT_ANGLE type(T) RIGHT_ANGLE LEFT_PAREN expression(X) RIGHT_PAREN.
    { R = make_named(p, NODE_CAST, K, T, X); }
primary(R) ::= LAMBDA(K) captures(L) RIGHT_BRACKET lambda_signature(T) block(B). { R = make_lambda(p, K, L, T, B); }
primary(R) ::= UNSUPPORTED(K). { R = unsupported(p, K, K->word->text); }

%type captures {Nodes}
captures(R) ::= . { R = NO_NODES; }
captures(R) ::= capture_list(L). { R = L; }

%type capture_list {Nodes}
capture_list(R) ::= capture(X). { R = list_of(p, X); }
capture_list(R) ::= capture_list(L) COMMA capture(X). { R = append(p, L, X); }
capture(R) ::= ASSIGN(K). { R = with_flags(make(p, NODE_VARIABLE, K, NULL, NULL), FLAG_BY_VALUE); }
capture(R) ::= AMPERSAND(K). { R = with_flags(make(p, NODE_VARIABLE, K, NULL, NULL), FLAG_BY_REFERENCE); }
capture(R) ::= NAME|THIS(N) default_value(X). { R = make_named(p, NODE_VARIABLE, N, NULL, X); }
capture(R) ::= AMPERSAND NAME(N) default_value(X).
    { R = with_flags(make_named(p, NODE_VARIABLE, N, NULL, X), FLAG_BY_REFERENCE); }

lambda_signature(R) ::= . { R = make_signature(p, p->last, NO_NODES, 0); }
lambda_signature(R) ::= signature(X) modifiers. { R = X; }
lambda_signature(R) ::= signature(X) modifiers ARROW type(T). { R = qualify(T, X); }

postfix(R) ::= primary(X). { R = X; }
postfix(R) ::= postfix(X) LEFT_PAREN arguments(L) RIGHT_PAREN. { R = make_call(p, X, L); }
postfix(R) ::= postfix(X) LEFT_BRACKET(B) expression(I) RIGHT_BRACKET. { R = make(p, NODE_SUBSCRIPT, B, X, I); }
postfix(R) ::= postfix(X) LEFT_BRACKET(B) braces(I) RIGHT_BRACKET. { R = make(p, NODE_SUBSCRIPT, B, X, I); }
postfix(R) ::= postfix(X) DOT|ARROW(O) name(N). { R = make_member(p, O, X, N); }
postfix(R) ::= postfix(X) STEP(O). { R = make_postfix(p, O, X); }

unary(R) ::= postfix(X). { R = X; }
unary(R) ::= PLUS|MINUS|STAR|AMPERSAND|NOT|TILDE|STEP(O) cast(X). { R = make_prefix(p, O, X); }
unary(R) ::= SIZEOF(K) unary(X). { R = make(p, NODE_SIZEOF, K, X, NULL); }
unary(R) ::= SIZEOF(K) LEFT_PAREN TYPE type(T) RIGHT_PAREN. { R = make(p, NODE_SIZEOF, K, T, NULL); }
unary(R) ::= DELETE(K) cast(X). { R = make(p, NODE_DELETE, K, X, NULL); }
unary(R) ::= DELETE(K) LEFT_BRACKET RIGHT_BRACKET cast(X).
    { R = with_flags(make(p, NODE_DELETE, K, X, NULL), FLAG_ARRAY); }
unary(R) ::= new(X). { R = X; }
unary(R) ::= new(X) direct_initializer(I). { R = with_third(X, I); }

new(R) ::= NEW(K) pointed_type(T) extents(L). { R = make_new(p, K, NULL, T, L); }
new(R) ::= NEW(K) LEFT_PAREN expression(X) RIGHT_PAREN pointed_type(T) extents(L). { R = make_new(p, K, X, T, L); }

%type extents {Nodes}
extents(R) ::= . [SHORTEST] { R = NO_NODES; }
extents(R) ::= extents(L) LEFT_BRACKET expression(X) RIGHT_BRACKET. { R = append(p, L, X); }

cast(R) ::= unary(X). { R = X; }
cast(R) ::= CAST_PAREN(B) type(T) RIGHT_PAREN cast(X). { R = make(p, NODE_CAST, B, T, X); }
cast(R) ::= CAST_PAREN type(T) RIGHT_PAREN braces(X). { R = make_construct(p, T, X); }

binary(R) ::= cast(X). { R = X; }
binary(R) ::= binary MEMBER_POINTER(O) binary. { R = unsupported(p, O, "a pointer to a member"); }
binary(R) ::= binary(A) STAR|DIVIDE(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) PLUS|MINUS(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) SHIFT(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) LESS|GREATER|RELATION(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) EQUALITY(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) AMPERSAND(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) BIT_XOR(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) BIT_OR(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) AND(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
binary(R) ::= binary(A) OR(O) binary(B). { R = make_binary(p, NODE_BINARY, O, A, B); }

conditional(R) ::= binary(X). { R = X; }
conditional(R) ::= binary(C) QUESTION(O) expression(A) COLON assignment(B).
    { R = with_third(make(p, NODE_CONDITIONAL, O, C, A), B); }

assignment(R) ::= conditional(X). { R = X; }
assignment(R) ::= binary(A) ASSIGN|UPDATE(O) initializer(B). { R = make_binary(p, NODE_ASSIGN, O, A, B); }
assignment(R) ::= THROW(K). { R = unsupported(p, K, "throw"); }
assignment(R) ::= THROW(K) assignment. { R = unsupported(p, K, "throw"); }

expression(R) ::= assignment(X). { R = X; }
expression(R) ::= expression(A) COMMA(O) assignment(B). { R = make_binary(p, NODE_BINARY, O, A, B); }
optional_expression(R) ::= . { R = NULL; }
optional_expression(R) ::= expression(X). { R = X; }

initializer(R) ::= assignment(X). { R = X; }
initializer(R) ::= braces(X). { R = X; }
braces(R) ::= LEFT_BRACE(B) elements(L) RIGHT_BRACE. { R = make_group(p, NODE_BRACES, B, L); }

%type elements {Nodes}
elements(R) ::= . { R = NO_NODES; }
elements(R) ::= initializers(L) optional_comma. { R = L; }

%type initializers {Nodes}
initializers(R) ::= element(X). { R = list_of(p, X); }
initializers(R) ::= initializers(L) COMMA element(X). { R = append(p, L, X); }
element(R) ::= initializer(X). { R = X; }
element(R) ::= DOT NAME(N) ASSIGN initializer(B). { R = make_named(p, NODE_VARIABLE, N, NULL, B); }

%type arguments {Nodes}
arguments(R) ::= . { R = NO_NODES; }
arguments(R) ::= argument_list(L). { R = L; }

%type argument_list {Nodes}
argument_list(R) ::= argument(X). { R = list_of(p, X); }
argument_list(R) ::= argument_list(L) COMMA argument(X). { R = append(p, L, X); }
argument(R) ::= initializer(X). { R = X; }
argument(R) ::= TYPE type(T). { R = T; }

// ---------------------------------------------------------------- The engine, as parser.h offers it

%code {
void engine_start(Parser *p) {
    if (!p->engine)
        p->engine = ARENA_NEW(p->arena, yyParser);
    GrammarInit(p->engine, p);
}

bool engine_take(Parser *p, int kind, const Token *token) {
    p->rejected = false;
    Grammar(p->engine, kind, token);
    return !p->rejected;
}

// Follows the reductions that the token would cause, without their actions. Empty rules stack only a few states.
bool engine_accepts(const Parser *p, int kind) {
    const yyStackEntry *top = ((const yyParser *)p->engine)->yytos;
    YYACTIONTYPE pushed[8], state = top->stateno;
    for (int count = 0; state != YY_ACCEPT_ACTION;) {
        YYACTIONTYPE action = yy_find_shift_action((YYCODETYPE)kind, state);
        if (action < YY_MIN_REDUCE)
            return action <= YY_MAX_SHIFTREDUCE;
        count += yyRuleInfoNRhs[action - YY_MIN_REDUCE]; // which is negative
        if (count < 0) {
            top += count;
            count = 0;
        }
        state = yy_find_reduce_action(count ? pushed[count - 1] : top->stateno, yyRuleInfoLhs[action - YY_MIN_REDUCE]);
        pushed[count++] = state;
    }
    return false;
}

const Token *engine_unwind(Parser *p) {
    yyParser *engine = p->engine;
    for (; engine->yytos > engine->yystack; engine->yytos--) {
        const yyStackEntry *below = engine->yytos - 1;
        if ((below == engine->yystack || below->major == TOKEN_LEFT_BRACE) && engine_accepts(p, TOKEN_SKIPPED))
            return below == engine->yystack ? p->tokens : below->minor.yy0;
    }
    return NULL;
}
}
