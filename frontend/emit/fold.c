// What an instruction gives when its operands are known, or known to lie in a range. The arithmetic is the machine's,
// bit for bit.
#include <math.h>

#include "frontend/emit/facts.h"

typedef union {
    int64_t i;
    uint64_t u;
    double f;
} Bits;

static bool compute_integer(int32_t op, Bits b, Bits c, Bits *a) {
    bool divisible = c.i != 0 && c.i != -1;
    switch (op) {
    case OP_ADD: a->u = b.u + c.u; return true;
    case OP_ADD_I32: a->i = (int32_t)(b.u + c.u); return true;
    case OP_SUB: a->u = b.u - c.u; return true;
    case OP_SUB_I32: a->i = (int32_t)(b.u - c.u); return true;
    case OP_MUL: a->u = b.u * c.u; return true;
    case OP_MUL_I32: a->i = (int32_t)(b.u * c.u); return true;
    case OP_DIV: a->i = divisible ? b.i / c.i : 0; return divisible;
    case OP_MOD: a->i = divisible ? b.i % c.i : 0; return divisible;
    case OP_UDIV: a->u = divisible ? b.u / c.u : 0; return divisible;
    case OP_UMOD: a->u = divisible ? b.u % c.u : 0; return divisible;
    case OP_AND: a->u = b.u & c.u; return true;
    case OP_OR: a->u = b.u | c.u; return true;
    case OP_XOR: a->u = b.u ^ c.u; return true;
    case OP_SHL: a->u = b.u << (c.u & 63); return true;
    case OP_SHR: a->i = b.i >> (c.u & 63); return true;
    case OP_USHR: a->u = b.u >> (c.u & 63); return true;
    case OP_ULT: a->i = b.u < c.u; return true;
    case OP_ULE: a->i = b.u <= c.u; return true;
    case OP_TO_I8: a->i = (int64_t)(b.u << 56) >> 56; return true;
    case OP_TO_U8: a->i = (uint8_t)b.u; return true;
    case OP_TO_I16: a->i = (int16_t)b.u; return true;
    case OP_TO_U16: a->i = (uint16_t)b.u; return true;
    case OP_TO_I32: a->i = (int32_t)b.u; return true;
    case OP_TO_U32: a->i = (uint32_t)b.u; return true;
    default: return false;
    }
}

static bool compute_real(int32_t op, Bits b, Bits c, Bits *a) {
    switch (op) {
    case OP_FADD: a->f = b.f + c.f; return true;
    case OP_FSUB: a->f = b.f - c.f; return true;
    case OP_FMUL: a->f = b.f * c.f; return true;
    case OP_FDIV: a->f = b.f / c.f; return true;
    case OP_FEQ: a->i = b.f == c.f; return true;
    case OP_FNE: a->i = b.f != c.f; return true;
    case OP_FLT: a->i = b.f < c.f; return true;
    case OP_FLE: a->i = b.f <= c.f; return true;
    case OP_FMIN: a->f = c.f < b.f ? c.f : b.f; return true;
    case OP_FMAX: a->f = b.f < c.f ? c.f : b.f; return true;
    case OP_FNEG: a->f = -b.f; return true;
    case OP_FABS: a->f = fabs(b.f); return true;
    case OP_SQRT: a->f = sqrt(b.f); return true;
    case OP_FLOOR: a->f = floor(b.f); return true;
    case OP_LOG: a->f = log(b.f); return true;
    case OP_EXP: a->f = exp(b.f); return true;
    case OP_POW: a->f = pow(b.f, c.f); return true;
    case OP_TO_F32: a->f = (float)b.f; return true;
    case OP_INT_TO_REAL: a->f = (double)b.i; return true;
    case OP_UINT_TO_REAL: a->f = (double)b.u; return true;
    case OP_REAL_TO_I32:
    case OP_REAL_TO_I64: a->i = fabs(b.f) <= INT32_MAX ? (int64_t)b.f : 0; return fabs(b.f) <= INT32_MAX;
    default: return false;
    }
}

static Range between(int64_t low, int64_t high) {
    return (Range){low, high, false};
}

static Range truth(bool always, bool never) {
    return between(always, always || !never);
}

static Range equality(Range b, Range c, bool equal) {
    bool same = b.low == b.high && c.low == c.high && b.low == c.low;
    bool apart = b.high < c.low || c.high < b.low || (excludes_zero(b) && range_within(c, 0, 0));
    return equal ? truth(same, apart) : truth(apart, same);
}

// The exact range when it lies within the type's, which the instruction wraps to.
static Range wrapped(Range exact, int64_t low, int64_t high) {
    return range_within(exact, low, high) ? exact : between(low, high);
}

static Range arithmetic(int32_t op, Range b, Range c) {
    if (!range_within(b, INT32_MIN, INT32_MAX) || !range_within(c, INT32_MIN, INT32_MAX))
        return ANY_RANGE;
    if (op == OP_ADD)
        return between(b.low + c.low, b.high + c.high);
    if (op == OP_SUB)
        return between(b.low - c.high, b.high - c.low);
    return b.low >= 0 && c.low >= 0 ? between(b.low * c.low, b.high * c.high) : ANY_RANGE;
}

static Range clamped(Range b, int64_t low, int64_t high) {
    if (low > high)
        return ANY_RANGE;
    return between(b.low < low ? low : b.low > high ? high : b.low, b.high < low ? low : b.high > high ? high : b.high);
}

static Range type_range(const Model *model, int32_t op, int32_t x, Range b) {
    switch (op) {
    case OP_LOAD_I8: return between(INT8_MIN, INT8_MAX);
    case OP_LOAD_U8: return between(0, UINT8_MAX);
    case OP_LOAD_I16: return between(INT16_MIN, INT16_MAX);
    case OP_LOAD_U16: return between(0, UINT16_MAX);
    case OP_LOAD_U32: return between(0, UINT32_MAX);
    case OP_TO_I8: return wrapped(b, INT8_MIN, INT8_MAX);
    case OP_TO_U8: return wrapped(b, 0, UINT8_MAX);
    case OP_TO_I16: return wrapped(b, INT16_MIN, INT16_MAX);
    case OP_TO_U16: return wrapped(b, 0, UINT16_MAX);
    case OP_TO_I32: return wrapped(b, INT32_MIN, INT32_MAX);
    case OP_TO_U32: return wrapped(b, 0, UINT32_MAX);
    case OP_LOAD_I32:
    case OP_REAL_TO_I32:
    case OP_LOOKUP: return between(INT32_MIN, INT32_MAX);
    case OP_LINK_COUNT:
    case OP_SET_COUNT: return between(0, INT32_MAX);
    case OP_SPLIT: return between(0, model->enumerations.items[x].size - 1);
    case OP_ULT:
    case OP_ULE:
    case OP_FEQ:
    case OP_FNE:
    case OP_FLT:
    case OP_FLE:
    case OP_LINK_INSERT:
    case OP_LINK_ERASE:
    case OP_RUN_EVENT:
    case OP_NEXT_CASE: return between(0, 1);
    case OP_FRAME:
    case OP_FUNCTION:
    case OP_NEW_ENTITY: return between(1, INT64_MAX);
    default: return ANY_RANGE;
    }
}

Range result_range(const Model *model, const Expression *expression, Range b, Range c) {
    int32_t op = expression->op;
    IrInstruction immediates = {.k = expression->k};
    Bits a, left = {.i = b.low}, right = {.i = c.low};
    if (b.low == b.high && (c.low == c.high || expression->c == NO_VALUE) &&
        (compute_integer(op, left, right, &a) || compute_real(op, left, right, &a)))
        return between(a.i, a.i);
    switch (op) {
    case OP_ADD:
    case OP_SUB:
    case OP_MUL: return arithmetic(op, b, c);
    case OP_ADD_I32: return wrapped(arithmetic(OP_ADD, b, c), INT32_MIN, INT32_MAX);
    case OP_SUB_I32: return wrapped(arithmetic(OP_SUB, b, c), INT32_MIN, INT32_MAX);
    case OP_MUL_I32: return wrapped(arithmetic(OP_MUL, b, c), INT32_MIN, INT32_MAX);
    case OP_DIV: return c.low > 0 ? between(b.low < 0 ? b.low / c.low : 0, b.high > 0 ? b.high / c.low : 0) : ANY_RANGE;
    case OP_MOD: return c.low > 0 ? between(b.low < 0 ? 1 - c.high : 0, c.high - 1) : ANY_RANGE;
    case OP_AND: return c.low >= 0 ? between(0, c.high) : b.low >= 0 ? between(0, b.high) : ANY_RANGE;
    case OP_OR:
    case OP_XOR: return range_within(b, 0, 1) && range_within(c, 0, 1) ? between(0, 1) : ANY_RANGE;
    case OP_SHR: return between(b.low < 0 ? b.low : 0, b.high > 0 ? b.high : 0);
    case OP_EQ:
    case OP_NE: return equality(b, c, op == OP_EQ);
    case OP_NOT:
    case OP_BOOL: return equality(b, between(0, 0), op == OP_NOT);
    case OP_LT: return truth(b.high < c.low, b.low >= c.high);
    case OP_LE: return truth(b.high <= c.low, b.low > c.high);
    case OP_CLAMP: return clamped(b, immediates.x, immediates.y);
    default: return type_range(model, op, immediates.x, b);
    }
}

bool fold_instruction(const Model *model, int32_t op, int64_t k, int64_t b, int64_t c, int64_t *a) {
    Range result = result_range(model, &(Expression){.op = op, .k = k}, between(b, b), between(c, c));
    *a = result.low;
    return result.low == result.high;
}
