// The first word of each message on a line, and what follows it. Private to remote.c and serve.c.
//
// The far end has two places for a machine, as that of member 0 may be kept while others run. An order's second word
// says which is meant.
#pragma once

#include "vm/run/remote.h"
#include "vm/run/sandbox.h"

typedef enum {
    ORDER_START,        // member, in blocks, replica, wants the log, scenario
    ORDER_BLOCK,        // first case, count
    ORDER_END_CASES,    // the totals of all blocks
    ORDER_FINISH_AGAIN, // tables
    ORDER_DESTROY,
    ORDER_DISMISS, // has no answer
} Order;

typedef enum {
    // While an order is carried out
    REPORT_LOG,  // text
    REPORT_POLL, // progress; answered by whether to go on
    REPORT_FILE, // action, handle, how, amount, path, to, bytes to write; answered by result, error, bytes read
    // When it has been
    REPORT_FAILED, // messages
    REPORT_CASES,  // the number of cases, totals
    REPORT_BLOCK,  // totals
    REPORT_MEMBER, // counts and tables
    REPORT_TABLES,
    REPORT_DESTROYED,
} Report;

static inline Buf *message_start(Buf *message, int64_t kind) {
    message->length = 0;
    pack_word(message, kind);
    return message;
}

// A message of one word, which takes no memory.
static inline void line_send_word(Line *line, int64_t word) {
    line->send(line, &(Buf){.text = (char *)&word, .length = sizeof word});
}
