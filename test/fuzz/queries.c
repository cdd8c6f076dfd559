// The target that reads and writes a member of FUZZ_MODEL through a query.
#include <stdlib.h>

#include "test/fuzz/fuzz.h"
#include "tools/libmgvm/mgvm.h"

static mgvm_model *model;
static mgvm_member *member;
static mgvm_snapshot *start;

static void clean_up(void) {
    mgvm_snapshot_free(start);
    mgvm_member_free(member);
    mgvm_model_free(model);
}

static void set_up(void) {
    mgvm_run *run = NULL;
    if (mgvm_model_open(FUZZ_MODEL, &model) || mgvm_run_new(model, &run) || mgvm_member_start(run, 0, &member) ||
        mgvm_member_advance(member, 2.5) || mgvm_snapshot_take(member, &start) || atexit(clean_up) != 0)
        abort();
    mgvm_run_free(run);
}

static bool succeeds(mgvm_error *error) {
    mgvm_error_free(error);
    return !error;
}

void fuzz_query(const char *bytes, size_t size) {
    if (!model)
        set_up();
    Arena arena = {0};
    mgvm_query *query = NULL;
    char *text = NULL;
    if (succeeds(mgvm_query_compile(model, arena_copy(&arena, bytes, size), &query)) &&
        succeeds(mgvm_query_format(query, member, (mgvm_format)(size % 3), &text)) &&
        succeeds(mgvm_query_fill(query, member, (double)(size % 4), NULL))) {
        succeeds(mgvm_member_advance(member, 4));
        if (mgvm_member_restore(member, start))
            abort();
    }
    mgvm_free(text);
    mgvm_query_free(query);
    arena_free(&arena);
}
