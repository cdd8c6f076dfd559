#include "vm/run/sandbox.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "vm/base/file.h"
#include "vm/base/map.h"

typedef struct Descriptor {
    Arena arena;
    int number; // -1 when it is free
    const char *path;
    const char *draft; // where it is written until it is closed, or NULL
} Descriptor;

void sandbox_init(Sandbox *sandbox, const Model *model, const Scenario *scenario, int32_t member, bool replica) {
    *sandbox = (Sandbox){.model = model, .scenario = scenario, .member = member, .replica = replica};
}

// ---- Judging paths

// The path without links, "." or "..", as far as it exists. What follows a missing folder can never be opened.
static const char *resolve(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(*path ? path : ".", resolved))
        return arena_string(arena, resolved);
    if (!*path || strcmp(path, "/") == 0)
        return "/nowhere/at/all"; // the working folder is gone
    return path_join(arena, resolve(arena, path_folder(arena, path)), path_name(path));
}

static bool lies_below(Arena *arena, const char *path, const char *folder) {
    folder = resolve(arena, folder);
    size_t length = strlen(folder);
    return length == 1 || (strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/'));
}

static bool lies_below_any(Arena *arena, const char *path, const Strings *folders) {
    FOR_EACH (folder, *folders)
        if (lies_below(arena, path, *folder))
            return true;
    return false;
}

// Models give each member a file of its own by numbering the stem, as in out.003.001.csv or out_2.csv. The last number
// is the member's, counted from 0 or from 1.
static bool is_piece_of(const Sandbox *sandbox, const char *path, const char *whole) {
    const char *dot = strrchr(path_name(whole), '.');
    size_t stem = dot ? (size_t)(dot - whole) : strlen(whole), ending = strlen(whole + stem), length = strlen(path);
    if (length <= stem + ending || strncmp(path, whole, stem) != 0 ||
        strcmp(path + length - ending, whole + stem) != 0 ||
        strspn(path + stem, "0123456789._-") < length - stem - ending)
        return false;
    const char *end = path + length - ending, *digits = end;
    while (digits > path + stem && isdigit((unsigned char)digits[-1]))
        digits--;
    long number = digits < end ? strtol(digits, NULL, 10) : -1;
    return number == sandbox->member || number == sandbox->member + 1;
}

// A path in the model's own Default is the model's choice, not the user's.
static bool is_named(Sandbox *sandbox, const char *path) {
    const Scenario *scenario = sandbox->scenario;
    for (int32_t i = 0; i < sandbox->model->parameters.count; i++) {
        const Bytes *value = &scenario->values[i];
        if (sandbox->model->parameters.items[i].scalar != SCALAR_TEXT || !scenario->changed[i] || value->count <= 1)
            continue;
        const char *named = resolve(&sandbox->scratch, (const char *)value->items);
        if (strcmp(path, named) == 0 || is_piece_of(sandbox, path, named))
            return true;
    }
    return false;
}

static bool may_write(Sandbox *sandbox, const char *path) {
    return strcmp(path, "/dev/null") == 0 || is_named(sandbox, path) ||
           lies_below_any(&sandbox->scratch, path, &sandbox->scenario->writable);
}

static bool may_read(Sandbox *sandbox, const char *path) {
    const Sources *sources = &sandbox->model->sources;
    Arena *arena = &sandbox->scratch;
    return lies_below(arena, path, "") || (sources->root && lies_below(arena, path, sources->root)) ||
           lies_below_any(arena, path, &sandbox->scenario->readable) || may_write(sandbox, path);
}

// ---- Where a path leads

typedef struct {
    const char *path;    // resolved
    bool writable;       // there, and not in the workspace
    const char *spooled; // its name in the workspace, or NULL when it cannot go there
} Target;

static Target find_target(Sandbox *sandbox, const char *given) {
    Arena *arena = &sandbox->scratch;
    Target target = {.path = resolve(arena, given)};
    target.writable = may_write(sandbox, target.path);
    if (target.writable && sandbox->replica && strcmp(target.path, "/dev/null") != 0)
        return (Target){target.path, false,
                        arena_printf(arena, "%" PRIx64, hash_bytes(target.path, strlen(target.path)))};
    char *name = path_tidy(arena, given);
    if (target.writable || !*name || *name == '/' || strcmp(name, "..") == 0 || strncmp(name, "../", 3) == 0)
        return target;
    for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/'))
        *slash = '\\';
    target.spooled = name;
    return target;
}

static Workspace *workspace_of(Sandbox *sandbox) {
    if (sandbox->scenario->workspace && !sandbox->replica)
        return sandbox->scenario->workspace;
    if (!sandbox->own)
        sandbox->own = mem_alloc(sizeof(Workspace));
    return sandbox->own;
}

// The member's file of that name if it has one. Otherwise a new one of the `kind` 'w' or 'a', or NULL for 0.
static const char *spooled_path(Sandbox *sandbox, const char *name, char kind) {
    const char kinds[] = {'w', 'a', kind};
    char path[PATH_MAX];
    for (size_t i = 0; name && i < sizeof kinds && kinds[i]; i++)
        if (workspace_path(workspace_of(sandbox), sandbox->scenario->point, sandbox->member,
                           arena_printf(&sandbox->scratch, "%c.%s", kinds[i], name), i == 2, path) &&
            (i == 2 || access(path, F_OK) == 0))
            return arena_string(&sandbox->scratch, path);
    return NULL;
}

static const char *fresh_spooled_path(Sandbox *sandbox, const char *name) {
    const char *old = spooled_path(sandbox, name, 0);
    if (old)
        (void)unlink(old);
    return spooled_path(sandbox, name, 'w');
}

// ---- Opening. Each returns a descriptor, or -1 with errno

static int refuse(void) {
    errno = FILE_REFUSED;
    return -1;
}

// A resolved path still ends in a link only when the link leads nowhere yet.
static int open_resolved(const char *path, int flags) {
    int number = path ? open(path, flags | O_NOFOLLOW | O_CLOEXEC | O_NOCTTY, 0666) : -1;
    return number < 0 && errno == ELOOP && (flags & O_CREAT) ? refuse() : number;
}

// What the member has itself written counts first, then the scenario's folder, and then the working one.
static int open_input(Sandbox *sandbox, const char *given) {
    Arena *arena = &sandbox->scratch;
    Target target = find_target(sandbox, given);
    const char *own = spooled_path(sandbox, target.spooled, 0);
    FOR_EACH (other, sandbox->open)
        if (other->number >= 0 && other->draft && strcmp(other->path, target.path) == 0)
            own = other->draft;
    if (own)
        return open_resolved(own, O_RDONLY);
    const char *beside = path_join(arena, sandbox->scenario->folder, given);
    bool as_named = target.writable && access(target.path, F_OK) == 0;
    const char *path = !as_named && access(beside, F_OK) == 0 ? resolve(arena, beside) : target.path;
    if (!may_read(sandbox, path))
        return refuse();
    struct stat status;
    if (sandbox->scenario->workspace && stat(path, &status) == 0)
        workspace_note_input(sandbox->scenario->workspace, path, &status);
    return open_resolved(path, O_RDONLY);
}

// When several members write one named file, each writes a draft, so that it ends up whole from one of them.
static int open_output(Sandbox *sandbox, const char *given, int flags, Descriptor *descriptor) {
    Target target = find_target(sandbox, given);
    if (target.spooled && (flags & O_TRUNC))
        return open_resolved(fresh_spooled_path(sandbox, target.spooled), flags);
    if (target.spooled) {
        errno = ENOENT;
        return open_resolved(spooled_path(sandbox, target.spooled, flags & O_CREAT ? 'a' : 0), flags);
    }
    if (!target.writable)
        return refuse();
    struct stat status;
    if (sandbox->scenario->members == 1 || !(flags & O_TRUNC) ||
        (lstat(target.path, &status) == 0 && !S_ISREG(status.st_mode)))
        return open_resolved(target.path, flags);
    descriptor->path = arena_string(&descriptor->arena, target.path);
    descriptor->draft = arena_printf(&descriptor->arena, "%s.%" PRId64 "-%d-%td.part", target.path,
                                     sandbox->scenario->point, sandbox->member, descriptor - sandbox->open.items);
    return open_resolved(descriptor->draft, flags);
}

static int64_t open_file(Sandbox *sandbox, const char *path, int flags) {
    int32_t handle = 0;
    while (handle < sandbox->open.count && sandbox->open.items[handle].number >= 0)
        handle++;
    if (handle == sandbox->open.count)
        VEC_PUSH(NULL, &sandbox->open, (Descriptor){.number = -1});
    Descriptor *descriptor = &sandbox->open.items[handle];
    arena_free(&descriptor->arena);
    descriptor->draft = NULL;
    descriptor->number = flags == O_RDONLY ? open_input(sandbox, path) : open_output(sandbox, path, flags, descriptor);
    return descriptor->number < 0 ? -1 : handle;
}

// ---- The other requests

static int close_file(Descriptor *descriptor) {
    int result = close(descriptor->number);
    descriptor->number = -1;
    return descriptor->draft && result == 0 ? rename(descriptor->draft, descriptor->path) : result;
}

static int move_file(Sandbox *sandbox, const char *given, const char *given_to) {
    Target from = find_target(sandbox, given), to = given_to ? find_target(sandbox, given_to) : from;
    if (!(from.writable || from.spooled) || !(to.writable || to.spooled))
        return refuse();
    const char *path = from.spooled ? spooled_path(sandbox, from.spooled, 0) : from.path;
    if (!path || path_is_folder(path) || strcmp(path, "/dev/null") == 0 || strcmp(to.path, "/dev/null") == 0) {
        errno = ENOENT;
        return -1;
    }
    if (!given_to)
        return unlink(path);
    if (strcmp(from.path, to.path) == 0)
        return 0;
    const char *new_path = to.spooled ? fresh_spooled_path(sandbox, to.spooled) : to.path;
    return new_path ? rename(path, new_path) : -1;
}

static int64_t perform(Sandbox *sandbox, const FileRequest *request) {
    if (request->action == FILE_OPEN || request->action == FILE_MOVE) {
        arena_reset(&sandbox->scratch);
        errno = ENAMETOOLONG;
        if (strlen(request->path) >= PATH_MAX || (request->to && strlen(request->to) >= PATH_MAX))
            return -1;
        return request->action == FILE_OPEN ? open_file(sandbox, request->path, request->how)
                                            : move_file(sandbox, request->path, request->to);
    }
    Descriptor *descriptor = &sandbox->open.items[request->handle];
    switch (request->action) {
    case FILE_READ: return read(descriptor->number, request->bytes, (size_t)request->amount);
    case FILE_WRITE:
        errno = file_write_all(descriptor->number, request->bytes, (size_t)request->amount);
        return errno ? -1 : request->amount;
    case FILE_SEEK: return lseek(descriptor->number, request->amount, request->how);
    default: return close_file(descriptor);
    }
}

void sandbox_perform(Sandbox *sandbox, FileRequest *request) {
    request->result = perform(sandbox, request);
    request->error = request->result < 0 ? errno : 0;
}

void sandbox_free(Sandbox *sandbox) {
    FOR_EACH (descriptor, sandbox->open) {
        if (descriptor->number >= 0)
            (void)close_file(descriptor);
        arena_free(&descriptor->arena);
    }
    mem_free(sandbox->open.items);
    if (sandbox->own)
        workspace_close(sandbox->own, true);
    mem_free(sandbox->own);
    arena_free(&sandbox->scratch);
    *sandbox = (Sandbox){0};
}
