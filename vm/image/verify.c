// Checks the parts of a Model: every index, offset and size that the machine, the readers and the writers trust.
// A part is checked after those that it refers to.
#include "vm/image/verify.h"

#include "vm/image/image.h"
#include "vm/image/layout.h"

enum { MAX_STREAMS = 1 << 20, MAX_ENTITY_TYPES = UINT16_MAX };

bool verify_pos(const Model *model, Pos pos) {
    return pos.file == 0 || (pos.file <= (uint32_t)model->sources.files.count &&
                             pos.offset <= sources_file(&model->sources, pos.file)->size);
}

static bool check_doc(Verifier *verifier, const Doc *doc) {
    const Model *model = verifier->model;
    REQUIRE(verify_pos(model, doc->pos) && verify_pos(model, doc->end));
    REQUIRE(doc->labels.count == 0 || doc->labels.count == model->languages.count);
    REQUIRE(doc->notes.count == 0 || doc->notes.count == model->languages.count);
    return true;
}

static bool begin_part(Verifier *verifier, const char *kind, const char *name, const Doc *doc) {
    verifier->kind = kind;
    verifier->name = name;
    return check_doc(verifier, doc);
}

static bool is_function(const Model *model, int32_t index, int32_t parameters) {
    return below(index, model->functions.count) && model->functions.items[index].length > 0 &&
           model->functions.items[index].parameters == parameters;
}

// The product of the sizes, or 0 when a dimension is unsound or the product too large.
static int64_t count_cells(Verifier *verifier, const Dimensions *dimensions, bool margins) {
    const Model *model = verifier->model;
    int64_t cells = 1;
    FOR_EACH (dimension, *dimensions) {
        if (!check_doc(verifier, &dimension->doc) || !below(dimension->enumeration, model->enumerations.count) ||
            (dimension->margin && !margins))
            return 0;
        cells *= dimension_size(model, dimension);
        if (cells > MAX_VALUES)
            return 0;
    }
    return cells;
}

// ---- Types and parameters

static bool check_enumeration(Verifier *verifier, const Enumeration *type) {
    REQUIRE(begin_part(verifier, "type", type->name, &type->doc));
    REQUIRE(below(type->kind, ENUMERATION_PARTITION + 1));
    REQUIRE(type->size > 0 && type->size < INT32_MAX && (int64_t)type->lower + type->size - 1 <= INT32_MAX);
    REQUIRE(type->kind == ENUMERATION_RANGE || type->lower == 0);
    REQUIRE(type->kind != ENUMERATION_BOOL || type->size == 2);
    REQUIRE(type->levels.count == (type->kind == ENUMERATION_RANGE ? 0 : type->size));
    REQUIRE(type->bounds.count == (type->kind == ENUMERATION_PARTITION ? type->size - 1 : 0));
    for (int32_t i = 1; i < type->bounds.count; i++)
        REQUIRE(type->bounds.items[i - 1] <= type->bounds.items[i]);
    FOR_EACH (level, type->levels)
        REQUIRE(check_doc(verifier, &level->doc));
    return true;
}

static bool check_parameter(Verifier *verifier, const Parameter *parameter) {
    const Model *model = verifier->model;
    REQUIRE(begin_part(verifier, "parameter", parameter->name, &parameter->doc));
    REQUIRE(below(parameter->scalar, SCALAR_COUNT) && parameter->scalar != SCALAR_REF);
    REQUIRE(below(parameter->form, PARAMETER_PIECE_LINEAR + 1) && below(parameter->role, ROLE_DERIVED + 1));
    REQUIRE(none_or_below(parameter->enumeration, model->enumerations.count));
    REQUIRE(parameter->cells > 0 && parameter->cells == count_cells(verifier, &parameter->dimensions, false));
    REQUIRE(below(parameter->drawn_rank, parameter->dimensions.count + 1));
    REQUIRE(!parameter->extended || parameter->dimensions.count > 0);
    REQUIRE(none_or_below(parameter->extend_index, model->parameters.count));
    int64_t size = parameter->cells * scalar_size(parameter->scalar);
    REQUIRE(parameter->address >= STATIC_START && parameter->address + size <= model->static_size);
    REQUIRE(parameter->address % (uint32_t)scalar_size(parameter->scalar) == 0);
    const Bytes *initial = &parameter->initial;
    if (parameter->scalar == SCALAR_TEXT) {
        REQUIRE(parameter->cells == 1 && parameter->form == PARAMETER_PLAIN);
        REQUIRE(initial->count == 0 || VEC_LAST(*initial) == '\0');
    } else {
        REQUIRE(initial->count == size || (initial->count == 0 && parameter->role == ROLE_DERIVED));
    }
    return true;
}

// ---- Entities

static int64_t marks_end(const EntityType *type) {
    int64_t bits = (int64_t)type->events.count + type->tables.count;
    return ENTITY_MARKS + (bits ? (bits + 63) / 64 * 8 : 8);
}

// Whether `count` aligned values of `size` bytes lie within the entity, clear of the machine's own header.
static bool is_field(const EntityType *type, uint32_t offset, int64_t size, int64_t count) {
    return offset % size == 0 && offset >= marks_end(type) && offset + size * count <= type->size;
}

static bool is_optional_field(const EntityType *type, uint32_t offset) {
    return offset == 0 || is_field(type, offset, 8, 1);
}

// Whether the machine can read the attribute as a number.
static bool is_readable(const EntityType *type, int32_t index) {
    return below(index, type->attributes.count) && type->attributes.items[index].maintained &&
           type->attributes.items[index].kind != ATTRIBUTE_MULTILINK;
}

static bool check_attribute(Verifier *verifier, const EntityType *type, const Attribute *attribute) {
    const Model *model = verifier->model;
    REQUIRE(begin_part(verifier, "attribute", attribute->name, &attribute->doc));
    REQUIRE(below(attribute->kind, ATTRIBUTE_INTERNAL + 1) && below(attribute->scalar, SCALAR_TEXT));
    REQUIRE(none_or_below(attribute->enumeration, model->enumerations.count));
    REQUIRE(none_or_below(attribute->target, model->entities.count));
    REQUIRE(attribute->setter == NONE || is_function(model, attribute->setter, 2));
    if (!attribute->maintained)
        return true;
    uint32_t size = (uint32_t)scalar_size(attribute->scalar);
    if (attribute->kind == ATTRIBUTE_MULTILINK)
        REQUIRE(is_field(type, attribute->offset, 8, MULTILINK_SIZE / 8));
    else
        REQUIRE(attribute->offset % size == 0 && (int64_t)attribute->offset + size <= type->size);
    return true;
}

static bool check_event(Verifier *verifier, const Event *event, const Event *previous, int64_t events) {
    REQUIRE(begin_part(verifier, "event", event->name, &event->doc));
    REQUIRE(is_function(verifier->model, event->time_function, 1) && is_function(verifier->model, event->function, 1));
    REQUIRE(below(event->rank, events) && (!previous || previous->rank <= event->rank));
    return true;
}

static bool check_entity_layout(Verifier *verifier, const EntityType *type) {
    REQUIRE(type->size % 8 == 0 && type->size >= marks_end(type));
    REQUIRE(type->events.count == 0 || is_field(type, type->times, 8, type->events.count));
    REQUIRE(is_optional_field(type, type->censor) && is_optional_field(type, type->weight));
    REQUIRE(type->reset_size >= marks_end(type) && type->reset_size <= type->size);
    REQUIRE((uint32_t)type->initial.count == type->reset_size);
    FOR_EACH (duration, type->durations) {
        REQUIRE(is_field(type, duration->offset, 8, 1) && duration->condition < type->size);
        REQUIRE(duration->weight == NONE || is_readable(type, duration->weight));
    }
    return true;
}

static bool check_entity(Verifier *verifier, int32_t index, int64_t all_events) {
    const Model *model = verifier->model;
    const EntityType *type = &model->entities.items[index];
    REQUIRE(begin_part(verifier, "entity", type->name, &type->doc) && check_entity_layout(verifier, type));
    REQUIRE(is_function(model, type->set_time, 2));
    FOR_EACH (table, type->tables) {
        REQUIRE(below(*table, model->tables.count));
        REQUIRE(model->tables.items[*table].kind == TABLE_ENTITY && model->tables.items[*table].entity == index);
    }
    FOR_EACH (tracked, type->tracked)
        REQUIRE(below(*tracked, type->attributes.count));
    REQUIRE(none_or_below(type->track_filter, type->attributes.count));
    REQUIRE(none_or_below(type->final_filter, type->attributes.count));
    FOR_EACH (attribute, type->attributes)
        REQUIRE(check_attribute(verifier, type, attribute));
    FOR_EACH (event, type->events)
        REQUIRE(check_event(verifier, event, event > type->events.items ? event - 1 : NULL, all_events));
    return true;
}

static bool check_set(Verifier *verifier, const EntitySet *set) {
    const Model *model = verifier->model;
    REQUIRE(begin_part(verifier, "entity set", set->name, &set->doc) && below(set->entity, model->entities.count));
    REQUIRE(set->cells > 0 && set->cells == count_cells(verifier, &set->dimensions, false));
    FOR_EACH (dimension, set->dimensions)
        REQUIRE(none_or_below(dimension->attribute, model->entities.items[set->entity].attributes.count));
    return true;
}

// ---- Tables

static bool check_term(Verifier *verifier, const Table *table, int32_t index) {
    const Term *term = &table->terms.items[index];
    REQUIRE(below(term->kind, TERM_KIND_COUNT));
    if (term->kind == TERM_ACCUMULATOR)
        REQUIRE(below(term->left, table->kind == TABLE_ENTITY ? table->accumulators.count : table->measures.count));
    else if (term->kind != TERM_CONSTANT)
        REQUIRE(below(term->left, index));
    if (term->kind >= TERM_ADD && term->kind <= TERM_DIVIDE)
        REQUIRE(below(term->right, index));
    return true;
}

static bool has_increments(const EntityType *type, int32_t table) {
    FOR_EACH (listed, type->tables)
        if (*listed == table)
            return true;
    return false;
}

// A table that gets no increments may name attributes that have no place in the entity.
static bool is_table_attribute(const EntityType *type, int32_t attribute, bool computed) {
    return computed ? is_readable(type, attribute) : none_or_below(attribute, type->attributes.count);
}

static bool check_entity_table(Verifier *verifier, const Table *table, int32_t index) {
    REQUIRE(below(table->entity, verifier->model->entities.count));
    const EntityType *type = &verifier->model->entities.items[table->entity];
    bool computed = has_increments(type, index);
    REQUIRE(!computed || is_field(type, table->cell, 4, 1));
    REQUIRE(table->filter == NONE || is_table_attribute(type, table->filter, computed));
    FOR_EACH (dimension, table->dimensions)
        REQUIRE(is_table_attribute(type, dimension->attribute, computed));
    FOR_EACH (input, table->inputs) {
        REQUIRE(is_table_attribute(type, input->attribute, computed) && is_optional_field(type, input->start));
        REQUIRE(is_optional_field(type, input->lagged) && is_optional_field(type, input->lagged_at));
        REQUIRE((input->lagged == 0) == (input->lagged_at == 0));
    }
    FOR_EACH (accumulator, table->accumulators) {
        REQUIRE(below(accumulator->statistic, STATISTIC_COUNT) && below(accumulator->increment, INCREMENT_COUNT));
        REQUIRE(none_or_below(accumulator->input, table->inputs.count));
        REQUIRE(accumulator->input != NONE || accumulator->increment == INCREMENT_UNIT);
        REQUIRE(accumulator->statistic != STATISTIC_PERCENTILE || below(accumulator->percent, 101));
    }
    return true;
}

static bool check_table(Verifier *verifier, int32_t index) {
    const Model *model = verifier->model;
    const Table *table = &model->tables.items[index];
    REQUIRE(begin_part(verifier, "table", table->name, &table->doc));
    REQUIRE(below(table->kind, TABLE_PARAMETER + 1) && below(table->use, TABLE_SUPPRESSED + 1));
    int64_t cells = count_cells(verifier, &table->dimensions, true);
    REQUIRE(cells > 0 && cells * table->measures.count <= MAX_VALUES &&
            cells * table->accumulators.count <= MAX_VALUES);
    REQUIRE(below(table->measure_position, table->dimensions.count + 1));
    for (int32_t i = 0; i < table->terms.count; i++)
        REQUIRE(check_term(verifier, table, i));
    FOR_EACH (measure, table->measures) {
        REQUIRE(check_doc(verifier, &measure->doc));
        REQUIRE(below(measure->term, table->terms.count) && none_or_below(measure->combined, table->terms.count));
    }
    FOR_EACH (needed, table->needs)
        REQUIRE(below(*needed, model->tables.count));
    if (table->kind == TABLE_ENTITY)
        return check_entity_table(verifier, table, index);
    REQUIRE(table->accumulators.count == 0 && table->inputs.count == 0);
    if (table->kind == TABLE_PARAMETER) {
        REQUIRE(below(table->parameter, model->parameters.count) && table->measures.count == 1);
        REQUIRE(model->parameters.items[table->parameter].cells == cells);
    }
    return true;
}

// ---- The model

static bool check_settings(Verifier *verifier) {
    const Model *model = verifier->model;
    REQUIRE(begin_part(verifier, "model", model->name, &model->doc));
    REQUIRE(below(model->dialect, DIALECT_MODGEN + 1) && below(model->method, METHOD_POOL + 1));
    REQUIRE(below(model->generator, GENERATOR_RANLUX48 + 1) && below(model->streams, MAX_STREAMS));
    REQUIRE(model->case_generators == 41 || model->case_generators == 200);
    REQUIRE(model->default_members > 0 && model->entities.count <= MAX_ENTITY_TYPES);
    REQUIRE(model->enumerations.count > 0 && model->enumerations.items[0].kind == ENUMERATION_BOOL);
    REQUIRE(model->static_size >= STATIC_START && model->static_size <= INT32_MAX);
    REQUIRE(model->data.count == 0 || model->data_address >= STATIC_START);
    REQUIRE((int64_t)model->data_address + model->data.count <= model->static_size);
    for (int entry = 0; entry < ENTRY_COUNT; entry++)
        REQUIRE(model->entries[entry] == NONE || is_function(model, model->entries[entry], 0));
    FOR_EACH (file, model->sources.files)
        REQUIRE(below(file->origin, SOURCE_GENERATED + 1));
    return true;
}

static bool check_descriptions(Verifier *verifier) {
    const Model *model = verifier->model;
    FOR_EACH (language, model->languages)
        REQUIRE(begin_part(verifier, "language", language->name, &language->doc));
    FOR_EACH (module, model->modules)
        REQUIRE(begin_part(verifier, "module", module->name, &module->doc));
    FOR_EACH (message, model->messages)
        REQUIRE(begin_part(verifier, "string", message->name, &message->doc));
    FOR_EACH (group, model->groups) {
        REQUIRE(begin_part(verifier, "group", group->name, &group->doc) && below(group->kind, GROUP_ATTRIBUTES + 1));
        REQUIRE(group->kind != GROUP_ATTRIBUTES || below(group->entity, model->entities.count));
    }
    return true;
}

static bool check_parts(Verifier *verifier) {
    const Model *model = verifier->model;
    FOR_EACH (enumeration, model->enumerations)
        REQUIRE(check_enumeration(verifier, enumeration));
    FOR_EACH (parameter, model->parameters)
        REQUIRE(check_parameter(verifier, parameter));
    int64_t all_events = 0;
    FOR_EACH (type, model->entities)
        all_events += type->events.count;
    for (int32_t i = 0; i < model->entities.count; i++)
        REQUIRE(check_entity(verifier, i, all_events));
    FOR_EACH (set, model->sets)
        REQUIRE(check_set(verifier, set));
    for (int32_t i = 0; i < model->tables.count; i++)
        REQUIRE(check_table(verifier, i));
    return true;
}

bool image_verify(const Model *model, const char *path, Diags *diags) {
    Verifier verifier = {.model = model, .instruction = NONE};
    if (check_settings(&verifier) && check_descriptions(&verifier) && check_parts(&verifier) && verify_code(&verifier))
        return true;
    const char *name = verifier.name ? verifier.name : "";
    if (verifier.instruction == NONE)
        diag_file_error(diags, path, "the image is not valid: %s '%s' breaks the rule %s", verifier.kind, name,
                        verifier.broken);
    else
        diag_file_error(diags, path, "the image is not valid: instruction %d of '%s' breaks the rule %s",
                        verifier.instruction, name, verifier.broken);
    return false;
}
