#include <inttypes.h>
#include <string.h>

#include "vm/exec/state.h"

void *machine_bytes(Machine *machine, int64_t pointer, int64_t size) {
    if (size == 0)
        return machine->memory.bytes;
    if (size < 0 || memory_room(&machine->memory, pointer) < size ||
        pointer_address(pointer) + (uint64_t)size > machine->memory.top)
        fault_pointer(machine, pointer, size);
    return machine->memory.bytes + pointer_address(pointer);
}

const char *machine_string(Machine *machine, int64_t pointer, size_t *length) {
    const char *text = machine_bytes(machine, pointer, 1);
    const char *end = memchr(text, '\0', (size_t)memory_room(&machine->memory, pointer));
    if (!end)
        machine_fault(machine, "a string does not end within the bounds of its array");
    if (length)
        *length = (size_t)(end - text);
    return text;
}

int64_t machine_room(const Machine *machine, int64_t pointer) {
    int64_t room = memory_room(&machine->memory, pointer);
    int64_t handed_out = (int64_t)machine->memory.top - (int64_t)pointer_address(pointer);
    room = room < handed_out ? room : handed_out;
    return room < 0 ? 0 : room;
}

int64_t machine_alloc(Machine *machine, int64_t size) {
    if (size < 0)
        machine_fault(machine, "cannot allocate %" PRId64 " bytes", size);
    int64_t pointer = memory_allocate(&machine->memory, (uint64_t)size);
    if (!pointer)
        fault_memory(machine);
    return pointer;
}

int64_t machine_new_string(Machine *machine, const char *text, size_t length) {
    int64_t pointer = machine_alloc(machine, (int64_t)length + 1);
    if (length)
        memmove(machine->memory.bytes + pointer_address(pointer), text, length);
    return pointer;
}

void machine_free(Machine *machine, int64_t pointer) {
    const char *problem = memory_release(&machine->memory, pointer);
    if (problem)
        machine_fault(machine, "%s", problem);
}

void machine_log(Machine *machine, const char *text) {
    if (machine->options.host.log && !machine->quiet)
        machine->options.host.log(machine->options.host.context, machine->options.member, text);
}

void *machine_slot(Machine *machine, const SlotKind *kind) {
    FOR_EACH (slot, machine->slots)
        if (slot->kind == kind && slot->state)
            return slot->state;
    LibrarySlot *slot = VEC_PUSH(NULL, &machine->slots, (LibrarySlot){kind, NULL});
    return slot->state = mem_alloc(kind->size);
}

void machine_at_end(Machine *machine, void (*call)(Machine *machine)) {
    machine->at_end = call;
}

const MachineHost *machine_host(const Machine *machine) {
    return &machine->options.host;
}

const Model *machine_model(const Machine *machine) {
    return machine->model;
}

const Scenario *machine_scenario(const Machine *machine) {
    return machine->options.scenario;
}

int32_t machine_member(const Machine *machine) {
    return machine->options.member;
}

bool machine_is_replica(const Machine *machine) {
    return machine->options.replica;
}
