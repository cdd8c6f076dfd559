// Where formatted text goes, apart from files; and va_arg.
#include "stdlib/native/format.h"

#include <inttypes.h>
#include <string.h>

// (format, varargs)
static Value print(Machine *machine, const Value *arguments) {
    const Buf *text = format_text(machine, arguments[0].i, arguments[1].i);
    machine_log(machine, buf_text(text));
    return integer_value((int32_t)text->length);
}

// (format, varargs): a new block, which the caller frees
static Value print_new(Machine *machine, const Value *arguments) {
    const Buf *text = format_text(machine, arguments[0].i, arguments[1].i);
    return integer_value(machine_new_string(machine, buf_text(text), text->length));
}

// (buffer, size, format, varargs): as snprintf
static Value print_to(Machine *machine, const Value *arguments) {
    const Buf *text = format_text(machine, arguments[2].i, arguments[3].i);
    if (arguments[1].u > 0) {
        size_t kept = text->length < arguments[1].u ? text->length : arguments[1].u - 1;
        int64_t room = machine_room(machine, arguments[0].i);
        if (arguments[0].i && (int64_t)kept >= room)
            machine_fault(machine, "the formatted text needs %zu bytes, and its buffer has %" PRId64, kept + 1, room);
        char *buffer = machine_bytes(machine, arguments[0].i, (int64_t)kept + 1);
        memcpy(buffer, buf_text(text), kept);
        buffer[kept] = '\0';
    }
    return integer_value((int32_t)text->length);
}

// (a pointer to a va_list)
static Value next_vararg(Machine *machine, const Value *arguments, VarargKind kind) {
    void *list = machine_bytes(machine, arguments[0].i, sizeof(int64_t));
    Varargs varargs = {.machine = machine, .format = "va_arg"};
    memcpy(&varargs.next, list, sizeof varargs.next);
    Value value = varargs_take(&varargs, kind);
    memcpy(list, &varargs.next, sizeof varargs.next);
    return value;
}

static Value next_integer(Machine *machine, const Value *arguments) {
    return next_vararg(machine, arguments, VARARG_INTEGER);
}

static Value next_real(Machine *machine, const Value *arguments) {
    return next_vararg(machine, arguments, VARARG_REAL);
}

static Value next_pointer(Machine *machine, const Value *arguments) {
    return next_vararg(machine, arguments, VARARG_POINTER);
}

const Native print_natives[] = {
    {"print", 2, print},
    {"print_new", 2, print_new},
    {"print_to", 4, print_to},
    {"next_integer", 1, next_integer},
    {"next_real", 1, next_real},
    {"next_pointer", 1, next_pointer},
    {0},
};
