// What each opcode does, as a statement DO_NAME within interpret(). A handler is one such step, or several in a row
// (see sequences.def). A step that runs to its end leads to the next instruction; a long one goes to a label in the
// ops_*.inc files. A, B and C are the values of its operands, and GIVE writes its result.
#pragma once

// ---- Moves and integers. Integers wrap, so they are computed unsigned

#define DO_MOVE GIVE(u, B.u)
#define DO_CONST GIVE(i, ip->k)
#define DO_ADD GIVE(u, B.u + C.u)
#define DO_ADD_I GIVE(u, B.u + (uint64_t)ip->k)
#define DO_ADD_I32 GIVE(i, (int32_t)(B.u + C.u))
#define DO_ADD_I32_I GIVE(i, (int32_t)(B.u + (uint64_t)ip->x))
#define DO_SUB GIVE(u, B.u - C.u)
#define DO_SUB_I32 GIVE(i, (int32_t)(B.u - C.u))
#define DO_MUL GIVE(u, B.u *C.u)
#define DO_MUL_I32 GIVE(i, (int32_t)(B.u * C.u))
#define DO_MUL_I32_I GIVE(i, (int32_t)(B.u * (uint64_t)ip->x))

// The processor traps on the lowest integer over -1.
#define DIVISION(as, quotient) \
    CHECK(C.i != 0, machine_fault(machine, "integer division by zero")) \
    GIVE(as, quotient)
#define DO_DIV DIVISION(i, C.i == -1 ? (int64_t)-B.u : B.i / C.i)
#define DO_MOD DIVISION(i, C.i == -1 ? 0 : B.i % C.i)
#define DO_UDIV DIVISION(u, B.u / C.u)
#define DO_UMOD DIVISION(u, B.u % C.u)

#define DO_AND GIVE(u, B.u &C.u)
#define DO_OR GIVE(u, B.u | C.u)
#define DO_XOR GIVE(u, B.u ^ C.u)
#define DO_SHL GIVE(u, B.u << (C.u & 63))
#define DO_SHR GIVE(i, B.i >> (C.u & 63))
#define DO_USHR GIVE(u, B.u >> (C.u & 63))
#define DO_EQ GIVE(i, B.i == C.i)
#define DO_EQ_I GIVE(i, B.i == ip->k)
#define DO_NE GIVE(i, B.i != C.i)
#define DO_LT GIVE(i, B.i < C.i)
#define DO_LE GIVE(i, B.i <= C.i)
#define DO_ULT GIVE(i, B.u < C.u)
#define DO_ULE GIVE(i, B.u <= C.u)
#define DO_NOT GIVE(i, B.i == 0)
#define DO_BOOL GIVE(i, B.i != 0)
#define DO_TO_I8 GIVE(i, (int64_t)(int8_t)B.u)
#define DO_TO_U8 GIVE(i, (uint8_t)B.u)
#define DO_TO_I16 GIVE(i, (int16_t)B.u)
#define DO_TO_U16 GIVE(i, (uint16_t)B.u)
#define DO_TO_I32 GIVE(i, (int32_t)B.u)
#define DO_TO_U32 GIVE(i, (uint32_t)B.u)
#define DO_CLAMP GIVE(i, B.i<ip->x ? ip->x : B.i> ip->y ? ip->y : B.i)
#define DO_CHECK_RANGE CHECK(B.i >= ip->x && B.i <= ip->y, fault_range(machine, B.i, ip->x, ip->y))

// ---- Reals

#define DO_FADD GIVE(f, B.f + C.f)
#define DO_FADD_F GIVE(f, B.f + ip->f)
#define DO_FSUB GIVE(f, B.f - C.f)
#define DO_FSUB_FROM_F GIVE(f, ip->f - B.f)
#define DO_FMUL GIVE(f, B.f *C.f)
#define DO_FMUL_F GIVE(f, B.f * ip->f)
#define DO_FDIV GIVE(f, B.f / C.f)
#define DO_FDIV_F GIVE(f, B.f / ip->f)
#define DO_FDIV_FROM_F GIVE(f, ip->f / B.f)
#define DO_FEQ GIVE(i, B.f == C.f)
#define DO_FNE GIVE(i, B.f != C.f)
#define DO_FLT GIVE(i, B.f < C.f)
#define DO_FLE GIVE(i, B.f <= C.f)
#define DO_FMIN GIVE(f, C.f < B.f ? C.f : B.f)
#define DO_FMAX GIVE(f, B.f < C.f ? C.f : B.f)
#define DO_FNEG GIVE(f, -B.f)
#define DO_FABS GIVE(f, fabs(B.f))
#define DO_SQRT GIVE(f, sqrt(B.f))
#define DO_FLOOR GIVE(f, floor(B.f))
#define DO_LOG GIVE(f, log(B.f))
#define DO_EXP GIVE(f, exp(B.f))
#define DO_POW GIVE(f, pow(B.f, C.f))
#define DO_INT_TO_REAL GIVE(f, (double)B.i)
#define DO_UINT_TO_REAL GIVE(f, (double)B.u)
#define DO_REAL_TO_I32 GIVE(i, fabs(B.f) < 0x1p31 ? (int32_t)B.f : INT32_MIN)
#define DO_REAL_TO_I64 GIVE(i, real_to_i64(B.f))
#define DO_REAL_TO_U64 GIVE(u, real_to_u64(B.f))
#define DO_TO_F32 GIVE(f, (float)B.f)
#define DO_TIME GIVE(f, round_time(B.f, machine->precision))
#define DO_TIME_F32 GIVE(f, round_time_float(B.f, machine->precision))

// ---- Memory

#define FIELD(Type) AT(Type, HOST(B.u) + ip->x)
#define DO_LOAD_I8 GIVE(i, (int64_t)FIELD(int8_t))
#define DO_LOAD_U8 GIVE(i, FIELD(uint8_t))
#define DO_LOAD_I16 GIVE(i, FIELD(int16_t))
#define DO_LOAD_U16 GIVE(i, FIELD(uint16_t))
#define DO_LOAD_I32 GIVE(i, FIELD(int32_t))
#define DO_LOAD_U32 GIVE(i, FIELD(uint32_t))
#define DO_LOAD_64 GIVE(i, FIELD(int64_t))
#define DO_LOAD_F32 GIVE(f, FIELD(float))
#define DO_LOAD_REF GIVE(u, (uint64_t)FIELD(uint32_t) << REF_SHIFT)
#define DO_GLOBAL_U8 GIVE(i, memory[ip->x])
#define DO_GLOBAL_I32 GIVE(i, AT(int32_t, memory + ip->x))
#define DO_GLOBAL_64 GIVE(i, AT(int64_t, memory + ip->x))
#define DO_FRAME GIVE(u, machine->frame->data + (uint64_t)ip->x)
#define DO_STORE_8 FIELD(uint8_t) = (uint8_t)A.u
#define DO_STORE_16 FIELD(uint16_t) = (uint16_t)A.u
#define DO_STORE_32 FIELD(uint32_t) = (uint32_t)A.u
#define DO_STORE_64 FIELD(uint64_t) = A.u
#define DO_STORE_F32 FIELD(float) = (float)A.f
#define DO_STORE_REF FIELD(uint32_t) = (uint32_t)(A.u >> REF_SHIFT)

#define INDEXED(as, result) \
    CHECK(C.u < (uint32_t)ip->y, fault_index(machine, C.i, ip->y)) \
    GIVE(as, result)
#define DO_INDEX INDEXED(u, B.u + C.u * (uint64_t)ip->x)
#define DO_INDEX_STATIC INDEXED(u, (uint64_t)ip->x + C.u * ip->b)
#define DO_ELEMENT_64 INDEXED(i, AT(int64_t, memory + ip->x + 8 * C.u))
#define DO_INDEX_LOAD_64 INDEXED(i, AT(int64_t, HOST(B.u + 8 * C.u) + ip->x))

#define DO_COPY \
    CHECK(is_span(machine, A.u, C.u) && is_span(machine, B.u, C.u), fault_pointer(machine, A.i, C.i)) \
    memmove(HOST(A.u), HOST(B.u), C.u)
#define DO_ZERO \
    CHECK(is_span(machine, A.u, C.u), fault_pointer(machine, A.i, C.i)) \
    memset(HOST(A.u), 0, C.u)
#define DO_PTR_BOUND GIVE(i, memory_bound(&machine->memory, B.u, C.u))
#define DO_PTR_ADD GIVE(i, moved_pointer(&machine->memory, B.i, C.u, ip->x))
#define DO_PTR_CHECK \
    CHECK(memory_room(&machine->memory, B.i) >= ip->x, fault_pointer(machine, B.i, ip->x)) \
    GIVE(u, pointer_address(B.i))
#define DO_PTR_ROOM GIVE(i, pointer_bounds(B.i) ? machine_room(machine, B.i) : -1)
#define DO_ALLOC SAVE(), GIVE(i, machine_alloc(machine, B.i))
#define DO_FREE SAVE(), machine_free(machine, B.i)

// ---- Jumps and calls

#define JUMP_WHEN(condition) \
    if (condition) { \
        ip += ip->y; \
        ARRIVE(); \
    }
#define TESTED(Type) AT(Type, HOST(B.u) + ip->c)

#define DO_JUMP JUMP_WHEN(true)
#define DO_JUMP_IF JUMP_WHEN(A.i)
#define DO_JUMP_UNLESS JUMP_WHEN(!A.i)
#define DO_JUMP_EQ JUMP_WHEN(A.i == B.i)
#define DO_JUMP_NE JUMP_WHEN(A.i != B.i)
#define DO_JUMP_LT JUMP_WHEN(A.i < B.i)
#define DO_JUMP_LE JUMP_WHEN(A.i <= B.i)
#define DO_JUMP_EQ_I JUMP_WHEN(A.i == ip->x)
#define DO_JUMP_NE_I JUMP_WHEN(A.i != ip->x)
#define DO_JUMP_LT_I JUMP_WHEN(A.i < ip->x)
#define DO_JUMP_GE_I JUMP_WHEN(A.i >= ip->x)
#define DO_JUMP_EQ_U8 JUMP_WHEN(TESTED(uint8_t) == ip->x)
#define DO_JUMP_NE_U8 JUMP_WHEN(TESTED(uint8_t) != ip->x)
#define DO_JUMP_LT_U8 JUMP_WHEN(TESTED(uint8_t) < ip->x)
#define DO_JUMP_GE_U8 JUMP_WHEN(TESTED(uint8_t) >= ip->x)
#define DO_JUMP_EQ_I32 JUMP_WHEN(TESTED(int32_t) == ip->x)
#define DO_JUMP_NE_I32 JUMP_WHEN(TESTED(int32_t) != ip->x)
#define DO_JUMP_LT_I32 JUMP_WHEN(TESTED(int32_t) < ip->x)
#define DO_JUMP_GE_I32 JUMP_WHEN(TESTED(int32_t) >= ip->x)
#define DO_JUMP_FEQ JUMP_WHEN(A.f == B.f)
#define DO_JUMP_FNE JUMP_WHEN(A.f != B.f)
#define DO_JUMP_FLT JUMP_WHEN(A.f < B.f)
#define DO_JUMP_FLE JUMP_WHEN(A.f <= B.f)
#define DO_JUMP_NOT_FLT JUMP_WHEN(!(A.f < B.f))
#define DO_JUMP_NOT_FLE JUMP_WHEN(!(A.f <= B.f))

// The self-scheduling event tries its timers in turn, so a chain of these that test one value is followed at once.
#define DO_JUMP_FNE_64 \
    const double wanted = A.f; \
    const uint8_t *base = HOST(B.u); \
    const uint64_t head = dispatch == handlers ? head_of(ip) : 1; \
    while (AT(double, base + ip->c) != wanted) { \
        int32_t distance = ip->y; \
        ip += distance; \
        if (head_of(ip) != head || distance <= 0) \
            ARRIVE(); \
    }

#define DO_CALL \
    CALL_FUNCTION(&machine->functions[ip->x], r + ip->b, RESUME_CALLER); \
    ARRIVE()
#define DO_CALL_AT goto call_at
#define DO_FUNCTION GIVE(i, ip->x + 1)
#define DO_NATIVE SAVE(), GIVE(u, machine->options.executable->natives[ip->x]->call(machine, r + ip->b).u)
#define DO_NATIVE_PURE DO_NATIVE
#define DO_FAULT SAVE(), fault_subject(machine, "", "the model cannot continue", "")

// Each kind of return tests first for what it mostly is, and has its own copy of the test for the predictor's sake.
#define RETURN_VALUE(value, usual, label) \
    returned.i = (value); \
    if (LIKELY(machine->frame->resume == (usual))) \
        goto label; \
    goto resume
#define DO_RETURN RETURN_VALUE(A.i, RESUME_LONE_TIME, lone_timed)
#define DO_RETURN_K RETURN_VALUE(ip->k, RESUME_LONE_TIME, lone_timed)
#define DO_RETURN_VOID RETURN_VALUE(0, RESUME_EVENT, event_ended)

// ---- Entities and attributes

#define DO_NEW_ENTITY SAVE(), GIVE(u, life_new(machine, &machine->plans[ip->x]))
#define DO_INIT_ENTITY SAVE(), life_init(machine, &machine->plans[ip->x], ENTITY(B.u))
#define DO_ENTER SAVE(), life_enter(machine, &machine->plans[ip->x], ENTITY(B.u))
#define DO_EXIT SAVE(), life_exit(machine, &machine->plans[ip->x], ENTITY(B.u))
#define DO_RELEASE SAVE(), life_release(machine, &machine->plans[ip->x], ENTITY(B.u))
#define DO_CHECK_ENTITY CHECK(ENTITY(B.u)->exists, fault_entity(machine, ENTITY(B.u)))
#define DO_TOUCH \
    entity = ENTITY(B.u); \
    if (!entity->exists || entity->time != machine->clock) \
    goto touch
#define DO_MARK mark(machine, ENTITY(B.u), (uint64_t *)ENTITY(B.u) + ip->c / 8, (uint64_t)ip->k)

#define ATTRIBUTE(Type) AT(Type, (uint8_t *)entity + ip->c)
#define UPDATE(Type, value) \
    entity = ENTITY(B.u); \
    if (ATTRIBUTE(Type) != (Type)(value)) { \
        ATTRIBUTE(Type) = (Type)(value); \
        mark(machine, entity, entity->marks, (uint64_t)ip->k); \
    }
#define CHANGE(Type, value) \
    entity = ENTITY(B.u); \
    JUMP_WHEN(ATTRIBUTE(Type) == (Type)(value)) \
    ATTRIBUTE(Type) = (Type)(value); \
    mark(machine, entity, entity->marks, (uint32_t)ip->x)

#define DO_UPDATE_8 UPDATE(uint8_t, A.u)
#define DO_UPDATE_32 UPDATE(uint32_t, A.u)
#define DO_UPDATE_64 UPDATE(uint64_t, A.u)
#define DO_UPDATE_F64 UPDATE(double, A.f)
#define DO_UPDATE_REF UPDATE(uint32_t, A.u >> REF_SHIFT)
#define DO_CHANGE_8 CHANGE(uint8_t, A.u)
#define DO_CHANGE_32 CHANGE(uint32_t, A.u)
#define DO_CHANGE_64 CHANGE(uint64_t, A.u)
#define DO_CHANGE_F64 CHANGE(double, A.f)
#define DO_CHANGE_REF CHANGE(uint32_t, A.u >> REF_SHIFT)

#define GUARD(deed) \
    CHECK(!machine->guarded, fault_subject(machine, "an event time function may not " deed, "that it does here", ""))
#define DO_GUARD_ASSIGN GUARD("assign the attribute ")
#define DO_GUARD_READ GUARD("read the time-like attribute ")
#define DO_SPLIT \
    const Enumeration *partition = &machine->model->enumerations.items[ip->x]; \
    GIVE(i, partition_split(partition->bounds.items, partition->bounds.count, B.f))
#define DO_EARLIEST GIVE(f, least_real(entity_real(ENTITY(B.u), ip->c & ~7U), (uint16_t)ip->x))

// ---- Multilinks and sets

#define LINKS ((Multilink *)(HOST(B.u) + ip->x))
#define REFERENCE(address) ((uint32_t)((address) >> REF_SHIFT))
#define DO_LINK_INSERT GIVE(i, multilink_insert(&machine->memory, LINKS, REFERENCE(C.u)))
#define DO_LINK_ERASE GIVE(i, multilink_erase(&machine->memory, LINKS, REFERENCE(C.u)))
#define DO_LINK_COUNT GIVE(i, (int32_t)LINKS->count)
#define DO_LINK_FREE multilink_free(&machine->memory, LINKS)
#define DO_LINK_NEXT \
    int64_t position = C.i; \
    uint64_t linked = multilink_next(&machine->memory, LINKS, &position); \
    r[ip->c].i = position; \
    GIVE(u, linked << REF_SHIFT)

#define ON_SET(statement) \
    const EntitySet *declared = &machine->model->sets.items[ip->x]; \
    CHECK(B.u < (uint64_t)declared->cells, \
          machine_fault(machine, "an index of the entity set '%s' is out of range", declared->name)) \
    Set *set = &machine->sets[ip->x][B.u]; \
    statement
#define DO_SET_INSERT ON_SET(set_insert(set, A.f, ENTITY(C.u)->id, REFERENCE(C.u)))
#define DO_SET_ERASE ON_SET(set_erase(set, A.f, ENTITY(C.u)->id, REFERENCE(C.u)))
#define DO_SET_COUNT ON_SET(GIVE(i, set->count))
#define DO_SET_ITEM \
    ON_SET(GIVE(u, (uint64_t)set_item(set, C.i) << REF_SHIFT)); \
    entity_prefetch(&machine->memory, set_coming(set, C.i), PREFETCH_HEAD)
#define DO_SET_DRAW \
    ON_SET(uint64_t drawn = set_draw(set, C.f)); \
    if (ip->y != NONE && memory_is_large(&machine->memory)) \
        fetch_choices(machine, set, ip->y); \
    GIVE(u, drawn << REF_SHIFT)

// ---- Random draws

#define DO_RANDOM GIVE(f, random_uniform(&machine->random, ip->x))
#define DO_RANDOM_AT \
    CHECK(B.u < (uint64_t)machine->random.count, fault_stream(machine, B.i)) \
    GIVE(f, random_uniform(&machine->random, (int32_t)B.i))
#define DO_LOOKUP \
    Cumrate *cumrate = &machine->cumrates[ip->x]; \
    CHECK(B.u < (uint64_t)cumrate->rows, machine_cumrate(machine, ip->x, B.i)) \
    GIVE(i, cumrate_draw(cumrate, B.i, C.f))

// ---- Events and cases

#define DO_CLOCK GIVE(f, machine->clock)
#define DO_SET_CLOCK machine->clock = B.f
#define DO_EVENT_COUNTER GIVE(i, machine->event_counter)
#define DO_CURRENT_ENTITY GIVE(i, machine->running.entity ? machine->running.id : -1)
#define DO_CLOSE_EVENT SAVE(), marks_tabulate_all(machine), machine->event_counter++
#define DO_NEWEST_ENTITY \
    const Slot *slots = machine->population.slots.items; \
    GIVE(u, (uint64_t)slots[slots[0].older].entity << REF_SHIFT)
#define DO_NEXT_CASE goto next_case
#define DO_NEXT_TIME goto look_ahead
#define DO_RUN_EVENT goto simulate
#define DO_SIMULATE goto simulate
#define DO_ADVANCE_ALL goto advance_to_operand
