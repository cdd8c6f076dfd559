#include "vm/run/crew.h"

#include <pthread.h>

#include "vm/run/journal.h"
#include "vm/run/remote.h"

enum { THREAD_STACK = 1 << 20, BLOCKS_AHEAD = 2 };

// The order in which one thread would do the work: a member's start, its blocks, and its end.
enum { STEP_BITS = 24, LAST_STEP = (1 << STEP_BITS) - 1 };

#define NO_FAILURE INT64_MAX
#define PATIENCE 5.0 // seconds after a failure, for earlier work to fail too

typedef struct Crew Crew;

typedef struct {
    Blocks blocks;
    int32_t helpers;
    double progress;
    Counts counts;
    bool done;
    int64_t saved; // how many of its blocks the journal has, or INT64_MAX once it needs no more
} Member;

typedef struct {
    Crew *crew;
    pthread_t thread;
    Hand own, *hand; // the one that is started, or NULL
    Arena record;    // of the journal, for the member that it leads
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
    int32_t hired, threads, local_threads;
    Journal journal;
    int32_t settled;         // the journal needs no more of the members before this
    _Atomic int64_t failure; // the order of the earliest work that failed
    Worker *failed;
    _Atomic double patient_until;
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

static bool is_raised(const atomic_bool *flag) {
    return flag && *flag;
}

static int64_t order_of(const Worker *worker) {
    return (int64_t)worker->member << STEP_BITS | worker->step;
}

static bool member_is_doomed(const Worker *worker) {
    return worker->crew->failure >> STEP_BITS <= worker->member;
}

// ---- Saving progress, with the lock held

// The member whose machine is kept must run to its end in the process that ends the run.
static void save_member(Crew *crew, int32_t index) {
    Member *member = &crew->members[index];
    if (member->done && member->saved < INT64_MAX) {
        if (index > 0 || !crew->keep_first)
            journal_save_member(&crew->journal, index, &member->counts, &crew->harvest->tables[index]);
        member->saved = INT64_MAX;
    } else if (member->blocks.merged > member->saved && !member->blocks.torn) {
        journal_save_blocks(&crew->journal, index, &member->blocks);
        member->saved = member->blocks.merged;
    }
}

static void save_progress(Crew *crew) {
    journal_begin(&crew->journal);
    for (int32_t i = crew->settled; i < crew->begun; i++)
        save_member(crew, i);
    while (crew->settled < crew->begun && crew->members[crew->settled].saved == INT64_MAX)
        crew->settled++;
    journal_end(&crew->journal);
}

static void save_if_due(Crew *crew) {
    if (journal_is_due(&crew->journal))
        save_progress(crew);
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
    bool shows = crew->options->progress && !crew->in_blocks;
    bool impatient = crew->failure != NO_FAILURE && seconds_now() > crew->patient_until;
    (void)machine;
    if (shows || impatient || journal_is_due(&crew->journal)) {
        lock(worker);
        if (shows)
            set_progress(crew, &crew->members[worker->member], worker->hand->kind->progress(worker->hand));
        if (impatient)
            crew->failure = -1;
        save_if_due(crew);
        unlock(worker);
    }
    return !is_raised(crew->options->cancel) && !is_raised(crew->options->abandon) && crew->failure > order_of(worker);
}

// For a machine that outlives its crew.
static bool poll_cancel(void *cancel, const Machine *machine) {
    (void)machine;
    return !is_raised(cancel);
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
    if (!crew->failed)
        crew->patient_until = seconds_now() + PATIENCE;
    if (order_of(worker) < crew->failure) {
        crew->failure = order_of(worker);
        crew->failed = worker;
    }
    pthread_cond_broadcast(&crew->changed);
}

// Takes the lock again after the machine has worked.
static MachineStatus come_back(Worker *worker, MachineStatus status) {
    lock(worker);
    if (status == MACHINE_FAILED)
        record_failure(worker);
    return status;
}

static MachineStatus start_machine(Worker *worker, int32_t member, bool replica) {
    const Crew *crew = worker->crew;
    worker->member = member;
    worker->step = replica ? LAST_STEP : 0;
    worker->hand = &worker->own;
    if (member == 0 && !replica && crew->keep_first)
        worker->hand = crew->harvest->first = arena_copy(&crew->harvest->arena, &worker->own, sizeof(Hand));
    worker->hand->conductor = crew->options->conductor;
    MachineOptions options = {
        .executable = crew->executable,
        .scenario = crew->scenario,
        .member = member,
        .shares = crew->local_threads + crew->keep_first,
        .in_blocks = crew->in_blocks,
        .replica = replica,
        .observer = crew->options->observer,
        .host = {.poll = poll_machine, .log = crew->options->log ? log_text : NULL, .context = worker}};
    unlock(worker);
    return come_back(worker, worker->hand->kind->start(worker->hand, &options, &worker->diags));
}

static void drop_machine(Worker *worker) {
    Hand *hand = worker->hand;
    worker->hand = NULL;
    if (hand != &worker->own)
        return;
    unlock(worker);
    hand->kind->destroy(hand);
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
        unlock(worker);
        MachineStatus status = come_back(worker, worker->hand->kind->run_block(worker->hand, block, &worker->diags));
        if (status == MACHINE_FAILED || member_is_doomed(worker))
            return;
        blocks_deliver(blocks, block);
        save_if_due(crew);
        set_progress(crew, member, (double)blocks->merged / (double)blocks->count);
        pthread_cond_broadcast(&crew->changed);
    }
}

static void hire(Crew *crew, int64_t wanted);

static bool refuse_record(Worker *worker) {
    diag_error(&worker->diags,
               "cannot resume: the scenario has changed since the run began; without --resume it starts again");
    record_failure(worker);
    return false;
}

static bool check_record(Worker *worker, const Unpacker *saved) {
    return (!saved->failed && saved->at == saved->end) || refuse_record(worker);
}

static MachineStatus lead_cases(Worker *worker, Member *member, Unpacker *saved) {
    Crew *crew = worker->crew;
    Hand *hand = worker->hand;
    blocks_init(&member->blocks, hand->totals, crew->scenario, hand->cases);
    if (saved) {
        journal_restore_blocks(saved, &member->blocks);
        member->saved = member->blocks.merged;
        if (!check_record(worker, saved))
            return MACHINE_FAILED;
    }
    hire(crew, member->blocks.count * crew->scenario->members);
    pthread_cond_broadcast(&crew->changed);
    run_blocks(worker, member);
    while (member->blocks.merged < member->blocks.count && !member_is_doomed(worker))
        wait_for_change(crew);
    if (member_is_doomed(worker))
        return MACHINE_FAILED;
    blocks_free(&member->blocks);
    worker->step = LAST_STEP;
    unlock(worker);
    return come_back(worker, hand->kind->end_cases(hand, &worker->diags));
}

// A member is done only when its machine has closed its files. One that fails leaves its machine to crew_run, as the
// total of its blocks is yet to be saved.
static bool run_member(Worker *worker, int32_t index, Unpacker *saved) {
    Crew *crew = worker->crew;
    MachineStatus status = start_machine(worker, index, false);
    if (status == MACHINE_WANTS_CASES)
        status = lead_cases(worker, &crew->members[index], saved);
    if (status != MACHINE_DONE)
        return false;
    Hand *hand = worker->hand;
    crew->members[index].counts = hand->counts;
    crew->harvest->tables[index] = hand->tables;
    hand->tables = (MemberTables){0};
    drop_machine(worker);
    return true;
}

static bool restore_member(Worker *worker, int32_t index, Unpacker *saved) {
    Crew *crew = worker->crew;
    MemberTables *tables = &crew->harvest->tables[index];
    member_tables_init(tables, crew->executable->model, crew->scenario->tables);
    unpack_member(saved, &crew->members[index].counts, tables);
    crew->members[index].saved = INT64_MAX;
    return check_record(worker, saved);
}

static void lead(Worker *worker, int32_t index) {
    Crew *crew = worker->crew;
    Member *member = &crew->members[index];
    Unpacker saved;
    worker->member = index;
    worker->step = 0;
    RecordKind record = journal_find(&crew->journal, index, &worker->record, &saved);
    if (record == RECORD_FOREIGN)
        refuse_record(worker);
    else if (record == RECORD_MEMBER)
        member->done = restore_member(worker, index, &saved);
    else
        member->done = run_member(worker, index, record == RECORD_BLOCKS ? &saved : NULL);
    arena_free(&worker->record);
    if (member->done) {
        crew->harvest->cases += member->counts.cases;
        crew->harvest->entities += member->counts.entities;
        crew->harvest->events += member->counts.events;
        set_progress(crew, member, 1);
        save_if_due(crew);
    }
    crew->ended++;
    pthread_cond_broadcast(&crew->changed);
}

static void help(Worker *worker, Member *member) {
    member->helpers++;
    if (start_machine(worker, (int32_t)(member - worker->crew->members), true) == MACHINE_WANTS_CASES)
        run_blocks(worker, member);
    member->helpers--;
    drop_machine(worker);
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
        if (pthread_create(&worker->thread, &attributes, work, worker) != 0)
            break;
        crew->hired++;
    }
    pthread_attr_destroy(&attributes);
}

static void make_workers(Crew *crew) {
    crew->workers = ARENA_ARRAY(&crew->harvest->arena, Worker, crew->threads);
    for (int32_t i = 0; i < crew->threads; i++) {
        Line *line = i < crew->local_threads ? NULL : crew->options->lines[i - crew->local_threads];
        crew->workers[i] = (Worker){.crew = crew, .own = {.kind = line ? &remote_hand : &local_hand, .line = line}};
    }
}

// Without memory for it, the run merely has less to resume from.
static void save_at_end(Crew *crew) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        if (journal_is_worthwhile(&crew->journal) || (crew->journal.workspace && is_raised(crew->options->cancel)))
            save_progress(crew);
    mem_guard_pop(&guard);
}

static void dismiss(Crew *crew) {
    Hand *first = crew->harvest->first;
    if (first)
        first->host = (MachineHost){.poll = poll_cancel, .context = crew->options->cancel};
    for (Worker *worker = crew->workers; worker < crew->workers + crew->hired; worker++) {
        worker->own.kind->destroy(&worker->own);
        arena_free(&worker->record);
        if (worker != crew->failed)
            diags_free(&worker->diags);
    }
    for (int32_t i = 0; i < crew->begun; i++)
        blocks_free(&crew->members[i].blocks);
    journal_free(&crew->journal);
    pthread_cond_destroy(&crew->changed);
    pthread_mutex_destroy(&crew->lock);
}

// The calling thread is the first worker.
static void run_workers(Crew *crew) {
    Worker *self = &crew->workers[crew->hired++];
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
                 .threads = run_thread_count(options),
                 .local_threads = run_local_thread_count(options),
                 .failure = NO_FAILURE};
    if (!crew.in_blocks && crew.threads > scenario->members)
        crew.threads = scenario->members;
    if (crew.local_threads > crew.threads)
        crew.local_threads = crew.threads;
    if (!options->observer && !options->conductor)
        journal_init(&crew.journal, model, scenario);
    harvest->tables = ARENA_ARRAY(&harvest->arena, MemberTables, scenario->members);
    harvest->members = scenario->members;
    crew.members = ARENA_ARRAY(&harvest->arena, Member, scenario->members);
    make_workers(&crew);
    run_workers(&crew);
    save_at_end(&crew);
    dismiss(&crew);
    if (!crew.failed)
        return true;
    harvest->errors = crew.failed->diags;
    diags_append(diags, &harvest->errors);
    return false;
}

void harvest_free(Harvest *harvest) {
    for (int32_t i = 0; i < harvest->members; i++)
        member_tables_free(&harvest->tables[i]);
    if (harvest->first)
        harvest->first->kind->destroy(harvest->first);
    diags_free(&harvest->errors);
    arena_free(&harvest->arena);
    *harvest = (Harvest){0};
}
