// Resolves `track` declarations. They cost a run nothing unless the model is observable: then their attributes and
// filters are maintained, and each change of one tells the machine's observer.
#include "frontend/declare/declarer.h"

static const struct {
    const char *word;
    unsigned kinds;
} TRACK_WORDS[] = {
    {"all_base_states", 1U << ATTRIBUTE_SIMPLE},
    {"all_derived_states", 1U << ATTRIBUTE_IDENTITY},
    {"all_internal_states", 1U << ATTRIBUTE_DERIVED},
    {"all_links", 1U << ATTRIBUTE_LINK | 1U << ATTRIBUTE_MULTILINK},
};

static void track(Declarer *declarer, const Field *field) {
    if (field)
        VEC_PUSH(&declarer->model->arena, &entity_type(declarer, field->entity)->tracked, field->index);
}

static void resolve_tracked(Declarer *declarer, Entity *entity, const Node *node) {
    for (size_t i = 0; i < COUNT_OF(TRACK_WORDS); i++) {
        if (!is_name(node, TRACK_WORDS[i].word))
            continue;
        FOR_EACH (field, entity->fields)
            if (TRACK_WORDS[i].kinds & 1U << (*field)->kind)
                track(declarer, *field);
        return;
    }
    if (!is_name(node, NULL))
        track(declarer, resolve_field(declarer, entity, node));
    else // OpenM++ does not look at the names, so its models may list some that are gone
        track(declarer, declarer->modgen ? field_expect(declarer, entity, node) : field_find(entity, node->name));
}

static int32_t resolve_filter(Declarer *declarer, Entity *entity, Node *expression) {
    if (!expression)
        return NONE;
    Field *filter = field_internal(declarer, entity, TEXT(declarer, "__track_%d", entity->fields.count), "bool");
    identity_define(declarer, filter, expression);
    filter->essential = false; // the compiled model never evaluates it
    return field_stand_in(filter)->index;
}

void resolve_track(Declarer *declarer, const Node *node) {
    Entity *entity = entity_expect(declarer, node->a);
    if (!entity)
        return;
    entity_type(declarer, entity)->track_filter = resolve_filter(declarer, entity, node->b);
    entity_type(declarer, entity)->final_filter = resolve_filter(declarer, entity, node->c);
    FOR_EACH (item, node->list)
        resolve_tracked(declarer, entity, *item);
}

static void watch(Declarer *declarer, Field *field) {
    subscribe(declarer, field,
              (Reaction){.code = "__native_tracked_changed(this);", .subject = field, .when = WHEN_ACTIVE});
}

// What only follows time is left unwatched, or every event would touch every entity.
void maintain_track(Declarer *declarer, const Entity *entity) {
    const EntityType *type = entity_type(declarer, entity);
    if (!declarer->observable)
        return;
    FOR_EACH (index, type->tracked) {
        Field *field = entity->fields.items[*index];
        if (field->time_like)
            maintain(declarer, field);
        else
            watch(declarer, field);
    }
    if (type->track_filter != NONE)
        watch(declarer, entity->fields.items[type->track_filter]);
    if (type->final_filter != NONE)
        watch(declarer, entity->fields.items[type->final_filter]);
}
