#include "vm/data/prepare.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "vm/data/reader.h"
#include "vm/data/scenario.h"

typedef struct {
    const Model *model;
    const Scenario *scenario;
    Diags *diags;
    Arena arena;
} Preparation;

static bool refuse(Preparation *preparation, const Parameter *parameter, int64_t cell, const char *problem) {
    diag_add(preparation->diags, DIAG_ERROR, &preparation->model->sources, parameter->doc.pos, "%s %s",
             cell_name(&preparation->arena, preparation->model, parameter, cell), problem);
    return false;
}

static bool prepare(Preparation *preparation, int32_t index, void *cells, int depth);

// OpenM++ extends fixed parameters first and then the others, each in order of name, whatever follows what. Its later
// members find what the first has left and so fill the gaps, which would make members differ by more than chance.
static bool is_extended_too_late(const Model *model, const Parameter *series, const Parameter *parameter) {
    if (model->dialect != DIALECT_OPENMPP || series->role != parameter->role)
        return false;
    return strcmp(series->name, parameter->name) > 0;
}

// The values of the parameter that an extension follows, from the first level of the extended one on; or NULL.
static const double *index_series(Preparation *preparation, const Parameter *parameter, int depth) {
    const Model *model = preparation->model;
    const Parameter *series = &model->parameters.items[parameter->extend_index];
    const Enumeration *levels = dimension_levels(model, &parameter->dimensions.items[0]);
    int64_t offset = -1;
    if (series->dimensions.count == 1 && series->role != ROLE_DERIVED && series->scalar != SCALAR_TEXT)
        offset = (int64_t)levels->lower - dimension_levels(model, &series->dimensions.items[0])->lower;
    if (offset < 0 || offset + levels->size > series->cells || depth > model->parameters.count) {
        refuse(preparation, parameter, 0, "is extended by a parameter that gives no series over its first dimension");
        return NULL;
    }
    void *cells = ARENA_ARRAY(&preparation->arena, double, series->cells);
    if (!prepare(preparation, parameter->extend_index, cells, depth + 1))
        return NULL;
    double *values = ARENA_ARRAY(&preparation->arena, double, levels->size);
    const void *entered = preparation->scenario->values[parameter->extend_index].items;
    bool too_late = is_extended_too_late(model, series, parameter);
    for (int32_t level = 0; level < levels->size; level++) {
        bool missing = too_late && isnan(cell_real(series->scalar, entered, offset + level));
        values[level] = missing ? NAN : cell_real(series->scalar, cells, offset + level);
    }
    return values;
}

// OpenM++ grows each value from the one before it; Modgen grows each from the last one that was entered.
static bool extend(Preparation *preparation, const Parameter *parameter, void *cells, int depth) {
    const double *series = parameter->extend_index == NONE ? NULL : index_series(preparation, parameter, depth);
    if (!series && parameter->extend_index != NONE)
        return false;
    Scalar scalar = parameter->scalar;
    int64_t slice = dimension_stride(preparation->model, &parameter->dimensions, 0);
    for (int64_t first = 0; first < slice; first++) {
        for (int64_t cell = first, base = NONE; cell < parameter->cells; cell += slice) {
            bool entered = !isnan(cell_real(scalar, cells, cell));
            if (!entered && base == NONE)
                return refuse(preparation, parameter, cell, "has no value, and there is no earlier one to extend");
            if (!entered && series && series[base / slice] == 0)
                return refuse(preparation, parameter, cell, "cannot be extended from a level where its index is 0");
            if (!entered) {
                double growth = series ? series[cell / slice] / series[base / slice] : 1;
                growth = scalar == SCALAR_F32 ? (float)growth : growth;
                cell_set_real(scalar, cells, cell, cell_real(scalar, cells, base) * growth);
            }
            if (entered || preparation->model->dialect == DIALECT_OPENMPP)
                base = cell;
        }
    }
    return true;
}

static void warn_of_undefined(Preparation *preparation, const Parameter *parameter, const void *cells) {
    const Model *model = preparation->model;
    int64_t cell = 0;
    while (cell < parameter->cells && !isnan(cell_real(parameter->scalar, cells, cell)))
        cell++;
    if (cell == parameter->cells || parameter->extend_index == NONE)
        return;
    const char *series = model->parameters.items[parameter->extend_index].name;
    diag_add(preparation->diags, DIAG_WARNING, &model->sources, parameter->doc.pos,
             "%s and its later values are undefined, as in OpenM++'s first member, which extends parameters in order "
             "of name; give the index %s all its values",
             cell_name(&preparation->arena, model, parameter, cell), series);
}

static bool check_points(Preparation *preparation, const Parameter *parameter, const void *cells) {
    for (int64_t cell = 2; cell < parameter->cells; cell += 2)
        if (!(cell_real(parameter->scalar, cells, cell) > cell_real(parameter->scalar, cells, cell - 2)))
            return refuse(preparation, parameter, cell, "must be greater than the X value before it");
    return true;
}

static void transform(const Parameter *parameter, void *cells, double (*change)(const Parameter *, double)) {
    for (int64_t cell = 0; cell < parameter->cells; cell++)
        cell_set_real(parameter->scalar, cells, cell, change(parameter, cell_real(parameter->scalar, cells, cell)));
}

static double to_hazard(const Parameter *parameter, double probability) {
    (void)parameter;
    return -log(1.0 - probability);
}

static double to_decimals(const Parameter *parameter, double value) {
    double scale = pow(10, parameter->decimals);
    return fabs(value * scale) < 0x1p52 ? round(value * scale) / scale : value;
}

// OpenM++ passes a scenario through a database, which holds TIME_INFINITE as the largest finite number.
static double to_finite(const Parameter *parameter, double value) {
    return value != INFINITY ? value : parameter->scalar == SCALAR_F32 ? FLT_MAX : DBL_MAX;
}

static bool prepare(Preparation *preparation, int32_t index, void *cells, int depth) {
    const Parameter *parameter = &preparation->model->parameters.items[index];
    const Bytes *entered = &preparation->scenario->values[index];
    size_t size = (size_t)parameter->cells * (size_t)scalar_size(parameter->scalar);
    if ((size_t)entered->count != size)
        return refuse(preparation, parameter, 0, "has no value");
    memcpy(cells, entered->items, size);
    if (!scalar_is_real(parameter->scalar))
        return true;
    bool is_modgen = preparation->model->dialect == DIALECT_MODGEN, rounds = is_modgen && parameter->decimals >= 0;
    if (rounds)
        transform(parameter, cells, to_decimals);
    if (parameter->form == PARAMETER_HAZ1RATE && !is_modgen)
        transform(parameter, cells, to_hazard);
    if (parameter->extended && parameter->dimensions.count && !extend(preparation, parameter, cells, depth))
        return false;
    if (parameter->extended && depth == 0)
        warn_of_undefined(preparation, parameter, cells);
    if (rounds && parameter->extended)
        transform(parameter, cells, to_decimals);
    if (parameter->form == PARAMETER_HAZ1RATE && is_modgen)
        transform(parameter, cells, to_hazard);
    if (parameter->is_time && !is_modgen && parameter->role == ROLE_SCENARIO)
        transform(parameter, cells, to_finite);
    return parameter->form != PARAMETER_PIECE_LINEAR || check_points(preparation, parameter, cells);
}

static bool parameter_prepare(const Model *model, const Scenario *scenario, int32_t parameter, void *cells,
                              Diags *diags) {
    Preparation preparation = {.model = model, .scenario = scenario, .diags = diags};
    bool prepared = prepare(&preparation, parameter, cells, 0);
    arena_free(&preparation.arena);
    return prepared;
}

static bool is_used_as_entered(const Model *model, const Parameter *parameter) {
    bool is_modgen = model->dialect == DIALECT_MODGEN;
    return !scalar_is_real(parameter->scalar) || parameter->role == ROLE_DERIVED ||
           !(parameter->extended || parameter->form == PARAMETER_HAZ1RATE ||
             parameter->form == PARAMETER_PIECE_LINEAR || (is_modgen ? parameter->decimals >= 0 : parameter->is_time));
}

bool scenario_prepare(Scenario *prepared, const Scenario *entered, const Model *model, Diags *diags) {
    scenario_copy(prepared, entered, model);
    bool valid = true;
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        if (is_used_as_entered(model, parameter))
            continue;
        int32_t size = (int32_t)(parameter->cells * scalar_size(parameter->scalar));
        prepared->values[i] = (Bytes){arena_alloc(&prepared->arena, (size_t)size), size, size};
        valid &= parameter_prepare(model, entered, i, prepared->values[i].items, diags);
    }
    return valid;
}
