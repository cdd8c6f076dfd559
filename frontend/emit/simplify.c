// Identities that replace an expression by one of its operands or by a plainer expression. Each holds for every
// operand, NaN and negative zero included, so no result changes.
#include <string.h>

#include "frontend/emit/facts.h"
#include "vm/image/layout.h"

#define REAL_ONE INT64_C(0x3ff0000000000000)
#define REAL_TWO INT64_C(0x4000000000000000)

static bool known_constant(const Facts *facts, int32_t value, int64_t *bits) {
    Range range = range_of(facts, value);
    *bits = range.low;
    return range.low == range.high;
}

static bool equals(const Facts *facts, int32_t value, int64_t bits) {
    return range_within(range_of(facts, value), bits, bits);
}

static int32_t if_within(const Facts *facts, int32_t value, int64_t low, int64_t high) {
    return range_within(range_of(facts, value), low, high) ? value : NO_VALUE;
}

// The first operand of `value` when `op` made it and that operand is still at hand.
static int32_t operand_of(const Facts *facts, int32_t value, int32_t op) {
    const Expression *from = &value_at(facts, value)->from;
    return from->op == op && is_available(facts, from->b) ? from->b : NO_VALUE;
}

// Puts a constant last, and otherwise the operands in one order, so that b + c and c + b are one expression.
static void order_operands(const Facts *facts, Expression *expression) {
    int32_t b = expression->b, c = expression->c;
    if (is_fixed(facts, b) != is_fixed(facts, c) ? is_fixed(facts, b) : b > c) {
        expression->b = c;
        expression->c = b;
    }
    if (value_at(facts, expression->b)->from.op == OP_CONST && value_at(facts, expression->c)->from.op == OP_FRAME)
        *expression = (Expression){expression->op, expression->c, expression->b, 0, expression->k};
}

static bool is_commutative(int32_t op) {
    return op == OP_ADD || op == OP_ADD_I32 || op == OP_MUL || op == OP_MUL_I32 || op == OP_AND || op == OP_OR ||
           op == OP_XOR || op == OP_EQ || op == OP_NE || op == OP_FADD || op == OP_FMUL || op == OP_FEQ || op == OP_FNE;
}

static int32_t simplify_not(const Facts *facts, Expression *expression) {
    Expression from = value_at(facts, expression->b)->from;
    if (from.b == NO_VALUE || !is_available(facts, from.b) || (from.c != NO_VALUE && !is_available(facts, from.c)))
        return NO_VALUE;
    switch (from.op) {
    case OP_NOT: *expression = (Expression){.op = OP_BOOL, .b = from.b}; return if_within(facts, from.b, 0, 1);
    case OP_BOOL: expression->b = from.b; break;
    case OP_EQ: *expression = (Expression){.op = OP_NE, .b = from.b, .c = from.c}; break;
    case OP_NE: *expression = (Expression){.op = OP_EQ, .b = from.b, .c = from.c}; break;
    case OP_LT: *expression = (Expression){.op = OP_LE, .b = from.c, .c = from.b}; break;
    case OP_LE: *expression = (Expression){.op = OP_LT, .b = from.c, .c = from.b}; break;
    default: break;
    }
    return NO_VALUE;
}

static int32_t simplify_equality(Facts *facts, Expression *expression) {
    bool equal = expression->op == OP_EQ;
    if (expression->b == expression->c)
        return constant_value(facts, equal);
    bool with_true = equals(facts, expression->c, 1) && if_within(facts, expression->b, 0, 1);
    if (!with_true && !equals(facts, expression->c, 0))
        return NO_VALUE;
    *expression = (Expression){.op = equal == with_true ? OP_BOOL : OP_NOT, .b = expression->b};
    return simplify(facts, expression);
}

// Moves the constant part of an address into the offset. An attribute is known by its offset, which must stay.
static void simplify_address(Facts *facts, Expression *expression) {
    IrInstruction access = {.k = expression->k};
    int64_t bits;
    if (access.y == ALIAS_ATTRIBUTE)
        return;
    for (int32_t base; (base = operand_of(facts, expression->b, OP_ADD)) != NO_VALUE;) {
        if (!known_constant(facts, value_at(facts, expression->b)->from.c, &bits) || bits < 0 ||
            bits > MEMORY_SLACK - 16 - access.x)
            break;
        access.x += (int32_t)bits;
        expression->b = base;
    }
    if (known_constant(facts, expression->b, &bits) && bits >= STATIC_START && bits <= INT32_MAX) {
        expression->b = constant_value(facts, bits + access.x);
        access.x = 0;
    }
    expression->k = access.k;
}

static int32_t simplify_index(Facts *facts, Expression *expression) {
    IrInstruction index = {.k = expression->k};
    int64_t bits;
    if (!known_constant(facts, expression->c, &bits) || bits < 0 || bits >= index.y)
        return NO_VALUE;
    *expression = (Expression){.op = OP_ADD, .b = expression->b, .c = constant_value(facts, bits * index.x)};
    return simplify(facts, expression);
}

static bool is_plain_address(const Facts *facts, int32_t value) {
    return value_at(facts, value)->from.op == OP_FRAME || if_within(facts, value, STATIC_START, POINTER_ADDRESS_MASK);
}

static int32_t simplify_pointer_check(const Facts *facts, const Expression *expression) {
    IrInstruction check = {.k = expression->k};
    if (is_plain_address(facts, expression->b))
        return expression->b;
    int32_t address = operand_of(facts, expression->b, OP_PTR_BOUND);
    if (address != NO_VALUE && is_plain_address(facts, address) &&
        if_within(facts, value_at(facts, expression->b)->from.c, check.x, INT32_MAX))
        return address;
    return NO_VALUE;
}

static int32_t fold_split(Facts *facts, const Expression *expression) {
    IrInstruction split = {.k = expression->k}, value;
    if (!known_constant(facts, expression->b, &value.k))
        return NO_VALUE;
    int32_t interval = 0;
    FOR_EACH (bound, facts->emitter->model->enumerations.items[split.x].bounds)
        interval += !(value.f < *bound);
    return constant_value(facts, interval);
}

// What a load gives from an entity whose attributes have not changed since they were initialized.
static int32_t initial_value(Facts *facts, const Expression *expression) {
    IrInstruction load = {.op = expression->op, .k = expression->k};
    const Value *entity = value_at(facts, expression->b);
    if (load.y != ALIAS_ATTRIBUTE || entity->initialized != version_of(facts, changes_seen(&load)))
        return NO_VALUE;
    if ((load.op == OP_LOAD_U8 && load.x == ENTITY_ACTIVE) || (load.op == OP_LOAD_64 && load.x == ENTITY_AGE))
        return constant_value(facts, 0);
    const Bytes *initial = &facts->emitter->model->entities.items[entity->entity_type].initial;
    int32_t size = load.op == OP_LOAD_U8 ? 1 : load.op == OP_LOAD_64 ? 8 : 4;
    int64_t bits = 0;
    if (load.x < ENTITY_MARKS || load.x > initial->count - size)
        return NO_VALUE;
    memcpy(&bits, initial->items + load.x, (size_t)size); // the machine is little-endian
    return constant_value(facts, load.op == OP_LOAD_I32 ? (int32_t)bits : bits);
}

static int32_t simplify_real(Facts *facts, Expression *expression) {
    int32_t b = expression->b, c = expression->c, made_by = value_at(facts, b)->from.op,
            rounded = value_at(facts, b)->rounded;
    switch (expression->op) {
    case OP_FMUL:
    case OP_FDIV: return equals(facts, c, REAL_ONE) ? b : NO_VALUE;
    case OP_FSUB: return equals(facts, c, 0) ? b : NO_VALUE;
    case OP_FNEG: return operand_of(facts, b, OP_FNEG);
    case OP_TO_F32: return made_by == OP_TO_F32 || made_by == OP_LOAD_F32 || made_by == OP_TIME_F32 ? b : NO_VALUE;
    case OP_REAL_TO_I32: return if_within(facts, operand_of(facts, b, OP_INT_TO_REAL), INT32_MIN, INT32_MAX);
    case OP_TIME:
    case OP_TIME_F32:
        return rounded == ALWAYS_ROUNDED || rounded == version_of(facts, CHANGES_PRECISION) ? b : NO_VALUE;
    case OP_SPLIT: return fold_split(facts, expression);
    case OP_POW:
        // C++ compilers do the same, and the product is the correctly rounded square.
        if (equals(facts, c, REAL_TWO))
            *expression = (Expression){.op = OP_FMUL, .b = b, .c = b};
        return NO_VALUE;
    default: return NO_VALUE;
    }
}

int32_t simplify(Facts *facts, Expression *expression) {
    if (is_commutative(expression->op))
        order_operands(facts, expression);
    if (is_load(expression->op) || is_store(expression->op))
        simplify_address(facts, expression);
    IrInstruction immediates = {.k = expression->k};
    int32_t b = expression->b, c = expression->c;
    int64_t stream;
    switch (expression->op) {
    case OP_MOVE: return b;
    case OP_ADD:
    case OP_SUB:
    case OP_OR:
    case OP_XOR:
    case OP_SHL:
    case OP_SHR:
    case OP_USHR: return equals(facts, c, 0) ? b : NO_VALUE;
    case OP_ADD_I32:
    case OP_SUB_I32: return equals(facts, c, 0) ? if_within(facts, b, INT32_MIN, INT32_MAX) : NO_VALUE;
    case OP_MUL:
    case OP_DIV: return equals(facts, c, 1) ? b : NO_VALUE;
    case OP_MUL_I32: return equals(facts, c, 1) ? if_within(facts, b, INT32_MIN, INT32_MAX) : NO_VALUE;
    case OP_AND: return equals(facts, c, 1) ? if_within(facts, b, 0, 1) : NO_VALUE;
    case OP_EQ:
    case OP_NE: return simplify_equality(facts, expression);
    case OP_NOT: return simplify_not(facts, expression);
    case OP_BOOL: return if_within(facts, b, 0, 1);
    case OP_TO_I8: return if_within(facts, b, INT8_MIN, INT8_MAX);
    case OP_TO_U8: return if_within(facts, b, 0, UINT8_MAX);
    case OP_TO_I16: return if_within(facts, b, INT16_MIN, INT16_MAX);
    case OP_TO_U16: return if_within(facts, b, 0, UINT16_MAX);
    case OP_TO_I32: return if_within(facts, b, INT32_MIN, INT32_MAX);
    case OP_TO_U32: return if_within(facts, b, 0, UINT32_MAX);
    case OP_CLAMP:
    case OP_CHECK_RANGE: return if_within(facts, b, immediates.x, immediates.y);
    case OP_LOAD_U8:
    case OP_LOAD_I32:
    case OP_LOAD_64:
    case OP_LOAD_REF: return initial_value(facts, expression);
    case OP_INDEX: return simplify_index(facts, expression);
    case OP_PTR_CHECK: return simplify_pointer_check(facts, expression);
    case OP_RANDOM_AT:
        if (known_constant(facts, b, &stream) && stream >= 0 && stream < facts->emitter->model->streams)
            *expression = (Expression){.op = OP_RANDOM, .k = (IrInstruction){.x = (int32_t)stream}.k};
        return NO_VALUE;
    default: return simplify_real(facts, expression);
    }
}
