// The macros over classifications, ranges and partitions.
#pragma once

#define MIN(Type) (Type::min)
#define MAX(Type) (Type::max)
#define SIZE(Type) (Type::size)
#define COERCE(Range, value) (Range::clamp(value))
#define WITHIN(Range, value) (Range::within(value))
#define RANGE_POS(Range, value) (Range::to_index(value))
#define POINTS(Partition) (Partition::upper_bounds())
#define SPLIT(value, Partition) (Partition::value_to_interval(value))
