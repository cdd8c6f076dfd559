// What the passes of emit/ share. Each pass rewrites the linear code of one function, in time that grows with its
// length times the depth of its loops, and leaves code that means the same. emit.c says in which order they run.
//
// There is no control-flow graph and no SSA form: code is a list, a loop is the stretch from a label to the last jump
// back to it, and the variables of the model keep their registers, so that few moves are ever needed.
#pragma once

#include "frontend/emit/ir.h"

enum { IR_NOTHING = IR_LABEL + 1, IR_OP_COUNT }; // an instruction that a pass has struck out

// Kinds of state that an instruction may change, or that its result may depend on.
typedef uint64_t Changes;

enum {
    CHANGES_DATA = 1 << 0,       // memory of ALIAS_DATA
    CHANGES_ATTRIBUTES = 1 << 1, // any attribute; bits from CHANGES_OFFSET_SHIFT up stand for those at some offsets
    CHANGES_CONSTANTS = 1 << 2,  // memory of ALIAS_CONSTANT
    CHANGES_STATE = 1 << 3,      // sets, multilinks, bounds of pointers, the clock
    CHANGES_ENTITIES = 1 << 4,   // which entities are alive, marked or up to date
    CHANGES_PRECISION = 1 << 5,  // how times are rounded
    CHANGES_OFFSET_SHIFT = 8,
    CHANGES_BITS = 64,
};

#define CHANGES_ALL UINT64_MAX

// What callers need to know of a function.
typedef struct {
    bool reached, optimized;
    int32_t references; // calls of it and pointers to it, before inlining
    int32_t size;       // once optimized: the instructions that are likely to survive inlining
    Changes changes;    // once optimized
} Summary;

typedef struct {
    IrProgram *program;
    Model *model;
    Summary *summaries;
    IrFunction *function;   // the one being worked on
    Arena scratch;          // reset by each pass as it ends
    VEC(IrInstruction) out; // the new code of a pass that cannot work in place
} Emitter;

#define SCRATCH(emitter, Type, count) ARENA_ARRAY(&(emitter)->scratch, Type, count)

// ---- Instructions (code.c)

enum {
    READS_A = 1 << 0,
    READS_B = 1 << 1,
    READS_C = 1 << 2,
    WRITES_A = 1 << 3,
    WRITES_C = 1 << 4,
    JUMPS = 1 << 5,
    ENDS = 1 << 6,
    CALLS = 1 << 7,
    REMOVABLE = 1 << 8, // it does nothing but give a result
};

extern const uint16_t ir_shapes[IR_OP_COUNT];

static inline bool has(const IrInstruction *instruction, int shape) {
    return (ir_shapes[instruction->op] & shape) != 0;
}

static inline int32_t *read_operand(IrInstruction *instruction, int32_t index) {
    if (index >= 3)
        return &instruction->arguments[index - 3];
    if (!has(instruction, READS_A << index))
        return NULL;
    return index == 0 ? &instruction->a : index == 1 ? &instruction->b : &instruction->c;
}

static inline int32_t *written_operand(IrInstruction *instruction, int32_t index) {
    if (!has(instruction, WRITES_A << index))
        return NULL;
    return index == 0 ? &instruction->a : &instruction->c;
}

// Point `reg` at each register that an instruction reads, or writes.
#define FOR_READS(reg, instruction) \
    for (int32_t at_ = 0; at_ < 3 + (instruction)->argument_count; at_++) \
        for (int32_t * (reg) = read_operand((instruction), at_); (reg); (reg) = NULL)
#define FOR_WRITES(reg, instruction) \
    for (int32_t at_ = 0; at_ < 2; at_++) \
        for (int32_t * (reg) = written_operand((instruction), at_); (reg); (reg) = NULL)

static inline bool is_load(int32_t op) {
    return op >= OP_LOAD_I8 && op <= OP_LOAD_REF;
}

static inline bool is_store(int32_t op) {
    return op >= OP_STORE_8 && op <= OP_STORE_REF;
}

// Whether a second run with the same operands is redundant, as long as nothing in changes_seen has changed.
bool is_repeatable(const IrInstruction *instruction);
Changes changes_seen(const IrInstruction *instruction);
Changes changes_made(const Emitter *emitter, const IrInstruction *instruction);

// How many times each register is written; a parameter is written on entry.
int32_t *count_writes(Emitter *emitter);

static inline IrInstruction *put(Emitter *emitter, IrInstruction instruction) {
    return VEC_PUSH(emitter->program->arena, &emitter->out, instruction);
}

IrInstruction *put_copy(Emitter *emitter, const IrInstruction *instruction); // with arguments of its own
void take_output(Emitter *emitter);                                          // `out` becomes the function's code
void end_pass(Emitter *emitter);

typedef struct {
    int32_t at;          // the index of its IR_LABEL
    int32_t first, last; // of the jumps to it; INT32_MAX and NONE without any
} Label;

Label *map_labels(Emitter *emitter);

// The stretch of code from a label that control can go round in.
typedef struct {
    int32_t end;      // its last jump back
    int32_t earliest; // the first jump to any label inside; one before the loop is a way in from the side
} Loop;

Loop measure_loop(const IrFunction *function, const Label *labels, int32_t header);

// ---- Liveness (liveness.c)

// Which registers may still be read. Walk the code backwards with live_step; `now` is what is live at that point.
typedef struct {
    int32_t *bit_of;       // for each register. Those that can be live at a label or on entry have the first bits
    int32_t *register_of;  // for each of those bits
    int32_t shared, words; // the number of such registers, and of the words that they take
    uint64_t *at_labels, *at_entry, *now;
} Liveness;

// With `skip_dead`, an instruction whose result is never used does not count as reading its operands.
Liveness find_liveness(Emitter *emitter, bool skip_dead);
void live_step(Liveness *live, IrInstruction *instruction);

static inline uint64_t *live_at_label(const Liveness *live, int32_t label) {
    return live->at_labels + (size_t)label * (size_t)live->words;
}

// Whether the register is in one of at_labels or at_entry.
static inline bool live_in(const Liveness *live, const uint64_t *set, int32_t reg) {
    int32_t bit = live->bit_of[reg];
    return bit < live->shared && (set[bit / 64] >> (bit % 64) & 1);
}

// Gives `reg` each register of such a set.
#define FOR_LIVE(reg, live, set) \
    for (int32_t word_ = 0; word_ < (live)->words; word_++) \
        for (uint64_t bits_ = (set)[word_]; bits_; bits_ &= bits_ - 1) \
            for (int32_t reg = (live)->register_of[word_ * 64 + __builtin_ctzll(bits_)]; (reg) >= 0; (reg) = NONE)

// ---- Passes. One that returns true has made work for number_values

void inline_calls(Emitter *emitter);
bool tidy_jumps(Emitter *emitter, bool copy_tails);
void number_values(Emitter *emitter);
void remove_dead_code(Emitter *emitter);
bool promote_slots(Emitter *emitter);
void hoist_invariants(Emitter *emitter);
void select_superinstructions(Emitter *emitter);
void place_constants(Emitter *emitter);
void coalesce_moves(Emitter *emitter);
bool encode_function(Emitter *emitter, Function *encoded, Diags *diags);

bool reverse_jump(IrInstruction *jump); // makes it go to y in the other case; false when no opcode does
