// Which tables and which microdata a scenario asks for. Private to vm/data.
#pragma once

#include "vm/data/json.h"
#include "vm/data/reader.h"
#include "vm/image/results.h"

// Applies {"retain": [...]} or {"suppress": [...]}, whose names are of tables or of groups.
void selection_read(Reader *reader, Scenario *scenario, const Json *json);

// Apply the keys "microdata" and "track", and the text that scenario_ask_microdata takes (read_microdata.c).
void microdata_read(Reader *reader, Scenario *scenario, const Json *json);
void track_read(Reader *reader, Scenario *scenario, const Json *json);
void microdata_read_short(Reader *reader, Scenario *scenario, const char *text);
