// Linked into a copy of the command, with the linker's --wrap: the allocation whose number is in MGVM_STARVE fails.
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

static atomic_bool ended;

// What writes the counts of coverage, later still, would not survive a failure.
__attribute__((destructor)) static void end(void) {
    ended = true;
}

static bool starves(void) {
    static atomic_long count;
    const char *number = getenv("MGVM_STARVE");
    if (!number || ended || ++count != strtol(number, NULL, 10))
        return false;
    (void)fputs("starved\n", stderr);
    errno = ENOMEM;
    return true;
}

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses,cert-dcl37-c,cert-dcl51-cpp): the linker's names
#define WRAP(Type, name, failure, parameters, arguments) \
    Type __real_##name parameters; \
    Type __wrap_##name parameters; \
    Type __wrap_##name parameters { \
        return starves() ? (failure) : __real_##name arguments; \
    }

WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *block, size_t size), (block, size))
WRAP(void *, mmap, MAP_FAILED, (void *at, size_t size, int use, int flags, int file, off_t offset),
     (at, size, use, flags, file, offset))
WRAP(int, pthread_create, EAGAIN, (pthread_t * thread, const pthread_attr_t *how, void *(*work)(void *), void *context),
     (thread, how, work, context))
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses,cert-dcl37-c,cert-dcl51-cpp)
