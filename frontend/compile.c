// Runs the stages of the compiler in their order.
#include "frontend/frontend.h"
#include "frontend/lint/lint.h"
#include "frontend/lower/lower.h"
#include "vm/base/map.h"
#include "vm/data/parameters.h"
#include "vm/image/image.h"

// Of code and Default together, since the record of a run gives only what differs from Default.
static uint64_t digest_of(const Sources *sources) {
    uint64_t digest = 0;
    FOR_EACH (file, sources->files) {
        if (file->origin != SOURCE_MODEL)
            continue;
        uint64_t words[] = {digest, hash_bytes(file->text, file->size)};
        digest = hash_bytes(words, sizeof words);
    }
    return digest;
}

// Mistakes in parameter files are reported together with those in code.
static bool run_stages(Arena *arena, Model *model, const CompileOptions *options, Diags *diags) {
    Program program = {0};
    Declarations declarations;
    Checked checked = {.remarks = options->warns ? ARENA_NEW(arena, Remarks) : NULL};
    IrProgram linear = {.arena = arena};
    if (!parse_model(arena, model, options->coupled, &program, diags) ||
        !declare_model(arena, &program, model, options->observable, &declarations, diags))
        return false;
    bool is_sound = check_model(arena, &program, &declarations, model, &checked, diags);
    if (is_sound && options->warns)
        lint_model(arena, &program, &checked, model, diags);
    if (!parameters_read_defaults(model, checked.parameters_used, diags) || !is_sound)
        return false;
    model->digest = digest_of(&model->sources);
    lower_program(&checked, model, &linear);
    return emit_program(&linear, model, !options->unoptimized, diags) && image_verify(model, model->name, diags);
}

static void copy_sources(Model *model, const Model *image) {
    model->name = arena_string(&model->arena, image->name);
    FOR_EACH (file, image->sources.files)
        if (file->origin == SOURCE_MODEL)
            sources_add(&model->sources, arena_string(&model->arena, file->path),
                        arena_copy(&model->arena, file->text, file->size), file->size, SOURCE_MODEL);
    model->sources.root = image->sources.root ? arena_string(&model->arena, image->sources.root) : NULL;
    model->sources.frozen = true;
}

// Either `folder` or `image` is NULL.
static Model *compile(const char *folder, const Model *image, const CompileOptions *options, Diags *diags) {
    Model *volatile model = NULL;
    Arena *volatile arena = NULL;
    volatile bool compiled = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        model = model_new();
        arena = mem_alloc(sizeof(Arena));
        if (image)
            copy_sources(model, image);
        else
            model->sources.root = arena_string(&model->arena, folder);
        model->sources.trail = options->trail;
        compiled = run_stages(arena, model, options, diags);
        model->sources.trail = NULL;
    } else {
        diag_out_of_memory(diags);
    }
    mem_guard_pop(&guard);
    if (arena)
        arena_free(arena);
    mem_free(arena);
    if (!compiled && model)
        model_free(model);
    return compiled ? model : NULL;
}

Model *compile_folder(const char *folder, const CompileOptions *options, Diags *diags) {
    return compile(folder, NULL, options, diags);
}

Model *compile_again(const Model *image, const CompileOptions *options, Diags *diags) {
    return compile(NULL, image, options, diags);
}
