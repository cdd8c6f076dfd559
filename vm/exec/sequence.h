// Joins instructions that often follow each other, so that one dispatch runs them all and each hands its result to the
// next in a register of the processor. Only the opcode of the first changes: the others stay where they are, so jumps
// may still land on them, and an instruction keeps its index and its origin. Images never hold such opcodes.
#pragma once

#include "vm/image/opcode.h"

// Which operand of a step is the result of the latest step before it that has one.
typedef enum { FEED_NONE, FEED_A, FEED_B, FEED_C } Feed;

// The words of sequences.def. Its reader defines SEQUENCE and STEP.
#define DO(name) STEP(name, FEED_NONE)
#define INTO_A(name) STEP(name, FEED_A)
#define INTO_B(name) STEP(name, FEED_B)
#define INTO_C(name) STEP(name, FEED_C)

// Rewrites the verified code of one function. `costs` is scratch space for length + 1 numbers.
void sequences_join(Instruction *code, int32_t length, int32_t *costs);

// What an instruction was before it was joined.
Opcode sequence_first_opcode(uint16_t op);
