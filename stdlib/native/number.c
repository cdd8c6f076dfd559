// Numbers from text, for strtod, stoi and their kin. Each takes (text, report, ...), and fills the report, two
// 64-bit integers: the bytes that made the number, and whether it was out of range.
#include "stdlib/native/natives.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *begin_number(Machine *machine, const Value *arguments) {
    const char *text = machine_string(machine, arguments[0].i, NULL);
    errno = 0;
    return text;
}

static Value end_number(Machine *machine, const Value *arguments, int64_t used, Value number) {
    int64_t report[2] = {used, errno == ERANGE};
    memcpy(machine_bytes(machine, arguments[1].i, sizeof report), report, sizeof report);
    return number;
}

// (text, report, whether to round to float)
static Value parse_real(Machine *machine, const Value *arguments) {
    const char *text = begin_number(machine, arguments);
    char *end = NULL;
    double real = arguments[2].i ? strtof(text, &end) : strtod(text, &end);
    return end_number(machine, arguments, end - text, real_value(real));
}

// (text, report, base, whether signed)
static Value parse_integer(Machine *machine, const Value *arguments) {
    int64_t base = arguments[2].i;
    if (base < 0 || base == 1 || base > 36)
        machine_fault(machine, "there are no numbers in base %" PRId64, base);
    const char *text = begin_number(machine, arguments);
    char *end = NULL;
    int64_t integer = arguments[3].i ? strtoll(text, &end, (int)base) : (int64_t)strtoull(text, &end, (int)base);
    return end_number(machine, arguments, end - text, integer_value(integer));
}

const Native number_natives[] = {{"parse_real", 3, parse_real}, {"parse_integer", 4, parse_integer}, {0}};
