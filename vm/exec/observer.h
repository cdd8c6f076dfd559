// Watches a machine as it runs, for traces, microdata and profiles. A machine without an observer pays one predictable
// branch for each notice, and nothing for each instruction.
#pragma once

#include "vm/exec/native.h"
#include "vm/sim/entity.h"

typedef enum {
    NOTICE_CASE_BEGINS, // its streams are seeded
    NOTICE_CASE_ENDED,
    NOTICE_ENTERED,      // the entity is active, and its increments have started
    NOTICE_EXITING,      // it is still active
    NOTICE_EVENT_BEGINS, // the entity has moved on to the time of the event
    NOTICE_EVENT_ENDED,
    NOTICE_TIMING,     // the time function of the event is about to run
    NOTICE_TIMED,      // and has returned `time`
    NOTICE_TABULATING, // an increment of table `index` is about to start, end or be checked
    NOTICE_TABULATED,
    NOTICE_TRACKED_CHANGED, // an attribute or a filter of the entity's `track` has changed; only in an observable model
    NOTICE_MICRODATA,       // model code has called write_microdata()
    NOTICE_MEMBER_ENDED,    // the last notice of a machine that ran its member to the end
} NoticeKind;

typedef struct {
    NoticeKind kind;
    const Entity *entity; // or NULL. Its attributes lie at their offsets from here
    int32_t type;         // of the entity, or NONE
    int32_t index;        // an event of that type, a table of the model, or NONE
    double time;          // the clock, except in NOTICE_TIMED
} Notice;

// Either function may be NULL. They may use access.h, machine_fault included, and ask for a pause.
typedef struct Observer {
    void (*notice)(void *context, Machine *machine, const Notice *notice);
    void (*instruction)(void *context, int32_t index); // in Model.code, before it is executed
    void *context;
    bool concurrent; // it can watch the machines of a run on all their threads at once
} Observer;
