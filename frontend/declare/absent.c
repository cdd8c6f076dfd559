// What a declaration reads across a link that is null.
//
// In Modgen it is the default of the attribute's type. In OpenM++ that is so for an attribute that holds a value, but
// an identity, a split or an aggregate is computed from such defaults: `spouse->single` may be true without a spouse.
#include <string.h>

#include "frontend/declare/forms.h"

typedef struct {
    const Entity *entity;
    bool found;
} MemberSearch;

static void find_member(Declarer *declarer, Node *node, void *context) {
    MemberSearch *search = context;
    (void)declarer;
    search->found |=
        is_name(node, NULL) && !field_find(search->entity, node->name) && map_get(&search->entity->members, node->name);
}

// The entity's arrays and functions cannot be reached without an entity.
static bool uses_members(Declarer *declarer, const Field *identity) {
    MemberSearch search = {identity->entity, false};
    visit_nodes(declarer, identity->expression, find_member, &search);
    return search.found;
}

static const char *default_text(Declarer *declarer, const Field *field) {
    return field->type.target ? "nullptr" : TEXT(declarer, "%d", type_default(declarer, field->type));
}

// Of identities that read each other across links, the later in name is computed last and sees the earlier.
static bool is_computed_before(const Field *first, const Field *second) {
    int by_entity = strcmp(first->entity->name, second->entity->name);
    return by_entity ? by_entity < 0 : first->expression && strcmp(first->name, second->name) < 0;
}

// The operands become local names, so that the field's own code can be used as it is.
static const char *operands_text(Declarer *declarer, const Field *field) {
    Buf text = {.arena = declarer->arena};
    Field *observed = field->observed;
    if (observed)
        buf_printf(&text, "%s %s = %s;\n", observed->type.name, observed->name, absent_value(declarer, observed));
    FOR_EACH (read, field->reads)
        buf_printf(&text, "%s %s = %s;\n", (*read)->type.name, (*read)->name, absent_value(declarer, *read));
    FOR_EACH (reach, field->reaches) {
        Field *other = reach->field;
        buf_printf(&text, "auto __read_%s__%s = []() -> %s { return %s; };\n", reach->link->name, other->name,
                   other->type.name,
                   is_computed_before(other, field) ? absent_value(declarer, other) : default_text(declarer, other));
    }
    return buf_text(&text);
}

const char *absent_value(Declarer *declarer, Field *field) {
    if (field->absent)
        return field->absent;
    field->absent = default_text(declarer, field); // what a cycle sees
    const char *derivation = field->form ? form_action(field->form, field->observed)->at_initialization : NULL;
    if (declarer->modgen || !(derivation || (field->expression && !uses_members(declarer, field))))
        return field->absent;
    const char *operands = operands_text(declarer, field);
    const char *call = TEXT(declarer, "__absent_%s__%s()", field->entity->name, field->name);
    WRITE(declarer, "%s %s {\n%s", field->type.name, call, operands);
    if (derivation)
        write_template(declarer, field, TEXT(declarer, "$T @;\n%s\nreturn @;\n}", derivation));
    else
        WRITE(declarer, "return %s;\n}\n", expression_text(declarer, field->expression));
    return field->absent = call;
}
