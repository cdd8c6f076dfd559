// The terminal: results on standard output; messages and progress on standard error; and Ctrl-C.
#pragma once

#include "tools/mgvm/command.h"
#include "vm/data/screen.h"
#include "vm/run/run.h"

bool console_is_terminal(int descriptor); // and one that can move its cursor
Screen console_screen(const Call *call);
bool console_print(Call *call, const Buf *text); // false if it could not be written
void console_report(Call *call);                 // shows the messages so far, and forgets them
void console_say(const Call *call, const char *format, ...) PRINTF_LIKE(2, 3); // a line, unless --quiet

// Ctrl-C ends the program at once, except while there is something to finish cleanly: from the first call of
// console_cancel on, it sets that flag, and only a second Ctrl-C ends the program.
void console_catch_signals(void);
atomic_bool *console_cancel(void);
bool console_interrupted(void);

typedef struct {
    bool drawn; // the bar is on the screen
    bool several_members;
    bool mid_line; // model code has printed part of a line
    double start, last_drawn;
} Progress;

// Options for a run that follow the command line, and show its progress and what its model prints.
RunOptions progress_start(Progress *progress, const Call *call, int32_t members);
double progress_end(Progress *progress); // clears the bar, and returns the seconds since the start

// "1,234,567 events"
const char *counted(Arena *arena, int64_t count, const char *one, const char *several);
