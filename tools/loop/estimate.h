// A first estimate is the part of a run that takes a moment: the first cases of each member or, of a time-based model,
// the first member or the start of its time. How much that is, is learnt from the estimates before.
#pragma once

#include "tools/loop/runs.h"

typedef struct {
    double cases;      // of all members together
    double time_share; // up to 1
} EstimateSizes;

#define FIRST_ESTIMATE_SIZES ((EstimateSizes){256, 1.0 / 128})

// False when the last of each, which may be NULL, shows that most of the time goes before the simulation.
bool estimate_pays(const Run *estimate, const Run *full);

// Makes the run an estimate, unless it has no smaller part.
bool estimate_cut(const EstimateSizes *sizes, Run *run);

typedef enum {
    ESTIMATE_GOOD,
    ESTIMATE_TOO_SMALL, // there is time for a larger one
    ESTIMATE_NEEDLESS,  // the full run is about as quick
    ESTIMATE_COMPLETE,  // the scenario has no more cases, so it is the full run
} EstimateUse;

// Says what a finished estimate is good for, and adjusts the sizes.
EstimateUse estimate_judge(EstimateSizes *sizes, const Run *run, double processor_seconds);

bool estimates_alike(const Run *one, const Run *other); // of the same size, so that only an edit makes them differ
