// The conversation with a program that is a feedback: one JSON object on each line, as docs/coupling.md describes. It
// is told of a period, makes requests that are each answered, and says that it is done. A request that cannot be
// carried out ends the run, as a program that overlooked the refusal would give wrong numbers in silence.
#include <math.h>
#include <string.h>

#include "tools/libmgvm/periods.h"
#include "vm/data/csv.h"
#include "vm/data/json.h"

typedef struct {
    mgvm_period *period;
    const char *moment;
    // Of the line in hand:
    Attempt *call;
    Sources sources;
    const Json *request;
    Buf answer;
    mgvm_query *query;
    void *block; // that the library has handed over
} Conversation;

static bool refuse(Conversation *talk, Pos pos, const char *message) {
    diag_add(&talk->call->diags, DIAG_ERROR, &talk->sources, pos, "%s", message);
    return false;
}

static bool succeeds(Conversation *talk, mgvm_error *error) {
    return error_take(error, &talk->call->diags);
}

// ---- Requests

static bool answer_get(Conversation *talk, const char *path) {
    double value;
    if (!succeeds(talk, mgvm_member_get(talk->period->member, path, &value)))
        return false;
    buf_puts(&talk->answer, "{\"value\": ");
    json_add_number(&talk->answer, value);
    return true;
}

static bool compile(Conversation *talk, const char *path) {
    return succeeds(talk, mgvm_query_compile(mgvm_member_model(talk->period->member), path, &talk->query));
}

static bool answer_read(Conversation *talk, const char *path) {
    double *values;
    size_t count;
    if (!compile(talk, path) || !succeeds(talk, mgvm_query_read(talk->query, talk->period->member, &values, &count)))
        return false;
    talk->block = values;
    buf_puts(&talk->answer, "{\"values\": [");
    for (size_t i = 0; i < count; i++) {
        buf_puts(&talk->answer, i ? ", " : "");
        json_add_number(&talk->answer, values[i]);
    }
    buf_putc(&talk->answer, ']');
    return true;
}

static bool answer_query(Conversation *talk, const char *path) {
    char *text = NULL;
    if (!compile(talk, path))
        return false;
    mgvm_error *error = mgvm_query_format(talk->query, talk->period->member, MGVM_FORMAT_JSON, &text);
    if (error && mgvm_error_kind_of(error) != MGVM_ERROR_NO_MATCH)
        return succeeds(talk, error);
    mgvm_error_free(error);
    talk->block = text;
    for (char *at = text; at && (at = strchr(at, '\n'));)
        *at = ' ';
    buf_printf(&talk->answer, "{\"matches\": %s", text ? text : "[]");
    return true;
}

static bool read_number(Conversation *talk, const Json *json, double *value) {
    Number number = {.value = json->kind == JSON_BOOL ? (double)(*json->text == 't') : NAN};
    if (json->kind > JSON_NUMBER || (json->kind == JSON_NUMBER && !number_parse(span_of(json->text), &number)))
        return refuse(talk, json->pos, "expected a number, true, false or null");
    *value = number.value;
    return true;
}

static bool answer_set(Conversation *talk, const char *path) {
    const Json *value = json_get(talk->request, "value");
    mgvm_member *member = talk->period->member;
    if (!value)
        return refuse(talk, talk->request->pos, "'set' needs a 'value'");
    size_t count = (size_t)value->items.count;
    double *numbers = ARENA_ARRAY(talk->sources.arena, double, count + 1);
    for (size_t i = 0; value->kind == JSON_LIST && i < count; i++)
        if (!read_number(talk, &value->items.items[i], &numbers[i]))
            return false;
    if ((value->kind != JSON_LIST && value->kind != JSON_STRING && !read_number(talk, value, numbers)) ||
        !compile(talk, path))
        return false;
    if (!succeeds(talk, value->kind == JSON_LIST     ? mgvm_query_write(talk->query, member, numbers, count)
                        : value->kind == JSON_STRING ? mgvm_query_fill_text(talk->query, member, value->text, &count)
                                                     : mgvm_query_fill(talk->query, member, *numbers, &count)))
        return false;
    buf_printf(&talk->answer, "{\"count\": %zu", count);
    return true;
}

static const struct {
    const char *key;
    bool (*answer)(Conversation *talk, const char *path);
} REQUESTS[] = {{"get", answer_get}, {"read", answer_read}, {"query", answer_query}, {"set", answer_set}};

// ---- Turns

static void forget_request(Conversation *talk) {
    mgvm_query_free(talk->query);
    mgvm_free(talk->block);
    talk->query = NULL;
    talk->block = NULL;
}

// Returns whether there is an answer to send.
static bool take_line(Conversation *talk, const char *line) {
    Diags *diags = &talk->call->diags;
    uint32_t file = sources_add(&talk->sources, "the program's output", line, strlen(line), SOURCE_GENERATED);
    const Json *request = talk->request = json_parse(&talk->sources, file, diags);
    if (!request)
        return false;
    if (json_get(request, "error")) {
        diag_error(diags, "%s", json_text(request, "error"));
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(REQUESTS); i++) {
        const Json *path = json_get(request, REQUESTS[i].key);
        if (!path)
            continue;
        if (path->kind != JSON_STRING || request->items.count > 1 + (REQUESTS[i].answer == answer_set))
            return refuse(talk, request->pos, "a request has one path between double quotes, and 'set' a 'value' too");
        return REQUESTS[i].answer(talk, path->text);
    }
    if (strcmp(json_text(request, "done"), "true") != 0)
        return refuse(talk, request->pos, "expected an object with 'get', 'read', 'query', 'set', 'done' or 'error'");
    talk->period->stop = strcmp(json_text(request, "stop"), "true") == 0;
    pipe_rest(talk->period->context);
    return false;
}

static void converse(Attempt *call, void *context) {
    Conversation *talk = context;
    const mgvm_period *period = talk->period;
    talk->call = call;
    talk->answer = (Buf){.arena = &call->scratch};
    buf_printf(&talk->answer, "{\"call\": \"%s\", \"member\": %d, \"period\": %d, \"start\": ", talk->moment,
               mgvm_member_index(period->member), period->index);
    json_add_number(&talk->answer, period->start);
    buf_puts(&talk->answer, ", \"end\": ");
    json_add_number(&talk->answer, period->end);
    buf_printf(&talk->answer, ", \"settings\": %s", period->settings);
    const char *line;
    do {
        buf_puts(&talk->answer, "}\n");
        line = pipe_send(period->context, &talk->answer, &call->diags) ? pipe_receive(period->context, &call->diags)
                                                                       : NULL;
        forget_request(talk);
        arena_reset(&call->scratch);
        talk->sources = (Sources){.arena = &call->scratch};
        talk->answer = (Buf){.arena = &call->scratch};
    } while (line && take_line(talk, line));
}

static mgvm_error *call_program(mgvm_period *period, const char *moment) {
    Conversation talk = {period, .moment = moment};
    mgvm_error *error = attempt(MGVM_ERROR_RUN, converse, &talk);
    forget_request(&talk);
    return error;
}

mgvm_error *protocol_before(mgvm_period *period) {
    return call_program(period, "before");
}

mgvm_error *protocol_after(mgvm_period *period) {
    return call_program(period, "after");
}
