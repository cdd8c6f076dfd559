// Runs the steps of declaring in their order; declarer.h describes them.
#include "frontend/declare/declarer.h"
#include "frontend/declare/publish.h"

// Anonymous identities are numbered as they appear, and their numbers decide the order of their reactions.
static void resolve_islands(Declarer *declarer) {
    FOR_EACH (island, declarer->program->islands) {
        const Node *node = *island;
        if (node->kind == NODE_ENTITY)
            resolve_members(declarer, node);
        else if (node->kind == NODE_SET)
            declare_set(declarer, node);
        else if (node->kind == NODE_TABLE)
            declare_table(declarer, node);
        else if (node->kind == NODE_LISTING && node->op == LISTING_TRACK)
            resolve_track(declarer, node);
    }
}

static void declare_symbols(Declarer *declarer) {
    read_code(declarer);
    declare_settings(declarer);
    declare_enumerations(declarer);
    declare_parameters(declarer);
    declare_entities(declarer);
    declare_links(declarer);
    resolve_islands(declarer);
    declare_events(declarer);
    analyse_fields(declarer);
    publish_model(declarer->arena, declarer->program, declarer->model, declarer->diags);
}

static void plan_entities(Declarer *declarer) {
    maintain_fields(declarer);
    maintain_tables(declarer);
    maintain_sets(declarer);
    FOR_EACH (entity, declarer->entities) {
        maintain_events(declarer, *entity);
        maintain_streams(declarer, *entity);
        maintain_track(declarer, *entity);
    }
    FOR_EACH (entity, declarer->entities)
        lay_out_entity(declarer, *entity);
}

static void write_code(Declarer *declarer) {
    write_settings(declarer);
    FOR_EACH (entity, declarer->entities) {
        write_fields(declarer, *entity);
        write_events(declarer, *entity);
        write_hooks(declarer, *entity);
        write_life(declarer, *entity);
        write_streams(declarer, *entity);
    }
    write_dispatch(declarer);
    write_sets(declarer);
    write_lookups(declarer);
    write_validation(declarer);
    write_phases(declarer);
    if (declarer->observable) {
        write_refreshers(declarer);
        write_feedbacks(declarer);
    }
    write_enumerations(declarer); // last, because it writes only the members that some code mentions
    Parser *parser = declarer->program->parser;
    declarer->out->constants = parse_generated(parser, "<constants>", buf_text(&declarer->constants));
    declarer->out->code = parse_generated(parser, "<declarations>", buf_text(&declarer->code));
}

bool declare_model(Arena *arena, Program *program, Model *model, bool observable, Declarations *declarations,
                   Diags *diags) {
    Declarer declarer = {
        .arena = arena,
        .program = program,
        .model = model,
        .out = declarations,
        .diags = diags,
        .observable = observable,
        .modgen = program->dialect == DIALECT_MODGEN,
        .constants = {.arena = arena},
        .code = {.arena = arena},
    };
    int errors = diags->errors;
    *declarations = (Declarations){0};
    declare_symbols(&declarer);
    if (diags->errors > errors)
        return false;
    read_parameter_initializers(&declarer);
    plan_entities(&declarer);
    write_code(&declarer);
    return diags->errors == errors;
}
