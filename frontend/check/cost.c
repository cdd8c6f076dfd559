// Which implicit conversions exist, and how good each is, for choosing among overloads. Nothing here makes code.
#include "frontend/check/checker.h"

// Small additions that order conversions of one rank.
enum { FOR_CONST = 1, FOR_LVALUE_REFERENCE = 2, FOR_EACH_BASE = 3, FOR_BOOL = 10, FOR_EXTENSION = 12 };

bool is_null_constant(const Tree *tree) {
    return tree->type->kind == TYPE_NULL ||
           (tree->kind == TREE_CONSTANT && tree->type->kind == TYPE_NUMBER && is_integral(tree->type) && tree->k == 0);
}

Routine *pick_routine(Checker *checker, const Tree *overloads, const Type *function) {
    Routine *found = NULL;
    int32_t count = 0;
    FOR_EACH (at, overloads->routines) {
        Routine *routine = *at;
        bool strained = false;
        if (routine->is_generic && (overloads->node->flags & FLAG_TEMPLATE_ID))
            routine = deduce_routine(checker, routine, overloads->node, (Trees){0}, &strained);
        if (!routine || routine->is_generic || has_this(routine) ||
            (function && signature_of(checker, routine) != function))
            continue;
        found = found ? found : routine;
        count++;
    }
    return function || count == 1 ? found : NULL;
}

// ---- Between scalars

static int32_t number_cost(Checker *checker, const Type *from, const Type *to) {
    if (from->is_scoped || (to->kind == TYPE_ENUM && !to->levels))
        return COST_NEVER;
    if (to->levels || to->is_time) // classes in OpenM++, and plain types in Modgen
        return from->builtin == to->builtin && checker->modgen ? COST_EXACT + FOR_CONST : COST_USER;
    if (from->builtin == to->builtin && from->kind == TYPE_NUMBER)
        return COST_EXACT;
    bool promotes = is_floating(from) ? to->builtin == BUILTIN_DOUBLE : promoted(checker, from) == to;
    return promotes ? COST_PROMOTION : COST_CONVERSION;
}

static int32_t pointer_cost(Checker *checker, const Tree *tree, Type *from, Type *to) {
    if (is_null_constant(tree))
        return to->kind == TYPE_NULL && from != to ? COST_CONVERSION + FOR_CONST : COST_CONVERSION;
    if (from->kind != TYPE_POINTER || to->kind != TYPE_POINTER)
        return COST_NEVER;
    Type *source = from->target, *target = to->target;
    int32_t added = target->is_const != source->is_const ? FOR_CONST : 0;
    bool is_text = tree->kind == TREE_AT && tree->a->kind == TREE_LITERAL && source->builtin == BUILTIN_CHAR;
    if (source->is_const && !target->is_const && !(is_text && target->plain == source->plain))
        return COST_NEVER;
    if (source->is_const && !target->is_const)
        return COST_CONVERSION + FOR_EXTENSION;
    if (is_laid_out_alike(source, target))
        return source->plain == target->plain && from->is_link == to->is_link ? added : COST_PROMOTION + added;
    if (is_entity_pointer(from) && is_entity_pointer(to))
        return from == checker->any_entity || to == checker->any_entity ? COST_CONVERSION : COST_NEVER;
    if (source->kind == TYPE_POINTER && target->kind == TYPE_POINTER && source->target->plain == target->target->plain)
        return target->target->is_const ? FOR_LVALUE_REFERENCE : COST_NEVER;
    int32_t distance = base_distance(checker, source, target);
    if (distance != NONE)
        return COST_CONVERSION + (distance > 2 ? 2 : distance) * FOR_EACH_BASE + added;
    return target->kind == TYPE_VOID ? COST_CONVERSION + FOR_BOOL - 2 + added : COST_NEVER;
}

static int32_t scalar_cost(Checker *checker, const Tree *tree, Type *to) {
    Type *from = decayed(checker->arena, tree->type);
    if (from == to)
        return COST_EXACT;
    if (is_pointer(to))
        return pointer_cost(checker, tree, from, to);
    if (is_pointer(from))
        return is_bool(to) ? COST_CONVERSION + FOR_BOOL : COST_NEVER;
    return is_arithmetic(from) && is_arithmetic(to) ? number_cost(checker, from, to) : COST_NEVER;
}

// ---- By constructors and conversion functions

// A stand-in for what a function returns.
static Tree *result_of(Checker *checker, Routine *routine, Pos pos) {
    Type *type = signature_of(checker, routine)->target;
    return tree_new(checker, type->kind == TYPE_REFERENCE ? TREE_LOCAL : TREE_CALL, referred(type), pos);
}

Routine *find_conversion(Checker *checker, Tree *from, Type *to, bool is_explicit) {
    Routine *best = NULL;
    int32_t least = COST_NEVER;
    for (Record *record = from->type->kind == TYPE_RECORD ? from->type->record : NULL; record; record = record->base) {
        Routines routines = own_routines(checker, record, "operator");
        FOR_EACH (at, routines) {
            if ((*at)->is_generic || (((*at)->node->flags & FLAG_EXPLICIT) && !is_explicit))
                continue;
            Tree *result = result_of(checker, *at, from->pos);
            int32_t cost = to                        ? conversion_cost(checker, result, to, false)
                           : is_scalar(result->type) ? COST_EXACT
                                                     : COST_NEVER;
            cost += (*at)->is_const != from->type->is_const;
            best = cost < least ? *at : best;
            least = cost < least ? cost : least;
        }
    }
    return best;
}

static bool can_construct(Checker *checker, Type *type, Trees arguments, bool plain_only) {
    Request request = {.routines = constructors_of(checker, type->record),
                       .arguments = arguments,
                       .implicit_only = true,
                       .plain_only = plain_only};
    return choose_routine(checker, &request) != NULL;
}

static int32_t user_cost(Checker *checker, Tree *from, Type *to) {
    if (to->kind == TYPE_RECORD && can_construct(checker, to, TREES(checker, from), true))
        return COST_USER;
    if (from->type->kind == TYPE_RECORD && from->type->record->is_closure && to->kind == TYPE_POINTER) {
        Routine *body = own_routines(checker, from->type->record, "operator()").items[0];
        return body->is_static && !body->is_generic && to->target->kind == TYPE_FUNCTION ? COST_USER : COST_NEVER;
    }
    Routine *conversion = find_conversion(checker, from, to, false);
    return conversion ? COST_USER + conversion_cost(checker, result_of(checker, conversion, from->pos), to, false)
                      : COST_NEVER;
}

static int32_t worst_cost(Checker *checker, Trees items, Type *to) {
    int32_t worst = COST_EXACT;
    FOR_EACH (item, items) {
        int32_t cost = conversion_cost(checker, *item, to, true);
        worst = cost > worst ? cost : worst;
    }
    return worst;
}

static int32_t list_cost(Checker *checker, Tree *list, Type *to, bool by_user) {
    Type *element = to->kind == TYPE_ARRAY ? to->target : listed_type(to);
    if (element || to->kind != TYPE_RECORD)
        return element || list->list.count <= 1 ? worst_cost(checker, list->list, element ? element : to) : COST_NEVER;
    if (!by_user)
        return COST_NEVER;
    record_lay_out(checker, to->record);
    bool fits = !to->record->has_constructors || can_construct(checker, to, TREES(checker, list), true) ||
                can_construct(checker, to, list->list, false);
    return fits ? COST_USER : COST_NEVER;
}

static int32_t value_cost(Checker *checker, Tree *from, Type *to, bool by_user) {
    if (from->kind == TREE_BRACES)
        return list_cost(checker, from, to, by_user);
    if (from->kind == TREE_OVERLOADS && to->kind == TYPE_POINTER)
        return pick_routine(checker, from, to->target) ? COST_EXACT : COST_NEVER;
    if (from->type->kind != TYPE_RECORD && to->kind != TYPE_RECORD)
        return scalar_cost(checker, from, to);
    int32_t distance = base_distance(checker, from->type, to);
    if (distance != NONE)
        return distance ? COST_CONVERSION + distance * FOR_EACH_BASE : COST_EXACT;
    return by_user ? user_cost(checker, from, to) : COST_NEVER;
}

// ---- References

bool binds_directly(Checker *checker, const Tree *from, const Type *target) {
    return is_place(from) && from->kind != TREE_ATTRIBUTE &&
           (is_laid_out_alike(from->type, target) || base_distance(checker, from->type, target) != NONE);
}

static int32_t reference_cost(Checker *checker, Tree *from, Type *to, bool by_user) {
    Type *target = to->target;
    bool is_direct = binds_directly(checker, from, target), is_lasting = is_direct && !from->expiring;
    int32_t cost =
        is_direct && target->kind == TYPE_ARRAY ? COST_EXACT : value_cost(checker, from, target->plain, by_user);
    if (cost >= COST_NEVER || (is_direct && from->type->is_const && !target->is_const))
        return COST_NEVER;
    if (to->is_rvalue)
        return is_lasting ? COST_NEVER : cost;
    if (is_lasting)
        return cost + (target->is_const && !from->type->is_const ? FOR_CONST : 0);
    if (target->is_const)
        return cost + FOR_LVALUE_REFERENCE;
    // Microsoft's compiler binds a temporary object to any reference.
    return base_distance(checker, from->type, target) != NONE ? cost + FOR_EXTENSION : COST_NEVER;
}

int32_t conversion_cost(Checker *checker, Tree *from, Type *to, bool by_user) {
    if (failed(from) || to->kind == TYPE_ERROR)
        return COST_EXACT;
    if (!descend(checker, from->pos))
        return COST_NEVER;
    int32_t cost = to->kind == TYPE_REFERENCE ? reference_cost(checker, from, to, by_user)
                                              : value_cost(checker, from, to->plain, by_user);
    checker->depth--;
    return cost;
}
