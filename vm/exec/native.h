// Functions in C that model code calls. The machine gets them as a table, so vm/ knows none of them by name.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Machine Machine;

typedef union {
    int64_t i;
    uint64_t u;
    double f;
} Value;

// The arguments are as hostile as the image may be: a native reaches memory only through the machine's checked calls.
typedef struct {
    const char *name; // model code declares it as __native_NAME, or as __pure_NAME when it only computes
    int32_t arguments;
    Value (*call)(Machine *machine, const Value *arguments);
} Native;

// Lists of natives, each closed by an entry without a name, and themselves closed by NULL.
typedef const Native *const *NativeTable;
