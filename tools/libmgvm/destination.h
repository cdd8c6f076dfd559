// Where results go. The ending of the path chooses the form: a database, a workbook, or otherwise a folder.
#pragma once

#include "vm/data/output.h"

typedef struct {
    const char *ending;
    bool (*check)(const Outcome *outcome, const char *path, Diags *diags);
    bool (*write)(const Outcome *outcome, const char *path, Diags *diags);
    bool comparable; // it can be read back, and so keeps the members' values for pairing
} Destination;

const Destination *destination_of(const char *path);

// The results, and the files that model code wrote.
bool destination_write(const Destination *destination, const Outcome *outcome, const char *path, Diags *diags);

// Whether the run should keep each member's values: on request, or for a later comparison if they are not too many.
bool destination_wants_members(const Destination *destination, const Outcome *outcome);
