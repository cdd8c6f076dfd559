#include "vm/data/outline.h"

#include "vm/base/map.h"

enum { MOST_ITEMS = 1000000 }; // groups that repeat each other could make a tree of any size

typedef struct {
    Arena *arena;
    const Model *model;
    bool all;
    bool *open; // for each group, whether it is being listed
    Outline items;
} Lister;

// A parameter that is also published as a table is the one or the other by the kind of its group.
static bool find(const Model *model, const char *name, GroupKind kind, Item *item) {
    int32_t parameter = model_find_parameter(model, name), table = model_find_table(model, name);
    if (table != NONE && (parameter == NONE || kind == GROUP_TABLES))
        *item = (Item){ITEM_TABLE, table, 0};
    else if (parameter != NONE)
        *item = (Item){ITEM_PARAMETER, parameter, 0};
    else
        *item = (Item){ITEM_GROUP, model_find_group(model, name), 0};
    return item->index != NONE;
}

static bool is_shown(const Model *model, Item item) {
    if (item.kind == ITEM_PARAMETER)
        return !model->parameters.items[item.index].hidden && model->parameters.items[item.index].role == ROLE_SCENARIO;
    if (item.kind == ITEM_TABLE)
        return !model->tables.items[item.index].hidden && model->tables.items[item.index].use == TABLE_PUBLISHED;
    return !model->groups.items[item.index].hidden;
}

static void add(Lister *lister, Item item, bool forced) {
    bool is_group = item.kind == ITEM_GROUP;
    if (!(forced || lister->all || is_shown(lister->model, item)) || (is_group && lister->open[item.index]) ||
        lister->items.count == MOST_ITEMS)
        return;
    VEC_PUSH(lister->arena, &lister->items, item);
    if (!is_group)
        return;
    const Group *group = &lister->model->groups.items[item.index];
    int32_t count = lister->items.count;
    lister->open[item.index] = true;
    FOR_EACH (name, group->members) {
        Item member;
        if (find(lister->model, *name, group->kind, &member))
            add(lister, (Item){member.kind, member.index, item.depth + 1}, false);
    }
    lister->open[item.index] = false;
    if (lister->items.count == count && !forced && !lister->all)
        lister->items.count--;
}

Outline outline_of_model(Arena *arena, const Model *model, GroupKind kind, bool all) {
    Lister lister = {arena, model, all, ARENA_ARRAY(arena, bool, model->groups.count), {0}};
    Map grouped = {0};
    FOR_EACH (group, model->groups)
        if (group->kind == kind)
            FOR_EACH (name, group->members)
                map_put(arena, &grouped, *name, group);
    for (int32_t i = 0; i < model->groups.count; i++)
        if (model->groups.items[i].kind == kind && !map_get(&grouped, model->groups.items[i].name))
            add(&lister, (Item){ITEM_GROUP, i, 0}, false);
    for (int32_t i = 0; kind == GROUP_PARAMETERS && i < model->parameters.count; i++)
        if (!map_get(&grouped, model->parameters.items[i].name))
            add(&lister, (Item){ITEM_PARAMETER, i, 0}, false);
    for (int32_t i = 0; kind == GROUP_TABLES && i < model->tables.count; i++)
        if (!map_get(&grouped, model->tables.items[i].name))
            add(&lister, (Item){ITEM_TABLE, i, 0}, false);
    return lister.items;
}

Outline outline_of_name(Arena *arena, const Model *model, const char *name, bool all) {
    Lister lister = {arena, model, all, ARENA_ARRAY(arena, bool, model->groups.count), {0}};
    Item item;
    if (find(model, name, GROUP_PARAMETERS, &item) &&
        (item.kind != ITEM_GROUP || model->groups.items[item.index].kind != GROUP_ATTRIBUTES))
        add(&lister, item, true);
    return lister.items;
}
