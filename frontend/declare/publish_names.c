// The names that levels, dimensions and measures have in files: from //NAME comments, or made from labels when the
// model asks for heuristic names. They head the columns that users' scripts read, so they must equal OpenM++'s.
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "frontend/declare/publisher.h"

enum { DEFAULT_LENGTH = 32, SHORTEST_LIMIT = 8, LONGEST_LIMIT = 255 };

typedef struct {
    Publisher *publisher;
    bool heuristic, heuristic_levels;
    size_t limit;
    Map used; // the names so far in the list under way
} Namer;

// ---- Explicit names

static const char *explicit_name(Publisher *publisher, const char *owner, const char *name) {
    const Remarks *remarks = publish_remarks(publisher, owner, name);
    return remarks ? remarks->name : NULL;
}

static void name_dimensions(Publisher *publisher, const char *owner, Dimensions dimensions) {
    for (int32_t i = 0; i < dimensions.count; i++) {
        char key[16];
        (void)snprintf(key, sizeof key, "Dim%d", i);
        const char *name = explicit_name(publisher, owner, key);
        if (name) {
            dimensions.items[i].name = name;
            dimensions.items[i].named = true;
        }
    }
}

static void name_measures(Publisher *publisher, const Table *table) {
    FOR_EACH (measure, table->measures) {
        // The measures of a derived table are declared by name, and that is the name that comments and code know.
        if (table->kind == TABLE_DERIVED) {
            measure->default_name = measure->name;
            measure->named = false;
        }
        const char *name = explicit_name(publisher, table->name, measure->default_name);
        if (name) {
            measure->name = name;
            measure->named = true;
        }
    }
}

void publish_explicit_names(Publisher *publisher) {
    FOR_EACH (enumeration, publisher->model->enumerations) {
        FOR_EACH (level, enumeration->levels) {
            const char *name = explicit_name(publisher, NULL, level->name);
            if (name && enumeration->kind == ENUMERATION_CLASSIFICATION)
                level->external = name;
        }
    }
    FOR_EACH (parameter, publisher->model->parameters)
        name_dimensions(publisher, parameter->name, parameter->dimensions);
    FOR_EACH (table, publisher->model->tables) {
        name_dimensions(publisher, table->name, table->dimensions);
        name_measures(publisher, table);
    }
}

// ---- Spelling

static bool is_letter(char character) {
    return (unsigned char)character < 128 && isalpha((unsigned char)character);
}

// Each run of other characters becomes one underscore.
static char *alphanumeric(const Namer *namer, const char *text) {
    char *name = arena_string(&namer->publisher->model->arena, text);
    size_t length = 0;
    for (; *text && length < namer->limit; text++) {
        if (is_letter(*text) || isdigit((unsigned char)*text))
            name[length++] = *text;
        else if (length == 0 || name[length - 1] != '_')
            name[length++] = '_';
    }
    name[length] = '\0';
    return name;
}

static void drop_final_underscore(char *name) {
    size_t length = strlen(name);
    if (length > 1 && name[length - 1] == '_')
        name[length - 1] = '\0';
}

// A text that is too long loses its middle.
static const char *abbreviate(const Namer *namer, const char *text, bool is_measure) {
    Arena *arena = namer->publisher->arena;
    if (strncmp(text, "om_", 3) == 0)
        text += 3;
    char *whole = arena_printf(arena, "%s%s", is_letter(*text) ? "" : "X_", text);
    if (!is_measure)
        drop_final_underscore(whole);
    size_t length = strlen(whole);
    if (length > namer->limit) {
        size_t kept = namer->limit - strlen("_x_"), head = kept / 2;
        whole = arena_printf(arena, "%.*s_x_%s", (int)head, whole, whole + length - (kept - head));
    }
    char *name = alphanumeric(namer, whole);
    drop_final_underscore(name);
    return name;
}

// A name that is already in the list gets its place as a suffix, over its end if there is no room.
static const char *distinguish(const Namer *namer, const char *name, const char *word, int32_t index) {
    if (!map_get(&namer->used, name))
        return name;
    const char *suffix = arena_printf(namer->publisher->arena, "%s%d", word, index);
    size_t length = strlen(name), extra = strlen(suffix);
    if (length + extra > namer->limit)
        length = length > extra ? length - extra : 0;
    return arena_printf(&namer->publisher->model->arena, "%.*s%s", (int)length, name, suffix);
}

static const char *use_name(Namer *namer, const char *name) {
    map_put(namer->publisher->arena, &namer->used, name, name);
    return name;
}

// ---- Final names

static const char *short_label(const Namer *namer, const Doc *doc, const char *otherwise) {
    const char *label = publish_label(doc, 0);
    return *label && strlen(label) <= namer->limit ? label : otherwise;
}

static void finish_levels(Namer *namer, const Enumeration *enumeration) {
    namer->used = (Map){0};
    for (int32_t i = 0; i < enumeration->levels.count; i++) {
        Level *level = &enumeration->levels.items[i];
        if (strcmp(level->external, level->name) == 0 && !explicit_name(namer->publisher, NULL, level->name)) {
            const char *name = abbreviate(namer, short_label(namer, &level->doc, level->name), false);
            level->external = distinguish(namer, name, "Enum", i);
        }
        use_name(namer, level->external);
    }
}

static const char *dimension_text(const Namer *namer, const Dimension *dimension, int32_t entity) {
    const Model *model = namer->publisher->model;
    if (!*publish_label(&dimension->doc, 0) || dimension->enumeration == NONE)
        return dimension->name;
    const Enumeration *type = &model->enumerations.items[dimension->enumeration];
    const char *otherwise = short_label(namer, &type->doc, type->name);
    if (entity != NONE && dimension->attribute != NONE) {
        const Attribute *attribute = &model->entities.items[entity].attributes.items[dimension->attribute];
        otherwise = short_label(namer, &attribute->doc, attribute->name);
    }
    return short_label(namer, &dimension->doc, otherwise);
}

static void finish_dimensions(Namer *namer, Dimensions dimensions, int32_t entity) {
    namer->used = (Map){0};
    for (int32_t i = 0; i < dimensions.count; i++) {
        Dimension *dimension = &dimensions.items[i];
        const char *name = dimension->name;
        if (namer->heuristic && !dimension->named)
            name = distinguish(namer, abbreviate(namer, dimension_text(namer, dimension, entity), false), "Dim", i);
        dimension->name = use_name(namer, distinguish(namer, alphanumeric(namer, name), "", i));
    }
}

static void finish_measures(Namer *namer, const Table *table) {
    namer->used = (Map){0};
    for (int32_t i = 0; i < table->measures.count; i++) {
        Measure *measure = &table->measures.items[i];
        const char *name = measure->name, *label = publish_label(&measure->doc, 0);
        if (namer->heuristic && !measure->named)
            name = distinguish(namer, abbreviate(namer, *label ? label : name, true), "Expr", i);
        measure->name = use_name(namer, distinguish(namer, alphanumeric(namer, name), "", i));
    }
}

static void read_option(Namer *namer, const Node *option) {
    const Node *value = option->a;
    bool on = value->kind == NODE_NAME && strcmp(value->name, "on") == 0;
    if (strcmp(option->name, "use_heuristic_short_names") == 0) {
        namer->heuristic = on;
    } else if (strcmp(option->name, "enable_heuristic_names_for_enumerators") == 0) {
        namer->heuristic_levels = on;
    } else if (strcmp(option->name, "short_name_max_length") == 0) {
        if (value->kind == NODE_INTEGER && value->integer >= SHORTEST_LIMIT && value->integer <= LONGEST_LIMIT)
            namer->limit = (size_t)value->integer;
        else
            PUBLISH_ERROR(namer->publisher, value->pos, "short_name_max_length must be from %d to %d", SHORTEST_LIMIT,
                          LONGEST_LIMIT);
    }
}

void publish_final_names(Publisher *publisher) {
    Namer namer = {.publisher = publisher, .heuristic_levels = true, .limit = DEFAULT_LENGTH};
    FOR_EACH (island, publisher->program->islands)
        if ((*island)->kind == NODE_OPTION)
            read_option(&namer, *island);
    FOR_EACH (enumeration, publisher->model->enumerations)
        if (namer.heuristic && namer.heuristic_levels && enumeration->kind == ENUMERATION_CLASSIFICATION)
            finish_levels(&namer, enumeration);
    FOR_EACH (parameter, publisher->model->parameters)
        finish_dimensions(&namer, parameter->dimensions, NONE);
    FOR_EACH (table, publisher->model->tables) {
        finish_dimensions(&namer, table->dimensions, table->kind == TABLE_ENTITY ? table->entity : NONE);
        finish_measures(&namer, table);
    }
}
