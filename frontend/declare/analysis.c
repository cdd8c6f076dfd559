// What follows from the dependencies between fields: which are time-like, how deep each lies, and whether any identity
// depends on itself.
#include "frontend/declare/declarer.h"

enum { MAX_DEPTH = 1000 };

// ---- Time-like fields

static bool becomes_time_like(const Field *field) {
    bool found = field->form && derived_is_time_like(field);
    FOR_EACH (read, field->reads)
        found |= (*read)->time_like;
    FOR_EACH (reach, field->reaches)
        found |= reach->field->time_like;
    return found;
}

static void find_time_like(Declarer *declarer) {
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (entity, declarer->entities)
            FOR_EACH (field, (*entity)->fields)
                if (!(*field)->time_like && becomes_time_like(*field))
                    (*field)->time_like = changed = true;
    }
}

static void forbid_time_like(Declarer *declarer, int32_t entity, int32_t index, Pos pos, const char *role,
                             const char *owner) {
    if (index != NONE && declarer->entities.items[entity]->fields.items[index]->time_like)
        DECLARE_ERROR(declarer, pos,
                      "%s of %s is time-like: it changes between events. A self-scheduling attribute can stand for it",
                      role, owner);
}

static void check_time_like(Declarer *declarer) {
    const Model *model = declarer->model;
    FOR_EACH (table, model->tables) {
        if (table->kind != TABLE_ENTITY)
            continue;
        forbid_time_like(declarer, table->entity, table->filter, table->doc.pos, "the filter", table->name);
        FOR_EACH (dimension, table->dimensions)
            if (dimension->attribute != NONE &&
                declarer->entities.items[table->entity]->fields.items[dimension->attribute]->type.enumeration != NONE)
                forbid_time_like(declarer, table->entity, dimension->attribute, dimension->doc.pos, "a dimension",
                                 table->name);
    }
    for (int32_t i = 0; i < model->sets.count; i++) {
        const EntitySet *set = &model->sets.items[i];
        const Field *filter = declarer->sets.items[i].filter;
        forbid_time_like(declarer, set->entity, filter ? filter->index : NONE, set->doc.pos, "the filter", set->name);
        FOR_EACH (dimension, set->dimensions)
            forbid_time_like(declarer, set->entity, dimension->attribute, dimension->doc.pos, "a dimension", set->name);
    }
}

// ---- Cycles

typedef enum { UNSEEN, OPEN, DONE } Visit;

// A cycle through a derived attribute or a link is left alone: those are how a model remembers and propagates.
static void find_cycle(Declarer *declarer, const Field *field, Visit *visits, int depth) {
    Pos pos = field_attribute(declarer, field)->doc.pos;
    if (depth > MAX_DEPTH) {
        DECLARE_ERROR(declarer, pos, "identities are nested more than %d deep", MAX_DEPTH);
        return;
    }
    visits[field->index] = OPEN;
    FOR_EACH (read, field->reads) {
        if (*read == field)
            DECLARE_ERROR(declarer, pos, "the identity '%s' is circular: it depends on itself", field->name);
        else if (visits[(*read)->index] == OPEN)
            DECLARE_ERROR(declarer, pos, "the identity '%s' is circular: it depends on itself through '%s'",
                          field->name, (*read)->name);
        else if (visits[(*read)->index] == UNSEEN)
            find_cycle(declarer, *read, visits, depth + 1);
    }
    visits[field->index] = DONE;
}

// ---- Depths, for the option that orders reactions by dependency

static bool deepen(Field *source, const Field *user) {
    if (!source || !(source->form || source->expression) || source->order.depth > user->order.depth)
        return false;
    source->order.depth = user->order.depth + 1;
    return true;
}

static bool deepen_sources(Field *field) {
    bool changed = deepen(field->observed, field);
    changed |= deepen(field->value, field);
    changed |= deepen(field->condition, field);
    if (derived_precedes_helper(field))
        changed |= deepen(field, field->helper);
    FOR_EACH (read, field->reads)
        changed |= deepen(*read, field);
    FOR_EACH (reach, field->reaches)
        changed |= deepen(reach->field, field);
    return changed;
}

static void find_depths(Declarer *declarer, const Entity *entity) {
    for (int32_t round = 0; round <= entity->fields.count; round++) {
        bool changed = false;
        FOR_EACH (field, entity->fields)
            changed |= deepen_sources(*field);
        if (!changed)
            return;
    }
    DECLARE_ERROR(declarer, entity_type(declarer, entity)->doc.pos,
                  "the attributes of %s are circular, so they cannot be ordered by dependency", entity->name);
}

void analyse_fields(Declarer *declarer) {
    find_time_like(declarer);
    if (!declarer->modgen)
        check_time_like(declarer);
    FOR_EACH (entity, declarer->entities) {
        Visit *visits = ARENA_ARRAY(declarer->arena, Visit, (*entity)->fields.count);
        FOR_EACH (field, (*entity)->fields)
            if (visits[(*field)->index] == UNSEEN)
                find_cycle(declarer, *field, visits, 0);
        if (declarer->ordered_by_depth)
            find_depths(declarer, *entity);
    }
}
