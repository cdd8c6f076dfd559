// The folder where a run keeps what is not yet a result: the files that model code writes, and the journal's records.
// It is made when first needed, so a short run never has one. A lasting one lies beside the output and outlives a run
// that is cut short; any other is temporary. All threads of a run, and all points of a sweep, share it.
//
//   run                        what was run, and the files that model code has read; locked while a run lives
//   POINT.MEMBER.state         a record of the journal
//   POINT.MEMBER.w.NAME        a file that the member wrote, with '\' for each '/' of its name
//   POINT.MEMBER.a.NAME        one that it only appended to
#pragma once

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>

#include "vm/data/staging.h"
#include "vm/image/results.h"

typedef struct {
    const Model *model;
    const Scenario *scenario; // as entered
    const char *output;       // where results will go
    const char *label;        // tells apart the runs that share one output; or NULL
    bool resume;
    void (*warn)(void *context, const char *text); // told once, from any thread, when progress cannot be saved
    void *context;
} WorkspaceOptions;

// A zeroed one is temporary, and ready. It must not move once used.
typedef struct Workspace {
    Arena arena;
    WorkspaceOptions options;
    pthread_mutex_t lock;
    const char *place;     // of a lasting one; otherwise NULL
    char folder[PATH_MAX]; // once it is made
    int descriptor;        // of `run`, once it is made
    struct Input *inputs;
    Strings left; // the files of model code that an earlier run left
    bool resumed;
    double start;
    time_t start_date;
    atomic_bool saved, warned;
    _Atomic int64_t saving_ns; // spent by the journal
} Workspace;

// Makes a zeroed one lasting. With `resume` it takes over what an earlier run left, or refuses if that was another run;
// without, it removes it.
bool workspace_open(Workspace *workspace, const WorkspaceOptions *options, Diags *diags);

// Removes the folder, unless the run is unfinished and has saved progress. Returns whether it is kept.
bool workspace_close(Workspace *workspace, bool finished);

// The path of a member's file, into PATH_MAX bytes. False, with errno, if the folder is not there or cannot be made.
bool workspace_path(Workspace *workspace, int64_t point, int32_t member, const char *name, bool make, char *path);

// Removes what a member wrote in an earlier run, before it begins again.
void workspace_restart(const Workspace *workspace, int64_t point, int32_t member);

// A run cannot be resumed once a file that model code has read has changed.
void workspace_note_input(Workspace *workspace, const char *path, const struct stat *status);

// What model code has written, as if the members had run in turn. In a sweep each point has a folder, from 1.
Attachments workspace_files(Workspace *workspace, Arena *arena, bool by_point);

// Of all in a scenario that decides the results.
uint64_t scenario_digest(const Model *model, const Scenario *scenario);

double seconds_now(void); // on a clock that never jumps
