// The heap, the bounds of pointers, and multilinks.
#include <string.h>

#include "test/unit/expect.h"
#include "vm/sim/multilink.h"

static void check_heap(Memory *memory) {
    enum { BLOCKS = 64 };
    int64_t blocks[BLOCKS] = {0};
    uint32_t sizes[BLOCKS] = {0};
    uint64_t seed = 1;
    for (int step = 0; step < 5000; step++) {
        uint32_t at = choose(&seed, BLOCKS);
        for (uint32_t i = 0; i < sizes[at]; i++)
            EXPECT(memory->bytes[pointer_address(blocks[at]) + i] == at + 1);
        EXPECT(memory_release(memory, step % 2 ? blocks[at] : (int64_t)pointer_address(blocks[at])) == NULL);
        EXPECT(!blocks[at] || (memory_room(memory, blocks[at]) == 0 && memory_release(memory, blocks[at])));
        sizes[at] = choose(&seed, 1U << choose(&seed, 12));
        blocks[at] = memory_allocate(memory, sizes[at]);
        EXPECT(memory_room(memory, blocks[at]) == sizes[at] && memory_room(memory, blocks[at] - 1) == -1);
        uint8_t *bytes = memory->bytes + pointer_address(blocks[at]);
        for (uint32_t i = 0; i < sizes[at]; i++)
            EXPECT(bytes[i] == 0);
        memset(bytes, (int)at + 1, sizes[at]);
    }
    EXPECT(memory->top - memory->stack_end < 1 << 20);
    EXPECT(memory_release(memory, STATIC_START + 64) != NULL);
    EXPECT(memory_allocate(memory, UINT64_MAX) == 0 && memory_allocate(memory, memory->mask) == 0);
}

static void check_bounds(Memory *memory) {
    int64_t first = memory_bound(memory, STATIC_START, 80);
    for (uint64_t size = 1; size < 2000; size++)
        EXPECT(memory_room(memory, memory_bound(memory, STATIC_START, size)) == (int64_t)size);
    EXPECT(memory_bound(memory, STATIC_START, 80) == first);
    EXPECT(memory_room(memory, first + 80) == 0 && memory_room(memory, first + 81) == -1);
    EXPECT(memory_room(memory, 0) == -1 && memory_bound(memory, 0, 8) == 0 && memory_room(memory, -1) == -1);
}

static void check_multilink(Memory *memory) {
    Multilink links = {0};
    for (uint32_t entity = 1; entity <= 100; entity++)
        EXPECT(multilink_insert(memory, &links, entity) && !multilink_insert(memory, &links, entity));
    EXPECT(multilink_erase(memory, &links, 70) && multilink_erase(memory, &links, 3));
    EXPECT(!multilink_erase(memory, &links, 3) && !multilink_insert(memory, &links, 0) && links.count == 98);
    int64_t position = 2;
    EXPECT(multilink_next(memory, &links, &position) == 4 && position == 3);
    EXPECT(multilink_insert(memory, &links, 500));
    position = 2;
    EXPECT(multilink_next(memory, &links, &position) == 500);
    position = 100;
    EXPECT(multilink_next(memory, &links, &position) == 0 && position == -1);
    multilink_free(memory, &links);
    memset(&links, UINT8_MAX, sizeof links);
    position = 0;
    EXPECT(multilink_next(memory, &links, &position) == 0 && multilink_insert(memory, &links, 1));
}

int main(void) {
    Memory memory;
    memory_init(&memory, 2 * STATIC_START, 0, 0, 1);
    check_heap(&memory);
    check_bounds(&memory);
    check_multilink(&memory);
    memory_free(&memory);
    return 0;
}
