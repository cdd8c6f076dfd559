// printf's formats. Each conversion is checked against its argument and then left to the C library, so the text is
// that of a compiled model, and a mismatch that would print garbage there is an error here.
#include "stdlib/native/format.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { WIDEST_FIELD = 1 << 20 };

Value varargs_take(Varargs *varargs, VarargKind kind) {
    static const char *const kinds[] = {
        [VARARG_INTEGER] = "an integer", [VARARG_REAL] = "a real number", [VARARG_POINTER] = "a string or a pointer"};
    Vararg argument;
    memcpy(&argument, machine_bytes(varargs->machine, varargs->next, sizeof argument), sizeof argument);
    varargs->next += (int64_t)sizeof argument;
    varargs->taken++;
    int shown = (int)strcspn(varargs->format, "\n");
    if (argument.kind <= VARARG_END || argument.kind > VARARG_POINTER)
        machine_fault(varargs->machine, "\"%.*s\" needs more than the %d values given", shown, varargs->format,
                      varargs->taken - 1);
    bool is_null = kind == VARARG_POINTER && argument.kind == VARARG_INTEGER && argument.bits == 0;
    if (argument.kind != kind && !is_null)
        machine_fault(varargs->machine, "\"%.*s\" needs %s as value %d, but is given %s", shown, varargs->format,
                      kinds[kind], varargs->taken, kinds[argument.kind]);
    return integer_value(argument.bits);
}

int format_size(const char **at) {
    static const struct {
        const char *letters;
        int bytes;
    } sizes[] = {{"hh", 1}, {"h", 2}, {"ll", 8}, {"l", 8},   {"L", 8},   {"j", 8},
                 {"z", 8},  {"t", 8}, {"q", 8},  {"I64", 8}, {"I32", 4}, {"I", 8}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        size_t length = strlen(sizes[i].letters);
        if (**at == *sizes[i].letters && strncmp(*at, sizes[i].letters, length) == 0) {
            *at += length;
            return sizes[i].bytes;
        }
    }
    return 0;
}

typedef struct {
    char flags[8];
    int width, precision; // the precision is negative when absent
    int size;
    char letter;
} Conversion;

static int read_count(Varargs *varargs, const char **at) {
    int64_t count = 0;
    if (**at == '*') {
        ++*at;
        count = (int32_t)varargs_take(varargs, VARARG_INTEGER).i;
    } else {
        for (; isdigit((unsigned char)**at) && count <= WIDEST_FIELD; ++*at)
            count = count * 10 + (**at - '0');
    }
    if (count > WIDEST_FIELD || count < -WIDEST_FIELD)
        machine_fault(varargs->machine, "a width or precision in \"%s\" is above %d", varargs->format, WIDEST_FIELD);
    return (int)count;
}

// *at is just past the '%', and ends past the letter.
static Conversion read_conversion(Varargs *varargs, const char **at) {
    Conversion conversion = {.precision = -1};
    for (size_t count = 0; **at && strchr("-+ #0'", **at); ++*at)
        if (!strchr(conversion.flags, **at))
            conversion.flags[count++] = **at;
    conversion.width = read_count(varargs, at);
    if (**at == '.') {
        ++*at;
        conversion.precision = read_count(varargs, at);
    }
    conversion.size = format_size(at);
    conversion.letter = **at;
    if (conversion.letter)
        ++*at;
    return conversion;
}

static void add_integer(Buf *out, const Conversion *conversion, uint64_t bits) {
    int unused = 64 - 8 * (conversion->size ? conversion->size : 4);
    bool is_signed = conversion->letter == 'd' || conversion->letter == 'i';
    long long integer = is_signed ? (int64_t)(bits << unused) >> unused : (int64_t)(bits << unused >> unused);
    char format[24];
    (void)snprintf(format, sizeof format, "%%%s*.*ll%c", conversion->flags, conversion->letter);
    buf_printf(out, format, conversion->width, conversion->precision, integer);
}

static void add_real(Buf *out, const Conversion *conversion, double real) {
    char format[24];
    (void)snprintf(format, sizeof format, "%%%s*.*%c", conversion->flags, conversion->letter);
    buf_printf(out, format, conversion->width, conversion->precision, real);
}

static void add_padded(Buf *out, const Conversion *conversion, const char *text, size_t length) {
    bool left = conversion->width < 0 || strchr(conversion->flags, '-');
    size_t width = (size_t)(conversion->width < 0 ? -conversion->width : conversion->width);
    if (left)
        buf_add(out, text, length);
    for (size_t i = length; i < width; i++)
        buf_putc(out, ' ');
    if (!left)
        buf_add(out, text, length);
}

static void add_string(Machine *machine, Buf *out, const Conversion *conversion, int64_t pointer) {
    const char *text = "(null)";
    size_t limit = conversion->precision < 0 ? SIZE_MAX : (size_t)conversion->precision;
    if (pointer && limit <= (size_t)machine_room(machine, pointer)) // it need not be terminated
        text = machine_bytes(machine, pointer, (int64_t)limit);
    else if (pointer)
        text = machine_string(machine, pointer, NULL);
    add_padded(out, conversion, text, strnlen(text, limit));
}

// Returns false when the letter is of no conversion.
static bool add_conversion(Varargs *varargs, Buf *out, Conversion conversion) {
    char letter = conversion.letter;
    if (letter == '%') {
        buf_putc(out, '%');
    } else if (letter == 'c') {
        char character = (char)varargs_take(varargs, VARARG_INTEGER).i;
        add_padded(out, &conversion, &character, 1);
    } else if (letter == 's' || letter == 'S') {
        add_string(varargs->machine, out, &conversion, varargs_take(varargs, VARARG_POINTER).i);
    } else if (letter == 'p') {
        Conversion address = {.flags = "#", .width = conversion.width, .precision = -1, .size = 8, .letter = 'x'};
        add_integer(out, &address, varargs_take(varargs, VARARG_POINTER).u & POINTER_ADDRESS_MASK);
    } else if (letter && strchr("diouxX", letter)) {
        add_integer(out, &conversion, varargs_take(varargs, VARARG_INTEGER).u);
    } else if (letter && strchr("aAeEfFgG", letter)) {
        add_real(out, &conversion, varargs_take(varargs, VARARG_REAL).f);
    } else {
        return false;
    }
    return true;
}

static void free_text(void *text) {
    buf_free(text);
}

const Buf *format_text(Machine *machine, int64_t format, int64_t varargs) {
    static const SlotKind slot = {sizeof(Buf), free_text, NULL};
    Buf *out = machine_slot(machine, &slot);
    out->length = 0;
    buf_puts(out, "");
    Varargs list = {.machine = machine, .next = varargs, .format = machine_string(machine, format, NULL)};
    for (const char *at = list.format; *at;) {
        size_t plain = strcspn(at, "%");
        buf_add(out, at, plain);
        at += plain;
        if (*at) {
            const char *start = at++;
            if (!add_conversion(&list, out, read_conversion(&list, &at))) // as in "rose by 5%."
                buf_add(out, start, (size_t)(at - start));
        }
    }
    return out;
}
