// Which events and identities read a parameter, for a host that sets it while the model runs. Code reads what it names,
// and what the functions that it names read in turn; every function of a name counts, whatever its class.
#include <string.h>

#include "frontend/declare/declarer.h"

// ---- Names

static void note_definition(Declarer *declarer, Node *node, void *unused) {
    (void)unused;
    if (node->kind != NODE_FUNCTION || !node->b || !node->name)
        return;
    Nodes *bodies = map_get(&declarer->bodies, node->name);
    if (!bodies)
        map_put(declarer->arena, &declarer->bodies, node->name, bodies = ARENA_NEW(declarer->arena, Nodes));
    VEC_PUSH(declarer->arena, bodies, node->b);
}

static bool is_own(const Declarer *declarer, const Node *node) {
    return node->pos.file && sources_file(&declarer->model->sources, node->pos.file)->origin == SOURCE_MODEL;
}

static void find_bodies(Declarer *declarer) {
    FOR_EACH (node, declarer->program->code)
        if (is_own(declarer, *node))
            visit_nodes(declarer, *node, note_definition, NULL);
    FOR_EACH (island, declarer->program->islands)
        visit_nodes(declarer, *island, note_definition, NULL);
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
        reading_add(declarer, &initial, node->b);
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
