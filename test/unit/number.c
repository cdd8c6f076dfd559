// Numbers to text and back, against the C library's conversions.
#include "vm/data/number.h"

#include <string.h>

#include "test/unit/expect.h"
#include "vm/data/csv.h"

enum { TRIALS = 40000 };

static double parsed(const char *text) {
    Number number;
    return number_parse(span_of(text), &number) ? number.value : NAN;
}

static int significant_digits(const char *text) {
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text > '0' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        }
        zeros += *text == '0' && count;
    }
    return count;
}

static void check_round_trip(double value) {
    char text[NUMBER_TEXT_SIZE], other[64];
    number_format(value, text);
    EXPECT(strtod(text, NULL) == value && parsed(text) == value);
    if (significant_digits(text) > 1 && fabs(value) > 1e-300) {
        (void)snprintf(other, sizeof other, "%.*e", significant_digits(text) - 2, value);
        EXPECT(strtod(other, NULL) != value);
    }
    if (isfinite((float)value)) {
        number_format_float((float)value, text);
        EXPECT((float)parsed(text) == (float)value);
    }
}

static void check_random_values(uint64_t seed) {
    for (int i = 0; i < TRIALS; i++) {
        uint64_t bits = (uint64_t)choose(&seed, UINT32_MAX) << 32 | choose(&seed, UINT32_MAX);
        double any;
        memcpy(&any, &bits, sizeof any);
        if (isfinite(any))
            check_round_trip(any);
        check_round_trip(ldexp((double)(bits >> 11), (int)choose(&seed, 110) - 105));
        check_round_trip(choose(&seed, 1000000) / pow(10, choose(&seed, 9)));
    }
    for (int power = -1074; power < 1024; power++)
        check_round_trip(ldexp(1, power));
}

// Long runs of digits, where rounding once matters, and exact ties between two doubles.
static void check_random_texts(uint64_t seed) {
    char text[64];
    for (int i = 0; i < TRIALS; i++) {
        int length = 1 + (int)choose(&seed, 24), point = (int)choose(&seed, (uint32_t)length + 1), at = 0;
        for (int digit = 0; digit < length; digit++) {
            if (digit == point)
                text[at++] = '.';
            text[at++] = (char)('0' + choose(&seed, 10));
        }
        (void)snprintf(text + at, 8, choose(&seed, 2) ? "e%d" : "", (int)choose(&seed, 70) - 35);
        EXPECT(parsed(text) == strtod(text, NULL));
        uint64_t odd = (UINT64_C(1) << 53) + 2 * (uint64_t)choose(&seed, UINT32_MAX) + 1;
        (void)snprintf(text, sizeof text, "%llu.%d", (unsigned long long)(odd / 2), 5);
        EXPECT(parsed(text) == strtod(text, NULL));
    }
}

static void check_spellings(void) {
    static const struct {
        const char *text;
        double value;
    } spellings[] = {
        {"1 234,5", 1234.5}, {"1,234.5", 1234.5}, {"1.234,5", 1234.5}, {"1'234.5", 1234.5}, {"1,234,567", 1234567},
        {",5", 0.5},         {"5.", 5},           {"+1E+2", 100},      {"\u22123", -3},     {"1,23,4", NAN},
        {"1 23", NAN},       {"", NAN},           {".", NAN},          {"-", NAN},          {"1e", NAN},
        {"--1", NAN},        {"1.2.3", NAN},      {"1,234,5", NAN},    {"1.234.5", NAN},    {"1 2", NAN},
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        EXPECT(is_near(parsed(spellings[i].text), spellings[i].value));
}

int main(void) {
    check_random_values(1);
    check_random_texts(2);
    check_spellings();
    return 0;
}
