#include "vm/run/run.h"

#include <inttypes.h>

#include "vm/data/prepare.h"
#include "vm/run/combine.h"
#include "vm/run/crew.h"

enum { LARGE_TABLE = 100000 }; // cells

// All that a run owns, so that it can be freed when memory runs out.
typedef struct {
    Scenario prepared;
    Executable executable;
    Harvest harvest;
    MemberTables pooled;
} Run;

// Beyond the limit, members would share their case seeds with earlier ones.
static bool check_members(const Model *model, const Scenario *scenario, Diags *diags) {
    if (model->time_based || model->allow_unlimited_members || scenario->members <= model->case_generators)
        return true;
    diag_error(diags,
               "%d members are more than the %d generators of case seeds that the model has; use fewer, or give it "
               "case_based_lcg200.ompp or 'options allow_unlimited_subs = on;'",
               scenario->members, model->case_generators);
    return false;
}

// Modgen computes derived tables once more, from the cases of all members together.
static bool needs_pooled_tables(const Model *model, const Scenario *scenario) {
    if (model->method != METHOD_POOL || scenario->members < 2)
        return false;
    for (int32_t i = 0; i < model->tables.count; i++)
        if (model->tables.items[i].kind == TABLE_DERIVED && scenario->tables[i] != TABLE_SUPPRESSED)
            return true;
    return false;
}

static bool run_and_combine(Run *run, const Model *model, const Scenario *scenario, const RunOptions *options,
                            Results *results, Diags *diags) {
    Harvest *harvest = &run->harvest;
    bool pools = needs_pooled_tables(model, scenario);
    const Scenario *lasting = options->conductor || options->observer ? NULL : &run->prepared;
    if (scenario->feedbacks.count && !options->conductor) {
        diag_error(diags, "the scenario has feedbacks, which only 'mgvm run' and 'mgvm query' carry out");
        return false;
    }
    if (!check_members(model, scenario, diags) || !scenario_prepare(&run->prepared, scenario, model, diags) ||
        !(options->executable || executable_init_for(&run->executable, model, lasting, options->natives, diags)) ||
        !crew_run(options->executable ? options->executable : &run->executable, &run->prepared, options, pools, harvest,
                  diags))
        return false;
    if (pools) {
        member_tables_init(&run->pooled, model, scenario->tables);
        combine_pool(harvest->tables, scenario->members, &run->pooled);
        if (!harvest->first->kind->finish_again(harvest->first, &run->pooled, diags))
            return false;
    }
    results->members = scenario->members;
    results->cases = harvest->cases;
    results->entities = harvest->entities;
    results->events = harvest->events;
    combine_members(model, scenario, harvest->tables, pools ? &run->pooled : NULL, options->keep_members, results);
    return true;
}

// Tables are what takes memory outside the machines, which say for themselves where theirs ran out.
static void blame_largest_table(const Model *model, const Scenario *scenario, Diags *diags) {
    const Table *largest = NULL;
    int64_t most = LARGE_TABLE;
    for (int32_t i = 0; i < model->tables.count; i++) {
        const Table *table = &model->tables.items[i];
        if (scenario->tables[i] != TABLE_SUPPRESSED && table_cells(model, table) > most) {
            largest = table;
            most = table_cells(model, table);
        }
    }
    if (largest)
        diag_add(diags, DIAG_ERROR, &model->sources, largest->doc.pos,
                 "there is no room for the tables, of which '%s' has %" PRId64 " cells in each member", largest->name,
                 most);
}

static void explain_memory(const Model *model, const Scenario *scenario, Diags *diags) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        blame_largest_table(model, scenario, diags);
    mem_guard_pop(&guard);
}

static bool run_guarded(Run *run, const Model *model, const Scenario *scenario, const RunOptions *options,
                        Results *results, Diags *diags) {
    volatile bool done = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        done = run_and_combine(run, model, scenario, options, results, diags);
    else
        diag_out_of_memory(diags);
    mem_guard_pop(&guard);
    return done;
}

bool run_model(const Model *model, const Scenario *scenario, const RunOptions *options, Results *results,
               Diags *diags) {
    Run run = {0};
    *results = (Results){0};
    bool done = run_guarded(&run, model, scenario, options, results, diags);
    member_tables_free(&run.pooled);
    harvest_free(&run.harvest);
    executable_free(&run.executable);
    arena_free(&run.prepared.arena);
    if (!done)
        arena_free(&results->arena);
    if (!done && diags->out_of_memory)
        explain_memory(model, scenario, diags);
    return done;
}
