#include "tools/libmgvm/recording.h"

#include "frontend/frontend.h"
#include "vm/data/microdata.h"

// The warnings were given when the model was first compiled.
static Model *compile_observable(const Model *model, Diags *diags) {
    Diags again = {0};
    Model *observable = compile_again(model, &(CompileOptions){.observable = true}, &again);
    if (!observable)
        diags_append(diags, &again);
    diags_free(&again);
    return observable;
}

// Symbols keep their indices when a model is compiled again, so the scenario serves for both.
bool recording_start(Recording *recording, const Model *model, const Scenario *scenario, const char *destination,
                     Diags *diags) {
    *recording = (Recording){.model = model};
    if (!scenario->microdata.count)
        return true;
    if (!destination) {
        diag_add(diags, DIAG_WARNING, NULL, (Pos){0}, "microdata is written only to a folder or a database, with -o");
        return true;
    }
    if (!microdata_is_maintained(model, scenario)) {
        recording->model = recording->own.model = compile_observable(model, diags);
        if (!recording->model)
            return false;
    }
    recording->spool = &recording->own.spool;
    recording->observer = &recording->own.observer;
    recorder_init(&recording->own.observer, recording->spool);
    return spool_open(recording->spool, destination, diags);
}

void recording_free(Recording *recording) {
    if (recording->spool)
        spool_close(recording->spool);
    model_free(recording->own.model);
}
