// Gives every symbol its labels and notes, and reads decimals= and scale= out of the labels.
//
// A comment serves one symbol. All symbols first take those on their own lines, owners before their parts, and only
// then those on the line above. The order matters to results, because a label may scale a measure.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/publisher.h"

// A symbol that can be labelled.
typedef struct {
    Doc *doc;
    const char *owner; // or NULL
    const char *name;
    const char *alias;                                  // another name under `owner`, or NULL
    enum { LINES_NONE, LINES_FIRST, LINES_BOTH } lines; // those of Doc.pos and Doc.end whose comments are its own
} Subject;

typedef void Visit(Publisher *publisher, Subject subject);

// ---- The symbols

// In a LABEL comment the measures count as a dimension.
static void visit_dimensions(Publisher *publisher, Visit *visit, const char *owner, Dimensions dimensions,
                             int32_t measure_position) {
    for (int32_t i = 0; i < dimensions.count; i++) {
        Dimension *dimension = &dimensions.items[i];
        char name[16];
        (void)snprintf(name, sizeof name, "Dim%d", i + (i >= measure_position));
        visit(publisher,
              (Subject){&dimension->doc, owner, name, dimension->named ? dimension->name : NULL, LINES_BOTH});
    }
}

static void visit_enumeration(Publisher *publisher, Visit *visit, Enumeration *enumeration) {
    visit(publisher, (Subject){&enumeration->doc, NULL, enumeration->name, NULL, LINES_FIRST});
    if (enumeration->kind != ENUMERATION_CLASSIFICATION)
        return;
    FOR_EACH (level, enumeration->levels) {
        visit(publisher, (Subject){&level->doc, NULL, level->name, NULL, LINES_FIRST});
        visit(publisher, (Subject){&level->doc, enumeration->name, level->name, level->external, LINES_NONE});
    }
}

static void visit_table(Publisher *publisher, Visit *visit, Table *table) {
    visit(publisher, (Subject){&table->doc, NULL, table->name, NULL, LINES_FIRST});
    visit_dimensions(publisher, visit, table->name, table->dimensions, table->measure_position);
    FOR_EACH (measure, table->measures)
        visit(publisher, (Subject){&measure->doc, table->name, measure->default_name, measure->name, LINES_BOTH});
}

static void visit_entity(Publisher *publisher, Visit *visit, EntityType *entity) {
    visit(publisher, (Subject){&entity->doc, NULL, entity->name, NULL, LINES_FIRST});
    FOR_EACH (attribute, entity->attributes) {
        bool declared = attribute->kind != ATTRIBUTE_BUILTIN && attribute->kind != ATTRIBUTE_DERIVED;
        if (attribute->kind != ATTRIBUTE_INTERNAL)
            visit(publisher,
                  (Subject){&attribute->doc, entity->name, attribute->name, NULL, declared ? LINES_BOTH : LINES_NONE});
    }
    FOR_EACH (event, entity->events)
        if (!event->self_scheduling)
            visit(publisher, (Subject){&event->doc, entity->name, event->name, NULL, LINES_BOTH});
}

static void visit_module(Publisher *publisher, Visit *visit, Symbol *module) {
    const char *stem = arena_copy(publisher->arena, module->name, strcspn(module->name, "."));
    visit(publisher, (Subject){&module->doc, NULL, stem, module->name, LINES_NONE});
}

static void visit_symbols(Publisher *publisher, Visit *visit) {
    Model *model = publisher->model;
    visit(publisher, (Subject){&model->doc, NULL, "model", NULL, LINES_NONE});
    FOR_EACH (module, model->modules)
        visit_module(publisher, visit, module);
    FOR_EACH (message, model->messages)
        visit(publisher, (Subject){&message->doc, NULL, message->name, NULL, LINES_FIRST});
    FOR_EACH (group, model->groups)
        visit(publisher, (Subject){&group->doc, NULL, group->name, NULL, LINES_FIRST});
    FOR_EACH (enumeration, model->enumerations)
        visit_enumeration(publisher, visit, enumeration);
    FOR_EACH (parameter, model->parameters) {
        visit(publisher, (Subject){&parameter->doc, NULL, parameter->name, NULL, LINES_FIRST});
        visit_dimensions(publisher, visit, parameter->name, parameter->dimensions, INT32_MAX);
    }
    FOR_EACH (table, model->tables)
        visit_table(publisher, visit, table);
    FOR_EACH (set, model->sets) {
        visit(publisher, (Subject){&set->doc, NULL, set->name, NULL, LINES_FIRST});
        visit_dimensions(publisher, visit, set->name, set->dimensions, INT32_MAX);
    }
    FOR_EACH (entity, model->entities)
        visit_entity(publisher, visit, entity);
}

// ---- Labels and notes

static void apply_remarks(Publisher *publisher, Doc *doc, const Remarks *remarks) {
    for (int32_t i = 0; remarks && i < publisher->model->languages.count; i++) {
        if (remarks->labels[i])
            publish_set_text(publisher, &doc->labels, i, remarks->labels[i]);
        if (remarks->notes[i])
            publish_set_text(publisher, &doc->notes, i, remarks->notes[i]);
    }
}

static void label_in_place(Publisher *publisher, Subject subject) {
    if (subject.lines != LINES_NONE)
        publish_take_trailing(publisher, subject.doc, subject.doc->pos);
    if (subject.lines == LINES_BOTH)
        publish_take_trailing(publisher, subject.doc, subject.doc->end);
    apply_remarks(publisher, subject.doc, publish_remarks(publisher, subject.owner, subject.name));
    if (subject.alias)
        apply_remarks(publisher, subject.doc, publish_remarks(publisher, subject.owner, subject.alias));
}

static void label_from_above(Publisher *publisher, Subject subject) {
    if (subject.lines != LINES_NONE)
        publish_take_preceding(publisher, subject.doc, subject.doc->pos);
}

static void inherit_labels(Publisher *publisher, Dimensions dimensions) {
    FOR_EACH (dimension, dimensions) {
        if (dimension->enumeration == NONE)
            continue;
        const Doc *type = &publisher->model->enumerations.items[dimension->enumeration].doc;
        for (int32_t i = 0; i < type->labels.count; i++)
            if (!*publish_label(&dimension->doc, i))
                publish_set_text(publisher, &dimension->doc.labels, i, type->labels.items[i]);
    }
}

// ---- Settings in labels

// Removes `keyword` and its whole number from each label, and returns the last such number, or `absent`.
static int32_t extract_setting(Publisher *publisher, Doc *doc, const char *keyword, int32_t low, int32_t high,
                               int32_t absent) {
    int32_t value = absent;
    FOR_EACH (label, doc->labels) {
        const char *start = strstr(*label, keyword);
        const char *digits = start ? start + strlen(keyword) : "";
        if (!isdigit((unsigned char)digits[*digits == '-' && low < 0]))
            continue;
        char *end;
        long number = strtol(digits, &end, 10);
        if (number < low || number > high)
            PUBLISH_ERROR(publisher, doc->pos, "%s in a label must be from %d to %d", keyword, low, high);
        else
            value = (int32_t)number;
        while (start > *label && isspace((unsigned char)start[-1]))
            start--;
        if (start == *label)
            end += strspn(end, " \t");
        *label = arena_printf(&publisher->model->arena, "%.*s%s", (int)(start - *label), *label, end);
    }
    return value;
}

static int32_t extract_decimals(Publisher *publisher, Doc *doc) {
    return extract_setting(publisher, doc, "decimals=", 0, 99, NONE);
}

static void extract_measure_settings(Publisher *publisher, Measure *measure) {
    measure->decimals = extract_decimals(publisher, &measure->doc);
    measure->scale = extract_setting(publisher, &measure->doc, "scale=", -300, 300, 0);
    char power[16]; // pow need not give the double nearest to a power of ten
    (void)snprintf(power, sizeof power, "1e%d", measure->scale);
    measure->factor = strtod(power, NULL);
}

void publish_labels(Publisher *publisher) {
    Model *model = publisher->model;
    visit_symbols(publisher, label_in_place);
    visit_symbols(publisher, label_from_above);
    FOR_EACH (parameter, model->parameters) {
        inherit_labels(publisher, parameter->dimensions);
        parameter->decimals = extract_decimals(publisher, &parameter->doc);
    }
    FOR_EACH (table, model->tables) {
        inherit_labels(publisher, table->dimensions);
        FOR_EACH (measure, table->measures)
            extract_measure_settings(publisher, measure);
    }
}
