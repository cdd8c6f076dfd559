#include "vm/exec/specialize.h"

#include <math.h>
#include <string.h>

#include "vm/exec/native.h"

// The compiler marks a load as ALIAS_CONSTANT only where no model code can change the parameter.
static bool loads_parameter(const Instruction *load, const Model *model, const Scenario *scenario, Value *value) {
    int32_t size = load->op == OP_GLOBAL_U8 ? 1 : load->op == OP_GLOBAL_I32 ? 4 : load->op == OP_GLOBAL_64 ? 8 : 0;
    if (size == 0 || load->y != ALIAS_CONSTANT)
        return false;
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        int64_t offset = (int64_t)load->x - parameter->address;
        if (offset < 0 || offset + size > scenario->values[i].count || parameter->scalar == SCALAR_TEXT)
            continue;
        *value = (Value){0};
        memcpy(value, scenario->values[i].items + offset, (size_t)size); // the machine is little-endian
        value->i = size == 4 ? (int32_t)value->i : value->i;
        return true;
    }
    return false;
}

// For an instruction that changes the register in place, and reads no other.
static bool computes(const Instruction *step, uint16_t reg, Value *value) {
    if (step->a != reg || step->b != reg)
        return false;
    switch (step->op) {
    case OP_FADD_F: value->f += step->f; return true;
    case OP_FMUL_F: value->f *= step->f; return true;
    case OP_FDIV_F: value->f /= step->f; return true;
    case OP_FSUB_FROM_F: value->f = step->f - value->f; return true;
    case OP_FDIV_FROM_F: value->f = step->f / value->f; return true;
    case OP_FNEG: value->f = -value->f; return true;
    case OP_SQRT: value->f = sqrt(value->f); return true;
    case OP_LOG: value->f = log(value->f); return true;
    case OP_EXP: value->f = exp(value->f); return true;
    case OP_INT_TO_REAL: value->f = (double)value->i; return true;
    default: return false;
    }
}

// How far control moves from an instruction that tests the register; 0 for any other.
static int32_t decided_move(const Instruction *test, uint16_t reg, Value value) {
    bool taken;
    switch (test->op) {
    case OP_JUMP_IF: taken = value.i != 0; break;
    case OP_JUMP_UNLESS: taken = value.i == 0; break;
    case OP_JUMP_EQ_I: taken = value.i == test->x; break;
    case OP_JUMP_NE_I: taken = value.i != test->x; break;
    case OP_JUMP_LT_I: taken = value.i < test->x; break;
    case OP_JUMP_GE_I: taken = value.i >= test->x; break;
    default: return 0;
    }
    return test->a != reg ? 0 : taken ? test->y : 1;
}

// The load becomes a CONST of the last result, and the instruction after it a jump past the rest, which stay as they
// are for other jumps that land among them. A function ends with an instruction that neither computes nor tests.
void specialize_code(Instruction *code, const Model *model, const Scenario *scenario, Arena *scratch) {
    bool *is_target = ARENA_ARRAY(scratch, bool, model->code.count);
    for (int32_t at = 0; at < model->code.count; at++)
        if (opcode_info[code[at].op].operands[4] == OPERAND_JUMP)
            is_target[at + code[at].y] = true;
    for (int32_t at = 0; at < model->code.count; at++) {
        Value value;
        if (!loads_parameter(&code[at], model, scenario, &value) || is_target[at + 1])
            continue;
        int32_t next = at + 1;
        while (computes(&code[next], code[at].a, &value))
            next++;
        int32_t move = decided_move(&code[next], code[at].a, value);
        if (next == at + 1 && move == 0)
            continue;
        code[at] = (Instruction){.op = OP_CONST, .a = code[at].a, .k = value.i};
        code[at + 1] = (Instruction){.op = OP_JUMP, .y = next + move - (at + 1)};
        is_target[next + move] = true;
    }
}
