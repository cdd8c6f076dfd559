// Makes a machine, takes it through the phases of its member, and catches its faults.
#include <math.h>
#include <string.h>

#include "vm/exec/state.h"

// ---- Totals

void totals_init(Totals *totals, const Model *model, const Scenario *scenario) {
    *totals = (Totals){0};
    tallies_init(&totals->tallies, model, scenario->tables);
}

void totals_free(Totals *totals) {
    tallies_free(&totals->tallies);
}

void totals_merge(Totals *total, Totals *block) {
    tallies_merge(&total->tallies, &block->tallies);
    total->case_weights += block->case_weights;
    total->cases += block->cases;
    total->entities += block->entities;
    total->events += block->events;
    block->case_weights = 0;
    block->cases = block->entities = block->events = 0;
}

// ---- Making and destroying

Machine *machine_new(const MachineOptions *options) {
    const Executable *executable = options->executable;
    const Model *model = executable->model;
    Machine *machine = mem_alloc(sizeof(Machine));
    machine->options = *options;
    machine->model = model;
    machine->functions = model->functions.items;
    machine->code = executable->code;
    machine->plans = executable->entities;
    machine->plan_mask = executable->entity_mask;
    machine->window = executable->window;
    machine->observer = options->observer && options->observer->notice ? options->observer : NULL;
    machine->any_order = executable->pure_timing && !machine->observer;
    machine->clock = machine->all_advanced = machine->first_time = -INFINITY;
    machine->until = machine->pause = INFINITY;
    machine->never = model->time_infinite > 0 ? model->time_infinite : INFINITY;
    machine->last_time = nextafter(machine->never, 0);
    machine->just_in_time = model->just_in_time;
    machine->careful_time = model->time_is_float;
    machine->members = options->scenario->members;
    machine->quiet = options->replica;
    machine->totals = &machine->own_totals;
    return machine;
}

static void free_simulation(Machine *machine) {
    const Model *model = machine->model;
    for (int32_t i = 0; machine->sets && i < model->sets.count; i++) {
        for (int32_t cell = 0; machine->sets[i] && cell < model->sets.items[i].cells; cell++)
            if (machine->sets[i][cell].root)
                set_free(&machine->sets[i][cell]);
        mem_free(machine->sets[i]);
    }
    for (int32_t i = 0; machine->cumrates && i < model->parameters.count; i++)
        cumrate_free(&machine->cumrates[i]);
    mem_free(machine->sets);
    mem_free(machine->cumrates);
    mem_free(machine->dirty.items);
    mem_free(machine->untabulated.items);
    queue_free(&machine->queue);
    population_free(&machine->population);
    random_free(&machine->random);
}

void machine_destroy(Machine *machine) {
    if (!machine)
        return;
    FOR_EACH (slot, machine->slots) {
        if (slot->state && slot->kind->destroy)
            slot->kind->destroy(slot->state);
        mem_free(slot->state);
    }
    mem_free(machine->slots.items);
    free_simulation(machine);
    totals_free(&machine->own_totals);
    member_tables_free(&machine->tables);
    memory_free(&machine->memory);
    mem_free(machine);
}

// The last window leaves room for a function's registers, and for those of one that the machine calls from it.
void machine_make_memory(Machine *machine, const Memory *tight) {
    const MachineOptions *options = &machine->options;
    size_t frames = (MAX_CALL_DEPTH + 1) * sizeof(Frame);
    size_t registers = (MAX_REGISTERS + 2 * ((size_t)machine->window + 8)) * sizeof(Value);
    size_t reach = options->executable->largest_entity;
    uint8_t *host = tight ? memory_init_tight(&machine->memory, tight, reach, frames + registers)
                          : memory_init(&machine->memory, machine->model->static_size, reach, frames + registers,
                                        options->shares > 0 ? options->shares : 1);
    if (options->most_memory && options->most_memory < machine->memory.limit)
        machine->memory.limit = options->most_memory;
    machine->frame = machine->frames = (Frame *)host;
    machine->last_frame = machine->frames + MAX_CALL_DEPTH;
    machine->frame->data = machine->memory.stack_end;
    machine->registers = machine->first_register = (Value *)(host + frames);
    machine->last_window = machine->first_register + MAX_REGISTERS;
}

static void load_parameters(Machine *machine) {
    const Model *model = machine->model;
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        const Bytes *value = &machine->options.scenario->values[i];
        uint8_t *place = machine->memory.bytes + parameter->address;
        if (parameter->scalar == SCALAR_TEXT) {
            size_t length = value->count > 0 ? (size_t)value->count - 1 : 0;
            int64_t text = machine_new_string(machine, (const char *)value->items, length);
            memcpy(place, &text, sizeof text);
        } else if (value->count > 0) {
            memcpy(place, value->items, (size_t)value->count);
        }
    }
}

static void start(Machine *machine) {
    const Model *model = machine->model;
    const Scenario *scenario = machine->options.scenario;
    machine->started = true;
    machine_make_memory(machine, NULL);
    if (model->data.count > 0)
        memcpy(machine->memory.bytes + model->data_address, model->data.items, (size_t)model->data.count);
    population_init(&machine->population, model->entities.count);
    queue_reserve(&machine->queue, 1);
    random_init(&machine->random, model->generator, model->streams, machine->options.member);
    machine->cumrates = mem_alloc((size_t)model->parameters.count * sizeof(Cumrate));
    machine->sets = mem_alloc((size_t)model->sets.count * sizeof(Set *));
    for (int32_t i = 0; i < model->sets.count; i++)
        machine->sets[i] = mem_alloc((size_t)model->sets.items[i].cells * sizeof(Set));
    totals_init(&machine->own_totals, model, scenario);
    machine->tallies = machine->own_totals.tallies.items;
    member_tables_init(&machine->tables, model, scenario->tables);
    load_parameters(machine);
}

Cumrate *machine_cumrate(Machine *machine, int32_t parameter, int64_t row) {
    const Parameter *declared = &machine->model->parameters.items[parameter];
    Cumrate *cumrate = &machine->cumrates[parameter];
    if (cumrate->rows == 0)
        cumrate_build(cumrate, machine->model, declared, machine->memory.bytes + declared->address);
    if (row < 0 || row >= cumrate->rows)
        machine_fault(machine, "a condition of the lookup in '%s' is out of range", declared->name);
    return cumrate;
}

// ---- Running

// Makes the function the next thing that the interpreter runs, above whatever is suspended.
static void push_call(Machine *machine, int32_t index, const Value *arguments) {
    const Function *function = &machine->functions[index];
    Frame *frame = machine->frame;
    Value *registers = machine->registers + (frame > machine->frames ? machine->window : 0);
    if (frame >= machine->last_frame || registers > machine->last_window ||
        frame->data - machine->memory.stack_start < function->frame_size)
        fault_depth(machine, function);
    frame[1] = (Frame){machine->ip, machine->registers, frame->data - function->frame_size, RESUME_HOST, false};
    for (int32_t i = 0; arguments && i < function->parameters; i++)
        registers[i] = arguments[i];
    machine->frame++;
    machine->registers = registers;
    machine->ip = machine->code + function->start;
}

static void end_phase(Machine *machine) {
    const Model *model = machine->model;
    if (machine->phase == ENTRY_PREPARE) {
        for (int32_t i = 0; i < model->parameters.count; i++)
            cumrate_free(&machine->cumrates[i]); // what was drawn from so far may have changed since
    } else if (machine->phase == ENTRY_SIMULATE) {
        if (machine->cases.stage == CASES_IN_BLOCK)
            machine_fault(machine, "the simulation ended before all its cases had run");
        if (machine->cases.under_way)
            notify(machine, NOTICE_CASE_ENDED, NULL, NONE);
        machine->cases.under_way = false;
    } else if (machine->phase == ENTRY_SCALE) {
        double scale = model->entries[ENTRY_SCALE] == NONE ? 1 : machine->result.f;
        member_tables_complete(&machine->tables, &machine->own_totals.tallies, scale, machine->memory.bytes);
        for (int32_t i = 0; i < model->tables.count; i++)
            machine->tallies[i].rows = NULL; // they are spent, and take no increments from later code
    } else if (machine->phase == ENTRY_FINISH) {
        if (machine->at_end)
            machine->at_end(machine);
        notify(machine, NOTICE_MEMBER_ENDED, NULL, NONE);
    }
}

MachineStatus machine_run_phases(Machine *machine, Entry end) {
    if (!machine->started)
        start(machine);
    for (; machine->phase < end; machine->phase++) {
        int32_t entry = machine->model->entries[machine->phase];
        if (entry != NONE) {
            if (!machine->suspended)
                push_call(machine, entry, NULL);
            MachineStatus status = interpret(machine);
            machine->suspended = status != MACHINE_DONE;
            if (machine->suspended)
                return status;
        }
        end_phase(machine);
    }
    return MACHINE_DONE;
}

void machine_invoke(Machine *machine, int32_t function, const Value *arguments) {
    double pause = machine->pause;
    machine->pause = INFINITY;
    push_call(machine, function, arguments);
    if (interpret(machine) != MACHINE_DONE)
        machine_fault(machine, "a function that is called between events cannot run the simulation");
    machine->pause = pause;
}

MachineStatus machine_guard(Machine *machine, MachineWork *work, const void *context, Diags *diags) {
    if (machine->failed) {
        diag_error(diags, "the member cannot continue after its error");
        return MACHINE_FAILED;
    }
    volatile MachineStatus status = MACHINE_FAILED;
    jmp_buf on_fault;
    MemGuard guard;
    machine->diags = diags;
    machine->on_fault = &on_fault;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) != 0)
        diag_out_of_memory(diags);
    else if (setjmp(on_fault) == 0)
        status = work(machine, context);
    mem_guard_pop(&guard);
    machine->on_fault = NULL;
    machine->failed = status == MACHINE_FAILED;
    return status;
}

static MachineStatus run_phases(Machine *machine, const void *end) {
    return machine_run_phases(machine, *(const Entry *)end);
}

MachineStatus machine_run(Machine *machine, Diags *diags) {
    return machine_guard(machine, run_phases, &(Entry){ENTRY_COUNT}, diags);
}

bool machine_prepare(Machine *machine, Diags *diags) {
    return machine_guard(machine, run_phases, &(Entry){ENTRY_SIMULATE}, diags) == MACHINE_DONE;
}

typedef struct {
    int32_t function;
    const Value *arguments;
} HostCall;

static MachineStatus run_call(Machine *machine, const void *context) {
    const HostCall *call = context;
    machine_invoke(machine, call->function, call->arguments);
    return MACHINE_DONE;
}

bool machine_call(Machine *machine, int32_t function, const Value *arguments, Value *result, Diags *diags) {
    bool done = machine_guard(machine, run_call, &(HostCall){function, arguments}, diags) == MACHINE_DONE;
    if (done && result)
        *result = machine->result;
    return done;
}

void machine_set_scenario(Machine *machine, const Scenario *scenario) {
    machine->options.scenario = scenario;
}

void machine_pause_after(Machine *machine, double time) {
    machine->pause = time;
    if (time < machine->limit)
        machine->limit = time;
}

void machine_notify(Machine *machine, NoticeKind kind, const Entity *entity, int32_t index, double time) {
    Notice notice = {kind, entity, entity ? plan_of(machine, entity)->index : NONE, index, time};
    machine->observer->notice(machine->observer->context, machine, &notice);
}

// ---- What it tells

Totals *machine_totals(Machine *machine) {
    return &machine->own_totals;
}

const Population *machine_population(const Machine *machine) {
    return &machine->population;
}

double machine_clock(const Machine *machine) {
    return machine->clock;
}

double machine_progress(const Machine *machine) {
    if (machine->phase != ENTRY_SIMULATE)
        return machine->phase > ENTRY_SIMULATE;
    double share = machine->cases.count > 0
                       ? (double)machine->cases.next / (double)machine->cases.count
                       : (machine->clock - machine->first_time) / (machine->until - machine->first_time);
    return share > 0 ? fmin(share, 1) : 0;
}

const MemberTables *machine_tables(const Machine *machine) {
    return &machine->tables;
}

MemberTables machine_take_tables(Machine *machine) {
    MemberTables tables = machine->tables;
    machine->tables = (MemberTables){0};
    return tables;
}

bool machine_finish_again(Machine *machine, MemberTables *tables, Diags *diags) {
    int32_t entry = machine->model->entries[ENTRY_FINISH];
    MemberTables own = machine->tables;
    machine->tables = *tables;
    machine->quiet = true;
    bool done = entry == NONE || machine_call(machine, entry, NULL, NULL, diags);
    *tables = machine->tables;
    machine->tables = own;
    return done;
}
