// Resolves the expressions of islands. An identity's expression is copied into plain code, in which each derived
// attribute is a field, each macro a member of an enumeration, and each read across a link a call.
#include <string.h>

#include "frontend/declare/declarer.h"

static const struct {
    const char *name, *member;
    int32_t arguments, type_at;
} MACROS[] = {
    {"MIN", "min", 1, 0},
    {"MAX", "max", 1, 0},
    {"SIZE", "size", 1, 0},
    {"POINTS", "upper_bounds", 1, 0},
    {"COERCE", "clamp", 2, 0},
    {"WITHIN", "within", 2, 0},
    {"RANGE_POS", "to_index", 2, 0},
    {"SPLIT", "value_to_interval", 2, 1},
    {"Split", "value_to_interval", 2, 1},
};

Node *node_new(Declarer *declarer, NodeKind kind, Pos pos) {
    Node *node = ARENA_NEW(declarer->arena, Node);
    node->kind = kind;
    node->pos = node->end = pos;
    return node;
}

Node *node_name(Declarer *declarer, const char *name, Pos pos) {
    Node *node = node_new(declarer, NODE_NAME, pos);
    node->name = parser_intern(declarer->program->parser, name);
    return node;
}

Node *node_call(Declarer *declarer, const char *name, Pos pos) {
    Node *node = node_new(declarer, NODE_CALL, pos);
    node->a = node_name(declarer, name, pos);
    return node;
}

const char *expression_text(Declarer *declarer, const Node *node) {
    VEC_PUSH(declarer->arena, &declarer->out->expressions, (Node *)node);
    return TEXT(declarer, "__expression(%d)", declarer->out->expressions.count - 1);
}

// ---- Constants

// Modgen's spellings are macros in code, but no macro reaches into an island.
static const Node *respell(Declarer *declarer, const Node *node) {
    if (is_name(node, "TIME_INFINITE") || is_name(node, "TIME_UNDEF"))
        return node_name(declarer, is_name(node, "TIME_UNDEF") ? "time_undef" : "time_infinite", node->pos);
    if (is_name(node, "NULL"))
        return node_new(declarer, NODE_NULLPTR, node->pos);
    if (!is_name(node, "TRUE") && !is_name(node, "FALSE"))
        return node;
    Node *truth = node_new(declarer, NODE_INTEGER, node->pos);
    truth->op = BUILTIN_BOOL;
    truth->integer = is_name(node, "TRUE");
    return truth;
}

static const char *literal_text(Declarer *declarer, const Node *node) {
    if (node->kind == NODE_INTEGER && node->op == BUILTIN_BOOL)
        return node->integer ? "true" : "false";
    if (node->kind == NODE_INTEGER)
        return TEXT(declarer, "%lld", (long long)node->integer);
    if (node->kind == NODE_REAL)
        return node->name ? node->name : TEXT(declarer, "%.17e", node->real);
    return node->kind == NODE_NULLPTR ? "nullptr" : NULL;
}

const char *resolve_constant(Declarer *declarer, const Node *node) {
    node = respell(declarer, node);
    bool has_sign = node->kind == NODE_UNARY && (node->op == OPERATOR_NEGATE || node->op == OPERATOR_PLUS);
    const char *literal = literal_text(declarer, has_sign ? node->a : node);
    if (literal)
        return has_sign && node->op == OPERATOR_NEGATE ? TEXT(declarer, "-%s", literal) : literal;
    if (is_name(node, "time_infinite") || is_name(node, "time_undef"))
        return node->name;
    if (is_name(node, NULL))
        return global_expect(declarer, node, GLOBAL_LEVEL) == NONE ? NULL : node->name;
    DECLARE_ERROR(declarer, node->pos, "expected a constant: a number, true, false or a level of a classification");
    return NULL;
}

// ---- Links

static bool is_reach(const Entity *entity, const Node *node) {
    if (node->kind != NODE_MEMBER || !(node->flags & FLAG_ARROW))
        return false;
    return !is_name(node->a, NULL) || !map_get(&entity->members, node->a->name);
}

// Its field is NULL after an error.
static Reach resolve_reach(Declarer *declarer, Entity *entity, const Node *node) {
    if (!is_name(node->a, NULL)) {
        DECLARE_ERROR(declarer, node->pos,
                      "a declaration can follow only one link; give the step an identity of its own");
        return (Reach){0};
    }
    Field *link = field_expect(declarer, entity, node->a);
    if (link && link->kind != ATTRIBUTE_LINK)
        DECLARE_ERROR(declarer, node->a->pos, "'%s' is not a link to a single entity", link->name);
    if (!link || link->kind != ATTRIBUTE_LINK)
        return (Reach){0};
    Field *field = field_expect(declarer, link->type.target, node->b);
    if (field && field->kind == ATTRIBUTE_MULTILINK) {
        DECLARE_ERROR(declarer, node->b->pos, "the multilink '%s' has no value", field->name);
        return (Reach){0};
    }
    return (Reach){link, field};
}

// ---- Copying

// Gathers what an expression reads into a scratch identity.
static Node *rewrite(Declarer *declarer, Field *identity, const Node *node);

static Node *read_field(Declarer *declarer, Field *identity, Field *field, Pos pos) {
    if (!field)
        return node_new(declarer, NODE_NULLPTR, pos);
    bool known = false;
    FOR_EACH (read, identity->reads)
        known |= *read == field;
    if (!known)
        VEC_PUSH(declarer->arena, &identity->reads, field);
    return node_name(declarer, field->name, pos);
}

static Node *read_across(Declarer *declarer, Field *identity, const Node *node) {
    Reach reach = resolve_reach(declarer, identity->entity, node);
    if (!reach.field)
        return node_new(declarer, NODE_NULLPTR, node->pos);
    bool known = false;
    FOR_EACH (earlier, identity->reaches)
        known |= earlier->link == reach.link && earlier->field == reach.field;
    if (!known)
        VEC_PUSH(declarer->arena, &identity->reaches, reach);
    identity->essential |= declarer->model->just_in_time; // following a link moves the other entity on in time
    return node_call(declarer, TEXT(declarer, "__read_%s__%s", reach.link->name, reach.field->name), node->pos);
}

// What it is called with, or what it reads, is beyond the declarations. It may not even exist: the checker will say.
static void leave_to_checker(Declarer *declarer, Field *identity, const char *name) {
    identity->essential = identity->unsteady = true;
    mention(declarer, name);
}

static void note_name(Declarer *declarer, Field *identity, const Node *node) {
    const Global *global = node->a ? NULL : map_get(&declarer->globals, node->name);
    double value = 0;
    if (global && global->kind == GLOBAL_PARAMETER)
        identity->unsteady |= declarer->model->parameters.items[global->index].role == ROLE_DERIVED;
    else if (!island_constant(declarer, node, &value) && !type_of_node(declarer, node).name)
        leave_to_checker(declarer, identity, node->name);
}

// Returns NULL when the call is of no macro.
static Node *expand_macro(Declarer *declarer, Field *identity, const Node *call) {
    for (size_t i = 0; i < COUNT_OF(MACROS); i++) {
        if (!is_name(call->a, MACROS[i].name) || call->list.count != MACROS[i].arguments)
            continue;
        const Node *type = call->list.items[MACROS[i].type_at];
        if (global_expect(declarer, type, GLOBAL_ENUMERATION) == NONE)
            return node_new(declarer, NODE_NULLPTR, call->pos);
        Node *member = node_call(declarer, MACROS[i].member, call->a->pos);
        member->a->a = node_name(declarer, TEXT(declarer, "__%s", type->name), type->pos);
        mention(declarer, MACROS[i].member);
        if (call->list.count == 2)
            VEC_PUSH(declarer->arena, &member->list,
                     rewrite(declarer, identity, call->list.items[1 - MACROS[i].type_at]));
        return call->list.count == 2 || is_name(call->a, "POINTS") ? member : member->a;
    }
    return NULL;
}

// Left to the checker, a misspelt self-scheduling attribute would make all that follows it time-like.
static bool is_misspelt_derived(Declarer *declarer, const Entity *entity, const Node *callee) {
    return is_name(callee, NULL) && strncmp(callee->name, "self_s", 6) == 0 &&
           !definition_of(declarer, NULL, callee->name) && !definition_of(declarer, entity, callee->name) &&
           *derived_suggestion(declarer, callee->name);
}

static Node *rewrite(Declarer *declarer, Field *identity, const Node *node) {
    if (!node)
        return NULL;
    node = respell(declarer, node);
    if (node->kind == NODE_ASSIGN)
        DECLARE_ERROR(declarer, node->pos, "a declaration cannot assign%s", node->op ? "" : "; did you mean '=='?");
    if (is_derived_call(node) || (is_name(node, NULL) && field_find(identity->entity, node->name)))
        return read_field(declarer, identity, resolve_field(declarer, identity->entity, node), node->pos);
    if (is_reach(identity->entity, node))
        return read_across(declarer, identity, node);
    Node *copy = node->kind == NODE_CALL ? expand_macro(declarer, identity, node) : NULL;
    if (copy)
        return copy;
    if (node->kind == NODE_CALL && is_misspelt_derived(declarer, identity->entity, node->a))
        return read_field(declarer, identity, resolve_field(declarer, identity->entity, node), node->pos);
    copy = arena_copy(declarer->arena, node, sizeof(Node));
    if (node->kind == NODE_NAME) {
        note_name(declarer, identity, node);
        return copy;
    }
    if (node->kind == NODE_CALL && is_name(node->a, "CoarsenMantissa"))
        copy->a = node_name(declarer, "Time", node->pos);
    else if (node->kind != NODE_CAST && node->kind != NODE_CONSTRUCT)
        copy->a = rewrite(declarer, identity, node->a);
    if (node->kind == NODE_MEMBER)
        leave_to_checker(declarer, identity, node->b->name);
    else
        copy->b = rewrite(declarer, identity, node->b);
    copy->c = rewrite(declarer, identity, node->c);
    copy->list = (Nodes){0};
    FOR_EACH (item, node->list)
        VEC_PUSH(declarer->arena, &copy->list, rewrite(declarer, identity, *item));
    return copy;
}

// ---- Identities

// The field that the expression only copies: `field`, or for a bool also `field == true`.
static Field *copied_field(const Field *identity) {
    const Node *node = identity->expression;
    if (identity->type.enumeration == 0 && node->kind == NODE_BINARY && node->op == OPERATOR_EQUAL &&
        node->b->kind == NODE_INTEGER && node->b->integer == 1)
        node = node->a;
    Field *field = is_name(node, NULL) ? field_find(identity->entity, node->name) : NULL;
    return field && field->type.enumeration == identity->type.enumeration ? field : NULL;
}

static bool may_leave_bounds(const Declarer *declarer, const Field *identity) {
    if (identity->type.enumeration <= 0 || !declarer->out->bounds_errors || copied_field(identity))
        return false;
    const Node *callee = identity->expression->kind == NODE_CALL ? identity->expression->a : NULL;
    bool is_own_member = callee && callee->kind == NODE_NAME && callee->a &&
                         strcmp(callee->a->name, TEXT(declarer, "__%s", identity->type.name)) == 0;
    return !is_own_member || (strcmp(callee->name, "clamp") != 0 && strcmp(callee->name, "value_to_interval") != 0);
}

static void adopt(Declarer *declarer, Field *field, const Field *scratch) {
    field->expression = scratch->expression;
    field->reads = scratch->reads;
    field->reaches = scratch->reaches;
    field->unsteady = scratch->unsteady;
    field->order.group = GROUP_IDENTITY;
    field->essential |= scratch->essential || may_leave_bounds(declarer, field);
    if (field->kind == ATTRIBUTE_INTERNAL && field->type.enumeration == 0)
        field->same = copied_field(field);
}

void identity_define(Declarer *declarer, Field *field, const Node *expression) {
    Field scratch = {.entity = field->entity};
    scratch.expression = rewrite(declarer, &scratch, expression);
    adopt(declarer, field, &scratch);
}

// Equal expressions get equal keys.
static void add_key(Declarer *declarer, Buf *key, const Node *node) {
    const char *literal = node ? literal_text(declarer, node) : "-";
    if (literal) {
        buf_printf(key, " %s", literal);
        return;
    }
    buf_printf(key, "(%d %d %s", (int)node->kind, node->op, node->name ? node->name : "");
    add_key(declarer, key, node->a);
    add_key(declarer, key, node->b);
    add_key(declarer, key, node->c);
    FOR_EACH (item, node->list)
        add_key(declarer, key, *item);
    buf_putc(key, ')');
}

// `shown` is NULL for a filter or a condition.
static Field *find_anonymous(Declarer *declarer, Entity *entity, const Node *expression, ValueType type,
                             const char *shown) {
    Field scratch = {.entity = entity};
    scratch.expression = rewrite(declarer, &scratch, expression);
    Buf key = {.arena = declarer->arena};
    buf_printf(&key, "%s %d", entity->name, shown != NULL);
    add_key(declarer, &key, scratch.expression);
    Field *field = map_get(&declarer->anonymous, key.text);
    if (field)
        return field;
    const char *name = TEXT(declarer, "om_aia_%u", declarer->anonymous.count);
    field = field_add(declarer, entity, shown ? ATTRIBUTE_DERIVED : ATTRIBUTE_INTERNAL, name, shown, type, expression);
    map_put(declarer->arena, &declarer->anonymous, key.text, field);
    adopt(declarer, field, &scratch);
    return field;
}

Field *identity_anonymous(Declarer *declarer, Entity *entity, const Node *expression) {
    return find_anonymous(declarer, entity, expression, type_named(declarer, "bool"), NULL);
}

// ---- Fields

Field *resolve_field(Declarer *declarer, Entity *entity, const Node *node) {
    if (is_derived_call(node))
        return resolve_derived(declarer, entity, node);
    if (is_reach(entity, node)) {
        Reach reach = resolve_reach(declarer, entity, node);
        const char *shown = reach.field ? TEXT(declarer, "%s->%s", reach.link->name, reach.field->name) : NULL;
        return reach.field ? find_anonymous(declarer, entity, node, reach.field->type, shown) : NULL;
    }
    if (node->kind == NODE_CALL && is_name(node->a, NULL)) {
        DECLARE_ERROR(declarer, node->a->pos, "'%s' is not a derived attribute%s", node->a->name,
                      derived_suggestion(declarer, node->a->name));
        return NULL;
    }
    if (!is_name(node, NULL)) {
        DECLARE_ERROR(declarer, node->pos, "expected an attribute of %s; an expression needs an identity",
                      entity->name);
        return NULL;
    }
    Field *field = field_expect(declarer, entity, node);
    if (field && field->kind == ATTRIBUTE_MULTILINK) {
        DECLARE_ERROR(declarer, node->pos, "the multilink '%s' has no value; count(%s) has", field->name, field->name);
        return NULL;
    }
    return field;
}

Field *resolve_dimension(Declarer *declarer, Entity *entity, const Node *node, Dimensions *dimensions) {
    Field *field = resolve_field(declarer, entity, node->a);
    if (field && field->type.enumeration == NONE)
        DECLARE_ERROR(declarer, node->a->pos,
                      "'%s' cannot be a dimension: its type is %s, not a classification, range, partition or bool; "
                      "%s(%s, PARTITION) puts it in intervals",
                      field_attribute(declarer, field)->name, field->type.name,
                      field->time_like ? "self_scheduling_split" : "split", field_attribute(declarer, field)->name);
    dimension_add(declarer, dimensions, node, field ? field->type.enumeration : NONE, field);
    return field;
}
