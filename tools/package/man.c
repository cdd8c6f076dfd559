// The man page, as roff.
#include "tools/package/describe.h"
#include "vm/base/version.h"

static const char *escaped(Buf *out, const char *text) {
    Buf roff = {.arena = out->arena};
    for (; *text; text++) {
        if (*text == '-' || *text == '\'' || *text == '\\' || *text == '"')
            buf_puts(&roff, *text == '-' ? "\\-" : *text == '\'' ? "\\(aq" : *text == '"' ? "\\(dq" : "\\e");
        else
            buf_putc(&roff, *text);
    }
    return buf_text(&roff);
}

static void add_option(Buf *out, const Option *option) {
    buf_puts(out, ".TP\n");
    if (option->letter)
        buf_printf(out, "\\fB\\-%c\\fR, ", option->letter);
    buf_printf(out, "\\fB\\-\\-%s\\fR", escaped(out, option->name));
    if (option->value)
        buf_printf(out, " \\fI%s\\fR", escaped(out, option->value));
    buf_printf(out, "\n\\&%s\n", escaped(out, option->help));
}

static void add_command(Buf *out, const Command *command) {
    buf_printf(out, ".SS mgvm %s %s\n%s.\n", command->name, escaped(out, command->operands),
               escaped(out, command->summary));
    Option option;
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (command_option(command, id, &option))
            add_option(out, &option);
    buf_printf(out, ".PP\nExample: \\fB%s\\fR\n", escaped(out, command->example));
}

void describe_for_man(Buf *out) {
    buf_puts(out, ".TH MGVM 1 \"\" \"mgvm " MGVM_VERSION "\" \"User Commands\"\n"
                  ".nh\n.ad l\n"
                  ".SH NAME\nmgvm \\- run Modgen and OpenM++ microsimulation models\n"
                  ".SH SYNOPSIS\n\\fBmgvm\\fR \\fICOMMAND\\fR [\\fIARGUMENTS\\fR]\n"
                  ".br\n\\fBmgvm\\fR [\\fICOMMAND\\fR] \\fB\\-\\-help\\fR\n"
                  ".br\n\\fBmgvm \\-\\-version\\fR\n"
                  ".SH DESCRIPTION\nmgvm compiles a model to bytecode and runs it, with no C++ compiler.\n"
                  "Results go to standard output, and progress and messages to standard error.\n.PP\n");
    for (const OperandHelp *operand = operands; operand->name; operand++)
        buf_printf(out, "\\fI%s\\fR %s\n.br\n", operand->name, escaped(out, operand->meaning));
    buf_puts(out, ".SH COMMANDS\n");
    for (const Command *command = commands; command->name; command++)
        add_command(out, command);
    buf_printf(out,
               ".SH EXIT STATUS\n.TP\n%d\ndone\n.TP\n%d\nthe model, the input or the run was at fault\n"
               ".TP\n%d\nwrong usage\n.TP\n%d\ninterrupted\n",
               EXIT_DONE, EXIT_FAULT, EXIT_USAGE, EXIT_INTERRUPTED);
    buf_puts(out, ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nturns colour off\n"
                  ".TP\n.B TMPDIR\nholds the files that model code writes in a run without \\fB\\-o\\fR\n"
                  ".SH SEE ALSO\nThe manual is the folder docs of the sources, or of /usr/share/doc/mgvm.\n");
}
