#include "vm/sim/entity.h"

void population_init(Population *population, int32_t types) {
    population->pools = mem_alloc((size_t)types * sizeof(Pool));
    VEC_PUSH(NULL, &population->slots, (Slot){0});
}

void population_copy(Population *population, const Population *from, int32_t types) {
    population->pools = mem_copy(from->pools, (size_t)types * sizeof(Pool));
    VEC_ASSIGN(&population->slots, &from->slots);
    population->finished = from->finished;
    population->active = from->active;
}

void population_free(Population *population) {
    mem_free(population->slots.items);
    mem_free(population->pools);
    *population = (Population){0};
}

bool population_grow(Population *population, Memory *memory, int32_t type, uint32_t size) {
    uint64_t address = memory_take(memory, size);
    if (!address)
        return false;
    Pool *pool = &population->pools[type];
    VEC_PUSH(NULL, &population->slots,
             (Slot){.entity = (uint32_t)(address >> REF_SHIFT), .older = pool->free, .type = (uint16_t)type});
    pool->free = (uint32_t)population->slots.count - 1;
    pool->places++;
    return true;
}
