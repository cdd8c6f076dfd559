// What the two halves of the verifier share: verify.c checks the parts of a Model, and verify_code.c its bytecode.
#pragma once

#include "vm/image/model.h"

typedef struct {
    const Model *model;
    const char *kind, *name; // of the part under examination
    int32_t instruction;     // within that function, or NONE
    const char *broken;      // the rule that it breaks
} Verifier;

// Ends the calling check unless the rule holds. The rule's own text is the message: only a damaged image or a mistake
// of the compiler can break one, so its reader is a developer.
#define REQUIRE(rule) \
    do { \
        if (!(rule)) { \
            verifier->broken = verifier->broken ? verifier->broken : #rule; \
            return false; \
        } \
    } while (0)

static inline bool below(int64_t index, int64_t count) {
    return index >= 0 && index < count;
}

static inline bool none_or_below(int64_t index, int64_t count) {
    return index >= NONE && index < count;
}

bool verify_pos(const Model *model, Pos pos);
bool verify_code(Verifier *verifier);
