// Maintains fields, which gathers the consequences of each change, and writes the setters that carry those out.
#include "frontend/declare/declarer.h"
#include "vm/image/layout.h"

// ---- Subscribing

void reaction_add(Declarer *declarer, Reactions *reactions, Reaction reaction) {
    if (!reaction.order.name)
        reaction.order = reaction.subject->order;
    reaction.serial = reactions->count;
    VEC_PUSH(declarer->arena, reactions, reaction);
    maintain_template(declarer, reaction.subject, reaction.code);
}

void subscribe(Declarer *declarer, Field *source, Reaction reaction) {
    reaction_add(declarer, &source->reactions, reaction);
    maintain(declarer, source);
}

void subscribe_mark(Declarer *declarer, Field *source, int32_t bit) {
    VEC_PUSH(declarer->arena, &source->marks, bit);
    maintain(declarer, source);
}

static const char *marks_text(Declarer *declarer, const char *entity, int32_t word, uint64_t bits) {
    return TEXT(declarer, "__op_MARK(%s, %d, %lluUL);", entity, ENTITY_MARKS + 8 * word, (unsigned long long)bits);
}

const char *mark_text(Declarer *declarer, const char *entity, int32_t bit) {
    return marks_text(declarer, entity, bit / 64, UINT64_C(1) << bit % 64);
}

// ---- Maintaining

static void maintain_reach(Declarer *declarer, Field *identity, const Reach *reach) {
    Entity *entity = identity->entity;
    bool link_known = false, reach_known = false;
    for (const Reach *earlier = identity->reaches.items; earlier < reach; earlier++)
        link_known |= earlier->link == reach->link;
    FOR_EACH (earlier, entity->reaches)
        reach_known |= earlier->link == reach->link && earlier->field == reach->field;
    if (!reach_known)
        VEC_PUSH(declarer->arena, &entity->reaches, *reach);
    subscribe(declarer, reach->field,
              (Reaction){.code = "__other->__update_@();", .subject = identity, .across = reach->link->reciprocal});
    if (!link_known)
        subscribe(declarer, reach->link, (Reaction){.code = "__update_@();", .subject = identity});
}

// On entering the simulation an identity is up to date already, unless it can have missed a change.
static void maintain_identity(Declarer *declarer, Field *field) {
    const Reaction update = {.code = "__update_@();", .subject = field};
    bool may_be_stale = field->unsteady || field->reaches.count > 0;
    FOR_EACH (read, field->reads) {
        subscribe(declarer, *read, update);
        may_be_stale |= derived_is_reset(*read);
    }
    FOR_EACH (reach, field->reaches)
        maintain_reach(declarer, field, reach);
    reaction_add(declarer, &field->entity->identities, update);
    if (may_be_stale)
        reaction_add(declarer, &field->entity->refreshes, update);
}

void maintain(Declarer *declarer, Field *field) {
    if (field->maintained)
        return;
    field->maintained = true;
    if (field->expression)
        maintain_identity(declarer, field);
    else if (field->form)
        maintain_derived(declarer, field);
    else if (field->reciprocal)
        maintain_link(declarer, field);
    else if (field == field->entity->age)
        subscribe(declarer, field->entity->time,
                  (Reaction){.code = "@ = @ + __step;", .subject = field, .when = WHEN_ACTIVE, .is_step = true});
}

static bool is_observed(const Declarer *declarer, const Field *field) {
    return field->essential || is_mentioned(declarer, field->name) ||
           (field->alias && is_mentioned(declarer, field->alias)) ||
           (declarer->observable && field->kind != ATTRIBUTE_INTERNAL);
}

void maintain_fields(Declarer *declarer) {
    FOR_EACH (entity, declarer->entities)
        FOR_EACH (field, (*entity)->fields)
            if (is_observed(declarer, *field))
                maintain(declarer, *field);
}

// ---- Writing

static uint64_t marks_in_word(const Field *field, int32_t word) {
    uint64_t bits = 0;
    FOR_EACH (bit, field->marks)
        bits |= *bit / 64 == word ? UINT64_C(1) << *bit % 64 : 0;
    return bits;
}

static int32_t last_word(const Field *field) {
    int32_t last = 0;
    FOR_EACH (bit, field->marks)
        last = *bit / 64 > last ? *bit / 64 : last;
    return last;
}

// `marked` is what __change sets by itself.
static void write_setter(Declarer *declarer, Field *field, uint64_t marked) {
    write_template(declarer, field, "void $E::__set_@($T __new) {\n$T __old = @;\nif (__change(@, __new)) {");
    for (int32_t word = 0; word <= last_word(field); word++) {
        uint64_t bits = marks_in_word(field, word) & ~(word == 0 ? marked : 0);
        if (bits)
            WRITE(declarer, "%s\n", marks_text(declarer, "this", word, bits));
    }
    if (field == field->entity->time)
        WRITE(declarer, "Time __step = __new - __old;\n");
    write_reactions(declarer, &field->reactions);
    WRITE(declarer, "}\n}\n");
}

static void write_field(Declarer *declarer, Field *field) {
    AttributeSymbol symbol = {
        .name = parser_intern(declarer->program->parser, field->name),
        .type = field->kind == ATTRIBUTE_MULTILINK ? NULL : field->type.name,
        .attribute = field->index,
        .assignable = field->assignable,
        .marks = marks_in_word(field, 0),
    };
    if (field->kind == ATTRIBUTE_MULTILINK) {
        write_multilink(declarer, field);
    } else if (field->reactions.count || last_word(field) > 0) {
        symbol.marks &= UINT32_MAX; // all that a CHANGE instruction has room for
        symbol.setter = parser_intern(declarer->program->parser, TEXT(declarer, "__set_%s", field->name));
        write_setter(declarer, field, symbol.marks);
    }
    EntitySymbols *symbols = &declarer->out->entities[field->entity->index];
    VEC_PUSH(declarer->arena, &symbols->attributes, symbol);
    if (field->alias)
        VEC_PUSH(declarer->arena, &symbols->attributes, symbol)->name =
            parser_intern(declarer->program->parser, field->alias);
    if (field->expression)
        write_template(
            declarer, field,
            TEXT(declarer, "void $E::__update_@() { @ = %s; }", expression_text(declarer, field->expression)));
    else if (field->form)
        write_derived(declarer, field);
}

// The function by which the machine assigns a field, from a register.
static void write_assigner(Declarer *declarer, Field *field, const char *verb, int32_t *index) {
    const char *held = field->type.target                                       ? field->type.name
                       : field_attribute(declarer, field)->scalar == SCALAR_F64 ? "double"
                                                                                : "long";
    write_template(declarer, field, TEXT(declarer, "void $E::__%s_@(%s __value) { @ = __value; }", verb, held));
    root_add(declarer, field->entity, TEXT(declarer, "__%s_%s", verb, field->name), index, false);
}

static void write_reach(Declarer *declarer, const Reach *reach) {
    const Field *link = reach->link;
    const char *absent = absent_value(declarer, reach->field);
    WRITE(declarer, "%s %s::__read_%s__%s() {\n%s __other = %s;\n", reach->field->type.name, link->entity->name,
          link->name, reach->field->name, link->type.name, link->name);
    write_template(declarer, reach->field, TEXT(declarer, "if (!__other) return %s;\n$!return __other->@;\n}", absent));
}

void write_fields(Declarer *declarer, Entity *entity) {
    FOR_EACH (at, entity->fields) {
        Field *field = *at;
        if (!field->maintained)
            continue;
        write_field(declarer, field);
        if (declarer->observable && field->assignable)
            write_assigner(declarer, field, "assign", &field_attribute(declarer, field)->setter);
    }
    FOR_EACH (reach, entity->reaches)
        write_reach(declarer, reach);
    write_assigner(declarer, entity->time, "advance", &entity_type(declarer, entity)->set_time);
}
