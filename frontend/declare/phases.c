// The phases of a member. Each module may have its own PreSimulation, PostSimulation and UserTables: those without a
// number run in order of appearance, and then those with one, such as PreSimulation2, in order of number.
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

void root_add(Declarer *declarer, const Entity *entity, const char *name, int32_t *index, bool is_time_function) {
    Parser *parser = declarer->program->parser;
    Root root = {entity ? parser_intern(parser, entity->name) : NULL, parser_intern(parser, name), index,
                 is_time_function, .per_case = entity != NULL};
    VEC_PUSH(declarer->arena, &declarer->out->roots, root);
}

// Returns false when the function is not of the family.
static bool read_suffix(const Node *node, const char *family, int *number) {
    size_t length = strlen(family);
    if (node->kind != NODE_FUNCTION || !node->b || node->c || strncmp(node->name, family, length) != 0)
        return false;
    const char *suffix = node->name + length;
    size_t digits = strspn(suffix, "0123456789");
    *number = digits ? (int)strtol(suffix, NULL, 10) : -1;
    return !suffix[digits] && digits < 9 && (digits < 2 || suffix[0] != '0');
}

// Gives the functions of a family distinct names, and returns their calls.
static Reactions gather(Declarer *declarer, const char *family, const char *call) {
    Reactions calls = {0};
    int unnumbered = 0;
    FOR_EACH (at, declarer->program->code) {
        Node *node = *at;
        int number = 0;
        if (!read_suffix(node, family, &number))
            continue;
        if (number < 0 && unnumbered++ > 0)
            node->name = parser_intern(declarer->program->parser, TEXT(declarer, "%s__%d", family, unnumbered));
        reaction_add(declarer, &calls, (Reaction){.code = TEXT(declarer, call, node->name), .order = {number, 0, ""}});
    }
    return calls;
}

static void write_family(Declarer *declarer, const char *family) {
    Reactions calls = gather(declarer, family, "%s();");
    write_reactions(declarer, &calls);
}

void write_phases(Declarer *declarer) {
    int32_t *entries = declarer->model->entries;
    Reactions validations = gather(declarer, "ValidateParameters", "__validated(%s(SCENARIO_RUN_EVENT));");
    WRITE(declarer, "void __before_simulation() {\n__prepare();\n");
    if (is_mentioned(declarer, "IRunOptions") && definition_of(declarer, NULL, "ProcessDevelopmentOptions"))
        WRITE(declarer, "{ openm::IRunOptions __options; ProcessDevelopmentOptions(&__options); }\n");
    if (declarer->modgen) // OpenM++ never calls them
        write_reactions(declarer, &validations);
    write_family(declarer, "PreSimulation");
    WRITE(declarer, "}\nvoid __after_simulation() {\n");
    write_family(declarer, "PostSimulation");
    write_family(declarer, "UserTables");
    WRITE(declarer, "}\n");
    root_add(declarer, NULL, "__before_simulation", &entries[ENTRY_PREPARE], false);
    root_add(declarer, NULL, "__simulate", &entries[ENTRY_SIMULATE], false);
    root_add(declarer, NULL, "__scale", &entries[ENTRY_SCALE], false);
    root_add(declarer, NULL, "__after_simulation", &entries[ENTRY_FINISH], false);
    if (!declarer->model->time_based && definition_of(declarer, NULL, "CaseSimulation")) {
        root_add(declarer, NULL, "CaseSimulation", ARENA_NEW(declarer->arena, int32_t), false);
        VEC_LAST(declarer->out->roots).per_case = true;
    }
}
