// A story as a page: for each entity a lane for each event and each attribute, on one axis of time, and then all the
// steps. Marks are links to their steps, so the page needs its script only to zoom and to search.
#include <math.h>
#include <string.h>

#include "tools/trace/story.h"
#include "tools/web/html.h"
#include "vm/data/cells.h"

enum { MOST_LIVES = 60, COLOURS = 8, TICKS = 10 };

typedef struct {
    const Story *story;
    Buf *out;
    double start, end;
} Timeline;

static double share_at(const Timeline *timeline, double time) {
    return 100 * (time - timeline->start) / (timeline->end - timeline->start);
}

static int index_of(const Story *story, const Step *step) {
    return (int)(step - story->steps.items);
}

// Ticks fall on multiples of 1, 2 or 5 times a power of ten.
static void add_axis(const Timeline *timeline) {
    double rough = (timeline->end - timeline->start) / TICKS, power = pow(10, floor(log10(rough)));
    double gap = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    buf_puts(timeline->out, "<div class=\"lane axis\"><div class=\"name\">time</div><div class=\"track\">");
    for (int i = 0; i <= TICKS; i++) {
        double time = (ceil(timeline->start / gap) + i) * gap;
        if (time <= timeline->end)
            buf_printf(timeline->out, "<span style=\"left:%.4f%%\">%s</span>", share_at(timeline, time),
                       time_text(timeline->story, time));
    }
    buf_puts(timeline->out, "</div></div>\n");
}

static void open_lane(const Timeline *timeline, const char *name, const Doc *doc) {
    const char *label = doc_label(doc, timeline->story->language, "");
    html_printf(timeline->out,
                "<div class=\"lane\"><div class=\"name\" title=\"%s\"><code>%s</code> <span>%s</span></div>"
                "<div class=\"track\">",
                *label ? label : name, name, strcmp(label, name) != 0 ? label : "");
}

static void add_event_lane(const Timeline *timeline, Who who, int32_t event) {
    const Story *story = timeline->story;
    bool is_open = false;
    FOR_EACH (step, story->steps) {
        if (step->kind != STEP_EVENT || step->event != event || !same_who(step->who, who))
            continue;
        if (!is_open)
            open_lane(timeline, step_name(story, step), &type_of(story, who)->events.items[event].doc);
        is_open = true;
        buf_printf(timeline->out, "<a class=\"mark%s\" style=\"left:%.4f%%\" ", step->failed ? " failed" : "",
                   share_at(timeline, step->time));
        html_printf(timeline->out, "href=\"#step-%d\" title=\"%s at %s\"></a>", index_of(story, step),
                    step_name(story, step), time_text(story, step->time));
    }
    buf_puts(timeline->out, is_open ? "</div></div>\n" : "");
}

// A value of an attribute from some step on.
typedef struct {
    const Step *step;
    double time;
    const char *value;
} Spell;

typedef VEC(Spell) Spells;

// When the story starts after the entry, the first change tells what came before it.
static Spells spells_of(const Timeline *timeline, Who who, int32_t attribute, double *end) {
    const Story *story = timeline->story;
    Spells spells = {0};
    *end = timeline->end;
    FOR_EACH (step, story->steps) {
        *end = step->kind == STEP_EXIT && same_who(step->who, who) ? step->time : *end;
        FOR_EACH (change, step->changes) {
            if (change->attribute != attribute || !same_who(change->who, who))
                continue;
            if (!spells.count && change->from)
                VEC_PUSH(story->arena, &spells, (Spell){step, timeline->start, change->from});
            VEC_PUSH(story->arena, &spells, (Spell){step, step->time, change->to});
        }
    }
    return spells;
}

// Levels have a colour each, and numbers take turns between two shades.
static int colour_of(const Story *story, const Attribute *attribute, const char *value, int32_t turn) {
    const Enumeration *levels =
        attribute->enumeration == NONE ? NULL : &story->solo.model->enumerations.items[attribute->enumeration];
    for (int32_t i = 0; levels && i < levels->levels.count; i++)
        if (strcmp(levels->levels.items[i].external, value) == 0)
            return i % COLOURS;
    return attribute->target != NONE ? *value ? 1 + turn % (COLOURS - 1) : 0 : COLOURS + turn % 2;
}

static const char *level_label(const Story *story, const Attribute *attribute, const char *value) {
    const Enumeration *levels =
        attribute->enumeration == NONE ? NULL : &story->solo.model->enumerations.items[attribute->enumeration];
    for (int32_t i = 0; levels && levels->kind == ENUMERATION_CLASSIFICATION && i < levels->levels.count; i++)
        if (strcmp(levels->levels.items[i].external, value) == 0)
            return doc_label(&levels->levels.items[i].doc, story->language, value);
    return value_text(story, attribute, value);
}

static void add_attribute_lane(const Timeline *timeline, Who who, int32_t index) {
    const Story *story = timeline->story;
    const Attribute *attribute = &type_of(story, who)->attributes.items[index];
    double end;
    Spells spells = spells_of(timeline, who, index, &end);
    if (!spells.count ||
        (attribute->kind == ATTRIBUTE_DERIVED && !story->interest.all && !story->interest.attributes.count))
        return;
    open_lane(timeline, attribute->name, &attribute->doc);
    for (int32_t i = 0; i < spells.count; i++) {
        const Spell *spell = &spells.items[i];
        double left = share_at(timeline, spell->time), until = i + 1 < spells.count ? spell[1].time : end;
        const char *text = level_label(story, attribute, spell->value);
        buf_printf(timeline->out, "<a class=\"spell colour-%d\" style=\"left:%.4f%%;width:%.4f%%\" ",
                   colour_of(story, attribute, spell->value, i), left, share_at(timeline, until) - left);
        html_printf(timeline->out, "href=\"#step-%d\" title=\"%s, from %s to %s\"><span>%s</span></a>",
                    index_of(story, spell->step), text, time_text(story, spell->time), time_text(story, until), text);
    }
    buf_puts(timeline->out, "</div></div>\n");
}

static void add_lives(const Timeline *timeline) {
    const Story *story = timeline->story;
    VEC(Who) lives = {0};
    FOR_EACH (step, story->steps) {
        bool is_new = story->interest.entity == NONE || lives.count == 0;
        Who who = story->interest.entity == NONE || step->who.id == story->interest.entity || !step->changes.count
                      ? step->who
                      : step->changes.items[0].who;
        FOR_EACH (known, lives)
            is_new &= !same_who(*known, who);
        if (is_new && lives.count <= MOST_LIVES && (story->interest.entity == NONE || who.id == story->interest.entity))
            VEC_PUSH(story->arena, &lives, who);
    }
    for (int32_t i = 0; i < lives.count && i < MOST_LIVES; i++) {
        const EntityType *type = type_of(story, lives.items[i]);
        html_printf(timeline->out, "<h3><span>%s</span></h3>\n", who_text(story, lives.items[i]));
        for (int32_t event = 0; event < type->events.count; event++)
            add_event_lane(timeline, lives.items[i], event);
        for (int32_t attribute = 0; attribute < type->attributes.count; attribute++)
            add_attribute_lane(timeline, lives.items[i], attribute);
    }
    if (lives.count > MOST_LIVES)
        html_printf(timeline->out, "<p>Only the first %d entities are drawn.</p>\n", MOST_LIVES);
}

static void add_detail(const Story *story, const Step *step, Who who, const char *name, const char *now,
                       const char *was, Buf *out) {
    bool is_own = same_who(who, step->who);
    html_printf(out, "<div>%s%s<code>%s</code> <b>%s</b>", is_own ? "" : who_text(story, who), is_own ? "" : ": ", name,
                now);
    if (was)
        html_printf(out, " <span>was %s</span>", was);
    buf_puts(out, "</div>");
}

static void add_row(const Story *story, const Step *step, Buf *out) {
    html_printf(out, "<tr id=\"step-%d\" class=\"%s\"><td>%s<td>%s<td>%s<th>%s<td>", index_of(story, step),
                step->failed ? "failed" : "", time_text(story, step->time), time_text(story, step->age),
                who_text(story, step->who), step_name(story, step));
    FOR_EACH (change, step->changes) {
        const Attribute *attribute = attribute_of_change(story, change);
        add_detail(story, step, change->who, attribute->name, value_text(story, attribute, change->to),
                   change->from ? value_text(story, attribute, change->from) : NULL, out);
    }
    buf_puts(out, "<td>");
    FOR_EACH (schedule, step->schedules)
        add_detail(story, step, schedule->who, event_name(story, schedule->who, schedule->event),
                   time_text(story, schedule->to), isnan(schedule->from) ? NULL : time_text(story, schedule->from),
                   out);
    buf_putc(out, '\n');
}

void story_add_page(const Story *story, const char *error, Buf *out) {
    static const char *const styles[] = {"page/base.css", "page/trace.css", NULL};
    static const char *const scripts[] = {"page/trace.js", NULL};
    const Model *model = story->solo.model;
    Buf body = {.arena = story->arena};
    Timeline timeline = {story, &body, INFINITY, -INFINITY};
    FOR_EACH (step, story->steps) {
        timeline.start = fmin(timeline.start, step->time);
        timeline.end = fmax(timeline.end, step->time);
    }
    timeline.start = isfinite(timeline.start) ? timeline.start : 0;
    timeline.end = timeline.end > timeline.start ? timeline.end : timeline.start + 1;
    html_printf(&body,
                "<header><h1>%s</h1><label>Zoom <input id=\"zoom\" type=\"range\" min=\"0\" max=\"6\" step=\"0.1\" "
                "value=\"0\"></label><input id=\"search\" type=\"search\" placeholder=\"Find steps\"></header>\n",
                story_title(story));
    if (*error)
        html_printf(&body, "<pre class=\"error\">%s</pre>\n", error);
    buf_puts(&body, "<section id=\"timeline\"><div id=\"lanes\">\n");
    add_axis(&timeline);
    add_lives(&timeline);
    buf_puts(&body, "</div></section>\n<section id=\"steps\"><table>\n"
                    "<thead><tr><th>Time<th>Age<th>Entity<th>Event<th>Changes<th>Rescheduled</thead><tbody>\n");
    FOR_EACH (step, story->steps)
        add_row(story, step, &body);
    buf_puts(&body, "</table></section>\n");
    const char *language = model->languages.count ? model->languages.items[story->language].name : "";
    html_add_page(out, &(Page){story_title(story), language, styles, scripts, body.text, false});
}
