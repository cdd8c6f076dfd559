// Arithmetic that both dialects offer beyond C++'s.
#pragma once
#include <intrinsics.h>

#define OVERLOAD_MIN_MAX 1
#define REAL_MAX (std::numeric_limits<real>::max())

// These take the mixtures of types that the templates of <algorithm> refuse.
inline double min(double a, double b) { return __op_FMIN(a, b); }
inline double max(double a, double b) { return __op_FMAX(a, b); }
inline double clamp(double value, double low, double high) { return value < low ? low : value > high ? high : value; }

inline double mind(double a, double b) { return __op_FMIN(a, b); }
inline double maxd(double a, double b) { return __op_FMAX(a, b); }
inline double clampd(double value, double low, double high) { return value < low ? low : value > high ? high : value; }
inline int mini(int a, int b) { return b < a ? b : a; }
inline int maxi(int a, int b) { return a < b ? b : a; }
inline int clampi(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

// The line through `count` points, level beyond both ends. Successive coordinates are `stride` apart: 1 or 2.
double __native_interpolate(double x, const double *xs, const double *ys, int count, int stride);

inline double PieceLinearLookup(double x, const double *xs, const double *ys, int count) {
    return __native_interpolate(x, xs, ys, count, 1);
}

inline double PieceLinearLookup(double x, const double *pairs, int size) {
    return __native_interpolate(x, pairs, pairs + 1, size / 2, 2);
}
