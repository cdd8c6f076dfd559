#include "vm/run/live.h"

#include <math.h>

#include "vm/data/cells.h"
#include "vm/data/prepare.h"
#include "vm/exec/copy.h"
#include "vm/exec/intervene.h"
#include "vm/run/blocks.h"
#include "vm/run/combine.h"

static const Model *model_of(const Live *live) {
    return live->options.executable->model;
}

// ---- Machines

static bool start_stage(Stage *stage, MachineOptions options, Edition *edition, Diags *diags) {
    stage->edition = edition_hold(edition);
    if (!scenario_prepare(&stage->prepared, &edition->scenario, options.executable->model, diags))
        return false;
    options.scenario = &stage->prepared;
    stage->machine = machine_new(&options);
    return machine_prepare(stage->machine, diags);
}

bool live_stage(const Live *live, Stage *stage, Edition *edition, Diags *diags) {
    MachineOptions options = live->options;
    options.replica = true;
    return start_stage(stage, options, edition, diags);
}

void stage_free(Stage *stage) {
    machine_destroy(stage->machine);
    arena_free(&stage->prepared.arena);
    edition_release(stage->edition);
    *stage = (Stage){0};
}

static bool run_until(Live *live, double time, Diags *diags) {
    live_forget(live);
    machine_pause_after(live->own.machine, time);
    MachineStatus status = machine_run(live->own.machine, diags);
    live->state = status == MACHINE_FAILED ? LIVE_FAILED : status == MACHINE_DONE ? LIVE_FINISHED : LIVE_PAUSED;
    return status != MACHINE_FAILED;
}

static bool begin(Live *live, Diags *diags) {
    live->time = NAN;
    if (!model_of(live)->time_based)
        return true;
    if (!run_until(live, -INFINITY, diags))
        return false;
    live->time = live->state == LIVE_FINISHED ? live_end(live) : machine_earliest_time(live->own.machine);
    return true;
}

bool live_start(Live *live, const MachineOptions *options, Edition *edition, Diags *diags) {
    const Model *model = options->executable->model;
    live->options = *options;
    live->options.in_blocks = !model->time_based && !model->serial_reason;
    live->edition = edition_hold(edition);
    return start_stage(&live->own, live->options, edition, diags) && begin(live, diags);
}

bool live_stand_in(Live *live, const MachineOptions *options, Edition *edition, Diags *diags) {
    *live = (Live){.options = *options, .edition = edition_hold(edition), .time = NAN, .stands_in = true};
    return live_stage(live, &live->own, edition, diags);
}

bool live_borrow(Live *live, Machine *machine, Edition *edition, Diags *diags) {
    *live = (Live){.own.machine = machine, .options = *machine_options(machine), .borrowed = true};
    live->options.observer = NULL;
    live->edition = edition_hold(edition);
    return begin(live, diags);
}

bool live_copy(Live *live, const Live *from, const MachineOptions *options, Diags *diags) {
    if (!live_check(from, true, diags))
        return false;
    *live = (Live){.options = from->options, .state = from->state, .time = from->time};
    live->edition = edition_hold(from->edition);
    live->own.edition = edition_hold(from->edition);
    live->options.scenario = &live->own.edition->scenario;
    live->options.host = options ? options->host : (MachineHost){0};
    live->options.replica = false;
    live->own.machine = machine_new(&live->options);
    return machine_copy(live->own.machine, from->own.machine, options ? COPY_TO_RUN : COPY_TO_KEEP, diags);
}

void live_forget(Live *live) {
    machine_destroy(live->view);
    live->view = NULL;
    if (live->stands_in)
        return;
    arena_free(&live->results.arena);
    live->results = (Results){0};
}

void live_free(Live *live) {
    if (live->borrowed)
        live->own.machine = NULL;
    live->stands_in = false;
    live_forget(live);
    stage_free(&live->own);
    stage_free(&live->before);
    stage_free(&live->after);
    edition_release(live->edition);
    edition_release(live->draft);
    arena_free(&live->scratch);
    arena_free(&live->consulting);
    mem_free(live->preview);
    *live = (Live){0};
}

// ---- Running

bool live_check(const Live *live, bool under_way, Diags *diags) {
    if (live->state == LIVE_FAILED)
        diag_error(diags, "the member has failed, or was cancelled, and can only be restored from a snapshot");
    else if (under_way && live->state == LIVE_FINISHED)
        diag_error(diags, "the member has finished");
    else
        return true;
    return false;
}

double live_end(const Live *live) {
    const Model *model = model_of(live);
    int32_t index = model_find_parameter(model, "SimulationEnd");
    if (index == NONE || !scalar_is_real(model->parameters.items[index].scalar))
        return INFINITY;
    const Parameter *end = &model->parameters.items[index];
    double time = cell_real(end->scalar, machine_memory(live->own.machine) + end->address, 0);
    return time < fmin(model->time_infinite, 0x1p127) ? time : INFINITY;
}

bool live_advance(Live *live, double time, Diags *diags) {
    time = fmin(time, live_end(live));
    if (live->state == LIVE_FINISHED || time < live->time)
        return true;
    if (!run_until(live, time, diags))
        return false;
    live->time = isfinite(time) ? time : machine_clock(live->own.machine);
    return true;
}

// In the blocks of any other run, so that the sums are the same to the last bit.
static bool run_blocks(Live *live, Blocks *blocks, Diags *diags) {
    blocks_init(blocks, machine_totals(live->own.machine), &live->edition->scenario,
                machine_case_count(live->own.machine));
    while (blocks->claimed < blocks->count) {
        Block *block = blocks_claim(blocks);
        machine_give_cases(live->own.machine, block->first, block->count, &block->totals);
        if (!run_until(live, INFINITY, diags))
            return false;
        blocks_deliver(blocks, block);
    }
    machine_end_cases(live->own.machine);
    return run_until(live, INFINITY, diags);
}

static void finish_cases(Live *live, Blocks *blocks, Diags *diags) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        run_blocks(live, blocks, diags);
    } else {
        diag_out_of_memory(diags);
        live->state = LIVE_FAILED;
    }
    mem_guard_pop(&guard);
}

bool live_finish(Live *live, Diags *diags) {
    Blocks blocks = {0};
    if (live->state == LIVE_FINISHED)
        return true;
    if (run_until(live, INFINITY, diags) && live->state != LIVE_FINISHED)
        finish_cases(live, &blocks, diags);
    blocks_free(&blocks);
    if (live->state == LIVE_FINISHED && model_of(live)->time_based)
        live->time = isfinite(live_end(live)) ? live_end(live) : machine_clock(live->own.machine);
    return live->state == LIVE_FINISHED;
}

// ---- Looking

static bool make_view(Live *live, Diags *diags) {
    if (live->view && !live->view_ended)
        return true;
    MachineOptions options = live->options;
    options.scenario = &live->edition->scenario;
    machine_destroy(live->view);
    live->view = NULL;
    live->view_ended = true; // and so of no use, until it is whole
    live->view = machine_new(&options);
    live->view_ended = !machine_copy(live->view, live->own.machine, COPY_TO_DISCARD, diags) ||
                       !machine_catch_up(live->view, live->time, diags);
    return !live->view_ended;
}

const uint8_t *live_entity(Live *live, uint32_t entity, Diags *diags) {
    if (!live->preview)
        live->preview = mem_alloc(live->options.executable->largest_entity);
    const uint8_t *bytes = machine_preview(live->own.machine, entity, live->time, live->preview);
    if (bytes)
        return bytes;
    return make_view(live, diags) ? machine_memory(live->view) + ((uint64_t)entity << REF_SHIFT) : NULL;
}

static void combine_alone(Live *live, Machine *machine) {
    const Totals *totals = machine_totals(machine);
    Scenario alone = live->edition->scenario;
    alone.members = 1;
    combine_members(model_of(live), &alone, machine_tables(machine), NULL, false, &live->results);
    live->results.cases = totals->cases;
    live->results.entities = totals->entities;
    live->results.events = totals->events;
    live->results.members = 1;
}

const Results *live_results(Live *live, Diags *diags) {
    if (live->results.members || live->stands_in)
        return &live->results;
    if (live->state == LIVE_PREPARED) {
        diag_error(diags, "a member of a case-based model has no tables until it has finished");
        return NULL;
    }
    if (live->state == LIVE_PAUSED) {
        if (!make_view(live, diags))
            return NULL;
        live->view_ended = true;
        if (!machine_cut_short(live->view, diags))
            return NULL;
    }
    combine_alone(live, live->state == LIVE_PAUSED ? live->view : live->own.machine);
    machine_destroy(live->view);
    live->view = NULL;
    return &live->results;
}
