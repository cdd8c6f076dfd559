// Model code holds only addresses within its linear memory, so its state is copied as bytes. What is left to do is the
// machine's own pointers.
#include "vm/exec/copy.h"

#include <string.h>

#include "vm/exec/state.h"

typedef struct {
    const Machine *from;
    CopyPurpose purpose;
} Copying;

// Takes every plain field, and keeps its own of the others, which are empty in a new machine.
static void copy_fields(Machine *machine, const Machine *from) {
    const Machine own = *machine;
    *machine = *from;
    machine->options = own.options;
    machine->observer = own.observer;
    machine->any_order = own.any_order;
    machine->quiet = own.quiet;
    machine->diags = own.diags;
    machine->on_fault = own.on_fault;
    machine->totals = own.totals;
    machine->own_totals.tallies = own.own_totals.tallies;
    machine->tables = own.tables;
    machine->dirty = own.dirty;
    machine->untabulated = own.untabulated;
    machine->random = own.random;
    machine->population = own.population;
    machine->sets = own.sets;
    machine->cumrates = own.cumrates;
    machine->memory = own.memory;
    machine->queue = own.queue;
    machine->slots = own.slots;
}

static void copy_stacks(Machine *machine, const Machine *from) {
    ptrdiff_t depth = from->frame - from->frames, used = from->registers - from->first_register;
    memcpy(machine->frames, from->frames, (size_t)(depth + 1) * sizeof(Frame));
    memcpy(machine->first_register, from->first_register, ((size_t)used + from->window) * sizeof(Value));
    for (ptrdiff_t i = 1; i <= depth; i++)
        machine->frames[i].registers = machine->first_register + (from->frames[i].registers - from->first_register);
    machine->frame = machine->frames + depth;
    machine->registers = machine->first_register + used;
}

static Entity *same_entity(const Machine *machine, const Machine *from, const Entity *entity) {
    return entity ? entity_at(&machine->memory, entity_reference(&from->memory, entity)) : NULL;
}

static void copy_simulation(Machine *machine, const Machine *from) {
    const Model *model = from->model;
    machine->running.entity = same_entity(machine, from, from->running.entity);
    machine->timing.entity = same_entity(machine, from, from->timing.entity);
    VEC_ASSIGN(&machine->dirty, &from->dirty);
    VEC_ASSIGN(&machine->untabulated, &from->untabulated);
    random_copy(&machine->random, &from->random);
    population_copy(&machine->population, &from->population, model->entities.count);
    queue_copy(&machine->queue, &from->queue);
    machine->cumrates = mem_alloc((size_t)model->parameters.count * sizeof(Cumrate));
    for (int32_t i = 0; i < model->parameters.count; i++)
        cumrate_copy(&machine->cumrates[i], &from->cumrates[i]);
    machine->sets = mem_alloc((size_t)model->sets.count * sizeof(Set *));
    for (int32_t i = 0; i < model->sets.count; i++) {
        machine->sets[i] = mem_alloc((size_t)model->sets.items[i].cells * sizeof(Set));
        for (int32_t cell = 0; cell < model->sets.items[i].cells; cell++)
            set_copy(&machine->sets[i][cell], &from->sets[i][cell]);
    }
}

static void copy_tables(Machine *machine, const Machine *from) {
    const Model *model = from->model;
    const TableUse *uses = machine->options.scenario->tables;
    tallies_init(&machine->own_totals.tallies, model, uses);
    tallies_copy(&machine->own_totals.tallies, &from->own_totals.tallies);
    machine->tallies = machine->own_totals.tallies.items;
    member_tables_init(&machine->tables, model, uses);
    for (int32_t i = 0; i < model->tables.count; i++) {
        const TableValues *values = &from->tables.items[i];
        if (values->measures)
            memcpy(machine->tables.items[i].measures, values->measures,
                   (size_t)(values->cells * model->tables.items[i].measures.count) * sizeof(double));
    }
}

static MachineStatus copy(Machine *machine, const void *context) {
    const Copying *copying = context;
    const Machine *from = copying->from;
    copy_fields(machine, from);
    machine->options.replica |= copying->purpose == COPY_TO_DISCARD;
    machine->quiet |= machine->options.replica;
    machine_make_memory(machine, copying->purpose == COPY_TO_KEEP ? &from->memory : NULL);
    memory_copy(&machine->memory, &from->memory, from->frame->data);
    copy_stacks(machine, from);
    copy_simulation(machine, from);
    copy_tables(machine, from);
    FOR_EACH (slot, from->slots) {
        const char *problem = slot->state && slot->kind->copy
                                  ? slot->kind->copy(machine, machine_slot(machine, slot->kind), slot->state)
                                  : NULL;
        if (problem) {
            diag_error(machine->diags, "the state of the member cannot be copied: %s", problem);
            return MACHINE_FAILED;
        }
    }
    return MACHINE_DONE;
}

bool machine_copy(Machine *machine, const Machine *from, CopyPurpose purpose, Diags *diags) {
    return machine_guard(machine, copy, &(Copying){from, purpose}, diags) == MACHINE_DONE;
}
