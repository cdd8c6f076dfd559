// Moves instructions to where they run least often: what does not vary in a loop goes before it, and a constant goes
// to the branch that needs it.
#include "frontend/emit/emitter.h"

typedef VEC(IrInstruction) Insertion;

typedef struct {
    Emitter *emitter;
    const Label *labels;
    Insertion *before; // for each instruction: what to put in front of it
    int32_t *leads_to; // for each instruction: where control goes from it without a choice, or NONE
} Motion;

// Gives the jumps back a label of their own, so that code between the two labels runs once as the loop is entered.
// Returns false when there is no loop.
static bool separate_loop_entries(Emitter *emitter) {
    IrFunction *function = emitter->function;
    const Label *labels = map_labels(emitter);
    int32_t count = function->labels;
    bool loops = false;
    for (int32_t i = 0; i < count; i++)
        loops |= labels[i].last > labels[i].at;
    for (int32_t at = 0; loops && at < function->code.count; at++) {
        IrInstruction instruction = function->code.items[at];
        bool header = instruction.op == IR_LABEL && labels[instruction.y].last > at;
        if (header)
            put(emitter, instruction);
        if (header || (has(&instruction, JUMPS) && labels[instruction.y].at < at))
            instruction.y += count;
        put(emitter, instruction);
    }
    if (loops) {
        function->labels *= 2;
        take_output(emitter);
    }
    return loops;
}

static Motion begin_motion(Emitter *emitter) {
    int32_t count = emitter->function->code.count, target = NONE;
    Motion motion = {emitter, map_labels(emitter), SCRATCH(emitter, Insertion, count),
                     SCRATCH(emitter, int32_t, count)};
    for (int32_t at = count; at-- > 0;) {
        const IrInstruction *instruction = &emitter->function->code.items[at];
        if (has(instruction, ENDS))
            target = has(instruction, JUMPS) ? motion.labels[instruction->y].at : INT32_MAX;
        else if (has(instruction, JUMPS))
            target = NONE;
        motion.leads_to[at] = target;
    }
    return motion;
}

static void end_motion(Motion *motion) {
    Emitter *emitter = motion->emitter;
    for (int32_t at = 0; at < emitter->function->code.count; at++) {
        FOR_EACH (inserted, motion->before[at])
            put(emitter, *inserted);
        if (emitter->function->code.items[at].op != IR_NOTHING)
            put(emitter, emitter->function->code.items[at]);
    }
    take_output(emitter);
    end_pass(emitter);
}

// The end of the loop that starts at an instruction and can be entered nowhere else, or NONE.
static int32_t closed_loop_end(const Motion *motion, int32_t at) {
    const IrInstruction *header = &motion->emitter->function->code.items[at];
    if (header->op != IR_LABEL || motion->labels[header->y].last < at)
        return NONE;
    Loop loop = measure_loop(motion->emitter->function, motion->labels, header->y);
    return loop.earliest > at ? loop.end : NONE;
}

// ---- Invariants

static bool cannot_fault(const IrInstruction *instruction) {
    if (!has(instruction, REMOVABLE) || has(instruction, CALLS))
        return false;
    return !(changes_seen(instruction) & CHANGES_STATE) || !has(instruction, READS_B);
}

static bool is_invariant(IrInstruction *instruction, const int32_t *writes, Changes made) {
    if (!is_repeatable(instruction) || (changes_seen(instruction) & made) || instruction->op == OP_TOUCH)
        return false;
    FOR_READS (reg, instruction)
        if (writes[*reg])
            return false;
    return !has(instruction, WRITES_A) || writes[instruction->a] == 1;
}

// `writes` is all zero before and after.
static void hoist_from_loop(Motion *motion, const Liveness *live, int32_t start, int32_t end, int32_t *writes) {
    IrInstruction *code = motion->emitter->function->code.items;
    Changes made = 0;
    for (int32_t at = start; at <= end; at++) {
        made |= changes_made(motion->emitter, &code[at]);
        FOR_WRITES (reg, &code[at])
            writes[*reg]++;
    }
    // What may fault moves only if the first round would reach it before anything that a user could notice.
    bool certain = true;
    for (int32_t at = start + 1; at <= end; at++) {
        IrInstruction *instruction = &code[at];
        bool carried = has(instruction, WRITES_A) && live_in(live, live_at_label(live, code[start].y), instruction->a);
        if (!carried && motion->leads_to[at] <= end && (certain || cannot_fault(instruction)) &&
            is_invariant(instruction, writes, made)) {
            VEC_PUSH(&motion->emitter->scratch, &motion->before[start], *instruction);
            FOR_WRITES (reg, instruction)
                writes[*reg] = 0;
            *instruction = (IrInstruction){.op = IR_NOTHING};
        }
        certain &= instruction->op == IR_LABEL || instruction->op == IR_NOTHING ||
                   (is_repeatable(instruction) && instruction->op != OP_TOUCH);
    }
    for (int32_t at = start; at <= end; at++)
        FOR_WRITES (reg, &code[at])
            writes[*reg] = 0;
}

void hoist_invariants(Emitter *emitter) {
    if (!separate_loop_entries(emitter)) {
        end_pass(emitter);
        return;
    }
    Motion motion = begin_motion(emitter);
    Liveness live = find_liveness(emitter, false);
    int32_t *writes = SCRATCH(emitter, int32_t, emitter->function->registers);
    for (int32_t at = 0; at < emitter->function->code.count; at++) {
        int32_t end = closed_loop_end(&motion, at);
        if (end != NONE)
            hoist_from_loop(&motion, &live, at, end, writes);
    }
    end_motion(&motion);
}

// ---- Constants

typedef struct {
    IrInstruction definition; // left as zero, which is OP_MOVE, for a register that is not a constant
    int32_t copy, at; // the register that holds it on every path to here and where that was written; copy 0 if none
} Constant;

typedef struct {
    Motion motion;
    Constant *constants;
    Indices placed; // the constants that have a copy, in the order of their places
    int32_t loop_start, loop_end;
} Placement;

static int32_t put_constant(Placement *placement, int32_t reg, int32_t at, Origin origin) {
    Emitter *emitter = placement->motion.emitter;
    IrInstruction copy = placement->constants[reg].definition;
    copy.a = emitter->function->registers++;
    copy.origin = (Origin){origin.pos, origin.function, NONE};
    VEC_PUSH(&emitter->scratch, &placement->motion.before[at], copy);
    return copy.a;
}

static int32_t copy_for(Placement *placement, int32_t reg, int32_t at, const IrInstruction *user) {
    Constant *constant = &placement->constants[reg];
    bool in_loop = at <= placement->loop_end;
    // An argument has to be written to its own register in any case.
    if (has(user, CALLS) || (!constant->copy && in_loop && placement->motion.leads_to[at] > placement->loop_end))
        return put_constant(placement, reg, at, user->origin);
    if (!constant->copy) {
        constant->at = in_loop ? placement->loop_start : at;
        constant->copy = put_constant(placement, reg, constant->at, user->origin);
        VEC_PUSH(&placement->motion.emitter->scratch, &placement->placed, reg);
    }
    return constant->copy;
}

static void pass_label(Placement *placement, int32_t at, int32_t label) {
    const Motion *motion = &placement->motion;
    int32_t earliest = measure_loop(motion->emitter->function, motion->labels, label).earliest;
    earliest = motion->labels[label].first < earliest ? motion->labels[label].first : earliest;
    while (placement->placed.count && placement->constants[VEC_LAST(placement->placed)].at > earliest)
        placement->constants[placement->placed.items[--placement->placed.count]].copy = 0;
    if (at > placement->loop_end) {
        placement->loop_start = at;
        placement->loop_end = closed_loop_end(motion, at);
    }
}

void place_constants(Emitter *emitter) {
    IrFunction *function = emitter->function;
    separate_loop_entries(emitter);
    Placement placement = {begin_motion(emitter), SCRATCH(emitter, Constant, function->registers), .loop_end = NONE};
    const int32_t *writes = count_writes(emitter);
    FOR_EACH (instruction, function->code) {
        if ((instruction->op == OP_CONST || instruction->op == OP_FRAME) && writes[instruction->a] == 1) {
            placement.constants[instruction->a].definition = *instruction;
            instruction->op = IR_NOTHING;
        }
    }
    for (int32_t at = 0; at < function->code.count; at++) {
        IrInstruction *instruction = &function->code.items[at];
        if (instruction->op == IR_LABEL)
            pass_label(&placement, at, instruction->y);
        FOR_READS (reg, instruction)
            if (placement.constants[*reg].definition.op != OP_MOVE)
                *reg = copy_for(&placement, *reg, at, instruction);
    }
    end_motion(&placement.motion);
}
