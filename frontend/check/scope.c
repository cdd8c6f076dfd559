// Scopes, and finding what a name stands for.
#include <string.h>

#include "frontend/check/checker.h"

Scope *scope_new(Checker *checker, ScopeKind kind, Scope *outer) {
    Scope *scope = MAKE(checker, Scope);
    *scope = (Scope){.kind = kind, .outer = outer};
    return scope;
}

Name *name_add(Checker *checker, Scope *scope, NameKind kind, const char *text, const Node *node) {
    Name *name = MAKE(checker, Name), *last = map_get(&scope->names, text);
    *name = (Name){.kind = kind, .text = text, .node = node, .scope = scope, .pos = node ? node->pos : (Pos){0}};
    name->library = author_of(checker, name->pos) == BY_LIBRARY;
    PUSH(checker, &scope->order, name);
    if (!last) {
        map_put(checker->arena, &scope->names, text, name);
        return name;
    }
    while (last->next)
        last = last->next;
    return last->next = name;
}

Name *name_type(Checker *checker, Scope *scope, const char *text, Type *type) {
    Name *name = name_add(checker, scope, NAME_TYPE, text, NULL);
    name->type = type;
    name->stage = STAGE_DONE;
    return name;
}

Name *name_value(Checker *checker, Scope *scope, const char *text, Tree *tree) {
    Name *name = name_add(checker, scope, NAME_VARIABLE, text, NULL);
    name->tree = tree;
    name->stage = STAGE_DONE;
    return name;
}

Context enter_scope(Checker *checker, Scope *scope, Pos from) {
    Context outer = checker->at;
    checker->at.blame = from.file ? blamed(checker, from) : outer.blame;
    checker->at.scope = scope;
    return outer;
}

void leave_scope(Checker *checker, const Context *outer) {
    checker->at.scope = outer->scope;
    checker->at.blame = outer->blame;
    checker->at.self = outer->self;
}

// ---- Finding

static Name *followed(Checker *checker, Name *name) {
    if (name->kind != NAME_USING)
        return name;
    if (name->stage == STAGE_NOTED) {
        name->stage = STAGE_DONE;
        Context outer = enter_scope(checker, name->scope, name->pos);
        name->target = find_name(checker, name->node->a, true);
        leave_scope(checker, &outer);
    }
    return name->target;
}

// Where the library and the model both declare a name, each sees its own.
static Name *find_own(Checker *checker, const Scope *scope, const char *text) {
    Name *first = map_get(&scope->names, text);
    bool in_library = checker->at.routine && checker->at.routine->author == BY_LIBRARY;
    for (Name *name = first; name; name = name->next)
        if (name->library == in_library)
            return followed(checker, name);
    return first ? followed(checker, first) : NULL;
}

Name *find_in(Checker *checker, Scope *scope, const char *text) {
    if (scope->record)
        record_open(checker, scope->record);
    Name *name = find_own(checker, scope, text);
    if (!name && scope->record && scope->record->base)
        return find_in(checker, scope->record->base->scope, text);
    for (int32_t i = 0; !name && i < scope->usings.count; i++)
        name = find_own(checker, scope->usings.items[i], text);
    return name;
}

Name *find_visible(Checker *checker, const char *text) {
    Name *name = NULL;
    for (Scope *scope = checker->at.scope; scope && !name; scope = scope->outer)
        name = find_in(checker, scope, text);
    return name;
}

Scope *type_scope(const Type *type) {
    return type->record ? type->record->scope : type->enumerators;
}

static Scope *scope_of_type(Checker *checker, Type *type, Pos pos) {
    if (type_scope(type))
        return type_scope(type);
    Name *members =
        type->levels ? find_in(checker, checker->global, arena_printf(checker->arena, "__%s", type->name)) : NULL;
    if (members && members->inner)
        return members->inner;
    if (type->kind != TYPE_ERROR)
        fail(checker, pos, "%s has no members", SHOWN(checker, type));
    return NULL;
}

Scope *qualifier_scope(Checker *checker, const Node *qualifier) {
    Name *name = qualifier->kind == NODE_NAME ? find_name(checker, qualifier, true) : NULL;
    if (qualifier->kind == NODE_NAME && !name)
        return NULL;
    if (name && name->kind == NAME_NAMESPACE)
        return name->inner;
    return scope_of_type(checker, resolve_type(checker, qualifier), qualifier->pos);
}

// The names of C are global, and `std::` finds them too.
static Name *find_in_std(Checker *checker, const char *text) {
    Name *name = find_in(checker, checker->std, text);
    for (Name *other = map_get(&checker->global->names, text); other && !name; other = other->next)
        name = other->library ? other : NULL;
    return name;
}

Name *find_name(Checker *checker, const Node *name, bool required) {
    Scope *within = name->flags & FLAG_GLOBAL ? checker->global : NULL;
    if (name->a) {
        checker->trials += !required;
        within = qualifier_scope(checker, name->a);
        checker->trials -= !required;
        if (!within)
            return NULL;
    }
    Name *found = !within                  ? find_visible(checker, name->name)
                  : within == checker->std ? find_in_std(checker, name->name)
                                           : find_in(checker, within, name->name);
    if (!found && required)
        fail_unknown(checker, name, within);
    return found;
}

// ---- Overloads

static void gather_chain(Checker *checker, Name *first, Routines *routines, bool library_only) {
    if (!first)
        return;
    merge_declarations(checker, first);
    for (Name *name = first; name; name = name->next) {
        Name *target = name->kind == NAME_USING ? followed(checker, name) : NULL;
        if (target && target->scope != name->scope && target->kind == NAME_ROUTINE)
            gather_chain(checker, target, routines, false);
        bool wanted = name->kind == NAME_ROUTINE && !name->routine->same && (name->library || !library_only);
        FOR_EACH (known, *routines)
            wanted &= *known != name->routine;
        if (wanted)
            PUSH(checker, routines, name->routine);
    }
}

void gather_routines(Checker *checker, Name *first, Routines *routines) {
    Scope *scope = first->scope;
    gather_chain(checker, map_get(&scope->names, first->text), routines, false);
    FOR_EACH (used, scope->usings)
        gather_chain(checker, map_get(&(*used)->names, first->text), routines, false);
    if (scope == checker->std)
        gather_chain(checker, map_get(&checker->global->names, first->text), routines, true);
}
