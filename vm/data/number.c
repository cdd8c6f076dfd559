#include "vm/data/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 Wide;

enum { MOST_DIGITS = 800, EXACT_DIGITS = 19, LARGEST_EXACT_POWER = 22 };

// digits * 10^exponent
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

static uint64_t power_of_five(int exponent) {
    uint64_t power = 1;
    for (uint64_t base = 5; exponent; exponent /= 2, base *= base)
        power *= exponent % 2 ? base : 1;
    return power;
}

// Between 1e-14 and 1e15, a value and the ends of the interval that rounds to it can be scaled to 17 digits exactly in
// 128 bits. Digits are then dropped for as long as the interval holds a whole number.
static Decimal shortest_exactly(double value, bool is_float) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint64_t fraction = bits & ((UINT64_C(1) << 52) - 1), quarters = (fraction | UINT64_C(1) << 52) * 4;
    int binary = (int)(bits >> 52) - 1023, scale = 16 - (int)floor(binary * 0.30102999566398120);
    int shift = 54 - binary - scale;
    Wide power = (Wide)power_of_five(scale / 2) * power_of_five(scale - scale / 2), middle = quarters * power;
    uint64_t above = is_float ? UINT64_C(1) << 30 : 2, below = fraction ? above : above / 2;
    uint64_t low = (uint64_t)((middle - below * power) >> shift) + 1;
    uint64_t high = (uint64_t)((middle + above * power - 1) >> shift), unit = 1;
    for (; high / 10 >= (low + 9) / 10; unit *= 10, scale--) {
        high /= 10;
        low = (low + 9) / 10;
    }
    uint64_t nearest = ((uint64_t)(middle >> (shift - 1)) + unit) / (2 * unit);
    return (Decimal){nearest < low ? low : nearest > high ? high : nearest, -scale};
}

static Decimal shortest_by_trial(double value, bool is_float) {
    for (int precision = is_float ? 6 : 15;; precision++) {
        char text[NUMBER_TEXT_SIZE];
        (void)snprintf(text, sizeof text, "%.*e", precision - 1, value);
        double back = strtod(text, NULL);
        if (precision < 17 && (is_float ? (double)(float)back : back) != value)
            continue;
        Decimal decimal = {0};
        const char *at = text;
        for (; *at != 'e'; at++)
            if (*at >= '0' && *at <= '9')
                decimal.digits = decimal.digits * 10 + (uint64_t)(*at - '0');
        for (decimal.exponent = (int)strtol(at + 1, NULL, 10) - precision + 1; decimal.digits % 10 == 0;
             decimal.digits /= 10)
            decimal.exponent++;
        return decimal;
    }
}

static char *put_zeros(char *out, int count) {
    return (char *)memset(out, '0', (size_t)count) + count;
}

static char *put_decimal(Decimal decimal, char *out) {
    char space[24], *end = space + sizeof space, *digits = end;
    do
        *--digits = (char)('0' + decimal.digits % 10);
    while (decimal.digits /= 10);
    int count = (int)(end - digits), point = count + decimal.exponent;
    bool scientific = point < -3 || point > 16;
    int before = scientific ? 1 : point;
    if (before <= 0)
        return mempcpy(put_zeros(stpcpy(out, "0."), -before), digits, (size_t)count);
    if (before >= count)
        out = put_zeros(mempcpy(out, digits, (size_t)count), before - count);
    else
        out = mempcpy(stpcpy(mempcpy(out, digits, (size_t)before), "."), digits + before, (size_t)(count - before));
    return scientific ? out + snprintf(out, 8, "e%+03d", (short)(point - 1)) : out;
}

static int format(double value, bool is_float, char *out) {
    if (!isfinite(value))
        return (int)(stpcpy(out, isnan(value) ? "null" : value > 0 ? "inf" : "-inf") - out);
    double size = fabs(value);
    Decimal decimal;
    if (size < (is_float ? 1e7 : 1e15) && size == (double)(int64_t)size)
        decimal = (Decimal){(uint64_t)size, 0};
    else
        decimal = size >= 1e-14 && size < 1e15 ? shortest_exactly(size, is_float) : shortest_by_trial(size, is_float);
    out[0] = '-';
    char *end = put_decimal(decimal, out + (value < 0));
    *end = '\0';
    return (int)(end - out);
}

int number_format(double value, char *out) {
    return format(value, false, out);
}

int number_format_float(float value, char *out) {
    return format(value, true, out);
}

void number_add(Buf *buf, double value) {
    char text[NUMBER_TEXT_SIZE];
    buf_add(buf, text, (size_t)number_format(value, text));
}

void number_add_rounded(Buf *buf, double value, int decimals) {
    double size = fabs(value);
    value += 0.0; // never a negative zero
    if (!isfinite(value))
        number_add(buf, value);
    else if (size >= 1e15 || (decimals < 0 && size < 1e5))
        buf_printf(buf, "%.6g", value);
    else if (decimals < 0)
        buf_printf(buf, "%.0f", value);
    else
        buf_printf(buf, "%.*f", decimals < 17 ? decimals : 17, size * pow(10, decimals) < 0.5 ? 0.0 : value);
}

// ---- Reading

static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

typedef struct {
    const char *at, *end;
    char digits[MOST_DIGITS + 16]; // the significant ones
    int count;
    int64_t exponent;
} Scanner;

static bool accept(Scanner *scanner, const char *text) {
    size_t length = strlen(text);
    bool found = (size_t)(scanner->end - scanner->at) >= length && memcmp(scanner->at, text, length) == 0;
    scanner->at += found ? length : 0;
    return found;
}

static bool at_digit(const Scanner *scanner) {
    return scanner->at < scanner->end && *scanner->at >= '0' && *scanner->at <= '9';
}

static int64_t scan_digits(Scanner *scanner) {
    const char *start = scanner->at;
    for (; at_digit(scanner); scanner->at++) {
        if (scanner->count == MOST_DIGITS)
            scanner->exponent++;
        else if (scanner->count || *scanner->at != '0')
            scanner->digits[scanner->count++] = *scanner->at;
    }
    return scanner->at - start;
}

// Reads on through groups of three digits, when the separator cannot be the decimal mark. Returns the separator.
static const char *scan_thousands(Scanner *scanner, bool *valid) {
    static const char *const separators[] = {",", ".", " ", "\xC2\xA0", "\xE2\x80\xAF", "'"};
    const char *start = scanner->at;
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        if (!accept(scanner, separators[i]))
            continue;
        bool another_follows = scanner->end - scanner->at > 3 && (scanner->at[3] == ',' || scanner->at[3] == '.');
        if (i < 2 && !another_follows)
            break;
        do
            *valid &= scan_digits(scanner) == 3;
        while (accept(scanner, separators[i]));
        return separators[i];
    }
    scanner->at = start;
    return "";
}

static bool scan_exponent(Scanner *scanner) {
    bool negative = accept(scanner, "-");
    if (!negative)
        accept(scanner, "+");
    bool valid = at_digit(scanner);
    int64_t exponent = 0;
    for (; at_digit(scanner); scanner->at++)
        exponent = exponent < 100000 ? exponent * 10 + (*scanner->at - '0') : exponent;
    scanner->exponent += negative ? -exponent : exponent;
    return valid;
}

static void evaluate(Scanner *scanner, Number *number) {
    for (; scanner->count && scanner->digits[scanner->count - 1] == '0'; scanner->count--)
        scanner->exponent++;
    int64_t exponent = scanner->count ? scanner->exponent : 0;
    Wide digits = 0;
    for (int i = 0; i < scanner->count && i <= EXACT_DIGITS; i++)
        digits = digits * 10 + (unsigned)(scanner->digits[i] - '0');
    if (exponent >= 0 && scanner->count + exponent <= EXACT_DIGITS + 1) {
        Wide whole = digits * power_of_five((int)exponent) << exponent;
        number->is_whole = whole <= UINT64_MAX;
        number->magnitude = (uint64_t)whole;
    }
    // When both the digits and the power of ten are exact doubles, one operation rounds correctly.
    if (digits < (Wide)1 << 53 && llabs(exponent) <= LARGEST_EXACT_POWER) {
        double exact = (double)(int64_t)digits;
        number->value = exponent < 0 ? exact / powers[-exponent] : exact * powers[exponent];
    } else {
        (void)snprintf(scanner->digits + scanner->count, 16, "e%d", (int)exponent);
        number->value = strtod(scanner->digits, NULL);
    }
    number->value = number->negative ? -number->value : number->value;
}

static bool parse_any(Span text, Number *number) {
    Scanner scanner;
    scanner.at = text.text;
    scanner.end = text.text + text.size;
    scanner.count = 0;
    scanner.exponent = 0;
    *number = (Number){0};
    if (!at_digit(&scanner) && !accept(&scanner, "+"))
        number->negative = accept(&scanner, "-") || accept(&scanner, "\xE2\x88\x92");
    int64_t before = scan_digits(&scanner), after = 0;
    bool valid = true, could_group = before >= 1 && before <= 3 && scanner.count == before;
    const char *separator = could_group && scanner.at < scanner.end ? scan_thousands(&scanner, &valid) : "";
    if (accept(&scanner, ".") || accept(&scanner, ",")) {
        number->mark = scanner.at[-1];
        after = scan_digits(&scanner);
        scanner.exponent -= after;
        number->doubtful = could_group && !*separator && after == 3 && scanner.at == scanner.end;
    } else if (*separator == ',' || *separator == '.') {
        number->mark = *separator == ',' ? '.' : ',';
    }
    if (accept(&scanner, "e") || accept(&scanner, "E"))
        valid &= scan_exponent(&scanner);
    if (!valid || before + after == 0 || scanner.at != scanner.end)
        return false;
    evaluate(&scanner, number);
    return true;
}

// digits / 10^decimals, rounded once. A quotient of 64 bits or more, with a last bit for any remainder, rounds as the
// exact one does.
static double divide(uint64_t digits, int decimals) {
    if (digits < UINT64_C(1) << 53)
        return (double)(int64_t)digits / powers[decimals];
    int shift = 64 + __builtin_clzll(digits);
    Wide scaled = (Wide)digits << shift, divisor = power_of_five(decimals);
    return ldexp((double)(scaled / divisor | (scaled % divisor != 0)), -shift - decimals);
}

// What nearly every cell of a large table is: a few digits, perhaps with a minus sign and a decimal mark.
static bool parse_plain(Span text, Number *number) {
    bool negative = text.size && text.text[0] == '-';
    const char *start = text.text + negative, *end = text.text + text.size, *mark = NULL;
    uint64_t digits = 0;
    if (start == end || end - start > EXACT_DIGITS)
        return false;
    for (const char *at = start; at < end; at++) {
        if (*at >= '0' && *at <= '9')
            digits = digits * 10 + (uint64_t)(*at - '0');
        else if ((*at == '.' || *at == ',') && !mark && at > start)
            mark = at;
        else
            return false;
    }
    int decimals = mark ? (int)(end - mark) - 1 : 0;
    uint64_t unit = (uint64_t)powers[decimals];
    double size = divide(digits, decimals);
    bool is_whole = digits % unit == 0;
    *number = (Number){.value = negative ? -size : size,
                       .negative = negative,
                       .is_whole = is_whole,
                       .magnitude = is_whole ? digits / unit : 0,
                       .mark = (char)(mark ? *mark : 0),
                       .doubtful = decimals == 3 && mark - start <= 3 && *start != '0'};
    return true;
}

bool number_parse(Span text, Number *number) {
    return parse_plain(text, number) || parse_any(text, number);
}
