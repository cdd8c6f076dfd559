#include "tools/web/site.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/web/content.h"
#include "tools/web/html.h"
#include "vm/data/scenario.h"

enum { OK = 200, NOT_FOUND = 404, WRONG_METHOD = 405, CONFLICT = 409, INVALID = 422 };

static void add_text(Buf *out, const char *key, const char *text) {
    buf_printf(out, ",\"%s\":", key);
    json_add_string(out, text ? text : "");
}

// The place of a message about the edits means nothing to the user, who never saw them as text.
static void add_messages(Buf *out, const Diags *diags) {
    static const char *const levels[] = {[DIAG_ERROR] = "error", [DIAG_WARNING] = "warning", [DIAG_NOTE] = "note"};
    buf_puts(out, "\"messages\":[");
    FOR_EACH (diag, diags->list) {
        buf_printf(out, "%s{\"level\":\"%s\"", diag > diags->list.items ? "," : "", levels[diag->level]);
        add_text(out, "message", diag->message);
        if (diag->path && strcmp(diag->path, EDITS_NAME) != 0) {
            add_text(out, "path", diag->path);
            add_text(out, "source", diag->line_text);
            buf_printf(out, ",\"line\":%d,\"column\":%d", diag->line, diag->column);
        }
        buf_puts(out, "}");
    }
    if (diags->out_of_memory)
        buf_printf(out, "%s{\"level\":\"error\",\"message\":\"out of memory\"}", diags->list.count ? "," : "");
    buf_puts(out, "]");
}

// ---- The state

// What the tables in view are set beside, if anything.
static const Run *reference_of(const Site *site, const char **kind) {
    const Loop *loop = site->loop;
    const Run *run = loop->shown;
    *kind = site->kept ? "kept" : run->is_variant ? "baseline" : "previous";
    if (site->kept)
        return site->kept == run ? NULL : site->kept;
    if (run->is_variant)
        return loop->baseline && run_has_size_of(loop->baseline, run) ? loop->baseline : NULL;
    return run->is_estimate ? loop->full : loop->before;
}

static void add_run(Site *site, Buf *out) {
    const Run *run = site->loop->shown;
    const char *kind;
    const Run *other = reference_of(site, &kind);
    const int64_t pair[] = {run->serial, other ? other->serial : 0};
    if (memcmp(pair, site->summarized, sizeof pair) != 0) {
        Stored results = run_as_stored(out->arena, run), reference = run_as_stored(out->arena, other ? other : run);
        buf_free(&site->summary);
        content_open_summary(&site->summary, &results, other && !run->is_estimate ? &reference : NULL);
        memcpy(site->summarized, pair, sizeof pair);
    }
    buf_printf(out, ",\"run\":%s,\"id\":\"%" PRId64 "-%" PRId64 "\",\"estimate\":%s,\"seconds\":%.3f",
               site->summary.text, pair[0], pair[1], run->is_estimate ? "true" : "false", run->seconds);
    buf_printf(out, ",\"time_share\":%g", run->scenario.time_share);
    add_text(out, "reference", other ? kind : "");
    buf_puts(out, "}");
}

// With ?after=VERSION it waits until there is something new.
static void get_state(Site *site, Request *request) {
    static const char *const stages[STAGE_COUNT] = {"compiling", "estimating", "running",  "baseline",
                                                    "done",      "failed",     "cancelled"};
    Loop *loop = site->loop;
    Buf *out = &request->reply;
    request->waits = !request->has_waited && strtoll(request_argument(request, "after"), NULL, 10) == loop->version;
    if (request->waits)
        return;
    buf_printf(out, "{\"version\":%" PRId64 ",\"stage\":\"%s\",\"percent\":%d,\"build\":%" PRId64 ",\"kept\":%s,",
               loop->version, stages[loop->stage], loop->percent, loop->build ? loop->build->serial : 0,
               site->kept ? "true" : "false");
    add_messages(out, &loop->diags);
    add_text(out, "log", task_log(&loop->task, out->arena));
    if (loop->shown)
        add_run(site, out);
    buf_puts(out, "}");
}

static void get_edits(Site *site, Request *request) {
    buf_puts(&request->reply, site->loop->edits.length ? site->loop->edits.text : "{}");
}

// ---- Content

static void get_page(Site *site, Request *request) {
    static const char *const styles[] = {"page/base.css", "page/page.css", NULL};
    static const char *const scripts[] = {CONTENT_SCRIPTS, "page/edits.js", "page/parameter.js", "page/serve.js", NULL};
    const char *language = call_text(site->loop->task.call, OPTION_LANG);
    request->type = "text/html; charset=utf-8";
    html_add_page(&request->reply, &(Page){"mgvm", language ? language : "", styles, scripts, "", true});
}

static void get_model(Site *site, Request *request) {
    const Build *build = site->loop->build;
    content_add_model(&request->reply, build->model, &build->scenario, true);
}

static void get_parameter(Site *site, Request *request) {
    const Build *build = site->loop->build;
    int32_t index = model_find_parameter(build->model, request_argument(request, "name"));
    if (index == NONE || build->model->parameters.items[index].role != ROLE_SCENARIO)
        request->status = NOT_FOUND;
    else
        content_add_parameter(&request->reply, build->model, &build->scenario, index);
}

// The reply says which run it is of, because another may have ended since the page last asked for the state.
static void get_table(Site *site, Request *request) {
    const Run *run = site->loop->shown;
    int32_t index = run ? model_find_table(run->build->model, request_argument(request, "name")) : NONE;
    if (index == NONE || !run->results.tables[index].values) {
        request->status = NOT_FOUND;
        return;
    }
    Buf *out = &request->reply;
    const char *kind;
    const Run *other = reference_of(site, &kind);
    Stored results = run_as_stored(out->arena, run), reference = run_as_stored(out->arena, other ? other : run);
    buf_puts(out, "{\"table\":");
    content_add_table(out, &results, index, other ? &reference : NULL);
    add_run(site, out);
    buf_puts(out, "}");
}

// ---- Actions

// Makes *run the last good build's scenario with the edits in the body, or replies with why it cannot.
static bool try_edits(const Site *site, Request *request, Run **run) {
    Diags diags = {0};
    hold_run(run, run_new(site->loop->build, 0));
    bool valid = run_edit(*run, request->body, &diags);
    if (!valid) {
        request->status = INVALID;
        buf_puts(&request->reply, "{");
        add_messages(&request->reply, &diags);
        buf_puts(&request->reply, "}");
    }
    diags_free(&diags);
    return valid;
}

static void post_run(Site *site, Request *request) {
    Run *run = NULL;
    if (try_edits(site, request, &run)) {
        loop_run(site->loop, request->body, false);
    }
    hold_run(&run, NULL);
}

static void post_scenario(Site *site, Request *request) {
    Run *run = NULL;
    if (try_edits(site, request, &run)) {
        if (run->is_variant)
            run->scenario.name = arena_printf(&run->scenario.arena, "%s, edited", run->scenario.name);
        record_add_scenario(&request->reply, run->build->model, &run->scenario);
    }
    hold_run(&run, NULL);
}

static void post_cancel(Site *site, Request *request) {
    (void)request;
    loop_cancel(site->loop);
}

static void post_keep(Site *site, Request *request) {
    hold_run(&site->kept, strcmp(request->body, "false") == 0 ? NULL : site->loop->full);
    site->loop->version++;
}

static const struct {
    const char *method, *path;
    void (*handle)(Site *site, Request *request);
    bool needs_build;
} routes[] = {
    {"GET", "/", get_page, false},
    {"GET", "/state", get_state, false},
    {"GET", "/edits", get_edits, false},
    {"GET", "/model", get_model, true},
    {"GET", "/parameter", get_parameter, true},
    {"GET", "/table", get_table, false},
    {"POST", "/run", post_run, true},
    {"POST", "/scenario", post_scenario, true},
    {"POST", "/cancel", post_cancel, false},
    {"POST", "/keep", post_keep, false},
};

void site_handle(void *context, Request *request) {
    Site *site = context;
    request->type = "application/json";
    request->status = NOT_FOUND;
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (strcmp(request->path, routes[i].path) != 0)
            continue;
        request->status = strcmp(request->method, routes[i].method) != 0 ? WRONG_METHOD
                          : routes[i].needs_build && !site->loop->build  ? CONFLICT
                                                                         : OK;
        if (request->status == OK)
            routes[i].handle(site, request);
    }
    buf_puts(&request->reply, request->reply.length ? "" : "{}");
}

void site_free(Site *site) {
    hold_run(&site->kept, NULL);
    buf_free(&site->summary);
}
