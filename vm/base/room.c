#include "vm/base/room.h"

#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The two versions of control groups: how a line of /proc/self/cgroup names each, and where it keeps a limit.
static const struct {
    const char *controllers, *mount, *file;
} VERSIONS[] = {{"::", "sys/fs/cgroup", "memory.max"}, {":memory:", "sys/fs/cgroup/memory", "memory.limit_in_bytes"}};

static bool read_start(const char *folder, const char *name, char *text, size_t size) {
    char path[PATH_MAX];
    int file = snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    ssize_t length = read(file, text, size - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

static uint64_t lower_to_limits(uint64_t least, const char *root, size_t version, const char *group) {
    char folder[PATH_MAX], text[32];
    int top = snprintf(folder, sizeof folder, "%s/%s", root, VERSIONS[version].mount);
    if (top < 0 || top >= PATH_MAX)
        return least;
    (void)snprintf(folder + top, sizeof folder - (size_t)top, "%.*s", (int)strcspn(group, "\n"), group);
    for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        uint64_t limit = read_start(folder, VERSIONS[version].file, text, sizeof text) ? strtoull(text, NULL, 10) : 0;
        least = limit && limit < least ? limit : least; // "max" reads as 0
    }
    return least;
}

uint64_t room_of_groups(const char *root) {
    char groups[PATH_MAX];
    uint64_t least = UINT64_MAX;
    if (!read_start(root, "proc/self/cgroup", groups, sizeof groups))
        return least;
    for (size_t i = 0; i < sizeof VERSIONS / sizeof *VERSIONS; i++) {
        const char *line = strstr(groups, VERSIONS[i].controllers);
        if (line)
            least = lower_to_limits(least, root, i, line + strlen(VERSIONS[i].controllers));
    }
    return least;
}

uint64_t room_available(void) {
    static _Atomic uint64_t known;
    if (!known) {
        uint64_t computer = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
        uint64_t groups = room_of_groups("");
        known = groups < computer ? groups : computer;
    }
    return known;
}
