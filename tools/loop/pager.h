// The editing loop on the whole of a terminal: a status line, any messages, and tables that scroll below them.
#pragma once

#include "tools/loop/loop.h"

// Returns when the user leaves, with the terminal as it was: 0 after `q`, or else the signal that ended it.
int pager_run(Loop *loop, const Call *call);
