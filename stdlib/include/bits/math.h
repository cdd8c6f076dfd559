// The less common half of <cmath>.
#pragma once
#include <cmath>

__NATIVE_UNARY(acos)
__NATIVE_UNARY(acosh)
__NATIVE_UNARY(asin)
__NATIVE_UNARY(asinh)
__NATIVE_UNARY(atan)
__NATIVE_UNARY(atanh)
__NATIVE_UNARY(cbrt)
__NATIVE_UNARY(cos)
__NATIVE_UNARY(cosh)
__NATIVE_UNARY(erf)
__NATIVE_UNARY(erfc)
__NATIVE_UNARY(exp2)
__NATIVE_UNARY(expm1)
__NATIVE_UNARY(lgamma)
__NATIVE_UNARY(log10)
__NATIVE_UNARY(log1p)
__NATIVE_UNARY(log2)
__NATIVE_UNARY(logb)
__NATIVE_UNARY(nearbyint)
__NATIVE_UNARY(rint)
__NATIVE_UNARY(sin)
__NATIVE_UNARY(sinh)
__NATIVE_UNARY(tan)
__NATIVE_UNARY(tanh)
__NATIVE_UNARY(tgamma)
__NATIVE_BINARY(atan2)
__NATIVE_BINARY(copysign)
__NATIVE_BINARY(fdim)
__NATIVE_BINARY(fmax)
__NATIVE_BINARY(fmin)
__NATIVE_BINARY(hypot)
__NATIVE_BINARY(nextafter)
__NATIVE_BINARY(remainder)

double __pure_ldexp(double, int);
double __pure_fraction(double);
int __pure_exponent(double);
double __pure_fma(double, double, double);
float __pure_fmaf(float, float, float);

inline double ldexp(double x, int exponent) { return __pure_ldexp(x, exponent); }
inline double scalbn(double x, int exponent) { return __pure_ldexp(x, exponent); }
inline long lrint(double x) { return (long)__pure_rint(x); }
inline long long llrint(double x) { return (long long)__pure_rint(x); }
inline double nan(const char *) { return NAN; }
inline float nanf(const char *) { return NAN; }
inline bool signbit(double x) { return __pure_copysign(1, x) < 0; }
inline bool isnormal(float x) { return isfinite(x) && __op_FABS(x) >= FLT_MIN; }
template <class T> bool isnormal(T x) { return isfinite(x) && __op_FABS(x) >= DBL_MIN; }
inline float fma(float x, float y, float z) { return __pure_fmaf(x, y, z); }
template <class T, class U, class V> double fma(T x, U y, V z) { return __pure_fma(x, y, z); }

inline double frexp(double x, int *exponent) {
    *exponent = __pure_exponent(x);
    return __pure_fraction(x);
}

template <class T, class U> U modf(T x, U *whole) {
    *whole = (U)__pure_trunc((U)x);
    return (U)__pure_copysign(isinf(x) ? 0 : (U)x - *whole, x);
}

// Microsoft's names.
inline int _isnan(double x) { return isnan(x); }
inline int _finite(double x) { return isfinite(x); }
