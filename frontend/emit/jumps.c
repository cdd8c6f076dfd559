// Tidies control flow: drops what cannot be reached, shortens chains of jumps, and replaces a jump by a copy of the few
// instructions that it leads to. Copying a loop's test to its end is what inverts the loop, and copying a test to where
// its bool is made is what lets number_values decide it.
#include <string.h>

#include "frontend/emit/emitter.h"

enum { MAX_HOPS = 8, MAX_LOOP_TEST = 24, MAX_TAIL = 3, MAX_SWEEPS = 3 };

static const struct {
    Opcode one, other;
    bool swapped; // the other takes a and b the other way round
} opposites[] = {
    {OP_JUMP_IF, OP_JUMP_UNLESS, false},     {OP_JUMP_EQ, OP_JUMP_NE, false},
    {OP_JUMP_LT, OP_JUMP_LE, true},          {OP_JUMP_EQ_I, OP_JUMP_NE_I, false},
    {OP_JUMP_LT_I, OP_JUMP_GE_I, false},     {OP_JUMP_EQ_U8, OP_JUMP_NE_U8, false},
    {OP_JUMP_LT_U8, OP_JUMP_GE_U8, false},   {OP_JUMP_EQ_I32, OP_JUMP_NE_I32, false},
    {OP_JUMP_LT_I32, OP_JUMP_GE_I32, false}, {OP_JUMP_FEQ, OP_JUMP_FNE, false},
    {OP_JUMP_FLT, OP_JUMP_NOT_FLT, false},   {OP_JUMP_FLE, OP_JUMP_NOT_FLE, false},
};

bool reverse_jump(IrInstruction *jump) {
    for (size_t i = 0; i < COUNT_OF(opposites); i++) {
        int32_t one = (int32_t)opposites[i].one, other = (int32_t)opposites[i].other, a = jump->a;
        if (jump->op != one && jump->op != other)
            continue;
        jump->op = jump->op == one ? other : one;
        if (opposites[i].swapped) {
            jump->a = jump->b;
            jump->b = a;
        }
        return true;
    }
    return false;
}

// The first instruction from `at` on that is not a label.
static int32_t landing(const IrFunction *function, int32_t at) {
    while (at < function->code.count - 1 && function->code.items[at].op == IR_LABEL)
        at++;
    return at;
}

// ---- Sweeping

static bool *find_reached(Emitter *emitter, const Label *labels) {
    const IrFunction *function = emitter->function;
    bool *reached = SCRATCH(emitter, bool, function->code.count);
    int32_t *pending = SCRATCH(emitter, int32_t, function->code.count + 1), count = 1;
    while (count > 0) {
        for (int32_t at = pending[--count]; !reached[at]; at++) {
            const IrInstruction *instruction = &function->code.items[at];
            reached[at] = true;
            if (has(instruction, JUMPS))
                pending[count++] = labels[instruction->y].at;
            if (has(instruction, ENDS))
                break;
        }
    }
    return reached;
}

// Keeps the reached instructions and one label for each place that is jumped to, numbered in order.
static bool drop_unreached(Emitter *emitter) {
    IrFunction *function = emitter->function;
    const bool *reached = find_reached(emitter, map_labels(emitter));
    int32_t *names = SCRATCH(emitter, int32_t, function->labels), count = function->code.count, kept = 0;
    IrInstruction *code = function->code.items;
    for (int32_t at = 0; at < count; at++)
        if (reached[at] && has(&code[at], JUMPS))
            names[code[at].y] = true;
    function->labels = 0;
    for (int32_t at = 0; at < count; at++) {
        if (!reached[at] || code[at].op == IR_NOTHING || (code[at].op == IR_LABEL && !names[code[at].y]))
            continue;
        if (code[at].op == IR_LABEL) {
            bool repeated = kept > 0 && code[kept - 1].op == IR_LABEL;
            function->labels += !repeated;
            code[at].y = names[code[at].y] = function->labels - 1;
            if (repeated)
                continue;
        }
        code[kept++] = code[at];
    }
    function->code.count = kept;
    FOR_EACH (instruction, function->code)
        if (has(instruction, JUMPS))
            instruction->y = names[instruction->y];
    return kept != count;
}

static bool is_label(const IrFunction *function, int32_t at, int32_t label) {
    return at < function->code.count && function->code.items[at].op == IR_LABEL && function->code.items[at].y == label;
}

static bool drop_short_jumps(Emitter *emitter) {
    const IrFunction *function = emitter->function;
    bool changed = false;
    for (int32_t at = 0; at < function->code.count - 1; at++) {
        IrInstruction *jump = &function->code.items[at], *next = jump + 1;
        if (!has(jump, JUMPS))
            continue;
        if (is_label(function, at + 1, jump->y)) {
            if (jump->op >= OP_CHANGE_8 && jump->op <= OP_CHANGE_REF) {
                jump->op += OP_UPDATE_8 - OP_CHANGE_8;
                jump->k = (uint32_t)jump->x;
            } else if (jump->op == OP_JUMP || reverse_jump(jump)) {
                jump->op = IR_NOTHING;
            } else {
                continue;
            }
            changed = true;
        } else if (next->op == OP_JUMP && is_label(function, at + 2, jump->y) && reverse_jump(jump)) {
            jump->y = next->y;
            next->op = IR_NOTHING;
            changed = true;
        }
    }
    return changed;
}

static void sweep(Emitter *emitter) {
    drop_unreached(emitter);
    for (int i = 0; i < MAX_SWEEPS && drop_short_jumps(emitter); i++)
        drop_unreached(emitter);
}

// ---- Threading

typedef struct {
    Emitter *emitter;
    IrInstruction *code;
    const Label *labels;
    int32_t old_labels;
    int32_t *label_before; // for each instruction: a new label, or 0
    bool copy_tails;
} Threader;

static int32_t label_before(Threader *threader, int32_t at) {
    if (threader->code[at].op == IR_LABEL)
        return threader->code[at].y;
    if (!threader->label_before[at])
        threader->label_before[at] = threader->emitter->function->labels++;
    return threader->label_before[at];
}

static bool is_test(const IrInstruction *instruction) {
    return instruction->op == OP_JUMP_IF || instruction->op == OP_JUMP_UNLESS;
}

// Until tails are copied, a loop keeps its jump back, where its test will go; and no jump ever enters it from the side.
static bool thread_jump(Threader *threader, IrInstruction *jump) {
    int32_t original = jump->y;
    for (int hop = 0; hop < MAX_HOPS && jump->y < threader->old_labels; hop++) {
        const Label *label = &threader->labels[jump->y];
        int32_t at = landing(threader->emitter->function, label->at);
        const IrInstruction *next = &threader->code[at];
        if (!has(next, JUMPS) || label->last > label->at)
            break;
        bool forward = next->y >= threader->old_labels || threader->labels[next->y].at > at;
        if (next->op == OP_JUMP && (forward || threader->copy_tails))
            jump->y = next->y;
        else if (is_test(jump) && is_test(next) && jump->a == next->a)
            jump->y = jump->op == next->op ? next->y : label_before(threader, at + 1);
        else
            break;
    }
    return jump->y != original;
}

// The last instruction of a loop's test, when that test can leave the loop; otherwise NONE.
static int32_t end_of_loop_test(const Threader *threader, int32_t start, int32_t jump_at) {
    for (int32_t at = start; at < jump_at && at < start + MAX_LOOP_TEST && threader->code[at].op != IR_LABEL; at++) {
        IrInstruction test = threader->code[at];
        if (has(&test, JUMPS | ENDS))
            return reverse_jump(&test) && test.y < threader->old_labels && threader->labels[test.y].at > jump_at ? at
                                                                                                                 : NONE;
    }
    return NONE;
}

// The instruction at `at` is a jump to a label, or that label itself. Returns the last of those to copy in its place.
static int32_t end_of_copy(const Threader *threader, int32_t at, int32_t start) {
    const IrInstruction *code = threader->code, *first = &code[start];
    const Label *label = &threader->labels[code[at].y];
    bool falls = code[at].op == IR_LABEL;
    if (start <= at)
        return end_of_loop_test(threader, start, at);
    if (label->last > label->at)
        return NONE;
    bool just_made = at > 0 && has(&code[at - 1], WRITES_A) && has(first, READS_A) && code[at - 1].a == first->a;
    if (just_made && (!falls || code[at - 1].op == OP_CONST) && (is_test(first) || first->op == OP_RETURN))
        return start;
    for (int32_t end = start; threader->copy_tails && !falls && end < start + MAX_TAIL; end++) {
        if (has(&code[end], ENDS))
            return end;
        if (code[end].op == IR_LABEL || has(&code[end], JUMPS))
            break;
    }
    return NONE;
}

static void put_copies(Threader *threader, int32_t start, int32_t end, bool backward) {
    for (int32_t at = start; at <= end; at++)
        put_copy(threader->emitter, &threader->code[at]);
    IrInstruction *last = &VEC_LAST(threader->emitter->out);
    if (has(last, ENDS))
        return;
    IrInstruction onward = {.op = OP_JUMP, .y = label_before(threader, end + 1), .origin = last->origin};
    if (backward && reverse_jump(last)) {
        int32_t leave = last->y;
        last->y = onward.y;
        onward.y = leave;
    }
    put(threader->emitter, onward);
}

static bool thread_jumps(Emitter *emitter, bool copy_tails) {
    IrFunction *function = emitter->function;
    int32_t count = function->code.count, *starts = SCRATCH(emitter, int32_t, count),
            *ends = SCRATCH(emitter, int32_t, count);
    Threader threader = {
        emitter,   function->code.items, map_labels(emitter), function->labels, SCRATCH(emitter, int32_t, count),
        copy_tails};
    IrInstruction *code = threader.code;
    bool changed = false;
    for (int32_t at = 0; at < count; at++)
        if (has(&code[at], JUMPS))
            changed |= thread_jump(&threader, &code[at]);
    for (int32_t at = 0; at < count; at++) {
        ends[at] = NONE;
        if ((code[at].op != OP_JUMP && code[at].op != IR_LABEL) || code[at].y >= threader.old_labels)
            continue;
        starts[at] = landing(function, threader.labels[code[at].y].at);
        ends[at] = end_of_copy(&threader, at, starts[at]);
        if (ends[at] != NONE && !has(&code[ends[at]], ENDS))
            label_before(&threader, ends[at] + 1);
        changed |= ends[at] != NONE;
    }
    if (!changed)
        return false;
    for (int32_t at = 0; at < count; at++) {
        if (threader.label_before[at])
            put(emitter, (IrInstruction){.op = IR_LABEL, .y = threader.label_before[at]});
        if (ends[at] != NONE)
            put_copies(&threader, starts[at], ends[at], starts[at] <= at);
        if (ends[at] == NONE || code[at].op == IR_LABEL)
            put(emitter, code[at]);
    }
    take_output(emitter);
    return true;
}

bool tidy_jumps(Emitter *emitter, bool copy_tails) {
    sweep(emitter);
    bool changed = emitter->function->labels > 0 && thread_jumps(emitter, copy_tails);
    if (changed)
        sweep(emitter);
    end_pass(emitter);
    return changed;
}
