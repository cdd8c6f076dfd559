// The mgvm command: parse the command line, perform one command, show its messages, and choose the exit status.
#include <stdio.h>

#include "tools/mgvm/console.h"

static bool perform(Call *call, int count, char **words) {
    Buf answer = {.arena = &call->arena};
    if (call_parse(call, count, words, &answer))
        return call->command->perform(call);
    return !call->misused && console_print(call, &answer);
}

static void point_to_help(Call *call, bool in_full) {
    Buf help = {.arena = &call->arena};
    if (in_full) {
        buf_putc(&help, '\n');
        help_overview(&help);
    } else if (call->command) {
        buf_printf(&help, "Usage: mgvm %s %s [OPTIONS]; 'mgvm %s --help' says more.\n", call->command->name,
                   call->command->operands, call->command->name);
    } else {
        buf_puts(&help, "'mgvm --help' lists the commands.\n");
    }
    (void)fputs(help.text, stderr);
}

int program_run(int count, char **words, struct Cluster *cluster) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) != 0) {
        (void)fputs("error: out of memory\n", stderr);
        return EXIT_FAULT;
    }
    console_catch_signals();
    Call call = {.cluster = cluster};
    bool done = perform(&call, count, words);
    if (!done && console_interrupted() && !call.diags.errors)
        diag_error(&call.diags, "interrupted");
    console_report(&call);
    if (call.misused)
        point_to_help(&call, count < 2);
    arena_free(&call.arena);
    mem_guard_pop(&guard);
    if (call.stopped)
        return EXIT_INTERRUPTED;
    return done ? EXIT_DONE : console_interrupted() ? EXIT_INTERRUPTED : call.misused ? EXIT_USAGE : EXIT_FAULT;
}
