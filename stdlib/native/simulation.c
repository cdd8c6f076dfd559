// The natives of intrinsics.h: the member, its seeds and cases, and access to its tables by name.
#include "stdlib/native/format.h"
#include "vm/exec/clock.h"

#include <string.h>

enum { MAX_TABLE_INDICES = 64 };

static Value fail(Machine *machine, const Value *arguments) {
    size_t length;
    const char *message = machine_string(machine, arguments[0].i, &length);
    while (length > 0 && message[length - 1] == '\n')
        length--;
    machine_fault(machine, "%.*s", (int)length, message);
}

typedef struct {
    int64_t *texts; // for each message of the model, once it has been asked for
    size_t size;
} Messages;

static void free_messages(void *state) {
    mem_free(((Messages *)state)->texts);
}

static const char *copy_messages(Machine *machine, void *state, const void *from) {
    const Messages *messages = from;
    (void)machine;
    *(Messages *)state = (Messages){mem_copy(messages->texts, messages->size), messages->size};
    return NULL;
}

static Value message(Machine *machine, const Value *arguments) {
    static const SlotKind kind = {sizeof(Messages), free_messages, copy_messages};
    const Model *model = machine->model;
    const char *name = machine_string(machine, arguments[0].i, NULL);
    Messages *messages = machine_slot(machine, &kind);
    messages->size = (size_t)model->messages.count * sizeof(int64_t);
    if (!messages->texts)
        messages->texts = mem_alloc(messages->size);
    for (int32_t i = 0; i < model->messages.count; i++) {
        const Strings *labels = &model->messages.items[i].doc.labels;
        if (strcmp(model->messages.items[i].name, name) != 0 || labels->count == 0 || !*labels->items[0])
            continue;
        if (!messages->texts[i])
            messages->texts[i] = machine_new_string(machine, labels->items[0], strlen(labels->items[0]));
        return integer_value(messages->texts[i]);
    }
    return arguments[0];
}

static Value normal(Machine *machine, const Value *arguments) {
    if (arguments[0].u >= (uint64_t)machine->random.count)
        fault_stream(machine, arguments[0].i);
    return real_value(random_normal(&machine->random, (int32_t)arguments[0].i));
}

static void *stream_state(Machine *machine, int64_t pointer) {
    return machine_bytes(machine, pointer, (int64_t)random_state_size(&machine->random));
}

// (set, cell, entity, key)
static Value rank_in_set(Machine *machine, const Value *arguments) {
    const Model *model = machine->model;
    if (arguments[0].u >= (uint64_t)model->sets.count ||
        arguments[1].u >= (uint64_t)model->sets.items[arguments[0].u].cells)
        machine_fault(machine, "an index of an entity set is out of range");
    const Entity *entity = entity_in(machine, arguments[2].u);
    const Set *set = &machine->sets[arguments[0].u][arguments[1].u];
    return integer_value(set_rank(set, arguments[3].f, entity->id, entity_reference(&machine->memory, entity)));
}

static Value entity_after(Machine *machine, const Value *arguments) {
    const Population *population = &machine->population;
    uint32_t slot = population_find(population, &machine->memory, entity_in(machine, arguments[0].u));
    while (++slot < (uint32_t)population->slots.count) {
        const Slot *next = &population->slots.items[slot];
        if (next->life == LIFE_IDLE || next->life == LIFE_ACTIVE)
            return integer_value((int64_t)next->entity << REF_SHIFT);
    }
    return integer_value(0);
}

static double *table_value(Machine *machine, int64_t measure, int64_t varargs) {
    int64_t indices[MAX_TABLE_INDICES];
    int32_t count = 0;
    for (; count < MAX_TABLE_INDICES; count++) {
        Vararg index;
        memcpy(&index, machine_bytes(machine, (int64_t)((uint64_t)varargs + count * sizeof index), sizeof index),
               sizeof index);
        if (index.kind == VARARG_END)
            break;
        if (index.kind != VARARG_INTEGER)
            machine_fault(machine, "index %d of a table's cell is not an integer", count + 1);
        indices[count] = index.bits;
    }
    const char *fault;
    double *value =
        member_tables_locate(&machine->tables, machine_string(machine, measure, NULL), indices, count, &fault);
    if (fault)
        machine_fault(machine, "%s", fault);
    return value;
}

static Value get_table_value(Machine *machine, const Value *arguments) {
    const double *value = table_value(machine, arguments[0].i, arguments[1].i);
    return real_value(value ? *value : NAN);
}

static Value set_table_value(Machine *machine, const Value *arguments) {
    double *value = table_value(machine, arguments[0].i, arguments[2].i);
    if (value)
        *value = arguments[1].f;
    return no_value();
}

static Value total_table(Machine *machine, const Value *arguments) {
    const char *name = machine_string(machine, arguments[0].i, NULL);
    if (!member_tables_total(&machine->tables, name))
        machine_fault(machine, "'%s' is not a user table", name);
    return no_value();
}

#define DEFINE(name, result) \
    static Value name(Machine *machine, const Value *arguments) { \
        (void)arguments; \
        return result; \
    }
#define DEFINE_VOID(name, statement) DEFINE(name, ((statement), no_value()))

// clang-format off
DEFINE(member, integer_value(machine->options.member))
DEFINE(members, integer_value(machine->members))
DEFINE(most_cases, integer_value(machine_scenario(machine)->most_cases))
DEFINE(time_share, real_value(machine_scenario(machine)->time_share))
DEFINE_VOID(log_text, machine_log(machine, machine_string(machine, arguments[0].i, NULL)))
DEFINE_VOID(set_max_time, clock_set_precision(machine, arguments[0].f))
DEFINE(new_entity_id, integer_value(next_entity_id(machine)))
DEFINE(active_entities, integer_value(machine->population.active))
DEFINE_VOID(seed_streams, random_seed(&machine->random, arguments[0].i))
DEFINE(master_seed, integer_value(machine->random.master_seed))
DEFINE(stream_state_size, integer_value((int64_t)random_state_size(&machine->random)))
DEFINE_VOID(save_streams, random_save(&machine->random, stream_state(machine, arguments[0].i)))
DEFINE_VOID(restore_streams, random_restore(&machine->random, stream_state(machine, arguments[0].i)))
DEFINE_VOID(plan_cases, cases_plan(machine, arguments[0].i, arguments[1].i))
DEFINE(case_index, integer_value(machine->cases.next > 0 ? machine->cases.next - 1 : 0))
DEFINE_VOID(skip_cases, cases_skip(machine, arguments[0].i))
DEFINE_VOID(add_case_weight, machine->totals->case_weights += arguments[0].f)
DEFINE(case_weights, real_value(machine->totals->case_weights))
DEFINE_VOID(write_microdata, notify(machine, NOTICE_MICRODATA, entity_in(machine, arguments[0].u), NONE))
DEFINE_VOID(tracked_changed, notify(machine, NOTICE_TRACKED_CHANGED, entity_in(machine, arguments[0].u), NONE))
DEFINE(table_present, integer_value(member_tables_present(&machine->tables, machine_string(machine, arguments[0].i, NULL))))
// clang-format on

const Native simulation_natives[] = {
    {"member", 0, member},
    {"members", 0, members},
    {"most_cases", 0, most_cases},
    {"time_share", 0, time_share},
    {"fail", 1, fail},
    {"log", 1, log_text},
    {"set_max_time", 1, set_max_time},
    {"next_entity_id", 0, new_entity_id},
    {"active_entities", 0, active_entities},
    {"entity_after", 1, entity_after},
    {"message", 1, message},
    {"seed_streams", 1, seed_streams},
    {"master_seed", 0, master_seed},
    {"normal", 1, normal},
    {"stream_state_size", 0, stream_state_size},
    {"save_streams", 1, save_streams},
    {"restore_streams", 1, restore_streams},
    {"plan_cases", 2, plan_cases},
    {"case_index", 0, case_index},
    {"skip_cases", 1, skip_cases},
    {"add_case_weight", 1, add_case_weight},
    {"case_weights", 0, case_weights},
    {"write_microdata", 1, write_microdata},
    {"tracked_changed", 1, tracked_changed},
    {"set_rank", 4, rank_in_set},
    {"get_table_value", 2, get_table_value},
    {"set_table_value", 3, set_table_value},
    {"total_table", 1, total_table},
    {"table_present", 1, table_present},
    {0},
};
