// Proves that the cases of a member are independent, so that they may run side by side; and finds the functions that an
// event time function may call, as only those need their guards.
//
// While a function is checked, the first thing that it does which could carry state from one case to the next is noted
// as its tie. The cases are independent when no function that a case can reach has one.
#include <string.h>

#include "frontend/check/checker.h"

static const struct {
    const char *prefix, *deed;
} TYING_NATIVES[] = {
    {"file_", "uses a file"},
    {"set_table_value", "sets a cell of a table"},
    {"set_max_time", "calls SetMaxTime"},
    {"skip_cases", "skips cases"},
    {"next_entity_id", "asks for the next entity_id"},
    {"case_weights", "reads the sum of the weights of earlier cases"},
};

void note_tie(Checker *checker, Pos pos, const char *format, ...) {
    Routine *routine = checker->at.routine;
    if (!routine || routine->tie)
        return;
    va_list arguments;
    va_start(arguments, format);
    routine->tie = arena_vprintf(checker->arena, format, arguments);
    va_end(arguments);
    routine->tied_at = blamed(checker, pos);
}

void note_native(Checker *checker, const char *name, Pos pos) {
    for (size_t i = 0; i < COUNT_OF(TYING_NATIVES); i++)
        if (strncmp(name, TYING_NATIVES[i].prefix, strlen(TYING_NATIVES[i].prefix)) == 0)
            note_tie(checker, pos, "%s", TYING_NATIVES[i].deed);
}

// The library sets its __case_ variables anew for each case, and its streams lead only to the log.
static bool is_shared(const Tree *place) {
    const Name *name = place->name;
    if (!name || name->kind != NAME_VARIABLE ||
        (place->type->kind == TYPE_RECORD && place->type->record->laid_out == STAGE_DONE &&
         place->type->record->size == 0))
        return false;
    return !name->library || (strncmp(name->text, "__case_", 7) != 0 && strncmp(name->text, "__the_", 6) != 0 &&
                              !(name->node->flags & FLAG_THREAD_LOCAL));
}

void note_change(Checker *checker, const Tree *place) {
    if (!place->type->is_const && is_shared(place))
        note_tie(checker, place->pos, "may change '%s', which outlives a case", place->name->text);
}

// The items of a vector, an array or a string are only reached as parts of the variable that holds them.
static bool leads_to_changes(const Type *type) {
    if (type->kind == TYPE_ARRAY)
        return leads_to_changes(type->target);
    if (type->kind != TYPE_RECORD)
        return (type->kind == TYPE_POINTER || type->kind == TYPE_REFERENCE) && !type->target->is_const &&
               type->target->kind != TYPE_FUNCTION;
    const Record *record = type->record;
    if (record->node && map_get(&record->scope->names, "__data") && map_get(&record->scope->names, "data"))
        return record->arguments.count && leads_to_changes(record->arguments.items[0].type);
    bool leads = record->base && leads_to_changes(record->base->type);
    FOR_EACH (field, record->fields)
        leads |= (*field)->type && leads_to_changes((*field)->type);
    return leads;
}

void note_read(Checker *checker, const Tree *place) {
    if (is_shared(place) && leads_to_changes(place->type))
        note_tie(checker, place->pos, "uses a pointer in '%s', whose target outlives a case", place->name->text);
}

// ---- Following calls

static Routines reached_from(Checker *checker, Routines roots) {
    Routines reached = {0};
    bool *seen = ARENA_ARRAY(checker->arena, bool, checker->out->routines.count), has_pointers = false;
    Routines next = roots;
    for (int32_t done = 0;; next = reached.items[done++]->callees) {
        FOR_EACH (routine, next)
            if ((*routine)->index != NONE && !seen[(*routine)->index])
                seen[(*PUSH(checker, &reached, *routine))->index] = true;
        if (done == reached.count)
            return reached;
        if (has_pointers || !reached.items[done]->calls_pointers)
            continue;
        has_pointers = true;
        FOR_EACH (routine, checker->out->routines)
            if ((*routine)->is_pointed_at && !seen[(*routine)->index])
                seen[(*PUSH(checker, &reached, *routine))->index] = true;
    }
}

static void note_case_info(Routine *routine) {
    const Name *info =
        strcmp(routine->name, "CaseSimulation") == 0 && routine->parameters.count ? routine->parameters.items[0] : NULL;
    const Type *type = info ? info->tree->type : NULL;
    if (!routine->tie && info && info->uses && (type->kind != TYPE_RECORD || type->record->fields.count)) {
        routine->tie = "uses its case_info, which outlives a case";
        routine->tied_at = info->pos;
    }
}

static const char *serial_reason(Checker *checker, Routines of_cases) {
    Model *model = checker->model;
    if (checker->modgen)
        return "the Simulation function of a Modgen model runs its cases in turn";
    Routines reached = reached_from(checker, of_cases);
    FOR_EACH (at, reached) {
        Routine *routine = *at;
        note_case_info(routine);
        if (!routine->tie)
            continue;
        Pos pos = routine->tied_at.file ? routine->tied_at : routine->definition->pos;
        return arena_printf(&model->arena, "%s %s (%s:%d)", routine->title, routine->tie,
                            sources_file(&model->sources, pos.file)->path, sources_place(&model->sources, pos).line);
    }
    FOR_EACH (table, model->tables)
        FOR_EACH (input, table->inputs)
            if (strcmp(model->entities.items[table->entity].attributes.items[input->attribute].name, "entity_id") == 0)
                return arena_printf(&model->arena, "the table %s uses entity_id", table->name);
    return NULL;
}

void follow_calls(Checker *checker, Routines timers, Routines of_cases) {
    Routines guarded = reached_from(checker, timers);
    FOR_EACH (routine, guarded)
        (*routine)->guarded = true;
    if (!checker->model->time_based)
        checker->model->serial_reason = serial_reason(checker, of_cases);
}
