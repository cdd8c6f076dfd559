// The statements that concern the whole model: its type, its numeric types, its options and the modules that it uses.
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"
#include "vm/base/file.h"

// The options that change no result here, or that publishing reads. A final '_' stands for any ending.
static const char *const PASSIVE_OPTIONS[] = {
    "all_attributes_visible",
    "authored_documentation",
    "case_checksum",
    "checkpoints",
    "convert_modgen_note_syntax",
    "enable_heuristic_names_for_enumerators",
    "entity_member_packing",
    "event_trace",
    "event_trace_warning",
    "fp_consistency",
    "fp_exceptions",
    "fp_exceptions_warning",
    "generated_documentation",
    "index_errors",
    "memory_",
    "microdata_",
    "missing_",
    "packing_level",
    "resource_use",
    "screened1_",
    "screened2_",
    "screened3_",
    "screened4_",
    "short_name_max_length",
    "symref_",
    "use_heuristic_short_names",
    "weighted_tabulation_allow_time_based",
};

static const char *const ENTITY_OPTIONS[] = {"lifecycle_attributes", "local_random_streams"};

static const char *const METHODS[] = {
    [METHOD_AGGREGATE] = "aggregate", [METHOD_AVERAGE] = "average", [METHOD_ASSEMBLE] = "assemble"};

static const char *const GENERATORS[] = {[GENERATOR_LCG41] = "random_lcg41",
                                         [GENERATOR_LCG200] = "random_lcg200",
                                         [GENERATOR_MT19937] = "random_mt19937",
                                         [GENERATOR_RANLUX48] = "random_ranlux48"};

typedef struct {
    const char *name;
    bool *value;
} Switch;

// ---- Statements

static void read_model_type(Declarer *declarer, const Node *node) {
    FOR_EACH (word, node->list) {
        if (is_name(*word, "just_in_time"))
            declarer->model->just_in_time = true;
        else if (is_name(*word, "time_based") || is_name(*word, "case_based"))
            declarer->model->time_based = is_name(*word, "time_based");
        else
            DECLARE_ERROR(declarer, (*word)->pos, "a model_type is case_based or time_based, and may be just_in_time");
    }
}

static void read_version(Declarer *declarer, const Node *node) {
    Buf text = {.arena = &declarer->model->arena};
    FOR_EACH (number, node->list)
        buf_printf(&text, "%s%lld", text.length ? "." : "", (long long)(*number)->integer);
    declarer->model->version = buf_text(&text);
}

static void read_numeric_type(Declarer *declarer, const Node *node) {
    Declarations *out = declarer->out;
    const struct {
        const char *keyword;
        BuiltinType *type, lowest, highest;
    } rows[] = {
        {"time_type", &out->time_type, BUILTIN_CHAR, BUILTIN_LONG_DOUBLE},
        {"real_type", &out->real_type, BUILTIN_FLOAT, BUILTIN_LONG_DOUBLE},
        {"counter_type", &out->counter_type, BUILTIN_BOOL, BUILTIN_UNSIGNED_LONG_LONG},
        {"big_counter_type", &out->big_counter_type, BUILTIN_BOOL, BUILTIN_UNSIGNED_LONG_LONG},
        {"integer_type", &out->integer_type, BUILTIN_CHAR, BUILTIN_UNSIGNED_LONG_LONG},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (strcmp(node->name, rows[i].keyword) != 0)
            continue;
        BuiltinType type = type_declared(declarer, node).builtin;
        if (type >= rows[i].lowest && type <= rows[i].highest)
            *rows[i].type = type;
        else
            DECLARE_ERROR(declarer, node->pos, "this is not a type that %s can take", node->name);
    }
}

static void read_statement(Declarer *declarer, const Node *node) {
    if (strcmp(node->name, "model_type") == 0)
        read_model_type(declarer, node);
    else if (strcmp(node->name, "version") == 0)
        read_version(declarer, node);
    else if (strcmp(node->name, "languages") == 0)
        declarer->language_count = node->list.count;
    else
        read_numeric_type(declarer, node);
}

// ---- Options

bool option_names(const Declarer *declarer, const char *option, const char *entity) {
    FOR_ISLANDS (declarer, node, NODE_OPTION)
        if (strcmp(node->name, option) == 0 && is_name(node->a, entity))
            return true;
    return false;
}

static bool is_among(const char *name, const char *const *names, size_t count, Suggestion *suggestion) {
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(names[i]);
        bool is_prefix = names[i][length - 1] == '_';
        if (strncmp(name, names[i], length + !is_prefix) == 0)
            return true;
        if (!is_prefix)
            suggestion_offer(suggestion, names[i]);
    }
    return false;
}

static void read_method(Declarer *declarer, const Node *option) {
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        if (is_name(option->a, METHODS[i])) {
            declarer->model->method = (MeasuresMethod)i;
            return;
        }
    }
    DECLARE_ERROR(declarer, option->a->pos, "measures_method is average, aggregate or assemble");
}

static void read_option(Declarer *declarer, const Node *option, const Switch *switches) {
    Suggestion suggestion = {.wanted = option->name};
    for (; switches->name; switches++) {
        if (!is_among(option->name, &switches->name, 1, &suggestion))
            continue;
        *switches->value = is_name(option->a, "on");
        if (!*switches->value && !is_name(option->a, "off"))
            DECLARE_ERROR(declarer, option->a->pos, "the option %s is on or off", option->name);
        return;
    }
    if (is_among(option->name, &(const char *){"measures_method"}, 1, &suggestion))
        read_method(declarer, option);
    else if (!is_among(option->name, ENTITY_OPTIONS, COUNT_OF(ENTITY_OPTIONS), &suggestion) &&
             !is_among(option->name, PASSIVE_OPTIONS, COUNT_OF(PASSIVE_OPTIONS), &suggestion))
        DECLARE_ERROR(declarer, option->pos, "there is no option '%s'%s", option->name,
                      suggestion_text(declarer->arena, &suggestion));
}

static void read_options(Declarer *declarer) {
    Model *model = declarer->model;
    Declarations *out = declarer->out;
    bool finite_infinity = declarer->modgen, negative_undefined = declarer->modgen;
    const Switch switches[] = {
        {"allow_clairvoyance", &model->allow_clairvoyance},
        {"allow_time_travel", &model->allow_time_travel},
        {"allow_unlimited_subs", &model->allow_unlimited_members},
        {"alternate_attribute_dependency_implementation", &declarer->ordered_by_depth},
        {"ascii_infinity", &declarer->ascii_infinity},
        {"bounds_errors", &out->bounds_errors},
        {"censor_event_time", &declarer->censored},
        {"time_infinite_is_32767", &finite_infinity},
        {"time_undef_is_minus_one", &negative_undefined},
        {"verify_attribute_modification", &out->verify_assignments},
        {"verify_timelike_attribute_access", &out->verify_time_reads},
        {"verify_valid_table_increment", &model->verify_increments},
        {"weighted_tabulation", &declarer->weighted},
        {NULL, NULL},
    };
    FOR_ISLANDS (declarer, node, NODE_OPTION)
        read_option(declarer, node, switches);
    model->moments = (option_names(declarer, "microdata_write_on_enter", "on") ? MOMENT_ENTRY : 0) |
                     (option_names(declarer, "microdata_write_on_exit", "on") ? MOMENT_EXIT : 0) |
                     (option_names(declarer, "microdata_write_on_event", "on") ? MOMENT_EVENTS : 0) |
                     (is_mentioned(declarer, "write_microdata") ? MOMENT_CALL : 0);
    bool is_discrete = out->time_type < BUILTIN_FLOAT;
    model->time_infinite = finite_infinity || is_discrete ? 32767 : INFINITY;
    model->time_undefined = negative_undefined || is_discrete ? -1 : NAN;
}

// ---- The model

static void choose_generators(Declarer *declarer) {
    Model *model = declarer->model;
    model->case_generators = 41;
    FOR_EACH (use, declarer->program->uses) {
        for (size_t i = 0; i < COUNT_OF(GENERATORS); i++)
            if (strstr(*use, GENERATORS[i]))
                model->generator = (Generator)i;
        if (strstr(*use, "case_based_lcg200"))
            model->case_generators = 200;
    }
}

static void identify(Declarer *declarer) {
    Model *model = declarer->model;
    model->dialect = declarer->program->dialect;
    model->observable = declarer->observable;
    model->version = "1.0.0.0";
    if (!model->name) {
        const char *root = model->sources.root && *model->sources.root ? model->sources.root : ".";
        model->name =
            model_string(declarer, path_name(path_tidy(declarer->arena, path_absolute(declarer->arena, root))));
    }
}

void declare_settings(Declarer *declarer) {
    Model *model = declarer->model;
    Declarations *out = declarer->out;
    identify(declarer);
    choose_generators(declarer);
    out->time_type = out->real_type = BUILTIN_DOUBLE;
    out->counter_type = out->integer_type = BUILTIN_INT;
    out->big_counter_type = BUILTIN_UNSIGNED_LONG_LONG;
    FOR_ISLANDS (declarer, node, NODE_SETTING)
        read_statement(declarer, node);
    model->real_is_float = out->real_type == BUILTIN_FLOAT;
    model->time_is_float = out->time_type == BUILTIN_FLOAT;
    out->rounds_time = is_mentioned(declarer, "SetMaxTime");
    out->bounds_errors = !declarer->modgen; // Modgen checks bounds only in a debugging build
    out->verify_assignments = out->verify_time_reads = model->verify_increments = true;
    model->method = model->time_based ? METHOD_AVERAGE : declarer->modgen ? METHOD_POOL : METHOD_AGGREGATE;
    declarer->weighted = declarer->modgen && (is_mentioned(declarer, "Set_actor_weight") ||
                                              (!model->time_based && is_mentioned(declarer, "SetCaseWeight")));
    read_options(declarer);
}

static const char *time_text(Declarer *declarer, double time) {
    return isnan(time) ? "0.0 / 0.0" : isinf(time) ? "1.0 / 0.0" : TEXT(declarer, "%d", (int)time);
}

// As a number, version 1.2.3.4 is 1234.
static void write_identity(Declarer *declarer) {
    Buf *out = &declarer->constants;
    uint32_t number = 0;
    for (const char *at = declarer->model->version; *at; at += strcspn(at, "."), at += *at == '.')
        number = number * 10 + (uint32_t)strtoul(at, NULL, 10);
    buf_puts(out, "const char *const __model_name = \"");
    for (const char *at = declarer->model->name; *at; at++)
        buf_printf(out, isalnum((unsigned char)*at) ? "%c" : "\\%03o", (unsigned char)*at);
    buf_printf(out, "\";\nconst char *const __model_version = \"%s\";\n", declarer->model->version);
    buf_printf(out, "const int __model_version_number = %u;\n", number & INT32_MAX);
}

void write_settings(Declarer *declarer) {
    const Model *model = declarer->model;
    const struct {
        const char *name;
        bool value;
    } facts[] = {{"time_based", model->time_based},
                 {"just_in_time", model->just_in_time},
                 {"modgen", declarer->modgen},
                 {"weighted", declarer->weighted}};
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        buf_printf(&declarer->constants, "const bool __%s = %s;\n", facts[i].name, facts[i].value ? "true" : "false");
    write_identity(declarer);
    buf_printf(&declarer->constants, "const int __streams = %d;\n", model->streams);
    buf_printf(&declarer->constants, "const Time_t time_infinite = %s;\n", time_text(declarer, model->time_infinite));
    buf_printf(&declarer->constants, "const Time_t time_undef = %s;\n", time_text(declarer, model->time_undefined));
}
