// Copies a machine that has stopped, so that the copy continues exactly as the original would.
#pragma once

#include "vm/exec/machine.h"

typedef enum {
    COPY_TO_RUN,
    COPY_TO_KEEP,    // it is only ever copied again, and takes little address space
    COPY_TO_DISCARD, // it prints nothing and writes no file
} CopyPurpose;

// `machine` is new, with the executable, member and tables of `from`, which has started and has not finished.
// `from` is only read. After an error `machine` can only be destroyed.
bool machine_copy(Machine *machine, const Machine *from, CopyPurpose purpose, Diags *diags);
