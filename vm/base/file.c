#include "vm/base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_join(Arena *arena, const char *folder, const char *path) {
    if (!folder || !*folder || path[0] == '/')
        return path;
    if (!*path)
        return folder;
    return arena_printf(arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", path);
}

const char *path_folder(Arena *arena, const char *path) {
    size_t length = (size_t)(path_name(path) - path);
    return arena_copy(arena, path, length > 1 ? length - 1 : length);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_absolute(Arena *arena, const char *path) {
    char here[PATH_MAX];
    return path[0] == '/' || !getcwd(here, sizeof here) ? path : arena_string(arena, path_join(arena, here, path));
}

char *path_tidy(Arena *arena, const char *path) {
    char *steps = arena_string(arena, path), *tidy = arena_alloc(arena, strlen(path) + 2), *state = NULL;
    char *start = tidy, *end = tidy;
    if (path[0] == '/' || path[0] == '\\') {
        *end++ = '/';
        start = end;
    }
    int names = 0;
    for (char *step = strtok_r(steps, "/\\", &state); step; step = strtok_r(NULL, "/\\", &state)) {
        bool up = strcmp(step, "..") == 0;
        if (up && names > 0) {
            while (end > start && *--end != '/')
                ;
            names--;
        } else if (strcmp(step, ".") != 0) {
            if (end > start)
                *end++ = '/';
            end = stpcpy(end, step);
            names += !up;
        }
    }
    *end = '\0';
    return tidy;
}

static bool exists(const char *path) {
    return access(*path ? path : ".", F_OK) == 0;
}

const char *path_find(Arena *arena, const char *root, const char *path) {
    if (exists(path_join(arena, root, path)))
        return path;
    char *steps = path_tidy(arena, path), *state = NULL;
    const char *found = steps[0] == '/' ? "/" : "";
    for (const char *step = strtok_r(steps, "/", &state); step; step = strtok_r(NULL, "/", &state)) {
        const char *folder = path_join(arena, root, found);
        if (!exists(path_join(arena, folder, step))) {
            Strings names = folder_list(arena, folder);
            int32_t i = 0;
            while (i < names.count && strcasecmp(names.items[i], step) != 0)
                i++;
            if (i == names.count)
                return NULL;
            step = names.items[i];
        }
        found = path_join(arena, found, step);
    }
    return found;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(*path ? path : ".", &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

void path_make_folders(const char *folder) {
    char path[PATH_MAX];
    if (path_is_folder(folder) || strlen(folder) >= sizeof path)
        return;
    for (size_t end = 1; folder[end - 1]; end++) {
        if (folder[end] && folder[end] != '/')
            continue;
        *(char *)mempcpy(path, folder, end) = '\0';
        (void)mkdir(path, 0777);
    }
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

Strings folder_list(Arena *arena, const char *folder) {
    Strings names = {0};
    DIR *directory = opendir(*folder ? folder : ".");
    if (!directory)
        return names;
    for (const struct dirent *entry; (entry = readdir(directory));)
        if (entry->d_name[0] != '.')
            VEC_PUSH(arena, &names, arena_string(arena, entry->d_name));
    closedir(directory);
    if (names.count)
        qsort((void *)names.items, (size_t)names.count, sizeof *names.items, compare_names);
    return names;
}

// Positions in a file are 32 bits wide.
static const char *read_all(Arena *arena, int descriptor, char **bytes, size_t *size) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return strerror(errno);
    size_t capacity = status.st_size > 0 ? (size_t)status.st_size + 1 : 4096;
    *size = 0;
    for (*bytes = NULL; capacity <= INT32_MAX; capacity *= 2) { // a pipe does not tell its size
        char *grown = arena_alloc(arena, capacity + 1);
        *bytes = *size ? memcpy(grown, *bytes, *size) : grown;
        while (*size < capacity) {
            ssize_t got = read(descriptor, *bytes + *size, capacity - *size);
            if (got == 0)
                return NULL;
            if (got < 0)
                return strerror(errno);
            *size += (size_t)got;
        }
    }
    return "it is larger than 2 GB";
}

const char *file_read(Arena *arena, const char *path, char **bytes, size_t *size) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    const char *problem = read_all(arena, descriptor, bytes, size);
    close(descriptor);
    return problem;
}

int file_write_all(int descriptor, const char *bytes, size_t size) {
    while (size) {
        ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno != EINTR)
            return errno;
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return 0;
}
