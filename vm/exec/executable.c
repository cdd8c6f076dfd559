#include "vm/exec/executable.h"

#include <string.h>

#include "vm/exec/sequence.h"
#include "vm/exec/specialize.h"
#include "vm/image/layout.h"
#include "vm/sim/queue.h"

enum { MAX_PREFETCH = 768 };

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

static const Native *find_native(NativeTable natives, const NativeImport *import) {
    for (; natives && *natives; natives++)
        for (const Native *native = *natives; native->name; native++)
            if (strcmp(native->name, import->name) == 0 && native->arguments == import->arguments)
                return native;
    return NULL;
}

static bool link_natives(Executable *executable, NativeTable natives, Diags *diags) {
    const Model *model = executable->model;
    executable->natives = ARENA_ARRAY(&executable->arena, const Native *, model->natives.count);
    for (int32_t i = 0; i < model->natives.count; i++) {
        const NativeImport *import = &model->natives.items[i];
        executable->natives[i] = find_native(natives, import);
        if (!executable->natives[i]) {
            diag_error(diags, "the model calls the native '%s' with %d arguments, which this mgvm does not have",
                       import->name, import->arguments);
            return false;
        }
    }
    return true;
}

static void find_stored_time(EventPlan *plan, const Instruction *code) {
    bool loads = code[0].op == OP_LOAD_64 && code[0].x <= UINT16_MAX, scans = code[0].op == OP_EARLIEST;
    if (!(loads || scans) || code[0].b != 0 || code[1].op != OP_RETURN || code[1].a != code[0].a)
        return;
    plan->time_field = loads ? (uint16_t)code[0].x : code[0].c;
    plan->time_fields = plan->time_field % 8 ? 0 : loads ? 1 : (uint16_t)code[0].x;
}

// A guess: the entity arrives in the first register, and mostly stays there.
static uint16_t find_walk(const Model *model, const EntityType *type, const Function *function) {
    const Instruction *code = model->code.items + function->start;
    for (int32_t at = 0; at + 1 < function->length; at++)
        if (code[at].op == OP_LINK_NEXT && code[at].b == 0 && (uint32_t)code[at].x + MULTILINK_SIZE <= type->size)
            return (uint16_t)code[at].x;
    return 0;
}

static bool may_change_attributes(const Model *model, const Instruction *instruction) {
    const OpcodeInfo *info = &opcode_info[instruction->op];
    if (instruction->op == OP_TOUCH) {
        bool runs_code = false;
        FOR_EACH (type, model->entities)
            runs_code |= !type->plain_time;
        return runs_code;
    }
    if (info->effect == EFFECT_STORE)
        return info->operands[4] != OPERAND_ALIAS || instruction->y == ALIAS_ATTRIBUTE;
    return instruction->op == OP_MARK || (info->effect == EFFECT_ANY && instruction->op != OP_CALL);
}

static bool has_pure_timing(Executable *executable) {
    const Model *model = executable->model;
    bool *seen = ARENA_ARRAY(&executable->arena, bool, model->functions.count);
    Indices due = {0};
    FOR_EACH (type, model->entities)
        FOR_EACH (event, type->events)
            VEC_PUSH(&executable->arena, &due, event->time_function);
    while (due.count) {
        int32_t index = due.items[--due.count];
        const Function *function = &model->functions.items[index];
        for (int32_t at = function->start; !seen[index] && at < function->start + function->length; at++) {
            if (may_change_attributes(model, &model->code.items[at]))
                return false;
            if (model->code.items[at].op == OP_CALL)
                VEC_PUSH(&executable->arena, &due, model->code.items[at].x);
        }
        seen[index] = true;
    }
    return true;
}

// For fetch_choices, the unused y of each SET_DRAW gets the stream that its draw seems to come from, or NONE.
static void note_streams(Instruction *code, int32_t count) {
    const Instruction *draw = NULL;
    for (Instruction *at = code; at < code + count; at++) {
        if (at->op == OP_RANDOM)
            draw = at;
        else if (at->op == OP_SET_DRAW)
            at->y = draw && draw->a == at->c ? draw->x : NONE;
    }
}

static void prepare_code(Executable *executable, const Scenario *scenario) {
    const Model *model = executable->model;
    Instruction *code = arena_copy(&executable->arena, model->code.items, (size_t)model->code.count * sizeof *code);
    note_streams(code, model->code.count);
    if (scenario)
        specialize_code(code, model, scenario, &executable->arena);
    int32_t *costs = ARENA_ARRAY(&executable->arena, int32_t, model->code.count + 1);
    FOR_EACH (function, model->functions)
        if (function->length > 0)
            sequences_join(code + function->start, function->length, costs);
    executable->code = code;
}

static const EventPlan *plan_events(Executable *executable, const EntityType *type) {
    const Model *model = executable->model;
    EventPlan *plans = ARENA_ARRAY(&executable->arena, EventPlan, type->events.count);
    for (int32_t i = 0; i < type->events.count; i++) {
        const Event *event = &type->events.items[i];
        const Function *time = &model->functions.items[event->time_function];
        const Function *function = &model->functions.items[event->function];
        plans[i] = (EventPlan){.time_code = executable->code + time->start,
                               .code = executable->code + function->start,
                               .order = queue_order((uint32_t)event->rank, 0, (uint32_t)i),
                               .rank = (uint16_t)event->rank,
                               .walked = find_walk(model, type, function)};
        executable->walks_links |= plans[i].walked != 0;
        find_stored_time(&plans[i], model->code.items + time->start);
        executable->event_frame = larger(executable->event_frame, larger(time->frame_size, function->frame_size));
    }
    return plans;
}

static uint64_t bits_below(uint32_t count) {
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

static EntityPlan plan_entity(Executable *executable, int32_t index) {
    const EntityType *type = &executable->model->entities.items[index];
    uint32_t events = (uint32_t)type->events.count, tables = (uint32_t)type->tables.count;
    PlainDuration *durations = ARENA_ARRAY(&executable->arena, PlainDuration, type->durations.count);
    EntityPlan plan = {.events = plan_events(executable, type),
                       .event_count = events,
                       .table_count = tables,
                       .event_bits = bits_below(events),
                       .table_bits = bits_below(events + tables) & ~bits_below(events),
                       .mark_words = larger(1, (events + tables + 63) / 64),
                       .times = type->times,
                       .censor = type->censor,
                       .plain_time = type->plain_time,
                       .durations = durations,
                       .tables = type->tables.items,
                       .type = type,
                       .index = index};
    FOR_EACH (duration, type->durations) {
        if (duration->weight == NONE)
            durations[plan.duration_count++] = (PlainDuration){duration->offset, duration->condition};
        else
            plan.weighted = true;
    }
    executable->largest_entity = larger(executable->largest_entity, type->size);
    return plan;
}

static void plan_entities(Executable *executable) {
    static const EntityType no_type = {.name = "entity", .set_time = NONE};
    static const PlainDuration no_durations[1];
    static const EntityPlan no_plan = {
        .mark_words = 1, .plain_time = true, .durations = no_durations, .type = &no_type, .index = NONE};
    uint32_t count = (uint32_t)executable->model->entities.count, padded = 1;
    while (padded < count)
        padded *= 2;
    EntityPlan *plans = ARENA_ARRAY(&executable->arena, EntityPlan, padded);
    for (uint32_t i = 0; i < padded; i++)
        plans[i] = i < count ? plan_entity(executable, (int32_t)i) : no_plan;
    executable->entities = plans;
    executable->entity_mask = padded - 1;
}

bool executable_init_for(Executable *executable, const Model *model, const Scenario *scenario, NativeTable natives,
                         Diags *diags) {
    executable->model = model;
    int64_t events = 0;
    FOR_EACH (type, model->entities)
        events += type->events.count;
    if (events > QUEUE_MAX_RANK) {
        diag_error(diags, "the model has more than %d events", QUEUE_MAX_RANK);
        return false;
    }
    executable->window = 1;
    FOR_EACH (function, model->functions)
        if (function->length > 0)
            executable->window = larger(executable->window, (uint32_t)function->registers);
    prepare_code(executable, scenario);
    plan_entities(executable);
    executable->prefetch_size =
        executable->largest_entity < MAX_PREFETCH ? executable->largest_entity + 56 : MAX_PREFETCH;
    executable->pure_timing = has_pure_timing(executable);
    return link_natives(executable, natives, diags);
}

bool executable_init(Executable *executable, const Model *model, NativeTable natives, Diags *diags) {
    return executable_init_for(executable, model, NULL, natives, diags);
}

void executable_free(Executable *executable) {
    arena_free(&executable->arena);
    *executable = (Executable){0};
}
