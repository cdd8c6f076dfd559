// mgvm dis: bytecode beside its source lines.
#include <string.h>

#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"
#include "vm/image/image.h"

static bool has_function(const Model *model, const char *part) {
    FOR_EACH (function, model->functions)
        if (function->length && strstr(function->name, part))
            return true;
    return false;
}

static bool disassemble(Call *call, const Subject *subject) {
    const char *only = call_operand(call, 1);
    if (only && !has_function(subject->model, only)) {
        diag_error(&call->diags,
                   "no function with bytecode has '%s' in its name; --no-optimize keeps those that are inlined", only);
        return false;
    }
    Buf text = {.arena = &call->arena};
    image_disassemble(subject->model, only, &text);
    return console_print(call, &text);
}

bool command_dis(Call *call) {
    if (call_has(call, OPTION_OPCODES)) {
        Buf text = {.arena = &call->arena};
        opcode_reference(&text);
        return console_print(call, &text);
    }
    return call_operand(call, 0) ? with_subject(call, NULL, disassemble) : call_misuse(call, "dis needs a MODEL");
}
