// What the printf and scanf families share: the arguments of a `...`, checked as they are taken, and the size
// letters of a conversion.
#pragma once

#include "stdlib/native/natives.h"
#include "vm/base/vec.h"
#include "vm/image/layout.h"

typedef struct {
    Machine *machine;
    int64_t next;       // a pointer of the model to the next Vararg
    const char *format; // for messages
    int taken;
} Varargs;

// Faults when there is no further argument, or it is of another kind.
Value varargs_take(Varargs *varargs, VarargKind kind);

// Moves *at past hh, h, l, ll, L, j, z, t, or Microsoft's I, I32 and I64. Returns the bytes that they ask for, or 0.
int format_size(const char **at);

// What printf would print. The text belongs to the machine and lasts until the next call.
const Buf *format_text(Machine *machine, int64_t format, int64_t varargs);
