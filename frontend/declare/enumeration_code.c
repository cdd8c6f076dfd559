// Writes what model code can use of each enumeration T: the members in the namespace __T, and the functions that turn
// its levels into numbers or into those of another classification.
#include <ctype.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

enum {
    OF_CLASSIFICATION = 1 << ENUMERATION_CLASSIFICATION,
    OF_RANGE = 1 << ENUMERATION_RANGE,
    OF_PARTITION = 1 << ENUMERATION_PARTITION,
    OF_ANY = OF_CLASSIFICATION | OF_RANGE | OF_PARTITION
};

// '#' stands for the name of the enumeration. `value.f()` arrives as `f(value)`.
static const struct {
    const char *name;
    int kinds;
    const char *code;
} MEMBERS[] = {
    {"indices", OF_ANY, "__om_Count indices() { return __om_Count(0, size); }\n"},
    {"values", OF_ANY, "__om_Count values() { return __om_Count(min, max + 1); }\n"},
    {"get_name", OF_ANY, "std::string get_name() { return \"#\"; }\n"},
    {"to_index", OF_ANY, "int to_index(int value) { return __op_CLAMP(value, min, max) - min; }\n"},
    {"to_value", OF_ANY, "int to_value(int index) { return index + min; }\n"},
    {"within", OF_ANY,
     "bool within(int value) { return value >= min && value <= max; }\n"
     "bool within(long value) { return value >= min && value <= max; }\n"
     "bool within(long long value) { return value >= min && value <= max; }\n"
     "bool within(double value) { return value >= min && value <= max; }\n"},
    {"clamp", OF_ANY,
     "int clamp(int value) { return __op_CLAMP(value, min, max); }\n"
     "long clamp(long value) { return __op_CLAMP(value, min, max); }\n"
     "long long clamp(long long value) { return __op_CLAMP(value, min, max); }\n"
     "float clamp(float value) { return value < min ? min : value > max ? max : value; }\n"
     "double clamp(double value) { return value < min ? min : value > max ? max : value; }\n"},
    {"value_to_interval", OF_PARTITION, "int value_to_interval(real value) { return __op_SPLIT(value, partition); }\n"},
    {"split", OF_PARTITION, "int split(real value) { return __op_SPLIT(value, partition); }\n"},
    {"set_from_value", OF_PARTITION,
     "int set_from_value(# &interval, real value) { return interval = __op_SPLIT(value, partition); }\n"},
    {"lower", OF_PARTITION, "real lower(int interval) { return bounds[interval]; }\n"},
    {"upper", OF_PARTITION, "real upper(int interval) { return bounds[interval + 1]; }\n"},
    {"width", OF_PARTITION,
     "real width(int interval) {\n"
     "return interval == 0 || interval == max ? bounds[size] : bounds[interval + 1] - bounds[interval];\n}\n"},
    {"lower_bounds", OF_PARTITION, "__om_Bounds lower_bounds() { return __om_Bounds(bounds, size); }\n"},
    {"upper_bounds", OF_PARTITION, "__om_Bounds upper_bounds() { return __om_Bounds(bounds + 1, size); }\n"},
};

static const char COUNT_CLASS[] = //
    "struct __om_Count {\n"
    "    int at, stop;\n"
    "    __om_Count(int first, int last) : at(first), stop(last) {}\n"
    "    __om_Count begin() const { return __om_Count(at, stop); }\n"
    "    __om_Count end() const { return __om_Count(stop, stop); }\n"
    "    int operator*() const { return at; }\n"
    "    void operator++() { ++at; }\n"
    "    bool operator!=(const __om_Count &other) const { return at != other.at; }\n"
    "};\n";

static const char BOUNDS_CLASS[] = //
    "struct __om_Bounds {\n"
    "    const real *first;\n"
    "    int length;\n"
    "    __om_Bounds(const real *from, int count) : first(from), length(count) {}\n"
    "    const real *begin() const { return first; }\n"
    "    const real *end() const { return first + length; }\n"
    "    const real *data() const { return first; }\n"
    "    operator const real *() const { return first; }\n"
    "    unsigned long size() const { return length; }\n"
    "    real operator[](long index) const { return first[index]; }\n"
    "    real at(long index) const { return first[index]; }\n"
    "    real front() const { return first[0]; }\n"
    "    real back() const { return first[length - 1]; }\n"
    "};\n";

static void write_namespace(Declarer *declarer, const Enumeration *type, int32_t index) {
    Buf *out = &declarer->constants;
    buf_printf(out, "namespace __%s {\nconst int min = %d, max = %d, size = %d;\n", type->name, type->lower,
               type->lower + (type->size - 1), type->size);
    if (type->kind == ENUMERATION_PARTITION) {
        double largest = declarer->model->real_is_float ? FLT_MAX : DBL_MAX;
        buf_printf(out, "const int partition = %d;\nconst real bounds[%d] = {%.17e", index, type->size + 1, -largest);
        FOR_EACH (bound, type->bounds)
            buf_printf(out, ", %.17e", *bound);
        buf_printf(out, ", %.17e};\n", largest);
    }
    buf_puts(out, "}\n");
    WRITE(declarer, "namespace __%s {\n", type->name);
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) {
        if (!(MEMBERS[i].kinds & (1 << type->kind)) || !is_mentioned(declarer, MEMBERS[i].name))
            continue;
        for (const char *at = MEMBERS[i].code; *at; at++) {
            if (*at == '#')
                buf_puts(&declarer->code, type->name);
            else
                buf_putc(&declarer->code, *at);
        }
    }
    WRITE(declarer, "}\n");
}

// ---- Levels as numbers

// The number that a level's name ends in, or -1.
static int32_t level_number(const Level *level) {
    const char *digits = level->name + strlen(level->name);
    while (digits > level->name && isdigit((unsigned char)digits[-1]))
        digits--;
    long number = *digits ? strtol(digits, NULL, 10) : -1;
    return number <= INT32_MAX ? (int32_t)number : -1;
}

static bool is_wanted(Declarer *declarer, const char *prefix, const Enumeration *type) {
    const char *name = TEXT(declarer, "%s%s", prefix, type->name);
    return is_mentioned(declarer, name) && !definition_of(declarer, NULL, name);
}

static void write_number_search(Declarer *declarer, const Enumeration *type, bool yields_level) {
    FOR_EACH (level, type->levels)
        if (level_number(level) >= 0)
            WRITE(declarer, "if (__number == %d) return %s;\n", level_number(level),
                  yields_level ? level->name : "true");
}

static void write_number_functions(Declarer *declarer, const Enumeration *type) {
    if (is_wanted(declarer, "IntIs_", type)) {
        WRITE(declarer, "bool IntIs_%s(int __number) {\n", type->name);
        write_number_search(declarer, type, false);
        WRITE(declarer, "return false;\n}\n");
    }
    if (is_wanted(declarer, "IntTo_", type)) {
        // A number that no level has gives the last level; in Modgen, the last one without a number.
        const Level *otherwise = &VEC_LAST(type->levels);
        FOR_EACH (level, type->levels)
            if (declarer->modgen && level_number(level) < 0)
                otherwise = level;
        WRITE(declarer, "%s IntTo_%s(int __number) {\n", type->name, type->name);
        write_number_search(declarer, type, true);
        WRITE(declarer, "return %s;\n}\n", otherwise->name);
    }
    if (is_wanted(declarer, "IntFrom_", type)) {
        buf_printf(&declarer->constants, "const int __numbers_%s[%d] = {", type->name, type->size);
        FOR_EACH (level, type->levels)
            buf_printf(&declarer->constants, "%d, ", level_number(level));
        buf_puts(&declarer->constants, "};\n");
        WRITE(declarer, "int IntFrom_%s(%s __level) { return __numbers_%s[__level]; }\n", type->name, type->name,
              type->name);
    }
}

static void write_aggregation(Declarer *declarer, const Node *node) {
    const char *coarse = node->a->name, *detailed = node->b->name, *name = TEXT(declarer, "%s_To_%s", detailed, coarse);
    const int32_t *levels = map_get(&declarer->aggregations, name);
    int32_t size = node->list.count / 2;
    buf_printf(&declarer->constants, "const int __%s[%d] = {", name, size);
    for (int32_t i = 0; i < size; i++)
        buf_printf(&declarer->constants, "%d, ", levels[i]);
    buf_puts(&declarer->constants, "};\n");
    if (is_mentioned(declarer, name) && !definition_of(declarer, NULL, name))
        WRITE(declarer, "%s %s(%s __level) { return __%s[__level]; }\n", coarse, name, detailed, name);
}

void write_enumerations(Declarer *declarer) {
    if (is_mentioned(declarer, "indices") || is_mentioned(declarer, "values"))
        buf_puts(&declarer->constants, COUNT_CLASS);
    if (is_mentioned(declarer, "lower_bounds") || is_mentioned(declarer, "upper_bounds"))
        buf_puts(&declarer->constants, BOUNDS_CLASS);
    for (int32_t i = 1; i < declarer->model->enumerations.count; i++) {
        const Enumeration *type = &declarer->model->enumerations.items[i];
        write_namespace(declarer, type, i);
        if (type->kind == ENUMERATION_CLASSIFICATION)
            write_number_functions(declarer, type);
    }
    FOR_ISLANDS (declarer, node, NODE_AGGREGATION)
        write_aggregation(declarer, node);
}
