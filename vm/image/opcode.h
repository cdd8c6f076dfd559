// Instructions. Each opcode is defined once, in opcodes.def, which yields this enum, the dispatch table, the
// verifier's rules, the disassembler and the reference page.
//
// Registers are 64 bits and untagged. An integer is held sign- or zero-extended from its type, a float as the double
// of the same value, a bool as 0 or 1.
#pragma once

#include <stdint.h>

typedef enum {
#define OP(name, a, b, c, x, y, effect, meaning) OP_##name,
#include "vm/image/opcodes.def"
#undef OP
    OP_COUNT
} Opcode;

typedef struct {
    uint16_t op, a, b, c;
    union {
        struct {
            int32_t x, y;
        };
        int64_t k; // when x is an OPERAND_K
        double f;  // when x is an OPERAND_F
    };
} Instruction;

typedef enum {
    OPERAND__,    // unused
    OPERAND_W,    // a register that is written, after all are read
    OPERAND_R,    // a register that is read
    OPERAND_RW,   // a register that is read and written
    OPERAND_ARGS, // the first of the consecutive registers that hold a call's arguments; the callee owns all from it up
    OPERAND_I,    // an integer
    OPERAND_K,    // a 64-bit integer, in x and y
    OPERAND_F,    // a double, in x and y
    OPERAND_OFFSET, // bytes from an address, 0 <= offset <= MEMORY_SLACK - 16
    OPERAND_STATIC, // an address in static memory
    OPERAND_ALIAS,  // an Alias, for the optimizer alone
    OPERAND_JUMP,   // instructions from this one; always y
    OPERAND_FUNCTION,
    OPERAND_NATIVE,
    OPERAND_ENTITY, // an entity type
    OPERAND_SET,
    OPERAND_CUMRATE,   // a cumrate parameter
    OPERAND_PARTITION, // an enumeration that is a partition
    OPERAND_STREAM,
    OPERAND_FRAME, // bytes from the start of the function's data frame
} Operand;

typedef enum {
    EFFECT_PURE,  // its result depends on its operands alone
    EFFECT_CHECK, // pure, but it may fault
    EFFECT_LOAD,  // it reads memory
    EFFECT_STORE, // it writes memory at its offset
    EFFECT_READ,  // it reads state of the machine, and can be dropped if its result is unused
    EFFECT_STATE, // it changes state of the machine or may fault, but writes no memory that a load can see
    EFFECT_WRITE, // it may write any memory of ALIAS_DATA
    EFFECT_ANY,   // it may write any memory and run model code
    EFFECT_END,   // control never reaches the next instruction
} Effect;

// What a load or store may overlap.
typedef enum {
    ALIAS_DATA,      // any other ALIAS_DATA
    ALIAS_ATTRIBUTE, // only an ALIAS_ATTRIBUTE at the same offset. UPDATE and CHANGE are of this kind
    ALIAS_CONSTANT,  // nothing: it cannot change during an event or a function that runs none
} Alias;

typedef struct {
    const char *name;
    Operand operands[5]; // a, b, c, x, y
    Effect effect;
    const char *meaning;
} OpcodeInfo;

extern const OpcodeInfo opcode_info[OP_COUNT];
