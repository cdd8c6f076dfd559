// Mathematical functions that are called without std::.
//
// OpenM++ does not open the namespace std, so g++ finds only C's function: exp of a float is computed in double, and
// abs takes an int. Modgen's compiler finds all the overloads, and so does g++ after a `using` or <math.h>.
#include <string.h>

#include "frontend/check/checker.h"
#include "vm/base/text.h"

// Modules are compiled as one file, in order of name and with the identities last. Each .cpp file is compiled alone.
static bool reaches(const Checker *checker, Pos from, Pos to) {
    const char *source = sources_file(&checker->model->sources, from.file)->path;
    const char *target = sources_file(&checker->model->sources, to.file)->path;
    if (checker->at.routine && checker->at.routine->author == BY_COMPILER)
        return !text_ends_with(source, ".cpp");
    if (from.file == to.file)
        return from.offset < to.offset;
    if (text_ends_with(source, ".h"))
        return true;
    return !text_ends_with(source, ".cpp") && !text_ends_with(target, ".cpp") && strcmp(source, target) < 0;
}

static bool sees_overloads(const Checker *checker, const Node *name) {
    for (const Scope *scope = checker->at.scope; scope; scope = scope->outer)
        FOR_EACH (using, scope->std_usings)
            if (((*using)->flags & FLAG_NAMESPACE || strcmp((*using)->a->name, name->name) == 0) &&
                reaches(checker, (*using)->pos, name->pos))
                return true;
    return false;
}

static bool is_only_of_library(const Tree *overloads) {
    FOR_EACH (routine, overloads->routines)
        if ((*routine)->author != BY_LIBRARY)
            return false;
    return true;
}

static Tree *as_argument_of_abs(Checker *checker, Tree *argument, Pos pos) {
    if (is_floating(argument->type))
        diag_add(checker->diags, DIAG_WARNING, &checker->model->sources, pos,
                 "abs drops the fraction of its argument here, as it does when g++ builds the model; fabs keeps it");
    return is_arithmetic(argument->type) ? convert(checker, argument, BUILTIN(checker, INT)) : argument;
}

void convert_for_plain_math(Checker *checker, const Tree *callee, Trees arguments) {
    const Node *name = callee->node;
    if (checker->modgen || !name || name->kind != NODE_NAME || name->a || author_of(checker, name->pos) != BY_MODEL ||
        !is_only_of_library(callee) || sees_overloads(checker, name))
        return;
    bool is_abs = strcmp(name->name, "abs") == 0;
    FOR_EACH (argument, arguments) {
        bool is_float = is_floating((*argument)->type) && (*argument)->type->builtin == BUILTIN_FLOAT;
        if (is_abs)
            *argument = as_argument_of_abs(checker, *argument, name->pos);
        else if (is_float && find_in(checker, checker->global, arena_printf(checker->arena, "%sf", name->name)))
            *argument = convert(checker, *argument, BUILTIN(checker, DOUBLE));
    }
}
