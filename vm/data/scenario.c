// Scenarios in JSON, and single assignments, which share the way a value is put into part of an array.
#include "vm/data/scenario.h"

#include <string.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/feedbacks.h"
#include "vm/data/json.h"
#include "vm/data/reader.h"
#include "vm/data/selection.h"

typedef struct {
    Scenario *scenario;
    Sources sources;
    const char *text, *value; // a path, or a target and its value
} Request;

void scenario_init(Scenario *scenario, const Model *model) {
    *scenario = (Scenario){.name = "Default", .members = model->default_members};
    Arena *arena = &scenario->arena;
    scenario->values = ARENA_ARRAY(arena, Bytes, model->parameters.count);
    scenario->changed = ARENA_ARRAY(arena, bool, model->parameters.count);
    scenario->tables = ARENA_ARRAY(arena, TableUse, model->tables.count);
    for (int32_t i = 0; i < model->parameters.count; i++)
        scenario->values[i] = model->parameters.items[i].initial;
    for (int32_t i = 0; i < model->tables.count; i++)
        scenario->tables[i] = model->tables.items[i].use;
    if (!model->sources.frozen)
        scenario->folder =
            path_join(arena, model->sources.root, model->dialect == DIALECT_MODGEN ? "." : "parameters/Default");
}

// Cells are never changed once they are stored, so the copy shares them.
void scenario_copy(Scenario *scenario, const Scenario *from, const Model *model) {
    size_t count = (size_t)model->parameters.count;
    *scenario = *from;
    scenario->arena = (Arena){0};
    scenario->readable.capacity = from->readable.count; // so that they move before they grow
    scenario->writable.capacity = from->writable.count;
    scenario->values = arena_copy(&scenario->arena, from->values, count * sizeof *from->values);
    scenario->changed = arena_copy(&scenario->arena, from->changed, count * sizeof *from->changed);
    scenario->tables = arena_copy(&scenario->arena, from->tables, (size_t)model->tables.count * sizeof *from->tables);
}

const char *scenario_seed(const Scenario *scenario, const Model *model, char *space) {
    int32_t index = model_find_parameter(model, "SimulationSeed");
    if (index == NONE || scenario->values[index].count == 0 || model->parameters.items[index].scalar == SCALAR_TEXT)
        return NULL;
    return cell_text(model, &model->parameters.items[index], &scenario->values[index], 0, space);
}

// ---- Values

// The cells of a parameter whose first `depth` levels are chosen.
typedef struct {
    const Parameter *parameter;
    uint8_t *cells;
    int32_t depth;
    int64_t first;
} Part;

static Part part_at(const Reader *reader, Part part, int32_t level) {
    part.first += level * dimension_stride(reader->model, &part.parameter->dimensions, part.depth++);
    return part;
}

static bool choose_level(Reader *reader, Part *part, Span text, Pos pos) {
    const Parameter *parameter = part->parameter;
    int32_t rank = parameter->dimensions.count;
    if (part->depth == rank) {
        reader_error(reader, pos, "%s has %d dimension%s, so the level '%s' is one too many", parameter->name, rank,
                     rank == 1 ? "" : "s", reader_quote(reader, text));
        return false;
    }
    int32_t enumeration = parameter->dimensions.items[part->depth].enumeration;
    int32_t level = level_find(reader, enumeration, text, false);
    if (level < 0)
        reader_error(reader, pos, "%s: %s", parameter->name, level_problem(reader, enumeration, text, false));
    else
        *part = part_at(reader, *part, level);
    return level >= 0;
}

static void fill(Reader *reader, Part part, const Json *json);

static void fill_by_level(Reader *reader, Part part, const Json *json) {
    Map chosen = {0};
    FOR_EACH (item, json->items) {
        Part *inner = arena_copy(&reader->scratch, &part, sizeof part);
        if (!choose_level(reader, inner, span_trim(span_of(item->key)), item->key_pos))
            continue;
        if (map_get_bytes(&chosen, &inner->first, sizeof inner->first))
            reader_error(reader, item->key_pos, "%s: the level '%s' is given twice", part.parameter->name, item->key);
        map_put_bytes(&reader->scratch, &chosen, &inner->first, sizeof inner->first, inner);
        fill(reader, *inner, item);
    }
}

static void fill_in_order(Reader *reader, Part part, const Json *json) {
    const Parameter *parameter = part.parameter;
    const Enumeration *levels = dimension_levels(reader->model, &parameter->dimensions.items[part.depth]);
    int32_t count = json->items.count;
    bool stops_early = parameter->extended && part.depth == 0 && count > 0 && count < levels->size;
    if (json->kind != JSON_LIST)
        reader_error(reader, json->pos,
                     "%s needs a value for each level of %s: a list of %d, or an object keyed by level",
                     parameter->name, levels->name, levels->size);
    else if (count != levels->size && !stops_early)
        reader_error(reader, json->pos, "%s needs a list of %d here, one for each level of %s, but this one has %d",
                     parameter->name, levels->size, levels->name, count);
    else
        for (int32_t i = 0; i < count; i++)
            fill(reader, part_at(reader, part, i), &json->items.items[i]);
}

static void fill(Reader *reader, Part part, const Json *json) {
    Notation notation = {.interval_by_index = true};
    if (json->kind == JSON_OBJECT && part.depth < part.parameter->dimensions.count)
        fill_by_level(reader, part, json);
    else if (part.depth < part.parameter->dimensions.count)
        fill_in_order(reader, part, json);
    else if (json->kind >= JSON_LIST)
        reader_error(reader, json->pos, "%s takes one value, not %s",
                     cell_name(&reader->scratch, reader->model, part.parameter, part.first),
                     json->kind == JSON_LIST ? "a list" : "an object");
    else if (value_parse(reader, part.parameter, span_trim(span_of(json->text)), json->pos, &notation, part.cells,
                         part.first))
        notation_check(reader, &notation);
}

// A scenario may give any of Modgen's settings to a Modgen model, although each kind of model uses only some.
static int32_t find_settable(Reader *reader, const char *name, Pos pos) {
    bool is_setting = strcmp(name, "SimulationCases") == 0 || strcmp(name, "SimulationEnd") == 0;
    if (reader->model->dialect == DIALECT_MODGEN && is_setting && model_find_parameter(reader->model, name) == NONE) {
        diag_add(reader->diags, DIAG_WARNING, reader->sources, pos, "%s has no effect on this kind of model", name);
        return NONE;
    }
    int32_t index = reader_find_parameter(reader, name, pos);
    if (index == NONE || reader->model->parameters.items[index].role != ROLE_DERIVED)
        return index;
    reader_error(reader, pos, "the model computes %s, so a scenario cannot set it", name);
    return NONE;
}

static bool names_table(const Json *json) {
    return json->kind == JSON_STRING && path_names_table(json->text);
}

static void set_part(Reader *reader, int32_t index, Part part, const Json *json) {
    const Parameter *parameter = part.parameter;
    Pos pos = json->key ? json->key_pos : json->pos;
    if (reader->sources->frozen && (parameter->scalar == SCALAR_TEXT || names_table(json))) {
        reader_error(reader, json->pos, "%s cannot be given a file here; name the file in a scenario", parameter->name);
    } else if (parameter->scalar == SCALAR_TEXT && json->kind != JSON_STRING) {
        reader_error(reader, json->pos, "%s is a file, and takes a path between double quotes", parameter->name);
    } else if (parameter->scalar == SCALAR_TEXT) {
        reader_store(reader, index, reader_text_cells(reader, index, span_of(json->text), json->pos), pos);
    } else if (part.depth == 0 && names_table(json)) {
        const char *path = reader_resolve_path(reader, json->text, json->pos);
        uint32_t file = path ? reader_open_file(reader, path, json->pos) : 0;
        if (file)
            read_table(reader, index, file);
    } else {
        int errors = reader->diags->errors;
        Bytes cells = reader_new_cells(reader, parameter);
        if (part.depth > 0 || json->kind == JSON_OBJECT)
            memcpy(cells.items, reader->values[index].items, (size_t)cells.count);
        part.cells = cells.items;
        fill(reader, part, json);
        reader_store(reader, index, reader->diags->errors == errors ? cells : (Bytes){0}, pos);
    }
}

// ---- Keys of a scenario

static void read_name(Reader *reader, Scenario *scenario, const Json *json) {
    scenario->name = arena_string(reader->keep, json->text);
}

static void read_members(Reader *reader, Scenario *scenario, const Json *json) {
    (void)scenario;
    reader_set_members(reader, span_of(json->text), json->pos);
}

static void read_inputs(Reader *reader, Scenario *scenario, const Json *json) {
    (void)scenario;
    FOR_EACH (item, json->items) {
        if (item->kind != JSON_STRING || !*item->text) {
            reader_error(reader, item->pos, "an input is the path of a file or a folder, between double quotes");
            continue;
        }
        const char *path = reader_resolve_path(reader, item->text, item->pos);
        reader_start_layer(reader);
        if (path)
            reader_read_path(reader, path, item->pos);
    }
}

static void read_parameters(Reader *reader, Scenario *scenario, const Json *json) {
    (void)scenario;
    reader_start_layer(reader);
    FOR_EACH (item, json->items) {
        int32_t index = find_settable(reader, item->key, item->key_pos);
        if (index != NONE)
            set_part(reader, index, (Part){.parameter = &reader->model->parameters.items[index]}, item);
    }
}

// In the order in which they apply.
static const struct {
    const char *name;
    JsonKind kind;
    const char *wanted;
    void (*read)(Reader *reader, Scenario *scenario, const Json *json);
} keys[] = {
    {"name", JSON_STRING, "text between double quotes", read_name},
    {"inputs", JSON_LIST, "a list of paths", read_inputs},
    {"members", JSON_NUMBER, "a number", read_members},
    {"parameters", JSON_OBJECT, "an object that gives values by name", read_parameters},
    {"tables", JSON_OBJECT, "an object with 'retain' or 'suppress'", selection_read},
    {"microdata", JSON_OBJECT, "an object with a key for each entity", microdata_read},
    {"track", JSON_OBJECT, "an object: {} or {\"cases\": N}", track_read},
    {"periods", JSON_OBJECT, "an object with 'length' and 'start', or 'count'", periods_read},
    {"feedbacks", JSON_LIST, "a list of objects", feedbacks_read},
};

static void check_key(Reader *reader, const Json *item) {
    Suggestion suggestion = {.wanted = item->key};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcmp(item->key, keys[i].name) == 0)
            return;
        suggestion_offer(&suggestion, keys[i].name);
    }
    const char *hint =
        model_find_parameter(reader->model, item->key) != NONE ? "; a parameter goes inside 'parameters'"
        : suggestion.best
            ? suggestion_text(&reader->scratch, &suggestion)
            : "; the keys are name, members, inputs, parameters, tables, microdata, track, periods and feedbacks";
    reader_error(reader, item->key_pos, "a scenario has no key '%s'%s", item->key, hint);
}

static void read_json(Reader *reader, Scenario *scenario, uint32_t file) {
    const Json *root = json_parse(reader->sources, file, reader->diags);
    if (root && root->kind != JSON_OBJECT)
        reader_error(reader, root->pos, "a scenario is a JSON object, between { and }");
    if (!root || root->kind != JSON_OBJECT)
        return;
    if (!json_get(root, "mgvm")) // the record of a run is a scenario with more keys
        FOR_EACH (item, root->items)
            check_key(reader, item);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const Json *item = json_get(root, keys[i].name);
        if (item && reader->sources->frozen && keys[i].read != read_members && keys[i].read != read_parameters)
            reader_error(reader, item->key_pos, "'%s' cannot be edited here; give it in a scenario", keys[i].name);
        else if (item && item->kind != keys[i].kind)
            reader_error(reader, item->pos, "'%s' takes %s", keys[i].name, keys[i].wanted);
        else if (item)
            keys[i].read(reader, scenario, item);
    }
}

static bool holds_parameters(const char *path) {
    static const char *const endings[] = {".dat", ".odat", ".scex"};
    bool found = path_is_folder(path) || path_names_table(path);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        found |= text_ends_with(path, endings[i]);
    return found;
}

static void read_scenario(Reader *reader, void *context) {
    const Request *request = context;
    Scenario *scenario = request->scenario;
    const char *path = request->text, *name = path_name(path_tidy(&reader->scratch, path)), *dot = strrchr(name, '.');
    scenario->name = arena_copy(reader->keep, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
    const char *folder = path_is_folder(path) ? arena_string(reader->keep, path) : path_folder(reader->keep, path);
    if (!scenario->folder)
        scenario->folder = folder;
    VEC_PUSH(reader->keep, &scenario->readable, folder);
    if (holds_parameters(path)) {
        reader_read_path(reader, path, (Pos){0});
        return;
    }
    uint32_t file = reader_open_file(reader, path, (Pos){0});
    if (file)
        read_json(reader, scenario, file);
}

static void read_edits(Reader *reader, void *context) {
    const Request *request = context;
    read_json(reader, request->scenario,
              sources_add(reader->sources, EDITS_NAME, request->text, strlen(request->text), SOURCE_GENERATED));
}

// ---- Assignments

const char *assignment_sign(const char *text) {
    const char *sign = strchr(text, '='), *bracket = strchr(text, '['), *closed = strstr(text, "]=");
    return sign && bracket && bracket < sign && closed ? closed + 1 : sign;
}

static bool is_next_level(Reader *reader, const Part *part, Span text) {
    const Dimensions *dimensions = &part->parameter->dimensions;
    return part->depth < dimensions->count &&
           level_find(reader, dimensions->items[part->depth].enumeration, span_trim(text), false) >= 0;
}

// Levels are separated by "][" or by commas. An interval has a comma of its own, and so may a label, so a comma ends
// a level only where the text so far is one.
static bool choose_levels(Reader *reader, Part *part, Span text) {
    for (size_t start = 0, at = 0; at <= text.size; at++) {
        Span level = {text.text + start, at - start};
        bool is_pair = at + 1 < text.size && text.text[at] == ']' && text.text[at + 1] == '[';
        if (at < text.size && !is_pair && (text.text[at] != ',' || !is_next_level(reader, part, level)))
            continue;
        if (!choose_level(reader, part, span_trim(level), (Pos){0}))
            return false;
        at += is_pair;
        start = at + 1;
    }
    return true;
}

static void assign(Reader *reader, void *context) {
    const Request *request = context;
    Span target = span_trim(span_of(request->text));
    size_t length = strcspn(target.text, "[");
    Span name = span_trim((Span){target.text, length < target.size ? length : target.size});
    int32_t index = find_settable(reader, arena_copy(&reader->scratch, name.text, name.size), (Pos){0});
    if (index == NONE)
        return;
    Part part = {.parameter = &reader->model->parameters.items[index]};
    if (length < target.size && target.text[target.size - 1] != ']') {
        reader_error(reader, (Pos){0}, "'%s' lacks its closing ']'", request->text);
        return;
    }
    if (length < target.size &&
        !choose_levels(reader, &part, (Span){target.text + length + 1, target.size - length - 2}))
        return;
    const Json single = {.kind = JSON_STRING, .text = request->value}, *value = &single;
    if (part.depth < part.parameter->dimensions.count && strspn(request->value, "[{")) {
        uint32_t file = sources_add(reader->sources, "--set", request->value, strlen(request->value), SOURCE_GENERATED);
        value = json_parse(reader->sources, file, reader->diags);
    }
    if (value)
        set_part(reader, index, part, value);
}

static bool apply(Request *request, const Model *model, void (*work)(Reader *, void *), Diags *diags) {
    Scenario *scenario = request->scenario;
    Reader reader = {.model = model,
                     .sources = &request->sources,
                     .diags = diags,
                     .keep = &scenario->arena,
                     .values = scenario->values,
                     .members = &scenario->members};
    request->sources.arena = &reader.scratch;
    request->sources.trail = scenario->trail;
    bool valid = reader_run(&reader, work, request);
    request->sources.arena = NULL;
    for (int32_t i = 0; i < model->parameters.count; i++)
        scenario->changed[i] = !bytes_equal(&scenario->values[i], &model->parameters.items[i].initial);
    return valid;
}

bool scenario_read(Scenario *scenario, const Model *model, const char *path, Diags *diags) {
    return apply(&(Request){.scenario = scenario, .text = path}, model, read_scenario, diags);
}

bool scenario_edit(Scenario *scenario, const Model *model, const char *text, Diags *diags) {
    return apply(&(Request){.scenario = scenario, .sources.frozen = true, .text = text}, model, read_edits, diags);
}

bool scenario_assign(Scenario *scenario, const Model *model, const char *target, const char *value, Diags *diags) {
    return apply(&(Request){.scenario = scenario, .text = target, .value = value}, model, assign, diags);
}

static void ask_microdata(Reader *reader, void *context) {
    const Request *request = context;
    if (request->text)
        microdata_read_short(reader, request->scenario, request->text);
    else
        track_read(reader, request->scenario, &(Json){.kind = JSON_OBJECT});
}

bool scenario_ask_microdata(Scenario *scenario, const Model *model, const char *text, Diags *diags) {
    return apply(&(Request){.scenario = scenario, .text = text}, model, ask_microdata, diags);
}
