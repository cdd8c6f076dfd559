// From a path to a model that can run, whether the path is of a model folder or of an image.
#pragma once

#include "frontend/frontend.h"

// An image is compiled again from its sources if it is of another bytecode version, or if `options` asks for anything.
// Returns NULL after adding errors; the caller frees the model with model_free.
Model *model_open(const char *path, const CompileOptions *options, Diags *diags);

bool model_save(const Model *model, const char *path, Diags *diags);

// The index of a language by its code, in any letter case; 0 for NULL. Reports an unknown one and returns NONE.
int32_t model_language(const Model *model, const char *code, Diags *diags);
