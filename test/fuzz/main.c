// libFuzzer's way in. MGVM_FUZZ names the target.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "test/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const char *name = getenv("MGVM_FUZZ");
    for (const FuzzTarget *target = fuzz_targets; name && target->name; target++) {
        if (strcmp(target->name, name) == 0) {
            target->try((const char *)bytes, size);
            return 0;
        }
    }
    (void)fputs("MGVM_FUZZ must name a target\n", stderr);
    exit(2);
}
