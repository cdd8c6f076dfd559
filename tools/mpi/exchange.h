// Lines (vm/run/remote.h) over MPI. A line joins a thread of rank 0 to a thread of another rank, and its messages
// carry the number of that thread as their tag.
//
// MPI is called by one thread at a time, and never to wait: a blocking call would spin on a core that a machine needs.
// Of the threads that expect a message, one looks for all of them, and sleeps in between.
#pragma once

#include <pthread.h>

#include "vm/run/remote.h"

typedef struct Exchange Exchange;

typedef struct {
    Line line;
    Exchange *exchange;
    int rank, thread; // of the far end, and the tag
    struct Letter *first, *last;
    pthread_cond_t arrived;
    bool waiting;
} MpiLine;

// A zeroed one has no lines. It must not move once it has some.
struct Exchange {
    Arena arena;
    pthread_mutex_t lock;
    bool looking;
    double last_traffic;
    MpiLine *lines; // by rank and then thread
    int32_t *first; // for each rank, its first line; and then the number of lines
    int ranks;
    int64_t messages, bytes; // sent and received
};

// Makes threads[rank] lines to each rank.
void exchange_init(Exchange *exchange, const int32_t *threads, int ranks, const Scenario *base);
void exchange_free(Exchange *exchange);

// From rank 0 to all the others, which replace a Buf on the heap. Every rank calls it.
void exchange_broadcast(Buf *message, int rank);

// Ends the whole job with a message.
_Noreturn void exchange_abort(const char *why);
