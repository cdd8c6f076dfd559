// The record of a run. Its keys are those of a scenario and a few more, so it can be run again as it is. It holds no
// time or place: two runs with the same results have the same record.
#include <inttypes.h>
#include <string.h>

#include "vm/base/map.h"
#include "vm/base/version.h"
#include "vm/data/export.h"
#include "vm/data/feedbacks.h"
#include "vm/data/json.h"
#include "vm/data/microdata.h"
#include "vm/data/output.h"
#include "vm/data/scenario.h"

const char *parameter_digest(Arena *arena, const Model *model, const Parameter *parameter, const Bytes *cells) {
    Buf identity = {.arena = arena};
    buf_printf(&identity, "%d %" PRIx64, parameter->scalar, hash_bytes(cells->items, (size_t)cells->count));
    for (int32_t i = NONE; i < parameter->dimensions.count; i++) {
        int32_t index = i == NONE ? parameter->enumeration : parameter->dimensions.items[i].enumeration;
        if (index == NONE)
            continue;
        const Enumeration *levels = &model->enumerations.items[index];
        buf_printf(&identity, "[%d %d %d", i, levels->lower, levels->size);
        FOR_EACH (level, levels->levels)
            buf_printf(&identity, " %s", level->external);
    }
    return arena_printf(arena, "%016" PRIx64, hash_bytes(identity.text, identity.length));
}

static bool differs(const Parameter *parameter, const Bytes *cells, int64_t first, int64_t count) {
    int64_t size = scalar_size(parameter->scalar);
    return memcmp(cells->items + first * size, parameter->initial.items + first * size, (size_t)(count * size)) != 0;
}

// The cells that differ from Default, as objects keyed by level.
static void add_changes(Buf *out, const Model *model, const Parameter *parameter, const Bytes *cells, int32_t depth,
                        int64_t first) {
    if (depth == parameter->dimensions.count) {
        cell_add_json(out, model, parameter, cells, first);
        return;
    }
    const Enumeration *levels = dimension_levels(model, &parameter->dimensions.items[depth]);
    int64_t stride = dimension_stride(model, &parameter->dimensions, depth);
    const char *before = "{";
    for (int32_t level = 0; level < levels->size; level++) {
        if (!differs(parameter, cells, first + level * stride, stride))
            continue;
        char space[NUMBER_TEXT_SIZE];
        buf_puts(out, before);
        json_add_string(out, level_name(levels, level, space));
        buf_puts(out, ": ");
        add_changes(out, model, parameter, cells, depth + 1, first + level * stride);
        before = ", ";
    }
    buf_putc(out, '}');
}

static bool has_many_changes(const Parameter *parameter, const Bytes *cells) {
    int64_t changes = 0;
    for (int64_t cell = 0; parameter->cells > MOST_LISTED_CELLS && cell < parameter->cells; cell++)
        changes += differs(parameter, cells, cell, 1);
    return changes > MOST_LISTED_CELLS;
}

static void add_parameters(Buf *out, const Outcome *outcome, bool in_full, Staging *staging) {
    const Model *model = outcome->model;
    bool any = false;
    buf_puts(out, ",\n  \"parameters\": {");
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        const Bytes *cells = &outcome->scenario->values[i];
        if (!outcome->scenario->changed[i])
            continue;
        buf_puts(out, any ? ",\n    " : "\n    ");
        json_add_string(out, parameter->name);
        buf_puts(out, ": ");
        any = true;
        if (in_full || !has_many_changes(parameter, cells)) {
            add_changes(out, model, parameter, cells, 0, 0);
            continue;
        }
        const char *name = arena_printf(out->arena, "parameters/%s.csv", parameter->name);
        json_add_string(out, name);
        if (staging)
            export_table(&staging_file(staging, name)->text, model, parameter, cells);
    }
    buf_puts(out, any ? "\n  }" : "}");
}

static void add_text(Buf *out, const char *key, const char *text) {
    buf_printf(out, ",\n  \"%s\": ", key);
    json_add_string(out, text ? text : "");
}

static void add_tables(Buf *out, const Model *model, const Scenario *scenario) {
    buf_puts(out, ",\n  \"tables\": {\"retain\": [");
    for (int32_t i = 0, count = 0; i < model->tables.count; i++) {
        if (scenario->tables[i] != TABLE_PUBLISHED)
            continue;
        buf_puts(out, count++ ? ", " : "");
        json_add_string(out, model->tables.items[i].name);
    }
    buf_puts(out, "]}");
}

void record_add_scenario(Buf *out, const Model *model, const Scenario *scenario) {
    bool selects = false;
    for (int32_t i = 0; i < model->tables.count; i++)
        selects |= scenario->tables[i] != model->tables.items[i].use;
    buf_puts(out, "{\n  \"name\": ");
    json_add_string(out, scenario->name);
    buf_printf(out, ",\n  \"members\": %d", scenario->members);
    add_parameters(out, &(Outcome){.model = model, .scenario = scenario}, true, NULL);
    if (selects)
        add_tables(out, model, scenario);
    if (scenario->microdata.count)
        microdata_add_json(out, model, scenario);
    feedbacks_add_json(out, scenario);
    buf_puts(out, "\n}\n");
}

void record_add(Buf *out, const Outcome *outcome, Staging *staging) {
    const Model *model = outcome->model;
    const Results *results = outcome->results;
    char space[NUMBER_TEXT_SIZE];
    const char *seed = scenario_seed(outcome->scenario, model, space);
    buf_puts(out, "{\n  \"mgvm\": \"" MGVM_VERSION "\"");
    add_text(out, "model", model->name);
    add_text(out, "model_version", model->version);
    buf_printf(out, ",\n  \"digest\": \"%016" PRIx64 "\"", model->digest);
    add_text(out, "name", outcome->scenario->name);
    buf_printf(out, ",\n  \"seed\": %s,\n  \"members\": %d", seed ? seed : "null", outcome->scenario->members);
    add_parameters(out, outcome, false, staging);
    add_tables(out, model, outcome->scenario);
    if (outcome->spool)
        microdata_add_json(out, model, outcome->scenario);
    feedbacks_add_json(out, outcome->scenario);
    buf_printf(out, ",\n  \"cases\": %" PRId64 ",\n  \"entities\": %" PRId64 ",\n  \"events\": %" PRId64,
               results->cases, results->entities, results->events);
}

void record_add_files(Buf *out, const Staging *staging) {
    buf_puts(out, ",\n  \"files\": [");
    FOR_EACH (name, staging->files) {
        buf_puts(out, name > staging->files.items ? ", " : "");
        json_add_string(out, *name);
    }
    buf_puts(out, "]\n}\n");
}
