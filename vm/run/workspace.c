#include "vm/run/workspace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#include "vm/base/file.h"
#include "vm/base/map.h"
#include "vm/base/version.h"
#include "vm/image/schema.h"

#define RUN_NAME "run"
#define ENDING ".mgvm-resume"

enum { LINE_SIZE = 96, STAMP_SIZE = 64 };

typedef struct Input {
    struct Input *next;
    char line[]; // its stamp, a space, its path and a line end
} Input;

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

// ---- What was run: the first lines of `run`

static const char *const identity_parts[] = {"the version of mgvm", "the model", "the scenario"};

static uint64_t mix(uint64_t digest, const void *bytes, size_t size) {
    uint64_t pair[] = {digest, size ? hash_bytes(bytes, size) : 0};
    return hash_bytes(pair, sizeof pair);
}

// The reader of a scenario makes a path absolute once its file exists, which the run itself may bring about.
static uint64_t mix_path(uint64_t digest, const char *path) {
    char here[PATH_MAX] = "", absolute[2 * PATH_MAX];
    bool relative = *path != '/' && getcwd(here, sizeof here);
    (void)snprintf(absolute, sizeof absolute, "%s%s%s", here, relative && here[1] ? "/" : "", path);
    return mix(digest, absolute, strlen(absolute));
}

uint64_t scenario_digest(const Model *model, const Scenario *scenario) {
    uint64_t digest = mix(0, &scenario->members, sizeof scenario->members);
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Bytes *value = &scenario->values[i];
        bool is_path = model->parameters.items[i].scalar == SCALAR_TEXT && scenario->changed[i] && value->count > 1;
        digest =
            is_path ? mix_path(digest, (const char *)value->items) : mix(digest, value->items, (size_t)value->count);
    }
    return mix(digest, scenario->tables, (size_t)model->tables.count * sizeof *scenario->tables);
}

static void identity_line(const WorkspaceOptions *options, size_t part, char *line) {
    if (part == 0)
        (void)snprintf(line, LINE_SIZE, "mgvm " MGVM_VERSION " %016" PRIx64 "\n", schema_fingerprint());
    else
        (void)snprintf(line, LINE_SIZE, "%s %016" PRIx64 "\n", part == 1 ? "model" : "scenario",
                       part == 1 ? options->model->digest : scenario_digest(options->model, options->scenario));
}

static void stamp_of(const struct stat *status, char *stamp) {
    (void)snprintf(stamp, STAMP_SIZE, "%jd:%jd.%09ld", (intmax_t)status->st_size, (intmax_t)status->st_mtim.tv_sec,
                   status->st_mtim.tv_nsec);
}

static bool add_line(const Workspace *workspace, const char *line) {
    errno = file_write_all(workspace->descriptor, line, strlen(line));
    return !errno;
}

// What differs from the run that wrote `text`, or NULL.
static const char *find_change(Workspace *workspace, char *text) {
    char line[LINE_SIZE], stamp[STAMP_SIZE];
    for (size_t part = 0; part < COUNT_OF(identity_parts); part++, text += strlen(line)) {
        identity_line(&workspace->options, part, line);
        if (strncmp(text, line, strlen(line)) != 0)
            return identity_parts[part];
    }
    for (char *end, *path; (end = strchr(text, '\n')) && (path = strchr(text, ' ')) && path < end; text = end + 1) {
        struct stat status = {0};
        *end = *path++ = '\0';
        (void)stat(path, &status);
        stamp_of(&status, stamp);
        if (strcmp(stamp, text) != 0)
            return arena_printf(&workspace->arena, "the file '%s', which the model reads,", path);
    }
    return NULL;
}

void workspace_note_input(Workspace *workspace, const char *path, const struct stat *status) {
    if (!workspace->place || !S_ISREG(status->st_mode) || status->st_mtime > workspace->start_date)
        return;
    char stamp[STAMP_SIZE];
    stamp_of(status, stamp);
    size_t size = strlen(stamp) + strlen(path) + 3;
    Input *input = mem_alloc(sizeof(Input) + size);
    (void)snprintf(input->line, size, "%s %s\n", stamp, path);
    pthread_mutex_lock(&workspace->lock);
    Input **place = &workspace->inputs;
    while (*place && strcmp((*place)->line, input->line) != 0)
        place = &(*place)->next;
    if (*place) {
        mem_free(input);
    } else {
        *place = input;
        if (*workspace->folder)
            (void)add_line(workspace, input->line);
    }
    pthread_mutex_unlock(&workspace->lock);
}

// ---- The folder

static bool is_member_file(const char *name, int64_t *point, int32_t *member, const char **rest) {
    char *end;
    *point = strtoll(name, &end, 10);
    if (end == name || *end != '.')
        return false;
    *member = (int32_t)strtol(end + 1, &end, 10);
    *rest = end + 1;
    return *end == '.';
}

static void remove_folder(const char *folder) {
    DIR *directory = opendir(folder);
    if (!directory)
        return;
    for (const struct dirent *entry; (entry = readdir(directory));) {
        int64_t point;
        int32_t member;
        const char *rest;
        if (is_member_file(entry->d_name, &point, &member, &rest))
            (void)unlinkat(dirfd(directory), entry->d_name, 0);
    }
    (void)unlinkat(dirfd(directory), RUN_NAME, 0);
    closedir(directory);
    (void)rmdir(folder);
}

// Returns its descriptor, or -1. A file system without locks is taken on trust.
static int open_locked(const char *folder, int flags) {
    char path[PATH_MAX + sizeof RUN_NAME];
    (void)snprintf(path, sizeof path, "%s/" RUN_NAME, folder);
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | flags, 0666);
    if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return descriptor;
    close(descriptor);
    errno = EWOULDBLOCK;
    return -1;
}

static bool make_lasting(Workspace *workspace) {
    char line[LINE_SIZE];
    path_make_folders(workspace->place);
    workspace->descriptor = open_locked(workspace->place, O_CREAT | O_EXCL);
    bool made = workspace->descriptor >= 0;
    for (size_t part = 0; made && part < COUNT_OF(identity_parts); part++) {
        identity_line(&workspace->options, part, line);
        made = add_line(workspace, line);
    }
    for (const Input *input = workspace->inputs; made && input; input = input->next)
        made = add_line(workspace, input->line);
    if (made) {
        (void)snprintf(workspace->folder, PATH_MAX, "%s", workspace->place);
    } else if (workspace->descriptor >= 0) {
        int error = errno;
        close(workspace->descriptor);
        remove_folder(workspace->place);
        errno = error;
    }
    return made;
}

static bool make_temporary(Workspace *workspace) {
    const char *folder = getenv("TMPDIR");
    (void)snprintf(workspace->folder, PATH_MAX, "%s/mgvm-XXXXXX", folder && *folder ? folder : "/tmp");
    workspace->descriptor = -1;
    if (!mkdtemp(workspace->folder))
        *workspace->folder = '\0';
    return *workspace->folder;
}

bool workspace_path(Workspace *workspace, int64_t point, int32_t member, const char *name, bool make, char *path) {
    pthread_mutex_lock(&workspace->lock);
    errno = ENOENT;
    bool made = *workspace->folder || (make && (workspace->place ? make_lasting : make_temporary)(workspace));
    pthread_mutex_unlock(&workspace->lock);
    if (!made)
        return false;
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s/%" PRId64 ".%d.%s", workspace->folder, point, member, name) < PATH_MAX;
}

// Beside the output, so that earlier results stay as they are; inside it when there is no room beside.
static const char *choose_place(Arena *arena, const WorkspaceOptions *options) {
    const char *output = path_tidy(arena, path_absolute(arena, options->output)), *above = path_folder(arena, output);
    if (path_is_folder(output) && (access(above, W_OK) != 0 || strcmp(output, path_absolute(arena, "")) == 0))
        return path_join(arena, output, ENDING);
    const char *label =
        !options->label ? ""
                        : arena_printf(arena, ".%08x", (unsigned)hash_bytes(options->label, strlen(options->label)));
    return path_join(arena, above, arena_printf(arena, ".%.200s%s" ENDING, path_name(output), label));
}

// A `run` without its last line is from a run that was killed as it made the folder.
static bool take_over(Workspace *workspace, int descriptor, Diags *diags) {
    Arena *arena = &workspace->arena;
    char *text;
    size_t size;
    if (file_read(arena, path_join(arena, workspace->place, RUN_NAME), &text, &size) || !strstr(text, "\nscenario "))
        return true;
    const char *change = find_change(workspace, text);
    if (change) {
        diag_file_error(diags, workspace->options.output,
                        "cannot resume: %s has changed since the run began; without --resume it starts again", change);
        return false;
    }
    Strings names = folder_list(arena, workspace->place);
    FOR_EACH (name, names)
        if (strstr(*name, ".w.") || strstr(*name, ".a."))
            VEC_PUSH(arena, &workspace->left, *name);
    (void)snprintf(workspace->folder, PATH_MAX, "%s", workspace->place);
    workspace->descriptor = descriptor;
    workspace->resumed = true;
    workspace->saved = true;
    return true;
}

bool workspace_open(Workspace *workspace, const WorkspaceOptions *options, Diags *diags) {
    workspace->options = *options;
    workspace->start = seconds_now();
    workspace->start_date = time(NULL);
    workspace->place = choose_place(&workspace->arena, options);
    int descriptor = open_locked(workspace->place, 0);
    if (descriptor < 0 && errno == EWOULDBLOCK) {
        workspace->place = NULL;
        if (options->resume)
            diag_file_error(diags, options->output, "cannot resume: the run is still going");
        return !options->resume;
    }
    bool sound = descriptor < 0 || !options->resume || take_over(workspace, descriptor, diags);
    if (sound && !workspace->resumed)
        remove_folder(workspace->place);
    if (descriptor >= 0 && !workspace->resumed)
        close(descriptor);
    return sound;
}

bool workspace_close(Workspace *workspace, bool finished) {
    bool kept = !finished && workspace->saved;
    if (*workspace->folder && workspace->descriptor >= 0)
        close(workspace->descriptor); // first, as NFS cannot remove a folder with an open file
    if (*workspace->folder && !kept)
        remove_folder(workspace->folder);
    for (Input *input = workspace->inputs, *next; input; input = next) {
        next = input->next;
        mem_free(input);
    }
    arena_free(&workspace->arena);
    *workspace = (Workspace){0};
    return kept;
}

// ---- The files of model code

void workspace_restart(const Workspace *workspace, int64_t point, int32_t member) {
    char start[LINE_SIZE], path[2 * PATH_MAX];
    int length = snprintf(start, sizeof start, "%" PRId64 ".%d.", point, member);
    FOR_EACH (name, workspace->left) {
        if (strncmp(*name, start, (size_t)length) != 0)
            continue;
        (void)snprintf(path, sizeof path, "%s/%s", workspace->folder, *name);
        (void)unlink(path);
    }
}

static int compare_numbered(const void *left, const void *right) {
    return strverscmp(*(const char *const *)left, *(const char *const *)right);
}

Attachments workspace_files(Workspace *workspace, Arena *arena, bool by_point) {
    Strings names = *workspace->folder ? folder_list(arena, workspace->folder) : (Strings){0};
    Attachments files = {0};
    Map known = {0};
    if (names.count)
        qsort((void *)names.items, (size_t)names.count, sizeof *names.items, compare_numbered);
    FOR_EACH (entry, names) {
        int64_t point;
        int32_t member;
        const char *rest;
        if (!is_member_file(*entry, &point, &member, &rest) || !rest[0] || rest[1] != '.')
            continue;
        const char *name = path_tidy(arena, by_point ? arena_printf(arena, "files/%" PRId64 "/%s", point + 1, rest + 2)
                                                     : arena_printf(arena, "files/%s", rest + 2));
        Attachment *file = map_get(&known, name);
        if (!file) {
            file = *VEC_PUSH(arena, &files, ARENA_NEW(arena, Attachment));
            file->name = name;
            map_put(arena, &known, name, file);
        }
        if (rest[0] == 'w')
            file->parts.count = 0;
        VEC_PUSH(arena, &file->parts, path_join(arena, workspace->folder, *entry));
    }
    return files;
}
