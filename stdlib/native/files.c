// Opens and closes the files of model code.
#include "stdlib/native/files.h"

#include "vm/base/text.h"

#include <errno.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Arena arena;  // its paths, and the decoded text that the stream reads
    FILE *stream; // NULL when the handle is free
    Text text;    // that text, if any
    bool writes;
    const char *path;
    const char *draft; // where it is written until it is closed, or NULL
} OpenFile;

typedef VEC(OpenFile) OpenFiles;

// Returns 0, or the number of the error.
static int close_stream(OpenFile *file) {
    int error = fclose(file->stream) == 0 ? 0 : errno;
    file->stream = NULL;
    if (file->draft && !error && rename(file->draft, file->path) != 0)
        error = errno;
    if (file->draft && error)
        (void)unlink(file->draft);
    return error;
}

static void close_all(void *state) {
    OpenFiles *files = state;
    FOR_EACH (file, *files) {
        if (file->stream)
            (void)close_stream(file);
        arena_free(&file->arena);
    }
    mem_free(files->items);
}

// Decoded text is copied, and any other file is opened again.
static FILE *copy_input(OpenFile *file, const OpenFile *from) {
    char path[sizeof "/proc/self/fd/" + 12];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(from->stream));
    if (from->text.text)
        file->text = (Text){arena_copy(&file->arena, from->text.text, from->text.size), from->text.size};
    FILE *stream = file->text.text ? fmemopen(file->text.text, file->text.size, "r") : fopen(path, "re");
    if (stream && fseeko(stream, ftello(from->stream), SEEK_SET) != 0) {
        (void)fclose(stream);
        return NULL;
    }
    if (stream && feof(from->stream))
        (void)fgetc(stream);
    return stream;
}

static const char *copy_all(void *state, const void *from, bool discarded) {
    FOR_EACH (source, *(const OpenFiles *)from) {
        OpenFile *file = VEC_PUSH(NULL, (OpenFiles *)state, (OpenFile){.writes = source->writes});
        if (!source->stream)
            continue;
        if (source->writes && !discarded)
            return "model code has a file open for writing";
        file->path = arena_string(&file->arena, source->path);
        file->stream = source->writes ? fopen("/dev/null", "w+e") : copy_input(file, source);
        if (!file->stream)
            return "a file that model code has open cannot be opened again";
    }
    return NULL;
}

static OpenFiles *open_files(Machine *machine) {
    static const SlotKind slot = {sizeof(OpenFiles), close_all, copy_all};
    return machine_slot(machine, &slot);
}

static OpenFile *file_of(Machine *machine, int64_t handle) {
    OpenFiles *files = open_files(machine);
    if (handle < 1 || handle > files->count || !files->items[handle - 1].stream)
        machine_fault(machine, "the file is not open");
    return &files->items[handle - 1];
}

static OpenFile *unused_file(OpenFiles *files) {
    FOR_EACH (file, *files) {
        if (!file->stream) {
            arena_free(&file->arena);
            *file = (OpenFile){0};
            return file;
        }
    }
    return VEC_PUSH(NULL, files, (OpenFile){0});
}

// Models written on Windows separate folders with '\'.
static char *host_path(Arena *arena, const char *path) {
    char *copy = arena_string(arena, path);
    for (char *at = strchr(copy, '\\'); at; at = strchr(at, '\\'))
        *at = '/';
    return copy;
}

// Where to read file->path from. What the member has itself written so far counts.
static const char *input_path(Machine *machine, OpenFile *file) {
    FOR_EACH (other, *open_files(machine)) {
        if (other->stream && other->writes && strcmp(other->path, file->path) == 0) {
            (void)fflush(other->stream);
            return other->draft ? other->draft : other->path;
        }
    }
    const char *folder = machine_scenario(machine)->folder;
    if (!folder || !*folder || *file->path == '/')
        return file->path;
    const char *beside = arena_printf(&file->arena, "%s/%s", folder, file->path);
    return access(beside, F_OK) == 0 ? beside : file->path;
}

static FILE *open_input(Machine *machine, OpenFile *file, bool binary) {
    const char *path = input_path(machine, file);
    if (!binary && !text_read(&file->arena, path, &file->text))
        return fmemopen(file->text.text, file->text.size, "r");
    file->text = (Text){0};
    return fopen(path, "re"); // POSIX has no text mode, so a model may well read other bytes without the 'b'
}

static FILE *open_output(Machine *machine, OpenFile *file, char kind, bool reads) {
    const char mode[] = {kind, reads ? '+' : 'b', 'e', '\0'};
    if (machine_is_replica(machine))
        return fopen("/dev/null", mode);
    bool shared = machine_scenario(machine)->members > 1;
    struct stat status;
    if (shared && kind == 'w' && (lstat(file->path, &status) != 0 || S_ISREG(status.st_mode))) {
        file->draft = arena_printf(&file->arena, "%s.%ld-%d-%d.part", file->path, (long)getpid(),
                                   machine_member(machine), (int)(file - open_files(machine)->items));
        return fopen(file->draft, mode);
    }
    FILE *stream = fopen(file->path, mode);
    if (stream && shared && kind == 'a') // so that the members' lines stay whole
        (void)setvbuf(stream, NULL, _IOLBF, 0);
    return stream;
}

int64_t files_open(Machine *machine, const char *path, const char *mode) {
    if (!*path || !*mode || !strchr("rwa", *mode))
        return 0;
    OpenFiles *files = open_files(machine);
    OpenFile *file = unused_file(files);
    bool updates = strchr(mode, '+') != NULL;
    file->path = host_path(&file->arena, path);
    file->writes = *mode != 'r' || updates;
    file->stream = file->writes ? open_output(machine, file, *mode, updates)
                                : open_input(machine, file, strchr(mode, 'b') != NULL);
    if (!file->stream)
        return 0;
    (void)__fsetlocking(file->stream, FSETLOCKING_BYCALLER); // only its machine uses it
    return file - files->items + 1;
}

void files_close(Machine *machine, int64_t handle) {
    OpenFile *file = file_of(machine, handle);
    int error = close_stream(file);
    if (error && file->writes)
        machine_fault(machine, "cannot write '%s': %s", file->path, strerror(error));
    arena_free(&file->arena);
}

FILE *files_stream(Machine *machine, int64_t handle) {
    return file_of(machine, handle)->stream;
}

bool files_write(Machine *machine, int64_t handle, const void *bytes, size_t size) {
    OpenFile *file = file_of(machine, handle);
    if (file->writes && fwrite(bytes, 1, size, file->stream) != size)
        machine_fault(machine, "cannot write '%s': %s", file->path, strerror(errno));
    return file->writes;
}

bool files_move(Machine *machine, const char *path, const char *to) {
    if (machine_is_replica(machine))
        return true;
    Arena *arena = &unused_file(open_files(machine))->arena;
    path = host_path(arena, path);
    return (to ? rename(path, host_path(arena, to)) : remove(path)) == 0;
}
