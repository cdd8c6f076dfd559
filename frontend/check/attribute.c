// Reads and assigns attributes. One may be held in a wider scalar than its type: a float as a double, a short as an
// int.
#include "frontend/check/checker.h"
#include "vm/image/layout.h"

static const struct {
    Opcode load, store, update, change;
} ACCESSES[SCALAR_COUNT] = {
    [SCALAR_U8] = {OP_LOAD_U8, OP_STORE_8, OP_UPDATE_8, OP_CHANGE_8},
    [SCALAR_I32] = {OP_LOAD_I32, OP_STORE_32, OP_UPDATE_32, OP_CHANGE_32},
    [SCALAR_I64] = {OP_LOAD_64, OP_STORE_64, OP_UPDATE_64, OP_CHANGE_64},
    [SCALAR_U64] = {OP_LOAD_64, OP_STORE_64, OP_UPDATE_64, OP_CHANGE_64},
    [SCALAR_F64] = {OP_LOAD_64, OP_STORE_64, OP_UPDATE_F64, OP_CHANGE_F64},
    [SCALAR_REF] = {OP_LOAD_REF, OP_STORE_REF, OP_UPDATE_REF, OP_CHANGE_REF},
};

static const Attribute *declared(const Checker *checker, const Name *name) {
    return &checker->model->entities.items[name->scope->record->entity].attributes.items[name->attribute->attribute];
}

static bool is_own_code(const Checker *checker) {
    return checker->at.routine && checker->at.routine->author == BY_COMPILER;
}

Tree *attribute_of(Checker *checker, Tree *object, Name *name, Pos pos) {
    bool is_multilink = name->type == checker->no_type;
    Tree *tree = tree_new(checker, is_multilink ? TREE_MULTILINK : TREE_ATTRIBUTE, name->type, pos);
    tree->a = is_multilink ? object : address_of(checker, object);
    tree->name = name;
    return tree;
}

static Tree *cell_of(Checker *checker, const Tree *attribute) {
    Tree *cell = place_at(checker, attribute->a, attribute->type);
    cell->x = (int32_t)declared(checker, attribute->name)->offset;
    cell->y = ALIAS_ATTRIBUTE;
    cell->pos = attribute->pos;
    cell->name = attribute->name;
    return cell;
}

static Tree *guard(Checker *checker, Opcode op, const Tree *attribute) {
    Tree *tree = operation_with(checker, op, BUILTIN(checker, VOID), (Trees){0}, 0, 0, attribute->pos);
    tree->subject = attribute->name->text;
    return tree;
}

Tree *read_attribute(Checker *checker, Tree *attribute, bool guarded) {
    const Attribute *about = declared(checker, attribute->name);
    bool is_widened = about->scalar == SCALAR_F64 && !is_floating(attribute->type);
    if (about->offset == ENTITY_ID)
        note_tie(checker, attribute->pos, "reads entity_id, which counts the entities of earlier cases");
    Tree *load = tree_new(checker, TREE_LOAD, is_widened ? BUILTIN(checker, DOUBLE) : attribute->type, attribute->pos);
    load->op = ACCESSES[about->scalar].load;
    load->a = cell_of(checker, attribute);
    Tree *value = is_widened ? convert_number(checker, load, attribute->type) : load;
    guarded &=
        about->time_like && checker->declarations->verify_time_reads && !is_own_code(checker) && !checker->modgen;
    return guarded ? then(checker, guard(checker, OP_GUARD_READ, attribute), value) : value;
}

// An attribute is kept within its levels in both dialects, as tables are indexed by it.
Tree *attribute_value(Checker *checker, const Tree *attribute, Tree *value) {
    bool modgen = checker->modgen;
    if (attribute->type->levels && value->kind != TREE_ATTRIBUTE && modgen)
        value = convert(checker, value, BUILTIN(checker, INT));
    checker->modgen = false;
    value = convert(checker, value, attribute->type);
    checker->modgen = modgen;
    Tree *check = value->kind == TREE_SEQUENCE ? VEC_LAST(value->list) : NULL;
    if (check && check->kind == TREE_OPERATION && check->op == OP_CHECK_RANGE)
        check->subject = arena_printf(checker->arena, "%s, the type of '%s'", attribute->type->name,
                                      declared(checker, attribute->name)->name);
    return value;
}

static Tree *stored(Checker *checker, Tree *attribute, Tree *value, Writing writing) {
    const Attribute *about = declared(checker, attribute->name);
    uint64_t marks = attribute->name->attribute->marks;
    if (about->scalar == SCALAR_F64 && !is_floating(value->type))
        value = convert_number(checker, value, BUILTIN(checker, DOUBLE));
    // Assigning -0.0 to 0.0 changes nothing, so only other scalars can be stored without looking.
    if (writing == WRITE_STORE || (writing == WRITE_ASSIGN && !marks && about->scalar != SCALAR_F64)) {
        Tree *tree = store(checker, cell_of(checker, attribute), value);
        tree->op = ACCESSES[about->scalar].store;
        return tree;
    }
    bool asks = writing == WRITE_CHANGE;
    Tree *tree = tree_new(checker, asks ? TREE_CHANGE : TREE_OPERATION,
                          asks ? BUILTIN(checker, BOOL) : BUILTIN(checker, VOID), attribute->pos);
    tree->op = asks ? ACCESSES[about->scalar].change : ACCESSES[about->scalar].update;
    tree->list = TREES(checker, value, attribute->a);
    tree->c_offset = (int32_t)about->offset;
    tree->k = (int64_t)marks;
    tree->name = attribute->name;
    return tree;
}

static const char *unassignable_kind(const Attribute *about) {
    return about->kind == ATTRIBUTE_IDENTITY
               ? "an identity, which follows its expression; an initial value stands in { }"
               : "maintained by the simulation";
}

Tree *write_attribute(Checker *checker, Tree *attribute, Tree *value, Writing writing) {
    const AttributeSymbol *symbol = attribute->name->attribute;
    if (failed(value))
        return value;
    if (!symbol->assignable && !is_own_code(checker) && author_of(checker, attribute->pos) == BY_MODEL &&
        writing == WRITE_ASSIGN)
        return fail(checker, attribute->pos, "'%s' cannot be assigned: it is %s", symbol->name,
                    unassignable_kind(declared(checker, attribute->name)));
    Tree *code = NULL;
    if (writing == WRITE_ASSIGN && symbol->setter) {
        Tree *entity = place_at(checker, attribute->a, attribute->name->scope->record->type);
        code = call_method(checker, entity, symbol->setter, TREES(checker, value), attribute->pos);
    } else {
        code = stored(checker, attribute, value, writing);
    }
    bool guarded = writing == WRITE_ASSIGN && checker->declarations->verify_assignments && !is_own_code(checker);
    return guarded ? then(checker, guard(checker, OP_GUARD_ASSIGN, attribute), code) : code;
}
