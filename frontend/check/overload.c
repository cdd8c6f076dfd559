// Chooses among the overloads of a function.
//
// Where C++ finds a call ambiguous, the overload with the least cost in all is taken: a model that C++ accepts can
// meet that case here, because attributes, times and levels are plainer types than OpenM++'s.
#include "frontend/check/checker.h"

typedef struct {
    Routine *routine;
    int32_t *costs; // of the object, and then of each argument
    int32_t total;
} Match;

static int32_t object_cost(const Routine *routine, const Tree *object) {
    if (!object || !has_this(routine) || routine->is_constructor || routine->record->is_entity)
        return COST_EXACT;
    if (object->type->is_const && !routine->is_const)
        return COST_NEVER;
    return object->type->is_const != routine->is_const;
}

static bool has_enough(const Routine *routine, int32_t given) {
    for (int32_t i = given; i < routine->defaults.count; i++)
        if (!routine->defaults.items[i])
            return false;
    return given <= routine->defaults.count || routine->type->is_variadic;
}

static bool fit(Checker *checker, const Request *request, Routine *routine, Match *match) {
    const Node *declarator = routine->node->a;
    bool takes_object = request->is_operator && !routine->record, strained = false;
    Trees arguments = request->arguments;
    if (takes_object) {
        arguments = TREES(checker, request->object);
        FOR_EACH (argument, request->arguments)
            PUSH(checker, &arguments, *argument);
    }
    if ((request->implicit_only && (routine->node->flags & FLAG_EXPLICIT)) ||
        (arguments.count > declarator->list.count && !(declarator->flags & FLAG_VARIADIC)))
        return false;
    if (routine->is_generic)
        routine = deduce_routine(checker, routine, request->name, arguments, &strained);
    else if (request->name && request->name->list.count)
        return false;
    Types parameters = routine ? signature_of(checker, routine)->parameters : (Types){0};
    if (!routine || !has_enough(routine, arguments.count))
        return false;
    if (routine->is_constructor && parameters.count == 1 && parameters.items[0] == routine->record->type)
        return false; // an instance of a template that would need itself to take its argument
    *match = (Match){routine, ARENA_ARRAY(checker->arena, int32_t, request->arguments.count + 1), 0};
    match->total = match->costs[0] = object_cost(routine, request->object);
    for (int32_t i = 0; i < arguments.count && match->total < COST_NEVER; i++) {
        int32_t cost = i < parameters.count
                           ? conversion_cost(checker, arguments.items[i], parameters.items[i], !request->plain_only)
                           : COST_ELLIPSIS;
        if (cost >= COST_NEVER)
            return false;
        match->costs[i + !takes_object] = cost + (strained ? COST_USER : 0);
        match->total += (cost < COST_ELLIPSIS ? cost : 0) + (strained ? COST_USER : 0);
    }
    return match->costs[0] < COST_NEVER;
}

static bool is_better(const Checker *checker, const Match *a, const Match *b, int32_t count) {
    bool gains = false, loses = false;
    for (int32_t i = 0; i <= count; i++) {
        gains |= a->costs[i] < b->costs[i];
        loses |= a->costs[i] > b->costs[i];
    }
    if (gains || loses)
        return gains && (!loses || a->total < b->total);
    const Routine *first = a->routine, *second = b->routine;
    if (!first->pattern != !second->pattern)
        return !first->pattern;
    if (first->pattern && specificity(first->pattern) != specificity(second->pattern))
        return specificity(first->pattern) > specificity(second->pattern);
    bool in_library = checker->at.routine && checker->at.routine->author == BY_LIBRARY;
    return (first->author == BY_LIBRARY) == in_library && (second->author == BY_LIBRARY) != in_library;
}

Routine *choose_routine(Checker *checker, const Request *request) {
    Match best = {0}, match;
    FOR_EACH (routine, request->routines)
        if (fit(checker, request, *routine, &match) &&
            (!best.routine || is_better(checker, &match, &best, request->arguments.count)))
            best = match;
    return best.routine;
}

// With one function to blame, the message can name the argument at fault.
static Tree *fail_only(Checker *checker, const Request *request, Routine *routine, const char *what) {
    Types parameters = signature_of(checker, routine)->parameters;
    Trees arguments = request->arguments;
    if (!has_enough(routine, arguments.count))
        return fail(checker, request->pos, "%s takes %d argument%s, but is given %d", what, parameters.count,
                    parameters.count == 1 ? "" : "s", arguments.count);
    for (int32_t i = 0; i < arguments.count && i < parameters.count; i++)
        if (conversion_cost(checker, arguments.items[i], parameters.items[i], true) >= COST_NEVER)
            return convert(checker, arguments.items[i], parameters.items[i]);
    if (object_cost(routine, request->object) >= COST_NEVER)
        return fail(checker, request->pos, "%s may change its object, which is const here", what);
    return NULL;
}

Tree *fail_request(Checker *checker, const Request *request, const char *what) {
    if (any_failed(request->arguments))
        return checker->error;
    Routine *only =
        request->routines.count == 1 && !request->routines.items[0]->is_generic ? request->routines.items[0] : NULL;
    if (only && fail_only(checker, request, only, what))
        return checker->error;
    Buf types = {.arena = checker->arena};
    FOR_EACH (argument, request->arguments)
        buf_printf(&types, "%s%s", types.length ? ", " : "", SHOWN(checker, (*argument)->type));
    return fail(checker, request->pos, "%s cannot be called with (%s)", what, buf_text(&types));
}
