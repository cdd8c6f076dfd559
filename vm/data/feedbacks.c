#include "vm/data/feedbacks.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "vm/base/file.h"

enum { DEFAULT_TIMEOUT = 60 };

static const char *const COUPLINGS[] = {
    [COUPLING_COMMAND] = "command", [COUPLING_LIBRARY] = "library", [COUPLING_CODE] = "code"};

static void check_keys(Reader *reader, const Json *json, const char *what, const char *const *keys) {
    FOR_EACH (item, json->items) {
        Suggestion suggestion = {.wanted = item->key};
        Buf known = {.arena = &reader->scratch};
        const char *const *key = keys;
        for (; *key && strcmp(*key, item->key) != 0; key++) {
            suggestion_offer(&suggestion, *key);
            buf_printf(&known, "%s%s", key == keys ? "; it takes " : key[1] ? ", " : " and ", *key);
        }
        if (!*key)
            reader_error(reader, item->key_pos, "%s has no key '%s'%s", what, item->key,
                         suggestion.best ? suggestion_text(&reader->scratch, &suggestion) : known.text);
    }
}

// Leaves *value as it is when the key is absent.
static void read_number(Reader *reader, const Json *object, const char *key, bool positive, double *value) {
    const Json *item = json_get(object, key);
    Number number;
    if (item && item->kind == JSON_NUMBER && number_parse(span_of(item->text), &number) && isfinite(number.value) &&
        (!positive || number.value > 0))
        *value = number.value;
    else if (item)
        reader_error(reader, item->pos, "'%s' takes a number%s", key, positive ? " above 0" : "");
}

void periods_read(Reader *reader, Scenario *scenario, const Json *json) {
    static const char *const keys[] = {"count", "start", "length", NULL}, *const of_runs[] = {"count", NULL};
    Periods periods = {.has_start = json_get(json, "start") != NULL};
    double count = 0;
    if (reader->model->time_based)
        check_keys(reader, json, "'periods'", keys);
    else
        check_keys(reader, json, "a period of a case-based model is a whole run, so 'periods'", of_runs);
    read_number(reader, json, "start", false, &periods.start);
    read_number(reader, json, "length", true, &periods.length);
    read_number(reader, json, "count", true, &count);
    if (count != floor(count) || count > INT32_MAX)
        reader_error(reader, json_get(json, "count")->pos, "'count' takes a whole number up to %d", INT32_MAX);
    else
        periods.count = (int32_t)count;
    scenario->periods = periods;
}

// ---- Settings

static void add_json(Buf *out, const Json *json) {
    if (json->kind == JSON_STRING)
        json_add_string(out, json->text);
    else
        buf_puts(out, json->kind == JSON_LIST ? "[" : json->kind == JSON_OBJECT ? "{" : json->text);
    FOR_EACH (item, json->items) {
        buf_puts(out, item > json->items.items ? ", " : "");
        if (item->key) {
            json_add_string(out, item->key);
            buf_puts(out, ": ");
        }
        add_json(out, item);
    }
    buf_puts(out, json->kind == JSON_LIST ? "]" : json->kind == JSON_OBJECT ? "}" : "");
}

static bool is_identifier(const char *text) {
    const char *at = text;
    while (isalnum((unsigned char)*at) || *at == '_')
        at++;
    return at > text && !*at && !isdigit((unsigned char)*text);
}

static void add_constant(Reader *reader, Buf *out, const Json *setting) {
    bool is_numbers = setting->kind == JSON_LIST && setting->items.count > 0;
    FOR_EACH (item, setting->items)
        is_numbers &= item->kind == JSON_NUMBER;
    if (!is_identifier(setting->key)) {
        reader_error(reader, setting->key_pos, "a setting of code is a constant in it, so '%s' must be a name",
                     setting->key);
    } else if (setting->kind == JSON_NUMBER || setting->kind == JSON_BOOL) {
        buf_printf(out, "const %s %s = %s;\n", setting->kind == JSON_BOOL ? "bool" : "double", setting->key,
                   setting->text);
    } else if (setting->kind == JSON_STRING) {
        buf_printf(out, "const char *%s = \"", setting->key);
        for (const char *at = setting->text; *at; at++)
            buf_printf(out, "\\%03o", (unsigned char)*at);
        buf_puts(out, "\";\n");
    } else if (is_numbers) {
        buf_printf(out, "const double %s[%d] = {", setting->key, setting->items.count);
        FOR_EACH (item, setting->items)
            buf_printf(out, "%s%s", item > setting->items.items ? ", " : "", item->text);
        buf_puts(out, "};\n");
    } else {
        reader_error(reader, setting->pos, "a setting of code is a number, a list of numbers, a bool or text");
    }
}

static void read_settings(Reader *reader, Feedback *feedback, const Json *json) {
    Buf settings = {.arena = reader->keep}, constants = {.arena = reader->keep};
    feedback->settings = "{}";
    feedback->constants = "";
    if (json && json->kind != JSON_OBJECT)
        reader_error(reader, json->pos, "'settings' takes an object");
    if (!json || json->kind != JSON_OBJECT)
        return;
    add_json(&settings, json);
    FOR_EACH (setting, json->items)
        if (feedback->coupling == COUPLING_CODE)
            add_constant(reader, &constants, setting);
    feedback->settings = settings.text;
    feedback->constants = buf_text(&constants);
}

// ---- Feedbacks

static const char *read_path(Reader *reader, const Json *json) {
    if (json->kind != JSON_STRING || !*json->text) {
        reader_error(reader, json->pos, "'%s' takes a path between double quotes", json->key);
        return "";
    }
    const char *path = reader_resolve_path(reader, json->text, json->pos);
    return arena_string(reader->keep, path ? path_absolute(&reader->scratch, path) : "");
}

static void read_command(Reader *reader, Feedback *feedback, const Json *object, const Json *words) {
    const Json here = {.kind = JSON_STRING, .text = ".", .pos = words->pos}, *folder = json_get(object, "folder");
    bool valid = words->kind == JSON_LIST && words->items.count > 0;
    FOR_EACH (word, words->items) {
        const char *text = *word->text == '$' ? reader_resolve_path(reader, word->text, word->pos) : word->text;
        valid &= word->kind == JSON_STRING;
        VEC_PUSH(reader->keep, &feedback->command, arena_string(reader->keep, text ? text : ""));
    }
    if (!valid)
        reader_error(reader, words->pos, "'command' takes a list of words, such as [\"python3\", \"feedback.py\"]");
    feedback->path = read_path(reader, folder ? folder : &here);
    feedback->timeout = DEFAULT_TIMEOUT;
    read_number(reader, object, "timeout", true, &feedback->timeout);
}

static void read_feedback(Reader *reader, Scenario *scenario, const Json *json) {
    static const char *const keys[] = {"command", "library", "code", "settings", "timeout", "folder", NULL};
    Feedback feedback = {0};
    const Json *source = NULL;
    int sources = 0;
    for (Coupling coupling = 0; coupling < COUNT_OF(COUPLINGS); coupling++) {
        if (json_get(json, COUPLINGS[coupling])) {
            source = json_get(json, COUPLINGS[coupling]);
            feedback.coupling = coupling;
            sources++;
        }
    }
    if (json->kind == JSON_OBJECT)
        check_keys(reader, json, "a feedback", keys);
    if (sources != 1) {
        reader_error(reader, json->pos, "a feedback is an object with one of 'command', 'library' and 'code'");
        return;
    }
    if (feedback.coupling == COUPLING_COMMAND)
        read_command(reader, &feedback, json, source);
    else if (json_get(json, "timeout") || json_get(json, "folder"))
        reader_error(reader, json->pos, "only a 'command' has a 'timeout' and a 'folder'");
    else
        feedback.path = read_path(reader, source);
    read_settings(reader, &feedback, json_get(json, "settings"));
    VEC_PUSH(reader->keep, &scenario->feedbacks, feedback);
}

void feedbacks_read(Reader *reader, Scenario *scenario, const Json *json) {
    memset(&scenario->feedbacks, 0, sizeof scenario->feedbacks);
    FOR_EACH (item, json->items)
        read_feedback(reader, scenario, item);
}

// ---- Writing

static void add_feedback(Buf *out, const Feedback *feedback) {
    buf_printf(out, "{\"%s\": ", COUPLINGS[feedback->coupling]);
    FOR_EACH (word, feedback->command) {
        buf_puts(out, word > feedback->command.items ? ", " : "[");
        json_add_string(out, *word);
    }
    if (feedback->coupling == COUPLING_COMMAND) {
        buf_puts(out, "], \"timeout\": ");
        json_add_number(out, feedback->timeout);
        buf_puts(out, ", \"folder\": ");
    }
    json_add_string(out, feedback->path);
    buf_printf(out, ", \"settings\": %s}", feedback->settings);
}

static void add_periods(Buf *out, const Periods *periods) {
    const struct {
        const char *key;
        double value;
        bool given;
    } parts[] = {{"start", periods->start, periods->has_start},
                 {"length", periods->length, periods->length > 0},
                 {"count", periods->count, periods->count > 0}};
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!parts[i].given)
            continue;
        buf_printf(out, "%s\"%s\": ", any ? ", " : ",\n  \"periods\": {", parts[i].key);
        json_add_number(out, parts[i].value);
        any = true;
    }
    buf_puts(out, any ? "}" : "");
}

void feedbacks_add_json(Buf *out, const Scenario *scenario) {
    add_periods(out, &scenario->periods);
    FOR_EACH (feedback, scenario->feedbacks) {
        buf_puts(out, feedback > scenario->feedbacks.items ? ",\n    " : ",\n  \"feedbacks\": [\n    ");
        add_feedback(out, feedback);
    }
    buf_puts(out, scenario->feedbacks.count ? "\n  ]" : "");
}
