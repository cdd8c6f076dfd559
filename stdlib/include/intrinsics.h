// What the machine offers to the standard library and to the code that the compiler writes for declarations.
//
// __op_NAME is the opcode NAME of vm/image/opcodes.def: the result is its written register, and the arguments fill
// its other operands in order. __native_NAME and __pure_NAME are the native NAME. Any entity converts to __entity.
#pragma once

double __op_FABS(double);
double __op_SQRT(double);
double __op_FLOOR(double);
double __op_LOG(double);
double __op_EXP(double);
double __op_POW(double, double);
double __op_FMIN(double, double);
double __op_FMAX(double, double);
int __op_CLAMP(long value, int low, int high);

void __op_COPY(void *to, const void *from, long bytes); // unchecked: call the native memmove for a model's pointers
void *__op_ALLOC(long bytes);
void __op_FREE(void *block);
long __op_PTR_ROOM(const void *pointer);

__entity __op_NEW_ENTITY(int type);
void __op_INIT_ENTITY(__entity, int type);
void __op_ENTER(__entity, int type);
void __op_EXIT(__entity, int type);
void __op_RELEASE(__entity, int type);
int __op_LOAD_I32(__entity, int offset, int alias);
void __op_TOUCH(__entity);
void __op_MARK(__entity, int word, unsigned long bits);
double __op_EARLIEST(__entity, int offset, int count);
int __op_SPLIT(double value, int partition);

bool __op_LINK_INSERT(__entity owner, __entity other, int offset);
bool __op_LINK_ERASE(__entity owner, __entity other, int offset);
int __op_LINK_COUNT(__entity owner, int offset);
__entity __op_LINK_NEXT(__entity owner, int &position, int offset);
void __op_LINK_FREE(__entity owner, int offset);

void __op_SET_INSERT(double key, long cell, __entity, int set);
void __op_SET_ERASE(double key, long cell, __entity, int set);
int __op_SET_COUNT(long cell, int set);
__entity __op_SET_ITEM(long cell, long position, int set);
__entity __op_SET_DRAW(long cell, double uniform, int set);

double __op_RANDOM_AT(int stream); // the optimizer makes it RANDOM for a constant stream
int __op_LOOKUP(long row, double uniform, int parameter);

double __op_CLOCK();
void __op_SET_CLOCK(double time);
long __op_EVENT_COUNTER();
int __op_CURRENT_ENTITY();
double __op_NEXT_TIME();
bool __op_RUN_EVENT();
void __op_SIMULATE(double until);
void __op_CLOSE_EVENT();
void __op_ADVANCE_ALL(double time);
__entity __op_NEWEST_ENTITY();
bool __op_NEXT_CASE();

// The member.
int __native_member();
int __native_members();
long __native_most_cases(); // of a member in an estimate; otherwise 0
double __native_time_share(); // likewise
void __native_fail(const char *message); // ends the run with this error, at the model's line that led here
void __native_log(const char *text);     // text for the user, with its own line ends
void __native_set_max_time(double time);
int __native_next_entity_id();
int __native_active_entities();
const char *__native_message(const char *name); // the label of a `string` declaration, or the name

// Seeds. The master seed is that of the case, or of the run outside cases.
void __native_seed_streams(long master_seed); // every stream starts anew from it, when first used
long __native_master_seed();
double __native_normal(int stream);
long __native_stream_state_size();            // bytes, for the two below
void __native_save_streams(void *state);
void __native_restore_streams(const void *state);

// Cases. NEXT_CASE sets the clock to minus infinity, takes the next case seed and seeds the streams from it.
void __native_plan_cases(long count, long seed); // of this member, before the first NEXT_CASE; `seed` is the run's
long __native_case_index();                      // from 0 within the member
void __native_skip_cases(long count);            // moves the case seed and index on without simulating
void __native_add_case_weight(double weight);
__entity __native_entity_after(__entity previous); // walks the unfinished entities, from null to null
double __native_case_weights(); // the member's sum, over all its blocks of cases

// Microdata. Both only tell the machine's observer.
void __native_write_microdata(__entity);
void __native_tracked_changed(__entity);

// Entity sets.
int __native_set_rank(int set, long cell, __entity, double key); // from 1, or 0 when absent

// Tables, by "Table.Measure" and one integer for each dimension.
double __native_get_table_value(const char *measure, const void *varargs);
void __native_set_table_value(const char *measure, double value, const void *varargs);
void __native_total_table(const char *name);
bool __native_table_present(const char *table);
