// Value numbering, in one walk from the first instruction to the last. It folds constants and decided jumps, reads
// copies from their originals, reuses what was computed, loaded or stored before, and drops checks that must pass.
// Every constant gets one register, written on entry; place_constants later moves each to where it is needed.
#include <stdlib.h>
#include <string.h>

#include "frontend/emit/facts.h"
#include "vm/image/layout.h"

typedef struct {
    Facts facts;
    Emitter *emitter;
    const Label *labels;
    Indices *arrivals; // for each label: the length of the log at each jump so far
    VEC(IrInstruction) constants;
    bool reachable;
} Numbering;

static const Range nonzero = {INT64_MIN, INT64_MAX, true};

// ---- Operands

static int32_t read_register(Numbering *numbering, int32_t reg) {
    Facts *facts = &numbering->facts;
    int32_t value = register_value(facts, reg);
    value = value == NO_VALUE ? unknown_value(facts) : value;
    set_register(facts, reg, value);
    return value;
}

static int32_t register_for(Numbering *numbering, int32_t value, Origin origin) {
    Value *known = value_at(&numbering->facts, value);
    if (known->holder == NONE) {
        known->holder = numbering->emitter->function->registers++;
        IrInstruction constant = {.op = known->from.op, .a = known->holder, .k = known->from.k, .origin = origin};
        constant.origin.subject = NONE;
        VEC_PUSH(&numbering->emitter->scratch, &numbering->constants, constant);
    }
    return known->holder;
}

// An operand of the expression that is not a register is part of what it computes, and never a value.
static Expression read_expression(Numbering *numbering, const IrInstruction *instruction) {
    Expression expression = {.op = instruction->op, .k = instruction->k};
    if (has(instruction, READS_B))
        expression.b = read_register(numbering, instruction->b);
    if (has(instruction, READS_C))
        expression.c = read_register(numbering, instruction->c);
    if (instruction->op == OP_NATIVE_PURE && instruction->argument_count > 0) {
        expression.b = read_register(numbering, instruction->arguments[0]);
        expression.c = read_register(numbering, instruction->arguments[instruction->argument_count - 1]);
    }
    return expression;
}

// Puts the instruction with the expression's operands, each from the register that has held it longest.
static void put_expression(Numbering *numbering, IrInstruction instruction, const Expression *expression) {
    instruction.op = expression->op;
    instruction.k = expression->k;
    if (has(&instruction, READS_B))
        instruction.b = register_for(numbering, expression->b, instruction.origin);
    if (has(&instruction, READS_C) && !has(&instruction, WRITES_C))
        instruction.c = register_for(numbering, expression->c, instruction.origin);
    if (has(&instruction, READS_A))
        instruction.a = register_for(numbering, read_register(numbering, instruction.a), instruction.origin);
    for (int32_t i = 0; i < instruction.argument_count; i++)
        instruction.arguments[i] =
            register_for(numbering, read_register(numbering, instruction.arguments[i]), instruction.origin);
    put(numbering->emitter, instruction);
}

static void put_known(Numbering *numbering, const IrInstruction *instruction, int32_t value) {
    Facts *facts = &numbering->facts;
    if (!has(instruction, WRITES_A) || register_value(facts, instruction->a) == value)
        return;
    Range range = range_of(facts, value);
    value = range.low == range.high ? constant_value(facts, range.low) : value;
    const Value *known = value_at(facts, value);
    IrInstruction copy = {.op = OP_MOVE, .a = instruction->a, .b = known->holder, .origin = instruction->origin};
    if (is_fixed(facts, value))
        copy = (IrInstruction){.op = known->from.op, .a = copy.a, .k = known->from.k, .origin = copy.origin};
    copy.origin.subject = NONE;
    put(numbering->emitter, copy);
    set_register(facts, instruction->a, value);
}

// ---- Jumps and labels

static void assume_order(Facts *facts, int32_t lower, int32_t higher, bool strictly) {
    Range low = range_of(facts, lower), high = range_of(facts, higher);
    if (high.high > INT64_MIN && low.low < INT64_MAX) {
        narrow(facts, lower, (Range){INT64_MIN, high.high - strictly, false});
        narrow(facts, higher, (Range){low.low + strictly, INT64_MAX, false});
    }
}

static void assume(Facts *facts, int32_t value, bool holds) {
    Expression from = value_at(facts, value)->from;
    narrow(facts, value, holds ? nonzero : (Range){0, 0, false});
    if (from.op == OP_NOT || from.op == OP_BOOL) {
        narrow(facts, from.b, holds == (from.op == OP_BOOL) ? nonzero : (Range){0, 0, false});
    } else if (from.op == (holds ? OP_EQ : OP_NE)) {
        narrow(facts, from.b, range_of(facts, from.c));
    } else if (from.op == OP_LT || from.op == OP_LE) {
        assume_order(facts, holds ? from.b : from.c, holds ? from.c : from.b, holds == (from.op == OP_LT));
    }
}

static void note_arrival(Numbering *numbering, int32_t label) {
    VEC_PUSH(&numbering->emitter->scratch, &numbering->arrivals[label], numbering->facts.log.count);
}

static void put_jump(Numbering *numbering, const IrInstruction *jump) {
    put(numbering->emitter, (IrInstruction){.op = OP_JUMP, .y = jump->y, .origin = jump->origin});
    note_arrival(numbering, jump->y);
    numbering->reachable = false;
}

static void number_test(Numbering *numbering, IrInstruction jump) {
    Facts *facts = &numbering->facts;
    int32_t value = read_register(numbering, jump.a);
    for (Expression from; from = value_at(facts, value)->from, from.op == OP_NOT || from.op == OP_BOOL;
         value = from.b) {
        if (!is_available(facts, from.b))
            break;
        if (from.op == OP_NOT)
            reverse_jump(&jump);
    }
    Range range = range_of(facts, value);
    bool when = jump.op == OP_JUMP_IF;
    if (excludes_zero(range) || range_within(range, 0, 0)) {
        if (excludes_zero(range) == when)
            put_jump(numbering, &jump);
        return;
    }
    jump.a = register_for(numbering, value, jump.origin);
    put(numbering->emitter, jump);
    int32_t before = facts->log.count;
    assume(facts, value, when);
    note_arrival(numbering, jump.y);
    merge_facts(facts, &before, 1);
    assume(facts, value, !when);
}

static int compare_arrivals(const void *one, const void *other) {
    return *(const int32_t *)one - *(const int32_t *)other;
}

// What the jumps back will bring is not known yet, so the header forgets all that the loop may change.
static void forget_loop(Numbering *numbering, int32_t start, int32_t end) {
    Changes made = 0;
    for (int32_t at = start; at <= end; at++) {
        IrInstruction *instruction = &numbering->emitter->function->code.items[at];
        made |= changes_made(numbering->emitter, instruction);
        FOR_WRITES (reg, instruction)
            if (register_value(&numbering->facts, *reg) != NO_VALUE)
                set_register(&numbering->facts, *reg, unknown_value(&numbering->facts));
    }
    note_changes(&numbering->facts, made);
}

static void number_label(Numbering *numbering, const IrInstruction *instruction) {
    const IrFunction *function = numbering->emitter->function;
    const Label *label = &numbering->labels[instruction->y];
    Indices *arrivals = &numbering->arrivals[instruction->y];
    if (numbering->reachable)
        note_arrival(numbering, instruction->y);
    Loop loop = measure_loop(function, numbering->labels, instruction->y);
    if (loop.earliest < label->at) {
        for (int32_t at = label->at + 1; at <= loop.end; at++)
            if (function->code.items[at].op == IR_LABEL)
                FOR_EACH (arrival, numbering->arrivals[function->code.items[at].y])
                    VEC_PUSH(&numbering->emitter->scratch, arrivals, *arrival);
        if (arrivals->count)
            qsort(arrivals->items, (size_t)arrivals->count, sizeof(int32_t), compare_arrivals);
    }
    numbering->reachable = arrivals->count > 0;
    if (!numbering->reachable)
        return;
    merge_facts(&numbering->facts, arrivals->items, arrivals->count);
    if (loop.end > label->at)
        forget_loop(numbering, label->at, loop.end);
    put(numbering->emitter, *instruction);
}

// ---- Stores

// For each way to store, the loads that give the same value back when it is in their range.
static const struct {
    Opcode store, update, change, load;
    int64_t low, high;
} round_trips[] = {
    {OP_STORE_8, OP_UPDATE_8, OP_CHANGE_8, OP_LOAD_U8, 0, UINT8_MAX},
    {OP_STORE_8, OP_COUNT, OP_COUNT, OP_LOAD_I8, INT8_MIN, INT8_MAX},
    {OP_STORE_16, OP_COUNT, OP_COUNT, OP_LOAD_U16, 0, UINT16_MAX},
    {OP_STORE_16, OP_COUNT, OP_COUNT, OP_LOAD_I16, INT16_MIN, INT16_MAX},
    {OP_STORE_32, OP_UPDATE_32, OP_CHANGE_32, OP_LOAD_I32, INT32_MIN, INT32_MAX},
    {OP_STORE_32, OP_COUNT, OP_COUNT, OP_LOAD_U32, 0, UINT32_MAX},
    {OP_STORE_64, OP_UPDATE_64, OP_CHANGE_64, OP_LOAD_64, INT64_MIN, INT64_MAX},
    {OP_STORE_REF, OP_UPDATE_REF, OP_CHANGE_REF, OP_LOAD_REF, INT64_MIN, INT64_MAX},
};

static void note_loadable(Facts *facts, IrInstruction load, int32_t base, int32_t value) {
    note_computed(facts, &(Expression){load.op, base, NO_VALUE, version_of(facts, changes_seen(&load)), load.k}, value);
}

// The value of an attribute here, or NO_VALUE.
static int32_t attribute_value(Facts *facts, Opcode op, int32_t entity, int32_t offset) {
    IrInstruction load = {.op = (int32_t)op, .x = offset, .y = ALIAS_ATTRIBUTE};
    Expression expression = {load.op, entity, NO_VALUE, version_of(facts, changes_seen(&load)), load.k};
    int32_t value = simplify(facts, &expression);
    return value != NO_VALUE ? value : find_computed(facts, &expression);
}

static bool known_bits(const Facts *facts, int32_t value, int64_t *bits) {
    Range range = range_of(facts, value);
    *bits = range.low;
    return value != NO_VALUE && range.low == range.high;
}

typedef enum { MAY_DIFFER, SAME, DIFFERENT } Likeness;

static Likeness compare_values(const Facts *facts, int32_t old, int32_t new, bool real) {
    IrInstruction before, after;
    if (!known_bits(facts, old, &before.k) || !known_bits(facts, new, &after.k))
        return old == new && !real ? SAME : MAY_DIFFER;
    if (real ? before.f == after.f : before.k == after.k)
        return SAME;
    return before.k == after.k ? MAY_DIFFER : DIFFERENT;
}

// An assignment of an attribute needs less when the old value is known, or when the entity is not active and so takes
// no marks. Returns false when it does nothing at all.
static bool lighten_assignment(Numbering *numbering, IrInstruction *store, Expression *expression) {
    Facts *facts = &numbering->facts;
    bool real = store->op == OP_UPDATE_F64 || store->op == OP_CHANGE_F64;
    Opcode op = !real ? (Opcode)store->op : store->op == OP_UPDATE_F64 ? OP_UPDATE_64 : OP_CHANGE_64;
    size_t row = 0;
    while (row < COUNT_OF(round_trips) && op != round_trips[row].update && op != round_trips[row].change)
        row++;
    int32_t value = read_register(numbering, store->a);
    if (row == COUNT_OF(round_trips) ||
        !range_within(range_of(facts, value), round_trips[row].low, round_trips[row].high))
        return true;
    Likeness likeness =
        compare_values(facts, attribute_value(facts, round_trips[row].load, expression->b, store->c), value, real);
    if (likeness == SAME) {
        if (has(store, JUMPS))
            put_jump(numbering, store);
        return false;
    }
    if (likeness == DIFFERENT)
        *store = (IrInstruction){round_trips[row].update,
                                 store->a,
                                 store->b,
                                 store->c,
                                 .k = has(store, JUMPS) ? (uint32_t)store->x : store->k,
                                 .origin = store->origin};
    int64_t active;
    if (store->op == (int32_t)round_trips[row].update &&
        (!store->k ||
         (known_bits(facts, attribute_value(facts, OP_LOAD_U8, expression->b, ENTITY_ACTIVE), &active) && !active)))
        *store = (IrInstruction){round_trips[row].store, store->a, store->b, .x = store->c, .y = ALIAS_ATTRIBUTE,
                                 .origin = store->origin};
    expression->op = store->op;
    expression->k = store->k;
    return true;
}

static void number_store(Numbering *numbering, const IrInstruction *store, const Expression *expression) {
    Facts *facts = &numbering->facts;
    int32_t value = read_register(numbering, store->a);
    IrInstruction load = {.x = store->c, .y = ALIAS_ATTRIBUTE};
    load.k = is_store(store->op) ? expression->k : load.k;
    put_expression(numbering, *store, expression);
    note_changes(facts, changes_made(numbering->emitter, store));
    for (size_t i = 0; i < COUNT_OF(round_trips); i++) {
        Opcode op = (Opcode)store->op;
        load.op = (int32_t)round_trips[i].load;
        if ((op == round_trips[i].store || op == round_trips[i].update || op == round_trips[i].change) &&
            range_within(range_of(facts, value), round_trips[i].low, round_trips[i].high))
            note_loadable(facts, load, expression->b, value);
    }
    if (has(store, JUMPS))
        note_arrival(numbering, store->y);
    // A real that compares equal may differ in the sign of zero, so only the path that stored knows the bits.
    if (store->op == OP_CHANGE_F64) {
        note_changes(facts, changes_made(numbering->emitter, store));
        load.op = OP_LOAD_64;
        note_loadable(facts, load, expression->b, value);
    }
}

// ---- Everything else

// Notes what must be true because the instruction did not fault.
static void note_passed(Facts *facts, const Expression *expression) {
    IrInstruction immediates = {.k = expression->k};
    if (expression->op == OP_CHECK_RANGE)
        narrow(facts, expression->b, (Range){immediates.x, immediates.y, false});
    if (expression->op == OP_INDEX)
        narrow(facts, expression->c, (Range){0, (int64_t)immediates.y - 1, false});
    if (expression->op == OP_CHECK_ENTITY || expression->op == OP_TOUCH || expression->op == OP_PTR_CHECK)
        narrow(facts, expression->b, nonzero);
}

static int32_t make_value(Facts *facts, const Expression *expression) {
    Range b = value_at(facts, expression->b)->range, c = value_at(facts, expression->c)->range;
    int32_t value = new_value(facts, *expression, result_range(facts->emitter->model, expression, b, c));
    if (expression->op == OP_TIME || expression->op == OP_TIME_F32)
        value_at(facts, value)->rounded = expression->version;
    return value;
}

static int32_t shared_value(Facts *facts, const Expression *expression) {
    int32_t value = find_computed(facts, expression);
    if (value == NO_VALUE) {
        value = make_value(facts, expression);
        note_computed(facts, expression, value);
    }
    return value;
}

// An instruction without a result has a value all the same, which is not zero on the paths where it has run.
static bool has_run(Facts *facts, const IrInstruction *instruction, Expression expression) {
    if (instruction->op == OP_MARK)
        expression.c = constant_value(facts, instruction->c);
    int32_t value = shared_value(facts, &expression);
    bool before = range_of(facts, value).nonzero;
    narrow(facts, value, nonzero);
    return before;
}

// A new entity exists, and an initialized one has its initial values.
static void note_life(Facts *facts, const IrInstruction *instruction, const Expression *expression) {
    if (instruction->op == OP_NEW_ENTITY) {
        int32_t entity = register_value(facts, instruction->a);
        has_run(facts, instruction,
                (Expression){OP_CHECK_ENTITY, entity, NO_VALUE, version_of(facts, CHANGES_ENTITIES), 0});
    } else if (instruction->op == OP_INIT_ENTITY) {
        value_at(facts, expression->b)->initialized = version_of(facts, CHANGES_ATTRIBUTES);
        value_at(facts, expression->b)->entity_type = instruction->x;
    }
}

static void number_action(Numbering *numbering, const IrInstruction *instruction, Expression expression,
                          bool repeatable) {
    Facts *facts = &numbering->facts;
    if (repeatable && has_run(facts, instruction, expression))
        return;
    put_expression(numbering, *instruction, &expression);
    note_changes(facts, changes_made(numbering->emitter, instruction));
    note_passed(facts, &expression);
    if (instruction->op == OP_TOUCH)
        has_run(facts, instruction, (Expression){OP_CHECK_ENTITY, expression.b, NO_VALUE, expression.version, 0});
    if (has(instruction, WRITES_C))
        set_register(facts, instruction->c, NO_VALUE);
    if (has(instruction, WRITES_A))
        set_register(facts, instruction->a, make_value(facts, &(Expression){.op = instruction->op}));
    note_life(facts, instruction, &expression);
    if (has(instruction, JUMPS))
        note_arrival(numbering, instruction->y);
    numbering->reachable = !has(instruction, ENDS);
}

static void number_result(Numbering *numbering, const IrInstruction *instruction, const Expression *expression) {
    Facts *facts = &numbering->facts;
    Range range = result_range(numbering->emitter->model, expression, range_of(facts, expression->b),
                               range_of(facts, expression->c));
    int32_t value = range.low == range.high ? constant_value(facts, range.low) : shared_value(facts, expression);
    narrow(facts, value, range);
    Range known = range_of(facts, value);
    if (is_available(facts, value) || (known.low == known.high && has(instruction, REMOVABLE))) {
        put_known(numbering, instruction, value);
        return;
    }
    put_expression(numbering, *instruction, expression);
    note_passed(facts, expression);
    set_register(facts, instruction->a, value);
}

static void number_instruction(Numbering *numbering, IrInstruction instruction) {
    Facts *facts = &numbering->facts;
    Expression expression = read_expression(numbering, &instruction);
    int32_t value = instruction.op == OP_CONST ? constant_value(facts, instruction.k) : simplify(facts, &expression);
    if (value != NO_VALUE) {
        put_known(numbering, &instruction, value);
        return;
    }
    instruction.op = expression.op;
    instruction.k = expression.k;
    expression.version = version_of(facts, changes_seen(&instruction));
    bool repeatable = is_repeatable(&instruction) && instruction.argument_count <= 2;
    if (opcode_info[instruction.op].effect == EFFECT_STORE) {
        if (lighten_assignment(numbering, &instruction, &expression))
            number_store(numbering, &instruction, &expression);
    } else if (repeatable && has(&instruction, WRITES_A)) {
        number_result(numbering, &instruction, &expression);
    } else {
        number_action(numbering, &instruction, expression, repeatable);
    }
}

static void put_constants_first(Numbering *numbering) {
    Emitter *emitter = numbering->emitter;
    size_t body = (size_t)emitter->out.count, constants = (size_t)numbering->constants.count;
    if (constants == 0)
        return;
    FOR_EACH (constant, numbering->constants)
        put(emitter, *constant);
    memmove(emitter->out.items + constants, emitter->out.items, body * sizeof(IrInstruction));
    memcpy(emitter->out.items, numbering->constants.items, constants * sizeof(IrInstruction));
}

void number_values(Emitter *emitter) {
    Numbering numbering = {.emitter = emitter, .labels = map_labels(emitter), .reachable = true};
    numbering.arrivals = SCRATCH(emitter, Indices, emitter->function->labels);
    facts_init(&numbering.facts, emitter);
    for (int32_t reg = 0; reg < emitter->function->parameters; reg++)
        read_register(&numbering, reg);
    FOR_EACH (instruction, emitter->function->code) {
        if (instruction->op == IR_LABEL)
            number_label(&numbering, instruction);
        else if (!numbering.reachable || instruction->op == IR_NOTHING)
            continue;
        else if (instruction->op == OP_JUMP_IF || instruction->op == OP_JUMP_UNLESS)
            number_test(&numbering, *instruction);
        else
            number_instruction(&numbering, *instruction);
    }
    put_constants_first(&numbering);
    take_output(emitter);
    end_pass(emitter);
}
