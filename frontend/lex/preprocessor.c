// Reads a file's directives, and passes the text that they leave to macro expansion.
#include "frontend/lex/preprocessor.h"

#include <string.h>

// As for a release build with g++. The date is unknown so that an image never depends on when it was made.
static const char PREDEFINED[] = "#define __cplusplus 201703L\n"
                                 "#define __GNUC__ 12\n"
                                 "#define __linux__ 1\n"
                                 "#define NDEBUG 1\n"
                                 "#define __DATE__ \"??? ?? ????\"\n"
                                 "#define __TIME__ \"??:??:??\"\n"
                                 "#define __FUNCTION__ __func__\n"
                                 "#define __PRETTY_FUNCTION__ __func__\n"
                                 "#define __attribute__(...)\n"
                                 "#define __declspec(...)\n"
                                 "#define alignas(...)\n"
                                 "#define _Pragma(...)\n"
                                 "#define __cdecl\n"
                                 "#define __restrict\n"
                                 "#define __restrict__\n"
                                 "#define __inline inline\n"
                                 "#define __forceinline inline\n"
                                 "#define __int64 long long\n";

typedef struct {
    Pos pos;
    bool taken; // some branch was, or none may be
    bool has_else;
} Conditional;

typedef struct {
    Lexer *lexer;
    Tokens *out;
    Token *pending, *kept; // text that is not yet expanded, as the arguments of a macro may span an #if
    VEC(Conditional) conditionals;
    int32_t skipping; // the number of conditionals when skipping began, or 0
} Reader;

static void expand_pending(Reader *reader) {
    macros_expand(reader->lexer, (Span){reader->pending, reader->kept}, reader->out);
    reader->pending = reader->kept;
}

static bool starts_with_name(Lexer *lexer, const Token *directive, Span line) {
    if (line.at < line.end && token_is_word(line.at))
        return true;
    lexer_error(lexer, directive->pos, "expected the name of a macro after #%s", directive->word->text);
    return false;
}

// ---- Conditionals

static bool branch_holds(Lexer *lexer, const Token *directive, Span line) {
    const char *name = directive->word->text;
    if (strcmp(name, "else") == 0)
        return true;
    if (!strstr(name, "def"))
        return condition_holds(lexer, directive, line);
    return starts_with_name(lexer, directive, line) && macro_is_defined(lexer, line.at) == !strstr(name, "ndef");
}

static void enter_branch(Reader *reader, const Token *directive, Span line) {
    Conditional *conditional = &VEC_LAST(reader->conditionals);
    if (reader->skipping && reader->skipping < reader->conditionals.count)
        return;
    bool holds = !conditional->taken && branch_holds(reader->lexer, directive, line);
    conditional->taken |= holds;
    reader->skipping = holds ? 0 : reader->conditionals.count;
}

static void read_if(Reader *reader, const Token *directive, Span line) {
    if (reader->conditionals.count == MAX_NESTING)
        lexer_stop(reader->lexer, directive->pos, "#if is nested deeper than the limit of %d", MAX_NESTING);
    VEC_PUSH(reader->lexer->arena, &reader->conditionals, (Conditional){.pos = directive->pos});
    enter_branch(reader, directive, line);
}

static bool is_in_conditional(Reader *reader, const Token *directive) {
    if (!reader->conditionals.count)
        lexer_error(reader->lexer, directive->pos, "this #%s has no #if", directive->word->text);
    return reader->conditionals.count > 0;
}

static void read_else(Reader *reader, const Token *directive, Span line) {
    if (!is_in_conditional(reader, directive))
        return;
    if (VEC_LAST(reader->conditionals).has_else)
        lexer_error(reader->lexer, directive->pos, "#%s cannot follow #else", directive->word->text);
    VEC_LAST(reader->conditionals).has_else |= token_is(directive, "else");
    enter_branch(reader, directive, line);
}

static void read_endif(Reader *reader, const Token *directive, Span line) {
    (void)line;
    if (is_in_conditional(reader, directive) && reader->skipping == reader->conditionals.count--)
        reader->skipping = 0;
}

// ---- The other directives

static void read_define(Reader *reader, const Token *directive, Span line) {
    if (starts_with_name(reader->lexer, directive, line))
        macro_define(reader->lexer, directive, line);
}

static void read_undef(Reader *reader, const Token *directive, Span line) {
    if (starts_with_name(reader->lexer, directive, line))
        macro_undefine(reader->lexer, line.at->word);
}

static void read_include(Reader *reader, const Token *directive, Span line) {
    include_header(reader->lexer, directive, line, reader->out);
}

static void read_pragma(Reader *reader, const Token *directive, Span line) {
    if (line.at == line.end)
        return;
    bool on_mention = token_is(line.at, "on_mention");
    if (token_is(line.at, "once"))
        include_only_once(reader->lexer, directive->pos.file);
    else if (reader->lexer->in_library && (on_mention || token_is(line.at, "on_use")))
        include_when_needed(reader->lexer, (Span){line.at + 1, line.end}, on_mention);
}

static void read_error(Reader *reader, const Token *directive, Span line) {
    lexer_error(reader->lexer, directive->pos, "#error %s", span_text(reader->lexer, line));
}

static void read_warning(Reader *reader, const Token *directive, Span line) {
    Lexer *lexer = reader->lexer;
    diag_add(lexer->diags, DIAG_WARNING, lexer->sources, directive->pos, "#warning %s", span_text(lexer, line));
}

static const struct {
    const char *name;
    void (*read)(Reader *reader, const Token *directive, Span line);
    bool is_conditional;
} DIRECTIVES[] = {
    {"define", read_define, false}, {"include", read_include, false},
    {"pragma", read_pragma, false}, {"undef", read_undef, false},
    {"error", read_error, false},   {"warning", read_warning, false},
    {"line", NULL, false},          {"if", read_if, true},
    {"ifdef", read_if, true},       {"ifndef", read_if, true},
    {"else", read_else, true},      {"elif", read_else, true},
    {"elifdef", read_else, true},   {"elifndef", read_else, true},
    {"endif", read_endif, true},
};

static void read_directive(Reader *reader, const Token *directive, Span line) {
    for (size_t i = 0; i < COUNT_OF(DIRECTIVES); i++) {
        if (!token_is(directive, DIRECTIVES[i].name))
            continue;
        if (!DIRECTIVES[i].read || (reader->skipping && !DIRECTIVES[i].is_conditional))
            return;
        if (!DIRECTIVES[i].is_conditional)
            expand_pending(reader);
        DIRECTIVES[i].read(reader, directive, line);
        return;
    }
    if (reader->skipping || directive->kind == TOKEN_NUMBER)
        return;
    Suggestion suggestion = {.wanted = directive->word->text};
    for (size_t i = 0; i < COUNT_OF(DIRECTIVES); i++)
        suggestion_offer(&suggestion, DIRECTIVES[i].name);
    lexer_error(reader->lexer, directive->pos, "there is no directive #%s%s", directive->word->text,
                suggestion_text(reader->lexer->arena, &suggestion));
}

void preprocess_tokens(Lexer *lexer, Tokens *tokens, Tokens *out) {
    Reader reader = {.lexer = lexer, .out = out, .pending = tokens->items, .kept = tokens->items};
    for (Span rest = span_of(tokens); rest.at < rest.end;) {
        const Token *first = rest.at++;
        if (first->kind != TOKEN_HASH || !(first->flags & STARTS_LINE)) {
            if (!reader.skipping)
                *reader.kept++ = *first;
            continue;
        }
        while (rest.at < rest.end && !(rest.at->flags & STARTS_LINE))
            rest.at++;
        if (first + 1 < rest.at)
            read_directive(&reader, first + 1, (Span){first + 2, rest.at});
    }
    expand_pending(&reader);
    FOR_EACH (conditional, reader.conditionals)
        lexer_error(lexer, conditional->pos, "this #if is never closed: expected #endif before the end of the file");
}

void preprocess_file(Lexer *lexer, uint32_t file, Tokens *out) {
    Tokens tokens = lexer_borrow(lexer);
    lex_file(lexer, file, &tokens, NULL);
    preprocess_tokens(lexer, &tokens, out);
    lexer_return(lexer, tokens);
}

void preprocessor_start(Lexer *lexer) {
    const char *text = arena_printf(lexer->arena, "%s#define %s 1\n", PREDEFINED, lexer->modgen ? "MODGEN" : "OPENM");
    Tokens nothing = {0};
    lexer->in_library = true;
    macros_add_builtins(lexer);
    preprocess_file(lexer, sources_add(lexer->sources, "<predefined>", text, strlen(text), SOURCE_LIBRARY), &nothing);
    lexer->in_library = false;
}
