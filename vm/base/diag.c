#include "vm/base/diag.h"

#include <ctype.h>
#include <string.h>

#include "vm/base/file.h"
#include "vm/base/text.h"

enum { MOST_ERRORS = 300, MOST_MESSAGES = 1500, SHOWN_WIDTH = 160, LONGEST_NAME = 127 };

static bool same_text(const char *left, const char *right) {
    return left && right ? strcmp(left, right) == 0 : left == right;
}

static bool is_repeated(const Diags *diags, const Diag *diag) {
    FOR_EACH (earlier, diags->list)
        if (earlier->level == diag->level && earlier->line == diag->line && earlier->column == diag->column &&
            same_text(earlier->path, diag->path) && same_text(earlier->message, diag->message))
            return true;
    return false;
}

// Decides on a message before the work of finding its line. Errors still count when they are no longer kept.
static bool has_room(Diags *diags, DiagLevel level) {
    if (level == DIAG_NOTE)
        return !diags->dropping;
    diags->dropping = level == DIAG_ERROR ? diags->errors >= MOST_ERRORS : diags->list.count >= MOST_MESSAGES;
    diags->errors += diags->dropping && level == DIAG_ERROR;
    return !diags->dropping;
}

// A repeated error counts, so that a stage which compares `errors` before and after its work sees it.
static void keep(Diags *diags, const Diag *diag) {
    diags->errors += diag->level == DIAG_ERROR;
    if (diag->level != DIAG_NOTE)
        diags->dropping = is_repeated(diags, diag);
    if (!diags->dropping)
        VEC_PUSH(&diags->arena, &diags->list, *diag);
}

void diag_vadd(Diags *diags, DiagLevel level, const Sources *sources, Pos pos, const char *format, va_list arguments) {
    if (!has_room(diags, level))
        return;
    Arena *arena = &diags->arena;
    Diag diag = {.level = level, .message = arena_vprintf(arena, format, arguments)};
    Place place = sources_place(sources, pos);
    if (sources && place.line) {
        const Source *source = sources_file(sources, pos.file);
        const char *root = source->origin == SOURCE_MODEL ? sources->root : NULL;
        diag.path = arena_string(arena, path_join(arena, root, source->path));
        diag.pos = pos;
        diag.line = place.line;
        diag.column = place.column;
        size_t kept = text_prefix(place.text, (size_t)place.length, (size_t)place.column + SHOWN_WIDTH);
        diag.line_text = arena_copy(arena, place.text, kept);
    }
    keep(diags, &diag);
}

void diag_add(Diags *diags, DiagLevel level, const Sources *sources, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(diags, level, sources, pos, format, arguments);
    va_end(arguments);
}

void diag_error(Diags *diags, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(diags, DIAG_ERROR, NULL, (Pos){0}, format, arguments);
    va_end(arguments);
}

void diag_file_error(Diags *diags, const char *path, const char *format, ...) {
    if (!has_room(diags, DIAG_ERROR))
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vprintf(&diags->arena, format, arguments);
    va_end(arguments);
    keep(diags, &(Diag){.path = path ? arena_string(&diags->arena, path) : NULL, .message = message});
}

void diag_mark_unknown(Diags *diags, const char *name) {
    if (!diags->dropping && diags->list.count && VEC_LAST(diags->list).level == DIAG_ERROR)
        VEC_LAST(diags->list).unknown = arena_string(&diags->arena, name);
}

void diag_out_of_memory(Diags *diags) {
    diags->out_of_memory = true;
    diags->errors++;
}

void diags_add_copy(Diags *diags, const Diag *diag) {
    if (!has_room(diags, diag->level))
        return;
    Diag copy = *diag;
    copy.path = diag->path ? arena_string(&diags->arena, diag->path) : NULL;
    copy.line_text = diag->line_text ? arena_string(&diags->arena, diag->line_text) : NULL;
    copy.unknown = diag->unknown ? arena_string(&diags->arena, diag->unknown) : NULL;
    copy.message = arena_string(&diags->arena, diag->message);
    keep(diags, &copy);
}

void diags_append(Diags *diags, const Diags *more) {
    FOR_EACH (diag, more->list)
        diags_add_copy(diags, diag);
    if (more->out_of_memory)
        diag_out_of_memory(diags);
}

static bool comes_before(const Diag *left, const Diag *right) {
    if (!left->path || !right->path)
        return left->path && !right->path;
    int by_path = strcmp(left->path, right->path);
    return by_path ? by_path < 0 : left->line < right->line;
}

// A note moves with its message.
void diags_sort(Diags *diags, int32_t first) {
    Diag *list = diags->list.items;
    for (int32_t i = first, to = first; i < diags->list.count; i++) {
        Diag diag = list[i];
        if (diag.level == DIAG_NOTE)
            to += to < i;
        else
            for (to = first; to < i && (list[to].level == DIAG_NOTE || !comes_before(&diag, &list[to]));)
                to++;
        memmove(list + to + 1, list + to, (size_t)(i - to) * sizeof(Diag));
        list[to] = diag;
    }
}

// The second error becomes the note, so the list never grows.
void diags_fold_unknown(Diags *diags) {
    Diag *list = diags->list.items;
    for (int32_t first = 0; first < diags->list.count; first++) {
        Diag note = {0};
        int32_t kept = first + 1, others = 0;
        for (int32_t i = kept; list[first].unknown && i < diags->list.count; i++) {
            if (!same_text(list[i].unknown, list[first].unknown))
                list[kept++] = list[i];
            else if (others++ == 0)
                note = list[i];
        }
        if (!others)
            continue;
        note.level = DIAG_NOTE;
        note.unknown = NULL;
        note.message = others == 1 ? "it is also used here"
                                   : arena_printf(&diags->arena, "it is also used here, and in %d more place%s",
                                                  others - 1, others == 2 ? "" : "s");
        memmove(list + first + 2, list + first + 1, (size_t)(kept - first - 1) * sizeof(Diag));
        list[first + 1] = note;
        diags->list.count = kept + 1;
    }
}

void diags_free(Diags *diags) {
    arena_free(&diags->arena);
    *diags = (Diags){0};
}

// Of a long line, only the part around the caret is shown. Tabs are repeated below it, so that the caret lines up.
static void format_line(const Diag *diag, bool colour, Buf *out) {
    size_t before = diag->column > 0 ? (size_t)diag->column - 1 : 0;
    size_t skipped = before > SHOWN_WIDTH - 20 ? before - SHOWN_WIDTH / 2 : 0;
    const char *text = diag->line_text + text_prefix(diag->line_text, strlen(diag->line_text), skipped);
    size_t length = text_prefix(text, strlen(text), SHOWN_WIDTH);
    buf_printf(out, "%5d | %s", diag->line, skipped ? "..." : "");
    for (size_t at = 0; at < length; at++)
        buf_putc(out, iscntrl((unsigned char)text[at]) && text[at] != '\t' ? ' ' : text[at]);
    buf_printf(out, "%s\n", text[length] ? "..." : "");
    int digits = 5;
    for (int rest = diag->line / 100000; rest; rest /= 10)
        digits++;
    buf_printf(out, "%*s | %s", digits, "", skipped ? "   " : "");
    for (size_t at = 0, end = text_prefix(text, length, before - skipped); at < end; at++)
        if ((text[at] & 0xC0) != 0x80)
            buf_putc(out, text[at] == '\t' ? '\t' : ' ');
    buf_puts(out, colour ? "\033[1;32m^\033[0m\n" : "^\n");
}

static void format_one(const Diag *diag, bool colour, Buf *out) {
    static const struct {
        const char *word, *colour;
    } levels[] = {[DIAG_ERROR] = {"error", "\033[1;31m"},
                  [DIAG_WARNING] = {"warning", "\033[1;35m"},
                  [DIAG_NOTE] = {"note", "\033[1;36m"}};
    buf_puts(out, colour ? "\033[1m" : "");
    if (diag->path && diag->line)
        buf_printf(out, "%s:%d:%d: ", diag->path, diag->line, diag->column);
    else if (diag->path)
        buf_printf(out, "%s: ", diag->path);
    buf_printf(out, "%s%s:%s %s\n", colour ? levels[diag->level].colour : "", levels[diag->level].word,
               colour ? "\033[0m" : "", diag->message);
    if (diag->line_text)
        format_line(diag, colour, out);
}

void diags_format(const Diags *diags, bool colour, Buf *out) {
    FOR_EACH (diag, diags->list)
        format_one(diag, colour, out);
    if (diags->errors > MOST_ERRORS)
        format_one(&(Diag){.level = DIAG_NOTE, .message = "there are more errors than are shown"}, colour, out);
    if (diags->out_of_memory)
        format_one(&(Diag){.message = "out of memory"}, colour, out);
}

static int least(int left, int right) {
    return left < right ? left : right;
}

static bool same_letter(char left, char right) {
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

// Insertions, deletions, substitutions and swaps of neighbours; letter case is free.
static int edit_distance(const char *left, int left_length, const char *right, int right_length) {
    int rows[3][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= left_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (int j = 0; j <= right_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = least(least(row[j - 1], above[j]) + 1, above[j - 1] + !same_letter(left[i - 1], right[j - 1]));
            if (i > 1 && j > 1 && same_letter(left[i - 1], right[j - 2]) && same_letter(left[i - 2], right[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[left_length % 3][right_length];
}

static bool has_lower_case(const char *name) {
    return strpbrk(name, "abcdefghijklmnopqrstuvwxyz") != NULL;
}

void suggestion_offer(Suggestion *suggestion, const char *known) {
    size_t wanted_length = strlen(suggestion->wanted), known_length = strlen(known);
    if (wanted_length > LONGEST_NAME || known_length > LONGEST_NAME || strcmp(suggestion->wanted, known) == 0)
        return;
    int distance = edit_distance(suggestion->wanted, (int)wanted_length, known, (int)known_length);
    if (distance > ((int)wanted_length + 1) / 3)
        return;
    // Of `age_group` and `AGE_GROUP`, the one in the letter case that was typed is nearer.
    distance = 2 * distance + (has_lower_case(suggestion->wanted) != has_lower_case(known));
    // Names may be offered in the order of a hash map, so a tie goes to the first in byte order.
    if (!suggestion->best || distance < suggestion->distance ||
        (distance == suggestion->distance && strcmp(known, suggestion->best) < 0)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
    return suggestion->best ? arena_printf(arena, "; did you mean '%s'?", suggestion->best) : "";
}
