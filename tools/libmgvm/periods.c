#include "tools/libmgvm/periods.h"

#include <dlfcn.h>
#include <math.h>

#include "vm/base/file.h"
#include "vm/data/csv.h"
#include "vm/data/json.h"
#include "vm/exec/intervene.h"

typedef struct Coupled {
    const Feedback *feedback; // NULL for the host's
    mgvm_feedback *before, *after;
    void *context;
    void *library;
    void (*close)(void *context);
    Pipe *pipe;
    int32_t code; // in Model.feedbacks
} Coupled;

// ---- The model language. The context of the period is its Coupled

typedef struct {
    mgvm_period *period;
    bool after;
} Consulting;

static void consult(Attempt *call, void *context) {
    const Consulting *consulting = context;
    mgvm_period *period = consulting->period;
    const FeedbackCode *code = &period->member->build->model->feedbacks.items[((Coupled *)period->context)->code];
    int32_t function = consulting->after ? code->after : code->before;
    Value arguments[] = {{.i = period->index}, {.f = period->start}, {.f = period->end}};
    if (function != NONE)
        live_consult(&period->member->live, code, function, arguments, &period->stop, &call->diags);
}

static mgvm_error *code_before(mgvm_period *period) {
    return attempt(MGVM_ERROR_RUN, consult, &(Consulting){period, false});
}

static mgvm_error *code_after(mgvm_period *period) {
    return attempt(MGVM_ERROR_RUN, consult, &(Consulting){period, true});
}

// ---- Shared libraries

// A host such as Python loads libmgvm for itself alone, and a feedback that is not linked with it would not find it.
static void share_own_symbols(void) {
    Dl_info own;
    void *handle =
        dladdr((void *)share_own_symbols, &own) ? dlopen(own.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL) : NULL;
    if (handle)
        dlclose(handle);
}

static bool load_library(Coupled *coupled, Diags *diags) {
    share_own_symbols();
    coupled->library = dlopen(coupled->feedback->path, RTLD_NOW);
    if (!coupled->library) {
        diag_error(diags, "cannot load the feedback: %s", dlerror());
        return false;
    }
    coupled->before = (mgvm_feedback *)dlsym(coupled->library, "mgvm_feedback_before");
    coupled->after = (mgvm_feedback *)dlsym(coupled->library, "mgvm_feedback_after");
    coupled->close = (void (*)(void *))dlsym(coupled->library, "mgvm_feedback_close");
    if (!coupled->before && !coupled->after)
        diag_file_error(diags, coupled->feedback->path, "defines neither mgvm_feedback_before nor mgvm_feedback_after");
    return coupled->before || coupled->after;
}

// ---- Opening and closing

bool periods_check(const mgvm_run *run, Diags *diags) {
    FOR_EACH (feedback, run->edition->scenario.feedbacks) {
        if (feedback->coupling == COUPLING_CODE || run->allow_exec)
            continue;
        diag_error(diags, "the scenario has a feedback that %s '%s', which could do anything; --allow-exec allows it",
                   feedback->coupling == COUPLING_COMMAND ? "starts the program" : "loads the library",
                   feedback->coupling == COUPLING_COMMAND ? feedback->command.items[0] : feedback->path);
        return false;
    }
    return true;
}

static void lock(const mgvm_member *member) {
    if (member->lock)
        pthread_mutex_lock(member->lock);
}

static void unlock(const mgvm_member *member) {
    if (member->lock)
        pthread_mutex_unlock(member->lock);
}

bool periods_open(mgvm_member *member, Diags *diags) {
    int32_t codes = 0;
    member->cursor = (Cursor){.origin = member->live.time};
    FOR_EACH (feedback, member->run->edition->scenario.feedbacks) {
        Coupled *coupled = VEC_PUSH(NULL, &member->feedbacks, (Coupled){feedback, .code = codes});
        if (feedback->coupling == COUPLING_LIBRARY && !load_library(coupled, diags))
            return false;
        if (feedback->coupling == COUPLING_COMMAND && !pipe_open(&coupled->pipe, feedback, member->cancel, diags))
            return false;
        if (feedback->coupling != COUPLING_LIBRARY) {
            coupled->before = coupled->pipe ? protocol_before : code_before;
            coupled->after = coupled->pipe ? protocol_after : code_after;
            coupled->context = coupled->pipe;
        }
        codes += feedback->coupling == COUPLING_CODE;
    }
    FOR_EACH (host, member->run->hosts)
        VEC_PUSH(NULL, &member->feedbacks, (Coupled){NULL, host->before, host->after, .context = host->context});
    return true;
}

bool periods_end(mgvm_member *member, Diags *diags) {
    FOR_EACH (coupled, member->feedbacks)
        if (coupled->pipe && !pipe_end(coupled->pipe, diags))
            return false;
    return true;
}

void periods_close(mgvm_member *member) {
    FOR_EACH (coupled, member->feedbacks) {
        pipe_close(coupled->pipe);
        if (coupled->close && coupled->context) {
            lock(member);
            coupled->close(coupled->context);
            unlock(member);
        }
        if (coupled->library)
            dlclose(coupled->library);
    }
    mem_free(member->feedbacks.items);
}

// ---- Calling

static double period_length(const mgvm_member *member) {
    double length = member->run->edition->scenario.periods.length;
    return length > 0 ? length : 1;
}

// Periods start on a multiple of their length unless the scenario says otherwise, so that members agree on them.
static double period_start(const mgvm_member *member, int64_t index) {
    const Periods *periods = &member->run->edition->scenario.periods;
    double length = period_length(member);
    return (periods->has_start ? periods->start : floor(member->cursor.origin / length) * length) +
           (double)index * length;
}

// What rounding leaves between the last boundary and the end of the simulation is no period of its own.
static double period_end(const mgvm_member *member, int32_t index) {
    double end = period_start(member, (int64_t)index + 1), last = live_end(&member->live);
    return end > last - period_length(member) * 1e-9 ? last : end;
}

static void note_period(const Coupled *coupled, const mgvm_period *period, bool after, Diags *diags) {
    const Feedback *feedback = coupled->feedback;
    Buf note = {.arena = &diags->arena};
    buf_puts(&note, feedback ? "in the feedback '" : "in a feedback of the host");
    for (int32_t i = 0; feedback && i < feedback->command.count; i++)
        buf_printf(&note, "%s%s", i ? " " : "", feedback->command.items[i]);
    if (feedback)
        buf_printf(&note, "%s'", feedback->coupling == COUPLING_COMMAND ? "" : path_name(feedback->path));
    buf_printf(&note, ", %s period %d", after ? "after" : "before", period->index);
    if (!isnan(period->start))
        buf_printf(&note, ", at time %.15g, in member %d", mgvm_member_time(period->member),
                   mgvm_member_index(period->member));
    diag_add(diags, DIAG_NOTE, NULL, (Pos){0}, "%s", note.text);
}

// Programs and model code are apart for each member, and need not wait for those of the others.
static bool call_one(mgvm_member *member, Coupled *coupled, mgvm_period period, bool after, Diags *diags) {
    mgvm_feedback *function = after ? coupled->after : coupled->before;
    bool is_shared = !coupled->feedback || coupled->library;
    if (!function)
        return true;
    period.settings = coupled->feedback ? coupled->feedback->settings : "{}";
    period.context = is_shared || coupled->pipe ? coupled->context : coupled;
    if (is_shared)
        lock(member);
    member->busy++;
    mgvm_error *error = function(&period);
    member->busy--;
    if (is_shared)
        unlock(member);
    if (coupled->library)
        coupled->context = period.context;
    member->cursor.is_last |= period.stop;
    if (error_take(error, diags) && live_check(&member->live, false, diags))
        return true;
    note_period(coupled, &period, after, diags);
    return false;
}

bool periods_call(mgvm_member *member, bool after, Diags *diags) {
    int32_t index = member->cursor.index;
    mgvm_period period = {member, index, NAN, .end = NAN};
    if (member->build->model->time_based) {
        period.start = period_start(member, index);
        period.end = period_end(member, index);
    }
    if (atomic_load(member->cancel)) {
        diag_error(diags, "the run was interrupted");
        return false;
    }
    member->cursor.begun = !after;
    member->cursor.closing = after;
    FOR_EACH (coupled, member->feedbacks)
        if (!call_one(member, coupled, period, after, diags))
            return false;
    member->cursor.closing = false;
    return true;
}

// ---- Time

// A simulation without an end has periods for as long as it has events.
static bool has_period(const mgvm_member *member) {
    const Cursor *cursor = &member->cursor;
    const Live *live = &member->live;
    int32_t count = member->run->edition->scenario.periods.count;
    if (cursor->begun)
        return member->feedbacks.count > 0;
    if (!member->feedbacks.count || cursor->is_last || cursor->index >= (count ? count : INT32_MAX) ||
        live->state != LIVE_PAUSED)
        return false;
    double end = live_end(live);
    if (!isfinite(end))
        return machine_has_events(live->own.machine);
    return (cursor->index ? period_end(member, cursor->index - 1) : period_start(member, 0)) < end;
}

bool periods_advance(mgvm_member *member, double time, Diags *diags) {
    Live *live = &member->live;
    for (Cursor *cursor = &member->cursor; has_period(member); cursor->index++) {
        double start = period_start(member, cursor->index), end = period_end(member, cursor->index);
        // The first period also holds the events at its very start.
        if (!cursor->begun && start >= time && (cursor->index > 0 || start > live->time))
            break;
        if (!cursor->begun &&
            ((start > live->time && !live_advance(live, start, diags)) || !periods_call(member, false, diags)))
            return false;
        if (end > time)
            break;
        if (!live_advance(live, end, diags) || !periods_call(member, true, diags))
            return false;
    }
    return live_advance(live, time, diags);
}

bool periods_finish(mgvm_member *member, Diags *diags) {
    return (!member->feedbacks.count || periods_advance(member, INFINITY, diags)) && live_finish(&member->live, diags);
}

// A snapshot that a feedback takes counts as taken after all the feedbacks of that moment.
Cursor periods_saved(const mgvm_member *member) {
    Cursor saved = member->cursor;
    saved.index += saved.closing;
    saved.closing = false;
    saved.known = member->feedbacks.count > 0;
    saved.start = period_start(member, saved.index);
    saved.length = period_length(member);
    return saved;
}

// With other periods, it goes on with the first of them that has not begun before its time.
void periods_resume(mgvm_member *member, const Cursor *saved) {
    member->cursor = *saved;
    if (!member->feedbacks.count ||
        (saved->known && saved->start == period_start(member, saved->index) && saved->length == period_length(member)))
        return;
    double passed = ceil((member->live.time - period_start(member, 0)) / period_length(member) - 1e-9);
    bool is_fresh = member->live.time == saved->origin;
    member->cursor =
        (Cursor){.origin = saved->origin, .index = is_fresh ? 0 : (int32_t)fmin(fmax(passed, 0), INT32_MAX)};
}

// ---- Settings

typedef struct {
    const char *settings, *name;
    double value;
} Setting;

static void read_setting(Attempt *call, void *context) {
    Setting *setting = context;
    Sources sources = {.arena = &call->scratch};
    Span text = span_of(setting->settings);
    const Json *json =
        json_parse(&sources, sources_add(&sources, "settings", text.text, text.size, SOURCE_GENERATED), &call->diags);
    const Json *item = json_get(json, setting->name);
    Number number;
    if (item && item->kind == JSON_BOOL)
        setting->value = *item->text == 't';
    else if (item && item->kind == JSON_NUMBER && number_parse(span_of(item->text), &number))
        setting->value = number.value;
}

double mgvm_period_setting(const mgvm_period *period, const char *name, double otherwise) {
    Setting setting = {period->settings, name, otherwise};
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, read_setting, &setting);
    mgvm_error_free(error);
    return error ? NAN : setting.value;
}
