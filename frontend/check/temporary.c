// Objects that are yet to be made, and the temporaries that last until the end of a full expression.
//
// An object is made where it is to stay whenever that is known, so no copy is ever made that C++17 elides.
#include "frontend/check/checker.h"

int32_t full_begin(Checker *checker) {
    return checker->at.temporaries.count;
}

Tree *full_end(Checker *checker, int32_t begun, Tree *tree) {
    Trees *all = &checker->at.temporaries;
    Trees own = {all->count > begun ? all->items + begun : NULL, all->count - begun, 0};
    all->count = begun;
    if (own.count == 0 || !tree || failed(tree))
        return tree;
    Tree *scope = tree_new(checker, TREE_SCOPE, tree->type, tree->pos);
    scope->a = after(checker, own, tree);
    return scope;
}

Tree *deferred(Checker *checker, Tree *statement) {
    if (!statement)
        return NULL;
    Tree *tree = tree_new(checker, TREE_DEFER, BUILTIN(checker, VOID), statement->pos);
    tree->a = statement;
    return tree;
}

Tree *object_begin(Checker *checker, Type *type, Pos pos, Tree **place) {
    Tree *object = tree_new(checker, TREE_OBJECT, type->plain, pos),
         *address = local_place(checker, BUILTIN(checker, LONG), pos);
    address->local->fixed = true;
    object->local = address->local;
    object->b = address;
    *place = place_at(checker, value_of(checker, address), type->plain);
    return object;
}

Tree *object_of(Checker *checker, Type *type, Tree *initializer, Pos pos) {
    Tree *place = NULL, *object = object_begin(checker, type, pos, &place);
    object->a = initialize(checker, place, initializer);
    return object->a && failed(object->a) ? checker->error : object;
}

Tree *make_object_at(Checker *checker, Tree *place, Tree *object) {
    return then(checker, store(checker, object->b, address_of(checker, place)), object->a);
}

// Only the temporaries of the branches that were taken are destroyed, so each has a flag.
static Tree *destroyed_in_the_end(Checker *checker, Tree *place) {
    Type *type = BUILTIN(checker, BOOL);
    Tree *made = local_place(checker, type, place->pos);
    Tree *ending = choice(checker, value_of(checker, made), destroy(checker, place), NULL, BUILTIN(checker, VOID));
    PUSH(checker, &checker->at.temporaries, store(checker, made, whole_number(checker, type, false, place->pos)));
    PUSH(checker, &checker->at.temporaries, deferred(checker, ending));
    return store(checker, made, whole_number(checker, type, true, place->pos));
}

Tree *materialized(Checker *checker, Tree *tree) {
    if (failed(tree) || (is_place(tree) && tree->kind != TREE_ATTRIBUTE))
        return tree;
    if (tree->kind != TREE_OBJECT)
        tree = value_of(checker, tree);
    if (tree->type->kind == TYPE_VOID)
        return fail(checker, tree->pos, "this has no value");
    Tree *place = local_place(checker, tree->type->plain, tree->pos);
    if (failed(place))
        return place;
    place->expiring = true;
    Tree *making = tree->kind == TREE_OBJECT ? make_object_at(checker, place, tree) : store(checker, place, tree);
    if (needs_destruction(checker, tree->type))
        making = then(checker, making, destroyed_in_the_end(checker, place));
    return then(checker, making, place);
}

Tree *discarded(Checker *checker, Tree *tree) {
    if (tree->kind == TREE_OBJECT)
        tree = materialized(checker, tree);
    if (tree->kind == TREE_OVERLOADS && tree->routines.count && has_this(tree->routines.items[0]))
        return fail(checker, tree->pos, "'%s' is a function, and needs parentheses to be called", tree->node->name);
    if (tree->type->kind == TYPE_NONE)
        return tree->kind == TREE_BRACES ? value_of(checker, tree) : statements(checker, (Trees){0}, tree->pos);
    return failed(tree) || tree->type->kind == TYPE_VOID ? tree : statements(checker, TREES(checker, tree), tree->pos);
}
