// A story as lines of text, and as JSON.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "tools/trace/story.h"
#include "vm/data/cells.h"
#include "vm/data/csv.h"
#include "vm/data/json.h"

enum { DECIMALS = 6, LONGEST_VALUE = 60 };

// ---- Words

const char *story_title(const Story *story) {
    const Solo *solo = &story->solo;
    Buf title = {.arena = story->arena};
    buf_printf(&title, "%s, member %d", solo->model->name, solo->member);
    if (solo->seed != NONE && !solo->is_foreign)
        buf_printf(&title, ", case %" PRId64, solo->index);
    if (solo->seed != NONE)
        buf_printf(&title, ", case seed %" PRId64, solo->seed);
    if (story->interest.entity != NONE)
        buf_printf(&title, ", entity %" PRId64, story->interest.entity);
    return title.text;
}

const char *who_text(const Story *story, Who who) {
    return arena_printf(story->arena, "%s %d", type_of(story, who)->name, who.id);
}

const char *time_text(const Story *story, double time) {
    if (!isfinite(time) || fabs(time) >= 1e15)
        return time == INFINITY ? "never" : arena_printf(story->arena, "%g", time);
    char *text = arena_printf(story->arena, "%.*f", DECIMALS, time + 0.0), *end = text + strlen(text);
    while (end[-1] == '0')
        end--;
    end[end[-1] == '.' ? -1 : 0] = '\0';
    return text;
}

const char *value_text(const Story *story, const Attribute *attribute, const char *value) {
    Number number;
    if (attribute->target != NONE && !*value)
        return "none";
    if (attribute->target != NONE)
        return arena_printf(story->arena, "%s %.*s%s", story->solo.model->entities.items[attribute->target].name,
                            LONGEST_VALUE, value, strlen(value) > LONGEST_VALUE ? "..." : "");
    if (!scalar_is_real(attribute->scalar) || !number_parse(span_of(value), &number) || !isfinite(number.value))
        return value;
    return fabs(number.value) >= 1 ? time_text(story, number.value) : arena_printf(story->arena, "%g", number.value);
}

const char *event_name(const Story *story, Who who, int32_t event) {
    const Event *about = &type_of(story, who)->events.items[event];
    return about->self_scheduling ? "self_scheduling" : about->name;
}

const char *step_name(const Story *story, const Step *step) {
    static const char *const names[] = {
        [STEP_ENTRY] = "enters", [STEP_EXIT] = "leaves", [STEP_BETWEEN] = "is changed between events"};
    return step->kind == STEP_EVENT ? event_name(story, step->who, step->event) : names[step->kind];
}

// ---- Text

static void add_subject(const Story *story, const Step *step, Who who, int indent, Buf *out) {
    buf_printf(out, "%*s", indent, "");
    if (!same_who(who, step->who))
        buf_printf(out, "%s: ", who_text(story, who));
}

static void add_details(const Story *story, const Screen *screen, const Step *step, int indent, Buf *out) {
    FOR_EACH (change, step->changes) {
        const Attribute *attribute = attribute_of_change(story, change);
        add_subject(story, step, change->who, indent, out);
        buf_printf(out, "%s = ", attribute->name);
        screen_add_styled(out, screen, STYLE_RISEN,
                          screen->whole && attribute->target == NONE ? change->to
                                                                     : value_text(story, attribute, change->to));
        if (change->from)
            screen_add_styled(out, screen, STYLE_FAINT,
                              arena_printf(story->arena, " (was %s)", value_text(story, attribute, change->from)));
        buf_putc(out, '\n');
    }
    FOR_EACH (schedule, step->schedules) {
        add_subject(story, step, schedule->who, indent, out);
        buf_printf(out, "next %s: ", event_name(story, schedule->who, schedule->event));
        screen_add_styled(out, screen, STYLE_FALLEN, time_text(story, schedule->to));
        if (!isnan(schedule->from))
            screen_add_styled(out, screen, STYLE_FAINT,
                              arena_printf(story->arena, " (was %s)", time_text(story, schedule->from)));
        buf_putc(out, '\n');
    }
}

void story_add_text(const Story *story, const Screen *screen, Buf *out) {
    int width = 4;
    FOR_EACH (step, story->steps) {
        int length = (int)strlen(time_text(story, step->time));
        width = length > width ? length : width;
    }
    screen_add_styled(out, screen, STYLE_BOLD, story_title(story));
    buf_puts(out, "\n\n");
    FOR_EACH (step, story->steps) {
        buf_printf(out, "%-*s  %s ", width, time_text(story, step->time), who_text(story, step->who));
        screen_add_styled(out, screen, STYLE_BOLD, step_name(story, step));
        if (fabs(step->age - step->time) > 1e-7)
            screen_add_styled(out, screen, STYLE_FAINT,
                              arena_printf(story->arena, ", at age %s", time_text(story, step->age)));
        buf_puts(out, step->failed ? "  <- the run fails here\n" : "\n");
        add_details(story, screen, step, width + 4, out);
    }
}

// ---- JSON

static void add_who(const Story *story, Who who, Buf *out) {
    buf_puts(out, "\"entity\": ");
    json_add_string(out, type_of(story, who)->name);
    buf_printf(out, ", \"entity_id\": %d", who.id);
}

static void add_number(Buf *out, const char *key, double value) {
    buf_printf(out, ", \"%s\": ", key);
    json_add_number(out, value);
}

static void add_value(const Story *story, const Attribute *attribute, const char *key, const char *value, Buf *out) {
    const Enumeration *levels =
        attribute->enumeration == NONE ? NULL : &story->solo.model->enumerations.items[attribute->enumeration];
    buf_printf(out, ", \"%s\": ", key);
    if (attribute->kind == ATTRIBUTE_MULTILINK) {
        buf_putc(out, '[');
        for (; *value; value++)
            buf_putc(out, *value == ' ' ? ',' : *value);
        buf_putc(out, ']');
    } else if (levels && (levels->kind == ENUMERATION_CLASSIFICATION || levels->kind == ENUMERATION_PARTITION)) {
        json_add_string(out, value);
    } else {
        buf_puts(out, *value && !strstr(value, "inf") ? value : "null");
    }
}

static void add_step(const Story *story, const Step *step, Buf *out) {
    static const char *const kinds[] = {"entry", "event", "exit", "between"};
    buf_printf(out, "  {\"kind\": \"%s\", ", kinds[step->kind]);
    add_who(story, step->who, out);
    if (step->kind == STEP_EVENT)
        buf_printf(out, ", \"event\": \"%s\"", step_name(story, step));
    add_number(out, "time", step->time);
    add_number(out, "age", step->age);
    buf_puts(out, step->failed ? ", \"failed\": true, \"changes\": [" : ", \"changes\": [");
    FOR_EACH (change, step->changes) {
        const Attribute *attribute = attribute_of_change(story, change);
        buf_puts(out, change > step->changes.items ? ", {" : "{");
        add_who(story, change->who, out);
        buf_puts(out, ", \"attribute\": ");
        json_add_string(out, attribute->name);
        if (change->from)
            add_value(story, attribute, "from", change->from, out);
        add_value(story, attribute, "to", change->to, out);
        buf_putc(out, '}');
    }
    buf_puts(out, "], \"scheduled\": [");
    FOR_EACH (schedule, step->schedules) {
        buf_puts(out, schedule > step->schedules.items ? ", {" : "{");
        add_who(story, schedule->who, out);
        buf_printf(out, ", \"event\": \"%s\"", event_name(story, schedule->who, schedule->event));
        if (!isnan(schedule->from))
            add_number(out, "from", schedule->from);
        add_number(out, "to", schedule->to);
        buf_putc(out, '}');
    }
    buf_puts(out, "]}");
}

void story_add_json(const Story *story, Buf *out) {
    const Solo *solo = &story->solo;
    buf_printf(out, "{\"member\": %d", solo->member);
    add_number(out, "case", solo->seed == NONE || solo->is_foreign ? NAN : (double)solo->index);
    add_number(out, "case_seed", solo->seed == NONE ? NAN : (double)solo->seed);
    buf_puts(out, ", \"steps\": [");
    FOR_EACH (step, story->steps) {
        buf_puts(out, step > story->steps.items ? ",\n" : "\n");
        add_step(story, step, out);
    }
    buf_puts(out, "\n]}\n");
}
