#include "vm/exec/clock.h"

#include "vm/sim/scalar.h"

void clock_set_precision(Machine *machine, double max_time) {
    enum { MAX_DIGITS = 30 };
    double digits = max_time >= 1 ? log(max_time) / log(2.0) : -1;
    double precision = digits >= 0 && digits < MAX_DIGITS + 1 ? ldexp(1, (int)digits) : 0;
    // Durations that are under way hold sums of steps at the old precision.
    if (precision != machine->precision && machine->population.active > 0)
        machine->careful_time = true;
    machine->precision = precision;
}

static double make_time(const Machine *machine, double value) {
    return machine->model->time_is_float ? round_time_float(value, machine->precision)
                                         : round_time(value, machine->precision);
}

void clock_advance_weighted(const Machine *machine, const EntityPlan *plan, Entity *entity, double step) {
    const Model *model = machine->model;
    const uint8_t *bytes = (const uint8_t *)entity;
    FOR_EACH (duration, plan->type->durations) {
        if (duration->weight == NONE || !bytes[duration->condition])
            continue;
        const Attribute *weight = &plan->type->attributes.items[duration->weight];
        double *value = entity_real(entity, duration->offset);
        double sum = *value + step * scalar_real(weight->scalar, bytes + weight->offset);
        *value = model->real_is_float ? (float)sum : sum;
    }
}

void clock_advance_carefully(const Machine *machine, const EntityPlan *plan, Entity *entity, double time) {
    double step = make_time(machine, time - entity->time);
    entity->time = time;
    entity->age = make_time(machine, entity->age + step);
    for (uint32_t i = 0; i < plan->duration_count; i++) {
        double *value = entity_real(entity, plan->durations[i].offset);
        if (((const uint8_t *)entity)[plan->durations[i].condition])
            *value = make_time(machine, *value + step);
    }
    if (plan->weighted)
        clock_advance_weighted(machine, plan, entity, step);
}

uint32_t clock_advance_all(const Machine *machine, uint32_t slot, double time) {
    const Slot *slots = machine->population.slots.items;
    for (; slot && slots[slot].life == LIFE_ACTIVE; slot = slots[slot].older) {
        Entity *entity = entity_at(&machine->memory, slots[slot].entity);
        const EntityPlan *plan = &machine->plans[slots[slot].type];
        if (!(entity->time < time))
            continue;
        if (!plan->plain_time)
            return slot;
        clock_advance(machine, plan, entity, time);
    }
    return 0;
}
