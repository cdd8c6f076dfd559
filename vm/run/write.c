// Writes to a live member. Everything that can be refused is settled before anything changes.
#include <math.h>
#include <string.h>

#include "vm/data/assign.h"
#include "vm/data/cells.h"
#include "vm/data/csv.h"
#include "vm/exec/intervene.h"
#include "vm/exec/merge.h"
#include "vm/run/live.h"

typedef struct {
    const Write *write;
    const Attribute *attribute;
    Parameter described; // for values_assign
    Value cell;          // the value as it lies in memory
} Setting;

typedef struct {
    Live *live;
    const Model *model;
    Arena *arena;
    Diags *diags;
    VEC(Assignment) assignments;
    VEC(Setting *) settings;
    bool *written; // for each parameter
    Map ids;       // active entities by id, once a link needs them
} Writer;

static const Entity *entity_of(const Writer *writer, uint32_t reference) {
    return (const Entity *)(machine_memory(writer->live->own.machine) + ((uint64_t)reference << REF_SHIFT));
}

// ---- Parameters

static bool add_parameter(Writer *writer, const Write *write) {
    const Parameter *parameter = &writer->model->parameters.items[write->parameter];
    if (!parameter_takes_numbers(parameter, writer->diags))
        return false;
    if (!writer->live->draft)
        edition_patch(&writer->live->draft, writer->live->edition);
    writer->written[write->parameter] = true;
    VEC_PUSH(writer->arena, &writer->assignments,
             (Assignment){parameter, edition_cells(writer->live->draft, write->parameter), write->cell, write->number,
                          write->text});
    return true;
}

// Returns the first parameter whose value is new, or NONE.
static int32_t find_changes(Writer *writer) {
    Edition *edition = writer->live->draft;
    int32_t first = NONE;
    for (int32_t i = writer->model->parameters.count - 1; edition && i >= 0; i--) {
        if (!writer->written[i])
            continue;
        edition_settle(edition, i);
        writer->written[i] = !bytes_equal(&edition->scenario.values[i], &writer->live->edition->scenario.values[i]);
        first = writer->written[i] ? i : first;
    }
    return first;
}

static bool check_settled(const Writer *writer) {
    static const char *const settled[] = {"SimulationSeed", "SimulationEnd"};
    for (size_t i = 0; writer->live->state == LIVE_PAUSED && i < COUNT_OF(settled); i++) {
        int32_t index = model_find_parameter(writer->model, settled[i]);
        if (index != NONE && writer->written[index]) {
            diag_error(writer->diags, "%s cannot be set once the simulation has begun", settled[i]);
            return false;
        }
    }
    return true;
}

// A member that only stands in for whole runs has no state worth refusing for, so it can start anew instead.
static bool prepare_merge(Writer *writer, int32_t first, bool *anew) {
    Live *live = writer->live;
    if (!check_settled(writer))
        return false;
    if (!live->before.machine && !live_stage(live, &live->before, live->edition, writer->diags)) {
        stage_free(&live->before);
        return false;
    }
    if (!live_stage(live, &live->after, live->draft, writer->diags))
        return false;
    const char *obstacle = machine_merge_obstacle(live->own.machine, live->before.machine, live->after.machine);
    *anew = obstacle && live->stands_in;
    if (obstacle && !*anew)
        diag_error(writer->diags, "%s cannot be set once the member has started: %s",
                   writer->model->parameters.items[first].name, obstacle);
    return !obstacle || *anew;
}

static void take_edition(Live *live) {
    edition_release(live->edition);
    live->edition = edition_hold(live->draft);
    stage_free(&live->before);
}

static void move_stage(Stage *to, Stage *from) {
    *to = *from;
    *from = (Stage){0};
    machine_set_scenario(to->machine, &to->prepared);
}

static void start_anew(Live *live) {
    take_edition(live);
    stage_free(&live->own);
    move_stage(&live->own, &live->after);
}

static bool merge(Writer *writer) {
    Live *live = writer->live;
    Machine *machine = live->own.machine;
    bool *changed = memset(writer->written, 0, (size_t)writer->model->parameters.count * sizeof(bool));
    bool globals = machine_merge(machine, live->before.machine, live->after.machine, changed);
    take_edition(live);
    move_stage(&live->before, &live->after);
    for (int32_t i = 0; i < writer->model->parameters.count; i++)
        if (changed[i] && !machine_refresh(machine, i, writer->diags))
            return false;
    return !globals || machine_refresh(machine, NONE, writer->diags);
}

// ---- Attributes

static const char *why_unwritable(const Attribute *attribute) {
    if (attribute->kind == ATTRIBUTE_IDENTITY || attribute->kind == ATTRIBUTE_DERIVED)
        return "it follows from other attributes; set those";
    if (attribute->kind == ATTRIBUTE_MULTILINK)
        return "it is a multilink; set the link at its other end";
    if (attribute->setter == NONE || (attribute->kind == ATTRIBUTE_BUILTIN && attribute->offset != ENTITY_AGE))
        return "the simulation keeps it";
    return NULL;
}

static uint32_t find_entity(Writer *writer, int32_t id) {
    const Slot *slots = machine_population(writer->live->own.machine)->slots.items;
    for (uint32_t slot = writer->ids.count ? 0 : slots[0].older; slot; slot = slots[slot].older)
        map_put_bytes(writer->arena, &writer->ids, &entity_of(writer, slots[slot].entity)->id, sizeof id, &slots[slot]);
    const Slot *slot = map_get_bytes(&writer->ids, &id, sizeof id);
    return slot ? slot->entity : 0;
}

static bool read_link(Writer *writer, Setting *setting) {
    const Write *write = setting->write;
    Number id = {.value = write->number};
    if (write->text ? strcmp(write->text, "null") == 0 : isnan(id.value))
        return true;
    bool is_id = (!write->text || number_parse(span_of(write->text), &id)) && fabs(id.value) <= INT32_MAX &&
                 id.value == floor(id.value);
    setting->cell.u = is_id ? find_entity(writer, (int32_t)id.value) : 0;
    if (machine_entity_type(writer->live->own.machine, (uint32_t)setting->cell.u) == setting->attribute->target)
        return true;
    diag_error(writer->diags, "%s takes the entity_id of a %s that is in the simulation, or null",
               setting->described.name, setting->attribute->type_name);
    return false;
}

static bool add_attribute(Writer *writer, const Write *write) {
    const EntityType *type =
        &writer->model->entities.items[machine_entity_type(writer->live->own.machine, write->entity)];
    const Attribute *attribute = &type->attributes.items[write->attribute];
    const char *name = arena_printf(writer->arena, "%s.%s", type->name, attribute->name);
    if (why_unwritable(attribute)) {
        diag_error(writer->diags, "%s cannot be set: %s", name, why_unwritable(attribute));
        return false;
    }
    Setting *setting = *VEC_PUSH(writer->arena, &writer->settings, ARENA_NEW(writer->arena, Setting));
    *setting = (Setting){write, attribute,
                         .described = {.name = name,
                                       .type_name = attribute->type_name,
                                       .scalar = attribute->scalar,
                                       .enumeration = attribute->enumeration,
                                       .is_time = true}};
    if (attribute->scalar == SCALAR_REF)
        return read_link(writer, setting);
    VEC_PUSH(writer->arena, &writer->assignments,
             (Assignment){&setting->described, &setting->cell, 0, write->number, write->text});
    return true;
}

// Leaves out the settings that would change nothing.
static bool drop_unchanged(Writer *writer) {
    int32_t kept = 0;
    Map touched = {0};
    FOR_EACH (at, writer->settings) {
        const Attribute *attribute = (*at)->attribute;
        const uint32_t *entity = &(*at)->write->entity;
        const uint8_t *bytes = attribute->time_like ? live_entity(writer->live, *entity, writer->diags)
                                                    : (const uint8_t *)entity_of(writer, *entity);
        if (!bytes)
            return false;
        if (!map_get_bytes(&touched, entity, sizeof *entity) &&
            memcmp(bytes + attribute->offset, &(*at)->cell, (size_t)scalar_size(attribute->scalar)) == 0)
            continue;
        map_put_bytes(writer->arena, &touched, entity, sizeof *entity, entity);
        writer->settings.items[kept++] = *at;
    }
    writer->settings.count = kept;
    return true;
}

static bool assign_attributes(Writer *writer) {
    FOR_EACH (at, writer->settings) {
        Scalar scalar = (*at)->attribute->scalar;
        Value value = (*at)->cell;
        if (scalar == SCALAR_REF)
            value.u <<= REF_SHIFT;
        else if (scalar != SCALAR_F64)
            value.i = cell_integer(scalar, &(*at)->cell, 0);
        if (!machine_assign(writer->live->own.machine, (*at)->write->entity, (*at)->attribute, value, writer->diags))
            return false;
    }
    return true;
}

// ---- All together

static bool change(Writer *writer, bool parameters, bool anew) {
    Live *live = writer->live;
    live_forget(live);
    if (anew) {
        start_anew(live);
        return true;
    }
    LiveState state = live->state;
    live->state = LIVE_FAILED;
    if ((state == LIVE_PAUSED && !machine_intervene(live->own.machine, live->time, writer->diags)) ||
        (parameters && !merge(writer)) || !assign_attributes(writer))
        return false;
    live->state = state;
    return true;
}

bool live_write(Live *live, const Write *writes, size_t count, Diags *diags) {
    Writer writer = {live, live->options.executable->model, &live->scratch, diags, .ids = {0}};
    if (count == 0 || !live_check(live, true, diags))
        return count == 0;
    stage_free(&live->after);
    edition_release(live->draft);
    live->draft = NULL;
    arena_reset(&live->scratch);
    writer.written = ARENA_ARRAY(writer.arena, bool, writer.model->parameters.count);
    for (size_t i = 0; i < count; i++)
        if (!(writes[i].parameter == NONE ? add_attribute : add_parameter)(&writer, &writes[i]))
            return false;
    if (!values_assign(writer.model, writer.assignments.items, (size_t)writer.assignments.count, diags))
        return false;
    int32_t first = find_changes(&writer);
    bool anew = false;
    if (!drop_unchanged(&writer) || (first != NONE && !prepare_merge(&writer, first, &anew)))
        return false;
    return (first == NONE && writer.settings.count == 0) || change(&writer, first != NONE, anew);
}
