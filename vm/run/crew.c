#include "vm/run/crew.h"

#include <pthread.h>
#include <sched.h>

#include "vm/run/blocks.h"

enum { MAX_THREADS = 1024, THREAD_STACK = 1 << 20, BLOCKS_AHEAD = 2 };

// The order in which one thread would do the work: a member's start, its blocks, and its end.
enum { STEP_BITS = 24, LAST_STEP = (1 << STEP_BITS) - 1 };

#define NO_FAILURE INT64_MAX

typedef struct Crew Crew;

typedef struct {
    Blocks blocks;
    int32_t helpers;
    double progress;
} Member;

typedef struct {
    Crew *crew;
    pthread_t thread;
    Machine *machine;
    Diags diags;
    int32_t member, step;
    bool locked;
} Worker;

// All that changes is under `lock`, but for `failure`, which is also read without it.
struct Crew {
    const Executable *executable;
    const Scenario *scenario;
    const RunOptions *options;
    Harvest *harvest;
    bool keep_first, in_blocks;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Member *members;
    int32_t begun, ended; // members
    double progress;      // the sum of the members'
    Worker *workers;
    int32_t hired, threads;
    _Atomic int64_t failure; // the order of the earliest work that failed
    Worker *failed;
};

static void lock(Worker *worker) {
    pthread_mutex_lock(&worker->crew->lock);
    worker->locked = true;
}

static void unlock(Worker *worker) {
    worker->locked = false;
    pthread_mutex_unlock(&worker->crew->lock);
}

static void wait_for_change(Crew *crew) {
    pthread_cond_wait(&crew->changed, &crew->lock);
}

static int64_t order_of(const Worker *worker) {
    return (int64_t)worker->member << STEP_BITS | worker->step;
}

static bool member_is_doomed(const Worker *worker) {
    return worker->crew->failure >> STEP_BITS <= worker->member;
}

// ---- What machines call

static void set_progress(Crew *crew, Member *member, double progress) {
    crew->progress += progress - member->progress;
    member->progress = progress;
    if (crew->options->progress)
        crew->options->progress(crew->options->context, crew->progress / crew->scenario->members);
}

static bool poll_machine(void *context, const Machine *machine) {
    Worker *worker = context;
    Crew *crew = worker->crew;
    if (crew->options->progress && !crew->in_blocks) {
        lock(worker);
        set_progress(crew, &crew->members[worker->member], machine_progress(machine));
        unlock(worker);
    }
    return !(crew->options->cancel && *crew->options->cancel) && crew->failure > order_of(worker);
}

// For a machine that outlives its crew.
static bool poll_cancel(void *cancel, const Machine *machine) {
    (void)machine;
    return !(cancel && *(atomic_bool *)cancel);
}

static void log_text(void *context, int32_t member, const char *text) {
    Worker *worker = context;
    lock(worker);
    worker->crew->options->log(worker->crew->options->context, member, text);
    unlock(worker);
}

// ---- Work. Each function is entered and left with the lock held

static void record_failure(Worker *worker) {
    Crew *crew = worker->crew;
    if (order_of(worker) < crew->failure) {
        crew->failure = order_of(worker);
        crew->failed = worker;
    }
    pthread_cond_broadcast(&crew->changed);
}

static MachineStatus run_machine(Worker *worker) {
    unlock(worker);
    MachineStatus status = machine_run(worker->machine, &worker->diags);
    lock(worker);
    if (status == MACHINE_FAILED)
        record_failure(worker);
    return status;
}

static MachineStatus start_machine(Worker *worker, int32_t member, bool replica) {
    const Crew *crew = worker->crew;
    worker->member = member;
    worker->step = replica ? LAST_STEP : 0;
    worker->machine =
        machine_new(&(MachineOptions){.executable = crew->executable,
                                      .scenario = crew->scenario,
                                      .member = member,
                                      .shares = crew->threads + crew->keep_first,
                                      .in_blocks = crew->in_blocks,
                                      .replica = replica,
                                      .observer = crew->options->observer,
                                      .host = {poll_machine, crew->options->log ? log_text : NULL, worker}});
    return run_machine(worker);
}

static void drop_machine(Worker *worker) {
    unlock(worker);
    machine_destroy(worker->machine);
    worker->machine = NULL;
    lock(worker);
}

// A thread runs only a few blocks ahead of the merge, so memory does not grow with the number of cases.
static void run_blocks(Worker *worker, Member *member) {
    Crew *crew = worker->crew;
    Blocks *blocks = &member->blocks;
    while (blocks->claimed < blocks->count && !member_is_doomed(worker)) {
        if (blocks->claimed - blocks->merged >= (int64_t)BLOCKS_AHEAD * (member->helpers + 1)) {
            wait_for_change(crew);
            continue;
        }
        Block *block = blocks_claim(blocks);
        worker->step = (int32_t)block->index + 1;
        machine_give_cases(worker->machine, block->first, block->count, &block->totals);
        if (run_machine(worker) == MACHINE_FAILED || member_is_doomed(worker))
            return;
        blocks_deliver(blocks, block);
        set_progress(crew, member, (double)blocks->merged / (double)blocks->count);
        pthread_cond_broadcast(&crew->changed);
    }
}

static void hire(Crew *crew, int64_t wanted);

static MachineStatus lead_cases(Worker *worker, Member *member) {
    Crew *crew = worker->crew;
    blocks_init(&member->blocks, worker->machine);
    hire(crew, member->blocks.count * crew->scenario->members);
    pthread_cond_broadcast(&crew->changed);
    run_blocks(worker, member);
    while (member->blocks.merged < member->blocks.count && !member_is_doomed(worker))
        wait_for_change(crew);
    if (member_is_doomed(worker))
        return MACHINE_FAILED;
    blocks_free(&member->blocks);
    worker->step = LAST_STEP;
    machine_end_cases(worker->machine);
    return run_machine(worker);
}

static void lead(Worker *worker, int32_t index) {
    Crew *crew = worker->crew;
    Harvest *harvest = crew->harvest;
    MachineStatus status = start_machine(worker, index, false);
    if (status == MACHINE_WANTS_CASES)
        status = lead_cases(worker, &crew->members[index]);
    if (status == MACHINE_DONE) {
        const Totals *totals = machine_totals(worker->machine);
        harvest->cases += totals->cases;
        harvest->entities += totals->entities;
        harvest->events += totals->events;
        harvest->tables[index] = machine_take_tables(worker->machine);
        set_progress(crew, &crew->members[index], 1);
        if (index == 0 && crew->keep_first) {
            machine_set_host(worker->machine, (MachineHost){.poll = poll_cancel, .context = crew->options->cancel});
            harvest->first = worker->machine;
            worker->machine = NULL;
        }
    }
    crew->ended++;
    pthread_cond_broadcast(&crew->changed);
}

static void help(Worker *worker, Member *member) {
    member->helpers++;
    if (start_machine(worker, (int32_t)(member - worker->crew->members), true) == MACHINE_WANTS_CASES)
        run_blocks(worker, member);
    member->helpers--;
}

// The member with the most blocks left for each of its threads, if one more thread would get any.
static Member *neediest_member(const Crew *crew) {
    Member *neediest = NULL;
    double most = 0;
    for (const Worker *worker = crew->workers; worker < crew->workers + crew->hired; worker++) {
        Member *member = &crew->members[worker->member];
        double share = (double)(member->blocks.count - member->blocks.claimed) / (member->helpers + 1);
        if (share > most) {
            most = share;
            neediest = member;
        }
    }
    return neediest;
}

static void take_work(Worker *worker) {
    Crew *crew = worker->crew;
    while (crew->ended < crew->scenario->members && crew->failure == NO_FAILURE) {
        Member *member = neediest_member(crew);
        if (crew->begun < crew->scenario->members)
            lead(worker, crew->begun++);
        else if (member)
            help(worker, member);
        else
            wait_for_change(crew);
        if (worker->machine)
            drop_machine(worker);
    }
}

// ---- Threads

static void *work(void *argument) {
    Worker *worker = argument;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        lock(worker);
        take_work(worker);
    } else {
        if (!worker->locked)
            lock(worker);
        diag_out_of_memory(&worker->diags);
        worker->step = 0;
        record_failure(worker);
    }
    unlock(worker);
    mem_guard_pop(&guard);
    return NULL;
}

// Threads start only when there is work for them. One that cannot start is done without.
static void hire(Crew *crew, int64_t wanted) {
    pthread_attr_t attributes;
    if (crew->hired >= crew->threads || crew->hired >= wanted || pthread_attr_init(&attributes) != 0)
        return;
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    while (crew->hired < crew->threads && crew->hired < wanted) {
        Worker *worker = &crew->workers[crew->hired];
        worker->crew = crew;
        if (pthread_create(&worker->thread, &attributes, work, worker) != 0)
            break;
        crew->hired++;
    }
    pthread_attr_destroy(&attributes);
}

static int32_t thread_count(const RunOptions *options) {
    cpu_set_t cores;
    int32_t threads = options->observer && !options->observer->concurrent ? 1 : options->threads;
    if (threads <= 0)
        threads = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return threads < MAX_THREADS ? threads : MAX_THREADS;
}

// The calling thread is the first worker.
static void run_workers(Crew *crew) {
    Worker *self = &crew->workers[crew->hired++];
    self->crew = crew;
    lock(self);
    hire(crew, crew->scenario->members);
    unlock(self);
    work(self);
    for (int32_t joined = 1;; joined++) {
        lock(self);
        bool more = joined < crew->hired;
        unlock(self);
        if (!more)
            return;
        pthread_join(crew->workers[joined].thread, NULL);
    }
}

bool crew_run(const Executable *executable, const Scenario *scenario, const RunOptions *options, bool keep_first,
              Harvest *harvest, Diags *diags) {
    const Model *model = executable->model;
    Crew crew = {.executable = executable,
                 .scenario = scenario,
                 .options = options,
                 .harvest = harvest,
                 .keep_first = keep_first,
                 .in_blocks = !model->time_based && !model->serial_reason,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .changed = PTHREAD_COND_INITIALIZER,
                 .threads = thread_count(options),
                 .failure = NO_FAILURE};
    if (!crew.in_blocks && crew.threads > scenario->members)
        crew.threads = scenario->members;
    harvest->tables = ARENA_ARRAY(&harvest->arena, MemberTables, scenario->members);
    harvest->members = scenario->members;
    crew.members = ARENA_ARRAY(&harvest->arena, Member, scenario->members);
    crew.workers = ARENA_ARRAY(&harvest->arena, Worker, crew.threads);
    run_workers(&crew);
    for (int32_t i = 0; i < crew.hired; i++) {
        machine_destroy(crew.workers[i].machine);
        if (&crew.workers[i] != crew.failed)
            diags_free(&crew.workers[i].diags);
    }
    for (int32_t i = 0; i < crew.begun; i++)
        blocks_free(&crew.members[i].blocks);
    pthread_cond_destroy(&crew.changed);
    pthread_mutex_destroy(&crew.lock);
    if (!crew.failed)
        return true;
    harvest->errors = crew.failed->diags;
    diags_append(diags, &harvest->errors);
    return false;
}

void harvest_free(Harvest *harvest) {
    for (int32_t i = 0; i < harvest->members; i++)
        member_tables_free(&harvest->tables[i]);
    machine_destroy(harvest->first);
    diags_free(&harvest->errors);
    arena_free(&harvest->arena);
    *harvest = (Harvest){0};
}
