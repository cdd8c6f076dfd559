// mgvm_member and mgvm_snapshot: a Live, with its place in the periods.
#include <math.h>
#include <string.h>

#include "tools/libmgvm/periods.h"

struct mgvm_snapshot {
    mgvm_model *model;
    Rebuild *build;
    Live live;
    Cursor cursor;
};

// ---- Making

void member_new(mgvm_member **made, const mgvm_run *run, Rebuild *build) {
    mgvm_member *member = *made = mem_alloc(sizeof(mgvm_member));
    member->build = build ? rebuild_hold(build) : NULL;
    member->cancel = &member->own_cancel;
    run_copy(&member->run, run);
}

void mgvm_member_free(mgvm_member *member) {
    if (!member)
        return;
    periods_close(member);
    live_free(&member->live);
    rebuild_release(member->build);
    mgvm_run_free(member->run);
    mem_free(member);
}

// Cancelling is for simulation, and never for the short work of a query.
static bool poll_cancel(void *context, const Machine *machine) {
    const mgvm_member *member = context;
    (void)machine;
    return !atomic_load(member->cancel) || (member->cancel == &member->own_cancel && !member->moving);
}

static void pass_log(void *context, int32_t index, const char *text) {
    const mgvm_member *member = context;
    if (member->run->log)
        member->run->log(member->run->context, index, text);
}

// Under a limit on the address space, room is left for its copies.
MachineOptions member_options(mgvm_member *member, int32_t index) {
    enum { COPIES = 8 };
    return (MachineOptions){.executable = &member->build->executable,
                            .member = index,
                            .shares = COPIES,
                            .host = {.poll = poll_cancel, .log = pass_log, .context = member}};
}

typedef struct {
    const mgvm_run *run;
    const mgvm_snapshot *snapshot;
    const mgvm_results *results;
    int32_t index;
    mgvm_member *member;
} Starting;

static mgvm_error *make_member(void (*work)(Attempt *, void *), Starting starting, mgvm_member **member) {
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, work, &starting);
    if (error)
        mgvm_member_free(starting.member);
    *member = error ? NULL : starting.member;
    return error;
}

static void start_member(Attempt *call, void *context) {
    Starting *starting = context;
    const mgvm_run *run = starting->run;
    if (starting->index < 0 || starting->index >= mgvm_run_members(run)) {
        diag_error(&call->diags, "there is no member %d: the run has %d, counted from 0", starting->index,
                   mgvm_run_members(run));
        return;
    }
    member_new(&starting->member, run, NULL);
    mgvm_member *member = starting->member;
    call->kind = MGVM_ERROR_RUN;
    member->build =
        periods_check(run, &call->diags) ? rebuild_for(run->model, &run->edition->scenario, &call->diags) : NULL;
    if (!member->build)
        return;
    MachineOptions options = member_options(member, starting->index);
    member->cancel = (atomic_bool *)&run->cancel;
    bool started = live_start(&member->live, &options, run->edition, &call->diags);
    member->cancel = &member->own_cancel;
    if (!started && atomic_load(&run->cancel))
        call->kind = MGVM_ERROR_CANCELLED;
    if (started && run->model->model->time_based)
        periods_open(member, &call->diags);
}

mgvm_error *mgvm_member_start(mgvm_run *run, int32_t index, mgvm_member **member) {
    atomic_store(&run->cancel, false);
    return make_member(start_member, (Starting){run, .index = index}, member);
}

static void stand_in(Attempt *call, void *context) {
    Starting *starting = context;
    const mgvm_results *results = starting->results;
    member_new(&starting->member, &(mgvm_run){results->model, .edition = results->last}, NULL);
    mgvm_member *member = starting->member;
    member->build = rebuild_for(results->model, NULL, &call->diags);
    if (!member->build)
        return;
    MachineOptions options = member_options(member, 0);
    if (!live_stand_in(&member->live, &options, results->last, &call->diags))
        return;
    results_copy(&member->live.results, &results->results, results->model->model);
    member->live.state = LIVE_FINISHED;
}

mgvm_error *mgvm_results_member(const mgvm_results *results, mgvm_member **member) {
    return make_member(stand_in, (Starting){.results = results}, member);
}

// ---- Moving

static bool check_idle(const mgvm_member *member, Diags *diags) {
    if (member->busy)
        diag_error(diags, "a member cannot be moved or restored from within its own feedback or visit");
    return !member->busy;
}

typedef struct {
    mgvm_member *member;
    double time;
    bool finishes;
} Moving;

static bool check_move(const Moving *moving, Diags *diags) {
    const mgvm_member *member = moving->member;
    bool time_based = member->build->model->time_based;
    if (!check_idle(member, diags) || !live_check(&member->live, !moving->finishes, diags))
        return false;
    if (!time_based && !moving->finishes)
        diag_error(diags, "the cases of a case-based model have no common time to advance to");
    else if (!time_based && run_has_feedbacks(member->run))
        diag_error(diags,
                   "the feedbacks of a case-based model come between whole runs, so one member cannot run alone");
    else if (!moving->finishes && !(moving->time >= member->live.time))
        diag_error(diags, "the member is at time %.15g, and cannot advance to %.15g", member->live.time, moving->time);
    return !diags->errors;
}

static void move_member(Attempt *call, void *context) {
    const Moving *moving = context;
    mgvm_member *member = moving->member;
    if (!check_move(moving, &call->diags))
        return;
    atomic_store(member->cancel, false);
    member->moving = true;
    if (moving->finishes ? periods_finish(member, &call->diags) : periods_advance(member, moving->time, &call->diags))
        return;
    call->kind = atomic_load(member->cancel) ? MGVM_ERROR_CANCELLED : MGVM_ERROR_RUN;
}

static mgvm_error *move(mgvm_member *member, double time, bool finishes) {
    bool nested = member->moving;
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, move_member, &(Moving){member, time, finishes});
    if (error && member->moving && !nested)
        member->live.state = LIVE_FAILED;
    member->moving = nested;
    return error;
}

mgvm_error *mgvm_member_advance(mgvm_member *member, double time) {
    return move(member, time, false);
}

mgvm_error *mgvm_member_finish(mgvm_member *member) {
    return move(member, INFINITY, true);
}

void mgvm_member_cancel(mgvm_member *member) {
    atomic_store(member->cancel, true);
}

// ---- Asking

const mgvm_model *mgvm_member_model(const mgvm_member *member) {
    return member->run->model;
}

int32_t mgvm_member_index(const mgvm_member *member) {
    return member->live.options.member;
}

double mgvm_member_time(const mgvm_member *member) {
    return member->live.time;
}

typedef struct {
    mgvm_member *member;
    mgvm_results *results;
} Tabulating;

static void tabulate(Attempt *call, void *context) {
    Tabulating *tabulating = context;
    mgvm_member *member = tabulating->member;
    const Results *results =
        live_check(&member->live, false, &call->diags) ? live_results(&member->live, &call->diags) : NULL;
    if (!results)
        return;
    results_new(&tabulating->results, member->run->model, member->live.edition);
    results_copy(&tabulating->results->results, results, member->build->model);
}

mgvm_error *mgvm_member_results(mgvm_member *member, mgvm_results **results) {
    Tabulating tabulating = {member, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_RUN, tabulate, &tabulating);
    if (error)
        mgvm_results_free(tabulating.results);
    *results = error ? NULL : tabulating.results;
    return error;
}

// ---- Snapshots

typedef struct {
    const mgvm_member *member;
    mgvm_snapshot *snapshot;
} Taking;

static void take_snapshot(Attempt *call, void *context) {
    Taking *taking = context;
    const mgvm_member *member = taking->member;
    mgvm_snapshot *snapshot = taking->snapshot = mem_alloc(sizeof(mgvm_snapshot));
    *snapshot =
        (mgvm_snapshot){model_hold(member->run->model), rebuild_hold(member->build), .cursor = periods_saved(member)};
    live_copy(&snapshot->live, &member->live, NULL, &call->diags);
}

mgvm_error *mgvm_snapshot_take(const mgvm_member *member, mgvm_snapshot **snapshot) {
    Taking taking = {member, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, take_snapshot, &taking);
    if (error)
        mgvm_snapshot_free(taking.snapshot);
    *snapshot = error ? NULL : taking.snapshot;
    return error;
}

void mgvm_snapshot_free(mgvm_snapshot *snapshot) {
    if (!snapshot)
        return;
    live_free(&snapshot->live);
    rebuild_release(snapshot->build);
    mgvm_model_free(snapshot->model);
    mem_free(snapshot);
}

static bool check_snapshot(Attempt *call, const mgvm_run *run, const mgvm_snapshot *snapshot) {
    const char *code = code_feedbacks(&call->scratch, &run->edition->scenario);
    if (run->model != snapshot->model)
        diag_error(&call->diags, "the snapshot is of another model");
    else if (*code && strcmp(code, snapshot->build->code) != 0)
        diag_error(&call->diags,
                   "a feedback in the model language is compiled into its member, so the snapshot must be "
                   "of a member that has the same one, with the same settings");
    return !call->diags.errors;
}

typedef struct {
    mgvm_member *member;
    const mgvm_snapshot *snapshot;
    Live live; // first the copy, and then what it has replaced
} Restoring;

static void restore(Attempt *call, void *context) {
    Restoring *restoring = context;
    mgvm_member *member = restoring->member;
    const mgvm_snapshot *snapshot = restoring->snapshot;
    MachineOptions options = member_options(member, 0);
    if (!check_idle(member, &call->diags) || !check_snapshot(call, member->run, snapshot) ||
        !live_copy(&restoring->live, &snapshot->live, &options, &call->diags))
        return;
    live_free(&member->live);
    member->live = restoring->live;
    restoring->live = (Live){0};
    rebuild_release(member->build);
    member->build = rebuild_hold(snapshot->build);
    periods_resume(member, &snapshot->cursor);
}

mgvm_error *mgvm_member_restore(mgvm_member *member, const mgvm_snapshot *snapshot) {
    Restoring restoring = {member, .snapshot = snapshot};
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, restore, &restoring);
    live_free(&restoring.live);
    return error;
}

static void branch(Attempt *call, void *context) {
    Starting *starting = context;
    const mgvm_snapshot *snapshot = starting->snapshot;
    const mgvm_run *run = starting->run;
    if (run && (!check_snapshot(call, run, snapshot) || !periods_check(run, &call->diags)))
        return;
    member_new(&starting->member, run ? run : &(mgvm_run){snapshot->model, .edition = snapshot->live.edition},
               snapshot->build);
    mgvm_member *member = starting->member;
    MachineOptions options = member_options(member, 0);
    if (!live_copy(&member->live, &snapshot->live, &options, &call->diags))
        return;
    if (run && run->model->model->time_based && !periods_open(member, &call->diags))
        return;
    periods_resume(member, &snapshot->cursor);
}

mgvm_error *mgvm_snapshot_branch(const mgvm_snapshot *snapshot, const mgvm_run *run, mgvm_member **member) {
    return make_member(branch, (Starting){run, .snapshot = snapshot}, member);
}
