// The table functions with NaN for an undefined value in both dialects.
#pragma once
#include <model/tables.h>

template <class Text> double FixedGetTableValue(const Text &measure, ...) {
    return __native_get_table_value(__text_of(measure), __varargs());
}

template <class Text> void FixedSetTableValue(const Text &measure, double value, ...) {
    __native_set_table_value(__text_of(measure), value, __varargs());
}

inline double NaN_to_UNDEF_VALUE(double value) { return __from_cell(value); }
inline double UNDEF_VALUE_to_NaN(double value) { return __to_cell(value); }
inline bool TablePresent(const char *table) { return __native_table_present(table); }
