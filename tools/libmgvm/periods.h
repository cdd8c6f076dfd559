// Takes a member through its periods, and calls its feedbacks before and after each. Every coupling comes down to a
// pair of mgvm_feedback functions: pipe.c has those for another process, and periods.c those for the model language.
#pragma once

#include "tools/libmgvm/handles.h"

// Refuses feedbacks that run code of their own, unless that is allowed.
bool periods_check(const mgvm_run *run, Diags *diags);

// Starts the feedbacks of a member whose Live has begun. `end` waits for programs to exit, and says how they did;
// `close` stops whatever is left, and never fails.
bool periods_open(mgvm_member *member, Diags *diags);
bool periods_end(mgvm_member *member, Diags *diags);
void periods_close(mgvm_member *member);

// Calls all feedbacks for the period at the cursor.
bool periods_call(mgvm_member *member, bool after, Diags *diags);

bool periods_advance(mgvm_member *member, double time, Diags *diags);
bool periods_finish(mgvm_member *member, Diags *diags);

// The cursor for a snapshot; and for a member that has been restored, which may have other periods.
Cursor periods_saved(const mgvm_member *member);
void periods_resume(mgvm_member *member, const Cursor *saved);

// ---- pipe.c

typedef struct Pipe Pipe;

// Sets *pipe first. It gives up waiting as soon as `cancel` is true.
bool pipe_open(Pipe **pipe, const Feedback *feedback, atomic_bool *cancel, Diags *diags);
bool pipe_end(Pipe *pipe, Diags *diags);
void pipe_close(Pipe *pipe);

void pipe_rest(Pipe *pipe); // the program has answered, and may be left to exit by itself
bool pipe_send(Pipe *pipe, const Buf *line, Diags *diags);
const char *pipe_receive(Pipe *pipe, Diags *diags); // valid until the next; NULL after an error

// ---- protocol.c. The context of the period is its Pipe

mgvm_error *protocol_before(mgvm_period *period);
mgvm_error *protocol_after(mgvm_period *period);
