// The order of checking: note all declarations, check what the roots reach, and then what the model never calls.
#include "frontend/check/checker.h"
#include "vm/image/layout.h"

static void make_types(Checker *checker) {
    Arena *arena = checker->arena;
    for (BuiltinType builtin = BUILTIN_VOID; builtin <= BUILTIN_AUTO; builtin++) {
        TypeKind kind = builtin == BUILTIN_VOID ? TYPE_VOID : builtin == BUILTIN_AUTO ? TYPE_AUTO : TYPE_NUMBER;
        checker->builtins[builtin] =
            type_new(arena, (Type){.kind = kind, .builtin = builtin, .name = builtin_name(builtin)});
    }
    checker->error_type = type_new(arena, (Type){.kind = TYPE_ERROR, .name = "?"});
    checker->null_type = type_new(arena, (Type){.kind = TYPE_NULL, .name = "nullptr_t"});
    checker->no_type = type_new(arena, (Type){.kind = TYPE_NONE, .name = "{...}"});
    checker->error = tree_new(checker, TREE_ERROR, checker->error_type, (Pos){0});
}

static void declare_everything(Checker *checker, const Program *program) {
    checker->at.scope = checker->global = scope_new(checker, SCOPE_NAMESPACE, NULL);
    checker->std = scope_new(checker, SCOPE_NAMESPACE, checker->global);
    name_add(checker, checker->global, NAME_NAMESPACE, "std", NULL)->inner = checker->std;
    PUSH(checker, &checker->global->usings, checker->std);
    declare_islands(checker);
    const Nodes lists[] = {checker->declarations->constants, program->code, checker->declarations->code};
    declare_all(checker, checker->global, lists, COUNT_OF(lists));
    FOR_EACH (at, checker->entities) {
        EntityType *entity = &checker->model->entities.items[(*at)->entity];
        record_lay_out(checker, *at);
        if ((*at)->size > MEMORY_SLACK / 2)
            fail(checker, entity->doc.pos, "%s is larger than the limit of %d KB for an entity", entity->name,
                 MEMORY_SLACK / 2 / 1024);
        entity->size = (uint32_t)(*at)->size;
    }
}

static Routine *find_root(Checker *checker, const Root *root) {
    Scope *scope = root->entity ? type_spelt(checker, root->entity)->record->scope : checker->global;
    Name *name = find_in(checker, scope, root->name);
    Routines routines = {0};
    if (name && name->kind == NAME_ROUTINE)
        gather_routines(checker, name, &routines);
    Routine *best = NULL;
    FOR_EACH (routine, routines)
        if (!(*routine)->is_generic && (!best || (*routine)->node->a->list.count < best->node->a->list.count))
            best = *routine;
    if (!best)
        fail(checker, (Pos){0}, "the model has no function '%s'; does it use the modules that its model_type needs?",
             root->name);
    return best;
}

// The machine takes the time of an event as a double.
static void check_time_function(Checker *checker, const Routine *routine) {
    const Type *result = routine->type->target;
    if (!is_floating(result) && result->kind != TYPE_ERROR)
        fail(checker, routine->node->pos, "the event time function '%s' must return a Time, not %s", routine->name,
             SHOWN(checker, result));
}

static void check_reached(Checker *checker, int32_t *done) {
    for (; *done < checker->out->routines.count; ++*done)
        check_routine(checker, checker->out->routines.items[*done]);
}

// Checking an initializer may bring more functions into use, and checking those more variables.
static void check_used(Checker *checker, int32_t *done) {
    for (int32_t i = 0; i < checker->variables.count; i++) {
        Name *name = checker->variables.items[i];
        if (author_of(checker, name->pos) == BY_MODEL && !(name->node->flags & FLAG_EXTERN && !name->node->b))
            resolve_global(checker, name, name->pos);
    }
    check_reached(checker, done);
    Routine *start = start_routine(checker);
    start->is_root = true;
    checker->model->entries[ENTRY_START] = start->index;
    check_reached(checker, done);
}

// C++ would refuse these functions' mistakes too. What they use is left out of the image.
static void check_unreached(Checker *checker) {
    Model *model = checker->model;
    Checked kept = *checker->out;
    uint32_t static_size = model->static_size;
    int32_t data_size = model->data.count;
    checker->unreached = true;
    for (int32_t i = 0; i < checker->all.count; i++) {
        Routine *routine = checker->all.items[i];
        if (routine->author != BY_MODEL || routine->is_generic || (routine->record && routine->record->template))
            continue;
        Scope *scope = routine->record ? routine->record->scope : routine->scope;
        merge_declarations(checker, map_get(&scope->names, routine->is_constructor ? "" : routine->name));
        if (!routine->same)
            check_routine(checker, routine);
    }
    checker->out->routines.count = kept.routines.count;
    checker->out->changes_constants = kept.changes_constants;
    model->static_size = static_size;
    model->data.count = data_size;
}

static void place_literals(Checker *checker) {
    Model *model = checker->model;
    uint64_t address = align_up(model->static_size, 8), end = align_up(address + (uint64_t)model->data.count, 8);
    if (end > INT32_MAX)
        fail(checker, (Pos){0}, "parameters, global variables and literals take more than the limit of 2 GB");
    model->data_address = (uint32_t)address;
    model->static_size = (uint32_t)end;
}

bool check_model(Arena *arena, const Program *program, const Declarations *declarations, Model *model, Checked *checked,
                 Diags *diags) {
    Checker *checker = ARENA_NEW(arena, Checker);
    *checker = (Checker){.arena = arena,
                         .model = model,
                         .program = program,
                         .declarations = declarations,
                         .diags = diags,
                         .out = checked,
                         .modgen = program->dialect == DIALECT_MODGEN};
    checked->parameters_used = ARENA_ARRAY(arena, bool, model->parameters.count + 1);
    int errors = diags->errors;
    int32_t done = 0;
    Routines timers = {0}, of_cases = {0};
    make_types(checker);
    declare_everything(checker, program);
    FOR_EACH (root, declarations->roots) {
        Routine *routine = find_root(checker, root);
        if (!routine)
            continue;
        use_routine(checker, routine, (Pos){0});
        routine->is_root = true;
        *root->index = routine->index;
        if (root->is_time_function)
            check_time_function(checker, *PUSH(checker, &timers, routine));
        if (root->per_case)
            PUSH(checker, &of_cases, routine);
    }
    check_used(checker, &done);
    if (diags->errors == errors)
        follow_calls(checker, timers, of_cases);
    remark_reached(checker);
    check_unreached(checker);
    place_literals(checker);
    return diags->errors == errors;
}
