// Replaces calls by the code of their callees. Callees are optimized first, so their sizes are known and what is copied
// is already small. A callee that is not optimized yet is part of a recursion, and stays a call.
#include "frontend/emit/emitter.h"

enum {
    SMALL_SIZE = 20,        // inlined anywhere
    ADDRESS_BONUS = 40,     // more, when an argument lies in the frame and so may become a register
    ONLY_CALL_SIZE = 400,   // inlined where it is called from nowhere else
    WRAPPER_SIZE = 200,     // the most that always_inline is believed for
    MAX_CALLER_SIZE = 4000, // beyond this, only what is no larger than its call is inlined
    FORWARDER_SIZE = 12,    // a function that the machine calls, and that does little but call another
    CALL_SIZE = 4,
    MAX_FRAME_SIZE = 4096,
};

static uint64_t frame_size(const IrFunction *function) {
    uint64_t size = 0;
    FOR_EACH (slot, function->slots)
        size += *slot;
    return size;
}

// A small function with several callers must not swallow a large callee: it would no longer be inlined itself.
static bool may_grow(const Emitter *emitter) {
    const IrFunction *caller = emitter->function;
    const Summary *summary = &emitter->summaries[caller - emitter->program->functions.items];
    return !caller->always_inline && (summary->references <= 1 || caller->code.count > 6 * SMALL_SIZE);
}

static bool is_worth_inlining(const Emitter *emitter, const IrInstruction *call, const bool *in_frame) {
    const IrFunction *callee = &emitter->program->functions.items[call->x];
    const Summary *summary = &emitter->summaries[call->x];
    if (!summary->optimized || call->argument_count != callee->parameters || frame_size(callee) > MAX_FRAME_SIZE)
        return false;
    if (emitter->out.count > MAX_CALLER_SIZE)
        return summary->size <= CALL_SIZE;
    if (summary->references == 1 && !callee->root && summary->size <= ONLY_CALL_SIZE && may_grow(emitter))
        return true;
    bool forwards = emitter->function->root && emitter->function->code.count <= FORWARDER_SIZE;
    int32_t limit = callee->always_inline || forwards ? WRAPPER_SIZE : SMALL_SIZE;
    for (int32_t i = 0; i < call->argument_count; i++)
        if (in_frame[call->arguments[i]])
            return summary->size <= limit + ADDRESS_BONUS;
    return summary->size <= limit;
}

// A fault in library code is reported at the model's line that called it.
static Origin inlined_origin(const IrProgram *program, Origin origin, const Origin *call) {
    if (origin.function == NONE || program->functions.items[origin.function].library)
        return (Origin){call->pos, call->function, origin.subject};
    return origin;
}

static void put_callee(Emitter *emitter, const IrInstruction *call) {
    IrFunction *caller = emitter->function;
    const IrFunction *callee = &emitter->program->functions.items[call->x];
    int32_t registers = caller->registers, labels = caller->labels, slots = caller->slots.count;
    int32_t done = labels + callee->labels;
    caller->registers += callee->registers;
    caller->labels = done + 1;
    FOR_EACH (slot, callee->slots)
        VEC_PUSH(emitter->program->arena, &caller->slots, *slot);
    for (int32_t i = 0; i < call->argument_count; i++)
        put(emitter,
            (IrInstruction){.op = OP_MOVE, .a = registers + i, .b = call->arguments[i], .origin = call->origin});
    FOR_EACH (original, callee->code) {
        IrInstruction *copy = put_copy(emitter, original);
        Origin origin = copy->origin = inlined_origin(emitter->program, copy->origin, &call->origin);
        FOR_READS (reg, copy)
            *reg += registers;
        copy->a += has(copy, WRITES_A) ? registers : 0;
        copy->y += has(copy, JUMPS) || copy->op == IR_LABEL ? labels : 0;
        copy->x += copy->op == OP_FRAME ? slots : 0;
        IrInstruction leave = {.op = OP_JUMP, .y = done, .origin = origin};
        if (copy->op == OP_RETURN_VOID) {
            *copy = leave;
        } else if (copy->op == OP_RETURN) {
            *copy = (IrInstruction){.op = OP_MOVE, .a = call->a, .b = copy->a, .origin = origin};
            put(emitter, leave);
        }
    }
    put(emitter, (IrInstruction){.op = IR_LABEL, .y = done});
}

void inline_calls(Emitter *emitter) {
    bool *in_frame = SCRATCH(emitter, bool, emitter->function->registers);
    FOR_EACH (instruction, emitter->function->code) {
        if (instruction->op == OP_CALL && is_worth_inlining(emitter, instruction, in_frame))
            put_callee(emitter, instruction);
        else
            put(emitter, *instruction);
        if (instruction->op == OP_FRAME)
            in_frame[instruction->a] = true;
        else if (instruction->op == OP_MOVE || instruction->op == OP_PTR_BOUND)
            in_frame[instruction->a] = in_frame[instruction->b];
    }
    take_output(emitter);
    end_pass(emitter);
}
