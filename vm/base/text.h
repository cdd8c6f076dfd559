// The one layer between bytes on disk and text. Whatever an editor or a spreadsheet saved (UTF-8 with or without a
// byte-order mark, UTF-16 in either order, Windows-1252; LF, CRLF or CR) becomes UTF-8 with '\n' line ends.
#pragma once

#include "vm/base/vec.h"

typedef struct {
    char *text; // NUL-terminated, and with no other NUL
    size_t size;
} Text;

// Decodes `size` bytes, in place when it can: they need one spare byte after them. Returns NULL, or why they are no
// text.
const char *text_decode(Arena *arena, char *bytes, size_t size, Text *out);

// Reads and decodes a file. Returns NULL, or why it cannot be read.
const char *text_read(Arena *arena, const char *path, Text *out);

void text_add_character(Buf *buf, uint32_t code_point);

// The number of characters in `size` bytes of UTF-8, and the number of bytes in at most `characters` of them.
size_t text_width(const char *text, size_t size);
size_t text_prefix(const char *text, size_t size, size_t characters);

// Lower-cases ASCII, Latin-1 and the French ligature in place; the length never changes.
void text_fold(char *text, size_t size);

// Adds text in a form that hides what people do not type alike: the case of Latin letters, accents as separate
// characters, curly apostrophes, spaces and underscores.
void text_add_loosely(Buf *out, const char *text, size_t size);

bool text_ends_with(const char *text, const char *suffix); // in any ASCII letter case
