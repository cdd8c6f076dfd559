// Lets one run report the errors of later stages too. A stage needs sound input, so after errors in syntax or in
// declarations the model is compiled again without the parts that were at fault, as often as it takes to reach its
// code. The names that those parts held are lost, and a message about a lost name is a cascade, which is not shown.
#pragma once

#include "frontend/parse/parse.h"
#include "vm/base/map.h"

// A zeroed one has seen nothing. Files are numbered alike in every attempt, so positions carry over.
typedef struct {
    Arena arena;
    Map faults; // by the bytes of a Pos
    Map lost;   // names
} Salvage;

// Takes what is at fault out of a program that has just been parsed.
void salvage_prune(Salvage *salvage, Arena *arena, Program *program);

// Notes where the errors of an attempt are, and returns whether any is at a new place. Adds to `shown`, unless it is
// NULL, those that are no cascades.
bool salvage_take(Salvage *salvage, const Sources *sources, const Diags *found, Diags *shown);
