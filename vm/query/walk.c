// Goes through the sites of a query in a member. Each site yields its elements, and those that pass its filters are
// matches, or containers to go on in.
#include <math.h>
#include <stdio.h>

#include "vm/exec/intervene.h"
#include "vm/query/plan.h"
#include "vm/sim/multilink.h"
#include "vm/sim/scalar.h"

typedef struct {
    const Query *query;
    const Queried *queried;
    const Model *model;
    Visitor visitor;
    Diags *diags;
    const Results *tables;
    int32_t reached; // the last step that anything passed
    bool matched, stopped;
} Walker;

// An element on trial.
typedef struct {
    Walker *walker;
    Match *match;
    int64_t position; // of an entity among those of its site, or of its cell of a set
} Trial;

// ---- Values

static const Entity *entity_of(const Walker *walker, uint32_t reference) {
    return (const Entity *)(machine_memory(walker->queried->machine) + ((uint64_t)reference << REF_SHIFT));
}

static void load(Match *match, Scalar scalar, const uint8_t *at) {
    int64_t bits = 0;
    memcpy(&bits, at, (size_t)scalar_size(scalar));
    match->scalar = scalar;
    match->number = scalar_real(scalar, &bits);
    if (scalar != SCALAR_F32 && scalar != SCALAR_F64)
        match->integer = scalar_size(scalar) == 8 ? bits : (int64_t)match->number;
}

// A link to an entity that has finished is as good as none.
static void load_entity(const Walker *walker, Match *match, uint32_t reference, int32_t type) {
    match->entity = machine_entity_type(walker->queried->machine, reference) == type ? reference : 0;
    match->scalar = SCALAR_REF;
    match->integer = match->entity ? entity_of(walker, reference)->id : 0;
    match->number = match->entity ? (double)match->integer : NAN;
}

static void load_attribute(Walker *walker, Match *match, uint32_t entity, const Attribute *attribute) {
    const uint8_t *bytes = (const uint8_t *)entity_of(walker, entity);
    match->enumeration = attribute->enumeration;
    if (attribute->kind == ATTRIBUTE_MULTILINK) {
        match->number = ((const Multilink *)(bytes + attribute->offset))->count;
        return;
    }
    if (attribute->time_like)
        bytes = walker->queried->entity(walker->queried->context, entity, walker->diags);
    walker->stopped |= !bytes;
    if (bytes)
        load(match, attribute->scalar, bytes + attribute->offset);
    if (attribute->scalar == SCALAR_REF)
        load_entity(walker, match, (uint32_t)match->integer, attribute->target);
}

// As it was entered, so that writing it back changes nothing; what was left out or is derived, as the model has it.
static void load_parameter(const Walker *walker, Match *match) {
    const Parameter *parameter = &walker->model->parameters.items[match->index];
    const Bytes *entered = &walker->queried->scenario->values[match->index];
    int64_t offset = match->cell * scalar_size(parameter->scalar);
    match->enumeration = parameter->enumeration;
    match->scalar = parameter->scalar;
    if (parameter->scalar == SCALAR_TEXT) {
        match->text = entered->count ? (const char *)entered->items : "";
        return;
    }
    if (entered->count > 0)
        load(match, parameter->scalar, entered->items + offset);
    if (isnan(match->number))
        load(match, parameter->scalar, machine_memory(walker->queried->machine) + parameter->address + offset);
}

static double measure_value(const Walker *walker, int32_t table, int32_t measure, int64_t cell) {
    int64_t cells = table_cells(walker->model, &walker->model->tables.items[table]);
    return walker->tables ? walker->tables->tables[table].values[measure * cells + cell] : NAN;
}

// ---- Filters

static int32_t level_in(const Match *match, int32_t dimension) {
    const Dimensions *dimensions = match->site->dimensions;
    int64_t cell = match->cell;
    for (int32_t i = dimensions->count - 1; i > dimension; i--)
        cell /= dimension_size(match->model, &dimensions->items[i]);
    return (int32_t)(cell % dimension_size(match->model, &dimensions->items[dimension]));
}

static const Enumeration *levels_in(const Match *match, int32_t dimension) {
    return &match->model->enumerations.items[match->site->dimensions->items[dimension].enumeration];
}

static bool compare_value(const Test *test, const Model *model, double number) {
    if (test->enumeration == NONE || isnan(number))
        return test->relation != RELATION_MATCHES && test_number(test, number);
    const Enumeration *levels = &model->enumerations.items[test->enumeration];
    return test_level(test, levels, (int32_t)((int64_t)number - levels->lower));
}

// Across a link that is null, every attribute is undefined.
static double attribute_value(Walker *walker, const Test *test, uint32_t entity) {
    Match value = {.entity = entity, .number = NAN};
    int32_t type = test->entity;
    FOR_EACH (index, test->parts) {
        const Attribute *attribute = &walker->model->entities.items[type].attributes.items[*index];
        if (!value.entity)
            return NAN;
        load_attribute(walker, &value, value.entity, attribute);
        type = attribute->target;
    }
    return value.number;
}

static bool compare(const Test *test, void *context) {
    const Trial *trial = context;
    const Match *match = trial->match;
    char id[LEVEL_TEXT_SIZE];
    if (test->dimension != NONE)
        return test_level(test, levels_in(match, test->dimension), level_in(match, test->dimension));
    switch (test->subject) {
    case SUBJECT_NAME: (void)snprintf(id, sizeof id, "%d", (int32_t)match->integer); return test_text(test, id);
    case SUBJECT_YEAR: return test_number(test, floor(trial->walker->queried->time));
    case SUBJECT_INDEX: return test_number(test, (double)trial->position);
    case SUBJECT_MEASURE:
        return test_number(test, measure_value(trial->walker, match->index, test->parts.items[0], match->cell));
    case SUBJECT_ATTRIBUTE:
        return compare_value(test, match->model, attribute_value(trial->walker, test, match->entity));
    default: return compare_value(test, match->model, match->number);
    }
}

// ---- Sites

static void walk_site(Walker *walker, const Site *site, const Match *parent);

static void call(Walker *walker, Visit *visit, const Match *match) {
    walker->stopped = walker->stopped || (visit && !visit(walker->visitor.context, match));
}

static void offer(Walker *walker, Match *match, int64_t position) {
    const Site *site = match->site;
    FOR_EACH (test, site->tests)
        if (!test_holds(*test, compare, &(Trial){walker, match, position}))
            return;
    walker->reached = site->step > walker->reached ? site->step : walker->reached;
    if (!site->next.count) {
        walker->matched = true;
        call(walker, walker->visitor.value, match);
        return;
    }
    call(walker, walker->visitor.enter, match);
    FOR_EACH (next, site->next)
        if (!walker->stopped)
            walk_site(walker, *next, match);
    call(walker, walker->visitor.leave, match);
}

static void offer_entity(Walker *walker, Match match, uint32_t reference, int64_t position) {
    load_entity(walker, &match, reference, match.site->entity);
    if (match.entity)
        offer(walker, &match, position);
}

static void walk_cell(Walker *walker, Match match) {
    Machine *machine = walker->queried->machine;
    if (match.site->kind == SITE_PARAMETER)
        load_parameter(walker, &match);
    if (match.site->kind != SITE_SET) {
        offer(walker, &match, 0);
        return;
    }
    uint32_t count = machine_set_count(machine, match.index, (int32_t)match.cell);
    for (uint32_t i = 0; i < count && !walker->stopped; i++)
        offer_entity(walker, match, machine_set_item(machine, match.index, (int32_t)match.cell, i), i);
}

static void walk_cells(Walker *walker, Match *match, int32_t dimension, int64_t cell) {
    const Site *site = match->site;
    if (dimension == site->dimensions->count) {
        match->cell = cell;
        walk_cell(walker, *match);
        return;
    }
    int32_t size = dimension_size(walker->model, &site->dimensions->items[dimension]);
    const bool *passes = site->levels ? site->levels[dimension] : NULL;
    for (int32_t level = 0; level < size && !walker->stopped; level++)
        if (!passes || passes[level])
            walk_cells(walker, match, dimension + 1, cell * size + level);
}

static bool has_table(Walker *walker, int32_t table) {
    if (!walker->tables)
        walker->tables = walker->queried->tables(walker->queried->context, walker->diags);
    walker->stopped |= !walker->tables;
    return walker->tables && walker->tables->tables && walker->tables->tables[table].values;
}

// In the order in which they entered the simulation.
static void walk_type(Walker *walker, const Match *match) {
    const Slot *slots = machine_population(walker->queried->machine)->slots.items;
    int64_t position = 0;
    for (uint32_t slot = slots[0].newer; slot && !walker->stopped; slot = slots[slot].newer)
        if (slots[slot].type == match->index)
            offer_entity(walker, *match, slots[slot].entity, position++);
}

static void walk_attribute(Walker *walker, Match *match) {
    const Site *site = match->site;
    const Attribute *attribute = &walker->model->entities.items[site->owner].attributes.items[site->index];
    match->kind = MATCH_ATTRIBUTE;
    match->owner = match->parent->entity;
    if (site->kind != SITE_MULTILINK) {
        load_attribute(walker, match, match->owner, attribute);
        if (site->kind == SITE_ATTRIBUTE || match->entity || !(site->next.count || site->tests.count))
            offer(walker, match, 0);
        return;
    }
    for (int64_t at = 0, position = 0; !walker->stopped; at++) {
        uint32_t other = machine_next_link(walker->queried->machine, match->owner, attribute, &at);
        if (!other)
            return;
        offer_entity(walker, *match, other, position++);
    }
}

static void walk_site(Walker *walker, const Site *site, const Match *parent) {
    Match match = {.kind = site->kind == SITE_PARAMETER ? MATCH_PARAMETER : MATCH_OTHER,
                   .name = site->name,
                   .index = site->index,
                   .scalar = SCALAR_F64,
                   .enumeration = NONE,
                   .number = site->kind == SITE_TIME ? walker->queried->time : NAN,
                   .model = walker->model,
                   .parent = parent,
                   .site = site};
    if (site->kind == SITE_MEASURE && parent)
        match.number = measure_value(walker, site->owner, site->index, parent->cell);
    if (site->kind == SITE_TABLE && !has_table(walker, site->index))
        return;
    if (site->dimensions)
        walk_cells(walker, &match, 0, 0);
    else if (site->kind == SITE_TYPE)
        walk_type(walker, &match);
    else if (site->kind >= SITE_LINK && parent)
        walk_attribute(walker, &match);
    else
        offer(walker, &match, 0);
}

// ---- Totals, which leave out what is undefined

typedef struct {
    double count, sum, least, greatest;
} Summing;

static bool add_to_total(void *context, const Match *match) {
    Summing *summing = context;
    if (!isnan(match->number))
        *summing = (Summing){summing->count + 1, summing->sum + match->number, fmin(summing->least, match->number),
                             fmax(summing->greatest, match->number)};
    return true;
}

static void offer_total(Walker *walker, const Visitor *visitor, const Summing *summing) {
    Total total = walker->query->total;
    const double totals[TOTAL_KINDS] = {0,
                                        summing->count,
                                        summing->sum,
                                        summing->count ? summing->sum / summing->count : NAN,
                                        summing->least,
                                        summing->greatest};
    Match match = {MATCH_OTHER,
                   total_names[total],
                   .scalar = total == TOTAL_COUNT ? SCALAR_I64 : SCALAR_F64,
                   .enumeration = NONE,
                   .number = totals[total],
                   .integer = (int64_t)summing->count,
                   .text = sources_file(&walker->query->sources, 1)->text,
                   .model = walker->model};
    walker->visitor = *visitor;
    walker->matched = true;
    call(walker, visitor->value, &match);
}

WalkStatus query_walk(const Query *query, const Queried *queried, const Visitor *visitor, int32_t *step, Diags *diags) {
    Summing summing = {0, 0, NAN, NAN};
    Walker walker = {query,          queried,
                     queried->model, query->total ? (Visitor){add_to_total, .context = &summing} : *visitor,
                     diags,          .reached = NONE};
    FOR_EACH (site, query->root.next)
        if (!walker.stopped)
            walk_site(&walker, *site, NULL);
    if (query->total)
        offer_total(&walker, visitor, &summing);
    *step = walker.reached + 1 < query->steps.count ? walker.reached + 1 : walker.reached;
    return walker.stopped ? WALK_FAILED : walker.matched ? WALK_MATCHED : WALK_EMPTY;
}

// ---- Naming a match

static bool is_chosen_entity(const Match *match) {
    return match->site->entity != NONE && match->site->kind != SITE_LINK;
}

static void add_level(const Match *match, int32_t dimension, Buf *out) {
    char space[LEVEL_TEXT_SIZE];
    const char *text = level_text(levels_in(match, dimension), level_in(match, dimension), space);
    bool is_plain =
        levels_in(match, dimension)->kind != ENUMERATION_CLASSIFICATION || !strpbrk(text, " ,[]()-/=<>~!&|");
    buf_printf(out, is_plain ? "%s" : "'%s'", text);
}

void match_add_path(const Match *match, Buf *out) {
    const Site *site = match->site;
    if (match->parent) {
        match_add_path(match->parent, out);
        buf_putc(out, '/');
    }
    buf_puts(out, site ? match->name : match->text);
    int32_t rank = site && site->dimensions ? site->dimensions->count : 0;
    for (int32_t i = 0; i < rank; i++) {
        buf_putc(out, i ? ',' : '[');
        add_level(match, i, out);
    }
    if (site && is_chosen_entity(match))
        buf_printf(out, "%c%d]", rank ? ',' : '[', (int32_t)match->integer);
    else if (rank)
        buf_putc(out, ']');
}

bool match_add_key(const Match *match, const char *key, Buf *out, bool *is_number) {
    for (; match && match->site; match = match->parent) {
        const Site *site = match->site;
        for (int32_t i = 0; site->dimensions && i < site->dimensions->count; i++) {
            char space[LEVEL_TEXT_SIZE];
            if (strcmp(site->dimensions->items[i].name, key) != 0)
                continue;
            const Enumeration *levels = levels_in(match, i);
            buf_puts(out, level_text(levels, level_in(match, i), space));
            *is_number = levels->kind == ENUMERATION_RANGE && level_in(match, i) < levels->size;
            return true;
        }
        if (match->entity &&
            strcmp(key, site->kind == SITE_SET ? match->model->entities.items[site->entity].name : site->name) == 0) {
            buf_printf(out, "%d", (int32_t)match->integer);
            return *is_number = true;
        }
    }
    return false;
}
