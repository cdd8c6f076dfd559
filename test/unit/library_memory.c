// Fails each allocation of a host's work in turn. Every call must succeed or say that memory ran out, and freeing the
// handles must then free all.
#include "test/unit/hosting.h"

static long countdown, held; // to the allocation that fails; and the blocks that are not yet freed

static bool starves(void) {
    return --countdown == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void __real_free(void *block), __wrap_free(void *block);

// The compiler may turn a realloc of nothing into this.
void *__wrap_malloc(size_t size) {
    void *block = starves() ? NULL : __real_malloc(size);
    held += block != NULL;
    return block;
}

void *__wrap_calloc(size_t count, size_t size) {
    void *block = starves() ? NULL : __real_calloc(count, size);
    held += block != NULL;
    return block;
}

void *__wrap_realloc(void *block, size_t size) {
    void *resized = starves() ? NULL : __real_realloc(block, size);
    held += resized && !block;
    return resized;
}

void __wrap_free(void *block) {
    held -= block != NULL;
    __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)

typedef struct {
    mgvm_run *run;
    mgvm_member *member, *branch;
    mgvm_snapshot *snapshot;
    mgvm_query *query;
    mgvm_results *so_far, *results;
    char *text;
} Handles;

#define TRY(call) \
    do { \
        mgvm_error *error_ = (call); \
        if (error_) \
            return error_; \
    } while (0)

static mgvm_error *feed_back(mgvm_period *period) {
    const mgvm_model *model = mgvm_member_model(period->member);
    double total;
    TRY(mgvm_member_get(period->member, "sum(tables)", &total));
    return mgvm_member_set(period->member,
                           mgvm_model_is_time_based(model) ? "parameters/Base" : "parameters/OnsetHazard",
                           1 + period->index);
}

static mgvm_error *steer(const mgvm_model *model, Handles *own) {
    TRY(mgvm_run_new(model, &own->run));
    TRY(mgvm_run_set(own->run, "Rate[MALE]", "[1, 1, 1, 1, 1]"));
    TRY(mgvm_run_set_values(own->run, "Threshold", (double[]){2500}, 1));
    TRY(mgvm_run_set_periods(own->run, NAN, 5, 0));
    TRY(mgvm_run_add_feedback(own->run, NULL, feed_back, NULL));
    TRY(mgvm_member_start(own->run, 0, &own->member));
    TRY(mgvm_member_advance(own->member, 2003));
    TRY(mgvm_snapshot_take(own->member, &own->snapshot));
    TRY(mgvm_query_compile(model, "sets/Rich[sex~MALE]/home", &own->query));
    TRY(mgvm_query_format(own->query, own->member, MGVM_FORMAT_JSON, &own->text));
    TRY(mgvm_query_fill(own->query, own->member, 1, NULL));
    TRY(mgvm_member_results(own->member, &own->so_far));
    TRY(mgvm_member_restore(own->member, own->snapshot));
    TRY(mgvm_snapshot_branch(own->snapshot, NULL, &own->branch));
    TRY(mgvm_member_finish(own->branch));
    return mgvm_run_execute(own->run, &own->results);
}

static mgvm_error *iterate(const mgvm_model *model, Handles *own) {
    TRY(mgvm_run_new(model, &own->run));
    TRY(mgvm_run_set(own->run, "SimulationCases", "5"));
    TRY(mgvm_member_start(own->run, 0, &own->member));
    TRY(mgvm_member_finish(own->member));
    TRY(mgvm_run_set_periods(own->run, NAN, NAN, 2));
    TRY(mgvm_run_add_feedback(own->run, NULL, feed_back, NULL));
    mgvm_run_set_threads(own->run, 1);
    TRY(mgvm_run_execute(own->run, &own->results));
    return mgvm_results_member(own->results, &own->branch);
}

// Returns whether the allocation was reached.
static bool fail_one(const mgvm_model *model, mgvm_error *(*work)(const mgvm_model *, Handles *), long allocation) {
    Handles own = {0};
    countdown = allocation;
    mgvm_error *error = work(model, &own);
    bool reached = allocation > 0 && countdown <= 0;
    countdown = 0;
    if (reached)
        REFUSED(error, MEMORY, "out of memory");
    else
        SUCCEED(error);
    mgvm_run_free(own.run);
    mgvm_member_free(own.member);
    mgvm_member_free(own.branch);
    mgvm_snapshot_free(own.snapshot);
    mgvm_query_free(own.query);
    mgvm_results_free(own.so_far);
    mgvm_results_free(own.results);
    mgvm_free(own.text);
    return reached;
}

static void fail_each(const char *path, mgvm_error *(*work)(const mgvm_model *, Handles *)) {
    mgvm_model *model;
    SUCCEED(mgvm_model_open(path, &model));
    fail_one(model, work, 0); // which compiles what the model keeps for members
    long before = held, allocation = 1;
    for (; fail_one(model, work, allocation); allocation++)
        EXPECT(held == before);
    EXPECT(held == before && allocation > 100);
    mgvm_model_free(model);
}

int main(void) {
    fail_each(TOWN, steer);
    fail_each("models/IllnessDeath", iterate);
    return 0;
}
