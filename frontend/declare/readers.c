// Which events and identities read a parameter, for a host that sets it while the model runs. Code reads what it names,
// and what the functions that it names read in turn; every function of a name counts, whatever its class. A lasting
// pointer is like a function whose body is all that is ever assigned to it.
#include <string.h>

#include "frontend/declare/declarer.h"

// ---- Names

static void add_body(Declarer *declarer, const char *name, Node *body) {
    Nodes *bodies = map_get(&declarer->bodies, name);
    if (!bodies)
        map_put(declarer->arena, &declarer->bodies, name, bodies = ARENA_NEW(declarer->arena, Nodes));
    VEC_PUSH(declarer->arena, bodies, body);
}

// Global variables and the members of entities and classes.
static void find_pointers(Declarer *declarer, Nodes nodes, Map *pointers) {
    FOR_EACH (at, nodes) {
        const Node *node = *at, *type = node->a;
        if (node->kind == NODE_NAMESPACE || node->kind == NODE_CLASS || node->kind == NODE_ENTITY)
            find_pointers(declarer, node->list, pointers);
        while (type && type->kind == NODE_ARRAY_TYPE)
            type = type->a;
        if (node->kind == NODE_VARIABLE && type &&
            (type->kind == NODE_POINTER_TYPE || type->kind == NODE_REFERENCE_TYPE))
            map_put(declarer->arena, pointers, node->name, node);
    }
}

static void note_definition(Declarer *declarer, Node *node, void *pointers) {
    const Node *target = node->kind == NODE_ASSIGN ? node->a : node;
    while (node->kind == NODE_ASSIGN && (target->kind == NODE_SUBSCRIPT || target->kind == NODE_MEMBER))
        target = target->kind == NODE_SUBSCRIPT ? target->a : target->b;
    bool may_point = node->kind == NODE_ASSIGN || node->kind == NODE_VARIABLE;
    if (node->b && target->name && (node->kind == NODE_FUNCTION || (may_point && map_get(pointers, target->name))))
        add_body(declarer, target->name, node->b);
}

static bool is_own(const Declarer *declarer, const Node *node) {
    return node->pos.file && sources_file(&declarer->model->sources, node->pos.file)->origin == SOURCE_MODEL;
}

static void find_bodies(Declarer *declarer) {
    Map pointers = {0};
    find_pointers(declarer, declarer->program->code, &pointers);
    find_pointers(declarer, declarer->program->islands, &pointers);
    FOR_EACH (node, declarer->program->code)
        if (is_own(declarer, *node))
            visit_nodes(declarer, *node, note_definition, &pointers);
    FOR_EACH (island, declarer->program->islands)
        visit_nodes(declarer, *island, note_definition, &pointers);
}

static void note_name(Declarer *declarer, Node *node, void *context) {
    Reading *reading = context;
    if (node->kind != NODE_NAME || map_get(&reading->names, node->name))
        return;
    map_put(declarer->arena, &reading->names, node->name, node);
    const Nodes *bodies = map_get(&declarer->bodies, node->name);
    for (int32_t i = 0; bodies && i < bodies->count; i++)
        VEC_PUSH(declarer->arena, &reading->code, bodies->items[i]);
}

void reading_add(Declarer *declarer, Reading *reading, Node *node) {
    if (!declarer->bodies.count)
        find_bodies(declarer);
    int32_t done = reading->code.count;
    VEC_PUSH(declarer->arena, &reading->code, node);
    for (; done < reading->code.count; done++)
        visit_nodes(declarer, reading->code.items[done], note_name, reading);
}

static bool reads_parameter(Declarer *declarer, const Reading *reading, const Parameter *parameter) {
    return map_get(&reading->names, parameter->name) ||
           (parameter->form != PARAMETER_PLAIN &&
            (map_get(&reading->names, TEXT(declarer, "Lookup_%s", parameter->name)) ||
             map_get(&reading->names, TEXT(declarer, "EmptyDistributions_%s", parameter->name))));
}

// ---- Global variables that may be derived from parameters

static void find_prepared(Declarer *declarer, Nodes nodes, const Reading *preparing, Strings *prepared) {
    FOR_EACH (at, nodes) {
        const Node *node = *at;
        if (node->kind == NODE_GROUP || node->kind == NODE_NAMESPACE)
            find_prepared(declarer, node->list, preparing, prepared);
        if (node->kind != NODE_VARIABLE || !node->name || !is_own(declarer, node))
            continue;
        Reading initial = {0};
        reading_add(declarer, &initial, map_get(&declarer->bodies, node->name) ? NULL : node->b); // else read with it
        bool is_derived =
            map_get(&preparing->names, node->name) && !((node->flags | node->a->flags) & (FLAG_CONST | FLAG_CONSTEXPR));
        FOR_EACH (parameter, declarer->model->parameters)
            is_derived |= initial.names.count && reads_parameter(declarer, &initial, parameter);
        if (is_derived)
            VEC_PUSH(declarer->arena, prepared, node->name);
    }
}

static Strings prepared_globals(Declarer *declarer) {
    Reading preparing = {0};
    Strings prepared = {0};
    FOR_EACH (node, declarer->program->code)
        if ((*node)->kind == NODE_FUNCTION && strncmp((*node)->name, "PreSimulation", strlen("PreSimulation")) == 0)
            reading_add(declarer, &preparing, (*node)->b);
    find_prepared(declarer, declarer->program->code, &preparing, &prepared);
    return prepared;
}

// ---- Writing

// WAIT counts from the entity's own time, which must first catch up with the clock.
static void write_reader(Declarer *declarer, Node *code, Strings prepared, const char *action) {
    Reading reading = {0};
    Buf condition = {.arena = declarer->arena};
    reading_add(declarer, &reading, code);
    for (int32_t i = 0; i < declarer->model->parameters.count; i++)
        if (reads_parameter(declarer, &reading, &declarer->model->parameters.items[i]))
            buf_printf(&condition, " || __parameter == %d", i);
    bool reads_globals = false;
    FOR_EACH (name, prepared)
        reads_globals |= map_get(&reading.names, *name) != NULL;
    if (reads_globals)
        buf_printf(&condition, " || __parameter == %d", NONE);
    if (condition.length)
        WRITE(declarer, "if (false%s) {\nif (time < __op_CLOCK()) __op_TOUCH(this);\n%s\n}\n", condition.text, action);
}

void write_refreshers(Declarer *declarer) {
    Model *model = declarer->model;
    Strings prepared = prepared_globals(declarer);
    FOR_EACH (entity, declarer->entities)
        VEC_PUSH(&model->arena, &model->refreshers, NONE);
    FOR_EACH (at, declarer->entities) {
        const Entity *entity = *at;
        WRITE(declarer, "void %s::__refresh(long __parameter) {\n", entity->name);
        FOR_EACH (field, entity->fields)
            if ((*field)->maintained && (*field)->expression)
                write_reader(declarer, (*field)->expression, prepared,
                             TEXT(declarer, "__update_%s();", (*field)->name));
        for (int32_t bit = 0; bit < entity->events.count; bit++)
            if (entity->events.items[bit].node)
                write_reader(declarer, definition_of(declarer, entity, entity->events.items[bit].time_name)->b,
                             prepared, mark_text(declarer, "this", bit));
        WRITE(declarer, "}\n");
        root_add(declarer, entity, "__refresh", &model->refreshers.items[entity->index], false);
    }
}
