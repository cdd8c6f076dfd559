// Table cells by "Table.Measure" and a position, from 0, in each dimension. The name may be any kind of string.
#pragma once
#include <cmath>

#ifdef OPENM
const double UNDEF_VALUE = NAN;
inline double __from_cell(double value) { return value; }
inline double __to_cell(double value) { return value; }
#else
// Modgen models test for it with ==, so it cannot be the NaN that a table holds.
const double UNDEF_VALUE = -DBL_MAX;
inline double __from_cell(double value) { return isnan(value) ? UNDEF_VALUE : value; }
inline double __to_cell(double value) { return value == UNDEF_VALUE ? NAN : value; }
#endif

inline const char *__text_of(const char *text) { return text; }
inline const char *__text_of(char *text) { return text; }
template <class Text> const char *__text_of(const Text &text) { return text.c_str(); }

template <class Text> double GetTableValue(const Text &measure, ...) {
    return __from_cell(__native_get_table_value(__text_of(measure), __varargs()));
}

template <class Text> void TotalSum(const Text &table) { __native_total_table(__text_of(table)); }

template <class Text> void SetTableValue(const Text &measure, double value, ...) {
    __native_set_table_value(__text_of(measure), __to_cell(value), __varargs());
}
