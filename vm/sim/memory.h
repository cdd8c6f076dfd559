// The linear memory of one machine (see layout.h), its heap, and the bounds of its pointers.
//
// Model code can write anywhere in the memory, so what is kept there is checked or masked on each use, and what must
// stay true is kept outside it. Pages cost nothing until they are touched.
#pragma once

#include "vm/base/vec.h"
#include "vm/image/layout.h"

enum { MEMORY_STACK_SIZE = 16 << 20, MEMORY_CLASSES = 144, MEMORY_RAW_CLASSES = 32 };

// The array that a pointer may move within. Entry 0 is all of memory but its first page.
typedef struct {
    uint64_t start, size;
    uint32_t next; // of a free block: another of its class
    uint8_t size_class;
    bool allocated, freed; // neither for an array that is not a heap block
} Bounds;

// A zeroed one may be freed.
typedef struct {
    uint8_t *bytes;
    uint64_t mask;  // the size, less one
    uint64_t limit; // what `top` may reach
    uint64_t top;   // nothing above has been handed out
    uint64_t stack_start, stack_end;
    size_t mapped;
    bool huge_pages;
    VEC(Bounds) bounds;
    uint32_t *interned; // an open hash table of the bounds that are not heap blocks
    uint32_t interned_count, interned_mask;
    uint32_t free_blocks[MEMORY_CLASSES];
    uint64_t free_raw[MEMORY_RAW_CLASSES];
} Memory;

// `reach` is how far past any address the machine itself may touch. `shares` is how many memories must fit at once in
// a limited address space. Returns `host_size` further zeroed bytes that no address reaches.
void *memory_init(Memory *memory, uint64_t static_size, size_t reach, size_t host_size, int32_t shares);
void memory_free(Memory *memory);

// A memory just large enough for a copy of `from` that will not run. Returns as memory_init does.
void *memory_init_tight(Memory *memory, const Memory *from, size_t reach, size_t host_size);

// Fills a new memory with all that `from` holds, whose data stack is in use from the address `stack` up.
void memory_copy(Memory *memory, const Memory *from, uint64_t stack);

// Each of these returns 0 when memory is full.
uint64_t memory_take(Memory *memory, uint64_t size);    // the address of new bytes, for good
int64_t memory_allocate(Memory *memory, uint64_t size); // a bounded pointer to a zeroed block
uint64_t memory_take_raw(Memory *memory, int power);    // the address of 2^power bytes, at least 8, of any content

void memory_return_raw(Memory *memory, uint64_t address, int power);
const char *memory_release(Memory *memory, int64_t pointer); // returns NULL, or what is wrong with the pointer

// A pointer to the array of `size` bytes at `address`. Equal arrays give equal pointers.
int64_t memory_bound(Memory *memory, uint64_t address, uint64_t size);

// Whether its entities and heap have outgrown the nearer caches of a processor.
static inline bool memory_is_large(const Memory *memory) {
    return memory->top - memory->stack_end > 1 << 19;
}

static inline uint64_t pointer_address(int64_t pointer) {
    return (uint64_t)(pointer & POINTER_ADDRESS_MASK);
}

static inline uint64_t pointer_bounds(int64_t pointer) {
    return (uint64_t)pointer >> POINTER_ADDRESS_BITS;
}

// The bytes from a pointer to the end of its bounds, or -1 when it is null or outside them.
static inline int64_t memory_room(const Memory *memory, int64_t pointer) {
    if (pointer_bounds(pointer) >= (uint64_t)memory->bounds.count)
        return -1;
    const Bounds *bounds = &memory->bounds.items[pointer_bounds(pointer)];
    uint64_t offset = pointer_address(pointer) - bounds->start;
    return offset <= bounds->size ? (int64_t)(bounds->size - offset) : -1;
}
