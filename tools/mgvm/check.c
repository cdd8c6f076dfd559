// mgvm check: all the errors of a model, and warnings of the mistakes that would give wrong numbers silently.
#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "vm/data/json.h"

static int count_of(const Diags *diags, DiagLevel level) {
    int count = 0;
    FOR_EACH (diag, diags->list)
        count += diag->level == level;
    return count;
}

static void add_fields(Buf *out, const Diag *diag) {
    buf_puts(out, "\"file\": ");
    if (diag->path)
        json_add_string(out, diag->path);
    else
        buf_puts(out, "null");
    if (diag->line)
        buf_printf(out, ", \"line\": %d, \"column\": %d, \"message\": ", diag->line, diag->column);
    else
        buf_puts(out, ", \"line\": null, \"column\": null, \"message\": ");
    json_add_string(out, diag->message);
}

static void add_json(Buf *out, const Diags *diags) {
    buf_printf(out, "{\"errors\": %d, \"warnings\": %d, \"messages\": [", count_of(diags, DIAG_ERROR),
               count_of(diags, DIAG_WARNING));
    const Diag *first = diags->list.items, *end = first + diags->list.count;
    for (const Diag *diag = first; diag < end;) {
        buf_printf(out, "%s\n  {\"severity\": \"%s\", ", diag > first ? "," : "",
                   diag->level == DIAG_ERROR ? "error" : "warning");
        add_fields(out, diag++);
        buf_puts(out, ", \"notes\": [");
        for (const char *opening = "{"; diag < end && diag->level == DIAG_NOTE; diag++, opening = ", {") {
            buf_puts(out, opening);
            add_fields(out, diag);
            buf_putc(out, '}');
        }
        buf_puts(out, "]}");
    }
    buf_puts(out, diags->list.count ? "\n]}\n" : "]}\n");
}

bool command_check(Call *call) {
    Model *model = model_open(call_operand(call, 0), &(CompileOptions){.warns = true}, &call->diags);
    bool is_sound = model != NULL;
    if (model)
        model_free(model);
    if (call->diags.out_of_memory)
        return false;
    if (call_has(call, OPTION_JSON)) {
        Buf text = {.arena = &call->arena};
        add_json(&text, &call->diags);
        diags_free(&call->diags);
        return console_print(call, &text) && is_sound;
    }
    int errors = count_of(&call->diags, DIAG_ERROR), warnings = count_of(&call->diags, DIAG_WARNING);
    console_report(call);
    console_say(call, "%s and %s", counted(&call->arena, errors, "error", "errors"),
                counted(&call->arena, warnings, "warning", "warnings"));
    return is_sound;
}
