// Requests for microdata: the keys "microdata" and "track" of a scenario, and their short form on a command line.
#include <string.h>

#include "vm/data/microdata.h"
#include "vm/data/selection.h"
#include "vm/image/layout.h"

typedef struct {
    Reader *reader;
    const EntityType *type;
    Microdata microdata;
} Request;

static bool has_index(const Indices *indices, int32_t index) {
    FOR_EACH (known, *indices)
        if (*known == index)
            return true;
    return false;
}

// ---- Attributes

// Every row has the entity's time and id already.
static void add_attribute(Request *request, int32_t index) {
    const Attribute *attribute = &request->type->attributes.items[index];
    bool in_every_row = attribute->maintained && (attribute->offset == ENTITY_TIME || attribute->offset == ENTITY_ID);
    if (!in_every_row && !has_index(&request->microdata.attributes, index))
        VEC_PUSH(request->reader->keep, &request->microdata.attributes, index);
}

static void add_declared_attributes(Request *request) {
    FOR_EACH (attribute, request->type->attributes) {
        AttributeKind kind = attribute->kind;
        if (kind == ATTRIBUTE_SIMPLE || kind == ATTRIBUTE_IDENTITY || kind == ATTRIBUTE_LINK ||
            (attribute->maintained && attribute->offset == ENTITY_AGE))
            add_attribute(request, (int32_t)(attribute - request->type->attributes.items));
    }
}

// A derived attribute may be written with spaces, as in model code.
static bool same_name(const char *given, const char *name) {
    for (;; given++, name++) {
        given += strspn(given, " ");
        name += strspn(name, " ");
        if (*given != *name || !*given)
            return *given == *name;
    }
}

static int32_t find_attribute(Request *request, const char *name, Pos pos) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (attribute, request->type->attributes) {
        if (attribute->kind == ATTRIBUTE_INTERNAL)
            continue;
        if (same_name(name, attribute->name))
            return (int32_t)(attribute - request->type->attributes.items);
        suggestion_offer(&suggestion, attribute->name);
    }
    reader_error(request->reader, pos, "%s has no attribute '%s'%s", request->type->name, name,
                 suggestion_text(&request->reader->scratch, &suggestion));
    return NONE;
}

static void add_named(Request *request, const char *name, Pos pos, bool *groups_seen) {
    const Model *model = request->reader->model;
    int32_t index = model_find_group(model, name);
    const Group *group = index == NONE ? NULL : &model->groups.items[index];
    if (!group || group->kind != GROUP_ATTRIBUTES || group->entity != request->microdata.entity) {
        index = find_attribute(request, name, pos);
        if (index != NONE)
            add_attribute(request, index);
    } else if (!groups_seen[index]) {
        groups_seen[index] = true;
        FOR_EACH (member, group->members)
            add_named(request, *member, pos, groups_seen);
    }
}

// ---- Keys

static void read_attributes(Request *request, const Json *list) {
    bool *groups_seen = ARENA_ARRAY(&request->reader->scratch, bool, request->reader->model->groups.count);
    FOR_EACH (name, list->items)
        add_named(request, name->text, name->pos, groups_seen);
}

static void add_moment(Request *request, const Json *name) {
    Suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < COUNT_OF(moment_names); i++) {
        suggestion_offer(&suggestion, moment_names[i]);
        if (strcmp(name->text, moment_names[i]) == 0) {
            request->microdata.moments |= 1U << i;
            return;
        }
    }
    FOR_EACH (event, request->type->events) {
        suggestion_offer(&suggestion, event->name);
        if (strcmp(name->text, event->name) == 0) {
            VEC_PUSH(request->reader->keep, &request->microdata.events, (int32_t)(event - request->type->events.items));
            return;
        }
    }
    reader_error(request->reader, name->pos, "'%s' is not entry, exit, events or an event of %s%s", name->text,
                 request->type->name, suggestion_text(&request->reader->scratch, &suggestion));
}

static void read_moments(Request *request, const Json *list) {
    FOR_EACH (name, list->items)
        add_moment(request, name);
}

static void read_filter(Request *request, const Json *name) {
    int32_t index = request->microdata.filter = find_attribute(request, name->text, name->pos);
    if (index != NONE && request->type->attributes.items[index].enumeration != 0)
        reader_error(request->reader, name->pos, "a filter is an attribute of type bool, and %s is of type %s",
                     name->text, request->type->attributes.items[index].type_name);
}

static void read_cases(Request *request, const Json *json) {
    Number number;
    if (request->reader->model->time_based)
        reader_error(request->reader, json->key_pos, "a time-based model has no cases");
    else if (!number_parse(span_of(json->text), &number) || !number.is_whole || number.value < 1 ||
             number.magnitude > INT64_MAX)
        reader_error(request->reader, json->pos, "'cases' takes a whole number from 1");
    else
        request->microdata.cases = (int64_t)number.magnitude;
}

static const struct {
    const char *name;
    JsonKind kind;
    const char *wanted;
    void (*read)(Request *request, const Json *json);
} keys[] = {
    {"cases", JSON_NUMBER, "a number", read_cases}, // the only one of "track"
    {"attributes", JSON_LIST, "a list of attributes or groups of them", read_attributes},
    {"at", JSON_LIST, "a list of events, entry and exit", read_moments},
    {"filter", JSON_STRING, "the name of an attribute", read_filter},
};

static void read_key(Request *request, const Json *item) {
    Suggestion suggestion = {.wanted = item->key};
    size_t count = request->microdata.tracks ? 1 : COUNT_OF(keys), i = 0;
    for (; i < count && strcmp(item->key, keys[i].name) != 0; i++)
        suggestion_offer(&suggestion, keys[i].name);
    if (i == count)
        reader_error(request->reader, item->key_pos, "%s has no key '%s'%s", microdata_kind(&request->microdata),
                     item->key, suggestion_text(&request->reader->scratch, &suggestion));
    else if (item->kind != keys[i].kind)
        reader_error(request->reader, item->pos, "'%s' takes %s", item->key, keys[i].wanted);
    else
        keys[i].read(request, item);
}

// ---- Requests

// It takes the place of an earlier one of its kind. The list is made anew, since copies of a scenario share it.
static void store(Reader *reader, Scenario *scenario, Microdata microdata) {
    __typeof__(scenario->microdata) list = {0};
    FOR_EACH (earlier, scenario->microdata)
        if (earlier->entity != microdata.entity || earlier->tracks != microdata.tracks)
            VEC_PUSH(reader->keep, &list, *earlier);
    VEC_PUSH(reader->keep, &list, microdata);
    scenario->microdata = list;
}

static int32_t find_entity(Reader *reader, const char *name, Pos pos) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (type, reader->model->entities) {
        if (strcmp(type->name, name) == 0)
            return (int32_t)(type - reader->model->entities.items);
        suggestion_offer(&suggestion, type->name);
    }
    reader_error(reader, pos, "the model has no entity '%s'%s", name, suggestion_text(&reader->scratch, &suggestion));
    return NONE;
}

static void read_entity(Reader *reader, Scenario *scenario, const Json *json) {
    int32_t entity = find_entity(reader, json->key, json->key_pos);
    if (entity == NONE)
        return;
    if (json->kind != JSON_OBJECT) {
        reader_error(reader, json->pos, "the microdata of %s takes an object with 'attributes' and 'at'", json->key);
        return;
    }
    Request request = {reader, &reader->model->entities.items[entity], {.entity = entity, .filter = NONE}};
    FOR_EACH (item, json->items)
        read_key(&request, item);
    if (!json_get(json, "attributes"))
        add_declared_attributes(&request);
    if (!request.microdata.moments && !request.microdata.events.count)
        request.microdata.moments = reader->model->moments ? reader->model->moments : MOMENT_EXIT;
    store(reader, scenario, request.microdata);
}

void microdata_read(Reader *reader, Scenario *scenario, const Json *json) {
    FOR_EACH (item, json->items)
        read_entity(reader, scenario, item);
}

void track_read(Reader *reader, Scenario *scenario, const Json *json) {
    bool any = false;
    FOR_EACH (type, reader->model->entities) {
        int32_t entity = (int32_t)(type - reader->model->entities.items);
        Request request = {reader, type, {.entity = entity, .tracks = true, .filter = type->track_filter}};
        if (!type->tracked.count)
            continue;
        any = true;
        FOR_EACH (item, json->items)
            read_key(&request, item);
        FOR_EACH (index, type->tracked)
            add_attribute(&request, *index);
        store(reader, scenario, request.microdata);
    }
    if (!any)
        reader_error(reader, json->key_pos, "the model has no 'track' declaration; ask for microdata instead");
}

// ---- ENTITY[=ATTRIBUTE,...][@MOMENT,...]

// The commas of a derived attribute are between its parentheses.
static Json list_of(Arena *arena, const char *key, const char *text, const char *end) {
    Json list = {.kind = JSON_LIST, .text = "", .key = key};
    int depth = 0;
    for (const char *start = text, *at = text; at <= end; at++) {
        depth += (*at == '(') - (*at == ')');
        if (at < end && (*at != ',' || depth > 0))
            continue;
        Span name = span_trim((Span){start, (size_t)(at - start)});
        VEC_PUSH(arena, &list.items, (Json){.kind = JSON_STRING, .text = arena_copy(arena, name.text, name.size)});
        start = at + 1;
    }
    return list;
}

void microdata_read_short(Reader *reader, Scenario *scenario, const char *text) {
    Arena *arena = &reader->scratch;
    const char *attributes = text + strcspn(text, "=@"), *moments = strchrnul(text, '@');
    Json json = {.kind = JSON_OBJECT, .text = "", .key = arena_copy(arena, text, (size_t)(attributes - text))};
    if (*attributes == '=')
        VEC_PUSH(arena, &json.items, list_of(arena, "attributes", attributes + 1, moments));
    if (*moments)
        VEC_PUSH(arena, &json.items, list_of(arena, "at", moments + 1, moments + strlen(moments)));
    read_entity(reader, scenario, &json);
}
