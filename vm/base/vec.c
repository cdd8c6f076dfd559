#include "vm/base/vec.h"

#include <stdio.h>
#include <string.h>

static void *regrow(Arena *arena, void *block, size_t used, size_t size) {
    if (!arena)
        return mem_resize(block, size);
    void *grown = arena_alloc(arena, size);
    if (block)
        memcpy(grown, block, used);
    return grown;
}

void *vec_grow(Arena *arena, void *items, int32_t *capacity, size_t item_size) {
    if (*capacity > INT32_MAX / 2)
        mem_exhausted();
    int32_t grown = *capacity ? *capacity * 2 : 4;
    items = regrow(arena, items, (size_t)*capacity * item_size, (size_t)grown * item_size);
    *capacity = grown;
    return items;
}

static void reserve(Buf *buf, size_t extra) {
    if (buf->length + extra < buf->capacity)
        return;
    size_t capacity = 2 * buf->capacity + extra + 64;
    buf->text = regrow(buf->arena, buf->text, buf->length, capacity);
    buf->capacity = capacity;
}

void buf_add(Buf *buf, const void *bytes, size_t size) {
    reserve(buf, size);
    if (size)
        memcpy(buf->text + buf->length, bytes, size);
    buf->length += size;
    buf->text[buf->length] = '\0';
}

void buf_puts(Buf *buf, const char *text) {
    buf_add(buf, text, strlen(text));
}

void buf_putc(Buf *buf, char character) {
    buf_add(buf, &character, 1);
}

static void buf_vprintf(Buf *buf, const char *format, va_list arguments) {
    reserve(buf, 128);
    va_list again;
    va_copy(again, arguments);
    int written = vsnprintf(buf->text + buf->length, buf->capacity - buf->length, format, again);
    va_end(again);
    size_t length = written > 0 ? (size_t)written : 0;
    if (buf->length + length >= buf->capacity) {
        reserve(buf, length);
        (void)vsnprintf(buf->text + buf->length, length + 1, format, arguments);
    }
    buf->length += length;
}

void buf_printf(Buf *buf, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(buf, format, arguments);
    va_end(arguments);
}

const char *buf_text(const Buf *buf) {
    return buf->text ? buf->text : "";
}

void buf_free(Buf *buf) {
    if (!buf->arena)
        mem_free(buf->text);
    *buf = (Buf){.arena = buf->arena};
}
