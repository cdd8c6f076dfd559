#include "tools/libmgvm/open.h"

#include <strings.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/staging.h"
#include "vm/image/image.h"

static Model *open_image(const char *path, const CompileOptions *options, Diags *diags) {
    Arena arena = {0};
    char *bytes;
    size_t size;
    bool stale = false;
    const char *problem = file_read(&arena, path, &bytes, &size);
    if (problem)
        diag_file_error(diags, path, "cannot be read: %s", problem);
    Model *image = problem ? NULL : image_load(bytes, size, path, &stale, diags);
    arena_free(&arena);
    if (!image || !(stale || options->unoptimized || options->warns || options->observable))
        return image;
    Model *model = compile_again(image, options, diags);
    model_free(image);
    return model;
}

Model *model_open(const char *path, const CompileOptions *options, Diags *diags) {
    if (path_is_folder(path))
        return compile_folder(path, options, diags);
    if (!text_ends_with(path, ".mpp") && !text_ends_with(path, ".ompp"))
        return open_image(path, options, diags);
    diag_file_error(diags, path, "is one module of a model; name the model's folder");
    return NULL;
}

bool model_save(const Model *model, const char *path, Diags *diags) {
    Buf image = {0};
    image_write(model, &image);
    bool saved = file_replace(path, image.text, image.length, diags);
    buf_free(&image);
    return saved;
}

int32_t model_language(const Model *model, const char *code, Diags *diags) {
    if (!code)
        return 0;
    for (int32_t i = 0; i < model->languages.count; i++)
        if (strcasecmp(model->languages.items[i].name, code) == 0)
            return i;
    Buf known = {0};
    FOR_EACH (language, model->languages)
        buf_printf(&known, "%s%s", known.length ? ", " : "; it has ", language->name);
    diag_error(diags, "the model has no language '%s'%s", code, buf_text(&known));
    buf_free(&known);
    return NONE;
}
