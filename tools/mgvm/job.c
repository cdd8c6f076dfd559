#include "tools/mgvm/job.h"

#include <stdio.h>

#include "tools/libmgvm/destination.h"
#include "tools/mgvm/console.h"
#include "vm/run/workspace.h"

static void warn(void *context, const char *text) {
    (void)context;
    (void)fprintf(stderr, "warning: %s\n", text);
}

// A database holds many runs, which may well be under way together.
static bool open_workspace(Call *call, const Subject *subject, Workspace *workspace) {
    WorkspaceOptions wanted = {.model = subject->model,
                               .scenario = &subject->scenario,
                               .output = call_text(call, OPTION_OUTPUT),
                               .resume = call_has(call, OPTION_RESUME),
                               .warn = warn};
    if (wanted.resume && (!wanted.output || subject->scenario.microdata.count || call_has(call, OPTION_PROFILE)))
        return call_misuse(call, wanted.output ? "a run that writes microdata or is profiled cannot be resumed"
                                               : "--resume needs -o, as the run that it continues had");
    if (wanted.resume && subject->scenario.feedbacks.count)
        return call_misuse(call, "a run that has feedbacks cannot be resumed");
    if (!wanted.output)
        return true;
    if (destination_of(wanted.output)->write == database_write)
        wanted.label = subject->scenario.name;
    if (!workspace_open(workspace, &wanted, &call->diags))
        return false;
    if (wanted.resume)
        console_say(call, workspace->resumed ? "resuming the run that was cut short"
                                             : "no progress was saved, so the run starts from the beginning");
    return true;
}

static bool act_guarded(Call *call, const Subject *subject, bool (*act)(Call *call, const Subject *subject)) {
    volatile bool done = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        done = act(call, subject);
    else
        diag_out_of_memory(&call->diags);
    mem_guard_pop(&guard);
    return done;
}

bool job_perform(Call *call, const Subject *subject, bool (*act)(Call *call, const Subject *subject)) {
    Workspace workspace = {0};
    Subject working = *subject;
    working.scenario.workspace = &workspace;
    bool opened = open_workspace(call, subject, &workspace);
    bool done = opened && act_guarded(call, &working, act);
    if (workspace_close(&workspace, done) && opened) {
        if (!call->diags.errors && console_interrupted())
            diag_error(&call->diags, "interrupted");
        diag_add(&call->diags, DIAG_NOTE, NULL, (Pos){0},
                 "progress is saved: the same command with --resume continues");
    }
    return done;
}

bool job_join_cluster(Call *call, const Model *model, const Scenario *scenario, RunOptions *running) {
    bool stays_here = running->observer || scenario->feedbacks.count;
    if (call->cluster && stays_here)
        warn(NULL, "a run that writes microdata, has feedbacks or is profiled takes only the first rank");
    return !call->cluster || stays_here || call->cluster->join(call->cluster, model, scenario, running, &call->diags);
}
