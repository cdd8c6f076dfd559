#include "vm/base/mem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 64 * 1024, ALIGNMENT = 8 };

typedef struct ArenaChunk {
    struct ArenaChunk *next;
    char bytes[];
} ArenaChunk;

static _Thread_local MemGuard *innermost_guard;

void mem_guard_push(MemGuard *guard) {
    guard->outer = innermost_guard;
    innermost_guard = guard;
}

void mem_guard_pop(MemGuard *guard) {
    innermost_guard = guard->outer;
}

void mem_exhausted(void) {
    if (!innermost_guard)
        abort();
    longjmp(innermost_guard->jump, 1);
}

void *mem_alloc(size_t size) {
    void *block = calloc(1, size ? size : 1);
    if (!block)
        mem_exhausted();
    return block;
}

void *mem_resize(void *block, size_t size) {
    void *resized = realloc(block, size ? size : 1);
    if (!resized)
        mem_exhausted();
    return resized;
}

void *mem_copy(const void *block, size_t size) {
    return block ? memcpy(mem_resize(NULL, size), block, size) : NULL;
}

void mem_free(void *block) {
    free(block);
}

static char *add_chunk(Arena *arena, size_t size) {
    ArenaChunk *chunk = mem_alloc(sizeof(ArenaChunk) + size);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return chunk->bytes;
}

void *arena_alloc(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        mem_exhausted();
    size = align_up(size ? size : 1, ALIGNMENT);
    if (size > CHUNK_SIZE / 4)
        return add_chunk(arena, size);
    if (!arena->next || size > (size_t)(arena->end - arena->next)) {
        arena->next = add_chunk(arena, CHUNK_SIZE);
        arena->end = arena->next + CHUNK_SIZE;
    }
    char *block = arena->next;
    arena->next += size;
    return block;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_alloc(arena, size + 1);
    if (size)
        memcpy(copy, bytes, size);
    return copy;
}

char *arena_string(Arena *arena, const char *text) {
    return arena_copy(arena, text, strlen(text));
}

char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
    char small[256];
    va_list again;
    va_copy(again, arguments);
    int written = vsnprintf(small, sizeof small, format, again);
    va_end(again);
    size_t length = written > 0 ? (size_t)written : 0;
    if (length < sizeof small)
        return arena_copy(arena, small, length);
    char *text = arena_alloc(arena, length + 1);
    (void)vsnprintf(text, length + 1, format, arguments);
    return text;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    for (ArenaChunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    *arena = (Arena){0};
}

void arena_reset(Arena *arena) {
    if (!arena->next) {
        arena_free(arena);
        return;
    }
    char *start = arena->end - CHUNK_SIZE;
    for (ArenaChunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        if (chunk->bytes == start) {
            memset(start, 0, (size_t)(arena->next - start));
            chunk->next = NULL;
            arena->chunks = chunk;
        } else {
            free(chunk);
        }
    }
    arena->next = start;
}
