// A division of whole numbers whose result goes on to be a real one, as in `double share = deaths / people`. It is
// taken to be meant when it is cast to a whole number, given to floor or trunc, or multiplied by its divisor again.
#include <string.h>

#include "frontend/lint/linter.h"

// The library has these for whole numbers too, so the model's own code shows no conversion.
static const char *const REAL_FUNCTIONS[] = {"pow",  "sqrt",  "cbrt",   "exp", "log", "log2", "log10",
                                             "ceil", "round", "lround", "sin", "cos", "tan",  "fabs"};

typedef struct {
    Linter *linter;
    Map meant; // by node
} Search;

static bool is_binary(const Node *node, Operator op) {
    return node->kind == NODE_BINARY && node->op == (int)op;
}

static double number_of(const Node *node) {
    return node->kind == NODE_INTEGER ? (double)node->integer : node->real;
}

static bool same_value(const Node *a, const Node *b) {
    if (!a || !b)
        return a == b;
    if ((a->kind == NODE_INTEGER || a->kind == NODE_REAL) && (b->kind == NODE_INTEGER || b->kind == NODE_REAL))
        return number_of(a) == number_of(b);
    bool same = a->kind == b->kind && a->op == b->op && a->name == b->name && a->list.count == b->list.count &&
                same_value(a->a, b->a) && same_value(a->b, b->b);
    for (int32_t i = 0; same && i < a->list.count; i++)
        same = same_value(a->list.items[i], b->list.items[i]);
    return same;
}

// `factor` multiplies `node`, which may be a quotient with something added, as in (age / 5 + 1) * 5.
static void excuse_rounding(Search *search, const Node *node, const Node *factor) {
    if (is_binary(node, OPERATOR_ADD) || is_binary(node, OPERATOR_SUBTRACT)) {
        excuse_rounding(search, node->a, factor);
        excuse_rounding(search, node->b, factor);
    } else if (is_binary(node, OPERATOR_DIVIDE) && same_value(node->b, factor)) {
        map_put_pointer(search->linter->arena, &search->meant, node, node);
    }
}

static void excuse(Search *search, const Node *node) {
    if (is_binary(node, OPERATOR_MULTIPLY)) {
        excuse_rounding(search, node->a, node->b);
        excuse_rounding(search, node->b, node->a);
    }
    bool is_named_call = node->kind == NODE_CALL && node->a->kind == NODE_NAME && node->list.count == 1;
    if (is_named_call && (strcmp(node->a->name, "floor") == 0 || strcmp(node->a->name, "trunc") == 0))
        map_put_pointer(search->linter->arena, &search->meant, node->list.items[0], node);
}

// Within arithmetic on whole numbers; or NULL.
static const Node *find_division(Search *search, const Node *node) {
    if (map_get_pointer(&search->meant, node))
        return NULL;
    if (map_get_pointer(&search->linter->remarks->divisions, node))
        return node;
    excuse(search, node);
    if (node->kind == NODE_UNARY && (node->op == OPERATOR_NEGATE || node->op == OPERATOR_PLUS))
        return find_division(search, node->a);
    bool is_choice = node->kind == NODE_CONDITIONAL;
    if (!is_choice && (node->kind != NODE_BINARY || node->op < OPERATOR_ADD || node->op > OPERATOR_MULTIPLY))
        return NULL;
    const Node *found = find_division(search, node->b);
    return found ? found : find_division(search, is_choice ? node->c : node->a);
}

static void report(Search *search, const Node *made_real) {
    const Node *division = find_division(search, made_real);
    if (division && is_in_model(search->linter, division->pos))
        WARN(search->linter, division->pos,
             "this division of whole numbers drops the fraction, but its result is used as a real number; make one "
             "side a double, or put int(...) around it if that is meant");
}

static bool look_at(void *context, const Node *node) {
    Search *search = context;
    excuse(search, node);
    if (map_get_pointer(&search->linter->remarks->made_real, node))
        report(search, node);
    for (size_t i = 0; node->kind == NODE_CALL && node->a->kind == NODE_NAME && i < COUNT_OF(REAL_FUNCTIONS); i++)
        if (strcmp(node->a->name, REAL_FUNCTIONS[i]) == 0)
            FOR_EACH (argument, node->list)
                report(search, *argument);
    return true;
}

void lint_divisions(Linter *linter) {
    Search search = {.linter = linter};
    FOR_EACH (node, linter->program->islands)
        walk_nodes(*node, look_at, &search);
    FOR_EACH (node, linter->remarks->identities)
        walk_nodes(*node, look_at, &search);
    FOR_EACH (node, linter->program->code)
        if (is_in_model(linter, (*node)->pos))
            walk_nodes(*node, look_at, &search);
}
