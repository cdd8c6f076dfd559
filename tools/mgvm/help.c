// The text of --help, made from the table of commands.
#include <string.h>

#include "tools/mgvm/command.h"

void help_overview(Buf *out) {
    buf_puts(out,
             "mgvm runs Modgen and OpenM++ microsimulation models.\n\nUsage: mgvm COMMAND [ARGUMENTS]\n\nCommands:\n");
    for (const Command *command = commands; command->name; command++)
        buf_printf(out, "  %-10s%s\n", command->name, command->summary);
    buf_printf(out, "\nExample:\n  %s\n\n", commands[0].example);
    buf_puts(out, "'mgvm COMMAND --help' says more, and 'mgvm --version' prints the version.\n");
}

bool command_option(const Command *command, OptionId id, Option *option) {
    *option = options[id];
    if (id == OPTION_OUTPUT) {
        option->value = command->output;
        option->help = command->output_help;
    }
    if (id == OPTION_ALL && command_takes(command, OPTION_ATTRIBUTE))
        option->help = "include derived attributes, and those that follow time";
    return command_takes(command, id);
}

static void add_option(Buf *out, const Option *option) {
    enum { HELP_COLUMN = 27 };
    size_t start = out->length;
    if (option->letter)
        buf_printf(out, "  -%c, --%s", option->letter, option->name);
    else
        buf_printf(out, "      --%s", option->name);
    buf_printf(out, " %s", option->value ? option->value : "");
    int used = (int)(out->length - start);
    buf_printf(out, "%*s%s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 1, "", option->help);
}

void help_command(const Command *command, Buf *out) {
    buf_printf(out, "%s.\n\nUsage: mgvm %s %s", command->summary, command->name, command->operands);
    if (command->needs_output)
        buf_printf(out, " -o %s", command->output);
    buf_puts(out, " [OPTIONS]\n\n");
    for (const OperandHelp *operand = operands; operand->name; operand++)
        if (strstr(command->operands, operand->name))
            buf_printf(out, "%s %s\n", operand->name, operand->meaning);
    buf_puts(out, "\nOptions:\n");
    Option option;
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (command_option(command, id, &option))
            add_option(out, &option);
    add_option(out, &(Option){.name = "help", .letter = 'h', .help = "show this help"});
    buf_printf(out, "\nExample:\n  %s\n", command->example);
}
