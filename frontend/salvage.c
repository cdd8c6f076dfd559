#include "frontend/salvage.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    int attempt;         // that first met it
    const void *culprit; // stands for the declaration that holds it, once that is pruned
} Fault;

static Fault *fault_at(const Salvage *salvage, Pos pos) {
    return map_get_bytes(&salvage->faults, &pos, sizeof pos);
}

bool salvage_note_faults(Salvage *salvage, const Diags *found) {
    uint32_t known = salvage->faults.count;
    Fault fault = {++salvage->attempts, NULL};
    FOR_EACH (diag, found->list)
        if (diag->level == DIAG_ERROR && diag->pos.file && !fault_at(salvage, diag->pos))
            map_put_bytes(&salvage->arena, &salvage->faults, arena_copy(&salvage->arena, &diag->pos, sizeof(Pos)),
                          sizeof(Pos), arena_copy(&salvage->arena, &fault, sizeof fault));
    return salvage->faults.count > known;
}

// ---- Pruning

static void lose(Salvage *salvage, const char *name, const void *culprit) {
    if (name && !map_get(&salvage->lost, name))
        map_put(&salvage->arena, &salvage->lost, arena_string(&salvage->arena, name), culprit);
}

// A draw without a stream is given one, so that its function can stay.
static bool mend_draw(const Salvage *salvage, Arena *arena, Node *call) {
    if (call->kind != NODE_CALL || call->list.count || call->a->kind != NODE_NAME ||
        strncmp(call->a->name, "Rand", 4) != 0 || !fault_at(salvage, call->a->pos))
        return false;
    Node stream = {.kind = NODE_INTEGER, .op = BUILTIN_INT, .pos = call->pos, .integer = 1};
    VEC_PUSH(arena, &call->list, arena_copy(arena, &stream, sizeof stream));
    return true;
}

static bool holds_fault(const Salvage *salvage, Arena *arena, Node *node, const void *culprit) {
    bool holds = false;
    for (; node && !mend_draw(salvage, arena, node); node = node->a) {
        Node *const parts[] = {node->b, node->c, node->d};
        Fault *fault = fault_at(salvage, node->pos);
        if (fault && !fault->culprit)
            fault->culprit = culprit;
        holds |= fault != NULL;
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            holds |= holds_fault(salvage, arena, parts[i], culprit);
        FOR_EACH (item, node->list)
            holds |= holds_fault(salvage, arena, *item, culprit);
    }
    return holds;
}

static void lose_declared(Salvage *salvage, const Node *node, const void *culprit) {
    lose(salvage, node->name, culprit);
    if (node->kind == NODE_LINK) {
        lose(salvage, node->a->name, culprit);
        lose(salvage, node->b ? node->b->name : NULL, culprit);
    } else if (node->kind == NODE_TABLE && node->b && node->b->kind == NODE_VARIABLE) {
        lose(salvage, node->b->name, culprit);
    } else if (node->kind == NODE_AGGREGATION) {
        lose(salvage, arena_printf(&salvage->arena, "%s_To_%s", node->b->name, node->a->name), culprit);
    } else if (node->kind == NODE_CLASSIFICATION || node->kind == NODE_ENTITY || node->kind == NODE_GROUP) {
        FOR_EACH (item, node->list)
            lose_declared(salvage, *item, culprit);
    }
}

static void prune(Salvage *salvage, Arena *arena, Nodes *nodes) {
    int32_t kept = 0;
    FOR_EACH (at, *nodes) {
        Node *node = *at;
        if (node->kind == NODE_ENTITY && !fault_at(salvage, node->pos))
            prune(salvage, arena, &node->list);
        const void *culprit = arena_alloc(&salvage->arena, 1);
        bool lacks_type = node->kind == NODE_VARIABLE && node->a && node->a->kind == NODE_NAME &&
                          map_get(&salvage->lost, node->a->name);
        if (holds_fault(salvage, arena, node, culprit) || lacks_type)
            lose_declared(salvage, node, culprit);
        else
            nodes->items[kept++] = node;
    }
    nodes->count = kept;
}

void salvage_prune(Salvage *salvage, Arena *arena, Program *program) {
    FOR_EACH (name, program->skipped)
        lose(salvage, *name, salvage);
    prune(salvage, arena, &program->islands);
    prune(salvage, arena, &program->code);
}

// ---- Messages

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || (unsigned char)character >= 128;
}

// Whether the word that `text` starts with, or the name that the compiler made it from, was lost with another
// declaration than `own`.
static bool is_lost(const Salvage *salvage, const char *text, const void *own) {
    static const char *const prefixes[] = {"", "Lookup_"}, *const suffixes[] = {"", "_ptr", "_t"};
    size_t length = 0;
    while (is_word_character(text[length]))
        length++;
    for (size_t i = 0; i < COUNT_OF(prefixes) * COUNT_OF(suffixes); i++) {
        const char *prefix = prefixes[i % COUNT_OF(prefixes)], *suffix = suffixes[i / COUNT_OF(prefixes)];
        size_t before = strlen(prefix), after = strlen(suffix);
        bool fits = length > before + after && strncmp(text, prefix, before) == 0 &&
                    strncmp(text + length - after, suffix, after) == 0;
        const void *culprit = fits ? map_get_bytes(&salvage->lost, text + before, length - before - after) : NULL;
        if (culprit && culprit != own)
            return true;
    }
    return false;
}

// Once something is pruned, an error outside the model's own files is a cascade too.
static bool is_shown(const Salvage *salvage, const Sources *sources, const Diag *diag) {
    const Fault *fault = fault_at(salvage, diag->pos);
    bool has_place = fault && diag->pos.file <= (uint32_t)sources->files.count;
    const Source *source = has_place ? sources_file(sources, diag->pos.file) : NULL;
    if (diag->level != DIAG_ERROR || !source || source->origin != SOURCE_MODEL)
        return salvage->attempts == 1;
    const char *quote = strchr(diag->message, '\'');
    return fault->attempt == salvage->attempts && !(quote && is_lost(salvage, quote + 1, fault->culprit)) &&
           !is_lost(salvage, source->text + diag->pos.offset, fault->culprit);
}

static bool explains(const Lookalike *lookalike, const Diags *found) {
    FOR_EACH (diag, found->list)
        FOR_EACH (name, lookalike->names)
            if (diag->unknown && strcmp(diag->unknown, *name) == 0)
                return true;
    return false;
}

void salvage_report(Salvage *salvage, const Program *program, const Sources *sources, const Diags *found,
                    Diags *shown) {
    FOR_EACH (lookalike, program->lookalikes) {
        if (parser_knows_type(program->parser, lookalike->word) || !explains(lookalike, found))
            continue;
        diag_add(shown, DIAG_ERROR, sources, lookalike->pos, "no declaration starts with '%s'; did you mean '%s'?",
                 lookalike->word, lookalike->keyword);
        FOR_EACH (name, lookalike->names)
            lose(salvage, *name, salvage);
    }
    bool shows = false;
    FOR_EACH (diag, found->list) {
        shows = diag->level == DIAG_NOTE ? shows : is_shown(salvage, sources, diag);
        if (shows)
            diags_add_copy(shown, diag);
    }
    if (!shown->errors)
        diags_append(shown, found);
}
