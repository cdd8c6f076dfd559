// Follows the steps through the model. Its shape is known, so wildcards and descents are expanded here, once, into the
// sites that can match, and a name that leads nowhere is an error before anything runs.
#include "vm/query/plan.h"

#include <string.h>

enum { MAX_SITES = 500000 };

typedef struct {
    Query *query;
    const Model *model;
    Arena *arena;
    int32_t written; // the steps of the path itself
    int32_t tried;
    // Of the furthest step that was tried:
    int32_t furthest;
    Site parent; // the one that it was tried in, unless there were several
    bool several, filtered;
    Suggestion suggestion;
    Mismatch mismatch;
} Planner;

bool names_match(const char *name, const char *written) {
    for (;; name++, written++) {
        name += strspn(name, " ");
        written += strspn(written, " ");
        if (*name != *written || !*name)
            return *name == *written;
    }
}

bool attribute_is_shown(const Attribute *attribute) {
    return attribute->kind != ATTRIBUTE_INTERNAL && strncmp(attribute->name, "__", 2) != 0;
}

// ---- What lies in a site

static Site attribute_site(const Attribute *attribute, int32_t index, int32_t owner) {
    PlaceKind kind = attribute->kind == ATTRIBUTE_MULTILINK ? SITE_MULTILINK
                     : attribute->scalar == SCALAR_REF      ? SITE_LINK
                                                            : SITE_ATTRIBUTE;
    return (Site){kind, attribute->name, index, owner, .entity = kind == SITE_ATTRIBUTE ? NONE : attribute->target};
}

// The child at an index, which has no name when it is not to be shown. Returns false after the last.
static bool child_at(const Model *model, const Site *parent, int32_t i, Site *child) {
    static const char *const top[] = {"time", "parameters", "tables", "entities", "sets"};
    *child = (Site){.index = i, .owner = NONE, .entity = NONE};
    if (parent->kind == SITE_ROOT && i < (int32_t)COUNT_OF(top)) {
        child->kind = SITE_TIME + i;
        child->name = i > 0 || model->time_based ? top[i] : NULL;
    } else if (parent->kind == SITE_PARAMETERS && i < model->parameters.count) {
        const Parameter *parameter = &model->parameters.items[i];
        *child = (Site){SITE_PARAMETER, parameter->name, i, NONE, NONE, .dimensions = &parameter->dimensions};
    } else if (parent->kind == SITE_TABLES && i < model->tables.count) {
        const Table *table = &model->tables.items[i];
        *child = (Site){SITE_TABLE, table->name, i, NONE, NONE, .dimensions = &table->dimensions};
    } else if (parent->kind == SITE_TABLE && i < model->tables.items[parent->index].measures.count) {
        *child = (Site){SITE_MEASURE, model->tables.items[parent->index].measures.items[i].name, i, parent->index,
                        .entity = NONE};
    } else if (parent->kind == SITE_ENTITIES && i < model->entities.count) {
        *child = (Site){SITE_TYPE, model->entities.items[i].name, i, NONE, .entity = i};
    } else if (parent->kind == SITE_SETS && i < model->sets.count) {
        const EntitySet *set = &model->sets.items[i];
        *child = (Site){SITE_SET, set->name, i, NONE, set->entity, .dimensions = &set->dimensions};
    } else if (parent->entity != NONE && i < model->entities.items[parent->entity].attributes.count) {
        const Attribute *attribute = &model->entities.items[parent->entity].attributes.items[i];
        if (attribute_is_shown(attribute))
            *child = attribute_site(attribute, i, parent->entity);
    } else {
        return false;
    }
    return true;
}

// A path that ends at one of these stands for all that is in it.
static bool is_opened(const Site *site) {
    return (site->kind >= SITE_PARAMETERS && site->kind <= SITE_SETS) || site->kind == SITE_TABLE;
}

// A descent goes only where things belong, and so meets each once: not along links, and into sets only from `sets`.
static bool is_descended(const Site *site, const Site *start) {
    return is_opened(site) || site->kind == SITE_TYPE || (site->kind == SITE_SET && start->kind == SITE_SETS);
}

// ---- Steps

static void note_attempt(Planner *planner, int32_t index, const Site *parent) {
    if (index > planner->furthest) {
        const char *name = planner->query->steps.items[index].name;
        *planner = (Planner){planner->query,
                             planner->model,
                             planner->arena,
                             planner->written,
                             planner->tried,
                             index,
                             .suggestion = {.wanted = name ? name : ""}};
        planner->parent = *parent;
    } else if (index == planner->furthest) {
        planner->several = true;
    }
}

static void plan_step(Planner *planner, Site *parent, int32_t index, const Site *start);

static void keep(Planner *planner, Site *parent, const Site *child) {
    VEC_PUSH(planner->arena, &parent->next, (Site *)arena_copy(planner->arena, child, sizeof *child));
}

static void try_child(Planner *planner, Site *parent, Site child, int32_t index) {
    const Step *step = index < planner->written ? &planner->query->steps.items[index] : &(Step){0};
    Mismatch mismatch = {0};
    if (step->name && !names_match(child.name, step->name)) {
        if (index == planner->furthest)
            suggestion_offer(&planner->suggestion, child.name);
        return;
    }
    child.step = index < planner->written ? index : planner->written - 1;
    if (!site_filter(planner->query, &child, step, &mismatch)) {
        planner->filtered |= index == planner->furthest;
        if (index == planner->furthest && !planner->mismatch.message)
            planner->mismatch = mismatch;
        return;
    }
    bool is_last = index + 1 >= planner->written;
    if (!is_last || (is_opened(&child) && !(step->descends && !step->name && !step->filters.count)))
        plan_step(planner, &child, index + 1, &child);
    if (child.next.count || (is_last && !is_opened(&child)))
        keep(planner, parent, &child);
}

static void plan_step(Planner *planner, Site *parent, int32_t index, const Site *start) {
    bool descends = index < planner->written && planner->query->steps.items[index].descends;
    if (index < planner->written)
        note_attempt(planner, index, parent);
    Site child;
    for (int32_t i = 0; child_at(planner->model, parent, i, &child) && ++planner->tried <= MAX_SITES; i++) {
        if (!child.name)
            continue;
        try_child(planner, parent, child, index);
        if (!descends || !is_descended(&child, start))
            continue;
        child.step = NONE;
        plan_step(planner, &child, index, start);
        if (child.next.count)
            keep(planner, parent, &child);
    }
}

static const char *lack_text(Planner *planner, const char *name) {
    static const char *const kinds[] = {[SITE_PARAMETERS] = "parameter",
                                        [SITE_TABLES] = "table",
                                        [SITE_ENTITIES] = "entity",
                                        [SITE_SETS] = "entity set"};
    const Site *parent = &planner->parent;
    if (planner->several)
        return arena_printf(planner->arena, "nothing there has a '%s'", name);
    if (parent->kind == SITE_ROOT)
        return arena_printf(planner->arena, "a path starts with parameters, tables, entities, sets or //, not '%s'",
                            name);
    if (parent->kind >= SITE_PARAMETERS && parent->kind <= SITE_SETS)
        return arena_printf(planner->arena, "the model has no %s '%s'", kinds[parent->kind], name);
    if (parent->kind == SITE_TABLE)
        return arena_printf(planner->arena, "%s has no measure '%s'", parent->name, name);
    if (parent->entity != NONE)
        return arena_printf(planner->arena, "%s has no attribute '%s'",
                            planner->model->entities.items[parent->entity].name, name);
    return arena_printf(planner->arena, "'%s' holds only values, and no '%s'%s", parent->name, name,
                        parent->kind == SITE_PARAMETER ? "; levels go between brackets" : "");
}

static bool report(Planner *planner, Diags *diags) {
    const Query *query = planner->query;
    const Step *step = &query->steps.items[planner->furthest];
    if (planner->tried > MAX_SITES)
        return query_error(query, diags, step->at, "the path leads to more than %d places in the model", MAX_SITES);
    if (planner->mismatch.message && (step->name || !planner->several))
        return query_error(query, diags, planner->mismatch.at, "%s", planner->mismatch.message);
    if (planner->filtered || !step->name)
        return query_error(query, diags, step->at, "step %d matches nothing in this model", planner->furthest + 1);
    return query_error(query, diags, step->at, "%s%s", lack_text(planner, step->name),
                       suggestion_text(planner->arena, &planner->suggestion));
}

// ---- The query

static void add_key(Query *query, const char *key) {
    FOR_EACH (known, query->keys)
        if (strcmp(*known, key) == 0)
            return;
    VEC_PUSH(&query->arena, &query->keys, key);
}

static void survey(Query *query, const Site *site) {
    static const unsigned reads[SITE_ATTRIBUTE + 1] = {[SITE_TIME] = READS_ENTITIES,
                                                       [SITE_PARAMETER] = READS_PARAMETERS,
                                                       [SITE_TABLE] = READS_TABLES,
                                                       [SITE_TYPE] = READS_ENTITIES,
                                                       [SITE_SET] = READS_ENTITIES | READS_SETS};
    query->reads |= reads[site->kind];
    for (int32_t i = 0; !query->total && site->dimensions && i < site->dimensions->count; i++)
        add_key(query, site->dimensions->items[i].name);
    if (!query->total && site->entity != NONE && (site->kind != SITE_LINK || site->next.count))
        add_key(query, site->kind == SITE_SET ? query->model->entities.items[site->entity].name : site->name);
    FOR_EACH (next, site->next)
        survey(query, *next);
}

bool query_compile(Query **compiled, const Model *model, const char *path, Diags *diags) {
    Query *query = *compiled = mem_alloc(sizeof(Query));
    query->model = model;
    query->sources.arena = &query->arena;
    query->root = (Site){SITE_ROOT, "", .entity = NONE, .step = NONE};
    sources_add(&query->sources, "query", path, strlen(path), SOURCE_GENERATED);
    if (!query_parse(query, diags))
        return false;
    Planner planner = {query, model, &query->arena, query->steps.count, .furthest = NONE};
    plan_step(&planner, &query->root, 0, &query->root);
    if (!query->root.next.count || planner.tried > MAX_SITES)
        return report(&planner, diags);
    survey(query, &query->root);
    return true;
}

void query_free(Query *query) {
    if (!query)
        return;
    FOR_EACH (pattern, query->patterns)
        regfree(*pattern);
    arena_free(&query->arena);
    mem_free(query);
}

Strings query_keys(const Query *query) {
    return query->keys;
}

unsigned query_reads(const Query *query) {
    return query->reads;
}

void query_report_empty(const Query *query, int32_t step, Diags *diags) {
    const Step *empty = &query->steps.items[step];
    query_error(query, diags, empty->at, "nothing matches at step %d%s%s%s", step + 1, empty->name ? ", '" : "",
                empty->name ? empty->name : "", empty->name ? "'" : "");
}
