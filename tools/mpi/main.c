// mgvm on a cluster. Rank 0 is the ordinary command. When it has a run to do, it sends the other ranks the image and
// the scenario, learns how many threads each has, and from then on treats these as threads of its own.
#include <inttypes.h>
#include <mpi.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "stdlib/stdlib.h"
#include "tools/mgvm/job.h"
#include "tools/mpi/exchange.h"
#include "vm/data/prepare.h"
#include "vm/image/image.h"

typedef struct {
    Cluster cluster;
    int rank, ranks;
    bool joined;
    Buf brief; // threads for each rank, the image, the scenario
    Scenario base;
    Exchange exchange;
} Job;

// ---- Rank 0

// One thread of every rank comes before the second of any, so that a few large members are spread over all nodes.
static void list_lines(Job *job, RunOptions *running) {
    Exchange *exchange = &job->exchange;
    int32_t count = exchange->first[job->ranks];
    running->lines = ARENA_ARRAY(&exchange->arena, Line *, count);
    for (int32_t thread = 0; running->line_count < count; thread++)
        for (int rank = 1; rank < job->ranks; rank++)
            if (exchange->first[rank] + thread < exchange->first[rank + 1])
                running->lines[running->line_count++] = &exchange->lines[exchange->first[rank] + thread].line;
}

static bool join(Cluster *cluster, const Model *model, const Scenario *scenario, RunOptions *running, Diags *diags) {
    Job *job = (Job *)cluster;
    if (!scenario_prepare(&job->base, scenario, model, diags))
        return false;
    int32_t *threads = ARENA_ARRAY(&job->exchange.arena, int32_t, job->ranks);
    Buf image = {.arena = &job->exchange.arena};
    image_write(model, &image);
    pack_word(&job->brief, running->threads);
    pack_bytes(&job->brief, image.text, (int64_t)image.length);
    pack_scenario(&job->brief, model, &job->base, NULL);
    job->joined = true;
    exchange_broadcast(&job->brief, 0);
    MPI_Gather(&(int32_t){0}, 1, MPI_INT32_T, threads, 1, MPI_INT32_T, 0, MPI_COMM_WORLD);
    exchange_init(&job->exchange, threads, job->ranks, &job->base);
    list_lines(job, running);
    return true;
}

static void dismiss_ranks(Job *job) {
    Exchange *exchange = &job->exchange;
    if (!job->joined) {
        exchange_broadcast(&(Buf){0}, 0);
        return;
    }
    if (!exchange->first)
        exchange_abort("out of memory");
    if (getenv("MGVM_TRAFFIC"))
        (void)fprintf(stderr, "traffic: %zu bytes to every rank, and then %" PRId64 " messages of %" PRId64 " bytes\n",
                      job->brief.length, exchange->messages, exchange->bytes);
    for (int32_t i = 0; i < exchange->first[job->ranks]; i++) {
        if (exchange->lines[i].line.broken)
            exchange_abort("out of memory");
        remote_dismiss(&exchange->lines[i].line);
    }
}

// ---- The other ranks

typedef struct {
    pthread_t thread;
    Line *line;
    const Model *model;
    int32_t shares;
} Servant;

static void *serve(void *argument) {
    const Servant *servant = argument;
    remote_serve(servant->line, servant->model, stdlib_natives(), servant->shares);
    return NULL;
}

static void serve_on_threads(Job *job, const Model *model, int32_t count) {
    Servant *servants = ARENA_ARRAY(&job->exchange.arena, Servant, count);
    exchange_init(&job->exchange, &count, 1, &job->base);
    for (int32_t i = 0; i < count; i++) {
        servants[i] = (Servant){.line = &job->exchange.lines[i].line, .model = model, .shares = count};
        if (pthread_create(&servants[i].thread, NULL, serve, &servants[i]) != 0)
            exchange_abort("a thread cannot be started; ask for fewer with --threads");
    }
    for (int32_t i = 0; i < count; i++)
        pthread_join(servants[i].thread, NULL);
}

static void work_for_rank_0(Job *job) {
    exchange_broadcast(&job->brief, job->rank);
    if (!job->brief.length)
        return;
    Unpacker in = unpacker_of(&job->brief);
    int32_t threads = run_thread_count(&(RunOptions){.threads = (int32_t)unpack_word(&in)});
    int64_t size;
    const char *image = unpack_bytes(&in, &size);
    bool stale;
    Diags diags = {0};
    Model *model = image_load(image, (size_t)size, "the model", &stale, &diags);
    if (!model || stale)
        exchange_abort(diags.out_of_memory ? "out of memory" : "mgvm-mpi is another release than that of rank 0");
    unpack_scenario(&in, model, &job->base, NULL);
    buf_free(&job->brief);
    MPI_Gather(&threads, 1, MPI_INT32_T, NULL, 1, MPI_INT32_T, 0, MPI_COMM_WORLD);
    serve_on_threads(job, model, threads);
    model_free(model);
}

// Ctrl-C is for rank 0, which stops the others itself.
static void work_guarded(Job *job) {
    (void)signal(SIGINT, SIG_IGN);
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) != 0)
        exchange_abort("out of memory");
    work_for_rank_0(job);
    mem_guard_pop(&guard);
}

int main(int count, char **words) {
    Job job = {.cluster.join = join};
    int support = 0, status = EXIT_DONE;
    MPI_Init_thread(&count, &words, MPI_THREAD_SERIALIZED, &support);
    if (support < MPI_THREAD_SERIALIZED)
        exchange_abort("this MPI library does not support threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &job.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &job.ranks);
    if (job.rank == 0) {
        status = program_run(count, words, job.ranks > 1 ? &job.cluster : NULL);
        dismiss_ranks(&job);
    } else {
        work_guarded(&job);
    }
    exchange_free(&job.exchange);
    arena_free(&job.base.arena);
    buf_free(&job.brief);
    MPI_Finalize();
    return status;
}
