#include <stdlib.h>

#include "test/fuzz/fuzz.h"

const FuzzTarget fuzz_targets[] = {
    {"compile", fuzz_compile},
    {"image", fuzz_image},
    {"dat", fuzz_dat},
    {"csv", fuzz_csv},
    {"scenario", fuzz_scenario},
    {"query", fuzz_query},
    {0},
};

void fuzz_end(Diags *diags, bool accepted) {
    if (!accepted && !diags->errors && !diags->out_of_memory)
        abort();
    Buf text = {0};
    diags_format(diags, true, &text);
    buf_free(&text);
    diags_free(diags);
}
