#include "vm/base/map.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_bytes(const void *bytes, size_t size) {
    return XXH3_64bits(bytes, size);
}

static MapSlot *find_slot(const Map *map, const void *key, size_t length, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        MapSlot *slot = &map->slots[at & (map->capacity - 1)];
        if (!slot->key || (slot->hash == hash && slot->length == length && memcmp(slot->key, key, length) == 0))
            return slot;
    }
}

void *map_get_bytes(const Map *map, const void *key, size_t length) {
    return map->count ? find_slot(map, key, length, (uint32_t)hash_bytes(key, length))->value : NULL;
}

void *map_get(const Map *map, const char *key) {
    return map->count ? map_get_bytes(map, key, strlen(key)) : NULL;
}

static void grow(Arena *arena, Map *map) {
    Map grown = {.count = map->count, .capacity = map->capacity ? map->capacity * 2 : 8};
    grown.slots = ARENA_ARRAY(arena, MapSlot, grown.capacity);
    for (uint32_t i = 0; i < map->capacity; i++) {
        const MapSlot *slot = &map->slots[i];
        if (slot->key)
            *find_slot(&grown, slot->key, slot->length, slot->hash) = *slot;
    }
    *map = grown;
}

void map_put_bytes(Arena *arena, Map *map, const void *key, size_t length, const void *value) {
    if (map->count * 3 >= map->capacity * 2)
        grow(arena, map);
    uint32_t hash = (uint32_t)hash_bytes(key, length);
    MapSlot *slot = find_slot(map, key, length, hash);
    map->count += !slot->key;
    *slot = (MapSlot){key, (void *)value, (uint32_t)length, hash};
}

void map_put(Arena *arena, Map *map, const char *key, const void *value) {
    map_put_bytes(arena, map, key, strlen(key), value);
}

void *map_get_pointer(const Map *map, const void *key) {
    return map_get_bytes(map, &key, sizeof key);
}

void map_put_pointer(Arena *arena, Map *map, const void *key, const void *value) {
    map_put_bytes(arena, map, arena_copy(arena, &key, sizeof key), sizeof key, value);
}
