#include "tools/mgvm/console.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "stdlib/stdlib.h"
#include "vm/run/workspace.h"

enum { WIDTH_OFF_TERMINAL = 120, BAR_WIDTH = 24 };

bool console_is_terminal(int descriptor) {
    const char *kind = getenv("TERM");
    return isatty(descriptor) && !(kind && strcmp(kind, "dumb") == 0);
}

static bool has_colour(int descriptor) {
    const char *refusal = getenv("NO_COLOR");
    return console_is_terminal(descriptor) && !(refusal && *refusal);
}

Screen console_screen(const Call *call) {
    struct winsize size;
    bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return (Screen){known ? size.ws_col : WIDTH_OFF_TERMINAL, has_colour(STDOUT_FILENO), call_has(call, OPTION_FULL)};
}

bool console_print(Call *call, const Buf *text) {
    if (fwrite(buf_text(text), 1, text->length, stdout) == text->length && fflush(stdout) == 0)
        return true;
    diag_error(&call->diags, "cannot write to standard output: %s", strerror(errno));
    return false;
}

void console_report(Call *call) {
    Buf text = {0};
    diags_format(&call->diags, has_colour(STDERR_FILENO), &text);
    (void)fputs(buf_text(&text), stderr);
    buf_free(&text);
    diags_free(&call->diags);
}

void console_say(const Call *call, const char *format, ...) {
    if (call_has(call, OPTION_QUIET))
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
}

const char *counted(Arena *arena, int64_t count, const char *one, const char *several) {
    const char *rest = arena_printf(arena, " %s", count == 1 ? one : several);
    for (; count >= 1000; count /= 1000)
        rest = arena_printf(arena, ",%03d%s", (int)(count % 1000), rest);
    return arena_printf(arena, "%" PRId64 "%s", count, rest);
}

// ---- Signals. A handler can reach nothing but globals; these two are the only ones in the program.

static atomic_bool cancellable, cancelled;

static void interrupt(int number) {
    (void)number;
    if (!atomic_load(&cancellable) || atomic_exchange(&cancelled, true))
        _exit(EXIT_INTERRUPTED);
}

void console_catch_signals(void) {
    (void)sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESTART}, NULL);
    (void)signal(SIGXFSZ, SIG_IGN); // so that the write fails, and is reported
}

atomic_bool *console_cancel(void) {
    atomic_store(&cancellable, true);
    return &cancelled;
}

bool console_interrupted(void) {
    return atomic_load(&cancelled);
}

// ---- Progress

static void clear_bar(Progress *progress) {
    (void)fputs(progress->drawn ? "\r\033[K" : "", stderr);
    progress->drawn = false;
}

// A run that is over in a moment shows no bar.
static void show_progress(void *context, double fraction) {
    Progress *progress = context;
    double now = seconds_now(), elapsed = now - progress->start;
    if (elapsed < 0.3 || now - progress->last_drawn < 0.1 || progress->mid_line || !(fraction >= 0 && fraction <= 1))
        return;
    char bar[BAR_WIDTH + 1] = {0}, left[64] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < fraction * BAR_WIDTH - 0.5 ? '#' : '.';
    if (fraction > 1e-6) {
        long seconds = (long)(elapsed * (1 - fraction) / fraction + 0.999);
        if (seconds >= 3600)
            (void)snprintf(left, sizeof left, "%ld h %02ld min left", seconds / 3600, seconds / 60 % 60);
        else
            (void)snprintf(left, sizeof left, "%ld:%02ld left", seconds / 60, seconds % 60);
    }
    (void)fprintf(stderr, "\r[%s] %3d%%  %s\033[K", bar, (int)(fraction * 100), left);
    progress->drawn = true;
    progress->last_drawn = now;
}

static void show_log(void *context, int32_t member, const char *text) {
    Progress *progress = context;
    if (!*text)
        return;
    clear_bar(progress);
    if (progress->several_members && !progress->mid_line)
        (void)fprintf(stderr, "member %d: ", member);
    (void)fputs(text, stderr);
    progress->mid_line = text[strlen(text) - 1] != '\n';
}

RunOptions progress_start(Progress *progress, const Call *call, int32_t members) {
    bool quiet = call_has(call, OPTION_QUIET);
    *progress = (Progress){.several_members = members > 1, .start = seconds_now()};
    return (RunOptions){.natives = stdlib_natives(),
                        .threads = (int32_t)call_number(call, OPTION_THREADS, 0),
                        .cancel = console_cancel(),
                        .progress = !quiet && console_is_terminal(STDERR_FILENO) ? show_progress : NULL,
                        .log = quiet ? NULL : show_log,
                        .context = progress};
}

double progress_end(Progress *progress) {
    clear_bar(progress);
    (void)fputs(progress->mid_line ? "\n" : "", stderr);
    return seconds_now() - progress->start;
}
