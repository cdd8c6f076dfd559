#include <stdlib.h>

#include "test/fuzz/fuzz.h"

const FuzzTarget fuzz_targets[] = {
    {"compile", fuzz_compile, mutate_source},
    {"image", fuzz_image, mutate_image},
    {"dat", fuzz_dat, NULL},
    {"csv", fuzz_csv, NULL},
    {"scenario", fuzz_scenario, NULL},
    {"query", fuzz_query, NULL},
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
