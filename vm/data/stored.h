// Results read back: from a folder that a run wrote, from one run of a database, or from a folder of OpenM++'s CSV
// tables. They come as a model, a scenario and results, so whatever shows a fresh run can show a stored one.
#pragma once

#include "vm/base/map.h"
#include "vm/data/json.h"
#include "vm/data/output.h"

typedef struct {
    const char *levels; // "COATED,15", or "" for a scalar
    const char *value;
} StoredCell;

typedef struct {
    const char *name;
    const char *digest; // in place of the cells, when they are very many; otherwise NULL
    VEC(StoredCell) cells;
} StoredParameter;

typedef struct {
    // It cannot run. It has a name, languages, the published tables, their enumerations and their groups, and of the
    // parameters only names and labels. Of OpenM++'s tables it has what the files show. Its arena owns all below.
    Model *model;
    Scenario scenario;  // the name, the members and the tables
    Results results;    // with the members' values if they were kept
    const char *seed;   // NULL when it is not known
    const Json *record; // run.json; NULL for OpenM++'s tables
    VEC(StoredParameter) parameters;
} Stored;

// `path` is a folder, DATABASE.sqlite for its last run, or DATABASE.sqlite:RUN with a run's number or name.
// Whatever it returns, stored_close must follow.
bool stored_open(Stored *stored, const char *path, Diags *diags);
void stored_close(Stored *stored);

// ---- For the readers of each form

// Takes the record and the catalog of a run, as files of stored->model->sources, and makes every value undefined.
bool stored_start(Stored *stored, uint32_t record, uint32_t catalog, Diags *diags);
double *stored_new_values(Stored *stored, int64_t count);            // all undefined
StoredParameter *stored_parameter(Stored *stored, const char *name); // the last one, or a new one after it

bool stored_read_folder(Stored *stored, const char *path, Diags *diags);
bool stored_read_database(Stored *stored, const char *path, const char *run, Diags *diags); // `run` may be NULL
