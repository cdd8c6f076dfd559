#include "tools/mpi/exchange.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "vm/run/workspace.h"

enum { WORD = 8 };

typedef struct Letter {
    struct Letter *next;
    Buf message;
} Letter;

void exchange_abort(const char *why) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    (void)fprintf(stderr, "error: %s, on rank %d\n", why, rank);
    MPI_Abort(MPI_COMM_WORLD, 1);
    abort();
}

// A message that is lost would leave the job waiting for ever, so there is no going on without memory for one.
static void *allocate(size_t size) {
    void *block = malloc(size);
    if (!block)
        exchange_abort("out of memory");
    return block;
}

static Buf make_room(int64_t words) {
    size_t size = (size_t)words * WORD;
    return (Buf){.text = allocate(size + 1), .length = size, .capacity = size + 1};
}

static int words_of(const Buf *message) {
    if (message->length / WORD > INT_MAX)
        exchange_abort("a message is larger than the limit of 16 GB");
    return (int)(message->length / WORD);
}

// A short share of the time since something happened: an answer that is due is seen soon, and a long wait costs little.
static void doze(double since) {
    double seconds = fmin((seconds_now() - since) / 32, 2e-3);
    (void)nanosleep(&(struct timespec){.tv_nsec = 1 + (long)(seconds * 1e9)}, NULL);
}

static bool is_complete(MPI_Request *request) {
    int complete = 0;
    MPI_Test(request, &complete, MPI_STATUS_IGNORE);
    return complete;
}

// ---- With the lock held

static void pause_unlocked(Exchange *exchange, double since) {
    pthread_mutex_unlock(&exchange->lock);
    doze(since);
    pthread_mutex_lock(&exchange->lock);
}

static void count_traffic(Exchange *exchange, const Buf *message) {
    exchange->messages++;
    exchange->bytes += (int64_t)message->length;
    exchange->last_traffic = seconds_now();
}

// Open MPI looks before it makes progress, so a first look can miss what has arrived.
static bool take_letter(Exchange *exchange) {
    MPI_Status status;
    int found = 0, words = 0;
    for (int look = 0; look < 2 && !found; look++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (!found)
        return false;
    MPI_Get_count(&status, MPI_UINT64_T, &words);
    Letter *letter = allocate(sizeof(Letter));
    *letter = (Letter){.message = make_room(words)};
    MPI_Recv(letter->message.text, words, MPI_UINT64_T, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD, &status);
    count_traffic(exchange, &letter->message);
    MpiLine *line = &exchange->lines[exchange->first[status.MPI_SOURCE] + status.MPI_TAG];
    *(line->first ? &line->last->next : &line->first) = letter;
    line->last = letter;
    pthread_cond_signal(&line->arrived);
    return true;
}

static void look_until_arrival(MpiLine *line) {
    Exchange *exchange = line->exchange;
    exchange->looking = true;
    while (!line->first)
        if (!take_letter(exchange))
            pause_unlocked(exchange, exchange->last_traffic);
    exchange->looking = false;
}

static void find_another_to_look(Exchange *exchange) {
    for (int32_t i = 0; !exchange->looking && i < exchange->first[exchange->ranks]; i++) {
        if (exchange->lines[i].waiting && !exchange->lines[i].first) {
            pthread_cond_signal(&exchange->lines[i].arrived);
            return;
        }
    }
}

// ---- Lines

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test ends a request
// Both ends may be sending large messages at once, which end only when they are taken.
static void send_message(Line *base, const Buf *message) {
    const MpiLine *line = (MpiLine *)base;
    Exchange *exchange = line->exchange;
    MPI_Request request;
    pthread_mutex_lock(&exchange->lock);
    MPI_Isend(message->text, words_of(message), MPI_UINT64_T, line->rank, line->thread, MPI_COMM_WORLD, &request);
    for (double since = seconds_now(); !is_complete(&request);)
        if (!take_letter(exchange))
            pause_unlocked(exchange, since);
    count_traffic(exchange, message);
    pthread_mutex_unlock(&exchange->lock);
}

void exchange_broadcast(Buf *message, int rank) {
    int words = rank == 0 ? words_of(message) : 0;
    MPI_Request request;
    MPI_Ibcast(&words, 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
    for (double since = seconds_now(); !is_complete(&request);)
        doze(since);
    if (rank > 0) {
        buf_free(message);
        *message = make_room(words);
    }
    MPI_Bcast(message->text, words, MPI_UINT64_T, 0, MPI_COMM_WORLD);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

static void receive_message(Line *base, Buf *message) {
    MpiLine *line = (MpiLine *)base;
    Exchange *exchange = line->exchange;
    pthread_mutex_lock(&exchange->lock);
    line->waiting = true;
    while (!line->first) {
        if (exchange->looking)
            pthread_cond_wait(&line->arrived, &exchange->lock);
        else
            look_until_arrival(line);
    }
    line->waiting = false;
    Letter *letter = line->first;
    line->first = letter->next;
    find_another_to_look(exchange);
    pthread_mutex_unlock(&exchange->lock);
    buf_free(message);
    *message = letter->message;
    free(letter);
}

void exchange_init(Exchange *exchange, const int32_t *threads, int ranks, const Scenario *base) {
    int32_t *first = ARENA_ARRAY(&exchange->arena, int32_t, ranks + 1);
    for (int rank = 0; rank < ranks; rank++)
        first[rank + 1] = first[rank] + threads[rank];
    exchange->lines = ARENA_ARRAY(&exchange->arena, MpiLine, first[ranks]);
    exchange->first = first;
    exchange->ranks = ranks;
    exchange->last_traffic = seconds_now();
    for (int rank = 0; rank < ranks; rank++)
        for (int thread = 0; thread < threads[rank]; thread++)
            exchange->lines[first[rank] + thread] = (MpiLine){.line = {send_message, receive_message, base, false},
                                                              .exchange = exchange,
                                                              .rank = rank,
                                                              .thread = thread,
                                                              .arrived = PTHREAD_COND_INITIALIZER};
}

void exchange_free(Exchange *exchange) {
    arena_free(&exchange->arena);
    *exchange = (Exchange){0};
}
