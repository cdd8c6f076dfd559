// Whether a number, a text or a level passes a test.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "vm/query/plan.h"

const char *level_text(const Enumeration *levels, int32_t level, char *space) {
    if (level == levels->size)
        return "all";
    if (levels->kind != ENUMERATION_RANGE && level >= 0 && level < levels->levels.count)
        return levels->levels.items[level].external;
    (void)snprintf(space, LEVEL_TEXT_SIZE, "%lld", (long long)levels->lower + level);
    return space;
}

double level_number(const Enumeration *levels, int32_t level) {
    if (level < 0 || level >= levels->size)
        return NAN;
    if (levels->kind == ENUMERATION_PARTITION)
        return level ? levels->bounds.items[level - 1] : -INFINITY;
    return (double)levels->lower + level;
}

bool test_holds(const Test *test, bool (*compare)(const Test *test, void *context), void *context) {
    switch (test->kind) {
    case TEST_AND: return test_holds(test->left, compare, context) && test_holds(test->right, compare, context);
    case TEST_OR: return test_holds(test->left, compare, context) || test_holds(test->right, compare, context);
    case TEST_NOT: return !test_holds(test->left, compare, context);
    case TEST_COMPARE: return compare(test, context);
    default: return test->kind == TEST_ALL;
    }
}

// What is undefined is equal to `null`, and neither above nor below anything.
bool test_number(const Test *test, double number) {
    bool equal = number == test->number || (isnan(number) && isnan(test->number));
    switch (test->relation) {
    case RELATION_EQUAL: return equal;
    case RELATION_UNEQUAL: return !equal;
    case RELATION_LESS: return number < test->number;
    case RELATION_AT_MOST: return number <= test->number;
    case RELATION_GREATER: return number > test->number;
    case RELATION_AT_LEAST: return number >= test->number;
    default: return number != 0 && !isnan(number);
    }
}

bool test_text(const Test *test, const char *text) {
    if (test->relation == RELATION_MATCHES)
        return regexec(test->pattern, text, 0, NULL, 0) == 0;
    return (strcmp(text, test->text) == 0) == (test->relation == RELATION_EQUAL);
}

bool test_level(const Test *test, const Enumeration *levels, int32_t level) {
    char space[LEVEL_TEXT_SIZE];
    if (test->subject == SUBJECT_NAME || test->relation == RELATION_MATCHES)
        return test_text(test, level_text(levels, level, space));
    return test_number(test, test->subject == SUBJECT_INDEX ? level : level_number(levels, level));
}
