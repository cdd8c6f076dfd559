// The derived attributes as data: each form crosses a kind of change of the observed attribute with an action.
#pragma once

#include "frontend/declare/declarer.h"

typedef enum { CHANGE_ANY, CHANGE_ENTRANCE, CHANGE_EXIT, CHANGE_TRANSITION, CHANGE_COUNT } Change;

typedef enum {
    YIELDS_BOOL,
    YIELDS_COUNTER,
    YIELDS_INTEGER,
    YIELDS_REAL,
    YIELDS_TIME,
    YIELDS_VALUE,      // the type of the value
    YIELDS_SUM,        // real or integer, as suits the value
    YIELDS_ENUMERATION // the one that the call names
} Yield;

enum {
    ACTION_SPELL = 1 << 0,           // it has the condition `observed == constant`, if it has an observed attribute
    ACTION_RESET = 1 << 1,           // it forgets what happened before the entity entered the simulation
    ACTION_CONTINUOUS = 1 << 2,      // it is time-like
    ACTION_VALUE_TIME_LIKE = 1 << 3, // it is time-like if its value is
    ACTION_BEFORE_HELPER = 1 << 4,   // it reads its helper before the same change reaches that
};

// The texts are templates, and NULL where there is nothing to do.
typedef struct Action {
    Yield yields;
    int group;
    unsigned flags;
    const struct Action *helper;
    const char *on_change; // of the observed field, when the form's kind of change it is
    const char *on_value, *on_spell;
    const char *on_step;  // of time, for an active entity
    const char *on_start; // a change of time or of the observed field, before the entity enters the simulation
    const char *at_initialization, *at_entry;
    const char *when_due; // it makes the attribute self-scheduling
    // An aggregate over a multilink:
    const char *evaluation;
    const char *on_member; // a change of the value in a member, whose owner is __other
} Action;

// A letter of `arguments` is o for the observed attribute, k for a constant, v for the value, p for a partition, c for
// a classification, m for a multilink, and a for an attribute of its members.
struct Form {
    const char *name, *arguments;
    Change change;
    const Action *action; // NULL when it depends on what is observed: see form_action
};

extern const Form FORMS[]; // it ends with one that has no name
extern const char *const CHANGE_TESTS[CHANGE_COUNT];

const char *form_current_name(const char *name); // for a name from early Modgen; otherwise `name`

// Returns NULL when a self-scheduling attribute cannot follow what it observes.
const Action *form_action(const Form *form, const Field *observed);
