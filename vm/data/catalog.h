// What a model says of its symbols, as JSON. Results keep a catalog of their tables, so that they can be read and
// labelled without the model; `describe` prints the same objects in one language.
#pragma once

#include "vm/data/json.h"
#include "vm/image/results.h"

#define CATALOG_NAME "tables.json"

typedef struct {
    Buf *out; // grows in an arena
    const Model *model;
    int32_t language; // NONE for all, as objects keyed by language
    bool *used;       // for each enumeration, whether something written so far names it
} Catalog;

// Opens the outer object with the model's own keys. Lists follow, and then catalog_end, which adds the types they use.
Catalog catalog_start(Buf *out, const Model *model, int32_t language);
void catalog_end(Catalog *catalog);

// Each adds one list, of the symbols whose flag is set. Parameters get their values if `scenario` is not NULL.
void catalog_add_parameters(Catalog *catalog, const bool *chosen, const Scenario *scenario);
void catalog_add_tables(Catalog *catalog, const bool *chosen);
void catalog_add_groups(Catalog *catalog, const bool *chosen);
void catalog_add_entity(Catalog *catalog, const EntityType *entity);

// The whole catalog of a run's results.
void catalog_add_results(Buf *out, const Model *model, const Scenario *scenario);

// Fills a new model from a catalog of results. Returns NULL, or the part of it that makes no sense.
const Json *catalog_read(Model *model, const Json *root);

extern const char *const enumeration_kinds[ENUMERATION_PARTITION + 1];
