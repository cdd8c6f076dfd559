// A life story: what happened to one entity or to all those of one case, step by step. story.c takes it down from a
// running machine, and tell.c and timeline.c show it.
#pragma once

#include "tools/trace/solo.h"
#include "vm/data/screen.h"

typedef struct {
    int32_t type, id;
} Who;

typedef struct {
    Who who;
    int32_t attribute;
    const char *from, *to; // as in microdata; `from` is NULL on entry
} Change;

typedef struct {
    Who who;
    int32_t event;
    double from, to; // infinite for never; `from` is NaN on entry, and for the event that has just run
} Schedule;

typedef enum { STEP_ENTRY, STEP_EVENT, STEP_EXIT, STEP_BETWEEN } StepKind; // the last: code outside any event

typedef struct {
    StepKind kind;
    Who who;
    int32_t event; // or NONE
    double time, age;
    bool failed; // the run ended in it, or in the time functions after it
    VEC(Change) changes;
    VEC(Schedule) schedules;
} Step;

typedef VEC(Step) Steps;

// What to take down. Empty lists of names stand for all.
typedef struct {
    int64_t entity; // an id, or NONE for all
    Strings events, attributes;
    double from, to;
    bool all;           // also derived attributes, and those that follow time
    int32_t most_steps; // or 0
} Interest;

typedef struct {
    Arena *arena;
    Solo solo;
    Interest interest;
    int32_t language;
    Steps steps;
    bool is_cut;     // at most_steps
    bool has_entity; // some entity of interest has entered
} Story;

// Fills in the last three. After a run-time error the story holds what led to it.
bool story_take(Story *story, Diags *diags);

bool is_named(Strings names, const char *name);

static inline const EntityType *type_of(const Story *story, Who who) {
    return &story->solo.model->entities.items[who.type];
}

static inline const Attribute *attribute_of_change(const Story *story, const Change *change) {
    return &type_of(story, change->who)->attributes.items[change->attribute];
}

static inline bool same_who(Who a, Who b) {
    return a.type == b.type && a.id == b.id;
}

// ---- tell.c. Texts are in the story's arena

const char *story_title(const Story *story);
const char *who_text(const Story *story, Who who);
const char *time_text(const Story *story, double time);
const char *value_text(const Story *story, const Attribute *attribute, const char *value); // for reading by eye
const char *event_name(const Story *story, Who who, int32_t event);
const char *step_name(const Story *story, const Step *step);

void story_add_text(const Story *story, const Screen *screen, Buf *out);
void story_add_json(const Story *story, Buf *out);

// ---- timeline.c

void story_add_page(const Story *story, const char *error, Buf *out); // `error` may be ""
