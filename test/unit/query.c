// The path language, on the people of test/library/Town at the time 2003.5.
#include "test/unit/hosting.h"

typedef struct {
    const char *path, *expected;
} Example;

static const Example MATCHING[] = {
    {"time", "2003.5"},
    {"parameters/Threshold", "4500"},
    {"/parameters/Bonus", "10"},
    {"parameters/Favoured", "MALE"},
    {"parameters/Rate[MALE]", "6 7 8 9 10"},
    {"parameters/Rate[MALE,2001]", "7"},
    {"parameters/Rate[2001]", "2 7"},
    {"parameters/Rate[*][index=4]", "5 10"},
    {"parameters/Rate[YEAR>2002 and SEX!=MALE]", "4 5"},
    {"parameters/Rate[@year<=2000 or SEX=FEMALE]", "1 2 3 4 5 6"},
    {"parameters/Rate[year>=2001][year<2003]", "2 3 7 8"},
    {"parameters/Rate[value>8.5]", "9 10"},
    {"parameters/*[name~'^(Base|Gap)$']", "5 1"},
    {"entities/Person[age>=65]/income", "2000 3000 4000 5000 6000"},
    {"entities/Person[5]/age", "67.5"},
    {"entities/Person[sex=MALE and not rich]", "4 6"},
    {"entities/Person[!(rich || income<2500)]/sex", "FEMALE MALE"},
    {"entities/Person[home/earnings<5000]/home", "1 1"},
    {"entities/Person[index=0]/home/members/income", "1000 2000"},
    {"entities/Household[members>2]/members[index<2]", "5 6"},
    {"entities/Person[8]/duration(rich, true)", "3.5"},
    {"entities/*/earnings", "3000 18000"},
    {"entities/Household/decades", "0.35 0.35"},
    {"//earnings", "3000 18000"},
    {"entities//paid[value>0]", "10 10 10 10 10 10"},
    {"sets//audits", "1 1 0 0 1 0 0 1"},
    {"sets/Rich/income", "5000 6000"},
    {"sets/BySex[MALE][income>2000]", "6 8"},
    {"sets/BySex[*][index=0]", "3 4"},
    {"tables/Wealth[MALE]", "10.5 3.5 30"},
    {"tables/Wealth[Sex=all]/years", "21"},
    {"tables/Wealth[years>20]/pay", "60"},
    {"tables//rich_years", "3.5 3.5 7"},
    {"tables/Summary", "0.3333333333333333"},
    {"count(entities/Person[age>200])", "0"},
    {"count(entities)", "8"},
    {"sum(sets/Rich/income)", "11000"},
    {"mean(entities/Person/age)", "68.5"},
    {"min(parameters/Rate)", "1"},
    {"max(//income)", "6000"},
    // Fusion's notation: its three filters, and its seven predicates.
    {"parameters/Rate[NamedFilter,StringEquals,MALE][YearFilter,IntEquals,2002]", "8"},
    {"parameters/Rate[NamedFilter,StringRegexMatches,^[E-G]E.A][YearFilter,IntGreaterThan,2002]", "4 5"},
    {"parameters/Rate[YearFilter,IntGreaterThanEq,2004]", "5 10"},
    {"parameters/Rate[IndexFilter,IntLessThan,1][IndexFilter,IntLessThanEq,1]", "1 2"},
    {"parameters/[NamedFilter,StringRegexMatches,Lott]", "3"},
    {"entities/Person[IndexFilter,IntEquals,2]/income", "3000"},
    {"entities/Person[NamedFilter,StringEquals,7]/income", "5000"},
    {"count(entities/Person[YearFilter,IntEquals,2003])", "6"},
};

static const Example FAULTY[] = {
    {"", "query:1:1: error: expected a name"},
    {"entites/Person", "did you mean 'entities'?"},
    {"entities/Person/incme", "query:1:17: error: Person has no attribute 'incme'; did you mean 'income'?"},
    {"entities/Person[age>=]/income", "query:1:22: error: expected a number"},
    {"entities/Person[age>=65/income", "query:1:31: error: expected ']'"},
    {"entities/Person[sex=MAL]", "query:1:21: error: 'MAL' is not a level of SEX; did you mean 'MALE'?"},
    {"entities/Person[income>high]", "'high' is not a number"},
    {"entities/Person[income/age>1]", "'income' is not a link"},
    {"entities/Person[income~1]", "only a name or a level"},
    {"parameters/Rate[MALE,1999]", "outside YEAR, which goes from 2000 to 2004"},
    {"parameters/Rate/MALE", "levels go between brackets"},
    {"parameters/Threshold[IndexFilter,IntEquals,0]", "no elements"},
    {"parameters/Rate[YearFilter,IntEqual,1]", "did you mean 'IntEquals'?"},
    {"parameters/Rate[YearFilter,IntEquals,1.5]", "takes a whole number"},
    {"parameters/Rate[NamedFilter,IntEquals,1]", "step 2 matches nothing"},
    {"parameters/*[name~'(']", "not a regular expression"},
    {"parameters/*[name~'a{999}{999}']", "repeats too much"},
    {"tables/Wealth/year", "did you mean 'years'?"},
    {"//nothing", "nothing there has a 'nothing'"},
    {"count(entities", "expected ')'"},
    {"time time", "the end of the path"},
};

static mgvm_error *note(void *text, mgvm_match *match, const char *format) {
    size_t length = strlen(text);
    (void)snprintf((char *)text + length, 1000 - length, format, mgvm_match_name(match));
    return NULL;
}

static mgvm_error *note_value(void *text, mgvm_match *match) {
    return note(text, match, "%s;");
}

static mgvm_error *note_enter(void *text, mgvm_match *match) {
    return note(text, match, "%s(");
}

static mgvm_error *note_leave(void *text, mgvm_match *match) {
    return note(text, match, ")");
}

static mgvm_error *give_up(void *calls, mgvm_match *match) {
    ++*(int *)calls;
    return mgvm_error_new(mgvm_match_path(match));
}

static void test_callbacks(mgvm_member *member) {
    char text[1000] = "";
    int calls = 0;
    mgvm_query *query;
    SUCCEED(mgvm_query_compile(mgvm_member_model(member), "entities/Household[1]/members/sex", &query));
    SUCCEED(mgvm_query_visit(query, member, note_value, note_enter, note_leave, text));
    EXPECT(strcmp(text, "entities(Household(members(sex;)members(sex;)))") == 0);
    REFUSED(mgvm_query_visit(query, member, give_up, NULL, NULL, &calls), RUN, "entities/Household[1]/members[3]/sex");
    EXPECT(calls == 1);
    mgvm_query_free(query);
}

static mgvm_error *follow_own_path(void *member, mgvm_match *match) {
    MATCHES(member, mgvm_match_path(match), mgvm_match_text(match));
    return NULL;
}

static void test_paths_of_matches(mgvm_member *member) {
    static const char *const paths[] = {"//*", "sets/*/home/members/age"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        mgvm_query *query;
        SUCCEED(mgvm_query_compile(mgvm_member_model(member), paths[i], &query));
        SUCCEED(mgvm_query_visit(query, member, follow_own_path, NULL, NULL, member));
        mgvm_query_free(query);
    }
}

// Whatever is typed, it compiles or gets a caret, and what compiles can be walked.
static void test_scrambled_paths(mgvm_member *member) {
    static const char *const pieces[] = {"/",     "//", "*", "[",     "]", ",",    "(",     ")",    "=", "~",
                                         " and ", "!",  "'", "@name", "1", "MALE", "index", "home", ""};
    uint64_t seed = 7;
    for (int round = 0; round < 3000; round++) {
        char path[300];
        const char *start = MATCHING[choose(&seed, sizeof MATCHING / sizeof *MATCHING)].path;
        uint32_t cut = choose(&seed, (uint32_t)strlen(start)), resume = cut + choose(&seed, 2);
        (void)snprintf(path, sizeof path, "%.*s%s%s", (int)cut, start,
                       pieces[choose(&seed, sizeof pieces / sizeof *pieces)], start + resume);
        mgvm_query *query;
        mgvm_error *error = mgvm_query_compile(mgvm_member_model(member), path, &query);
        double *values = NULL;
        size_t count;
        if (error)
            REFUSED(error, PATH, "^");
        else
            SUCCEED(mgvm_query_read(query, member, &values, &count));
        mgvm_free(values);
        mgvm_query_free(query);
    }
}

int main(void) {
    const mgvm_model *model;
    mgvm_run *run = open_run(TOWN, &model);
    mgvm_member *member = member_at(run, 2003.5);
    mgvm_query *query;
    double value;
    for (size_t i = 0; i < sizeof MATCHING / sizeof *MATCHING; i++)
        MATCHES(member, MATCHING[i].path, MATCHING[i].expected);
    for (size_t i = 0; i < sizeof FAULTY / sizeof *FAULTY; i++)
        REFUSED(mgvm_query_compile(model, FAULTY[i].path, &query), PATH, FAULTY[i].expected);
    REFUSED(mgvm_member_get(member, "entities/Person[age>200]/income", &value), NO_MATCH,
            "1:10: error: nothing matches at step 2");
    REFUSED(mgvm_member_get(member, "entities/Person/home/members[age>200]/income", &value), NO_MATCH,
            "step 4, 'members'");
    REFUSED(mgvm_member_get(member, "entities/Person/income", &value), INPUT, "more than one match");
    test_callbacks(member);
    test_paths_of_matches(member);
    test_scrambled_paths(member);
    mgvm_member_free(member);
    mgvm_run_free(run);
    return 0;
}
