// Labels and the statements that go to them. A switch finds its case by halving.
#include <stdlib.h>

#include "frontend/check/checker.h"

enum { TRIED_IN_TURN = 4 };

typedef struct {
    int64_t value;
    Tree *label;
} Case;

struct Switch {
    Tree *value;
    VEC(Case) cases;
    Tree *otherwise;
};

Tree *label_new(Checker *checker, Pos pos) {
    Tree *label = tree_new(checker, TREE_LABEL, BUILTIN(checker, VOID), pos);
    label->x = checker->at.routine->labels++;
    label->b = checker->at.region;
    return label;
}

Tree *jump_to(Checker *checker, Tree *label, Pos pos) {
    Tree *jump = tree_new(checker, TREE_GOTO, BUILTIN(checker, VOID), pos);
    jump->a = label;
    return jump;
}

// ---- switch

static int compare_cases(const void *first, const void *second) {
    const Case *a = first, *b = second;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value) : a->label->x - b->label->x;
}

static Tree *compared(Checker *checker, Opcode op, const Switch *all, const Case *one) {
    return operation(checker, op, BUILTIN(checker, BOOL), all->value,
                     whole_number(checker, all->value->type, one->value, all->value->pos));
}

static Tree *dispatch(Checker *checker, const Switch *all, const Case *cases, int32_t count) {
    Type *nothing = BUILTIN(checker, VOID);
    Pos pos = all->value->pos;
    if (count > TRIED_IN_TURN) {
        int32_t half = count / 2;
        Tree *lower = dispatch(checker, all, cases, half);
        return choice(checker, compared(checker, OP_LT, all, &cases[half]), lower,
                      dispatch(checker, all, cases + half, count - half), nothing);
    }
    Trees tests = {0};
    for (int32_t i = 0; i < count; i++)
        PUSH(checker, &tests,
             choice(checker, compared(checker, OP_EQ, all, &cases[i]), jump_to(checker, cases[i].label, pos), NULL,
                    nothing));
    return after(checker, tests, jump_to(checker, all->otherwise, pos));
}

static Tree *check_switch(Checker *checker, const Node *node) {
    Block block = block_begin(checker, node->pos);
    Trees code = {0};
    Tree *declaration = NULL, *value = check_condition(checker, node->a, &declaration, false);
    if (!is_integral(value->type) && !failed(value))
        value = fail(checker, node->a->pos, "a switch needs a whole number or a level, not a value of type %s",
                     SHOWN(checker, value->type));
    PUSH(checker, &code, declaration);
    Switch all = {.value = held(checker, value, &code)}, *outer = checker->at.cases;
    Tree *outer_break = checker->at.break_to, *end = checker->at.break_to = label_new(checker, node->pos);
    checker->at.cases = &all;
    Tree *body = check_block(checker, node->b);
    checker->at.cases = outer;
    checker->at.break_to = outer_break;
    all.otherwise = all.otherwise ? all.otherwise : end;
    if (all.cases.count)
        qsort(all.cases.items, (size_t)all.cases.count, sizeof(Case), compare_cases);
    for (int32_t i = 1; i < all.cases.count; i++)
        if (all.cases.items[i].value == all.cases.items[i - 1].value)
            fail(checker, all.cases.items[i].label->pos, "this switch already has a case for %lld",
                 (long long)all.cases.items[i].value);
    PUSH(checker, &code, dispatch(checker, &all, all.cases.items, all.cases.count));
    PUSH(checker, &code, body);
    PUSH(checker, &code, end);
    return block_end(checker, block, statements(checker, code, node->pos));
}

static Tree *case_label(Checker *checker, const Node *node) {
    Switch *all = checker->at.cases;
    Tree *label = label_new(checker, node->pos);
    int64_t value = 0;
    if (!all)
        fail(checker, node->pos, "this case is not inside a switch");
    else if (!node->a && all->otherwise)
        fail(checker, node->pos, "this switch already has a default");
    else if (!node->a)
        all->otherwise = label;
    else if (check_integer(checker, node->a, &value))
        PUSH(checker, &all->cases, (Case){value, label});
    return label;
}

// ---- goto

static Tree *named_label(Checker *checker, const Node *node) {
    Tree *label = label_new(checker, node->pos);
    if (map_get(&checker->at.labels, node->name))
        fail(checker, node->pos, "the label '%s' is already declared", node->name);
    map_put(checker->arena, &checker->at.labels, node->name, label);
    return label;
}

void check_gotos(Checker *checker) {
    FOR_EACH (jump, checker->at.gotos)
        if (!((*jump)->a = map_get(&checker->at.labels, (*jump)->subject)))
            fail(checker, (*jump)->pos, "there is no label '%s' in this function", (*jump)->subject);
}

static Tree *check_labelled(Checker *checker, const Node *node) {
    Trees list = {0};
    for (; node && (node->kind == NODE_CASE || node->kind == NODE_LABEL); node = node->b)
        PUSH(checker, &list, node->kind == NODE_CASE ? case_label(checker, node) : named_label(checker, node));
    PUSH(checker, &list, node ? check_statement(checker, node) : NULL);
    return statements(checker, list, list.items[0]->pos);
}

Tree *check_jump(Checker *checker, const Node *node) {
    Tree *target = node->kind == NODE_BREAK ? checker->at.break_to : checker->at.continue_to;
    switch (node->kind) {
    case NODE_SWITCH: return check_switch(checker, node);
    case NODE_CASE:
    case NODE_LABEL: return check_labelled(checker, node);
    case NODE_GOTO:
        target = *PUSH(checker, &checker->at.gotos, jump_to(checker, NULL, node->pos));
        target->subject = node->name;
        return target;
    default:
        return target ? jump_to(checker, target, node->pos)
                      : fail(checker, node->pos, "'%s' is not inside a loop",
                             node->kind == NODE_BREAK ? "break" : "continue");
    }
}
