// The parts of a Model as portable bytes. One table describes each structure, and drives both writing and reading.
// Integers are variable-length, so the bytes depend on neither the word size nor the padding of the host.
#pragma once

#include "vm/image/model.h"

typedef enum {
    SCHEMA_SOURCES, // the model's name and files; this encoding never changes
    SCHEMA_MODEL,   // all the rest
} SchemaPart;

void schema_write(const Model *model, SchemaPart part, Buf *out);

// False when the bytes are malformed. What it reads is well formed but not yet verified.
bool schema_read(Model *model, SchemaPart part, const uint8_t *bytes, size_t size);

// Changes whenever a structure or an opcode does, so nobody has to remember to raise a version for those.
uint64_t schema_fingerprint(void);
