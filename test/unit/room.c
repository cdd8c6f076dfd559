// The memory limits of control groups, read from a folder that stands for /proc and /sys.
#include "vm/base/room.h"

#include <ftw.h>

#include "test/unit/expect.h"
#include "vm/base/file.h"

static char root[] = "/tmp/mgvm-room-XXXXXX";

static void put(const char *name, const char *text) {
    Arena arena = {0};
    const char *path = path_join(&arena, root, name);
    path_make_folders(path_folder(&arena, path));
    FILE *file = fopen(path, "w");
    EXPECT(file && fputs(text, file) >= 0 && fclose(file) == 0);
    arena_free(&arena);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int main(void) {
    EXPECT(mkdtemp(root));
    EXPECT(room_of_groups(root) == UINT64_MAX);

    put("proc/self/cgroup", "0::/slurm/job_7/step_0\n");
    put("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    EXPECT(room_of_groups(root) == UINT64_MAX);
    put("sys/fs/cgroup/slurm/memory.max", "9000000000\n");
    put("sys/fs/cgroup/slurm/job_7/memory.max", "5000000000\n");
    EXPECT(room_of_groups(root) == 5000000000);

    // A container sees its own group as the top.
    put("proc/self/cgroup", "0::/\n");
    put("sys/fs/cgroup/memory.max", "7000\n");
    EXPECT(room_of_groups(root) == 7000);

    put("proc/self/cgroup", "5:cpu:/other\n4:memory:/batch\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/memory/batch/memory.limit_in_bytes", "8000\n");
    EXPECT(room_of_groups(root) == 8000);

    EXPECT(nftw(root, remove_one, 8, FTW_DEPTH | FTW_PHYS) == 0);
    return 0;
}
