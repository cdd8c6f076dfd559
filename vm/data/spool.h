// Where microdata waits on disk until its run has ended. Threads add pieces of text as they go, each with its place in
// the order of the run, and a writer takes them back in that order. The file has no name, so nothing is ever left of
// it.
#pragma once

#include <pthread.h>

#include "vm/base/diag.h"

// The order of pieces. Those of one place keep the order in which they were added.
typedef struct {
    int32_t stream, member;
    int64_t position;
} SpoolPlace;

typedef struct {
    SpoolPlace place;
    int64_t offset, size;
} SpoolPiece;

typedef struct Spool {
    const char *shown; // the destination, for messages
    int descriptor;
    pthread_mutex_t lock; // guards the rest while the run goes on
    VEC(SpoolPiece) pieces;
    int64_t size;
} Spool;

// Makes the file on the disk that `destination` will be on. Whatever it returns, spool_close must follow.
bool spool_open(Spool *spool, const char *destination, Diags *diags);
void spool_close(Spool *spool);

// Returns 0 or an errno. Any thread may call it.
int spool_add(Spool *spool, SpoolPlace place, const char *text, size_t size);

// Hands each piece of a stream to `take`, NUL-terminated, until it returns false. Returns false after adding an error.
// With `release`, the disk gets the room of each piece back, and the stream cannot be read again.
typedef bool PieceTaker(void *context, const char *text, size_t size);
bool spool_read(Spool *spool, int32_t stream, bool release, PieceTaker *take, void *context, Diags *diags);
