#include "vm/exec/intervene.h"

#include <string.h>

#include "vm/exec/clock.h"
#include "vm/exec/life.h"
#include "vm/exec/marks.h"
#include "vm/sim/multilink.h"

static double model_time(const Machine *machine, double time) {
    return machine->model->time_is_float ? round_time_float(time, machine->precision)
                                         : round_time(time, machine->precision);
}

// ---- Looking

uint8_t *machine_memory(const Machine *machine) {
    return machine->memory.bytes;
}

const MachineOptions *machine_options(const Machine *machine) {
    return &machine->options;
}

bool machine_has_events(const Machine *machine) {
    return machine->queue.count > 0 || machine->dirty.count > 0;
}

double machine_earliest_time(const Machine *machine) {
    const Slot *slots = machine->population.slots.items;
    double earliest = INFINITY;
    for (uint32_t slot = slots[0].older; slot; slot = slots[slot].older)
        earliest = fmin(earliest, entity_at(&machine->memory, slots[slot].entity)->time);
    return isfinite(earliest) ? earliest : isfinite(machine->clock) ? machine->clock : 0;
}

uint32_t machine_set_count(const Machine *machine, int32_t set, int32_t cell) {
    return machine->sets[set][cell].count;
}

uint32_t machine_set_item(Machine *machine, int32_t set, int32_t cell, uint32_t position) {
    return set_item(&machine->sets[set][cell], position);
}

uint32_t machine_next_link(const Machine *machine, uint32_t entity, const Attribute *multilink, int64_t *position) {
    const uint8_t *bytes = (const uint8_t *)entity_at(&machine->memory, entity);
    return multilink_next(&machine->memory, (const Multilink *)(bytes + multilink->offset), position);
}

int32_t machine_entity_type(const Machine *machine, uint32_t entity) {
    const Entity *found = entity_in(machine, (uint64_t)entity << REF_SHIFT);
    uint32_t index = population_find(&machine->population, &machine->memory, found);
    const Slot *slot = &machine->population.slots.items[index];
    return index && slot->entity == entity && slot->life != LIFE_POOLED ? slot->type : NONE;
}

const uint8_t *machine_preview(const Machine *machine, uint32_t entity, double time, void *space) {
    const Entity *own = entity_at(&machine->memory, entity);
    const EntityPlan *plan = plan_of(machine, own);
    time = model_time(machine, time);
    if (!own->active || !(own->time < time))
        return (const uint8_t *)own;
    if (!plan->plain_time)
        return NULL;
    clock_advance(machine, plan, memcpy(space, own, plan->type->size), time);
    return space;
}

// ---- Moving on

static void move_on(Machine *machine, Entity *entity) {
    const EntityPlan *plan = plan_of(machine, entity);
    Value arguments[] = {{.u = (uint64_t)entity_reference(&machine->memory, entity) << REF_SHIFT},
                         {.f = machine->clock}};
    if (!(entity->time < machine->clock))
        return;
    if (plan->plain_time && entity->active)
        clock_advance(machine, plan, entity, machine->clock);
    else
        machine_invoke(machine, plan->type->set_time, arguments);
}

// The newest first, as ADVANCE_ALL does.
static void move_all_on(Machine *machine) {
    const Population *population = &machine->population;
    for (uint32_t slot = population->slots.items[0].older; slot && population->slots.items[slot].life == LIFE_ACTIVE;
         slot = population->slots.items[slot].older)
        move_on(machine, entity_at(&machine->memory, population->slots.items[slot].entity));
}

static void close_event(Machine *machine) {
    marks_tabulate_all(machine);
    machine->event_counter++;
}

// At the end of a simulation Modgen closes the last event before it moves entities on, and OpenM++ does not.
static MachineStatus catch_up(Machine *machine, const void *time) {
    if (machine->model->dialect == DIALECT_MODGEN)
        close_event(machine);
    machine->clock = model_time(machine, *(const double *)time);
    move_all_on(machine);
    return MACHINE_DONE;
}

bool machine_catch_up(Machine *machine, double time, Diags *diags) {
    return machine_guard(machine, catch_up, &time, diags) == MACHINE_DONE;
}

static MachineStatus cut_short(Machine *machine, const void *unused) {
    (void)unused;
    while (machine->population.active > 0) {
        const Slot *slots = machine->population.slots.items, *newest = &slots[slots[0].older];
        life_exit(machine, &machine->plans[newest->type], entity_at(&machine->memory, newest->entity));
    }
    machine->phase = ENTRY_SCALE;
    machine->suspended = false;
    machine->pause = INFINITY;
    return machine_run_phases(machine, ENTRY_COUNT);
}

bool machine_cut_short(Machine *machine, Diags *diags) {
    return machine_guard(machine, cut_short, NULL, diags) == MACHINE_DONE;
}

// ---- Changing

static MachineStatus intervene(Machine *machine, const void *context) {
    double time = model_time(machine, *(const double *)context);
    if (machine->clock == time && !machine->running.entity)
        return MACHINE_DONE;
    close_event(machine);
    machine->running.entity = NULL;
    machine->clock = time;
    if (!machine->just_in_time)
        move_all_on(machine);
    return MACHINE_DONE;
}

bool machine_intervene(Machine *machine, double time, Diags *diags) {
    return machine_guard(machine, intervene, &time, diags) == MACHINE_DONE;
}

typedef struct {
    int32_t setter;
    Value arguments[2];
} Assigning;

static MachineStatus assign(Machine *machine, const void *context) {
    const Assigning *assigning = context;
    move_on(machine, entity_in(machine, assigning->arguments[0].u));
    machine_invoke(machine, assigning->setter, assigning->arguments);
    return MACHINE_DONE;
}

bool machine_assign(Machine *machine, uint32_t entity, const Attribute *attribute, Value value, Diags *diags) {
    Assigning assigning = {attribute->setter, {{.u = (uint64_t)entity << REF_SHIFT}, value}};
    return machine_guard(machine, assign, &assigning, diags) == MACHINE_DONE;
}

static MachineStatus refresh(Machine *machine, const void *parameter) {
    const Population *population = &machine->population;
    for (uint32_t slot = population->slots.items[0].newer; slot && population->slots.items[slot].life == LIFE_ACTIVE;
         slot = population->slots.items[slot].newer) {
        Value arguments[] = {{.u = (uint64_t)population->slots.items[slot].entity << REF_SHIFT},
                             {.i = *(const int32_t *)parameter}};
        machine_invoke(machine, machine->model->refreshers.items[population->slots.items[slot].type], arguments);
    }
    return MACHINE_DONE;
}

bool machine_refresh(Machine *machine, int32_t parameter, Diags *diags) {
    return machine_guard(machine, refresh, &parameter, diags) == MACHINE_DONE;
}

static void load_tables(MemberTables *tables, const Model *model, const TableUse *uses, const Results *results) {
    member_tables_init(tables, model, uses);
    for (int32_t i = 0; i < model->tables.count; i++)
        if (tables->items[i].measures && results->tables && results->tables[i].values)
            memcpy(tables->items[i].measures, results->tables[i].values,
                   (size_t)(tables->items[i].cells * model->tables.items[i].measures.count) * sizeof(double));
}

static MachineStatus consult(Machine *machine, const void *context) {
    const Consultation *consultation = context;
    if (consultation->tables)
        load_tables(&machine->tables, machine->model, machine->options.scenario->tables, consultation->tables);
    machine_invoke(machine, consultation->function, consultation->arguments);
    return MACHINE_DONE;
}

// TOUCH leaves an entity alone while the clock is not finite.
bool machine_consult(Machine *machine, const Consultation *consultation, Value *result, Diags *diags) {
    MemberTables own = machine->tables;
    double clock = machine->clock;
    machine->tables = consultation->tables ? (MemberTables){0} : own;
    machine->clock = consultation->intervenes ? clock : -INFINITY;
    bool done = machine_guard(machine, consult, consultation, diags) == MACHINE_DONE;
    machine->clock = clock;
    if (consultation->tables) {
        member_tables_free(&machine->tables);
        machine->tables = own;
    }
    *result = machine->result;
    return done;
}
