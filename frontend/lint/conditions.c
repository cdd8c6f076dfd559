// Tells whether the outcomes of the tests along a path can all hold, so that `if (sex == MALE) ... else if (sex ==
// FEMALE) ...` is seen to leave no third way. Values that are written alike are taken to be equal until they are
// assigned, even across calls: that can only rule a path out.
#include <math.h>
#include <string.h>

#include "frontend/lint/linter.h"

enum { BELOW = 1, EQUAL = 2, ABOVE = 4, ANY_ORDER = 7 };
enum { MOST_BOUNDS = 256, MOST_REMEMBERED = 2000 };

// That `left` compares with `right` in one of the ways of `orders`; a `right` of NULL is 0. Without orders, that the
// place `left` was assigned.
struct Knowledge {
    const Knowledge *earlier;
    const Tree *left, *right;
    int orders;
};

static const struct {
    Opcode op;
    int orders;
} COMPARISONS[] = {{OP_EQ, EQUAL},          {OP_FEQ, EQUAL},        {OP_NE, BELOW | ABOVE}, {OP_FNE, BELOW | ABOVE},
                   {OP_LT, BELOW},          {OP_FLT, BELOW},        {OP_ULT, BELOW},        {OP_LE, BELOW | EQUAL},
                   {OP_FLE, BELOW | EQUAL}, {OP_ULE, BELOW | EQUAL}};

const Tree *seen_through(const Reasoner *reasoner, const Tree *value) {
    for (const Tree *next = value; next; next = value->kind == TREE_SEQUENCE ? value->b
                                                : value->kind == TREE_SCOPE  ? value->a
                                                : value->kind == TREE_LOAD && value->a->kind == TREE_LOCAL
                                                    ? map_get_pointer(&reasoner->temporaries, value->a->local)
                                                    : NULL)
        value = next;
    return value;
}

// A load stands for its place, and a conversion that keeps the value for its operand.
static const Tree *plain(const Reasoner *reasoner, const Tree *value) {
    value = value ? seen_through(reasoner, value) : NULL;
    if (value && value->kind == TREE_OPERATION && value->op == OP_INT_TO_REAL)
        return plain(reasoner, value->list.items[0]);
    return value && value->kind == TREE_LOAD ? value->a : value;
}

static bool alike(const Reasoner *reasoner, const Tree *a, const Tree *b) {
    a = plain(reasoner, a);
    b = plain(reasoner, b);
    if (!a || !b || a == b)
        return a == b;
    bool same = a->kind == b->kind && a->op == b->op && a->local == b->local && a->routine == b->routine &&
                (a->kind == TREE_AT ? a->x == b->x : a->k == b->k) && a->list.count == b->list.count;
    for (int32_t i = 0; same && i < a->list.count; i++)
        same = alike(reasoner, a->list.items[i], b->list.items[i]);
    return same && (a->kind == TREE_OPERATION ||
                    (alike(reasoner, a->a, b->a) && alike(reasoner, a->b, b->b) && alike(reasoner, a->c, b->c)));
}

typedef struct {
    const Reasoner *reasoner;
    const Tree *place;
    bool found;
} Mention;

static bool note_mention(void *context, const Tree *tree) {
    Mention *mention = context;
    if (tree->kind == mention->place->kind && alike(mention->reasoner, tree, mention->place))
        mention->found = true;
    return !mention->found;
}

static bool mentions(const Reasoner *reasoner, const Tree *value, const Tree *place) {
    Mention mention = {reasoner, place, false};
    walk_trees(value, note_mention, &mention);
    return mention.found;
}

// ---- A value against constants

typedef struct {
    double constant;
    int orders;
} Bound;

static bool is_constant(const Tree *value) {
    return !value || value->kind == TREE_CONSTANT;
}

static double constant_of(const Tree *value) {
    return !value ? 0 : is_floating(value->type) ? value->f : (double)value->k;
}

static int order_of(double left, double right) {
    return left < right ? BELOW : left > right ? ABOVE : EQUAL;
}

static bool is_possible(const Type *type, double value, const Bound *bounds, int count) {
    bool fits = is_floating(type) || value == floor(value);
    if (type->levels)
        fits &= value >= type->levels->lower && value - type->levels->lower < type->levels->size;
    else if (is_bool(type))
        fits &= value == 0 || value == 1;
    for (int i = 0; fits && i < count; i++)
        fits = bounds[i].orders & order_of(value, bounds[i].constant);
    return fits;
}

// If any value will do, then so will one at or next to a bound, or the lowest of its type.
static bool can_meet(const Type *type, const Bound *bounds, int count) {
    double lowest = type->levels ? type->levels->lower : 0;
    bool can = is_possible(type, lowest, bounds, count);
    for (int i = 0; !can && i < count; i++) {
        double at = bounds[i].constant;
        can = is_possible(type, at, bounds, count) ||
              is_possible(type, is_floating(type) ? nextafter(at, INFINITY) : floor(at) + 1, bounds, count) ||
              is_possible(type, is_floating(type) ? nextafter(at, -INFINITY) : ceil(at) - 1, bounds, count);
    }
    return can;
}

// ---- Paths

static int mirrored(int orders) {
    return (orders & EQUAL) | (orders & BELOW ? ABOVE : 0) | (orders & ABOVE ? BELOW : 0);
}

// What is too long to reason about is ruled out.
static bool is_consistent(const Reasoner *reasoner, const Knowledge *latest) {
    const Tree *left = latest->left, *right = latest->right;
    Bound bounds[MOST_BOUNDS];
    int count = 0, orders = ANY_ORDER, steps = 0;
    for (const Knowledge *known = latest; known; known = known->earlier) {
        if (count == MOST_BOUNDS || ++steps > MOST_REMEMBERED)
            return false;
        if (!known->orders) {
            if (mentions(reasoner, left, known->left) || mentions(reasoner, right, known->left))
                break;
        } else if (is_constant(right)) {
            if (is_constant(known->right) && alike(reasoner, known->left, left))
                bounds[count++] = (Bound){constant_of(known->right), known->orders};
        } else if (alike(reasoner, known->left, left) && alike(reasoner, known->right, right)) {
            orders &= known->orders;
        } else if (alike(reasoner, known->left, right) && alike(reasoner, known->right, left)) {
            orders &= mirrored(known->orders);
        }
    }
    return is_constant(right) ? can_meet(left->type, bounds, count) : orders != 0;
}

static const Knowledge *learn(const Reasoner *reasoner, Knowledge knowledge) {
    return arena_copy(reasoner->arena, &knowledge, sizeof knowledge);
}

bool assume(const Reasoner *reasoner, const Knowledge **known, const Tree *test, bool outcome) {
    Knowledge fact = {*known, plain(reasoner, test), NULL, BELOW | ABOVE};
    test = fact.left;
    if (test->kind == TREE_OPERATION && (test->op == OP_NOT || test->op == OP_BOOL))
        return assume(reasoner, known, test->list.items[0], outcome != (test->op == OP_NOT));
    for (size_t i = 0; test->kind == TREE_OPERATION && i < COUNT_OF(COMPARISONS); i++)
        if (test->op == (int32_t)COMPARISONS[i].op)
            fact = (Knowledge){*known, plain(reasoner, test->list.items[0]), plain(reasoner, test->list.items[1]),
                               COMPARISONS[i].orders};
    fact.orders ^= outcome ? 0 : ANY_ORDER;
    if (is_constant(fact.left) && is_constant(fact.right))
        return fact.orders & order_of(constant_of(fact.left), constant_of(fact.right));
    if (is_constant(fact.left))
        fact = (Knowledge){*known, fact.right, fact.left, mirrored(fact.orders)};
    if (!is_consistent(reasoner, &fact))
        return false;
    *known = learn(reasoner, fact);
    return true;
}

const Knowledge *reassigned(const Reasoner *reasoner, const Knowledge *known, const Tree *place, const Tree *value) {
    known = learn(reasoner, (Knowledge){known, place, NULL, 0});
    value = plain(reasoner, value);
    return value && !mentions(reasoner, value, place) ? learn(reasoner, (Knowledge){known, place, value, EQUAL})
                                                      : known;
}
