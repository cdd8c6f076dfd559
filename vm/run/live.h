// A member that a host steers: it moves on when told to, and between events it can be read, written and copied.
//
// Its model is compiled as observable, and its machine reads parameters from memory whenever model code does: nothing
// that depends on their values may be folded into its code.
// Each function leaves what it allocates in the Live, so live_free is all that is needed when memory runs out.
#pragma once

#include "vm/data/edition.h"
#include "vm/exec/machine.h"

// A machine with the scenario that it was started from.
typedef struct {
    Edition *edition;
    Scenario prepared;
    Machine *machine;
} Stage;

typedef enum { LIVE_PREPARED, LIVE_PAUSED, LIVE_FINISHED, LIVE_FAILED } LiveState;

// A zeroed one may be freed.
typedef struct {
    Stage own;
    MachineOptions options; // of all its machines
    Edition *edition;       // the parameters as they are now
    LiveState state;
    double time;
    bool borrowed;       // own.machine is someone else's
    bool stands_in;      // for whole runs: it never simulates, and is given its tables
    Edition *draft;      // of the write under way
    Stage before, after; // for merging; `before` has the parameters as they are now, once it exists
    // Made when first needed, and dropped when the member changes:
    Machine *view; // a copy whose entities have all moved on to `time`
    bool view_ended;
    Results results;
    Arena scratch, consulting; // of the last write, and of the last feedback in the model language
    void *preview;             // room for an entity
} Live;

// Runs PreSimulation, and in a time-based model goes on up to the first event. Of `options`, the scenario is unused.
bool live_start(Live *live, const MachineOptions *options, Edition *edition, Diags *diags);

// One that stands in for whole runs.
bool live_stand_in(Live *live, const MachineOptions *options, Edition *edition, Diags *diags);

// The same as live_start for a new machine that its owner has made from the same edition.
bool live_borrow(Live *live, Machine *machine, Edition *edition, Diags *diags);

// `options` gives the host, and is NULL for a copy that will only be copied again.
bool live_copy(Live *live, const Live *from, const MachineOptions *options, Diags *diags);
void live_free(Live *live);

double live_end(const Live *live); // SimulationEnd
bool live_advance(Live *live, double time, Diags *diags);
bool live_finish(Live *live, Diags *diags);

// Reports a member that has failed, or that has finished when it must be `under_way`.
bool live_check(const Live *live, bool under_way, Diags *diags);

// Both are valid until the member changes, and NULL after an error. An entity is valid only until the next call.
const Results *live_results(Live *live, Diags *diags);
const uint8_t *live_entity(Live *live, uint32_t entity, Diags *diags); // as it is at live->time

void live_forget(Live *live); // drops what was worked out from the state, which is about to change

// For live_write: a machine after PreSimulation with the parameters of `edition`, whose output goes nowhere.
bool live_stage(const Live *live, Stage *stage, Edition *edition, Diags *diags);
void stage_free(Stage *stage);

// ---- write.c

typedef struct {
    int32_t parameter; // or NONE for an attribute
    int32_t attribute;
    uint32_t entity;
    int64_t cell;
    double number;
    const char *text; // in place of the number, unless it is NULL
} Write;

// Makes all the writes, parameters first, or refuses them and changes nothing. Writing the value that is there
// already does nothing at all. A fault in the consequences fails the member.
bool live_write(Live *live, const Write *writes, size_t count, Diags *diags);

// ---- consult.c

// Calls one of the functions of a feedback in the model language, and writes the parameters that it has assigned.
bool live_consult(Live *live, const FeedbackCode *code, int32_t function, const Value *arguments, bool *stop,
                  Diags *diags);
