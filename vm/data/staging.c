#include "vm/data/staging.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "vm/base/file.h"
#include "vm/data/json.h"

enum { DRAIN_SIZE = 1 << 16, MOST_ATTEMPTS = 1000 };

static void flush(Sink *sink) {
    if (!sink->error)
        sink->error = file_write_all(sink->descriptor, sink->text.text, sink->text.length);
    sink->text.length = 0;
}

void sink_drain(Sink *sink) {
    if (sink->text.length >= DRAIN_SIZE)
        flush(sink);
}

static bool cannot_write(Diags *diags, const char *path, int error) {
    diag_file_error(diags, path, "cannot be written: %s", strerror(error));
    return false;
}

// Unlike mkstemp and mkdtemp, this leaves the permissions to the user's umask.
static const char *make_hidden(Arena *arena, const char *folder, bool is_folder) {
    path_make_folders(folder);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const char *path = path_join(arena, folder, arena_printf(arena, ".mgvm-%d-%d", (int)getpid(), attempt));
        int made = is_folder ? mkdir(path, 0777) : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (made >= 0 && !is_folder)
            close(made);
        if (made >= 0 || errno != EEXIST)
            return made >= 0 ? path : NULL;
    }
    return NULL;
}

static const char *follow_links(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(path, resolved))
        return arena_string(arena, resolved);
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return arena_copy(arena, path, length);
}

static bool path_check_writable(const char *path, Diags *diags) {
    Arena arena = {0};
    const char *nearest = path;
    while (*nearest && access(nearest, F_OK) != 0 && errno == ENOENT)
        nearest = path_folder(&arena, nearest);
    int error = access(*nearest ? nearest : ".", W_OK) == 0 ? 0 : errno;
    arena_free(&arena);
    return !error || cannot_write(diags, path, error);
}

// ---- Single files

bool path_check_file(const char *path, Diags *diags) {
    return path_is_folder(path) ? cannot_write(diags, path, EISDIR) : path_check_writable(path, diags);
}

bool draft_open(Draft *draft, Arena *arena, const char *path, Diags *diags) {
    draft->path = follow_links(arena, path);
    if (path_is_folder(draft->path))
        return cannot_write(diags, path, EISDIR);
    draft->draft = make_hidden(arena, path_folder(arena, draft->path), false);
    return draft->draft || cannot_write(diags, path, errno);
}

bool draft_close(const Draft *draft, bool keep, Diags *diags) {
    keep = keep && (rename(draft->draft, draft->path) == 0 || cannot_write(diags, draft->path, errno));
    if (!keep)
        (void)unlink(draft->draft);
    return keep;
}

static bool write_file(const char *path, const char *shown, const void *bytes, size_t size, Diags *diags) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : file_write_all(descriptor, bytes, size);
    if (descriptor >= 0 && close(descriptor) != 0 && !error)
        error = errno;
    return !error || cannot_write(diags, shown, error);
}

bool file_replace(const char *path, const void *bytes, size_t size, Diags *diags) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) // a device or a pipe must stay what it is
        return write_file(path, path, bytes, size, diags);
    Arena arena = {0};
    Draft draft;
    bool written = draft_open(&draft, &arena, path, diags) &&
                   draft_close(&draft, write_file(draft.draft, path, bytes, size, diags), diags);
    arena_free(&arena);
    return written;
}

// ---- Folders

static bool contains(const Strings *names, const char *name) {
    FOR_EACH (known, *names)
        if (strcmp(*known, name) == 0)
            return true;
    return false;
}

static void read_earlier(Staging *staging) {
    Sources sources = {.arena = &staging->arena, .root = staging->target};
    Diags ignored = {0};
    uint32_t file = sources_open(&sources, RECORD_NAME, NULL);
    const Json *record = file ? json_parse(&sources, file, &ignored) : NULL, *files = json_get(record, "files");
    diags_free(&ignored);
    if (!files || !json_get(record, "mgvm"))
        return;
    FOR_EACH (name, files->items)
        if (name->text[0] && name->text[0] != '/' && !strstr(name->text, "../"))
            VEC_PUSH(&staging->arena, &staging->earlier, name->text);
    VEC_PUSH(&staging->arena, &staging->earlier, RECORD_NAME);
}

static bool holds_only_earlier(Staging *staging, const char *folder) {
    Arena *arena = &staging->arena;
    DIR *directory = opendir(path_join(arena, staging->target, folder));
    bool only = directory != NULL;
    int entries = 0;
    for (const struct dirent *entry; only && (entry = readdir(directory));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        const char *name = path_join(arena, folder, entry->d_name);
        only = entry->d_type == DT_DIR ? holds_only_earlier(staging, name) : contains(&staging->earlier, name);
        entries++;
    }
    if (directory)
        closedir(directory);
    return only && (entries || !*folder);
}

// The folder itself is replaced only when nothing else is in it, it is not the working folder or a mount point, and a
// new one would have the same owner.
static bool can_replace_whole(Staging *staging) {
    struct stat target, parent, working;
    const char *above = path_folder(&staging->arena, staging->target);
    if (stat(staging->target, &target) != 0)
        return true;
    return stat(above, &parent) == 0 && stat(".", &working) == 0 && access(above, W_OK) == 0 &&
           parent.st_dev == target.st_dev && (working.st_dev != target.st_dev || working.st_ino != target.st_ino) &&
           target.st_uid == geteuid() && holds_only_earlier(staging, "");
}

bool staging_open(Staging *staging, const char *folder, Diags *diags) {
    *staging = (Staging){.diags = diags, .shown = folder};
    staging->sink.text.arena = &staging->arena;
    staging->target = follow_links(&staging->arena, folder);
    if (path_is_file(staging->target))
        staging->failed = !cannot_write(diags, folder, ENOTDIR);
    else
        staging->failed = !path_check_writable(folder, diags);
    if (!staging->failed)
        read_earlier(staging);
    return !staging->failed;
}

bool staging_may_write(Staging *staging, const char *name) {
    if (contains(&staging->earlier, name) || access(path_join(&staging->arena, staging->target, name), F_OK) != 0)
        return true;
    diag_file_error(staging->diags, path_join(&staging->arena, staging->shown, name),
                    "is not part of earlier results, so it will not be replaced; move it, or choose another folder");
    staging->failed = true;
    return false;
}

static void fail(Staging *staging, const char *name, int error) {
    if (!staging->failed)
        cannot_write(staging->diags, path_join(&staging->arena, staging->shown, name), error);
    staging->failed = true;
}

static void close_file(Staging *staging) {
    Sink *sink = &staging->sink;
    if (!staging->open_name)
        return;
    flush(sink);
    if (sink->descriptor >= 0 && close(sink->descriptor) != 0 && !sink->error)
        sink->error = errno;
    if (sink->error)
        fail(staging, staging->open_name, sink->error);
    staging->open_name = NULL;
}

Sink *staging_file(Staging *staging, const char *name) {
    Arena *arena = &staging->arena;
    close_file(staging);
    if (!staging->stage && !staging->failed) {
        staging->whole = can_replace_whole(staging);
        staging->stage =
            make_hidden(arena, staging->whole ? path_folder(arena, staging->target) : staging->target, true);
        if (!staging->stage)
            fail(staging, "", errno);
    }
    staging->open_name = name = arena_string(arena, name);
    if (!staging->failed && !contains(&staging->files, name) && staging_may_write(staging, name))
        VEC_PUSH(arena, &staging->files, name);
    staging->sink.descriptor = -1;
    staging->sink.error = ECANCELED;
    if (!staging->failed) {
        const char *path = path_join(arena, staging->stage, name);
        path_make_folders(path_folder(arena, path));
        staging->sink.descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
        staging->sink.error = staging->sink.descriptor < 0 ? errno : 0;
    }
    return &staging->sink;
}

static void copy_part(Staging *staging, const char *name, const char *part) {
    char block[DRAIN_SIZE];
    Sink *sink = staging_file(staging, name);
    flush(sink);
    int descriptor = open(part, O_RDONLY | O_CLOEXEC);
    ssize_t size = -1;
    while (descriptor >= 0 && !sink->error && (size = read(descriptor, block, sizeof block)) > 0)
        sink->error = file_write_all(sink->descriptor, block, (size_t)size);
    if (size < 0 && !sink->error)
        sink->error = errno;
    if (descriptor >= 0)
        close(descriptor);
}

void staging_attach(Staging *staging, const Attachments *files) {
    FOR_EACH (file, *files)
        FOR_EACH (part, (*file)->parts)
            copy_part(staging, (*file)->name, *part);
}

void staging_fill(Staging *staging, void (*fill)(Staging *staging, const void *context), const void *context) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        fill(staging, context);
    } else {
        diag_out_of_memory(staging->diags);
        staging->failed = true;
    }
    mem_guard_pop(&guard);
}

// Removes the files that are not among `kept`, and the folders that this leaves empty.
static void remove_files(Arena *arena, const char *folder, const Strings *names, const Strings *kept) {
    FOR_EACH (name, *names) {
        if (contains(kept, *name))
            continue;
        const char *path = path_join(arena, folder, *name);
        (void)unlink(path);
        for (const char *slash = strchr(*name, '/'); slash; slash = strchr(slash + 1, '/')) {
            path = path_folder(arena, path);
            (void)rmdir(path);
        }
    }
}

static bool replace_whole(Staging *staging) {
    struct stat status;
    if (stat(staging->target, &status) != 0)
        return rename(staging->stage, staging->target) == 0;
    if (!can_replace_whole(staging) || chown(staging->stage, (uid_t)-1, status.st_gid) != 0 ||
        chmod(staging->stage, status.st_mode & 07777) != 0 ||
        renameat2(AT_FDCWD, staging->stage, AT_FDCWD, staging->target, RENAME_EXCHANGE) != 0)
        return false;
    remove_files(&staging->arena, staging->stage, &staging->earlier, &(Strings){0});
    return true;
}

static void replace_each(Staging *staging) {
    Arena *arena = &staging->arena;
    FOR_EACH (name, staging->files) {
        const char *path = path_join(arena, staging->target, *name);
        path_make_folders(path_folder(arena, path));
        if (rename(path_join(arena, staging->stage, *name), path) != 0) {
            fail(staging, *name, errno);
            return;
        }
    }
    remove_files(arena, staging->target, &staging->earlier, &staging->files);
}

bool staging_close(Staging *staging, bool keep) {
    close_file(staging);
    keep = keep && !staging->failed && staging->stage;
    if (keep && !(staging->whole && replace_whole(staging)))
        replace_each(staging);
    if (staging->stage) {
        remove_files(&staging->arena, staging->stage, &staging->files, &(Strings){0});
        (void)rmdir(staging->stage);
    }
    arena_free(&staging->arena);
    return keep && !staging->failed;
}
