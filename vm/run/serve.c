// The far end of a line: carries out orders on a machine of this process.
#include <errno.h>
#include <string.h>

#include "vm/run/orders.h"

#define POLL_SECONDS 0.25

typedef struct {
    Line *line;
    const Model *model;
    NativeTable natives;
    int32_t shares;
    Buf report, answer;
    double next_poll;
    // From ORDER_START to ORDER_DESTROY
    Hand hand;
    Scenario scenario;
    Executable executable;
    Block block;
    MemberTables pooled;
    Diags diags;
} Server;

// ---- What the machine calls

static Unpacker ask(Server *server) {
    server->line->send(server->line, &server->report);
    server->line->receive(server->line, &server->answer);
    return unpacker_of(&server->answer);
}

static bool report_poll(void *context, const Machine *machine) {
    Server *server = context;
    (void)machine;
    if (seconds_now() < server->next_poll)
        return true;
    pack_real(message_start(&server->report, REPORT_POLL), local_hand.progress(&server->hand));
    Unpacker answer = ask(server);
    server->next_poll = seconds_now() + POLL_SECONDS;
    return unpack_word(&answer);
}

static void report_log(void *context, int32_t member, const char *text) {
    Server *server = context;
    (void)member;
    pack_text(message_start(&server->report, REPORT_LOG), text);
    server->line->send(server->line, &server->report);
}

static void ask_file(Server *server, FileRequest *request) {
    Buf *report = message_start(&server->report, REPORT_FILE);
    int64_t size;
    pack_word(report, request->action);
    pack_word(report, request->handle);
    pack_word(report, request->how);
    pack_word(report, request->amount);
    pack_text(report, request->path);
    pack_text(report, request->to);
    pack_bytes(report, request->bytes, request->action == FILE_WRITE ? request->amount : 0);
    Unpacker answer = ask(server);
    request->result = unpack_word(&answer);
    request->error = (int)unpack_word(&answer);
    const char *bytes = unpack_bytes(&answer, &size);
    if (size)
        memcpy(request->bytes, bytes, (size_t)size);
}

// This is called from within stdio, which must not be jumped out of.
static void report_file(void *context, FileRequest *request) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        ask_file(context, request);
    else
        *request = (FileRequest){.result = -1, .error = ENOMEM};
    mem_guard_pop(&guard);
}

// ---- Orders. Each leaves its report in server->report

static void report_status(Server *server, MachineStatus status) {
    const Hand *hand = &server->hand;
    if (status == MACHINE_DONE) {
        pack_member(message_start(&server->report, REPORT_MEMBER), &hand->counts, &hand->tables);
    } else if (status == MACHINE_WANTS_CASES) {
        pack_word(message_start(&server->report, REPORT_CASES), hand->cases);
        pack_totals(&server->report, hand->totals);
    } else {
        pack_diags(message_start(&server->report, REPORT_FAILED), &server->diags);
    }
}

static void start(Server *server, Unpacker *in) {
    MachineOptions options = {.executable = &server->executable,
                              .scenario = &server->scenario,
                              .member = (int32_t)unpack_word(in),
                              .shares = server->shares,
                              .host = {.poll = report_poll, .context = server, .file = report_file}};
    options.in_blocks = unpack_word(in);
    options.replica = unpack_word(in);
    options.host.log = unpack_word(in) ? report_log : NULL;
    unpack_scenario(in, server->model, &server->scenario, server->line->base);
    bool ready =
        executable_init_for(&server->executable, server->model, &server->scenario, server->natives, &server->diags);
    report_status(server, ready ? local_hand.start(&server->hand, &options, &server->diags) : MACHINE_FAILED);
}

static void run_block(Server *server, Unpacker *in) {
    Block *block = &server->block;
    block->first = unpack_word(in);
    block->count = unpack_word(in);
    if (!block->totals.tallies.model)
        totals_init(&block->totals, server->model, &server->scenario);
    if (local_hand.run_block(&server->hand, block, &server->diags) == MACHINE_FAILED) {
        report_status(server, MACHINE_FAILED);
        return;
    }
    pack_totals(message_start(&server->report, REPORT_BLOCK), &block->totals);
    tallies_clear(&block->totals.tallies);
    block->totals = (Totals){.tallies = block->totals.tallies};
}

static void end_cases(Server *server, Unpacker *in) {
    unpack_totals(in, server->hand.totals);
    report_status(server, local_hand.end_cases(&server->hand, &server->diags));
}

static void finish_again(Server *server, Unpacker *in) {
    member_tables_init(&server->pooled, server->model, server->scenario.tables);
    unpack_tables(in, &server->pooled);
    if (local_hand.finish_again(&server->hand, &server->pooled, &server->diags))
        pack_tables(message_start(&server->report, REPORT_TABLES), &server->pooled);
    else
        report_status(server, MACHINE_FAILED);
}

static void destroy(Server *server, Unpacker *in) {
    (void)in;
    local_hand.destroy(&server->hand);
    totals_free(&server->block.totals);
    member_tables_free(&server->pooled);
    executable_free(&server->executable);
    arena_free(&server->scenario.arena);
    diags_free(&server->diags);
    server->block = (Block){0};
    server->executable = (Executable){0};
    message_start(&server->report, REPORT_DESTROYED);
}

static void carry_out(Server *server, Order order, Unpacker *in) {
    static void (*const handlers[])(Server *, Unpacker *) = {[ORDER_START] = start,
                                                             [ORDER_BLOCK] = run_block,
                                                             [ORDER_END_CASES] = end_cases,
                                                             [ORDER_FINISH_AGAIN] = finish_again,
                                                             [ORDER_DESTROY] = destroy};
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        server->next_poll = seconds_now() + POLL_SECONDS;
        handlers[order](server, in);
        server->line->send(server->line, &server->report);
    } else {
        int64_t out_of_memory[] = {REPORT_FAILED, true, 0};
        server->line->send(server->line, &(Buf){.text = (char *)out_of_memory, .length = sizeof out_of_memory});
    }
    mem_guard_pop(&guard);
}

void remote_serve(Line *line, const Model *model, NativeTable natives, int32_t shares) {
    Server idle = {.line = line, .model = model, .natives = natives, .shares = shares}, servers[] = {idle, idle};
    Buf message = {0};
    for (;;) {
        line->receive(line, &message);
        Unpacker in = unpacker_of(&message);
        Order order = (Order)unpack_word(&in);
        if (order == ORDER_DISMISS)
            break;
        carry_out(&servers[unpack_word(&in) != 0], order, &in);
    }
    buf_free(&message);
    for (size_t i = 0; i < COUNT_OF(servers); i++) {
        buf_free(&servers[i].report);
        buf_free(&servers[i].answer);
    }
}
