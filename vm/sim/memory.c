#include "vm/sim/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "vm/base/room.h"

#define MAX_SIZE (UINT64_C(1) << (32 + REF_SHIFT))

enum {
    PAGE = 1 << 16, // a multiple of every page size in use
    HUGE_PAGE = 2 << 20,
    LEAST_HEAP = 8 << 20,
    BLOCK_HEADER = 8, // holds the number of the block's bounds, for pointers that have lost it
    LARGE_BLOCK = 1 << 20,
    MAX_BOUNDS = 1 << (63 - POINTER_ADDRESS_BITS),
};

// A model that grows without end must be told so before the kernel kills the process without a word.
static uint64_t usable_part(uint64_t size, uint64_t least) {
    uint64_t room = room_available() / 4 * 3;
    return room > least && room < size ? room : size;
}

// Under a limit on the address space, half of it is left to the rest of the process.
static uint64_t largest_size(int32_t shares) {
    struct rlimit limit;
    uint64_t size = MAX_SIZE;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        while (size > limit.rlim_cur / 2 / (uint64_t)shares)
            size /= 2;
    return size;
}

static void *map_memory(Memory *memory, uint64_t static_size, uint64_t size, size_t reach, size_t host_size) {
    uint64_t stack_start = align_up(static_size, PAGE), stack_end = stack_start + MEMORY_STACK_SIZE;
    uint64_t least = UINT64_C(1) << (64 - __builtin_clzll(stack_end + LEAST_HEAP));
    uint64_t slack = align_up(MEMORY_SLACK + reach, PAGE);
    for (size = size < least ? least : size; size >= least; size /= 2) {
        size_t mapped = size + slack + host_size;
        void *bytes = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (bytes == MAP_FAILED)
            continue;
        *memory = (Memory){.bytes = bytes,
                           .mask = size - 1,
                           .limit = usable_part(size, least),
                           .top = stack_end,
                           .stack_start = stack_start,
                           .stack_end = stack_end,
                           .mapped = mapped};
        VEC_PUSH(NULL, &memory->bounds, (Bounds){.start = STATIC_START, .size = size - STATIC_START});
        return memory->bytes + size + slack;
    }
    mem_exhausted();
}

void *memory_init(Memory *memory, uint64_t static_size, size_t reach, size_t host_size, int32_t shares) {
    return map_memory(memory, static_size, largest_size(shares), reach, host_size);
}

void *memory_init_tight(Memory *memory, const Memory *from, size_t reach, size_t host_size) {
    return map_memory(memory, from->stack_start, UINT64_C(1) << (64 - __builtin_clzll(from->top)), reach, host_size);
}

void memory_free(Memory *memory) {
    if (memory->bytes)
        munmap(memory->bytes, memory->mapped);
    mem_free(memory->bounds.items);
    mem_free(memory->interned);
    *memory = (Memory){0};
}

// Advice for the whole pages of `unit` bytes within a range. Returns whether it was taken.
static bool advise(const Memory *memory, uint64_t start, uint64_t end, uint64_t unit, int advice) {
    uint64_t base = (uintptr_t)memory->bytes;
    uint64_t first = align_up(base + start, unit) - base, last = (base + end) / unit * unit - base;
    return first < last && madvise(memory->bytes + first, last - first, advice) == 0;
}

uint64_t memory_take(Memory *memory, uint64_t size) {
    uint64_t address = memory->top;
    if (size > memory->mask || address + align_up(size, 8) >= memory->limit)
        return 0;
    memory->top += align_up(size, 8);
    // A large population is visited at random, and would miss the TLB at each event. A small run must start quickly.
    if (!memory->huge_pages && memory->top - memory->stack_end > HUGE_PAGE / 2) {
        memory->huge_pages = true;
        advise(memory, address, memory->mask, HUGE_PAGE, MADV_HUGEPAGE);
    }
    return address;
}

void memory_copy(Memory *memory, const Memory *from, uint64_t stack) {
    if (!memory_take(memory, from->top - from->stack_end))
        mem_exhausted();
    memcpy(memory->bytes, from->bytes, from->stack_start);
    memcpy(memory->bytes + stack, from->bytes + stack, from->top - stack);
    Bounds whole = memory->bounds.items[0];
    VEC_ASSIGN(&memory->bounds, &from->bounds);
    memory->bounds.items[0] = whole;
    memory->interned = mem_copy(from->interned, ((size_t)from->interned_mask + 1) * sizeof *from->interned);
    memory->interned_count = from->interned_count;
    memory->interned_mask = from->interned_mask;
    memcpy(memory->free_blocks, from->free_blocks, sizeof from->free_blocks);
    memcpy(memory->free_raw, from->free_raw, sizeof from->free_raw);
}

// ---- Raw blocks: each free one holds the address of the next

uint64_t memory_take_raw(Memory *memory, int power) {
    uint64_t address = memory->free_raw[power];
    if (!address)
        return memory_take(memory, UINT64_C(1) << power);
    uint64_t next;
    memcpy(&next, memory->bytes + address, sizeof next);
    memory->free_raw[power] =
        next % 8 == 0 && next < memory->top && memory->top - next >= UINT64_C(1) << power ? next : 0;
    return address;
}

void memory_return_raw(Memory *memory, uint64_t address, int power) {
    memcpy(memory->bytes + address, &memory->free_raw[power], sizeof(uint64_t));
    memory->free_raw[power] = address;
}

// ---- Heap blocks: each keeps its entry among the bounds for good

static int64_t make_pointer(uint32_t bounds, uint64_t address) {
    return (int64_t)((uint64_t)bounds << POINTER_ADDRESS_BITS | address);
}

// Sizes go by 16 bytes up to 64, and then in four steps to each doubling.
static int size_class(uint64_t size, uint64_t *capacity) {
    uint64_t last = size ? size - 1 : 0;
    int shift = last < 64 ? 4 : 61 - __builtin_clzll(last);
    *capacity = ((last >> shift) + 1) << shift;
    return 4 * (shift - 4) + (int)(last >> shift);
}

static uint32_t add_bounds(Memory *memory, Bounds bounds) {
    if (memory->bounds.count == MAX_BOUNDS)
        mem_exhausted();
    VEC_PUSH(NULL, &memory->bounds, bounds);
    return (uint32_t)memory->bounds.count - 1;
}

int64_t memory_allocate(Memory *memory, uint64_t size) {
    if (size > memory->mask)
        return 0;
    uint64_t capacity;
    int class = size_class(size, &capacity);
    uint32_t index = memory->free_blocks[class];
    if (index) {
        memory->free_blocks[class] = memory->bounds.items[index].next;
        memset(memory->bytes + memory->bounds.items[index].start, 0, size);
    } else {
        uint64_t address = memory_take(memory, BLOCK_HEADER + capacity);
        if (!address)
            return 0;
        index = add_bounds(memory, (Bounds){.start = address + BLOCK_HEADER, .size_class = (uint8_t) class});
        memcpy(memory->bytes + address, &index, sizeof index);
    }
    Bounds *block = &memory->bounds.items[index];
    block->size = size;
    block->allocated = true;
    block->freed = false;
    return make_pointer(index, block->start);
}

const char *memory_release(Memory *memory, int64_t pointer) {
    uint64_t address = pointer_address(pointer);
    if (!address)
        return NULL;
    uint32_t index;
    memcpy(&index, memory->bytes + ((address - BLOCK_HEADER) & memory->mask), sizeof index);
    Bounds *block = &memory->bounds.items[index < (uint32_t)memory->bounds.count ? index : 0];
    if (block->start != address || !block->allocated)
        return block->start == address && block->freed ? "this memory has already been freed"
                                                       : "what is freed here did not come from new or malloc";
    if (block->size >= LARGE_BLOCK)
        advise(memory, address, address + block->size, PAGE, MADV_DONTNEED);
    *block = (Bounds){address, 0, memory->free_blocks[block->size_class], block->size_class, false, true};
    memory->free_blocks[block->size_class] = index;
    return NULL;
}

// ---- Other arrays

static uint32_t *find_interned(const Memory *memory, uint64_t start, uint64_t size) {
    uint64_t at = (start + (size << 24)) * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    for (;; at++) {
        uint32_t *entry = &memory->interned[at & memory->interned_mask];
        const Bounds *bounds = &memory->bounds.items[*entry];
        if (!*entry || (bounds->start == start && bounds->size == size))
            return entry;
    }
}

static void grow_interned(Memory *memory) {
    uint32_t *old = memory->interned, old_size = old ? memory->interned_mask + 1 : 0, size = old ? 2 * old_size : 256;
    memory->interned = mem_alloc(size * sizeof *old);
    memory->interned_mask = size - 1;
    for (uint32_t i = 0; i < old_size; i++)
        if (old[i])
            *find_interned(memory, memory->bounds.items[old[i]].start, memory->bounds.items[old[i]].size) = old[i];
    mem_free(old);
}

int64_t memory_bound(Memory *memory, uint64_t address, uint64_t size) {
    address &= memory->mask;
    if (address < STATIC_START)
        return (int64_t)address;
    if (size > memory->mask - address)
        size = memory->mask - address;
    if (memory->interned_count >= memory->interned_mask / 2)
        grow_interned(memory);
    uint32_t *entry = find_interned(memory, address, size);
    if (!*entry) {
        *entry = add_bounds(memory, (Bounds){.start = address, .size = size});
        memory->interned_count++;
    }
    return make_pointer(*entry, address);
}
