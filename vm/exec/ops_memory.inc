// Handlers for loads, stores, arrays and pointers; part of interpret().

#define FIELD(Type) AT(Type, HOST(B.u) + ip->x)
#define CHECK_INDEX() CHECK(C.u < (uint32_t)ip->y, fault_index(machine, C.i, ip->y))

SIMPLE(LOAD_I8, A.i = (int64_t)FIELD(int8_t))
SIMPLE(LOAD_U8, A.i = FIELD(uint8_t))
SIMPLE(LOAD_I16, A.i = FIELD(int16_t))
SIMPLE(LOAD_U16, A.i = FIELD(uint16_t))
SIMPLE(LOAD_I32, A.i = FIELD(int32_t))
SIMPLE(LOAD_U32, A.i = FIELD(uint32_t))
SIMPLE(LOAD_64, A.i = FIELD(int64_t))
SIMPLE(LOAD_F32, A.f = FIELD(float))
SIMPLE(LOAD_REF, A.u = (uint64_t)FIELD(uint32_t) << REF_SHIFT)
SIMPLE(STORE_8, FIELD(uint8_t) = (uint8_t)A.u)
SIMPLE(STORE_16, FIELD(uint16_t) = (uint16_t)A.u)
SIMPLE(STORE_32, FIELD(uint32_t) = (uint32_t)A.u)
SIMPLE(STORE_64, FIELD(uint64_t) = A.u)
SIMPLE(STORE_F32, FIELD(float) = (float)A.f)
SIMPLE(STORE_REF, FIELD(uint32_t) = (uint32_t)(A.u >> REF_SHIFT))
SIMPLE(GLOBAL_U8, A.i = memory[ip->x])
SIMPLE(GLOBAL_I32, A.i = AT(int32_t, memory + ip->x))
SIMPLE(GLOBAL_64, A.i = AT(int64_t, memory + ip->x))
SIMPLE(FRAME, A.u = machine->frame->data + (uint64_t)ip->x)

SIMPLE(INDEX, CHECK_INDEX() A.u = B.u + C.u * (uint64_t)ip->x)
SIMPLE(INDEX_STATIC, CHECK_INDEX() A.u = (uint64_t)ip->x + C.u * ip->b)
SIMPLE(ELEMENT_64, CHECK_INDEX() A.i = AT(int64_t, memory + ip->x + 8 * C.u))
SIMPLE(INDEX_LOAD_64, CHECK_INDEX() A.i = AT(int64_t, HOST(B.u + 8 * C.u) + ip->x))

HANDLE(COPY) {
    CHECK(is_span(machine, A.u, C.u) && is_span(machine, B.u, C.u), fault_pointer(machine, A.i, C.i))
    memmove(HOST(A.u), HOST(B.u), C.u);
    NEXT();
}

HANDLE(ZERO) {
    CHECK(is_span(machine, A.u, C.u), fault_pointer(machine, A.i, C.i))
    memset(HOST(A.u), 0, C.u);
    NEXT();
}

SIMPLE(PTR_BOUND, A.i = memory_bound(&machine->memory, B.u, C.u))

HANDLE(PTR_ADD) {
    int64_t pointer = B.i;
    if (UNLIKELY(!pointer_bounds(pointer)))
        pointer = memory_bound(&machine->memory, B.u, (uint64_t)(ip->x < 0 ? -(int64_t)ip->x : ip->x));
    uint64_t moved = (uint64_t)pointer + C.u * (uint64_t)ip->x;
    A.i = (pointer & ~POINTER_ADDRESS_MASK) | (int64_t)pointer_address((int64_t)moved);
    NEXT();
}

HANDLE(PTR_CHECK) {
    CHECK(memory_room(&machine->memory, B.i) >= ip->x, fault_pointer(machine, B.i, ip->x))
    A.u = pointer_address(B.i);
    NEXT();
}

SIMPLE(PTR_ROOM, A.i = pointer_bounds(B.i) ? machine_room(machine, B.i) : -1)
SIMPLE(ALLOC, SAVE(), A.i = machine_alloc(machine, B.i))
SIMPLE(FREE, SAVE(), machine_free(machine, B.i))
