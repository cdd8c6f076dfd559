// Changes are found by comparing each entity of interest with what it was, at each end of an event. So, like a table, a
// story does not see a value that lasts for only a part of an event.
#include "tools/trace/story.h"

#include <math.h>
#include <string.h>

#include "vm/data/cells.h"
#include "vm/run/rows.h"

enum { CROWD = 500 };

typedef struct {
    int64_t bits;
    Buf text;
} Remembered;

// An entity of interest while it is in the simulation.
typedef struct {
    const Entity *entity;
    Who who;
    Remembered *values; // for each attribute
    double *times;      // for each event; NaN until it is known
    int64_t entered_in; // the batch that holds its entry, at the index `entry`
    int32_t entry;
    int32_t index; // in Scribe.lives
} Watched;

typedef struct {
    Story *story;
    VEC(Watched *) by_slot;
    VEC(Watched *) lives;
    // The steps since the last event began, which is the first of them. Its time functions have yet to add to them.
    Arena scratch;
    Steps open;
    int64_t batch;
    bool has_event, in_event;
    bool is_behind; // the lives have not been looked at since before Interest.from
    bool is_over;
    Buf text;
} Scribe;

bool is_named(Strings names, const char *name) {
    FOR_EACH (known, names)
        if (strcmp(*known, name) == 0)
            return true;
    return false;
}

// ---- Steps

static Step *open_step(Scribe *scribe, StepKind kind, const Entity *entity, Who who, int32_t event) {
    return VEC_PUSH(&scribe->scratch, &scribe->open,
                    (Step){kind, who, event, entity->time, entity->age, .failed = false});
}

static bool is_wanted(const Story *story, const Step *step) {
    const Interest *interest = &story->interest;
    if (step->failed)
        return true;
    if (step->time < interest->from || step->time > interest->to)
        return false;
    if (step->kind == STEP_ENTRY || step->kind == STEP_EXIT)
        return true;
    if (interest->events.count &&
        !(step->kind == STEP_EVENT && is_named(interest->events, event_name(story, step->who, step->event))))
        return false;
    if (interest->attributes.count && !interest->events.count)
        return step->changes.count > 0;
    return interest->entity == NONE || interest->entity == step->who.id || step->changes.count || step->schedules.count;
}

// Unless they are asked for, derived attributes are shown only where nothing else explains an event.
static bool hides_derived(const Story *story, const Step *step) {
    bool is_explained =
        step->kind != STEP_EVENT || !type_of(story, step->who)->events.items[step->event].self_scheduling;
    FOR_EACH (change, step->changes)
        is_explained |= attribute_of_change(story, change)->kind != ATTRIBUTE_DERIVED;
    return is_explained && !story->interest.all && !story->interest.attributes.count;
}

static void keep_step(Story *story, const Step *step) {
    Arena *arena = story->arena;
    Step *kept = VEC_PUSH(arena, &story->steps,
                          (Step){step->kind, step->who, step->event, step->time, step->age, .failed = step->failed});
    bool hides = hides_derived(story, step);
    FOR_EACH (change, step->changes)
        if (!hides || attribute_of_change(story, change)->kind != ATTRIBUTE_DERIVED)
            VEC_PUSH(arena, &kept->changes,
                     (Change){change->who, change->attribute, change->from ? arena_string(arena, change->from) : NULL,
                              arena_string(arena, change->to)});
    FOR_EACH (schedule, step->schedules)
        VEC_PUSH(arena, &kept->schedules, *schedule);
}

static void close_steps(Scribe *scribe) {
    Story *story = scribe->story;
    FOR_EACH (step, scribe->open) {
        if (!is_wanted(story, step))
            continue;
        if (story->interest.most_steps && story->steps.count >= story->interest.most_steps && !step->failed)
            story->is_cut = true;
        else
            keep_step(story, step);
    }
    arena_reset(&scribe->scratch);
    scribe->open = (Steps){0};
    scribe->has_event = false;
    scribe->batch++;
}

// ---- Attributes

// Of derived attributes only the self-scheduling ones, which have an event.
static bool is_shown(const Interest *interest, const Attribute *attribute) {
    if (!attribute->maintained || attribute->kind == ATTRIBUTE_INTERNAL)
        return false;
    if (interest->attributes.count)
        return is_named(interest->attributes, attribute->name);
    if (interest->all)
        return true;
    if (attribute->kind == ATTRIBUTE_DERIVED)
        return strncmp(attribute->name, "self_scheduling_", 16) == 0 || strncmp(attribute->name, "trigger_", 8) == 0 ||
               strncmp(attribute->name, "duration_counter", 16) == 0 ||
               strncmp(attribute->name, "duration_trigger", 16) == 0;
    return attribute->kind != ATTRIBUTE_BUILTIN && !attribute->time_like;
}

// Brings one value up to date, and returns what it was if that differs; otherwise NULL.
static const char *renew(Scribe *scribe, const Machine *machine, Watched *life, int32_t index) {
    const Attribute *attribute = &type_of(scribe->story, life->who)->attributes.items[index];
    Remembered *value = &life->values[index];
    int64_t bits = 0;
    memcpy(&bits, (const uint8_t *)life->entity + attribute->offset, (size_t)scalar_size(attribute->scalar));
    if (value->text.text && bits == value->bits && attribute->kind != ATTRIBUTE_MULTILINK &&
        attribute->kind != ATTRIBUTE_LINK)
        return NULL;
    value->bits = bits;
    scribe->text.length = 0;
    buf_puts(&scribe->text, "");
    attribute_add_text(machine, &scribe->text, attribute, life->entity, buf_puts);
    if (value->text.text && strcmp(value->text.text, scribe->text.text) == 0)
        return NULL;
    Buf earlier = value->text;
    value->text = scribe->text;
    scribe->text = earlier;
    return buf_text(&earlier);
}

// `step` is an index in the open steps, or NONE for a step of its own between events, when time passing is no change.
static void look_at(Scribe *scribe, const Machine *machine, Watched *life, int32_t step, bool tells) {
    const EntityType *type = type_of(scribe->story, life->who);
    bool is_between = step == NONE;
    for (int32_t i = 0; i < type->attributes.count; i++) {
        const Attribute *attribute = &type->attributes.items[i];
        if (!is_shown(&scribe->story->interest, attribute) || (is_between && tells && attribute->time_like))
            continue;
        const char *from = renew(scribe, machine, life, i);
        if (!from || !tells)
            continue;
        if (step == NONE) {
            step = scribe->open.count;
            open_step(scribe, STEP_BETWEEN, life->entity, life->who, NONE);
        }
        Step *to = &scribe->open.items[step];
        VEC_PUSH(&scribe->scratch, &to->changes,
                 (Change){life->who, i, to->kind == STEP_ENTRY ? NULL : arena_string(&scribe->scratch, from),
                          arena_string(&scribe->scratch, life->values[i].text.text)});
    }
}

static Watched **place_of(Scribe *scribe, const Machine *machine, const Entity *entity) {
    uint32_t slot = population_find(&machine->population, &machine->memory, entity);
    while ((uint32_t)scribe->by_slot.count <= slot)
        VEC_PUSH(NULL, &scribe->by_slot, NULL);
    return &scribe->by_slot.items[slot];
}

static void look_at_entity(Scribe *scribe, const Machine *machine, const Entity *entity) {
    Watched *life = entity ? *place_of(scribe, machine, entity) : NULL;
    if (life)
        look_at(scribe, machine, life, scribe->in_event ? 0 : NONE, true);
}

// In a crowd, only at the entity of the event and at those whose events or tables it has touched.
static void look_at_all(Scribe *scribe, const Machine *machine) {
    bool is_early = machine->clock < scribe->story->interest.from;
    if (!is_early && (scribe->is_behind || scribe->lives.count <= CROWD)) {
        FOR_EACH (life, scribe->lives)
            look_at(scribe, machine, *life, scribe->in_event ? 0 : NONE, !scribe->is_behind);
    } else if (!is_early) {
        look_at_entity(scribe, machine, machine->running.entity);
        FOR_EACH (dirty, machine->dirty)
            look_at_entity(scribe, machine, entity_at(&machine->memory, dirty->entity));
    }
    scribe->is_behind = is_early;
}

// ---- Lives

static void watched_free(const Story *story, Watched *life) {
    for (int32_t i = 0; i < type_of(story, life->who)->attributes.count; i++)
        buf_free(&life->values[i].text);
    mem_free(life->values);
    mem_free(life->times);
    mem_free(life);
}

static void enter(Scribe *scribe, const Machine *machine, const Notice *notice) {
    Story *story = scribe->story;
    Who who = {notice->type, notice->entity->id};
    if (story->interest.entity != NONE && story->interest.entity != who.id)
        return;
    const EntityType *type = type_of(story, who);
    Watched *life = *VEC_PUSH(NULL, &scribe->lives, mem_alloc(sizeof(Watched)));
    *life = (Watched){notice->entity,
                      who,
                      mem_alloc((size_t)type->attributes.count * sizeof(Remembered)),
                      mem_alloc((size_t)type->events.count * sizeof(double)),
                      scribe->batch,
                      scribe->open.count,
                      scribe->lives.count - 1};
    for (int32_t i = 0; i < type->events.count; i++)
        life->times[i] = NAN;
    *place_of(scribe, machine, notice->entity) = life;
    story->has_entity = true;
    if (!story->solo.model->time_based) {
        story->solo.seed = machine_case_seed(machine);
        story->solo.index = machine->cases.next - 1;
    }
    open_step(scribe, STEP_ENTRY, notice->entity, who, NONE);
    look_at(scribe, machine, life, life->entry, true);
}

static void leave(Scribe *scribe, const Machine *machine, const Entity *entity) {
    Watched **place = place_of(scribe, machine, entity), *life = *place;
    if (!life)
        return;
    look_at(scribe, machine, life, scribe->in_event ? 0 : NONE, !scribe->is_behind);
    open_step(scribe, STEP_EXIT, entity, life->who, NONE);
    Watched *last = scribe->lives.items[--scribe->lives.count];
    scribe->lives.items[last->index = life->index] = last;
    *place = NULL;
    watched_free(scribe->story, life);
    scribe->is_over = scribe->story->interest.entity != NONE;
}

static void schedule(Scribe *scribe, const Machine *machine, const Notice *notice) {
    Watched *life = *place_of(scribe, machine, notice->entity);
    double time = notice->time < machine->never ? notice->time : isnan(notice->time) ? NAN : INFINITY;
    if (!life || life->times[notice->index] == time)
        return;
    const Story *story = scribe->story;
    Schedule schedule = {life->who, notice->index, life->times[notice->index], time};
    life->times[notice->index] = time;
    if (story->interest.attributes.count &&
        !is_named(story->interest.events, event_name(story, life->who, notice->index)))
        return;
    Step *step = life->entered_in == scribe->batch ? &scribe->open.items[life->entry]
                 : scribe->has_event               ? scribe->open.items
                                                   : open_step(scribe, STEP_BETWEEN, life->entity, life->who, NONE);
    VEC_PUSH(&scribe->scratch, &step->schedules, schedule);
}

// ---- Notices

static bool begin_event(Scribe *scribe, const Machine *machine, const Notice *notice) {
    look_at_all(scribe, machine);
    close_steps(scribe);
    // One case or one entity is followed to its end all the same, as an error may be what it is traced for.
    const Story *story = scribe->story;
    bool has_enough = story->is_cut && !story->solo.one_case && story->interest.entity == NONE;
    if (has_enough || scribe->is_over || (notice->time > story->interest.to && story->has_entity))
        return false;
    Watched *life = *place_of(scribe, machine, notice->entity);
    if (life)
        life->times[notice->index] = NAN;
    open_step(scribe, STEP_EVENT, notice->entity, (Who){notice->type, notice->entity->id}, notice->index);
    scribe->has_event = scribe->in_event = true;
    return true;
}

static bool take_notice(void *context, const Machine *machine, const Notice *notice) {
    Scribe *scribe = context;
    switch (notice->kind) {
    case NOTICE_ENTERED: enter(scribe, machine, notice); break;
    case NOTICE_EXITING: leave(scribe, machine, notice->entity); break;
    case NOTICE_TIMED: schedule(scribe, machine, notice); break;
    case NOTICE_EVENT_BEGINS: return begin_event(scribe, machine, notice);
    case NOTICE_EVENT_ENDED:
        look_at_all(scribe, machine);
        scribe->in_event = false;
        break;
    case NOTICE_CASE_ENDED: close_steps(scribe); return !scribe->is_over;
    default: break;
    }
    return true;
}

static void end_story(void *context, const Machine *machine, bool failed) {
    Scribe *scribe = context;
    if (failed)
        look_at_all(scribe, machine);
    if (failed && scribe->open.count && scribe->story->has_entity)
        scribe->open.items[scribe->has_event ? 0 : scribe->open.count - 1].failed = true;
    close_steps(scribe);
}

bool story_take(Story *story, Diags *diags) {
    Scribe scribe = {.story = story};
    story->solo.notice = take_notice;
    story->solo.ending = end_story;
    story->solo.context = &scribe;
    bool done = solo_run(&story->solo, diags);
    story->solo.context = NULL;
    FOR_EACH (life, scribe.lives)
        watched_free(story, *life);
    mem_free(scribe.lives.items);
    mem_free(scribe.by_slot.items);
    arena_free(&scribe.scratch);
    buf_free(&scribe.text);
    return done;
}
