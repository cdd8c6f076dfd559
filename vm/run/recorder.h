// Watches the machines of a run, on all their threads, and writes the rows of microdata that its scenario asks for.
// Rows go to a spool with their member and case, so their order is that of a run on one thread.
#pragma once

#include "vm/data/spool.h"
#include "vm/exec/observer.h"

// Fills `observer`, for RunOptions. The model that runs must satisfy microdata_is_maintained.
void recorder_init(Observer *observer, Spool *spool);
