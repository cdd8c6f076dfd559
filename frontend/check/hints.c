// What to add to a message, so that it says what the modeller probably meant.
#include <string.h>

#include "frontend/check/checker.h"
#include "frontend/declare/forms.h"

// From other languages, and too far in spelling to be found by it.
static const struct {
    const char *written, *meant;
} HABITS[] = {{"ln", "log"},           {"boolean", "bool"},     {"null", "nullptr"}, {"None", "nullptr"},
              {"self", "this"},        {"power", "pow"},        {"ceiling", "ceil"}, {"runif", "RandUniform"},
              {"rnorm", "RandNormal"}, {"Inf", "time_infinite"}};

// An attribute that nothing observes is in no scope.
static void offer_names(const Model *model, Suggestion *suggestion, const Scope *scope) {
    if (scope->record && scope->record->is_entity && scope->record->entity != NONE)
        FOR_EACH (attribute, model->entities.items[scope->record->entity].attributes)
            if (attribute->kind != ATTRIBUTE_INTERNAL && attribute->kind != ATTRIBUTE_DERIVED)
                suggestion_offer(suggestion, attribute->name);
    FOR_EACH (name, scope->order)
        if (strncmp((*name)->text, "__", 2) != 0 && strncmp((*name)->text, "om_", 3) != 0)
            suggestion_offer(suggestion, (*name)->text);
    if (scope->record && scope->record->base)
        offer_names(model, suggestion, scope->record->base->scope);
}

// For a name that exists, but not here; otherwise NULL.
static const char *misplaced_hint(Checker *checker, const char *name) {
    FOR_EACH (entity, checker->entities)
        if (map_get(&(*entity)->scope->names, name))
            return arena_printf(checker->arena, "; it belongs to %s, so it needs a link or a function of %s",
                                (*entity)->name, (*entity)->name);
    if (model_find_table(checker->model, name) != NONE)
        return "; it is a table, whose cells GetTableValue reads";
    for (const Form *form = FORMS; form->name; form++)
        if (strcmp(form->name, name) == 0)
            return "; code reads a derived attribute through an identity that the entity declares for it";
    return NULL;
}

const char *unknown_hint(Checker *checker, const char *name, const Scope *within) {
    const char *misplaced = within ? NULL : misplaced_hint(checker, name);
    if (misplaced)
        return misplaced;
    Suggestion suggestion = {.wanted = name};
    for (const Scope *scope = within ? within : checker->at.scope; scope; scope = within ? NULL : scope->outer)
        offer_names(checker->model, &suggestion, scope);
    if (within)
        return suggestion_text(checker->arena, &suggestion);
    parser_offer_words(checker->program->parser, &suggestion);
    for (const Form *form = FORMS; form->name && checker->at.routine && checker->at.routine->author == BY_COMPILER;
         form++)
        suggestion_offer(&suggestion, form->name);
    for (size_t i = 0; i < COUNT_OF(HABITS); i++)
        if (strcmp(HABITS[i].written, name) == 0)
            suggestion.best = HABITS[i].meant;
    return suggestion_text(checker->arena, &suggestion);
}

// A definition that nothing declares, and so nothing calls, may be the one that was meant.
void note_near_definition(Checker *checker, const Routine *routine) {
    Suggestion suggestion = {.wanted = routine->name};
    const Routine *nearest = NULL;
    FOR_EACH (at, checker->all) {
        const Routine *other = *at;
        if (other->author != BY_MODEL || !other->node->b || other->same)
            continue;
        if (strcmp(other->name, routine->name) == 0 && (!other->record || other->record == routine->record)) {
            add_note(checker, other->node->pos,
                     other->record == routine->record
                         ? "this definition has other parameters"
                         : arena_printf(checker->arena, "this definition lacks '%s::'", routine->record->name));
            return;
        }
        if (other->record == routine->record)
            suggestion_offer(&suggestion, other->name);
        nearest = suggestion.best == other->name && other->record == routine->record ? other : nearest;
    }
    if (nearest)
        add_note(checker, nearest->node->pos,
                 arena_printf(checker->arena, "did you mean to define it here, as '%s'?", nearest->name));
}

const char *operand_hint(Operator op, const Tree *left, const Tree *right) {
    if (op == OPERATOR_BIT_XOR && (is_floating(left->type) || is_floating(right->type)))
        return "; a power is written pow(x, y)";
    if (op == OPERATOR_REMAINDER && (is_floating(left->type) || is_floating(right->type)))
        return "; fmod(x, y) is the remainder of real numbers";
    bool has_array = (left->type->kind == TYPE_POINTER && is_arithmetic(left->type->target)) ||
                     (right->type->kind == TYPE_POINTER && is_arithmetic(right->type->target));
    return has_array ? "; does an array lack an index?" : "";
}
