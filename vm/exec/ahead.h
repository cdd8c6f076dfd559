// A large population does not fit the processor's cache, and each event would wait for memory several times in a row.
// So what the next few events will touch is asked for ahead, in stages that are one event apart: the entity, the
// multilink that its event walks, and the entities in that. Nothing here can change a result.
#pragma once

#include "vm/exec/state.h"

// Once for each event that is taken from the queue.
void fetch_ahead(Machine *machine);

// After a random choice from a set. The next draws of its stream are known, and so are the choices they would make.
void fetch_choices(Machine *machine, const Set *set, int32_t stream);
