// Parameters written out to be edited, in forms that the readers take back to the same values.
#pragma once

#include "vm/data/staging.h"
#include "vm/image/results.h"

typedef enum { EXPORT_CSV, EXPORT_DAT } ExportFormat;

typedef struct {
    ExportFormat format;
    int32_t language; // of the labels in a .dat file
    bool overwrite;   // replace files that hold something else
} ExportOptions;

// Writes every parameter that a scenario can set, and sets *count to their number.
bool export_parameters(const Model *model, const Scenario *scenario, const ExportOptions *options, const char *folder,
                       int32_t *count, Diags *diags);

void export_table(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells);
