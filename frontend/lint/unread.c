// A parameter that a scenario can set, and that changes nothing.
#include "frontend/lint/linter.h"

typedef struct {
    Linter *linter;
    bool *read;
} Readers;

// An identity that nothing observes is not compiled, but it does read what it names.
static bool note_name(void *context, const Node *node) {
    Readers *readers = context;
    int32_t index = node->kind == NODE_NAME ? model_find_parameter(readers->linter->model, node->name) : NONE;
    if (index != NONE)
        readers->read[index] = true;
    return true;
}

static bool *find_read(Linter *linter) {
    const Model *model = linter->model;
    Readers readers = {linter, arena_copy(linter->arena, linter->remarks->parameters_reached,
                                          (size_t)model->parameters.count * sizeof(bool))};
    FOR_EACH (island, linter->program->islands)
        if ((*island)->kind == NODE_ENTITY || (*island)->kind == NODE_TABLE || (*island)->kind == NODE_SET)
            walk_nodes(*island, note_name, &readers);
    FOR_EACH (table, model->tables)
        if (table->kind == TABLE_PARAMETER)
            readers.read[table->parameter] = true;
    FOR_EACH (parameter, model->parameters)
        if (parameter->extend_index != NONE)
            readers.read[parameter->extend_index] = true;
    return readers.read;
}

void lint_unread_parameters(Linter *linter) {
    const bool *read = find_read(linter);
    for (int32_t i = 0; i < linter->model->parameters.count; i++) {
        const Parameter *parameter = &linter->model->parameters.items[i];
        if (!read[i] && parameter->role != ROLE_DERIVED && is_in_model(linter, parameter->doc.pos))
            WARN(linter, parameter->doc.pos, "the parameter '%s' is never read%s, so its value changes nothing",
                 parameter->name, linter->checked->parameters_used[i] ? " but by code that is never called" : "");
    }
}
