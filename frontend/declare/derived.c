// Makes the field of a derived attribute from its call, and subscribes it to what it is derived from as its form says.
#include <assert.h>
#include <string.h>

#include "frontend/declare/forms.h"

typedef struct {
    Field *observed, *value;
    const char *constants[3];
    const Node *first_constant;
    int32_t enumeration;
    const Node *call;
} Operands;

static const Action *action_of(const Field *field) {
    return form_action(field->form, field->observed);
}

bool is_derived_call(const Node *node) {
    if (node->kind != NODE_CALL || !is_name(node->a, NULL))
        return false;
    const char *name = form_current_name(node->a->name);
    for (const Form *form = FORMS; form->name; form++)
        if (strcmp(form->name, name) == 0)
            return true;
    return false;
}

const char *derived_suggestion(Declarer *declarer, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const Form *form = FORMS; form->name; form++)
        suggestion_offer(&suggestion, form->name);
    return suggestion_text(declarer->arena, &suggestion);
}

// ---- Names

static void add_part(Buf *name, const char *joint, const char *part) {
    if (!part)
        return;
    buf_puts(name, joint);
    for (; *part; part++)
        buf_putc(name, (char)(*part == '.' ? 'o' : *part == '-' ? 'm' : *part == '+' ? 'p' : *part));
}

// The name that OpenM++ gives it, by which its reactions are ordered.
static const char *code_name(Declarer *declarer, const Form *form, const Operands *operands) {
    Buf name = {.arena = declarer->arena};
    const char *value = operands->value ? operands->value->name : NULL;
    if (operands->observed && form->arguments[0] == 'm') {
        buf_printf(&name, "om_%s_%s", operands->observed->name, form->name);
        add_part(&name, "_", value);
        return name.text;
    }
    add_part(&name, "om_", form->name);
    add_part(&name, "_FOR_", operands->observed ? operands->observed->name : NULL);
    add_part(&name, "_X_", operands->constants[0]);
    add_part(&name, "_X_", value);
    if (operands->enumeration != NONE)
        add_part(&name, "_X_", declarer->model->enumerations.items[operands->enumeration].name);
    add_part(&name, "_X_", operands->constants[1]);
    add_part(&name, "_X_", operands->constants[2]);
    return name.text;
}

static const char *shown_name(Declarer *declarer, const Form *form, const Operands *operands) {
    Buf name = {.arena = declarer->arena};
    const char *const *constant = operands->constants;
    buf_printf(&name, "%s(", form->name);
    for (const char *letter = form->arguments; *letter; letter++) {
        const Field *field = strchr("om", *letter)   ? operands->observed
                             : strchr("va", *letter) ? operands->value
                                                     : NULL;
        const char *text = field            ? field_attribute(declarer, field)->name
                           : *letter == 'k' ? *constant++
                                            : declarer->model->enumerations.items[operands->enumeration].name;
        buf_printf(&name, "%s%s", letter == form->arguments ? "" : ",", text);
    }
    buf_putc(&name, ')');
    return name.text;
}

// ---- Fields

static ValueType yielded_type(const Declarer *declarer, const Action *action, const Operands *operands) {
    static const char *const NAMES[] = {[YIELDS_BOOL] = "bool",
                                        [YIELDS_COUNTER] = "counter",
                                        [YIELDS_INTEGER] = "integer",
                                        [YIELDS_REAL] = "real",
                                        [YIELDS_TIME] = "Time"};
    if (action->yields == YIELDS_ENUMERATION)
        return type_of_enumeration(declarer, operands->enumeration);
    if (action->yields < YIELDS_VALUE)
        return type_named(declarer, NAMES[action->yields]);
    assert(operands->value); // every form that yields its type takes one
    ValueType value = operands->value->type;
    if (action->yields == YIELDS_VALUE)
        return value;
    bool truncates =
        action->evaluation && value.is_time && !declarer->modgen; // OpenM++ sums times over links as integers
    return type_named(declarer, type_is_real(value) && !truncates ? "real" : "integer");
}

static Field *derive(Declarer *declarer, Entity *entity, const Form *form, const Operands *operands);

static Field *derive_condition(Declarer *declarer, Entity *entity, const Operands *operands) {
    Node *test = node_new(declarer, NODE_BINARY, operands->call->pos);
    test->op = OPERATOR_EQUAL;
    test->a = node_name(declarer, operands->observed->name, operands->call->pos);
    test->b = (Node *)operands->first_constant;
    return identity_anonymous(declarer, entity, test);
}

static Field *derive_helper(Declarer *declarer, const Field *field, const Action *action, Operands operands) {
    Change change = field->form->change;
    if (!(action->flags & ACTION_BEFORE_HELPER)) { // the value at the start of the spell
        operands.observed = field->condition;
        operands.constants[0] = "true";
        change = CHANGE_ENTRANCE;
    }
    const Form *form = FORMS;
    while (form->action != action->helper || form->change != change)
        form++;
    if (!strchr(form->arguments, 'v'))
        operands.value = NULL;
    return derive(declarer, field->entity, form, &operands);
}

static void add_timer(Declarer *declarer, Field *field) {
    field->essential = true; // its event divides the steps of time, and rounding with them
    field->timer = field_internal(declarer, field->entity, TEXT(declarer, "om_ss_time_%s", field->name), "Time");
    field->timer->initial = declarer->model->time_infinite;
    if (!field->form->action && field->observed) {
        field->condition = field->observed->condition;
        field->value = field->observed->value;
    }
}

static Field *derive(Declarer *declarer, Entity *entity, const Form *form, const Operands *operands) {
    const char *name = code_name(declarer, form, operands);
    Field *field = field_find(entity, name);
    if (field)
        return field;
    const Action *action = form_action(form, operands->observed);
    field = field_add(declarer, entity, ATTRIBUTE_DERIVED, name, shown_name(declarer, form, operands),
                      yielded_type(declarer, action, operands), operands->call);
    field->form = form;
    field->observed = operands->observed;
    field->value = operands->value;
    memcpy((void *)field->constants, (const void *)operands->constants, sizeof field->constants);
    if (field->observed && strchr(form->arguments, 'c'))
        field->constants[0] = TEXT(declarer, "__%s_To_%s", field->observed->type.name, field->type.name);
    field->order.group = action->group;
    field->essential = action->on_member && declarer->model->just_in_time;
    if (action->flags & ACTION_SPELL && field->observed)
        field->condition = derive_condition(declarer, entity, operands);
    if (action->helper)
        field->helper = derive_helper(declarer, field, action, *operands);
    if (action->when_due)
        add_timer(declarer, field);
    return field;
}

// ---- Calls

static const char *argument_noun(char letter) {
    switch (letter) {
    case 'k': return "constant";
    case 'p': return "partition";
    case 'c': return "classification";
    case 'm': return "multilink";
    default: return "attribute";
    }
}

static const Form *choose_form(Declarer *declarer, const Node *call) {
    const char *name = form_current_name(call->a->name);
    Buf usage = {.arena = declarer->arena};
    for (const Form *form = FORMS; form->name; form++) {
        if (strcmp(form->name, name) != 0)
            continue;
        if (strlen(form->arguments) == (size_t)call->list.count)
            return form;
        buf_printf(&usage, "%s%s(", usage.length ? " or " : "", name);
        for (const char *letter = form->arguments; *letter; letter++)
            buf_printf(&usage, "%s%s", letter == form->arguments ? "" : ", ", argument_noun(*letter));
        buf_putc(&usage, ')');
    }
    DECLARE_ERROR(declarer, call->a->pos, "wrong number of arguments: expected %s", buf_text(&usage));
    return NULL;
}

static bool read_enumeration(Declarer *declarer, const Node *node, char letter, Operands *operands) {
    operands->enumeration = global_expect(declarer, node, GLOBAL_ENUMERATION);
    if (operands->enumeration == NONE)
        return false;
    EnumerationKind wanted = letter == 'p' ? ENUMERATION_PARTITION : ENUMERATION_CLASSIFICATION;
    if (declarer->model->enumerations.items[operands->enumeration].kind != wanted) {
        DECLARE_ERROR(declarer, node->pos, "'%s' is not a %s", node->name, argument_noun(letter));
        return false;
    }
    const char *from = operands->observed ? operands->observed->type.name : NULL;
    if (letter == 'c' && from && !map_get(&declarer->aggregations, TEXT(declarer, "%s_To_%s", from, node->name))) {
        DECLARE_ERROR(declarer, node->pos, "there is no aggregation of %s into %s", from, node->name);
        return false;
    }
    return true;
}

static Field *read_multilink(Declarer *declarer, const Entity *entity, const Node *node) {
    Field *field = is_name(node, NULL) ? field_expect(declarer, entity, node) : NULL;
    if (field && field->kind == ATTRIBUTE_MULTILINK)
        return field;
    if (field || !is_name(node, NULL))
        DECLARE_ERROR(declarer, node->pos, "expected a multilink of %s", entity->name);
    return NULL;
}

static bool read_operand(Declarer *declarer, Entity *entity, const Node *node, char letter, Operands *operands) {
    switch (letter) {
    case 'o': return (operands->observed = resolve_field(declarer, entity, node));
    case 'v': return (operands->value = resolve_field(declarer, entity, node));
    case 'm': return (operands->observed = read_multilink(declarer, entity, node));
    case 'a':
        return operands->observed && (operands->value = resolve_field(declarer, operands->observed->type.target, node));
    case 'k': {
        int at = (operands->constants[0] != NULL) + (operands->constants[1] != NULL);
        operands->first_constant = at == 0 ? node : operands->first_constant;
        return (operands->constants[at] = resolve_constant(declarer, node));
    }
    default: return read_enumeration(declarer, node, letter, operands);
    }
}

Field *resolve_derived(Declarer *declarer, Entity *entity, const Node *call) {
    const Form *form = choose_form(declarer, call);
    if (!form)
        return NULL;
    Operands operands = {.enumeration = NONE, .call = call};
    bool valid = true;
    for (int32_t i = 0; i < call->list.count; i++)
        valid &= read_operand(declarer, entity, call->list.items[i], form->arguments[i], &operands);
    if (!valid)
        return NULL;
    const Action *action = form_action(form, operands.observed);
    if (!action) {
        DECLARE_ERROR(declarer, call->list.items[0]->pos,
                      "%s can follow only age, time, a duration or an active spell's", form->name);
        return NULL;
    }
    if (operands.value && operands.value->type.target && (action->yields != YIELDS_VALUE || action->evaluation)) {
        DECLARE_ERROR(declarer, call->a->pos, "%s cannot compute with the link '%s'", form->name, operands.value->name);
        return NULL;
    }
    return derive(declarer, entity, form, &operands);
}

// ---- Properties

bool derived_is_time_like(const Field *field) {
    const Action *action = action_of(field);
    if (action->flags & ACTION_CONTINUOUS || (action->flags & ACTION_VALUE_TIME_LIKE && field->value->time_like))
        return true;
    return field->form->action && field->observed->time_like;
}

bool derived_is_reset(const Field *field) {
    return field->form && action_of(field)->flags & ACTION_RESET;
}

bool derived_precedes_helper(const Field *field) {
    return field->form && action_of(field)->flags & ACTION_BEFORE_HELPER;
}

// ---- Maintaining

static void follow(Declarer *declarer, Field *field, Field *source, const char *code, When when) {
    if (source && code)
        subscribe(declarer, source, (Reaction){.code = code, .subject = field, .when = when});
}

static void join(Declarer *declarer, Field *field, Reactions *reactions, const char *code) {
    if (code)
        reaction_add(declarer, reactions, (Reaction){.code = code, .subject = field});
}

static void maintain_aggregate(Declarer *declarer, Field *field, const Action *action) {
    maintain_template(declarer, field, action->evaluation);
    follow(declarer, field, field->observed, "__update_@();", WHEN_ALWAYS);
    if (action->on_member)
        subscribe(declarer, field->value,
                  (Reaction){.code = action->on_member, .subject = field, .across = field->observed->reciprocal});
}

void maintain_derived(Declarer *declarer, Field *field) {
    const Action *action = action_of(field);
    Entity *entity = field->entity;
    if (action->evaluation) {
        maintain_aggregate(declarer, field, action);
        return;
    }
    When when = action->when_due ? WHEN_ACTIVE : WHEN_ALWAYS;
    const char *test = CHANGE_TESTS[field->form->change];
    follow(declarer, field, field->observed,
           test ? TEXT(declarer, "if (%s) { %s }", test, action->on_change) : action->on_change, when);
    follow(declarer, field, field->value, action->on_value, when);
    follow(declarer, field, field->condition, action->on_spell, when);
    follow(declarer, field, field->observed, action->on_start, WHEN_INACTIVE);
    if (field->observed != entity->time)
        follow(declarer, field, entity->time, action->on_start, WHEN_INACTIVE);
    if (action->on_step)
        subscribe(declarer, entity->time,
                  (Reaction){.code = action->on_step, .subject = field, .when = WHEN_ACTIVE, .is_step = true});
    join(declarer, field, &entity->derivations, action->at_initialization);
    join(declarer, field, &entity->resets, action->flags & ACTION_RESET ? "__store(@, $0);" : action->at_entry);
    join(declarer, field, &entity->timers, action->when_due);
}

void write_derived(Declarer *declarer, Field *field) {
    const char *evaluation = action_of(field)->evaluation;
    if (evaluation)
        write_template(declarer, field, TEXT(declarer, "void $E::__update_@() {\n%s\n}", evaluation));
}
