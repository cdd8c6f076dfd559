// Which tables a scenario asks for. Private to vm/data.
#pragma once

#include "vm/data/json.h"
#include "vm/data/reader.h"
#include "vm/image/results.h"

// Applies {"retain": [...]} or {"suppress": [...]}, whose names are of tables or of groups.
void selection_read(Reader *reader, Scenario *scenario, const Json *json);
