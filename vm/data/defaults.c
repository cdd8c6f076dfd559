#include "vm/data/defaults.h"

#include <string.h>
#include <strings.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/reader.h"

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
