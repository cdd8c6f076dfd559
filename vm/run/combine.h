// Makes the published tables of a run from those of its members, with their standard errors.
#pragma once

#include "vm/sim/table.h"

// Fills results->tables, in results->arena, from scenario->members members in order.
// `pooled` is NULL, or what combine_pool made and ENTRY_FINISH has then run on: derived tables are taken from it.
void combine_members(const Model *model, const Scenario *scenario, const MemberTables *members,
                     const MemberTables *pooled, bool keep_members, Results *results);

// METHOD_POOL: fills the entity and parameter tables of `pooled`, fresh from member_tables_init, with those of all the
// members' cases taken together. Modgen runs UserTables once more on these, so a run with several members and a derived
// table should too; without that, derived tables are the average over members.
void combine_pool(const MemberTables *members, int32_t count, MemberTables *pooled);
