// A catalog back to the parts of a model that describe tables. The file may have been edited, so nothing is trusted.
#include <stdlib.h>
#include <string.h>

#include "vm/data/catalog.h"

static const Json *list_of(const Json *object, const char *key) {
    static const Json empty = {.kind = JSON_LIST};
    const Json *list = json_get(object, key);
    return list && list->kind == JSON_LIST ? list : &empty;
}

static bool flag_of(const Json *object, const char *key) {
    return strcmp(json_text(object, key), "true") == 0;
}

static int32_t number_of(const Json *object, const char *key, int32_t otherwise) {
    const Json *item = json_get(object, key);
    long long value = item && item->kind == JSON_NUMBER ? strtoll(item->text, NULL, 10) : otherwise;
    return value >= INT32_MIN && value <= INT32_MAX ? (int32_t)value : otherwise;
}

static Doc doc_of(Model *model, const Json *object) {
    Doc doc = {0};
    FOR_EACH (language, model->languages) {
        VEC_PUSH(&model->arena, &doc.labels, json_text(json_get(object, "label"), language->name));
        VEC_PUSH(&model->arena, &doc.notes, json_text(json_get(object, "note"), language->name));
    }
    return doc;
}

static bool read_type(Model *model, const Json *json) {
    Enumeration type = {
        .name = json_text(json, "name"), .doc = doc_of(model, json), .kind = ENUMERATION_CLASSIFICATION};
    for (EnumerationKind kind = 0; kind < COUNT_OF(enumeration_kinds); kind++)
        if (strcmp(json_text(json, "kind"), enumeration_kinds[kind]) == 0)
            type.kind = kind;
    FOR_EACH (level, list_of(json, "levels")->items)
        VEC_PUSH(&model->arena, &type.levels,
                 (Level){json_text(level, "name"), json_text(level, "name"), doc_of(model, level)});
    type.lower = number_of(json, "lower", 0);
    type.size = type.kind == ENUMERATION_RANGE ? number_of(json, "size", 0) : type.levels.count;
    VEC_PUSH(&model->arena, &model->enumerations, type);
    return type.size > 0 && type.size < INT32_MAX;
}

static bool read_dimension(Model *model, Table *table, const Json *json) {
    Dimension dimension = {.name = json_text(json, "name"),
                           .doc = doc_of(model, json),
                           .enumeration = NONE,
                           .margin = flag_of(json, "margin"),
                           .attribute = NONE};
    dimension.named = strcmp(dimension.name, arena_printf(&model->arena, "Dim%d", table->dimensions.count)) != 0;
    for (int32_t i = 0; i < model->enumerations.count; i++)
        if (strcmp(model->enumerations.items[i].name, json_text(json, "type")) == 0)
            dimension.enumeration = i;
    VEC_PUSH(&model->arena, &table->dimensions, dimension);
    return dimension.enumeration != NONE;
}

static bool read_table(Model *model, const Json *json) {
    Table table = {.name = json_text(json, "name"),
                   .doc = doc_of(model, json),
                   .kind = TABLE_DERIVED,
                   .hidden = flag_of(json, "hidden"),
                   .sparse = flag_of(json, "sparse"),
                   .measure_position = number_of(json, "measure_position", 0),
                   .parameter = NONE};
    FOR_EACH (measure, list_of(json, "measures")->items)
        VEC_PUSH(&model->arena, &table.measures,
                 (Measure){.name = json_text(measure, "name"),
                           .default_name = json_text(measure, "name"),
                           .doc = doc_of(model, measure),
                           .decimals = number_of(measure, "decimals", NONE),
                           .factor = 1,
                           .combined = NONE});
    double values = table.measures.count;
    FOR_EACH (dimension, list_of(json, "dimensions")->items) {
        if (!read_dimension(model, &table, dimension))
            return false;
        values *= dimension_size(model, &VEC_LAST(table.dimensions));
    }
    VEC_PUSH(&model->arena, &model->tables, table);
    return values >= 1 && values <= INT32_MAX && *table.name && !strchr(table.name, '/');
}

static void read_group(Model *model, const Json *json) {
    Group group = {json_text(json, "name"), doc_of(model, json), GROUP_TABLES, flag_of(json, "hidden"), NONE, {0}};
    FOR_EACH (member, list_of(json, "members")->items)
        VEC_PUSH(&model->arena, &group.members, member->text);
    VEC_PUSH(&model->arena, &model->groups, group);
}

const Json *catalog_read(Model *model, const Json *root) {
    const Json *languages = list_of(root, "languages");
    FOR_EACH (language, languages->items)
        VEC_PUSH(&model->arena, &model->languages, (Symbol){.name = json_text(language, "name")});
    for (int32_t i = 0; i < languages->items.count; i++)
        model->languages.items[i].doc = doc_of(model, &languages->items.items[i]);
    model->name = json_text(root, "name");
    model->version = json_text(root, "version");
    model->doc = doc_of(model, root);
    model->time_based = flag_of(root, "time_based");
    FOR_EACH (type, list_of(root, "types")->items)
        if (!read_type(model, type))
            return type;
    FOR_EACH (table, list_of(root, "tables")->items)
        if (!read_table(model, table))
            return table;
    FOR_EACH (group, list_of(root, "groups")->items)
        read_group(model, group);
    FOR_EACH (parameter, list_of(root, "parameters")->items)
        VEC_PUSH(&model->arena, &model->parameters,
                 (Parameter){.name = json_text(parameter, "name"),
                             .doc = doc_of(model, parameter),
                             .type_name = "",
                             .enumeration = NONE,
                             .role = ROLE_DERIVED});
    return json_get(root, "tables") ? NULL : root;
}
