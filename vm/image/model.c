#include "vm/image/model.h"

#include <string.h>

Model *model_new(void) {
    Model *model = mem_alloc(sizeof(Model));
    model->sources.arena = &model->arena;
    model->default_members = 1;
    return model;
}

void model_free(Model *model) {
    if (model)
        arena_free(&model->arena);
    mem_free(model);
}

// Every kind of part starts with its name.
static int32_t find_named(const void *items, int32_t count, size_t item_size, const char *name) {
    for (int32_t i = 0; i < count; i++)
        if (strcmp(*(const char *const *)((const char *)items + (size_t)i * item_size), name) == 0)
            return i;
    return NONE;
}

int32_t model_find_parameter(const Model *model, const char *name) {
    return find_named(model->parameters.items, model->parameters.count, sizeof(Parameter), name);
}

int32_t model_find_table(const Model *model, const char *name) {
    return find_named(model->tables.items, model->tables.count, sizeof(Table), name);
}

int32_t model_find_group(const Model *model, const char *name) {
    return find_named(model->groups.items, model->groups.count, sizeof(Group), name);
}

int32_t dimension_size(const Model *model, const Dimension *dimension) {
    return model->enumerations.items[dimension->enumeration].size + dimension->margin;
}

int64_t table_cells(const Model *model, const Table *table) {
    int64_t cells = 1;
    FOR_EACH (dimension, table->dimensions)
        cells *= dimension_size(model, dimension);
    return cells;
}
