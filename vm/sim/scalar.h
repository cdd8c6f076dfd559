// Values in the machine's memory as doubles, and doubles as integers that sort in the same order.
#pragma once

#include <math.h>
#include <string.h>

#include "vm/image/model.h"

static inline double scalar_real(Scalar scalar, const void *at) {
    switch (scalar) {
    case SCALAR_F64: return *(const double *)at;
    case SCALAR_BOOL:
    case SCALAR_U8: return *(const uint8_t *)at;
    case SCALAR_I8: return *(const int8_t *)at;
    case SCALAR_I16: return *(const int16_t *)at;
    case SCALAR_U16: return *(const uint16_t *)at;
    case SCALAR_I32: return *(const int32_t *)at;
    case SCALAR_REF:
    case SCALAR_U32: return *(const uint32_t *)at;
    case SCALAR_I64: return (double)*(const int64_t *)at;
    case SCALAR_F32: return *(const float *)at;
    default: return (double)*(const uint64_t *)at;
    }
}

// The least that is a number, or infinity. Two chains of comparisons overlap in the processor.
static inline double least_real(const double *reals, size_t count) {
    double even = INFINITY, odd = count % 2 && reals[count - 1] < INFINITY ? reals[count - 1] : INFINITY;
    for (size_t i = 1; i < count; i += 2) {
        even = reals[i - 1] < even ? reals[i - 1] : even;
        odd = reals[i] < odd ? reals[i] : odd;
    }
    return odd < even ? odd : even;
}

#define ORDER_SIGN (UINT64_C(1) << 63)

// The two zeros are one, and a NaN lies beyond the infinities, so the order is total.
static inline uint64_t real_to_order(double real) {
    uint64_t bits;
    real += 0.0;
    memcpy(&bits, &real, sizeof bits);
    return bits & ORDER_SIGN ? ~bits : bits | ORDER_SIGN;
}

static inline double order_to_real(uint64_t order) {
    uint64_t bits = order & ORDER_SIGN ? order ^ ORDER_SIGN : ~order;
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}
