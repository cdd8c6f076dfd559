// mgvm_query and mgvm_match. Reading, writing and listing are all visits.
#include "vm/query/query.h"

#include <inttypes.h>
#include <math.h>

#include "tools/libmgvm/handles.h"
#include "vm/data/cells.h"

// ---- Compiling

typedef struct {
    const mgvm_model *model;
    const char *path;
    mgvm_query *query;
} Compiling;

static void compile_query(Attempt *call, void *context) {
    Compiling *compiling = context;
    mgvm_query *query = compiling->query = mem_alloc(sizeof(mgvm_query));
    query->model = model_hold(compiling->model);
    query->build = rebuild_for(compiling->model, NULL, &call->diags);
    if (query->build)
        query_compile(&query->query, query->build->model, compiling->path, &call->diags);
}

mgvm_error *mgvm_query_compile(const mgvm_model *model, const char *path, mgvm_query **query) {
    Compiling compiling = {model, path, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_PATH, compile_query, &compiling);
    if (error)
        mgvm_query_free(compiling.query);
    *query = error ? NULL : compiling.query;
    return error;
}

void mgvm_query_free(mgvm_query *query) {
    if (!query)
        return;
    query_free(query->query);
    rebuild_release(query->build);
    mgvm_model_free(query->model);
    mem_free(query);
}

bool mgvm_query_reads(const mgvm_query *query, mgvm_symbol_kind kind) {
    static const QueryReads reads[] = {READS_PARAMETERS, READS_TABLES, READS_ENTITIES, READS_SETS};
    return kind < COUNT_OF(reads) && (query_reads(query->query) & reads[kind]);
}

// ---- Visiting

typedef struct Visiting {
    const mgvm_query *query;
    mgvm_member *member;
    mgvm_visit *value, *enter, *leave;
    void *context;
    bool may_be_empty;
    bool (*check)(void *context, Diags *diags); // before any write takes effect; or NULL
    Attempt *call;
    VEC(Write) writes;
    Buf path, text;
    bool exhausted; // memory ran out within a callback
} Visiting;

static bool pass_on(Visiting *visiting, mgvm_visit *visit, const Match *match) {
    mgvm_error *error = visit ? visit(visiting->context, &(mgvm_match){match, visiting}) : NULL;
    if (visiting->exhausted)
        diag_out_of_memory(&visiting->call->diags);
    return attempt_take(visiting->call, error) && !visiting->exhausted;
}

static bool on_value(void *context, const Match *match) {
    return pass_on(context, ((Visiting *)context)->value, match);
}

static bool on_enter(void *context, const Match *match) {
    return pass_on(context, ((Visiting *)context)->enter, match);
}

static bool on_leave(void *context, const Match *match) {
    return pass_on(context, ((Visiting *)context)->leave, match);
}

static const Results *tables_of(void *live, Diags *diags) {
    return live_results(live, diags);
}

static const uint8_t *entity_of(void *live, uint32_t entity, Diags *diags) {
    return live_entity(live, entity, diags);
}

static void walk(Attempt *call, void *context) {
    Visiting *visiting = context;
    Live *live = &visiting->member->live;
    visiting->call = call;
    visiting->path.arena = visiting->text.arena = &call->scratch;
    if (visiting->query->model != visiting->member->run->model)
        diag_error(&call->diags, "the query was compiled for another model");
    if (call->diags.errors || !live_check(live, false, &call->diags))
        return;
    Queried queried = {visiting->member->build->model,
                       &live->edition->scenario,
                       live->own.machine,
                       live->time,
                       tables_of,
                       entity_of,
                       live};
    Visitor visitor = {on_value, visiting->enter ? on_enter : NULL, visiting->leave ? on_leave : NULL, visiting};
    int32_t step;
    WalkStatus status = query_walk(visiting->query->query, &queried, &visitor, &step, &call->diags);
    if (status == WALK_EMPTY && !visiting->may_be_empty) {
        call->kind = MGVM_ERROR_NO_MATCH;
        query_report_empty(visiting->query->query, step, &call->diags);
    }
    if (call->diags.errors || (visiting->check && !visiting->check(visiting->context, &call->diags)))
        return;
    if (visiting->writes.count && visiting->member->visits > 1)
        diag_error(&call->diags, "during a visit, a member is written only through the visit's own matches");
    else if (!live_write(live, visiting->writes.items, (size_t)visiting->writes.count, &call->diags) &&
             live->state == LIVE_FAILED)
        call->kind = MGVM_ERROR_RUN;
}

static mgvm_error *visit(Visiting visiting) {
    visiting.member->busy++;
    visiting.member->visits++;
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, walk, &visiting);
    visiting.member->visits--;
    visiting.member->busy--;
    return error;
}

mgvm_error *mgvm_query_visit(const mgvm_query *query, mgvm_member *member, mgvm_visit *value, mgvm_visit *enter,
                             mgvm_visit *leave, void *context) {
    return visit((Visiting){query, member, value, enter, leave, .context = context});
}

// ---- Matches

// These are called from the host's code, which running out of memory must not jump through.
static void within_callback(mgvm_match *match, void (*work)(mgvm_match *match, const void *given), const void *given) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        work(match, given);
    else
        match->visiting->exhausted = true;
    mem_guard_pop(&guard);
}

static void make_path(mgvm_match *match, const void *unused) {
    (void)unused;
    match->visiting->path.length = 0;
    match_add_path(match->match, &match->visiting->path);
}

const char *mgvm_match_path(mgvm_match *match) {
    within_callback(match, make_path, NULL);
    return buf_text(&match->visiting->path);
}

const char *mgvm_match_name(const mgvm_match *match) {
    return match->match->name;
}

mgvm_type mgvm_match_type(const mgvm_match *match) {
    return type_of(match->match->scalar, match->match->model, match->match->enumeration);
}

double mgvm_match_number(const mgvm_match *match) {
    return match->match->number;
}

bool match_add_text(const Match *match, Buf *out) {
    char space[NUMBER_TEXT_SIZE];
    mgvm_type type = type_of(match->scalar, match->model, match->enumeration);
    const Enumeration *levels = &match->model->enumerations.items[type == MGVM_LEVEL ? match->enumeration : 0];
    bool is_level = type == MGVM_LEVEL && match->integer >= 0 && match->integer < levels->levels.count;
    if (type == MGVM_TEXT || is_level)
        buf_puts(out, is_level ? levels->levels.items[match->integer].external : match->text);
    else if (type == MGVM_BOOL)
        buf_puts(out, match->integer ? "true" : "false");
    else if (match->scalar == SCALAR_F32)
        buf_add(out, space, (size_t)number_format_float((float)match->number, space));
    else if (type == MGVM_REAL || isnan(match->number))
        number_add(out, match->number);
    else
        buf_printf(out, match->scalar == SCALAR_U64 ? "%" PRIu64 : "%" PRId64, match->integer);
    return type == MGVM_TEXT || is_level || isinf(match->number);
}

static void make_text(mgvm_match *match, const void *unused) {
    (void)unused;
    match->visiting->text.length = 0;
    match_add_text(match->match, &match->visiting->text);
}

const char *mgvm_match_text(mgvm_match *match) {
    within_callback(match, make_text, NULL);
    return buf_text(&match->visiting->text);
}

static void add_write(mgvm_match *match, const void *given) {
    Arena *arena = &match->visiting->call->scratch;
    Write *write = VEC_PUSH(arena, &match->visiting->writes, *(const Write *)given);
    write->text = write->text ? arena_string(arena, write->text) : NULL;
}

static mgvm_error *set_match(mgvm_match *match, double number, const char *text) {
    const Match *found = match->match;
    if (found->kind == MATCH_OTHER)
        return error_of(MGVM_ERROR_INPUT, "%s cannot be set: only parameters and attributes can",
                        mgvm_match_path(match));
    within_callback(match, add_write,
                    &(Write){found->kind == MATCH_PARAMETER ? found->index : NONE, found->index, found->owner,
                             found->cell, number, text});
    return NULL;
}

mgvm_error *mgvm_match_set(mgvm_match *match, double value) {
    return set_match(match, value, NULL);
}

mgvm_error *mgvm_match_set_text(mgvm_match *match, const char *value) {
    return set_match(match, NAN, value);
}

// ---- Numbers

typedef VEC(double) Numbers;

static mgvm_error *add_number(void *numbers, mgvm_match *match) {
    VEC_PUSH(NULL, (Numbers *)numbers, match->match->number);
    return NULL;
}

mgvm_error *mgvm_query_read(const mgvm_query *query, mgvm_member *member, double **values, size_t *count) {
    Numbers numbers = {0};
    mgvm_error *error = visit((Visiting){query, member, add_number, .context = &numbers, .may_be_empty = true});
    if (error)
        mem_free(numbers.items);
    *values = error ? NULL : numbers.items;
    *count = error ? 0 : (size_t)numbers.count;
    return error;
}

typedef struct {
    const double *values; // one for each match, or NULL for the same to all
    size_t count, matches;
    double number;
    const char *text;
} Filling;

static mgvm_error *fill_match(void *context, mgvm_match *match) {
    Filling *filling = context;
    size_t index = filling->matches++;
    return set_match(match, index < filling->count ? filling->values[index] : filling->number, filling->text);
}

static bool check_count(void *context, Diags *diags) {
    const Filling *filling = context;
    if (filling->count != filling->matches)
        diag_error(diags, "the query has %zu match%s, and %zu value%s given", filling->matches,
                   filling->matches == 1 ? "" : "es", filling->count, filling->count == 1 ? " is" : "s are");
    return filling->count == filling->matches;
}

mgvm_error *mgvm_query_write(const mgvm_query *query, mgvm_member *member, const double *values, size_t count) {
    return visit((Visiting){query, member, fill_match, .context = &(Filling){values, .count = count},
                            .may_be_empty = true, .check = check_count});
}

static mgvm_error *fill(const mgvm_query *query, mgvm_member *member, Filling filling, size_t *matches) {
    mgvm_error *error = visit((Visiting){query, member, fill_match, .context = &filling, .may_be_empty = true});
    if (matches)
        *matches = error ? 0 : filling.matches;
    return error;
}

mgvm_error *mgvm_query_fill(const mgvm_query *query, mgvm_member *member, double value, size_t *matches) {
    return fill(query, member, (Filling){.number = value}, matches);
}

mgvm_error *mgvm_query_fill_text(const mgvm_query *query, mgvm_member *member, const char *value, size_t *matches) {
    return fill(query, member, (Filling){.text = value}, matches);
}

// ---- Queries for one use

static mgvm_error *keep_number(void *context, mgvm_match *match) {
    Filling *filling = context;
    filling->number = match->match->number;
    return filling->matches++ ? error_of(MGVM_ERROR_INPUT, "'%s' has more than one match; the second is %s",
                                         filling->text, mgvm_match_path(match))
                              : NULL;
}

mgvm_error *mgvm_member_get(mgvm_member *member, const char *path, double *value) {
    mgvm_query *query;
    Filling found = {.text = path};
    mgvm_error *error = mgvm_query_compile(member->run->model, path, &query);
    error = error ? error : mgvm_query_visit(query, member, keep_number, NULL, NULL, &found);
    mgvm_query_free(query);
    *value = error ? NAN : found.number;
    return error;
}

mgvm_error *mgvm_member_set(mgvm_member *member, const char *path, double value) {
    mgvm_query *query;
    mgvm_error *error = mgvm_query_compile(member->run->model, path, &query);
    error = error ? error : mgvm_query_fill(query, member, value, NULL);
    mgvm_query_free(query);
    return error;
}
