// mgvm_results.
#include "tools/libmgvm/destination.h"
#include "tools/libmgvm/handles.h"
#include "vm/run/workspace.h"

void results_new(mgvm_results **handle, const mgvm_model *model, Edition *edition) {
    *handle = mem_alloc(sizeof(mgvm_results));
    **handle = (mgvm_results){model_hold(model), edition_hold(edition), .last = edition_hold(edition)};
}

void mgvm_results_free(mgvm_results *results) {
    if (!results)
        return;
    if (results->workspace)
        workspace_close(results->workspace, true);
    mem_free(results->workspace);
    arena_free(&results->results.arena);
    edition_release(results->edition);
    edition_release(results->last);
    mgvm_model_free(results->model);
    mem_free(results);
}

static double *copy_values(Arena *arena, const double *values, int64_t count) {
    return values ? arena_copy(arena, values, (size_t)count * sizeof *values) : NULL;
}

void results_copy(Results *copy, const Results *results, const Model *model) {
    *copy = *results;
    copy->arena = (Arena){0};
    copy->tables = ARENA_ARRAY(&copy->arena, TableResult, model->tables.count);
    for (int32_t i = 0; results->tables && i < model->tables.count; i++) {
        const TableResult *table = &results->tables[i];
        int64_t count = table_values(model, &model->tables.items[i]);
        copy->tables[i] =
            (TableResult){copy_values(&copy->arena, table->values, count), copy_values(&copy->arena, table->se, count),
                          copy_values(&copy->arena, table->cv, count),
                          copy_values(&copy->arena, table->members, count * results->members)};
    }
}

bool mgvm_results_has(const mgvm_results *results, const char *table) {
    int32_t index = model_find_table(results->model->model, table);
    return index != NONE && results->results.tables[index].values;
}

typedef struct {
    const mgvm_results *results;
    const char *text; // a table's name, or a path
} Asking;

static void report_absent(Attempt *call, void *context) {
    const Asking *asking = context;
    const Model *model = asking->results->model->model;
    Suggestion suggestion = {.wanted = asking->text};
    FOR_EACH (table, model->tables)
        suggestion_offer(&suggestion, table->name);
    if (model_find_table(model, asking->text) == NONE)
        diag_error(&call->diags, "the model has no table '%s'%s", asking->text,
                   suggestion_text(&call->scratch, &suggestion));
    else
        diag_error(&call->diags, "the table %s is not among these results", asking->text);
}

mgvm_error *mgvm_results_table(const mgvm_results *results, const char *table, mgvm_column column,
                               const double **values, size_t *count) {
    const Model *model = results->model->model;
    *values = NULL;
    if (!mgvm_results_has(results, table))
        return attempt(MGVM_ERROR_INPUT, report_absent, &(Asking){results, table});
    int32_t index = model_find_table(model, table);
    const TableResult *result = &results->results.tables[index];
    *values = column == MGVM_VALUE ? result->values : column == MGVM_STANDARD_ERROR ? result->se : result->cv;
    if (count)
        *count = (size_t)table_values(model, &model->tables.items[index]);
    return *values ? NULL : error_of(MGVM_ERROR_INPUT, "a standard error needs two members or more");
}

int64_t mgvm_results_count(const mgvm_results *results, mgvm_count what) {
    const Results *own = &results->results;
    const int64_t counts[] = {own->members, own->cases, own->entities, own->events};
    return what < COUNT_OF(counts) ? counts[what] : 0;
}

static void write_results(Attempt *call, void *context) {
    const Asking *asking = context;
    const mgvm_results *results = asking->results;
    const Destination *destination = destination_of(asking->text);
    Scenario scenario = results->edition->scenario;
    scenario.members = results->results.members;
    Outcome outcome = {.model = results->model->model, .scenario = &scenario, .results = &results->results};
    if (results->workspace)
        outcome.files = workspace_files(results->workspace, &call->scratch, false);
    if (scenario.members == 0)
        diag_error(&call->diags, "no period has run yet, so there are no tables to write");
    else if (destination->check(&outcome, asking->text, &call->diags))
        destination_write(destination, &outcome, asking->text, &call->diags);
}

mgvm_error *mgvm_results_write(const mgvm_results *results, const char *path) {
    return attempt(MGVM_ERROR_INPUT, write_results, &(Asking){results, path});
}
