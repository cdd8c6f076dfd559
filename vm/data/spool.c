#include "vm/data/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "vm/base/file.h"

// Not every file system has O_TMPFILE.
static int open_nameless(Arena *arena, const char *folder) {
    int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    char *name = arena_printf(arena, "%s/.mgvm-XXXXXX", folder);
    if (descriptor < 0 && (descriptor = mkostemp(name, O_CLOEXEC)) >= 0)
        (void)unlink(name);
    return descriptor;
}

bool spool_open(Spool *spool, const char *destination, Diags *diags) {
    *spool = (Spool){.shown = destination, .descriptor = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    Arena arena = {0};
    const char *folder = destination;
    while (*folder && !path_is_folder(folder))
        folder = path_folder(&arena, folder);
    spool->descriptor = open_nameless(&arena, *folder ? folder : ".");
    if (spool->descriptor < 0)
        diag_file_error(diags, destination, "cannot be written: %s", strerror(errno));
    arena_free(&arena);
    return spool->descriptor >= 0;
}

void spool_close(Spool *spool) {
    if (spool->descriptor >= 0)
        close(spool->descriptor);
    pthread_mutex_destroy(&spool->lock);
    mem_free(spool->pieces.items);
}

// Returns the offset of the piece, or -1 when memory is exhausted, which must not jump away with the lock held.
static int64_t claim(Spool *spool, SpoolPlace place, int64_t size) {
    volatile int64_t offset = -1;
    MemGuard guard;
    pthread_mutex_lock(&spool->lock);
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        offset = VEC_PUSH(NULL, &spool->pieces, (SpoolPiece){place, spool->size, size})->offset;
        spool->size += size;
    }
    mem_guard_pop(&guard);
    pthread_mutex_unlock(&spool->lock);
    return offset;
}

int spool_add(Spool *spool, SpoolPlace place, const char *text, size_t size) {
    int64_t offset = claim(spool, place, (int64_t)size);
    if (offset < 0)
        return ENOMEM;
    for (size_t done = 0; done < size;) {
        ssize_t written = pwrite(spool->descriptor, text + done, size - done, offset + (int64_t)done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

static int by_place(const void *left, const void *right) {
    const SpoolPiece *one = left, *two = right;
    if (one->place.member != two->place.member)
        return one->place.member < two->place.member ? -1 : 1;
    if (one->place.position != two->place.position)
        return one->place.position < two->place.position ? -1 : 1;
    return one->offset < two->offset ? -1 : one->offset > two->offset;
}

static int read_piece(const Spool *spool, const SpoolPiece *piece, char *text) {
    for (int64_t done = 0; done < piece->size;) {
        ssize_t got = pread(spool->descriptor, text + done, (size_t)(piece->size - done), piece->offset + done);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got ? errno : EIO;
        done += got > 0 ? got : 0;
    }
    return 0;
}

bool spool_read(Spool *spool, int32_t stream, bool release, PieceTaker *take, void *context, Diags *diags) {
    if (spool->pieces.count)
        qsort(spool->pieces.items, (size_t)spool->pieces.count, sizeof(SpoolPiece), by_place);
    Arena arena = {0};
    int error = 0;
    FOR_EACH (piece, spool->pieces) {
        if (piece->place.stream != stream)
            continue;
        arena_reset(&arena);
        char *text = arena_alloc(&arena, (size_t)piece->size + 1);
        error = read_piece(spool, piece, text);
        if (error || !take(context, text, (size_t)piece->size))
            break;
        if (release)
            (void)fallocate(spool->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, piece->offset, piece->size);
    }
    arena_free(&arena);
    if (error)
        diag_file_error(diags, spool->shown, "its microdata cannot be read back: %s", strerror(error));
    return !error;
}
