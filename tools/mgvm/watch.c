// mgvm watch: the editing loop in a terminal, or as a running log when the output goes elsewhere.
#include <stdio.h>
#include <unistd.h>

#include "tools/live/pager.h"
#include "tools/live/view.h"
#include "tools/mgvm/console.h"

static bool print_tables(Call *call, const Live *live, Arena *arena) {
    Screen screen = console_screen(call);
    TablesView view = view_tables(arena, live, &screen, false);
    Buf text = {.arena = arena};
    buf_printf(&text, "== %s%s%s\n\n", view_run(arena, live->shown), *view.summary ? "; " : "", view.summary);
    FOR_EACH (line, view.lines)
        buf_printf(&text, "%s\n", *line);
    buf_putc(&text, '\n');
    return console_print(call, &text);
}

// Returns the signal that ended it, or 0 when the output was closed.
static int keep_log(Call *call, Live *live) {
    int64_t seen = NONE, printed = 0;
    for (bool open = true; open;) {
        int signal = live_wait_unattended(live, -1).signal;
        if (signal)
            return signal;
        Arena arena = {0};
        if (live->version != seen && !live_is_busy(live)) {
            (void)fputs(live->task.run ? task_log(&live->task, &arena) : "", stderr);
            diags_append(&call->diags, &live->diags);
            console_report(call);
        }
        if (live->shown && live->shown->serial > printed) {
            printed = live->shown->serial;
            open = print_tables(call, live, &arena);
        }
        seen = live->version;
        arena_free(&arena);
    }
    return 0;
}

bool command_watch(Call *call) {
    Live live;
    if (!live_start(&live, call, false))
        return false;
    bool attended = isatty(STDIN_FILENO) && console_is_terminal(STDOUT_FILENO);
    int signal = attended ? pager_run(&live, call) : keep_log(call, &live);
    live_stop(&live);
    call->stopped = signal != 0;
    return call->diags.errors == 0;
}
