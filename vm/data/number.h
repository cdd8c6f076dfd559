// Numbers to text and back, exactly, quickly, and whatever the locale.
#pragma once

#include "vm/base/vec.h"

typedef struct {
    const char *text; // not terminated
    size_t size;
} Span;

enum { NUMBER_TEXT_SIZE = 40 };

// Each writes the shortest text that reads back to the same value ("null" for NaN), with a NUL, and returns its length.
int number_format(double value, char *out);
int number_format_float(float value, char *out);
void number_add(Buf *buf, double value);

// For reading by eye: with a fixed number of decimals, or with six significant digits when `decimals` is negative.
void number_add_rounded(Buf *buf, double value, int decimals);

typedef struct {
    double value; // infinite when it is too large
    bool negative;
    bool is_whole; // `magnitude` is exact
    uint64_t magnitude;
    char mark;     // its decimal mark: '.', ',' or 0
    bool doubtful; // the mark could as well separate thousands, as in 1,234
} Number;

// Takes a sign, either decimal mark, an exponent, and thousands that are grouped beyond doubt ("1 234,5", "1,234.5").
bool number_parse(Span text, Number *number);
