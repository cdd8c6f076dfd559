// What a scenario asks for as microdata, and the columns that this gives.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

// "microdata/Person.csv" or "track/Person.csv" in a folder; "Person.microdata" or "Person.track" in a database.
static inline const char *microdata_kind(const Microdata *microdata) {
    return microdata->tracks ? "track" : "microdata";
}

typedef struct {
    const char *name; // distinct from the others in any letter case
    Scalar scalar;    // SCALAR_F64, SCALAR_I64, or SCALAR_TEXT for all that is no number
} MicrodataColumn;

typedef VEC(MicrodataColumn) MicrodataColumns;

// member, case_index if the model has cases, entity_id, time, event, tracking if it tracks, and the attributes.
MicrodataColumns microdata_columns(Arena *arena, const Model *model, const Microdata *microdata);

// Whether the model keeps up all that the scenario asks for. If not, it must be compiled as observable.
bool microdata_is_maintained(const Model *model, const Scenario *scenario);

// Adds the keys of a scenario that ask for the same again, each after a comma.
void microdata_add_json(Buf *out, const Model *model, const Scenario *scenario);

// The words for each Moment, from the lowest bit.
extern const char *const moment_names[4];
