// mgvm_model, and the builds that members run.
#include "stdlib/stdlib.h"
#include "tools/libmgvm/handles.h"
#include "tools/libmgvm/open.h"
#include "vm/base/file.h"

// ---- Rebuilds

Rebuild *rebuild_hold(Rebuild *build) {
    build->holders++;
    return build;
}

void rebuild_release(Rebuild *build) {
    if (!build || --build->holders > 0)
        return;
    executable_free(&build->executable);
    model_free(build->model);
    mem_free(build);
}

const char *code_feedbacks(Arena *arena, const Scenario *scenario) {
    Buf code = {.arena = arena};
    FOR_EACH (feedback, scenario->feedbacks)
        if (feedback->coupling == COUPLING_CODE)
            buf_printf(&code, "%s\n%s\n", feedback->path, feedback->settings);
    return buf_text(&code);
}

typedef struct {
    const Model *model;
    const Scenario *scenario;
    Rebuild *build;
} Building;

static void make_build(Attempt *call, void *context) {
    Building *building = context;
    Rebuild *build = building->build = mem_alloc(sizeof(Rebuild));
    build->holders = 1;
    build->model = compile_again(building->model, &(CompileOptions){.observable = true, .coupled = building->scenario},
                                 &call->diags);
    if (!build->model || !executable_init(&build->executable, build->model, stdlib_natives(), &call->diags))
        return;
    build->code = building->scenario ? code_feedbacks(&build->model->arena, building->scenario) : "";
}

// The model's warnings were given when it was opened, and are dropped here.
static mgvm_error *new_build(Rebuild **build, const Model *model, const Scenario *scenario) {
    Building building = {model, scenario, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_MODEL, make_build, &building);
    if (error)
        rebuild_release(building.build);
    *build = error ? NULL : building.build;
    return error;
}

static bool has_code(const Scenario *scenario) {
    FOR_EACH (feedback, scenario->feedbacks)
        if (feedback->coupling == COUPLING_CODE)
            return true;
    return false;
}

Rebuild *rebuild_for(const mgvm_model *model, const Scenario *scenario, Diags *diags) {
    mgvm_model *shared = (mgvm_model *)model;
    Rebuild *build = NULL;
    if (scenario && has_code(scenario))
        return error_take(new_build(&build, model->model, scenario), diags) ? build : NULL;
    pthread_mutex_lock(&shared->lock);
    mgvm_error *error = shared->observable ? NULL : new_build(&shared->observable, model->model, NULL);
    build = shared->observable;
    pthread_mutex_unlock(&shared->lock);
    error_take(error, diags);
    return build ? rebuild_hold(build) : NULL;
}

// ---- Models

static mgvm_model *allocate(mgvm_model **handle) {
    *handle = mem_alloc(sizeof(mgvm_model));
    **handle = (mgvm_model){.holders = 1, .warnings = "", .lock = PTHREAD_MUTEX_INITIALIZER};
    return *handle;
}

void model_borrow(mgvm_model **handle, const Model *model) {
    allocate(handle)->model = model;
    symbols_list(*handle);
}

mgvm_model *model_hold(const mgvm_model *model) {
    mgvm_model *shared = (mgvm_model *)model;
    shared->holders++;
    return shared;
}

void mgvm_model_free(mgvm_model *model) {
    if (!model || --model->holders > 0)
        return;
    rebuild_release(model->observable);
    model_free(model->owned);
    arena_free(&model->arena);
    pthread_mutex_destroy(&model->lock);
    mem_free(model);
}

typedef struct {
    const char *path;
    mgvm_model *model;
} ModelFile;

static void open_model(Attempt *call, void *context) {
    ModelFile *file = context;
    mgvm_model *handle = allocate(&file->model);
    handle->model = handle->owned = model_open(file->path, &(CompileOptions){0}, &call->diags);
    if (!handle->model)
        return;
    // The host may well change its working folder.
    Sources *sources = &handle->owned->sources;
    if (sources->frozen)
        handle->folder = path_folder(&handle->arena, path_absolute(&handle->arena, file->path));
    else
        sources->root = path_absolute(&handle->arena, sources->root);
    Buf warnings = {.arena = &handle->arena};
    diags_format(&call->diags, false, &warnings);
    handle->warnings = buf_text(&warnings);
    symbols_list(handle);
}

mgvm_error *mgvm_model_open(const char *path, mgvm_model **model) {
    ModelFile file = {path, NULL};
    mgvm_error *error = attempt(MGVM_ERROR_MODEL, open_model, &file);
    if (error)
        mgvm_model_free(file.model);
    *model = error ? NULL : file.model;
    return error;
}

static void save_model(Attempt *call, void *context) {
    const ModelFile *file = context;
    model_save(file->model->model, file->path, &call->diags);
}

mgvm_error *mgvm_model_save(const mgvm_model *model, const char *path) {
    return attempt(MGVM_ERROR_INPUT, save_model, &(ModelFile){path, (mgvm_model *)model});
}

const char *mgvm_model_name(const mgvm_model *model) {
    return model->model->name;
}

const char *mgvm_model_warnings(const mgvm_model *model) {
    return model->warnings;
}

bool mgvm_model_is_time_based(const mgvm_model *model) {
    return model->model->time_based;
}
