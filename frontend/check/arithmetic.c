// The operators on numbers and pointers.
#include "frontend/check/checker.h"

// OP_MOVE stands for none. A comparison with `swapped` is the opcode with its operands exchanged.
static const struct {
    const char *text;
    Opcode narrow, wide, unsign, real;
    bool compares, swapped;
} OPERATORS[] = {
    [OPERATOR_NONE] = {.text = ""},
    [OPERATOR_ADD] = {"+", OP_ADD_I32, OP_ADD, OP_ADD, OP_FADD, false, false},
    [OPERATOR_SUBTRACT] = {"-", OP_SUB_I32, OP_SUB, OP_SUB, OP_FSUB, false, false},
    [OPERATOR_MULTIPLY] = {"*", OP_MUL_I32, OP_MUL, OP_MUL, OP_FMUL, false, false},
    [OPERATOR_DIVIDE] = {"/", OP_DIV, OP_DIV, OP_UDIV, OP_FDIV, false, false},
    [OPERATOR_REMAINDER] = {"%", OP_MOD, OP_MOD, OP_UMOD, OP_MOVE, false, false},
    [OPERATOR_BIT_AND] = {"&", OP_AND, OP_AND, OP_AND, OP_MOVE, false, false},
    [OPERATOR_BIT_OR] = {"|", OP_OR, OP_OR, OP_OR, OP_MOVE, false, false},
    [OPERATOR_BIT_XOR] = {"^", OP_XOR, OP_XOR, OP_XOR, OP_MOVE, false, false},
    [OPERATOR_SHIFT_LEFT] = {"<<", OP_SHL, OP_SHL, OP_SHL, OP_MOVE, false, false},
    [OPERATOR_SHIFT_RIGHT] = {">>", OP_SHR, OP_SHR, OP_USHR, OP_MOVE, false, false},
    [OPERATOR_EQUAL] = {"==", OP_EQ, OP_EQ, OP_EQ, OP_FEQ, true, false},
    [OPERATOR_NOT_EQUAL] = {"!=", OP_NE, OP_NE, OP_NE, OP_FNE, true, false},
    [OPERATOR_LESS] = {"<", OP_LT, OP_LT, OP_ULT, OP_FLT, true, false},
    [OPERATOR_LESS_EQUAL] = {"<=", OP_LE, OP_LE, OP_ULE, OP_FLE, true, false},
    [OPERATOR_GREATER] = {">", OP_LT, OP_LT, OP_ULT, OP_FLT, true, true},
    [OPERATOR_GREATER_EQUAL] = {">=", OP_LE, OP_LE, OP_ULE, OP_FLE, true, true},
    [OPERATOR_AND] = {.text = "&&"},
    [OPERATOR_OR] = {.text = "||"},
    [OPERATOR_COMMA] = {.text = ","},
    [OPERATOR_PLUS] = {.text = "+"},
    [OPERATOR_NEGATE] = {.text = "-"},
    [OPERATOR_NOT] = {.text = "!"},
    [OPERATOR_COMPLEMENT] = {.text = "~"},
    [OPERATOR_DEREFERENCE] = {.text = "*"},
    [OPERATOR_ADDRESS] = {.text = "&"},
    [OPERATOR_PRE_INCREMENT] = {.text = "++"},
    [OPERATOR_PRE_DECREMENT] = {.text = "--"},
    [OPERATOR_POST_INCREMENT] = {.text = "++"},
    [OPERATOR_POST_DECREMENT] = {.text = "--"},
};

const char *operator_text(Operator op) {
    return OPERATORS[op].text;
}

// BuiltinType lists the types by rank, each signed one before its unsigned one.
Type *common_type(Checker *checker, const Type *left, const Type *right) {
    BuiltinType a = promoted(checker, left)->builtin, b = promoted(checker, right)->builtin;
    BuiltinType high = a > b ? a : b, low = a > b ? b : a;
    return checker
        ->builtins[high == BUILTIN_LONG_LONG && low == BUILTIN_UNSIGNED_LONG ? BUILTIN_UNSIGNED_LONG_LONG : high];
}

// Both operands are of one type, but for a shift.
static Tree *compute(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos) {
    Type *type = left->type;
    Scalar scalar = type_scalar(type);
    Opcode opcode = is_floating(type)      ? OPERATORS[op].real
                    : scalar == SCALAR_I32 ? OPERATORS[op].narrow
                    : scalar == SCALAR_U64 ? OPERATORS[op].unsign
                                           : OPERATORS[op].wide;
    Trees before = {0}, operands = TREES(checker, left, right);
    if (OPERATORS[op].swapped)
        operands = TREES(checker, right, right->kind == TREE_CONSTANT ? left : held(checker, left, &before));
    Tree *result =
        operation_with(checker, opcode, OPERATORS[op].compares ? BUILTIN(checker, BOOL) : type, operands, 0, 0, pos);
    if (result->kind == TREE_CONSTANT || OPERATORS[op].compares)
        result = after(checker, before, result);
    if (OPERATORS[op].compares)
        return result;
    if (scalar == SCALAR_F32)
        return operation(checker, OP_TO_F32, type, result, NULL);
    if (scalar == SCALAR_U32 && (op <= OPERATOR_MULTIPLY || op == OPERATOR_SHIFT_LEFT))
        return operation(checker, OP_TO_U32, type, result, NULL);
    return scalar == SCALAR_I32 && op == OPERATOR_SHIFT_LEFT ? operation(checker, OP_TO_I32, type, result, NULL)
                                                             : result;
}

static Tree *on_numbers(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos) {
    if ((is_floating(left->type) || is_floating(right->type)) && OPERATORS[op].real == OP_MOVE)
        return NULL;
    if ((left->type->is_scoped || right->type->is_scoped) && (left->type != right->type || !OPERATORS[op].compares))
        return NULL;
    if (op == OPERATOR_SHIFT_LEFT || op == OPERATOR_SHIFT_RIGHT)
        return compute(checker, op, convert_number(checker, left, promoted(checker, left->type)), right, pos);
    Type *type = common_type(checker, left->type, right->type);
    return compute(checker, op, convert_number(checker, left, type), convert_number(checker, right, type), pos);
}

// ---- Pointers

static bool can_move(const Type *type) {
    return type->kind == TYPE_POINTER && !is_entity_pointer(type) && type->target->kind != TYPE_FUNCTION;
}

static bool are_comparable(Checker *checker, Tree *left, Tree *right) {
    if (is_null_constant(left) || is_null_constant(right))
        return true;
    if (left->type->kind != TYPE_POINTER || right->type->kind != TYPE_POINTER)
        return false;
    Type *to_left = pointer_to(checker->arena, const_of(checker->arena, left->type->target));
    Type *to_right = pointer_to(checker->arena, const_of(checker->arena, right->type->target));
    return left->type == checker->any_entity || right->type == checker->any_entity ||
           conversion_cost(checker, left, to_right, false) < COST_NEVER ||
           conversion_cost(checker, right, to_left, false) < COST_NEVER;
}

static Tree *on_pointers(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos) {
    Type *word = BUILTIN(checker, LONG);
    if (OPERATORS[op].compares)
        return are_comparable(checker, left, right)
                   ? compute(checker, op, bare_address(checker, left), bare_address(checker, right), pos)
                   : NULL;
    if (op == OPERATOR_ADD && is_integral(left->type))
        return on_pointers(checker, op, right, left, pos);
    if (!can_move(left->type) || (op != OPERATOR_ADD && op != OPERATOR_SUBTRACT))
        return NULL;
    int32_t size = (int32_t)size_of(checker, left->type->target, pos);
    if (is_integral(right->type))
        return operation_with(checker, OP_PTR_ADD, left->type, TREES(checker, left, right),
                              op == OPERATOR_ADD ? size : -size, 0, pos);
    if (op != OPERATOR_SUBTRACT || right->type->kind != TYPE_POINTER ||
        !is_laid_out_alike(left->type->target, right->type->target))
        return NULL;
    Tree *bytes = compute(checker, op, bare_address(checker, left), bare_address(checker, right), pos);
    return compute(checker, OPERATOR_DIVIDE, bytes, whole_number(checker, word, size, pos), pos);
}

Tree *builtin_binary(Checker *checker, Operator op, Tree *left, Tree *right, Pos pos) {
    left = scalar_of(checker, left);
    right = scalar_of(checker, right);
    if (failed(left) || failed(right))
        return checker->error;
    Tree *result = NULL;
    if (is_arithmetic(left->type) && is_arithmetic(right->type))
        result = on_numbers(checker, op, left, right, pos);
    else if (is_scalar(left->type) && is_scalar(right->type))
        result = on_pointers(checker, op, left, right, pos);
    return result ? result
                  : fail(checker, pos, "'%s' cannot be applied to %s and %s%s", OPERATORS[op].text,
                         SHOWN(checker, left->type), SHOWN(checker, right->type), operand_hint(op, left, right));
}

Tree *builtin_unary(Checker *checker, Operator op, Tree *operand, Pos pos) {
    if (op == OPERATOR_NOT) {
        operand = truth_of(checker, operand);
        return operation_with(checker, OP_NOT, operand->type, TREES(checker, operand), 0, 0, pos);
    }
    operand = scalar_of(checker, operand);
    if (failed(operand))
        return operand;
    if (!is_arithmetic(operand->type) || (op == OPERATOR_COMPLEMENT && is_floating(operand->type)))
        return fail(checker, pos, "'%s' cannot be applied to %s", OPERATORS[op].text, SHOWN(checker, operand->type));
    Type *type = promoted(checker, operand->type);
    operand = convert_number(checker, operand, type);
    if (op == OPERATOR_PLUS)
        return operand;
    if (is_floating(type))
        return operation(checker, OP_FNEG, type, operand, NULL);
    if (op == OPERATOR_NEGATE)
        return compute(checker, OPERATOR_SUBTRACT, whole_number(checker, type, 0, pos), operand, pos);
    int64_t ones = type_scalar(type) == SCALAR_U32 ? (int64_t)UINT32_MAX : -1;
    return compute(checker, OPERATOR_BIT_XOR, operand, whole_number(checker, type, ones, pos), pos);
}
