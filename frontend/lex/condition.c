// Evaluates the expression of an #if, in 64 bits.
#include "frontend/lex/literal.h"
#include "frontend/lex/preprocessor.h"

typedef struct {
    uint64_t bits;
    bool is_unsigned;
} Value;

typedef struct {
    Lexer *lexer;
    const Token *directive;
    Span rest;
    int depth;
    int unused; // how many of the operators around have no need of the value
    bool failed;
} Evaluator;

static const uint8_t PRECEDENCE[] = {
    [TOKEN_QUESTION] = 1,  [TOKEN_OR] = 2,       [TOKEN_AND] = 3,    [TOKEN_BIT_OR] = 4,  [TOKEN_BIT_XOR] = 5,
    [TOKEN_AMPERSAND] = 6, [TOKEN_EQUALITY] = 7, [TOKEN_LESS] = 8,   [TOKEN_GREATER] = 8, [TOKEN_RELATION] = 8,
    [TOKEN_SHIFT] = 9,     [TOKEN_PLUS] = 10,    [TOKEN_MINUS] = 10, [TOKEN_STAR] = 11,   [TOKEN_DIVIDE] = 11,
};

enum { UNARY_PRECEDENCE = 12 };

static Value fail(Evaluator *evaluator, const char *problem) {
    Span rest = evaluator->rest;
    if (!evaluator->failed)
        lexer_error(evaluator->lexer, (rest.at < rest.end ? rest.at : evaluator->directive)->pos, "%s in this #%s",
                    problem, evaluator->directive->word->text);
    evaluator->failed = true;
    evaluator->rest.at = rest.end;
    return (Value){0};
}

static bool skip(Span *rest, int kind) {
    bool found = rest->at < rest->end && rest->at->kind == kind;
    if (found)
        rest->at++;
    return found;
}

static Value truth(bool holds) {
    return (Value){holds, false};
}

static Value divide(Evaluator *evaluator, bool remainder, Value left, Value right) {
    if (right.bits == 0)
        return evaluator->unused ? left : fail(evaluator, "division by zero");
    if (left.is_unsigned)
        return (Value){remainder ? left.bits % right.bits : left.bits / right.bits, true};
    int64_t x = (int64_t)left.bits, y = (int64_t)right.bits;
    if (y == -1)
        return (Value){remainder ? 0 : -left.bits, false};
    return (Value){(uint64_t)(remainder ? x % y : x / y), false};
}

static Value apply(Evaluator *evaluator, Operator op, Value left, Value right) {
    uint64_t x = left.bits, y = right.bits;
    if (op == OPERATOR_SHIFT_LEFT)
        return (Value){x << (y & 63), left.is_unsigned};
    if (op == OPERATOR_SHIFT_RIGHT)
        return (Value){left.is_unsigned ? x >> (y & 63) : (uint64_t)((int64_t)x >> (y & 63)), left.is_unsigned};
    bool is_unsigned = left.is_unsigned |= right.is_unsigned, less = is_unsigned ? x < y : (int64_t)x < (int64_t)y;
    switch (op) {
    case OPERATOR_ADD: return (Value){x + y, is_unsigned};
    case OPERATOR_SUBTRACT: return (Value){x - y, is_unsigned};
    case OPERATOR_MULTIPLY: return (Value){x * y, is_unsigned};
    case OPERATOR_BIT_AND: return (Value){x & y, is_unsigned};
    case OPERATOR_BIT_OR: return (Value){x | y, is_unsigned};
    case OPERATOR_BIT_XOR: return (Value){x ^ y, is_unsigned};
    case OPERATOR_EQUAL: return truth(x == y);
    case OPERATOR_NOT_EQUAL: return truth(x != y);
    case OPERATOR_LESS: return truth(less);
    case OPERATOR_LESS_EQUAL: return truth(less || x == y);
    case OPERATOR_GREATER: return truth(!less && x != y);
    case OPERATOR_GREATER_EQUAL: return truth(!less);
    case OPERATOR_AND: return truth(x && y);
    case OPERATOR_OR: return truth(x || y);
    default: return divide(evaluator, op == OPERATOR_REMAINDER, left, right);
    }
}

static Value evaluate(Evaluator *evaluator, int least, bool unused);

static Value evaluate_operand(Evaluator *evaluator) {
    Span *rest = &evaluator->rest;
    if (skip(rest, TOKEN_LEFT_PAREN)) {
        Value value = evaluate(evaluator, 1, false);
        return skip(rest, TOKEN_RIGHT_PAREN) ? value : fail(evaluator, "expected ')'");
    }
    if (skip(rest, TOKEN_NOT) || skip(rest, TOKEN_TILDE) || skip(rest, TOKEN_MINUS) || skip(rest, TOKEN_PLUS)) {
        int kind = rest->at[-1].kind;
        Value value = evaluate(evaluator, UNARY_PRECEDENCE, false);
        value.bits = kind == TOKEN_TILDE ? ~value.bits : kind == TOKEN_MINUS ? -value.bits : value.bits;
        return kind == TOKEN_NOT ? truth(!value.bits) : value;
    }
    if (skip(rest, TOKEN_NUMBER) || skip(rest, TOKEN_CHARACTER) || skip(rest, TOKEN_BOOLEAN)) {
        Literal literal = literal_value(evaluator->lexer, rest->at - 1);
        bool is_unsigned = literal.type == BUILTIN_UNSIGNED || literal.type == BUILTIN_UNSIGNED_LONG ||
                           literal.type == BUILTIN_UNSIGNED_LONG_LONG;
        if (literal.type < BUILTIN_FLOAT)
            return (Value){(uint64_t)literal.integer, is_unsigned};
        rest->at--;
    } else if (rest->at < rest->end && token_is_word(rest->at)) {
        rest->at++;
        return truth(false);
    }
    return fail(evaluator, "expected an integer");
}

static Value evaluate_choice(Evaluator *evaluator, bool condition) {
    Value first = evaluate(evaluator, 1, !condition);
    if (!skip(&evaluator->rest, TOKEN_COLON))
        return fail(evaluator, "expected ':'");
    Value second = evaluate(evaluator, 1, condition);
    return (Value){condition ? first.bits : second.bits, first.is_unsigned || second.is_unsigned};
}

// Takes the operators of precedence `least` and above.
static Value evaluate(Evaluator *evaluator, int least, bool unused) {
    if (++evaluator->depth > MAX_NESTING)
        lexer_stop(evaluator->lexer, evaluator->directive->pos, "this condition is nested deeper than the limit of %d",
                   MAX_NESTING);
    evaluator->unused += unused;
    Value left = evaluate_operand(evaluator);
    for (Span *rest = &evaluator->rest; rest->at < rest->end;) {
        int kind = rest->at->kind, precedence = kind < (int)COUNT_OF(PRECEDENCE) ? PRECEDENCE[kind] : 0;
        if (precedence < least)
            break;
        Operator op = (rest->at++)->word->value;
        bool settled = kind == (left.bits ? TOKEN_OR : TOKEN_AND);
        left = kind == TOKEN_QUESTION ? evaluate_choice(evaluator, left.bits)
                                      : apply(evaluator, op, left, evaluate(evaluator, precedence + 1, settled));
    }
    evaluator->unused -= unused;
    evaluator->depth--;
    return left;
}

// ---- `defined` and `__has_include`, whose operands must not be expanded

static bool answer_query(Evaluator *evaluator, const Token *query) {
    Span *rest = &evaluator->rest;
    bool enclosed = skip(rest, TOKEN_LEFT_PAREN), holds = false;
    Span operand = {rest->at, rest->at};
    if (token_is(query, "__has_include")) {
        while (operand.end < rest->end && operand.end->kind != TOKEN_RIGHT_PAREN)
            operand.end++;
        holds = include_exists(evaluator->lexer, query, operand);
        rest->at = operand.end;
    } else if (rest->at < rest->end && token_is_word(rest->at)) {
        holds = macro_is_defined(evaluator->lexer, rest->at++);
    } else {
        fail(evaluator, "expected the name of a macro");
    }
    if (enclosed && !skip(rest, TOKEN_RIGHT_PAREN))
        fail(evaluator, "expected ')'");
    return holds;
}

static void answer_queries(Evaluator *evaluator, Tokens *out) {
    Lexer *lexer = evaluator->lexer;
    while (evaluator->rest.at < evaluator->rest.end) {
        Token token = *evaluator->rest.at++;
        if (token_is(&token, "defined") || token_is(&token, "__has_include")) {
            token.word = lex_word(lexer, answer_query(evaluator, &token) ? "1" : "0");
            token.kind = TOKEN_NUMBER;
        }
        VEC_PUSH(lexer->arena, out, token);
    }
}

bool condition_holds(Lexer *lexer, const Token *directive, Span line) {
    Evaluator evaluator = {.lexer = lexer, .directive = directive, .rest = line};
    Tokens answered = lexer_borrow_small(lexer), expanded = lexer_borrow_small(lexer);
    answer_queries(&evaluator, &answered);
    macros_expand(lexer, span_of(&answered), &expanded);
    evaluator.rest = span_of(&expanded);
    Value value = evaluate(&evaluator, 1, false);
    if (evaluator.rest.at < evaluator.rest.end)
        fail(&evaluator, "expected an operator");
    lexer_return(lexer, answered);
    lexer_return(lexer, expanded);
    return value.bits && !evaluator.failed;
}
