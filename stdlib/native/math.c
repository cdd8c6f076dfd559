// <cmath> and PieceLinearLookup. Each function of the first is the C library's, as in a compiled model; a name ending
// in f computes in float.
#include "stdlib/native/natives.h"

#include <math.h>
#include <string.h>

// clang-format off
#define UNARY_FUNCTIONS(F) \
    F(acos) F(acosh) F(asin) F(asinh) F(atan) F(atanh) F(cbrt) F(ceil) F(cos) F(cosh) F(erf) F(erfc) F(exp) F(exp2) \
    F(expm1) F(log) F(log10) F(log1p) F(log2) F(logb) F(nearbyint) F(rint) F(round) F(sin) F(sinh) F(tan) F(tanh) \
    F(tgamma) F(trunc)
#define BINARY_FUNCTIONS(F) \
    F(atan2) F(copysign) F(fdim) F(fmax) F(fmin) F(fmod) F(hypot) F(nextafter) F(pow) F(remainder)
// clang-format on

#define DEFINE(name, expression) \
    static Value call_##name(Machine *machine, const Value *arguments) { \
        (void)machine; \
        return real_value(expression); \
    }
#define DEFINE_UNARY(name) DEFINE(name, name(arguments[0].f)) DEFINE(name##f, name##f((float)arguments[0].f))
#define DEFINE_BINARY(name) \
    DEFINE(name, name(arguments[0].f, arguments[1].f)) \
    DEFINE(name##f, name##f((float)arguments[0].f, (float)arguments[1].f))

// clang-format off
UNARY_FUNCTIONS(DEFINE_UNARY)
BINARY_FUNCTIONS(DEFINE_BINARY)

// lgamma itself writes a global, which members on other threads would share.
DEFINE(lgamma, lgamma_r(arguments[0].f, &(int){0}))
DEFINE(lgammaf, lgammaf_r((float)arguments[0].f, &(int){0}))
DEFINE(ldexp, ldexp(arguments[0].f, (int)arguments[1].i))
DEFINE(fraction, frexp(arguments[0].f, &(int){0}))
DEFINE(fma, fma(arguments[0].f, arguments[1].f, arguments[2].f))
DEFINE(fmaf, fmaf((float)arguments[0].f, (float)arguments[1].f, (float)arguments[2].f))
// clang-format on

static Value call_exponent(Machine *machine, const Value *arguments) {
    (void)machine;
    int exponent = 0;
    (void)frexp(arguments[0].f, &exponent);
    return integer_value(exponent);
}

// A coordinate is checked only when it is read, so a count that is too large is harmless until it is reached.
typedef struct {
    int64_t pointer, room;
    const char *bytes;
} Coordinates;

static Coordinates coordinates_at(Machine *machine, int64_t pointer) {
    int64_t room = machine_room(machine, pointer);
    return (Coordinates){pointer, room, machine_bytes(machine, pointer, room)};
}

static inline double coordinate(Machine *machine, const Coordinates *coordinates, int64_t index) {
    double value;
    int64_t end = (index + 1) * (int64_t)sizeof value;
    const char *bytes =
        end <= coordinates->room ? coordinates->bytes : machine_bytes(machine, coordinates->pointer, end);
    memcpy(&value, bytes + end - sizeof value, sizeof value);
    return value;
}

static Value call_interpolate(Machine *machine, const Value *arguments) {
    Coordinates xs = coordinates_at(machine, arguments[1].i), ys = coordinates_at(machine, arguments[2].i);
    int64_t count = (int32_t)arguments[3].i, stride = arguments[4].i == 2 ? 2 : 1, left = 0;
    double x = arguments[0].f, low = coordinate(machine, &xs, 0);
    if (x <= low)
        return real_value(coordinate(machine, &ys, 0));
    for (int64_t right = stride; right < count * stride; left = right, right += stride) {
        double high = coordinate(machine, &xs, right);
        if (!(low < high))
            machine_fault(machine, "the x values given to PieceLinearLookup do not increase");
        if (x < high) {
            double y = coordinate(machine, &ys, left);
            return real_value(y + (coordinate(machine, &ys, right) - y) / (high - low) * (x - low));
        }
        low = high;
    }
    return real_value(coordinate(machine, &ys, left));
}

#define LIST_UNARY(name) {#name, 1, call_##name}, {#name "f", 1, call_##name##f},
#define LIST_BINARY(name) {#name, 2, call_##name}, {#name "f", 2, call_##name##f},

// clang-format off
const Native math_natives[] = {
    UNARY_FUNCTIONS(LIST_UNARY)
    BINARY_FUNCTIONS(LIST_BINARY)
    LIST_UNARY(lgamma)
    {"ldexp", 2, call_ldexp},
    {"fraction", 1, call_fraction},
    {"exponent", 1, call_exponent},
    {"fma", 3, call_fma},
    {"fmaf", 3, call_fmaf},
    {"interpolate", 5, call_interpolate},
    {0},
};
// clang-format on
