// What the passes ask about instructions, labels and loops, and how a pass replaces a function's code.
#include <string.h>

#include "frontend/emit/emitter.h"
#include "vm/image/layout.h"

// A prime, so that aligned offsets spread over all the bits.
enum { OFFSET_CLASSES = 53 };

#define IS(operand, kind) ((int)(operand) == (int)(kind))
#define SHAPE(a, b, c, y, effect) \
    (IS(a, OPERAND_R) * READS_A | IS(b, OPERAND_R) * READS_B | IS(c, OPERAND_R) * READS_C | \
     IS(a, OPERAND_W) * WRITES_A | IS(c, OPERAND_RW) * (READS_C | WRITES_C) | IS(y, OPERAND_JUMP) * JUMPS | \
     IS(effect, EFFECT_END) * ENDS | IS(b, OPERAND_ARGS) * CALLS | \
     IS(a, OPERAND_W) * REMOVABLE * \
         (IS(effect, EFFECT_PURE) + IS(effect, EFFECT_READ) + IS(effect, EFFECT_LOAD) * IS(y, OPERAND_ALIAS)))

const uint16_t ir_shapes[IR_OP_COUNT] = {
// NOLINTNEXTLINE(misc-redundant-expression): the table compares constants
#define OP(name, a, b, c, x, y, effect, meaning) \
    SHAPE(OPERAND_##a, OPERAND_##b, OPERAND_##c, OPERAND_##y, EFFECT_##effect),
#include "vm/image/opcodes.def"
#undef OP
};

static Changes offset_class(int32_t offset) {
    return UINT64_C(1) << (CHANGES_OFFSET_SHIFT + (uint32_t)offset % OFFSET_CLASSES);
}

bool is_repeatable(const IrInstruction *instruction) {
    switch (instruction->op) {
    case OP_PTR_CHECK:
    case OP_CHECK_ENTITY:
    case OP_TOUCH:
    case OP_MARK:
    case OP_GUARD_ASSIGN:
    case OP_GUARD_READ: return true;
    default:
        return has(instruction, REMOVABLE) ||
               (instruction->op < OP_COUNT && opcode_info[instruction->op].effect == EFFECT_CHECK);
    }
}

Changes changes_seen(const IrInstruction *instruction) {
    if (is_load(instruction->op)) {
        if (instruction->y == ALIAS_ATTRIBUTE)
            return CHANGES_ATTRIBUTES | offset_class(instruction->x);
        return instruction->y == ALIAS_DATA ? CHANGES_DATA : CHANGES_CONSTANTS;
    }
    switch (instruction->op) {
    case OP_TIME:
    case OP_TIME_F32: return CHANGES_PRECISION;
    case OP_PTR_CHECK: return CHANGES_STATE;
    case OP_CHECK_ENTITY:
    case OP_TOUCH:
    case OP_MARK: return CHANGES_ENTITIES;
    default: return opcode_info[instruction->op].effect == EFFECT_READ ? CHANGES_STATE : 0;
    }
}

static Changes changes_of_store(const IrInstruction *store) {
    if (is_store(store->op) && store->y != ALIAS_ATTRIBUTE)
        return store->y == ALIAS_DATA ? CHANGES_DATA : CHANGES_DATA | CHANGES_CONSTANTS;
    int32_t offset = is_store(store->op) ? store->x : store->c;
    return offset_class(offset) | (offset == ENTITY_TIME ? CHANGES_ENTITIES : 0);
}

Changes changes_made(const Emitter *emitter, const IrInstruction *instruction) {
    switch (instruction->op) {
    case IR_LABEL:
    case IR_NOTHING:
    case OP_PTR_CHECK:
    case OP_CHECK_ENTITY:
    case OP_MARK:
    case OP_GUARD_ASSIGN:
    case OP_GUARD_READ:
    case OP_LINK_NEXT:
    case OP_RANDOM:
    case OP_RANDOM_AT:
    case OP_LOOKUP: return 0;
    case OP_COPY:
    case OP_ZERO: return CHANGES_DATA;
    case OP_TOUCH: return CHANGES_DATA | CHANGES_ATTRIBUTES | CHANGES_STATE;
    case OP_RELEASE:
    case OP_SET_CLOCK:
    case OP_CLOSE_EVENT:
        return opcode_info[instruction->op].effect == EFFECT_ANY ? CHANGES_ALL : CHANGES_STATE | CHANGES_ENTITIES;
    case OP_CALL: {
        const Summary *callee = &emitter->summaries[instruction->x];
        return callee->optimized ? callee->changes : CHANGES_ALL;
    }
    default: break;
    }
    switch (opcode_info[instruction->op].effect) {
    case EFFECT_STORE: return changes_of_store(instruction);
    case EFFECT_STATE: return CHANGES_STATE;
    case EFFECT_WRITE: return CHANGES_DATA | CHANGES_STATE | CHANGES_ENTITIES | CHANGES_PRECISION;
    case EFFECT_ANY: return CHANGES_ALL;
    default: return 0;
    }
}

int32_t *count_writes(Emitter *emitter) {
    int32_t *writes = SCRATCH(emitter, int32_t, emitter->function->registers);
    for (int32_t i = 0; i < emitter->function->parameters; i++)
        writes[i] = 1;
    FOR_EACH (instruction, emitter->function->code)
        FOR_WRITES (reg, instruction)
            writes[*reg]++;
    return writes;
}

IrInstruction *put_copy(Emitter *emitter, const IrInstruction *instruction) {
    IrInstruction *copy = put(emitter, *instruction);
    if (copy->argument_count)
        copy->arguments =
            arena_copy(emitter->program->arena, copy->arguments, (size_t)copy->argument_count * sizeof(int32_t));
    return copy;
}

void take_output(Emitter *emitter) {
    IrFunction *function = emitter->function;
    if (function->code.capacity < emitter->out.count) {
        function->code.capacity = emitter->out.count + emitter->out.count / 4;
        function->code.items = ARENA_ARRAY(emitter->program->arena, IrInstruction, function->code.capacity);
    }
    function->code.count = emitter->out.count;
    memcpy(function->code.items, emitter->out.items, (size_t)emitter->out.count * sizeof(IrInstruction));
    emitter->out.count = 0;
}

void end_pass(Emitter *emitter) {
    arena_reset(&emitter->scratch);
}

Label *map_labels(Emitter *emitter) {
    const IrFunction *function = emitter->function;
    Label *labels = SCRATCH(emitter, Label, function->labels);
    for (int32_t i = 0; i < function->labels; i++)
        labels[i] = (Label){NONE, INT32_MAX, NONE};
    for (int32_t at = 0; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        if (instruction->op == IR_LABEL) {
            labels[instruction->y].at = at;
        } else if (has(instruction, JUMPS)) {
            Label *label = &labels[instruction->y];
            label->first = label->last == NONE ? at : label->first;
            label->last = at;
        }
    }
    return labels;
}

Loop measure_loop(const IrFunction *function, const Label *labels, int32_t header) {
    Loop loop = {labels[header].last, INT32_MAX};
    for (int32_t at = labels[header].at + 1; at <= loop.end; at++) {
        if (function->code.items[at].op != IR_LABEL)
            continue;
        const Label *inner = &labels[function->code.items[at].y];
        loop.end = inner->last > loop.end ? inner->last : loop.end;
        loop.earliest = inner->first < loop.earliest ? inner->first : loop.earliest;
    }
    return loop;
}
