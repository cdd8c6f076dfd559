// mgvm report: results, and how they differ from a baseline, as one page that needs nothing else.
#include <string.h>

#include "tools/libmgvm/open.h"
#include "tools/mgvm/console.h"
#include "tools/web/content.h"
#include "tools/web/html.h"

enum { MOST_CHANGES = 500 };

static void add_text(Buf *out, const char *before, const char *text) {
    buf_puts(out, before);
    if (text)
        json_add_string(out, text);
    else
        buf_puts(out, "null");
}

// A change is [parameter, levels, in the baseline, in the results]; see ParameterChange.
static void add_changes(Buf *out, const Stored *results, const Stored *baseline) {
    ParameterChanges changes = compare_parameters(out->arena, baseline, results);
    buf_printf(out, ",\"change_count\":%d,\"changes\":[", changes.count);
    for (int32_t i = 0; i < changes.count && i < MOST_CHANGES; i++) {
        const ParameterChange *change = &changes.items[i];
        add_text(out, i ? ",[" : "[", change->name);
        add_text(out, ",", change->levels);
        add_text(out, ",", change->was);
        add_text(out, ",", change->now);
        buf_puts(out, "]");
    }
    buf_puts(out, "]");
}

static void add_run(Buf *out, const Stored *results, const Stored *baseline) {
    content_open_summary(out, results, baseline);
    add_text(out, ",\"seed\":", results->seed);
    if (baseline) {
        buf_puts(out, ",\"reference\":\"baseline\",\"baseline\":");
        add_run(out, baseline, NULL);
        add_changes(out, results, baseline);
    }
    buf_puts(out, "}");
}

static void add_content(Buf *body, const Stored *results, const Stored *baseline) {
    const Model *model = results->model;
    Buf about = {.arena = body->arena}, run = {.arena = body->arena};
    content_add_model(&about, model, &results->scenario, false);
    html_add_json(body, "model", about.text);
    add_run(&run, results, baseline);
    html_add_json(body, "run", run.text);
    for (int32_t i = 0; i < model->tables.count; i++) {
        Arena scratch = {0};
        Buf table = {.arena = &scratch};
        content_add_table(&table, results, i, baseline);
        html_add_json(body, arena_printf(&scratch, "table-%s", model->tables.items[i].name), table.text);
        arena_free(&scratch);
    }
}

// Scenarios that have no name, or the same one, go by their paths.
static void tell_apart(const Call *call, Stored *results, Stored *baseline) {
    bool alike = baseline && strcmp(results->scenario.name, baseline->scenario.name) == 0;
    if (alike || !*results->scenario.name)
        results->scenario.name = call_operand(call, 0);
    if (baseline && (alike || !*baseline->scenario.name))
        baseline->scenario.name = call_operand(call, 1);
}

static bool write_report(Call *call, Stored *results, Stored *baseline) {
    static const char *const styles[] = {"page/base.css", "page/page.css", NULL};
    static const char *const scripts[] = {CONTENT_SCRIPTS, "page/report.js", NULL};
    const Model *model = results->model;
    const char *path = call_text(call, OPTION_OUTPUT), *language = call_text(call, OPTION_LANG);
    if (model_language(model, language, &call->diags) == NONE)
        return false;
    Buf body = {.arena = &call->arena}, page = {.arena = &call->arena};
    tell_apart(call, results, baseline);
    add_content(&body, results, baseline);
    const char *title =
        arena_printf(&call->arena, "%s%s%s", model->name, *model->name ? ": " : "", results->scenario.name);
    html_add_page(&page, &(Page){title, language ? language : "", styles, scripts, body.text, false});
    if (!file_replace(path, page.text, page.length, &call->diags))
        return false;
    console_say(call, "%s in %s", counted(&call->arena, model->tables.count, "table", "tables"), path);
    return true;
}

bool command_report(Call *call) {
    Stored results = {0}, baseline = {0};
    const char *other = call_operand(call, 1);
    bool done = stored_open(&results, call_operand(call, 0), &call->diags) &&
                (!other || stored_open(&baseline, other, &call->diags)) &&
                write_report(call, &results, other ? &baseline : NULL);
    stored_close(&results);
    stored_close(&baseline);
    return done;
}
