// Gives the maintained fields of an entity their places, and finds whether the machine can move it on in time by
// itself.
//
// After the header and the marks come the durations and then the other fields, narrowest first, so that a glance at
// another entity mostly touches one line of the cache. What initializing must not or need not touch follows them: the
// tables' cells, the events' times, the tables' starting values, and multilinks.
#include "vm/image/layout.h"

#include <string.h>

#include "frontend/declare/declarer.h"

static Scalar field_scalar(const Declarer *declarer, const Field *field) {
    ValueType type = field->type;
    if (type.target)
        return SCALAR_REF;
    if (type.is_time || type_is_real(type))
        return SCALAR_F64;
    if (type.enumeration != NONE) {
        const Enumeration *levels = &declarer->model->enumerations.items[type.enumeration];
        return levels->lower >= 0 && (int64_t)levels->lower + levels->size <= UINT8_MAX + 1 ? SCALAR_U8 : SCALAR_I32;
    }
    if (type.builtin == BUILTIN_BOOL || type.builtin == BUILTIN_UNSIGNED_CHAR)
        return SCALAR_U8;
    if (type.builtin == BUILTIN_UNSIGNED_LONG || type.builtin == BUILTIN_UNSIGNED_LONG_LONG)
        return SCALAR_U64;
    return type.builtin <= BUILTIN_INT ? SCALAR_I32 : SCALAR_I64;
}

static uint32_t take(EntityType *type, uint32_t size, uint32_t alignment) {
    uint32_t offset = (uint32_t)align_up(type->size, alignment);
    type->size = offset + size;
    return offset;
}

static bool needs_place(const Field *field) {
    return field->maintained && !field->offset && field != field->entity->time && field->kind != ATTRIBUTE_MULTILINK;
}

static void store_initial(uint8_t *at, Scalar scalar, double value) {
    if (scalar == SCALAR_F64) {
        memcpy(at, &value, sizeof value);
    } else {
        int64_t whole = (int64_t)value; // the machine is little-endian
        memcpy(at, &whole, (size_t)scalar_size(scalar));
    }
}

static void place_fields(Declarer *declarer, const Entity *entity, EntityType *type) {
    uint32_t first = type->size;
    FOR_EACH (reaction, entity->time->reactions)
        if (reaction->is_step && needs_place(reaction->subject))
            reaction->subject->offset = take(type, 8, 8);
    for (uint32_t size = 1; size <= 8; size *= 2) {
        if (size == 8)
            FOR_EACH (timer, entity->timers)
                timer->subject->timer->offset = take(type, 8, 8);
        FOR_EACH (field, entity->fields)
            if (needs_place(*field) && (uint32_t)scalar_size(field_scalar(declarer, *field)) == size)
                (*field)->offset = take(type, size, size);
    }
    type->reset_size = take(type, 0, 8);
    type->initial = (Bytes){arena_alloc(&declarer->model->arena, type->size), (int32_t)type->size, (int32_t)type->size};
    FOR_EACH (field, entity->fields)
        if ((*field)->offset >= first)
            store_initial(type->initial.items + (*field)->offset, field_scalar(declarer, *field), (*field)->initial);
}

static void place_the_rest(Declarer *declarer, const Entity *entity, EntityType *type) {
    Table *tables = declarer->model->tables.items;
    FOR_EACH (index, type->tables)
        tables[*index].cell = take(type, 4, 4);
    type->times = take(type, 8 * (uint32_t)type->events.count, 8);
    FOR_EACH (index, type->tables) {
        FOR_EACH (input, tables[*index].inputs) {
            const Field *field = entity->fields.items[input->attribute];
            input->start = input->start ? take(type, 8, 8) : 0;
            input->lagged_at = input->lagged ? field->lagged_at->offset : 0;
            input->lagged = input->lagged ? field->lagged->offset : 0;
        }
    }
    FOR_EACH (field, entity->fields)
        if ((*field)->kind == ATTRIBUTE_MULTILINK)
            (*field)->offset = take(type, MULTILINK_SIZE, 8);
}

// ---- Time

// The identity that the reaction updates, if that is only another name for the duration; otherwise NULL.
static const Field *copy_of(const Field *duration, const Reaction *reaction) {
    const Field *copy = reaction->subject;
    if (duration == duration->entity->time || duration == duration->entity->age || reaction->across || !copy ||
        !is_name(copy->expression, duration->name))
        return NULL;
    bool same_type = copy->type.builtin == duration->type.builtin && copy->type.is_time == duration->type.is_time;
    return same_type || (copy->type.builtin == BUILTIN_DOUBLE && !copy->type.is_time) ? copy : NULL;
}

// Whether a change of the field, in an active entity, does nothing but step others.
static bool is_quiet(const Field *field) {
    FOR_EACH (reaction, field->reactions) {
        const Field *copy = copy_of(field, reaction);
        if (copy ? !is_quiet(copy) : reaction->when != WHEN_INACTIVE && !reaction->is_step)
            return false;
    }
    return field->marks.count == 0;
}

// A copy stays equal to its duration by taking the same steps.
static void add_duration(Declarer *declarer, EntityType *type, const Field *field, Duration duration) {
    duration.offset = field->offset;
    VEC_PUSH(&declarer->model->arena, &type->durations, duration);
    FOR_EACH (reaction, field->reactions)
        if (copy_of(field, reaction))
            add_duration(declarer, type, reaction->subject, duration);
}

static void plan_time(Declarer *declarer, const Entity *entity, EntityType *type) {
    Reactions *reactions = &entity->time->reactions;
    type->plain_time = is_quiet(entity->time);
    FOR_EACH (reaction, *reactions) // the machine multiplies by a weight in doubles
        if (reaction->is_step)
            type->plain_time &= is_quiet(reaction->subject) &&
                                (!reaction->subject->value || declarer->out->time_type >= BUILTIN_DOUBLE);
    sort_reactions(reactions);
    FOR_EACH (reaction, *reactions) {
        const Field *field = reaction->subject;
        if (!type->plain_time || !reaction->is_step || field == entity->age)
            continue;
        uint32_t condition = field->condition ? field_stand_in(field->condition)->offset : ENTITY_ACTIVE;
        add_duration(declarer, type, field, (Duration){0, condition, field->value ? field->value->index : NONE});
    }
}

void lay_out_entity(Declarer *declarer, Entity *entity) {
    EntityType *type = entity_type(declarer, entity);
    uint32_t bits = (uint32_t)(type->events.count + type->tables.count);
    type->size = ENTITY_MARKS + (uint32_t)align_up(bits ? bits : 1, 64) / 8;
    place_fields(declarer, entity, type);
    place_the_rest(declarer, entity, type);
    if (type->size > UINT16_MAX)
        DECLARE_ERROR(declarer, type->doc.pos, "the attributes, events and tables of %s take more than 64 KB",
                      type->name);
    FOR_EACH (field, entity->fields) {
        Attribute *attribute = field_attribute(declarer, *field);
        attribute->scalar = field_scalar(declarer, *field);
        attribute->maintained = (*field)->maintained;
        attribute->time_like = (*field)->time_like;
        attribute->offset = (*field)->offset;
    }
    type->censor = declarer->censored ? field_find(entity, "censor_time")->offset : 0;
    type->weight = declarer->weighted ? field_find(entity, "entity_weight")->offset : 0;
    plan_time(declarer, entity, type);
}
