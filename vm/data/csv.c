#include "vm/data/csv.h"

#include <string.h>
#include <strings.h>

Span span_of(const char *text) {
    return (Span){text, strlen(text)};
}

static size_t blank_length(const char *one, const char *two, size_t size) {
    if (size >= 1 && (*one == ' ' || *one == '\t'))
        return 1;
    return size >= 2 && two[0] == '\xC2' && two[1] == '\xA0' ? 2 : 0;
}

Span span_trim(Span span) {
    if (span.size && (signed char)span.text[0] > ' ' && (signed char)span.text[span.size - 1] > ' ')
        return span;
    for (size_t blank; (blank = blank_length(span.text, span.text, span.size));)
        span = (Span){span.text + blank, span.size - blank};
    for (size_t blank = 1; blank && span.size > 1; span.size -= blank)
        blank = blank_length(span.text + span.size - 1, span.text + span.size - 2, span.size);
    return span;
}

bool span_is(Span span, const char *word) {
    return span.size == strlen(word) && strncasecmp(span.text, word, span.size) == 0;
}

Csv csv_open(Arena *arena, const char *text, char separator) {
    return (Csv){.arena = arena, .start = text, .at = text, .separator = separator};
}

static void skip_padding(Csv *csv) {
    while (*csv->at == ' ' || (*csv->at == '\t' && csv->separator != '\t'))
        csv->at++;
}

static bool at_field_end(const Csv *csv) {
    return *csv->at == csv->separator || *csv->at == '\n' || *csv->at == '\0';
}

static Span undouble_quotes(Arena *arena, Span span) {
    char *text = arena_alloc(arena, span.size + 1);
    size_t size = 0;
    for (size_t at = 0; at < span.size; at += span.text[at] == '"' ? 2 : 1)
        text[size++] = span.text[at];
    return (Span){text, size};
}

static Span scan_quoted(Csv *csv) {
    const char *start = csv->at + 1, *close = strchr(start, '"');
    bool doubled = false;
    for (; close && close[1] == '"'; doubled = true)
        close = strchr(close + 2, '"');
    if (close) {
        csv->at = close + 1;
        skip_padding(csv);
    }
    if (!close || !at_field_end(csv)) {
        csv->broken = true;
        csv->at = strchrnul(start, '\n');
        return (Span){start - 1, (size_t)(csv->at - start) + 1};
    }
    Span span = {start, (size_t)(close - start)};
    return doubled ? undouble_quotes(csv->arena, span) : span;
}

static Span scan_plain(Csv *csv) {
    const char *start = csv->at, *at = start;
    for (char separator = csv->separator; *at != separator && *at != '\n' && *at;)
        at++;
    csv->at = at;
    return (Span){start, (size_t)(at - start)};
}

bool csv_next(Csv *csv) {
    csv->fields.count = 0;
    csv->broken = false;
    while (*csv->at && csv->fields.count == 0) {
        for (bool more = true; more; csv->at += *csv->at != '\0') {
            skip_padding(csv);
            uint32_t offset = (uint32_t)(csv->at - csv->start);
            Span text = *csv->at == '"' ? scan_quoted(csv) : scan_plain(csv);
            VEC_PUSH(csv->arena, &csv->fields, (Field){span_trim(text), offset});
            more = *csv->at && *csv->at != '\n';
        }
        while (csv->fields.count && VEC_LAST(csv->fields).text.size == 0)
            csv->fields.count--;
    }
    return csv->fields.count > 0;
}

// A comma comes last, since it may be a decimal mark beside either of the others.
char csv_guess_separator(const char *text) {
    bool quoted = false, comma = false, tab = false;
    for (const char *at = text; *at && (*at != '\n' || quoted || !(comma || tab)); at++) {
        quoted ^= *at == '"';
        if (!quoted && *at == ';')
            return ';';
        tab |= !quoted && *at == '\t' && at > text && at[-1] != ',' && at[-1] != '\n';
        comma |= !quoted && *at == ',';
    }
    return tab ? '\t' : comma ? ',' : '\n';
}

void csv_add_field(Buf *buf, const char *text) {
    if (!strpbrk(text, ",\"\n\r")) {
        buf_puts(buf, text);
        return;
    }
    buf_putc(buf, '"');
    for (; *text; text++)
        buf_add(buf, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buf_putc(buf, '"');
}
