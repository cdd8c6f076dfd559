// Runs of bytes, from which <cstring> and <string> are built. A search gives a position, or -1.
#include "stdlib/native/natives.h"

#include <inttypes.h>
#include <string.h>

// (to, from, size)
static Value move_bytes(Machine *machine, const Value *arguments) {
    int64_t size = arguments[2].i;
    memmove(machine_bytes(machine, arguments[0].i, size), machine_bytes(machine, arguments[1].i, size), (size_t)size);
    return no_value();
}

// (to, byte, size)
static Value fill_bytes(Machine *machine, const Value *arguments) {
    memset(machine_bytes(machine, arguments[0].i, arguments[2].i), (uint8_t)arguments[1].i, arguments[2].u);
    return no_value();
}

// (left, its size, right, its size): the difference of the first bytes that differ, or else of the sizes
static Value compare_bytes(Machine *machine, const Value *arguments) {
    const uint8_t *left = machine_bytes(machine, arguments[0].i, arguments[1].i);
    const uint8_t *right = machine_bytes(machine, arguments[2].i, arguments[3].i);
    for (int64_t i = 0; i < arguments[1].i && i < arguments[3].i; i++)
        if (left[i] != right[i])
            return integer_value(left[i] - right[i]);
    return integer_value((int32_t)(arguments[1].i - arguments[3].i));
}

static Value string_length(Machine *machine, const Value *arguments) {
    size_t length = 0;
    (void)machine_string(machine, arguments[0].i, &length);
    return integer_value((int64_t)length);
}

// (text, limit): the text need not end within the limit
static Value limited_length(Machine *machine, const Value *arguments) {
    uint64_t room = (uint64_t)machine_room(machine, arguments[0].i), limit = arguments[1].u;
    if (room < limit) // it must end before its array does
        return string_length(machine, arguments);
    return integer_value((int64_t)strnlen(machine_bytes(machine, arguments[0].i, (int64_t)limit), limit));
}

// The searches all take (text, its size, wanted, its size, the position to start from).
typedef struct {
    const char *text, *wanted;
    size_t size, wanted_size, from;
} Search;

static Search search_of(Machine *machine, const Value *arguments) {
    return (Search){
        .text = machine_bytes(machine, arguments[0].i, arguments[1].i),
        .size = arguments[1].u,
        .wanted = machine_bytes(machine, arguments[2].i, arguments[3].i),
        .wanted_size = arguments[3].u,
        .from = arguments[4].u,
    };
}

static Value find_first(Machine *machine, const Value *arguments) {
    Search search = search_of(machine, arguments);
    if (search.from > search.size)
        return integer_value(-1);
    const char *found = memmem(search.text + search.from, search.size - search.from, search.wanted, search.wanted_size);
    return integer_value(found ? found - search.text : -1);
}

static Value find_last(Machine *machine, const Value *arguments) {
    Search search = search_of(machine, arguments);
    if (search.wanted_size > search.size)
        return integer_value(-1);
    size_t last = search.size - search.wanted_size;
    int64_t at = (int64_t)(search.from < last ? search.from : last);
    while (at >= 0 && memcmp(search.text + at, search.wanted, search.wanted_size) != 0)
        at--;
    return integer_value(at);
}

// A search for one byte, with two more arguments: whether it is to be among the wanted ones, and whether to go
// backward.
static Value find_among(Machine *machine, const Value *arguments) {
    Search search = search_of(machine, arguments);
    bool among = arguments[5].i != 0, backward = arguments[6].i != 0;
    size_t at = backward && search.from >= search.size ? search.size - 1 : search.from;
    for (; at < search.size; at = backward ? at - 1 : at + 1)
        if ((memchr(search.wanted, search.text[at], search.wanted_size) != NULL) == among)
            return integer_value((int64_t)at);
    return integer_value(-1);
}

// (bytes, size, the checksum of the bytes before): CRC-64/XZ
static Value checksum_bytes(Machine *machine, const Value *arguments) {
    const uint8_t *bytes = machine_bytes(machine, arguments[0].i, arguments[1].i);
    uint64_t crc = ~arguments[2].u;
    for (int64_t i = 0; i < arguments[1].i; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? UINT64_C(0xC96C5795D7870F42) : 0);
    }
    return (Value){.u = ~crc};
}

// (what, index, size)
static Value fail_index(Machine *machine, const Value *arguments) {
    machine_fault(machine, "index %" PRId64 " is out of bounds for %s of size %" PRId64, arguments[1].i,
                  machine_string(machine, arguments[0].i, NULL), arguments[2].i);
}

const Native string_natives[] = {
    {"memmove", 3, move_bytes},
    {"memset", 3, fill_bytes},
    {"compare", 4, compare_bytes},
    {"strlen", 1, string_length},
    {"strnlen", 2, limited_length},
    {"find", 5, find_first},
    {"rfind", 5, find_last},
    {"find_among", 7, find_among},
    {"fail_index", 3, fail_index},
    {"crc64", 3, checksum_bytes},
    {0},
};
