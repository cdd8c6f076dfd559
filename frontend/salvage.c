#include "frontend/salvage.h"

#include <ctype.h>
#include <string.h>

static void lose(Salvage *salvage, const char *name) {
    if (name && !map_get(&salvage->lost, name))
        map_put(&salvage->arena, &salvage->lost, arena_string(&salvage->arena, name), salvage);
}

// ---- Pruning

static bool is_fault(const Salvage *salvage, Pos pos) {
    return map_get_bytes(&salvage->faults, &pos, sizeof pos) != NULL;
}

// A draw without a stream is given one, so that its function can stay.
static bool mend_draw(const Salvage *salvage, Arena *arena, Node *call) {
    if (call->kind != NODE_CALL || call->list.count || call->a->kind != NODE_NAME ||
        strncmp(call->a->name, "Rand", 4) != 0 || !is_fault(salvage, call->a->pos))
        return false;
    Node stream = {.kind = NODE_INTEGER, .op = BUILTIN_INT, .pos = call->pos, .integer = 1};
    VEC_PUSH(arena, &call->list, arena_copy(arena, &stream, sizeof stream));
    return true;
}

static bool holds_fault(const Salvage *salvage, Arena *arena, Node *node) {
    bool holds = false;
    for (; node && !mend_draw(salvage, arena, node); node = node->a) {
        Node *const parts[] = {node->b, node->c, node->d};
        holds |= is_fault(salvage, node->pos);
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            holds |= holds_fault(salvage, arena, parts[i]);
        FOR_EACH (item, node->list)
            holds |= holds_fault(salvage, arena, *item);
    }
    return holds;
}

static void lose_declared(Salvage *salvage, const Node *node) {
    lose(salvage, node->name);
    if (node->kind == NODE_LINK) {
        lose(salvage, node->a->name);
        lose(salvage, node->b ? node->b->name : NULL);
    } else if (node->kind == NODE_TABLE && node->b && node->b->kind == NODE_VARIABLE) {
        lose(salvage, node->b->name);
    } else if (node->kind == NODE_AGGREGATION) {
        lose(salvage, arena_printf(&salvage->arena, "%s_To_%s", node->b->name, node->a->name));
    } else if (node->kind == NODE_CLASSIFICATION || node->kind == NODE_ENTITY || node->kind == NODE_GROUP) {
        FOR_EACH (item, node->list)
            lose_declared(salvage, *item);
    }
}

static void prune(Salvage *salvage, Arena *arena, Nodes *nodes) {
    int32_t kept = 0;
    FOR_EACH (at, *nodes) {
        Node *node = *at;
        if (node->kind == NODE_ENTITY && !is_fault(salvage, node->pos))
            prune(salvage, arena, &node->list);
        if (holds_fault(salvage, arena, node))
            lose_declared(salvage, node);
        else
            nodes->items[kept++] = node;
    }
    nodes->count = kept;
}

void salvage_prune(Salvage *salvage, Arena *arena, Program *program) {
    FOR_EACH (name, program->skipped)
        lose(salvage, *name);
    prune(salvage, arena, &program->islands);
    prune(salvage, arena, &program->code);
}

// ---- Messages

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_' || (unsigned char)character >= 128;
}

// Of the word that `text` starts with, or of the name that the compiler made it from.
static bool is_lost(const Salvage *salvage, const char *text) {
    static const char *const prefixes[] = {"", "Lookup_"}, *const suffixes[] = {"", "_ptr", "_t"};
    size_t length = 0;
    while (is_word_character(text[length]))
        length++;
    for (size_t i = 0; i < COUNT_OF(prefixes) * COUNT_OF(suffixes); i++) {
        const char *prefix = prefixes[i % COUNT_OF(prefixes)], *suffix = suffixes[i / COUNT_OF(prefixes)];
        size_t before = strlen(prefix), after = strlen(suffix);
        if (length > before + after && strncmp(text, prefix, before) == 0 &&
            strncmp(text + length - after, suffix, after) == 0 &&
            map_get_bytes(&salvage->lost, text + before, length - before - after))
            return true;
    }
    return false;
}

static bool is_cascade(const Salvage *salvage, const Sources *sources, const Diag *diag) {
    const char *quote = strchr(diag->message, '\'');
    if (!diag->line || !diag->pos.file || diag->pos.file > (uint32_t)sources->files.count)
        return true;
    const Source *source = sources_file(sources, diag->pos.file);
    return source->origin != SOURCE_MODEL || (quote && is_lost(salvage, quote + 1)) ||
           is_lost(salvage, source->text + diag->pos.offset);
}

bool salvage_take(Salvage *salvage, const Sources *sources, const Diags *found, Diags *shown) {
    bool has_new = false, shows = false;
    FOR_EACH (diag, found->list) {
        if (diag->level != DIAG_NOTE)
            shows = shown && diag->level == DIAG_ERROR && !is_fault(salvage, diag->pos) &&
                    !is_cascade(salvage, sources, diag);
        if (shows)
            diags_add_copy(shown, diag);
        if (diag->level == DIAG_ERROR && diag->pos.file && !is_fault(salvage, diag->pos)) {
            map_put_bytes(&salvage->arena, &salvage->faults, arena_copy(&salvage->arena, &diag->pos, sizeof(Pos)),
                          sizeof(Pos), salvage);
            has_new = true;
        }
    }
    return has_new;
}
