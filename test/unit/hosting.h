// What the tests of libmgvm share. They use only mgvm.h, and their expected values are worked out by hand from the
// models in test/library.
#pragma once

#include <string.h>

#include "test/unit/expect.h"
#include "tools/libmgvm/mgvm.h"

#define TOWN "test/library/Town"

static inline void succeed_at(mgvm_error *error, const char *file, int line) {
    expect_at(!error, file, line, error ? mgvm_error_text(error) : "");
}

static inline void refused_at(mgvm_error *error, mgvm_error_kind kind, const char *words, const char *file, int line) {
    bool holds = error && mgvm_error_kind_of(error) == kind && strstr(mgvm_error_text(error), words);
    if (error && !holds)
        (void)fprintf(stderr, "got, of kind %d: %s\n", mgvm_error_kind_of(error), mgvm_error_text(error));
    expect_at(holds, file, line, words);
    mgvm_error_free(error);
}

static inline mgvm_error *join_text(void *text, mgvm_match *match) {
    size_t length = strlen(text);
    (void)snprintf((char *)text + length, 1000 - length, "%s%s", length ? " " : "", mgvm_match_text(match));
    return NULL;
}

// The values of all matches, with spaces between them.
static inline void matches_at(mgvm_member *member, const char *path, const char *expected, const char *file, int line) {
    char text[1000] = "";
    mgvm_query *query;
    succeed_at(mgvm_query_compile(mgvm_member_model(member), path, &query), file, line);
    succeed_at(mgvm_query_visit(query, member, join_text, NULL, NULL, text), file, line);
    mgvm_query_free(query);
    if (strcmp(text, expected) != 0)
        (void)fprintf(stderr, "%s gives: %s\n", path, text);
    expect_at(strcmp(text, expected) == 0, file, line, expected);
}

#define SUCCEED(call) succeed_at((call), __FILE__, __LINE__)
#define REFUSED(call, kind, words) refused_at((call), MGVM_ERROR_##kind, (words), __FILE__, __LINE__)
#define MATCHES(member, path, expected) matches_at((member), (path), (expected), __FILE__, __LINE__)

// The run keeps the model alive.
static inline mgvm_run *open_run(const char *path, const mgvm_model **kept) {
    mgvm_model *model;
    mgvm_run *run;
    SUCCEED(mgvm_model_open(path, &model));
    SUCCEED(mgvm_run_new(model, &run));
    mgvm_model_free(model);
    if (kept)
        *kept = model;
    return run;
}

static inline mgvm_member *member_at(mgvm_run *run, double time) {
    mgvm_member *member;
    SUCCEED(mgvm_member_start(run, 0, &member));
    SUCCEED(mgvm_member_advance(member, time));
    return member;
}

static inline mgvm_results *execute(mgvm_run *run) {
    mgvm_results *results;
    SUCCEED(mgvm_run_execute(run, &results));
    return results;
}

static inline mgvm_results *finish(mgvm_member *member) {
    mgvm_results *results;
    SUCCEED(mgvm_member_finish(member));
    SUCCEED(mgvm_member_results(member, &results));
    return results;
}

// Compares every bit of every table, and frees the first results.
static inline bool same_tables(const mgvm_model *model, mgvm_results *first, const mgvm_results *second) {
    bool same = mgvm_results_count(first, MGVM_EVENTS) == mgvm_results_count(second, MGVM_EVENTS);
    const mgvm_symbol *table;
    for (int32_t i = 0; (table = mgvm_model_symbol(model, MGVM_TABLE, i)); i++) {
        const double *left, *right;
        size_t count;
        SUCCEED(mgvm_results_table(first, table->name, MGVM_VALUE, &left, &count));
        SUCCEED(mgvm_results_table(second, table->name, MGVM_VALUE, &right, NULL));
        same &= memcmp(left, right, count * sizeof *left) == 0;
    }
    mgvm_results_free(first);
    return same;
}
