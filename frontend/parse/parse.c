// Parses the parts of a model in the order that parse.h gives. parser.h describes the steps.
#include <string.h>

#include "frontend/lex/preprocessor.h"
#include "frontend/parse/parser.h"
#include "vm/base/file.h"
#include "vm/base/text.h"

static void parse_header(void *parser, const Tokens *tokens) {
    parse_unit(parser, tokens, false);
}

static bool is_of_library(const Parser *parser, int32_t module) {
    return sources_file(parser->lexer.sources, parser->files.items[module])->origin == SOURCE_LIBRARY;
}

// ---- Code

static void parse_own_file(Parser *parser, uint32_t file, bool is_header) {
    Tokens tokens = lexer_borrow(&parser->lexer);
    if (is_header) {
        include_file(&parser->lexer, file, (Pos){file, 0}, &tokens);
    } else {
        macros_forget_module(&parser->lexer);
        preprocess_file(&parser->lexer, file, &tokens);
    }
    parse_unit(parser, &tokens, false);
    lexer_return(&parser->lexer, tokens);
}

static bool parse_custom_header(Parser *parser, const char *name) {
    uint32_t file = sources_open(parser->lexer.sources, path_join(parser->arena, parser->lexer.folder, name), NULL);
    if (file)
        parse_own_file(parser, file, true);
    return file != 0;
}

// OpenM++ joins the code of all modules into one file; Modgen compiles each apart.
static void parse_modules(Parser *parser, int32_t first, int32_t end) {
    Lexer *lexer = &parser->lexer;
    for (int32_t i = first; i < end; i++) {
        Tokens tokens = lexer_borrow(lexer);
        lexer->in_library = is_of_library(parser, i);
        preprocess_tokens(lexer, &parser->modules.items[i].code, &tokens);
        parse_unit(parser, &tokens, false);
        lexer->in_library = false;
        lexer_return(lexer, tokens);
        if (lexer->modgen)
            macros_forget_module(lexer);
    }
}

static void parse_cpp_files(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Strings paths = model_cpp_files(parser);
    FOR_EACH (path, paths) {
        const char *problem = NULL;
        uint32_t file = sources_open(lexer->sources, *path, &problem);
        if (!file)
            lexer_error(lexer, (Pos){0}, "cannot read %s: %s", *path, problem);
        else if (!was_included(lexer, file))
            parse_own_file(parser, file, false);
    }
}

// The library's headers that it brings in join the model's code, and only its own nodes are kept apart.
static void parse_feedback(Parser *parser, const Feedback *feedback) {
    Lexer *lexer = &parser->lexer;
    Text text;
    const char *problem = text_read(parser->arena, feedback->path, &text);
    if (problem) {
        lexer_error(lexer, (Pos){0}, "cannot read the feedback %s: %s", feedback->path, problem);
        return;
    }
    uint32_t file = sources_add(lexer->sources, feedback->path, text.text, text.size, SOURCE_MODEL);
    FeedbackSource source = {{file, 0}, .constants = feedback->constants};
    Module module = read_module(parser, file, NULL);
    FOR_EACH (island, module.islands)
        lexer_error(lexer, island->items->pos, "a feedback holds only code, and can add no declarations to the model");
    Tokens tokens = lexer_borrow(lexer);
    preprocess_tokens(lexer, &module.code, &tokens);
    parser->code = ARENA_NEW(parser->arena, Nodes);
    parse_unit(parser, &tokens, false);
    source.code = *parser->code;
    parser->code = &parser->program->code;
    lexer_return(lexer, tokens);
    VEC_PUSH(parser->arena, &parser->program->feedbacks, source);
}

// ---- Islands

// The expressions and prototypes of an island end up in C++, so they see the macros of the headers, such as NULL.
// Those with arguments, such as COERCE, are left for frontend/declare to recognize.
static void parse_island(Parser *parser, Tokens *island) {
    int kind = island->items[0].word->island_kind;
    if (kind != TOKEN_ENTITY && kind != TOKEN_ENTITY_SET && kind != TOKEN_TABLE && kind != TOKEN_TRACK) {
        parse_unit(parser, island, true);
        return;
    }
    for (int32_t i = 0; i + 1 < island->count; i++)
        if (i == 0 || island->items[i + 1].kind == TOKEN_LEFT_PAREN || island->items[i + 1].kind == TOKEN_NAMING)
            island->items[i].flags |= NEVER_EXPANDS;
    Tokens tokens = lexer_borrow(&parser->lexer);
    macros_expand(&parser->lexer, span_of(island), &tokens);
    parse_unit(parser, &tokens, true);
    lexer_return(&parser->lexer, tokens);
}

static void parse_all(Parser *parser, const Scenario *coupled) {
    Lexer *lexer = &parser->lexer;
    lexer_add_keywords(lexer);
    add_island_words(parser);
    if (!read_modules(parser))
        return;
    note_builtin_types(parser);
    FOR_EACH (module, parser->modules)
        FOR_EACH (island, module->islands)
            note_island_names(parser, island);

    preprocessor_start(lexer);
    include_library(lexer, "prelude.h");
    if (!parse_custom_header(parser, "custom_early.h") && !lexer->modgen)
        include_library(lexer, "custom_early.h");
    parse_custom_header(parser, "custom.h");
    parse_modules(parser, parser->own_modules, parser->modules.count);
    FOR_EACH (module, parser->modules)
        FOR_EACH (island, module->islands)
            parse_island(parser, island);
    FOR_EACH (island, parser->program->islands)
        if ((*island)->kind == NODE_PARAMETER && (*island)->op == SYNTAX_FILE) // code sees it as a CString
            include_library(lexer, "atlstr.h");
    parse_modules(parser, 0, parser->own_modules);
    parse_cpp_files(parser);
    for (int32_t i = 0; coupled && i < coupled->feedbacks.count; i++)
        if (coupled->feedbacks.items[i].coupling == COUPLING_CODE)
            parse_feedback(parser, &coupled->feedbacks.items[i]);
}

bool parse_model(Arena *arena, Model *model, const Scenario *coupled, Program *program, Diags *diags) {
    Parser *parser = ARENA_NEW(arena, Parser);
    *program = (Program){.parser = parser};
    parser->arena = parser->lexer.arena = arena;
    parser->program = program;
    parser->code = &program->code;
    parser->lexer.sources = &model->sources;
    parser->lexer.diags = diags;
    parser->lexer.take_header = parse_header;
    parser->lexer.context = parser;
    if (setjmp(parser->lexer.stop) != 0)
        return false;
    parse_all(parser, coupled);
    program->is_partial = parser->lexer.errors > 0 && parser->lexer.errors == parser->syntax_errors;
    return parser->lexer.errors == 0;
}

// A header that it needs, by naming something in std, comes before it among the nodes.
static void parse_text(Parser *parser, uint32_t file) {
    Lexer *lexer = &parser->lexer;
    Tokens tokens = lexer_borrow(lexer);
    lex_file(lexer, file, &tokens, NULL);
    for (int32_t i = 2; i < tokens.count; i++)
        if (tokens.items[i - 1].kind == TOKEN_SCOPE && token_is(&tokens.items[i - 2], "std"))
            include_for_name(lexer, tokens.items[i].word, true);
    parse_unit(parser, &tokens, false);
    lexer_return(lexer, tokens);
}

Nodes parse_generated(Parser *parser, const char *name, const char *text) {
    Lexer *lexer = &parser->lexer;
    parser->code = ARENA_NEW(parser->arena, Nodes);
    lexer->bytes_read = lexer->tokens_read = 0;
    if (setjmp(lexer->stop) == 0)
        parse_text(parser, sources_add(lexer->sources, name, text, strlen(text), SOURCE_GENERATED));
    return *parser->code;
}

const char *parser_intern(Parser *parser, const char *name) {
    return lexer_name(&parser->lexer, name)->text;
}

const Comments *parser_comments(const Parser *parser) {
    return &parser->comments;
}

const Modules *parser_modules(const Parser *parser) {
    return &parser->files;
}
