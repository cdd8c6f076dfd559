// Paths to the values of a member, such as entities/Person[age>=65]/income; docs/coupling.md has the language.
//
//   parse.c            text -> steps, each with its filters
//   plan.c, filter.c   steps -> a tree of the sites in the model that they lead to, with every name resolved
//   walk.c             that tree and a member -> matches
//
// A query names symbols by index, so it serves every observable compilation of its model. Walking never changes it.
#pragma once

#include "vm/base/diag.h"
#include "vm/exec/machine.h"

typedef struct Query Query;

// Sets *query first, and it is to be freed whatever happens.
bool query_compile(Query **query, const Model *model, const char *path, Diags *diags);
void query_free(Query *query); // or NULL

// The columns that tell its matches apart: names of dimensions, of entity types and of links.
Strings query_keys(const Query *query);

typedef enum { READS_PARAMETERS = 1, READS_TABLES = 2, READS_ENTITIES = 4, READS_SETS = 8 } QueryReads;

unsigned query_reads(const Query *query); // sets and the time count as entities too

bool attribute_is_shown(const Attribute *attribute); // it is not one of the compiler's own

// What is walked. The two functions return NULL after adding an error.
typedef struct {
    const Model *model;
    const Scenario *scenario;
    Machine *machine;
    double time;
    const Results *(*tables)(void *context, Diags *diags);
    const uint8_t *(*entity)(void *context, uint32_t entity, Diags *diags); // as it is at `time`, until the next call
    void *context;
} Queried;

typedef enum { MATCH_PARAMETER, MATCH_ATTRIBUTE, MATCH_OTHER } MatchKind;

// A value, or a container that a step goes through. It is valid only during a visit.
typedef struct Match {
    MatchKind kind;
    const char *name;
    int32_t index;   // of the parameter or the attribute
    uint32_t owner;  // the entity that has the attribute
    int64_t cell;    // of a parameter, a table or a set
    uint32_t entity; // that it is, or links to; or 0
    Scalar scalar;
    int32_t enumeration;
    double number;    // of an entity, its id
    int64_t integer;  // exactly, unless the scalar is real
    const char *text; // of a file parameter
    // What match_add_path and match_key read:
    const Model *model;
    const struct Match *parent;
    const struct Site *site;
} Match;

void match_add_path(const Match *match, Buf *out);

// Adds its level or id in one of query_keys, and returns false when it has none there.
bool match_add_key(const Match *match, const char *key, Buf *out, bool *is_number);

// Any may be NULL. Returning false ends the walk.
typedef bool Visit(void *context, const Match *match);

typedef struct {
    Visit *value, *enter, *leave;
    void *context;
} Visitor;

typedef enum { WALK_MATCHED, WALK_EMPTY, WALK_FAILED } WalkStatus;

// With WALK_EMPTY, *step is the first that nothing passed.
WalkStatus query_walk(const Query *query, const Queried *queried, const Visitor *visitor, int32_t *step, Diags *diags);
void query_report_empty(const Query *query, int32_t step, Diags *diags);
