// Handlers for entities, attributes, links, sets and draws; part of interpret().

SIMPLE(NEW_ENTITY, SAVE(), A.u = life_new(machine, &machine->plans[ip->x]))
SIMPLE(INIT_ENTITY, SAVE(), life_init(machine, &machine->plans[ip->x], ENTITY(B.u)))
SIMPLE(ENTER, SAVE(), life_enter(machine, &machine->plans[ip->x], ENTITY(B.u)))
SIMPLE(EXIT, SAVE(), life_exit(machine, &machine->plans[ip->x], ENTITY(B.u)))
SIMPLE(RELEASE, SAVE(), life_release(machine, &machine->plans[ip->x], ENTITY(B.u)))
SIMPLE(CHECK_ENTITY, CHECK(ENTITY(B.u)->exists, fault_entity(machine, ENTITY(B.u))))

HANDLE(TOUCH) {
    entity = ENTITY(B.u);
    CHECK(entity->exists, fault_entity(machine, entity))
    double clock = machine->clock;
    if (entity->time == clock || !(fabs(clock) < machine->never))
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

SIMPLE(MARK, mark(machine, ENTITY(B.u), (uint64_t *)ENTITY(B.u) + ip->c / 8, (uint64_t)ip->k))

#define ASSIGNMENTS(suffix, Type, value) \
    HANDLE(UPDATE_##suffix) { \
        entity = ENTITY(B.u); \
        if (AT(Type, (uint8_t *)entity + ip->c) != (Type)(value)) { \
            AT(Type, (uint8_t *)entity + ip->c) = (Type)(value); \
            mark(machine, entity, entity->marks, (uint64_t)ip->k); \
        } \
        NEXT(); \
    } \
    HANDLE(CHANGE_##suffix) { \
        entity = ENTITY(B.u); \
        if (AT(Type, (uint8_t *)entity + ip->c) == (Type)(value)) { \
            ip += ip->y; \
            ARRIVE(); \
        } \
        AT(Type, (uint8_t *)entity + ip->c) = (Type)(value); \
        mark(machine, entity, entity->marks, (uint32_t)ip->x); \
        NEXT(); \
    }

ASSIGNMENTS(8, uint8_t, A.u)
ASSIGNMENTS(32, uint32_t, A.u)
ASSIGNMENTS(64, uint64_t, A.u)
ASSIGNMENTS(F64, double, A.f)
ASSIGNMENTS(REF, uint32_t, A.u >> REF_SHIFT)

SIMPLE(GUARD_ASSIGN, CHECK(!machine->guarded, fault_subject(machine, "an event time function may not assign the attribute ",
                                                            "that it does here", "")))
SIMPLE(GUARD_READ, CHECK(!machine->guarded, fault_subject(machine, "an event time function may not read the time-like attribute ",
                                                          "that it does here", "")))

HANDLE(SPLIT) {
    const Enumeration *partition = &machine->model->enumerations.items[ip->x];
    A.i = partition_split(partition->bounds.items, partition->bounds.count, B.f);
    NEXT();
}

#define LINKS ((Multilink *)(HOST(B.u) + ip->x))
#define REFERENCE(address) ((uint32_t)((address) >> REF_SHIFT))

SIMPLE(LINK_INSERT, A.i = multilink_insert(&machine->memory, LINKS, REFERENCE(C.u)))
SIMPLE(LINK_ERASE, A.i = multilink_erase(&machine->memory, LINKS, REFERENCE(C.u)))
SIMPLE(LINK_COUNT, A.i = (int32_t)LINKS->count)
SIMPLE(LINK_NEXT, A.u = (uint64_t)multilink_next(&machine->memory, LINKS, &C.i) << REF_SHIFT)
SIMPLE(LINK_FREE, multilink_free(&machine->memory, LINKS))

#define ON_SET(opcode, statement) \
    HANDLE(opcode) { \
        const EntitySet *declared = &machine->model->sets.items[ip->x]; \
        CHECK(B.u < (uint64_t)declared->cells, \
              machine_fault(machine, "an index of the entity set '%s' is out of range", declared->name)) \
        Set *set = &machine->sets[ip->x][B.u]; \
        statement; \
        NEXT(); \
    }

ON_SET(SET_INSERT, set_insert(set, A.f, ENTITY(C.u)->id, REFERENCE(C.u)))
ON_SET(SET_ERASE, set_erase(set, A.f, ENTITY(C.u)->id, REFERENCE(C.u)))
ON_SET(SET_COUNT, A.i = set->count)
ON_SET(SET_ITEM, A.u = (uint64_t)set_item(set, C.i) << REF_SHIFT)
ON_SET(SET_DRAW, A.u = (uint64_t)set_draw(set, C.f) << REF_SHIFT)

SIMPLE(RANDOM, A.f = random_uniform(&machine->random, ip->x))

HANDLE(RANDOM_AT) {
    CHECK(B.u < (uint64_t)machine->random.count, fault_stream(machine, B.i))
    A.f = random_uniform(&machine->random, (int32_t)B.i);
    NEXT();
}

HANDLE(LOOKUP) {
    Cumrate *cumrate = &machine->cumrates[ip->x];
    CHECK(B.u < (uint64_t)cumrate->rows, machine_cumrate(machine, ip->x, B.i))
    A.i = cumrate_draw(cumrate, B.i, C.f);
    NEXT();
}
