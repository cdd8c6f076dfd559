// mgvm export: the parameters of a scenario, as files to edit.
#include "vm/data/export.h"

#include <string.h>

#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"

static bool export(Call *call, const Subject *subject) {
    const char *format = call_text(call, OPTION_FORMAT), *folder = call_text(call, OPTION_OUTPUT);
    ExportOptions exporting = {.format = format && strcmp(format, "dat") == 0 ? EXPORT_DAT : EXPORT_CSV,
                               .language = subject->language,
                               .overwrite = call_has(call, OPTION_FORCE)};
    int32_t count;
    if (!export_parameters(subject->model, &subject->scenario, &exporting, folder, &count, &call->diags))
        return false;
    console_say(call, "%s in %s", counted(&call->arena, count, "parameter", "parameters"), folder);
    if (subject->scenario.members != subject->model->default_members)
        console_say(call, "The number of members is no parameter: run them with --members %d",
                    subject->scenario.members);
    return true;
}

bool command_export(Call *call) {
    return with_subject(call, call_operand(call, 1), export);
}
