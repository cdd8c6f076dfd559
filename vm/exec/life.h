// The life of an entity: the instructions NEW_ENTITY, INIT_ENTITY, ENTER, EXIT and RELEASE.
#pragma once

#include "vm/exec/state.h"

uint64_t life_new(Machine *machine, const EntityPlan *plan); // returns its address
void life_init(Machine *machine, const EntityPlan *plan, Entity *entity);
void life_enter(Machine *machine, const EntityPlan *plan, Entity *entity);
void life_exit(Machine *machine, const EntityPlan *plan, Entity *entity);
void life_release(Machine *machine, const EntityPlan *plan, Entity *entity);
