// Building a Scenario in layers, each of which wins over those before it. It is freed with
// arena_free(&scenario->arena).
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

enum { MOST_MEMBERS = 1000000 };

// The model's Default; and a copy that can be changed without changing `from`, which must outlive it.
void scenario_init(Scenario *scenario, const Model *model);
void scenario_copy(Scenario *scenario, const Scenario *from, const Model *model);

// Applies a JSON scenario, the run.json of earlier results, a .scex file, a parameter file, or a folder of those.
bool scenario_read(Scenario *scenario, const Model *model, const char *path, Diags *diags);

// Applies `target` = `value`. The target is NAME or NAME[LEVEL]..., with a level for some or all of the dimensions; the
// value is one value, JSON for several, or the path of a table.
bool scenario_assign(Scenario *scenario, const Model *model, const char *target, const char *value, Diags *diags);

// Asks for microdata as ENTITY[=ATTRIBUTE,...][@MOMENT,...], or with NULL for what the model's `track` declares.
bool scenario_ask_microdata(Scenario *scenario, const Model *model, const char *text, Diags *diags);

// Applies JSON text with `members` and `parameters`, which may name no file. Messages about it have the path
// EDITS_NAME.
#define EDITS_NAME "<edits>"
bool scenario_edit(Scenario *scenario, const Model *model, const char *text, Diags *diags);

// The '=' that ends the target of "TARGET=VALUE", or NULL.
const char *assignment_sign(const char *text);

// The seed as text, or NULL when the model has none. `space` has NUMBER_TEXT_SIZE bytes.
const char *scenario_seed(const Scenario *scenario, const Model *model, char *space);
