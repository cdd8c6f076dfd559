// mgvm trace: the life story of a case or an entity; or a checksum for each case.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"
#include "tools/trace/checksums.h"
#include "tools/trace/story.h"
#include "vm/base/text.h"
#include "vm/data/staging.h"
#include "vm/sim/random.h"

enum { MOST_STEPS = 10000, MOST_MEMBER = 1 << 20 };

// ---- Options

static bool has_event(const Model *model, Suggestion *suggestion) {
    FOR_EACH (entity, model->entities) {
        FOR_EACH (event, entity->events) {
            const char *name = event->self_scheduling ? "self_scheduling" : event->name;
            if (strcmp(name, suggestion->wanted) == 0)
                return true;
            suggestion_offer(suggestion, name);
        }
    }
    return false;
}

static bool has_attribute(const Model *model, Suggestion *suggestion) {
    FOR_EACH (entity, model->entities) {
        FOR_EACH (attribute, entity->attributes) {
            if (attribute->kind == ATTRIBUTE_INTERNAL)
                continue;
            if (strcmp(attribute->name, suggestion->wanted) == 0)
                return true;
            suggestion_offer(suggestion, attribute->name);
        }
    }
    return false;
}

// Commas separate names, but for those within the parentheses of a derived attribute.
static Strings read_names(Call *call, const Model *model, OptionId option, bool (*has)(const Model *, Suggestion *)) {
    Strings names = {0};
    FOR_EACH (given, call->given[option]) {
        for (const char *start = *given, *end; *start; start = end + (*end == ',')) {
            int depth = 0;
            for (end = start; *end && (*end != ',' || depth > 0); end++)
                depth += (*end == '(') - (*end == ')');
            Suggestion suggestion = {.wanted = arena_copy(&call->arena, start, (size_t)(end - start))};
            if (!has(model, &suggestion))
                diag_error(&call->diags, "the model has no %s '%s'%s", options[option].name, suggestion.wanted,
                           suggestion_text(&call->arena, &suggestion));
            VEC_PUSH(&call->arena, &names, suggestion.wanted);
        }
    }
    return names;
}

static void show_log(void *context, int32_t member, const char *text) {
    (void)context;
    (void)member;
    (void)fputs(text, stderr);
}

// The attribute case_seed holds the member above the 31 bits of the seed, and an entity's id tells its member too.
static Solo choose_case(Call *call, const Subject *subject) {
    int64_t seed = (int64_t)call_number(call, OPTION_CASE_SEED, NONE),
            entity = (int64_t)call_number(call, OPTION_ENTITY, NONE);
    int64_t implied = seed > RANDOM_MODULUS ? seed >> 31 : entity != NONE ? entity % subject->scenario.members : 0;
    bool names_case = seed != NONE || call_has(call, OPTION_CASE);
    if (names_case && subject->model->time_based)
        diag_error(&call->diags, "a time-based model has no cases; choose an entity with --entity");
    if (implied >= MOST_MEMBER || (seed != NONE && (seed & RANDOM_MODULUS) % RANDOM_MODULUS == 0))
        diag_error(&call->diags, "%s cannot be the seed of a case", call_text(call, OPTION_CASE_SEED));
    return (Solo){.model = subject->model,
                  .scenario = &subject->scenario,
                  .member = (int32_t)call_number(call, OPTION_MEMBER, (double)(implied % MOST_MEMBER)),
                  .one_case = !subject->model->time_based && (names_case || entity == NONE),
                  .seed = seed == NONE ? NONE : seed & RANDOM_MODULUS,
                  .index = seed == NONE ? (int64_t)call_number(call, OPTION_CASE, 0) : NONE,
                  .host = {.log = call_has(call, OPTION_QUIET) ? NULL : show_log}};
}

// ---- A story

static bool show_story(Call *call, const Story *story) {
    const char *path = call_text(call, OPTION_OUTPUT);
    Screen screen = console_screen(call);
    Buf text = {.arena = &call->arena}, error = {.arena = &call->arena};
    if (path) {
        diags_format(&call->diags, false, &error);
        story_add_page(story, buf_text(&error), &text);
    } else if (call_has(call, OPTION_JSON)) {
        story_add_json(story, &text);
    } else {
        story_add_text(story, &screen, &text);
    }
    if (!(path ? file_replace(path, text.text, text.length, &call->diags) : console_print(call, &text)))
        return false;
    if (story->solo.is_foreign)
        console_say(call, "No case of member %d has this seed, so it was given to the first.", story->solo.member);
    if (story->is_cut)
        console_say(call, "Later steps are left out; --full shows all, and --from, --entity and --event choose fewer.");
    if (path)
        console_say(call, "%s in %s", counted(&call->arena, story->steps.count, "step", "steps"), path);
    return true;
}

static bool tell_story(Call *call, const Subject *subject) {
    Story story = {.arena = &call->arena, .solo = choose_case(call, subject), .language = subject->language};
    story.interest = (Interest){.entity = (int64_t)call_number(call, OPTION_ENTITY, NONE),
                                .events = read_names(call, subject->model, OPTION_EVENT, has_event),
                                .attributes = read_names(call, subject->model, OPTION_ATTRIBUTE, has_attribute),
                                .from = call_number(call, OPTION_FROM, -INFINITY),
                                .to = call_number(call, OPTION_TO, INFINITY),
                                .all = call_has(call, OPTION_ALL),
                                .most_steps = call_has(call, OPTION_FULL) ? 0 : MOST_STEPS};
    if (call->diags.errors)
        return false;
    bool done = story_take(&story, &call->diags);
    if (done && !story.has_entity && story.interest.entity != NONE) {
        diag_error(&call->diags, "no entity with the entity_id %" PRId64 " enters %s of member %d",
                   story.interest.entity, story.solo.one_case ? "this case" : "the simulation", story.solo.member);
        return false;
    }
    return (done || story.has_entity) && show_story(call, &story) && done;
}

// ---- Checksums

typedef struct {
    Call *call;
    const char *other;   // what is left of the file to compare with, or NULL
    int64_t lines;       // that agree, or were printed
    const char *parting; // this run's first line that differs
    bool is_stuck;       // standard output takes no more
} Listener;

static bool take_line(void *context, const char *line) {
    Listener *listener = context;
    size_t length = strlen(line);
    if (!listener->other) {
        listener->is_stuck = printf("%s\n", line) < 0;
    } else if (strncmp(listener->other, line, length) == 0 && strchr("\n", listener->other[length])) {
        listener->other += length + (listener->other[length] == '\n');
    } else {
        listener->parting = arena_string(&listener->call->arena, line);
        return false;
    }
    listener->lines++;
    return !listener->is_stuck;
}

static const char *field_of(Call *call, const char *line, int index) {
    for (; index > 0; index--)
        line = strchr(line, ',') + 1;
    return arena_copy(&call->arena, line, strcspn(line, ","));
}

static bool report_parting(Call *call, const Subject *subject, const Listener *listener) {
    const char *line = listener->parting, *other = listener->other, *path = call_text(call, OPTION_AGAINST);
    Buf text = {.arena = &call->arena};
    if (!line && !*other) {
        buf_printf(&text, "The runs agree in %s.\n",
                   subject->model->time_based
                       ? counted(&call->arena, listener->lines - 1, "unit of time", "units of time")
                       : counted(&call->arena, listener->lines - 1, "case", "cases"));
        return console_print(call, &text);
    }
    if (!line) {
        buf_printf(&text, "The runs agree as far as this one goes, but %s goes on.\n", path);
    } else if (subject->model->time_based) {
        const char *member = field_of(call, line, 0), *time = field_of(call, line, 1);
        buf_printf(&text, "The runs part in member %s, within the unit of time from %s.\n  %s --member %s --from %s\n",
                   member, time, subject_trace_command(call, &call->arena, &subject->scenario), member, time);
    } else {
        const char *member = field_of(call, line, 0), *seed = field_of(call, line, 2);
        buf_printf(&text, "The runs part at case %s of member %s.\n  %s --member %s --case-seed %s\n",
                   field_of(call, line, 1), member, subject_trace_command(call, &call->arena, &subject->scenario),
                   member, seed);
    }
    console_print(call, &text);
    return false;
}

static bool sum_cases(Call *call, const Subject *subject) {
    const char *path = call_text(call, OPTION_AGAINST), *problem = NULL;
    Listener listener = {.call = call};
    Checksums checksums = {{subject->model, &subject->scenario, .seed = NONE},
                           read_names(call, subject->model, OPTION_ATTRIBUTE, has_attribute),
                           take_line,
                           &listener};
    Text other = {0};
    if (path && (problem = text_read(&call->arena, path, &other)))
        diag_file_error(&call->diags, path, "cannot be read: %s", problem);
    listener.other = other.text;
    if (!call->diags.errors && !take_line(&listener, checksums_header(subject->model)) && path)
        diag_file_error(&call->diags, path, "is not what --checksums prints for this kind of model");
    bool done = !call->diags.errors, is_one = call_has(call, OPTION_MEMBER);
    int32_t first = (int32_t)call_number(call, OPTION_MEMBER, 0), end = is_one ? first + 1 : subject->scenario.members;
    for (int32_t member = first; done && !listener.parting && !listener.is_stuck && member < end; member++) {
        checksums.solo.member = member;
        done = checksums_take(&checksums, &call->diags);
    }
    return done &&
           (path ? report_parting(call, subject, &listener) : console_print(call, &(Buf){0}) && !listener.is_stuck);
}

bool command_trace(Call *call) {
    static const OptionId of_stories[] = {OPTION_CASE_SEED, OPTION_CASE, OPTION_ENTITY, OPTION_EVENT,
                                          OPTION_FROM,      OPTION_TO,   OPTION_JSON,   OPTION_OUTPUT};
    bool sums = call_has(call, OPTION_CHECKSUMS) || call_has(call, OPTION_AGAINST);
    for (size_t i = 0; sums && i < COUNT_OF(of_stories); i++)
        if (call_has(call, of_stories[i]))
            return call_misuse(call, "--%s does not go with checksums", options[of_stories[i]].name);
    if (call_has(call, OPTION_CASE_SEED) && call_has(call, OPTION_CASE))
        return call_misuse(call, "give --case-seed or --case, not both");
    if (call_has(call, OPTION_JSON) && call_has(call, OPTION_OUTPUT))
        return call_misuse(call, "give --json or -o, not both");
    return with_observable_subject(call, call_operand(call, 1), sums ? sum_cases : tell_story);
}
