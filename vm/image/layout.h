// The layout of the linear memory that compiler and machine agree on.
//
// A machine's memory is one mapping whose size is a power of two, followed by MEMORY_SLACK spare bytes. Every access
// is at (register & (size - 1)) + a verified offset, so no image can reach outside it. It holds, in order: an unused
// page, so that 0 is null; static data; the data stack; entities and heap blocks.
//
// A pointer is an address in its low POINTER_ADDRESS_BITS bits. Its high bits are 0 when it points at a single
// object, and otherwise number the bounds of its array in a table of the machine. References and entities are plain
// addresses.
#pragma once

#include <stdint.h>

enum {
    STATIC_START = 4096,
    MEMORY_SLACK = 1 << 20, // an offset in an instruction, with the size of what is there, stays below this
    POINTER_ADDRESS_BITS = 36,
    REF_SHIFT = 3,
    MULTILINK_SIZE = 16, // 8-aligned bytes of the machine's own in the entity; all zero when empty
};

#define POINTER_ADDRESS_MASK ((INT64_C(1) << POINTER_ADDRESS_BITS) - 1)

// The start of every entity. The bytes that are not named here are the machine's own.
enum {
    ENTITY_TIME = 0,    // F64
    ENTITY_AGE = 8,     // F64
    ENTITY_ID = 16,     // I32
    ENTITY_ACTIVE = 20, // U8: 1 from ENTER to EXIT
    ENTITY_TYPE = 22,   // U16
    ENTITY_MARKS = 32,  // one bit for each event and then each table, in at least one 64-bit word
};

// The last parameter of a function declared with `...` points at an array of these, which VARARG_END closes.
typedef enum { VARARG_END, VARARG_INTEGER, VARARG_REAL, VARARG_POINTER } VarargKind;

typedef struct {
    int64_t kind;
    int64_t bits;
} Vararg;
