// Declares classifications, ranges, partitions and aggregations.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

// Returns NULL when the name is taken.
static Enumeration *add_enumeration(Declarer *declarer, const char *name, const Node *node, EnumerationKind kind) {
    Model *model = declarer->model;
    Doc doc = node_doc(node);
    if (!global_declare(declarer, name, doc.pos, GLOBAL_ENUMERATION, model->enumerations.count))
        return NULL;
    Enumeration type = {.name = model_string(declarer, name), .doc = doc, .kind = kind};
    return VEC_PUSH(&model->arena, &model->enumerations, type);
}

static Level *add_level(Declarer *declarer, Enumeration *type, const char *name, const Node *node) {
    Doc doc = node_doc(node);
    name = model_string(declarer, name);
    if (type->kind == ENUMERATION_CLASSIFICATION) {
        Global *global = global_declare(declarer, name, doc.pos, GLOBAL_LEVEL, declarer->model->enumerations.count - 1);
        if (global)
            global->level = type->size;
    }
    type->size++;
    const char *external = node && node->external ? model_string(declarer, node->external) : name;
    return VEC_PUSH(&declarer->model->arena, &type->levels, (Level){name, external, doc});
}

static void declare_classification(Declarer *declarer, const Node *node) {
    Enumeration *type = add_enumeration(declarer, node->name, node, ENUMERATION_CLASSIFICATION);
    if (!type)
        return;
    FOR_EACH (level, node->list)
        add_level(declarer, type, (*level)->name, *level);
    if (type->size == 0)
        DECLARE_ERROR(declarer, node->pos, "the classification %s has no levels", node->name);
}

static int32_t range_limit(Declarer *declarer, const Node *node) {
    double value = 0;
    if (island_constant(declarer, node, &value) && value == floor(value) && value >= INT32_MIN && value <= INT32_MAX)
        return (int32_t)value;
    DECLARE_ERROR(declarer, node->pos, "a limit of a range must be a whole number that fits an int");
    return 0;
}

static void declare_range(Declarer *declarer, const Node *node) {
    Enumeration *type = add_enumeration(declarer, node->name, node, ENUMERATION_RANGE);
    if (!type)
        return;
    type->lower = range_limit(declarer, node->a);
    int64_t size = (int64_t)range_limit(declarer, node->b) - type->lower + 1;
    type->size = size > 0 && size < INT32_MAX ? (int32_t)size : 1;
    if (type->size != size)
        DECLARE_ERROR(declarer, node->pos, "the range %s %s", node->name,
                      size > 0 ? "has too many values" : "has a minimum that is greater than its maximum");
}

// An interval is named by its cut points as they are spelt.
static const char *cut_point_text(Declarer *declarer, const Node *node, double value) {
    bool negative = node->kind == NODE_UNARY && node->op == OPERATOR_NEGATE;
    const Node *number = node->kind == NODE_UNARY ? node->a : node;
    return number->name ? TEXT(declarer, "%s%s", negative ? "-" : "", number->name) : TEXT(declarer, "%.15g", value);
}

static void declare_partition(Declarer *declarer, const Node *node) {
    Enumeration *type = add_enumeration(declarer, node->name, node, ENUMERATION_PARTITION);
    if (!type)
        return;
    const char *infinity = declarer->ascii_infinity ? "inf" : "∞";
    const char *start = TEXT(declarer, "(-%s", infinity);
    double previous = -INFINITY;
    FOR_EACH (point, node->list) {
        double value = 0;
        if (!island_constant(declarer, *point, &value) || !isfinite(value))
            DECLARE_ERROR(declarer, (*point)->pos, "a cut point of a partition must be a number");
        else if (value <= previous)
            DECLARE_ERROR(declarer, (*point)->pos, "the cut points of the partition %s must rise", node->name);
        const char *text = cut_point_text(declarer, *point, value);
        add_level(declarer, type, TEXT(declarer, "%s,%s)", start, text), NULL);
        VEC_PUSH(&declarer->model->arena, &type->bounds, declarer->model->real_is_float ? (float)value : value);
        start = TEXT(declarer, "[%s", text);
        previous = value;
    }
    add_level(declarer, type, TEXT(declarer, "%s,%s)", start, infinity), NULL);
}

// ---- Life cycles

static void add_lifecycle_level(Declarer *declarer, Enumeration *type, const char *entity, const char *step,
                                const char *label) {
    Level *level = add_level(declarer, type, TEXT(declarer, "LC_%s_%s", entity, step), NULL);
    for (int32_t i = 0; i < declarer->language_count; i++)
        VEC_PUSH(&declarer->model->arena, &level->doc.labels, model_string(declarer, label));
}

static int compare_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void declare_lifecycle(Declarer *declarer, const char *entity) {
    const char *name = TEXT(declarer, "LIFECYCLE_%s", entity);
    const Global *earlier = map_get(&declarer->globals, name);
    if (earlier && !earlier->pos.file)
        return; // the option is repeated
    Enumeration *type = add_enumeration(declarer, name, NULL, ENUMERATION_CLASSIFICATION);
    if (!type)
        return;
    Strings events = {0};
    FOR_ISLANDS (declarer, node, NODE_ENTITY)
        FOR_EACH (member, node->list)
            if ((*member)->kind == NODE_EVENT && strcmp(node->name, entity) == 0)
                VEC_PUSH(declarer->arena, &events, (*member)->name);
    if (events.count)
        qsort((void *)events.items, (size_t)events.count, sizeof(const char *), compare_strings);
    add_lifecycle_level(declarer, type, entity, "enter_simulation", "enter simulation");
    add_lifecycle_level(declarer, type, entity, "exit_simulation_external", "exit simulation (external)");
    FOR_EACH (event, events)
        add_lifecycle_level(declarer, type, entity, *event, *event);
}

// ---- Aggregations

static int32_t expect_classification(Declarer *declarer, const Node *name) {
    int32_t index = global_expect(declarer, name, GLOBAL_ENUMERATION);
    if (index == NONE || declarer->model->enumerations.items[index].kind == ENUMERATION_CLASSIFICATION)
        return index;
    DECLARE_ERROR(declarer, name->pos, "'%s' is not a classification", name->name);
    return NONE;
}

static int32_t expect_level(Declarer *declarer, const Node *name, int32_t classification) {
    int32_t index = global_expect(declarer, name, GLOBAL_LEVEL);
    if (index == classification)
        return global_find(declarer, name->name, GLOBAL_LEVEL)->level;
    if (index != NONE)
        DECLARE_ERROR(declarer, name->pos, "'%s' is not a level of %s", name->name,
                      declarer->model->enumerations.items[classification].name);
    return NONE;
}

static void declare_aggregation(Declarer *declarer, const Node *node) {
    int32_t coarse = expect_classification(declarer, node->a), detailed = expect_classification(declarer, node->b);
    if (coarse == NONE || detailed == NONE)
        return;
    const Enumeration *type = &declarer->model->enumerations.items[detailed];
    const char *name = TEXT(declarer, "%s_To_%s", node->b->name, node->a->name);
    if (map_get(&declarer->aggregations, name))
        DECLARE_ERROR(declarer, node->pos, "%s is already aggregated into %s", node->b->name, node->a->name);
    int32_t *levels = ARENA_ARRAY(declarer->arena, int32_t, type->size);
    bool *given = ARENA_ARRAY(declarer->arena, bool, type->size);
    map_put(declarer->arena, &declarer->aggregations, name, levels);
    if (node->list.count % 2)
        DECLARE_ERROR(declarer, node->pos, "an aggregation lists its levels in pairs");
    for (int32_t i = 0; i + 1 < node->list.count; i += 2) {
        const Node *second = node->list.items[i + 1];
        int32_t to = expect_level(declarer, node->list.items[i], coarse),
                from = expect_level(declarer, second, detailed);
        if (from == NONE)
            continue;
        if (given[from])
            DECLARE_ERROR(declarer, second->pos, "'%s' is in the aggregation twice", second->name);
        given[from] = true;
        levels[from] = to;
    }
    for (int32_t i = 0; i < type->size; i++)
        if (!given[i])
            DECLARE_ERROR(declarer, node->pos, "the aggregation leaves out '%s'", type->levels.items[i].name);
}

void declare_enumerations(Declarer *declarer) {
    Enumeration *truth = add_enumeration(declarer, "bool", NULL, ENUMERATION_BOOL);
    add_level(declarer, truth, "false", NULL);
    add_level(declarer, truth, "true", NULL);
    FOR_EACH (island, declarer->program->islands) {
        const Node *node = *island;
        if (node->kind == NODE_CLASSIFICATION)
            declare_classification(declarer, node);
        else if (node->kind == NODE_RANGE)
            declare_range(declarer, node);
        else if (node->kind == NODE_PARTITION)
            declare_partition(declarer, node);
        else if (node->kind == NODE_OPTION && strcmp(node->name, "lifecycle_attributes") == 0 && is_name(node->a, NULL))
            declare_lifecycle(declarer, node->a->name);
    }
    FOR_ISLANDS (declarer, node, NODE_AGGREGATION)
        declare_aggregation(declarer, node);
}
