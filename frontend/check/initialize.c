// Initialization in all its forms. What C++ leaves undefined starts as zero, so that no run depends on chance.
#include <string.h>

#include "frontend/check/checker.h"

static bool is_list(const Tree *tree) {
    return tree->kind == TREE_BRACES || tree->kind == TREE_PARENS;
}

Tree *initial_value(Checker *checker, Type *type, Tree *initializer, Pos pos) {
    if (initializer && is_list(initializer) && initializer->list.count > 1)
        return fail(checker, initializer->pos, "a value of type %s takes one initializer", SHOWN(checker, type));
    if (!initializer || (is_list(initializer) && initializer->list.count == 0))
        return whole_number(checker, type->plain, starts_zero(checker, type) ? 0 : type->levels->lower, pos);
    Tree *value = is_list(initializer) ? initializer->list.items[0] : initializer;
    return is_list(initializer) && is_bool(type) ? truth_of(checker, value) : convert(checker, value, type);
}

Tree *initialize_field(Checker *checker, Tree *object, Name *field, Tree *initializer) {
    Type *type = field->type;
    if (!initializer && field->node && field->node->b) {
        Context outer = enter_scope(checker, field->scope, object->pos);
        checker->at.self =
            retyped(checker, address_of(checker, object), pointer_to(checker->arena, object->type->plain));
        initializer = check_expression(checker, field->node->b);
        leave_scope(checker, &outer);
    }
    if (type->kind != TYPE_REFERENCE)
        return initialize(checker, part_of(checker, object, field->index, type->plain), initializer);
    if (!initializer)
        return fail(checker, object->pos, "the reference '%s' is not initialized", field->text);
    Tree *target = is_list(initializer) && initializer->list.count == 1 ? initializer->list.items[0] : initializer;
    return store(checker, part_of(checker, object, field->index, BUILTIN(checker, LONG)),
                 convert(checker, target, type));
}

// ---- Aggregates

// The values of a list that are still to be used. Inner braces may be left out.
typedef struct {
    Trees items;
    int32_t next;
} Supply;

static bool is_aggregate(Checker *checker, Type *type) {
    if (type->kind == TYPE_RECORD)
        record_lay_out(checker, type->record);
    return type->kind == TYPE_ARRAY ||
           (type->kind == TYPE_RECORD && !type->record->has_constructors && !listed_type(type));
}

static bool is_text_for(const Type *type, const Tree *tree) {
    return type->kind == TYPE_ARRAY && type->target->kind == TYPE_NUMBER && builtin_size(type->target->builtin) == 1 &&
           tree->kind == TREE_AT && tree->a->kind == TREE_LITERAL && tree->type->kind == TYPE_ARRAY &&
           tree->type->target->builtin == BUILTIN_CHAR;
}

static bool takes_several(Checker *checker, Type *type, Tree *next) {
    return is_aggregate(checker, type) && next->kind != TREE_BRACES && !is_text_for(type, next) &&
           (type->kind == TYPE_ARRAY || conversion_cost(checker, next, type, true) >= COST_NEVER);
}

static Tree *default_items(Checker *checker, Tree *array, int64_t from) {
    Type *word = BUILTIN(checker, LONG);
    if (from >= array->type->length || starts_zero(checker, array->type))
        return NULL;
    Trees each = {0};
    Tree *counter = local_place(checker, word, array->pos);
    Tree *item = anchored(checker, element_of(checker, array, value_of(checker, counter)), &each);
    PUSH(checker, &each, initialize(checker, item, NULL));
    return then(checker, store(checker, counter, whole_number(checker, word, from, array->pos)),
                counted_loop(checker, counter, whole_number(checker, word, array->type->length, array->pos),
                             statements(checker, each, array->pos)));
}

static void fill(Checker *checker, Tree *place, Supply *supply, Trees *code);

static void fill_part(Checker *checker, Tree *part, Supply *supply, Trees *code) {
    int32_t before = supply->next;
    if (takes_several(checker, part->type, supply->items.items[before]))
        fill(checker, part, supply, code);
    if (supply->next == before)
        PUSH(checker, code, initialize(checker, part, supply->items.items[supply->next++]));
}

// The place is zero already.
static void fill(Checker *checker, Tree *place, Supply *supply, Trees *code) {
    Type *type = place->type;
    if (type->kind == TYPE_ARRAY) {
        int64_t size = size_of(checker, type->target, place->pos), at = 0;
        for (; at < type->length && supply->next < supply->items.count; at++)
            fill_part(checker, part_of(checker, place, at * size, type->target->plain), supply, code);
        PUSH(checker, code, default_items(checker, place, at));
        return;
    }
    Record *record = type->record;
    if (record->base && supply->next < supply->items.count)
        fill_part(checker, part_of(checker, place, 0, record->base->type), supply, code);
    else if (record->base)
        PUSH(checker, code, initialize(checker, part_of(checker, place, 0, record->base->type), NULL));
    for (int32_t i = 0; i < record->fields.count && !(record->is_union && i > 0); i++) {
        Name *field = record->fields.items[i];
        const char *designator =
            supply->next < supply->items.count ? supply->items.items[supply->next]->designator : "";
        if (designator && strcmp(designator, field->text) != 0)
            PUSH(checker, code, initialize_field(checker, place, field, NULL));
        else if (field->type->kind == TYPE_REFERENCE)
            PUSH(checker, code, initialize_field(checker, place, field, supply->items.items[supply->next++]));
        else
            fill_part(checker, part_of(checker, place, field->index, field->type->plain), supply, code);
    }
}

static Tree *joined(Checker *checker, Trees code, Pos pos) {
    Tree *all = statements(checker, code, pos);
    return any_failed(all->list) ? checker->error : all;
}

static Tree *initialize_aggregate(Checker *checker, Tree *place, Tree *list) {
    Supply supply = {list->list, 0};
    Trees code = TREES(checker, clear_object(checker, place));
    fill(checker, place, &supply, &code);
    if (supply.next < supply.items.count && supply.items.items[supply.next]->designator)
        return fail(checker, supply.items.items[supply.next]->pos, "%s has no member '%s' after those before it",
                    SHOWN(checker, place->type), supply.items.items[supply.next]->designator);
    if (supply.next < supply.items.count)
        return fail(checker, supply.items.items[supply.next]->pos, "there are more values than %s has room for",
                    SHOWN(checker, place->type));
    return joined(checker, code, list->pos);
}

int64_t initialized_length(Checker *checker, Type *element, Tree *initializer) {
    Type *array = array_of(checker->arena, element, UNKNOWN_LENGTH);
    Tree *only =
        initializer->kind == TREE_BRACES && initializer->list.count == 1 ? initializer->list.items[0] : initializer;
    if (is_text_for(array, only))
        return only->type->length;
    Supply supply = {initializer->list, 0};
    int64_t length = 0;
    int32_t full = full_begin(checker);
    checker->trials++;
    for (; initializer->kind == TREE_BRACES && supply.next < supply.items.count; length++) {
        if (takes_several(checker, element, supply.items.items[supply.next]))
            fill_part(checker, local_place(checker, element->plain, initializer->pos), &supply, &(Trees){0});
        else
            supply.next++;
    }
    checker->trials--;
    full_end(checker, full, NULL);
    return length;
}

static Tree *initialize_array(Checker *checker, Tree *place, Tree *initializer) {
    if (!initializer || (is_list(initializer) && initializer->list.count == 0))
        return then(checker, clear_object(checker, place), default_items(checker, place, 0));
    Tree *only = is_list(initializer) && initializer->list.count == 1 ? initializer->list.items[0] : initializer;
    if (is_text_for(place->type, only)) {
        if (only->type->length > place->type->length)
            return fail(checker, only->pos, "this text does not fit in %s", SHOWN(checker, place->type));
        return then(checker, clear_object(checker, place),
                    copy_object(checker, part_of(checker, place, 0, only->type->plain), only, false));
    }
    if (initializer->kind == TREE_BRACES)
        return initialize_aggregate(checker, place, initializer);
    if (only->type->plain != place->type->plain)
        return fail(checker, initializer->pos, "an array is initialized by a list in braces");
    Trees before = {0};
    Tree *source = anchored(checker, materialized(checker, only), &before);
    return after(checker, before, copy_object(checker, place, source, false));
}

// ---- Classes

static Tree *initialize_list(Checker *checker, Tree *place, Tree *list) {
    Type *element = listed_type(place->type), *word = BUILTIN(checker, LONG);
    Tree *items = object_of(checker, array_of(checker->arena, element->plain, list->list.count), list, list->pos);
    Tree *first = store(checker, part_of(checker, place, 0, word), value_of(checker, items));
    Tree *count =
        store(checker, part_of(checker, place, 8, word), whole_number(checker, word, list->list.count, list->pos));
    return joined(checker, TREES(checker, first, count), list->pos);
}

static Tree *initialize_implicitly(Checker *checker, Tree *place, Tree *source) {
    if (!source)
        return construct_members(checker, place, (Nodes){0});
    Trees before = {0};
    source = anchored(checker, materialized(checker, source), &before);
    return failed(source) ? source : after(checker, before, copy_object(checker, place, source, false));
}

static Routine *list_constructor(Checker *checker, Request *request, Tree *list) {
    Request whole = *request;
    whole.routines = (Routines){0};
    whole.arguments = TREES(checker, list);
    FOR_EACH (at, request->routines) {
        Types parameters = (*at)->is_generic ? (Types){0} : signature_of(checker, *at)->parameters;
        if (parameters.count && listed_type(referred(parameters.items[0])))
            PUSH(checker, &whole.routines, *at);
    }
    Routine *routine = choose_routine(checker, &whole);
    *request = routine ? whole : *request;
    return routine;
}

static Tree *construct(Checker *checker, Tree *place, Tree *initializer, Trees arguments) {
    Record *record = place->type->record;
    Tree *only = arguments.count == 1 ? arguments.items[0] : NULL;
    bool is_copy = only && base_distance(checker, only->type, place->type) != NONE;
    Request request = {.routines = constructors_of(checker, record),
                       .object = place,
                       .arguments = arguments,
                       .pos = initializer ? initializer->pos : place->pos};
    request.implicit_only = request.plain_only = initializer && !is_list(initializer) && !is_copy;
    bool has_items = initializer && initializer->kind == TREE_BRACES && arguments.count && !is_copy;
    Routine *routine = has_items ? list_constructor(checker, &request, initializer) : NULL;
    if ((is_copy && !record->declares_copy) || (!arguments.count && !record->has_constructors))
        return initialize_implicitly(checker, place, only);
    routine = routine ? routine : choose_routine(checker, &request);
    if (routine)
        return routine->node->flags & FLAG_DEFAULTED ? initialize_implicitly(checker, place, only)
                                                     : call_routine(checker, routine, &request);
    Routine *conversion = only ? find_conversion(checker, only, place->type, is_list(initializer)) : NULL;
    if (conversion)
        return initialize(checker, place,
                          call_routine(checker, conversion, &(Request){.object = only, .pos = request.pos}));
    if (only && only->kind == TREE_BRACES)
        return initialize(checker, place, only);
    if (only && !is_list(initializer) && !is_copy)
        return fail(checker, only->pos, "a value of type %s cannot be converted to %s", SHOWN(checker, only->type),
                    SHOWN(checker, place->type));
    return fail_request(checker, &request,
                        arena_printf(checker->arena, "the constructor of %s", SHOWN(checker, place->type)));
}

static Tree *initialize_object(Checker *checker, Tree *place, Tree *initializer) {
    Type *type = place->type;
    if (type->record->is_entity)
        return refuse(checker, place->pos, "an entity that is not made by 'new' is not supported");
    size_of(checker, type, place->pos);
    Trees arguments = !initializer           ? (Trees){0}
                      : is_list(initializer) ? initializer->list
                                             : TREES(checker, initializer);
    Tree *only = arguments.count == 1 ? arguments.items[0] : NULL;
    if (only && only->kind == TREE_OBJECT && only->type == type)
        return make_object_at(checker, place, only);
    bool is_braced = initializer && initializer->kind == TREE_BRACES && !(only && only->type->plain == type);
    if (is_braced && listed_type(type))
        return initialize_list(checker, place, initializer);
    if (is_braced && is_aggregate(checker, type))
        return initialize_aggregate(checker, place, initializer);
    return construct(checker, place, initializer, arguments);
}

Tree *initialize(Checker *checker, Tree *place, Tree *initializer) {
    if (failed(place) || (initializer && failed(initializer)) || !descend(checker, place->pos))
        return checker->error;
    place = retyped(checker, place, place->type->plain);
    Type *type = place->type;
    Tree *code = type->kind == TYPE_ARRAY ? initialize_array(checker, place, initializer)
                 : type->kind == TYPE_RECORD
                     ? initialize_object(checker, place, initializer)
                     : store(checker, place, initial_value(checker, type, initializer, place->pos));
    checker->depth--;
    return code;
}
