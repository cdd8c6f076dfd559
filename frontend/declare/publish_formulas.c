// Parses the formula of an //EXPR comment, which says how a measure combines members, into terms of its table.
//
// A formula is arithmetic over numbers and the functions below. Inside an aggregate, accN is a member's accumulator N,
// or in a derived table its measure N.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "frontend/declare/publisher.h"

enum { MAX_DEPTH = 100 };

static const struct {
    const char *name;
    TermKind kind;
} FUNCTIONS[] = {
    {"OM_AVG", TERM_AVG},     {"OM_SUM", TERM_SUM},        {"OM_MIN", TERM_MIN}, {"OM_MAX", TERM_MAX},
    {"OM_COUNT", TERM_COUNT}, {"OM_VAR", TERM_VAR},        {"OM_SD", TERM_SD},   {"OM_SE", TERM_SE},
    {"OM_CV", TERM_CV},       {"OM_DIV_BY", TERM_DIVISOR}, {"SQRT", TERM_SQRT},
};

typedef struct {
    Publisher *publisher;
    Table *table;
    const Remarks *remarks;
    const char *at;
    int depth, aggregates; // that are open
    bool failed;
} Reader;

typedef struct {
    int32_t term;
    bool whole; // SQL, in which OpenM++ evaluates formulas, would take it for an integer
} Subformula;

static Subformula read_sum(Reader *reader);

static Subformula fail(Reader *reader, const char *message) {
    Pos pos = reader->remarks->formula_pos;
    pos.offset += (uint32_t)(reader->at - reader->remarks->formula);
    if (!reader->failed)
        PUBLISH_ERROR(reader->publisher, pos, "in the EXPR formula for table '%s': %s", reader->table->name, message);
    reader->failed = true;
    return (Subformula){0};
}

static Subformula add_term(Reader *reader, Term term, bool whole) {
    VEC_PUSH(&reader->publisher->model->arena, &reader->table->terms, term);
    return (Subformula){reader->table->terms.count - 1, whole};
}

static bool accept(Reader *reader, char character) {
    reader->at += strspn(reader->at, " \t");
    bool found = !reader->failed && *reader->at == character;
    reader->at += found;
    return found;
}

static Subformula read_parenthesized(Reader *reader) {
    if (!accept(reader, '('))
        return fail(reader, "expected a number, a function or '('");
    Subformula operand = read_sum(reader);
    return accept(reader, ')') ? operand : fail(reader, "expected ')'");
}

// strtod would follow the locale's decimal mark, so the point is moved into the exponent.
static Subformula read_number(Reader *reader) {
    const char *digits = reader->at;
    size_t before = strspn(digits, "0123456789"), point = digits[before] == '.';
    size_t after = strspn(digits + before + point, "0123456789");
    char *end = (char *)digits + before + point + after;
    long exponent = 0;
    if ((*end == 'e' || *end == 'E') && isdigit((unsigned char)end[1 + (end[1] == '-' || end[1] == '+')]))
        exponent = strtol(end + 1, &end, 10);
    if (before + after == 0 || exponent < -9999 || exponent > 9999)
        return fail(reader, "this is not a number");
    const char *plain = arena_printf(reader->publisher->arena, "%.*s%.*se%ld", (int)before, digits, (int)after,
                                     digits + before + point, exponent - (long)after);
    reader->at = end;
    return add_term(reader, (Term){TERM_CONSTANT, NONE, NONE, strtod(plain, NULL)}, end == digits + before);
}

static Subformula read_accumulator(Reader *reader) {
    const Table *table = reader->table;
    char *end;
    long index = strtol(reader->at + strlen("acc"), &end, 10);
    if (index >= (table->kind == TABLE_ENTITY ? table->accumulators.count : table->measures.count))
        return fail(reader, "the table has no such accumulator");
    if (reader->aggregates == 0)
        return fail(reader, "an accumulator must be inside an aggregate such as OM_AVG");
    reader->at = end;
    return add_term(reader, (Term){TERM_ACCUMULATOR, (int32_t)index, NONE, 0}, false);
}

static Subformula read_call(Reader *reader) {
    size_t length = 0;
    while (isalnum((unsigned char)reader->at[length]) || reader->at[length] == '_')
        length++;
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++) {
        if (strlen(FUNCTIONS[i].name) != length || strncasecmp(reader->at, FUNCTIONS[i].name, length) != 0)
            continue;
        TermKind kind = FUNCTIONS[i].kind;
        reader->at += length;
        reader->aggregates += kind >= TERM_AVG;
        Subformula operand = read_parenthesized(reader);
        reader->aggregates -= kind >= TERM_AVG;
        bool keeps_type = kind == TERM_DIVISOR || kind == TERM_SUM || kind == TERM_MIN || kind == TERM_MAX;
        return add_term(reader, (Term){kind, operand.term, NONE, 0},
                        kind == TERM_COUNT || (keeps_type && operand.whole));
    }
    return fail(reader, arena_printf(reader->publisher->arena, "'%.*s' is not supported", (int)length, reader->at));
}

static Subformula read_operand(Reader *reader) {
    bool negative = false;
    for (;;) {
        if (accept(reader, '-'))
            negative = !negative;
        else if (!accept(reader, '+'))
            break;
    }
    Subformula operand;
    if (isdigit((unsigned char)*reader->at) || *reader->at == '.')
        operand = read_number(reader);
    else if (strncasecmp(reader->at, "acc", 3) == 0 && isdigit((unsigned char)reader->at[3]))
        operand = read_accumulator(reader);
    else
        operand = isalpha((unsigned char)*reader->at) ? read_call(reader) : read_parenthesized(reader);
    return negative ? add_term(reader, (Term){TERM_NEGATE, operand.term, NONE, 0}, operand.whole) : operand;
}

static Subformula read_product(Reader *reader) {
    Subformula left = read_operand(reader);
    for (bool times; (times = accept(reader, '*')) || accept(reader, '/');) {
        Subformula right = read_operand(reader);
        bool whole = left.whole && right.whole;
        if (whole && !times)
            return fail(reader, "division of two integers is not supported; give one a decimal point");
        left = add_term(reader, (Term){times ? TERM_MULTIPLY : TERM_DIVIDE, left.term, right.term, 0}, whole);
    }
    return left;
}

static Subformula read_sum(Reader *reader) {
    if (reader->depth == MAX_DEPTH)
        return fail(reader, "it is nested too deeply");
    reader->depth++;
    Subformula left = read_product(reader);
    for (bool plus; (plus = accept(reader, '+')) || accept(reader, '-');) {
        Subformula right = read_product(reader);
        Term term = {plus ? TERM_ADD : TERM_SUBTRACT, left.term, right.term, 0};
        left = add_term(reader, term, left.whole && right.whole);
    }
    reader->depth--;
    return left;
}

static int32_t read_formula(Publisher *publisher, Table *table, Remarks *remarks) {
    Reader reader = {.publisher = publisher, .table = table, .remarks = remarks, .at = remarks->formula};
    remarks->formula_used = true;
    Subformula formula = read_sum(&reader);
    if (*reader.at)
        fail(&reader, "expected + - * / or the end of the formula");
    return reader.failed ? NONE : formula.term;
}

void publish_formulas(Publisher *publisher) {
    FOR_EACH (table, publisher->model->tables) {
        FOR_EACH (measure, table->measures) {
            Remarks *remarks = publish_remarks(publisher, table->name, measure->default_name);
            measure->combined = remarks && remarks->formula ? read_formula(publisher, table, remarks) : NONE;
        }
    }
    FOR_EACH (remarks, publisher->formulas)
        if (!(*remarks)->formula_used)
            PUBLISH_WARNING(publisher, (*remarks)->formula_pos,
                            "this EXPR comment names no measure, as Table.Expr0 would, and has no effect");
}
