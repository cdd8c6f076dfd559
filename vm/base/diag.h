// Errors and warnings as values. The library never prints: it adds to a Diags, which the caller shows.
#pragma once

#include "vm/base/source.h"

typedef enum { DIAG_ERROR, DIAG_WARNING, DIAG_NOTE } DiagLevel; // a note belongs to the message before it

typedef struct {
    DiagLevel level;
    const char *path; // NULL when the message is about no file
    int line, column; // 0 when it is about a whole file
    const char *line_text;
    const char *message;
    const char *unknown; // the name that it says is not declared, or NULL
    Pos pos;             // in the sources that it was made from
} Diag;

// Owns copies of all that it shows, so it outlives the sources. A zeroed Diags is empty.
typedef struct {
    Arena arena;
    VEC(Diag) list;
    int errors;
    bool out_of_memory; // an error that takes no memory to record
    bool dropping;      // the last message was dropped, and so are its notes
} Diags;

// `sources` may be NULL when `pos` is nowhere. A message that repeats an earlier one at the same place is dropped,
// with its notes, and so is everything after the first few hundred errors.
void diag_add(Diags *diags, DiagLevel level, const Sources *sources, Pos pos, const char *format, ...)
    PRINTF_LIKE(5, 6);
void diag_vadd(Diags *diags, DiagLevel level, const Sources *sources, Pos pos, const char *format, va_list arguments);
void diag_error(Diags *diags, const char *format, ...) PRINTF_LIKE(2, 3);
void diag_file_error(Diags *diags, const char *path, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_mark_unknown(Diags *diags, const char *name); // in the error that was just added
void diag_out_of_memory(Diags *diags);
void diags_add_copy(Diags *diags, const Diag *diag);
void diags_append(Diags *diags, const Diags *more);
void diags_sort(Diags *diags, int32_t first); // by file and line, from that index on
void diags_fold_unknown(Diags *diags);        // one error for each unknown name, with a note on its other places
void diags_free(Diags *diags);

// `file:line:column: error: message`, then the line and a caret, for each message.
void diags_format(const Diags *diags, bool colour, Buf *out);

// Finds the known name nearest to a misspelt one: set `wanted`, offer each known name, and read `best` (NULL if none is
// near).
typedef struct {
    const char *wanted, *best;
    int distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *known);
const char *suggestion_text(Arena *arena, const Suggestion *suggestion); // "; did you mean 'x'?" or ""
