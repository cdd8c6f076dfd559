// mgvm run: a model and a scenario to tables.
#include "tools/libmgvm/destination.h"
#include "tools/libmgvm/execute.h"
#include "tools/libmgvm/recording.h"
#include "tools/mgvm/console.h"
#include "tools/mgvm/job.h"
#include "vm/run/profile.h"
#include "vm/run/workspace.h"

static bool show(Call *call, const Outcome *outcome) {
    Screen screen = console_screen(call);
    Buf text = {.arena = &call->arena};
    terminal_tables(outcome, &screen, &text);
    return console_print(call, &text);
}

static void summarize(Call *call, const Outcome *outcome, double seconds) {
    const Results *results = outcome->results;
    const char *path = call_text(call, OPTION_OUTPUT);
    Arena *arena = &call->arena;
    int32_t tables = 0, hidden = 0;
    for (int32_t i = 0; i < outcome->model->tables.count; i++) {
        tables += results->tables[i].values != NULL;
        hidden += results->tables[i].values && outcome->model->tables.items[i].hidden;
    }
    Buf line = {.arena = arena};
    if (!outcome->model->time_based)
        buf_printf(&line, "%s, ", counted(arena, results->cases, "case", "cases"));
    buf_printf(&line, "%s and %s in %.2f s", counted(arena, results->entities, "entity", "entities"),
               counted(arena, results->events, "event", "events"), seconds);
    if (path)
        buf_printf(&line, "; %s in %s", counted(arena, tables, "table", "tables"), path);
    else if (hidden && !call_has(call, OPTION_FULL))
        buf_printf(&line, "; the model hides %s, which --full shows", counted(arena, hidden, "table", "tables"));
    if (!path && outcome->files.count)
        buf_printf(&line, "; the model wrote %s, which -o would keep",
                   counted(arena, outcome->files.count, "file", "files"));
    console_say(call, "%s", line.text);
}

static bool run_and_write(Call *call, const Outcome *wanted, const Recording *recording, const Observer *observer) {
    const char *path = call_text(call, OPTION_OUTPUT);
    const Destination *destination = path ? destination_of(path) : NULL;
    Results results = {0};
    Outcome outcome = *wanted;
    outcome.results = &results;
    outcome.spool = recording->spool;
    Progress progress;
    RunOptions running = progress_start(&progress, call, outcome.scenario->members);
    running.keep_members = destination && destination_wants_members(destination, &outcome);
    running.observer = observer ? observer : recording->observer;
    outcome.cancel = running.cancel;
    bool ran = job_join_cluster(call, recording->model, outcome.scenario, &running) &&
               execute_scenario(recording->model, outcome.scenario, &running, call_has(call, OPTION_ALLOW_EXEC),
                                &results, &call->diags);
    double seconds = progress_end(&progress);
    if (!ran)
        return false;
    console_report(call);
    outcome.files = workspace_files(outcome.scenario->workspace, &call->arena, false);
    bool done = destination ? destination_write(destination, &outcome, path, &call->diags) : show(call, &outcome);
    if (done)
        summarize(call, &outcome, seconds);
    arena_free(&results.arena);
    return done;
}

static bool run_observed(Call *call, const Subject *subject, const Observer *observer) {
    const char *path = call_text(call, OPTION_OUTPUT);
    const Destination *destination = path ? destination_of(path) : NULL;
    Outcome outcome = {.model = subject->model,
                       .scenario = &subject->scenario,
                       .language = subject->language,
                       .member_values = call_has(call, OPTION_MEMBER_VALUES)};
    if (destination && !destination->check(&outcome, path, &call->diags))
        return false;
    Recording recording;
    bool done = recording_start(&recording, subject->model, &subject->scenario, path, &call->diags) &&
                run_and_write(call, &outcome, &recording, observer);
    recording_free(&recording);
    return done;
}

static bool run(Call *call, const Subject *subject) {
    if (!call_has(call, OPTION_PROFILE))
        return run_observed(call, subject, NULL);
    if (subject->scenario.microdata.count)
        return call_misuse(call, "a run cannot write microdata while it is profiled");
    if (subject->scenario.feedbacks.count)
        return call_misuse(call, "a run that has feedbacks cannot be profiled");
    Profile *profile = ARENA_NEW(&call->arena, Profile);
    profile_start(profile, subject->model);
    bool done = run_observed(call, subject, &profile->observer);
    profile_stop(profile);
    Buf text = {.arena = &call->arena};
    buf_puts(&text, call_has(call, OPTION_OUTPUT) ? "" : "\n");
    if (done)
        profile_report(profile, call_has(call, OPTION_FULL), &text);
    profile_free(profile);
    return done && console_print(call, &text);
}

static bool run_as_job(Call *call, const Subject *subject) {
    return job_perform(call, subject, run);
}

bool command_run(Call *call) {
    if (call_has(call, OPTION_MEMBER_VALUES) && !call_has(call, OPTION_OUTPUT))
        return call_misuse(call, "--member-values needs -o, to say where they go");
    if ((call_has(call, OPTION_MICRODATA) || call_has(call, OPTION_TRACK)) && !call_has(call, OPTION_OUTPUT))
        return call_misuse(call, "--microdata and --track need -o, to say where the rows go");
    return with_subject(call, call_operand(call, 1), run_as_job);
}
