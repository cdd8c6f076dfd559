// mgvm sweep: one scenario over a grid or a table of parameter values.
#include "tools/libmgvm/sweep.h"

#include "tools/libmgvm/destination.h"
#include "tools/mgvm/console.h"
#include "tools/mgvm/job.h"
#include "vm/data/scenario.h"

static bool read_points(Call *call, Points *points) {
    FOR_EACH (path, call->given[OPTION_POINTS])
        if (!points_add_table(points, *path, &call->diags))
            return false;
    FOR_EACH (list, call->given[OPTION_VARY]) {
        const char *sign = assignment_sign(*list);
        if (!points_add_list(points, arena_copy(&call->arena, *list, (size_t)(sign - *list)), sign + 1, &call->diags))
            return false;
    }
    return true;
}

static bool sweep(Call *call, const Subject *subject) {
    const char *folder = call_text(call, OPTION_OUTPUT);
    Points points = {.sources.arena = &call->arena};
    if (!read_points(call, &points))
        return false;
    Progress progress;
    Results totals = {0};
    RunOptions running = progress_start(&progress, call, subject->scenario.members);
    bool done = job_join_cluster(call, subject->model, &subject->scenario, &running) &&
                sweep_run(subject->model, &subject->scenario, &points, &running, folder, &totals, &call->diags);
    double seconds = progress_end(&progress);
    console_report(call);
    if (done)
        console_say(call, "%s and %s in %.2f s; the tables are in %s",
                    counted(&call->arena, points_count(&points), "point", "points"),
                    counted(&call->arena, totals.events, "event", "events"), seconds, folder);
    return done;
}

static bool sweep_as_job(Call *call, const Subject *subject) {
    return job_perform(call, subject, sweep);
}

bool command_sweep(Call *call) {
    if (!call_has(call, OPTION_VARY) && !call_has(call, OPTION_POINTS))
        return call_misuse(call, "'mgvm sweep' needs --vary or --points");
    if (*destination_of(call_text(call, OPTION_OUTPUT))->ending)
        return call_misuse(call, "a sweep writes a folder of CSV files, not a database or a workbook");
    return with_subject(call, call_operand(call, 1), sweep_as_job);
}
