// What a model shows of itself: labels, notes, names, groups, and which parameters and tables are published.
#pragma once

#include "frontend/parse/parse.h"

// Completes a model whose enumerations, parameters, attributes, events, sets and tables are declared, each with the
// positions of its Doc, and with the names that the syntax gives. Adds languages, modules, messages, groups and the
// tables of parameters_to_tables, and sets every label, note, external name, decimals, scale and factor, `hidden`,
// Table.use and .needs, Measure.combined and the role of suppressed parameters.
void publish_model(Arena *arena, const Program *program, Model *model, Diags *diags);
