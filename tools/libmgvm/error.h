// The border of the library. Inside it, work reports to a Diags and running out of memory jumps; outside, both are an
// mgvm_error.
#pragma once

#include "tools/libmgvm/mgvm.h"
#include "vm/base/diag.h"

// One call of a public function.
typedef struct {
    MemGuard guard;
    Arena scratch; // freed when the call returns
    Diags diags;
    mgvm_error_kind kind; // of the error, if it fails
} Attempt;

// Returns the errors that `work` has added, or NULL when it has added none.
mgvm_error *attempt(mgvm_error_kind kind, void (*work)(Attempt *attempt, void *context), void *context);

// An error of one message.
mgvm_error *error_of(mgvm_error_kind kind, const char *format, ...) PRINTF_LIKE(2, 3);

// Moves the messages of an error into `diags`, and frees it. Both return whether it was NULL.
bool error_take(mgvm_error *error, Diags *diags);
bool attempt_take(Attempt *attempt, mgvm_error *error); // takes on its kind too
