#include "tools/mgvm/subject.h"

#include <string.h>

#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "vm/base/file.h"
#include "vm/data/scenario.h"

// Quoted for a shell if it needs to be.
static void add_word(Buf *command, const char *before, const char *word) {
    static const char *const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    buf_printf(command, " %s%s", before, quote);
    for (; *word; word++)
        buf_add(command, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    buf_puts(command, quote);
}

const char *subject_trace_command(const Call *call, Arena *arena, const Scenario *scenario) {
    static const OptionId repeated[] = {OPTION_SET, OPTION_ALLOW_READ, OPTION_ALLOW_WRITE};
    Buf command = {.arena = arena};
    buf_puts(&command, "mgvm trace");
    FOR_EACH (operand, call->operands)
        add_word(&command, **operand == '-' ? "./" : "", *operand);
    for (size_t i = 0; i < COUNT_OF(repeated); i++)
        FOR_EACH (value, call->given[repeated[i]])
            add_word(&command, arena_printf(arena, "--%s ", options[repeated[i]].name), *value);
    if (call_has(call, OPTION_MEMBERS))
        buf_printf(&command, " --members %d", scenario->members);
    return command.text;
}

// Other commands change the scenario beyond what their words say.
static bool is_traceable(const Call *call, const Scenario *scenario) {
    bool (*perform)(Call *) = call->command->perform;
    return !scenario->feedbacks.count && (perform == command_run || perform == command_watch ||
                                          call_has(call, OPTION_CHECKSUMS) || call_has(call, OPTION_AGAINST));
}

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
    scenario->trace_command =
        is_traceable(call, scenario) ? subject_trace_command(call, &scenario->arena, scenario) : NULL;
    return valid;
}

static bool act_on(Call *call, const char *scenario, bool observable, bool (*act)(Call *call, const Subject *subject)) {
    CompileOptions compiling = {.observable = observable, .unoptimized = call_has(call, OPTION_NO_OPTIMIZE)};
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

bool with_subject(Call *call, const char *scenario, bool (*act)(Call *call, const Subject *subject)) {
    return act_on(call, scenario, false, act);
}

bool with_observable_subject(Call *call, const char *scenario, bool (*act)(Call *call, const Subject *subject)) {
    return act_on(call, scenario, true, act);
}
