// A model's notes and topics as HTML, through cmark. A tag in the text is shown as it was typed, and the result makes a
// browser fetch nothing from the network.
//
// Besides CommonMark it takes pipe tables, and OpenM++'s own `|table>`, GetLabel(SYMBOL) and \(formulas\).
#pragma once

#include "vm/image/model.h"

typedef struct {
    const Model *model;
    int32_t language;
    // Where a link or an image without a scheme leads, or NULL to leave just its text.
    const char *(*resolve)(void *context, const char *target);
    void *context;
} Markdown;

void markdown_add(Buf *out, const Markdown *markdown, const char *text);

// A note in a comment is indented with the code around it, which Markdown would take for a block of code.
void markdown_add_note(Buf *out, const Markdown *markdown, const char *note);
