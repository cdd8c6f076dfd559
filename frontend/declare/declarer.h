// The steps of declare_model, and what they share.
//
// First every symbol is declared, and the expressions of the islands are resolved into fields, which are the attributes
// of an entity as the compiler sees them. Then whatever observes a field maintains it: the field subscribes to those
// that it is computed from, by adding a Reaction to each, and so maintains those in turn. Last, the maintained fields
// get their places, and their reactions are written out in order as the bodies of their setters.
#pragma once

#include "frontend/declare/declare.h"
#include "vm/base/map.h"

typedef struct Field Field;
typedef struct Entity Entity;
typedef struct Form Form;
typedef VEC(Field *) Fields;

// The type of a field or a parameter.
typedef struct {
    const char *name;    // NULL when it is none that an island can have
    BuiltinType builtin; // what holds it
    int32_t enumeration; // or NONE
    Entity *target;      // of a link or multilink
    bool is_time;
} ValueType;

// Reactions run by group, then by falling depth, then by name. The order can be observed, so it is OpenM++'s.
typedef struct {
    int group, depth;
    const char *name;
} Order;

enum { GROUP_IDENTITY = 8, GROUP_LAST = 10 };

typedef enum { WHEN_ALWAYS, WHEN_ACTIVE, WHEN_INACTIVE } When;

// Statements to run when something happens. In a setter they see the field's values as __old and __new.
typedef struct {
    const char *code; // a template: see write_template
    Field *subject;   // what the template is about, or NULL
    Field *across;    // a link or multilink: the code runs for each entity at its other end, as __other
    When when;
    bool is_step; // it adds the step of time to its subject, which the machine can do without code
    Order order;  // that of the subject, unless it has a name
    int32_t serial;
} Reaction;

typedef VEC(Reaction) Reactions;

// `link->field`.
typedef struct {
    Field *link, *field;
} Reach;

struct Field {
    Entity *entity;
    int32_t index;     // in EntityType.attributes
    const char *name;  // in code
    const char *alias; // another such name, or NULL
    ValueType type;
    AttributeKind kind;
    Order order;
    bool assignable, time_like;
    bool essential; // keeping it up to date can change a result, or stop the run, even if nothing reads it
    bool maintained;
    uint32_t offset; // known from the start for the fields of the machine's own header
    double initial;
    Node *initializer; // an initial value that only the running model can work out

    // An identity:
    Node *expression;
    Fields reads;
    VEC(Reach) reaches;
    bool unsteady; // it reads something whose changes it does not hear of
    Field *same;   // the bool field that it only copies, or NULL

    // A derived field. For an aggregate over a multilink, `observed` is the multilink and `value` is of the other
    // entity.
    const Form *form;
    Field *observed, *value;
    Field *condition; // the identity `observed == constants[0]`
    Field *helper;    // another derived field that it builds on
    Field *timer;     // the time of its next change, if it is self-scheduling
    const char *constants[3];

    const char *absent;        // its value across a null link, as code, once that is known
    Field *reciprocal;         // of a link or multilink
    Field *lagged, *lagged_at; // for the `event` operator of tables
    Indices marks;             // the bits that a change sets
    Reactions reactions;       // of a change; for a multilink, of a change of its members
};

typedef struct {
    const char *name, *time_name; // of its functions
    const Node *node;             // NULL for the self-scheduling event
    int32_t priority;
    Field *memory;
} EventPlan;

typedef struct {
    const Node *node;
    Field *target; // a self-scheduling field, or NULL when it hooks to a function
    const char *target_name;
} Hook;

typedef struct {
    int32_t number;
    bool normal;
} LocalStream;

struct Entity {
    const char *name;
    int32_t index;
    Fields fields;
    Map names;   // its fields
    Map members; // the nodes of its other members, and of its events' functions
    Field *time, *age, *id, *active;
    VEC(EventPlan) events;
    VEC(Hook) hooks;
    Map hook_nodes, hooked;            // by "function target", and by the name of each function that is a target
    Reactions derivations, identities; // of initialize_attributes, in this order
    Reactions resets, refreshes;       // of enter_simulation, likewise
    Reactions timers;                  // of the self-scheduling event
    VEC(LocalStream) streams;
    VEC(Reach) reaches; // all that its identities read across links
    bool has_lifecycle, has_local_streams;
};

typedef struct {
    const Node *node;
    Entity *entity;
    Fields dimensions;
    Field *filter, *order;
    Field *cell, *key; // where the entity is now: 1 + its cell, or 0; and the key that it was added with
    int32_t stream;    // of a random order, or NONE
} SetPlan;

typedef enum { GLOBAL_ENUMERATION, GLOBAL_LEVEL, GLOBAL_PARAMETER, GLOBAL_ENTITY, GLOBAL_SET, GLOBAL_TABLE } GlobalKind;

typedef struct {
    const char *name;
    GlobalKind kind;
    int32_t index; // in its list of the Model; for a level, that of its classification
    int32_t level;
    Pos pos;
} Global;

typedef struct {
    Arena *arena;
    Program *program;
    Model *model;
    Declarations *out;
    Diags *diags;
    bool observable, modgen;
    bool weighted, censored, ascii_infinity, ordered_by_depth;
    int32_t language_count;

    Map globals;
    VEC(Global *) global_list;
    Map aggregations; // by "Detailed_To_Coarse": the coarse level of each detailed one
    VEC(Entity *) entities;
    VEC(SetPlan) sets;
    Map anonymous; // identities, by entity, type and expression

    Map mentions;    // the names in the model's own code
    Map definitions; // the functions that have bodies, by "name" or "Entity::name"
    Map bodies;      // those of the model's own functions, by name alone; filled when first needed

    Buf constants, code;
} Declarer;

#define DECLARE_ERROR(declarer, pos, ...) \
    diag_add((declarer)->diags, DIAG_ERROR, &(declarer)->model->sources, pos, __VA_ARGS__)
#define DECLARE_WARNING(declarer, pos, ...) \
    diag_add((declarer)->diags, DIAG_WARNING, &(declarer)->model->sources, pos, __VA_ARGS__)
#define WRITE(declarer, ...) buf_printf(&(declarer)->code, __VA_ARGS__)
#define TEXT(declarer, ...) arena_printf((declarer)->arena, __VA_ARGS__)

// Points `node` at each island of a kind.
#define FOR_ISLANDS(declarer, node, wanted) \
    FOR_EACH (node##_at, (declarer)->program->islands) \
        for (Node * (node) = (*node##_at)->kind == (wanted) ? *node##_at : NULL; (node); (node) = NULL)

static inline EntityType *entity_type(const Declarer *declarer, const Entity *entity) {
    return &declarer->model->entities.items[entity->index];
}

static inline Attribute *field_attribute(const Declarer *declarer, const Field *field) {
    return &entity_type(declarer, field->entity)->attributes.items[field->index];
}

// What a filter or a condition can read in place of an identity.
static inline Field *field_stand_in(Field *field) {
    return field->same ? field->same : field;
}

// ---- symbols.c

const char *model_string(const Declarer *declarer, const char *text);
Doc node_doc(const Node *node);
bool is_name(const Node *node, const char *name); // unqualified; `name` may be NULL for any

// Returns NULL after reporting that the name is taken.
Global *global_declare(Declarer *declarer, const char *name, Pos pos, GlobalKind kind, int32_t index);
const Global *global_find(const Declarer *declarer, const char *name, GlobalKind kind);

// Each reports a name that is not what is wanted, and then returns NONE or NULL.
int32_t global_expect(Declarer *declarer, const Node *name, GlobalKind kind);
Entity *entity_expect(Declarer *declarer, const Node *name);

void report_unknown_type(Declarer *declarer, const Node *name);
ValueType type_named(const Declarer *declarer, const char *name);
ValueType type_of_node(const Declarer *declarer, const Node *type);
// The same for the type that `declaration` gives to its name, with a warning if it is held less precisely than in C++.
ValueType type_declared(Declarer *declarer, const Node *declaration);
ValueType type_of_enumeration(const Declarer *declarer, int32_t enumeration);
bool type_is_real(ValueType type);
int32_t type_default(const Declarer *declarer, ValueType type);

// The value of a literal, a level, or arithmetic on those.
bool island_constant(const Declarer *declarer, const Node *node, double *value);

// Adds the next dimension, named by default or as `node` says.
void dimension_add(Declarer *declarer, Dimensions *dimensions, const Node *node, int32_t enumeration, Field *field);
int64_t dimensions_cells(Declarer *declarer, Dimensions dimensions, int64_t times, const Node *owner);

// ---- mentions.c

void read_code(Declarer *declarer); // finds definitions, mentions and random streams
bool is_mentioned(const Declarer *declarer, const char *name);
void mention(Declarer *declarer, const char *name);
Node *definition_of(const Declarer *declarer, const Entity *entity, const char *name); // `entity` may be NULL
int32_t claim_stream(Declarer *declarer, const Node *call);                            // its stream, or an unused one

typedef void NodeVisit(Declarer *declarer, Node *node, void *context);
void visit_nodes(Declarer *declarer, Node *node, NodeVisit *visit, void *context);

// The words of a function's body as it is written, before macros. `before` is the word that a '->' joins it to, or
// NULL.
typedef void WordVisit(Declarer *declarer, const char *word, const char *before, void *context);
void visit_words(Declarer *declarer, const Node *function, WordVisit *visit, void *context);

// ---- Declaring, in order

void declare_settings(Declarer *declarer);
void declare_enumerations(Declarer *declarer);
void declare_parameters(Declarer *declarer);
void declare_entities(Declarer *declarer);
void declare_links(Declarer *declarer);
void resolve_members(Declarer *declarer, const Node *node);
void resolve_hook(Declarer *declarer, Entity *entity, const Node *node);
void resolve_track(Declarer *declarer, const Node *node);
void maintain_track(Declarer *declarer, const Entity *entity);
void declare_set(Declarer *declarer, const Node *node);
void declare_table(Declarer *declarer, const Node *node);
void declare_events(Declarer *declarer);
void analyse_fields(Declarer *declarer);
void read_parameter_initializers(Declarer *declarer);

bool option_names(const Declarer *declarer, const char *option, const char *entity);

// ---- entities.c

// `shown` is its name in the Model, or NULL for `name`. `node` may be NULL.
Field *field_add(Declarer *declarer, Entity *entity, AttributeKind kind, const char *name, const char *shown,
                 ValueType type, const Node *node);
Field *field_internal(Declarer *declarer, Entity *entity, const char *name, const char *type);
Field *field_find(const Entity *entity, const char *name);
Field *field_expect(Declarer *declarer, const Entity *entity, const Node *name);
bool member_is_new(Declarer *declarer, const Entity *entity, const Node *node); // reports it when it is not

// ---- expressions.c. Those that return a field return NULL after an error

Node *node_new(Declarer *declarer, NodeKind kind, Pos pos);
Node *node_name(Declarer *declarer, const char *name, Pos pos);
Node *node_call(Declarer *declarer, const char *name, Pos pos);

void identity_define(Declarer *declarer, Field *field, const Node *expression);
Field *identity_anonymous(Declarer *declarer, Entity *entity, const Node *expression); // a bool
Field *resolve_field(Declarer *declarer, Entity *entity, const Node *node); // a name, a derived attribute or link->name
Field *resolve_dimension(Declarer *declarer, Entity *entity, const Node *node, Dimensions *dimensions);
const char *resolve_constant(Declarer *declarer, const Node *node); // as code, or NULL after an error
const char *expression_text(Declarer *declarer, const Node *node);  // `__expression(n)`

// ---- derived.c

bool is_derived_call(const Node *node);
Field *resolve_derived(Declarer *declarer, Entity *entity, const Node *call);
const char *derived_suggestion(Declarer *declarer, const char *name);
bool derived_is_time_like(const Field *field); // given its operands
bool derived_is_reset(const Field *field);     // silently, when the entity enters the simulation
bool derived_precedes_helper(const Field *field);
void maintain_derived(Declarer *declarer, Field *field);
void write_derived(Declarer *declarer, Field *field);

// ---- Maintaining

void maintain(Declarer *declarer, Field *field);
void reaction_add(Declarer *declarer, Reactions *reactions, Reaction reaction);
void subscribe(Declarer *declarer, Field *source, Reaction reaction);
void subscribe_mark(Declarer *declarer, Field *source, int32_t bit);
const char *mark_text(Declarer *declarer, const char *entity, int32_t bit);

void maintain_fields(Declarer *declarer);
void maintain_link(Declarer *declarer, Field *link);
void maintain_events(Declarer *declarer, Entity *entity);
void maintain_sets(Declarer *declarer);
void maintain_tables(Declarer *declarer);
void maintain_streams(Declarer *declarer, Entity *entity);
void lay_out_entity(Declarer *declarer, Entity *entity);

// ---- template.c
//
// In a template, @ is the subject's name and $T its type; $o, $v, $c, $h, $t and $r are the names of its observed,
// value, condition, helper, timer and reciprocal fields; $g is the stand-in of the condition, or true; $1 to $3 are its
// constants and $0 the default of its type. $P is the index of its enumeration and $L the last level. $E is the name of
// its entity and $O that of the entity that it links to, $F its offset, and $! moves __other on to the clock if the
// model is just-in-time. $( and $) enclose code for each __other that the subject, or else its observed field, links
// to.

void maintain_template(Declarer *declarer, Field *subject, const char *code); // the fields that it names
void write_template(Declarer *declarer, Field *subject, const char *code);
void sort_reactions(Reactions *reactions);
void write_reactions(Declarer *declarer, Reactions *reactions);

// ---- Writing

void root_add(Declarer *declarer, const Entity *entity, const char *name, int32_t *index, bool is_time_function);
const char *absent_value(Declarer *declarer, Field *field); // may write functions, so call it between two
void write_fields(Declarer *declarer, Entity *entity);
void write_multilink(Declarer *declarer, Field *multilink);
void write_events(Declarer *declarer, Entity *entity);
void write_hooks(Declarer *declarer, Entity *entity);
void write_timer_hooks(Declarer *declarer, Entity *entity);
void write_life(Declarer *declarer, Entity *entity);
void write_dispatch(Declarer *declarer);
void write_streams(Declarer *declarer, Entity *entity);
void write_sets(Declarer *declarer);
void write_set_calls(Declarer *declarer, const Entity *entity, const char *verb); // "enter" or "leave"
void write_lifecycle_step(Declarer *declarer, const Entity *entity, const char *step);
void write_lookups(Declarer *declarer);
void write_validation(Declarer *declarer);
void write_enumerations(Declarer *declarer);
void write_settings(Declarer *declarer);
void write_phases(Declarer *declarer);
void write_refreshers(Declarer *declarer);
void write_feedbacks(Declarer *declarer);

// ---- readers.c

// Some code with all the model's functions that it may call, and the names in them. A zeroed one is empty.
typedef struct {
    Nodes code;
    Map names;
} Reading;

void reading_add(Declarer *declarer, Reading *reading, Node *node); // `node` may be NULL
