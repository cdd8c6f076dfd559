// What value numbering knows at one point of its walk through a function. A value is a number that stands for "what
// this was computed from", so two registers with one value hold the same bits.
//
// All that depends on the path taken (the value in each register, the range of each value, the version of each kind
// of state) lies in cells, and each write of a cell is logged. A jump notes the length of the log; at its label the
// log is read backwards to learn what each cell held at every arrival, and the cell keeps what those have in common.
#pragma once

#include "frontend/emit/emitter.h"

typedef struct {
    int64_t low, high; // of the bits as a signed integer, also when they are a real
    bool nonzero;
} Range;

#define ANY_RANGE ((Range){INT64_MIN, INT64_MAX, false})

enum { NO_VALUE = 0, UNKNOWN_OP = IR_NOTHING, ALWAYS_ROUNDED = -1 };

typedef struct {
    int32_t op, b, c; // b and c are values
    int32_t version;  // of the state that it depends on
    int64_t k;
} Expression;

typedef struct {
    Expression from;
    Range range;     // on every path
    int32_t holder;  // a register that held it when last seen, or NONE. For a constant, its own register
    int32_t rounded; // the version of CHANGES_PRECISION at which TIME leaves it unchanged, ALWAYS_ROUNDED or 0
    int32_t initialized, entity_type; // the version of its attributes after an INIT_ENTITY, or 0; and its type
} Value;

typedef struct {
    int32_t content; // 0 when nothing is known
    int32_t written; // 1 + its latest entry in the log
    int32_t merge, merged;
} Cell;

typedef struct {
    int32_t cell, content, written; // as they were before
} LogEntry;

typedef struct {
    Expression expression;
    int32_t value, next;
} Computed;

typedef struct {
    Emitter *emitter;
    int32_t registers;
    VEC(Cell) cells; // versions, then registers, then values
    VEC(LogEntry) log;
    VEC(Value) values;
    VEC(Range) ranges;
    VEC(Computed) computed;
    int32_t *buckets;
    uint32_t bucket_mask;
    int32_t versions, merges;
    Indices merging;
} Facts;

// ---- facts.c

void facts_init(Facts *facts, Emitter *emitter);
int32_t new_value(Facts *facts, Expression from, Range range);
int32_t unknown_value(Facts *facts);
int32_t constant_value(Facts *facts, int64_t bits);

int32_t find_computed(const Facts *facts, const Expression *expression); // or NO_VALUE
void note_computed(Facts *facts, const Expression *expression, int32_t value);

void set_register(Facts *facts, int32_t reg, int32_t value);
int32_t version_of(const Facts *facts, Changes seen);
void note_changes(Facts *facts, Changes made);
Range range_of(const Facts *facts, int32_t value);
void narrow(Facts *facts, int32_t value, Range range);

// Keeps what held at each of the given lengths of the log, which are in rising order.
void merge_facts(Facts *facts, const int32_t *arrivals, int32_t count);

static inline Value *value_at(const Facts *facts, int32_t value) {
    return &facts->values.items[value];
}

static inline int32_t register_value(const Facts *facts, int32_t reg) {
    return facts->cells.items[CHANGES_BITS + reg].content;
}

// Constants and addresses in the frame can be made anywhere.
static inline bool is_fixed(const Facts *facts, int32_t value) {
    return value_at(facts, value)->from.op == OP_CONST || value_at(facts, value)->from.op == OP_FRAME;
}

static inline bool is_available(const Facts *facts, int32_t value) {
    int32_t holder = value_at(facts, value)->holder;
    return is_fixed(facts, value) || (holder != NONE && register_value(facts, holder) == value);
}

static inline bool range_within(Range range, int64_t low, int64_t high) {
    return range.low >= low && range.high <= high;
}

static inline bool excludes_zero(Range range) {
    return range.nonzero || range.low > 0 || range.high < 0;
}

// ---- fold.c

// All that an instruction can give for operands in these ranges: one number, when it can be computed now.
Range result_range(const Model *model, const Expression *expression, Range b, Range c);

// ---- simplify.c

// Returns an available value that equals the expression, or else NO_VALUE after making it as plain as it can.
int32_t simplify(Facts *facts, Expression *expression);
