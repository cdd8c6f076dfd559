/* libmgvm compiles and runs Modgen and OpenM++ microsimulation models, and opens them up as they run.
 *
 *     mgvm_model    a compiled model
 *     mgvm_run      a scenario for it, and how to run that; it can be changed and executed any number of times
 *     mgvm_results  the tables of an execution
 *     mgvm_member   one member of a run, which stops between events to be read and written
 *     mgvm_snapshot the whole state of a member
 *     mgvm_query    a compiled path to values within a member
 *
 * Errors. A function that can fail returns NULL on success, and otherwise an error that the caller frees. It then
 * leaves NULL in the handle that it would have made. The library never prints, exits or handles a signal.
 *
 * Ownership. Each handle is freed by its own function, which accepts NULL. Handles may be freed in any order, as each
 * keeps alive what it needs. A `const` result belongs to the handle that it came from. Text is UTF-8.
 *
 * Threads. A model, a snapshot, a query and results never change, and any threads may share them. A run or a member
 * is for one thread at a time, except for cancelling it.
 *
 * Numbers. Values pass as doubles: a bool is 0 or 1, a level of a classification or a partition is its position from
 * 0, a value of a range is itself, a link is the entity_id at its other end, and what is undefined is NaN. Arrays are
 * in row-major order. Later releases may add fields at the end of the structures that the library hands out.
 */
#ifndef MGVM_H
#define MGVM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

typedef struct mgvm_error mgvm_error;
typedef struct mgvm_model mgvm_model;
typedef struct mgvm_run mgvm_run;
typedef struct mgvm_results mgvm_results;
typedef struct mgvm_member mgvm_member;
typedef struct mgvm_snapshot mgvm_snapshot;
typedef struct mgvm_query mgvm_query;
typedef struct mgvm_match mgvm_match;

/* The release, such as "0.1.0". */
const char *mgvm_version(void);

/* Frees the text or the numbers that a function has handed over. */
void mgvm_free(void *block);

/* ---- Errors */

typedef enum {
    MGVM_ERROR_MODEL = 1, /* the model cannot be compiled or loaded */
    MGVM_ERROR_INPUT,     /* a name, a value, a file or a write is refused; nothing has changed */
    MGVM_ERROR_PATH,      /* a query is malformed, or names what the model does not have */
    MGVM_ERROR_NO_MATCH,  /* a query matches nothing at present */
    MGVM_ERROR_RUN,       /* model code or a feedback has failed */
    MGVM_ERROR_CANCELLED,
    MGVM_ERROR_MEMORY
} mgvm_error_kind;

mgvm_error_kind mgvm_error_kind_of(const mgvm_error *error);

/* All its messages as the mgvm command shows them, with their places and carets. */
const char *mgvm_error_text(const mgvm_error *error);

/* An error of the kind MGVM_ERROR_RUN, for a callback to return. */
mgvm_error *mgvm_error_new(const char *message);
void mgvm_error_free(mgvm_error *error);

/* ---- Models */

/* Compiles a model folder, or loads an image. */
mgvm_error *mgvm_model_open(const char *path, mgvm_model **model);
mgvm_error *mgvm_model_save(const mgvm_model *model, const char *path);
void mgvm_model_free(mgvm_model *model);

const char *mgvm_model_name(const mgvm_model *model);
const char *mgvm_model_warnings(const mgvm_model *model); /* "" when there are none */
bool mgvm_model_is_time_based(const mgvm_model *model);

typedef enum { MGVM_PARAMETER, MGVM_TABLE, MGVM_ENTITY, MGVM_SET } mgvm_symbol_kind;
typedef enum { MGVM_REAL, MGVM_INTEGER, MGVM_BOOL, MGVM_LEVEL, MGVM_TEXT, MGVM_LINK } mgvm_type;

typedef struct {
    const char *name, *label;
    const char *type_name;     /* its classification, range or partition */
    int32_t size;              /* the number of levels, without the margin */
    int32_t first;             /* the value of the first level of a range */
    const char *const *levels; /* their names; NULL for a range */
    bool margin;               /* a further level, "all", comes last */
} mgvm_dimension;

typedef struct {
    mgvm_symbol_kind kind;
    const char *name, *label;
    int32_t dimension_count;
    const mgvm_dimension *const *dimensions;
    int64_t cells; /* margins included */
    int32_t part_count;
    const char *const *parts; /* the measures of a table, or the attributes of an entity */
    /* Of a parameter: */
    mgvm_type type;
    const mgvm_dimension *values; /* the levels that it takes, for MGVM_LEVEL */
    bool settable;                /* it is neither fixed nor computed by the model */
} mgvm_symbol;

/* The symbols of a kind from index 0 on, and a symbol by its name. Both return NULL when there is none. */
const mgvm_symbol *mgvm_model_symbol(const mgvm_model *model, mgvm_symbol_kind kind, int32_t index);
const mgvm_symbol *mgvm_model_find(const mgvm_model *model, const char *name);

/* ---- Runs. Whatever is refused leaves the run as it was */

/* A run of the model's Default scenario. */
mgvm_error *mgvm_run_new(const mgvm_model *model, mgvm_run **run);
mgvm_error *mgvm_run_copy(const mgvm_run *run, mgvm_run **copy);
void mgvm_run_free(mgvm_run *run);

/* Applies anything that `mgvm run` takes as a scenario. */
mgvm_error *mgvm_run_read(mgvm_run *run, const char *path);
const char *mgvm_run_warnings(const mgvm_run *run); /* of the last read or set */

/* As `--set TARGET=VALUE`: the target is NAME or NAME[LEVEL], and the value one value, JSON, or the path of a table. */
mgvm_error *mgvm_run_set(mgvm_run *run, const char *target, const char *value);

/* All the cells of a parameter, as a scenario gives them. `count` must be their number. */
mgvm_error *mgvm_run_set_values(mgvm_run *run, const char *parameter, const double *values, size_t count);
mgvm_error *mgvm_run_get_values(const mgvm_run *run, const char *parameter, double *values, size_t count);

/* One cell as text: exact for a 64-bit integer, and the path of a file parameter. The caller frees it. */
mgvm_error *mgvm_run_get_text(const mgvm_run *run, const char *parameter, size_t cell, char **text);

mgvm_error *mgvm_run_set_members(mgvm_run *run, int32_t members);
int32_t mgvm_run_members(const mgvm_run *run);
void mgvm_run_set_threads(mgvm_run *run, int32_t threads); /* 0, the default, for the cores available */

/* As --allow-read and --allow-write: lets model code reach the files below a folder. */
mgvm_error *mgvm_run_allow_path(mgvm_run *run, const char *path, bool writing);

/* What model code prints, and the share of the work that is done. Either may be NULL. They are called from any thread
 * of the run, one call at a time. */
typedef void mgvm_log(void *context, int32_t member, const char *text);
typedef void mgvm_progress(void *context, double fraction);
void mgvm_run_watch(mgvm_run *run, mgvm_log *log, mgvm_progress *progress, void *context);

/* Runs all members to their end, with the feedbacks, and combines their tables. */
mgvm_error *mgvm_run_execute(mgvm_run *run, mgvm_results **results);

/* Makes the mgvm_run_execute or mgvm_member_start that is under way return MGVM_ERROR_CANCELLED soon. Any thread or
 * signal handler may call it. */
void mgvm_run_cancel(mgvm_run *run);

/* ---- Results */

typedef enum { MGVM_VALUE, MGVM_STANDARD_ERROR, MGVM_COEFFICIENT_OF_VARIATION } mgvm_column;
typedef enum { MGVM_MEMBERS, MGVM_CASES, MGVM_ENTITIES, MGVM_EVENTS } mgvm_count;

/* A table's values as [measure][cell]; `count` may be NULL. The last two columns need two members or more. */
mgvm_error *mgvm_results_table(const mgvm_results *results, const char *table, mgvm_column column,
                               const double **values, size_t *count);
bool mgvm_results_has(const mgvm_results *results, const char *table);
int64_t mgvm_results_count(const mgvm_results *results, mgvm_count what);

/* For queries over the results: a finished member that stands for the run, with its parameters and its tables. */
mgvm_error *mgvm_results_member(const mgvm_results *results, mgvm_member **member);

/* As `mgvm run -o PATH`: a folder, a .sqlite database or an .xlsx workbook. */
mgvm_error *mgvm_results_write(const mgvm_results *results, const char *path);
void mgvm_results_free(mgvm_results *results);

/* ---- Members */

/* Starts a member, counted from 0, with the run's scenario and feedbacks as they are now. A time-based one stops
 * before its first event, and a case-based one before its first case. */
mgvm_error *mgvm_member_start(mgvm_run *run, int32_t index, mgvm_member **member);
void mgvm_member_free(mgvm_member *member);

/* Runs the events of a time-based member up to and including `time`, or SimulationEnd if that is earlier. */
mgvm_error *mgvm_member_advance(mgvm_member *member, double time);

/* Runs it to its end, after which it has its tables and no entities. */
mgvm_error *mgvm_member_finish(mgvm_member *member);

/* As mgvm_run_cancel, for the last two. A member that was cancelled or has failed can only be restored or freed. */
void mgvm_member_cancel(mgvm_member *member);

const mgvm_model *mgvm_member_model(const mgvm_member *member);
int32_t mgvm_member_index(const mgvm_member *member);
double mgvm_member_time(const mgvm_member *member); /* NaN for a case-based model */

/* The tables so far: those that it would give if its simulation ended now. Asking changes nothing in it. */
mgvm_error *mgvm_member_results(mgvm_member *member, mgvm_results **results);

/* A query that is compiled for one use. Getting needs exactly one match; setting gives the value to every match. */
mgvm_error *mgvm_member_get(mgvm_member *member, const char *path, double *value);
mgvm_error *mgvm_member_set(mgvm_member *member, const char *path, double value);

/* ---- Snapshots */

/* Saves a member that has not finished. It can be restored any number of times, into any member of the same model. */
mgvm_error *mgvm_snapshot_take(const mgvm_member *member, mgvm_snapshot **snapshot);
void mgvm_snapshot_free(mgvm_snapshot *snapshot);

/* The member takes on the snapshot's index, time, parameters and state, and keeps its own feedbacks. */
mgvm_error *mgvm_member_restore(mgvm_member *member, const mgvm_snapshot *snapshot);

/* A new member in the state of the snapshot, with the periods and feedbacks of `run`, or with none if that is NULL. */
mgvm_error *mgvm_snapshot_branch(const mgvm_snapshot *snapshot, const mgvm_run *run, mgvm_member **member);

/* ---- Queries, such as "entities/Person[age>=65]/income" */

mgvm_error *mgvm_query_compile(const mgvm_model *model, const char *path, mgvm_query **query);
void mgvm_query_free(mgvm_query *query);

/* Whether it can match within symbols of a kind. Sets and `time` count as entities too. */
bool mgvm_query_reads(const mgvm_query *query, mgvm_symbol_kind kind);

/* Returning an error ends the visit, which returns that error. A match is valid only during the call. */
typedef mgvm_error *mgvm_visit(void *context, mgvm_match *match);

/* Calls `value` for each match, and `enter` and `leave` around each container that a step goes through. Any of them
 * may be NULL. Writes take effect together once the visit has succeeded, so it sees none of them. Without a match it
 * returns MGVM_ERROR_NO_MATCH, which says at which step. */
mgvm_error *mgvm_query_visit(const mgvm_query *query, mgvm_member *member, mgvm_visit *value, mgvm_visit *enter,
                             mgvm_visit *leave, void *context);

const char *mgvm_match_path(mgvm_match *match);       /* a query for it alone: "entities/Person[17]/income" */
const char *mgvm_match_name(const mgvm_match *match); /* of its last step: "income" */
mgvm_type mgvm_match_type(const mgvm_match *match);
double mgvm_match_number(const mgvm_match *match); /* of a container: its entity_id, or NaN */
const char *mgvm_match_text(mgvm_match *match);    /* the value as a file would give it */
mgvm_error *mgvm_match_set(mgvm_match *match, double value);
mgvm_error *mgvm_match_set_text(mgvm_match *match, const char *value);

/* The numbers of all matches, of which there may be none. The caller frees them. */
mgvm_error *mgvm_query_read(const mgvm_query *query, mgvm_member *member, double **values, size_t *count);

/* Writes a value to each match; or one value, as a number or as text, to all. `matches` may be NULL. */
mgvm_error *mgvm_query_write(const mgvm_query *query, mgvm_member *member, const double *values, size_t count);
mgvm_error *mgvm_query_fill(const mgvm_query *query, mgvm_member *member, double value, size_t *matches);
mgvm_error *mgvm_query_fill_text(const mgvm_query *query, mgvm_member *member, const char *value, size_t *matches);

typedef enum { MGVM_FORMAT_TABLE, MGVM_FORMAT_CSV, MGVM_FORMAT_JSON } mgvm_format;

/* The matches as `mgvm query` prints them, or MGVM_ERROR_NO_MATCH. The caller frees the text. */
mgvm_error *mgvm_query_format(const mgvm_query *query, mgvm_member *member, mgvm_format format, char **text);

/* ---- Feedbacks */

/* A period is a stretch of time of one member of a time-based model, or a whole run of a case-based model. In that
 * case `member` stands for the run: it has the run's parameters, the tables of the last period, and no entities. */
typedef struct {
    mgvm_member *member;  /* to query and to save; the feedback may not advance, restore or free it */
    int32_t index;        /* from 0 */
    double start, end;    /* NaN for a case-based model */
    const char *settings; /* those that the scenario gives the feedback, as a JSON object */
    void *context;        /* the host's; for a shared library NULL at first, and kept for each member as it leaves it */
    bool stop;            /* a feedback sets it to make this period the last */
} mgvm_period;

/* It is called from any thread of the run, one call at a time. Returning an error ends the run. */
typedef mgvm_error *mgvm_feedback(mgvm_period *period);

/* Adds a feedback, which runs after those of the scenario. Either function may be NULL. */
mgvm_error *mgvm_run_add_feedback(mgvm_run *run, mgvm_feedback *before, mgvm_feedback *after, void *context);

/* As "periods" in a scenario. NaN, and a count of 0, stand for the defaults. */
mgvm_error *mgvm_run_set_periods(mgvm_run *run, double start, double length, int32_t count);

/* Lets the scenario start programs and load shared libraries, which is refused otherwise. */
void mgvm_run_allow_exec(mgvm_run *run, bool allow);

/* A setting that is a number or a bool, or `otherwise` when there is none such. */
double mgvm_period_setting(const mgvm_period *period, const char *name, double otherwise);

/* What a shared library defines to be a feedback: one of the first two or both, and the last if it has a context to
 * free when a member ends. libmgvm itself does not define them. */
mgvm_error *mgvm_feedback_before(mgvm_period *period);
mgvm_error *mgvm_feedback_after(mgvm_period *period);
void mgvm_feedback_close(void *context);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
