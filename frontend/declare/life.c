// Writes the methods that take an entity into the simulation and out of it, and the others that every entity has.
#include <string.h>

#include "frontend/declare/declarer.h"
#include "vm/image/layout.h"

// What a new entity copies from its case.
static const struct {
    const char *field, *value;
} FROM_CASE[] = {
    {"case_id", "__case_id()"},
    {"case_seed", "__case_seed()"},
    {"entity_weight", "__case_weight"},
    {"actor_subsample_weight", "__case_subsample_weight"},
};

// Each is written where the model mentions it without defining it.
static const struct {
    const char *result, *name, *rest;
} METHODS[] = {
    {"int", "om_get_entity_id", "() { return entity_id; }"},
    {"Time", "om_get_time", "() { return time; }"},
    {"Time", "om_get_age", "() { return age; }"},
    {"void", "age_entity", "(Time __time) { if (time < __time) time = __time; }"},
    {"Time", "check_time",
     "(Time __time) {\nif (__time < time) __native_fail(\"check_time: the time is earlier than the current time\");\n"
     "return __time;\n}"},
    {"unsigned long", "get_entity_key", "() { return entity_id; }"},
    {"unsigned long", "get_microdata_key", "() { return 0; }"},
    {"void", "write_microdata", "() { __native_write_microdata(this); }"},
};

// A model for both dialects calls these three, which do nothing in Modgen: there, Start and Finish do their work.
static const char *const STEPS[] = {"initialize_attributes", "enter_simulation", "exit_simulation"};

static const char *step_prefix(const Declarer *declarer) {
    return declarer->modgen ? "__" : "";
}

static Field *find_maintained(const Entity *entity, const char *name) {
    Field *field = field_find(entity, name);
    return field && field->maintained ? field : NULL;
}

void write_lifecycle_step(Declarer *declarer, const Entity *entity, const char *step) {
    if (entity->has_lifecycle && find_maintained(entity, "lifecycle_event"))
        WRITE(declarer, "lifecycle_event = LC_%s_%s;\n", entity->name, step);
    if (entity->has_lifecycle && find_maintained(entity, "lifecycle_counter"))
        WRITE(declarer, "lifecycle_counter = lifecycle_counter + 1;\n");
}

// ---- Initializing

// The machine has stored the field already, so it changes once more, from `before`, for those that follow it.
static void write_first_change(Declarer *declarer, Field *field, const char *before) {
    bool is_followed = false;
    FOR_EACH (reaction, field->reactions)
        is_followed |= reaction->when != WHEN_ACTIVE;
    if (is_followed)
        write_template(declarer, field, TEXT(declarer, "{ $T __first = @; __store(@, %s); @ = __first; }", before));
}

static void write_initialize(Declarer *declarer, Entity *entity) {
    WRITE(declarer, "void %s::%sinitialize_attributes() {\n__op_INIT_ENTITY(this, %d);\n", entity->name,
          step_prefix(declarer), entity->index);
    FOR_EACH (field, entity->fields)
        if ((*field)->initializer)
            WRITE(declarer, "__store(%s, %s);\n", (*field)->name, expression_text(declarer, (*field)->initializer));
    for (size_t i = 0; i < COUNT_OF(FROM_CASE); i++) {
        const Field *field = find_maintained(entity, FROM_CASE[i].field);
        if (field && field->kind == ATTRIBUTE_BUILTIN)
            WRITE(declarer, "__store(%s, %s);\n", field->name, FROM_CASE[i].value);
    }
    write_first_change(declarer, entity->id, "0");
    write_first_change(declarer, entity->time, "time_infinite");
    write_first_change(declarer, entity->age, "time_infinite");
    write_reactions(declarer, &entity->derivations);
    write_reactions(declarer, &entity->identities);
    WRITE(declarer, "}\n");
}

// ---- Entering and leaving

static void write_enter(Declarer *declarer, Entity *entity) {
    WRITE(declarer, "void %s::%senter_simulation() {\n", entity->name, step_prefix(declarer));
    write_reactions(declarer, &entity->resets);
    write_reactions(declarer, &entity->refreshes);
    write_set_calls(declarer, entity, "enter");
    WRITE(declarer, "__op_ENTER(this, %d);\n", entity->index);
    if (entity->streams.count)
        WRITE(declarer, "initialize_local_random_streams();\n");
    write_lifecycle_step(declarer, entity, "enter_simulation");
    WRITE(declarer, "}\n");
}

// In order of name.
static void write_unlinking(Declarer *declarer, const Entity *entity, AttributeKind kind, const char *code) {
    Reactions reactions = {0};
    FOR_EACH (field, entity->fields)
        if ((*field)->kind == kind)
            reaction_add(declarer, &reactions, (Reaction){.code = code, .subject = *field});
    write_reactions(declarer, &reactions);
}

// The id is only compared, and is not read by its name, which would tie a case to those before it.
static void write_exit(Declarer *declarer, Entity *entity) {
    WRITE(declarer, "void %s::%sexit_simulation() {\n", entity->name, step_prefix(declarer));
    if (entity->has_lifecycle) {
        WRITE(declarer, "if (__op_LOAD_I32(this, %d, %d) != __op_CURRENT_ENTITY()) {\n", ENTITY_ID, ALIAS_ATTRIBUTE);
        write_lifecycle_step(declarer, entity, "exit_simulation_external");
        WRITE(declarer, "}\n");
    }
    write_set_calls(declarer, entity, "leave");
    WRITE(declarer, "__op_EXIT(this, %d);\n", entity->index);
    write_unlinking(declarer, entity, ATTRIBUTE_LINK, "@ = nullptr;");
    write_unlinking(declarer, entity, ATTRIBUTE_MULTILINK, "__@_clear(); __op_LINK_FREE(this, $F);");
    WRITE(declarer, "__destroy(this);\n__op_RELEASE(this, %d);\n}\n", entity->index);
}

// ---- Modgen

static void prepend(Declarer *declarer, Node *block, Node *statement) {
    Nodes statements = {0};
    VEC_PUSH(declarer->arena, &statements, statement);
    FOR_EACH (old, block->list)
        VEC_PUSH(declarer->arena, &statements, *old);
    block->list = statements;
}

// Puts `if (before()) return;` at the start of a function, and a call of `after` at its end.
static void enclose(Declarer *declarer, const Entity *entity, const char *name, const char *before, const char *after) {
    Node *function = definition_of(declarer, entity, name);
    if (!function) {
        bool hooked = map_get(&entity->hooked, name);
        WRITE(declarer, "void %s::%s() {\nif (%s()) return;\n%s%s();\n}\n", entity->name, name, before,
              hooked ? TEXT(declarer, "hook_%s();\n", name) : "", after);
        return;
    }
    Node *call = node_call(declarer, before, function->pos), *test = node_new(declarer, NODE_IF, function->pos);
    const Node *result = function->a->a;
    test->a = call;
    test->b = node_new(declarer, NODE_RETURN, function->pos);
    prepend(declarer, function->b,
            result && result->kind == NODE_BUILTIN_TYPE && result->op == BUILTIN_VOID ? test : call);
    VEC_PUSH(declarer->arena, &function->b->list, node_call(declarer, after, function->pos));
}

// Actors that finish each other come back to a Finish that is under way, which then does nothing.
static void write_start_and_finish(Declarer *declarer, const Entity *entity) {
    WRITE(declarer, "bool %s::__begin_start() {\n__initialize_attributes();\n", entity->name);
    WRITE(declarer, "if (__op_CLOCK() == -1.0 / 0.0) time = 0;\nreturn false;\n}\n"); // no event has set the clock yet
    WRITE(declarer, "bool %s::__begin_finish() { return !__change(__finishing, true); }\n", entity->name);
    enclose(declarer, entity, "Start", "__begin_start", "__enter_simulation");
    enclose(declarer, entity, "Finish", "__begin_finish", "__exit_simulation");
    for (size_t i = 0; i < COUNT_OF(STEPS); i++)
        if (is_mentioned(declarer, STEPS[i]) && !definition_of(declarer, entity, STEPS[i]))
            WRITE(declarer, "void %s::%s() {}\n", entity->name, STEPS[i]);
}

static void write_weigh(Declarer *declarer, const Entity *entity) {
    WRITE(declarer, "void %s::__weigh() {\n", entity->name);
    for (size_t i = 0; i < COUNT_OF(FROM_CASE); i++)
        if (strstr(FROM_CASE[i].field, "weight") && find_maintained(entity, FROM_CASE[i].field))
            WRITE(declarer, "%s = %s;\n", FROM_CASE[i].field, FROM_CASE[i].value);
    WRITE(declarer, "}\n");
    if (is_mentioned(declarer, "Set_actor_weight"))
        WRITE(declarer, "void %s::Set_actor_weight(double __weight) { entity_weight = __weight; }\n", entity->name);
    if (is_mentioned(declarer, "Set_actor_subsample_weight"))
        WRITE(declarer, "void %s::Set_actor_subsample_weight(double __weight) { %s }\n", entity->name,
              find_maintained(entity, "actor_subsample_weight") ? "actor_subsample_weight = __weight;" : "");
}

void write_life(Declarer *declarer, Entity *entity) {
    write_initialize(declarer, entity);
    write_enter(declarer, entity);
    write_exit(declarer, entity);
    if (declarer->modgen) {
        write_start_and_finish(declarer, entity);
        write_weigh(declarer, entity);
    }
    WRITE(declarer, "Time %s::get_censor_time() { return %s; }\n", entity->name,
          declarer->censored ? "censor_time" : "time_infinite");
    WRITE(declarer, "void %s::set_censor_time(Time __time) { %s }\n", entity->name,
          declarer->censored ? "censor_time = __time;" : "");
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        if (is_mentioned(declarer, METHODS[i].name) && !definition_of(declarer, entity, METHODS[i].name))
            WRITE(declarer, "%s %s::%s%s\n", METHODS[i].result, entity->name, METHODS[i].name, METHODS[i].rest);
}

// For the library, which knows no entity by name.
static void write_dispatcher(Declarer *declarer, const char *name, const char *method) {
    WRITE(declarer, "void %s(__entity __any) {\n", name);
    FOR_EACH (at, declarer->entities)
        WRITE(declarer, "{ %s *__one = __any; if (__one->__type == %d) { __one->%s(); return; } }\n", (*at)->name,
              (*at)->index, method);
    WRITE(declarer, "}\n");
}

void write_dispatch(Declarer *declarer) {
    write_dispatcher(declarer, "__exit_entity", declarer->modgen ? "__exit_simulation" : "exit_simulation");
    write_dispatcher(declarer, "__finish_entity", declarer->modgen ? "Finish" : "exit_simulation");
    if (declarer->modgen)
        write_dispatcher(declarer, "__weigh_entity", "__weigh");
}
