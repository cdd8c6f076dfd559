// The text of --help, made from the table of commands.
#include <string.h>

#include "tools/mgvm/command.h"

static const struct {
    const char *operand, *meaning;
} glossary[] = {
    {"MODEL", "is a model folder or a .mgb image."},
    {"SCENARIO", "is a JSON scenario, a .scex file, a parameter file, or a folder of parameter files."},
    {"FUNCTION", "selects the functions whose name contains it."},
    {"NAME", "is a parameter, a table, a group, a type or an entity, to show in full."},
    {"BASELINE", "and VARIANT are result folders, folders of OpenM++'s CSV tables, or DATABASE.sqlite[:RUN]."},
};

void help_overview(Buf *out) {
    buf_puts(out,
             "mgvm runs Modgen and OpenM++ microsimulation models.\n\nUsage: mgvm COMMAND [ARGUMENTS]\n\nCommands:\n");
    for (const Command *command = commands; command->name; command++)
        buf_printf(out, "  %-10s%s\n", command->name, command->summary);
    buf_printf(out, "\nExample:\n  %s\n\n", commands[0].example);
    buf_puts(out, "'mgvm COMMAND --help' says more, and 'mgvm --version' prints the version.\n");
}

static void add_option(Buf *out, const Option *option, const char *value, const char *help) {
    enum { HELP_COLUMN = 27 };
    size_t start = out->length;
    if (option->letter)
        buf_printf(out, "  -%c, --%s", option->letter, option->name);
    else
        buf_printf(out, "      --%s", option->name);
    buf_printf(out, " %s", value ? value : "");
    int used = (int)(out->length - start);
    buf_printf(out, "%*s%s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 1, "", help);
}

void help_command(const Command *command, Buf *out) {
    buf_printf(out, "%s.\n\nUsage: mgvm %s %s", command->summary, command->name, command->operands);
    if (command->needs_output)
        buf_printf(out, " -o %s", command->output);
    buf_puts(out, " [OPTIONS]\n\n");
    for (size_t i = 0; i < COUNT_OF(glossary); i++)
        if (strstr(command->operands, glossary[i].operand))
            buf_printf(out, "%s %s\n", glossary[i].operand, glossary[i].meaning);
    buf_puts(out, "\nOptions:\n");
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        if (id == OPTION_OUTPUT && command_takes(command, id))
            add_option(out, &options[id], command->output, command->output_help);
        else if (command_takes(command, id))
            add_option(out, &options[id], options[id].value, options[id].help);
    }
    add_option(out, &(Option){.name = "help", .letter = 'h'}, NULL, "show this help");
    buf_printf(out, "\nExample:\n  %s\n", command->example);
}
