// Removes moves by giving both their registers one name, where the two never hold different live values at once.
// Only registers that moves connect can matter to each other, so conflicts are one word of bits within each such
// family.
#include "frontend/emit/emitter.h"

enum { MAX_FAMILY = 64 };

typedef struct {
    int32_t family, name; // each leads to the register that stands for the group
    int32_t size;         // of the family that it stands for
    uint64_t member;      // its bit in the family, with those of the registers that took its name
    uint64_t conflicts;
    uint64_t live; // of the family that it stands for
} Candidate;

typedef struct {
    Emitter *emitter;
    Candidate *candidates;
    Liveness liveness;
} Coalescer;

static int32_t family_of(Candidate *candidates, int32_t reg) {
    while (candidates[reg].family != reg)
        reg = candidates[reg].family = candidates[candidates[reg].family].family;
    return reg;
}

static int32_t name_of(const Candidate *candidates, int32_t reg) {
    while (candidates[reg].name != reg)
        reg = candidates[reg].name;
    return reg;
}

// Returns false when there is no move.
static bool form_families(const IrFunction *function, Candidate *candidates) {
    bool moves = false;
    for (int32_t reg = 0; reg < function->registers; reg++)
        candidates[reg] = (Candidate){.family = reg, .name = reg, .size = 1};
    FOR_EACH (move, function->code) {
        if (move->op != OP_MOVE)
            continue;
        int32_t a = family_of(candidates, move->a), b = family_of(candidates, move->b);
        if (a != b && candidates[a].size + candidates[b].size <= MAX_FAMILY) {
            candidates[a].family = b;
            candidates[b].size += candidates[a].size;
        }
        moves = true;
    }
    for (int32_t reg = 0; reg < function->registers; reg++) {
        candidates[reg].family = family_of(candidates, reg);
        candidates[reg].member = UINT64_C(1) << --candidates[candidates[reg].family].size;
    }
    return moves;
}

static uint64_t *live_kin(const Coalescer *coalescer, int32_t reg) {
    return &coalescer->candidates[coalescer->candidates[reg].family].live;
}

static void find_conflicts(Coalescer *coalescer) {
    const IrFunction *function = coalescer->emitter->function;
    Candidate *candidates = coalescer->candidates;
    Liveness *liveness = &coalescer->liveness;
    const uint64_t *after = NULL; // the shared registers that are live at the label which follows
    for (int32_t at = function->code.count; at-- > 0;) {
        IrInstruction *instruction = &function->code.items[at];
        if (instruction->op == IR_LABEL)
            after = live_at_label(liveness, instruction->y);
        if (has(instruction, ENDS) && after)
            FOR_LIVE (reg, liveness, after)
                *live_kin(coalescer, reg) = 0;
        if (has(instruction, JUMPS))
            FOR_LIVE (reg, liveness, live_at_label(liveness, instruction->y))
                *live_kin(coalescer, reg) |= candidates[reg].member;
        bool kin_move =
            instruction->op == OP_MOVE && candidates[instruction->a].family == candidates[instruction->b].family;
        FOR_WRITES (reg, instruction)
            candidates[*reg].conflicts |=
                *live_kin(coalescer, *reg) & ~(kin_move ? candidates[instruction->b].member : 0);
        FOR_WRITES (reg, instruction)
            *live_kin(coalescer, *reg) &= ~candidates[*reg].member;
        FOR_READS (reg, instruction)
            *live_kin(coalescer, *reg) |= candidates[*reg].member;
    }
    for (int32_t reg = 0; reg < function->parameters; reg++)
        candidates[reg].conflicts |= *live_kin(coalescer, reg);
}

// The lower name survives, so a parameter keeps its register.
static void try_to_join(const Coalescer *coalescer, const IrInstruction *move) {
    Candidate *candidates = coalescer->candidates;
    int32_t a = name_of(candidates, move->a), b = name_of(candidates, move->b);
    Candidate *kept = &candidates[a < b ? a : b], *joined = &candidates[a < b ? b : a];
    if (a == b || kept->family != joined->family || joined->name < coalescer->emitter->function->parameters ||
        (kept->conflicts & joined->member) || (joined->conflicts & kept->member))
        return;
    joined->name = kept->name;
    kept->member |= joined->member;
    kept->conflicts |= joined->conflicts;
}

static void join_moves(const Coalescer *coalescer) {
    IrFunction *function = coalescer->emitter->function;
    const Label *labels = map_labels(coalescer->emitter);
    // The moves in loops come first: joining one pair may rule out another.
    for (int32_t at = 0, loop_end = NONE; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        if (instruction->op == IR_LABEL && labels[instruction->y].last > loop_end)
            loop_end = labels[instruction->y].last;
        if (instruction->op == OP_MOVE && at < loop_end)
            try_to_join(coalescer, instruction);
    }
    FOR_EACH (instruction, function->code)
        if (instruction->op == OP_MOVE)
            try_to_join(coalescer, instruction);
    FOR_EACH (instruction, function->code) {
        FOR_READS (reg, instruction)
            *reg = name_of(coalescer->candidates, *reg);
        FOR_WRITES (reg, instruction)
            *reg = name_of(coalescer->candidates, *reg);
        if (instruction->op == OP_MOVE && instruction->a == instruction->b)
            instruction->op = IR_NOTHING;
    }
}

void coalesce_moves(Emitter *emitter) {
    Coalescer coalescer = {.emitter = emitter, .candidates = SCRATCH(emitter, Candidate, emitter->function->registers)};
    if (form_families(emitter->function, coalescer.candidates)) {
        coalescer.liveness = find_liveness(emitter, false);
        find_conflicts(&coalescer);
        join_moves(&coalescer);
    }
    end_pass(emitter);
}
