// Where a run spends its time. Counts are exact. Shares come from a thread that looks, some thousands of times a
// second, at what the machine is doing; watching each instruction slows model code more than it slows the machine.
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "vm/exec/observer.h"

typedef struct {
    int64_t count, samples;
} Tick;

// Indices into Profile.activities. Each table then has one, and each event two: running, and being recomputed.
enum { ACTIVITY_OTHER_CODE, ACTIVITY_QUEUE, ACTIVITY_TABLES };

// A zeroed one may be freed. It must not move once started.
typedef struct {
    Observer observer; // for RunOptions
    Arena arena;
    const Model *model;
    Tick *instructions; // for each of Model.code
    Tick *activities;
    int32_t *first_events;      // for each entity type: the activity of its first event
    int64_t *entered;           // for each entity type
    int64_t *most_entities;     // of each type that one member held at once
    int64_t (*pairs)[OP_COUNT]; // how often one opcode ran on into the next
    int64_t samples;

    _Atomic int32_t instruction, activity;     // now; the instruction is NONE while the machine itself works
    int32_t outer_instruction, outer_activity; // what a table interrupted
    int32_t event_activity;                    // of the event under way, or ACTIVITY_OTHER_CODE
    atomic_bool stop;
    bool sampling;
    pthread_t sampler;
} Profile;

void profile_start(Profile *profile, const Model *model);
void profile_stop(Profile *profile);
void profile_free(Profile *profile);

// After profile_stop. With `whole` it lists every line and function, and adds the opcodes and their pairs.
void profile_report(Profile *profile, bool whole, Buf *out);
