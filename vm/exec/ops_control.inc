// Handlers for jumps, calls and returns; part of interpret().

#define BRANCH(name, condition) \
    HANDLE(name) { \
        JUMP_WHEN(condition); \
    }
#define TESTED(Type) AT(Type, HOST(B.u) + ip->c)

BRANCH(JUMP, true)
BRANCH(JUMP_IF, A.i)
BRANCH(JUMP_UNLESS, !A.i)
BRANCH(JUMP_EQ, A.i == B.i)
BRANCH(JUMP_NE, A.i != B.i)
BRANCH(JUMP_LT, A.i < B.i)
BRANCH(JUMP_LE, A.i <= B.i)
BRANCH(JUMP_EQ_I, A.i == ip->x)
BRANCH(JUMP_NE_I, A.i != ip->x)
BRANCH(JUMP_LT_I, A.i < ip->x)
BRANCH(JUMP_GE_I, A.i >= ip->x)
BRANCH(JUMP_EQ_U8, TESTED(uint8_t) == ip->x)
BRANCH(JUMP_NE_U8, TESTED(uint8_t) != ip->x)
BRANCH(JUMP_LT_U8, TESTED(uint8_t) < ip->x)
BRANCH(JUMP_GE_U8, TESTED(uint8_t) >= ip->x)
BRANCH(JUMP_EQ_I32, TESTED(int32_t) == ip->x)
BRANCH(JUMP_NE_I32, TESTED(int32_t) != ip->x)
BRANCH(JUMP_LT_I32, TESTED(int32_t) < ip->x)
BRANCH(JUMP_GE_I32, TESTED(int32_t) >= ip->x)
BRANCH(JUMP_FEQ, A.f == B.f)
BRANCH(JUMP_FNE, A.f != B.f)
BRANCH(JUMP_FLT, A.f < B.f)
BRANCH(JUMP_FLE, A.f <= B.f)
BRANCH(JUMP_NOT_FLT, !(A.f < B.f))
BRANCH(JUMP_NOT_FLE, !(A.f <= B.f))

#define CALL_FUNCTION(callee, window, how) \
    do { \
        const Function *callee_ = (callee); \
        PUSH_FRAME(callee_, callee_->frame_size, window, how); \
        ip = machine->code + callee_->start; \
    } while (0)

HANDLE(CALL) {
    CALL_FUNCTION(&machine->functions[ip->x], &B, RESUME_CALLER);
    ARRIVE();
}

HANDLE(CALL_AT) {
    CHECK(C.u - 1 < (uint64_t)machine->model->functions.count && machine->functions[C.u - 1].length > 0 &&
              machine->functions[C.u - 1].parameters == ip->x,
          machine_fault(machine, "a call through a pointer that is null, or points at no such function"))
    CALL_FUNCTION(&machine->functions[C.u - 1], &B, RESUME_CALLER);
    ARRIVE();
}

SIMPLE(FUNCTION, A.i = ip->x + 1)

HANDLE(NATIVE)
SIMPLE(NATIVE_PURE, SAVE(), A = machine->options.executable->natives[ip->x]->call(machine, &B))

HANDLE(FAULT) {
    SAVE();
    fault_subject(machine, "", "the model cannot continue", "");
}

// Each kind of return tests first for what it mostly is, and has its own copy of the test for the predictor's sake.
#define RETURN_TO_CALLER() \
    if (machine->frame->resume == RESUME_CALLER) { \
        POP_FRAME(); \
        A = returned; \
        NEXT(); \
    }

HANDLE(RETURN) {
    returned = A;
    if (machine->frame->resume == RESUME_LONE_TIME)
        goto lone_timed;
    RETURN_TO_CALLER()
    goto resume;
}

HANDLE(RETURN_K) {
    returned.i = ip->k;
    if (machine->frame->resume == RESUME_LONE_TIME)
        goto lone_timed;
    RETURN_TO_CALLER()
    goto resume;
}

HANDLE(RETURN_VOID) {
    returned.i = 0;
    if (machine->frame->resume == RESUME_EVENT)
        goto event_ended;
    RETURN_TO_CALLER()
    goto resume;
}

resume:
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
