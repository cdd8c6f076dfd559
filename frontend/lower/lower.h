// Turns typed trees into linear code. Every check and conversion is already in the trees, so this only orders the
// instructions, makes jumps of choices and loops, and runs what a scope has deferred on each way out of it.
#pragma once

#include "frontend/check/check.h"
#include "frontend/emit/ir.h"

// Also fills Model.strings and Model.natives. The functions of `program` have the indices of `checked`.
void lower_program(const Checked *checked, Model *model, IrProgram *program);
