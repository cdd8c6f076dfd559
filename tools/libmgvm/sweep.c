#include "tools/libmgvm/sweep.h"

#include <inttypes.h>
#include <pthread.h>

#include "vm/data/csv.h"
#include "vm/data/json.h"
#include "vm/data/output.h"
#include "vm/data/scenario.h"
#include "vm/run/workspace.h"

enum { AHEAD_PER_THREAD = 4 }; // finished points that may wait in memory for an earlier one

typedef struct {
    Results results;
    Diags diags;
    bool ended, succeeded;
    double fraction;
} Slot;

typedef struct {
    const Model *model;
    const Scenario *base;
    const Points *points;
    const RunOptions *options;
    int64_t count;
    int32_t workers;
    pthread_mutex_t lock; // guards all below, and the callbacks of `options`
    pthread_cond_t moved;
    Staging staging;
    Results *totals;
    Diags *diags;
    Slot *slots; // point i uses slot i % slot_count
    int32_t slot_count;
    int64_t next, written;
    int32_t begun;       // workers
    atomic_bool stopped; // the points under way read it without the lock
} Sweep;

typedef struct {
    Sweep *sweep;
    Slot *slot;
} Turn;

static void pass_progress(void *context, double fraction) {
    const Turn *turn = context;
    Sweep *sweep = turn->sweep;
    pthread_mutex_lock(&sweep->lock);
    turn->slot->fraction = fraction;
    double done = (double)sweep->written;
    for (int32_t i = 0; i < sweep->slot_count; i++)
        done += sweep->slots[i].fraction;
    sweep->options->progress(sweep->options->context, done / (double)sweep->count);
    pthread_mutex_unlock(&sweep->lock);
}

static void pass_log(void *context, int32_t member, const char *text) {
    Sweep *sweep = ((const Turn *)context)->sweep;
    pthread_mutex_lock(&sweep->lock);
    sweep->options->log(sweep->options->context, member, text);
    pthread_mutex_unlock(&sweep->lock);
}

static bool run_point(Sweep *sweep, int32_t worker, int64_t point, Slot *slot) {
    Turn turn = {sweep, slot};
    RunOptions options = run_share(sweep->options, worker, sweep->workers);
    options.progress = options.progress ? pass_progress : NULL;
    options.log = options.log ? pass_log : NULL;
    options.context = &turn;
    options.abandon = &sweep->stopped;
    Scenario scenario;
    scenario_copy(&scenario, sweep->base, sweep->model);
    scenario.point = point;
    bool ran = points_apply(sweep->points, point, &scenario, sweep->model, &slot->diags) &&
               run_model(sweep->model, &scenario, &options, &slot->results, &slot->diags);
    arena_free(&scenario.arena);
    return ran;
}

// The targets, or with a point their values, as CSV fields that each end in a comma.
static const char *leading_fields(const Sweep *sweep, Arena *arena, int64_t point) {
    Buf fields = {.arena = arena};
    for (int32_t i = 0; i < sweep->points->targets.count; i++) {
        csv_add_field(&fields, point == NONE ? sweep->points->targets.items[i] : points_value(sweep->points, point, i));
        buf_putc(&fields, ',');
    }
    return buf_text(&fields);
}

static void write_point(Sweep *sweep, int64_t point, const Results *results) {
    Arena arena = {0};
    for (int32_t i = 0; i < sweep->model->tables.count; i++) {
        const Table *table = &sweep->model->tables.items[i];
        if (!results->tables[i].values)
            continue;
        Sink *sink = staging_file(&sweep->staging, arena_printf(&arena, "%s.csv", table->name));
        if (point == 0)
            table_add_header(&sink->text, table, leading_fields(sweep, &arena, NONE), results->tables[i].se != NULL);
        table_add_rows(sink, sweep->model, table, leading_fields(sweep, &arena, point), &results->tables[i]);
    }
    sweep->totals->cases += results->cases;
    sweep->totals->entities += results->entities;
    sweep->totals->events += results->events;
    arena_free(&arena);
}

static void name_point(Sweep *sweep, int64_t point) {
    Buf text = {.arena = &sweep->staging.arena};
    for (int32_t i = 0; i < sweep->points->targets.count; i++)
        buf_printf(&text, "%s%s=%s", i ? ", " : "", sweep->points->targets.items[i],
                   points_value(sweep->points, point, i));
    diag_add(sweep->diags, DIAG_NOTE, NULL, (Pos){0}, "at point %" PRId64 " of the sweep: %s", point + 1,
             buf_text(&text));
}

static void clear(Slot *slot) {
    if (slot->succeeded)
        arena_free(&slot->results.arena);
    diags_free(&slot->diags);
    *slot = (Slot){0};
}

// Failures are taken in order too, so the one reported is the first.
static void write_ended(Sweep *sweep) {
    for (Slot *slot; !sweep->stopped && (slot = &sweep->slots[sweep->written % sweep->slot_count])->ended;
         clear(slot)) {
        diags_append(sweep->diags, &slot->diags);
        if (slot->succeeded)
            write_point(sweep, sweep->written++, &slot->results);
        else
            name_point(sweep, sweep->written);
        sweep->stopped = !slot->succeeded || sweep->staging.failed;
    }
}

// Returns false if memory ran out.
static bool guarded(Sweep *sweep, int32_t worker, int64_t point, Slot *slot) {
    volatile bool done = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        if (slot)
            slot->succeeded = run_point(sweep, worker, point, slot);
        else
            write_ended(sweep);
        done = true;
    }
    mem_guard_pop(&guard);
    return done;
}

static void *work(void *context) {
    Sweep *sweep = context;
    pthread_mutex_lock(&sweep->lock);
    int32_t worker = sweep->begun++;
    while (!sweep->stopped && sweep->next < sweep->count) {
        if (sweep->next - sweep->written == sweep->slot_count) {
            pthread_cond_wait(&sweep->moved, &sweep->lock);
            continue;
        }
        int64_t point = sweep->next++;
        Slot *slot = &sweep->slots[point % sweep->slot_count];
        pthread_mutex_unlock(&sweep->lock);
        bool fits = guarded(sweep, worker, point, slot);
        pthread_mutex_lock(&sweep->lock);
        slot->ended = true;
        if (!fits || !guarded(sweep, worker, NONE, NULL)) {
            diag_out_of_memory(sweep->diags);
            sweep->stopped = true;
        }
        pthread_cond_broadcast(&sweep->moved);
    }
    pthread_mutex_unlock(&sweep->lock);
    return NULL;
}

// The calling thread works too, so the sweep goes on when no other can be started.
static void run_all(Sweep *sweep) {
    int32_t threads = run_thread_count(sweep->options), started = 0;
    int32_t workers = threads < sweep->count ? threads : (int32_t)sweep->count;
    pthread_t *helpers = ARENA_ARRAY(&sweep->staging.arena, pthread_t, workers);
    sweep->workers = workers;
    sweep->slot_count = workers * AHEAD_PER_THREAD;
    sweep->slots = ARENA_ARRAY(&sweep->staging.arena, Slot, sweep->slot_count);
    while (started < workers - 1 && pthread_create(&helpers[started], NULL, work, sweep) == 0)
        started++;
    work(sweep);
    while (started)
        pthread_join(helpers[--started], NULL);
    for (int32_t i = 0; i < sweep->slot_count; i++)
        clear(&sweep->slots[i]);
}

static void write_record(Staging *staging, const void *context) {
    const Sweep *sweep = context;
    const Points *points = sweep->points;
    Buf record = {.arena = &staging->arena};
    Workspace *workspace = sweep->base->workspace;
    Attachments files = workspace ? workspace_files(workspace, &staging->arena, true) : (Attachments){0};
    staging_attach(staging, &files);
    record_add(&record, &(Outcome){.model = sweep->model, .scenario = sweep->base, .results = sweep->totals}, staging);
    buf_printf(&record, ",\n  \"points\": %" PRId64 ",\n  \"swept\": [", sweep->count);
    FOR_EACH (target, points->targets) {
        buf_puts(&record, target > points->targets.items ? ", " : "");
        json_add_string(&record, *target);
    }
    buf_putc(&record, ']');
    record_add_files(&record, staging);
    buf_puts(&staging_file(staging, RECORD_NAME)->text, record.text);
}

bool sweep_run(const Model *model, const Scenario *base, const Points *points, const RunOptions *options,
               const char *folder, Results *totals, Diags *diags) {
    Sweep sweep = {.model = model,
                   .base = base,
                   .points = points,
                   .options = options,
                   .count = points_count(points),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .moved = PTHREAD_COND_INITIALIZER,
                   .totals = totals,
                   .diags = diags};
    *totals = (Results){.members = base->members};
    if (sweep.count > MOST_POINTS) {
        diag_error(diags, "a sweep has at most %d points", MOST_POINTS);
        return false;
    }
    if (base->microdata.count) {
        diag_error(diags, "a sweep writes only tables; take microdata and track out of its scenario");
        return false;
    }
    if (!points_check(points, base, model, diags) ||
        !folder_check(&(Outcome){.model = model, .scenario = base}, folder, diags))
        return false;
    if (staging_open(&sweep.staging, folder, diags))
        run_all(&sweep);
    bool whole = sweep.written == sweep.count && !sweep.stopped;
    if (whole)
        staging_fill(&sweep.staging, write_record, &sweep);
    return staging_close(&sweep.staging, whole && !(options->cancel && atomic_load(options->cancel)));
}
