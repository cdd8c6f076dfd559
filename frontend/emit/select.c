// Chooses superinstructions. Each instruction looks back at what made its operands, within the stretch since the last
// label, and takes over that work when one opcode does both. What is then unused goes with the dead code.
#include <math.h>

#include "frontend/emit/emitter.h"
#include "vm/image/layout.h"

typedef struct {
    const Model *model;
    IrInstruction *code;
    const int32_t *writes;
    int32_t *reads;                                 // for each register: how many operands name it
    int32_t *written_at;                            // for each register: 1 + the index of its latest write so far
    int32_t after_label, after_store, after_action; // 1 + the index of the latest of each
} Selector;

// The instruction that wrote a register, if running it again here would give the same.
static IrInstruction *source_of(const Selector *selector, int32_t reg) {
    int32_t at = selector->written_at[reg];
    if (at <= selector->after_label)
        return NULL;
    IrInstruction *source = &selector->code[at - 1];
    FOR_READS (operand, source)
        if (selector->written_at[*operand] >= at)
            return NULL;
    return !is_load(source->op) || at > selector->after_store ? source : NULL;
}

// The same for one that may fault: nothing else may use it, and nothing that shows may lie between.
static IrInstruction *sole_source_of(const Selector *selector, int32_t reg) {
    return selector->reads[reg] == 1 && selector->written_at[reg] >= selector->after_action ? source_of(selector, reg)
                                                                                            : NULL;
}

static const IrInstruction *constant_in(const Selector *selector, int32_t reg) {
    int32_t at = selector->written_at[reg];
    bool certain = at > selector->after_label || (at > 0 && selector->writes[reg] == 1);
    return certain && selector->code[at - 1].op == OP_CONST ? &selector->code[at - 1] : NULL;
}

// A constant that fits in x, and still does when 1 is added.
static const IrInstruction *small_constant_in(const Selector *selector, int32_t reg) {
    const IrInstruction *constant = constant_in(selector, reg);
    return constant && constant->k > INT32_MIN && constant->k < INT32_MAX ? constant : NULL;
}

static bool is_static(const Selector *selector, int64_t address, int64_t size) {
    return address >= STATIC_START && size >= 0 && address <= (int64_t)selector->model->static_size - size;
}

// ---- Jumps

static void compare_with(IrInstruction *jump, Opcode op, int32_t reg, int64_t constant) {
    jump->op = (int32_t)op;
    jump->a = reg;
    jump->x = (int32_t)constant;
}

// Makes `jump` go to y when `test` gives true.
static void take_test(const Selector *selector, IrInstruction *jump, const IrInstruction *test) {
    static const Opcode jumps[] = {
        [OP_EQ] = OP_JUMP_EQ,   [OP_NE] = OP_JUMP_NE,   [OP_LT] = OP_JUMP_LT,   [OP_LE] = OP_JUMP_LE,
        [OP_FEQ] = OP_JUMP_FEQ, [OP_FNE] = OP_JUMP_FNE, [OP_FLT] = OP_JUMP_FLT, [OP_FLE] = OP_JUMP_FLE,
    };
    if (test->op == OP_EQ_I && test->k >= INT32_MIN && test->k <= INT32_MAX)
        compare_with(jump, OP_JUMP_EQ_I, test->b, test->k);
    if (test->op >= (int32_t)COUNT_OF(jumps) || !jumps[test->op])
        return;
    const IrInstruction *b = small_constant_in(selector, test->b), *c = small_constant_in(selector, test->c);
    bool order = test->op == OP_LT || test->op == OP_LE;
    if (c && test->op == OP_NE) {
        compare_with(jump, OP_JUMP_NE_I, test->b, c->k);
    } else if (c && order) {
        compare_with(jump, OP_JUMP_LT_I, test->b, c->k + (test->op == OP_LE));
    } else if (b && order) {
        compare_with(jump, OP_JUMP_GE_I, test->c, b->k + (test->op == OP_LT));
    } else {
        jump->op = (int32_t)jumps[test->op];
        jump->a = test->b;
        jump->b = test->c;
    }
}

// Of two loads, the later is taken over.
static void select_field_test(const Selector *selector, IrInstruction *jump) {
    bool first = selector->written_at[jump->a] > selector->written_at[jump->b];
    int32_t loaded = first ? jump->a : jump->b, other = first ? jump->b : jump->a;
    const IrInstruction *load = source_of(selector, loaded);
    if (load && load->op == OP_LOAD_64 && load->x <= UINT16_MAX && selector->reads[loaded] == 1)
        *jump = (IrInstruction){OP_JUMP_FNE_64, other, load->b, load->x, .y = jump->y, .origin = jump->origin};
}

static void select_jump(const Selector *selector, IrInstruction *jump) {
    bool reversed = jump->op == OP_JUMP_UNLESS;
    const IrInstruction *test = source_of(selector, jump->a);
    compare_with(jump, OP_JUMP_NE_I, jump->a, 0);
    if (test)
        take_test(selector, jump, test);
    if (reversed)
        reverse_jump(jump);
    if (jump->op == OP_JUMP_FNE)
        select_field_test(selector, jump);
    if (jump->op < OP_JUMP_EQ_I || jump->op > OP_JUMP_GE_I)
        return;
    const IrInstruction *load = source_of(selector, jump->a);
    if (load && (load->op == OP_LOAD_U8 || load->op == OP_LOAD_I32) && load->x <= UINT16_MAX) {
        jump->op += (load->op == OP_LOAD_U8 ? OP_JUMP_EQ_U8 : OP_JUMP_EQ_I32) - OP_JUMP_EQ_I;
        jump->b = load->b;
        jump->c = load->x;
    } else if (jump->x == 0 && (jump->op == OP_JUMP_EQ_I || jump->op == OP_JUMP_NE_I)) {
        jump->op = jump->op == OP_JUMP_NE_I ? OP_JUMP_IF : OP_JUMP_UNLESS;
    }
}

// ---- Arithmetic

static void with_constant(IrInstruction *instruction, Opcode op, int32_t reg, int64_t bits) {
    instruction->op = (int32_t)op;
    instruction->b = reg;
    instruction->k = bits;
}

static void select_integer(const Selector *selector, IrInstruction *instruction) {
    const IrInstruction *c = constant_in(selector, instruction->c);
    if (!c)
        return;
    int32_t b = instruction->b;
    int64_t negated = (int64_t)(0 - (uint64_t)c->k);
    switch (instruction->op) {
    case OP_ADD: with_constant(instruction, OP_ADD_I, b, c->k); break;
    case OP_SUB: with_constant(instruction, OP_ADD_I, b, negated); break;
    case OP_ADD_I32: with_constant(instruction, OP_ADD_I32_I, b, (uint32_t)c->k); break;
    case OP_SUB_I32: with_constant(instruction, OP_ADD_I32_I, b, (uint32_t)negated); break;
    case OP_MUL_I32: with_constant(instruction, OP_MUL_I32_I, b, (uint32_t)c->k); break;
    default: with_constant(instruction, OP_EQ_I, b, c->k);
    }
}

static void select_real(const Selector *selector, IrInstruction *instruction) {
    const IrInstruction *b = constant_in(selector, instruction->b), *c = constant_in(selector, instruction->c);
    int32_t op = instruction->op;
    if (c && op == OP_FSUB && !isnan(c->f))
        with_constant(instruction, OP_FADD_F, instruction->b, c->k ^ INT64_MIN);
    else if (c && op != OP_FSUB)
        with_constant(instruction,
                      op == OP_FADD   ? OP_FADD_F
                      : op == OP_FMUL ? OP_FMUL_F
                                      : OP_FDIV_F,
                      instruction->b, c->k);
    else if (b && (op == OP_FSUB || op == OP_FDIV))
        with_constant(instruction, op == OP_FSUB ? OP_FSUB_FROM_F : OP_FDIV_FROM_F, instruction->c, b->k);
}

// ---- Memory

static void select_index(const Selector *selector, IrInstruction *index) {
    const IrInstruction *base = constant_in(selector, index->b);
    if (base && is_static(selector, base->k, 0) && index->x >= 0 && index->x <= UINT16_MAX) {
        index->op = OP_INDEX_STATIC;
        index->b = index->x;
        index->x = (int32_t)base->k;
    }
}

static void select_element(const Selector *selector, IrInstruction *load) {
    IrInstruction *index = sole_source_of(selector, load->b);
    if (!index)
        return;
    IrInstruction element = *index;
    element.a = load->a;
    if (index->op == OP_INDEX && index->x == 8) {
        element.op = OP_INDEX_LOAD_64;
        element.x = load->x;
    } else if (index->op == OP_INDEX_STATIC && index->b == 8 &&
               is_static(selector, (int64_t)index->x + load->x, 8 * (int64_t)index->y)) {
        element.op = OP_ELEMENT_64;
        element.x += load->x;
    } else {
        return;
    }
    *load = element;
    index->op = IR_NOTHING;
}

static void select_load(const Selector *selector, IrInstruction *load) {
    const IrInstruction *base = constant_in(selector, load->b);
    int32_t size = load->op == OP_LOAD_U8 ? 1 : load->op == OP_LOAD_I32 ? 4 : 8;
    if (base && is_static(selector, base->k, (int64_t)load->x + size)) {
        load->op = size == 1 ? OP_GLOBAL_U8 : size == 4 ? OP_GLOBAL_I32 : OP_GLOBAL_64;
        load->x += (int32_t)base->k;
    } else if (size == 8) {
        select_element(selector, load);
    }
}

static void select_return(const Selector *selector, IrInstruction *instruction) {
    const IrInstruction *constant = constant_in(selector, instruction->a);
    if (constant)
        with_constant(instruction, OP_RETURN_K, 0, constant->k);
}

// RELEASE takes an entity out of the simulation too.
static void select_release(const Selector *selector, IrInstruction *release) {
    if (release > selector->code && release[-1].op == OP_EXIT && release[-1].b == release->b &&
        release[-1].x == release->x)
        release[-1].op = IR_NOTHING;
}

static void select_instruction(const Selector *selector, IrInstruction *instruction) {
    switch (instruction->op) {
    case OP_JUMP_IF:
    case OP_JUMP_UNLESS: select_jump(selector, instruction); break;
    case OP_ADD:
    case OP_SUB:
    case OP_ADD_I32:
    case OP_SUB_I32:
    case OP_MUL_I32:
    case OP_EQ: select_integer(selector, instruction); break;
    case OP_FADD:
    case OP_FSUB:
    case OP_FMUL:
    case OP_FDIV: select_real(selector, instruction); break;
    case OP_INDEX: select_index(selector, instruction); break;
    case OP_LOAD_U8:
    case OP_LOAD_I32:
    case OP_LOAD_64: select_load(selector, instruction); break;
    case OP_RELEASE: select_release(selector, instruction); break;
    case OP_RETURN: select_return(selector, instruction); break;
    default: break;
    }
}

void select_superinstructions(Emitter *emitter) {
    IrFunction *function = emitter->function;
    Selector selector = {.model = emitter->model, .code = function->code.items, .writes = count_writes(emitter)};
    selector.reads = SCRATCH(emitter, int32_t, function->registers);
    selector.written_at = SCRATCH(emitter, int32_t, function->registers);
    FOR_EACH (instruction, function->code)
        FOR_READS (reg, instruction)
            selector.reads[*reg]++;
    for (int32_t at = 0; at < function->code.count; at++) {
        IrInstruction *instruction = &selector.code[at];
        if (instruction->op == IR_LABEL)
            selector.after_label = at + 1;
        if (changes_made(emitter, instruction))
            selector.after_store = at + 1;
        if (!is_repeatable(instruction) || instruction->op == OP_TOUCH)
            selector.after_action = at + 1;
        select_instruction(&selector, instruction);
        FOR_WRITES (reg, instruction)
            selector.written_at[*reg] = at + 1;
    }
    end_pass(emitter);
}
