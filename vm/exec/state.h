// The inside of a Machine, for the files that make it run and for the natives of the simulation.
#pragma once

#include "vm/exec/access.h"
#include "vm/exec/machine.h"
#include "vm/sim/cumrate.h"
#include "vm/sim/queue.h"
#include "vm/sim/random.h"
#include "vm/sim/set.h"

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COLD __attribute__((cold, noinline))
#define INLINE static inline __attribute__((always_inline))

enum {
    MAX_CALL_DEPTH = 200000,
    MAX_REGISTERS = 2 << 20,
    POLL_INTERVAL = 1 << 16, // jumps, calls and events
};

// What the machine does when the function of a frame returns.
typedef enum {
    RESUME_CALLER,
    RESUME_LONE_TIME, // a time function, when one entity is dirty
    RESUME_TIME,
    RESUME_EVENT,
    RESUME_EVENT_START, // set_time, for the entity whose event is about to run
    RESUME_TOUCH,
    RESUME_ADVANCE,
    RESUME_HOST,
} Resume;

typedef struct {
    const Instruction *caller; // the instruction that made the frame; NULL for the host
    Value *registers;          // the caller's
    uint64_t data;             // the address of the function's own data frame
    Resume resume;
    bool guarded; // RESUME_TOUCH: Machine.guarded as it was
} Frame;

// An entity with marks. Its other fields are filled when several are recomputed together.
typedef struct {
    uint32_t entity, id;
    uint32_t rank;      // of the next event to recompute; NO_RANK when there is none
    uint16_t event;     // that event
    bool tables_listed; // it is in Machine.untabulated
} Dirty;

#define NO_RANK UINT32_MAX

// One event of one entity.
typedef struct {
    Entity *entity; // NULL for none
    const EntityPlan *plan;
    uint32_t event;
    int32_t id;
} EventOf;

// A pass over several dirty entities, rank by rank.
typedef struct {
    int32_t count, at;
    uint32_t rank, next_rank;
    bool repeated;
} Pass;

typedef struct {
    int64_t count;      // of the member
    int64_t next, stop; // indices: the next case, and the end of the block
    int64_t seed;       // of the next case
    uint32_t multiplier;
    bool under_way;
    enum { CASES_UNPLANNED, CASES_PLANNED, CASES_IN_BLOCK, CASES_ENDED } stage;
    int64_t first, first_seed, first_ids; // where blocks count from
} Cases;

typedef struct {
    const SlotKind *kind;
    void *state;
} LibrarySlot;

// A field that owns memory, or points into the machine or its memory, needs a line in copy.c.
struct Machine {
    // The interpreter
    Frame *frame;
    int32_t fuel; // until the next poll
    // Words, as a test of neighbouring bytes at once would stall behind their separate stores.
    int32_t guarded; // in a time function
    int32_t in_event, recomputing;
    const Instruction *ip; // stored before anything that can fault or stop
    Value *registers;      // stored when it stops
    Frame *frames, *last_frame;
    Value *first_register, *last_window;
    Value result;
    const Function *functions;
    const Instruction *code;
    const EntityPlan *plans;
    uint32_t plan_mask, window;
    const Observer *observer;

    // Time and events
    double clock;
    double limit; // the latest time at which an event may run now; NaN when none may
    double until, pause;
    double never;     // the model's time_infinite
    double last_time; // the latest that is before `never`
    double precision; // what SetMaxTime chose to round by, or 0
    bool just_in_time;
    bool any_order;      // stored times may be taken ahead of their turn in a pass, as nothing could tell
    bool careful_time;   // durations need rounding too
    double all_advanced; // no active entity is behind this time
    int64_t event_counter;
    EventOf running, timing; // the event that runs or ran last, and the one whose time function does
    VEC(Dirty) dirty;
    VEC(uint32_t) untabulated; // entities that are no longer dirty, but have marked tables
    Pass pass;
    uint32_t fetched[3]; // how many of the queue's arrivals have passed each stage of fetch_ahead

    Totals *totals; // its own, or those of the block under way
    Tally *tallies; // the items of those
    int64_t ids;    // handed out so far
    int32_t members;
    Random random;
    Population population;
    Cases cases;
    Set **sets;        // the cells of each
    Cumrate *cumrates; // by parameter, built when first used
    Memory memory;
    Queue queue;

    // The member
    const Model *model;
    MachineOptions options;
    Entry phase;
    bool started, suspended, failed, quiet;
    double first_time; // of the first poll among events, for progress
    struct {
        double clock;
        int64_t event, case_index;
    } instant; // when a poll first saw the clock where it is
    Totals own_totals;
    MemberTables tables;
    VEC(LibrarySlot) slots;
    void (*at_end)(Machine *machine);
    Diags *diags;
    jmp_buf *on_fault;
};

// interpret.c: runs from machine->ip until the frame of the host returns, which is MACHINE_DONE, or until it must stop.
MachineStatus interpret(Machine *machine);

// fault.c. Each is about machine->ip, whose subject it names.
_Noreturn void fault_at(Machine *machine, Pos pos, const char *format, ...) PRINTF_LIKE(3, 4);
_Noreturn COLD void fault_subject(Machine *machine, const char *before, const char *otherwise, const char *after);
_Noreturn COLD void fault_range(Machine *machine, int64_t value, int64_t low, int64_t high);
_Noreturn COLD void fault_index(Machine *machine, int64_t index, int64_t size);
_Noreturn COLD void fault_pointer(Machine *machine, int64_t pointer, int64_t size);
_Noreturn COLD void fault_entity(Machine *machine, const Entity *entity);
_Noreturn COLD void fault_depth(Machine *machine, const Function *callee);
_Noreturn COLD void fault_memory(Machine *machine);
_Noreturn COLD void fault_stream(Machine *machine, int64_t stream);
COLD void check_time_travel(Machine *machine); // for an event that begins in the past of its entity
COLD void machine_poll(Machine *machine);

// cases.c
typedef enum { CASE_NONE, CASE_BEGUN, CASE_WANTED } CaseStep;

CaseStep cases_next(Machine *machine);
void cases_plan(Machine *machine, int64_t count, int64_t seed);
void cases_skip(Machine *machine, int64_t count);

// machine.c. Faults and exhausted memory both end in machine_guard, within which the two after it run.
typedef MachineStatus MachineWork(Machine *machine, const void *context);
MachineStatus machine_guard(Machine *machine, MachineWork *work, const void *context, Diags *diags);
MachineStatus machine_run_phases(Machine *machine, Entry end);
void machine_invoke(Machine *machine, int32_t function, const Value *arguments);
void machine_make_memory(Machine *machine, const Memory *tight); // NULL, or a memory to have just enough room for
COLD void machine_notify(Machine *machine, NoticeKind kind, const Entity *entity, int32_t index, double time);
COLD Cumrate *machine_cumrate(Machine *machine, int32_t parameter, int64_t row); // builds it, and checks the row

INLINE void notify(Machine *machine, NoticeKind kind, const Entity *entity, int32_t index) {
    if (UNLIKELY(machine->observer))
        machine_notify(machine, kind, entity, index, machine->clock);
}

INLINE const EntityPlan *plan_of(const Machine *machine, const Entity *entity) {
    return &machine->plans[entity->type & machine->plan_mask];
}

// The entity at an address from model code.
INLINE Entity *entity_in(const Machine *machine, uint64_t address) {
    return (Entity *)(machine->memory.bytes + (address & machine->memory.mask & ~UINT64_C(7)));
}

INLINE int32_t next_entity_id(Machine *machine) {
    int64_t id = ++machine->ids * machine->members + machine->options.member;
    if (UNLIKELY(id > INT32_MAX))
        machine_fault(machine, "there are more entities than entity_id can number");
    return (int32_t)id;
}
