// The macros over classifications, ranges and partitions.
#pragma once
#include <intrinsics.h>

#define MIN(Type) (Type::min)
#define MAX(Type) (Type::max)
#define SIZE(Type) (Type::size)
#define COERCE(Range, value) __coerce(value, Range::min, Range::max)
#define WITHIN(Range, value) __within(value, Range::min, Range::max)
#define RANGE_POS(Range, value) (__op_CLAMP((int)(value), Range::min, Range::max) - Range::min)
#define POINTS(Partition) (Partition::upper_bounds())
#define SPLIT(value, Partition) __op_SPLIT((real)(value), Partition::partition)

// The result keeps the type of the value, so a real keeps its fraction.
#define __RANGE_FUNCTIONS(T) \
    inline T __coerce(T value, int low, int high) { return value < low ? low : value > high ? high : value; } \
    inline bool __within(T value, int low, int high) { return value >= low && value <= high; }
__RANGE_FUNCTIONS(int)
__RANGE_FUNCTIONS(long)
__RANGE_FUNCTIONS(long long)
__RANGE_FUNCTIONS(float)
__RANGE_FUNCTIONS(double)
