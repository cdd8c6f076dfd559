// The keys "feedbacks" and "periods" of a scenario, read and written back. Private to vm/data.
#pragma once

#include "vm/data/json.h"
#include "vm/data/reader.h"
#include "vm/image/results.h"

void feedbacks_read(Reader *reader, Scenario *scenario, const Json *json);
void periods_read(Reader *reader, Scenario *scenario, const Json *json);

// Adds each key that the scenario uses, after a comma.
void feedbacks_add_json(Buf *out, const Scenario *scenario);
