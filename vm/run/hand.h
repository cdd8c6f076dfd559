// A machine as a thread of the crew sees it, whether it is in this process or at the far end of a line.
#pragma once

#include "vm/run/blocks.h"
#include "vm/run/pack.h"
#include "vm/run/run.h"

typedef struct Hand Hand;

// Each is the call of machine.h that it is named after, with machine_run where the machine then has work to do.
typedef struct {
    MachineStatus (*start)(Hand *hand, const MachineOptions *options, Diags *diags);
    MachineStatus (*run_block)(Hand *hand, Block *block, Diags *diags);
    MachineStatus (*end_cases)(Hand *hand, Diags *diags);
    bool (*finish_again)(Hand *hand, MemberTables *tables, Diags *diags);
    double (*progress)(const Hand *hand);
    void (*destroy)(Hand *hand); // leaves it ready for another start; it never runs out of memory
} HandKind;

// Set `kind`, and `line` if there is one, in a zeroed one. It must not move while it is started.
struct Hand {
    const HandKind *kind;
    struct Line *line;
    MachineHost host;           // what the machine calls; `poll` gets no machine. It may be changed between calls
    const Conductor *conductor; // or NULL
    // After MACHINE_WANTS_CASES
    int64_t cases;
    Totals *totals;
    // After MACHINE_DONE. The caller may take the tables
    Counts counts;
    MemberTables tables;

    Machine *machine;
    struct Remote *remote;
};

extern const HandKind local_hand;
