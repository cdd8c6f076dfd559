// Completion scripts. They offer commands, each command's options, the words of a choice, and otherwise files.
#include <string.h>

#include "tools/package/describe.h"

// `text` with `with` in place of each of the characters in `special`; a '&' there stands for the character.
static const char *replaced(Buf *out, const char *text, const char *special, const char *with) {
    Buf result = {.arena = out->arena};
    for (; *text; text++)
        for (const char *part = strchr(special, *text) ? with : "&"; *part; part++)
            buf_add(&result, *part == '&' ? text : part, 1);
    return buf_text(&result);
}

// For use between single quotes, in any of the shells.
static const char *quoted(Buf *out, const char *text) {
    return replaced(out, text, "'", "'\\''");
}

static const char *choices(Buf *out, const Option *option) {
    return option->kind == TAKES_CHOICE ? replaced(out, option->value, "|", " ") : "";
}

static void add_bash_case(Buf *out, const Command *command) {
    Buf names = {.arena = out->arena};
    Option option;
    buf_printf(out, "    %s)\n        case $3 in\n", command->name);
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        if (!command_option(command, id, &option))
            continue;
        buf_printf(&names, "--%s ", option.name);
        if (option.kind == TAKES_CHOICE)
            buf_printf(out, "        --%s) words='%s' ;;\n", option.name, choices(out, &option));
    }
    buf_printf(out, "        *) [[ $2 == -* ]] && words='%s--help' ;;\n        esac ;;\n", buf_text(&names));
}

void describe_for_bash(Buf *out) {
    buf_puts(out, "_mgvm() {\n    local words=\n    case $COMP_CWORD in 1) ;; *) set -- \"${COMP_WORDS[1]}\" \"$2\" "
                  "\"$3\" ;; esac\n"
                  "    case $1 in\n");
    for (const Command *command = commands; command->name; command++)
        add_bash_case(out, command);
    buf_puts(out, "    *) ((COMP_CWORD == 1)) && words='");
    for (const Command *command = commands; command->name; command++)
        buf_printf(out, "%s ", command->name);
    buf_puts(out, "--help --version' ;;\n    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\n"
                  "complete -o default -F _mgvm mgvm mgvm-mpi\n");
}

static void add_zsh_option(Buf *out, const Option *option) {
    const char *help = quoted(out, replaced(out, option->help, "[]:", "\\&"));
    const char *action = option->kind == TAKES_TEXT     ? "_files"
                         : option->kind == TAKES_CHOICE ? arena_printf(out->arena, "(%s)", choices(out, option))
                                                        : " ";
    const char *value = option->kind == TAKES_NOTHING ? "" : arena_printf(out->arena, ":value:%s", action);
    buf_printf(out, "        '*--%s[%s]%s' \\\n", option->name, help, value);
    if (option->letter)
        buf_printf(out, "        '-%c[%s]%s' \\\n", option->letter, help, value);
}

void describe_for_zsh(Buf *out) {
    buf_puts(out, "#compdef mgvm mgvm-mpi\nif ((CURRENT == 2)); then\n    local -a known=(\n");
    for (const Command *command = commands; command->name; command++)
        buf_printf(out, "        '%s:%s'\n", command->name, quoted(out, command->summary));
    buf_puts(out,
             "    )\n    _describe command known\n    return\nfi\nshift words\n((CURRENT--))\ncase $words[1] in\n");
    for (const Command *command = commands; command->name; command++) {
        Option option;
        buf_printf(out, "%s)\n    _arguments \\\n", command->name);
        for (OptionId id = 0; id < OPTION_COUNT; id++)
            if (command_option(command, id, &option))
                add_zsh_option(out, &option);
        buf_puts(out, "        '--help[show the help]' '*:file:_files' ;;\n");
    }
    buf_puts(out, "esac\n");
}

static void add_fish_option(Buf *out, const Command *command, const Option *option) {
    buf_printf(out, "complete -c mgvm -n '__fish_seen_subcommand_from %s' -l %s", command->name, option->name);
    if (option->letter)
        buf_printf(out, " -s %c", option->letter);
    if (option->kind == TAKES_TEXT)
        buf_puts(out, " -r");
    else if (option->kind != TAKES_NOTHING)
        buf_printf(out, " -x -a '%s'", choices(out, option));
    buf_printf(out, " -d '%s'\n", quoted(out, option->help));
}

void describe_for_fish(Buf *out) {
    for (const Command *command = commands; command->name; command++) {
        Option option;
        buf_printf(out, "complete -c mgvm -n __fish_use_subcommand -f -a %s -d '%s'\n", command->name,
                   quoted(out, command->summary));
        for (OptionId id = 0; id < OPTION_COUNT; id++)
            if (command_option(command, id, &option))
                add_fish_option(out, command, &option);
    }
}
