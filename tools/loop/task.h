// One build or one run, made on a thread of its own so that keys, requests and saves are still answered meanwhile.
#pragma once

#include <pthread.h>

#include "tools/loop/runs.h"
#include "tools/loop/trail.h"
#include "tools/mgvm/command.h"

enum { LOG_SIZE = 8192 };

// The thread owns `build` or `run`, and `diags`, from task_begin until task_end.
typedef struct {
    const Call *call;
    Trail *trail;
    bool keep_members;
    int done; // a descriptor that is readable once the task has finished

    Build *build;
    Run *run; // NULL when the task is to build
    Diags diags;
    bool succeeded;
    double processor_seconds;

    bool under_way;
    pthread_t thread;
    atomic_bool cancel;
    atomic_int percent;
    pthread_mutex_t log_lock;
    char log[LOG_SIZE]; // the end of what model code has printed
} Task;

bool task_open(Task *task, const Call *call, Trail *trail); // false, with errno, when it cannot
void task_close(Task *task);

// Takes hold of an empty build to fill, or of a run to make; the other is NULL.
void task_begin(Task *task, Build *build, Run *run);

// Waits for the thread, if there is one. What it made stays until the next task begins.
void task_end(Task *task, bool cancel);

const char *task_log(Task *task, Arena *arena);

double clock_seconds(clockid_t clock);
