// Gives function code the names that islands declare: types, parameters, entities and entity sets.
#include <string.h>

#include "frontend/check/checker.h"

static void declare_number_types(Checker *checker) {
    const Declarations *declarations = checker->declarations;
    const struct {
        const char *name;
        BuiltinType builtin;
    } rows[] = {{"Time_t", declarations->time_type},     {"TIME_t", declarations->time_type},
                {"real", declarations->real_type},       {"integer", declarations->integer_type},
                {"counter", declarations->counter_type}, {"big_counter", declarations->big_counter_type}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        name_type(checker, checker->global, rows[i].name, checker->builtins[rows[i].builtin]);
    checker->time_type =
        type_new(checker->arena,
                 (Type){.kind = TYPE_NUMBER, .builtin = declarations->time_type, .is_time = true, .name = "Time"});
    name_type(checker, checker->global, "Time", checker->time_type);
    name_type(checker, checker->global, "TIME", checker->time_type);
}

static void declare_enumeration(Checker *checker, const Enumeration *levels) {
    Type *type = type_new(checker->arena,
                          (Type){.kind = TYPE_ENUM, .builtin = BUILTIN_INT, .name = levels->name, .levels = levels});
    bool is_named = levels->kind == ENUMERATION_CLASSIFICATION;
    name_type(checker, checker->global, levels->name, type)->pos = levels->doc.pos;
    name_type(checker, checker->global, arena_printf(checker->arena, "%s_t", levels->name),
              is_named ? type : BUILTIN(checker, INT));
    for (int32_t i = 0; is_named && i < levels->levels.count; i++) {
        const Level *level = &levels->levels.items[i];
        name_value(checker, checker->global, level->name, whole_number(checker, type, i, level->doc.pos))->pos =
            level->doc.pos;
    }
}

// Modgen's PreSimulation may change any parameter.
static void declare_parameter(Checker *checker, const Parameter *parameter) {
    Arena *arena = checker->arena;
    bool is_file = parameter->scalar == SCALAR_TEXT, is_const = parameter->role != ROLE_DERIVED && !checker->modgen;
    Type *type = is_file ? pointer_to(arena, const_of(arena, BUILTIN(checker, CHAR)))
                         : type_spelt(checker, parameter->type_name);
    type = is_const ? const_of(arena, type) : type;
    for (int32_t i = parameter->dimensions.count; i-- > 0;)
        type = array_of(arena, type, dimension_size(checker->model, &parameter->dimensions.items[i]));
    Tree *place =
        place_at(checker, whole_number(checker, BUILTIN(checker, LONG), parameter->address, parameter->doc.pos), type);
    place->y = is_const ? ALIAS_CONSTANT : ALIAS_DATA;
    place->subject = parameter->name;
    place->name = name_value(checker, checker->global,
                             is_file ? arena_printf(arena, "__file_%s", parameter->name) : parameter->name, place);
    place->name->pos = parameter->doc.pos;
    place->name->index = parameter - checker->model->parameters.items;
    place->name->is_parameter = true;
}

// ---- Entities

static Record *entity_record(Checker *checker, const char *name, int32_t index) {
    Record *record = record_new(checker, name, NULL, checker->global);
    record->is_entity = true;
    record->entity = index;
    record->opened = STAGE_DONE;
    return record;
}

static void declare_entity(Checker *checker, int32_t index) {
    const EntityType *entity = &checker->model->entities.items[index];
    Record *record = entity_record(checker, entity->name, index);
    const char *link = arena_printf(checker->arena, "%s_ptr", entity->name);
    record->size = entity->size;
    record->alignment = 8;
    name_type(checker, checker->global, entity->name, record->type)->pos = entity->doc.pos;
    name_type(
        checker, checker->global, link,
        type_new(checker->arena, (Type){.kind = TYPE_POINTER, .is_link = true, .name = link, .target = record->type}));
    PUSH(checker, &checker->entities, record);
}

static void declare_members(Checker *checker, Record *record) {
    const EntitySymbols *symbols = &checker->declarations->entities[record->entity];
    FOR_EACH (attribute, symbols->attributes) {
        Name *name = name_add(checker, record->scope, NAME_ATTRIBUTE, attribute->name, NULL);
        name->attribute = attribute;
        name->type = attribute->type ? type_spelt(checker, attribute->type) : checker->no_type;
    }
    FOR_EACH (member, symbols->members)
        declare_node(checker, record->scope, *member);
}

void declare_islands(Checker *checker) {
    const Model *model = checker->model;
    declare_number_types(checker);
    checker->any_entity = pointer_to(checker->arena, entity_record(checker, "entity", NONE)->type);
    name_type(checker, checker->global, "__entity", checker->any_entity);
    for (int32_t i = 1; i < model->enumerations.count; i++)
        declare_enumeration(checker, &model->enumerations.items[i]);
    FOR_EACH (parameter, model->parameters)
        declare_parameter(checker, parameter);
    for (int32_t i = 0; i < model->entities.count; i++)
        declare_entity(checker, i);
    FOR_EACH (record, checker->entities)
        declare_members(checker, *record);
    for (int32_t i = 0; i < model->sets.count; i++)
        name_add(checker, checker->global, NAME_SET, model->sets.items[i].name, NULL)->index = i;
}

Tree *enter_entity(Checker *checker, Tree *pointer, const Node *source) {
    if (checker->at.routine && checker->at.routine->author == BY_COMPILER)
        return pointer;
    Trees before = {0};
    Opcode op = pointer->type->is_link && checker->model->just_in_time ? OP_TOUCH : OP_CHECK_ENTITY;
    pointer = held(checker, pointer, &before);
    Tree *check = *PUSH(checker, &before, operation(checker, op, BUILTIN(checker, VOID), pointer, NULL));
    while (source && (source->kind == NODE_MEMBER || source->kind == NODE_SUBSCRIPT))
        source = source->kind == NODE_MEMBER ? source->b : source->a;
    check->subject = source && source->kind == NODE_NAME ? source->name : NULL;
    check->pos = source ? source->pos : check->pos;
    return after(checker, before, pointer);
}

// ---- Sets, multilinks and the methods of values

Tree *index_set(Checker *checker, Tree *set, Tree *index, Pos pos) {
    Dimensions dimensions = checker->model->sets.items[set->name->index].dimensions;
    if (set->x == dimensions.count)
        return fail(checker, pos, "the entity set '%s' has only %d dimensions", set->name->text, dimensions.count);
    int32_t stride = 1;
    for (int32_t i = set->x + 1; i < dimensions.count; i++)
        stride *= dimension_size(checker->model, &dimensions.items[i]);
    Tree *cell = tree_copy(checker, set);
    cell->a = operation_with(checker, OP_INDEX, BUILTIN(checker, LONG), TREES(checker, set->a, index), stride,
                             dimension_size(checker->model, &dimensions.items[set->x]), pos);
    cell->a->subject = set->name->text;
    cell->x++;
    return cell;
}

// Calls the function that declare/ wrote, with `first` before the arguments of the call.
static Tree *call_written(Checker *checker, const Node *call, Name *name, Tree *object, Tree *first) {
    Trees arguments = first ? TREES(checker, first) : (Trees){0};
    FOR_EACH (node, call->list)
        PUSH(checker, &arguments, check_expression(checker, *node));
    return call_overloads(checker, name_tree(checker, name, call->a->b, object), arguments, call->a->b->pos);
}

static Tree *call_collection(Checker *checker, Tree *object, const Node *call) {
    const Node *method = call->a->b;
    bool is_set = object->kind == TREE_SET;
    const char *text = arena_printf(checker->arena, "__%s_%s", object->name->text, method->name);
    Name *name = find_in(checker, is_set ? checker->global : object->name->scope, text);
    if (!name)
        return fail(checker, method->pos, "the %s '%s' has no function '%s'; it has %s",
                    is_set ? "entity set" : "multilink", object->name->text, method->name,
                    is_set ? "Count, Item and GetRandom" : "Add, Remove, RemoveAll, GetNext and FinishAll");
    if (is_set && object->x < checker->model->sets.items[object->name->index].dimensions.count)
        return fail(checker, method->pos, "the entity set '%s' needs an index for each of its dimensions",
                    object->name->text);
    return call_written(checker, call, name, is_set ? NULL : object->a, is_set ? object->a : NULL);
}

static Tree *call_on_value(Checker *checker, Tree *object, const Node *call) {
    const char *method = call->a->b->name;
    bool is_attribute = object->kind == TREE_ATTRIBUTE, is_link = is_entity_pointer(object->type),
         is_bare = call->list.count == 0;
    if (is_attribute && is_bare && strcmp(method, "direct_get") == 0)
        return read_attribute(checker, object, false);
    if (is_attribute && is_bare && strcmp(method, "get") == 0)
        return value_of(checker, object);
    if (is_attribute && call->list.count == 1 && strcmp(method, "set") == 0)
        return assign(checker, OPERATOR_NONE, object, check_expression(checker, call->list.items[0]), call->pos);
    if (is_link && is_bare && strcmp(method, "get") == 0)
        return retyped(checker, value_of(checker, object), pointer_to(checker->arena, object->type->target));
    if (is_link && is_bare && strcmp(method, "is_nullptr") == 0)
        return builtin_unary(checker, OPERATOR_NOT, object, call->pos);
    Name *members = object->type->levels
                        ? find_in(checker, checker->global, arena_printf(checker->arena, "__%s", object->type->name))
                        : NULL;
    Name *name = members && members->inner ? find_in(checker, members->inner, method) : NULL;
    if (!name || name->kind != NAME_ROUTINE)
        return NULL;
    return call_written(checker, call, name, NULL,
                        name->routine->node->a->list.count > call->list.count ? object : NULL);
}

Tree *call_island_member(Checker *checker, Tree *object, const Node *call) {
    if (call->a->b->kind != NODE_NAME)
        return NULL;
    if (object->kind == TREE_MULTILINK || object->kind == TREE_SET)
        return call_collection(checker, object, call);
    return is_scalar(object->type) ? call_on_value(checker, object, call) : NULL;
}
