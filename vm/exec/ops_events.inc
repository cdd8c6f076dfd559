// The event loop, and the step from case to case; part of interpret().
//
// NEXT_TIME, RUN_EVENT and SIMULATE all enter one state machine:
//   recompute -> choose -> begin_event -> event_advanced -> (the event) -> event_ended -> recompute
// and differ only in machine->limit and in where they leave it. An entity stays listed as dirty while its event runs.
// When it is alone it goes from one event to the next without passing through the queue.

next_case : {
    SAVE();
    CaseStep step = cases_next(machine);
    if (UNLIKELY(step == CASE_WANTED)) {
        machine->registers = r;
        return MACHINE_WANTS_CASES;
    }
    r[ip->a].i = step == CASE_BEGUN;
    NEXT();
}

// ---- Entering and leaving the loop

#define RUNNING_LIMIT() \
    (machine->pause < machine->until ? machine->pause : machine->until)

look_ahead:
    machine->limit = NAN;
    goto enter_loop;

simulate:
    CHECK(!machine->in_event, machine_fault(machine, "events cannot be run from within an event"))
    machine->until = ip->op == OP_SIMULATE && r[ip->b].f < machine->never ? r[ip->b].f : machine->last_time;
    machine->limit = RUNNING_LIMIT();

enter_loop:
    CHECK(!machine->recomputing, machine_fault(machine, "an event time function cannot use the event queue"))
    PUSH_FRAME(NULL, machine->options.executable->event_frame, r + machine->window, RESUME_EVENT);
    SAVE();
    goto recompute;

// No event may run: `first.time` is that of the next.
leave_loop:
    POP_FRAME();
    if (ip->op == OP_NEXT_TIME) {
        // A model that drives the queue itself must pause before it acts on this time.
        if (UNLIKELY(machine->pause < first.time) && !machine->in_event)
            goto pause;
        r[ip->a].f = first.time < machine->never ? first.time : INFINITY;
        machine->limit = RUNNING_LIMIT();
        NEXT();
    }
    if (UNLIKELY(machine->pause <= machine->until))
        goto pause;
    if (ip->op == OP_RUN_EVENT)
        r[ip->a].i = 0;
    NEXT();

pause:
    SAVE();
    machine->registers = r;
    return MACHINE_PAUSED;

// ---- Recomputing

recompute:
    if (machine->dirty.count == 0)
        goto choose;
    machine->recomputing = machine->guarded = true;
    entity = entity_at(&machine->memory, machine->dirty.items[0].entity);
    // The code to run hangs on the plan. The processor goes ahead with a guess, where it would wait for a look-up.
    plan = machine->timing.plan;
    if (UNLIKELY(!plan || plan->index != entity->type))
        plan = plan_of(machine, entity);
    if (machine->dirty.count > 1 || UNLIKELY(plan->event_count > 64)) {
        machine->frame->resume = RESUME_TIME;
        marks_begin_pass(machine);
        goto next_time;
    }
    if (!(entity->watch & WATCH_ACTIVE)) {
        entity->watch = 0;
        machine->dirty.count = 0;
        goto recomputed;
    }
    bits = entity->marks[0] & plan->event_bits;
recompute_lone:
    machine->frame->resume = RESUME_LONE_TIME;
    machine->timing.entity = entity;
    machine->timing.plan = plan;
    if (bits & 1 && !plan->events->time_fields && LIKELY(!machine->observer)) { // likewise
        machine->timing.event = 0;
        r[0].u = ADDRESS(entity);
        ip = plan->events->time_code;
        DISPATCH();
    }
    goto next_lone_time;

lone_timed:
    entity = machine->timing.entity;
    plan = machine->timing.plan;
    bits = UINT64_C(1) << machine->timing.event;
    marks_set_time(machine, plan, entity, machine->timing.event, returned.f);
    bits = (entity->marks[0] &= ~bits) & plan->event_bits & -bits;
next_lone_time:
    for (; bits; bits &= bits - 1) {
        uint32_t index = machine->timing.event = (uint32_t)__builtin_ctzll(bits);
        const EventPlan *event = &plan->events[index];
        notify(machine, NOTICE_TIMING, entity, (int32_t)index);
        if (!event->time_fields) {
            r[0].u = ADDRESS(entity);
            ip = event->time_code;
            DISPATCH();
        }
        marks_set_time(machine, plan, entity, index, stored_time(event, entity));
        entity->marks[0] &= ~(bits & -bits);
    }
    first = earliest_event(plan, entity);
    if (machine->queue.count == 0 && first.time <= machine->limit && machine->dirty.count == 1 &&
        machine->untabulated.count == 0 && LIKELY(entity->watch & WATCH_ACTIVE)) {
        machine->recomputing = machine->guarded = false;
        if (UNLIKELY(machine->population.finished))
            population_recycle(&machine->population, &machine->memory);
        marks_tabulate(machine, plan, entity);
        goto begin_event;
    }
    marks_settle_lone(machine, plan, entity, first);
    goto recomputed;

timed:
    marks_timed(machine, returned.f);
next_time:
    if (marks_next(machine)) {
        const EventPlan *event = &machine->timing.plan->events[machine->timing.event];
        notify(machine, NOTICE_TIMING, machine->timing.entity, (int32_t)machine->timing.event);
        if (event->time_fields) {
            returned.f = stored_time(event, machine->timing.entity);
            goto timed;
        }
        r[0].u = ADDRESS(machine->timing.entity);
        ip = event->time_code;
        ARRIVE();
    }

recomputed:
    machine->recomputing = machine->guarded = false;
    // A time-based model looks at the next time before each event, so what time functions made dirty gets one more pass.
    if (UNLIKELY(machine->dirty.count | machine->pass.repeated)) {
        machine->pass.repeated = !machine->pass.repeated && machine->model->time_based;
        if (machine->pass.repeated)
            goto recompute;
    }

// ---- Running an event

choose : {
    if (machine->population.finished)
        population_recycle(&machine->population, &machine->memory);
    const QueueEntry *next = machine->queue.heap;
    first.time = machine->queue.count ? order_to_real(next->key.time) : INFINITY;
    if (!(first.time <= machine->limit))
        goto leave_loop;
    first.event = queue_event(next);
    entity = entity_at(&machine->memory, next->entity);
    plan = plan_of(machine, entity);
    if (UNLIKELY(first.event >= plan->event_count || !(entity->watch & WATCH_ACTIVE)))
        fault_entity(machine, entity);
    if (machine->population.active == 1)
        queue_remove(&machine->queue, next->slot);
    else if (memory_is_large(&machine->memory))
        fetch_ahead(machine);
    if (machine->untabulated.count | machine->dirty.count)
        marks_tabulate_all(machine);
    if (entity->watch == WATCH_ACTIVE)
        marks_list(machine, entity);
}

begin_event:
    machine->clock = first.time;
    machine->event_counter++;
    machine->totals->events++;
    machine->in_event = true;
    machine->running = (EventOf){entity, plan, (uint32_t)first.event, entity->id};
    machine->frame->resume = RESUME_EVENT;
    if (UNLIKELY(first.time < entity->time)) {
        check_time_travel(machine);
        first.time = machine->clock;
    }
    if (!machine->just_in_time && machine->population.active > 1 && machine->all_advanced < first.time) {
        ip = machine->frame->caller;
        goto advance_to_event;
    }
advance_own:
    if (entity->time < first.time) {
        if (UNLIKELY(!plan->plain_time)) {
            ip = machine->frame->caller;
            CALL_FUNCTION(&machine->functions[plan->type->set_time], r, RESUME_EVENT_START);
            r[0].u = ADDRESS(entity);
            r[1].f = first.time;
            ARRIVE();
        }
        clock_advance(machine, plan, entity, first.time);
    }
    goto run_event;

event_advanced:
    entity = machine->running.entity;
    plan = machine->running.plan;
run_event:
    notify(machine, NOTICE_EVENT_BEGINS, entity, (int32_t)machine->running.event);
    r[0].u = ADDRESS(entity);
    ip = plan->events[machine->running.event].code;
    ARRIVE();

event_ended : {
    uint32_t event = machine->running.event;
    entity = machine->running.entity;
    notify(machine, NOTICE_EVENT_ENDED, entity, (int32_t)event);
    machine->in_event = false;
    plan = machine->running.plan;
    if (LIKELY(machine->frame->caller->op == OP_SIMULATE) && machine->dirty.count == 1 &&
        entity->watch == (WATCH_ACTIVE | WATCH_LISTED) && LIKELY(plan->event_count <= 64)) {
        machine->recomputing = machine->guarded = true;
        bits = (entity->marks[0] |= UINT64_C(1) << event) & plan->event_bits;
        goto recompute_lone;
    }
    if (machine->frame->caller->op == OP_SIMULATE && machine->dirty.count == 1 && entity->watch == WATCH_LISTED) {
        entity->watch = 0; // it has left
        machine->dirty.count = 0;
        goto recomputed;
    }
    mark(machine, entity, &entity->marks[event / 64], UINT64_C(1) << event % 64);
    if (LIKELY(machine->frame->caller->op == OP_SIMULATE))
        goto recompute;
    POP_FRAME();
    r[ip->a].i = 1;
    NEXT();
}
