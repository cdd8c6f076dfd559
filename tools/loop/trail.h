// The files and folders that a model and its scenario were read from, each as it was just before the reading.
//
// Changes are found by looking again, not by asking the kernel for events. So a save is seen however the editor makes
// it (in place, by renaming, through a link, by replacing a folder) and on shared and network drives too.
#pragma once

#include <stdatomic.h>

#include "vm/base/source.h"

typedef struct Footprint Footprint;

// One thread at a time may add to it, while another looks for changes. It must not move once it has started.
typedef struct {
    SourceTrail hook;
    Arena arena;
    _Atomic(Footprint *) last;
} Trail;

void trail_start(Trail *trail);
void trail_free(Trail *trail);
void trail_add(Trail *trail, const char *path);

// 0 when all is as it was. Otherwise a digest of how things are now, which stays the same once a save is complete.
uint64_t trail_changes(const Trail *trail);
