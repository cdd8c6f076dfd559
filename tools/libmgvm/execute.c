// Whole runs. With feedbacks, each member of a time-based model is steered through its periods by the thread that the
// run gives it; a case-based model is run once for each period, and one member that never simulates stands for it.
#include "tools/libmgvm/execute.h"

#include "stdlib/stdlib.h"
#include "tools/libmgvm/destination.h"
#include "tools/libmgvm/periods.h"
#include "vm/run/workspace.h"

// It starts zeroed but for the first three, and execution_free frees what it makes.
typedef struct {
    const mgvm_run *run;
    RunOptions options;
    Workspace *workspace;
    Conductor conductor;
    pthread_mutex_t lock;
    Rebuild *build;
    mgvm_member *stand_in;
    Results results;
} Execution;

static void execution_free(Execution *execution) {
    mgvm_member_free(execution->stand_in);
    rebuild_release(execution->build);
    arena_free(&execution->results.arena);
}

static void join(Execution *execution, mgvm_member **member) {
    member_new(member, execution->run, execution->build);
    (*member)->lock = &execution->lock;
    if (execution->options.cancel)
        (*member)->cancel = execution->options.cancel;
}

static bool run_edition(Execution *execution, const Model *model, const Edition *edition, Diags *diags) {
    Scenario scenario = edition->scenario;
    scenario.workspace = execution->workspace;
    return run_model(model, &scenario, &execution->options, &execution->results, diags);
}

// ---- Time-based

typedef struct {
    Execution *execution;
    Machine *machine;
    mgvm_member *member;
} Conducting;

static void conduct_member(Attempt *call, void *context) {
    Conducting *conducting = context;
    join(conducting->execution, &conducting->member);
    mgvm_member *member = conducting->member;
    if (live_borrow(&member->live, conducting->machine, member->run->edition, &call->diags) &&
        periods_open(member, &call->diags) && periods_finish(member, &call->diags))
        periods_end(member, &call->diags);
}

static bool conduct(void *context, Machine *machine, Diags *diags) {
    Conducting conducting = {context, machine, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_RUN, conduct_member, &conducting);
    mgvm_member_free(conducting.member);
    return error_take(error, diags);
}

// ---- Case-based

static bool iterate(Execution *execution, Diags *diags) {
    const mgvm_run *run = execution->run;
    join(execution, &execution->stand_in);
    mgvm_member *member = execution->stand_in;
    Live *live = &member->live;
    MachineOptions options = member_options(member, 0);
    if (!live_stand_in(live, &options, run->edition, diags) || !periods_open(member, diags))
        return false;
    int32_t count = run->edition->scenario.periods.count;
    do {
        if (!periods_call(member, false, diags) || !run_edition(execution, run->model->model, live->edition, diags))
            return false;
        arena_free(&live->results.arena);
        live->results = execution->results;
        execution->results = (Results){0};
        if (!periods_call(member, true, diags))
            return false;
    } while (!member->cursor.is_last && ++member->cursor.index < count);
    execution->results = live->results;
    live->results = (Results){0};
    return periods_end(member, diags);
}

// ---- Either

static bool execute(Execution *execution, Diags *diags) {
    const mgvm_run *run = execution->run;
    if (!run_has_feedbacks(run))
        return run_edition(execution, run->model->model, run->edition, diags);
    execution->build = periods_check(run, diags) ? rebuild_for(run->model, &run->edition->scenario, diags) : NULL;
    if (!execution->build)
        return false;
    execution->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    execution->options.conductor = &execution->conductor;
    if (!run->model->model->time_based)
        return iterate(execution, diags);
    execution->conductor = (Conductor){conduct, execution};
    execution->options.executable = &execution->build->executable;
    return run_edition(execution, execution->build->model, run->edition, diags);
}

typedef struct {
    Execution execution;
    mgvm_run *run;
    mgvm_results *results;
} Executing;

static void execute_run(Attempt *call, void *context) {
    Executing *executing = context;
    Execution *execution = &executing->execution;
    mgvm_run *run = executing->run;
    Outcome outcome = {.model = run->model->model, .scenario = &run->edition->scenario};
    if (outcome.scenario->microdata.count) {
        call->kind = MGVM_ERROR_INPUT;
        diag_error(&call->diags, "the scenario asks for microdata, which only 'mgvm run' writes");
        return;
    }
    results_new(&executing->results, run->model, run->edition);
    mgvm_results *results = executing->results;
    execution->workspace = results->workspace = mem_alloc(sizeof(Workspace));
    execution->options = (RunOptions){.natives = stdlib_natives(),
                                      .threads = run->threads,
                                      .keep_members = destination_wants_members(destination_of(""), &outcome),
                                      .cancel = &run->cancel,
                                      .progress = run->progress,
                                      .log = run->log,
                                      .context = run->context};
    if (!execute(execution, &call->diags)) {
        call->kind = atomic_load(&run->cancel) ? MGVM_ERROR_CANCELLED : MGVM_ERROR_RUN;
        return;
    }
    results->results = execution->results;
    execution->results = (Results){0};
    if (execution->stand_in) {
        edition_release(results->last);
        results->last = edition_hold(execution->stand_in->live.edition);
    }
}

mgvm_error *mgvm_run_execute(mgvm_run *run, mgvm_results **results) {
    Executing executing = {{.run = run}, run, NULL};
    atomic_store(&run->cancel, false);
    mgvm_error *error = attempt(MGVM_ERROR_RUN, execute_run, &executing);
    execution_free(&executing.execution);
    if (error)
        mgvm_results_free(executing.results);
    *results = error ? NULL : executing.results;
    return error;
}

typedef struct {
    Execution execution;
    const Model *model;
    const Scenario *scenario;
    mgvm_run run;
} Borrowing;

static void execute_borrowed(Attempt *call, void *context) {
    Borrowing *borrowing = context;
    const Scenario *scenario = borrowing->scenario;
    if (borrowing->execution.options.observer && !borrowing->model->time_based && scenario->periods.count > 1) {
        diag_error(&call->diags, "a run that feedbacks repeat cannot write microdata");
        return;
    }
    model_borrow(&borrowing->run.model, borrowing->model);
    edition_borrow(&borrowing->run.edition, borrowing->model, scenario);
    borrowing->run.edition->scenario.workspace = NULL;
    execute(&borrowing->execution, &call->diags);
}

bool execute_scenario(const Model *model, const Scenario *scenario, const RunOptions *options, bool allow_exec,
                      Results *results, Diags *diags) {
    if (!scenario->feedbacks.count)
        return run_model(model, scenario, options, results, diags);
    Borrowing borrowing = {{&borrowing.run, *options, .workspace = scenario->workspace},
                           model,
                           scenario,
                           {.allow_exec = allow_exec, .log = options->log, .context = options->context}};
    mgvm_error *error = attempt(MGVM_ERROR_RUN, execute_borrowed, &borrowing);
    *results = error ? (Results){0} : borrowing.execution.results;
    if (!error)
        borrowing.execution.results = (Results){0};
    execution_free(&borrowing.execution);
    edition_release(borrowing.run.edition);
    mgvm_model_free(borrowing.run.model);
    return error_take(error, diags);
}
