// Runs one member alone on this thread under an observer, and only as far as the observer wants.
#pragma once

#include "vm/exec/machine.h"

typedef struct {
    const Model *model;
    const Scenario *scenario;
    int32_t member;
    // With `one_case`, the observer hears only of the case with this seed, or else this index. Where cases are
    // independent no other is simulated.
    bool one_case;
    int64_t seed, index; // one of them is NONE; afterwards both are known
    bool is_foreign;     // afterwards: no case of the member has the seed, so it was given to the first

    bool (*notice)(void *context, const Machine *machine, const Notice *notice); // returns whether to go on
    void (*ending)(void *context, const Machine *machine, bool failed);          // or NULL
    void *context;
    MachineHost host;
} Solo;

bool solo_run(Solo *solo, Diags *diags);
