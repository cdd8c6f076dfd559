// Symbols, runs, results, a host's feedbacks, threads and cancelling, through mgvm.h.
#include <pthread.h>

#include "test/unit/hosting.h"

#define ILLNESS "models/IllnessDeath"

static void test_symbols(mgvm_run *run, const mgvm_model *model) {
    (void)run;
    const mgvm_symbol *rate = mgvm_model_find(model, "Rate"), *wealth = mgvm_model_find(model, "Wealth");
    EXPECT(mgvm_model_is_time_based(model) && strcmp(mgvm_model_name(model), "Town") == 0);
    EXPECT(rate->kind == MGVM_PARAMETER && rate->type == MGVM_REAL && rate->settable && rate->cells == 10);
    EXPECT(strcmp(rate->dimensions[0]->levels[1], "MALE") == 0 && rate->dimensions[1]->first == 2000);
    EXPECT(wealth->cells == 3 && wealth->dimensions[0]->margin && strcmp(wealth->parts[2], "pay") == 0);
    EXPECT(mgvm_model_find(model, "Favoured")->values->size == 2 && !mgvm_model_find(model, "Bonus")->settable);
    EXPECT(mgvm_model_symbol(model, MGVM_SET, 1) && !mgvm_model_symbol(model, MGVM_SET, 2) &&
           !mgvm_model_find(model, "X"));
}

static void test_parameters(mgvm_run *run, const mgvm_model *model) {
    double values[10];
    char *text;
    mgvm_run *copy;
    (void)model;
    SUCCEED(mgvm_run_copy(run, &copy));
    SUCCEED(mgvm_run_set(run, "Rate[MALE,2001]", "0.5"));
    SUCCEED(mgvm_run_set(run, "SimulationSeed", "9007199254740993"));
    SUCCEED(mgvm_run_set_values(run, "Favoured", (double[]){0}, 1));
    REFUSED(mgvm_run_set(run, "Rate[MALE]", "[1, 2, 3, 4, \"x\"]"), INPUT, "Rate[MALE,2004]");
    REFUSED(mgvm_run_set_values(run, "Favoured", (double[]){2}, 1), INPUT, "not a level of SEX");
    REFUSED(mgvm_run_set_values(run, "Rate", values, 9), INPUT, "10 cells, not 9");
    REFUSED(mgvm_run_get_values(run, "Rat", values, 10), INPUT, "did you mean 'Rate'?");
    REFUSED(mgvm_run_get_values(run, "Bonus", values, 1), INPUT, "computes Bonus");
    REFUSED(mgvm_run_read(run, "test/library/absent.json"), INPUT, "absent.json");
    REFUSED(mgvm_run_set_members(run, 0), INPUT, "members");
    SUCCEED(mgvm_run_get_values(run, "Rate", values, 10));
    EXPECT(values[5] == 6 && values[6] == 0.5);
    SUCCEED(mgvm_run_get_values(copy, "Rate", values, 10));
    EXPECT(values[6] == 7);
    SUCCEED(mgvm_run_get_text(run, "SimulationSeed", 0, &text));
    EXPECT(strcmp(text, "9007199254740993") == 0);
    mgvm_free(text);
    mgvm_run_free(copy);
}

static void test_results(mgvm_run *run, const mgvm_model *model) {
    const double *values;
    size_t count;
    mgvm_member *member;
    (void)model;
    mgvm_results *one = execute(run);
    SUCCEED(mgvm_run_set(run, "Base", "7"));
    SUCCEED(mgvm_run_set_members(run, 3));
    mgvm_results *three = execute(run);
    SUCCEED(mgvm_results_table(one, "Wealth", MGVM_VALUE, &values, &count));
    EXPECT(count == 9 && values[2] == 60 && values[5] == 20 && values[8] == 300);
    REFUSED(mgvm_results_table(one, "Wealth", MGVM_STANDARD_ERROR, &values, NULL), INPUT, "two members");
    REFUSED(mgvm_results_table(one, "Welth", MGVM_VALUE, &values, NULL), INPUT, "did you mean 'Wealth'?");
    SUCCEED(mgvm_results_table(three, "Luck", MGVM_STANDARD_ERROR, &values, NULL));
    EXPECT(values[0] > 0 && mgvm_results_count(three, MGVM_MEMBERS) == 3 &&
           mgvm_results_count(three, MGVM_ENTITIES) == 24);
    SUCCEED(mgvm_results_member(three, &member));
    MATCHES(member, "tables/Wealth[all]/pay", "420");
    mgvm_member_free(member);
    REFUSED(mgvm_member_start(run, 3, &member), INPUT, "no member 3");
    mgvm_results_free(one);
    mgvm_results_free(three);
}

// ---- Feedbacks

static mgvm_error *note(mgvm_period *period, const char *moment) {
    char *text = period->context;
    size_t length = strlen(text);
    (void)snprintf(text + length, 1000 - length, "%s%d[%g,%g]@%g ", moment, period->index, period->start, period->end,
                   mgvm_member_time(period->member));
    REFUSED(mgvm_member_finish(period->member), INPUT, "within its own");
    return NULL;
}

static mgvm_error *note_before(mgvm_period *period) {
    return note(period, "<");
}

static mgvm_error *note_after(mgvm_period *period) {
    return note(period, ">");
}

static void test_periods(mgvm_run *run, const mgvm_model *model) {
    static const char all[] = "<0[2001,2005]@2001 >0[2001,2005]@2005 <1[2005,2009]@2005 >1[2005,2009]@2009 "
                              "<2[2009,2010]@2009 >2[2009,2010]@2010 ";
    char text[1000] = "";
    mgvm_snapshot *snapshot;
    mgvm_results *plain = execute(run);
    SUCCEED(mgvm_run_set_periods(run, 2001, 4, 0));
    SUCCEED(mgvm_run_add_feedback(run, note_before, note_after, text));
    EXPECT(same_tables(model, execute(run), plain) && strcmp(text, all) == 0);
    *text = '\0';
    mgvm_member *member = member_at(run, 2005);
    EXPECT(strcmp(text, "<0[2001,2005]@2001 >0[2001,2005]@2005 ") == 0);
    SUCCEED(mgvm_member_advance(member, 2006));
    SUCCEED(mgvm_snapshot_take(member, &snapshot));
    EXPECT(same_tables(model, finish(member), plain) && strcmp(text, all) == 0);
    *text = '\0';
    SUCCEED(mgvm_member_restore(member, snapshot));
    EXPECT(same_tables(model, finish(member), plain) && strcmp(text, strstr(all, ">1")) == 0);
    mgvm_snapshot_free(snapshot);
    mgvm_member_free(member);
    mgvm_results_free(plain);
}

static mgvm_error *fail_late(mgvm_period *period) {
    return period->index == 2 && mgvm_member_index(period->member) > 0 ? mgvm_error_new("no more") : NULL;
}

static void test_failing_feedback(mgvm_run *run, const mgvm_model *model) {
    mgvm_results *results;
    (void)model;
    SUCCEED(mgvm_run_set_members(run, 4));
    SUCCEED(mgvm_run_add_feedback(run, NULL, fail_late, NULL));
    REFUSED(mgvm_run_execute(run, &results), RUN,
            "no more\nnote: in a feedback of the host, after period 2, at time 2003, in member 1");
    EXPECT(!results);
}

// Halves the onset until an average life has less than one episode.
static mgvm_error *halve_onset(mgvm_period *period) {
    double episodes, onset;
    SUCCEED(mgvm_member_get(period->member, "tables/Lifetime/episodes", &episodes));
    SUCCEED(mgvm_member_get(period->member, "parameters/OnsetHazard", &onset));
    *(double *)period->context = onset;
    period->stop = episodes < 1;
    return period->stop ? NULL : mgvm_member_set(period->member, "parameters/OnsetHazard", onset / 2);
}

// With death at 0.1 in both states and recovery at 1, an onset of h gives 11 h / (1.1 + h) episodes: 1.7 at 0.2 and
// 0.92 at 0.1.
static void test_iterated_runs(void) {
    const mgvm_model *model;
    mgvm_run *run = open_run(ILLNESS, &model), *direct;
    mgvm_member *member;
    double last = 0;
    SUCCEED(mgvm_run_set(run, "SimulationCases", "20000"));
    SUCCEED(mgvm_run_set(run, "DeathHazard", "[0.1, 0.1]"));
    SUCCEED(mgvm_run_set(run, "RecoveryHazard", "1"));
    SUCCEED(mgvm_run_copy(run, &direct));
    SUCCEED(mgvm_run_set(run, "OnsetHazard", "0.8"));
    SUCCEED(mgvm_run_set(direct, "OnsetHazard", "0.1"));
    REFUSED(mgvm_run_set_periods(run, NAN, 1, 0), INPUT, "only a count");
    SUCCEED(mgvm_run_set_periods(run, NAN, NAN, 10));
    SUCCEED(mgvm_run_add_feedback(run, NULL, halve_onset, &last));
    mgvm_results *expected = execute(direct);
    EXPECT(same_tables(model, execute(run), expected) && last == 0.1);
    SUCCEED(mgvm_member_start(direct, 0, &member));
    REFUSED(mgvm_member_advance(member, 1), INPUT, "case-based");
    EXPECT(same_tables(model, finish(member), expected));
    mgvm_member_free(member);
    mgvm_results_free(expected);
    mgvm_run_free(direct);
    mgvm_run_free(run);
}

// ---- Threads

static void *run_alone(void *model) {
    mgvm_run *run;
    SUCCEED(mgvm_run_new(model, &run));
    mgvm_member *member = member_at(run, 2004);
    mgvm_results *plain = execute(run);
    EXPECT(same_tables(model, finish(member), plain));
    mgvm_member_free(member);
    mgvm_run_free(run);
    return plain;
}

static void test_threads(mgvm_run *run, const mgvm_model *model) {
    pthread_t threads[4];
    mgvm_results *expected = execute(run);
    for (int i = 0; i < 4; i++)
        EXPECT(pthread_create(&threads[i], NULL, run_alone, (void *)model) == 0);
    for (int i = 0; i < 4; i++) {
        void *results;
        EXPECT(pthread_join(threads[i], &results) == 0 && same_tables(model, results, expected));
    }
    mgvm_results_free(expected);
}

static void cancel_run(void *run, double fraction) {
    (void)fraction;
    mgvm_run_cancel(run);
}

static mgvm_error *cancel_member(mgvm_period *period) {
    mgvm_member_cancel(period->member);
    return NULL;
}

static void test_cancel(mgvm_run *run, const mgvm_model *model) {
    mgvm_results *results;
    mgvm_member *member;
    (void)model;
    SUCCEED(mgvm_run_set(run, "SimulationEnd", "1e12"));
    mgvm_run_watch(run, NULL, cancel_run, run);
    REFUSED(mgvm_run_execute(run, &results), CANCELLED, "interrupted");
    SUCCEED(mgvm_run_set_periods(run, NAN, 1e11, 0));
    SUCCEED(mgvm_run_add_feedback(run, cancel_member, NULL, NULL));
    SUCCEED(mgvm_member_start(run, 0, &member));
    REFUSED(mgvm_member_finish(member), CANCELLED, "interrupted");
    mgvm_member_free(member);
}

int main(void) {
    static void (*const tests[])(mgvm_run *, const mgvm_model *) = {
        test_threads, test_symbols, test_parameters, test_results, test_periods, test_failing_feedback, test_cancel};
    mgvm_model *model;
    REFUSED(mgvm_model_open("test/library/absent", &model), MODEL, "absent");
    SUCCEED(mgvm_model_open(TOWN, &model));
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        mgvm_run *run;
        SUCCEED(mgvm_run_new(model, &run));
        tests[i](run, model);
        mgvm_run_free(run);
    }
    mgvm_model_free(model);
    test_iterated_runs();
    return 0;
}
