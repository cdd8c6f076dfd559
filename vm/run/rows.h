// The rows of microdata of one machine, on their way to the spool.
#pragma once

#include "vm/data/spool.h"
#include "vm/exec/state.h"

// What is known of an active entity whose kind is tracked.
typedef struct {
    int32_t stream; // 1 + its index in Scenario.microdata; 0 when no such entity is in the slot
    bool tracking;  // the first filter held when it was last looked at
    bool kept;      // the final filter has held
    bool changed;   // it is in Rows.changed
    Buf last;       // its values in its last row, but for those that follow time
    Buf held;       // its rows so far, until it is kept
} History;

typedef struct {
    Machine *machine;
    Spool *spool;
    const Microdata *requests;
    int32_t count;
    Buf *texts;             // for each request
    int64_t first;          // the position of the earliest row that can be in `texts`
    int64_t position;       // odd within a case, and even before and after the cases
    const char *event;      // the name of the event under way, or ""
    VEC(History) histories; // by the slot of the entity
    VEC(uint32_t) changed;  // slots
    Buf values;
} Rows;

// rows.c
bool rows_in_scope(const Rows *rows, const Microdata *request); // whether the case under way is asked for
void rows_add(const Rows *rows, Buf *out, const Microdata *request, const Entity *entity, const char *event,
              bool tracking);
void rows_add_value(const Rows *rows, Buf *out, const Attribute *attribute, const Entity *entity);

// A link is the id of its entity, and a multilink is those with spaces between.
void attribute_add_text(const Machine *machine, Buf *out, const Attribute *attribute, const Entity *entity,
                        void (*add_level)(Buf *out, const char *name));

static inline bool entity_passes(const EntityType *type, int32_t filter, const Entity *entity) {
    return filter == NONE || ((const uint8_t *)entity)[type->attributes.items[filter].offset];
}

// tracking.c
void tracking_notice(Rows *rows, const Notice *notice);
void tracking_free(Rows *rows);
