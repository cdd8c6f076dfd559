// Groups, and the statements that select parameters and tables through them: parameters_to_tables, hide and show,
// retain and suppress, and dependency.
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "frontend/declare/publisher.h"

typedef struct Item Item;
typedef VEC(Item *) Items;

// All that a name in a list stands for. A parameter that is published as a table is both.
struct Item {
    const char *name;
    int32_t parameter, table, group; // or NONE
    const Node *node;                // of a group
    Items members;
    int32_t visit; // the last walk that reached it
    bool open;     // a walk is inside this group
};

typedef struct {
    Publisher *publisher;
    Model *model;
    Map items;
    Items groups;
    int32_t walks;
} Selector;

// The kinds of item that a list takes.
enum { TAKES_PARAMETERS = 1, TAKES_TABLES = 2, TAKES_ATTRIBUTES = 4 };

static const struct {
    const char *keyword;
    int takes;
} LISTINGS[] = {
    [LISTING_PARAMETER_GROUP] = {"parameter_group", TAKES_PARAMETERS},
    [LISTING_TABLE_GROUP] = {"table_group", TAKES_TABLES},
    [LISTING_ATTRIBUTE_GROUP] = {"attribute_group", TAKES_ATTRIBUTES},
    [LISTING_HIDE] = {"hide", TAKES_PARAMETERS | TAKES_TABLES | TAKES_ATTRIBUTES},
    [LISTING_SHOW] = {"show", TAKES_PARAMETERS | TAKES_TABLES | TAKES_ATTRIBUTES},
    [LISTING_PARAMETERS_RETAIN] = {"parameters_retain", TAKES_PARAMETERS},
    [LISTING_PARAMETERS_SUPPRESS] = {"parameters_suppress", TAKES_PARAMETERS},
    [LISTING_TABLES_RETAIN] = {"tables_retain", TAKES_TABLES},
    [LISTING_TABLES_SUPPRESS] = {"tables_suppress", TAKES_TABLES},
    [LISTING_PARAMETERS_TO_TABLES] = {"parameters_to_tables", TAKES_PARAMETERS},
    [LISTING_DEPENDENCY] = {"dependency", TAKES_TABLES},
};

static const int GROUP_TAKES[] = {
    [GROUP_PARAMETERS] = TAKES_PARAMETERS, [GROUP_TABLES] = TAKES_TABLES, [GROUP_ATTRIBUTES] = TAKES_ATTRIBUTES};

static bool is_listing(const Node *node, Listing listing) {
    return node->kind == NODE_LISTING && node->op == (int)listing;
}

static bool is_group(const Node *node) {
    return node->kind == NODE_LISTING && node->op <= LISTING_ATTRIBUTE_GROUP;
}

// ---- Declaring

static int32_t group_entity(Publisher *publisher, const Node *name) {
    for (int32_t i = 0; i < publisher->model->entities.count; i++)
        if (strcmp(publisher->model->entities.items[i].name, name->name) == 0)
            return i;
    PUBLISH_ERROR(publisher, name->pos, "'%s' is not an entity", name->name);
    return NONE;
}

void publish_declare_groups(Publisher *publisher) {
    Model *model = publisher->model;
    FOR_EACH (island, publisher->program->islands) {
        const Node *node = *island;
        if (!is_group(node))
            continue;
        Group group = {arena_string(&model->arena, node->name), {.pos = node->pos, .end = node->end}, .entity = NONE};
        if (node->op == LISTING_ATTRIBUTE_GROUP) {
            group.kind = GROUP_ATTRIBUTES;
            group.entity = group_entity(publisher, node->a);
        } else {
            group.kind = node->op == LISTING_TABLE_GROUP ? GROUP_TABLES : GROUP_PARAMETERS;
        }
        VEC_PUSH(&model->arena, &model->groups, group);
    }
}

static Item *new_item(const Selector *selector, const char *name) {
    Item *item = ARENA_NEW(selector->publisher->arena, Item);
    *item = (Item){.name = name, .parameter = NONE, .table = NONE, .group = NONE};
    return item;
}

static Item *add_item(Selector *selector, const char *name) {
    Item *item = new_item(selector, name);
    map_put(selector->publisher->arena, &selector->items, name, item);
    return item;
}

static void index_items(Selector *selector) {
    const Model *model = selector->model;
    for (int32_t i = 0; i < model->parameters.count; i++)
        add_item(selector, model->parameters.items[i].name)->parameter = i;
    for (int32_t i = 0; i < model->tables.count; i++)
        add_item(selector, model->tables.items[i].name)->table = i;
    FOR_EACH (island, selector->publisher->program->islands) {
        if (!is_group(*island))
            continue;
        if (map_get(&selector->items, (*island)->name))
            PUBLISH_ERROR(selector->publisher, (*island)->pos, "'%s' is already declared", (*island)->name);
        Item *item = add_item(selector, model->groups.items[selector->groups.count].name);
        item->group = selector->groups.count;
        item->node = *island;
        VEC_PUSH(selector->publisher->arena, &selector->groups, item);
    }
}

// ---- Resolving lists

static bool is_derived_parameter(const Selector *selector, const Item *item) {
    return item->parameter != NONE && selector->model->parameters.items[item->parameter].role == ROLE_DERIVED;
}

static bool is_taken(const Selector *selector, const Item *item, int takes) {
    if (item->group != NONE)
        return takes & GROUP_TAKES[selector->model->groups.items[item->group].kind];
    return (takes & TAKES_PARAMETERS && item->parameter != NONE) ||
           (takes & TAKES_TABLES && (item->table != NONE || is_derived_parameter(selector, item)));
}

static int compare_items(const void *left, const void *right) {
    return strcmp((*(Item *const *)left)->name, (*(Item *const *)right)->name);
}

static void add_declared_in(Selector *selector, uint32_t file, int takes, Items *items) {
    Arena *arena = selector->publisher->arena;
    int32_t first = items->count;
    FOR_EACH (parameter, selector->model->parameters)
        if (takes & TAKES_PARAMETERS && parameter->doc.pos.file == file)
            VEC_PUSH(arena, items, map_get(&selector->items, parameter->name));
    FOR_EACH (table, selector->model->tables)
        if (takes & TAKES_TABLES && table->kind != TABLE_PARAMETER && table->doc.pos.file == file)
            VEC_PUSH(arena, items, map_get(&selector->items, table->name));
    if (items->count > first)
        qsort((void *)(items->items + first), (size_t)(items->count - first), sizeof(Item *), compare_items);
}

static void add_module(Selector *selector, const Node *name, int takes, Items *items) {
    Publisher *publisher = selector->publisher;
    Suggestion suggestion = {.wanted = name->name};
    FOR_EACH (file, *parser_modules(publisher->program->parser)) {
        if (strcasecmp(publish_file_name(publisher, *file), name->name) == 0) {
            add_declared_in(selector, *file, takes, items);
            return;
        }
        suggestion_offer(&suggestion, publish_file_name(publisher, *file));
    }
    PUBLISH_ERROR(publisher, name->pos, "the model has no module \"%s\"%s", name->name,
                  suggestion_text(publisher->arena, &suggestion));
}

static Item *find_attribute(const Selector *selector, const Node *listing, const char *name) {
    FOR_EACH (entity, selector->model->entities)
        if (strcmp(entity->name, listing->a->name) == 0)
            FOR_EACH (attribute, entity->attributes)
                if (strcmp(attribute->name, name) == 0)
                    return new_item(selector, attribute->name);
    return NULL;
}

static void report_member(const Selector *selector, const Node *listing, const Node *name) {
    static const char *const WANTED[] = {[TAKES_PARAMETERS] = "a parameter or a group of parameters",
                                         [TAKES_TABLES] = "a table or a group of tables",
                                         [TAKES_ATTRIBUTES] = "an attribute or a group of attributes"};
    int takes = LISTINGS[listing->op].takes;
    Suggestion suggestion = {.wanted = name->name};
    FOR_EACH (parameter, selector->model->parameters)
        if (takes & TAKES_PARAMETERS)
            suggestion_offer(&suggestion, parameter->name);
    FOR_EACH (table, selector->model->tables)
        if (takes & TAKES_TABLES)
            suggestion_offer(&suggestion, table->name);
    FOR_EACH (group, selector->model->groups)
        if (takes & GROUP_TAKES[group->kind])
            suggestion_offer(&suggestion, group->name);
    PUBLISH_ERROR(selector->publisher, name->pos, "'%s' in %s is not %s%s", name->name, LISTINGS[listing->op].keyword,
                  takes <= TAKES_ATTRIBUTES ? WANTED[takes] : "a parameter, a table or a group",
                  suggestion_text(selector->publisher->arena, &suggestion));
    diag_mark_unknown(selector->publisher->diags, name->name);
}

static Items resolve(Selector *selector, const Node *listing) {
    int takes = LISTINGS[listing->op].takes;
    Items items = {0};
    FOR_EACH (member, listing->list) {
        const Node *name = *member;
        if (name->kind == NODE_STRING) {
            add_module(selector, name, takes, &items);
            continue;
        }
        Item *item = takes == TAKES_ATTRIBUTES ? find_attribute(selector, listing, name->name) : NULL;
        if (!item) {
            item = map_get(&selector->items, name->name);
            if (!item || !is_taken(selector, item, takes)) {
                report_member(selector, listing, name);
                continue;
            }
        }
        VEC_PUSH(selector->publisher->arena, &items, item);
    }
    return items;
}

// Adds the items that this walk has not yet reached, each group before its members.
static void walk(Selector *selector, Items items, Items *reached) {
    FOR_EACH (at, items) {
        Item *item = *at;
        if (item->open)
            PUBLISH_ERROR(selector->publisher, item->node->pos, "group '%s' contains itself", item->name);
        if (item->visit == selector->walks)
            continue;
        item->visit = selector->walks;
        VEC_PUSH(selector->publisher->arena, reached, item);
        item->open = true;
        walk(selector, item->members, reached);
        item->open = false;
    }
}

static Items expand(Selector *selector, Items items) {
    Items reached = {0};
    selector->walks++;
    walk(selector, items, &reached);
    return reached;
}

// What all the statements of a kind name, and the first of those statements.
static const Node *gather(Selector *selector, Listing listing, Items *items) {
    const Node *first = NULL;
    FOR_EACH (island, selector->publisher->program->islands) {
        if (!is_listing(*island, listing))
            continue;
        first = first ? first : *island;
        Items named = resolve(selector, *island);
        FOR_EACH (item, named)
            VEC_PUSH(selector->publisher->arena, items, *item);
    }
    return first;
}

// A model uses one of two opposite statements. Returns whether it is `keep`, which turns off all that it leaves out.
static bool gather_either(Selector *selector, Listing keep, Listing drop, Items *items) {
    const Node *keeping = gather(selector, keep, items), *dropping = gather(selector, drop, items);
    if (keeping && dropping)
        PUBLISH_ERROR(selector->publisher, dropping->pos, "a model cannot have both %s and %s", LISTINGS[keep].keyword,
                      LISTINGS[drop].keyword);
    return keeping != NULL;
}

// ---- Statements

static void add_parameter_table(Selector *selector, Item *item) {
    Model *model = selector->model;
    const Parameter *parameter = &model->parameters.items[item->parameter];
    Table table = {parameter->name, parameter->doc, TABLE_PARAMETER, .parameter = item->parameter,
                   .entity = NONE,  .filter = NONE};
    FOR_EACH (dimension, parameter->dimensions)
        VEC_PUSH(&model->arena, &table.dimensions, *dimension);
    VEC_PUSH(&model->arena, &table.terms, (Term){TERM_ACCUMULATOR, 0, NONE, 0});
    VEC_PUSH(&model->arena, &table.measures,
             (Measure){"value", "value", .decimals = parameter->decimals, .factor = 1, .combined = NONE});
    item->table = model->tables.count;
    VEC_PUSH(&model->arena, &model->tables, table);
}

static void apply_parameters_to_tables(Selector *selector) {
    FOR_EACH (island, selector->publisher->program->islands) {
        if (!is_listing(*island, LISTING_PARAMETERS_TO_TABLES))
            continue;
        Items items = expand(selector, resolve(selector, *island));
        FOR_EACH (item, items) {
            if (is_derived_parameter(selector, *item) && (*item)->table == NONE)
                add_parameter_table(selector, *item);
            else if ((*item)->parameter != NONE && (*item)->table == NONE)
                PUBLISH_ERROR(selector->publisher, (*island)->pos,
                              "'%s' in parameters_to_tables is not a derived parameter", (*item)->name);
        }
    }
}

static void list_members(const Selector *selector, const Item *item) {
    Group *group = &selector->model->groups.items[item->group];
    FOR_EACH (member, item->members)
        if (group->kind != GROUP_TABLES || (*member)->table != NONE || (*member)->group != NONE)
            VEC_PUSH(&selector->model->arena, &group->members, (*member)->name);
}

static void apply_parameter_selection(Selector *selector) {
    Items items = {0};
    bool retain = gather_either(selector, LISTING_PARAMETERS_RETAIN, LISTING_PARAMETERS_SUPPRESS, &items);
    expand(selector, items);
    FOR_EACH (parameter, selector->model->parameters) {
        const Item *item = map_get(&selector->items, parameter->name);
        if ((item->visit == selector->walks) != retain && parameter->role == ROLE_SCENARIO)
            parameter->role = ROLE_FIXED;
    }
}

static void apply_table_selection(Selector *selector) {
    Items items = {0};
    bool retain = gather_either(selector, LISTING_TABLES_RETAIN, LISTING_TABLES_SUPPRESS, &items);
    expand(selector, items);
    FOR_EACH (table, selector->model->tables) {
        const Item *item = map_get(&selector->items, table->name);
        table->use = (item->visit == selector->walks) == retain ? TABLE_PUBLISHED : TABLE_SUPPRESSED;
    }
}

// In OpenM++ hiding is only for display, and a hidden group does not hide its members elsewhere. In Modgen it does,
// and a hidden table is not among the results.
static void apply_hiding(Selector *selector) {
    Model *model = selector->model;
    Items items = {0};
    bool show = gather_either(selector, LISTING_SHOW, LISTING_HIDE, &items), modgen = model->dialect == DIALECT_MODGEN;
    if (show || modgen)
        items = expand(selector, items);
    FOR_EACH (parameter, model->parameters)
        parameter->hidden = show;
    FOR_EACH (table, model->tables)
        table->hidden = show;
    FOR_EACH (group, model->groups)
        group->hidden = show;
    FOR_EACH (item, items) {
        if ((*item)->parameter != NONE)
            model->parameters.items[(*item)->parameter].hidden = !show;
        if ((*item)->group != NONE)
            model->groups.items[(*item)->group].hidden = !show;
        if ((*item)->table != NONE)
            model->tables.items[(*item)->table].hidden = !show;
        if ((*item)->table != NONE && modgen && !show)
            model->tables.items[(*item)->table].use = TABLE_SUPPRESSED;
    }
}

static void add_dependency(Selector *selector, const Node *node) {
    Items items = resolve(selector, node);
    if (items.count < node->list.count)
        return;
    if (items.count < 2 || items.items[0]->table == NONE) {
        PUBLISH_ERROR(selector->publisher, node->pos, "dependency takes a table, and then the tables that it needs");
        return;
    }
    Table *table = &selector->model->tables.items[items.items[0]->table];
    Items needed = expand(selector, (Items){items.items + 1, items.count - 1, 0});
    FOR_EACH (item, needed)
        if ((*item)->table != NONE)
            VEC_PUSH(&selector->model->arena, &table->needs, (*item)->table);
}

static void compute_needs(Model *model, const Table *table) {
    FOR_EACH (index, table->needs) {
        Table *needed = &model->tables.items[*index];
        if (needed->use == TABLE_SUPPRESSED) {
            needed->use = TABLE_INTERNAL;
            compute_needs(model, needed);
        }
    }
}

void publish_selections(Publisher *publisher) {
    Selector selector = {.publisher = publisher, .model = publisher->model};
    index_items(&selector);
    FOR_EACH (group, selector.groups)
        (*group)->members = resolve(&selector, (*group)->node);
    expand(&selector, selector.groups); // reports the groups that contain themselves
    apply_parameters_to_tables(&selector);
    FOR_EACH (group, selector.groups)
        list_members(&selector, *group);
    apply_parameter_selection(&selector);
    apply_table_selection(&selector);
    apply_hiding(&selector);
    FOR_EACH (island, publisher->program->islands)
        if (is_listing(*island, LISTING_DEPENDENCY))
            add_dependency(&selector, *island);
    FOR_EACH (table, selector.model->tables)
        if (table->use == TABLE_PUBLISHED)
            compute_needs(selector.model, table);
}
