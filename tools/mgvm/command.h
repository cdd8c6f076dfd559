// The commands of mgvm and their options. table.c describes them all, and both the parser and the help follow it.
// A command is a function in a file of its own, which leaves its messages in Call.diags and says whether it succeeded.
#pragma once

#include "vm/base/diag.h"

typedef enum { EXIT_DONE = 0, EXIT_FAULT = 1, EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 } ExitStatus;

typedef enum {
    OPTION_OUTPUT,
    OPTION_SET,
    OPTION_VARY,
    OPTION_POINTS,
    OPTION_MEMBERS,
    OPTION_THREADS,
    OPTION_RESUME,
    OPTION_ALLOW_READ,
    OPTION_ALLOW_WRITE,
    OPTION_ALLOW_EXEC,
    OPTION_AT,
    OPTION_MEMBER,
    OPTION_CASE_SEED,
    OPTION_CASE,
    OPTION_ENTITY,
    OPTION_EVENT,
    OPTION_ATTRIBUTE,
    OPTION_FROM,
    OPTION_TO,
    OPTION_CHECKSUMS,
    OPTION_AGAINST,
    OPTION_CSV,
    OPTION_MEMBER_VALUES,
    OPTION_MICRODATA,
    OPTION_TRACK,
    OPTION_FORMAT,
    OPTION_FORCE,
    OPTION_TOLERANCE,
    OPTION_LANG,
    OPTION_JSON,
    OPTION_ALL,
    OPTION_FULL,
    OPTION_QUIET,
    OPTION_NO_OPTIMIZE,
    OPTION_OPCODES,
    OPTION_PROFILE,
    OPTION_TIME_BASED,
    OPTION_PORT,
    OPTION_COUNT
} OptionId;

typedef enum {
    TAKES_NOTHING,
    TAKES_TEXT,
    TAKES_COUNT,      // a whole number from 1
    TAKES_INDEX,      // a whole number from 0
    TAKES_ID,         // likewise, and as large as a double holds exactly
    TAKES_TIME,       // any number
    TAKES_NUMBER,     // not negative
    TAKES_CHOICE,     // one of the words of Option.value, which '|' separates
    TAKES_ASSIGNMENT, // NAME=VALUE, any number of times
} OptionKind;

typedef struct {
    const char *name;
    char letter;
    OptionKind kind;
    const char *value; // what the help calls it
    const char *help;
} Option;

typedef struct {
    const char *name, *meaning;
} OperandHelp;

typedef struct Call Call;

typedef struct {
    const char *name;
    const char *operands; // as the help shows them; one in [brackets] is optional
    const char *summary;
    uint64_t options;                 // a bit for each OptionId
    const char *output, *output_help; // what -o names
    bool needs_output;
    const char *example;
    bool (*perform)(Call *call);
} Command;

extern const Option options[OPTION_COUNT];
extern const OperandHelp operands[]; // closed by one without a name
extern const Command commands[];     // likewise

static inline bool command_takes(const Command *command, OptionId option) {
    return command->options >> option & 1;
}

// One use of a command. All that it holds is freed when the command returns.
struct Call {
    Arena arena;
    Diags diags;
    const Command *command;
    Strings operands;
    Strings given[OPTION_COUNT];
    struct Cluster *cluster; // or NULL
    bool misused;            // the errors are about the command line
    bool stopped;            // by Ctrl-C, which is how the command ends and needs no message
};

// All that main() does. Returns the exit status.
int program_run(int count, char **words, struct Cluster *cluster);

// Returns false when there is nothing to perform: after an error, or after adding the help or the version to `out`.
bool call_parse(Call *call, int count, char **words, Buf *out);
bool call_misuse(Call *call, const char *format, ...) PRINTF_LIKE(2, 3); // returns false

const char *call_operand(const Call *call, int32_t index); // NULL when it was not given
const char *call_text(const Call *call, OptionId option);  // the last value, "" for a flag, or NULL
double call_number(const Call *call, OptionId option, double otherwise);

static inline bool call_has(const Call *call, OptionId option) {
    return call->given[option].count > 0;
}

// Fills in an option as this command describes it, and returns whether the command takes it.
bool command_option(const Command *command, OptionId id, Option *option);
void help_overview(Buf *out);
void help_command(const Command *command, Buf *out);

bool command_compile(Call *call);
bool command_check(Call *call);
bool command_trace(Call *call);
bool command_run(Call *call);
bool command_describe(Call *call);
bool command_export(Call *call);
bool command_compare(Call *call);
bool command_query(Call *call);
bool command_sweep(Call *call);
bool command_dis(Call *call);
bool command_new(Call *call);
bool command_watch(Call *call);
bool command_serve(Call *call);
bool command_report(Call *call);
bool command_doc(Call *call);
