// Liveness of registers, and the removal of instructions whose results nothing uses. Most registers never outlive the
// stretch between two labels, so the sets that are kept for labels hold only the others.
#include <string.h>

#include "frontend/emit/emitter.h"

static void assign_bits(Emitter *emitter, Liveness *live) {
    const IrFunction *function = emitter->function;
    int32_t *written_in = SCRATCH(emitter, int32_t, function->registers);
    live->bit_of = SCRATCH(emitter, int32_t, function->registers);
    live->register_of = SCRATCH(emitter, int32_t, function->registers);
    memset(live->bit_of, NONE, (size_t)function->registers * sizeof(int32_t));
    int32_t stretch = 1;
    FOR_EACH (instruction, function->code) {
        FOR_READS (reg, instruction) {
            if (written_in[*reg] != stretch && live->bit_of[*reg] == NONE) {
                live->register_of[live->shared] = *reg;
                live->bit_of[*reg] = live->shared++;
            }
        }
        FOR_WRITES (reg, instruction)
            written_in[*reg] = stretch;
        stretch += instruction->op == IR_LABEL || has(instruction, ENDS);
    }
    live->words = (live->shared + 63) / 64;
    for (int32_t reg = 0; reg < function->registers; reg++)
        if (live->bit_of[reg] == NONE)
            live->bit_of[reg] = live->words * 64 + reg;
}

static bool is_dead(const Liveness *live, const IrInstruction *instruction) {
    if (!has(instruction, REMOVABLE))
        return false;
    uint32_t bit = (uint32_t)live->bit_of[instruction->a];
    return !(live->now[bit / 64] >> (bit % 64) & 1);
}

void live_step(Liveness *live, IrInstruction *instruction) {
    if (has(instruction, ENDS))
        memset(live->now, 0, (size_t)live->words * sizeof(uint64_t));
    if (has(instruction, JUMPS))
        for (int32_t i = 0; i < live->words; i++)
            live->now[i] |= live_at_label(live, instruction->y)[i];
    FOR_WRITES (reg, instruction) {
        uint32_t bit = (uint32_t)live->bit_of[*reg];
        live->now[bit / 64] &= ~(UINT64_C(1) << (bit % 64));
    }
    FOR_READS (reg, instruction) {
        uint32_t bit = (uint32_t)live->bit_of[*reg];
        live->now[bit / 64] |= UINT64_C(1) << (bit % 64);
    }
}

Liveness find_liveness(Emitter *emitter, bool skip_dead) {
    const IrFunction *function = emitter->function;
    Liveness live = {0};
    assign_bits(emitter, &live);
    size_t set_size = (size_t)live.words * sizeof(uint64_t);
    live.at_labels = SCRATCH(emitter, uint64_t, (size_t)live.words * (size_t)function->labels);
    live.at_entry = SCRATCH(emitter, uint64_t, live.words);
    live.now = SCRATCH(emitter, uint64_t, live.words + function->registers / 64 + 1);
    // A label's set is stale for the jumps that this walk has already passed, which are the backward ones.
    int32_t *jumped_to_in = SCRATCH(emitter, int32_t, function->labels);
    for (int32_t walk = 1, walks = live.shared > 0; walk <= walks; walk++) {
        for (int32_t at = function->code.count; at-- > 0;) {
            IrInstruction *instruction = &function->code.items[at];
            if (instruction->op != IR_LABEL) {
                if (has(instruction, JUMPS))
                    jumped_to_in[instruction->y] = walk;
                if (!skip_dead || !is_dead(&live, instruction))
                    live_step(&live, instruction);
            } else if (memcmp(live_at_label(&live, instruction->y), live.now, set_size) != 0) {
                memcpy(live_at_label(&live, instruction->y), live.now, set_size);
                walks = jumped_to_in[instruction->y] == walk ? walk + 1 : walks;
            }
        }
        memcpy(live.at_entry, live.now, set_size);
        memset(live.now, 0, set_size);
    }
    return live;
}

// Numbers the registers densely. Each write of a short-lived one gets a register of its own, so that code which was
// copied has temporaries that are written once again.
static void rename_registers(Emitter *emitter, const Liveness *live) {
    IrFunction *function = emitter->function;
    int32_t *names = SCRATCH(emitter, int32_t, function->registers);
    int32_t registers = function->parameters, kept = 0;
    for (int32_t reg = 0; reg < function->registers; reg++)
        names[reg] = reg < function->parameters ? reg : NONE;
    FOR_EACH (instruction, function->code) {
        if (instruction->op == IR_NOTHING)
            continue;
        FOR_READS (reg, instruction) {
            names[*reg] = names[*reg] == NONE ? registers++ : names[*reg];
            *reg = names[*reg];
        }
        if (has(instruction, WRITES_A)) {
            if (names[instruction->a] == NONE || live->bit_of[instruction->a] >= live->shared)
                names[instruction->a] = registers++;
            instruction->a = names[instruction->a];
        }
        function->code.items[kept++] = *instruction;
    }
    function->code.count = kept;
    function->registers = registers;
}

void remove_dead_code(Emitter *emitter) {
    const IrFunction *function = emitter->function;
    Liveness live = find_liveness(emitter, true);
    for (int32_t at = function->code.count; at-- > 0;) {
        IrInstruction *instruction = &function->code.items[at];
        if (is_dead(&live, instruction))
            *instruction = (IrInstruction){.op = IR_NOTHING};
        else
            live_step(&live, instruction);
    }
    rename_registers(emitter, &live);
    end_pass(emitter);
}
