// What goes into a run and what comes out of it. vm/data reads the one and writes the other, and vm/run lies between.
#pragma once

#include "vm/image/model.h"

// The rows that a run is asked to write for one kind of entity.
typedef struct {
    int32_t entity;
    bool tracks;        // by the model's `track` declaration, which also gives the attributes and the filter
    Indices attributes; // of the entity, beside its id and its time
    int32_t filter;     // a bool attribute, or NONE
    uint32_t moments;   // of Moment
    Indices events;     // of the entity, when not all
    int64_t cases;      // only the first so many of each member; 0 for all
} Microdata;

typedef enum { COUPLING_COMMAND, COUPLING_LIBRARY, COUPLING_CODE } Coupling;

typedef struct {
    Coupling coupling;
    const char *path; // absolute: of the library or the code, or the folder that the command runs in
    Strings command;
    double timeout;        // the seconds that the command may take over one line
    const char *settings;  // a JSON object
    const char *constants; // for code: the settings as declarations
} Feedback;

// When feedbacks run. A length or a count of 0 is the default.
typedef struct {
    bool has_start;
    double start, length;
    int32_t count;
} Periods;

typedef struct {
    Arena arena;
    const char *name;
    int32_t members;
    // For each parameter, its cells as entered (see Parameter.initial, whose bytes an unchanged one shares).
    Bytes *values;
    bool *changed;
    TableUse *tables;   // for each table, after the scenario's own retain or suppress
    const char *folder; // where model code's relative input paths are looked for first, or NULL
    VEC(Microdata) microdata;
    // For the files of model code; see vm/run/sandbox.h.
    Strings readable, writable;  // folders, or single files
    struct Workspace *workspace; // or NULL, and then what it writes is dropped
    int64_t point;               // of a sweep, from 0
    VEC(Feedback) feedbacks;
    Periods periods;
    // For a quick estimate: each member stops after this many cases, and its sums stand for all of them. 0 for all.
    int64_t most_cases;
    double time_share;         // likewise, a time-based member of OpenM++'s dialect stops after this part of its time
    const SourceTrail *trail;  // hears of the files that are read into it; or NULL
    const char *trace_command; // how a command that traces it starts, for a fault to complete; or NULL
} Scenario;

// Values are [measure][cell], cells being row-major with margins; NaN is an undefined value.
typedef struct {
    double *values;  // NULL unless the table is published
    double *se, *cv; // with two or more members
    double *members; // [member][measure][cell], on request
} TableResult;

typedef struct {
    Arena arena;
    int32_t members;
    int64_t cases, entities, events;
    TableResult *tables; // for each table of the model
} Results;
