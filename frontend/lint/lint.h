// Warns of the mistakes that compile and then give wrong numbers silently. A warning must be true, so each analysis
// errs towards silence. It changes nothing, and needs a model that has been checked without errors.
#pragma once

#include "frontend/check/check.h"

// `checked` must have its remarks.
void lint_model(Arena *arena, const Program *program, const Checked *checked, const Model *model, Diags *diags);
