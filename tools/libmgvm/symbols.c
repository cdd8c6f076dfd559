// The symbols of a model as mgvm.h describes them. They point into the model for their text.
#include <string.h>

#include "tools/libmgvm/handles.h"
#include "vm/data/cells.h"
#include "vm/query/query.h"

typedef struct {
    mgvm_model *handle;
    const Model *model;
    Arena *arena;
    const char ***levels; // for each enumeration, once it is needed
} Lister;

mgvm_type type_of(Scalar scalar, const Model *model, int32_t enumeration) {
    if (scalar == SCALAR_TEXT || scalar == SCALAR_REF)
        return scalar == SCALAR_TEXT ? MGVM_TEXT : MGVM_LINK;
    if (scalar == SCALAR_BOOL || enumeration == 0)
        return MGVM_BOOL;
    if (enumeration != NONE && model->enumerations.items[enumeration].kind != ENUMERATION_RANGE)
        return MGVM_LEVEL;
    return scalar_is_real(scalar) ? MGVM_REAL : MGVM_INTEGER;
}

static const mgvm_dimension *list_dimension(Lister *lister, const Dimension *dimension) {
    const Enumeration *type = dimension_levels(lister->model, dimension);
    const char ***levels = &lister->levels[dimension->enumeration];
    if (!*levels && type->kind != ENUMERATION_RANGE) {
        *levels = ARENA_ARRAY(lister->arena, const char *, type->levels.count);
        for (int32_t i = 0; i < type->levels.count; i++)
            (*levels)[i] = type->levels.items[i].external;
    }
    mgvm_dimension listed = {dimension->name,  doc_label(&dimension->doc, 0, doc_label(&type->doc, 0, type->name)),
                             type->name,       type->size,
                             type->lower,      *levels,
                             dimension->margin};
    return arena_copy(lister->arena, &listed, sizeof listed);
}

static mgvm_symbol *add_symbol(Lister *lister, mgvm_symbol_kind kind, const char *name, const Doc *doc,
                               const Dimensions *dimensions) {
    const mgvm_dimension **listed = ARENA_ARRAY(lister->arena, const mgvm_dimension *, dimensions->count);
    int64_t cells = 1;
    for (int32_t i = 0; i < dimensions->count; i++) {
        listed[i] = list_dimension(lister, &dimensions->items[i]);
        cells *= dimension_size(lister->model, &dimensions->items[i]);
    }
    return VEC_PUSH(lister->arena, &lister->handle->symbols[kind],
                    (mgvm_symbol){kind, name, doc_label(doc, 0, name), dimensions->count, listed, .cells = cells});
}

static void add_parameter(Lister *lister, const Parameter *parameter) {
    mgvm_symbol *symbol = add_symbol(lister, MGVM_PARAMETER, parameter->name, &parameter->doc, &parameter->dimensions);
    symbol->type = type_of(parameter->scalar, lister->model, parameter->enumeration);
    symbol->settable = parameter->role == ROLE_SCENARIO;
    if (symbol->type == MGVM_LEVEL)
        symbol->values = list_dimension(lister, &(Dimension){parameter->name, .enumeration = parameter->enumeration});
}

static void set_parts(mgvm_symbol *symbol, Strings parts) {
    symbol->parts = parts.items;
    symbol->part_count = parts.count;
}

void symbols_list(mgvm_model *handle) {
    const Model *model = handle->model;
    Arena *arena = &handle->arena;
    Lister lister = {handle, model, arena, ARENA_ARRAY(arena, const char **, model->enumerations.count)};
    FOR_EACH (parameter, model->parameters)
        add_parameter(&lister, parameter);
    FOR_EACH (table, model->tables) {
        Strings measures = {0};
        FOR_EACH (measure, table->measures)
            VEC_PUSH(arena, &measures, measure->name);
        set_parts(add_symbol(&lister, MGVM_TABLE, table->name, &table->doc, &table->dimensions), measures);
    }
    FOR_EACH (entity, model->entities) {
        Strings attributes = {0};
        FOR_EACH (attribute, entity->attributes)
            if (attribute_is_shown(attribute))
                VEC_PUSH(arena, &attributes, attribute->name);
        set_parts(add_symbol(&lister, MGVM_ENTITY, entity->name, &entity->doc, &(Dimensions){0}), attributes);
    }
    FOR_EACH (set, model->sets)
        add_symbol(&lister, MGVM_SET, set->name, &set->doc, &set->dimensions);
}

const mgvm_symbol *mgvm_model_symbol(const mgvm_model *model, mgvm_symbol_kind kind, int32_t index) {
    return kind <= MGVM_SET && index >= 0 && index < model->symbols[kind].count ? &model->symbols[kind].items[index]
                                                                                : NULL;
}

const mgvm_symbol *mgvm_model_find(const mgvm_model *model, const char *name) {
    for (size_t kind = 0; kind < COUNT_OF(model->symbols); kind++)
        FOR_EACH (symbol, model->symbols[kind])
            if (strcmp(symbol->name, name) == 0)
                return symbol;
    return NULL;
}
