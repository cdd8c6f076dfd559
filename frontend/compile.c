// Runs the stages of the compiler in their order.
#include "frontend/frontend.h"
#include "frontend/lint/lint.h"
#include "frontend/lower/lower.h"
#include "frontend/salvage.h"
#include "vm/data/defaults.h"
#include "vm/image/image.h"

enum { MOST_ATTEMPTS = 12 };

// All that a compilation owns, so that it can be freed when memory runs out.
typedef struct {
    const char *folder; // or else
    const Model *image;
    const CompileOptions *options;
    Model *model;
    Arena arena;
    Program program;
    Salvage salvage;
    Diags found; // by the attempt under way
} Compilation;

// The stage whose errors ended an attempt.
typedef enum { COMPILED, IN_SYNTAX, IN_DECLARATIONS, IN_CODE } Ending;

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

static void copy_sources(Model *model, const Model *image) {
    model->name = arena_string(&model->arena, image->name);
    FOR_EACH (file, image->sources.files)
        if (file->origin == SOURCE_MODEL)
            sources_add(&model->sources, arena_string(&model->arena, file->path),
                        arena_copy(&model->arena, file->text, file->size), file->size, SOURCE_MODEL);
    model->sources.root = image->sources.root ? arena_string(&model->arena, image->sources.root) : NULL;
    model->sources.frozen = true;
}

static void start_attempt(Compilation *compilation) {
    if (compilation->model)
        model_free(compilation->model);
    compilation->model = NULL;
    arena_free(&compilation->arena);
    diags_free(&compilation->found);
    Model *model = compilation->model = model_new();
    if (compilation->image)
        copy_sources(model, compilation->image);
    else
        model->sources.root = arena_string(&model->arena, compilation->folder);
    model->sources.trail = compilation->options->trail;
}

// Mistakes in parameter files are reported together with those in code.
static Ending run_stages(Compilation *compilation, bool salvages) {
    Diags *diags = &compilation->found;
    const CompileOptions *options = compilation->options;
    Arena *arena = &compilation->arena;
    Model *model = compilation->model;
    Program *program = &compilation->program;
    Declarations declarations;
    Checked checked = {.remarks = options->warns ? ARENA_NEW(arena, Remarks) : NULL};
    IrProgram linear = {.arena = arena};
    if (!parse_model(arena, model, options->coupled, program, diags) && !(salvages && program->is_partial))
        return IN_SYNTAX;
    if (salvages)
        salvage_prune(&compilation->salvage, arena, program);
    if (!declare_model(arena, program, model, options->observable, &declarations, diags))
        return IN_DECLARATIONS;
    bool is_sound = check_model(arena, program, &declarations, model, &checked, diags) && !salvages;
    if (is_sound && options->warns)
        lint_model(arena, program, &checked, model, diags);
    if (!parameters_read_defaults(model, checked.parameters_used, diags) || !is_sound)
        return IN_CODE;
    model->digest = digest_of(&model->sources);
    lower_program(&checked, model, &linear);
    return emit_program(&linear, model, !options->unoptimized, diags) && image_verify(model, model->name, diags)
               ? COMPILED
               : IN_CODE;
}

static bool run_attempts(Compilation *compilation, Diags *diags) {
    Salvage *salvage = &compilation->salvage;
    int32_t earlier = diags->list.count;
    Ending ending = IN_SYNTAX;
    bool goes_on = true;
    for (int attempt = 0; goes_on && attempt < MOST_ATTEMPTS; attempt++) {
        start_attempt(compilation);
        ending = run_stages(compilation, attempt > 0);
        goes_on = salvage_note_faults(salvage, &compilation->found) && ending != IN_CODE &&
                  (ending != IN_SYNTAX || compilation->program.is_partial);
        if (ending == IN_DECLARATIONS)
            salvage_prune(salvage, &compilation->arena, &compilation->program);
        if (ending == COMPILED || (ending == IN_SYNTAX && attempt == 0))
            diags_append(diags, &compilation->found);
        else
            salvage_report(salvage, &compilation->program, &compilation->model->sources, &compilation->found, diags);
    }
    compilation->model->sources.trail = NULL;
    diags_sort(diags, earlier);
    diags_fold_unknown(diags);
    return ending == COMPILED;
}

static Model *compile(Compilation *compilation, Diags *diags) {
    volatile bool compiled = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        compiled = run_attempts(compilation, diags);
    else
        diag_out_of_memory(diags);
    mem_guard_pop(&guard);
    arena_free(&compilation->arena);
    arena_free(&compilation->salvage.arena);
    diags_free(&compilation->found);
    if (!compiled && compilation->model)
        model_free(compilation->model);
    return compiled ? compilation->model : NULL;
}

Model *compile_folder(const char *folder, const CompileOptions *options, Diags *diags) {
    return compile(&(Compilation){.folder = folder, .options = options}, diags);
}

Model *compile_again(const Model *image, const CompileOptions *options, Diags *diags) {
    return compile(&(Compilation){.image = image, .options = options}, diags);
}
