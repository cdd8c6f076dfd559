// A scenario that runs, members, snapshots and results share, on any threads. It is changed only by whoever made it,
// before sharing it; any later change makes a new edition. However many changes are made, only the last one's cells
// are kept.
#pragma once

#include <stdatomic.h>

#include "vm/image/results.h"

typedef struct Edition {
    Scenario scenario;
    const Model *model;
    struct Edition *base; // which owns the cells that this one does not
    bool is_patch;
    atomic_int holders;
} Edition;

// Each sets *edition first, so that the caller can release it when memory runs out.
void edition_new(Edition **edition, const Model *model);                              // the model's Default
void edition_borrow(Edition **edition, const Model *model, const Scenario *scenario); // which must outlive it
void edition_layer(Edition **edition, Edition *from);                                 // for any change
void edition_patch(Edition **edition, Edition *from); // for changes to parameters and to plain numbers only

// The cells of a parameter of a patch, to be changed in place; edition_settle then notes whether they are Default's.
void *edition_cells(Edition *edition, int32_t parameter);
void edition_settle(Edition *edition, int32_t parameter);

Edition *edition_hold(Edition *edition);
void edition_release(Edition *edition); // or NULL
