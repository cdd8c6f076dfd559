// What is fuzzed. A target takes any bytes, and fails only by crashing, leaking, hanging or tripping a sanitizer.
// Targets start in the root of the repository, and touch no file but their model and a temporary folder of their own.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

#define FUZZ_MODEL "test/fuzz/model"

typedef struct {
    const char *name;
    void (*try)(const char *bytes, size_t size);
    size_t (*mutate)(char *bytes, size_t size, size_t room, uint64_t seed); // or NULL
} FuzzTarget;

extern const FuzzTarget fuzz_targets[]; // closed by one without a name

void fuzz_compile(const char *bytes, size_t size);
void fuzz_image(const char *bytes, size_t size);
void fuzz_dat(const char *bytes, size_t size);
void fuzz_csv(const char *bytes, size_t size);
void fuzz_scenario(const char *bytes, size_t size);
void fuzz_query(const char *bytes, size_t size);

size_t mutate_source(char *bytes, size_t size, size_t room, uint64_t seed);
size_t mutate_image(char *bytes, size_t size, size_t room, uint64_t seed);

// A verified model from an image's section of bytecode, or NULL.
Model *fuzz_load_section(const char *bytes, size_t size, Diags *diags);

// Formats messages as the command would, and frees them. A refusal must have one.
void fuzz_end(Diags *diags, bool accepted);
