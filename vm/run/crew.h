// The threads of a run. Each takes the next member and leads it from start to end; when none is left, it helps a
// member with its blocks of cases, on a machine of its own. Progress goes to the journal, and what that already holds
// is not run again.
//
// Of several errors the one reported is that which one thread would have met first: later work is stopped, and earlier
// work goes on for a few seconds more.
#pragma once

#include "vm/run/hand.h"
#include "vm/run/run.h"

// What the members of a run leave. It starts zeroed, and is to be freed whatever happened.
typedef struct {
    Arena arena;
    Diags errors;
    int32_t members;
    MemberTables *tables; // of each member
    Hand *first;          // that of member 0, when it was asked for
    int64_t cases, entities, events;
} Harvest;

bool crew_run(const Executable *executable, const Scenario *scenario, const RunOptions *options, bool keep_first,
              Harvest *harvest, Diags *diags);
void harvest_free(Harvest *harvest);
