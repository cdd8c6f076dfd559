// Lets one run report the errors of later stages too. A stage needs sound input, so after errors in syntax or in
// declarations the model is compiled again without the parts that were at fault, as often as it takes to reach its
// code. The names that those parts held are lost, and a message about a lost name is a cascade, which is not shown.
#pragma once

#include "frontend/parse/parse.h"
#include "vm/base/map.h"

// A zeroed one has seen nothing. Files are numbered alike in every attempt, so positions carry over.
typedef struct {
    Arena arena;
    int attempts;
    Map faults; // by the bytes of a Pos
    Map lost;   // by name
} Salvage;

// Ends an attempt: notes where its errors are, and returns whether any is at a new place.
bool salvage_note_faults(Salvage *salvage, const Diags *found);

// Takes what is at fault out of a program.
void salvage_prune(Salvage *salvage, Arena *arena, Program *program);

// Adds to `shown` the messages of the attempt that are new and no cascades. Some error is always shown.
void salvage_report(Salvage *salvage, const Program *program, const Sources *sources, const Diags *found, Diags *shown);
