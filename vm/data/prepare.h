// The step from parameter values as entered to values as model code sees them: extended, rounded and turned into
// hazards, as declared.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

// The scenario that machines take: a copy of `entered`, which must outlive it, with every parameter prepared. Whatever
// it returns, the caller frees prepared->arena.
bool scenario_prepare(Scenario *prepared, const Scenario *entered, const Model *model, Diags *diags);
