// Moves entities on in time, which may call model code; part of interpret().

// For `entity`, which is finished or not at the clock.
touch : {
    CHECK(entity->exists, fault_entity(machine, entity))
    double clock = machine->clock;
    if (!(fabs(clock) < machine->never))
        NEXT();
    plan = plan_of(machine, entity);
    if (!(entity->time < clock)) {
        CHECK(machine->model->allow_clairvoyance || isnan(entity->time),
              machine_fault(machine, "%s %d is used at time %.15g, but is already in the future, at time %.15g",
                            plan->type->name, entity->id, clock, entity->time))
        NEXT();
    }
    if (LIKELY(plan->plain_time && (entity->active || plan->index == NONE))) {
        clock_advance(machine, plan, entity, clock);
        NEXT();
    }
    CALL_FUNCTION(&machine->functions[plan->type->set_time], r + machine->window, RESUME_TOUCH);
    machine->frame->guarded = machine->guarded;
    machine->guarded = false;
    r[0].u = ADDRESS(entity);
    r[1].f = clock;
    ARRIVE();
}

// ---- Moving all entities on. The walk keeps its state in registers of a frame of its own, below those of set_time

#define ADVANCE_SLOT r[0].u
#define ADVANCE_TIME r[1].f
#define ADVANCE_FOR_EVENT r[2].i
#define ADVANCE_REGISTERS 3

#define BEGIN_ADVANCE(time, for_event) \
    do { \
        double time_ = (time); \
        PUSH_FRAME(NULL, 0, r + machine->window, RESUME_CALLER); \
        ADVANCE_SLOT = machine->population.slots.items[0].older; \
        ADVANCE_TIME = machine->all_advanced = time_; \
        ADVANCE_FOR_EVENT = (for_event); \
    } while (0)

advance_to_event:
    BEGIN_ADVANCE(machine->clock, true);
    goto advance_all;

advance_to_operand:
    BEGIN_ADVANCE(r[ip->b].f, false);

advance_all : {
    double time = ADVANCE_TIME;
    uint32_t index = clock_advance_all(machine, (uint32_t)ADVANCE_SLOT, time);
    if (index) {
        const Slot *slot = &machine->population.slots.items[index];
        ADVANCE_SLOT = slot->older;
        CALL_FUNCTION(&machine->functions[machine->plans[slot->type].type->set_time], r + ADVANCE_REGISTERS, RESUME_ADVANCE);
        r[0].u = (uint64_t)slot->entity << REF_SHIFT;
        r[1].f = time;
        ARRIVE();
    }
    bool for_event = ADVANCE_FOR_EVENT;
    POP_FRAME();
    if (!for_event)
        NEXT();
    entity = machine->running.entity;
    plan = machine->running.plan;
    first.time = machine->clock;
    goto advance_own;
}
