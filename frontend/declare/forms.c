// The rows of the derived attributes. The groups and the arithmetic, down to its parentheses, decide results.
#include "frontend/declare/forms.h"

#include <string.h>

const char *const CHANGE_TESTS[CHANGE_COUNT] = {
    [CHANGE_ENTRANCE] = "__new == $1",
    [CHANGE_EXIT] = "__old == $1",
    [CHANGE_TRANSITION] = "__old == $1 && __new == $2",
};

// ---- Changes

static const Action UNDERGONE = {YIELDS_BOOL, 4, ACTION_RESET, .on_change = "@ = true;"};
static const Action COUNT = {YIELDS_COUNTER, 5, ACTION_RESET, .on_change = "@ = @ + 1;"};
static const Action FIRST = {YIELDS_VALUE, 3, ACTION_RESET | ACTION_BEFORE_HELPER, &UNDERGONE,
                             .on_change = "if (!$h) @ = $v;"};
static const Action LATEST = {YIELDS_VALUE, 5, ACTION_RESET, .on_change = "@ = $v;"};
static const Action SUM = {YIELDS_SUM, 5, ACTION_RESET, .on_change = "@ = @ + ($T)$v;"};
static const Action CUMULATION = {YIELDS_REAL, 5, ACTION_VALUE_TIME_LIKE,
                                  .on_change = "@ = @ + (real)(__new - __old) * $v;"};

#define SPLIT_OF(value) "__op_SPLIT((real)" value ", $P)"
static const Action SPLIT = {YIELDS_ENUMERATION, 5, .on_change = "@ = " SPLIT_OF("$o") ";",
                             .at_initialization = "@ = " SPLIT_OF("$o") ";"};
// Its first constant is the name of the aggregation's table.
static const Action AGGREGATE = {YIELDS_ENUMERATION, 5, .on_change = "@ = $1[$o];", .at_initialization = "@ = $1[$o];"};

// ---- Durations and spells

#define RUNNING (ACTION_SPELL | ACTION_CONTINUOUS)
#define STEP "if ($g) @ = @ + __step;"
#define WEIGHTED_STEP "if ($g) @ = @ + __step * $v;"
#define ENDS_WITH_SPELL "if (!__new) @ = 0;"
#define COMPLETED (ACTION_SPELL | ACTION_BEFORE_HELPER)
#define KEEPS_SPELL "if (!__new) @ = $h;"

static const Action DURATION = {YIELDS_TIME, 2, RUNNING, .on_step = STEP};
static const Action WEIGHTED = {YIELDS_REAL, 2, RUNNING, .on_step = WEIGHTED_STEP};
static const Action ACTIVE_DURATION = {YIELDS_TIME, 4, RUNNING, .on_step = STEP, .on_spell = ENDS_WITH_SPELL};
static const Action ACTIVE_WEIGHTED = {YIELDS_REAL, 4, RUNNING, .on_step = WEIGHTED_STEP, .on_spell = ENDS_WITH_SPELL};
static const Action ACTIVE_DELTA = {YIELDS_SUM,
                                    4,
                                    RUNNING,
                                    &LATEST,
                                    .on_spell = ENDS_WITH_SPELL,
                                    .on_value = "if (om_active && $c) @ = ($T)$v - ($T)$h;"};
static const Action COMPLETED_DURATION = {YIELDS_TIME, 3, COMPLETED, &ACTIVE_DURATION, .on_spell = KEEPS_SPELL};
static const Action COMPLETED_WEIGHTED = {YIELDS_REAL, 3, COMPLETED | ACTION_VALUE_TIME_LIKE, &ACTIVE_WEIGHTED,
                                          .on_spell = KEEPS_SPELL};
static const Action COMPLETED_DELTA = {YIELDS_SUM, 3, COMPLETED, &ACTIVE_DELTA, .on_spell = KEEPS_SPELL};

// ---- Timers. A change of a timer makes the self-scheduling event dirty

#define STOP "$t = time_infinite;"
#define DELAY_AT_ENTRY "if ($o == $1) $t = time + (Time)$2; else " STOP " @ = 0;"
#define DELAY_ON_CHANGE "if (__new == $1) $t = time + (Time)$2; else if (__old == $1) { @ = 0; " STOP " }"

static const Action TRIGGER = {YIELDS_BOOL, 1, .on_change = "@ = true; $t = time;", .at_entry = STOP " @ = false;",
                               .when_due = "@ = false; " STOP};
static const Action DELAY = {YIELDS_BOOL, 5, .on_change = DELAY_ON_CHANGE, .at_entry = DELAY_AT_ENTRY,
                             .when_due = "@ = true; " STOP};
static const Action TICKS = {YIELDS_COUNTER, 5, .on_change = DELAY_ON_CHANGE, .at_entry = DELAY_AT_ENTRY,
                             .when_due = "@ = @ + 1; $t = time + $2;"};
static const Action LIMITED_TICKS = {YIELDS_COUNTER, 5, .on_change = DELAY_ON_CHANGE, .at_entry = DELAY_AT_ENTRY,
                                     .when_due = "@ = @ + 1; if (@ < $3) $t = time + $2; else " STOP};

typedef enum { CLOCK_AGE, CLOCK_TIME, CLOCK_DURATION, CLOCK_SPELL, CLOCK_WEIGHTED, CLOCK_COUNT } Clock;

// The next change of an attribute that follows a weighted duration, which must not run backwards.
#define WEIGHTED_WAIT(limit) \
    "if ($v < 0) __native_fail(\"a self-scheduling weighted duration has a negative weight\");\n" \
    "if ($g && $v > 0 && " limit " < 1e38) $t = time + __op_FMAX(0, (" limit " - $o) / $v); else " STOP
#define WEIGHTED_CLOCK(first, limit) \
    .at_entry = "@ = " first ";\n" WEIGHTED_WAIT(limit), .on_value = WEIGHTED_WAIT(limit), \
    .on_spell = "if ($o == 0) @ = " first ";\n" WEIGHTED_WAIT(limit), .when_due = "@ = @ + 1;\n" WEIGHTED_WAIT(limit)

#define WHOLE(value) "(int)__op_FLOOR(" value ")"

static const Action WHOLE_CLOCKS[CLOCK_COUNT] = {
    [CLOCK_AGE] = {YIELDS_INTEGER, 5, .on_start = "@ = " WHOLE("age") "; $t = time + (1 - (age - " WHOLE("age") "));",
                   .when_due = "@ = @ + 1; $t = __now + 1;"},
    [CLOCK_TIME] = {YIELDS_INTEGER, 5, .on_start = "@ = " WHOLE("__new") "; $t = 1 + " WHOLE("__new") ";",
                    .when_due = "@ = @ + 1; $t = __now + 1;"},
    [CLOCK_DURATION] = {YIELDS_INTEGER, 5, .at_entry = "@ = 0; if ($g) $t = time + 1; else " STOP,
                        .on_spell = "if (__new) $t = time + (1 - ($o - (int)$o)); else " STOP,
                        .when_due = "@ = @ + 1; $t = time + 1;"},
    [CLOCK_SPELL] = {YIELDS_INTEGER, 5, .at_entry = STOP " @ = 0;",
                     .on_spell = "@ = 0; if (__new) $t = time + 1; else " STOP,
                     .when_due = "@ = @ + 1; $t = time + 1;"},
    [CLOCK_WEIGHTED] = {YIELDS_INTEGER, 5, WEIGHTED_CLOCK("0", "(@ + 1)")},
};

#define MOVE_TO(interval) "int __interval = " interval "; @ = __interval;\n"
#define UPPER "__$T::bounds[__interval + 1]"
#define WIDTH "(" UPPER " - __$T::bounds[__interval])"
#define UNTIL(condition, time) "if (" condition " && __interval < $L) $t = " time "; else " STOP

static const Action SPLIT_CLOCKS[CLOCK_COUNT] = {
    [CLOCK_AGE] = {YIELDS_ENUMERATION, 5,
                   .on_start = MOVE_TO(SPLIT_OF("age")) UNTIL("true", "time + (" UPPER " - age)"),
                   .when_due = MOVE_TO("@ + 1") UNTIL("true", "__now + (Time_t)" WIDTH)},
    [CLOCK_TIME] = {YIELDS_ENUMERATION, 5,
                    .on_start = MOVE_TO(SPLIT_OF("__new")) UNTIL("true", "time + (" UPPER " - __new)"),
                    .when_due = MOVE_TO("@ + 1") UNTIL("true", "__now + (Time_t)" WIDTH)},
    [CLOCK_DURATION] = {YIELDS_ENUMERATION, 5, .at_entry = MOVE_TO(SPLIT_OF("0")) UNTIL("$g", "time + " UPPER),
                        .on_spell = "int __interval = @;\n" UNTIL("__new", "time + " UPPER " - $o"),
                        .when_due = MOVE_TO("@ + 1") UNTIL("true", "time + " WIDTH)},
    [CLOCK_SPELL] = {YIELDS_ENUMERATION, 5, .at_entry = STOP " @ = " SPLIT_OF("0") ";",
                     .on_spell = MOVE_TO(SPLIT_OF("0")) UNTIL("__new", "time + " UPPER),
                     .when_due = MOVE_TO("@ + 1") UNTIL("true", "time + " WIDTH)},
    [CLOCK_WEIGHTED] = {YIELDS_ENUMERATION, 5, WEIGHTED_CLOCK(SPLIT_OF("0"), "__$T::bounds[@ + 1]")},
};

// ---- Multilinks

#define EXTREME(better, worse) \
    .evaluation = "$T __best = $0; bool __found = false;\n" \
                  "$( $T __item = __other->$v;\n" \
                  "if (!__found || __item " better " __best) __best = __item;\n" \
                  "__found = true; $) @ = __best;", \
    .on_member = "$T __best = __other->@;\n" \
                 "if (__new " better " __best) __other->@ = __new;\n" \
                 "else if (__old == __best && __new " worse " __best) __other->__update_@();"

static const Action MEMBERS = {YIELDS_COUNTER, GROUP_LAST, .evaluation = "@ = __$o_size();"};
static const Action TOTAL = {YIELDS_SUM, GROUP_LAST, ACTION_VALUE_TIME_LIKE,
                             .evaluation = "$T __sum = 0;\n$( $T __item = __other->$v; __sum += __item; $) @ = __sum;",
                             .on_member = "__other->@ = __other->@ + __new - __old;"};
static const Action LEAST = {YIELDS_VALUE, GROUP_LAST, ACTION_VALUE_TIME_LIKE, EXTREME("<", ">")};
static const Action GREATEST = {YIELDS_VALUE, GROUP_LAST, ACTION_VALUE_TIME_LIKE, EXTREME(">", "<")};

// ---- Forms

#define FOR_EACH_CHANGE(before, after, value, action) \
    {before "entrance" after, "ok" value, CHANGE_ENTRANCE, action}, \
        {before "exit" after, "ok" value, CHANGE_EXIT, action}, \
        {before "transition" after, "okk" value, CHANGE_TRANSITION, action}, { \
        before "change" after, "o" value, CHANGE_ANY, action \
    }

const Form FORMS[] = {
    FOR_EACH_CHANGE("undergone_", "", "", &UNDERGONE),
    FOR_EACH_CHANGE("", "s", "", &COUNT),
    FOR_EACH_CHANGE("value_at_first_", "", "v", &FIRST),
    FOR_EACH_CHANGE("value_at_latest_", "", "v", &LATEST),
    FOR_EACH_CHANGE("value_at_", "s", "v", &SUM),
    FOR_EACH_CHANGE("trigger_", "s", "", &TRIGGER),
    {"weighted_cumulation", "ov", CHANGE_ANY, &CUMULATION},
    {"split", "op", CHANGE_ANY, &SPLIT},
    {"aggregate", "oc", CHANGE_ANY, &AGGREGATE},
    {"duration", "", CHANGE_ANY, &DURATION},
    {"duration", "ok", CHANGE_ANY, &DURATION},
    {"weighted_duration", "v", CHANGE_ANY, &WEIGHTED},
    {"weighted_duration", "okv", CHANGE_ANY, &WEIGHTED},
    {"active_spell_duration", "ok", CHANGE_ANY, &ACTIVE_DURATION},
    {"active_spell_weighted_duration", "okv", CHANGE_ANY, &ACTIVE_WEIGHTED},
    {"active_spell_delta", "okv", CHANGE_ANY, &ACTIVE_DELTA},
    {"completed_spell_duration", "ok", CHANGE_ANY, &COMPLETED_DURATION},
    {"completed_spell_weighted_duration", "okv", CHANGE_ANY, &COMPLETED_WEIGHTED},
    {"completed_spell_delta", "okv", CHANGE_ANY, &COMPLETED_DELTA},
    {"duration_trigger", "okk", CHANGE_ANY, &DELAY},
    {"duration_counter", "okk", CHANGE_ANY, &TICKS},
    {"duration_counter", "okkk", CHANGE_ANY, &LIMITED_TICKS},
    {"self_scheduling_int", "o", CHANGE_ANY, NULL},
    {"self_scheduling_split", "op", CHANGE_ANY, NULL},
    {"count", "m", CHANGE_ANY, &MEMBERS},
    {"sum_over", "ma", CHANGE_ANY, &TOTAL},
    {"min_over", "ma", CHANGE_ANY, &LEAST},
    {"max_over", "ma", CHANGE_ANY, &GREATEST},
    {NULL, NULL, CHANGE_ANY, NULL},
};

static const struct {
    const char *former, *current;
} RENAMED[] = {
    {"duration_dummy", "duration_trigger"},
    {"current_spell_duration", "active_spell_duration"},
    {"current_spell_weighted_duration", "active_spell_weighted_duration"},
    {"current_spell_delta", "active_spell_delta"},
    {"previous_spell_duration", "completed_spell_duration"},
    {"previous_spell_weighted_duration", "completed_spell_weighted_duration"},
    {"previous_spell_delta", "completed_spell_delta"},
    {"first_changes", "undergone_change"},
    {"first_entrances", "undergone_entrance"},
};

const char *form_current_name(const char *name) {
    for (size_t i = 0; i < COUNT_OF(RENAMED); i++)
        if (strcmp(name, RENAMED[i].former) == 0)
            return RENAMED[i].current;
    return name;
}

const Action *form_action(const Form *form, const Field *observed) {
    if (form->action)
        return form->action;
    const Action *clocks = strchr(form->arguments, 'p') ? SPLIT_CLOCKS : WHOLE_CLOCKS;
    const Action *followed = observed->form ? observed->form->action : NULL;
    if (observed == observed->entity->age || observed == observed->entity->time)
        return &clocks[observed == observed->entity->age ? CLOCK_AGE : CLOCK_TIME];
    if (followed == &DURATION || followed == &ACTIVE_DURATION)
        return &clocks[followed == &DURATION ? CLOCK_DURATION : CLOCK_SPELL];
    return followed == &WEIGHTED || followed == &ACTIVE_WEIGHTED ? &clocks[CLOCK_WEIGHTED] : NULL;
}
