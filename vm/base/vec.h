// Growable arrays and text buffers. A zeroed one is empty. They grow in an arena, or on the heap when the arena is
// NULL, and then the owner frees `items` with mem_free.
#pragma once

#include "vm/base/mem.h"

#define VEC(Type) \
    struct { \
        Type *items; \
        int32_t count, capacity; \
    }

void *vec_grow(Arena *arena, void *items, int32_t *capacity, size_t item_size);

// Appends a value and yields a pointer to it. The value is computed before the vector grows.
#define VEC_PUSH(arena, vec, ...) \
    __extension__({ \
        __typeof__(*(vec)->items) pushed_ = __VA_ARGS__; \
        __typeof__(vec) vec_ = (vec); \
        if (vec_->count == vec_->capacity) \
            vec_->items = vec_grow((arena), vec_->items, &vec_->capacity, sizeof(__typeof__(pushed_))); \
        vec_->items[vec_->count] = pushed_; \
        &vec_->items[vec_->count++]; \
    })

// Makes a vector on the heap a copy of another.
#define VEC_ASSIGN(vec, from) \
    do { \
        void *copied_ = mem_copy((from)->items, (size_t)(from)->count * sizeof *(from)->items); \
        mem_free((vec)->items); \
        (vec)->items = copied_; \
        (vec)->count = (vec)->capacity = (from)->count; \
    } while (0)

#define VEC_LAST(vec) ((vec).items[(vec).count - 1])

// Points `item` at each element in turn. The vector must not grow meanwhile.
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name that it declares
#define FOR_EACH(item, vec) \
    for (__typeof__(*(vec).items) *item = (vec).items; item && item < (vec).items + (vec).count; item++)
// NOLINTEND(bugprone-macro-parentheses)

// Text that is always NUL-terminated once anything has been added.
typedef struct {
    Arena *arena;
    char *text;
    size_t length, capacity;
} Buf;

void buf_add(Buf *buf, const void *bytes, size_t size);
void buf_puts(Buf *buf, const char *text);
void buf_putc(Buf *buf, char character);
void buf_printf(Buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);
const char *buf_text(const Buf *buf); // "" when empty
void buf_free(Buf *buf);
