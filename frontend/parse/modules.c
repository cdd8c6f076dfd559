// Finds the modules of a model and those that it uses, and cuts their islands out of their code. This happens before
// preprocessing, which is why an island counts even inside #if 0.
#include <string.h>
#include <strings.h>

#include "frontend/lex/preprocessor.h"
#include "frontend/parse/parser.h"
#include "vm/base/file.h"
#include "vm/base/text.h"

// Modgen's spelling follows OpenM++'s where they differ.
static const struct {
    const char *text;
    uint8_t kind, value;
} ISLAND_WORDS[] = {
    {"use", TOKEN_USE, 0},
    {"options", TOKEN_OPTIONS, 0},
    {"model_type", TOKEN_WORD_SETTING, 0},
    {"string", TOKEN_WORD_SETTING, 0},
    {"languages", TOKEN_LANGUAGES, 0},
    {"version", TOKEN_VERSION, 0},
    {"time_type", TOKEN_TYPE_SETTING, 0},
    {"real_type", TOKEN_TYPE_SETTING, 0},
    {"counter_type", TOKEN_TYPE_SETTING, 0},
    {"big_counter_type", TOKEN_TYPE_SETTING, 0},
    {"integer_type", TOKEN_TYPE_SETTING, 0},
    {"index_type", TOKEN_TYPE_SETTING, 0},
    {"classification", TOKEN_CLASSIFICATION, 0},
    {"range", TOKEN_RANGE, 0},
    {"partition", TOKEN_PARTITION, 0},
    {"aggregation", TOKEN_AGGREGATION, 0},
    {"parameters", TOKEN_PARAMETERS, 0},
    {"extend_parameter", TOKEN_EXTEND, 0},
    {"import", TOKEN_IMPORT, 0},
    {"pull", TOKEN_IMPORT, 0},
    {"entity", TOKEN_ENTITY, 0},
    {"actor", TOKEN_ENTITY, 0},
    {"link", TOKEN_LINK, 0},
    {"entity_set", TOKEN_ENTITY_SET, 0},
    {"actor_set", TOKEN_ENTITY_SET, 0},
    {"table", TOKEN_TABLE, 0},
    {"derived_table", TOKEN_DERIVED_TABLE, 0},
    {"user_table", TOKEN_DERIVED_TABLE, 0},
    {"parameter_group", TOKEN_GROUP, LISTING_PARAMETER_GROUP},
    {"model_generated_parameter_group", TOKEN_GROUP, LISTING_PARAMETER_GROUP},
    {"table_group", TOKEN_GROUP, LISTING_TABLE_GROUP},
    {"attribute_group", TOKEN_ATTRIBUTE_GROUP, LISTING_ATTRIBUTE_GROUP},
    {"hide", TOKEN_SELECTION, LISTING_HIDE},
    {"show", TOKEN_SELECTION, LISTING_SHOW},
    {"parameters_retain", TOKEN_SELECTION, LISTING_PARAMETERS_RETAIN},
    {"parameters_suppress", TOKEN_SELECTION, LISTING_PARAMETERS_SUPPRESS},
    {"tables_retain", TOKEN_SELECTION, LISTING_TABLES_RETAIN},
    {"tables_suppress", TOKEN_SELECTION, LISTING_TABLES_SUPPRESS},
    {"parameters_to_tables", TOKEN_SELECTION, LISTING_PARAMETERS_TO_TABLES},
    {"dependency", TOKEN_SELECTION, LISTING_DEPENDENCY},
    {"track", TOKEN_TRACK, LISTING_TRACK},

    {"event", TOKEN_EVENT, 0},
    {"hook", TOKEN_HOOK, 0},
    {"filter", TOKEN_FILTER, 0},
    {"order", TOKEN_ORDER, 0},
    {"derived", TOKEN_DERIVED, 0},
    {"model_generated", TOKEN_DERIVED, 0},
    {"cumrate", TOKEN_CUMRATE, SYNTAX_CUMRATE},
    {"haz1rate", TOKEN_PARAMETER_FORM, SYNTAX_HAZ1RATE},
    {"piece_linear", TOKEN_PARAMETER_FORM, SYNTAX_PIECE_LINEAR},
    {"file", TOKEN_PARAMETER_FORM, SYNTAX_FILE},
    {"sparse", TOKEN_PROPERTY, 0},
    {"snapshot", TOKEN_PROPERTY, 0},
    {"untransformed", TOKEN_PROPERTY, 0},
    {"screened1", TOKEN_PROPERTY, 0},
    {"screened2", TOKEN_PROPERTY, 0},
    {"screened3", TOKEN_PROPERTY, 0},
    {"screened4", TOKEN_PROPERTY, 0},
};

// What Modgen writes beside a model, besides a .cpp for each module.
static const char *const MODGEN_OUTPUTS[] = {"actors.cpp", "tabinit.cpp", "model.cpp", "pch.cpp", "stdafx.cpp"};

void add_island_words(Parser *parser) {
    for (size_t i = 0; i < COUNT_OF(ISLAND_WORDS); i++) {
        Word *word = lexer_name(&parser->lexer, ISLAND_WORDS[i].text);
        word->island_kind = ISLAND_WORDS[i].kind;
        word->island_value = ISLAND_WORDS[i].value;
    }
}

const char *nearest_island_keyword(const char *word) {
    Suggestion suggestion = {.wanted = word};
    for (size_t i = 0; i < COUNT_OF(ISLAND_WORDS) && ISLAND_WORDS[i].kind > TOKEN_PROPERTY; i++)
        suggestion_offer(&suggestion, ISLAND_WORDS[i].text);
    return suggestion.best;
}

// ---- Islands

static bool is_directive(const Token *token) {
    return token->kind == TOKEN_HASH && token->flags & STARTS_LINE;
}

// `starts`: a declaration could start here. The token is outside all brackets.
static bool starts_island(const Token *at, const Token *end, bool starts) {
    if (at->word->island_kind <= TOKEN_PROPERTY || at + 2 > end || !(starts || at->flags & STARTS_LINE))
        return false;
    if (token_is(at, "string")) // which is a type of C++ too
        return starts && at[1].kind == TOKEN_NAME && at + 2 < end && at[2].kind == TOKEN_SEMICOLON;
    return starts || at[1].kind == TOKEN_NAME || at[1].kind == TOKEN_STRING || at[1].kind == TOKEN_LEFT_BRACE;
}

// Whether a line, outside an island's braces, belongs to what comes next: the island then lacks its ';'.
static bool starts_another(const Token *at, const Token *end) {
    if (!(at->flags & STARTS_LINE) || at->kind == TOKEN_SEMICOLON)
        return false;
    if (at[-1].kind == TOKEN_RIGHT_BRACE || is_directive(at))
        return true;
    bool is_complete = (at[-1].kind == TOKEN_NAME && !at[-1].word->island_kind) || at[-1].kind == TOKEN_NUMBER ||
                       at[-1].kind == TOKEN_STRING || is_closing(at - 1);
    return is_complete && (token_is(at, "void") || starts_island(at, end, false));
}

// It ends with the first ';' outside its braces.
static Token *island_end(Parser *parser, Token *at, Token *end) {
    Token *directive = NULL;
    for (int depth = 0; ++at < end;) {
        if (depth <= 0 && starts_another(at, end))
            return at;
        directive = !directive && is_directive(at) ? at : directive;
        depth += (at->kind == TOKEN_LEFT_BRACE) - (at->kind == TOKEN_RIGHT_BRACE);
        if (depth <= 0 && directive)
            lexer_stop(&parser->lexer, directive->pos,
                       "a directive cannot stand inside a declaration, which is read before preprocessing");
        if (depth <= 0 && at->kind == TOKEN_SEMICOLON)
            return at + 1;
    }
    return directive ? directive : end;
}

// Both branches of a conditional start at the same depth of brackets.
static Token *pass_directive(Token *at, const Token *end, int *depth, int *depths, int *conditionals) {
    const char *name = at + 1 < end ? at[1].word->text : "";
    if (strncmp(name, "if", 2) == 0 && *conditionals < MAX_NESTING)
        depths[(*conditionals)++] = *depth;
    else if (strncmp(name, "el", 2) == 0 && *conditionals > 0)
        *depth = depths[*conditionals - 1];
    else if (strcmp(name, "endif") == 0 && *conditionals > 0)
        --*conditionals;
    while (++at < end && !(at->flags & STARTS_LINE)) {
    }
    return at;
}

static Tokens copy_tokens(Parser *parser, const Token *first, const Token *end) {
    int32_t count = (int32_t)(end - first);
    return (Tokens){arena_copy(parser->arena, first, (size_t)count * sizeof(Token)), count, count};
}

// It starts a line, and goes on with a few names and then a '{', a '.' or a '['.
static void note_lookalike(Parser *parser, const Token *at, const Token *end) {
    const Token *next = at + 1;
    while (next < end && next < at + 4 && next->kind == TOKEN_NAME)
        next++;
    bool has_shape = at->kind == TOKEN_NAME && at->flags & STARTS_LINE && !at->word->island_kind && next < end &&
                     (next->kind == TOKEN_LEFT_BRACE ||
                      (next > at + 1 && (next->kind == TOKEN_DOT || next->kind == TOKEN_LEFT_BRACKET)));
    Lookalike lookalike = {at->pos, at->word->text, has_shape ? nearest_island_keyword(at->word->text) : NULL, {0}};
    for (int depth = 0; lookalike.keyword && at < end && (depth > 0 || at->kind != TOKEN_SEMICOLON); at++) {
        depth += (at->kind == TOKEN_LEFT_BRACE) - (at->kind == TOKEN_RIGHT_BRACE);
        if (at->kind == TOKEN_NAME)
            VEC_PUSH(parser->arena, &lookalike.names, at->word->text);
    }
    if (lookalike.keyword)
        VEC_PUSH(parser->arena, &parser->program->lookalikes, lookalike);
}

static Module split_module(Parser *parser, Tokens *tokens) {
    Module module = {0};
    Token *kept = tokens->items, *end = kept + tokens->count;
    int depth = 0, depths[MAX_NESTING], conditionals = 0;
    bool starts = true;
    for (Token *at = kept, *next; at < end; at = next) {
        if (is_directive(at)) {
            next = pass_directive(at, end, &depth, depths, &conditionals);
        } else if (depth == 0 && starts_island(at, end, starts)) {
            next = island_end(parser, at, end);
            VEC_PUSH(parser->arena, &module.islands, copy_tokens(parser, at, next));
            if (next < end)
                next->flags |= STARTS_LINE;
            starts = true;
            continue;
        } else {
            if (depth == 0 && starts)
                note_lookalike(parser, at, end);
            depth += (at->kind == TOKEN_LEFT_BRACE) - (at->kind == TOKEN_RIGHT_BRACE && depth > 0);
            starts = at->kind == TOKEN_SEMICOLON || at->kind == TOKEN_RIGHT_BRACE;
            next = at + 1;
        }
        for (; at < next; at++)
            if (!(at->flags & COMMENTED))
                *kept++ = *at;
    }
    module.code = copy_tokens(parser, tokens->items, kept);
    return module;
}

// ---- Files

Module read_module(Parser *parser, uint32_t file, Comments *comments) {
    Tokens tokens = lexer_borrow(&parser->lexer);
    lex_file(&parser->lexer, file, &tokens, comments);
    Module module = tokens.count ? split_module(parser, &tokens) : (Module){0};
    lexer_return(&parser->lexer, tokens);
    return module;
}

static void add_module(Parser *parser, uint32_t file) {
    FOR_EACH (known, parser->files)
        if (*known == file)
            return;
    VEC_PUSH(parser->arena, &parser->files, file);
    VEC_PUSH(parser->arena, &parser->modules, read_module(parser, file, &parser->comments));
}

static void use_module(Parser *parser, const char *name, Pos pos) {
    Lexer *lexer = &parser->lexer;
    char *folded = path_tidy(parser->arena, name);
    text_fold(folded, strlen(folded));
    FOR_EACH (use, parser->program->uses)
        if (strcmp(*use, folded) == 0)
            return;
    uint32_t file = library_open(lexer, arena_printf(parser->arena, "use/%s", folded));
    if (file)
        VEC_PUSH(parser->arena, &parser->program->uses, folded);
    else if (*folded != '/')
        file = sources_open(lexer->sources, path_join(parser->arena, lexer->folder, name), NULL);
    if (file)
        add_module(parser, file);
    else
        lexer_error(lexer, pos, "there is no module '%s' in the library or in the model's folder", name);
}

// Modules join the list as it is walked.
static void follow_uses(Parser *parser) {
    for (int32_t i = 0; i < parser->modules.count; i++) {
        Module module = parser->modules.items[i];
        FOR_EACH (island, module.islands) {
            const Token *name = island->items + 1;
            if (island->items->word->island_kind != TOKEN_USE || island->count < 2 || name->kind != TOKEN_STRING)
                continue;
            parser->program->dialect = DIALECT_OPENMPP;
            use_module(parser, arena_copy(parser->arena, name->word->text + 1, name->word->length - 2), name->pos);
        }
    }
}

// OpenM++ leaves out the modules whose names start with modgen_, which a model for both dialects keeps for Modgen.
static void add_modules_in(Parser *parser, const char *folder, bool for_modgen) {
    Strings paths = sources_list(parser->lexer.sources, folder);
    FOR_EACH (path, paths) {
        if (!text_ends_with(*path, ".mpp") && !text_ends_with(*path, ".ompp"))
            continue;
        if (for_modgen != (strncasecmp(path_name(*path), "modgen_", 7) == 0))
            continue;
        const char *problem = NULL;
        uint32_t file = sources_open(parser->lexer.sources, *path, &problem);
        parser->lexer.folder = path_folder(parser->arena, *path);
        if (file)
            add_module(parser, file);
        else
            lexer_error(&parser->lexer, (Pos){0}, "cannot read %s: %s", *path, problem);
    }
}

bool read_modules(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    add_modules_in(parser, "code", false);
    if (!lexer->folder)
        add_modules_in(parser, "", false);
    if (!lexer->folder) {
        const char *root = lexer->sources->root;
        lexer_error(lexer, (Pos){0}, "'%s' is not a model: there is no .mpp or .ompp file in it or in its code folder",
                    root && *root ? root : ".");
        return false;
    }
    parser->own_modules = parser->modules.count;
    parser->program->dialect = DIALECT_MODGEN;
    follow_uses(parser);
    lexer->modgen = parser->program->dialect == DIALECT_MODGEN;
    if (lexer->modgen) {
        add_modules_in(parser, lexer->folder, true);
        parser->own_modules = parser->modules.count;
        add_module(parser, library_open(lexer, "use/modgen.ompp"));
    }
    return true;
}

static bool is_modgen_output(const Parser *parser, const char *path) {
    for (size_t i = 0; i < COUNT_OF(MODGEN_OUTPUTS); i++)
        if (strcasecmp(path_name(path), MODGEN_OUTPUTS[i]) == 0)
            return true;
    size_t stem = strlen(path) - strlen("cpp");
    FOR_EACH (file, parser->files) {
        const char *module = sources_file(parser->lexer.sources, *file)->path;
        if (strncasecmp(module, path, stem) == 0 && strcasecmp(module + stem, "mpp") == 0)
            return true;
    }
    return false;
}

Strings model_cpp_files(Parser *parser) {
    Strings paths = sources_list(parser->lexer.sources, parser->lexer.folder), chosen = {0};
    FOR_EACH (path, paths)
        if (text_ends_with(*path, ".cpp") && !(parser->lexer.modgen && is_modgen_output(parser, *path)))
            VEC_PUSH(parser->arena, &chosen, *path);
    return chosen;
}
