// What a run needs in order to write microdata: a model that maintains the attributes, an observer, and a spool.
#pragma once

#include "vm/image/results.h"
#include "vm/run/recorder.h"

// It must not move once started.
typedef struct {
    const Model *model;       // the one to run
    const Observer *observer; // for RunOptions; NULL when the scenario asks for no microdata
    Spool *spool;             // for the Outcome; NULL likewise
    struct {
        Model *model;
        Observer observer;
        Spool spool;
    } own;
} Recording;

// `destination` is where the results will go. Whatever it returns, recording_free must follow.
bool recording_start(Recording *recording, const Model *model, const Scenario *scenario, const char *destination,
                     Diags *diags);
void recording_free(Recording *recording);
