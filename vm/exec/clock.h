// Rounds times to the precision of the model, and moves entities on in time.
#pragma once

#include <math.h>

#include "vm/exec/state.h"

// Adding a power of two and taking it away again drops the digits below its own last one.
INLINE double round_time(double time, double precision) {
    double shift = copysign(precision, time);
    return fabs(time) < precision ? time + shift - shift : time;
}

INLINE double round_time_float(double time, double precision) {
    float narrow = (float)time, shift = copysignf((float)precision, narrow);
    return fabsf(narrow) < (float)precision ? narrow + shift - shift : narrow;
}

void clock_set_precision(Machine *machine, double max_time);
void clock_advance_carefully(const Machine *machine, const EntityPlan *plan, Entity *entity, double time);
void clock_advance_weighted(const Machine *machine, const EntityPlan *plan, Entity *entity, double step);

// For an active entity of a type with plain_time. A sum of rounded steps needs no rounding itself.
INLINE void clock_advance(const Machine *machine, const EntityPlan *plan, Entity *entity, double time) {
    if (UNLIKELY(machine->careful_time)) {
        clock_advance_carefully(machine, plan, entity, time);
        return;
    }
    double step = time - entity->time, age = entity->age + step;
    if (machine->precision != 0) {
        step = round_time(step, machine->precision);
        age = round_time(entity->age + step, machine->precision);
    }
    entity->time = time;
    entity->age = age;
    // Which durations run is too irregular to branch on, so the step is masked, without leaving its register.
    typedef double Reals __attribute__((vector_size(16)));
    typedef int64_t Bits __attribute__((vector_size(16)));
    static const Bits masks[2] = {{0, 0}, {-1, 0}};
    const Bits steps = (Bits)(Reals){step, step};
    const PlainDuration *duration = plan->durations;
    for (const PlainDuration *end = duration + plan->duration_count; duration < end; duration++)
        *entity_real(entity, duration->offset) +=
            ((Reals)(steps & masks[((const uint8_t *)entity)[duration->condition] != 0]))[0];
    if (UNLIKELY(plan->weighted))
        clock_advance_weighted(machine, plan, entity, step);
}

// Moves active entities on from `slot` towards the oldest. Stops at one that needs its set_time, and returns its slot.
uint32_t clock_advance_all(const Machine *machine, uint32_t slot, double time);
