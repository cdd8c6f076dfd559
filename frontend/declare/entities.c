// Declares entities with their built-in attributes and their members, and resolves their identities.
#include <math.h>
#include <string.h>

#include "frontend/declare/declarer.h"
#include "vm/image/layout.h"

// ---- Fields

Field *field_add(Declarer *declarer, Entity *entity, AttributeKind kind, const char *name, const char *shown,
                 ValueType type, const Node *node) {
    EntityType *owner = entity_type(declarer, entity);
    Field *field = ARENA_NEW(declarer->arena, Field);
    *field = (Field){
        .entity = entity,
        .index = owner->attributes.count,
        .name = name,
        .type = type,
        .kind = kind,
        .order = {GROUP_LAST, 0, TEXT(declarer, "%s::%s", entity->name, name)},
        .assignable = kind == ATTRIBUTE_SIMPLE || kind == ATTRIBUTE_BUILTIN || kind == ATTRIBUTE_LINK,
        .initial = type_default(declarer, type),
    };
    Attribute attribute = {
        .name = model_string(declarer, shown ? shown : name),
        .doc = node_doc(node),
        .kind = kind,
        .type_name = model_string(declarer, type.target ? type.target->name : type.name),
        .enumeration = type.enumeration,
        .target = type.target ? type.target->index : NONE,
        .setter = NONE,
    };
    VEC_PUSH(&declarer->model->arena, &owner->attributes, attribute);
    VEC_PUSH(declarer->arena, &entity->fields, field);
    map_put(declarer->arena, &entity->names, name, field);
    return field;
}

Field *field_internal(Declarer *declarer, Entity *entity, const char *name, const char *type) {
    return field_add(declarer, entity, ATTRIBUTE_INTERNAL, name, NULL, type_named(declarer, type), NULL);
}

Field *field_find(const Entity *entity, const char *name) {
    return map_get(&entity->names, name);
}

// For a name that means something else; otherwise NULL.
static const char *other_meaning(Declarer *declarer, const Entity *entity, const Node *name) {
    const Node *member = map_get(&entity->members, name->name);
    if (member)
        return member->kind == NODE_FUNCTION ? "; it is a function"
                                             : "; it is an array or an object, which only code can use";
    if (global_find(declarer, name->name, GLOBAL_ENUMERATION))
        return "; it is a type, so name an attribute of that type";
    if (global_find(declarer, name->name, GLOBAL_PARAMETER))
        return "; it is a parameter, so declare an identity for it";
    return is_derived_call(node_call(declarer, name->name, name->pos)) ? "; a derived attribute needs parentheses"
                                                                       : NULL;
}

Field *field_expect(Declarer *declarer, const Entity *entity, const Node *name) {
    Field *field = field_find(entity, name->name);
    if (field)
        return field;
    const Node *member = map_get(&entity->members, name->name);
    if (member && member->kind == NODE_VARIABLE && is_name(member->a, NULL) &&
        !parser_knows_type(declarer->program->parser, member->a->name)) {
        report_unknown_type(declarer, member->a);
        return NULL;
    }
    const char *meaning = other_meaning(declarer, entity, name);
    Suggestion suggestion = {.wanted = name->name};
    FOR_EACH (known, entity->fields)
        if ((*known)->kind != ATTRIBUTE_INTERNAL && (*known)->kind != ATTRIBUTE_DERIVED)
            suggestion_offer(&suggestion, (*known)->name);
    DECLARE_ERROR(declarer, name->pos, "'%s' is not an attribute of %s%s", name->name, entity->name,
                  meaning ? meaning : suggestion_text(declarer->arena, &suggestion));
    diag_mark_unknown(declarer->diags, name->name);
    return NULL;
}

bool member_is_new(Declarer *declarer, const Entity *entity, const Node *node) {
    const Field *field = field_find(entity, node->name);
    const Node *member = map_get(&entity->members, node->name);
    if (!field && !member)
        return true;
    Pos earlier = field ? field_attribute(declarer, field)->doc.pos : member->pos;
    DECLARE_ERROR(declarer, node->pos, "'%s' is already %s of %s", node->name,
                  earlier.file ? "a member" : "a built-in attribute", entity->name);
    if (earlier.file)
        diag_add(declarer->diags, DIAG_NOTE, &declarer->model->sources, earlier, "it is declared here");
    return false;
}

// ---- Built-in attributes

static Field *add_builtin(Declarer *declarer, Entity *entity, const char *name, const char *type, const char *alias) {
    Field *field = field_add(declarer, entity, ATTRIBUTE_BUILTIN, name, NULL, type_named(declarer, type), NULL);
    field->alias = alias;
    if (alias)
        map_put(declarer->arena, &entity->names, alias, field);
    return field;
}

static Field *in_header(Field *field, uint32_t offset) {
    field->offset = offset;
    field->essential = true;
    return field;
}

static void add_builtins(Declarer *declarer, Entity *entity) {
    entity->time = in_header(add_builtin(declarer, entity, "time", "Time", NULL), ENTITY_TIME);
    entity->age = in_header(add_builtin(declarer, entity, "age", "Time", NULL), ENTITY_AGE);
    entity->id = in_header(add_builtin(declarer, entity, "entity_id", "int", "actor_id"), ENTITY_ID);
    entity->active = in_header(field_internal(declarer, entity, "om_active", "bool"), ENTITY_ACTIVE);
    in_header(field_internal(declarer, entity, "__type", "unsigned char"), ENTITY_TYPE);
    entity->time->time_like = entity->age->time_like = true;
    entity->age->order.group = 2; // with the durations
    add_builtin(declarer, entity, "case_seed", "double", NULL);
    if (!declarer->model->time_based || declarer->modgen)
        add_builtin(declarer, entity, "case_id", "long long", NULL);
    if (declarer->censored) {
        Field *censor = add_builtin(declarer, entity, "censor_time", "Time", NULL);
        censor->initial = declarer->model->time_infinite;
        censor->essential = true;
    }
    if (declarer->weighted || declarer->modgen) {
        add_builtin(declarer, entity, "entity_weight", "double", "actor_weight")->essential = declarer->weighted;
    }
    if (declarer->modgen) {
        add_builtin(declarer, entity, "actor_subsample_weight", "double", NULL);
        field_internal(declarer, entity, "__finishing", "bool")->essential = true;
    }
    const char *steps = TEXT(declarer, "LIFECYCLE_%s", entity->name);
    if (entity->has_lifecycle && global_find(declarer, steps, GLOBAL_ENUMERATION)) {
        add_builtin(declarer, entity, "lifecycle_event", steps, NULL);
        add_builtin(declarer, entity, "lifecycle_counter", "short", NULL);
    }
}

static void add_entity(Declarer *declarer, const Node *node) {
    Model *model = declarer->model;
    if (!global_declare(declarer, node->name, node->pos, GLOBAL_ENTITY, model->entities.count))
        return;
    if (model->entities.count > UINT8_MAX)
        DECLARE_ERROR(declarer, node->pos, "a model may have at most %d kinds of entity", UINT8_MAX + 1);
    Entity *entity = ARENA_NEW(declarer->arena, Entity);
    *entity = (Entity){
        .name = node->name,
        .index = model->entities.count,
        .has_lifecycle = option_names(declarer, "lifecycle_attributes", node->name),
        .has_local_streams = option_names(declarer, "local_random_streams", node->name),
    };
    EntityType type = {model_string(declarer, node->name), node_doc(node), .set_time = NONE, .track_filter = NONE,
                       .final_filter = NONE};
    VEC_PUSH(&model->arena, &model->entities, type);
    VEC_PUSH(declarer->arena, &declarer->entities, entity);
    add_builtins(declarer, entity);
}

// ---- Members

// Whether converting the value to the type is sure to leave it as it is, but for rounding to float.
static bool is_exact(const Declarer *declarer, ValueType type, double value) {
    if (type_is_real(type))
        return !(type.is_time && declarer->out->rounds_time) || value == floor(value) || isnan(value);
    double lowest = 0, highest = INT8_MAX;
    if (type.enumeration != NONE) {
        lowest = type_default(declarer, type);
        highest = lowest + declarer->model->enumerations.items[type.enumeration].size - 1;
    } else if (type.builtin == BUILTIN_INT || type.builtin == BUILTIN_LONG) {
        lowest = INT32_MIN;
        highest = INT32_MAX;
    }
    return value == floor(value) && value >= lowest && value <= highest;
}

static void set_initial(Declarer *declarer, Field *field, const Node *braces) {
    if (braces->list.count > 1)
        DECLARE_ERROR(declarer, braces->pos, "the attribute %s takes one initial value", field->name);
    if (braces->list.count != 1)
        return;
    double value = 0;
    Node *node = braces->list.items[0];
    if (island_constant(declarer, node, &value) && is_exact(declarer, field->type, value)) {
        field->initial = field->type.builtin == BUILTIN_FLOAT ? (float)value : value;
    } else {
        field->initializer = node;
        field->essential = true;
    }
}

static bool is_identity(const Node *variable) {
    return variable->kind == NODE_VARIABLE && variable->b && variable->b->kind != NODE_BRACES;
}

static void add_member(Declarer *declarer, Entity *entity, Node *node) {
    map_put(declarer->arena, &entity->members, node->name, node);
    VEC_PUSH(declarer->arena, &declarer->out->entities[entity->index].members, node);
}

static void declare_variable(Declarer *declarer, Entity *entity, Node *node) {
    if (!member_is_new(declarer, entity, node))
        return;
    ValueType type = type_declared(declarer, node);
    if (!type.name && !is_identity(node)) {
        add_member(declarer, entity, node);
        return;
    }
    if (!type.name) {
        if (is_name(node->a, NULL))
            report_unknown_type(declarer, node->a);
        else
            DECLARE_ERROR(declarer, node->pos, "the identity %s has a type that no attribute can have", node->name);
        type = type_named(declarer, "int");
    }
    AttributeKind kind = is_identity(node) ? ATTRIBUTE_IDENTITY : ATTRIBUTE_SIMPLE;
    Field *field = field_add(declarer, entity, kind, node->name, NULL, type, node);
    if (node->b && kind == ATTRIBUTE_SIMPLE)
        set_initial(declarer, field, node->b);
}

static void declare_member(Declarer *declarer, Entity *entity, Node *node) {
    const Node *earlier = node->name ? map_get(&entity->members, node->name) : NULL;
    if (node->kind == NODE_VARIABLE) {
        declare_variable(declarer, entity, node);
    } else if (node->kind == NODE_FUNCTION) {
        if ((earlier && earlier->kind == NODE_FUNCTION) || member_is_new(declarer, entity, node))
            add_member(declarer, entity, node);
    } else if (node->kind == NODE_EVENT) {
        EventPlan event = {node->name, node->a->name, node, (int32_t)node->integer, NULL};
        VEC_PUSH(declarer->arena, &entity->events, event);
    } else if (node->kind != NODE_HOOK) {
        DECLARE_ERROR(declarer, node->pos, "an entity cannot have this kind of member");
    }
}

static Entity *entity_named(const Declarer *declarer, const char *name) {
    const Global *global = global_find(declarer, name, GLOBAL_ENTITY);
    return global ? declarer->entities.items[global->index] : NULL;
}

void declare_entities(Declarer *declarer) {
    FOR_ISLANDS (declarer, node, NODE_ENTITY)
        if (!entity_named(declarer, node->name))
            add_entity(declarer, node);
    declarer->out->entities = ARENA_ARRAY(declarer->arena, EntitySymbols, declarer->entities.count);
    FOR_EACH (island, declarer->program->islands) {
        const Node *node = *island;
        Entity *entity = NULL;
        if (node->kind == NODE_ENTITY && (entity = entity_named(declarer, node->name)))
            FOR_EACH (member, node->list)
                declare_member(declarer, entity, *member);
        bool names_filter = node->kind == NODE_TABLE && node->a && node->b && node->b->kind == NODE_VARIABLE;
        if (names_filter && (entity = entity_named(declarer, node->a->name)))
            declare_variable(declarer, entity, node->b);
        if (node->kind == NODE_OPTION &&
            (strcmp(node->name, "lifecycle_attributes") == 0 || strcmp(node->name, "local_random_streams") == 0))
            entity_expect(declarer, node->a);
    }
}

void resolve_members(Declarer *declarer, const Node *node) {
    Entity *entity = entity_named(declarer, node->name);
    if (!entity)
        return;
    FOR_EACH (member, node->list) {
        Field *field = is_identity(*member) ? field_find(entity, (*member)->name) : NULL;
        if (field && field->kind == ATTRIBUTE_IDENTITY && !field->expression)
            identity_define(declarer, field, (*member)->b);
        else if ((*member)->kind == NODE_HOOK)
            resolve_hook(declarer, entity, *member);
    }
}
