// The Default scenario from the model's folder, and the step from values as entered to values as model code sees them.
#include "vm/data/parameters.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/reader.h"
#include "vm/data/scenario.h"

static Reader model_reader(Model *model, Diags *diags) {
    return (Reader){.model = model,
                    .sources = &model->sources,
                    .diags = diags,
                    .keep = &model->arena,
                    .members = &model->default_members,
                    .is_default = true};
}

typedef struct {
    Parameter *parameter;
    Pos pos;
} Initializer;

static void read_initializer(Reader *reader, void *context) {
    const Initializer *initializer = context;
    Parameter *parameter = initializer->parameter;
    if (parameter->role == ROLE_DERIVED) {
        diag_add(reader->diags, DIAG_WARNING, reader->sources, initializer->pos,
                 "the model computes %s, so this value is not used", parameter->name);
        return;
    }
    parameter->role = ROLE_FIXED;
    int32_t index = (int32_t)(parameter - reader->model->parameters.items);
    if (!read_dat_initializer(reader, index, initializer->pos, &parameter->initial))
        parameter->initial = reader_new_cells(reader, parameter); // so that it is not also reported as missing
}

bool parameter_read_initializer(Model *model, int32_t parameter, Pos pos, Diags *diags) {
    Reader reader = model_reader(model, diags);
    return reader_run(&reader, read_initializer, &(Initializer){&model->parameters.items[parameter], pos});
}

// Base.scex, or else the only scenario that there is.
static const char *find_scex(Reader *reader) {
    static const char *const folders[] = {"", "code", "parameters/Default"};
    const char *other = NULL;
    int others = 0;
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        Strings paths = sources_list(reader->sources, folders[i]);
        FOR_EACH (path, paths) {
            if (strcasecmp(path_name(*path), "Base.scex") == 0)
                return *path;
            if (text_ends_with(*path, ".scex") && others++ == 0)
                other = *path;
        }
    }
    return others == 1 ? other : NULL;
}

// The settings that a Modgen scenario may leave out, because they are off or mean nothing to this kind of model.
static bool is_optional_setting(const Model *model, const char *name) {
    return model->dialect == DIALECT_MODGEN &&
           (strcmp(name, "SimulatedPopulation") == 0 || strcmp(name, "PopulationScaling") == 0 ||
            strcmp(name, model->time_based ? "SimulationCases" : "SimulationEnd") == 0);
}

static void report_missing(Reader *reader, const Parameter *parameter, const char *scex) {
    bool is_modgen = reader->model->dialect == DIALECT_MODGEN;
    const char *where = scex ? scex : is_modgen ? "Base.scex and the .dat files that it names" : "parameters/Default";
    reader_error(reader, parameter->doc.pos, "the parameter %s has no value in %s%s", parameter->name, where,
                 scex ? " or the files that it names" : "");
}

typedef struct {
    Model *model;
    const bool *used;
} Defaults;

static bool is_needed(const Defaults *defaults, int32_t index) {
    bool needed = defaults->used[index] || defaults->model->parameters.items[index].extended;
    FOR_EACH (parameter, defaults->model->parameters)
        needed |= parameter->extend_index == index;
    FOR_EACH (table, defaults->model->tables)
        needed |= table->parameter == index;
    return needed || defaults->model->dialect == DIALECT_MODGEN;
}

// OpenM++ builds a model with such a parameter, and leaves it out of the scenario.
static void leave_unused(Reader *reader, Parameter *parameter) {
    diag_add(reader->diags, DIAG_WARNING, reader->sources, parameter->doc.pos,
             "the parameter %s has no value in parameters/Default, and is not used", parameter->name);
    parameter->initial = reader_new_cells(reader, parameter);
    parameter->role = ROLE_FIXED;
}

static void read_defaults(Reader *reader, void *context) {
    const Defaults *defaults = context;
    Model *model = defaults->model;
    int32_t count = model->parameters.count;
    reader->values = ARENA_ARRAY(&reader->scratch, Bytes, count);
    for (int32_t i = 0; i < count; i++)
        if (model->parameters.items[i].initial.count)
            reader->given[i] = model->parameters.items[i].doc.pos;
    reader_read_folder(reader, "parameters/Fixed");
    for (int32_t i = 0; i < count; i++)
        if (reader->values[i].count)
            model->parameters.items[i].role = ROLE_FIXED;
    const char *scex = model->dialect == DIALECT_MODGEN ? find_scex(reader) : NULL;
    if (scex)
        reader_read_path(reader, scex, (Pos){0});
    else
        reader_read_folder(reader, "parameters/Default");
    for (int32_t i = 0; i < count; i++) {
        Parameter *parameter = &model->parameters.items[i];
        if (reader->values[i].count)
            parameter->initial = reader->values[i];
        else if (parameter->role == ROLE_DERIVED || reader->given[i].file || reader->incomplete)
            continue;
        else if (is_optional_setting(model, parameter->name))
            parameter->initial = reader_new_cells(reader, parameter);
        else if (is_needed(defaults, i))
            report_missing(reader, parameter, scex);
        else
            leave_unused(reader, parameter);
    }
}

bool parameters_read_defaults(Model *model, const bool *used, Diags *diags) {
    Reader reader = model_reader(model, diags);
    return reader_run(&reader, read_defaults, &(Defaults){model, used});
}

// ---- Values as model code sees them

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
    for (int32_t level = 0; level < levels->size; level++)
        values[level] = cell_real(series->scalar, cells, offset + level);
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
    const Bytes *entered = preparation->scenario ? &preparation->scenario->values[index] : &parameter->initial;
    size_t size = (size_t)parameter->cells * (size_t)scalar_size(parameter->scalar);
    if (parameter->scalar == SCALAR_TEXT)
        return true;
    if ((size_t)entered->count != size) {
        memset(cells, 0, size);
        return parameter->role == ROLE_DERIVED || refuse(preparation, parameter, 0, "has no value");
    }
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
    if (rounds && parameter->extended)
        transform(parameter, cells, to_decimals);
    if (parameter->form == PARAMETER_HAZ1RATE && is_modgen)
        transform(parameter, cells, to_hazard);
    if (parameter->is_time && !is_modgen && parameter->role == ROLE_SCENARIO)
        transform(parameter, cells, to_finite);
    return parameter->form != PARAMETER_PIECE_LINEAR || check_points(preparation, parameter, cells);
}

bool parameter_prepare(const Model *model, const Scenario *scenario, int32_t parameter, void *cells, Diags *diags) {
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
