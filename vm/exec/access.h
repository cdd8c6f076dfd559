// What a native may do with the machine that called it. Pointers are those of model code (see layout.h), and every
// function checks them. A fault does not return, so a native holds no heap memory across a call that can fault,
// unless that memory belongs to its machine_slot. Host pointers into memory stay valid: memory never moves.
#pragma once

#include "vm/exec/native.h"
#include "vm/image/results.h"

// Ends the run with an error at the line of the model that led here, and says which event, entity and case it was.
_Noreturn void machine_fault(Machine *machine, const char *format, ...) PRINTF_LIKE(2, 3);

// The `size` bytes at `pointer`. Faults when it is null (unless `size` is 0) or they leave its bounds; a pointer
// without bounds need only stay inside memory.
__attribute__((returns_nonnull)) void *machine_bytes(Machine *machine, int64_t pointer, int64_t size);

// The string at `pointer`, and its length if `length` is not NULL. Faults unless a NUL ends it within its bounds.
__attribute__((returns_nonnull)) const char *machine_string(Machine *machine, int64_t pointer, size_t *length);

// The largest size that machine_bytes accepts for `pointer`; 0 when it is null or outside its bounds.
int64_t machine_room(const Machine *machine, int64_t pointer);

// A bounded pointer to a new block, as ALLOC makes: of zeroed bytes, or a copy of `text` with a NUL after it.
int64_t machine_alloc(Machine *machine, int64_t size);
int64_t machine_new_string(Machine *machine, const char *text, size_t length);
void machine_free(Machine *machine, int64_t pointer); // as FREE

// Text for the user, with its own line ends.
void machine_log(Machine *machine, const char *text);

// State that a library keeps for each machine: `size` bytes, zeroed when first asked for. The address of the SlotKind,
// a static constant, tells one slot from another. `destroy` may be NULL; it runs when the machine ends, also after a
// fault, must not fault itself, and does not free the state.
// `copy` fills the zeroed state of a copy of the machine, and returns NULL or why it cannot. Without it the state is
// taken for scratch space, which a copy starts without. What a replica writes must go nowhere.
typedef struct {
    size_t size;
    void (*destroy)(void *state);
    const char *(*copy)(Machine *machine, void *state, const void *from);
} SlotKind;

__attribute__((returns_nonnull)) void *machine_slot(Machine *machine, const SlotKind *kind);

// Asks for a call, which may fault, once the member's code has all run. Only the last such request counts.
void machine_at_end(Machine *machine, void (*call)(Machine *machine));

const struct MachineHost *machine_host(const Machine *machine);
const Model *machine_model(const Machine *machine);
const Scenario *machine_scenario(const Machine *machine);
int32_t machine_member(const Machine *machine);

// Whether it only helps another machine with the cases of a member. What it writes outside cases must go nowhere.
bool machine_is_replica(const Machine *machine);
