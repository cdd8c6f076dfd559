// Reading and writing open files. The first argument is the handle, unless it is a path. The compiler knows by the
// "file_" in these names that the order of cases shows in what they do.
#include "stdlib/native/files.h"
#include "stdlib/native/format.h"

#include <stdlib.h>
#include <string.h>

// (path, mode)
static Value open_file(Machine *machine, const Value *arguments) {
    const char *path = machine_string(machine, arguments[0].i, NULL);
    return integer_value(files_open(machine, path, machine_string(machine, arguments[1].i, NULL)));
}

static Value close_file(Machine *machine, const Value *arguments) {
    files_close(machine, arguments[0].i);
    return no_value();
}

// (path, the new path or null to remove it)
static Value move_file(Machine *machine, const Value *arguments) {
    const char *to = arguments[1].i ? machine_string(machine, arguments[1].i, NULL) : NULL;
    return integer_value(files_move(machine, machine_string(machine, arguments[0].i, NULL), to));
}

// (handle, bytes, size): whether it is open for writing
static Value write_bytes(Machine *machine, const Value *arguments) {
    const void *bytes = machine_bytes(machine, arguments[1].i, arguments[2].i);
    return integer_value(files_write(machine, arguments[0].i, bytes, arguments[2].u));
}

// (handle, format, varargs)
static Value print_file(Machine *machine, const Value *arguments) {
    const Buf *text = format_text(machine, arguments[1].i, arguments[2].i);
    bool written = files_write(machine, arguments[0].i, buf_text(text), text->length);
    return integer_value(written ? (int32_t)text->length : -1);
}

// (handle, bytes, size): how many were read
static Value read_bytes(Machine *machine, const Value *arguments) {
    void *bytes = machine_bytes(machine, arguments[1].i, arguments[2].i);
    return integer_value((int64_t)fread(bytes, 1, arguments[2].u, files_stream(machine, arguments[0].i)));
}

// (handle, buffer, size): whether there was a line
static Value read_line(Machine *machine, const Value *arguments) {
    int size = (int)arguments[2].i;
    char *buffer = machine_bytes(machine, arguments[1].i, size);
    return integer_value(fgets(buffer, size, files_stream(machine, arguments[0].i)) != NULL);
}

#define DEFINE(name, expression) \
    static Value name(Machine *machine, const Value *arguments) { \
        FILE *stream = files_stream(machine, arguments[0].i); \
        return integer_value(expression); \
    }

// clang-format off
DEFINE(get_byte, getc(stream))
DEFINE(unget_byte, ungetc((int)arguments[1].i, stream))
DEFINE(seek, fseeko(stream, arguments[1].i, (int)arguments[2].i))
DEFINE(tell, ftello(stream))
DEFINE(flush, fflush(stream))
DEFINE(has_ended, feof(stream) != 0)
DEFINE(has_failed, ferror(stream) != 0)
DEFINE(clear_state, (clearerr(stream), 0))
// clang-format on

// (name): a new block with the variable's value, or null
static Value environment(Machine *machine, const Value *arguments) {
    const char *value = getenv(machine_string(machine, arguments[0].i, NULL));
    return integer_value(value ? machine_new_string(machine, value, strlen(value)) : 0);
}

const Native file_natives[] = {
    {"file_open", 2, open_file},
    {"file_close", 1, close_file},
    {"file_move", 2, move_file},
    {"file_write", 3, write_bytes},
    {"file_print", 3, print_file},
    {"file_read", 3, read_bytes},
    {"file_line", 3, read_line},
    {"file_get", 1, get_byte},
    {"file_unget", 2, unget_byte},
    {"file_seek", 3, seek},
    {"file_tell", 1, tell},
    {"file_flush", 1, flush},
    {"file_ended", 1, has_ended},
    {"file_failed", 1, has_failed},
    {"file_clear", 1, clear_state},
    {"environment", 1, environment},
    {0},
};
