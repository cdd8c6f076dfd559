// An event is recomputed when an attribute changes whose name stands in its own time function. So its time goes stale
// when it depends on an attribute that only a helper function or a macro names, or that lies behind a pointer or two
// links, or on an array, a global variable or an entity set.
//
// That is reported only when some other event can change the thing and nothing in that event recomputes this one.
// Both are read off the checked code, with the setters that the compiler wrote.
#include <string.h>

#include "frontend/lint/linter.h"
#include "vm/image/layout.h"

typedef struct {
    const void *thing; // a Name, or an EntitySet
    const char *name;
    Pos pos;
} Access;

// What some code does, with all that it calls.
typedef struct {
    Linter *linter;
    const Event *event;
    Pos at;                 // the latest call in the model's own code
    Map met, read, changed; // by routine, and Access by thing
    VEC(Access *) reads;
    uint64_t *marks;    // the first word, for each kind of entity
    uint64_t any_marks; // of an entity of unknown kind
    bool *makes;        // for each kind of entity
} Effects;

typedef VEC(Effects *) AllEffects;

static bool note_effect(void *context, const Tree *tree);

static bool is_state(const Name *name) {
    return name && (name->kind == NAME_ATTRIBUTE || name->kind == NAME_FIELD ||
                    (name->kind == NAME_VARIABLE && !name->library));
}

static int32_t owner_of(const Name *name) {
    return name->kind == NAME_VARIABLE ? NONE : name->scope->record->entity;
}

static const Attribute *attribute_named(const Model *model, const Name *name) {
    return name->attribute ? &model->entities.items[owner_of(name)].attributes.items[name->attribute->attribute] : NULL;
}

static void note_access(Effects *effects, bool changes, const void *thing, const char *name, Pos pos) {
    Linter *linter = effects->linter;
    Map *map = changes ? &effects->changed : &effects->read;
    if (map_get_pointer(map, thing))
        return;
    Access *access = ARENA_NEW(linter->arena, Access);
    *access = (Access){thing, name, is_in_model(linter, pos) ? pos : effects->at};
    map_put_pointer(linter->arena, map, thing, access);
    if (!changes)
        VEC_PUSH(linter->arena, &effects->reads, access);
}

// Time passes without recomputing anything, as every modeller expects.
static void note_name(Effects *effects, bool changes, const Name *name, Pos pos) {
    const Attribute *attribute = is_state(name) ? attribute_named(effects->linter->model, name) : NULL;
    if (is_state(name) && !(attribute && attribute->time_like) && (changes || is_in_model(effects->linter, pos)))
        note_access(effects, changes, name, attribute ? attribute->name : name->text, pos);
}

static void note_operation(Effects *effects, const Tree *tree) {
    bool changes_set = tree->op == OP_SET_INSERT || tree->op == OP_SET_ERASE;
    if (changes_set || tree->op == OP_SET_COUNT) {
        const EntitySet *set = &effects->linter->model->sets.items[tree->x];
        note_access(effects, changes_set, set, set->name, tree->pos);
    } else if (tree->op == OP_NEW_ENTITY) {
        effects->makes[tree->x] = true;
    } else if (tree->op == OP_MARK && tree->c_offset == ENTITY_MARKS) {
        effects->any_marks |= (uint64_t)tree->k;
    } else if (tree->name && tree->name->kind == NAME_ATTRIBUTE) {
        note_name(effects, true, tree->name, tree->pos);
        effects->marks[owner_of(tree->name)] |= (uint64_t)tree->k;
    }
}

static void note_call(Effects *effects, const Routine *routine, Pos pos) {
    if (routine->author == BY_LIBRARY || map_get_pointer(&effects->met, routine))
        return;
    map_put_pointer(effects->linter->arena, &effects->met, routine, routine);
    Pos outer = effects->at;
    effects->at = is_in_model(effects->linter, pos) ? pos : outer;
    walk_trees(routine->body, note_effect, effects);
    effects->at = outer;
}

// What a block does before its entity finishes matters to no event of that entity.
static bool finishes(const Tree *block) {
    FOR_EACH (item, block->list)
        if ((*item)->kind == TREE_CALL && (*item)->routine && strcmp((*item)->routine->name, "Finish") == 0)
            return true;
    return false;
}

static bool note_effect(void *context, const Tree *tree) {
    Effects *effects = context;
    if (tree->kind == TREE_LOAD || tree->kind == TREE_STORE)
        note_name(effects, tree->kind == TREE_STORE, tree->a->name, tree->pos);
    else if (tree->kind == TREE_OPERATION || tree->kind == TREE_CHANGE)
        note_operation(effects, tree);
    else if (tree->kind == TREE_CALL && tree->routine)
        note_call(effects, tree->routine, tree->pos);
    return tree->kind != TREE_SEQUENCE || !finishes(tree);
}

static Effects *effects_of(Linter *linter, const Event *event, const Tree *code) {
    Effects *effects = ARENA_NEW(linter->arena, Effects);
    int32_t kinds = linter->model->entities.count;
    *effects = (Effects){linter, event, .marks = ARENA_ARRAY(linter->arena, uint64_t, kinds),
                         .makes = ARENA_ARRAY(linter->arena, bool, kinds)};
    walk_trees(code, note_effect, effects);
    return effects;
}

// Each self-scheduling attribute is a statement of one event, and changes at times of its own.
static void add_causes(Linter *linter, AllEffects *causes, const Event *event, const Tree *code) {
    if (event->self_scheduling && code->kind == TREE_SCOPE)
        add_causes(linter, causes, event, code->a);
    else if (event->self_scheduling && code->kind == TREE_SEQUENCE)
        FOR_EACH (statement, code->list)
            add_causes(linter, causes, event, *statement);
    else
        VEC_PUSH(linter->arena, causes, effects_of(linter, event, code));
}

static const Tree *body_of(const Linter *linter, int32_t function) {
    return linter->checked->routines.items[function]->body;
}

// An event that makes entities of a kind is taken to assign only theirs.
static bool goes_unnoticed(const Effects *cause, const Access *read, int32_t kind, int32_t bit) {
    const Model *model = cause->linter->model;
    bool is_set = false;
    FOR_EACH (set, model->sets)
        is_set |= read->thing == set;
    int32_t owner = is_set ? NONE : owner_of(read->thing);
    return map_get_pointer(&cause->changed, read->thing) &&
           cause->event != &model->entities.items[kind].events.items[bit] &&
           !((cause->marks[kind] | cause->any_marks) >> bit & 1) && !(owner != NONE && cause->makes[owner]);
}

static void lint_event(Linter *linter, AllEffects causes, int32_t kind, int32_t bit) {
    const Event *event = &linter->model->entities.items[kind].events.items[bit];
    const Effects *timing = effects_of(linter, event, body_of(linter, event->time_function));
    FOR_EACH (at, timing->reads) {
        const Access *read = *at;
        if (map_get_pointer(&timing->changed, read->thing)) // its own scratch space
            continue;
        FOR_EACH (cause, causes) {
            if (!goes_unnoticed(*cause, read, kind, bit))
                continue;
            const Access *change = map_get_pointer(&(*cause)->changed, read->thing);
            WARN(linter, read->pos,
                 "the time of event '%s' depends on '%s', but is not recomputed when that changes; only an attribute "
                 "that the time function itself names, as x or link->x, recomputes it",
                 event->name, read->name);
            if ((*cause)->event->self_scheduling)
                NOTE(linter, change->pos, "it changes with a self-scheduling attribute");
            else
                NOTE(linter, change->pos, "event '%s' changes it", (*cause)->event->name);
            break;
        }
    }
}

void lint_stale_events(Linter *linter) {
    const Model *model = linter->model;
    AllEffects causes = {0};
    FOR_EACH (entity, model->entities)
        FOR_EACH (event, entity->events)
            add_causes(linter, &causes, event, body_of(linter, event->function));
    for (int32_t kind = 0; kind < model->entities.count; kind++)
        for (int32_t bit = 0; bit < model->entities.items[kind].events.count && bit < 64; bit++)
            if (!model->entities.items[kind].events.items[bit].self_scheduling)
                lint_event(linter, causes, kind, bit);
}
