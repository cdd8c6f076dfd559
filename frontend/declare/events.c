// Events: their order, the attributes that make each dirty, and the functions that the machine calls for them.
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

enum { SELF_SCHEDULING_PRIORITY = 255 };

// ---- Declaring

static int compare_events(const void *first, const void *second) {
    const EventPlan *left = first, *right = second;
    if (left->priority != right->priority)
        return left->priority > right->priority ? -1 : 1;
    return strcmp(left->name, right->name);
}

static const Node *expect_definition(Declarer *declarer, const Entity *entity, const char *name, Pos pos) {
    const Node *function = definition_of(declarer, entity, name);
    if (function)
        return function;
    Suggestion suggestion = {.wanted = name};
    const Node *elsewhere = NULL;
    FOR_EACH (node, declarer->program->code) {
        if ((*node)->kind == NODE_FUNCTION && is_name((*node)->c, entity->name))
            suggestion_offer(&suggestion, (*node)->name);
        else if ((*node)->kind == NODE_FUNCTION && (*node)->b && strcmp((*node)->name, name) == 0)
            elsewhere = *node;
    }
    if (elsewhere && !(elsewhere->c && global_find(declarer, elsewhere->c->name, GLOBAL_ENTITY)))
        DECLARE_ERROR(declarer, elsewhere->pos, "the event function %s::%s is not defined: this needs '%s::' before it",
                      entity->name, name, entity->name);
    else
        DECLARE_ERROR(declarer, pos, "the event function %s::%s is not defined%s", entity->name, name,
                      suggestion_text(declarer->arena, &suggestion));
    return NULL;
}

static bool is_void(const Node *function) {
    const Node *result = function->a->a;
    return result && result->kind == NODE_BUILTIN_TYPE && result->op == BUILTIN_VOID;
}

static void check_event(Declarer *declarer, Entity *entity, EventPlan *event) {
    const Node *timing = expect_definition(declarer, entity, event->time_name, event->node->a->pos);
    const Node *function = expect_definition(declarer, entity, event->name, event->node->pos);
    for (const EventPlan *earlier = entity->events.items; earlier < event; earlier++)
        if (strcmp(earlier->name, event->name) == 0)
            DECLARE_ERROR(declarer, event->node->pos, "the event %s is already declared", event->name);
    if (!timing || !function)
        return;
    if (is_void(timing) && !is_void(function))
        DECLARE_ERROR(declarer, event->node->a->pos, "an event names its time function first: event %s, %s;",
                      event->name, event->time_name);
    int32_t parameters = timing->a->list.count;
    if (parameters > 1 || parameters != function->a->list.count)
        DECLARE_ERROR(declarer, event->node->pos,
                      "%s and %s must take no arguments, or int * and int for an event with memory", event->time_name,
                      event->name);
    else if (parameters)
        event->memory = field_internal(declarer, entity, TEXT(declarer, "__memory_%s", event->name), "int");
}

// Events of different entities that have the same priority and name share a rank.
static void rank_events(Declarer *declarer) {
    VEC(EventPlan) all = {0};
    FOR_EACH (entity, declarer->entities)
        FOR_EACH (event, (*entity)->events)
            VEC_PUSH(declarer->arena, &all, *event);
    FOR_EACH (entity, declarer->entities) {
        FOR_EACH (plan, (*entity)->events) {
            Event event = {model_string(declarer, plan->name),
                           node_doc(plan->node),
                           plan->priority,
                           .time_function = NONE,
                           .function = NONE,
                           .self_scheduling = !plan->node};
            FOR_EACH (other, all)
                event.rank += compare_events(other, plan) < 0;
            VEC_PUSH(&declarer->model->arena, &entity_type(declarer, *entity)->events, event);
        }
    }
}

void declare_events(Declarer *declarer) {
    FOR_EACH (at, declarer->entities) {
        Entity *entity = *at;
        FOR_EACH (event, entity->events)
            check_event(declarer, entity, event);
        bool has_timers = false;
        FOR_EACH (field, entity->fields)
            has_timers |= (*field)->timer != NULL;
        if (has_timers)
            VEC_PUSH(declarer->arena, &entity->events,
                     (EventPlan){"om_ss_event", "om_ss_time", NULL, SELF_SCHEDULING_PRIORITY, NULL});
        if (entity->events.count)
            qsort(entity->events.items, (size_t)entity->events.count, sizeof(EventPlan), compare_events);
    }
    rank_events(declarer);
}

// ---- Dependencies

typedef struct {
    Entity *entity;
    int32_t bit;
    Map reaches; // those already met, as "link->field"
} Dependent;

// An event depends on each attribute whose name stands in its time function, whatever the name means there. A needless
// recomputation takes new random draws, so no better analysis would give the compiled model's numbers.
static void depend_on_word(Declarer *declarer, const char *word, const char *before, void *context) {
    Dependent *dependent = context;
    Entity *entity = dependent->entity;
    Field *own = field_find(entity, word), *link = before ? field_find(entity, before) : NULL;
    if (own && own->kind != ATTRIBUTE_MULTILINK && own->kind != ATTRIBUTE_INTERNAL)
        subscribe_mark(declarer, own, dependent->bit);
    Field *remote = link && link->kind == ATTRIBUTE_LINK ? field_find(link->type.target, word) : NULL;
    if (!remote || remote->kind == ATTRIBUTE_MULTILINK || remote->kind == ATTRIBUTE_INTERNAL)
        return;
    const char *key = TEXT(declarer, "%s->%s", before, word);
    if (map_get(&dependent->reaches, key))
        return;
    map_put(declarer->arena, &dependent->reaches, key, key);
    const char *name = TEXT(declarer, "%s::om_%s_om_event", entity->name, entity->events.items[dependent->bit].name);
    subscribe(declarer, remote,
              (Reaction){.code = mark_text(declarer, "__other", dependent->bit),
                         .across = link->reciprocal,
                         .when = WHEN_ACTIVE,
                         .order = {GROUP_LAST, 0, name}});
}

void maintain_events(Declarer *declarer, Entity *entity) {
    for (int32_t bit = 0; bit < entity->events.count; bit++) {
        const EventPlan *event = &entity->events.items[bit];
        if (event->memory)
            maintain(declarer, event->memory);
        if (event->node)
            visit_words(declarer, definition_of(declarer, entity, event->time_name), depend_on_word,
                        &(Dependent){.entity = entity, .bit = bit});
        else
            FOR_EACH (timer, entity->timers)
                subscribe_mark(declarer, timer->subject->timer, bit);
    }
}

// ---- Writing

static void write_self_scheduling(Declarer *declarer, Entity *entity) {
    sort_reactions(&entity->timers);
    uint32_t first = UINT32_MAX; // the timers lie side by side
    FOR_EACH (timer, entity->timers)
        first = timer->subject->timer->offset < first ? timer->subject->timer->offset : first;
    WRITE(declarer, "double %s::om_ss_time() { return __op_EARLIEST(this, %u, %d); }\n", entity->name, first,
          entity->timers.count);
    WRITE(declarer, "void %s::om_ss_event() {\nTime __now = time;\n", entity->name);
    FOR_EACH (timer, entity->timers)
        write_template(declarer, timer->subject,
                       TEXT(declarer, "bool __due_@ = __now == $t;\nif (__due_@) { %s }", timer->code));
    write_timer_hooks(declarer, entity);
    WRITE(declarer, "}\n");
}

// Each returns the name of the function for the machine.
static const char *write_time_function(Declarer *declarer, const Entity *entity, const EventPlan *event) {
    if (!event->node || (!event->memory && declarer->out->time_type == BUILTIN_DOUBLE))
        return event->time_name;
    WRITE(declarer, "double %s::__time_%s() {\n", entity->name, event->name);
    if (event->memory)
        write_template(declarer, event->memory,
                       TEXT(declarer,
                            "int __memory = @;\nTime __time = %s(&__memory);\n__store(@, __memory);\nreturn __time;\n}",
                            event->time_name));
    else
        WRITE(declarer, "return %s();\n}\n", event->time_name);
    return TEXT(declarer, "__time_%s", event->name);
}

static bool notes_lifecycle(const Entity *entity) {
    return entity->has_lifecycle &&
           (field_find(entity, "lifecycle_event")->maintained || field_find(entity, "lifecycle_counter")->maintained);
}

// OpenM++ leaves an event with memory out of the life cycle.
static const char *write_function(Declarer *declarer, const Entity *entity, const EventPlan *event) {
    if (!event->node || (!event->memory && !notes_lifecycle(entity)))
        return event->name;
    WRITE(declarer, "void %s::__event_%s() {\n", entity->name, event->name);
    if (!event->memory)
        write_lifecycle_step(declarer, entity, event->name);
    WRITE(declarer, "%s(%s);\n}\n", event->name, event->memory ? event->memory->name : "");
    return TEXT(declarer, "__event_%s", event->name);
}

void write_events(Declarer *declarer, Entity *entity) {
    if (entity->timers.count)
        write_self_scheduling(declarer, entity);
    for (int32_t i = 0; i < entity->events.count; i++) {
        const EventPlan *plan = &entity->events.items[i];
        Event *event = &entity_type(declarer, entity)->events.items[i];
        root_add(declarer, entity, write_time_function(declarer, entity, plan), &event->time_function, true);
        root_add(declarer, entity, write_function(declarer, entity, plan), &event->function, false);
    }
}
