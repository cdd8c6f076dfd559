// Finds the file that an #include means, and loads the headers of the library when they are needed.
#include <ctype.h>
#include <string.h>

#include "frontend/lex/preprocessor.h"
#include "stdlib/stdlib.h"
#include "vm/base/file.h"
#include "vm/base/text.h"

typedef struct Demand {
    const char *header;
    bool on_mention;
    struct Demand *next;
} Demand;

// Including one of these does nothing, so a model is refused only for what it uses of them. A header of C is listed
// under its C++ name, and a final '/' stands for a whole folder.
static const char EMPTY_HEADERS[] =
    " any atomic bit bitset cerrno cfenv charconv chrono cinttypes ciso646 clocale codecvt complex condition_variable"
    " csetjmp csignal cstdbool ctime cwchar cwctype exception format future initializer_list iosfwd istream locale"
    " mutex new optional ostream random ranges ratio regex span stdexcept streambuf string_view system_error"
    " thread type_traits typeinfo valarray variant"
    " afxtempl.h afxwin.h conio.h direct.h io.h malloc.h memory.h process.h strings.h unistd.h windows.h sys/"
    " om_declarations.h om_types0.h om_types1.h omc/ libopenm/ ";

// What Modgen writes or supplies for a model, and may have left in its folder.
static const char MODGEN_HEADERS[] = " actors.h model.h modgen.h pch.h stdafx.h tabinit.h ";

static const char ONCE[] = "once", AGAIN[] = "again";

static bool is_listed(Lexer *lexer, const char *list, const char *name) {
    size_t length = strcspn(name, "/");
    char *key = arena_printf(lexer->arena, " %.*s ", (int)(length + (name[length] == '/')), name);
    text_fold(key, strlen(key));
    return strstr(list, key) != NULL;
}

// ---- The library

uint32_t library_open(Lexer *lexer, const char *path) {
    const char *text = stdlib_file(path);
    if (!text)
        return 0;
    return sources_add(lexer->sources, arena_printf(lexer->arena, "<stdlib>/%s", path), text, strlen(text),
                       SOURCE_LIBRARY);
}

bool include_library(Lexer *lexer, const char *name) {
    const char *path = arena_printf(lexer->arena, "<stdlib>/include/%s", name);
    if (map_get(&lexer->included, path))
        return true;
    uint32_t file = library_open(lexer, strchr(path, '/') + 1);
    if (!file)
        return false;
    map_put(lexer->arena, &lexer->included, path, ONCE);
    bool in_library = lexer->in_library;
    Tokens tokens = lexer_borrow(lexer);
    lexer->in_library = true;
    preprocess_file(lexer, file, &tokens);
    lexer->take_header(lexer->context, &tokens);
    lexer->in_library = in_library;
    lexer_return(lexer, tokens);
    return true;
}

void include_when_needed(Lexer *lexer, Span line, bool on_mention) {
    const char *header = arena_copy(lexer->arena, line.at->word->text + 1, line.at->word->length - 2);
    while (++line.at < line.end) {
        Demand *demand = ARENA_NEW(lexer->arena, Demand);
        *demand = (Demand){header, on_mention, line.at->word->demands};
        line.at->word->demands = demand;
    }
}

void include_for_name(Lexer *lexer, Word *name, bool is_used) {
    for (Demand **link = &name->demands; *link;) {
        Demand *demand = *link;
        if (is_used || demand->on_mention) {
            *link = demand->next;
            include_library(lexer, demand->header);
        } else {
            link = &demand->next;
        }
    }
}

// The name under which the library has a header, "" if it needs none, or NULL. <math.h> is <cmath>.
static const char *library_name(Lexer *lexer, const char *name) {
    char *folded = arena_string(lexer->arena, name);
    text_fold(folded, strlen(folded));
    int stem = (int)strlen(folded) - 2;
    const char *names[] = {name, folded,
                           text_ends_with(name, ".h") ? arena_printf(lexer->arena, "c%.*s", stem, folded) : name};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (stdlib_file(arena_printf(lexer->arena, "include/%s", names[i])))
            return arena_string(lexer->arena, names[i]);
    return is_listed(lexer, EMPTY_HEADERS, name) || is_listed(lexer, EMPTY_HEADERS, names[2]) ? "" : NULL;
}

// ---- The model's files

static const char *path_of(const Lexer *lexer, uint32_t file) {
    return sources_file(lexer->sources, file)->path;
}

void include_only_once(Lexer *lexer, uint32_t file) {
    map_put(lexer->arena, &lexer->included, path_of(lexer, file), ONCE);
}

bool was_included(const Lexer *lexer, uint32_t file) {
    return map_get(&lexer->included, path_of(lexer, file)) != NULL;
}

void include_file(Lexer *lexer, uint32_t file, Pos from, Tokens *out) {
    if (map_get(&lexer->included, path_of(lexer, file)) == ONCE)
        return;
    if (++lexer->include_depth > MAX_INCLUDE_DEPTH)
        lexer_stop(lexer, from, "#include is nested deeper than the limit of %d; does a header lack #pragma once?",
                   MAX_INCLUDE_DEPTH);
    map_put(lexer->arena, &lexer->included, path_of(lexer, file), AGAIN);
    preprocess_file(lexer, file, out);
    lexer->include_depth--;
}

// Beside the file that includes it, then with the model's code, then in the model's folder.
static uint32_t open_own(Lexer *lexer, uint32_t from, const char *name, const char **problem) {
    *problem = name[0] == '/' ? "a model names its headers by relative paths" : NULL;
    const char *folders[] = {path_folder(lexer->arena, path_of(lexer, from)), lexer->folder, ""};
    for (size_t i = 0; *name != '/' && i < COUNT_OF(folders); i++) {
        if (i > 0 && strcmp(folders[i], folders[i - 1]) == 0)
            continue;
        const char *reason = NULL;
        uint32_t file = sources_open(lexer->sources, path_join(lexer->arena, folders[i], name), &reason);
        if (file)
            return file;
        *problem = *problem ? *problem : reason;
    }
    return 0;
}

// ---- Directives

typedef struct {
    const char *name;
    uint32_t file;       // of the model
    const char *library; // as library_name gives it
    const char *problem;
} Header;

static const char *header_name(Lexer *lexer, Span line, bool *quoted) {
    if (line.at == line.end)
        return NULL;
    *quoted = line.at->word->text[0] == '"' && line.at->kind == TOKEN_STRING;
    if (*quoted)
        return arena_copy(lexer->arena, line.at->word->text + 1, line.at->word->length - 2);
    for (const Token *close = line.at; line.at->kind == TOKEN_LESS && close < line.end; close++)
        if (close->kind == TOKEN_GREATER)
            return span_text(lexer, (Span){line.at + 1, close});
    return NULL;
}

static Header find_header(Lexer *lexer, const Token *directive, Span line) {
    bool quoted = false;
    Header header = {.name = header_name(lexer, line, &quoted)};
    if (!header.name) {
        Tokens expanded = lexer_borrow(lexer);
        macros_expand(lexer, line, &expanded);
        header.name = header_name(lexer, span_of(&expanded), &quoted);
        lexer_return(lexer, expanded);
    }
    if (!header.name || !*header.name) {
        lexer_error(lexer, directive->pos, "expected \"file\" or <file> after %s", directive->word->text);
        return (Header){.library = ""};
    }
    const char *name = path_tidy(lexer->arena, header.name);
    if (lexer->modgen && is_listed(lexer, MODGEN_HEADERS, name))
        return (Header){.library = ""};
    header.library = library_name(lexer, name);
    if (!lexer->in_library && (quoted || !header.library))
        header.file = open_own(lexer, directive->pos.file, name, &header.problem);
    return header;
}

bool include_exists(Lexer *lexer, const Token *directive, Span line) {
    Header header = find_header(lexer, directive, line);
    return header.file || (header.library && *header.library);
}

void include_header(Lexer *lexer, const Token *directive, Span line, Tokens *out) {
    Header header = find_header(lexer, directive, line);
    if (header.file)
        include_file(lexer, header.file, line.at->pos, out);
    else if (!header.library)
        lexer_error(lexer, line.at->pos, "cannot include '%s': %s", header.name,
                    header.problem ? header.problem : "the library has no such header");
    else if (*header.library)
        include_library(lexer, header.library);
}
