// The nodes of types and declarations.
#include <string.h>

#include "frontend/parse/build.h"

// ---- Types

// A class or an enum that is defined here is declared before the rest, which know it by its name.
Specifiers *make_specifiers(Parser *p, uint32_t flags, Node *type) {
    Specifiers *specifiers = ARENA_NEW(p->arena, Specifiers);
    *specifiers = (Specifiers){.flags = flags, .pos = type ? type->pos : p->last->pos, .type = type};
    if (type && (type->kind == NODE_CLASS || type->kind == NODE_ENUM)) {
        specifiers->declared = list_of(p, type);
        specifiers->type = make_at(p, NODE_NAME, type->pos);
        specifiers->type->name = type->name;
    }
    return specifiers;
}

Specifiers *add_specifier(Parser *p, Specifiers *specifiers, const Token *word) {
    if (word->kind != TOKEN_BUILTIN) {
        specifiers->flags |= word->word->value;
        return specifiers;
    }
    if (specifiers->type) {
        report_missing(p, word->flags & STARTS_LINE ? "';'" : "a name", word);
        *specifiers = (Specifiers){.pos = word->pos};
    }
    specifiers->words[word->word->value] += specifiers->words[word->word->value] < 3;
    return specifiers;
}

static BuiltinType builtin_of(Parser *p, const Specifiers *specifiers) {
    const uint8_t *words = specifiers->words;
    BuiltinType base = BUILTIN_INT;
    int bases = 0, longs = words[BUILTIN_LONG], shorts = words[BUILTIN_SHORT];
    int is_unsigned = words[BUILTIN_UNSIGNED], signs = is_unsigned + words[BUILTIN_SIGNED_CHAR];
    for (BuiltinType word = 0; word <= BUILTIN_AUTO; word++) {
        if (words[word] && word != BUILTIN_LONG && word != BUILTIN_SHORT && word != BUILTIN_UNSIGNED &&
            word != BUILTIN_SIGNED_CHAR) {
            base = word;
            bases += words[word];
        }
    }
    if (bases <= 1 && signs <= 1) {
        if (base == BUILTIN_INT && longs + 2 * shorts <= 2)
            return (shorts ? BUILTIN_SHORT : BUILTIN_INT + 2 * longs) + is_unsigned;
        if (base == BUILTIN_CHAR && !longs && !shorts)
            return BUILTIN_CHAR + signs + is_unsigned;
        if (!signs && !shorts && longs <= (base == BUILTIN_DOUBLE))
            return base + longs;
    }
    lexer_error(&p->lexer, specifiers->pos, "these words do not make a type");
    return BUILTIN_INT;
}

Node *make_type(Parser *p, Specifiers *specifiers, Declarator *declarator) {
    if (!specifiers->type) {
        specifiers->type = make_at(p, NODE_BUILTIN_TYPE, specifiers->pos);
        specifiers->type->op = (int)builtin_of(p, specifiers);
    }
    specifiers->type->flags |= specifiers->flags & FLAG_CONST;
    if (!declarator || !declarator->first)
        return specifiers->type;
    if (!declarator->last->a) // else it has a trailing result
        declarator->last->a = specifiers->type;
    return declarator->first;
}

Node *make_pointer(Parser *p, const Token *op) {
    if (token_is(op, "::*"))
        return unsupported(p, op, "a pointer to a member");
    Node *node = make_at(p, op->kind == TOKEN_STAR ? NODE_POINTER_TYPE : NODE_REFERENCE_TYPE, op->pos);
    return with_flags(node, op->kind == TOKEN_AND ? FLAG_RVALUE : 0);
}

Node *make_signature(Parser *p, const Token *at, Nodes parameters, uint32_t flags) {
    const Node *only = parameters.count == 1 && !parameters.items[0]->name ? parameters.items[0]->a : NULL;
    bool is_void = only && only->kind == NODE_BUILTIN_TYPE && only->op == BUILTIN_VOID;
    return with_flags(make_group(p, NODE_FUNCTION_TYPE, at, is_void ? NO_NODES : parameters), flags);
}

// ---- Declarators

Declarator *make_declarator(Parser *p, Node *name) {
    Declarator *declarator = ARENA_NEW(p->arena, Declarator);
    declarator->name = name;
    return declarator;
}

Declarator *derive(Parser *p, Declarator *declarator, Node *type) {
    declarator = declarator ? declarator : make_declarator(p, NULL);
    if (declarator->first)
        declarator->last->a = type;
    else
        declarator->first = type;
    if (declarator->first == type && type->kind == NODE_FUNCTION_TYPE && declarator->name)
        p->function = declarator->name->name;
    declarator->last = type;
    return declarator;
}

Declarator *make_conversion(Parser *p, Node *qualifier, const Token *at, Node *type, Node *signature) {
    return derive(p, make_declarator(p, qualify(qualifier, make_name(p, at))), qualify(type, signature));
}

Declarator *add_result(Parser *p, Declarator *declarator, const Token *arrow, Node *type) {
    if (declarator->first && declarator->last->kind == NODE_FUNCTION_TYPE)
        declarator->last->a = type;
    else
        lexer_error(&p->lexer, arrow->pos, "expected ';' before '->'");
    return declarator;
}

Declarator *add_qualifier(Declarator *declarator, const Token *qualifier) {
    if (qualifier->kind == TOKEN_CONST && declarator->first)
        declarator->first->flags |= FLAG_CONST;
    return declarator;
}

Declarator *add_initializer(Declarator *declarator, Node *initializer, uint32_t flags) {
    declarator->initializer = initializer;
    declarator->flags |= flags;
    return declarator;
}

// ---- Variables and functions

// The node of the name becomes that of what it declares.
static Node *declare(NodeKind kind, const Declarator *declarator, Node *type, uint32_t flags) {
    Node *node = declarator->name;
    if (node->kind == NODE_UNSUPPORTED)
        return node;
    if (node->kind == NODE_NAME)
        *node = (Node){kind, .pos = node->pos, .name = node->name, .c = node->a};
    node->flags = (flags | declarator->flags) & ~(uint32_t)(FLAG_CONST | FLAG_TYPEDEF);
    node->a = type;
    node->b = declarator->initializer;
    return node;
}

static void note_declared(Parser *p, const Node *node) {
    if (node->kind == NODE_TYPEDEF)
        note_role(p, word_of(node->name), ROLE_TYPE);
    else if (node->kind == NODE_VARIABLE && node->name)
        note_variable(p, word_of(node->name));
    else if (node->kind == NODE_BINDING)
        FOR_EACH (name, node->list)
            note_variable(p, word_of((*name)->name));
}

Node *make_formal(Parser *p, Specifiers *specifiers, Declarator *declarator, Node *default_value) {
    Node *type = make_type(p, specifiers, declarator);
    Node *node = declarator && declarator->name ? declare(NODE_VARIABLE, declarator, type, 0)
                                                : qualify(type, make_at(p, NODE_VARIABLE, specifiers->pos));
    node->b = default_value;
    note_declared(p, node);
    return node;
}

static Node *declare_function(Parser *p, const Declarator *declarator, Node *type, uint32_t flags) {
    if (declarator->name->flags & FLAG_TEMPLATE_ID)
        return unsupported(p, &(Token){.pos = declarator->name->pos}, "a specialization of a function template");
    Node *node = declare(NODE_FUNCTION, declarator, type, flags);
    if (node->b && (node->b->kind != NODE_INTEGER || node->b->integer != 0))
        lexer_error(&p->lexer, node->b->pos, "expected ';' or a body after the parameters of a function");
    node->flags |= node->b ? FLAG_PURE : 0;
    node->b = NULL;
    return node;
}

Specifiers *add_declarator(Parser *p, Specifiers *specifiers, Declarator *declarator) {
    Node *type = make_type(p, specifiers, declarator), *node;
    if (specifiers->flags & FLAG_TYPEDEF)
        node = declare(NODE_TYPEDEF, declarator, type, 0);
    else if (type->kind == NODE_FUNCTION_TYPE)
        node = declare_function(p, declarator, type, specifiers->flags);
    else
        node = declare(NODE_VARIABLE, declarator, type, specifiers->flags);
    note_declared(p, node);
    // C's `typedef struct S S;` only declares the class.
    if (node->kind == NODE_TYPEDEF && type->kind == NODE_NAME && type->name == node->name && !type->a && !type->flags) {
        if (specifiers->declared.count)
            return specifiers;
        *node = (Node){NODE_CLASS, .pos = node->pos, .name = node->name};
    }
    VEC_PUSH(p->arena, &specifiers->declared, node);
    return specifiers;
}

static bool is_anonymous(const Node *node) {
    return strncmp(node->name, "__anonymous", strlen("__anonymous")) == 0;
}

Node *make_declaration(Parser *p, Specifiers *specifiers) {
    Node *only = specifiers->declared.count == 1 ? specifiers->declared.items[0] : NULL;
    if (only && only->kind == NODE_CLASS && is_anonymous(only))
        return unsupported(p, &(Token){.pos = only->pos}, "an anonymous union or struct");
    if (!specifiers->declared.count && !(specifiers->flags & FLAG_FRIEND))
        lexer_error(&p->lexer, p->last->pos, "expected a name before ';'");
    return only ? only : with_list(make_at(p, NODE_GROUP, specifiers->pos), specifiers->declared);
}

Node *make_condition(Parser *p, Specifiers *specifiers) {
    Node *node = VEC_LAST(specifiers->declared);
    if (specifiers->declared.count > 1 || node->kind != NODE_VARIABLE || !node->b)
        lexer_error(&p->lexer, node->pos, "a condition may declare one variable, and must give it a value");
    return node;
}

Node *define_function(Parser *p, Specifiers *specifiers, Declarator *declarator, Node *body) {
    Node *type = make_type(p, specifiers, declarator);
    if (type->kind != NODE_FUNCTION_TYPE)
        lexer_error(&p->lexer, body->pos, "expected the parameters of a function before '{'");
    Node *function = with_body(declare_function(p, declarator, type, specifiers->flags), NO_NODES, body);
    if (specifiers->declared.count)
        lexer_error(&p->lexer, function->pos, "expected ';' after the definition of the type before this function");
    return function;
}

Node *make_untyped(Parser *p, uint32_t flags, Declarator *declarator) {
    const Node *name = declarator->name;
    bool is_constructor = name->a ? name->a->name == name->name : word_of(name->name)->roles & ROLE_TYPE;
    if (!is_constructor && word_of(name->name)->kind != TOKEN_TILDE && !declarator->first->a)
        lexer_error(&p->lexer, name->pos, "expected a type, such as void, before the function '%s'", name->name);
    return declare_function(p, declarator, declarator->first, flags);
}

Node *with_body(Node *function, Nodes initializers, Node *body) {
    function->b = body;
    return with_list(function, initializers);
}

Node *make_member_initializer(Parser *p, Node *name, Node *initializer) {
    Node *node = make_at(p, NODE_VARIABLE, name->pos);
    node->name = name->name;
    node->b = initializer;
    return with_flags(node, FLAG_DIRECT);
}

// ---- Classes, enums, templates and namespaces

Node *make_alias(Parser *p, const Token *name, Node *type) {
    note_role(p, name->word, ROLE_TYPE | (name[-2].kind == TOKEN_GREATER ? ROLE_CLASS_TEMPLATE : 0));
    return make_named(p, NODE_TYPEDEF, name, type, NULL);
}

static Node *make_anonymous(Parser *p, NodeKind kind, const Token *key) {
    Node *node = make_at(p, kind, key->pos);
    node->name = parser_intern(p, arena_printf(p->arena, "__anonymous%d", ++p->anonymous));
    return node;
}

Node *make_class(Parser *p, const Token *key, Node *name, Nodes bases) {
    Node *node = name ? make_at(p, NODE_CLASS, name->pos) : make_anonymous(p, NODE_CLASS, key);
    if (name) {
        node->name = name->name;
        node->b = name->flags & FLAG_TEMPLATE_ID ? name : NULL;
    }
    if (name && name->a && !node->b)
        bases = list_of(p, unsupported(p, key, "a class that is defined outside its class or namespace"));
    node->a = bases.count ? make_group(p, NODE_GROUP, key, bases) : NULL;
    return with_flags(node, key->word->value);
}

Node *make_enum(Parser *p, const Token *key, const Token *name, Node *base, uint32_t flags) {
    Node *node = name ? make_named(p, NODE_ENUM, name, NULL, NULL) : make_anonymous(p, NODE_ENUM, key);
    return with_flags(qualify(base, node), flags);
}

Node *with_members(Node *node, Nodes members) {
    return with_flags(with_list(node, members), FLAG_DEFINED);
}

Node *make_template_parameter(Parser *p, const Token *name, Node *type, Node *default_value) {
    if (!name)
        return make(p, NODE_VARIABLE, p->last, type, default_value);
    note_template_role(p, name->word, type ? ROLE_VALUE : ROLE_TYPE);
    return make_named(p, NODE_VARIABLE, name, type, default_value);
}

Node *make_template(Parser *p, const Token *at, Nodes parameters, Node *declaration) {
    if (declaration->kind == NODE_FUNCTION || declaration->kind == NODE_VARIABLE)
        note_role(p, word_of(declaration->name), ROLE_FUNCTION_TEMPLATE);
    if (declaration->kind == NODE_GROUP || declaration->kind == NODE_UNSUPPORTED)
        return declaration;
    return qualify(declaration, make_group(p, NODE_TEMPLATE, at, parameters));
}

// Modgen puts a model's modules in the namespace mm, which is therefore the global one.
static bool is_modgen_namespace(const Parser *p, const Node *name) {
    return p->lexer.modgen && name && !name->a && strcmp(name->name, "mm") == 0;
}

Node *make_namespace(Parser *p, const Token *at, const Node *name, Nodes members) {
    if (is_modgen_namespace(p, name))
        return make_group(p, NODE_GROUP, at, members);
    Node *node = make_group(p, NODE_NAMESPACE, at, members);
    for (; name; name = name->a) {
        if (node->name)
            node = make_group(p, NODE_NAMESPACE, at, list_of(p, node));
        node->name = name->name;
    }
    return node;
}

Node *make_using_namespace(Parser *p, const Token *at, Node *name) {
    if (is_modgen_namespace(p, name))
        return make_group(p, NODE_GROUP, at, NO_NODES);
    return with_flags(make(p, NODE_USING, at, name, NULL), FLAG_NAMESPACE);
}

void keep_code(Parser *p, Nodes declarations) {
    FOR_EACH (node, declarations) {
        if (!p->lexer.in_library)
            check_depth(p, *node);
        VEC_PUSH(p->arena, p->code, *node);
    }
}
