// The state of the editing loop as text for a terminal.
#pragma once

#include "tools/loop/loop.h"

typedef struct {
    Strings lines;
    Indices starts;      // the first line of each table in which a cell moved
    const char *summary; // of the moves; "" when there is no earlier run to compare with
} TablesView;

// Without a run to show, the view is empty.
TablesView view_tables(Arena *arena, const Loop *loop, const Screen *screen, bool only_moved);

// "First estimate from 2,048 cases" or "Full run: 100,000 cases in 0.52 s".
const char *view_run(Arena *arena, const Run *run);

// The lines of `text`, each cut into pieces of at most `width` characters. Styles take no room.
Strings view_lines(Arena *arena, const char *text, int width);
