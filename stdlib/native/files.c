// Opens and closes the files of model code. Each is a stream whose reads and writes are requests to the sandbox.
#include "stdlib/native/files.h"

#include "vm/base/text.h"
#include "vm/exec/machine.h"
#include "vm/run/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio_ext.h>
#include <string.h>

enum { BUFFER_SIZE = 1 << 16 };

typedef struct {
    Arena arena;  // its path, its buffer, and the decoded text that the stream reads
    FILE *stream; // NULL when the handle is free
    Machine *machine;
    Sandbox *sandbox;
    int32_t handle; // in the sandbox
    bool writes;
    int error; // of the first write that failed
    const char *path;
    Text text; // decoded, or none
} OpenFile;

typedef struct {
    Sandbox sandbox;
    VEC(OpenFile *) all;
    Buf text;
} OpenFiles;

// ---- Requests

static int64_t ask(const OpenFile *file, FileRequest request) {
    const MachineHost *host = machine_host(file->machine);
    request.handle = file->handle;
    if (host->file)
        host->file(host->context, &request);
    else
        sandbox_perform(file->sandbox, &request);
    errno = request.error;
    return request.result;
}

static ssize_t read_bytes(void *file, char *bytes, size_t size) {
    return ask(file, (FileRequest){FILE_READ, .bytes = bytes, .amount = (int64_t)size});
}

static ssize_t write_bytes(void *context, const char *bytes, size_t size) {
    OpenFile *file = context;
    if (!file->error && ask(file, (FileRequest){FILE_WRITE, .bytes = (char *)bytes, .amount = (int64_t)size}) < 0)
        file->error = errno;
    return file->error ? 0 : (ssize_t)size;
}

static int seek(void *file, off64_t *offset, int whence) {
    *offset = ask(file, (FileRequest){FILE_SEEK, .how = whence, .amount = *offset});
    return *offset < 0 ? -1 : 0;
}

static int release(void *context) {
    OpenFile *file = context;
    if (ask(file, (FileRequest){.action = FILE_CLOSE}) < 0 && file->writes && !file->error)
        file->error = errno;
    return 0;
}

// ---- Handles

static void close_all(void *state) {
    OpenFiles *files = state;
    FOR_EACH (file, files->all) {
        if (*file && (*file)->stream)
            (void)fclose((*file)->stream);
        if (*file)
            arena_free(&(*file)->arena);
        mem_free(*file);
    }
    mem_free(files->all.items);
    buf_free(&files->text);
    sandbox_free(&files->sandbox);
}

static const char *copy_all(Machine *machine, void *state, const void *from);

static OpenFiles *open_files(Machine *machine) {
    static const SlotKind slot = {.size = sizeof(OpenFiles), .destroy = close_all, .copy = copy_all};
    return machine_slot(machine, &slot);
}

static OpenFile *file_of(Machine *machine, int64_t handle) {
    OpenFiles *files = open_files(machine);
    if (handle < 1 || handle > files->all.count || !files->all.items[handle - 1]->stream)
        machine_fault(machine, "the file is not open");
    return files->all.items[handle - 1];
}

// The index may be one past the last.
static OpenFile *reset_file(Machine *machine, OpenFiles *files, int32_t index) {
    Sandbox *sandbox = &files->sandbox;
    if (!sandbox->model)
        sandbox_init(sandbox, machine_model(machine), machine_scenario(machine), machine_member(machine),
                     machine_is_replica(machine));
    if (index == files->all.count) {
        OpenFile **place = VEC_PUSH(NULL, &files->all, NULL);
        *place = mem_alloc(sizeof(OpenFile));
    }
    OpenFile *file = files->all.items[index];
    arena_free(&file->arena);
    *file = (OpenFile){.machine = machine, .sandbox = sandbox};
    return file;
}

static int32_t unused_index(Machine *machine, const OpenFiles *files) {
    int32_t index = 0;
    while (index < files->all.count && files->all.items[index]->stream)
        index++;
    if (index == MOST_OPEN_FILES)
        machine_fault(machine, "more files are open than the limit of %d", MOST_OPEN_FILES);
    return index;
}

static void check_written(Machine *machine, const OpenFile *file) {
    if (file->error)
        machine_fault(machine, "cannot write '%s': %s", file->path, strerror(file->error));
}

// Those of one path, or all.
static void flush_files(Machine *machine, const char *path) {
    FOR_EACH (file, open_files(machine)->all) {
        if ((*file)->stream && (*file)->writes && (!path || strcmp((*file)->path, path) == 0)) {
            (void)fflush((*file)->stream);
            check_written(machine, *file);
        }
    }
}

static void flush_all(Machine *machine) {
    flush_files(machine, NULL);
}

// ---- Opening

// Models written on Windows separate folders with '\'.
static char *host_path(Arena *arena, const char *path) {
    char *copy = arena_string(arena, path);
    for (char *at = strchr(copy, '\\'); at; at = strchr(at, '\\'))
        *at = '/';
    return copy;
}

static _Noreturn void refuse(Machine *machine, const char *path, bool writes) {
    if (writes)
        machine_fault(machine,
                      "the model may not write '%s': the scenario does not name it, and it does not lie among the "
                      "results; --allow-write FOLDER permits it",
                      path);
    machine_fault(machine,
                  "the model may not read '%s': it is outside the model's, the scenario's and the working folder; "
                  "--allow-read FOLDER permits it",
                  path);
}

static int flags_of(char kind, bool updates) {
    int flags = updates ? O_RDWR : kind == 'r' ? O_RDONLY : O_WRONLY;
    return kind == 'r' ? flags : flags | O_CREAT | (kind == 'w' ? O_TRUNC : O_APPEND);
}

// POSIX has no text mode, so a model may well read other bytes without the 'b': those are left as they are.
static void decode(OpenFiles *files, OpenFile *file) {
    char block[BUFSIZ];
    Buf *bytes = &files->text;
    for (size_t size; (size = fread(block, 1, sizeof block, file->stream)) > 0;) {
        if (bytes->length > INT32_MAX)
            machine_fault(file->machine, "'%s' is larger than the limit of 2 GB for a text file", file->path);
        buf_add(bytes, block, size);
    }
    if (ferror(file->stream) && errno != EISDIR)
        machine_fault(file->machine, "cannot read '%s': %s", file->path, strerror(errno));
    Text text;
    char *raw = arena_copy(&file->arena, bytes->text, bytes->length);
    if (text_decode(&file->arena, raw, bytes->length, &text))
        text = (Text){arena_copy(&file->arena, bytes->text, bytes->length), bytes->length};
    buf_free(bytes);
    (void)fclose(file->stream);
    file->text = text;
    file->stream = fmemopen(text.text, text.size, "r");
}

static bool open_stream(Machine *machine, OpenFile *file, const char *path, const char *mode) {
    bool updates = strchr(mode, '+') != NULL, shared = *mode == 'a' && machine_scenario(machine)->members > 1;
    char *buffer = arena_alloc(&file->arena, BUFFER_SIZE);
    file->path = host_path(&file->arena, path);
    file->writes = *mode != 'r' || updates;
    flush_files(machine, file->path);
    file->handle = (int32_t)ask(file, (FileRequest){FILE_OPEN, .path = file->path, .how = flags_of(*mode, updates)});
    if (file->handle < 0 && errno == FILE_REFUSED)
        refuse(machine, file->path, file->writes);
    if (file->handle < 0 &&
        (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == ENOMEM || errno == EMFILE))
        machine_fault(machine, "cannot open '%s': %s", file->path, strerror(errno));
    if (file->handle < 0)
        return false;
    file->stream = fopencookie(file, (char[]){*mode, updates ? '+' : '\0', '\0'},
                               (cookie_io_functions_t){read_bytes, write_bytes, seek, release});
    if (file->stream) // by lines where members share a file, so that these stay whole
        (void)setvbuf(file->stream, buffer, shared ? _IOLBF : _IOFBF, BUFFER_SIZE);
    if (file->stream && !file->writes && !strchr(mode, 'b'))
        decode(open_files(machine), file);
    if (!file->stream)
        mem_exhausted();
    (void)__fsetlocking(file->stream, FSETLOCKING_BYCALLER); // only its machine uses it
    machine_at_end(machine, flush_all);
    return true;
}

int64_t files_open(Machine *machine, const char *path, const char *mode) {
    if (!*path || !*mode || !strchr("rwa", *mode))
        return 0;
    OpenFiles *files = open_files(machine);
    int32_t index = unused_index(machine, files);
    return open_stream(machine, reset_file(machine, files, index), path, mode) ? index + 1 : 0;
}

// ---- Copying a machine

// Decoded text is copied, and any other file is opened again.
static bool copy_file(Machine *machine, OpenFile *file, const OpenFile *from) {
    if (from->text.text) {
        file->text = (Text){arena_copy(&file->arena, from->text.text, from->text.size), from->text.size};
        file->path = arena_string(&file->arena, from->path);
        file->stream = fmemopen(file->text.text, file->text.size, "r");
    } else {
        (void)open_stream(machine, file, from->writes ? "/dev/null" : from->path, from->writes ? "w+" : "rb");
    }
    if (!file->stream || (!from->writes && fseeko(file->stream, ftello(from->stream), SEEK_SET) != 0))
        return false;
    if (feof(from->stream))
        (void)fgetc(file->stream);
    return true;
}

static const char *copy_all(Machine *machine, void *state, const void *from) {
    OpenFiles *files = state;
    FOR_EACH (source, ((const OpenFiles *)from)->all) {
        OpenFile *file = reset_file(machine, files, files->all.count);
        if (!(*source)->stream)
            continue;
        if ((*source)->writes && !machine_is_replica(machine))
            return "model code has a file open for writing";
        if (!copy_file(machine, file, *source))
            return "a file that model code has open cannot be opened again";
    }
    return NULL;
}

// ---- Using

void files_close(Machine *machine, int64_t handle) {
    OpenFile *file = file_of(machine, handle);
    (void)fclose(file->stream);
    file->stream = NULL;
    check_written(machine, file);
    arena_free(&file->arena);
}

FILE *files_stream(Machine *machine, int64_t handle) {
    return file_of(machine, handle)->stream;
}

bool files_write(Machine *machine, int64_t handle, const void *bytes, size_t size) {
    OpenFile *file = file_of(machine, handle);
    if (file->writes)
        (void)fwrite(bytes, 1, size, file->stream);
    check_written(machine, file);
    return file->writes;
}

bool files_move(Machine *machine, const char *path, const char *to) {
    OpenFiles *files = open_files(machine);
    OpenFile *file = reset_file(machine, files, unused_index(machine, files));
    path = host_path(&file->arena, path);
    to = to ? host_path(&file->arena, to) : NULL;
    int64_t result = ask(file, (FileRequest){FILE_MOVE, .path = path, .to = to});
    if (result < 0 && errno == FILE_REFUSED)
        refuse(machine, to ? arena_printf(&file->arena, "%s' or '%s", path, to) : path, true);
    return result == 0;
}
