#include "vm/data/stored.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "vm/base/file.h"
#include "vm/data/catalog.h"
#include "vm/data/scenario.h"

double *stored_new_values(Stored *stored, int64_t count) {
    double *values = ARENA_ARRAY(&stored->model->arena, double, count);
    for (int64_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

StoredParameter *stored_parameter(Stored *stored, const char *name) {
    Arena *arena = &stored->model->arena;
    if (stored->parameters.count && strcmp(VEC_LAST(stored->parameters).name, name) == 0)
        return &VEC_LAST(stored->parameters);
    return VEC_PUSH(arena, &stored->parameters, (StoredParameter){.name = arena_string(arena, name)});
}

static int64_t count_of(const Json *record, const char *key) {
    return strtoll(json_text(record, key), NULL, 10);
}

bool stored_start(Stored *stored, uint32_t record_file, uint32_t catalog_file, Diags *diags) {
    Model *model = stored->model;
    const Json *record = json_parse(&model->sources, record_file, diags);
    const Json *catalog = json_parse(&model->sources, catalog_file, diags);
    if (!record || !catalog)
        return false;
    int64_t members = count_of(record, "members");
    const Json *wrong = members < 1 || members > MOST_MEMBERS ? record : catalog_read(model, catalog);
    if (wrong) {
        diag_add(diags, DIAG_ERROR, &model->sources, wrong->pos, "this is not as a run wrote it");
        return false;
    }
    const Json *seed = json_get(record, "seed");
    stored->record = record;
    stored->seed = seed && seed->kind == JSON_NUMBER ? seed->text : NULL;
    model->digest = strtoull(json_text(record, "digest"), NULL, 16);
    stored->scenario.name = json_text(record, "name");
    stored->results = (Results){.members = (int32_t)members,
                                .cases = count_of(record, "cases"),
                                .entities = count_of(record, "entities"),
                                .events = count_of(record, "events"),
                                .tables = ARENA_ARRAY(&model->arena, TableResult, model->tables.count)};
    for (int32_t i = 0; i < model->tables.count; i++) {
        TableResult *result = &stored->results.tables[i];
        int64_t count = table_values(model, &model->tables.items[i]);
        result->values = stored_new_values(stored, count);
        result->se = members > 1 ? stored_new_values(stored, count) : NULL;
        result->cv = members > 1 ? stored_new_values(stored, count) : NULL;
    }
    return true;
}

static bool read_any(Stored *stored, const char *path, Diags *diags) {
    if (path_is_folder(path))
        return stored_read_folder(stored, path, diags);
    if (path_is_file(path))
        return stored_read_database(stored, path, NULL, diags);
    for (const char *colon = path; (colon = strchr(colon, ':')); colon++) {
        const char *database = arena_copy(&stored->model->arena, path, (size_t)(colon - path));
        if (path_is_file(database))
            return stored_read_database(stored, database, colon + 1, diags);
    }
    diag_file_error(diags, path, "there is no such folder or database of results");
    return false;
}

static bool read_all(Stored *stored, const char *path, Diags *diags) {
    Model *model = stored->model = model_new();
    model->name = model->version = stored->scenario.name = "";
    stored->results.members = 1;
    if (!read_any(stored, path, diags))
        return false;
    stored->scenario.members = stored->results.members;
    stored->scenario.tables = ARENA_ARRAY(&model->arena, TableUse, model->tables.count);
    stored->scenario.values = ARENA_ARRAY(&model->arena, Bytes, model->parameters.count);
    stored->scenario.changed = ARENA_ARRAY(&model->arena, bool, model->parameters.count);
    return true;
}

bool stored_open(Stored *stored, const char *path, Diags *diags) {
    *stored = (Stored){0};
    volatile bool opened = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        opened = read_all(stored, path, diags);
    else
        diag_out_of_memory(diags);
    mem_guard_pop(&guard);
    return opened;
}

void stored_close(Stored *stored) {
    model_free(stored->model);
    *stored = (Stored){0};
}
