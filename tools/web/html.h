// What every page shares: text that stays text, and a frame that lets the browser load nothing and run only our script.
#pragma once

#include "vm/base/vec.h"

#define HTML_GENERATOR "<meta name=\"generator\" content=\"mgvm\">"

// Safe between tags and inside a quoted attribute.
void html_add_bytes(Buf *out, const char *text, size_t size);

// As printf with only %d and %s, of which %s is escaped.
void html_printf(Buf *out, const char *format, ...) PRINTF_LIKE(2, 3);

// JSON that scripts find by `id`, and that no text inside it can end.
void html_add_json(Buf *out, const char *id, const char *json);

typedef struct {
    const char *title, *language;
    const char *const *styles, *const *scripts; // paths of assets, closed by NULL
    const char *body;
    bool served; // it may talk to its own server
} Page;

void html_add_page(Buf *out, const Page *page);
