#include "tools/trace/solo.h"

#include <inttypes.h>

#include "stdlib/stdlib.h"
#include "vm/data/prepare.h"
#include "vm/exec/state.h"

typedef struct {
    Solo *solo;
    bool found_case, in_case, stopped;
} Watch;

// Among the cases from the one at `index` on, which has `seed`.
static void find_case(Watch *watch, const Cases *cases, int64_t index, int64_t seed) {
    Solo *solo = watch->solo;
    watch->found_case = true;
    if (solo->seed == NONE)
        return;
    solo->index = index;
    for (; index < cases->count && seed != solo->seed; index++)
        seed = case_seed_next(seed, cases->multiplier);
    solo->is_foreign = index >= cases->count;
    solo->index = solo->is_foreign ? solo->index : index;
}

static void begin_case(Watch *watch, Machine *machine) {
    Solo *solo = watch->solo;
    if (!watch->found_case)
        find_case(watch, &machine->cases, machine->cases.next - 1, machine_case_seed(machine));
    watch->in_case = machine->cases.next - 1 == solo->index;
    if (watch->in_case && solo->is_foreign)
        random_seed(&machine->random, solo->seed);
    if (watch->in_case)
        solo->seed = machine_case_seed(machine);
}

// Only a fault stops a machine at any point. Its message is dropped.
static void take_notice(void *context, Machine *machine, const Notice *notice) {
    Watch *watch = context;
    Solo *solo = watch->solo;
    if (solo->one_case && notice->kind == NOTICE_CASE_BEGINS)
        begin_case(watch, machine);
    if ((solo->one_case && !watch->in_case) || (notice->entity && (notice->type == NONE || !notice->entity->exists)))
        return;
    watch->stopped =
        !solo->notice(solo->context, machine, notice) || (solo->one_case && notice->kind == NOTICE_CASE_ENDED);
    if (watch->stopped)
        machine_fault(machine, "the observer has seen enough");
}

static MachineStatus run_machine(Watch *watch, Machine *machine, Diags *diags) {
    MachineStatus status = machine_run(machine, diags);
    if (status != MACHINE_WANTS_CASES)
        return status;
    const Cases *cases = &machine->cases;
    find_case(watch, cases, cases->first, cases->first_seed);
    if (watch->solo->index < cases->first || watch->solo->index >= cases->count)
        return MACHINE_DONE;
    machine_give_cases(machine, watch->solo->index - cases->first, 1, machine_totals(machine));
    return machine_run(machine, diags);
}

static bool run_prepared(Solo *solo, const Executable *executable, const Scenario *scenario, Diags *diags) {
    Watch watch = {.solo = solo};
    Observer observer = {.notice = take_notice, .context = &watch};
    Machine *machine = machine_new(&(MachineOptions){.executable = executable,
                                                     .scenario = scenario,
                                                     .member = solo->member,
                                                     .in_blocks = solo->one_case && !solo->model->serial_reason,
                                                     .observer = &observer,
                                                     .host = solo->host});
    Diags faults = {0};
    bool failed = run_machine(&watch, machine, &faults) == MACHINE_FAILED && !watch.stopped;
    if (solo->ending)
        solo->ending(solo->context, machine, failed);
    if (failed)
        diags_append(diags, &faults);
    else if (solo->one_case && !watch.in_case)
        diag_error(diags, "member %d has no such case: it has %" PRId64 ", which count from 0", solo->member,
                   machine->cases.count);
    diags_free(&faults);
    machine_destroy(machine);
    return !failed && (!solo->one_case || watch.in_case);
}

bool solo_run(Solo *solo, Diags *diags) {
    if (solo->scenario->feedbacks.count) {
        diag_error(diags, "a scenario that has feedbacks cannot be traced");
        return false;
    }
    Scenario prepared = {0};
    Executable executable = {0};
    bool ready = scenario_prepare(&prepared, solo->scenario, solo->model, diags) &&
                 executable_init(&executable, solo->model, stdlib_natives(), diags);
    prepared.members = prepared.members > solo->member ? prepared.members : solo->member + 1;
    bool done = ready && run_prepared(solo, &executable, &prepared, diags);
    executable_free(&executable);
    arena_free(&prepared.arena);
    return done;
}
