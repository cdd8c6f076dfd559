#include "tools/loop/runs.h"

#include "vm/data/scenario.h"

void hold_build(Build **holder, Build *build) {
    Build *old = *holder;
    *holder = build;
    if (build)
        build->holders++;
    if (!old || --old->holders > 0)
        return;
    arena_free(&old->scenario.arena);
    model_free(old->model);
    mem_free(old);
}

void hold_run(Run **holder, Run *run) {
    Run *old = *holder;
    *holder = run;
    if (run)
        run->holders++;
    if (!old || --old->holders > 0)
        return;
    arena_free(&old->results.arena);
    arena_free(&old->scenario.arena);
    hold_build(&old->build, NULL);
    mem_free(old);
}

Run *run_new(Build *build, int64_t serial) {
    Run *run = mem_alloc(sizeof(Run));
    run->serial = serial;
    hold_build(&run->build, build);
    scenario_copy(&run->scenario, &build->scenario, build->model);
    return run;
}

static int32_t cases_parameter(const Run *run) {
    int32_t index = model_find_parameter(run->build->model, "SimulationCases");
    return index == NONE ? model_find_parameter(run->build->model, "CasesPerMember") : index;
}

bool run_edit(Run *run, const char *edits, Diags *diags) {
    const Build *build = run->build;
    bool valid = scenario_edit(&run->scenario, build->model, edits, diags);
    for (int32_t i = 0, cases = cases_parameter(run); i < build->model->parameters.count; i++)
        run->is_variant |= i != cases && !bytes_equal(&run->scenario.values[i], &build->scenario.values[i]);
    return valid;
}

void run_take_size(Run *run, const Run *from) {
    int32_t index = cases_parameter(run);
    run->scenario.members = from->scenario.members;
    if (index == NONE || !from->scenario.values[index].count)
        return;
    Bytes *cells = &run->scenario.values[index];
    *cells = from->scenario.values[index];
    cells->items = arena_copy(&run->scenario.arena, cells->items, (size_t)cells->count);
    run->scenario.changed[index] = from->scenario.changed[index];
}

bool run_has_size_of(const Run *run, const Run *other) {
    int32_t index = cases_parameter(run);
    return run->build == other->build && run->scenario.members == other->scenario.members &&
           (index == NONE || bytes_equal(&run->scenario.values[index], &other->scenario.values[index]));
}

Stored run_as_stored(Arena *arena, const Run *run) {
    const char *seed = scenario_seed(&run->scenario, run->build->model, arena_alloc(arena, NUMBER_TEXT_SIZE));
    return (Stored){.model = run->build->model,
                    .scenario = run->scenario,
                    .results = run->results,
                    .seed = seed,
                    .record = ARENA_NEW(arena, Json)};
}

TableChange table_moves(Arena *arena, const Stored *results, int32_t table, const Stored *earlier, double tolerance) {
    int32_t other = model_find_table(earlier->model, results->model->tables.items[table].name);
    if (other == NONE || !earlier->results.tables[other].values)
        return (TableChange){0};
    return compare_table(arena, results, table, earlier, other, tolerance);
}
