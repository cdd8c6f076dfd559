// The near end of a line: the hand that gives the orders.
#include "vm/run/orders.h"

typedef struct Remote {
    MachineOptions options;
    Sandbox sandbox;
    Totals totals;
    double progress;
    Buf order, report;
    char *bytes; // read from a file
} Remote;

static Buf *order_start(const Hand *hand, Order order) {
    Remote *remote = hand->remote;
    pack_word(message_start(&remote->order, order), remote->options.member == 0 && !remote->options.replica);
    return &remote->order;
}

static void answer_file(Hand *hand, Unpacker *in) {
    Remote *remote = hand->remote;
    FileRequest request = {.action = (FileAction)unpack_word(in)};
    int64_t size;
    request.handle = (int32_t)unpack_word(in);
    request.how = (int32_t)unpack_word(in);
    request.amount = unpack_word(in);
    request.path = unpack_text(in);
    request.to = unpack_text(in);
    request.bytes = (char *)unpack_bytes(in, &size);
    if (request.action == FILE_READ)
        request.bytes = remote->bytes = mem_resize(remote->bytes, (size_t)request.amount);
    sandbox_perform(&remote->sandbox, &request);
    pack_word(message_start(&remote->order, request.result), request.error);
    pack_bytes(&remote->order, request.bytes, request.action == FILE_READ && request.result > 0 ? request.result : 0);
    hand->line->send(hand->line, &remote->order);
}

// Sends the order, and attends to the far machine until it has carried it out.
static Report await(Hand *hand, Unpacker *in) {
    Remote *remote = hand->remote;
    const MachineHost *host = &hand->host;
    Line *line = hand->line;
    line->broken = true;
    line->send(line, &remote->order);
    for (;;) {
        line->receive(line, &remote->report);
        *in = unpacker_of(&remote->report);
        Report report = (Report)unpack_word(in);
        if (report == REPORT_LOG) {
            if (host->log)
                host->log(host->context, remote->options.member, unpack_text(in));
        } else if (report == REPORT_POLL) {
            remote->progress = unpack_real(in);
            line_send_word(line, !host->poll || host->poll(host->context, NULL));
        } else if (report == REPORT_FILE) {
            answer_file(hand, in);
        } else {
            line->broken = false;
            return report;
        }
    }
}

// The totals of a block and the tables of finish_again go to `into`.
static MachineStatus give_order(Hand *hand, void *into, Diags *diags) {
    const MachineOptions *options = &hand->remote->options;
    Unpacker in;
    switch (await(hand, &in)) {
    case REPORT_CASES:
        hand->cases = unpack_word(&in);
        if (!options->replica) {
            hand->totals = &hand->remote->totals;
            totals_init(hand->totals, options->executable->model, options->scenario);
            unpack_totals(&in, hand->totals);
        }
        return MACHINE_WANTS_CASES;
    case REPORT_BLOCK: unpack_totals(&in, into); return MACHINE_WANTS_CASES;
    case REPORT_MEMBER:
        member_tables_init(&hand->tables, options->executable->model, options->scenario->tables);
        unpack_member(&in, &hand->counts, &hand->tables);
        return MACHINE_DONE;
    case REPORT_TABLES: unpack_tables(&in, into); return MACHINE_DONE;
    default: unpack_diags(&in, diags); return MACHINE_FAILED;
    }
}

static MachineStatus start(Hand *hand, const MachineOptions *options, Diags *diags) {
    const Model *model = options->executable->model;
    if (hand->line->broken)
        mem_exhausted();
    Remote *remote = hand->remote = mem_alloc(sizeof(Remote));
    hand->host = options->host;
    remote->options = *options;
    sandbox_init(&remote->sandbox, model, options->scenario, options->member, options->replica);
    Buf *order = order_start(hand, ORDER_START);
    pack_word(order, options->member);
    pack_word(order, options->in_blocks);
    pack_word(order, options->replica);
    pack_word(order, options->host.log != NULL);
    pack_scenario(order, model, options->scenario, hand->line->base);
    return give_order(hand, NULL, diags);
}

static MachineStatus run_block(Hand *hand, Block *block, Diags *diags) {
    pack_word(order_start(hand, ORDER_BLOCK), block->first);
    pack_word(&hand->remote->order, block->count);
    return give_order(hand, &block->totals, diags);
}

static MachineStatus end_cases(Hand *hand, Diags *diags) {
    pack_totals(order_start(hand, ORDER_END_CASES), hand->totals);
    return give_order(hand, NULL, diags);
}

static bool finish_again(Hand *hand, MemberTables *tables, Diags *diags) {
    pack_tables(order_start(hand, ORDER_FINISH_AGAIN), tables);
    return give_order(hand, tables, diags) == MACHINE_DONE;
}

static double progress(const Hand *hand) {
    return hand->remote->progress;
}

// If memory runs out here the line stays broken, and says so to whatever uses it next.
static void destroy_machine(Hand *hand) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        Unpacker in;
        hand->line->broken = true;
        order_start(hand, ORDER_DESTROY);
        await(hand, &in);
    }
    mem_guard_pop(&guard);
}

static void destroy(Hand *hand) {
    Remote *remote = hand->remote;
    if (!remote)
        return;
    if (!hand->line->broken)
        destroy_machine(hand);
    sandbox_free(&remote->sandbox);
    totals_free(&remote->totals);
    buf_free(&remote->order);
    buf_free(&remote->report);
    mem_free(remote->bytes);
    mem_free(remote);
    hand->remote = NULL;
    member_tables_free(&hand->tables);
}

const HandKind remote_hand = {start, run_block, end_cases, finish_again, progress, destroy};

void remote_dismiss(Line *line) {
    line_send_word(line, ORDER_DISMISS);
}
