// A verified model made ready to run: its natives are found, and what the event loop needs of each entity type is
// laid out for it. It is immutable, so all the machines of a run, and of later runs, share one.
#pragma once

#include "vm/base/diag.h"
#include "vm/exec/native.h"
#include "vm/image/results.h"

typedef struct {
    const Instruction *time_code, *code;
    uint64_t order; // by queue_order, with an id of 0
    // When the time function only returns the least of some F64 attributes: the offset of the first, and their number.
    uint16_t time_field, time_fields;
    uint16_t rank;
    uint16_t walked; // the offset of a multilink of its entity that the event walks, or 0
} EventPlan;

typedef struct {
    uint32_t offset, condition;
} PlainDuration;

typedef struct {
    const EventPlan *events;
    uint32_t event_count, table_count;
    uint64_t event_bits, table_bits; // within the first word of marks
    uint32_t mark_words;
    uint32_t times, censor;
    bool plain_time, weighted; // whether some durations have a weight, and are not among `durations`
    uint32_t duration_count;
    const PlainDuration *durations;
    const int32_t *tables;
    const EntityType *type;
    int32_t index;
} EntityPlan;

typedef struct Executable {
    Arena arena;
    const Model *model;
    const Instruction *code;    // that of the model, with sequences joined
    const Native **natives;     // for each import
    const EntityPlan *entities; // padded with types that have nothing, up to entity_mask
    uint32_t entity_mask;
    uint32_t window;      // the most registers of any function
    uint32_t event_frame; // the largest data frame of an event or a time function
    uint32_t largest_entity;
    uint32_t prefetch_size; // how much of an entity is worth fetching ahead of its event
    bool walks_links;       // some event has `walked`
    bool pure_timing;       // no time function can change an attribute
} Executable;

// Fills a zeroed Executable, or returns false with an error. Either way it is to be freed.
bool executable_init(Executable *executable, const Model *model, NativeTable natives, Diags *diags);

// The same with the scalar parameters of a prepared scenario folded in. It serves only machines that run that scenario
// to their end as it is: whoever may set a parameter later takes the general one.
bool executable_init_for(Executable *executable, const Model *model, const Scenario *scenario, NativeTable natives,
                         Diags *diags);

void executable_free(Executable *executable);
