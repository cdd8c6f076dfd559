// Linear code: the machine's instructions, less the superinstructions, with unlimited registers and with labels.
// lower/ writes it and emit/ turns it into bytecode. A register may be assigned more than once.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/model.h"

enum { IR_LABEL = OP_COUNT }; // defines label y

typedef struct {
    int32_t op;
    int32_t a, b, c; // as in opcodes.def. A call that has no use for its result still has a register a
    union {
        struct {
            int32_t x, y; // an OPERAND_JUMP is a label; an OPERAND_FRAME is an index into IrFunction.slots
        };
        int64_t k;
        double f;
    };
    int32_t *arguments; // the registers of an OPERAND_ARGS
    int32_t argument_count;
    Origin origin;
} IrInstruction;

typedef struct {
    const char *name;
    Pos pos;
    bool root;          // the machine calls it by its index
    bool library;       // not the model's own code: once inlined, its instructions take the caller's position
    bool always_inline; // a thin wrapper
    int32_t parameters; // they are the first registers
    int32_t registers, labels;
    VEC(uint32_t) slots;     // the sizes of the variables that lie in memory; each is 8-aligned and starts undefined
    VEC(IrInstruction) code; // it ends with an EFFECT_END; empty for a function that is never called
} IrFunction;

typedef struct {
    Arena *arena;
    VEC(IrFunction) functions;
} IrProgram;

// Fills model->functions (at the same indices), code and origins. Without `optimize` it only allocates registers.
bool emit_program(IrProgram *program, Model *model, bool optimize, Diags *diags);

// Computes an instruction whose operands b and c are known, as the machine would. False when it cannot be told.
bool fold_instruction(const Model *model, int32_t op, int64_t k, int64_t b, int64_t c, int64_t *a);
