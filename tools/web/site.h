// What `mgvm serve` answers: its page, and the requests by which the page follows and steers the editing loop.
// No request holds a path. The page's edits go through scenario_edit, which reads no file, and nothing is ever written.
#pragma once

#include "tools/loop/loop.h"
#include "tools/web/http.h"

// Set `loop`, and leave the rest zero.
typedef struct {
    Loop *loop;
    Run *kept; // the run that the user chose as the baseline, or NULL
    // Comparing takes a while with large tables, so the summary is made once for each pair of runs.
    Buf summary;
    int64_t summarized[2];
} Site;

void site_handle(void *site, Request *request);
void site_free(Site *site);
