// Folds the scalar parameters of one scenario into bytecode: what is computed from a parameter alone becomes a
// constant, and a test of it a plain jump. Instructions keep their places, so a fault still finds its line.
#pragma once

#include "vm/image/results.h"

// `code` is a fresh copy of the model's, and the scenario is from scenario_prepare.
void specialize_code(Instruction *code, const Model *model, const Scenario *scenario, Arena *scratch);
