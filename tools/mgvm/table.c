// Every command and every option, each described once.
#include "tools/mgvm/command.h"

const Option options[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"output", 'o', TAKES_TEXT, NULL, NULL},
    [OPTION_SET] = {"set", 0, TAKES_ASSIGNMENT, "NAME=VALUE",
                    "set a parameter, or a cell as NAME[LEVEL]; may be repeated"},
    [OPTION_VARY] = {"vary", 0, TAKES_ASSIGNMENT, "NAME=VALUES", "A,B,C or FROM:TO:STEP; several make a grid"},
    [OPTION_POINTS] = {"points", 0, TAKES_TEXT, "FILE.csv", "a column for each parameter and a row for each run"},
    [OPTION_MEMBERS] = {"members", 0, TAKES_COUNT, "N", "independent replicates, which give standard errors"},
    [OPTION_THREADS] = {"threads", 0, TAKES_COUNT, "N", "the cores to use (default: all); results never depend on it"},
    [OPTION_MEMBER_VALUES] = {"member-values", 0, TAKES_NOTHING, NULL, "write each member's own values too"},
    [OPTION_FORMAT] = {"format", 0, TAKES_CHOICE, "csv|dat",
                       "a table for each parameter (the default), or one .dat file"},
    [OPTION_FORCE] = {"force", 0, TAKES_NOTHING, NULL, "replace files that are there already"},
    [OPTION_TOLERANCE] = {"tolerance", 0, TAKES_NUMBER, "X",
                          "exit with 1 if a cell differs by more than this fraction"},
    [OPTION_LANG] = {"lang", 0, TAKES_TEXT, "CODE", "the language of labels (default: the model's first)"},
    [OPTION_JSON] = {"json", 0, TAKES_NOTHING, NULL, "print JSON, for programs"},
    [OPTION_ALL] = {"all", 0, TAKES_NOTHING, NULL, "include what the model hides, fixes or suppresses"},
    [OPTION_FULL] = {"full", 0, TAKES_NOTHING, NULL, "abridge nothing"},
    [OPTION_QUIET] = {"quiet", 'q', TAKES_NOTHING, NULL, "print no progress, summary or messages of model code"},
    [OPTION_NO_OPTIMIZE] = {"no-optimize", 0, TAKES_NOTHING, NULL,
                            "compile without the optimizer; results are the same"},
};

#define WITH(option) (UINT64_C(1) << OPTION_##option)

const Command commands[] = {
    {
        .name = "run",
        .operands = "MODEL [SCENARIO]",
        .summary = "Run a model, and show or write its tables",
        .options = WITH(OUTPUT) | WITH(SET) | WITH(MEMBERS) | WITH(THREADS) | WITH(MEMBER_VALUES) | WITH(LANG) |
                   WITH(FULL) | WITH(QUIET) | WITH(NO_OPTIMIZE),
        .output = "PATH",
        .output_help = "write results to a folder, a .sqlite database or an .xlsx workbook",
        .example = "mgvm run RiskPaths scenario.json --set SimulationCases=100000 --members 8 -o results",
        .perform = command_run,
    },
    {
        .name = "compile",
        .operands = "MODEL",
        .summary = "Compile a model to an image that runs anywhere, alone",
        .options = WITH(OUTPUT) | WITH(QUIET) | WITH(NO_OPTIMIZE),
        .output = "FILE.mgb",
        .output_help = "the image to write (default: the model's name, in the working folder)",
        .example = "mgvm compile RiskPaths -o model.mgb",
        .perform = command_compile,
    },
    {
        .name = "dis",
        .operands = "MODEL [FUNCTION]",
        .summary = "Print bytecode beside its source lines",
        .options = WITH(NO_OPTIMIZE),
        .example = "mgvm dis model.mgb DeathEvent",
        .perform = command_dis,
    },
    {0},
};
