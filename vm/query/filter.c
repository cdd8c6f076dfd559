// Works out what each filter of a step means at one site: which dimension, measure or attribute it is about. A filter
// that is about one dimension alone is decided here, for each level.
#include <math.h>
#include <string.h>

#include "vm/query/plan.h"

enum { SEVERAL = -2, UNDECIDED = -3 };

typedef struct {
    Query *query;
    const Model *model;
    Site *site;
    const Step *step;
    Mismatch *mismatch;
    bool *taken;       // the dimensions that earlier filters were about
    int32_t dimension; // that the filter in hand is about: NONE for none, or one of the two above
} Filtering;

static bool PRINTF_LIKE(3, 4) refuse(Filtering *filtering, uint32_t at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    *filtering->mismatch = (Mismatch){arena_vprintf(&filtering->query->arena, format, arguments), at};
    va_end(arguments);
    return false;
}

static int32_t rank_of(const Site *site) {
    return site->dimensions ? site->dimensions->count : 0;
}

static const Enumeration *levels_of(const Filtering *filtering, int32_t dimension) {
    return &filtering->model->enumerations.items[filtering->site->dimensions->items[dimension].enumeration];
}

// ---- Levels

// By either of its names, or an interval by its lower bound.
static int32_t find_level(const Enumeration *levels, bool margin, const Test *test) {
    for (int32_t i = 0; i < levels->levels.count; i++)
        if (names_match(levels->levels.items[i].external, test->text) ||
            strcmp(levels->levels.items[i].name, test->text) == 0 ||
            (levels->kind == ENUMERATION_PARTITION && level_number(levels, i) == test->number))
            return i;
    double level = test->number - levels->lower;
    if (levels->kind == ENUMERATION_RANGE && level >= 0 && level < levels->size && level == floor(level))
        return (int32_t)level;
    return margin && strcmp(test->text, "all") == 0 ? levels->size : NONE;
}

static bool refuse_level(Filtering *filtering, const Test *test, const Enumeration *levels) {
    Suggestion suggestion = {.wanted = test->text};
    FOR_EACH (level, levels->levels)
        suggestion_offer(&suggestion, level->external);
    if (levels->kind == ENUMERATION_RANGE)
        return refuse(filtering, test->text_at, "'%s' is outside %s, which goes from %d to %d", test->text,
                      levels->name, levels->lower, levels->lower + (levels->size - 1));
    return refuse(filtering, test->text_at, "'%s' is not a level of %s%s", test->text, levels->name,
                  suggestion_text(&filtering->query->arena, &suggestion));
}

static bool need_number(Filtering *filtering, const Test *test) {
    if (test->relation == RELATION_MATCHES)
        return refuse(filtering, test->at, "only a name or a level can match a regular expression");
    if (test->relation && isnan(test->number) && strcmp(test->text, "null") != 0)
        return refuse(filtering, test->text_at, "'%s' is not a number", test->text);
    return true;
}

// Gives the test the number of the level that it names. `levels` is NULL for a plain number.
static bool compare_with(Filtering *filtering, Test *test, const Enumeration *levels, bool margin) {
    if (!levels)
        return need_number(filtering, test);
    if (!test->relation || test->relation == RELATION_MATCHES || !isnan(test->number))
        return true;
    int32_t level = find_level(levels, margin, test);
    test->number = level_number(levels, level);
    return level != NONE || refuse_level(filtering, test, levels);
}

static bool compare_value(Filtering *filtering, Test *test, Subject subject, int32_t enumeration) {
    test->subject = subject;
    test->enumeration = enumeration;
    return compare_with(filtering, test,
                        enumeration == NONE ? NULL : &filtering->model->enumerations.items[enumeration], false);
}

// ---- Dimensions

static int32_t next_dimension(const Filtering *filtering) {
    if (filtering->dimension >= 0)
        return filtering->dimension;
    for (int32_t i = 0; i < rank_of(filtering->site); i++)
        if (!filtering->taken[i])
            return i;
    return NONE;
}

static int32_t year_dimension(const Filtering *filtering) {
    int32_t first = NONE;
    for (int32_t i = 0; i < rank_of(filtering->site); i++) {
        const Enumeration *levels = levels_of(filtering, i);
        if (levels->kind != ENUMERATION_RANGE && levels->kind != ENUMERATION_PARTITION)
            continue;
        if (strcasestr(levels->name, "year") || strcasestr(filtering->site->dimensions->items[i].name, "year"))
            return i;
        first = first == NONE ? i : first;
    }
    return first;
}

// A dimension goes by its own name, that of its type, or that of the attribute that it follows.
static int32_t find_dimension(const Filtering *filtering, Suggestion *suggestion) {
    const Site *site = filtering->site;
    int32_t entity = site->kind == SITE_TABLE ? filtering->model->tables.items[site->index].entity : site->entity;
    int32_t found = NONE;
    for (int32_t i = 0; i < rank_of(site); i++) {
        const Dimension *dimension = &site->dimensions->items[i];
        const char *names[] = {
            dimension->name, levels_of(filtering, i)->name,
            dimension->attribute == NONE
                ? dimension->name
                : filtering->model->entities.items[entity].attributes.items[dimension->attribute].name};
        for (size_t k = 0; k < COUNT_OF(names); k++) {
            suggestion_offer(suggestion, names[k]);
            if (names_match(names[k], suggestion->wanted) && (found == NONE || filtering->taken[found]))
                found = i;
        }
    }
    return found;
}

// A level alone belongs to the first dimension that has it and has no filter yet.
static bool find_lone_level(Filtering *filtering, Test *test) {
    for (int32_t i = 0; i < rank_of(filtering->site); i++) {
        int32_t level = find_level(levels_of(filtering, i), filtering->site->dimensions->items[i].margin, test);
        if (filtering->taken[i] || level == NONE)
            continue;
        *test =
            (Test){TEST_COMPARE, .subject = SUBJECT_INDEX, .relation = RELATION_EQUAL, .number = level, .dimension = i};
        return true;
    }
    return false;
}

// ---- Subjects

static int32_t find_attribute(const EntityType *type, Suggestion *suggestion) {
    for (int32_t i = 0; i < type->attributes.count; i++) {
        if (!attribute_is_shown(&type->attributes.items[i]))
            continue;
        if (names_match(type->attributes.items[i].name, suggestion->wanted))
            return i;
        suggestion_offer(suggestion, type->attributes.items[i].name);
    }
    return NONE;
}

static bool resolve_attribute(Filtering *filtering, Test *test) {
    const Attribute *attribute = NULL;
    int32_t entity = test->entity = filtering->site->entity;
    FOR_EACH (word, test->words) {
        if (attribute && attribute->kind != ATTRIBUTE_LINK)
            return refuse(filtering, test->at, "'%s' is not a link to a single entity", attribute->name);
        const EntityType *type = &filtering->model->entities.items[entity];
        Suggestion suggestion = {.wanted = *word};
        int32_t index = find_attribute(type, &suggestion);
        if (index == NONE)
            return refuse(filtering, test->at, "%s has no attribute '%s'%s", type->name, *word,
                          suggestion_text(&filtering->query->arena, &suggestion));
        attribute = &type->attributes.items[*VEC_PUSH(&filtering->query->arena, &test->parts, index)];
        entity = attribute->target;
    }
    return attribute && compare_value(filtering, test, SUBJECT_ATTRIBUTE, attribute->enumeration);
}

static bool find_measure(Filtering *filtering, Test *test, Suggestion *suggestion) {
    const Table *table = &filtering->model->tables.items[filtering->site->index];
    for (int32_t i = 0; i < table->measures.count; i++) {
        suggestion_offer(suggestion, table->measures.items[i].name);
        if (strcmp(table->measures.items[i].name, suggestion->wanted) == 0)
            return VEC_PUSH(&filtering->query->arena, &test->parts, i) != NULL;
    }
    return false;
}

static bool holds_values(const Site *site) {
    return site->kind == SITE_PARAMETER || site->kind == SITE_MEASURE || site->kind == SITE_ATTRIBUTE;
}

static int32_t value_enumeration(const Filtering *filtering) {
    const Site *site = filtering->site;
    if (site->kind == SITE_ATTRIBUTE)
        return filtering->model->entities.items[site->owner].attributes.items[site->index].enumeration;
    return site->kind == SITE_PARAMETER ? filtering->model->parameters.items[site->index].enumeration : NONE;
}

// The name, the year or the index: of the symbol that a wildcard stands for, of a level, or of an entity.
static bool resolve_position(Filtering *filtering, Test *test) {
    const Site *site = filtering->site;
    bool by_text =
        test->relation == RELATION_EQUAL || test->relation == RELATION_UNEQUAL || test->relation == RELATION_MATCHES;
    if (test->subject == SUBJECT_NAME && !by_text)
        return refuse(filtering, test->at, "a name is compared with =, != or ~");
    if (test->subject == SUBJECT_NAME && !filtering->step->name) {
        test->kind = test_text(test, site->name) ? TEST_ALL : TEST_NEVER;
        return true;
    }
    if (test->subject != SUBJECT_NAME && !need_number(filtering, test))
        return false;
    test->dimension = test->subject == SUBJECT_YEAR ? year_dimension(filtering) : next_dimension(filtering);
    if (test->dimension != NONE || site->entity != NONE)
        return true;
    if (rank_of(site) == 0)
        return refuse(filtering, test->at, "'%s' has no elements to choose from", site->name);
    return refuse(filtering, test->at, "%s has no %s", site->name,
                  test->subject == SUBJECT_YEAR ? "range or partition to take for its year" : "further dimension");
}

static bool resolve_literal(Filtering *filtering, Test *test) {
    if (find_lone_level(filtering, test))
        return true;
    int32_t dimension = next_dimension(filtering);
    if (dimension != NONE)
        return refuse_level(filtering, test, levels_of(filtering, dimension));
    if (filtering->site->entity == NONE || isnan(test->number))
        return refuse(filtering, test->at, "'%s' has no%s dimension that '%s' could be a level of",
                      filtering->site->name, rank_of(filtering->site) ? " further" : "", test->text);
    test->relation = RELATION_EQUAL;
    VEC_PUSH(&filtering->query->arena, &test->words, "entity_id");
    return resolve_attribute(filtering, test);
}

// The model's own names come first, and the words name, year, index and value after them.
static bool resolve_word(Filtering *filtering, Test *test) {
    static const char *const positions[] = {
        [SUBJECT_NAME] = "name", [SUBJECT_YEAR] = "year", [SUBJECT_INDEX] = "index"};
    const Site *site = filtering->site;
    const char *word = test->words.items[0];
    Suggestion suggestion = {.wanted = word};
    bool is_simple = test->words.count == 1;
    test->dimension = is_simple ? find_dimension(filtering, &suggestion) : NONE;
    if (test->dimension != NONE) {
        test->subject = SUBJECT_LEVEL;
        return compare_with(filtering, test, levels_of(filtering, test->dimension),
                            site->dimensions->items[test->dimension].margin);
    }
    if (site->entity != NONE && find_attribute(&filtering->model->entities.items[site->entity], &suggestion) != NONE)
        return resolve_attribute(filtering, test);
    if (is_simple && site->kind == SITE_TABLE && find_measure(filtering, test, &suggestion))
        return compare_value(filtering, test, SUBJECT_MEASURE, NONE);
    if (is_simple && holds_values(site) && strcmp(word, "value") == 0)
        return compare_value(filtering, test, SUBJECT_VALUE, value_enumeration(filtering));
    for (test->subject = SUBJECT_NAME; is_simple && test->relation && test->subject <= SUBJECT_INDEX; test->subject++)
        if (strcmp(word, positions[test->subject]) == 0)
            return resolve_position(filtering, test);
    if (is_simple && !test->relation && next_dimension(filtering) != NONE) {
        test->text = word;
        test->text_at = test->at;
        return resolve_literal(filtering, test);
    }
    if (site->entity != NONE)
        return resolve_attribute(filtering, test);
    return refuse(filtering, test->at, "'%s' has no dimension %s'%s'%s", site->name,
                  site->kind == SITE_TABLE ? "or measure " : "", word,
                  suggestion_text(&filtering->query->arena, &suggestion));
}

// Returns a copy for this site, or NULL.
static Test *resolve(Filtering *filtering, const Test *written) {
    Test *test = arena_copy(&filtering->query->arena, written, sizeof *written);
    if (written->left)
        test->left = resolve(filtering, written->left);
    if (written->right && test->left)
        test->right = resolve(filtering, written->right);
    if (test->kind != TEST_COMPARE)
        return (!written->left || test->left) && (!written->right || test->right) ? test : NULL;
    if (!(test->subject != SUBJECT_WORD ? resolve_position
          : test->words.count           ? resolve_word
                                        : resolve_literal)(filtering, test))
        return NULL;
    if (test->kind == TEST_COMPARE)
        filtering->dimension =
            filtering->dimension == UNDECIDED || filtering->dimension == test->dimension ? test->dimension : SEVERAL;
    return test;
}

// ---- Filters

typedef struct {
    const Enumeration *levels;
    int32_t level;
} OneLevel;

static bool compare_level(const Test *test, void *context) {
    const OneLevel *one = context;
    return test_level(test, one->levels, one->level);
}

static void narrow(Filtering *filtering, const Test *test) {
    int32_t dimension = filtering->dimension;
    int32_t size = dimension_size(filtering->model, &filtering->site->dimensions->items[dimension]);
    bool **passes = &filtering->site->levels[dimension];
    if (!*passes)
        *passes = memset(ARENA_ARRAY(&filtering->query->arena, bool, size), true, (size_t)size);
    for (int32_t level = 0; level < size; level++)
        (*passes)[level] &= test_holds(test, compare_level, &(OneLevel){levels_of(filtering, dimension), level});
    filtering->taken[dimension] = true;
}

bool site_filter(Query *query, Site *site, const Step *step, Mismatch *mismatch) {
    Filtering filtering = {query, query->model, site, step, mismatch, ARENA_ARRAY(&query->arena, bool, rank_of(site)),
                           0};
    site->levels = ARENA_ARRAY(&query->arena, bool *, rank_of(site));
    FOR_EACH (written, step->filters) {
        filtering.dimension = UNDECIDED;
        if ((*written)->kind == TEST_ALL && next_dimension(&filtering) != NONE)
            filtering.taken[next_dimension(&filtering)] = true;
        const Test *test = resolve(&filtering, *written);
        if (!test || (filtering.dimension == UNDECIDED && !test_holds(test, NULL, NULL)))
            return false;
        if (filtering.dimension >= 0)
            narrow(&filtering, test);
        else if (filtering.dimension != UNDECIDED)
            VEC_PUSH(&query->arena, &site->tests, test);
    }
    return true;
}
