// Decoding is decided for a file as a whole: a mark says what it is; failing that, NUL bytes in alternate places mean
// UTF-16, and bytes that UTF-8 forbids are Windows-1252.
#include "vm/base/text.h"

#include <string.h>
#include <strings.h>

#include "vm/base/file.h"

enum { REPLACEMENT = 0xFFFD, DOS_END_OF_FILE = 0x1A };

void text_add_character(Buf *buf, uint32_t code_point) {
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int extra = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    uint8_t bytes[4] = {(uint8_t)(leads[extra] | code_point >> 6 * extra)};
    for (int i = 1; i <= extra; i++)
        bytes[i] = (uint8_t)(0x80 | (code_point >> 6 * (extra - i) & 0x3F));
    buf_add(buf, bytes, (size_t)extra + 1);
}

// The length of the well-formed UTF-8 sequence at `at`, or 0.
static size_t sequence_length(const uint8_t *at, size_t left) {
    if (at[0] < 0x80)
        return 1;
    size_t length = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC2 || at[0] > 0xF4 || length > left)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    bool overlong = (at[0] == 0xE0 && at[1] < 0xA0) || (at[0] == 0xF0 && at[1] < 0x90);
    bool no_character = (at[0] == 0xED && at[1] > 0x9F) || (at[0] == 0xF4 && at[1] > 0x8F);
    return overlong || no_character ? 0 : length;
}

static bool is_utf8(const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        uint64_t word = UINT64_MAX;
        if (size - at >= sizeof word)
            memcpy(&word, bytes + at, sizeof word);
        size_t length = word & UINT64_C(0x8080808080808080) ? sequence_length(bytes + at, size - at) : sizeof word;
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

// Windows-1252 seldom forms a sequence of UTF-8 by chance.
static bool is_mostly_utf8(const uint8_t *bytes, size_t size) {
    size_t sequences = 0, strays = 0;
    for (size_t at = 0, length; at < size; at += length ? length : 1) {
        length = sequence_length(bytes + at, size - at);
        sequences += length > 1;
        strays += length == 0;
    }
    return sequences >= strays;
}

// With `keep_utf8`, for a file in UTF-8 that had legacy text pasted in, only the stray bytes are converted.
static void from_windows_1252(const uint8_t *bytes, size_t size, bool keep_utf8, Buf *out) {
    static const uint16_t from_0x80[32] = {0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                           0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                           0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                           0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    size_t copied = 0;
    for (size_t at = 0; at < size;) {
        size_t length = bytes[at] < 0x80 ? 1 : keep_utf8 ? sequence_length(bytes + at, size - at) : 0;
        at += length;
        if (length)
            continue;
        buf_add(out, bytes + copied, at - copied);
        text_add_character(out, bytes[at] < 0xA0 ? from_0x80[bytes[at] - 0x80] : bytes[at]);
        copied = ++at;
    }
    buf_add(out, bytes + copied, size - copied);
}

static void from_utf16(const uint8_t *bytes, size_t size, bool big_endian, Buf *out) {
    for (size_t at = 0; at + 1 < size; at += 2) {
        uint32_t unit = (uint32_t)bytes[at + !big_endian] << 8 | bytes[at + big_endian];
        uint32_t next = at + 3 < size ? (uint32_t)bytes[at + 2 + !big_endian] << 8 | bytes[at + 2 + big_endian] : 0;
        if ((unit & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            unit = 0x10000 + ((unit & 0x3FF) << 10) + (next & 0x3FF);
            at += 2;
        } else if ((unit & 0xF800) == 0xD800) {
            unit = REPLACEMENT;
        }
        text_add_character(out, unit);
    }
    buf_add(out, "", 0);
}

// Unmarked UTF-16 of mostly Latin text has a NUL in most of the even places or most of the odd ones.
static bool is_unmarked_utf16(const uint8_t *bytes, size_t size, bool *big_endian) {
    size_t sample = size < 512 ? size : 512, zeros[2] = {0, 0};
    for (size_t at = 0; at < sample; at++)
        zeros[at % 2] += bytes[at] == 0;
    *big_endian = zeros[0] > zeros[1];
    return size % 2 == 0 && zeros[!*big_endian] * 4 > sample && zeros[*big_endian] * 16 < sample;
}

static size_t unify_line_ends(char *text, size_t size) {
    char *end = text + size, *from = memchr(text, '\r', size), *to = from;
    if (!from)
        return size;
    while (from < end) {
        if (++from == end || *from != '\n')
            *to++ = '\n';
        char *next = memchr(from, '\r', (size_t)(end - from));
        size_t length = (size_t)((next ? next : end) - from);
        memmove(to, from, length);
        to += length;
        from += length;
    }
    return (size_t)(to - text);
}

static bool starts_with(const char *bytes, size_t size, const char *mark) {
    return size >= strlen(mark) && memcmp(bytes, mark, strlen(mark)) == 0;
}

const char *text_decode(Arena *arena, char *bytes, size_t size, Text *out) {
    if (starts_with(bytes, size, "PK\3\4") || starts_with(bytes, size, "\xD0\xCF\x11\xE0"))
        return "it is a workbook or an archive, not text; save it as CSV";
    bool big_endian = starts_with(bytes, size, "\xFE\xFF"), marked_utf8 = starts_with(bytes, size, "\xEF\xBB\xBF");
    bool marked_utf16 = big_endian || starts_with(bytes, size, "\xFF\xFE");
    size_t mark = marked_utf16 ? 2 : marked_utf8 ? 3 : 0;
    *out = (Text){bytes + mark, size - mark};
    const uint8_t *raw = (const uint8_t *)out->text;
    Buf converted = {.arena = arena};
    if (marked_utf16 && size % 2)
        return "it is UTF-16 that stops in the middle of a character";
    if (marked_utf16 || (!marked_utf8 && is_unmarked_utf16(raw, out->size, &big_endian)))
        from_utf16(raw, out->size, big_endian, &converted);
    else if (!is_utf8(raw, out->size))
        from_windows_1252(raw, out->size, marked_utf8 || is_mostly_utf8(raw, out->size), &converted);
    if (converted.text)
        *out = (Text){converted.text, converted.length};
    while (out->size && (out->text[out->size - 1] == DOS_END_OF_FILE || out->text[out->size - 1] == '\0'))
        out->size--;
    if (memchr(out->text, '\0', out->size))
        return "it is not a text file";
    out->size = unify_line_ends(out->text, out->size);
    out->text[out->size] = '\0';
    return NULL;
}

const char *text_read(Arena *arena, const char *path, Text *out) {
    char *bytes;
    size_t size;
    const char *problem = file_read(arena, path, &bytes, &size);
    return problem ? problem : text_decode(arena, bytes, size, out);
}

size_t text_width(const char *text, size_t size) {
    size_t width = 0;
    for (size_t at = 0; at < size; at++)
        width += (text[at] & 0xC0) != 0x80;
    return width;
}

size_t text_prefix(const char *text, size_t size, size_t characters) {
    for (size_t at = 0; at < size; at++)
        if ((text[at] & 0xC0) != 0x80 && characters-- == 0)
            return at;
    return size;
}

void text_fold(char *text, size_t size) {
    uint8_t *bytes = (uint8_t *)text, before = 0;
    for (size_t at = 0; at < size; before = bytes[at++]) {
        uint8_t byte = bytes[at];
        if ((byte >= 'A' && byte <= 'Z') || (before == 0xC3 && byte >= 0x80 && byte <= 0x9E && byte != 0x97))
            bytes[at] += 0x20;
        else if (before == 0xC5 && byte == 0x92)
            bytes[at]++;
    }
}

// The letter of Latin-1 that a small ASCII letter and a combining accent make, or 0.
static uint32_t compose(char letter, uint8_t accent) {
    static const char letters[] = "aaaaaa ceeeeiiii nooooo  uuuuy y"; // from U+00E0; accents are from U+0300
    static const uint8_t accents[] = {0, 1, 2, 3, 8, 10, 0, 39, 0, 1, 2, 8, 0, 1, 2, 8,
                                      0, 3, 0, 1, 2, 3,  8, 0,  0, 0, 1, 2, 8, 1, 0, 8};
    for (uint32_t i = 0; i < sizeof accents; i++)
        if (letters[i] == letter && accents[i] == accent)
            return 0xE0 + i;
    return 0;
}

void text_add_loosely(Buf *out, const char *text, size_t size) {
    size_t start = out->length;
    buf_add(out, text, size);
    text_fold(out->text + start, size);
    uint8_t *first = (uint8_t *)out->text + start, *to = first;
    for (const uint8_t *at = first; at < first + size; at++) {
        uint32_t composed = at[0] == 0xCC && to > first ? compose((char)to[-1], at[1] - 0x80) : 0;
        if (composed) {
            to[-1] = 0xC3;
            *to++ = (uint8_t)(composed - 0x40);
            at++;
        } else if (at[0] == 0xE2 && at[1] == 0x80 && at[2] == 0x99) {
            *to++ = '\'';
            at += 2;
        } else if (at[0] == 0xC2 && at[1] == 0xA0) {
            at++;
        } else if (*at != ' ' && *at != '_') {
            *to++ = *at;
        }
    }
    *to = '\0';
    out->length = start + (size_t)(to - first);
}

bool text_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text), suffix_length = strlen(suffix);
    return length >= suffix_length && strcasecmp(text + length - suffix_length, suffix) == 0;
}
