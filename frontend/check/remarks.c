// Notes for lint/ what checked code no longer shows. Each function does nothing unless remarks are wanted.
#include "frontend/check/checker.h"

static Remarks *remarks_at(const Checker *checker, Pos pos) {
    Remarks *remarks = checker->out->remarks;
    return remarks && checker->trials == 0 && author_of(checker, pos) == BY_MODEL ? remarks : NULL;
}

void remark_expression(Checker *checker, const Node *node, Tree *tree) {
    if (remarks_at(checker, node->pos) && !failed(tree))
        tree->source = node;
}

void remark_division(Checker *checker, const Node *node, Tree *left, Tree *right) {
    Remarks *remarks = remarks_at(checker, node->pos);
    if (!remarks || node->op != OPERATOR_DIVIDE || !is_integral(left->type) || !is_integral(right->type))
        return;
    bool is_exact = right->kind == TREE_CONSTANT && right->k > 0 &&
                    (right->k == 1 || (left->kind == TREE_CONSTANT && left->k % right->k == 0));
    if (!is_exact)
        map_put_pointer(checker->arena, &remarks->divisions, node, node);
}

void remark_made_real(Checker *checker, const Tree *whole) {
    Remarks *remarks = whole->source ? remarks_at(checker, whole->source->pos) : NULL;
    if (remarks)
        map_put_pointer(checker->arena, &remarks->made_real, whole->source, whole->source);
}

void remark_unset(Checker *checker, const Name *variable, const Tree *declaration) {
    Remarks *remarks = remarks_at(checker, variable->pos);
    const Type *type = variable->tree->type;
    while (type->kind == TYPE_ARRAY)
        type = type->target;
    if (remarks && declaration && variable->tree->kind == TREE_LOCAL && is_scalar(type))
        PUSH(checker, &remarks->unset,
             (Unset){checker->at.routine, variable->text, variable->pos, variable->tree->local, declaration});
}

void remark_routine(Checker *checker, Routine *routine) {
    Remarks *remarks = remarks_at(checker, routine->definition->pos);
    if (remarks)
        PUSH(checker, &remarks->routines, routine);
}

void remark_reached(Checker *checker) {
    Remarks *remarks = checker->out->remarks;
    if (!remarks)
        return;
    remarks->identities = checker->declarations->expressions;
    remarks->parameters_reached = arena_copy(checker->arena, checker->out->parameters_used,
                                             (size_t)checker->model->parameters.count * sizeof(bool));
}
