// Expands the templates that reactions are written in, and writes lists of reactions in their order.
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

// The field that `$letter` names, or NULL.
static Field *named_field(Field *subject, char letter) {
    switch (letter) {
    case 'o': return subject->observed;
    case 'v': return subject->value;
    case 'c': return subject->condition;
    case 'g': return subject->condition ? field_stand_in(subject->condition) : NULL;
    case 'h': return subject->helper;
    case 't': return subject->timer;
    case 'r': return subject->reciprocal;
    default: return NULL;
    }
}

void maintain_template(Declarer *declarer, Field *subject, const char *code) {
    for (const char *at = code; subject && (at = strchr(at, '$')); at += 2) {
        Field *field = named_field(subject, at[1]);
        if (field)
            maintain(declarer, field);
    }
}

static void write_touch(Declarer *declarer) {
    if (declarer->model->just_in_time)
        WRITE(declarer, "__op_TOUCH(__other); ");
}

// Opens two blocks.
static void open_link(Declarer *declarer, const Field *link) {
    const char *other = link->type.target->name;
    if (link->kind == ATTRIBUTE_LINK)
        WRITE(declarer, "{ %s_ptr __other = %s;\nif (__other) { ", other, link->name);
    else
        WRITE(declarer,
              "for (int __at = 0;; __at++) { %s_ptr __other = __op_LINK_NEXT(this, __at, %u);\n"
              "if (!__other) break;\n{ ",
              other, link->offset);
    write_touch(declarer);
}

static void write_variable(Declarer *declarer, Field *subject, char letter) {
    const Field *field = named_field(subject, letter);
    int32_t enumeration = subject->type.enumeration;
    if (field) {
        buf_puts(&declarer->code, field->name);
        return;
    }
    switch (letter) {
    case 'g': WRITE(declarer, "true"); break;
    case 'T': WRITE(declarer, "%s", subject->type.name); break;
    case 'E': WRITE(declarer, "%s", subject->entity->name); break;
    case 'O': WRITE(declarer, "%s", subject->type.target->name); break;
    case 'F': WRITE(declarer, "%u", subject->offset); break;
    case 'P': WRITE(declarer, "%d", enumeration); break;
    case 'L': WRITE(declarer, "%d", declarer->model->enumerations.items[enumeration].size - 1); break;
    case '0':
        WRITE(declarer, "%s",
              subject->type.target ? "nullptr" : TEXT(declarer, "%d", type_default(declarer, subject->type)));
        break;
    case '!': write_touch(declarer); break;
    case '(': open_link(declarer, subject->reciprocal ? subject : subject->observed); break;
    case ')': WRITE(declarer, "} }\n"); break;
    default: WRITE(declarer, "%s", subject->constants[letter - '1']); break;
    }
}

void write_template(Declarer *declarer, Field *subject, const char *code) {
    while (subject && *code) {
        size_t plain = strcspn(code, "@$");
        buf_add(&declarer->code, code, plain);
        code += plain;
        if (*code == '@') {
            buf_puts(&declarer->code, subject->name);
            code++;
        } else if (*code == '$') {
            write_variable(declarer, subject, code[1]);
            code += 2;
        }
    }
    WRITE(declarer, "%s\n", code);
}

// ---- Effects

static int compare_reactions(const void *first, const void *second) {
    const Reaction *left = first, *right = second;
    if (left->order.group != right->order.group)
        return left->order.group - right->order.group;
    if (left->order.depth != right->order.depth)
        return right->order.depth - left->order.depth;
    int by_name = strcmp(left->order.name, right->order.name);
    return by_name ? by_name : left->serial - right->serial;
}

void sort_reactions(Reactions *reactions) {
    if (reactions->count)
        qsort(reactions->items, (size_t)reactions->count, sizeof(Reaction), compare_reactions);
}

// Neighbours that run under the same circumstances share the test.
void write_reactions(Declarer *declarer, Reactions *reactions) {
    sort_reactions(reactions);
    When open = WHEN_ALWAYS;
    FOR_EACH (reaction, *reactions) {
        if (reaction->when != open && open != WHEN_ALWAYS)
            WRITE(declarer, "}\n");
        if (reaction->when != open && reaction->when != WHEN_ALWAYS)
            WRITE(declarer, "if (%som_active) {\n", reaction->when == WHEN_ACTIVE ? "" : "!");
        open = reaction->when;
        if (reaction->across)
            open_link(declarer, reaction->across);
        else
            WRITE(declarer, "{ ");
        write_template(declarer, reaction->subject,
                       TEXT(declarer, "%s %s", reaction->code, reaction->across ? "} }" : "}"));
    }
    if (open != WHEN_ALWAYS)
        WRITE(declarer, "}\n");
}
