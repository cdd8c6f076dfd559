// Evaluates terms row by row. Operands come before their users, so one pass does it.
#include "vm/sim/formula.h"

#include <math.h>

static double divisor(double value) {
    return fabs(value) > 1e-37 ? value : NAN;
}

static double sample_variance(const double *values, size_t count, double mean, double defined) {
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            squares += (values[i] - mean) * (values[i] - mean);
    return squares / divisor(defined - 1);
}

double formula_aggregate(TermKind kind, const double *values, size_t count) {
    double defined = 0, sum = 0, low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        defined++;
        sum += values[i];
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    if (defined == 0)
        return kind == TERM_COUNT ? 0 : NAN;
    double mean = sum / defined;
    switch (kind) {
    case TERM_AVG: return mean;
    case TERM_SUM: return sum;
    case TERM_MIN: return low;
    case TERM_MAX: return high;
    case TERM_VAR: return sample_variance(values, count, mean, defined);
    case TERM_SD: return sqrt(sample_variance(values, count, mean, defined));
    case TERM_SE: return sqrt(sample_variance(values, count, mean, defined) / defined);
    case TERM_CV: return 100 * (sqrt(sample_variance(values, count, mean, defined)) / divisor(mean));
    default: return defined;
    }
}

#define EACH_LANE(value) \
    for (size_t i = 0; i < formulas->lanes; i++) \
    out[i] = (value)

static void compute_binary(const Formulas *formulas, const Term *term, double *out) {
    const double *left = formulas_row(formulas, term->left), *right = formulas_row(formulas, term->right);
    switch (term->kind) {
    case TERM_ADD: EACH_LANE(left[i] + right[i]); break;
    case TERM_SUBTRACT: EACH_LANE(left[i] - right[i]); break;
    case TERM_MULTIPLY: EACH_LANE(left[i] * right[i]); break;
    default: EACH_LANE(formulas->strict && right[i] == 0 ? NAN : left[i] / right[i]); break;
    }
}

static void compute_unary(const Formulas *formulas, const Term *term, double *out) {
    const double *left = formulas_row(formulas, term->left);
    switch (term->kind) {
    case TERM_NEGATE: EACH_LANE(-left[i]); break;
    case TERM_SQRT: EACH_LANE(sqrt(left[i])); break;
    case TERM_DIVISOR: EACH_LANE(divisor(left[i])); break;
    default: {
        double value = formula_aggregate(term->kind, left, formulas->members);
        EACH_LANE(value);
    }
    }
}

void formulas_compute(const Formulas *formulas) {
    for (int32_t index = 0; index < formulas->table->terms.count; index++) {
        const Term *term = &formulas->table->terms.items[index];
        double *out = formulas_row(formulas, index);
        if (term->kind == TERM_CONSTANT)
            EACH_LANE(term->value);
        else if (term->kind >= TERM_NEGATE)
            compute_unary(formulas, term, out);
        else if (term->kind != TERM_ACCUMULATOR)
            compute_binary(formulas, term, out);
    }
}
