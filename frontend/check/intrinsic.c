// What the library and generated code call that is no function: opcodes and natives (see stdlib/include/intrinsics.h),
// questions about types, and the forms that declare.h describes.
#include <string.h>

#include "frontend/check/checker.h"

static const char *after_prefix(const char *name, const char *prefix) {
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

bool is_intrinsic(const Routine *routine) {
    return routine->author == BY_LIBRARY && !routine->definition &&
           (after_prefix(routine->name, "__op_") || after_prefix(routine->name, "__native_") ||
            after_prefix(routine->name, "__pure_"));
}

// ---- Opcodes and natives

static Opcode find_opcode(const char *name) {
    int op = 0;
    while (op < OP_COUNT - 1 && strcmp(opcode_info[op].name, name) != 0)
        op++;
    return (Opcode)op;
}

// A register that is read and written stands for the int at an address.
static Tree *updated_operand(Checker *checker, Tree *address, Trees *before, Trees *afterwards) {
    Type *type = BUILTIN(checker, INT);
    Tree *place = place_at(checker, held(checker, address, before), type),
         *copy = local_place(checker, type, address->pos);
    PUSH(checker, before, store(checker, copy, value_of(checker, place)));
    PUSH(checker, afterwards, store(checker, place, value_of(checker, copy)));
    return value_of(checker, copy);
}

static Tree *call_opcode(Checker *checker, Opcode op, Type *type, Trees arguments, Pos pos) {
    Trees operands = {0}, before = {0}, afterwards = {0};
    Tree fixed = {0};
    int32_t next = 0;
    for (int i = 0; i < 5; i++) {
        Operand kind = opcode_info[op].operands[i];
        if (kind == OPERAND__ || kind == OPERAND_W || next == arguments.count)
            continue;
        Tree *argument = arguments.items[next++];
        if (kind == OPERAND_R || kind == OPERAND_RW)
            PUSH(checker, &operands,
                 kind == OPERAND_R ? argument : updated_operand(checker, argument, &before, &afterwards));
        else if (argument->kind != TREE_CONSTANT)
            return fail(checker, pos, "an operand of %s must be a constant", opcode_info[op].name);
        else if (kind == OPERAND_K)
            fixed.k = argument->k;
        else
            *(i == 2 ? &fixed.c_offset : i == 3 ? &fixed.x : &fixed.y) = (int32_t)argument->k;
    }
    Tree *result = operation_with(checker, op, type, operands, fixed.x, fixed.y, pos);
    result->c_offset = fixed.c_offset;
    if (op == OP_LOOKUP && fixed.x >= 0 && fixed.x < checker->model->parameters.count)
        checker->out->parameters_used[fixed.x] = true;
    if (afterwards.count)
        result = held(checker, result, &before);
    FOR_EACH (statement, afterwards)
        PUSH(checker, &before, *statement);
    return after(checker, before, result);
}

Tree *call_intrinsic(Checker *checker, Routine *routine, Trees arguments, Pos pos) {
    const char *opcode = after_prefix(routine->name, "__op_"), *pure = after_prefix(routine->name, "__pure_");
    if (opcode)
        return call_opcode(checker, find_opcode(opcode), routine->type->target, arguments, pos);
    Tree *call = tree_new(checker, TREE_CALL, routine->type->target, pos);
    call->op = pure ? OP_NATIVE_PURE : OP_NATIVE;
    call->subject = pure ? pure : after_prefix(routine->name, "__native_");
    call->list = arguments;
    note_native(checker, call->subject, pos);
    return call;
}

// ---- Special forms

static Type *type_argument(Checker *checker, const Node *call, int32_t index) {
    return resolve_type(checker, call->list.items[index]);
}

static Tree *answer(Checker *checker, const Node *call, bool value) {
    return whole_number(checker, BUILTIN(checker, BOOL), value, call->pos);
}

static Tree *ask_same(Checker *checker, const Node *call) {
    return answer(checker, call, type_argument(checker, call, 0) == type_argument(checker, call, 1));
}

static Tree *ask_floating(Checker *checker, const Node *call) {
    return answer(checker, call, is_floating(type_argument(checker, call, 0)));
}

static Tree *ask_integral(Checker *checker, const Node *call) {
    return answer(checker, call, is_integral(type_argument(checker, call, 0)));
}

static Tree *ask_trivial(Checker *checker, const Node *call) {
    Type *type = type_argument(checker, call, 0);
    return answer(checker, call, copies_bytes(checker, type) && !needs_destruction(checker, type));
}

static Tree *own_varargs(Checker *checker, const Node *call) {
    return checker->at.varargs ? checker->at.varargs
                               : fail(checker, call->pos, "this function has no '...' to take arguments from");
}

static Tree *island_expression(Checker *checker, const Node *call) {
    return check_expression(checker, checker->declarations->expressions.items[call->list.items[0]->integer]);
}

static Tree *write_as(Checker *checker, const Node *call, Writing writing) {
    Trees arguments = check_arguments(checker, call->list);
    if (any_failed(arguments))
        return checker->error;
    return write_attribute(checker, arguments.items[0],
                           attribute_value(checker, arguments.items[0], arguments.items[1]), writing);
}

static Tree *change_attribute(Checker *checker, const Node *call) {
    return write_as(checker, call, WRITE_CHANGE);
}

static Tree *store_attribute(Checker *checker, const Node *call) {
    return write_as(checker, call, WRITE_STORE);
}

static Tree *destroy_entity(Checker *checker, const Node *call) {
    Tree *entity = target_of(checker, value_of(checker, check_expression(checker, call->list.items[0])), call->pos);
    return statements(checker, TREES(checker, destroy_members(checker, entity)), call->pos);
}

static const struct {
    const char *name;
    int32_t arguments;
    bool only_generated;
    Tree *(*check)(Checker *checker, const Node *call);
} SPECIAL_FORMS[] = {
    {"__is_same", 2, false, ask_same},         {"__is_floating", 1, false, ask_floating},
    {"__is_integral", 1, false, ask_integral}, {"__is_trivial", 1, false, ask_trivial},
    {"__varargs", 0, false, own_varargs},      {"__expression", 1, true, island_expression},
    {"__change", 2, true, change_attribute},   {"__store", 2, true, store_attribute},
    {"__destroy", 1, true, destroy_entity},
};

Tree *check_special_call(Checker *checker, const Node *node) {
    if (node->a->kind != NODE_NAME || !after_prefix(node->a->name, "__"))
        return NULL;
    bool is_generated = author_of(checker, node->a->pos) == BY_COMPILER;
    for (size_t i = 0; i < COUNT_OF(SPECIAL_FORMS); i++)
        if (strcmp(node->a->name, SPECIAL_FORMS[i].name) == 0 && node->list.count == SPECIAL_FORMS[i].arguments &&
            (is_generated || !SPECIAL_FORMS[i].only_generated))
            return SPECIAL_FORMS[i].check(checker, node);
    return NULL;
}
