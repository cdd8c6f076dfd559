// mgvm watch: the editing loop in a terminal, or as a running log when the output goes elsewhere.
#include <stdio.h>
#include <unistd.h>

#include "tools/loop/pager.h"
#include "tools/loop/view.h"
#include "tools/mgvm/console.h"

static bool print_tables(Call *call, const Loop *loop, Arena *arena) {
    Screen screen = console_screen(call);
    TablesView view = view_tables(arena, loop, &screen, false);
    Buf text = {.arena = arena};
    buf_printf(&text, "== %s%s%s\n\n", view_run(arena, loop->shown), *view.summary ? "; " : "", view.summary);
    FOR_EACH (line, view.lines)
        buf_printf(&text, "%s\n", *line);
    buf_putc(&text, '\n');
    return console_print(call, &text);
}

// Returns the signal that ended it, or 0 when the output was closed.
static int keep_log(Call *call, Loop *loop) {
    int64_t seen = NONE, printed = 0;
    for (bool open = true; open;) {
        int signal = loop_wait_unattended(loop, -1).signal;
        if (signal)
            return signal;
        Arena arena = {0};
        if (loop->version != seen && !loop_is_busy(loop)) {
            (void)fputs(loop->task.run ? task_log(&loop->task, &arena) : "", stderr);
            diags_append(&call->diags, &loop->diags);
            console_report(call);
        }
        if (loop->shown && loop->shown->serial > printed) {
            printed = loop->shown->serial;
            open = print_tables(call, loop, &arena);
        }
        seen = loop->version;
        arena_free(&arena);
    }
    return 0;
}

bool command_watch(Call *call) {
    Loop loop;
    if (!loop_start(&loop, call, false))
        return false;
    bool attended = isatty(STDIN_FILENO) && console_is_terminal(STDOUT_FILENO);
    int signal = attended ? pager_run(&loop, call) : keep_log(call, &loop);
    loop_stop(&loop);
    call->stopped = signal != 0;
    return call->diags.errors == 0;
}
