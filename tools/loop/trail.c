#include "tools/loop/trail.h"

#include <string.h>
#include <sys/stat.h>

#include "vm/base/file.h"
#include "vm/base/map.h"
#include "vm/base/text.h"

struct Footprint {
    const char *path;
    uint64_t stamp;
    const Footprint *earlier;
};

static uint64_t mix(uint64_t digest, uint64_t more) {
    return hash_bytes((uint64_t[]){digest, more}, 2 * sizeof digest);
}

// An editor's backups and a run's own output come and go in the same folders, and must start no run.
static bool could_be_input(const char *name) {
    static const char *const endings[] = {".mpp", ".ompp", ".h", ".cpp", ".dat", ".odat", ".csv", ".tsv", ".scex"};
    bool found = (strncmp(name, "LABEL.", 6) == 0 && text_ends_with(name, ".txt")) ||
                 (strncmp(name, "NOTE.", 5) == 0 && text_ends_with(name, ".md"));
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        found |= text_ends_with(name, endings[i]);
    return found;
}

// Only the names count: the files that were read have footprints of their own.
static uint64_t stamp_of_folder(const char *path) {
    Arena arena = {0};
    Strings names = folder_list(&arena, path);
    uint64_t stamp = 1;
    FOR_EACH (name, names)
        if (could_be_input(*name))
            stamp = mix(stamp, hash_bytes(*name, strlen(*name)));
    arena_free(&arena);
    return stamp;
}

static uint64_t stamp_of(const char *path) {
    struct stat status;
    if (stat(*path ? path : ".", &status) != 0)
        return 0;
    if (S_ISDIR(status.st_mode))
        return stamp_of_folder(path);
    const int64_t facts[] = {(int64_t)status.st_ino, status.st_size,        status.st_mtim.tv_sec,
                             status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
    return hash_bytes(facts, sizeof facts);
}

void trail_add(Trail *trail, const char *path) {
    for (const Footprint *known = trail->last; known; known = known->earlier)
        if (strcmp(known->path, path) == 0)
            return;
    Footprint *footprint = ARENA_NEW(&trail->arena, Footprint);
    *footprint = (Footprint){arena_string(&trail->arena, path), stamp_of(path), trail->last};
    trail->last = footprint;
}

static void note(void *trail, const char *path) {
    trail_add(trail, path);
}

void trail_start(Trail *trail) {
    trail->hook = (SourceTrail){note, trail};
    trail->arena = (Arena){0};
    trail->last = NULL;
}

void trail_free(Trail *trail) {
    arena_free(&trail->arena);
    trail->last = NULL;
}

uint64_t trail_changes(const Trail *trail) {
    uint64_t digest = 0;
    for (const Footprint *footprint = trail->last; footprint; footprint = footprint->earlier) {
        uint64_t stamp = stamp_of(footprint->path);
        digest = stamp == footprint->stamp ? digest : mix(digest, stamp) | 1;
    }
    return digest;
}
