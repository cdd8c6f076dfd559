// A compiled model: all that the compiler hands to the machine, and all that an image holds. It is immutable once
// made, so threads and runs share it. Parts refer to each other by index, with NONE for no part.
//
// Model code sees one linear memory per machine, addressed by byte offsets (see layout.h). An `address` below is such
// an offset into the static part, and an `offset` is counted from the start of an entity.
#pragma once

#include "vm/base/source.h"
#include "vm/image/opcode.h"

enum { NONE = -1 };
enum { MAX_VALUES = 100000000 }; // of one parameter or entity set, or of the measures or accumulators of one table

typedef VEC(int32_t) Indices;
typedef VEC(uint8_t) Bytes;

// How a value lies in memory.
typedef enum {
    SCALAR_BOOL,
    SCALAR_I8,
    SCALAR_U8,
    SCALAR_I16,
    SCALAR_U16,
    SCALAR_I32,
    SCALAR_U32,
    SCALAR_I64,
    SCALAR_U64,
    SCALAR_F32,
    SCALAR_F64,
    SCALAR_REF,  // an entity: its address divided by 8, in 32 bits; 0 for none
    SCALAR_TEXT, // a bounded pointer to NUL-terminated UTF-8
    SCALAR_COUNT
} Scalar;

static inline int scalar_size(Scalar scalar) {
    static const uint8_t sizes[SCALAR_COUNT] = {1, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 4, 8};
    return sizes[scalar];
}

// Where a symbol is declared, and its label and note in each of Model.languages (empty, or "" for a language with
// none).
typedef struct {
    Pos pos, end;
    Strings labels, notes;
} Doc;

// ---- Types

typedef enum { ENUMERATION_BOOL, ENUMERATION_CLASSIFICATION, ENUMERATION_RANGE, ENUMERATION_PARTITION } EnumerationKind;

typedef struct {
    const char *name;     // in model code; for an interval, the same as `external`
    const char *external; // in files: "MALE", "false", "[15,17.5)"
    Doc doc;
} Level;

typedef struct {
    const char *name;
    Doc doc;
    EnumerationKind kind;
    int32_t lower;      // the value of the first level; 0 except in a range
    int32_t size;       // the number of levels
    VEC(Level) levels;  // empty for a range, whose levels are named by their values
    VEC(double) bounds; // a partition's size - 1 cut points, rising, already rounded to the model's `real`
} Enumeration;

typedef struct {
    const char *name; // "Dim0", unless the model names it
    bool named;       // the model names it explicitly
    Doc doc;
    int32_t enumeration;
    bool margin;       // tables only: a last level, `all`
    int32_t attribute; // entity tables and sets: the entity's attribute that it follows; otherwise NONE
} Dimension;

typedef VEC(Dimension) Dimensions;

// ---- Parameters

typedef enum { PARAMETER_PLAIN, PARAMETER_CUMRATE, PARAMETER_HAZ1RATE, PARAMETER_PIECE_LINEAR } ParameterForm;

typedef enum {
    ROLE_SCENARIO,
    ROLE_FIXED,   // from parameters/Fixed, from model code, or suppressed: a scenario cannot set it
    ROLE_DERIVED, // zero until model code computes it
} ParameterRole;

typedef struct {
    const char *name;
    Doc doc;
    const char *type_name; // as the modeller would write it
    Scalar scalar;         // SCALAR_TEXT for a `file` parameter
    int32_t enumeration;   // the type of its values, or NONE. A range is stored as its value, the others as an index
    bool is_time;          // it takes TIME_INFINITE and TIME_UNDEF
    Dimensions dimensions;
    int64_t cells;
    ParameterForm form;
    int32_t drawn_rank; // a cumrate: how many of the last dimensions a lookup draws
    ParameterRole role;
    bool extended;        // extend_parameter: trailing slices may be left out, and are NaN in `initial`
    int32_t extend_index; // the parameter whose growth the extension follows, or NONE
    int32_t decimals;     // from its label, or NONE
    bool hidden;
    uint32_t address;
    Bytes initial; // the Default scenario as entered, row-major; for a file, the path with its NUL; empty if derived
} Parameter;

// ---- Entities

typedef enum {
    ATTRIBUTE_BUILTIN,
    ATTRIBUTE_SIMPLE,
    ATTRIBUTE_IDENTITY,
    ATTRIBUTE_DERIVED,
    ATTRIBUTE_LINK,
    ATTRIBUTE_MULTILINK, // see MULTILINK_SIZE
    ATTRIBUTE_INTERNAL,
} AttributeKind;

typedef struct {
    const char *name; // a derived attribute is named as it is written: "duration(alive,true)"
    Doc doc;
    AttributeKind kind;
    const char *type_name;
    Scalar scalar;       // SCALAR_U8 (a bool too), SCALAR_I32, SCALAR_I64, SCALAR_U64, SCALAR_F64 or SCALAR_REF
    int32_t enumeration; // or NONE
    int32_t target;      // links: the entity type at the other end; otherwise NONE
    bool maintained;     // false when nothing observes it, and it has no place in the entity
    bool time_like;      // it changes as time passes
    uint32_t offset;
    int32_t setter; // function (entity, value) with all the consequences of an assignment, or NONE
} Attribute;

typedef struct {
    const char *name;
    Doc doc;
    int32_t priority;
    int32_t rank;          // events at one time run, and dirty events are recomputed, by rank and then by entity id
    int32_t time_function; // (entity) -> double
    int32_t function;      // (entity)
    bool self_scheduling;
} Event;

// When a row of microdata is written: as an entity enters or leaves, after each of its events, or by write_microdata().
typedef enum { MOMENT_ENTRY = 1, MOMENT_EXIT = 2, MOMENT_EVENTS = 4, MOMENT_CALL = 8 } Moment;

// An F64 attribute that grows with time while the U8 at `condition` is not 0 (ENTITY_ACTIVE for one that always does).
// Without a weight it becomes time(value + step); with one, value + step * weight, rounded to float if real is float.
typedef struct {
    uint32_t offset, condition;
    int32_t weight; // an attribute, or NONE
} Duration;

typedef struct {
    const char *name;
    Doc doc;
    VEC(Attribute) attributes;
    VEC(Event) events;   // by rank. Event i is bit i of the entity's marks
    Indices tables;      // table i is bit events.count + i of the marks
    uint32_t size;       // a multiple of 8
    uint32_t times;      // offset of one double per event
    uint32_t censor;     // offset of the time after which events are not queued, or 0
    uint32_t weight;     // offset of the F64 weight of table increments, or 0
    uint32_t reset_size; // INIT_ENTITY restores the bytes from the end of the marks up to this offset
    Bytes initial;       // the first reset_size bytes of a new entity; the rest is zero
    // With `plain_time`, moving an active entity on to time t is: step = time(t - time), time = t, age = time(age +
    // step), and `durations`. Otherwise, and for an entity that is not active, it is a call of `set_time` (entity, t).
    bool plain_time;
    VEC(Duration) durations;
    int32_t set_time;
    // Its `track` declaration: attributes, and two bool attributes or NONE. Only an observable model keeps them all up.
    Indices tracked;
    int32_t track_filter, final_filter;
} EntityType;

typedef struct {
    const char *name;
    Doc doc;
    int32_t entity;
    Dimensions dimensions;
    int32_t cells;
    bool ordered; // by a key and then by id; otherwise by id
} EntitySet;

// ---- Tables

// An attribute whose value a table remembers from the start of an increment, as a double at `start`.
// With the `event` operator, an increment that ends because the cell or the filter changed uses the F64 at `lagged`
// in place of the attribute, both to end and to start the next, if the I64 at `lagged_at` equals the event counter.
typedef struct {
    int32_t attribute;
    uint32_t start;             // 0 when no accumulator needs the starting value
    uint32_t lagged, lagged_at; // 0 for the `interval` operator
} TableInput;

typedef enum {
    INCREMENT_UNIT,
    INCREMENT_DELTA,
    INCREMENT_DELTA2,
    INCREMENT_NZ_DELTA,
    INCREMENT_VALUE_IN,
    INCREMENT_VALUE_IN2,
    INCREMENT_NZ_VALUE_IN,
    INCREMENT_VALUE_OUT,
    INCREMENT_VALUE_OUT2,
    INCREMENT_NZ_VALUE_OUT,
    INCREMENT_COUNT
} Increment;

typedef enum {
    STATISTIC_SUM,
    STATISTIC_MINIMUM,
    STATISTIC_MAXIMUM,
    STATISTIC_MEAN,
    STATISTIC_VARIANCE,
    STATISTIC_STDEV,
    STATISTIC_PERCENTILE,
    STATISTIC_GINI,
    STATISTIC_COUNT
} Statistic;

typedef struct {
    Statistic statistic;
    Increment increment;
    int32_t input; // NONE for INCREMENT_UNIT
    int32_t percent;
} Accumulator;

typedef enum {
    TERM_CONSTANT,
    TERM_ACCUMULATOR, // `left` is its index; in a derived or parameter table, that of a measure
    TERM_ADD,
    TERM_SUBTRACT,
    TERM_MULTIPLY,
    TERM_DIVIDE,
    TERM_NEGATE,
    TERM_SQRT,
    TERM_DIVISOR, // `left`, or undefined when it is next to zero
    // Over the members' values of `left`, leaving out undefined ones:
    TERM_AVG,
    TERM_SUM,
    TERM_MIN,
    TERM_MAX,
    TERM_COUNT,
    TERM_VAR,
    TERM_SD,
    TERM_SE,
    TERM_CV,
    TERM_KIND_COUNT
} TermKind;

// A node of a measure's formula. Its operands come before it in Table.terms.
typedef struct {
    TermKind kind;
    int32_t left, right;
    double value;
} Term;

typedef struct {
    const char *name;         // "Expr0", unless the model names it
    const char *default_name; // GetTableValue takes both
    bool named;
    Doc doc;
    int32_t decimals; // or NONE
    int32_t scale;    // the declared power of ten
    double factor;    // what the scale multiplies the value by
    int32_t term;     // its value in one member, before `factor`
    int32_t combined; // an explicit formula over members (//EXPR), or NONE for the model's method
} Measure;

typedef enum { TABLE_ENTITY, TABLE_DERIVED, TABLE_PARAMETER } TableKind;

typedef enum {
    TABLE_PUBLISHED,
    TABLE_INTERNAL,  // computed for the tables that need it, never written
    TABLE_SUPPRESSED // not computed
} TableUse;

typedef struct {
    const char *name;
    Doc doc;
    TableKind kind;
    TableUse use;
    bool hidden, sparse;
    bool untransformed; // neither weighted nor scaled
    Dimensions dimensions;
    int32_t measure_position; // how many dimensions are declared before the measures
    VEC(Measure) measures;
    VEC(Term) terms;
    Indices needs;     // the tables that it depends on
    int32_t parameter; // TABLE_PARAMETER; otherwise NONE
    // TABLE_ENTITY:
    int32_t entity;
    int32_t filter; // a bool attribute, or NONE
    uint32_t cell;  // offset of an I32 for the machine: the cell of the increment under way
    VEC(TableInput) inputs;
    VEC(Accumulator) accumulators;
} Table;

typedef enum { GROUP_PARAMETERS, GROUP_TABLES, GROUP_ATTRIBUTES } GroupKind;

typedef struct {
    const char *name;
    Doc doc;
    GroupKind kind;
    bool hidden;
    int32_t entity;  // GROUP_ATTRIBUTES; otherwise NONE
    Strings members; // names of symbols and of other groups, with modules already expanded
} Group;

// ---- Code

typedef struct {
    const char *name;
    Pos pos;
    int32_t start, length; // in Model.code; a function that nothing reaches has length 0
    int32_t parameters;    // they arrive in its first registers
    int32_t registers;
    uint32_t frame_size; // bytes of the data stack, a multiple of 8
} Function;

// Where an instruction comes from.
typedef struct {
    Pos pos;          // in the model's own files when there is such a place, also after inlining
    int32_t function; // the function that `pos` lies in
    int32_t subject;  // what a fault there is about (an array, an attribute, a type), in Model.strings, or NONE
} Origin;

typedef struct {
    const char *name;
    int32_t arguments;
} NativeImport;

// The phases of a member, in order. None takes an argument.
typedef enum {
    ENTRY_START,    // initializes global variables; scenario parameters and their cumrates are in place
    ENTRY_PREPARE,  // PreSimulation; derived cumrates are built after it
    ENTRY_SIMULATE, // the whole simulation of the member
    ENTRY_SCALE,    // returns the factor for its sums; called once accumulators are complete
    ENTRY_FINISH,   // PostSimulation and UserTables; measures of entity tables are in place
    ENTRY_COUNT
} Entry;

// ---- The model

typedef enum { DIALECT_OPENMPP, DIALECT_MODGEN } Dialect;
typedef enum { GENERATOR_LCG41, GENERATOR_LCG200, GENERATOR_MT19937, GENERATOR_RANLUX48 } Generator;

// How members make one value: the measure of averaged accumulators, the average of measures, the measure of summed
// accumulators, or (Modgen's case-based models) the measure of all the members' cases taken together.
typedef enum { METHOD_AGGREGATE, METHOD_AVERAGE, METHOD_ASSEMBLE, METHOD_POOL } MeasuresMethod;

typedef struct {
    const char *name;
    Doc doc;
} Symbol;

// The functions of a feedback in the model language. It assigns its own copies of parameters, which the host compares.
typedef struct {
    int32_t before, after; // (period, start, end) -> whether to stop; or NONE
    Indices parameters;    // those that it has a copy of
    int32_t copy_of;       // (parameter) -> a pointer to its copy
    bool reads_tables;
    bool intervenes; // it may change entities, or read what changes as time passes
} FeedbackCode;

typedef struct Model {
    Arena arena; // owns everything below
    const char *name;
    const char *version;
    Doc doc;
    uint64_t digest; // of the model's own sources, those of its Default included
    Sources sources;

    Dialect dialect;
    bool time_based, just_in_time;
    bool allow_time_travel, allow_clairvoyance, allow_unlimited_members, verify_increments;
    bool real_is_float, time_is_float;
    double time_infinite, time_undefined;
    Generator generator;
    int32_t case_generators; // 41 or 200 multipliers for case seeds
    int32_t streams;         // 1 + the highest stream number
    MeasuresMethod method;
    int32_t default_members;
    uint32_t moments;          // of Moment: when the model itself would have microdata written
    bool observable;           // compiled with CompileOptions.observable
    const char *serial_reason; // why the cases of a member must run in turn, or NULL when they are independent

    VEC(Symbol) languages, modules, messages; // messages are the model's `string` declarations
    VEC(Enumeration) enumerations;            // the first is bool
    VEC(Parameter) parameters;
    VEC(EntityType) entities;
    VEC(EntitySet) sets;
    VEC(Table) tables;
    VEC(Group) groups;

    uint32_t static_size; // addresses below this hold parameters, global variables and literals
    uint32_t data_address;
    Bytes data; // the literals, copied to data_address; all other static memory starts as zero
    VEC(Function) functions;
    VEC(Instruction) code;
    VEC(Origin) origins; // one for each instruction
    Strings strings;
    VEC(NativeImport) natives;
    int32_t entries[ENTRY_COUNT];

    // Only in a model that is compiled as observable, and never in an image:
    Indices refreshers; // for each entity type, a function (entity, parameter); see machine_refresh
    VEC(FeedbackCode) feedbacks;
} Model;

Model *model_new(void);
void model_free(Model *model);

// Each returns an index, or NONE.
int32_t model_find_parameter(const Model *model, const char *name);
int32_t model_find_table(const Model *model, const char *name);
int32_t model_find_group(const Model *model, const char *name);

// The number of levels of a dimension and of cells of a table, margins included.
int32_t dimension_size(const Model *model, const Dimension *dimension);
int64_t table_cells(const Model *model, const Table *table);
