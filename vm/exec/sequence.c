#include "vm/exec/sequence.h"

#include "vm/base/vec.h"

enum { MAX_STEPS = 8, DISPATCH_COST = 4, OPERAND_COST = 1 };

typedef struct {
    uint16_t op;
    uint8_t feed;
    bool present;
} Step;

// Row i has the opcode OP_COUNT + i.
static const Step SEQUENCES[][MAX_STEPS + 1] = {
#define STEP(name, feed) {OP_##name, feed, true},
#define SEQUENCE(steps) {steps},
#include "vm/exec/sequences.def"
};

Opcode sequence_first_opcode(uint16_t op) {
    return op < OP_COUNT ? op : SEQUENCES[op - OP_COUNT][0].op;
}

static bool has_result(Opcode op) {
    return opcode_info[op].operands[0] == OPERAND_W;
}

// Where the order of two operands is free, a result of the instruction before goes to b, so that one row serves both.
static void order_operands(Instruction *instruction, const Instruction *before) {
    Opcode op = instruction->op;
    bool computes = op == OP_FADD || op == OP_FMUL || op == OP_ADD_I32 || op == OP_MUL_I32 || op == OP_ADD;
    bool tests = op == OP_JUMP_FEQ || op == OP_JUMP_FNE || op == OP_JUMP_EQ || op == OP_JUMP_NE;
    uint16_t *other = tests ? &instruction->a : &instruction->c;
    if ((computes || tests) && has_result(before->op) && *other == before->a) {
        *other = instruction->b;
        instruction->b = before->a;
    }
}

// The cost of the code from `at` on if it begins with this row, or INT32_MAX when the row does not fit.
static int32_t cost_with(const Step *row, const Instruction *code, int32_t at, int32_t length, const int32_t *costs) {
    int32_t cost = DISPATCH_COST, result = -1;
    for (; row->present; row++, at++) {
        if (at == length || sequence_first_opcode(code[at].op) != row->op)
            return INT32_MAX;
        const int32_t operands[] = {[FEED_NONE] = result, code[at].a, code[at].b, code[at].c};
        if (operands[row->feed] != result)
            return INT32_MAX;
        cost += row->feed == FEED_NONE ? OPERAND_COST : 0;
        result = has_result(row->op) ? code[at].a : result;
    }
    return cost + costs[at];
}

// From the end backwards, each instruction takes the row that makes the way to the end cheapest.
void sequences_join(Instruction *code, int32_t length, int32_t *costs) {
    for (int32_t at = 1; at < length; at++)
        order_operands(&code[at], &code[at - 1]);
    costs[length] = 0;
    for (int32_t at = length; at-- > 0;) {
        uint16_t plain = code[at].op;
        costs[at] = DISPATCH_COST + OPERAND_COST + costs[at + 1];
        for (size_t row = 0; row < COUNT_OF(SEQUENCES); row++) {
            if (SEQUENCES[row][0].op != plain)
                continue;
            int32_t cost = cost_with(SEQUENCES[row], code, at, length, costs);
            if (cost < costs[at]) {
                costs[at] = cost;
                code[at].op = (uint16_t)(OP_COUNT + row);
            }
        }
    }
}
