// Hooks. The functions hooked to F are called by hook_F, which an OpenM++ model calls itself, and which goes into a
// Modgen model at IMPLEMENT_HOOK() or else at the end of F. Those hooked to a self-scheduling attribute follow its
// event.
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

static bool expect_function(Declarer *declarer, const Entity *entity, const char *name, Pos pos) {
    bool is_implicit = declarer->modgen && (strcmp(name, "Start") == 0 || strcmp(name, "Finish") == 0);
    is_implicit |= strcmp(name, "enter_simulation") == 0 || strcmp(name, "exit_simulation") == 0;
    if (is_implicit || definition_of(declarer, entity, name))
        return true;
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (member, declarer->out->entities[entity->index].members)
        if ((*member)->kind == NODE_FUNCTION && strcmp((*member)->name, name) != 0)
            suggestion_offer(&suggestion, (*member)->name);
    DECLARE_ERROR(declarer, pos, "the hook names '%s', which is not a function that %s defines%s", name, entity->name,
                  suggestion_text(declarer->arena, &suggestion));
    return false;
}

static bool resolve_target(Declarer *declarer, Entity *entity, Hook *hook) {
    const Node *target = hook->node->a;
    if (is_name(target, NULL)) {
        hook->target_name = target->name;
        if (!expect_function(declarer, entity, target->name, target->pos))
            return false;
        if (!declarer->modgen && !is_mentioned(declarer, TEXT(declarer, "hook_%s", target->name)))
            DECLARE_ERROR(declarer, target->pos, "%s::%s has a hook, so it must call hook_%s()", entity->name,
                          target->name, target->name);
        return true;
    }
    hook->target = resolve_field(declarer, entity, target);
    if (hook->target && !hook->target->timer)
        DECLARE_ERROR(declarer, target->pos, "a hook goes to a function, a trigger or a self-scheduling attribute");
    hook->target_name = hook->target ? hook->target->name : NULL;
    return hook->target != NULL;
}

void resolve_hook(Declarer *declarer, Entity *entity, const Node *node) {
    Hook hook = {.node = node};
    expect_function(declarer, entity, node->name, node->pos);
    if (!resolve_target(declarer, entity, &hook))
        return;
    const char *key = TEXT(declarer, "%s %s", node->name, hook.target_name);
    const Node *earlier = map_get(&entity->hook_nodes, key);
    if (earlier && earlier->integer != node->integer)
        DECLARE_ERROR(declarer, node->pos, "this hook is already declared, with another order");
    if (earlier)
        return;
    map_put(declarer->arena, &entity->hook_nodes, key, node);
    if (!hook.target)
        map_put(declarer->arena, &entity->hooked, hook.target_name, node);
    VEC_PUSH(declarer->arena, &entity->hooks, hook);
}

// ---- Writing

// The calls of the hooks to a function, or with no name to all the self-scheduling attributes.
static void write_calls(Declarer *declarer, const Entity *entity, const char *function) {
    Reactions calls = {0};
    FOR_EACH (hook, entity->hooks) {
        if (function ? hook->target || strcmp(hook->target_name, function) != 0 : !hook->target)
            continue;
        const char *test = hook->target ? TEXT(declarer, "if (__due_%s) ", hook->target_name) : "";
        Order order = {(int)(hook->node->integer % INT32_MAX), 0,
                       TEXT(declarer, "%s_TO_%s", hook->node->name, hook->target_name)};
        reaction_add(declarer, &calls,
                     (Reaction){.code = TEXT(declarer, "%s%s();", test, hook->node->name), .order = order});
    }
    write_reactions(declarer, &calls);
}

void write_timer_hooks(Declarer *declarer, Entity *entity) {
    write_calls(declarer, entity, NULL);
}

typedef struct {
    const char *name;
    bool placed;
} Placement;

static void place_at_marker(Declarer *declarer, Node *node, void *context) {
    Placement *placement = context;
    if (node->kind != NODE_CALL || !(is_name(node->a, "__hooks_here") || is_name(node->a, placement->name)))
        return;
    node->a = node_name(declarer, placement->name, node->a->pos);
    placement->placed = true;
}

static void write_hook_function(Declarer *declarer, const Entity *entity, const char *function, Map *written) {
    Placement placement = {TEXT(declarer, "hook_%s", function), false};
    bool hooked = map_get(&entity->hooked, function);
    if (map_get(written, function) || definition_of(declarer, entity, placement.name) ||
        !(hooked || is_mentioned(declarer, placement.name)))
        return;
    map_put(declarer->arena, written, function, function);
    WRITE(declarer, "void %s::%s() {\n", entity->name, placement.name);
    write_calls(declarer, entity, function);
    WRITE(declarer, "}\n");
    Node *definition = definition_of(declarer, entity, function);
    if (!declarer->modgen || !definition)
        return;
    visit_nodes(declarer, definition->b, place_at_marker, &placement);
    if (!placement.placed)
        VEC_PUSH(declarer->arena, &definition->b->list, node_call(declarer, placement.name, definition->pos));
}

void write_hooks(Declarer *declarer, Entity *entity) {
    Map written = {0};
    FOR_EACH (hook, entity->hooks)
        if (!hook->target)
            write_hook_function(declarer, entity, hook->target_name, &written);
    FOR_EACH (member, declarer->out->entities[entity->index].members)
        if ((*member)->kind == NODE_FUNCTION)
            write_hook_function(declarer, entity, (*member)->name, &written);
    FOR_EACH (event, entity->events) {
        write_hook_function(declarer, entity, event->name, &written);
        write_hook_function(declarer, entity, event->time_name, &written);
    }
}
