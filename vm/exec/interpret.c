// The interpreter: one function, whose handlers lie in the included files by family, dispatched by computed goto.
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

#include "vm/exec/clock.h"
#include "vm/exec/life.h"
#include "vm/exec/marks.h"
#include "vm/sim/multilink.h"
#include "vm/sim/scalar.h"

#define A r[ip->a]
#define B r[ip->b]
#define C r[ip->c]

// NOLINTBEGIN(bugprone-macro-parentheses): labels and types cannot be put in parentheses
#define DISPATCH() goto *dispatch[ip->op]
#define NEXT() goto *dispatch[(++ip)->op]
#define HANDLE(name) op_##name:
#define SAVE() (machine->ip = ip)

// A handler that is one statement.
#define SIMPLE(name, ...) \
    HANDLE(name) { \
        __VA_ARGS__; \
        NEXT(); \
    }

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

#define JUMP_WHEN(condition) \
    do { \
        if (!(condition)) \
            NEXT(); \
        ip += ip->y; \
        ARRIVE(); \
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
    return size <= machine->memory.mask + 1 - (address & machine->memory.mask);
}

MachineStatus interpret(Machine *machine) {
    static const void *const handlers[OP_COUNT] = {
#define OP(name, ...) &&op_##name,
#include "vm/image/opcodes.def"
#undef OP
    };
    static const void *const observed[OP_COUNT] = {[0 ... OP_COUNT - 1] = &&observe};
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
    goto *handlers[ip->op];

poll:
    SAVE();
    machine_poll(machine);
    DISPATCH();

#include "vm/exec/ops_arithmetic.inc"
#include "vm/exec/ops_control.inc"
#include "vm/exec/ops_entities.inc"
#include "vm/exec/ops_events.inc"
#include "vm/exec/ops_memory.inc"
}
