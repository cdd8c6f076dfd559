// Gives a machine that is under way other parameters, with all that is derived from them.
//
// Running PreSimulation again on it would repeat its draws and reset its counters. Instead two new machines run
// PreSimulation, `before` with the parameters as they were and `after` with the new ones, and whatever differs between
// their memories is carried over: a three-way merge. It conflicts where the simulation has changed such a value too.
#pragma once

#include "vm/exec/machine.h"

// Returns NULL, or what stands in the way.
const char *machine_merge_obstacle(Machine *machine, const Machine *before, const Machine *after);

// Sets the flag of each parameter whose cells change. Returns whether anything else changed.
bool machine_merge(Machine *machine, const Machine *before, const Machine *after, bool *changed);
