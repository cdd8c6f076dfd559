// Reads a path by recursive descent.
//
//   query  = total '(' path ')' | path
//   path   = ['/' | '//'] step {('/' | '//') step}
//   step   = (name | '*') {'[' filter {',' filter} ']'}
//   filter = fusion | '*' | either
//   either = both {'or' both}          both = single {'and' single}
//   single = ('not' | '!') single | '(' either ')' | literal | subject [relation literal]
#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "vm/query/plan.h"

enum { MAX_LENGTH = 10000, MAX_STEPS = 100, MAX_NESTING = 100, MAX_PATTERN_SIZE = 2000 };

const char *const total_names[TOTAL_KINDS] = {"", "count", "sum", "mean", "min", "max"};

typedef struct {
    Query *query;
    Arena *arena;
    const char *text, *at;
    Diags *diags;
    int nesting;
} Parser;

bool query_error(const Query *query, Diags *diags, uint32_t at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(diags, DIAG_ERROR, &query->sources, (Pos){1, at}, format, arguments);
    va_end(arguments);
    return false;
}

// ---- Words

static uint32_t here(Parser *parser) {
    parser->at += strspn(parser->at, " \t\n");
    return (uint32_t)(parser->at - parser->text);
}

static bool expected(Parser *parser, const char *what) {
    query_error(parser->query, parser->diags, here(parser), "expected %s", what);
    return false;
}

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || (unsigned char)character >= 128;
}

static bool take(Parser *parser, const char *token) {
    size_t length = strlen(token);
    here(parser);
    if (strncmp(parser->at, token, length) != 0 || (is_word_character(*token) && is_word_character(parser->at[length])))
        return false;
    parser->at += length;
    return true;
}

static const char *take_until(Parser *parser, const char *end) {
    const char *text = arena_copy(parser->arena, parser->at, (size_t)(end - parser->at));
    parser->at = end;
    return text;
}

static bool at_quote(Parser *parser) {
    here(parser);
    return *parser->at == '"' || *parser->at == '\'';
}

static const char *take_quoted(Parser *parser) {
    const char *end = strchr(parser->at + 1, *parser->at);
    if (!end) {
        query_error(parser->query, parser->diags, here(parser), "this quote is not closed");
        return NULL;
    }
    parser->at++;
    const char *text = take_until(parser, end);
    parser->at++;
    return text;
}

// A derived attribute is named with its arguments. Returns NULL when no name is there.
static const char *take_name(Parser *parser) {
    const char *end = parser->text + here(parser);
    if (!is_word_character(*end) || isdigit((unsigned char)*end))
        return NULL;
    while (is_word_character(*end))
        end++;
    const char *closing = end;
    for (int depth = *end == '('; depth > 0 && *++closing;)
        depth += (*closing == '(') - (*closing == ')');
    return take_until(parser, closing > end && *closing ? closing + 1 : end);
}

static double number_of(const char *text) {
    if (!*text || text[strspn(text, "+-.0123456789eE")])
        return NAN;
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        mem_exhausted();
    char *end;
    double number = strtod_l(text, &end, plain);
    freelocale(plain);
    return *end ? NAN : number;
}

// An interval, such as [15,20), needs no quotes.
static bool take_literal(Parser *parser, Test *test) {
    const char *start = parser->text + (test->text_at = here(parser)), *end = start + strcspn(start, " \t\n[](),&|");
    if (*start == '[' || *start == '(') {
        end = start + strcspn(start, "])");
        end += *end != '\0';
    }
    if (end == start)
        return expected(parser, "a number, a level or text between quotes");
    test->text = at_quote(parser) ? take_quoted(parser) : take_until(parser, end);
    test->number = test->text ? number_of(test->text) : NAN;
    return test->text != NULL;
}

// ---- Regular expressions

// The C library writes out each repetition, so a few nested ones would take all memory.
static bool is_modest(const char *pattern) {
    double size = 1;
    for (const char *at = pattern; *at; at++) {
        if (*at == '\\' && isdigit((unsigned char)at[1]))
            return false;
        if (*at == '{' || (*at == ',' && isdigit((unsigned char)at[1])))
            size *= 1 + fabs((double)strtol(at + 1, NULL, 10));
        else if (strchr("+*?", *at) && at > pattern && strchr(")+*?}", at[-1]))
            size *= 2;
    }
    return size * (double)strlen(pattern) <= MAX_PATTERN_SIZE;
}

static bool compile_pattern(Parser *parser, Test *test) {
    if (!is_modest(test->text))
        return query_error(parser->query, parser->diags, test->text_at,
                           "this regular expression repeats too much, or refers back to a group");
    regex_t **kept = VEC_PUSH(parser->arena, &parser->query->patterns, ARENA_NEW(parser->arena, regex_t));
    int code = regcomp(*kept, test->text, REG_EXTENDED | REG_NOSUB);
    test->pattern = *kept;
    if (code == 0)
        return true;
    char problem[100];
    regerror(code, *kept, problem, sizeof problem);
    parser->query->patterns.count--;
    return query_error(parser->query, parser->diags, test->text_at, "this is not a regular expression: %s", problem);
}

// ---- Fusion's notation

static const struct {
    const char *name;
    Subject subject;
} FILTERS[] = {{"NamedFilter", SUBJECT_NAME}, {"YearFilter", SUBJECT_YEAR}, {"IndexFilter", SUBJECT_INDEX}};

static const struct {
    const char *name;
    Relation relation;
    bool of_text;
} PREDICATES[] = {
    {"StringEquals", RELATION_EQUAL, true},         {"StringRegexMatches", RELATION_MATCHES, true},
    {"IntEquals", RELATION_EQUAL, false},           {"IntGreaterThan", RELATION_GREATER, false},
    {"IntGreaterThanEq", RELATION_AT_LEAST, false}, {"IntLessThan", RELATION_LESS, false},
    {"IntLessThanEq", RELATION_AT_MOST, false},
};

// The value runs to the bracket that ends the filter, and may hold brackets of its own.
static bool take_fusion_value(Parser *parser, Test *test) {
    const char *end = parser->text + (test->text_at = here(parser));
    for (int depth = 0; *end && (*end != ']' || depth > 0); end++)
        depth += (*end == '[') - (*end == ']' || (*end == ')' && depth > 0 && test->relation != RELATION_MATCHES));
    while (end > parser->at && end[-1] == ' ')
        end--;
    test->text = at_quote(parser) ? take_quoted(parser) : take_until(parser, end);
    test->number = test->text ? number_of(test->text) : NAN;
    return test->text != NULL;
}

// As in Fusion, a predicate on text is false of a number, and one on numbers is false of a name.
static bool parse_predicate(Parser *parser, Test *test) {
    if (!take(parser, ","))
        return expected(parser, "',' and a predicate");
    uint32_t at = here(parser);
    const char *name = take_name(parser);
    Suggestion suggestion = {.wanted = name ? name : ""};
    for (size_t i = 0; i < COUNT_OF(PREDICATES); i++) {
        suggestion_offer(&suggestion, PREDICATES[i].name);
        if (strcmp(suggestion.wanted, PREDICATES[i].name) != 0)
            continue;
        test->relation = PREDICATES[i].relation;
        test->kind = PREDICATES[i].of_text == (test->subject == SUBJECT_NAME) ? TEST_COMPARE : TEST_NEVER;
        if (!(take(parser, ",") || expected(parser, "',' and a value")) || !take_fusion_value(parser, test))
            return false;
        if (!PREDICATES[i].of_text && test->number != floor(test->number))
            return query_error(parser->query, parser->diags, test->text_at, "%s takes a whole number", name);
        return test->relation != RELATION_MATCHES || compile_pattern(parser, test);
    }
    return query_error(parser->query, parser->diags, at, "there is no predicate '%s'%s", suggestion.wanted,
                       suggestion_text(parser->arena, &suggestion));
}

// ---- The short form

static const struct {
    const char *sign;
    Relation relation;
} RELATIONS[] = {{"==", RELATION_EQUAL}, {"!=", RELATION_UNEQUAL}, {"<=", RELATION_AT_MOST}, {">=", RELATION_AT_LEAST},
                 {"=", RELATION_EQUAL},  {"<", RELATION_LESS},     {">", RELATION_GREATER},  {"~", RELATION_MATCHES}};

static Test *new_test(Parser *parser, TestKind kind) {
    Test *test = ARENA_NEW(parser->arena, Test);
    *test = (Test){.kind = kind, .at = here(parser), .number = NAN, .dimension = NONE, .enumeration = NONE};
    return test;
}

static bool parse_subject(Parser *parser, Test *test) {
    if (take(parser, "@")) {
        test->subject = take(parser, "name") ? SUBJECT_NAME : take(parser, "year") ? SUBJECT_YEAR : SUBJECT_INDEX;
        return test->subject != SUBJECT_INDEX || take(parser, "index") || expected(parser, "name, year or index");
    }
    do {
        const char *word = take_name(parser);
        if (!word)
            return expected(parser, "the name of an attribute");
        VEC_PUSH(parser->arena, &test->words, word);
    } while (take(parser, "/") || take(parser, "->"));
    return true;
}

static Test *parse_comparison(Parser *parser) {
    Test *test = new_test(parser, TEST_COMPARE);
    if (*parser->at != '@' && (!is_word_character(*parser->at) || isdigit((unsigned char)*parser->at)))
        return take_literal(parser, test) ? test : NULL;
    if (!parse_subject(parser, test))
        return NULL;
    for (size_t i = 0; !test->relation && i < COUNT_OF(RELATIONS); i++)
        test->relation = take(parser, RELATIONS[i].sign) ? RELATIONS[i].relation : RELATION_NONE;
    if (!test->relation)
        return test->words.count || expected(parser, "a comparison, such as =") ? test : NULL;
    if (!take_literal(parser, test))
        return NULL;
    return test->relation != RELATION_MATCHES || compile_pattern(parser, test) ? test : NULL;
}

static Test *parse_joined(Parser *parser, TestKind kind);

static bool at_interval(const Parser *parser) {
    return *parser->at == '(' && parser->at[1] == '-' && parser->at[strcspn(parser->at, ",)")] == ',';
}

static Test *parse_single(Parser *parser) {
    Test *test = new_test(parser, TEST_NOT);
    if (++parser->nesting > MAX_NESTING) {
        query_error(parser->query, parser->diags, test->at, "conditions are nested more than %d deep", MAX_NESTING);
        return NULL;
    }
    if (take(parser, "not") || take(parser, "!")) {
        test->left = parse_single(parser);
        test = test->left ? test : NULL;
    } else if (!at_interval(parser) && take(parser, "(")) {
        test = parse_joined(parser, TEST_OR);
        test = test && (take(parser, ")") || expected(parser, "')'")) ? test : NULL;
    } else {
        test = parse_comparison(parser);
    }
    parser->nesting--;
    return test;
}

static Test *parse_joined(Parser *parser, TestKind kind) {
    Test *test = kind == TEST_OR ? parse_joined(parser, TEST_AND) : parse_single(parser);
    while (test && (take(parser, kind == TEST_OR ? "or" : "and") || take(parser, kind == TEST_OR ? "||" : "&&"))) {
        Test *joined = new_test(parser, kind);
        joined->at = test->at;
        joined->left = test;
        joined->right = kind == TEST_OR ? parse_joined(parser, TEST_AND) : parse_single(parser);
        test = joined->right ? joined : NULL;
    }
    return test;
}

static Test *parse_filter(Parser *parser) {
    Test *test = new_test(parser, TEST_ALL);
    for (size_t i = 0; i < COUNT_OF(FILTERS); i++) {
        test->subject = FILTERS[i].subject;
        if (take(parser, FILTERS[i].name))
            return parse_predicate(parser, test) ? test : NULL;
    }
    return take(parser, "*") ? test : parse_joined(parser, TEST_OR);
}

// ---- Steps

static bool parse_filters(Parser *parser, Step *step) {
    while (take(parser, "[")) {
        do {
            Test *filter = parse_filter(parser);
            if (!filter)
                return false;
            VEC_PUSH(parser->arena, &step->filters, filter);
        } while (take(parser, ","));
        if (!take(parser, "]"))
            return expected(parser, "']'");
    }
    return true;
}

// As in Fusion, a step that has a filter needs no name.
static bool parse_step(Parser *parser, bool descends) {
    Step step = {.descends = descends, .at = here(parser)};
    if (parser->query->steps.count == MAX_STEPS)
        return query_error(parser->query, parser->diags, step.at, "a path has at most %d steps", MAX_STEPS);
    if (at_quote(parser)) {
        step.name = take_quoted(parser);
        if (!step.name)
            return false;
    } else if (!take(parser, "*") && *parser->at != '[') {
        step.name = take_name(parser);
        if (!step.name)
            return expected(parser, "a name or '*'");
    }
    if (!parse_filters(parser, &step))
        return false;
    VEC_PUSH(parser->arena, &parser->query->steps, step);
    return true;
}

bool query_parse(Query *query, Diags *diags) {
    const char *text = sources_file(&query->sources, 1)->text;
    Parser parser = {query, &query->arena, text, text, diags, 0};
    if (strlen(text) > MAX_LENGTH)
        return query_error(query, diags, MAX_LENGTH, "a path has at most %d bytes", MAX_LENGTH);
    for (Total total = TOTAL_COUNT; !query->total && total < TOTAL_KINDS; total++)
        query->total = take(&parser, total_names[total]) ? total : TOTAL_NONE;
    if (query->total && !take(&parser, "("))
        return expected(&parser, "'(' and a path");
    bool descends = take(&parser, "//");
    if (!descends)
        take(&parser, "/");
    do {
        if (!parse_step(&parser, descends))
            return false;
        descends = take(&parser, "//");
    } while (descends || take(&parser, "/"));
    if (query->total && !take(&parser, ")"))
        return expected(&parser, "')'");
    return !text[here(&parser)] || expected(&parser, "'/', '[' or the end of the path");
}
