#include "vm/exec/merge.h"

#include <string.h>

#include "vm/exec/state.h"

typedef struct {
    Machine *machine;
    const Machine *before, *after;
    bool *changed; // NULL while it only looks for conflicts
    bool conflict;
} Merge;

// Goes by 8-byte words, within which any value lies. Returns whether any differ.
static bool merge_words(Merge *merge, void *own, const void *before, const void *after, uint64_t size) {
    if (memcmp(before, after, size) == 0)
        return false;
    uint64_t *words = own;
    const uint64_t *old = before, *new = after;
    for (uint64_t i = 0; i < align_up(size, 8) / 8; i++) {
        if (old[i] == new[i])
            continue;
        merge->conflict |= words[i] != old[i] && words[i] != new[i];
        if (merge->changed)
            words[i] = new[i];
    }
    return true;
}

static bool merge_range(Merge *merge, uint64_t start, uint64_t size) {
    return merge_words(merge, merge->machine->memory.bytes + start, merge->before->memory.bytes + start,
                       merge->after->memory.bytes + start, size);
}

// Returns where the parameters end.
static uint64_t merge_parameters(Merge *merge) {
    const Model *model = merge->machine->model;
    uint64_t end = STATIC_START;
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        uint64_t size = align_up((uint64_t)parameter->cells * (uint64_t)scalar_size(parameter->scalar), 8);
        end = parameter->address + size > end ? parameter->address + size : end;
        if (!merge_range(merge, parameter->address, size) || !merge->changed)
            continue;
        merge->changed[i] = true;
        cumrate_free(&merge->machine->cumrates[i]);
    }
    return end;
}

static bool merge_all(Merge *merge) {
    const Model *model = merge->machine->model;
    uint64_t globals = merge_parameters(merge);
    bool others = globals < model->static_size && merge_range(merge, globals, model->static_size - globals);
    FOR_EACH (block, merge->before->memory.bounds)
        if (block->allocated)
            others |= merge_range(merge, block->start, block->size);
    for (int32_t i = 0; i < model->tables.count; i++) {
        const TableValues *values = &merge->machine->tables.items[i];
        if (values->measures)
            merge_words(merge, values->measures, merge->before->tables.items[i].measures,
                        merge->after->tables.items[i].measures,
                        (uint64_t)(values->cells * model->tables.items[i].measures.count) * sizeof(double));
    }
    return others;
}

// Whether each array that `memory` still has is in `other` too, so that pointers mean the same in both.
static bool has_same_arrays(const Memory *memory, const Memory *other) {
    for (int32_t i = 1; i < memory->bounds.count; i++) {
        const Bounds *own = &memory->bounds.items[i];
        if (!own->freed && (i >= other->bounds.count || other->bounds.items[i].freed ||
                            other->bounds.items[i].start != own->start || other->bounds.items[i].size != own->size))
            return false;
    }
    return true;
}

const char *machine_merge_obstacle(Machine *machine, const Machine *before, const Machine *after) {
    if (before->population.slots.count > 1 || after->population.slots.count > 1)
        return "PreSimulation creates entities";
    if (!has_same_arrays(&before->memory, &after->memory) || !has_same_arrays(&after->memory, &before->memory))
        return "PreSimulation would allocate memory of other sizes";
    Merge merge = {machine, before, after, NULL, false};
    merge_all(&merge);
    return merge.conflict ? "the simulation has since changed a value that PreSimulation derives from it" : NULL;
}

bool machine_merge(Machine *machine, const Machine *before, const Machine *after, bool *changed) {
    return merge_all(&(Merge){machine, before, after, changed, false});
}
