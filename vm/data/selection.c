#include "vm/data/selection.h"

#include <string.h>

// Marks a table or all those of a group, and returns whether the name is of either.
static bool mark(const Model *model, const char *name, bool *tables, bool *groups) {
    int32_t table = model_find_table(model, name), group = model_find_group(model, name);
    if (table != NONE)
        tables[table] = true;
    if (table != NONE || group == NONE)
        return table != NONE;
    if (!groups[group]) {
        groups[group] = true;
        FOR_EACH (member, model->groups.items[group].members)
            mark(model, *member, tables, groups);
    }
    return model->groups.items[group].kind != GROUP_ATTRIBUTES;
}

static void report_unknown(Reader *reader, const Json *name) {
    Suggestion suggestion = {.wanted = name->text};
    FOR_EACH (table, reader->model->tables)
        suggestion_offer(&suggestion, table->name);
    FOR_EACH (group, reader->model->groups)
        if (group->kind == GROUP_TABLES)
            suggestion_offer(&suggestion, group->name);
    reader_error(reader, name->pos, "the model has no table or group of tables '%s'%s", name->text,
                 suggestion_text(&reader->scratch, &suggestion));
}

// A derived table that declares no dependency may read any table, so it keeps them all.
static void keep_needed(const Model *model, TableUse *uses, int32_t index) {
    const Table *table = &model->tables.items[index];
    bool needs_all = table->kind == TABLE_DERIVED && table->needs.count == 0;
    for (int32_t i = 0; i < (needs_all ? model->tables.count : table->needs.count); i++) {
        int32_t needed = needs_all ? i : table->needs.items[i];
        if (uses[needed] == TABLE_SUPPRESSED && model->tables.items[needed].use != TABLE_SUPPRESSED) {
            uses[needed] = TABLE_INTERNAL;
            keep_needed(model, uses, needed);
        }
    }
}

static const bool *named_tables(Reader *reader, const Json *list, bool retain) {
    const Model *model = reader->model;
    bool *named = ARENA_ARRAY(&reader->scratch, bool, model->tables.count);
    bool *groups = ARENA_ARRAY(&reader->scratch, bool, model->groups.count);
    FOR_EACH (name, list->items) {
        int32_t table = model_find_table(model, name->text);
        if (!mark(model, name->text, named, groups))
            report_unknown(reader, name);
        else if (retain && table != NONE && model->tables.items[table].use != TABLE_PUBLISHED)
            reader_error(reader, name->pos, "the model itself suppresses %s, so a scenario cannot retain it",
                         name->text);
    }
    return named;
}

void selection_read(Reader *reader, Scenario *scenario, const Json *json) {
    const Model *model = reader->model;
    if (json->items.count == 0)
        return;
    const Json *list = &json->items.items[0];
    bool retain = strcmp(list->key, "retain") == 0;
    if (json->items.count > 1 || (!retain && strcmp(list->key, "suppress") != 0)) {
        Suggestion suggestion = {.wanted = list->key};
        suggestion_offer(&suggestion, "retain");
        suggestion_offer(&suggestion, "suppress");
        reader_error(reader, VEC_LAST(json->items).key_pos, "'tables' takes either 'retain' or 'suppress'%s",
                     suggestion_text(&reader->scratch, &suggestion));
        return;
    }
    if (list->kind != JSON_LIST) {
        reader_error(reader, list->pos, "'%s' takes a list of tables or groups", list->key);
        return;
    }
    const bool *named = named_tables(reader, list, retain);
    for (int32_t i = 0; i < model->tables.count; i++)
        if (named[i] != retain && scenario->tables[i] == TABLE_PUBLISHED)
            scenario->tables[i] = TABLE_SUPPRESSED;
    for (int32_t i = 0; i < model->tables.count; i++)
        if (scenario->tables[i] != TABLE_SUPPRESSED)
            keep_needed(model, scenario->tables, i);
}
