// Runs a model on a scenario: members and blocks of cases go to threads, and are combined in a fixed order.
#pragma once

#include <stdatomic.h>

#include "vm/base/diag.h"
#include "vm/exec/native.h"
#include "vm/image/results.h"

// Whoever carries out feedbacks. For a time-based model `conduct` takes each new machine to its end, in place of
// machine_run; for a case-based one it is NULL, as feedbacks come between whole runs.
typedef struct {
    bool (*conduct)(void *context, Machine *machine, Diags *diags);
    void *context;
} Conductor;

typedef struct {
    NativeTable natives;
    const struct Executable *executable; // of the model, when the caller has one; otherwise NULL
    int32_t threads;                     // 0 for the cores available
    bool keep_members;                   // fill TableResult.members
    atomic_bool *cancel; // when it becomes true the run stops soon, with an error that says where it was; may be NULL
    const atomic_bool *abandon; // stops it likewise, for a caller that no longer wants its outcome; may be NULL
    // Or NULL. Unless it is concurrent the run takes one thread, and its members and cases come in order.
    const struct Observer *observer;
    // Threads of other processes, which work beside those of this one unless there is an observer; see remote.h.
    struct Line **lines;
    int32_t line_count;
    bool only_lines; // no machine runs in this process
    // Both may be NULL. They are called from any thread of the run, one call at a time.
    void (*progress)(void *context, double fraction);
    void (*log)(void *context, int32_t member, const char *text); // what model code prints
    void *context;
    const Conductor *conductor; // or NULL. A run that has one has no lines, and saves no progress
} RunOptions;

// The threads of a run in this process; those here and at the ends of its lines; and options with one part of them all,
// for runs side by side.
int32_t run_local_thread_count(const RunOptions *options);
int32_t run_thread_count(const RunOptions *options);
RunOptions run_share(const RunOptions *options, int32_t part, int32_t parts);

// On success the caller owns *results, and frees it with arena_free(&results->arena).
bool run_model(const Model *model, const Scenario *scenario, const RunOptions *options, Results *results, Diags *diags);
