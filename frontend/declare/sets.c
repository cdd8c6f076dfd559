// Entity sets. An entity remembers its cell and key in each, and one method moves it when either should change.
#include "frontend/declare/declarer.h"

// '@' stands for the set's name, $1 for its index and $2 for the type of its entities. Each is written where the model
// mentions it.
static const struct {
    const char *name, *code;
} FUNCTIONS[] = {
    {"Count", "int __@_Count(long __cell) { return __op_SET_COUNT(__cell, $1); }"},
    {"count", "int __@_count(long __cell) { return __op_SET_COUNT(__cell, $1); }"},
    {"size", "unsigned long __@_size(long __cell) { return __op_SET_COUNT(__cell, $1); }"},
    {"Item", "$2 __@_Item(long __cell, long __position) { return __op_SET_ITEM(__cell, __position, $1); }"},
    {"at", "$2 __@_at(long __cell, long __position) { return __op_SET_ITEM(__cell, __position, $1); }"},
    {"GetRandom", "$2 __@_GetRandom(long __cell, double __draw) { return __op_SET_DRAW(__cell, __draw, $1); }"},
    {"rank", "int __@_rank(long __cell, __entity __any) {\n$2 __one = __any;\n"
             "return __one ? __native_set_rank($1, __cell, __one, __one->__key_in_@()) : 0;\n}"},
};

static const char SCRAMBLE[] = //
    "void __@_Scramble(long __cell) {\n"
    "int __count = __op_SET_COUNT(__cell, $1);\n"
    "$2 *__all = new $2[__count];\n"
    "for (int __at = 0; __at < __count; __at++) __all[__at] = __op_SET_ITEM(__cell, __at, $1);\n"
    "for (int __at = 0; __at < __count; __at++) __all[__at]->__draw_@();\n"
    "delete[] __all;\n}";

// ---- Declaring

static void resolve_order(Declarer *declarer, SetPlan *plan, const Node *order) {
    if (order->kind != NODE_CALL || !is_name(order->a, "RandomStream")) {
        plan->order = resolve_field(declarer, plan->entity, order);
        if (plan->order && plan->order->type.target)
            DECLARE_ERROR(declarer, order->pos, "a set cannot be ordered by a link");
        return;
    }
    plan->stream = claim_stream(declarer, order);
    if (plan->stream == NONE)
        DECLARE_ERROR(declarer, order->pos, "RandomStream takes the number of a stream");
    plan->order = field_internal(declarer, plan->entity, TEXT(declarer, "__order_%s", plan->node->name), "double");
}

void declare_set(Declarer *declarer, const Node *node) {
    Model *model = declarer->model;
    Entity *entity = entity_expect(declarer, node->a);
    if (!entity || !global_declare(declarer, node->name, node->pos, GLOBAL_SET, model->sets.count))
        return;
    SetPlan plan = {.node = node, .entity = entity, .stream = NONE};
    EntitySet set = {model_string(declarer, node->name), node_doc(node), entity->index, .ordered = node->c != NULL};
    FOR_EACH (dimension, node->list)
        VEC_PUSH(declarer->arena, &plan.dimensions, resolve_dimension(declarer, entity, *dimension, &set.dimensions));
    set.cells = (int32_t)dimensions_cells(declarer, set.dimensions, 1, node);
    if (node->b) {
        plan.filter = field_internal(declarer, entity, TEXT(declarer, "om_%s_filter", node->name), "bool");
        identity_define(declarer, plan.filter, node->b);
        plan.filter = field_stand_in(plan.filter);
    }
    if (node->c)
        resolve_order(declarer, &plan, node->c);
    VEC_PUSH(&model->arena, &model->sets, set);
    VEC_PUSH(declarer->arena, &declarer->sets, plan);
}

// ---- Maintaining

static Field *add_state(Declarer *declarer, const SetPlan *plan, const char *what, const char *type) {
    Field *field = field_internal(declarer, plan->entity, TEXT(declarer, "__%s_%s", what, plan->node->name), type);
    maintain(declarer, field);
    return field;
}

void maintain_sets(Declarer *declarer) {
    for (int32_t i = 0; i < declarer->sets.count; i++) {
        SetPlan *plan = &declarer->sets.items[i];
        const char *name = plan->node->name;
        Reaction refresh = {
            .code = TEXT(declarer, "__refresh_%s();", name), .when = WHEN_ACTIVE, .order = {GROUP_LAST, 0, name}};
        plan->cell =
            add_state(declarer, plan, "cell", declarer->model->sets.items[i].cells <= UINT8_MAX ? "uchar" : "int");
        FOR_EACH (dimension, plan->dimensions)
            subscribe(declarer, *dimension, refresh);
        if (plan->filter)
            subscribe(declarer, plan->filter, refresh);
        if (plan->order) {
            subscribe(declarer, plan->order, refresh);
            plan->key = add_state(declarer, plan, "key", "double");
        }
    }
}

// ---- Writing

static void write_refresh(Declarer *declarer, const SetPlan *plan, int32_t index) {
    const char *cell = plan->cell->name, *key = plan->key ? plan->key->name : "0.0";
    WRITE(declarer, "void %s::__refresh_%s() {\nlong __cell = 0;\n", plan->entity->name, plan->node->name);
    WRITE(declarer, "if (%s) {\n", plan->filter ? plan->filter->name : "true");
    FOR_EACH (dimension, plan->dimensions) {
        const Enumeration *type = &declarer->model->enumerations.items[(*dimension)->type.enumeration];
        WRITE(declarer, "__cell = __cell * %d + (%s - %d);\n", type->size, (*dimension)->name, type->lower);
    }
    WRITE(declarer, "__cell++;\n}\nif (__cell == %s", cell);
    if (plan->key)
        WRITE(declarer, " && %s == %s", plan->order->name, key);
    WRITE(declarer, ") return;\nif (%s) __op_SET_ERASE(%s, %s - 1, this, %d);\n__store(%s, __cell);\n", cell, key, cell,
          index, cell);
    if (plan->key)
        WRITE(declarer, "__store(%s, %s);\n", key, plan->order->name);
    WRITE(declarer, "if (__cell) __op_SET_INSERT(%s, __cell - 1, this, %d);\n}\n", key, index);
}

static void write_methods(Declarer *declarer, const SetPlan *plan, int32_t index) {
    const char *entity = plan->entity->name, *name = plan->node->name;
    const char *cell = plan->cell->name, *key = plan->key ? plan->key->name : "0.0";
    const char *draw = plan->stream == NONE ? "" : TEXT(declarer, "__draw_%s(); ", name);
    write_refresh(declarer, plan, index);
    WRITE(declarer, "void %s::__enter_%s() { %s__refresh_%s(); }\n", entity, name, draw, name);
    WRITE(declarer, "void %s::__leave_%s() { if (%s) __op_SET_ERASE(%s, %s - 1, this, %d); __store(%s, 0); }\n", entity,
          name, cell, key, cell, index, cell);
    WRITE(declarer, "double %s::__key_in_%s() { return %s; }\n", entity, name, key);
    if (plan->stream != NONE)
        WRITE(declarer, "void %s::__draw_%s() { %s = __op_RANDOM_AT(%d); }\n", entity, name, plan->order->name,
              plan->stream);
}

void write_sets(Declarer *declarer) {
    for (int32_t i = 0; i < declarer->sets.count; i++) {
        const SetPlan *plan = &declarer->sets.items[i];
        Field subject = {.name = plan->node->name,
                         .constants = {TEXT(declarer, "%d", i), TEXT(declarer, "%s_ptr", plan->entity->name)}};
        write_methods(declarer, plan, i);
        for (size_t k = 0; k < COUNT_OF(FUNCTIONS); k++)
            if (is_mentioned(declarer, FUNCTIONS[k].name))
                write_template(declarer, &subject, FUNCTIONS[k].code);
        if (plan->stream != NONE)
            write_template(declarer, &subject, SCRAMBLE);
    }
}

void write_set_calls(Declarer *declarer, const Entity *entity, const char *verb) {
    FOR_EACH (plan, declarer->sets)
        if (plan->entity == entity)
            WRITE(declarer, "__%s_%s();\n", verb, plan->node->name);
}
