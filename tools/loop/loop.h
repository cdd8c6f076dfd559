// The editing loop of `watch` and `serve`: build, estimate, run, and begin again whenever a file is saved.
//
// A face calls loop_wait over and over, and shows the loop's state whenever `version` has moved on. The work itself is
// done by one task at a time, which a save cancels.
#pragma once

#include <signal.h>

#include "tools/loop/estimate.h"
#include "tools/loop/task.h"

typedef enum {
    STAGE_COMPILING,
    STAGE_ESTIMATING,
    STAGE_RUNNING,
    STAGE_BASELINE, // the variant is done, and the scenario without the edits is running
    STAGE_DONE,
    STAGE_FAILED,
    STAGE_CANCELLED,
    STAGE_COUNT
} Stage;

// A face reads the first group of fields. It must not move once it has started.
typedef struct {
    int64_t version;
    Stage stage;
    int percent;
    Diags diags;   // of the last build, and of its latest run
    Build *build;  // the last good one, or NULL
    Run *shown;    // the last good tables, or NULL
    Run *before;   // the run of the same kind that came before `shown`, or NULL
    Run *full;     // the last full run, or NULL
    Run *baseline; // the last full run that was no variant, or NULL
    Buf edits;     // JSON for scenario_edit, or empty
    Task task;

    Trail trail;      // of the build
    Trail data_trail; // of the files that its last run's parameters name
    Diags build_diags;
    bool build_is_current;
    Run *estimate; // the last one
    Run *before_full;
    EstimateSizes sizes;
    int64_t serials;
    uint64_t changes; // what the trail last said
    double next_look;
    int signals;
    sigset_t old_mask;
} Loop;

// Fails, with an error in the call, only when the model or the scenario is not there. Otherwise loop_stop must follow.
bool loop_start(Loop *loop, Call *call, bool keep_members);
void loop_stop(Loop *loop);

typedef struct {
    bool readable; // the face's descriptor
    int signal;    // SIGINT, SIGTERM, SIGHUP, SIGWINCH or SIGTSTP if one came, or else 0
} Wakening;

// Returns within a moment, and sooner if `descriptor` (which may be -1) can be read.
Wakening loop_wait(Loop *loop, int descriptor);

// The same for a face that does not draw, so that the only signals it gets are those that end it.
Wakening loop_wait_unattended(Loop *loop, int descriptor);

// Runs again, with new edits unless they are NULL. With `rebuild`, it reads all the files again first.
void loop_run(Loop *loop, const char *edits, bool rebuild);
void loop_cancel(Loop *loop);

static inline bool loop_is_busy(const Loop *loop) {
    return loop->stage < STAGE_DONE;
}
