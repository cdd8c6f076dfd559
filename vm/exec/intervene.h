// What a host can do to a machine that has paused at a time. A pause leaves entities where their last events left
// them, as moving them on would change the rounding of their durations. So looking at them as they are at that time
// takes a copy, of an entity or of the machine, and only a change moves the machine's own.
//
// Each function that takes `diags` can fault in model code, which fails the machine.
#pragma once

#include "vm/exec/machine.h"

// ---- Looking

uint8_t *machine_memory(const Machine *machine);
const MachineOptions *machine_options(const Machine *machine);
bool machine_has_events(const Machine *machine);
double machine_earliest_time(const Machine *machine); // of its active entities; without any, its clock or 0

// The entities of one cell of a set: their number, and the reference at a position.
uint32_t machine_set_count(const Machine *machine, int32_t set, int32_t cell);
uint32_t machine_set_item(Machine *machine, int32_t set, int32_t cell, uint32_t position);

// As multilink_next.
uint32_t machine_next_link(const Machine *machine, uint32_t entity, const Attribute *multilink, int64_t *position);

// The type of the entity at a reference from model code, or NONE when none is there.
int32_t machine_entity_type(const Machine *machine, uint32_t entity);

// An entity as it would be at `time`: itself, or a copy in `space`, which has Executable.largest_entity bytes. Returns
// NULL when moving it on takes model code.
const uint8_t *machine_preview(const Machine *machine, uint32_t entity, double time, void *space);

// For a copy: moves all entities on to `time`. After that, ends the simulation there and makes the tables.
bool machine_catch_up(Machine *machine, double time, Diags *diags);
bool machine_cut_short(Machine *machine, Diags *diags);

// ---- Changing. All changes within one pause are one event, which machine_intervene begins

bool machine_intervene(Machine *machine, double time, Diags *diags);

// Assigns an attribute that has a setter.
bool machine_assign(Machine *machine, uint32_t entity, const Attribute *attribute, Value value, Diags *diags);

// Updates the identities and marks the events that read a parameter; with NONE, those that read a global variable
// that PreSimulation sets.
bool machine_refresh(Machine *machine, int32_t parameter, Diags *diags);

// Calls a function, to which GetTableValue gives the values of `tables` unless that is NULL. Unless it `intervenes`,
// reading an entity does not move it on.
typedef struct {
    int32_t function;
    const Value *arguments;
    const Results *tables;
    bool intervenes;
} Consultation;

bool machine_consult(Machine *machine, const Consultation *consultation, Value *result, Diags *diags);
