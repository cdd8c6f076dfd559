// From the words of the command line to a Call. Options may come anywhere, as "--name value" or "--name=value".
#include <math.h>
#include <string.h>

#include "tools/mgvm/command.h"
#include "vm/base/version.h"
#include "vm/data/csv.h"
#include "vm/data/scenario.h"

bool call_misuse(Call *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(&call->diags, DIAG_ERROR, NULL, (Pos){0}, format, arguments);
    va_end(arguments);
    call->misused = true;
    return false;
}

const char *call_operand(const Call *call, int32_t index) {
    return index < call->operands.count ? call->operands.items[index] : NULL;
}

const char *call_text(const Call *call, OptionId option) {
    return call_has(call, option) ? VEC_LAST(call->given[option]) : NULL;
}

double call_number(const Call *call, OptionId option, double otherwise) {
    Number number;
    return call_has(call, option) && number_parse(span_of(call_text(call, option)), &number) ? number.value : otherwise;
}

static bool is_choice(const char *choices, const char *word) {
    for (size_t length; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        if (length == strlen(word) && strncmp(choices, word, length) == 0)
            return true;
    }
    return false;
}

// What the option takes, if `value` is not that; otherwise NULL.
static const char *unmet_need(Call *call, const Option *option, const char *value) {
    Number number;
    bool is_number = number_parse(span_of(value), &number) && isfinite(number.value) && !number.negative;
    switch (option->kind) {
    case TAKES_COUNT:
        return is_number && number.is_whole && !number.mark && number.value >= 1 && number.value <= MOST_MEMBERS
                   ? NULL
                   : arena_printf(&call->arena, "a whole number from 1 to %d", MOST_MEMBERS);
    case TAKES_INDEX:
        return is_number && number.is_whole && number.value < MOST_MEMBERS ? NULL : "a whole number from 0";
    case TAKES_ID: return is_number && number.is_whole && number.value < 0x1p53 ? NULL : "a whole number from 0";
    case TAKES_TIME: return number_parse(span_of(value), &number) && isfinite(number.value) ? NULL : "a number";
    case TAKES_NUMBER: return is_number ? NULL : "a number that is not negative";
    case TAKES_CHOICE: return is_choice(option->value, value) ? NULL : option->value;
    case TAKES_ASSIGNMENT: return assignment_sign(value) && value[0] != '=' ? NULL : option->value;
    default: return *value ? NULL : "a value";
    }
}

// Sets *attached to a value that is part of the same word.
static OptionId find_option(Call *call, const char *word, const char **attached) {
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    Suggestion suggestion = {.wanted = arena_copy(&call->arena, word, is_long ? length : strlen(word))};
    *attached = word[length] ? word + length + is_long : NULL;
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const char *name = arena_printf(&call->arena, "--%s", options[id].name);
        if (!command_takes(call->command, id))
            continue;
        if (is_long ? strcmp(name, suggestion.wanted) == 0 : word[1] == options[id].letter)
            return id;
        suggestion_offer(&suggestion, name);
    }
    call_misuse(call, "'mgvm %s' has no option '%s'%s", call->command->name, suggestion.wanted,
                suggestion_text(&call->arena, &suggestion));
    return OPTION_COUNT;
}

static bool parse_option(Call *call, int count, char **words, int *at) {
    const char *value;
    OptionId id = find_option(call, words[*at], &value);
    if (id == OPTION_COUNT)
        return false;
    const Option *option = &options[id];
    if (option->kind == TAKES_NOTHING && value)
        return call_misuse(call, "--%s takes no value", option->name);
    if (option->kind != TAKES_NOTHING) {
        if (!value && (*at + 1 == count || strncmp(words[*at + 1], "--", 2) == 0))
            return call_misuse(call, "%s needs a value", words[*at]);
        value = value ? value : words[++*at];
        const char *need = unmet_need(call, option, value);
        if (need)
            return call_misuse(call, "--%s takes %s, not '%s'", option->name, need, value);
    }
    VEC_PUSH(&call->arena, &call->given[id], value ? value : "");
    return true;
}

static bool check_operands(Call *call) {
    const Command *command = call->command;
    int32_t index = 0;
    for (const char *name = command->operands; *name; name += strspn(name, " "), index++) {
        int length = (int)strcspn(name, " ");
        bool is_passed_over =
            *name == '[' && name[length] && name[length + 1] != '[' && index + 1 >= call->operands.count;
        if (is_passed_over)
            index--;
        else if (index < call->operands.count ? !*call->operands.items[index] : *name != '[')
            return call_misuse(call, "'mgvm %s' needs %.*s", command->name, length, name);
        name += length;
    }
    if (call->operands.count > index)
        return call_misuse(call, "'mgvm %s' takes %s, so '%s' is one too many", command->name, command->operands,
                           call->operands.items[index]);
    if (command->needs_output && !call_has(call, OPTION_OUTPUT))
        return call_misuse(call, "'mgvm %s' needs -o %s", command->name, command->output);
    return true;
}

static bool find_command(Call *call, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const Command *command = commands; command->name; command++) {
        if (strcmp(command->name, name) == 0)
            call->command = command;
        suggestion_offer(&suggestion, command->name);
    }
    return call->command ||
           call_misuse(call, "there is no command '%s'%s", name, suggestion_text(&call->arena, &suggestion));
}

bool call_parse(Call *call, int count, char **words, Buf *out) {
    if (count < 2)
        return call_misuse(call, "a command is needed");
    if (is_choice("--version|-V|version", words[1])) {
        buf_puts(out, "mgvm " MGVM_VERSION "\n");
        return false;
    }
    bool wants_help = is_choice("--help|-h|help", words[1]);
    if (wants_help && (count == 2 || words[2][0] == '-')) {
        help_overview(out);
        return false;
    }
    if (!find_command(call, words[1 + wants_help]))
        return false;
    int end = 2;
    for (; end < count && strcmp(words[end], "--") != 0; end++)
        wants_help |= is_choice("--help|-h", words[end]);
    if (wants_help) {
        help_command(call->command, out);
        return false;
    }
    for (int at = 2; at < count; at++) {
        if (at < end && words[at][0] == '-' && words[at][1]) {
            if (!parse_option(call, end, words, &at))
                return false;
        } else if (at != end) {
            VEC_PUSH(&call->arena, &call->operands, words[at]);
        }
    }
    return check_operands(call);
}
