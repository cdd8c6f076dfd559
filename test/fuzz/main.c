// libFuzzer's way in. MGVM_FUZZ names the target.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "test/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

static const FuzzTarget *chosen_target(void) {
    static const FuzzTarget *chosen;
    for (const FuzzTarget *target = fuzz_targets; !chosen && target->name; target++) {
        const char *name = getenv("MGVM_FUZZ");
        if (name && strcmp(target->name, name) == 0)
            chosen = target;
    }
    if (chosen)
        return chosen;
    (void)fputs("MGVM_FUZZ must name a target\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    chosen_target()->try((const char *)bytes, size);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed) {
    const FuzzTarget *target = chosen_target();
    size_t made = target->mutate && seed % 4 ? target->mutate((char *)bytes, size, room, seed) : 0;
    return made ? made : LLVMFuzzerMutate(bytes, size, room);
}
