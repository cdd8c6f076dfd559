// Runs the steps of publishing, after declaring the symbols that exist only to be shown: modules and messages.
#include <string.h>

#include "frontend/declare/publisher.h"

const char *publish_file_name(const Publisher *publisher, uint32_t file) {
    const char *path = file ? sources_file(&publisher->model->sources, file)->path : "";
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static void declare_modules(Publisher *publisher) {
    Model *model = publisher->model;
    FOR_EACH (file, *parser_modules(publisher->program->parser)) {
        if (sources_file(&model->sources, *file)->origin != SOURCE_MODEL)
            continue;
        const char *name = arena_string(&model->arena, publish_file_name(publisher, *file));
        VEC_PUSH(&model->arena, &model->modules, (Symbol){name, {.pos = {*file, 0}, .end = {*file, 0}}});
    }
}

static void declare_messages(Publisher *publisher) {
    Model *model = publisher->model;
    FOR_EACH (island, publisher->program->islands) {
        if ((*island)->kind != NODE_SETTING || strcmp((*island)->name, "string") != 0)
            continue;
        FOR_EACH (name, (*island)->list) {
            Doc doc = {.pos = (*name)->pos, .end = (*name)->pos};
            VEC_PUSH(&model->arena, &model->messages, (Symbol){arena_string(&model->arena, (*name)->name), doc});
        }
    }
}

void publish_model(Arena *arena, const Program *program, Model *model, Diags *diags) {
    Publisher publisher = {.arena = arena, .program = program, .model = model, .diags = diags, .key = {.arena = arena}};
    publish_read_comments(&publisher);
    declare_modules(&publisher);
    declare_messages(&publisher);
    publish_declare_groups(&publisher);
    publish_explicit_names(&publisher);
    publish_labels(&publisher);
    publish_formulas(&publisher);
    publish_final_names(&publisher);
    publish_selections(&publisher);
}
