// The nodes of islands.
#include <string.h>

#include "frontend/parse/build.h"

enum { TIME_KEEPING_PRIORITY = 254 };

Node *with_external(Node *node, const Token *first) {
    node->external = first->kind == TOKEN_EXTERNAL ? first->word->text : NULL;
    return node;
}

static int64_t whole_number(Parser *p, const Node *node, const char *what) {
    const Node *digits = node->kind == NODE_UNARY ? node->a : node;
    if (digits->kind == NODE_INTEGER && digits->integer >= 0 && digits->integer <= INT32_MAX)
        return node->kind == NODE_UNARY && node->op == OPERATOR_NEGATE ? -digits->integer : digits->integer;
    lexer_error(&p->lexer, node->pos, "expected a whole number for %s", what);
    return 0;
}

Node *make_version(Parser *p, const Token *keyword, Nodes numbers) {
    FOR_EACH (number, numbers)
        if (whole_number(p, *number, "a part of the version") < 0)
            lexer_error(&p->lexer, (*number)->pos, "a part of the version cannot be negative");
    return make_listed(p, NODE_SETTING, keyword, numbers);
}

Node *make_form(Parser *p, const Token *keyword, Node *type, const Node *rank) {
    Node *node = make(p, NODE_PARAMETER, p->last, type, NULL);
    node->op = keyword ? keyword->word->island_value : SYNTAX_PLAIN;
    node->integer = rank ? whole_number(p, rank, "the dimensions that a cumrate draws") : 1;
    return node;
}

Node *make_parameter(Parser *p, Node *form, const Token *name, Nodes dimensions, const Token *values) {
    form->name = name->word->text;
    form->pos = name->pos;
    form->b = values ? make_at(p, NODE_BRACES, (Pos){values->pos.file, values->pos.offset + 1}) : NULL;
    return with_list(form, dimensions);
}

Nodes append_member(Parser *p, Nodes members, Node *member) {
    int32_t first = members.count;
    members = append_flat(p, members, member);
    for (int32_t i = first; i < members.count; i++)
        members.items[i]->end = p->last->pos;
    return members;
}

Node *make_event(Parser *p, const Token *name, Node *time_function, const Node *priority) {
    Node *node = make_named(p, NODE_EVENT, name, time_function, NULL);
    if (priority && priority->kind == NODE_NAME && strcmp(priority->name, "time_keeping") == 0)
        node->integer = TIME_KEEPING_PRIORITY;
    else if (priority)
        node->integer = whole_number(p, priority, "the priority of the event, or time_keeping");
    return node;
}

Node *make_hook(Parser *p, const Token *name, Node *target, const Node *order) {
    Node *node = make_named(p, NODE_HOOK, name, target, NULL);
    node->integer = order ? whole_number(p, order, "the order of the hook") : 0;
    return with_flags(node, order ? FLAG_DEFINED : 0);
}

Node *make_set(Parser *p, const Token *name, Node *entity, Nodes dimensions, Node *filter, Node *order) {
    return with_third(with_list(make_named(p, NODE_SET, name, entity, filter), dimensions), order);
}

Node *make_part(Parser *p, NodeKind kind, const Token *first, Node *expression) {
    Node *node = make(p, kind, first, expression, NULL);
    node->end = p->last->pos;
    return with_external(node, first);
}

Node *make_measures(Parser *p, const Token *open, Nodes measures) {
    Node *node = make_group(p, NODE_MEASURES, open, measures);
    node->end = p->last->pos;
    return node;
}

// Modgen lets a table go without a name; `name` is then the keyword.
Node *make_table(Parser *p, const Token *name, Nodes properties, Node *entity, Node *filter, Nodes parts) {
    Node *node = with_list(make_named(p, NODE_TABLE, name, entity, filter), parts);
    if (name == p->tokens + 1)
        node->name = parser_intern(p, arena_printf(p->arena, "X%d", ++p->unnamed_tables));
    return with_third(node, make_group(p, NODE_GROUP, name, properties));
}

Node *make_listing(Parser *p, const Token *keyword, const Token *name, Node *entity, Nodes members) {
    Node *node = with_list(make(p, NODE_LISTING, name ? name : keyword, entity, NULL), members);
    node->name = name ? name->word->text : NULL;
    node->op = keyword->word->island_value;
    return node;
}

Node *make_track(Parser *p, const Token *keyword, Node *entity, Node *initial, Node *final) {
    Node *node = make_listing(p, keyword, NULL, entity, NO_NODES);
    node->b = initial;
    return with_third(node, final);
}

void keep_island(Parser *p, Node *island) {
    check_depth(p, island);
    island->end = p->last->pos;
    VEC_PUSH(p->arena, &p->program->islands, island);
}
