// A program at the other end of two pipes. No wait is endless: each ends at the feedback's time-out, when the program
// dies, or when the run is cancelled. The program has a process group of its own, so that what it starts ends with it.
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/libmgvm/periods.h"
#include "vm/run/workspace.h"

enum { CLOSED = -1, SLICE_MS = 20, LONGEST_LINE = 1 << 28 };

struct Pipe {
    const Feedback *feedback;
    atomic_bool *cancel;
    pid_t process;     // 0 once it has been waited for
    int input, output; // the program's
    Buf received;
    size_t used; // of `received`, by the last line
    bool idle;   // it has been told nothing that it has not answered
};

static void close_end(int *descriptor) {
    if (*descriptor != CLOSED)
        (void)close(*descriptor);
    *descriptor = CLOSED;
}

// ---- Starting

static int spawn(Pipe *pipe, char *const *words, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    bool planned = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) == 0 &&
                   posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0 &&
                   posix_spawn_file_actions_addchdir_np(&actions, pipe->feedback->path) == 0;
    int error = planned ? posix_spawnp(&pipe->process, words[0], &actions, &attributes, words, environ) : ENOMEM;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

bool pipe_open(Pipe **opened, const Feedback *feedback, atomic_bool *cancel, Diags *diags) {
    Pipe *pipe = *opened = mem_alloc(sizeof(Pipe));
    *pipe = (Pipe){feedback, cancel, .input = CLOSED, .output = CLOSED, .idle = true};
    char **words = mem_alloc(((size_t)feedback->command.count + 1) * sizeof *words);
    memcpy(words, feedback->command.items, (size_t)feedback->command.count * sizeof *words);
    int input[] = {CLOSED, CLOSED}, output[] = {CLOSED, CLOSED};
    int error =
        pipe2(input, O_CLOEXEC) == 0 && pipe2(output, O_CLOEXEC) == 0 && fcntl(input[1], F_SETFL, O_NONBLOCK) == 0
            ? spawn(pipe, words, input[0], output[1])
            : errno;
    mem_free(words);
    close_end(&input[0]);
    close_end(&output[1]);
    pipe->input = input[1];
    pipe->output = output[0];
    if (!error)
        return true;
    pipe->process = 0;
    diag_error(diags, "cannot start the feedback '%s' in %s: %s", feedback->command.items[0], feedback->path,
               strerror(error));
    return false;
}

// ---- Ending

// It stays a zombie, so that the number of its group cannot pass to another.
static bool has_exited(const Pipe *pipe, siginfo_t *status) {
    *status = (siginfo_t){0};
    return waitid(P_PID, (id_t)pipe->process, status, WEXITED | WNOHANG | WNOWAIT) != 0 || status->si_pid != 0;
}

static bool await_exit(const Pipe *pipe, double seconds, siginfo_t *status) {
    double deadline = seconds_now() + seconds;
    for (int pause = 1; !has_exited(pipe, status); pause += pause < SLICE_MS) {
        if (seconds_now() > deadline || atomic_load(pipe->cancel))
            return false;
        (void)poll(NULL, 0, pause);
    }
    return true;
}

static bool report_exit(const Pipe *pipe, const siginfo_t *status, const char *when, Diags *diags) {
    const char *name = pipe->feedback->command.items[0];
    if (status->si_code == CLD_KILLED || status->si_code == CLD_DUMPED)
        diag_error(diags, "the program '%s' died of signal %d (%s) %s", name, status->si_status,
                   strsignal(status->si_status), when);
    else
        diag_error(diags, "the program '%s' exited with status %d %s", name, status->si_status, when);
    return false;
}

static bool report_silence(const Pipe *pipe, const char *what, Diags *diags) {
    if (atomic_load(pipe->cancel))
        diag_error(diags, "the run was interrupted");
    else
        diag_error(diags, "the program '%s' has not %s within its timeout of %g s", pipe->feedback->command.items[0],
                   what, pipe->feedback->timeout);
    return false;
}

static bool report_hangup(const Pipe *pipe, Diags *diags) {
    siginfo_t status;
    if (await_exit(pipe, 1, &status))
        return report_exit(pipe, &status, "before it had answered", diags);
    diag_error(diags, "the program '%s' closed its standard input or output before it had answered",
               pipe->feedback->command.items[0]);
    return false;
}

bool pipe_end(Pipe *pipe, Diags *diags) {
    siginfo_t status;
    close_end(&pipe->input);
    pipe->idle = false;
    if (!await_exit(pipe, pipe->feedback->timeout, &status))
        return report_silence(pipe, "exited at the end of its input", diags);
    return (status.si_code != CLD_KILLED && status.si_code != CLD_DUMPED && status.si_status == 0) ||
           report_exit(pipe, &status, "after the last period", diags);
}

void pipe_close(Pipe *pipe) {
    siginfo_t status;
    if (!pipe)
        return;
    close_end(&pipe->input);
    if (pipe->process && pipe->idle)
        await_exit(pipe, pipe->feedback->timeout, &status);
    if (pipe->process) {
        (void)kill(-pipe->process, SIGKILL);
        while (waitpid(pipe->process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    close_end(&pipe->output);
    buf_free(&pipe->received);
    mem_free(pipe);
}

void pipe_rest(Pipe *pipe) {
    pipe->idle = true;
}

// ---- Lines

// A process that the program has left behind may keep the pipe open, so its death is looked for too.
static bool await_ready(const Pipe *pipe, struct pollfd end, double deadline, Diags *diags) {
    siginfo_t status;
    while (seconds_now() <= deadline && !atomic_load(pipe->cancel)) {
        bool was_dead = has_exited(pipe, &status);
        if (poll(&end, 1, was_dead ? 0 : SLICE_MS) > 0)
            return true;
        if (was_dead)
            return report_hangup(pipe, diags);
    }
    return report_silence(pipe, end.events == POLLIN ? "answered" : "read its input", diags);
}

// The host may not be ready for the SIGPIPE of a program that has gone.
static ssize_t write_quietly(int descriptor, const char *bytes, size_t size) {
    sigset_t broken, before;
    sigemptyset(&broken);
    sigaddset(&broken, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken, &before);
    ssize_t written = write(descriptor, bytes, size);
    int error = errno;
    if (written < (ssize_t)size && !sigismember(&before, SIGPIPE))
        (void)sigtimedwait(&broken, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return written;
}

bool pipe_send(Pipe *pipe, const Buf *line, Diags *diags) {
    double deadline = seconds_now() + pipe->feedback->timeout;
    pipe->idle = false;
    for (size_t sent = 0; sent < line->length;) {
        if (!await_ready(pipe, (struct pollfd){pipe->input, .events = POLLOUT}, deadline, diags))
            return false;
        ssize_t written = write_quietly(pipe->input, line->text + sent, line->length - sent);
        if (written < 0 && errno != EAGAIN && errno != EINTR)
            return report_hangup(pipe, diags);
        sent += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool receive_more(Pipe *pipe, double deadline, Diags *diags) {
    char bytes[1 << 14];
    if (pipe->received.length > LONGEST_LINE) {
        diag_error(diags, "a line from the program is longer than the limit of %d MB", LONGEST_LINE >> 20);
        return false;
    }
    if (!await_ready(pipe, (struct pollfd){pipe->output, .events = POLLIN}, deadline, diags))
        return false;
    ssize_t size = read(pipe->output, bytes, sizeof bytes);
    if (size == 0 || (size < 0 && errno != EINTR))
        return report_hangup(pipe, diags);
    buf_add(&pipe->received, bytes, size > 0 ? (size_t)size : 0);
    return true;
}

const char *pipe_receive(Pipe *pipe, Diags *diags) {
    double deadline = seconds_now() + pipe->feedback->timeout;
    Buf *received = &pipe->received;
    if (pipe->used)
        memmove(received->text, received->text + pipe->used, received->length -= pipe->used);
    pipe->used = 0;
    for (size_t searched = 0;;) {
        char *end = received->length ? memchr(received->text + searched, '\n', received->length - searched) : NULL;
        if (end) {
            *end = '\0';
            pipe->used = (size_t)(end + 1 - received->text);
            return received->text;
        }
        searched = received->length;
        if (!receive_more(pipe, deadline, diags))
            return NULL;
    }
}
