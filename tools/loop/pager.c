#include "tools/loop/pager.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "tools/loop/view.h"
#include "tools/mgvm/console.h"

// The alternate screen, no cursor, and no wrapping of long lines.
#define ENTER_SCREEN "\033[?1049h\033[?25l\033[?7l"
#define LEAVE_SCREEN "\033[?7h\033[?25h\033[?1049l"

#define STYLE_FULL "30;42"
#define STYLE_ESTIMATE "30;43"
#define STYLE_ERROR "1;97;41"
#define STYLE_WAITING "7"

enum { BAR_WIDTH = 16, LOG_LINES = 3, WARNING_LINES = 6 };

typedef struct {
    Loop *loop;
    const Call *call;
    struct termios settings; // to restore
    Screen screen;
    int height;
    bool only_moved, leaving;

    Arena arena; // of `tables`
    TablesView tables;
    int64_t laid_out; // the serial of the run that `tables` shows, or NONE when they must be laid out again
    int top, room;    // the first line of the tables in view, and how many fit
} Pager;

static int clamp(int value, int low, int high) {
    return value > high && high > low ? high : value < low || high <= low ? low : value;
}

static void emit(const char *text) {
    (void)fputs(text, stdout);
    (void)fflush(stdout);
}

static void measure(Pager *pager) {
    struct winsize size;
    pager->height = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 ? size.ws_row : 24;
    pager->screen.width = console_screen(pager->call).width;
    pager->laid_out = NONE;
}

static void enter(Pager *pager) {
    (void)tcgetattr(STDIN_FILENO, &pager->settings);
    struct termios raw = pager->settings;
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    (void)tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    emit(ENTER_SCREEN);
    measure(pager);
}

static void leave(const Pager *pager) {
    emit(LEAVE_SCREEN);
    (void)tcsetattr(STDIN_FILENO, TCSANOW, &pager->settings);
}

// ---- Drawing

static const char *styled(const Pager *pager, Arena *arena, const char *style, const char *text) {
    Buf line = {.arena = arena};
    screen_add_styled(&line, &pager->screen, style, text);
    return buf_text(&line);
}

static const char *progress_text(const Loop *loop, Arena *arena) {
    if (loop->stage != STAGE_RUNNING)
        return loop->stage == STAGE_COMPILING ? "compiling" : "running";
    Buf bar = {.arena = arena};
    for (int i = 0; i < BAR_WIDTH; i++)
        buf_puts(&bar, i * 100 < loop->percent * BAR_WIDTH ? "█" : "░");
    return arena_printf(arena, "%s %d%%", bar.text, loop->percent);
}

// The coloured part always says what the tables in view are.
static const char *status_line(const Pager *pager, Arena *arena) {
    const Loop *loop = pager->loop;
    const Run *run = loop->shown;
    const char *style = !run ? STYLE_WAITING : run->is_estimate ? STYLE_ESTIMATE : STYLE_FULL;
    const char *state = run ? view_run(arena, run) : "No tables yet", *more = pager->tables.summary;
    if (loop->stage == STAGE_FAILED) {
        style = STYLE_ERROR;
        state = counted(arena, loop->diags.errors, "error", "errors");
        more = !run ? "" : run->is_estimate ? "the last good estimate is below" : "the last good tables are below";
    } else if (loop_is_busy(loop) && run && !(run->is_estimate && run->build == loop->build)) {
        style = STYLE_WAITING;
        state = run->is_estimate ? "Earlier estimate" : "Earlier tables";
        more = "";
    }
    return arena_printf(arena, "%s %s%s%s", styled(pager, arena, style, arena_printf(arena, " %s ", state)),
                        loop_is_busy(loop) ? progress_text(loop, arena) : "", loop_is_busy(loop) ? "  " : "", more);
}

static const char *keys_line(const Pager *pager, Arena *arena) {
    const char *place = "";
    if (pager->tables.lines.count > pager->room)
        place = arena_printf(arena, "↑↓ %d-%d of %d  ", pager->top + 1, pager->top + pager->room,
                             pager->tables.lines.count);
    return styled(pager, arena, STYLE_FAINT,
                  arena_printf(arena, "%sn next moved  m %s  f %s  r rerun  q quit", place,
                               pager->only_moved ? "all tables" : "only moved",
                               pager->screen.whole ? "abridged" : "full"));
}

// Errors take up to half the screen, or all of it when there are no tables.
static void add_messages(const Pager *pager, Arena *arena, Strings *lines) {
    const Loop *loop = pager->loop;
    Buf text = {.arena = arena};
    diags_format(&loop->diags, pager->screen.colour, &text);
    Strings messages = view_lines(arena, buf_text(&text), pager->screen.width);
    int most = !loop->diags.errors ? WARNING_LINES : loop->shown ? pager->height / 2 : pager->height - 4;
    for (int32_t i = 0; i < messages.count && i < most; i++)
        VEC_PUSH(arena, lines, messages.items[i]);
    if (messages.count > most)
        VEC_PUSH(arena, lines, styled(pager, arena, STYLE_FAINT, "... 'mgvm check' shows all the messages"));
    Strings log = view_lines(arena, task_log(&pager->loop->task, arena), pager->screen.width);
    for (int32_t i = log.count > LOG_LINES ? log.count - LOG_LINES : 0; i < log.count; i++)
        VEC_PUSH(arena, lines, styled(pager, arena, STYLE_FAINT, log.items[i]));
}

static void lay_out(Pager *pager) {
    const Loop *loop = pager->loop;
    int64_t serial = loop->shown ? loop->shown->serial : 0;
    if (serial == pager->laid_out)
        return;
    arena_free(&pager->arena);
    pager->tables = view_tables(&pager->arena, loop, &pager->screen, pager->only_moved);
    pager->laid_out = serial;
}

static void draw(Pager *pager) {
    Arena arena = {0};
    Strings lines = {0};
    lay_out(pager);
    VEC_PUSH(&arena, &lines, status_line(pager, &arena));
    add_messages(pager, &arena, &lines);
    VEC_PUSH(&arena, &lines, "");
    pager->room = clamp(pager->height - 1 - lines.count, 0, pager->height);
    pager->top = clamp(pager->top, 0, pager->tables.lines.count - pager->room);
    for (int i = pager->top; i < pager->top + pager->room && i < pager->tables.lines.count; i++)
        VEC_PUSH(&arena, &lines, pager->tables.lines.items[i]);
    Buf frame = {.arena = &arena};
    for (int row = 0; row < pager->height; row++) {
        bool is_last = row > 0 && row == pager->height - 1;
        const char *line = is_last ? keys_line(pager, &arena) : row < lines.count ? lines.items[row] : "";
        Strings pieces = view_lines(&arena, line, pager->screen.width);
        buf_printf(&frame, "\033[%dH\033[K%s%s", row + 1, pieces.count ? pieces.items[0] : "",
                   pager->screen.colour ? "\033[0m" : "");
    }
    emit(buf_text(&frame));
    arena_free(&arena);
}

// ---- Keys

static void scroll_lines(Pager *pager, int count) {
    pager->top += count;
}

static void scroll_pages(Pager *pager, int count) {
    pager->top += count * (pager->room - 1);
}

static void scroll_to_end(Pager *pager, int end) {
    pager->top = end * pager->tables.lines.count;
}

// After the last that can come to the top, it starts again with the first.
static void next_moved(Pager *pager, int unused) {
    (void)unused;
    const Indices *starts = &pager->tables.starts;
    int32_t next = 0;
    while (next < starts->count && starts->items[next] <= pager->top)
        next++;
    if (starts->count)
        pager->top =
            starts->items[next < starts->count && pager->top + pager->room < pager->tables.lines.count ? next : 0];
}

static void toggle(Pager *pager, int is_full) {
    bool *setting = is_full ? &pager->screen.whole : &pager->only_moved;
    *setting = !*setting;
    pager->laid_out = NONE;
}

static void run_or_quit(Pager *pager, int quit) {
    pager->leaving = quit;
    if (!quit)
        loop_run(pager->loop, NULL, true);
}

static const struct {
    const char *sequences[4];
    void (*act)(Pager *pager, int argument);
    int argument;
} keys[] = {
    {{"\033[A", "\033OA", "k"}, scroll_lines, -1},
    {{"\033[B", "\033OB", "j", "\n"}, scroll_lines, 1},
    {{"\033[5~", "b"}, scroll_pages, -1},
    {{"\033[6~", " "}, scroll_pages, 1},
    {{"\033[H", "\033OH", "\033[1~", "g"}, scroll_to_end, 0},
    {{"\033[F", "\033OF", "\033[4~", "G"}, scroll_to_end, 1},
    {{"n"}, next_moved, 0},
    {{"m"}, toggle, false},
    {{"f"}, toggle, true},
    {{"r"}, run_or_quit, false},
    {{"q"}, run_or_quit, true},
};

// Returns how many bytes it took.
static size_t press(Pager *pager, const char *input) {
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        for (size_t j = 0; j < COUNT_OF(keys[i].sequences) && keys[i].sequences[j]; j++) {
            size_t size = strlen(keys[i].sequences[j]);
            if (strncmp(input, keys[i].sequences[j], size) == 0) {
                keys[i].act(pager, keys[i].argument);
                return size;
            }
        }
    }
    return 1;
}

static void read_keys(Pager *pager) {
    char input[256];
    ssize_t size = read(STDIN_FILENO, input, sizeof input - 1);
    pager->leaving = size <= 0;
    input[size > 0 ? size : 0] = '\0';
    for (const char *at = input; *at && !pager->leaving;)
        at += press(pager, at);
}

int pager_run(Loop *loop, const Call *call) {
    Pager pager = {.loop = loop, .call = call, .screen = console_screen(call)};
    int ending = 0;
    enter(&pager);
    for (int64_t drawn = NONE; !pager.leaving && !ending;) {
        if (drawn != loop->version)
            draw(&pager);
        drawn = loop->version;
        Wakening wakening = loop_wait(loop, STDIN_FILENO);
        drawn = wakening.readable || wakening.signal ? NONE : drawn;
        if (wakening.readable)
            read_keys(&pager);
        if (wakening.signal == SIGWINCH) {
            measure(&pager);
        } else if (wakening.signal == SIGTSTP) {
            leave(&pager);
            (void)raise(SIGSTOP);
            enter(&pager);
        } else {
            ending = wakening.signal;
        }
    }
    leave(&pager);
    arena_free(&pager.arena);
    return ending;
}
