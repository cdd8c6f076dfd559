// Moves variables from the data frame into registers. After inlining, a variable that was passed by reference or by
// address is often only loaded and stored, and so is each member of a small structure.
#include <string.h>

#include "frontend/emit/emitter.h"

enum { MAX_PROMOTED_SIZE = 128 };

// For each load: its size, the store that goes with it, and what a trip through memory does to a value.
static const struct {
    int32_t size;
    Opcode store, conversion;
} accesses[] = {
    [OP_LOAD_I8] = {1, OP_STORE_8, OP_TO_I8},    [OP_LOAD_U8] = {1, OP_STORE_8, OP_TO_U8},
    [OP_LOAD_I16] = {2, OP_STORE_16, OP_TO_I16}, [OP_LOAD_U16] = {2, OP_STORE_16, OP_TO_U16},
    [OP_LOAD_I32] = {4, OP_STORE_32, OP_TO_I32}, [OP_LOAD_U32] = {4, OP_STORE_32, OP_TO_U32},
    [OP_LOAD_64] = {8, OP_STORE_64, OP_MOVE},    [OP_LOAD_F32] = {4, OP_STORE_F32, OP_TO_F32},
    [OP_LOAD_REF] = {4, OP_STORE_REF, OP_MOVE},
};

// One for each byte of a slot. A field is a stretch that some load reads.
typedef struct {
    int32_t load; // of the field that covers this byte, or 0
    int32_t start, reg;
} Field;

typedef struct {
    bool addressed, stays; // whether anything takes its address, and whether it must stay in memory
    int32_t size;
    Field *fields;
} Slot;

typedef struct {
    Emitter *emitter;
    Slot *slots;
    Slot **slot_in;            // for each register that is only ever the address of a slot
    IrInstruction **constants; // for each register that is only ever one constant
} Promotion;

static int32_t store_size(int32_t op) {
    for (int32_t load = OP_LOAD_I8;; load++)
        if ((int32_t)accesses[load].store == op)
            return accesses[load].size;
}

static bool note_load(Promotion *promotion, Slot *slot, const IrInstruction *load) {
    int32_t size = accesses[load->op].size;
    if (load->x < 0 || load->x > slot->size - size)
        return false;
    Field field = {load->op, load->x, promotion->emitter->function->registers};
    if (slot->fields[load->x].load)
        return slot->fields[load->x].load == load->op && slot->fields[load->x].start == load->x;
    for (int32_t at = load->x; at < load->x + size; at++) {
        if (slot->fields[at].load)
            return false;
        slot->fields[at] = field;
    }
    promotion->emitter->function->registers++;
    return true;
}

// A store must write exactly one field, or none.
static bool fits_store(const Slot *slot, const IrInstruction *store) {
    int32_t size = store_size(store->op);
    if (store->x < 0 || store->x > slot->size - size)
        return false;
    const Field *field = &slot->fields[store->x];
    if (field->load)
        return field->start == store->x && (int32_t)accesses[field->load].store == store->op;
    for (int32_t at = 1; at < size; at++)
        if (field[at].load)
            return false;
    return true;
}

static bool can_use_registers(Promotion *promotion, Slot *slot, const IrInstruction *instruction,
                              const int32_t *operand) {
    if (is_load(instruction->op))
        return note_load(promotion, slot, instruction);
    if (is_store(instruction->op))
        return operand == &instruction->b;
    if (instruction->op != OP_ZERO || operand != &instruction->a)
        return false;
    const IrInstruction *size = promotion->constants[instruction->c];
    return size && size->k == slot->size;
}

static void find_addresses(Promotion *promotion) {
    Emitter *emitter = promotion->emitter;
    const int32_t *writes = count_writes(emitter);
    FOR_EACH (instruction, emitter->function->code) {
        if (instruction->op == OP_CONST && writes[instruction->a] == 1)
            promotion->constants[instruction->a] = instruction;
        if (instruction->op != OP_FRAME)
            continue;
        Slot *slot = &promotion->slots[instruction->x];
        uint32_t size = emitter->function->slots.items[instruction->x];
        slot->stays |= writes[instruction->a] > 1 || size > MAX_PROMOTED_SIZE;
        if (!slot->stays && !slot->addressed) {
            slot->size = (int32_t)size;
            slot->fields = SCRATCH(emitter, Field, size);
        }
        slot->addressed = true;
        promotion->slot_in[instruction->a] = slot;
    }
}

static Slot *promoted_slot(const Promotion *promotion, int32_t reg) {
    Slot *slot = promotion->slot_in[reg];
    return slot && !slot->stays ? slot : NULL;
}

static void find_escapes(Promotion *promotion) {
    FOR_EACH (instruction, promotion->emitter->function->code) {
        FOR_READS (reg, instruction) {
            Slot *slot = promoted_slot(promotion, *reg);
            if (slot)
                slot->stays = !can_use_registers(promotion, slot, instruction, reg);
        }
    }
    FOR_EACH (instruction, promotion->emitter->function->code) {
        Slot *slot = is_store(instruction->op) ? promoted_slot(promotion, instruction->b) : NULL;
        if (slot)
            slot->stays = !fits_store(slot, instruction);
    }
}

// Returns false when the instruction has nothing to do with a promoted slot.
static bool put_with_registers(Promotion *promotion, const IrInstruction *instruction) {
    bool whole = instruction->op == OP_FRAME || instruction->op == OP_ZERO;
    if (!whole && !is_load(instruction->op) && !is_store(instruction->op))
        return false;
    const Slot *slot = promoted_slot(promotion, whole ? instruction->a : instruction->b);
    if (!slot)
        return false;
    IrInstruction move = {.op = OP_MOVE, .origin = instruction->origin};
    if (instruction->op == OP_ZERO) {
        for (int32_t at = 0; at < slot->size; at++)
            if (slot->fields[at].load && slot->fields[at].start == at)
                put(promotion->emitter,
                    (IrInstruction){.op = OP_CONST, .a = slot->fields[at].reg, .origin = move.origin});
    } else if (!whole && slot->fields[instruction->x].load) {
        const Field *field = &slot->fields[instruction->x];
        move.op = is_load(instruction->op) ? OP_MOVE : (int32_t)accesses[field->load].conversion;
        move.a = is_load(instruction->op) ? instruction->a : field->reg;
        move.b = is_load(instruction->op) ? field->reg : instruction->a;
        put(promotion->emitter, move);
    }
    return true;
}

static void drop_unused_slots(Promotion *promotion) {
    IrFunction *function = promotion->emitter->function;
    int32_t *names = SCRATCH(promotion->emitter, int32_t, function->slots.count), kept = 0;
    for (int32_t i = 0; i < function->slots.count; i++) {
        names[i] = kept;
        if (promotion->slots[i].stays)
            function->slots.items[kept++] = function->slots.items[i];
    }
    function->slots.count = kept;
    FOR_EACH (instruction, function->code)
        if (instruction->op == OP_FRAME)
            instruction->x = names[instruction->x];
}

bool promote_slots(Emitter *emitter) {
    IrFunction *function = emitter->function;
    if (function->slots.count == 0)
        return false;
    Promotion promotion = {emitter, SCRATCH(emitter, Slot, function->slots.count),
                           SCRATCH(emitter, Slot *, function->registers),
                           SCRATCH(emitter, IrInstruction *, function->registers)};
    find_addresses(&promotion);
    find_escapes(&promotion);
    bool promoted = false;
    FOR_EACH (instruction, function->code) {
        if (put_with_registers(&promotion, instruction))
            promoted = true;
        else
            put(emitter, *instruction);
    }
    take_output(emitter);
    drop_unused_slots(&promotion);
    end_pass(emitter);
    return promoted;
}
