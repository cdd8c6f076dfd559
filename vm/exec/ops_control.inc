// Calls through pointers, and where a return leads; part of interpret().

call_at : {
    uint64_t index = r[ip->c].u - 1;
    CHECK(index < (uint64_t)machine->model->functions.count && machine->functions[index].length > 0 &&
              machine->functions[index].parameters == ip->x,
          machine_fault(machine, "a call through a pointer that is null, or points at no such function"))
    CALL_FUNCTION(&machine->functions[index], r + ip->b, RESUME_CALLER);
    ARRIVE();
}

resume:
    if (LIKELY(machine->frame->resume == RESUME_CALLER)) {
        POP_FRAME();
        r[ip->a] = returned;
        NEXT();
    }
    switch (machine->frame->resume) {
    case RESUME_LONE_TIME: goto lone_timed;
    case RESUME_TIME: goto timed;
    case RESUME_EVENT: goto event_ended;
    case RESUME_EVENT_START: POP_FRAME(); goto event_advanced;
    case RESUME_ADVANCE: POP_FRAME(); goto advance_all;
    case RESUME_TOUCH:
        machine->guarded = machine->frame->guarded;
        POP_FRAME();
        NEXT();
    default:
        POP_FRAME();
        SAVE();
        machine->registers = r;
        machine->result = returned;
        return MACHINE_DONE;
    }
