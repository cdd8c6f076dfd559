// Delimited text: rows of fields, as spreadsheets and people write them, and fields as others can read them.
#pragma once

#include "vm/base/source.h"
#include "vm/data/number.h"

typedef struct {
    Span text; // without its quotes and padding
    uint32_t offset;
} Field;

typedef struct {
    Arena *arena;
    const char *start, *at;
    char separator;    // '\n' for rows of one field
    VEC(Field) fields; // of the current row, without the empty ones at its end
    bool broken;       // the last field has a quote that is not closed, or text after its closing quote
} Csv;

Csv csv_open(Arena *arena, const char *text, char separator);

// Moves to the next row that is not blank, or returns false at the end.
bool csv_next(Csv *csv);

// The separator that the first line with any uses outside quotes, or '\n'.
char csv_guess_separator(const char *text);

void csv_add_field(Buf *buf, const char *text); // quoted if it needs to be

Span span_of(const char *text);
Span span_trim(Span span);                 // of spaces, tabs and no-break spaces
bool span_is(Span span, const char *word); // in any ASCII letter case
