// The lists of natives, one for each file here, and the short ways to write a native's result.
#pragma once

#include "vm/exec/access.h"

extern const Native simulation_natives[], math_natives[], string_natives[], number_natives[], print_natives[],
    scan_natives[], file_natives[], csv_natives[];

static inline Value integer_value(int64_t integer) {
    return (Value){.i = integer};
}

static inline Value real_value(double real) {
    return (Value){.f = real};
}

static inline Value no_value(void) {
    return (Value){.i = 0};
}
