// The inside of the handles of mgvm.h. A model, and the scenarios and builds made of it, are counted: each handle holds
// what it needs.
#pragma once

#include <pthread.h>

#include "tools/libmgvm/error.h"
#include "vm/run/live.h"
#include "vm/run/run.h"

// ---- model.c

// A model compiled again for members to be looked into: as observable, and with any feedbacks in the model language.
typedef struct {
    atomic_int holders;
    Model *model;
    Executable executable;
    const char *code; // see code_feedbacks
} Rebuild;

typedef VEC(mgvm_symbol) Symbols;

struct mgvm_model {
    atomic_int holders;
    const Model *model;
    Model *owned; // the same, unless it is borrowed
    Arena arena;
    const char *folder; // of an image, where its code may read
    const char *warnings;
    Symbols symbols[MGVM_SET + 1];
    pthread_mutex_t lock;
    Rebuild *observable; // without feedbacks; made when first needed, under the lock
};

// Each function that makes something sets its first argument before it can fail.
void model_borrow(mgvm_model **handle, const Model *model);
mgvm_model *model_hold(const mgvm_model *model);

// Returns NULL after adding errors. `scenario` may be NULL for no feedbacks.
Rebuild *rebuild_for(const mgvm_model *model, const Scenario *scenario, Diags *diags);
const char *code_feedbacks(Arena *arena, const Scenario *scenario); // tells them from others; "" for none
Rebuild *rebuild_hold(Rebuild *build);
void rebuild_release(Rebuild *build);

// symbols.c
void symbols_list(mgvm_model *model);
mgvm_type type_of(Scalar scalar, const Model *model, int32_t enumeration);

// ---- run.c

typedef struct {
    mgvm_feedback *before, *after;
    void *context;
} HostFeedback;

struct mgvm_run {
    mgvm_model *model;
    Edition *edition;
    VEC(HostFeedback) hosts;
    int32_t threads;
    bool allow_exec;
    mgvm_log *log;
    mgvm_progress *progress;
    void *context;
    char *warnings; // or NULL
    atomic_bool cancel;
};

void run_copy(mgvm_run **copy, const mgvm_run *run);

static inline bool run_has_feedbacks(const mgvm_run *run) {
    return run->edition->scenario.feedbacks.count + run->hosts.count > 0;
}

// ---- results.c

struct mgvm_results {
    mgvm_model *model;
    Edition *edition;            // as the run began
    Edition *last;               // with the parameters of its last period
    struct Workspace *workspace; // with the files that model code wrote, or NULL
    Results results;
};

void results_new(mgvm_results **handle, const mgvm_model *model, Edition *edition);
void results_copy(Results *copy, const Results *results, const Model *model);

// ---- member.c

// How far a member is through its periods.
typedef struct {
    double origin; // the time at which its simulation began
    int32_t index;
    bool begun;   // the feedbacks before this period have run
    bool closing; // those after it are running
    bool is_last; // a feedback has said so
    // In a snapshot: whether the member had periods, and those of the one at `index`.
    bool known;
    double start, length;
} Cursor;

struct mgvm_member {
    mgvm_run *run; // its own copy
    Rebuild *build;
    Live live;
    Cursor cursor;
    VEC(struct Coupled) feedbacks;
    pthread_mutex_t *lock; // that members of one execution share, or NULL
    atomic_bool *cancel;   // its own, or that of its execution
    atomic_bool own_cancel;
    bool moving;
    int busy, visits; // feedbacks and visits that are under way, and the visits alone
};

// One that has no machine yet. `build` may be NULL.
void member_new(mgvm_member **member, const mgvm_run *run, Rebuild *build);
MachineOptions member_options(mgvm_member *member, int32_t index);

// ---- query.c

struct mgvm_query {
    mgvm_model *model;
    Rebuild *build;
    struct Query *query;
};

struct mgvm_match {
    const struct Match *match;
    struct Visiting *visiting;
};

// Adds the value of a match. Returns whether JSON needs it between quotes.
bool match_add_text(const struct Match *match, Buf *out);
