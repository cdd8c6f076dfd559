// Writes to a member between its events, and what follows from them.
#include "test/unit/hosting.h"

static mgvm_error *set_text(mgvm_member *member, const char *path, const char *value) {
    mgvm_query *query;
    SUCCEED(mgvm_query_compile(mgvm_member_model(member), path, &query));
    mgvm_error *error = mgvm_query_fill_text(query, member, value, NULL);
    mgvm_query_free(query);
    return error;
}

// Person 3 is rich from 2003.5: audited at 2006.5 and 2009.5, and counted for 6.5 years.
static void test_attribute(mgvm_member *member) {
    SUCCEED(mgvm_member_set(member, "entities/Person[3]/income", 9000));
    MATCHES(member, "sets/Rich", "3 7 8");
    MATCHES(member, "entities/Household[1]/earnings", "11000");
    SUCCEED(mgvm_member_advance(member, 2006.4));
    MATCHES(member, "entities/Person[3]/audits", "0");
    SUCCEED(mgvm_member_advance(member, 2006.5));
    MATCHES(member, "entities/Person[3]/audits", "1");
    SUCCEED(mgvm_member_finish(member));
    MATCHES(member, "tables/Wealth/rich_years", "16.5 10 26.5");
}

static void test_dimension_and_link(mgvm_member *member) {
    SUCCEED(set_text(member, "entities/Person[3]/sex", "MALE"));
    SUCCEED(mgvm_member_set(member, "entities/Person[3]/home", 2));
    SUCCEED(set_text(member, "entities/Person[8]/home", "null"));
    MATCHES(member, "sets/BySex[MALE]", "3 4 6 8");
    MATCHES(member, "entities/Household/earnings", "2000 13000");
    MATCHES(member, "entities/Person[home=null]/home", "null");
    SUCCEED(mgvm_member_finish(member));
    MATCHES(member, "tables/Wealth/years", "23.5 36.5 60");
}

static void test_identity_of_parameter(mgvm_member *member) {
    SUCCEED(mgvm_member_set(member, "parameters/Threshold", 5500));
    MATCHES(member, "sets/Rich", "8");
    SUCCEED(mgvm_member_finish(member));
    MATCHES(member, "tables/Wealth/rich_years", "3.5 10 13.5");
}

// Pay came at 2002, and would at 2004. Its time function reads Interval through another function and a pointer.
static void test_event_of_parameter(mgvm_member *member) {
    SUCCEED(mgvm_member_set(member, "parameters/Interval", 3));
    SUCCEED(mgvm_member_advance(member, 2006.4));
    MATCHES(member, "entities/Person[3]/paid", "10");
    SUCCEED(mgvm_member_advance(member, 2010));
    MATCHES(member, "entities/Person[3]/paid", "30");
    MATCHES(member, "entities/Person[8]/audits", "3");
}

// Audits came at 2003; with a gap of 1.5 they come at 2005, 2006.5, 2008 and 2009.5. Pay keeps its times.
static void test_derived(mgvm_member *member) {
    SUCCEED(mgvm_member_set(member, "parameters/Base", 50));
    SUCCEED(mgvm_member_set(member, "parameters/Gap", 0.5));
    MATCHES(member, "parameters/Bonus", "100");
    SUCCEED(mgvm_member_advance(member, 2004));
    MATCHES(member, "entities/Person[3]/paid", "110");
    SUCCEED(mgvm_member_advance(member, 2010));
    MATCHES(member, "entities/Person[8]/audits", "5");
}

static void test_cumrate(mgvm_member *member) {
    mgvm_query *query;
    MATCHES(member, "count(entities/Person[chosen=FEMALE])", "6");
    SUCCEED(mgvm_query_compile(mgvm_member_model(member), "parameters/Choice", &query));
    REFUSED(mgvm_query_write(query, member, (double[]){0}, 1), INPUT, "2 matches, and 1 value is given");
    REFUSED(mgvm_query_write(query, member, (double[]){5, -1}, 2), INPUT, "Choice[MALE]: '-1' is out of range");
    MATCHES(member, "parameters/Choice", "1 0");
    SUCCEED(mgvm_query_write(query, member, (double[]){0, 3}, 2));
    mgvm_query_free(query);
    SUCCEED(mgvm_member_advance(member, 2004));
    MATCHES(member, "count(entities/Person[chosen=MALE])", "6");
}

static void test_hazard(mgvm_member *member) {
    double hazard;
    SUCCEED(mgvm_member_set(member, "parameters/Risk", 0.5));
    MATCHES(member, "parameters/Risk", "0.5");
    SUCCEED(mgvm_member_get(member, "parameters/Exposure", &hazard));
    EXPECT(is_near(hazard, M_LN2));
}

static mgvm_error *double_it(void *member, mgvm_match *match) {
    MATCHES(member, "sum(entities/Person/income)", "21000");
    REFUSED(mgvm_member_advance(member, 2005), INPUT, "within its own");
    REFUSED(mgvm_member_set(member, "parameters/Base", 1), INPUT, "during a visit");
    return mgvm_match_set(match, 2 * mgvm_match_number(match));
}

static void test_visit(mgvm_member *member) {
    mgvm_query *query;
    SUCCEED(mgvm_query_compile(mgvm_member_model(member), "entities/Person[!rich]/income", &query));
    SUCCEED(mgvm_query_visit(query, member, double_it, NULL, NULL, member));
    mgvm_query_free(query);
    MATCHES(member, "sets/Rich/income", "6000 8000 5000 6000");
}

static void test_fault(mgvm_member *member) {
    mgvm_snapshot *snapshot;
    SUCCEED(mgvm_snapshot_take(member, &snapshot));
    REFUSED(mgvm_member_set(member, "entities/Person[3]/share", 0), RUN, "Town.mpp:");
    REFUSED(mgvm_member_advance(member, 2005), INPUT, "has failed");
    SUCCEED(mgvm_member_restore(member, snapshot));
    mgvm_snapshot_free(snapshot);
    SUCCEED(mgvm_member_set(member, "entities/Person[3]/share", 4));
    MATCHES(member, "entities/Person[3]/portion", "15");
}

static const struct {
    const char *path, *value, *words;
} REFUSALS[] = {
    {"parameters/Bonus", "1", "the model computes Bonus"},
    {"parameters/Fixed", "1", "is fixed"},
    {"parameters/SimulationEnd", "2020", "once the simulation has begun"},
    {"parameters/SimulationSeed", "2", "once the simulation has begun"},
    {"parameters/Budget", "50", "the simulation has since changed"},
    {"parameters/Slots", "50", "memory of other sizes"},
    {"parameters/Budget", "1.5", "not a whole number"},
    {"parameters/Favoured", "NONE", "not a level of SEX"},
    {"parameters/Base", "null", "not a number"},
    {"tables/Wealth/years", "1", "only parameters and attributes"},
    {"time", "2005", "only parameters and attributes"},
    {"entities/Person/rich", "true", "Person.rich cannot be set: it follows from other attributes"},
    {"entities/Person/time", "2005", "the simulation keeps it"},
    {"entities/Person/entity_id", "99", "the simulation keeps it"},
    {"entities/Person/due", "1999", "outside the range YEAR"},
    {"entities/Person/home", "5", "entity_id of a Household"},
    {"entities/Household/members", "5", "multilink"},
    {"entities/Person/*[name~'^(income|rich)$']", "1", "Person.rich cannot be set"},
};

// Neither a refusal, nor writing what is there, nor a parameter that nothing reads, changes a bit of any table.
static void test_nothing_changes(mgvm_run *run, const mgvm_model *model) {
    mgvm_results *plain = execute(run);
    mgvm_member *member = member_at(run, 2003.7);
    for (size_t i = 0; i < sizeof REFUSALS / sizeof *REFUSALS; i++)
        REFUSED(set_text(member, REFUSALS[i].path, REFUSALS[i].value), INPUT, REFUSALS[i].words);
    SUCCEED(mgvm_member_set(member, "parameters/LotteryHazard", 3));
    SUCCEED(mgvm_member_set(member, "parameters/SimulationEnd", 2010));
    SUCCEED(mgvm_member_set(member, "entities/Person[4]/income", 2000));
    SUCCEED(mgvm_member_set(member, "parameters/Rate", 0));
    EXPECT(same_tables(model, finish(member), plain));
    REFUSED(mgvm_member_set(member, "parameters/Base", 1), INPUT, "has finished");
    mgvm_member_free(member);
    mgvm_results_free(plain);
}

// Both clocks tick at 3. From 4 on one ticks at 8 and the other at 6, 8 and 10.
static void test_modgen(void) {
    mgvm_run *run = open_run("test/library/Ticker", NULL);
    mgvm_member *member = member_at(run, 4);
    MATCHES(member, "entities/Clock/age", "4 4");
    MATCHES(member, "tables/Ticks", "2 8 0");
    SUCCEED(mgvm_member_set(member, "parameters/Step", 2));
    SUCCEED(mgvm_member_set(member, "entities/Clock[index=0]/slow", true));
    SUCCEED(mgvm_member_advance(member, 10.5));
    MATCHES(member, "entities/Clock/ticks", "2 4");
    SUCCEED(mgvm_member_advance(member, 1000));
    EXPECT(mgvm_member_time(member) == 11);
    MATCHES(member, "count(entities)", "2");
    SUCCEED(mgvm_member_finish(member));
    MATCHES(member, "tables/Ticks", "6 22 7");
    mgvm_member_free(member);
    mgvm_run_free(run);
}

int main(void) {
    static void (*const tests[])(mgvm_member *) = {test_attribute,
                                                   test_dimension_and_link,
                                                   test_identity_of_parameter,
                                                   test_event_of_parameter,
                                                   test_derived,
                                                   test_cumrate,
                                                   test_hazard,
                                                   test_visit,
                                                   test_fault};
    const mgvm_model *model;
    mgvm_run *run = open_run(TOWN, &model);
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        mgvm_member *member = member_at(run, 2003.5);
        tests[i](member);
        mgvm_member_free(member);
    }
    test_nothing_changes(run, model);
    mgvm_run_free(run);
    test_modgen();
    return 0;
}
