// Saves the progress of a run's members in its workspace, and finds it again when the run is resumed. A member has one
// record, which is replaced in one step: the totals of its first blocks, or its tables once it has ended. A record
// that is missing or damaged costs only the time to run the member again. The caller does any locking.
#pragma once

#include "vm/run/blocks.h"
#include "vm/run/pack.h"
#include "vm/run/workspace.h"

// A zeroed one saves and finds nothing.
typedef struct {
    Workspace *workspace;
    const Model *model;
    const Scenario *scenario;
    _Atomic uint64_t digest; // of the scenario, or 0 until it is needed
    _Atomic double due;
    double began; // the round of saving that is under way
    Buf record;
} Journal;

void journal_init(Journal *journal, const Model *model, const Scenario *scenario);
void journal_free(Journal *journal);

// Saving takes a fiftieth of the time at most, and comes further apart as a run goes on. These need no lock.
bool journal_is_due(const Journal *journal);
bool journal_is_worthwhile(const Journal *journal); // now that the crew's work is over

// A round of saving.
void journal_begin(Journal *journal);
void journal_save_blocks(Journal *journal, int32_t member, const Blocks *blocks);
void journal_save_member(Journal *journal, int32_t member, const Counts *counts, const MemberTables *tables);
void journal_end(Journal *journal);

typedef enum {
    RECORD_NONE,
    RECORD_BLOCKS,
    RECORD_MEMBER,
    RECORD_FOREIGN
} RecordKind; // the last is of another scenario

// Reads a member's record into `arena`, and leaves `rest` at what was saved. Unless the member has ended, the files
// that it wrote are removed. It needs no lock.
RecordKind journal_find(Journal *journal, int32_t member, Arena *arena, Unpacker *rest);
void journal_restore_blocks(Unpacker *rest, Blocks *blocks); // just after blocks_init
