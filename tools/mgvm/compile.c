// mgvm compile: a model folder to an image.
#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"
#include "vm/base/file.h"

static bool save(Call *call, const Subject *subject) {
    const char *path = call_text(call, OPTION_OUTPUT);
    if (path)
        return model_save(subject->model, path, &call->diags);
    path = arena_printf(&call->arena, "%s.mgb", path_name(subject->model->name));
    if (!model_save(subject->model, path, &call->diags))
        return false;
    console_say(call, "Wrote %s", path);
    return true;
}

bool command_compile(Call *call) {
    return with_subject(call, NULL, save);
}
