#include "vm/data/describe.h"

#include <string.h>

#include "vm/base/text.h"
#include "vm/data/catalog.h"
#include "vm/data/outline.h"

enum { INDENT = 2, WIDEST_NAME = 48, MOST_LEVELS = 12 };

typedef struct {
    const Description *request;
    const Model *model;
    const Screen *screen;
    Arena *arena;
    Buf *out;
} Page;

static const char *label_of(const Page *page, const Doc *doc, const char *name) {
    const char *label = doc_label(doc, page->request->language, name);
    return strcmp(label, name) == 0 ? "" : label;
}

static void add_paragraph(const Page *page, int indent, const char *text) {
    Strings lines = text_wrap(page->arena, text, page->screen->width - indent);
    FOR_EACH (line, lines) {
        buf_printf(page->out, "%*s", **line ? indent : 0, "");
        screen_add(page->out, *line);
        buf_putc(page->out, '\n');
    }
}

// "Label (Name)", and any remark.
static void add_title(const Page *page, int indent, const char *name, const Doc *doc, const char *remark) {
    const char *label = label_of(page, doc, name);
    buf_printf(page->out, "%*s", indent, "");
    screen_add_styled(page->out, page->screen, STYLE_BOLD, *label ? label : name);
    screen_add_styled(page->out, page->screen, STYLE_FAINT,
                      *label ? arena_printf(page->arena, " (%s)%s", name, remark) : remark);
    buf_putc(page->out, '\n');
}

static void add_pair(const Page *page, int indent, int width, const char *left, const char *right, const char *remark) {
    buf_printf(page->out, "%*s", indent, "");
    screen_add_padded(page->out, left, *right || *remark ? width - indent : 0, false);
    buf_puts(page->out, *right ? "  " : *remark ? " " : "");
    screen_add(page->out, right);
    if (*remark)
        screen_add_styled(page->out, page->screen, STYLE_FAINT, remark);
    buf_putc(page->out, '\n');
}

static int widen(int width, int indent, const char *text) {
    int own = indent + (int)text_width(text, strlen(text));
    return own > width && own <= WIDEST_NAME ? own : width;
}

static const char *remark_of(const Model *model, const Item *item) {
    if (item->kind == ITEM_GROUP)
        return model->groups.items[item->index].hidden ? " [hidden]" : "";
    if (item->kind == ITEM_TABLE) {
        const Table *table = &model->tables.items[item->index];
        return table->use != TABLE_PUBLISHED ? " [suppressed]" : table->hidden ? " [hidden]" : "";
    }
    const Parameter *parameter = &model->parameters.items[item->index];
    return parameter->role == ROLE_FIXED     ? " [fixed]"
           : parameter->role == ROLE_DERIVED ? " [derived]"
           : parameter->hidden               ? " [hidden]"
                                             : "";
}

// ---- The whole model, a line for each symbol

static const char *brief(const Page *page, const Item *item) {
    const Model *model = page->model;
    const Parameter *parameter = item->kind == ITEM_PARAMETER ? &model->parameters.items[item->index] : NULL;
    Buf text = {.arena = page->arena};
    buf_puts(&text, parameter ? parameter->name : model->tables.items[item->index].name);
    FOR_EACH (dimension, *(parameter ? &parameter->dimensions : &model->tables.items[item->index].dimensions))
        buf_printf(&text, "[%s]", dimension_levels(model, dimension)->name);
    char space[NUMBER_TEXT_SIZE];
    if (parameter && !parameter->dimensions.count && parameter->role != ROLE_DERIVED)
        buf_printf(&text, " = %s",
                   cell_text(model, parameter, &page->request->scenario->values[item->index], 0, space));
    return text.text;
}

static void add_section(const Page *page, const char *heading, const Outline *outline) {
    const Model *model = page->model;
    int width = 0;
    FOR_EACH (item, *outline)
        width = item->kind == ITEM_GROUP ? width : widen(width, INDENT * (item->depth + 1), brief(page, item));
    if (outline->count) {
        buf_putc(page->out, '\n');
        add_title(page, 0, heading, &(Doc){0}, "");
    }
    FOR_EACH (item, *outline) {
        int indent = INDENT * (item->depth + 1);
        const char *remark = remark_of(model, item);
        if (item->kind == ITEM_GROUP)
            add_title(page, indent, model->groups.items[item->index].name, &model->groups.items[item->index].doc,
                      remark);
        else if (item->kind == ITEM_TABLE)
            add_pair(page, indent, width, brief(page, item),
                     label_of(page, &model->tables.items[item->index].doc, model->tables.items[item->index].name),
                     remark);
        else
            add_pair(
                page, indent, width, brief(page, item),
                label_of(page, &model->parameters.items[item->index].doc, model->parameters.items[item->index].name),
                remark);
    }
}

static void add_overview(const Page *page, const Outline *parameters, const Outline *tables) {
    const Model *model = page->model;
    bool is_french = language_is_french(model, page->request->language);
    Buf facts = {.arena = page->arena};
    buf_printf(&facts, "%s %s model", model->time_based ? "Time-based" : "Case-based",
               model->dialect == DIALECT_MODGEN ? "Modgen" : "OpenM++");
    if (model->version && *model->version)
        buf_printf(&facts, ", version %s", model->version);
    FOR_EACH (language, model->languages)
        buf_printf(&facts, "%s%s", language == model->languages.items ? "; languages: " : ", ", language->name);
    FOR_EACH (entity, model->entities)
        buf_printf(&facts, "%s%s", entity == model->entities.items ? "; entities: " : ", ", entity->name);
    add_title(page, 0, model->name, &model->doc, "");
    add_paragraph(page, INDENT, facts.text);
    add_paragraph(page, INDENT, doc_note(&model->doc, page->request->language));
    add_section(page, is_french ? "Paramètres" : "Parameters", parameters);
    add_section(page, is_french ? "Tableaux" : "Tables", tables);
}

// ---- Symbols in full

static const char *levels_in_brief(const Page *page, const Enumeration *type) {
    Buf text = {.arena = page->arena};
    char space[NUMBER_TEXT_SIZE];
    if (type->kind == ENUMERATION_RANGE)
        return arena_printf(page->arena, "%d to %s", type->lower, level_name(type, type->size - 1, space));
    for (int32_t level = 0; level < type->size; level++) {
        if (level == MOST_LEVELS - 2 && type->size > MOST_LEVELS && !page->screen->whole) {
            buf_puts(&text, " ...");
            level = type->size - 1;
        }
        buf_printf(&text, "%s%s", level ? " " : "", level_name(type, level, space));
    }
    return buf_text(&text);
}

static void add_dimensions(const Page *page, const Dimensions *dimensions) {
    FOR_EACH (dimension, *dimensions) {
        const Enumeration *type = dimension_levels(page->model, dimension);
        const char *label = label_of(page, &dimension->doc, dimension->name);
        add_paragraph(page, INDENT,
                      arena_printf(page->arena, "%s: %s%s%s (%s%s)", dimension->name, label, *label ? ", " : "",
                                   type->name, levels_in_brief(page, type), dimension->margin ? "; all" : ""));
    }
}

typedef struct {
    const Model *model;
    const Parameter *parameter;
    const Bytes *cells;
} Values;

static void add_value(const void *context, int64_t offset, Buf *out) {
    const Values *values = context;
    char space[NUMBER_TEXT_SIZE];
    const char *text = cell_text(values->model, values->parameter, values->cells, offset, space);
    buf_puts(out, values->parameter->extended && strcmp(text, "null") == 0 ? "(extended)" : text);
}

static void add_parameter(const Page *page, const Item *item) {
    const Parameter *parameter = &page->model->parameters.items[item->index];
    Values values = {page->model, parameter, &page->request->scenario->values[item->index]};
    Buf declaration = {.arena = page->arena};
    add_title(page, 0, parameter->name, &parameter->doc, remark_of(page->model, item));
    add_paragraph(page, INDENT, doc_note(&parameter->doc, page->request->language));
    parameter_add_signature(&declaration, page->model, parameter);
    if (!parameter->dimensions.count && parameter->role != ROLE_DERIVED) {
        buf_puts(&declaration, " = ");
        add_value(&values, 0, &declaration);
    }
    add_paragraph(page, INDENT, declaration.text);
    add_dimensions(page, &parameter->dimensions);
    if (!parameter->dimensions.count || parameter->role == ROLE_DERIVED)
        return;
    Pivot pivot = pivot_of_parameter(page->arena, page->model, parameter, page->request->language, SCREEN_COLUMNS);
    buf_putc(page->out, '\n');
    pivot_draw(&pivot, page->screen, INDENT, add_value, &values, page->out);
}

static void add_table(const Page *page, const Item *item) {
    const Table *table = &page->model->tables.items[item->index];
    add_title(page, 0, table->name, &table->doc, remark_of(page->model, item));
    add_paragraph(page, INDENT, doc_note(&table->doc, page->request->language));
    add_dimensions(page, &table->dimensions);
    FOR_EACH (measure, table->measures) {
        const char *decimals =
            measure->decimals < 0 ? "" : arena_printf(page->arena, " (decimals=%d)", measure->decimals);
        add_paragraph(page, INDENT,
                      arena_printf(page->arena, "%s: %s%s", measure->name,
                                   doc_label(&measure->doc, page->request->language, measure->name), decimals));
        add_paragraph(page, 2 * INDENT, doc_note(&measure->doc, page->request->language));
    }
}

static void add_in_full(const Page *page, const Outline *outline) {
    FOR_EACH (item, *outline) {
        buf_puts(page->out, item > outline->items ? "\n" : "");
        if (item->kind != ITEM_GROUP) {
            (item->kind == ITEM_TABLE ? add_table : add_parameter)(page, item);
            continue;
        }
        const Group *group = &page->model->groups.items[item->index];
        add_title(page, 0, group->name, &group->doc, " [group]");
        add_paragraph(page, INDENT, doc_note(&group->doc, page->request->language));
    }
}

static void add_type(const Page *page, const Enumeration *type) {
    int width = 0;
    add_title(page, 0, type->name, &type->doc, arena_printf(page->arena, " [%s]", enumeration_kinds[type->kind]));
    add_paragraph(page, INDENT, doc_note(&type->doc, page->request->language));
    if (!type->levels.count)
        add_paragraph(page, INDENT, levels_in_brief(page, type));
    FOR_EACH (level, type->levels)
        width = widen(width, INDENT, level->external);
    FOR_EACH (level, type->levels)
        add_pair(page, INDENT, width, level->external, label_of(page, &level->doc, level->external), "");
}

static void add_entity(const Page *page, const EntityType *entity) {
    int width = 0;
    add_title(page, 0, entity->name, &entity->doc, " [entity]");
    add_paragraph(page, INDENT, doc_note(&entity->doc, page->request->language));
    for (int pass = 0; pass < 2; pass++) {
        FOR_EACH (attribute, entity->attributes) {
            const char *text = arena_printf(page->arena, "%s %s", attribute->type_name, attribute->name);
            if (attribute->kind == ATTRIBUTE_INTERNAL)
                continue;
            width = widen(width, INDENT, text);
            if (pass)
                add_pair(page, INDENT, width, text, label_of(page, &attribute->doc, attribute->name), "");
        }
    }
    FOR_EACH (event, entity->events)
        if (!event->self_scheduling)
            add_pair(page, INDENT, width, arena_printf(page->arena, "event %s", event->name),
                     label_of(page, &event->doc, event->name), "");
}

// ---- JSON

// A copy of the model whose groups name only the members that are listed.
static Model without_unlisted(Arena *arena, const Model *model, bool *const *listed) {
    Model copy = *model;
    copy.groups.items = ARENA_ARRAY(arena, Group, model->groups.count);
    for (int32_t i = 0; i < model->groups.count; i++) {
        copy.groups.items[i] = model->groups.items[i];
        copy.groups.items[i].members = (Strings){0};
        FOR_EACH (name, model->groups.items[i].members) {
            int32_t found[] = {[ITEM_GROUP] = model_find_group(model, *name),
                               [ITEM_PARAMETER] = model_find_parameter(model, *name),
                               [ITEM_TABLE] = model_find_table(model, *name)};
            bool kept = false;
            for (ItemKind kind = 0; kind < ITEM_KIND_COUNT; kind++)
                kept |= found[kind] != NONE && listed[kind][found[kind]];
            if (kept)
                VEC_PUSH(arena, &copy.groups.items[i].members, *name);
        }
    }
    return copy;
}

static void add_json(const Page *page, const Outline *outlines, int32_t type, const EntityType *entity) {
    const Model *model = page->model;
    bool *listed[] = {[ITEM_GROUP] = ARENA_ARRAY(page->arena, bool, model->groups.count),
                      [ITEM_PARAMETER] = ARENA_ARRAY(page->arena, bool, model->parameters.count),
                      [ITEM_TABLE] = ARENA_ARRAY(page->arena, bool, model->tables.count)};
    for (int i = 0; i < 2; i++)
        FOR_EACH (item, outlines[i])
            listed[item->kind][item->index] = true;
    Model shown = without_unlisted(page->arena, model, listed);
    Catalog catalog = catalog_start(page->out, &shown, page->request->language);
    catalog_add_parameters(&catalog, listed[ITEM_PARAMETER], page->request->scenario);
    catalog_add_tables(&catalog, listed[ITEM_TABLE]);
    catalog_add_groups(&catalog, listed[ITEM_GROUP]);
    if (entity)
        catalog_add_entity(&catalog, entity);
    if (type != NONE)
        catalog.used[type] = true;
    catalog_end(&catalog);
}

// ---- Choosing

static bool report_unknown(const Page *page, Diags *diags) {
    Suggestion suggestion = {.wanted = page->request->name};
    FOR_EACH (parameter, page->model->parameters)
        suggestion_offer(&suggestion, parameter->name);
    FOR_EACH (table, page->model->tables)
        suggestion_offer(&suggestion, table->name);
    FOR_EACH (group, page->model->groups)
        if (group->kind != GROUP_ATTRIBUTES)
            suggestion_offer(&suggestion, group->name);
    FOR_EACH (type, page->model->enumerations)
        suggestion_offer(&suggestion, type->name);
    FOR_EACH (entity, page->model->entities)
        suggestion_offer(&suggestion, entity->name);
    diag_error(diags, "the model has no parameter, table, group, type or entity '%s'%s", suggestion.wanted,
               suggestion_text(page->arena, &suggestion));
    return false;
}

bool describe(const Description *request, Buf *out, Diags *diags) {
    const Model *model = request->model;
    const Page page = {request, model, &request->screen, out->arena, out};
    const EntityType *entity = NULL;
    int32_t type = NONE;
    Outline outlines[2] = {0};
    if (request->name) {
        outlines[0] = outline_of_name(page.arena, model, request->name, request->all);
        for (int32_t i = 0; i < model->enumerations.count; i++)
            type = strcmp(model->enumerations.items[i].name, request->name) == 0 ? i : type;
        FOR_EACH (each, model->entities)
            entity = strcmp(each->name, request->name) == 0 ? each : entity;
        if (!outlines[0].count && type == NONE && !entity)
            return report_unknown(&page, diags);
    } else {
        outlines[0] = outline_of_model(page.arena, model, GROUP_PARAMETERS, request->all);
        outlines[1] = outline_of_model(page.arena, model, GROUP_TABLES, request->all);
    }
    if (request->json)
        add_json(&page, outlines, type, entity);
    else if (!request->name)
        add_overview(&page, &outlines[0], &outlines[1]);
    else if (type != NONE)
        add_type(&page, &model->enumerations.items[type]);
    else if (entity)
        add_entity(&page, entity);
    else
        add_in_full(&page, &outlines[0]);
    return true;
}
