// Parameter values on their way from files to the machine.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

// Reads the initializer that starts at `pos` (just after its '=') in model code, and makes the parameter fixed.
bool parameter_read_initializer(Model *model, int32_t parameter, Pos pos, Diags *diags);

// Fills Parameter.initial from the model's own folder, through model->sources: parameters/Default and parameters/Fixed,
// or Base.scex and its inputs. Reports each parameter that is left without a value: by an error if code uses it
// (`used` says so for each), and otherwise by a warning, after which it is fixed at zero.
bool parameters_read_defaults(Model *model, const bool *used, Diags *diags);

// Writes the cells of a numeric parameter as model code sees them: extended, rounded and turned into hazards as
// declared.
bool parameter_prepare(const Model *model, const Scenario *scenario, int32_t parameter, void *cells, Diags *diags);

// The scenario that machines take: a copy of `entered`, which must outlive it, with every parameter prepared. Whatever
// it returns, the caller frees prepared->arena.
bool scenario_prepare(Scenario *prepared, const Scenario *entered, const Model *model, Diags *diags);
