// The hand whose machine is in this process.
#include "vm/run/hand.h"

static bool pass_poll(void *context, const Machine *machine) {
    const Hand *hand = context;
    (void)machine;
    return !hand->host.poll || hand->host.poll(hand->host.context, NULL);
}

static void pass_log(void *context, int32_t member, const char *text) {
    const Hand *hand = context;
    if (hand->host.log)
        hand->host.log(hand->host.context, member, text);
}

static void pass_file(void *context, struct FileRequest *request) {
    const Hand *hand = context;
    hand->host.file(hand->host.context, request);
}

static MachineStatus run(Hand *hand, Diags *diags) {
    const Conductor *conductor = hand->conductor;
    MachineStatus status = MACHINE_FAILED;
    if (!conductor || !conductor->conduct)
        status = machine_run(hand->machine, diags);
    else if (conductor->conduct(conductor->context, hand->machine, diags))
        status = MACHINE_DONE;
    hand->totals = machine_totals(hand->machine);
    if (status == MACHINE_WANTS_CASES)
        hand->cases = machine_case_count(hand->machine);
    if (status == MACHINE_DONE) {
        hand->counts = (Counts){hand->totals->cases, hand->totals->entities, hand->totals->events};
        hand->tables = machine_take_tables(hand->machine);
    }
    return status;
}

static MachineStatus start(Hand *hand, const MachineOptions *options, Diags *diags) {
    MachineOptions passing = *options;
    hand->host = options->host;
    passing.host = (MachineHost){
        .poll = pass_poll, .log = pass_log, .context = hand, .file = options->host.file ? pass_file : NULL};
    hand->machine = machine_new(&passing);
    return run(hand, diags);
}

static MachineStatus run_block(Hand *hand, Block *block, Diags *diags) {
    machine_give_cases(hand->machine, block->first, block->count, &block->totals);
    return run(hand, diags);
}

static MachineStatus end_cases(Hand *hand, Diags *diags) {
    machine_end_cases(hand->machine);
    return run(hand, diags);
}

static bool finish_again(Hand *hand, MemberTables *tables, Diags *diags) {
    return machine_finish_again(hand->machine, tables, diags);
}

static double progress(const Hand *hand) {
    return machine_progress(hand->machine);
}

static void destroy(Hand *hand) {
    machine_destroy(hand->machine);
    hand->machine = NULL;
    member_tables_free(&hand->tables);
}

const HandKind local_hand = {start, run_block, end_cases, finish_again, progress, destroy};
