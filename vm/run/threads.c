// How many threads a run has, and how runs side by side share them.
#include <sched.h>
#include <sys/resource.h>

#include "vm/exec/observer.h"
#include "vm/run/run.h"

enum { MAX_THREADS = 1024 };

// Under a limit on the address space, fewer threads leave each machine room to work in.
enum { SPACE_FOR_EACH_THREAD = 512 << 20 };

int32_t run_local_thread_count(const RunOptions *options) {
    cpu_set_t cores;
    int32_t threads = options->observer && !options->observer->concurrent ? 1 : options->threads;
    if (threads <= 0)
        threads = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur / SPACE_FOR_EACH_THREAD < (rlim_t)threads)
        threads = space.rlim_cur < SPACE_FOR_EACH_THREAD ? 1 : (int32_t)(space.rlim_cur / SPACE_FOR_EACH_THREAD);
    return options->only_lines ? 0 : threads < MAX_THREADS ? threads : MAX_THREADS;
}

int32_t run_thread_count(const RunOptions *options) {
    return run_local_thread_count(options) + (options->observer ? 0 : options->line_count);
}

// The threads of this process are counted first.
RunOptions run_share(const RunOptions *options, int32_t part, int32_t parts) {
    int64_t all = run_thread_count(options), local = run_local_thread_count(options);
    int64_t first = all * part / parts, end = all * (part + 1) / parts;
    int64_t first_line = first > local ? first : local;
    RunOptions share = *options;
    share.only_lines = first >= local;
    share.threads = (int32_t)((end < local ? end : local) - first);
    share.line_count = end > local ? (int32_t)(end - first_line) : 0;
    share.lines = share.line_count ? options->lines + (first_line - local) : NULL;
    return share;
}
