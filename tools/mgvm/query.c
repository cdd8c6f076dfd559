// mgvm query: the values that a path matches. It needs nothing of the library but mgvm.h.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tools/libmgvm/error.h"
#include "tools/mgvm/console.h"
#include "vm/data/scenario.h"

typedef struct {
    mgvm_model *model;
    mgvm_run *run;
    mgvm_query *query;
    mgvm_results *results;
    mgvm_member *member;
    char *text;
} Held;

static void show_log(void *context, int32_t member, const char *text) {
    (void)context;
    (void)member;
    (void)fputs(text, stderr);
}

static mgvm_error *warn(const mgvm_run *run, mgvm_error *error) {
    (void)fputs(mgvm_run_warnings(run), stderr);
    return error;
}

static mgvm_error *apply_options(Call *call, mgvm_run *run) {
    mgvm_error *error = call->operands.count > 2 ? warn(run, mgvm_run_read(run, call_operand(call, 1))) : NULL;
    FOR_EACH (assignment, call->given[OPTION_SET]) {
        const char *sign = assignment_sign(*assignment);
        const char *target = arena_copy(&call->arena, *assignment, (size_t)(sign - *assignment));
        error = error ? error : warn(run, mgvm_run_set(run, target, sign + 1));
    }
    FOR_EACH (path, call->given[OPTION_ALLOW_READ])
        error = error ? error : mgvm_run_allow_path(run, *path, false);
    FOR_EACH (path, call->given[OPTION_ALLOW_WRITE])
        error = error ? error : mgvm_run_allow_path(run, *path, true);
    mgvm_run_set_threads(run, (int32_t)call_number(call, OPTION_THREADS, 0));
    mgvm_run_allow_exec(run, call_has(call, OPTION_ALLOW_EXEC));
    mgvm_run_watch(run, call_has(call, OPTION_QUIET) ? NULL : show_log, NULL, NULL);
    return error ? error : mgvm_run_set_members(run, (int32_t)call_number(call, OPTION_MEMBERS, mgvm_run_members(run)));
}

// It simulates no more than the path needs. Tables alone are those of the whole run, unless a member or a time is
// named.
static mgvm_error *reach(Call *call, Held *held) {
    bool tables = mgvm_query_reads(held->query, MGVM_TABLE), timed = call_has(call, OPTION_AT);
    bool entities = mgvm_query_reads(held->query, MGVM_ENTITY), time_based = mgvm_model_is_time_based(held->model);
    if (entities && !tables && !time_based && !mgvm_query_reads(held->query, MGVM_PARAMETER))
        return mgvm_error_new("the entities of a case-based model exist only within their cases; "
                              "'mgvm run --microdata' writes them out");
    if (tables && !timed && !(entities && time_based) && !call_has(call, OPTION_MEMBER)) {
        mgvm_error *error = mgvm_run_execute(held->run, &held->results);
        return error ? error : mgvm_results_member(held->results, &held->member);
    }
    mgvm_error *error = mgvm_member_start(held->run, (int32_t)call_number(call, OPTION_MEMBER, 0), &held->member);
    if (!error && (timed || (entities && time_based)))
        return mgvm_member_advance(held->member, call_number(call, OPTION_AT, INFINITY));
    return !error && tables ? mgvm_member_finish(held->member) : error;
}

static mgvm_error *answer(Call *call, Held *held) {
    mgvm_format format = call_has(call, OPTION_JSON)  ? MGVM_FORMAT_JSON
                         : call_has(call, OPTION_CSV) ? MGVM_FORMAT_CSV
                                                      : MGVM_FORMAT_TABLE;
    mgvm_error *error = mgvm_model_open(call_operand(call, 0), &held->model);
    if (error)
        return error;
    (void)fputs(mgvm_model_warnings(held->model), stderr);
    error = mgvm_query_compile(held->model, VEC_LAST(call->operands), &held->query);
    error = error ? error : mgvm_run_new(held->model, &held->run);
    error = error ? error : apply_options(call, held->run);
    error = error ? error : reach(call, held);
    return error ? error : mgvm_query_format(held->query, held->member, format, &held->text);
}

bool command_query(Call *call) {
    if (call_has(call, OPTION_JSON) && call_has(call, OPTION_CSV))
        return call_misuse(call, "give --json or --csv, not both");
    Held held = {0};
    bool done = error_take(answer(call, &held), &call->diags) &&
                console_print(call, &(Buf){.text = held.text, .length = strlen(held.text)});
    mgvm_free(held.text);
    mgvm_member_free(held.member);
    mgvm_results_free(held.results);
    mgvm_query_free(held.query);
    mgvm_run_free(held.run);
    mgvm_model_free(held.model);
    return done;
}
