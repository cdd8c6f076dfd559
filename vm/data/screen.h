// Text for a terminal: styles, wrapping, and pivots drawn to fit its width.
#pragma once

#include "vm/data/pivot.h"

typedef struct {
    int width;
    bool colour;
    bool whole; // abridge nothing
} Screen;

enum { SCREEN_COLUMNS = 10 };

// Adds the text of the value at `offset`.
typedef void CellWriter(const void *context, int64_t offset, Buf *out);

void pivot_draw(const Pivot *pivot, const Screen *screen, int indent, CellWriter *writer, const void *context,
                Buf *out);

// The same, with a mark after some values: `marker` adds it, if there is one, and returns its style.
typedef const char *CellMarker(const void *context, int64_t offset, Buf *out);

void pivot_draw_marked(const Pivot *pivot, const Screen *screen, int indent, CellWriter *writer, CellMarker *marker,
                       const void *context, Buf *out);

// Adds a model's text without its control characters, which a terminal would obey.
void screen_add(Buf *out, const char *text);
void screen_add_styled(Buf *out, const Screen *screen, const char *style, const char *text);
void screen_add_padded(Buf *out, const char *text, int width, bool to_the_right);

#define STYLE_BOLD "1"
#define STYLE_FAINT "2"
#define STYLE_RISEN "1;36"
#define STYLE_FALLEN "1;33"

// The lines of `text` when it is broken between words to at most `width` characters.
Strings text_wrap(Arena *arena, const char *text, int width);
