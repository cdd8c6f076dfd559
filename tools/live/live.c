#include "tools/live/live.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "vm/base/file.h"

enum { FIRST_ESTIMATE_CASES = 256, LEAST_ESTIMATE_CASES = 64 };

// In seconds.
#define ESTIMATE_TIME 0.03 // of processor time
#define LOOK_INTERVAL 0.02 // between two looks at the files, or longer if they are so many that looking takes a while
#define SETTLE_TIME 0.01   // without further change, after which a save counts as complete
#define LONGEST_WAIT 0.1

static void set_stage(Live *live, Stage stage) {
    live->stage = stage;
    live->percent = 0;
    live->version++;
}

static void set_messages(Live *live, const Diags *of_run) {
    diags_free(&live->diags);
    diags_append(&live->diags, &live->build_diags);
    if (of_run)
        diags_append(&live->diags, of_run);
}

// An estimate of a run that then fails is no good, if there is anything better.
static void fail(Live *live, const Diags *of_run) {
    set_messages(live, of_run);
    if (live->full && live->shown != live->full) {
        run_hold(&live->shown, live->full);
        run_hold(&live->before, live->before_full);
    }
    set_stage(live, STAGE_FAILED);
}

// ---- Beginning

static void begin_build(Live *live) {
    task_end(&live->task, true);
    trail_free(&live->trail);
    trail_free(&live->data_trail);
    live->changes = 0;
    live->build_is_current = false;
    Build *build = mem_alloc(sizeof(Build));
    build->serial = ++live->serials;
    task_begin(&live->task, build, NULL);
    set_stage(live, STAGE_COMPILING);
}

// A case-based model runs the first of its cases. A time-based one has no smaller part than a member.
static bool cut_to_estimate(const Live *live, Run *run) {
    const Model *model = run->build->model;
    int32_t members = run->scenario.members;
    bool saves_little = live->estimate && live->full && live->estimate->seconds > 8 * ESTIMATE_TIME &&
                        live->estimate->seconds > live->full->seconds / 2;
    if (saves_little || (model->time_based && (members == 1 || model->method == METHOD_ASSEMBLE)))
        return false;
    if (model->time_based)
        run->scenario.members = 1;
    else
        run->scenario.most_cases = (live->estimate_cases + members - 1) / members;
    return true;
}

static void begin_run(Live *live, bool may_estimate) {
    Run *run = NULL;
    Diags diags = {0};
    task_end(&live->task, true);
    trail_free(&live->data_trail);
    run_hold(&run, run_new(live->build, ++live->serials));
    if (live->edits.length && !run_edit(run, live->edits.text, &diags)) {
        fail(live, &diags);
    } else {
        run->is_estimate = may_estimate && cut_to_estimate(live, run);
        set_messages(live, NULL);
        task_begin(&live->task, NULL, run);
        set_stage(live, run->is_estimate ? STAGE_ESTIMATING : STAGE_RUNNING);
    }
    diags_free(&diags);
    run_hold(&run, NULL);
}

// ---- Ending

static void end_build(Live *live) {
    diags_free(&live->build_diags);
    diags_append(&live->build_diags, &live->task.diags);
    if (!live->task.succeeded) {
        fail(live, NULL);
        return;
    }
    build_hold(&live->build, live->task.build);
    live->build_is_current = true;
    begin_run(live, true);
}

// The files that `file` parameters name join the trail only after a run, because the model may be what writes them.
static void follow_file_parameters(Live *live, const Run *run) {
    const Model *model = run->build->model;
    Arena arena = {0};
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const char *path = (const char *)run->scenario.values[i].items;
        if (model->parameters.items[i].scalar != SCALAR_TEXT || !path || !*path)
            continue;
        const char *near = run->scenario.folder ? path_find(&arena, run->scenario.folder, path) : NULL;
        path = near ? path_join(&arena, run->scenario.folder, near) : path;
        trail_add(&live->data_trail, path);
    }
    arena_free(&arena);
}

static void end_run(Live *live, Run *run) {
    run->is_estimate = false;
    run_hold(&live->before_full, live->full);
    run_hold(&live->before, live->full);
    run_hold(&live->full, run);
    run_hold(&live->shown, run);
    set_messages(live, &live->task.diags);
    if (!run->is_variant)
        run_hold(&live->baseline, run);
    if (live->baseline && run_has_size_of(live->baseline, run)) {
        set_stage(live, STAGE_DONE);
        return;
    }
    Run *baseline = run_new(live->build, ++live->serials);
    run_take_size(baseline, run);
    task_begin(&live->task, NULL, baseline);
    set_stage(live, STAGE_BASELINE);
}

// The number of cases changes only when it is far off, so that one estimate can be compared with the next.
static void end_estimate(Live *live, Run *run) {
    int64_t most = run->scenario.most_cases;
    double room = ESTIMATE_TIME / fmax(live->task.processor_seconds, ESTIMATE_TIME / 32);
    if (most && run->results.cases != most * run->scenario.members) { // the scenario has no more
        end_run(live, run);
        return;
    }
    if (most && (room > 3 || room < 1.0 / 3))
        live->estimate_cases = (int64_t)fmax((double)live->estimate_cases * room, LEAST_ESTIMATE_CASES);
    if (most && room > 3) {
        begin_run(live, true);
        return;
    }
    const Run *last = live->estimate;
    bool alike = last && last->results.cases == run->results.cases && last->results.members == run->results.members;
    run_hold(&live->before, alike ? live->estimate : NULL);
    run_hold(&live->estimate, run);
    run_hold(&live->shown, run);
    begin_run(live, false);
}

static void end_task(Live *live) {
    Run *run = NULL;
    task_end(&live->task, false);
    run_hold(&run, live->task.run);
    if (!run) {
        end_build(live);
    } else if (!live->task.succeeded) {
        fail(live, &live->task.diags);
    } else if (live->stage == STAGE_ESTIMATING) {
        end_estimate(live, run);
    } else if (live->stage == STAGE_RUNNING) {
        end_run(live, run);
    } else {
        run_hold(&live->baseline, run);
        set_stage(live, STAGE_DONE);
    }
    if (run && !live_is_busy(live))
        follow_file_parameters(live, run);
    run_hold(&run, NULL);
}

// ---- Saves

static void look_at_files(Live *live) {
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    uint64_t changes = trail_changes(&live->trail) + 2 * trail_changes(&live->data_trail);
    double interval = fmax(LOOK_INTERVAL, 50 * (clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start));
    if (changes && changes != live->changes) {
        live->task.cancel = true;
        live->changes = changes;
        interval = SETTLE_TIME;
    } else if (live->changes) {
        begin_build(live);
    }
    live->next_look = clock_seconds(CLOCK_MONOTONIC) + interval;
}

Wakening live_wait(Live *live, int descriptor) {
    struct pollfd waits[] = {{descriptor, POLLIN, 0}, {live->signals, POLLIN, 0}, {live->task.done, POLLIN, 0}};
    double wait = fmin(fmax(live->next_look - clock_seconds(CLOCK_MONOTONIC), 0), LONGEST_WAIT);
    (void)poll(waits, COUNT_OF(waits) - (live->changes != 0), (int)ceil(wait * 1000));
    struct signalfd_siginfo signal = {0};
    if (waits[1].revents && read(live->signals, &signal, sizeof signal) != sizeof signal)
        signal.ssi_signo = 0;
    if (waits[2].revents)
        end_task(live);
    if (clock_seconds(CLOCK_MONOTONIC) >= live->next_look)
        look_at_files(live);
    if (live_is_busy(live) && live->stage != STAGE_ESTIMATING && live->task.percent != live->percent) {
        live->percent = live->task.percent;
        live->version++;
    }
    return (Wakening){waits[0].revents != 0, (int)signal.ssi_signo};
}

Wakening live_wait_unattended(Live *live, int descriptor) {
    Wakening wakening = live_wait(live, descriptor);
    if (wakening.signal == SIGTSTP)
        (void)raise(SIGSTOP);
    if (wakening.signal == SIGTSTP || wakening.signal == SIGWINCH)
        wakening.signal = 0;
    return wakening;
}

// ---- What faces ask for

void live_run(Live *live, const char *edits, bool rebuild) {
    if (edits) {
        buf_free(&live->edits);
        buf_puts(&live->edits, edits);
    }
    if (rebuild || live->changes || !live->build_is_current)
        begin_build(live);
    else
        begin_run(live, true);
}

void live_cancel(Live *live) {
    if (!live_is_busy(live))
        return;
    task_end(&live->task, true);
    set_stage(live, STAGE_CANCELLED);
}

static bool check_operands(Call *call) {
    FOR_EACH (path, call->operands)
        if (!path_find(&call->arena, NULL, *path))
            diag_file_error(&call->diags, *path, "cannot be read: %s", strerror(ENOENT));
    return call->diags.errors == 0;
}

// Signals are blocked before the first thread starts, so that all of them come to live_wait.
bool live_start(Live *live, Call *call, bool keep_members) {
    static const int heard[] = {SIGINT, SIGTERM, SIGHUP, SIGWINCH, SIGTSTP};
    *live = (Live){.estimate_cases = FIRST_ESTIMATE_CASES};
    if (!check_operands(call))
        return false;
    sigset_t mask;
    sigemptyset(&mask);
    for (size_t i = 0; i < COUNT_OF(heard); i++)
        sigaddset(&mask, heard[i]);
    live->signals = signalfd(-1, &mask, SFD_CLOEXEC);
    if (live->signals < 0 || !task_open(&live->task, call, &live->trail)) {
        diag_error(&call->diags, "cannot watch for saves: %s", strerror(errno));
        return false;
    }
    pthread_sigmask(SIG_BLOCK, &mask, &live->old_mask);
    live->task.keep_members = keep_members;
    trail_start(&live->trail);
    trail_start(&live->data_trail);
    begin_build(live);
    return true;
}

void live_stop(Live *live) {
    pthread_sigmask(SIG_SETMASK, &live->old_mask, NULL);
    task_close(&live->task);
    Run **runs[] = {&live->shown, &live->before, &live->baseline, &live->full, &live->estimate, &live->before_full};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        run_hold(runs[i], NULL);
    build_hold(&live->build, NULL);
    trail_free(&live->trail);
    trail_free(&live->data_trail);
    diags_free(&live->diags);
    diags_free(&live->build_diags);
    buf_free(&live->edits);
    close(live->signals);
}
