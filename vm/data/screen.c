#include "vm/data/screen.h"

#include <inttypes.h>
#include <string.h>

#include "vm/base/text.h"

enum { MOST_ROWS = 40, FIRST_ROWS = 24, LAST_ROWS = 8, WIDEST_LABEL = 56, HEADING_WIDTH = 14, GAP = 2 };

void screen_add(Buf *out, const char *text) {
    for (; *text; text++) {
        bool is_c1 = text[0] == '\xC2' && (text[1] & 0xE0) == 0x80;
        buf_putc(out, (unsigned char)*text < ' ' || *text == 0x7F || is_c1 ? ' ' : *text);
        text += is_c1;
    }
}

void screen_add_styled(Buf *out, const Screen *screen, const char *style, const char *text) {
    if (screen->colour)
        buf_printf(out, "\033[%sm", style);
    screen_add(out, text);
    buf_puts(out, screen->colour ? "\033[0m" : "");
}

static int width_of(const char *text) {
    return (int)text_width(text, strlen(text));
}

static int larger(int left, int right) {
    return left > right ? left : right;
}

void screen_add_padded(Buf *out, const char *text, int width, bool to_the_right) {
    int padding = larger(width - width_of(text), 0);
    buf_printf(out, "%*s", to_the_right ? padding : 0, "");
    screen_add(out, text);
    buf_printf(out, "%*s", to_the_right ? 0 : padding, "");
}

Strings text_wrap(Arena *arena, const char *text, int width) {
    Strings lines = {0};
    while (*text) {
        size_t line = strcspn(text, "\n"), end = text_prefix(text, line, (size_t)larger(width, 1));
        while (end > 0 && end < line && text[end] != ' ')
            end--;
        if (end == 0)
            end = strcspn(text + strspn(text, " "), " \n") + strspn(text, " ");
        VEC_PUSH(arena, &lines, arena_copy(arena, text, end));
        text += end + strspn(text + end, " ");
        text += *text == '\n';
    }
    return lines;
}

// ---- Pivots

// One column of the screen: the labels of an axis, or values.
typedef struct {
    Strings heading;
    Strings cells; // for each row shown
    int width;
    bool is_value;
    Strings marks, styles; // likewise, or empty
    int mark_width;        // with the space before it
} Strip;

typedef struct {
    const Pivot *pivot;
    const Screen *screen;
    int indent;
    int32_t shown;   // rows
    int64_t skipped; // rows after the first FIRST_ROWS
    VEC(Strip) strips;
    CellMarker *marker; // or NULL
    Buf *out;
} Drawing;

static int64_t row_at(const Drawing *drawing, int32_t line) {
    return line < FIRST_ROWS ? line : line + drawing->skipped;
}

static const char *shorten(const Drawing *drawing, const char *label) {
    if (drawing->screen->whole || width_of(label) <= WIDEST_LABEL)
        return label;
    return arena_printf(drawing->pivot->arena, "%.*s...", (int)text_prefix(label, strlen(label), WIDEST_LABEL - 3),
                        label);
}

static void add_strip(Drawing *drawing, Strip strip, const char *heading) {
    FOR_EACH (cell, strip.cells)
        strip.width = larger(strip.width, width_of(*cell));
    strip.heading = text_wrap(drawing->pivot->arena, shorten(drawing, heading), larger(strip.width, HEADING_WIDTH));
    FOR_EACH (line, strip.heading)
        strip.width = larger(strip.width, width_of(*line));
    VEC_PUSH(drawing->pivot->arena, &drawing->strips, strip);
}

// A label is shown only where it, or one to its left, changes.
static void add_labels(Drawing *drawing, int32_t axis) {
    const Pivot *pivot = drawing->pivot;
    int64_t span = 1;
    for (int32_t i = axis + 1; i < pivot->down.count; i++)
        span *= pivot->down.items[i].size;
    Strip strip = {0};
    for (int32_t line = 0; line < drawing->shown; line++) {
        int64_t row = row_at(drawing, line);
        bool starts = row % span == 0 || (drawing->skipped && line == FIRST_ROWS);
        VEC_PUSH(pivot->arena, &strip.cells,
                 starts ? shorten(drawing, pivot_label(pivot, &pivot->down.items[axis], pivot_level(pivot, row, axis)))
                        : "");
    }
    add_strip(drawing, strip, pivot->down.items[axis].title);
}

static void add_mark(const Drawing *drawing, Strip *strip, const void *context, int64_t offset) {
    Buf mark = {.arena = drawing->pivot->arena};
    VEC_PUSH(mark.arena, &strip->styles, drawing->marker(context, offset, &mark));
    VEC_PUSH(mark.arena, &strip->marks, buf_text(&mark));
    if (mark.length)
        strip->mark_width = larger(strip->mark_width, 1 + width_of(mark.text));
}

static void add_values(Drawing *drawing, int32_t column, CellWriter *writer, const void *context) {
    const Pivot *pivot = drawing->pivot;
    Strip strip = {.is_value = true};
    for (int32_t line = 0; line < drawing->shown; line++) {
        Buf text = {.arena = pivot->arena};
        int64_t offset = pivot_offset(pivot, row_at(drawing, line), column);
        writer(context, offset, &text);
        if (drawing->marker)
            add_mark(drawing, &strip, context, offset);
        VEC_PUSH(pivot->arena, &strip.cells, buf_text(&text));
    }
    add_strip(drawing, strip, pivot_label(pivot, &pivot->across, column));
}

typedef enum { LINE_HEADING, LINE_RULE, LINE_ROW } LineKind;

static void draw_mark(const Drawing *drawing, const Strip *strip, LineKind kind, int32_t line, Buf *text) {
    const char *mark = kind == LINE_ROW && strip->mark_width ? strip->marks.items[line] : "";
    if (*mark) {
        buf_putc(text, ' ');
        screen_add_styled(text, drawing->screen, strip->styles.items[line], mark);
    }
    for (int used = *mark ? 1 + width_of(mark) : 0; used < strip->mark_width; used++)
        buf_puts(text, kind == LINE_RULE ? "\xE2\x94\x80" : " ");
}

// Draws the labels and the strips from `first` up to `end`. Lines of the heading are counted up from the rule.
static void draw_line(const Drawing *drawing, int32_t first, int32_t end, LineKind kind, int32_t line) {
    Buf text = {0};
    for (int32_t i = 0; i < end; i++) {
        const Strip *strip = &drawing->strips.items[i];
        if (strip->is_value && i < first)
            continue;
        buf_printf(&text, "%*s", text.length ? GAP : 0, "");
        int32_t at = strip->heading.count - 1 - line;
        if (kind == LINE_RULE)
            for (int dash = 0; dash < strip->width; dash++)
                buf_puts(&text, "\xE2\x94\x80");
        else
            screen_add_padded(&text,
                              kind == LINE_ROW ? strip->cells.items[line]
                              : at < 0         ? ""
                                               : strip->heading.items[at],
                              strip->width, strip->is_value);
        draw_mark(drawing, strip, kind, line, &text);
    }
    while (text.length && text.text[text.length - 1] == ' ')
        text.text[--text.length] = '\0';
    buf_printf(drawing->out, "%*s", text.length ? drawing->indent : 0, "");
    if (kind == LINE_RULE)
        screen_add_styled(drawing->out, drawing->screen, STYLE_FAINT, buf_text(&text));
    else
        buf_puts(drawing->out, buf_text(&text));
    buf_putc(drawing->out, '\n');
    buf_free(&text);
}

static void draw_remark(const Drawing *drawing, int indent, const char *remark) {
    buf_printf(drawing->out, "%*s", indent, "");
    screen_add_styled(drawing->out, drawing->screen, STYLE_FAINT, remark);
    buf_putc(drawing->out, '\n');
}

// As many columns from `first` on as fit beside the labels, and at least one. Returns the next.
static int32_t draw_block(const Drawing *drawing, int32_t first) {
    const Pivot *pivot = drawing->pivot;
    int margin = drawing->indent, height = 0;
    for (int32_t i = 0; i < pivot->down.count; i++) {
        margin += drawing->strips.items[i].width + GAP;
        height = larger(height, drawing->strips.items[i].heading.count);
    }
    int32_t end = first;
    for (int used = margin; end < drawing->strips.count; used += GAP, end++) {
        used += drawing->strips.items[end].width + drawing->strips.items[end].mark_width;
        if (end > first && used > drawing->screen->width)
            break;
        height = larger(height, drawing->strips.items[end].heading.count);
    }
    if (*pivot->across.title)
        draw_remark(drawing, margin, pivot->across.title);
    while (height--)
        draw_line(drawing, first, end, LINE_HEADING, height);
    draw_line(drawing, first, end, LINE_RULE, 0);
    for (int32_t line = 0; line < drawing->shown; line++) {
        if (drawing->skipped && line == FIRST_ROWS)
            draw_remark(drawing, drawing->indent,
                        arena_printf(pivot->arena, "... %" PRId64 " more rows (--full shows them)", drawing->skipped));
        draw_line(drawing, first, end, LINE_ROW, line);
    }
    return end;
}

void pivot_draw(const Pivot *pivot, const Screen *screen, int indent, CellWriter *writer, const void *context,
                Buf *out) {
    pivot_draw_marked(pivot, screen, indent, writer, NULL, context, out);
}

void pivot_draw_marked(const Pivot *pivot, const Screen *screen, int indent, CellWriter *writer, CellMarker *marker,
                       const void *context, Buf *out) {
    Drawing drawing = {.pivot = pivot, .screen = screen, .indent = indent, .marker = marker, .out = out};
    bool abridged = pivot->rows > (screen->whole ? INT32_MAX : MOST_ROWS);
    drawing.shown = abridged ? FIRST_ROWS + LAST_ROWS : (int32_t)pivot->rows;
    drawing.skipped = pivot->rows - drawing.shown;
    drawing.strips.capacity = pivot->down.count + pivot->across.size;
    drawing.strips.items = ARENA_ARRAY(pivot->arena, Strip, drawing.strips.capacity);
    for (int32_t axis = 0; axis < pivot->down.count; axis++)
        add_labels(&drawing, axis);
    for (int32_t column = 0; column < pivot->across.size; column++)
        add_values(&drawing, column, writer, context);
    if (pivot->caption)
        draw_remark(&drawing, indent, pivot->caption);
    for (int32_t first = pivot->down.count; first < drawing.strips.count;) {
        buf_puts(out, first > pivot->down.count ? "\n" : "");
        first = draw_block(&drawing, first);
    }
}
