// mgvm_run: its scenario and its settings. Each change is made to a new edition, which replaces the old one only when
// all went well.
#include <math.h>
#include <string.h>

#include "tools/libmgvm/handles.h"
#include "vm/base/file.h"
#include "vm/data/assign.h"
#include "vm/data/cells.h"
#include "vm/data/scenario.h"

// ---- Making

void run_copy(mgvm_run **copy, const mgvm_run *run) {
    *copy = mem_alloc(sizeof(mgvm_run));
    **copy = (mgvm_run){
        model_hold(run->model), edition_hold(run->edition), .threads = run->threads, .allow_exec = run->allow_exec,
        .log = run->log,        .progress = run->progress,  .context = run->context};
    VEC_ASSIGN(&(*copy)->hosts, &run->hosts);
}

void mgvm_run_free(mgvm_run *run) {
    if (!run)
        return;
    edition_release(run->edition);
    mgvm_model_free(run->model);
    mem_free(run->hosts.items);
    mem_free(run->warnings);
    mem_free(run);
}

typedef struct {
    const mgvm_model *model;
    const mgvm_run *from; // or NULL
    mgvm_run *run;
} Making;

static void make_run(Attempt *call, void *context) {
    Making *making = context;
    (void)call;
    if (making->from) {
        run_copy(&making->run, making->from);
        return;
    }
    making->run = mem_alloc(sizeof(mgvm_run));
    making->run->model = model_hold(making->model);
    edition_new(&making->run->edition, making->model->model);
    Scenario *scenario = &making->run->edition->scenario;
    if (making->model->folder)
        VEC_PUSH(&scenario->arena, &scenario->readable, making->model->folder);
}

static mgvm_error *new_run(Making making, mgvm_run **run) {
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, make_run, &making);
    if (error)
        mgvm_run_free(making.run);
    *run = error ? NULL : making.run;
    return error;
}

mgvm_error *mgvm_run_new(const mgvm_model *model, mgvm_run **run) {
    return new_run((Making){.model = model}, run);
}

mgvm_error *mgvm_run_copy(const mgvm_run *run, mgvm_run **copy) {
    return new_run((Making){.from = run}, copy);
}

// ---- Changing the scenario

typedef struct Change {
    void (*apply)(Attempt *call, const struct Change *change);
    bool is_layer; // it changes more than parameters and plain numbers
    const char *name, *text;
    const double *values;
    size_t count;
    Periods periods;
    mgvm_run *run;
    Edition *draft;
} Change;

static void make_change(Attempt *call, void *context) {
    Change *change = context;
    (change->is_layer ? edition_layer : edition_patch)(&change->draft, change->run->edition);
    change->apply(call, change);
    Buf warnings = {.arena = &call->scratch};
    if (!call->diags.errors)
        diags_format(&call->diags, false, &warnings);
    char *kept = mem_copy(warnings.text, warnings.length + 1);
    mem_free(change->run->warnings);
    change->run->warnings = kept;
}

static mgvm_error *change_run(mgvm_run *run, Change change) {
    change.run = run;
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, make_change, &change);
    edition_release(error ? change.draft : run->edition);
    if (!error)
        run->edition = change.draft;
    return error;
}

static void read_scenario(Attempt *call, const Change *change) {
    scenario_read(&change->draft->scenario, change->draft->model, change->text, &call->diags);
}

mgvm_error *mgvm_run_read(mgvm_run *run, const char *path) {
    return change_run(run, (Change){read_scenario, true, .text = path});
}

const char *mgvm_run_warnings(const mgvm_run *run) {
    return run->warnings ? run->warnings : "";
}

static void assign_text(Attempt *call, const Change *change) {
    scenario_assign(&change->draft->scenario, change->draft->model, change->name, change->text, &call->diags);
}

mgvm_error *mgvm_run_set(mgvm_run *run, const char *target, const char *value) {
    return change_run(run, (Change){assign_text, .name = target, .text = value});
}

// Returns NONE after an error.
static int32_t find_parameter(Attempt *call, const Model *model, const char *name) {
    int32_t index = model_find_parameter(model, name);
    Suggestion suggestion = {.wanted = name};
    for (int32_t i = 0; index == NONE && i < model->parameters.count; i++)
        suggestion_offer(&suggestion, model->parameters.items[i].name);
    if (index == NONE)
        diag_error(&call->diags, "the model has no parameter '%s'%s", name,
                   suggestion_text(&call->scratch, &suggestion));
    return index;
}

static bool check_count(Attempt *call, const Parameter *parameter, size_t count) {
    if ((uint64_t)parameter->cells != count)
        diag_error(&call->diags, "%s has %lld cell%s, not %zu", parameter->name, (long long)parameter->cells,
                   parameter->cells == 1 ? "" : "s", count);
    return (uint64_t)parameter->cells == count;
}

static void assign_values(Attempt *call, const Change *change) {
    const Model *model = change->draft->model;
    int32_t index = find_parameter(call, model, change->name);
    const Parameter *parameter = index == NONE ? NULL : &model->parameters.items[index];
    if (!parameter || !parameter_takes_numbers(parameter, &call->diags) || !check_count(call, parameter, change->count))
        return;
    void *cells = edition_cells(change->draft, index);
    Assignment *assignments = ARENA_ARRAY(&call->scratch, Assignment, change->count);
    for (size_t i = 0; i < change->count; i++)
        assignments[i] = (Assignment){parameter, cells, (int64_t)i, change->values[i], NULL};
    values_assign(model, assignments, change->count, &call->diags);
    edition_settle(change->draft, index);
}

mgvm_error *mgvm_run_set_values(mgvm_run *run, const char *parameter, const double *values, size_t count) {
    return change_run(run, (Change){assign_values, .name = parameter, .values = values, .count = count});
}

static void set_members(Attempt *call, const Change *change) {
    if (change->count < 1 || change->count > MOST_MEMBERS)
        diag_error(&call->diags, "the number of members must be from 1 to %d", MOST_MEMBERS);
    change->draft->scenario.members = (int32_t)change->count;
}

mgvm_error *mgvm_run_set_members(mgvm_run *run, int32_t members) {
    return change_run(run, (Change){set_members, .count = (size_t)members});
}

static void set_periods(Attempt *call, const Change *change) {
    const Periods *periods = &change->periods;
    if (!isfinite(periods->start) || !isfinite(periods->length) || periods->count < 0)
        diag_error(&call->diags, "periods need a finite start, a length above 0, and a count that is not negative");
    else if (!change->draft->model->time_based && (periods->has_start || periods->length > 0))
        diag_error(&call->diags, "a period of a case-based model is a whole run, so periods have only a count");
    change->draft->scenario.periods = *periods;
}

mgvm_error *mgvm_run_set_periods(mgvm_run *run, double start, double length, int32_t count) {
    Periods periods = {!isnan(start), isnan(start) ? 0 : start, isnan(length) ? 0 : length > 0 ? length : NAN, count};
    return change_run(run, (Change){set_periods, .periods = periods});
}

static void allow_path(Attempt *call, const Change *change) {
    Scenario *scenario = &change->draft->scenario;
    Strings *allowed = change->count ? &scenario->writable : &scenario->readable, earlier = *allowed;
    (void)call;
    *allowed = (Strings){0};
    FOR_EACH (path, earlier)
        VEC_PUSH(&scenario->arena, allowed, *path);
    VEC_PUSH(&scenario->arena, allowed, arena_string(&scenario->arena, path_absolute(&scenario->arena, change->text)));
}

mgvm_error *mgvm_run_allow_path(mgvm_run *run, const char *path, bool writing) {
    return change_run(run, (Change){allow_path, true, .text = path, .count = writing});
}

// ---- Reading the scenario

typedef struct {
    const mgvm_run *run;
    const char *name;
    double *values;
    size_t count; // of the values; or the cell whose text is wanted
    char *text;
} Reading;

static const Parameter *find_entered(Attempt *call, const Reading *reading, const Bytes **cells) {
    const Edition *edition = reading->run->edition;
    int32_t index = find_parameter(call, edition->model, reading->name);
    if (index == NONE)
        return NULL;
    *cells = &edition->scenario.values[index];
    if (edition->model->parameters.items[index].role != ROLE_DERIVED)
        return &edition->model->parameters.items[index];
    diag_error(&call->diags, "the model computes %s, so only a member has its value", reading->name);
    return NULL;
}

static void read_values(Attempt *call, void *context) {
    const Reading *reading = context;
    const Bytes *cells;
    const Parameter *parameter = find_entered(call, reading, &cells);
    if (parameter && parameter->scalar == SCALAR_TEXT)
        diag_error(&call->diags, "%s is a file, and has a path for its value", parameter->name);
    else if (parameter && check_count(call, parameter, reading->count))
        for (size_t i = 0; i < reading->count; i++)
            reading->values[i] = cell_real(parameter->scalar, cells->items, (int64_t)i);
}

mgvm_error *mgvm_run_get_values(const mgvm_run *run, const char *parameter, double *values, size_t count) {
    return attempt(MGVM_ERROR_INPUT, read_values, &(Reading){run, parameter, values, count, NULL});
}

static void read_text(Attempt *call, void *context) {
    Reading *reading = context;
    const Bytes *cells;
    const Parameter *parameter = find_entered(call, reading, &cells);
    char space[NUMBER_TEXT_SIZE];
    if (parameter && reading->count >= (uint64_t)parameter->cells) {
        diag_error(&call->diags, "%s has no cell %zu", parameter->name, reading->count);
    } else if (parameter) {
        const char *text = cell_text(reading->run->edition->model, parameter, cells, (int64_t)reading->count, space);
        reading->text = mem_copy(text, strlen(text) + 1);
    }
}

mgvm_error *mgvm_run_get_text(const mgvm_run *run, const char *parameter, size_t cell, char **text) {
    Reading reading = {run, parameter, NULL, cell, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, read_text, &reading);
    *text = reading.text;
    return error;
}

int32_t mgvm_run_members(const mgvm_run *run) {
    return run->edition->scenario.members;
}

// ---- Settings

void mgvm_run_set_threads(mgvm_run *run, int32_t threads) {
    run->threads = threads;
}

void mgvm_run_watch(mgvm_run *run, mgvm_log *log, mgvm_progress *progress, void *context) {
    run->log = log;
    run->progress = progress;
    run->context = context;
}

void mgvm_run_allow_exec(mgvm_run *run, bool allow) {
    run->allow_exec = allow;
}

typedef struct {
    mgvm_run *run;
    HostFeedback feedback;
} Adding;

static void add_feedback(Attempt *call, void *context) {
    const Adding *adding = context;
    (void)call;
    VEC_PUSH(NULL, &adding->run->hosts, adding->feedback);
}

mgvm_error *mgvm_run_add_feedback(mgvm_run *run, mgvm_feedback *before, mgvm_feedback *after, void *context) {
    return attempt(MGVM_ERROR_INPUT, add_feedback, &(Adding){run, {before, after, context}});
}

void mgvm_run_cancel(mgvm_run *run) {
    atomic_store(&run->cancel, true);
}
