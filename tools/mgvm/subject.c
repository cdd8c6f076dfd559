#include "tools/mgvm/subject.h"

#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "vm/base/file.h"
#include "vm/data/scenario.h"

bool subject_apply(const Call *call, const char *path, const Model *model, Scenario *scenario, Diags *diags) {
    bool valid = !path || scenario_read(scenario, model, path, diags);
    FOR_EACH (assignment, call->given[OPTION_SET]) {
        const char *sign = assignment_sign(*assignment);
        const char *target = arena_copy(&scenario->arena, *assignment, (size_t)(sign - *assignment));
        valid &= scenario_assign(scenario, model, target, sign + 1, diags);
    }
    FOR_EACH (text, call->given[OPTION_MICRODATA])
        valid &= scenario_ask_microdata(scenario, model, *text, diags);
    if (call_has(call, OPTION_TRACK))
        valid &= scenario_ask_microdata(scenario, model, NULL, diags);
    if (model->sources.frozen && call_operand(call, 0))
        VEC_PUSH(&scenario->arena, &scenario->readable, path_folder(&scenario->arena, call_operand(call, 0)));
    FOR_EACH (folder, call->given[OPTION_ALLOW_READ])
        VEC_PUSH(&scenario->arena, &scenario->readable, *folder);
    FOR_EACH (folder, call->given[OPTION_ALLOW_WRITE])
        VEC_PUSH(&scenario->arena, &scenario->writable, *folder);
    scenario->members = (int32_t)call_number(call, OPTION_MEMBERS, scenario->members);
    return valid;
}

bool with_subject(Call *call, const char *scenario, bool (*act)(Call *call, const Subject *subject)) {
    CompileOptions compiling = {.unoptimized = call_has(call, OPTION_NO_OPTIMIZE)};
    Subject subject = {.model = model_open(call_operand(call, 0), &compiling, &call->diags)};
    if (!subject.model)
        return false;
    subject.language = model_language(subject.model, call_text(call, OPTION_LANG), &call->diags);
    scenario_init(&subject.scenario, subject.model);
    bool ready =
        subject_apply(call, scenario, subject.model, &subject.scenario, &call->diags) && subject.language != NONE;
    console_report(call);
    bool done = ready && act(call, &subject);
    arena_free(&subject.scenario.arena);
    model_free(subject.model);
    return done;
}
