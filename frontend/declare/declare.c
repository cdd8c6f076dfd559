// Runs the steps of declaring in their order; declarer.h describes them.
#include "frontend/declare/declarer.h"
#include "frontend/declare/publish.h"

static bool same_words(const Node *a, const Node *b) {
    return a && b ? a->kind == b->kind && a->op == b->op && a->name == b->name : a == b;
}

static bool is_replaced_by(const Node *earlier, const Node *later) {
    bool same = same_words(earlier, later) && same_words(earlier->a, later->a) && earlier->flags == later->flags;
    if (earlier->kind != NODE_PARAMETER)
        return same;
    same &= earlier->list.count == later->list.count && earlier->integer == later->integer;
    for (int32_t i = 0; same && i < earlier->list.count; i++)
        same = same_words(earlier->list.items[i], later->list.items[i]);
    return same;
}

// As in OpenM++, a parameter may be declared again alike, and the last declaration of a group is the one that counts.
static void drop_replaced(Declarer *declarer) {
    Nodes *islands = &declarer->program->islands;
    Map latest = {0};
    int32_t first = islands->count;
    for (int32_t i = islands->count; i-- > 0;) {
        Node *node = islands->items[i];
        bool may_repeat = node->name && (node->kind == NODE_LISTING || (node->kind == NODE_PARAMETER && !node->b));
        const Node *later = may_repeat ? map_get(&latest, node->name) : NULL;
        if (may_repeat && !later)
            map_put(declarer->arena, &latest, node->name, node);
        if (!later || !is_replaced_by(node, later))
            islands->items[--first] = node;
    }
    if (first > 0)
        *islands = (Nodes){islands->items + first, islands->count - first, islands->count - first};
}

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
    drop_replaced(declarer);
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
