// What the pages of `serve` and `report` are made from, as JSON: a server sends each piece when it is asked for, and a
// report holds them all. A piece has its own catalog, so a table can be shown after its model has changed.
//
// `out` must grow in an arena.
#pragma once

#include "vm/data/compare.h"

// The scripts that both pages begin with.
#define CONTENT_SCRIPTS \
    "page/dom.js", "page/words.js", "page/symbols.js", "page/layout.js", "page/grid.js", "page/chart.js", \
        "page/outline.js", "page/table.js"

// The model, with its parameters (if `editable`) and tables in their groups, in the simple and in the detailed view.
void content_add_model(Buf *out, const Model *model, const Scenario *scenario, bool editable);

void content_add_parameter(Buf *out, const Model *model, const Scenario *scenario, int32_t parameter);

// Each takes the results to compare with, or NULL. A summary leaves its object open for more keys.
void content_add_table(Buf *out, const Stored *results, int32_t table, const Stored *reference);
void content_open_summary(Buf *out, const Stored *results, const Stored *reference);
