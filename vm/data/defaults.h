// The Default scenario, from the model's code and folder.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/model.h"

// Reads the initializer that starts at `pos` (just after its '=') in model code, and makes the parameter fixed.
bool parameter_read_initializer(Model *model, int32_t parameter, Pos pos, Diags *diags);

// Fills Parameter.initial from the model's own folder, through model->sources: parameters/Default and parameters/Fixed,
// or Base.scex and its inputs. Reports each parameter that is left without a value: by an error if code uses it
// (`used` says so for each), and otherwise by a warning, after which it is fixed at zero.
bool parameters_read_defaults(Model *model, const bool *used, Diags *diags);
