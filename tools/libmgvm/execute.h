// Runs a scenario with its feedbacks, for callers that hold a Model and not a handle.
#pragma once

#include "vm/run/run.h"

// As run_model, which it is when the scenario has no feedbacks. `model` may be a later compilation of the scenario's.
bool execute_scenario(const Model *model, const Scenario *scenario, const RunOptions *options, bool allow_exec,
                      Results *results, Diags *diags);
