#include "tools/libmgvm/error.h"

#include <stdlib.h>

#include "vm/base/version.h"

struct mgvm_error {
    mgvm_error_kind kind;
    const char *text;
    Diags diags; // its arena holds all of the error
};

static const mgvm_error out_of_memory = {MGVM_ERROR_MEMORY, "error: out of memory", {.out_of_memory = true}};

const char *mgvm_version(void) {
    return MGVM_VERSION;
}

void mgvm_free(void *block) {
    mem_free(block);
}

static mgvm_error *make_error(Attempt *attempt) {
    Buf text = {.arena = &attempt->diags.arena};
    diags_format(&attempt->diags, false, &text);
    if (text.length > 0)
        text.text[text.length - 1] = '\0';
    mgvm_error *error = ARENA_NEW(&attempt->diags.arena, mgvm_error);
    *error =
        (mgvm_error){attempt->diags.out_of_memory ? MGVM_ERROR_MEMORY : attempt->kind, buf_text(&text), attempt->diags};
    attempt->diags = (Diags){0};
    return error;
}

static mgvm_error *guarded(Attempt *call, void (*work)(Attempt *, void *), void *context) {
    if (setjmp(call->guard.jump) != 0)
        return (mgvm_error *)&out_of_memory;
    work(call, context);
    return call->diags.errors ? make_error(call) : NULL;
}

mgvm_error *attempt(mgvm_error_kind kind, void (*work)(Attempt *, void *), void *context) {
    Attempt call = {.kind = kind};
    mem_guard_push(&call.guard);
    mgvm_error *error = guarded(&call, work, context);
    mem_guard_pop(&call.guard);
    arena_free(&call.scratch);
    diags_free(&call.diags);
    return error;
}

typedef struct {
    const char *format;
    va_list arguments;
} Message;

static void add_message(Attempt *call, void *context) {
    Message *message = context;
    diag_vadd(&call->diags, DIAG_ERROR, NULL, (Pos){0}, message->format, message->arguments);
}

mgvm_error *error_of(mgvm_error_kind kind, const char *format, ...) {
    Message message = {.format = format};
    va_start(message.arguments, format);
    mgvm_error *error = attempt(kind, add_message, &message);
    va_end(message.arguments);
    return error;
}

mgvm_error *mgvm_error_new(const char *message) {
    return error_of(MGVM_ERROR_RUN, "%s", message);
}

mgvm_error_kind mgvm_error_kind_of(const mgvm_error *error) {
    return error->kind;
}

const char *mgvm_error_text(const mgvm_error *error) {
    return error->text;
}

void mgvm_error_free(mgvm_error *error) {
    if (!error || error == &out_of_memory)
        return;
    Diags diags = error->diags;
    diags_free(&diags);
}

bool error_take(mgvm_error *error, Diags *diags) {
    if (!error)
        return true;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        diags_append(diags, &error->diags);
    else
        diag_out_of_memory(diags);
    mem_guard_pop(&guard);
    mgvm_error_free(error);
    return false;
}

bool attempt_take(Attempt *attempt, mgvm_error *error) {
    if (error)
        attempt->kind = error->kind;
    return error_take(error, &attempt->diags);
}
