// Heap memory and arenas. Allocation never returns NULL: it jumps to the innermost MemGuard of the thread, so each
// entry point of the library sets one and turns exhaustion into a diagnostic.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

// Use: MemGuard guard; mem_guard_push(&guard); if (setjmp(guard.jump) == 0) { work } else { report }
// mem_guard_pop(&guard);
typedef struct MemGuard {
    jmp_buf jump;
    struct MemGuard *outer;
} MemGuard;

void mem_guard_push(MemGuard *guard);
void mem_guard_pop(MemGuard *guard);
_Noreturn void mem_exhausted(void);

__attribute__((returns_nonnull)) void *mem_alloc(size_t size); // zeroed
__attribute__((returns_nonnull)) void *mem_resize(void *block, size_t size);
void *mem_copy(const void *block, size_t size); // NULL for NULL
void mem_free(void *block);

// All that is allocated from an arena is freed with it. A zeroed Arena is empty and ready.
typedef struct Arena {
    struct ArenaChunk *chunks;
    char *next, *end;
} Arena;

__attribute__((returns_nonnull)) void *arena_alloc(Arena *arena, size_t size); // zeroed, aligned for any scalar
__attribute__((returns_nonnull)) void *arena_copy(Arena *arena, const void *bytes, size_t size); // a NUL follows
__attribute__((returns_nonnull)) char *arena_string(Arena *arena, const char *text);
__attribute__((returns_nonnull)) char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
__attribute__((returns_nonnull)) char *arena_vprintf(Arena *arena, const char *format, va_list arguments);
void arena_free(Arena *arena);
void arena_reset(Arena *arena); // frees what was allocated, but keeps a chunk for what comes next

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc((arena), sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_alloc((arena), sizeof(Type) * (size_t)(count)))

static inline uint64_t align_up(uint64_t size, uint64_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}
