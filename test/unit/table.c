// A table with two margins and every kind of statistic, against the same statistics taken from a plain list of its
// increments; and the ways to combine members, against figures worked out by hand.
#include <string.h>

#include "test/unit/expect.h"
#include "vm/run/combine.h"

typedef struct {
    double unused, income, start;
    int32_t year, cell;
    uint8_t sex, alive;
} Person;

enum { SEXES = 2, YEARS = 3, FIRST_YEAR = 2000, CELLS = (SEXES + 1) * (YEARS + 1), MOST = 3000 };
enum { UNIT, SUM, MINIMUM, MEAN, VARIANCE, MEDIAN, GINI, ACCUMULATORS, RATIO = ACCUMULATORS };

static void add_measure(Model *model, Table *table, Term term) {
    const char *name = arena_printf(&model->arena, "Expr%d", table->measures.count);
    VEC_PUSH(&model->arena, &table->measures,
             (Measure){name, name, .factor = 1, .term = table->terms.count, .combined = NONE});
    VEC_PUSH(&model->arena, &table->terms, term);
}

static Model *make_model(void) {
    static const Statistic STATISTICS[] = {STATISTIC_SUM,      STATISTIC_SUM,        STATISTIC_MINIMUM, STATISTIC_MEAN,
                                           STATISTIC_VARIANCE, STATISTIC_PERCENTILE, STATISTIC_GINI};
    Model *model = model_new();
    Arena *arena = &model->arena;
    model->verify_increments = true;
    VEC_PUSH(arena, &model->enumerations, (Enumeration){.name = "SEX", .size = SEXES});
    VEC_PUSH(arena, &model->enumerations, (Enumeration){.name = "YEAR", .lower = FIRST_YEAR, .size = YEARS});
    EntityType *type = VEC_PUSH(arena, &model->entities, (EntityType){.name = "Person"});
    VEC_PUSH(arena, &type->attributes, (Attribute){"sex", .scalar = SCALAR_U8, .offset = offsetof(Person, sex)});
    VEC_PUSH(arena, &type->attributes, (Attribute){"year", .scalar = SCALAR_I32, .offset = offsetof(Person, year)});
    VEC_PUSH(arena, &type->attributes, (Attribute){"alive", .scalar = SCALAR_U8, .offset = offsetof(Person, alive)});
    VEC_PUSH(arena, &type->attributes, (Attribute){"income", .scalar = SCALAR_F64, .offset = offsetof(Person, income)});
    Table *table = VEC_PUSH(arena, &model->tables, (Table){"Incomes", .filter = 2, .cell = offsetof(Person, cell)});
    for (int32_t i = 0; i < 2; i++)
        VEC_PUSH(arena, &table->dimensions, (Dimension){"Dim", .enumeration = i, .margin = true, .attribute = i});
    VEC_PUSH(arena, &table->inputs, (TableInput){.attribute = 3, .start = offsetof(Person, start)});
    for (int32_t i = 0; i < ACCUMULATORS; i++) {
        VEC_PUSH(arena, &table->accumulators,
                 (Accumulator){STATISTICS[i], i == UNIT ? INCREMENT_UNIT : INCREMENT_DELTA, i == UNIT ? NONE : 0, 50});
        add_measure(model, table, (Term){.kind = TERM_ACCUMULATOR, .left = i});
    }
    add_measure(model, table, (Term){.kind = TERM_DIVIDE, .left = SUM, .right = UNIT});
    return model;
}

// ---- One member

typedef struct {
    int sex, year;
    double value;
} Observation;

static int compare_observations(const void *left, const void *right) {
    double a = ((const Observation *)left)->value, b = ((const Observation *)right)->value;
    return (a > b) - (a < b);
}

static void check_cell(const Observation *sorted, size_t total, int cell, const double *measures) {
    int sex = cell / (YEARS + 1), year = cell % (YEARS + 1);
    double values[MOST] = {0}, count = 0, sum = 0, squares = 0, distances = 0;
    for (size_t i = 0; i < total; i++) {
        if ((sex == SEXES || sorted[i].sex == sex) && (year == YEARS || sorted[i].year == year)) {
            distances += count * sorted[i].value - sum;
            sum += values[(size_t)count++] = sorted[i].value;
        }
    }
    for (size_t i = 0; i < (size_t)count; i++)
        squares += pow(values[i] - sum / count, 2);
    const double expected[] = {count,
                               sum,
                               values[0],
                               sum / count,
                               squares / (count - 1),
                               values[((size_t)count - 1) / 2],
                               distances / (count * sum),
                               sum / count};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        EXPECT(is_near(measures[i * CELLS + (size_t)cell], expected[i]));
}

static bool succeeds(TallyWork *work, const Tally *tally, void *person, int64_t event) {
    return !work((TallyList){tally, &(int32_t){0}}, 1, person, event);
}

static bool enters(const Tally *tally, void *person) {
    return succeeds(tallies_enter, tally, person, 0);
}

static bool flushes(const Tally *tally, void *person, int64_t event) {
    return succeeds(tallies_flush, tally, person, event);
}

static bool exits(const Tally *tally, void *person, bool marked, int64_t event) {
    return (!marked || flushes(tally, person, event)) && succeeds(tallies_exit, tally, person, event);
}

// Returns the number of increments.
static size_t simulate(Tallies *total, Tallies *block, Observation *observations) {
    uint64_t seed = 1;
    size_t count = 0;
    Person person = {.year = FIRST_YEAR, .alive = true};
    const Tally *tally = &block->items[0];
    EXPECT(enters(tally, &person));
    double start = 0;
    for (int64_t event = 1; event < MOST; event++) {
        Person old = person;
        person.income += (choose(&seed, 1000) - 200.0) / 7;
        person.sex = (uint8_t)choose(&seed, SEXES);
        person.year = FIRST_YEAR + (int32_t)choose(&seed, YEARS);
        person.alive = event < MOST - 1 && choose(&seed, 8) > 0;
        EXPECT(flushes(tally, &person, event));
        if (person.sex != old.sex || person.year != old.year || person.alive != old.alive) {
            if (old.alive)
                observations[count++] = (Observation){old.sex, old.year - FIRST_YEAR, person.income - start};
            start = person.income;
        }
        if (event % 700 == 0)
            tallies_merge(total, block);
    }
    EXPECT(exits(tally, &person, false, MOST));
    tallies_merge(total, block);
    return count;
}

static void test_faults(Tallies *tallies) {
    Person person = {.year = FIRST_YEAR, .alive = true};
    EXPECT(enters(tallies->items, &person));
    person.income = INFINITY;
    EXPECT(!exits(tallies->items, &person, false, 1));
    EXPECT(strstr(tallies->fault, "'income'") && strstr(tallies->fault, "'Incomes'"));
    person.year = FIRST_YEAR - 1;
    EXPECT(!enters(tallies->items, &person) && strstr(tallies->fault, "'year'"));
    person.cell = INT32_MAX;
    EXPECT(exits(tallies->items, &person, false, 1));
}

static void test_access(MemberTables *tables) {
    const char *fault;
    EXPECT(member_tables_locate(tables, "Incomes.Expr1", (int64_t[]){2, 3}, 2, &fault) ==
           &tables->items[0].measures[2 * CELLS - 1]);
    EXPECT(!member_tables_locate(tables, "Incomes.Expr1", (int64_t[]){3, 0}, 2, &fault) && fault);
    EXPECT(!member_tables_locate(tables, "Incomes.Expr1", (int64_t[]){0}, 1, &fault) && fault);
    EXPECT(!member_tables_locate(tables, "Incomes.Other", (int64_t[]){0, 0}, 2, &fault) && fault);
}

static void test_member(const Model *model, const TableUse *uses) {
    Tallies total, block;
    MemberTables tables;
    Observation observations[MOST];
    tallies_init(&total, model, uses);
    tallies_init(&block, model, uses);
    size_t count = simulate(&total, &block, observations);
    qsort(observations, count, sizeof *observations, compare_observations);
    member_tables_init(&tables, model, uses);
    member_tables_complete(&tables, &total, 1, NULL);
    for (int cell = 0; cell < CELLS; cell++)
        check_cell(observations, count, cell, tables.items[0].measures);
    test_faults(&block);
    test_access(&tables);
    member_tables_free(&tables);
    tallies_free(&total);
    tallies_free(&block);
}

// ---- Two members: one case that earns 10, and three that earn 2 each, scaled to a population of 12

static void run_member(const Model *model, const TableUse *uses, int cases, double income, MemberTables *tables) {
    Tallies tallies;
    tallies_init(&tallies, model, uses);
    for (int i = 0; i < cases; i++) {
        Person person = {.year = FIRST_YEAR, .alive = true};
        EXPECT(enters(tallies.items, &person));
        person.income = income;
        EXPECT(exits(tallies.items, &person, true, 1));
    }
    member_tables_init(tables, model, uses);
    member_tables_complete(tables, &tallies, 12.0 / cases, NULL);
    tallies_free(&tallies);
}

static void test_combining(Model *model, TableUse *uses) {
    static const struct {
        double sum, sum_error, ratio;
    } EXPECTED[] = {[METHOD_AGGREGATE] = {72, 48, 6},
                    [METHOD_AVERAGE] = {72, 48, 6},
                    [METHOD_ASSEMBLE] = {144, 96, 6},
                    [METHOD_POOL] = {48, 48, 4}};
    MemberTables members[2], pooled;
    run_member(model, uses, 1, 10, &members[0]);
    run_member(model, uses, 3, 2, &members[1]);
    for (model->method = 0; model->method < COUNT_OF(EXPECTED); model->method++) {
        Results results = {0};
        combine_members(model, &(Scenario){.members = 2, .tables = uses}, members, NULL, true, &results);
        const TableResult *result = results.tables;
        EXPECT(is_near(result->values[SUM * CELLS], EXPECTED[model->method].sum));
        EXPECT(is_near(result->se[SUM * CELLS], EXPECTED[model->method].sum_error));
        EXPECT(is_near(result->values[RATIO * CELLS], EXPECTED[model->method].ratio));
        EXPECT(is_near(result->se[RATIO * CELLS], 4) && is_near(result->cv[RATIO * CELLS], 400 / 6.0));
        EXPECT(result->values[MINIMUM * CELLS] == (model->method == METHOD_AVERAGE ? 6 : 2));
        EXPECT(result->members[SUM * CELLS] == 120);
        EXPECT(result->values[VARIANCE * CELLS] == 0); // the first member's is undefined, and is left out
        EXPECT(isnan(result->values[MINIMUM * CELLS + 1]) && isnan(result->values[RATIO * CELLS + 1]));
        arena_free(&results.arena);
    }
    member_tables_init(&pooled, model, uses);
    combine_pool(members, 2, &pooled);
    EXPECT(pooled.items[0].measures[SUM * CELLS] == 48 && pooled.items[0].measures[RATIO * CELLS] == 4);
    member_tables_free(&pooled);
    member_tables_free(&members[0]);
    member_tables_free(&members[1]);
}

int main(void) {
    Model *model = make_model();
    TableUse uses[] = {TABLE_PUBLISHED};
    test_member(model, uses);
    test_combining(model, uses);
    model_free(model);
    return 0;
}
