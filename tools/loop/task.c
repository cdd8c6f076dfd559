#include "tools/loop/task.h"

#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "stdlib/stdlib.h"
#include "tools/libmgvm/execute.h"
#include "tools/libmgvm/open.h"
#include "tools/mgvm/subject.h"
#include "vm/data/scenario.h"

enum { STACK_SIZE = 16 << 20 }; // the compiler's limits on nesting assume a main thread's

double clock_seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool make_build(Task *task) {
    const char *path = call_operand(task->call, 0);
    Build *build = task->build;
    trail_add(task->trail, path);
    build->model = model_open(path, &(CompileOptions){.warns = true, .trail = &task->trail->hook}, &task->diags);
    if (!build->model)
        return false;
    scenario_init(&build->scenario, build->model);
    build->scenario.trail = &task->trail->hook;
    bool valid = subject_apply(task->call, call_operand(task->call, 1), build->model, &build->scenario, &task->diags);
    build->language = model_language(build->model, call_text(task->call, OPTION_LANG), &task->diags);
    build->scenario.trail = NULL;
    FOR_EACH (feedback, build->scenario.feedbacks)
        if (feedback->coupling != COUPLING_COMMAND)
            trail_add(task->trail, feedback->path);
    return valid && build->language != NONE;
}

static void note_progress(void *context, double fraction) {
    Task *task = context;
    if (fraction >= 0 && fraction <= 1)
        task->percent = (int)(fraction * 100);
}

// The oldest text makes room, and a character is never cut.
static void note_log(void *context, int32_t member, const char *text) {
    (void)member;
    Task *task = context;
    size_t size = strlen(text);
    for (; size >= LOG_SIZE / 2 || (*text & 0xC0) == 0x80; size--)
        text++;
    pthread_mutex_lock(&task->log_lock);
    size_t length = strlen(task->log);
    if (length + size >= LOG_SIZE) {
        const char *kept = task->log + length - LOG_SIZE / 4;
        while ((*kept & 0xC0) == 0x80)
            kept++;
        length = strlen(kept);
        memmove(task->log, kept, length);
    }
    memcpy(task->log + length, text, size + 1);
    pthread_mutex_unlock(&task->log_lock);
}

const char *task_log(Task *task, Arena *arena) {
    char *copy = arena_alloc(arena, LOG_SIZE);
    pthread_mutex_lock(&task->log_lock);
    memcpy(copy, task->log, LOG_SIZE);
    pthread_mutex_unlock(&task->log_lock);
    return copy;
}

static bool make_run(Task *task) {
    Run *run = task->run;
    RunOptions running = {.natives = stdlib_natives(),
                          .threads = (int32_t)call_number(task->call, OPTION_THREADS, 0),
                          .keep_members = task->keep_members && run->scenario.members > 1,
                          .cancel = &task->cancel,
                          .progress = note_progress,
                          .log = call_has(task->call, OPTION_QUIET) ? NULL : note_log,
                          .context = task};
    double start = clock_seconds(CLOCK_MONOTONIC), used = clock_seconds(CLOCK_PROCESS_CPUTIME_ID);
    bool ran = execute_scenario(run->build->model, &run->scenario, &running, call_has(task->call, OPTION_ALLOW_EXEC),
                                &run->results, &task->diags);
    run->seconds = clock_seconds(CLOCK_MONOTONIC) - start;
    task->processor_seconds = clock_seconds(CLOCK_PROCESS_CPUTIME_ID) - used;
    return ran;
}

static void *work(void *context) {
    Task *task = context;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        task->succeeded = task->run ? make_run(task) : make_build(task);
    else
        diag_out_of_memory(&task->diags);
    mem_guard_pop(&guard);
    (void)eventfd_write(task->done, 1);
    return NULL;
}

bool task_open(Task *task, const Call *call, Trail *trail) {
    *task = (Task){.call = call,
                   .trail = trail,
                   .done = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
                   .log_lock = PTHREAD_MUTEX_INITIALIZER};
    return task->done >= 0;
}

static void forget(Task *task) {
    task_end(task, true);
    hold_build(&task->build, NULL);
    hold_run(&task->run, NULL);
    diags_free(&task->diags);
}

void task_close(Task *task) {
    forget(task);
    close(task->done);
}

void task_begin(Task *task, Build *build, Run *run) {
    forget(task);
    hold_build(&task->build, build);
    hold_run(&task->run, run);
    task->succeeded = false;
    task->cancel = false;
    task->percent = 0;
    task->log[0] = '\0';
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int error = pthread_create(&task->thread, &attributes, work, task);
    pthread_attr_destroy(&attributes);
    task->under_way = error == 0;
    if (error) {
        diag_error(&task->diags, "cannot start a thread: %s", strerror(error));
        (void)eventfd_write(task->done, 1);
    }
}

void task_end(Task *task, bool cancel) {
    task->cancel = cancel;
    if (task->under_way)
        pthread_join(task->thread, NULL);
    task->under_way = false;
    (void)eventfd_read(task->done, &(eventfd_t){0});
}
