// Faults: what went wrong, the line of the model that led there, and the event, entity, time and case.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "vm/exec/state.h"

// Far more events than any model runs at one time, and few enough to be reported in about a second.
enum { EVENTS_AT_AN_INSTANT = 20000000, FURTHER_FOR_EACH_ENTITY = 1000, SHOWN_CALLERS = 3 };

static const Origin *origin_of(const Machine *machine, const Instruction *instruction) {
    return instruction ? &machine->model->origins.items[instruction - machine->code] : NULL;
}

static const char *subject_of(const Machine *machine, const char *otherwise) {
    const Origin *origin = origin_of(machine, machine->ip);
    return origin && origin->subject != NONE ? machine->model->strings.items[origin->subject] : otherwise;
}

static bool is_in_model(const Machine *machine, const Origin *origin) {
    return origin && origin->pos.file &&
           sources_file(&machine->model->sources, origin->pos.file)->origin == SOURCE_MODEL;
}

// The innermost place in the model's own files, and in *frame the frame of its function.
static Pos model_place(const Machine *machine, const Frame **frame) {
    const Origin *innermost = origin_of(machine, machine->ip), *origin = innermost;
    for (*frame = machine->frame; !is_in_model(machine, origin) && *frame > machine->frames; --*frame)
        origin = origin_of(machine, (*frame)->caller);
    return is_in_model(machine, origin) ? origin->pos : innermost ? innermost->pos : (Pos){0};
}

static void note_callers(Machine *machine, const Frame *frame) {
    for (int shown = 0; shown < SHOWN_CALLERS && frame > machine->frames && frame->resume == RESUME_CALLER;
         shown++, frame--) {
        const Origin *origin = origin_of(machine, frame->caller);
        if (is_in_model(machine, origin))
            diag_add(machine->diags, DIAG_NOTE, &machine->model->sources, origin->pos, "called from '%s'",
                     machine->functions[origin->function].name);
    }
}

static void note_circumstances(Machine *machine) {
    static const char *const phases[ENTRY_COUNT + 1] = {"before the simulation, ", "in PreSimulation, ",    "", "",
                                                        "after the simulation, ",  "after the simulation, "};
    Buf text = {.arena = &machine->diags->arena};
    buf_puts(&text, phases[machine->phase]);
    const EventOf *event = machine->guarded ? &machine->timing : &machine->running;
    const char *when = machine->guarded ? "in the time function of" : machine->in_event ? "in" : "after";
    if (machine->phase == ENTRY_SIMULATE && event->entity) {
        const EntityType *type = event->plan->type;
        buf_printf(&text, "%s event '%s' of %s with entity_id %d, ", when, type->events.items[event->event].name,
                   type->name, machine->guarded ? event->entity->id : event->id);
    }
    double time = machine->guarded && event->entity ? event->entity->time : machine->clock;
    if (machine->phase == ENTRY_SIMULATE && isfinite(time))
        buf_printf(&text, "at time %.15g, ", time);
    buf_printf(&text, "in member %d, with %s %" PRId64, machine->options.member,
               machine->cases.under_way ? "case seed" : "seed", machine->random.master_seed);
    diag_add(machine->diags, DIAG_NOTE, NULL, (Pos){0}, "%s", text.text);
}

static void note_trace_command(Machine *machine) {
    const char *command = machine->options.scenario->trace_command;
    const EventOf *event = machine->guarded ? &machine->timing : &machine->running;
    bool by_entity = machine->model->time_based;
    if (!command || machine->phase != ENTRY_SIMULATE || !(by_entity ? event->entity != NULL : machine->cases.under_way))
        return;
    const char *member =
        machine->members > 1 ? arena_printf(&machine->diags->arena, " --member %d", machine->options.member) : "";
    int64_t number = !by_entity ? machine->random.master_seed : machine->guarded ? event->entity->id : event->id;
    diag_add(machine->diags, DIAG_NOTE, NULL, (Pos){0}, "to see what led to it: %s%s %s %" PRId64, command, member,
             by_entity ? "--entity" : "--case-seed", number);
}

static _Noreturn void conclude(Machine *machine) {
    note_circumstances(machine);
    note_trace_command(machine);
    longjmp(*machine->on_fault, 1);
}

void machine_fault(Machine *machine, const char *format, ...) {
    const Frame *frame;
    Pos pos = model_place(machine, &frame);
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(machine->diags, DIAG_ERROR, &machine->model->sources, pos, format, arguments);
    va_end(arguments);
    note_callers(machine, frame);
    conclude(machine);
}

void fault_at(Machine *machine, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(machine->diags, DIAG_ERROR, &machine->model->sources, pos, format, arguments);
    va_end(arguments);
    conclude(machine);
}

void fault_subject(Machine *machine, const char *before, const char *otherwise, const char *after) {
    machine_fault(machine, "%s%s%s", before, subject_of(machine, otherwise), after);
}

void fault_range(Machine *machine, int64_t value, int64_t low, int64_t high) {
    machine_fault(machine, "the value %" PRId64 " is outside the range %" PRId64 " to %" PRId64 " of %s", value, low,
                  high, subject_of(machine, "its type"));
}

void fault_index(Machine *machine, int64_t index, int64_t size) {
    machine_fault(machine, "the index %" PRId64 " is outside the bounds 0 to %" PRId64 " of %s", index, size - 1,
                  subject_of(machine, "the array"));
}

void fault_pointer(Machine *machine, int64_t pointer, int64_t size) {
    const Memory *memory = &machine->memory;
    uint64_t index = pointer_bounds(pointer), address = pointer_address(pointer);
    if (address < STATIC_START)
        machine_fault(machine, "a null pointer is used");
    if (index == 0 || index >= (uint64_t)memory->bounds.count || size < 0)
        machine_fault(machine, "an access of %" PRId64 " bytes through a pointer is outside memory", size);
    const Bounds *bounds = &memory->bounds.items[index];
    if (bounds->freed)
        machine_fault(machine, "a pointer is used after its memory was freed");
    int64_t offset = (int64_t)(address - bounds->start), length = (int64_t)bounds->size;
    if (size > 0 && size <= length && offset % size == 0 && length % size == 0)
        machine_fault(machine,
                      "the index %" PRId64 " is outside the bounds 0 to %" PRId64 " of the array behind a pointer",
                      offset / size, length / size - 1);
    machine_fault(machine,
                  "an access of %" PRId64 " bytes at byte %" PRId64 " is outside the bounds of an array of %" PRId64
                  " bytes",
                  size, offset, length);
}

void fault_entity(Machine *machine, const Entity *entity) {
    const char *subject = subject_of(machine, NULL);
    const char *through = subject ? arena_printf(&machine->diags->arena, ": %s", subject) : "";
    uint32_t slot = population_find(&machine->population, &machine->memory, entity);
    if ((const uint8_t *)entity == machine->memory.bytes)
        machine_fault(machine, "a null link or entity pointer is used%s", through);
    if (slot && machine->population.slots.items[slot].life == LIFE_POOLED)
        machine_fault(machine, "%s %d is used after it has finished%s", plan_of(machine, entity)->type->name,
                      entity->id, through);
    machine_fault(machine, "what is used as an entity here is not one, or has been overwritten%s", through);
}

void fault_depth(Machine *machine, const Function *callee) {
    const char *name = callee ? callee->name : "an event";
    if (machine->frame >= machine->last_frame)
        machine_fault(machine, "calls of '%s' are nested deeper than the limit of %d; is the recursion endless?", name,
                      MAX_CALL_DEPTH);
    machine_fault(
        machine,
        "the stack of %d MB is full at a call of '%s', at a depth of %td; is the recursion endless, or a local "
        "array too large?",
        MEMORY_STACK_SIZE >> 20, name, machine->frame - machine->frames);
}

void fault_memory(Machine *machine) {
    machine_fault(machine, "out of memory: a member is limited to %" PRIu64 " MB here", machine->memory.limit >> 20);
}

void fault_stream(Machine *machine, int64_t stream) {
    machine_fault(machine, "the random stream %" PRId64 " is outside the model's streams, 0 to %d", stream,
                  machine->random.count - 1);
}

// The self-scheduling event has no name or code that the modeller knows, so its entity stands for it.
static _Noreturn void fault_event(Machine *machine, const char *problem) {
    const EntityType *type = machine->running.plan->type;
    const Event *event = &type->events.items[machine->running.event];
    if (event->self_scheduling)
        fault_at(machine, type->doc.pos, "the change of a self-scheduling attribute of %s %s", type->name, problem);
    fault_at(machine, machine->functions[event->time_function].pos, "event '%s' %s", event->name, problem);
}

void check_time_travel(Machine *machine) {
    if (!machine->model->allow_time_travel || !machine->just_in_time)
        fault_event(machine,
                    arena_printf(&machine->diags->arena,
                                 "is scheduled in the past: its time %.15g is earlier than the entity's time %.15g",
                                 machine->clock, machine->running.entity->time));
}

static void check_instant(Machine *machine) {
    if (machine->instant.clock != machine->clock || machine->instant.case_index != machine->cases.next) {
        machine->instant.clock = machine->clock;
        machine->instant.case_index = machine->cases.next;
        machine->instant.event = machine->event_counter;
    }
    int64_t limit = EVENTS_AT_AN_INSTANT + FURTHER_FOR_EACH_ENTITY * (int64_t)machine->population.active;
    if (machine->event_counter - machine->instant.event <= limit || !machine->running.entity)
        return;
    machine->guarded = false;
    fault_event(machine,
                arena_printf(&machine->diags->arena,
                             "repeats for ever: more than %" PRId64 " events have run without time moving on", limit));
}

void machine_poll(Machine *machine) {
    machine->fuel = POLL_INTERVAL;
    if (!isfinite(machine->first_time) && machine->running.entity)
        machine->first_time = machine->clock;
    check_instant(machine);
    if (machine->options.host.poll && !machine->options.host.poll(machine->options.host.context, machine))
        machine_fault(machine, "the run was interrupted");
}
