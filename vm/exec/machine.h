// A machine runs one member through its phases, and holds all that the member changes. It shares nothing writable, so
// each may have a thread of its own. It stops between two events or two cases when asked to, and continues from there.
#pragma once

#include "vm/exec/executable.h"
#include "vm/exec/observer.h"
#include "vm/sim/table.h"

// What simulating adds up. That of a block of cases is added to that of its member. It must not move once made.
typedef struct {
    Tallies tallies;
    double case_weights;
    int64_t cases, entities, events;
} Totals;

void totals_init(Totals *totals, const Model *model, const Scenario *scenario);
void totals_free(Totals *totals);                // a zeroed one too
void totals_merge(Totals *total, Totals *block); // leaves `block` empty

struct FileRequest;

typedef struct MachineHost {
    // Both may be NULL. `poll` is called every millisecond or so of work, and stops the machine by returning false.
    bool (*poll)(void *context, const Machine *machine);
    void (*log)(void *context, int32_t member, const char *text);
    void *context;
    void (*file)(void *context, struct FileRequest *request); // for a machine whose files are elsewhere; or NULL
} MachineHost;

typedef struct {
    const Executable *executable;
    const Scenario *scenario; // from scenario_prepare
    int32_t member;
    int32_t shares;       // how many machines must fit in the address space at once; 0 is 1
    uint64_t most_memory; // in bytes; 0 for what the computer can give
    bool in_blocks;       // its cases are handed to it; see MACHINE_WANTS_CASES
    bool replica; // another machine runs the same member, and this one only helps with cases: it prints nothing else
    const Observer *observer; // or NULL
    MachineHost host;
} MachineOptions;

typedef enum {
    MACHINE_DONE,        // the member's tables are ready
    MACHINE_FAILED,      // by a fault, or because `poll` stopped it; it cannot continue
    MACHINE_PAUSED,      // between two events
    MACHINE_WANTS_CASES, // before its first case, and after each block
} MachineStatus;

// It takes little time, and memory only when it first runs.
Machine *machine_new(const MachineOptions *options);
void machine_destroy(Machine *machine); // or NULL

void machine_set_scenario(Machine *machine, const Scenario *scenario); // the same one, which has moved

// Starts or continues. A failure adds its error to `diags`.
MachineStatus machine_run(Machine *machine, Diags *diags);

// Runs it only as far as the end of PreSimulation.
bool machine_prepare(Machine *machine, Diags *diags);

// Makes it pause before any event later than `time`; infinity for never, which is how it starts.
void machine_pause_after(Machine *machine, double time);

// While it is paused or done: calls a function of the model, such as an attribute's setter. `result` may be NULL.
bool machine_call(Machine *machine, int32_t function, const Value *arguments, Value *result, Diags *diags);

// After MACHINE_WANTS_CASES, one of the last two must come before it runs again. Cases count from 0. A block adds only
// to `totals`, and the caller merges all blocks into machine_totals before it ends the cases.
int64_t machine_case_count(const Machine *machine);
void machine_give_cases(Machine *machine, int64_t first, int64_t count, Totals *totals);
void machine_end_cases(Machine *machine);

Totals *machine_totals(Machine *machine);
const Population *machine_population(const Machine *machine);
double machine_clock(const Machine *machine);
int64_t machine_case_seed(const Machine *machine); // of the case under way, or the run's seed outside cases
double machine_progress(const Machine *machine);   // from 0 to 1, as far as it can tell; not for one in blocks

// After MACHINE_DONE. The caller owns the tables that it takes.
const MemberTables *machine_tables(const Machine *machine);
MemberTables machine_take_tables(Machine *machine);
bool machine_finish_again(Machine *machine, MemberTables *tables, Diags *diags); // ENTRY_FINISH on other tables
