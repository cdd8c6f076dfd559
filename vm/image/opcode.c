#include "vm/image/opcode.h"

const OpcodeInfo opcode_info[OP_COUNT] = {
#define OP(name, a, b, c, x, y, effect, meaning) \
    {#name, {OPERAND_##a, OPERAND_##b, OPERAND_##c, OPERAND_##x, OPERAND_##y}, EFFECT_##effect, meaning},
#include "vm/image/opcodes.def"
#undef OP
};
