// Hash maps from byte strings to pointers, growing in an arena. A zeroed Map is empty. Keys are not copied, and the
// order of the slots is arbitrary: nothing that a user sees may depend on it.
#pragma once

#include "vm/base/mem.h"

typedef struct {
    const char *key; // NULL in an empty slot
    void *value;
    uint32_t length, hash;
} MapSlot;

typedef struct {
    MapSlot *slots;
    uint32_t count, capacity;
} Map;

uint64_t hash_bytes(const void *bytes, size_t size);

void *map_get(const Map *map, const char *key); // NULL when absent
void *map_get_bytes(const Map *map, const void *key, size_t length);
void map_put(Arena *arena, Map *map, const char *key, const void *value);
void map_put_bytes(Arena *arena, Map *map, const void *key, size_t length, const void *value);

// With an address as the key.
void *map_get_pointer(const Map *map, const void *key);
void map_put_pointer(Arena *arena, Map *map, const void *key, const void *value);
