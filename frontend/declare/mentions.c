// What declarations need to know of the model's function code: what it defines, the names that it mentions, and its
// random streams.
#include <ctype.h>
#include <string.h>

#include "frontend/declare/declarer.h"

enum { MAX_STREAM = 1000000 };

static const char *const DRAWS[] = {"RandUniform", "RandNormal",  "RandLogistic",
                                    "RandPoisson", "RandDeviate", "RandomStream"};

bool is_mentioned(const Declarer *declarer, const char *name) {
    return map_get(&declarer->mentions, name) != NULL;
}

void mention(Declarer *declarer, const char *name) {
    map_put(declarer->arena, &declarer->mentions, name, name);
}

Node *definition_of(const Declarer *declarer, const Entity *entity, const char *name) {
    return map_get(&declarer->definitions, entity ? TEXT(declarer, "%s::%s", entity->name, name) : name);
}

// It loops down the left operand, where a long sum is deep.
void visit_nodes(Declarer *declarer, Node *node, NodeVisit *visit, void *context) {
    for (; node; node = node->a) {
        visit(declarer, node, context);
        visit_nodes(declarer, node->b, visit, context);
        visit_nodes(declarer, node->c, visit, context);
        visit_nodes(declarer, node->d, visit, context);
        FOR_EACH (item, node->list)
            visit_nodes(declarer, *item, visit, context);
    }
}

// ---- Streams

static bool is_draw(const Node *node) {
    if (node->kind != NODE_CALL || !is_name(node->a, NULL) || node->a->name[0] != 'R')
        return false;
    for (size_t i = 0; i < COUNT_OF(DRAWS); i++)
        if (strcmp(node->a->name, DRAWS[i]) == 0)
            return true;
    return false;
}

int32_t claim_stream(Declarer *declarer, const Node *call) {
    Model *model = declarer->model;
    if (call->list.count == 0)
        return model->streams++;
    const Node *number = call->list.items[0];
    if (number->kind != NODE_INTEGER)
        return NONE;
    if (number->integer < 0 || number->integer > MAX_STREAM) {
        DECLARE_ERROR(declarer, number->pos, "a random stream is a number from 1 to %d", MAX_STREAM);
        return NONE;
    }
    if (number->integer >= model->streams)
        model->streams = (int32_t)number->integer + 1;
    return (int32_t)number->integer;
}

// Modgen numbers the draws that have no stream; OpenM++ asks the modeller to.
static void number_draw(Declarer *declarer, Node *call) {
    int32_t stream = claim_stream(declarer, call);
    if (!declarer->modgen)
        DECLARE_ERROR(declarer, call->a->pos, "%s needs a random stream; %d is unused", call->a->name, stream);
    Node *number = node_new(declarer, NODE_INTEGER, call->pos);
    number->op = BUILTIN_INT;
    number->integer = stream;
    VEC_PUSH(declarer->arena, &call->list, number);
}

// ---- The tree

static void note_node(Declarer *declarer, Node *node, void *context) {
    Nodes *unnumbered = context;
    if (node->kind == NODE_NAME)
        mention(declarer, node->name);
    else if (is_draw(node) && node->list.count)
        claim_stream(declarer, node);
    else if (is_draw(node) && strcmp(node->a->name, "RandomStream") != 0)
        VEC_PUSH(declarer->arena, unnumbered, node);
}

static void note_island_draw(Declarer *declarer, Node *node, void *context) {
    if (is_draw(node))
        note_node(declarer, node, context);
}

static void note_definitions(Declarer *declarer, Nodes nodes) {
    FOR_EACH (at, nodes) {
        Node *node = *at;
        if (node->kind == NODE_GROUP)
            note_definitions(declarer, node->list);
        if (node->kind != NODE_FUNCTION || !node->b)
            continue;
        const char *key = node->c && node->c->name ? TEXT(declarer, "%s::%s", node->c->name, node->name) : node->name;
        if (!map_get(&declarer->definitions, key))
            map_put(declarer->arena, &declarer->definitions, key, node);
    }
}

void read_code(Declarer *declarer) {
    Nodes unnumbered = {0};
    declarer->model->streams = 1;
    note_definitions(declarer, declarer->program->code);
    FOR_EACH (node, declarer->program->code) {
        uint32_t file = (*node)->pos.file;
        if (!file || sources_file(&declarer->model->sources, file)->origin != SOURCE_LIBRARY)
            visit_nodes(declarer, *node, note_node, &unnumbered);
    }
    FOR_EACH (island, declarer->program->islands)
        visit_nodes(declarer, *island, note_island_draw, &unnumbered);
    FOR_EACH (call, unnumbered)
        number_draw(declarer, *call);
    // Last, so that the model's own draws keep their streams.
    unnumbered.count = 0;
    FOR_EACH (feedback, declarer->program->feedbacks)
        FOR_EACH (node, feedback->code)
            visit_nodes(declarer, *node, note_node, &unnumbered);
    FOR_EACH (call, unnumbered)
        number_draw(declarer, *call);
}

// ---- The text

static const char *skip_quoted(const char *at) {
    char quote = *at++;
    for (; *at && *at != quote && *at != '\n'; at++)
        at += at[0] == '\\' && at[1];
    return at + (*at == quote);
}

static const char *skip_space(const char *at) {
    for (;;) {
        at += strspn(at, " \t\n\f\v");
        if (at[0] == '/' && at[1] == '/') {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : at + strlen(at);
        } else {
            return at;
        }
    }
}

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || (unsigned char)character >= 128;
}

void visit_words(Declarer *declarer, const Node *function, WordVisit *visit, void *context) {
    if (!function->pos.file)
        return;
    const char *at = sources_file(&declarer->model->sources, function->pos.file)->text + function->pos.offset;
    const char *word = NULL, *before = NULL;
    for (int depth = 0; *(at = skip_space(at));) {
        const char *start = at, *previous = word;
        word = NULL;
        if (is_word_character(*at)) {
            while (is_word_character(*at) || (*at == '\'' && isdigit((unsigned char)*start)))
                at++;
            word = arena_copy(declarer->arena, start, (size_t)(at - start));
            if (depth > 0)
                visit(declarer, word, before, context);
        } else if (*at == '"' || *at == '\'') {
            at = skip_quoted(at);
        } else if (*at == '}' && depth <= 1) {
            return;
        } else {
            depth += (*at == '{') - (*at == '}');
            at += at[0] == '-' && at[1] == '>' ? 2 : 1;
        }
        before = start[0] == '-' && start[1] == '>' ? previous : NULL;
    }
}
