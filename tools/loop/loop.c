#include "tools/loop/loop.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "vm/base/file.h"

// In seconds.
#define LOOK_INTERVAL 0.02 // between two looks at the files, or longer if they are so many that looking takes a while
#define SETTLE_TIME 0.01   // without further change, after which a save counts as complete
#define LONGEST_WAIT 0.1

static void set_stage(Loop *loop, Stage stage) {
    loop->stage = stage;
    loop->percent = 0;
    loop->version++;
}

static void set_messages(Loop *loop, const Diags *of_run) {
    diags_free(&loop->diags);
    diags_append(&loop->diags, &loop->build_diags);
    if (of_run)
        diags_append(&loop->diags, of_run);
}

// An estimate of a run that then fails is no good, if there is anything better.
static void fail(Loop *loop, const Diags *of_run) {
    set_messages(loop, of_run);
    if (loop->full && loop->shown != loop->full) {
        hold_run(&loop->shown, loop->full);
        hold_run(&loop->before, loop->before_full);
    }
    set_stage(loop, STAGE_FAILED);
}

// ---- Beginning

static void begin_build(Loop *loop) {
    task_end(&loop->task, true);
    trail_free(&loop->trail);
    trail_free(&loop->data_trail);
    loop->changes = 0;
    loop->build_is_current = false;
    Build *build = mem_alloc(sizeof(Build));
    build->serial = ++loop->serials;
    task_begin(&loop->task, build, NULL);
    set_stage(loop, STAGE_COMPILING);
}

static void begin_run(Loop *loop, bool may_estimate) {
    Run *run = NULL;
    Diags diags = {0};
    task_end(&loop->task, true);
    trail_free(&loop->data_trail);
    hold_run(&run, run_new(loop->build, ++loop->serials));
    if (loop->edits.length && !run_edit(run, loop->edits.text, &diags)) {
        fail(loop, &diags);
    } else {
        run->is_estimate = may_estimate && estimate_pays(loop->estimate, loop->full) && estimate_cut(&loop->sizes, run);
        set_messages(loop, NULL);
        task_begin(&loop->task, NULL, run);
        set_stage(loop, run->is_estimate ? STAGE_ESTIMATING : STAGE_RUNNING);
    }
    diags_free(&diags);
    hold_run(&run, NULL);
}

// ---- Ending

static void end_build(Loop *loop) {
    diags_free(&loop->build_diags);
    diags_append(&loop->build_diags, &loop->task.diags);
    if (!loop->task.succeeded) {
        fail(loop, NULL);
        return;
    }
    hold_build(&loop->build, loop->task.build);
    loop->build_is_current = true;
    begin_run(loop, true);
}

// The files that `file` parameters name join the trail only after a run, because the model may be what writes them.
static void follow_file_parameters(Loop *loop, const Run *run) {
    const Model *model = run->build->model;
    Arena arena = {0};
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const char *path = (const char *)run->scenario.values[i].items;
        if (model->parameters.items[i].scalar != SCALAR_TEXT || !path || !*path)
            continue;
        const char *near = run->scenario.folder ? path_find(&arena, run->scenario.folder, path) : NULL;
        path = near ? path_join(&arena, run->scenario.folder, near) : path;
        trail_add(&loop->data_trail, path);
    }
    arena_free(&arena);
}

static void end_run(Loop *loop, Run *run) {
    run->is_estimate = false;
    hold_run(&loop->before_full, loop->full);
    hold_run(&loop->before, loop->full);
    hold_run(&loop->full, run);
    hold_run(&loop->shown, run);
    set_messages(loop, &loop->task.diags);
    if (!run->is_variant)
        hold_run(&loop->baseline, run);
    if (loop->baseline && run_has_size_of(loop->baseline, run)) {
        set_stage(loop, STAGE_DONE);
        return;
    }
    Run *baseline = run_new(loop->build, ++loop->serials);
    run_take_size(baseline, run);
    task_begin(&loop->task, NULL, baseline);
    set_stage(loop, STAGE_BASELINE);
}

// A model may fail on too few cases or too short a time. If the fault is real, the full run soon meets it too.
static void end_estimate(Loop *loop, Run *run) {
    EstimateUse use =
        loop->task.succeeded ? estimate_judge(&loop->sizes, run, loop->task.processor_seconds) : ESTIMATE_NEEDLESS;
    if (use == ESTIMATE_COMPLETE) {
        end_run(loop, run);
        return;
    }
    if (use == ESTIMATE_GOOD) {
        hold_run(&loop->before, loop->estimate && estimates_alike(loop->estimate, run) ? loop->estimate : NULL);
        hold_run(&loop->estimate, run);
        hold_run(&loop->shown, run);
    }
    begin_run(loop, use == ESTIMATE_TOO_SMALL);
}

static void end_task(Loop *loop) {
    Run *run = NULL;
    task_end(&loop->task, false);
    hold_run(&run, loop->task.run);
    if (!run) {
        end_build(loop);
    } else if (loop->stage == STAGE_ESTIMATING) {
        end_estimate(loop, run);
    } else if (!loop->task.succeeded) {
        fail(loop, &loop->task.diags);
    } else if (loop->stage == STAGE_RUNNING) {
        end_run(loop, run);
    } else {
        hold_run(&loop->baseline, run);
        set_stage(loop, STAGE_DONE);
    }
    if (run && !loop_is_busy(loop))
        follow_file_parameters(loop, run);
    hold_run(&run, NULL);
}

// ---- Saves

static void look_at_files(Loop *loop) {
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    uint64_t changes = trail_changes(&loop->trail) + 2 * trail_changes(&loop->data_trail);
    double interval = fmax(LOOK_INTERVAL, 50 * (clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start));
    if (changes && changes != loop->changes) {
        loop->task.cancel = true;
        loop->changes = changes;
        interval = SETTLE_TIME;
    } else if (loop->changes) {
        begin_build(loop);
    }
    loop->next_look = clock_seconds(CLOCK_MONOTONIC) + interval;
}

Wakening loop_wait(Loop *loop, int descriptor) {
    struct pollfd waits[] = {{descriptor, POLLIN, 0}, {loop->signals, POLLIN, 0}, {loop->task.done, POLLIN, 0}};
    double wait = fmin(fmax(loop->next_look - clock_seconds(CLOCK_MONOTONIC), 0), LONGEST_WAIT);
    (void)poll(waits, COUNT_OF(waits) - (loop->changes != 0), (int)ceil(wait * 1000));
    struct signalfd_siginfo signal = {0};
    if (waits[1].revents && read(loop->signals, &signal, sizeof signal) != sizeof signal)
        signal.ssi_signo = 0;
    if (waits[2].revents)
        end_task(loop);
    if (clock_seconds(CLOCK_MONOTONIC) >= loop->next_look)
        look_at_files(loop);
    if (loop_is_busy(loop) && loop->stage != STAGE_ESTIMATING && loop->task.percent != loop->percent) {
        loop->percent = loop->task.percent;
        loop->version++;
    }
    return (Wakening){waits[0].revents != 0, (int)signal.ssi_signo};
}

Wakening loop_wait_unattended(Loop *loop, int descriptor) {
    Wakening wakening = loop_wait(loop, descriptor);
    if (wakening.signal == SIGTSTP)
        (void)raise(SIGSTOP);
    if (wakening.signal == SIGTSTP || wakening.signal == SIGWINCH)
        wakening.signal = 0;
    return wakening;
}

// ---- What faces ask for

void loop_run(Loop *loop, const char *edits, bool rebuild) {
    if (edits) {
        buf_free(&loop->edits);
        buf_puts(&loop->edits, edits);
    }
    if (rebuild || loop->changes || !loop->build_is_current)
        begin_build(loop);
    else
        begin_run(loop, true);
}

void loop_cancel(Loop *loop) {
    if (!loop_is_busy(loop))
        return;
    task_end(&loop->task, true);
    set_stage(loop, STAGE_CANCELLED);
}

static bool check_operands(Call *call) {
    FOR_EACH (path, call->operands)
        if (!path_find(&call->arena, NULL, *path))
            diag_file_error(&call->diags, *path, "cannot be read: %s", strerror(ENOENT));
    return call->diags.errors == 0;
}

// Signals are blocked before the first thread starts, so that all of them come to loop_wait.
bool loop_start(Loop *loop, Call *call, bool keep_members) {
    static const int heard[] = {SIGINT, SIGTERM, SIGHUP, SIGWINCH, SIGTSTP};
    *loop = (Loop){.sizes = FIRST_ESTIMATE_SIZES};
    if (!check_operands(call))
        return false;
    sigset_t mask;
    sigemptyset(&mask);
    for (size_t i = 0; i < COUNT_OF(heard); i++)
        sigaddset(&mask, heard[i]);
    loop->signals = signalfd(-1, &mask, SFD_CLOEXEC);
    if (loop->signals < 0 || !task_open(&loop->task, call, &loop->trail)) {
        diag_error(&call->diags, "cannot watch for saves: %s", strerror(errno));
        return false;
    }
    pthread_sigmask(SIG_BLOCK, &mask, &loop->old_mask);
    loop->task.keep_members = keep_members;
    trail_start(&loop->trail);
    trail_start(&loop->data_trail);
    begin_build(loop);
    return true;
}

void loop_stop(Loop *loop) {
    pthread_sigmask(SIG_SETMASK, &loop->old_mask, NULL);
    task_close(&loop->task);
    Run **runs[] = {&loop->shown, &loop->before, &loop->baseline, &loop->full, &loop->estimate, &loop->before_full};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        hold_run(runs[i], NULL);
    hold_build(&loop->build, NULL);
    trail_free(&loop->trail);
    trail_free(&loop->data_trail);
    diags_free(&loop->diags);
    diags_free(&loop->build_diags);
    buf_free(&loop->edits);
    close(loop->signals);
}
