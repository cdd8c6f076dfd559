// mgvm describe: a model's parameters and tables.
#include "vm/data/describe.h"

#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"

static bool show(Call *call, const Subject *subject) {
    Description description = {.model = subject->model,
                               .scenario = &subject->scenario,
                               .name = call_operand(call, 1),
                               .language = subject->language,
                               .all = call_has(call, OPTION_ALL),
                               .json = call_has(call, OPTION_JSON),
                               .screen = console_screen(call)};
    Buf text = {.arena = &call->arena};
    return describe(&description, &text, &call->diags) && console_print(call, &text);
}

bool command_describe(Call *call) {
    return with_subject(call, NULL, show);
}
