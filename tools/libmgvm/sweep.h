// One scenario run at many points. Each has the scenario's seed, and so the same random numbers. Points go to threads
// as these come free, and their rows are written in order as they end, so the files never depend on threads.
#pragma once

#include "vm/data/points.h"
#include "vm/run/run.h"

// Writes a CSV file for each table into `folder`, whole or not at all, and adds up the counts of all runs in *totals.
bool sweep_run(const Model *model, const Scenario *base, const Points *points, const RunOptions *options,
               const char *folder, Results *totals, Diags *diags);
