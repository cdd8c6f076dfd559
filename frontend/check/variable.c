// Defines variables: completes the type from the initializer, finds the variable a place, and initializes it.
#include <string.h>

#include "frontend/check/checker.h"

enum { BAKED_FROM_SIZE = 64 }; // a smaller local array is cheaper to store value by value

typedef struct {
    Name *name;
    Type *type;
    Tree *initializer; // or NULL
    bool is_static;
    Tree *place;  // one that it has already, or NULL
    Tree *ending; // what destroys it
} Definition;

static Type *complete_type(Checker *checker, const Node *node, Tree *initializer) {
    Type *type = resolve_type(checker, node->a);
    if (node->flags & FLAG_CONSTEXPR)
        type = const_of(checker->arena, type);
    if (type->kind == TYPE_VOID || type->kind == TYPE_FUNCTION)
        return fail(checker, node->pos, "a variable cannot be of type %s", SHOWN(checker, type))->type;
    bool is_open = type->kind == TYPE_ARRAY && type->length == UNKNOWN_LENGTH;
    if (!initializer && (holds_auto(type) || is_open || type->kind == TYPE_REFERENCE))
        return fail(checker, node->pos, "'%s' needs an initializer", node->name)->type;
    if (is_open)
        return failed(initializer)
                   ? checker->error_type
                   : array_of(checker->arena, type->target, initialized_length(checker, type->target, initializer));
    return deduce_auto(checker, type, initializer);
}

static Tree *new_place(Checker *checker, const Definition *definition, Type *type) {
    Pos pos = definition->name->pos;
    if (definition->place)
        return definition->place;
    return definition->is_static ? static_place(checker, definition->name, type, pos) : local_place(checker, type, pos);
}

static Tree *define_scalar(Checker *checker, Definition *definition) {
    Name *name = definition->name;
    Tree *value = initial_value(checker, definition->type, definition->initializer, name->pos);
    Tree *known = definition->type->is_const ? evaluated(checker, value) : NULL;
    name->tree = known ? known : new_place(checker, definition, definition->type);
    bool is_zero = definition->is_static && value->kind == TREE_CONSTANT && value->k == 0;
    return known || is_zero ? NULL : store(checker, name->tree, value);
}

static Tree *define_object(Checker *checker, Definition *definition) {
    Name *name = definition->name;
    Type *type = definition->type;
    bool is_listed = definition->initializer && definition->initializer->kind == TREE_BRACES;
    bool may_bake = is_listed && (type->is_const || size_of(checker, type, name->pos) >= BAKED_FROM_SIZE);
    Tree *object = may_bake ? object_of(checker, type, definition->initializer, name->pos) : NULL;
    Tree *literal = object ? baked(checker, object) : NULL;
    if (literal && type->is_const) {
        name->tree = place_at(checker, literal, type);
        name->tree->y = ALIAS_CONSTANT;
        return NULL;
    }
    Tree *place = name->tree = new_place(checker, definition, type);
    if (failed(place) || (object && failed(object)))
        return checker->error;
    definition->ending = definition->is_static ? NULL : destroy(checker, place);
    if (literal)
        return copy_object(checker, retyped(checker, place, type->plain), place_at(checker, literal, type), false);
    if (definition->is_static && !definition->initializer && starts_zero(checker, type))
        return NULL;
    return object ? make_object_at(checker, place, object) : initialize(checker, place, definition->initializer);
}

// A reference to a temporary is that temporary itself, which so lasts as long.
static Tree *define_reference(Checker *checker, Definition *definition) {
    Tree *source = definition->initializer ? definition->initializer : checker->error;
    Type *type = definition->type;
    if (!source) // complete_type has reported it
        return NULL;
    if ((source->kind == TREE_BRACES || source->kind == TREE_PARENS) && source->list.count == 1)
        source = source->list.items[0];
    if (!binds_directly(checker, source, type->target) && conversion_cost(checker, source, type, true) < COST_NEVER) {
        definition->type = type->target;
        return is_scalar(type->target) ? define_scalar(checker, definition) : define_object(checker, definition);
    }
    Tree *holder = new_place(checker, definition, BUILTIN(checker, LONG)), *address = convert(checker, source, type);
    if (holder->local)
        holder->local->fixed = true;
    definition->name->tree = place_at(checker, value_of(checker, holder), type->target);
    if (!failed(definition->name->tree))
        definition->name->tree->name = definition->is_static ? definition->name : source->name;
    return store(checker, holder, address);
}

// `auto` of a cell of an entity set, or of a multilink, is another name for it.
static Tree *define_alias(Checker *checker, Name *name, const Tree *collection) {
    Trees before = {0};
    name->tree = tree_copy(checker, collection);
    name->tree->a = held(checker, collection->a, &before);
    return statements(checker, before, name->pos);
}

Tree *define_variable(Checker *checker, Name *name, const Node *node, Tree *initializer, bool is_static) {
    int32_t full = full_begin(checker);
    initializer = initializer ? initializer : node->b ? check_expression(checker, node->b) : NULL;
    if (initializer && (initializer->kind == TREE_SET || initializer->kind == TREE_MULTILINK) && !is_static &&
        holds_auto(resolve_type(checker, node->a)))
        return full_end(checker, full, define_alias(checker, name, initializer));
    Definition definition = {name, complete_type(checker, node, initializer), initializer, is_static, name->tree, NULL};
    name->tree = checker->error;
    Tree *code = definition.type->kind == TYPE_ERROR       ? NULL
                 : definition.type->kind == TYPE_REFERENCE ? define_reference(checker, &definition)
                 : is_scalar(definition.type)              ? define_scalar(checker, &definition)
                                                           : define_object(checker, &definition);
    if (is_place(name->tree))
        name->tree->subject = name->text;
    // The items of an initializer list last as long as the list.
    if (listed_type(definition.type) && !is_static) {
        for (int32_t i = checker->at.temporaries.count; i-- > full;)
            code = then(checker, checker->at.temporaries.items[i], code);
        checker->at.temporaries.count = full;
    }
    return then(checker, full_end(checker, full, code), deferred(checker, definition.ending));
}

// ---- In a block

static Name *add_local(Checker *checker, Name *name) {
    const Name *earlier = map_get(&checker->at.scope->names, name->text);
    if (earlier && earlier->kind == NAME_VARIABLE) {
        fail(checker, name->pos, "'%s' is already declared", name->text);
        add_note(checker, earlier->pos, "it is declared here");
    }
    Name *added = name_value(checker, checker->at.scope, name->text, name->tree);
    added->pos = name->pos;
    added->owner = name->owner;
    added->library = checker->at.routine->author == BY_LIBRARY;
    return added;
}

// A std::tuple fills its unused places with __Absent.
static int32_t count_parts(Checker *checker, Record *record) {
    record_lay_out(checker, record);
    int32_t count = 0;
    FOR_EACH (field, record->fields)
        count += (*field)->type->kind != TYPE_RECORD || !strstr((*field)->type->record->name, "__Absent");
    return count;
}

// auto [a, b] = value
static void bind_parts(Checker *checker, const Node *node, Tree *whole) {
    const Type *type = whole->type;
    Record *record = type->kind == TYPE_RECORD ? type->record : NULL;
    if (record && count_parts(checker, record) == 1 && record->template && record->template->library) { // std::array
        whole = field_of(checker, whole, record->fields.items[0]);
        type = whole->type;
        record = type->kind == TYPE_RECORD ? type->record : NULL;
    }
    int64_t count = record ? count_parts(checker, record) : type->kind == TYPE_ARRAY ? type->length : 0;
    if (count != node->list.count && !failed(whole))
        whole = fail(checker, node->pos, "a value of type %s does not have %d parts", SHOWN(checker, type),
                     node->list.count);
    for (int32_t i = 0; i < node->list.count; i++) {
        Tree *part = failed(whole) ? whole
                     : record      ? field_of(checker, whole, record->fields.items[i])
                              : part_of(checker, whole, i * size_of(checker, type->target, node->pos), type->target);
        add_local(checker, &(Name){.text = node->list.items[i]->name,
                                   .pos = node->list.items[i]->pos,
                                   .tree = part,
                                   .owner = checker->at.routine});
    }
}

Tree *declare_local(Checker *checker, const Node *node, Tree *initializer) {
    if (node->flags & FLAG_EXTERN)
        return NULL; // all global variables are visible everywhere
    bool is_static = node->flags & (FLAG_STATIC | FLAG_THREAD_LOCAL);
    Name *name = MAKE(checker, Name);
    *name = (Name){.kind = NAME_VARIABLE, .text = node->name ? node->name : "", .pos = node->pos, .node = node};
    name->owner = is_static ? NULL : checker->at.routine;
    Type *holder = !is_static && node->b && node->b->kind == NODE_LAMBDA ? resolve_type(checker, node->a) : NULL;
    if (holder && holder->kind == TYPE_RECORD) { // the lambda may call itself by this name
        name->tree = local_place(checker, holder, node->pos);
        add_local(checker, name);
        return define_variable(checker, name, node, NULL, false);
    }
    Tree *code =
        is_static ? define_static_local(checker, name, node) : define_variable(checker, name, node, initializer, false);
    if (name->tree->kind == TREE_AT && name->tree->a->kind == TREE_LITERAL)
        name->owner = NULL;
    if (!initializer && !node->b)
        remark_unset(checker, name, code);
    if (node->kind == NODE_BINDING)
        bind_parts(checker, node, name->tree);
    else
        add_local(checker, name);
    return code;
}
