// The cases of a member: their seeds, and the blocks in which they are handed out.
#include <math.h>

#include "vm/exec/state.h"

// Half of the ids are kept for the case under way. Ids start again rather than overflow in a run of billions.
static int64_t id_limit(const Machine *machine) {
    return INT32_MAX / 2 / machine->members + 1;
}

void cases_plan(Machine *machine, int64_t count, int64_t seed) {
    int32_t generators = machine->model->case_generators, member = machine->options.member;
    if (machine->options.in_blocks && machine->cases.stage > CASES_PLANNED)
        machine_fault(machine, "the cases of a member are planned twice");
    count = count < 0 ? 0 : count;
    machine->cases = (Cases){.count = count,
                             .stop = machine->options.in_blocks ? 0 : count,
                             .seed = case_seed_first(generators, member, seed & RANDOM_MODULUS),
                             .multiplier = case_seed_multiplier(generators, member),
                             .stage = CASES_PLANNED};
}

void cases_skip(Machine *machine, int64_t count) {
    Cases *cases = &machine->cases;
    if (cases->stage == CASES_IN_BLOCK)
        machine_fault(machine, "cases cannot be skipped while they run side by side");
    if (count <= 0)
        return;
    cases->seed = case_seed_skip(cases->seed, cases->multiplier, (uint64_t)count);
    cases->next = count < INT64_MAX - cases->next ? cases->next + count : INT64_MAX;
}

static void count_into(Machine *machine, Totals *totals) {
    machine->totals = totals;
    machine->tallies = totals->tallies.items;
}

COLD static CaseStep end_block(Machine *machine) {
    Cases *cases = &machine->cases;
    if (!machine->options.in_blocks || cases->stage == CASES_UNPLANNED || cases->stage == CASES_ENDED)
        return CASE_NONE;
    if (machine->population.active > 0)
        machine_fault(machine, "entities are in the simulation between two cases that run side by side");
    if (cases->stage == CASES_PLANNED) {
        cases->first = cases->next < cases->count ? cases->next : cases->count;
        cases->first_seed = cases->seed;
        cases->first_ids = machine->ids;
    }
    count_into(machine, &machine->own_totals);
    return CASE_WANTED;
}

static void end_case(Machine *machine) {
    notify(machine, NOTICE_CASE_ENDED, NULL, NONE);
    machine->cases.under_way = false;
    if (machine->population.active == 0) {
        FOR_EACH (dirty, machine->dirty)
            entity_at(&machine->memory, dirty->entity)->watch = 0;
        machine->dirty.count = machine->untabulated.count = 0;
        if (UNLIKELY(machine->ids * machine->members > INT32_MAX / 2))
            machine->ids = 0;
    }
    population_recycle(&machine->population, &machine->memory);
}

CaseStep cases_next(Machine *machine) {
    Cases *cases = &machine->cases;
    if (UNLIKELY(machine->in_event || machine->recomputing))
        machine_fault(machine, "a case cannot begin within an event");
    if (cases->under_way)
        end_case(machine);
    machine->running.entity = NULL;
    if (UNLIKELY(cases->next >= cases->stop))
        return end_block(machine);
    random_seed(&machine->random, cases->seed);
    cases->seed = case_seed_next(cases->seed, cases->multiplier);
    cases->next++;
    cases->under_way = true;
    machine->totals->cases++;
    machine->clock = machine->all_advanced = -INFINITY;
    notify(machine, NOTICE_CASE_BEGINS, NULL, NONE);
    return CASE_BEGUN;
}

int64_t machine_case_count(const Machine *machine) {
    return machine->cases.count - machine->cases.first;
}

// A block starts from a state that depends on nothing that this machine ran before it. Its ids are those of a run in
// turn when each case has one entity.
static void move_to_case(Machine *machine, int64_t first, int64_t count) {
    Cases *cases = &machine->cases;
    cases->next = cases->first + first;
    cases->stop = cases->next + count;
    cases->seed = case_seed_skip(cases->first_seed, cases->multiplier, (uint64_t)first);
    machine->ids = cases->first_ids + first % id_limit(machine);
    machine->clock = -INFINITY;
    random_seed(&machine->random, cases->seed);
}

void machine_give_cases(Machine *machine, int64_t first, int64_t count, Totals *totals) {
    move_to_case(machine, first, count);
    machine->cases.stage = CASES_IN_BLOCK;
    machine->quiet = false;
    count_into(machine, totals);
}

void machine_end_cases(Machine *machine) {
    move_to_case(machine, machine_case_count(machine), 0);
    machine->cases.stage = CASES_ENDED;
}

int64_t machine_case_seed(const Machine *machine) {
    return machine->random.master_seed;
}
