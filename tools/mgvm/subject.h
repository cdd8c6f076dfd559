// What most commands work on: the model, the scenario and the language that the command line names.
#pragma once

#include "tools/mgvm/command.h"
#include "vm/image/results.h"

typedef struct {
    Model *model;
    Scenario scenario;
    int32_t language;
} Subject;

// Opens the first operand, applies `scenario` (if not NULL), --set and --members, shows any warnings, and then acts.
bool with_subject(Call *call, const char *scenario, bool (*act)(Call *call, const Subject *subject));
bool with_observable_subject(Call *call, const char *scenario, bool (*act)(Call *call, const Subject *subject));

// The start of a `mgvm trace` of the same model and scenario.
const char *subject_trace_command(const Call *call, Arena *arena, const Scenario *scenario);

// The same layers, on a scenario that has just been started.
bool subject_apply(const Call *call, const char *path, const Model *model, Scenario *scenario, Diags *diags);
