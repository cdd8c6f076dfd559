#include "vm/data/catalog.h"

#include <string.h>

#include "vm/data/cells.h"

const char *const enumeration_kinds[] = {"bool", "classification", "range", "partition"};
static const char *const group_kinds[] = {"parameters", "tables", "attributes"};

static void add_text(Buf *out, const char *key, const char *text) {
    buf_printf(out, ", \"%s\": ", key);
    json_add_string(out, text ? text : "");
}

static void add_flag(Buf *out, const char *key, bool value) {
    buf_printf(out, ", \"%s\": %s", key, value ? "true" : "false");
}

static void add_translations(const Catalog *catalog, const char *key, const Strings *texts) {
    Buf *out = catalog->out;
    bool any = false;
    for (int32_t i = 0; i < texts->count && i < catalog->model->languages.count; i++) {
        if (!*texts->items[i])
            continue;
        buf_printf(out, any ? ", " : ", \"%s\": {", key);
        json_add_string(out, catalog->model->languages.items[i].name);
        buf_puts(out, ": ");
        json_add_string(out, texts->items[i]);
        any = true;
    }
    buf_puts(out, any ? "}" : "");
}

// Leaves the object open.
static void open_symbol(const Catalog *catalog, const char *before, const char *name, const Doc *doc) {
    buf_printf(catalog->out, "%s{\"name\": ", before);
    json_add_string(catalog->out, name);
    if (catalog->language == NONE) {
        add_translations(catalog, "label", &doc->labels);
        add_translations(catalog, "note", &doc->notes);
        return;
    }
    add_text(catalog->out, "label", doc_label(doc, catalog->language, name));
    if (*doc_note(doc, catalog->language))
        add_text(catalog->out, "note", doc_note(doc, catalog->language));
}

// What goes before an item of a list, on the same line or on one of its own.
static const char *comma(const Buf *out) {
    return out->text[out->length - 1] == '[' ? "" : ", ";
}

static const char *new_line(const Buf *out) {
    return *comma(out) ? ",\n  " : "\n  ";
}

Catalog catalog_start(Buf *out, const Model *model, int32_t language) {
    Catalog catalog = {out, model, language, ARENA_ARRAY(out->arena, bool, model->enumerations.count)};
    open_symbol(&catalog, "", model->name, &model->doc);
    add_text(out, "version", model->version);
    add_flag(out, "time_based", model->time_based);
    buf_puts(out, ",\n\"languages\": [");
    FOR_EACH (each, model->languages) {
        open_symbol(&catalog, comma(out), each->name, &each->doc);
        buf_putc(out, '}');
    }
    buf_putc(out, ']');
    return catalog;
}

static void add_type(const Catalog *catalog, const Enumeration *type) {
    Buf *out = catalog->out;
    open_symbol(catalog, new_line(out), type->name, &type->doc);
    add_text(out, "kind", enumeration_kinds[type->kind]);
    if (type->kind == ENUMERATION_RANGE) {
        buf_printf(out, ", \"lower\": %d, \"size\": %d}", type->lower, type->size);
        return;
    }
    buf_puts(out, ", \"levels\": [");
    for (int32_t i = 0; i < type->size; i++) {
        char space[NUMBER_TEXT_SIZE];
        open_symbol(catalog, comma(out), level_name(type, i, space),
                    i < type->levels.count ? &type->levels.items[i].doc : &(Doc){0});
        buf_putc(out, '}');
    }
    buf_puts(out, "]}");
}

void catalog_end(Catalog *catalog) {
    buf_puts(catalog->out, ",\n\"types\": [");
    for (int32_t i = 0; i < catalog->model->enumerations.count; i++)
        if (catalog->used[i])
            add_type(catalog, &catalog->model->enumerations.items[i]);
    buf_puts(catalog->out, "]}\n");
}

static void add_dimensions(Catalog *catalog, const Dimensions *dimensions) {
    Buf *out = catalog->out;
    buf_puts(out, ", \"dimensions\": [");
    FOR_EACH (dimension, *dimensions) {
        open_symbol(catalog, comma(out), dimension->name, &dimension->doc);
        add_text(out, "type", dimension_levels(catalog->model, dimension)->name);
        if (dimension->margin)
            add_flag(out, "margin", true);
        buf_putc(out, '}');
        catalog->used[dimension->enumeration] = true;
    }
    buf_putc(out, ']');
}

// As nested lists, the way a scenario takes them.
static void add_values(const Catalog *catalog, const Parameter *parameter, const Bytes *cells, int32_t depth,
                       int64_t *cell) {
    if (depth == parameter->dimensions.count) {
        cell_add_json(catalog->out, catalog->model, parameter, cells, (*cell)++);
        return;
    }
    buf_putc(catalog->out, '[');
    for (int32_t i = 0; i < dimension_size(catalog->model, &parameter->dimensions.items[depth]); i++) {
        buf_puts(catalog->out, i ? ", " : "");
        add_values(catalog, parameter, cells, depth + 1, cell);
    }
    buf_putc(catalog->out, ']');
}

static void add_parameter_details(Catalog *catalog, const Parameter *parameter, const Bytes *cells) {
    static const char *const roles[] = {
        [ROLE_SCENARIO] = "scenario", [ROLE_FIXED] = "fixed", [ROLE_DERIVED] = "derived"};
    Buf *out = catalog->out, declaration = {.arena = out->arena};
    parameter_add_signature(&declaration, catalog->model, parameter);
    add_text(out, "type", parameter->scalar == SCALAR_TEXT ? "file" : parameter->type_name);
    add_text(out, "declaration", declaration.text);
    add_text(out, "role", roles[parameter->role]);
    add_flag(out, "hidden", parameter->hidden);
    add_dimensions(catalog, &parameter->dimensions);
    if (parameter->enumeration != NONE)
        catalog->used[parameter->enumeration] = true;
    if (parameter->role == ROLE_DERIVED)
        return;
    buf_puts(out, ", \"value\": ");
    add_values(catalog, parameter, cells, 0, &(int64_t){0});
}

void catalog_add_parameters(Catalog *catalog, const bool *chosen, const Scenario *scenario) {
    buf_puts(catalog->out, ",\n\"parameters\": [");
    for (int32_t i = 0; i < catalog->model->parameters.count; i++) {
        const Parameter *parameter = &catalog->model->parameters.items[i];
        if (!chosen[i])
            continue;
        open_symbol(catalog, new_line(catalog->out), parameter->name, &parameter->doc);
        if (scenario)
            add_parameter_details(catalog, parameter, &scenario->values[i]);
        buf_putc(catalog->out, '}');
    }
    buf_putc(catalog->out, ']');
}

static void add_table(Catalog *catalog, const Table *table) {
    Buf *out = catalog->out;
    open_symbol(catalog, new_line(out), table->name, &table->doc);
    add_flag(out, "hidden", table->hidden);
    add_flag(out, "published", table->use == TABLE_PUBLISHED);
    add_flag(out, "sparse", table->sparse);
    add_dimensions(catalog, &table->dimensions);
    buf_printf(out, ", \"measure_position\": %d, \"measures\": [", table->measure_position);
    FOR_EACH (measure, table->measures) {
        open_symbol(catalog, comma(out), measure->name, &measure->doc);
        if (measure->decimals != NONE)
            buf_printf(out, ", \"decimals\": %d", measure->decimals);
        buf_putc(out, '}');
    }
    buf_puts(out, "]}");
}

void catalog_add_tables(Catalog *catalog, const bool *chosen) {
    buf_puts(catalog->out, ",\n\"tables\": [");
    for (int32_t i = 0; i < catalog->model->tables.count; i++)
        if (chosen[i])
            add_table(catalog, &catalog->model->tables.items[i]);
    buf_putc(catalog->out, ']');
}

void catalog_add_groups(Catalog *catalog, const bool *chosen) {
    Buf *out = catalog->out;
    buf_puts(out, ",\n\"groups\": [");
    for (int32_t i = 0; i < catalog->model->groups.count; i++) {
        const Group *group = &catalog->model->groups.items[i];
        if (!chosen[i])
            continue;
        open_symbol(catalog, new_line(out), group->name, &group->doc);
        add_text(out, "kind", group_kinds[group->kind]);
        add_flag(out, "hidden", group->hidden);
        buf_puts(out, ", \"members\": [");
        FOR_EACH (member, group->members) {
            buf_puts(out, comma(out));
            json_add_string(out, *member);
        }
        buf_puts(out, "]}");
    }
    buf_putc(out, ']');
}

void catalog_add_entity(Catalog *catalog, const EntityType *entity) {
    Buf *out = catalog->out;
    open_symbol(catalog, ",\n\"entity\": ", entity->name, &entity->doc);
    buf_puts(out, ", \"attributes\": [");
    FOR_EACH (attribute, entity->attributes) {
        if (attribute->kind == ATTRIBUTE_INTERNAL)
            continue;
        open_symbol(catalog, new_line(out), attribute->name, &attribute->doc);
        add_text(out, "type", attribute->type_name);
        buf_putc(out, '}');
    }
    buf_puts(out, "], \"events\": [");
    FOR_EACH (event, entity->events) {
        open_symbol(catalog, new_line(out), event->name, &event->doc);
        buf_putc(out, '}');
    }
    buf_puts(out, "]}");
}

void catalog_add_results(Buf *out, const Model *model, const Scenario *scenario) {
    bool *chosen = ARENA_ARRAY(out->arena, bool, model->parameters.count + model->tables.count + model->groups.count);
    Catalog catalog = catalog_start(out, model, NONE);
    for (int32_t i = 0; i < model->parameters.count; i++)
        chosen[i] = model->parameters.items[i].role != ROLE_DERIVED;
    catalog_add_parameters(&catalog, chosen, NULL);
    for (int32_t i = 0; i < model->tables.count; i++)
        chosen[i] = scenario->tables[i] == TABLE_PUBLISHED;
    catalog_add_tables(&catalog, chosen);
    for (int32_t i = 0; i < model->groups.count; i++)
        chosen[i] = model->groups.items[i].kind == GROUP_TABLES;
    catalog_add_groups(&catalog, chosen);
    catalog_end(&catalog);
}
