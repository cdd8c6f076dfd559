// The inside of a Query: its steps as written, and the sites that they lead to.
#pragma once

#include <regex.h>

#include "vm/query/query.h"

// ---- As written

typedef enum { TEST_ALL, TEST_AND, TEST_OR, TEST_NOT, TEST_COMPARE, TEST_NEVER } TestKind;

typedef enum {
    RELATION_NONE, // a word or a literal alone
    RELATION_EQUAL,
    RELATION_UNEQUAL,
    RELATION_LESS,
    RELATION_AT_MOST,
    RELATION_GREATER,
    RELATION_AT_LEAST,
    RELATION_MATCHES,
} Relation;

// What a comparison looks at. The parser tells only the first four apart; planning makes a word one of the others.
typedef enum {
    SUBJECT_WORD,
    SUBJECT_NAME,
    SUBJECT_YEAR,
    SUBJECT_INDEX,
    SUBJECT_LEVEL,
    SUBJECT_VALUE,
    SUBJECT_MEASURE,
    SUBJECT_ATTRIBUTE,
} Subject;

typedef struct Test {
    TestKind kind;
    struct Test *left, *right;
    Subject subject;
    Relation relation;
    Strings words;    // more than one across links; none for a literal alone
    const char *text; // what it is compared with
    double number;    // the same as a number, or NaN
    const regex_t *pattern;
    uint32_t at, text_at; // in the path
    // Once planned:
    int32_t dimension; // that the subject is of, or NONE when it is of the entity or the value
    Indices parts;     // the measure, or the attributes from link to link
    int32_t entity, enumeration;
} Test;

typedef struct {
    const char *name; // NULL for any
    bool descends;    // it may match any number of containers down
    VEC(Test *) filters;
    uint32_t at;
} Step;

typedef enum { TOTAL_NONE, TOTAL_COUNT, TOTAL_SUM, TOTAL_MEAN, TOTAL_MIN, TOTAL_MAX, TOTAL_KINDS } Total;

// ---- Planned

typedef enum {
    SITE_ROOT,
    SITE_TIME,
    SITE_PARAMETERS,
    SITE_TABLES,
    SITE_ENTITIES,
    SITE_SETS,
    SITE_PARAMETER, // its elements are values
    SITE_TABLE,     // its elements are cells, which have measures
    SITE_MEASURE,
    SITE_TYPE, // the elements of these four are entities, which have attributes
    SITE_SET,
    SITE_LINK,
    SITE_MULTILINK,
    SITE_ATTRIBUTE,
} PlaceKind;

typedef struct Site {
    PlaceKind kind;
    const char *name;
    int32_t index;                // of its symbol, measure or attribute
    int32_t owner;                // the table of a measure; the entity type of an attribute or a link
    int32_t entity;               // the type of its elements, or NONE
    const Dimensions *dimensions; // or NULL
    int32_t step;                 // that it matches, or NONE when a descent only passes through it
    bool **levels;                // for each dimension, those that its filters let through; NULL for all
    VEC(const Test *) tests;      // the other filters
    VEC(struct Site *) next;      // none when its elements are the matches
} Site;

struct Query {
    Arena arena;
    const Model *model;
    Sources sources; // the path
    Total total;
    VEC(Step) steps;
    VEC(regex_t *) patterns;
    Site root;
    Strings keys;
    unsigned reads;
};

extern const char *const total_names[TOTAL_KINDS];

// Both report with a caret at an offset in the path. The first returns false.
bool query_error(const Query *query, Diags *diags, uint32_t at, const char *format, ...) PRINTF_LIKE(4, 5);
bool query_parse(Query *query, Diags *diags);

// Why something that a step could have matched did not.
typedef struct {
    const char *message;
    uint32_t at;
} Mismatch;

bool names_match(const char *name, const char *written); // but for spaces

// Gives a site the filters of a step. Returns false when they exclude it, or with *mismatch when they cannot apply.
bool site_filter(Query *query, Site *site, const Step *step, Mismatch *mismatch);

enum { LEVEL_TEXT_SIZE = 16 };

// Levels count from 0, with the margin last. A level's number is the value of a range, the lower bound of an interval,
// or else its position; the margin has none.
const char *level_text(const Enumeration *levels, int32_t level, char *space);
double level_number(const Enumeration *levels, int32_t level);

// Applies the `and`, `or` and `not` of a test to what `compare` says of its comparisons.
bool test_holds(const Test *test, bool (*compare)(const Test *test, void *context), void *context);
bool test_number(const Test *test, double number);
bool test_text(const Test *test, const char *text);
bool test_level(const Test *test, const Enumeration *levels, int32_t level);
