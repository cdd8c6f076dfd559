// Nodes in general, and those of expressions and statements.
#include <string.h>

#include "frontend/lex/literal.h"
#include "frontend/parse/build.h"

Node *make_at(Parser *p, NodeKind kind, Pos pos) {
    Node *node = ARENA_NEW(p->arena, Node);
    node->kind = kind;
    node->pos = pos;
    return node;
}

Node *make(Parser *p, NodeKind kind, const Token *at, Node *a, Node *b) {
    Node *node = make_at(p, kind, at->pos);
    node->a = a;
    node->b = b;
    return node;
}

Node *make_named(Parser *p, NodeKind kind, const Token *name, Node *a, Node *b) {
    Node *node = make(p, kind, name, a, b);
    node->name = name->word->text;
    return node;
}

Node *make_group(Parser *p, NodeKind kind, const Token *at, Nodes list) {
    return with_list(make_at(p, kind, at->pos), list);
}

Node *make_listed(Parser *p, NodeKind kind, const Token *name, Nodes list) {
    return with_list(make_named(p, kind, name, NULL, NULL), list);
}

Node *unsupported(Parser *p, const Token *at, const char *construct) {
    Node *node = make_at(p, NODE_UNSUPPORTED, at->pos);
    node->name = parser_intern(p, construct);
    return node;
}

Node *with_flags(Node *node, uint32_t flags) {
    node->flags |= flags;
    return node;
}

Node *with_list(Node *node, Nodes list) {
    node->list = list;
    return node;
}

Node *with_third(Node *node, Node *c) {
    node->c = c;
    return node;
}

Node *with_start(Node *node, Node *d) {
    node->d = d;
    return node;
}

Node *qualify(Node *a, Node *node) {
    node->a = a;
    return node;
}

Nodes list_of(Parser *p, Node *node) {
    return append(p, NO_NODES, node);
}

Nodes append(Parser *p, Nodes list, Node *node) {
    VEC_PUSH(p->arena, &list, node);
    return list;
}

Nodes append_flat(Parser *p, Nodes list, Node *node) {
    if (node->kind != NODE_GROUP)
        return append(p, list, node);
    FOR_EACH (member, node->list)
        list = append(p, list, *member);
    return list;
}

// ---- Names and literals

Node *make_name(Parser *p, const Token *name) {
    return make_named(p, NODE_NAME, name, NULL, NULL);
}

Node *make_reference(Parser *p, Node *name) {
    if (name->name[0] == '_' && p->function && strcmp(name->name, "__func__") == 0)
        *name = (Node){NODE_STRING, .pos = name->pos, .name = p->function, .integer = (int64_t)strlen(p->function)};
    return name;
}

Node *make_template_id(Parser *p, const Token *name, Nodes arguments) {
    return with_flags(make_listed(p, NODE_NAME, name, arguments), FLAG_TEMPLATE_ID);
}

Node *make_literal(Parser *p, const Token *token) {
    Literal literal = literal_value(&p->lexer, token);
    Node *node = make_named(p, literal.type < BUILTIN_FLOAT ? NODE_INTEGER : NODE_REAL, token, NULL, NULL);
    node->op = (int)literal.type;
    if (node->kind == NODE_INTEGER)
        node->integer = literal.integer;
    else
        node->real = literal.real;
    return node;
}

Node *make_string(Parser *p, const Token *first) {
    Buf text = {.arena = p->arena};
    for (const Token *at = first; at->kind == TOKEN_STRING; at++)
        literal_add_text(&p->lexer, at, &text);
    Node *node = make_at(p, NODE_STRING, first->pos);
    node->name = buf_text(&text);
    node->integer = (int64_t)text.length;
    return node;
}

// ---- Operators

Node *make_prefix(Parser *p, const Token *op, Node *operand) {
    Node *node = make(p, NODE_UNARY, op, operand, NULL);
    switch (op->kind) {
    case TOKEN_PLUS: node->op = OPERATOR_PLUS; break;
    case TOKEN_MINUS: node->op = OPERATOR_NEGATE; break;
    case TOKEN_STAR: node->op = OPERATOR_DEREFERENCE; break;
    case TOKEN_AMPERSAND: node->op = OPERATOR_ADDRESS; break;
    default: node->op = (int)op->word->value; break;
    }
    return node;
}

Node *make_postfix(Parser *p, const Token *op, Node *operand) {
    Node *node = make(p, NODE_UNARY, op, operand, NULL);
    node->op = op->word->value == OPERATOR_PRE_INCREMENT ? OPERATOR_POST_INCREMENT : OPERATOR_POST_DECREMENT;
    return node;
}

Node *make_binary(Parser *p, NodeKind kind, const Token *op, Node *a, Node *b) {
    Node *node = make(p, kind, op, a, b);
    node->op = op->flags & HALF_SHIFT ? OPERATOR_SHIFT_RIGHT : (int)op->word->value;
    return node;
}

Node *make_member(Parser *p, const Token *op, Node *object, Node *name) {
    return with_flags(make(p, NODE_MEMBER, op, object, name), op->word->value);
}

Node *make_call(Parser *p, Node *function, Nodes arguments) {
    Pos pos = function->kind == NODE_MEMBER ? function->b->pos : function->pos;
    return qualify(function, with_list(make_at(p, NODE_CALL, pos), arguments));
}

Node *make_construct(Parser *p, Node *type, Node *initializer) {
    Node *node = qualify(type, with_list(make_at(p, NODE_CONSTRUCT, type->pos), initializer->list));
    return with_flags(node, initializer->kind == NODE_BRACES ? FLAG_BRACES : 0);
}

Node *make_new(Parser *p, const Token *at, Node *address, Node *type, Nodes extents) {
    for (int32_t i = extents.count - 1; i > 0; i--)
        type = make(p, NODE_ARRAY_TYPE, at, type, extents.items[i]);
    return with_start(make(p, NODE_NEW, at, type, extents.count ? extents.items[0] : NULL), address);
}

Node *make_lambda(Parser *p, const Token *at, Nodes captures, Node *type, Node *body) {
    Node *lambda = make(p, NODE_LAMBDA, at, type, body);
    FOR_EACH (capture, captures) {
        if ((*capture)->name)
            VEC_PUSH(p->arena, &lambda->list, *capture);
        else
            lambda->flags |= (*capture)->flags;
    }
    return lambda;
}

// ---- Statements

Node *make_block(Parser *p, const Token *open, Nodes statements, const Token *close) {
    Node *block = make_group(p, NODE_BLOCK, open, statements);
    block->end = close->pos;
    return block;
}

Node *make_scope(Parser *p, const Token *at, Node *start, Node *statement) {
    return start ? make_group(p, NODE_BLOCK, at, append(p, list_of(p, start), statement)) : statement;
}

// ---- Depth

void stop_too_deep(Parser *p, Pos pos) {
    lexer_stop(&p->lexer, pos, "operators and statements are chained or nested deeper than the limit of %d",
               MAX_TREE_DEPTH);
}

static void descend(Parser *p, const Node *node, int depth) {
    for (; node; node = node->a) {
        if (++depth > MAX_TREE_DEPTH)
            stop_too_deep(p, node->pos);
        descend(p, node->b, depth);
        descend(p, node->c, depth);
        descend(p, node->d, depth);
        FOR_EACH (item, node->list)
            descend(p, *item, depth);
    }
}

void check_depth(Parser *p, const Node *node) {
    descend(p, node, 0);
}
