// Records of numbers, for input_csv and output_csv. A model may pass millions of them, and nearly all their fields
// are short decimals, so those take a path that is exact without strtod and printf.
#include "vm/data/csv.h"
#include "stdlib/native/files.h"
#include "stdlib/native/natives.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_DIGITS = 15, DEFAULT_PRECISION = 6, LARGEST_PRECISION = 1000 };

static const double powers_of_ten[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

typedef struct {
    char *line; // the last one read, without its end
    size_t length, capacity;
    Buf out;
    Arena arena;
} Scratch;

static void free_scratch(void *state) {
    Scratch *scratch = state;
    free(scratch->line);
    buf_free(&scratch->out);
    arena_free(&scratch->arena);
}

static const SlotKind scratch_slot = {sizeof(Scratch), free_scratch, NULL};

// (handle): whether there was a line. A last one without a line end counts, although OpenM++ loses it.
static Value next_line(Machine *machine, const Value *arguments) {
    Scratch *scratch = machine_slot(machine, &scratch_slot);
    ssize_t size = getline(&scratch->line, &scratch->capacity, files_stream(machine, arguments[0].i));
    bool whole = size > 0 && scratch->line[size - 1] == '\n';
    scratch->length = size > 0 ? (size_t)size - whole : 0;
    if (scratch->line)
        scratch->line[scratch->length] = '\0';
    return integer_value(size > 0);
}

// That line as a new block.
static Value line_text(Machine *machine, const Value *arguments) {
    (void)arguments;
    const Scratch *scratch = machine_slot(machine, &scratch_slot);
    return integer_value(machine_new_string(machine, scratch->line ? scratch->line : "", scratch->length));
}

// Moves *at to the comma or the NUL that ends the field. An empty field is NaN, and one that is no number is 0.
static double parse_field(const char **at) {
    const char *start = *at, *next = start + (*start == '-'), *point = NULL;
    uint64_t digits = 0;
    int count = 0;
    for (; (*next >= '0' && *next <= '9') || (*next == '.' && !point); next++) {
        if (*next == '.') {
            point = next;
        } else {
            digits = digits * 10 + (uint64_t)(*next - '0');
            count++;
        }
    }
    if ((*next == ',' || !*next) && count > 0 && count <= EXACT_DIGITS) {
        *at = next;
        double size = point ? (double)digits / powers_of_ten[next - point - 1] : (double)digits;
        return *start == '-' ? -size : size;
    }
    *at = next + strcspn(next, ",");
    return *at == start ? NAN : strtod(start, NULL);
}

// A line as a spreadsheet saves it: with quotes, or with numbers alone between semicolons or tabs. Otherwise -1.
static int64_t spreadsheet_fields(Scratch *scratch, char *fields, int64_t room) {
    if (!scratch->line || !strpbrk(scratch->line, ";\t\""))
        return -1;
    char separator = csv_guess_separator(scratch->line);
    arena_reset(&scratch->arena);
    Csv csv = csv_open(&scratch->arena, scratch->line, separator);
    if (!csv_next(&csv) || csv.broken || (separator == ',' && !strchr(scratch->line, '"')))
        return -1;
    for (int64_t i = 0; i < csv.fields.count; i++) {
        Span text = csv.fields.items[i].text;
        Number number;
        bool is_number = number_parse(text, &number);
        if (!is_number && text.size && separator != ',')
            return -1;
        double field = is_number ? number.value : text.size ? 0 : NAN;
        if (i < room)
            memcpy(fields + i * (int64_t)sizeof field, &field, sizeof field);
    }
    return csv.fields.count;
}

// (fields, how many fit): stores the fields of that line that fit, and gives the number of them all
static Value line_fields(Machine *machine, const Value *arguments) {
    Scratch *scratch = machine_slot(machine, &scratch_slot);
    int64_t room = (int32_t)arguments[1].i;
    char *fields = machine_bytes(machine, arguments[0].i, room * (int64_t)sizeof(double));
    int64_t count = spreadsheet_fields(scratch, fields, room);
    if (count >= 0)
        return integer_value(count);
    count = 0;
    for (const char *at = scratch->line; at && *at; at += *at == ',', count++) {
        double field = parse_field(&at);
        if (count < room)
            memcpy(fields + count * (int64_t)sizeof field, &field, sizeof field);
    }
    return integer_value(count);
}

static void add_field(Buf *out, double field, int precision) {
    double limit = powers_of_ten[precision < EXACT_DIGITS ? precision : EXACT_DIGITS];
    if (!signbit(field) && field < limit && field == (double)(int64_t)field) {
        char digits[EXACT_DIGITS + 1], *first = digits + sizeof digits;
        int64_t rest = (int64_t)field;
        do
            *--first = (char)('0' + rest % 10);
        while ((rest /= 10) != 0);
        buf_add(out, first, (size_t)(digits + sizeof digits - first));
    } else if (isfinite(field)) {
        buf_printf(out, "%.*g", precision, field);
    }
}

// (handle, fields, count, significant digits): a field that is not finite is left empty
static Value write_record(Machine *machine, const Value *arguments) {
    Buf *out = &((Scratch *)machine_slot(machine, &scratch_slot))->out;
    int64_t count = (int32_t)arguments[2].i, precision = arguments[3].i;
    if (precision > LARGEST_PRECISION)
        machine_fault(machine, "a precision of %" PRId64 " digits is above %d", precision, LARGEST_PRECISION);
    const char *fields = machine_bytes(machine, arguments[1].i, count * (int64_t)sizeof(double));
    out->length = 0;
    for (int64_t i = 0; i < count; i++) {
        double field = 0;
        memcpy(&field, fields + i * (int64_t)sizeof field, sizeof field);
        add_field(out, field, precision < 0 ? DEFAULT_PRECISION : (int)precision);
        buf_putc(out, i + 1 < count ? ',' : '\n');
    }
    (void)files_write(machine, arguments[0].i, buf_text(out), out->length);
    return no_value();
}

const Native csv_natives[] = {
    {"file_next_line", 1, next_line},
    {"file_line_text", 0, line_text},
    {"file_line_fields", 2, line_fields},
    {"file_write_record", 4, write_record},
    {0},
};
