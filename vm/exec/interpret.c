// The interpreter: one function, dispatched by computed goto. It has a handler for each opcode and for each row of
// sequences.def, all made of the steps in steps.h. The included files hold what is too long for a step.
//
// Invariants:
// - `ip` is the instruction being executed and `r` the registers of its function. The verifier has checked every
//   operand but the contents of registers. An address is masked on each use; an index is compared.
// - machine->ip and machine->registers are stale while it runs: SAVE comes before whatever can fault.
// - Calls never nest in C. When the machine itself calls model code (a time function, an event, set_time), it pushes a
//   Frame whose `resume` says where to go on, and gives the callee registers a whole window above the caller's.
// - The event loop keeps one such frame for as long as it runs, and reuses it for each time function and event.
// - Each taken jump, call and event burns fuel, so no loop escapes the poll.
// - It stops only at the start of an instruction, which runs again when it continues.
#include <string.h>

#include "vm/exec/ahead.h"
#include "vm/exec/clock.h"
#include "vm/exec/life.h"
#include "vm/exec/marks.h"
#include "vm/exec/sequence.h"
#include "vm/exec/steps.h"
#include "vm/sim/multilink.h"
#include "vm/sim/scalar.h"

// A step takes the operand that FEED names straight from the step before, and not from the register that has it too.
#define A ((Feed)FEED == FEED_A ? last : r[ip->a])
#define B ((Feed)FEED == FEED_B ? last : r[ip->b])
#define C ((Feed)FEED == FEED_C ? last : r[ip->c])

// NOLINTBEGIN(bugprone-macro-parentheses): labels and types cannot be put in parentheses
#define DISPATCH() goto *dispatch[ip->op]
#define NEXT() goto *dispatch[(++ip)->op]
#define SAVE() (machine->ip = ip)

#define GIVE(as, result) (last.as = (result), r[ip->a].as = last.as)

#define STEP(name, feed) \
    { \
        enum { FEED = (feed) }; \
        DO_##name; \
    } \
    ip++;

#define HANDLER(label, ...) \
    label : { \
        Value last __attribute__((unused)) = {0}; \
        __VA_ARGS__ DISPATCH(); \
    }

#define JOIN(prefix, line) prefix##line
#define ROW_LABEL(line) JOIN(sequence_, line)

#define CHECK(condition, fault) \
    if (UNLIKELY(!(condition))) { \
        SAVE(); \
        fault; \
    }

// Goes on at `ip` after a jump or a call.
#define ARRIVE() \
    do { \
        if (UNLIKELY(--machine->fuel < 0)) \
            goto poll; \
        DISPATCH(); \
    } while (0)

// Memory at any alignment.
#define AT(Type, host) (((struct __attribute__((packed)) { Type value; } *)(host))->value)
// NOLINTEND(bugprone-macro-parentheses)

#define HOST(address) (memory + ((address)&mask))
#define ENTITY(address) ((Entity *)(memory + ((address)&mask & ~UINT64_C(7))))
#define ADDRESS(entity) ((uint64_t)((uint8_t *)(entity)-memory))

// Pushes the frame of a function whose registers start at `window`, and makes those current.
#define PUSH_FRAME(callee, data_size, window, how) \
    do { \
        Frame *top_ = machine->frame; \
        Value *window_ = (window); \
        uint64_t data_ = top_->data - (data_size); \
        CHECK(top_ < machine->last_frame && window_ <= machine->last_window && \
                  (int64_t)data_ >= (int64_t)machine->memory.stack_start, \
              fault_depth(machine, callee)) \
        top_[1].caller = ip; \
        top_[1].registers = r; \
        top_[1].data = data_; \
        top_[1].resume = (how); \
        machine->frame = top_ + 1; \
        r = window_; \
    } while (0)

#define CALL_FUNCTION(callee, window, how) \
    do { \
        const Function *callee_ = (callee); \
        PUSH_FRAME(callee_, callee_->frame_size, window, how); \
        ip = machine->code + callee_->start; \
    } while (0)

#define POP_FRAME() \
    do { \
        const Frame *top_ = machine->frame--; \
        ip = top_->caller; \
        r = top_->registers; \
    } while (0)

INLINE int64_t real_to_i64(double real) {
    return real >= -0x1p63 && real < 0x1p63 ? (int64_t)real : INT64_MIN;
}

INLINE uint64_t real_to_u64(double real) {
    return real >= 0x1p63 ? (uint64_t)real_to_i64(real - 0x1p63) ^ (UINT64_C(1) << 63) : (uint64_t)real_to_i64(real);
}

INLINE bool is_span(const Machine *machine, uint64_t address, uint64_t size) {
    return size <= machine->memory.top && (address & machine->memory.mask) <= machine->memory.top - size;
}

// Its op, a and b as one number.
INLINE uint64_t head_of(const Instruction *instruction) {
    return AT(uint64_t, instruction) << 16;
}

INLINE int64_t moved_pointer(Memory *memory, int64_t pointer, uint64_t elements, int32_t size) {
    if (UNLIKELY(!pointer_bounds(pointer)))
        pointer = memory_bound(memory, (uint64_t)pointer, (uint64_t)(size < 0 ? -(int64_t)size : size));
    uint64_t moved = (uint64_t)pointer + elements * (uint64_t)size;
    return (pointer & ~POINTER_ADDRESS_MASK) | (int64_t)pointer_address((int64_t)moved);
}

MachineStatus interpret(Machine *machine) {
    static const void *const handlers[] = {
#define OP(name, ...) &&op_##name,
#include "vm/image/opcodes.def"
#undef OP
#define SEQUENCE(steps) &&ROW_LABEL(__LINE__),
#include "vm/exec/sequences.def"
#undef SEQUENCE
    };
    static const void *const observed[] = {[0 ... COUNT_OF(handlers) - 1] = &&observe};
    const Observer *observer = machine->options.observer;
    const void *const *dispatch = observer && observer->instruction ? observed : handlers;
    uint8_t *const memory = machine->memory.bytes;
    const uint64_t mask = machine->memory.mask;
    const Instruction *ip = machine->ip;
    Value *r = machine->registers;
    // What one handler passes on to the label that it goes to.
    Value returned;
    Entity *entity;
    const EntityPlan *plan;
    Earliest first;
    uint64_t bits;
    DISPATCH();

observe:
    SAVE();
    machine->options.observer->instruction(machine->options.observer->context, (int32_t)(ip - machine->code));
    goto *handlers[sequence_first_opcode(ip->op)];

poll:
    SAVE();
    machine_poll(machine);
    DISPATCH();

#define OP(name, ...) HANDLER(op_##name, STEP(name, FEED_NONE))
#include "vm/image/opcodes.def"
#define SEQUENCE(steps) HANDLER(ROW_LABEL(__LINE__), steps)
#include "vm/exec/sequences.def"

#include "vm/exec/ops_control.inc"
#include "vm/exec/ops_events.inc"
#include "vm/exec/ops_time.inc"
}
