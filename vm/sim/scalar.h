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

static inline double lesser(double least, double real) {
    return real < least ? real : least;
}

// The least that is a number, or infinity. It runs twice for most events, so it has no loop for a few, and two chains
// of comparisons that overlap in the processor.
__attribute__((always_inline)) static inline double least_real(const double *reals, size_t count) {
    double even = INFINITY, odd = INFINITY;
    for (; count > 8; count -= 4, reals += 4) {
        even = lesser(lesser(even, reals[0]), reals[2]);
        odd = lesser(lesser(odd, reals[1]), reals[3]);
    }
    switch (count) {
    case 8: odd = lesser(odd, reals[7]); __attribute__((fallthrough));
    case 7: even = lesser(even, reals[6]); __attribute__((fallthrough));
    case 6: odd = lesser(odd, reals[5]); __attribute__((fallthrough));
    case 5: even = lesser(even, reals[4]); __attribute__((fallthrough));
    case 4: odd = lesser(odd, reals[3]); __attribute__((fallthrough));
    case 3: even = lesser(even, reals[2]); __attribute__((fallthrough));
    case 2: odd = lesser(odd, reals[1]); __attribute__((fallthrough));
    case 1: even = lesser(even, reals[0]); __attribute__((fallthrough));
    default: return lesser(even, odd);
    }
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
