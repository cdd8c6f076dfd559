#include "vm/sim/multilink.h"

#include <string.h>

enum { FIRST_POWER = 4, LANES = 16 };

// The position of `entity`, or `used`. Whole groups are tested without a branch, which compilers vectorize.
static uint32_t find(const Memory *memory, const Multilink *links, uint32_t used, uint32_t entity) {
    if (!used)
        return 0;
    const uint32_t *items = multilink_items(memory, links);
    size_t at = 0;
    for (; at + LANES <= used; at += LANES) {
        uint32_t found = 0;
        for (size_t lane = 0; lane < LANES; lane++)
            found |= items[at + lane] == entity;
        if (found)
            break;
    }
    while (at < used && items[at] != entity)
        at++;
    return (uint32_t)at;
}

// How many links its block has room for.
static uint64_t capacity(const Memory *memory, const Multilink *links) {
    if (links->power < FIRST_POWER || links->power >= MEMORY_RAW_CLASSES)
        return 0;
    uint64_t size = UINT64_C(1) << links->power;
    return ((uint64_t)links->items << REF_SHIFT) + size <= memory->top ? size / sizeof(uint32_t) : 0;
}

static void grow(Memory *memory, Multilink *links, uint32_t used) {
    int power = FIRST_POWER;
    while ((UINT64_C(1) << power) / sizeof(uint32_t) <= used)
        power++;
    uint64_t address = power < MEMORY_RAW_CLASSES ? memory_take_raw(memory, power) : 0;
    if (!address)
        mem_exhausted();
    Multilink grown = {(uint32_t)(address >> REF_SHIFT), used, links->count, (uint32_t)power};
    if (used)
        memmove(memory->bytes + address, multilink_items(memory, links), used * sizeof(uint32_t));
    multilink_free(memory, links);
    *links = grown;
}

bool multilink_insert(Memory *memory, Multilink *links, uint32_t entity) {
    uint32_t used = multilink_used(memory, links);
    if (!entity || find(memory, links, used, entity) < used)
        return false;
    uint32_t at = links->count < used ? find(memory, links, used, 0) : used;
    if (at == used && used >= capacity(memory, links))
        grow(memory, links, used);
    multilink_items(memory, links)[at] = entity;
    links->used = used + (at == used);
    links->count++;
    return true;
}

bool multilink_erase(const Memory *memory, Multilink *links, uint32_t entity) {
    uint32_t used = multilink_used(memory, links), at = find(memory, links, used, entity);
    if (!entity || at == used)
        return false;
    uint32_t *items = multilink_items(memory, links);
    items[at] = 0;
    while (used > 0 && !items[used - 1])
        used--;
    links->used = used;
    links->count--;
    return true;
}

void multilink_free(Memory *memory, Multilink *links) {
    Multilink old = *links;
    if (capacity(memory, &old))
        memory_return_raw(memory, (uint64_t)old.items << REF_SHIFT, (int)old.power);
    *links = (Multilink){0};
}
