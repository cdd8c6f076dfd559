// Defines macros and expands them. Each expansion is pushed on a stack and read again from there, and its macro is
// busy until it is used up: that is what keeps a macro from expanding within itself.
#include <string.h>

#include "frontend/lex/preprocessor.h"

typedef enum { MACRO_OBJECT, MACRO_FUNCTION, MACRO_LINE, MACRO_FILE, MACRO_COUNTER } MacroKind;

typedef struct Macro {
    MacroKind kind;
    Span body; // with parameters as TOKEN_PARAMETER
    int32_t parameter_count;
    bool variadic, of_library, busy;
} Macro;

typedef struct {
    Token name;
    Macro *macro;
    Tokens arguments;
    int32_t starts[MAX_MACRO_PARAMETERS + 2]; // of each argument, and of what would be the next
} Call;

static Macro *macro_of(const Lexer *lexer, const Word *name) {
    return lexer->in_library ? name->library_macro : name->macro;
}

// ---- Definitions

// What the model has defined stands, whichever header of the library is loaded later.
static void set_macro(Lexer *lexer, Word *name, Macro *macro) {
    if (!lexer->in_library || name->macro == name->library_macro)
        name->macro = macro;
    if (lexer->in_library)
        name->library_macro = macro;
}

void macros_add_builtins(Lexer *lexer) {
    static const char *const NAMES[] = {
        [MACRO_LINE] = "__LINE__", [MACRO_FILE] = "__FILE__", [MACRO_COUNTER] = "__COUNTER__"};
    for (MacroKind kind = MACRO_LINE; kind <= MACRO_COUNTER; kind++) {
        Macro *macro = ARENA_NEW(lexer->arena, Macro);
        macro->kind = kind;
        set_macro(lexer, lexer_name(lexer, NAMES[kind]), macro);
    }
}

// `line` starts at the '(' and is left after the ')'.
static bool read_parameters(Lexer *lexer, Macro *macro, Span *line, Word **names) {
    const Token *at = line->at + 1;
    macro->kind = MACRO_FUNCTION;
    while (at < line->end && (token_is_word(at) || at->kind == TOKEN_ELLIPSIS)) {
        if (macro->parameter_count == MAX_MACRO_PARAMETERS)
            lexer_stop(lexer, at->pos, "this macro passes the limit of %d parameters", MAX_MACRO_PARAMETERS);
        names[macro->parameter_count++] = at->kind == TOKEN_ELLIPSIS ? lexer_name(lexer, "__VA_ARGS__") : (at++)->word;
        macro->variadic = at < line->end && at->kind == TOKEN_ELLIPSIS;
        at += macro->variadic;
        if (macro->variadic || at == line->end || at->kind != TOKEN_COMMA)
            break;
        at++;
    }
    if (at == line->end || at->kind != TOKEN_RIGHT_PAREN || at[-1].kind == TOKEN_COMMA) {
        lexer_error(lexer, at[-(at == line->end)].pos,
                    "expected the macro's parameters: names between commas, then ')'");
        return false;
    }
    line->at = at + 1;
    return true;
}

static bool check_body(Lexer *lexer, const Macro *macro) {
    for (const Token *at = macro->body.at; at < macro->body.end; at++) {
        bool is_last = at + 1 == macro->body.end;
        if (at->kind == TOKEN_PASTE && (at == macro->body.at || is_last)) {
            lexer_error(lexer, at->pos, "'##' needs something to join on each side");
            return false;
        }
        if (at->kind == TOKEN_HASH && macro->kind == MACRO_FUNCTION && (is_last || at[1].kind != TOKEN_PARAMETER)) {
            lexer_error(lexer, at->pos, "expected a parameter of the macro after '#'");
            return false;
        }
    }
    return true;
}

void macro_define(Lexer *lexer, const Token *directive, Span line) {
    Word *name = (line.at++)->word, *parameters[MAX_MACRO_PARAMETERS] = {0};
    Macro *macro = ARENA_NEW(lexer->arena, Macro);
    macro->of_library = sources_file(lexer->sources, directive->pos.file)->origin != SOURCE_MODEL;
    if (line.at < line.end && line.at->kind == TOKEN_LEFT_PAREN && !(line.at->flags & AFTER_SPACE) &&
        !read_parameters(lexer, macro, &line, parameters))
        return;
    size_t count = (size_t)(line.end - line.at);
    Token *body = arena_copy(lexer->arena, line.at, count * sizeof(Token));
    for (size_t i = 0; i < count; i++)
        for (int32_t k = 0; k < macro->parameter_count; k++)
            if (body[i].word == parameters[k])
                body[i] = (Token){body[i].word, body[i].pos, k, 0, TOKEN_PARAMETER, body[i].flags};
    macro->body = (Span){body, body + count};
    if (!check_body(lexer, macro))
        return;
    set_macro(lexer, name, macro);
    if (!lexer->in_library && lexer->include_depth == 0)
        VEC_PUSH(lexer->arena, &lexer->module_macros, name);
}

void macro_undefine(Lexer *lexer, Word *name) {
    set_macro(lexer, name, NULL);
}

void macros_forget_module(Lexer *lexer) {
    FOR_EACH (name, lexer->module_macros)
        (*name)->macro = (*name)->library_macro;
    lexer->module_macros.count = 0;
}

bool macro_is_defined(Lexer *lexer, const Token *name) {
    if (!lexer->in_library && !name->word->macro)
        include_for_name(lexer, name->word, false);
    return macro_of(lexer, name->word) || token_is(name, "__has_include");
}

// ---- The stack of expansions. One reader owns the entries from its `base` up

static void count_expanded(Lexer *lexer, const Call *call, int64_t tokens) {
    lexer->tokens_expanded += tokens;
    if (lexer->tokens_expanded > MAX_EXPANDED_TOKENS)
        lexer_stop(lexer, call->name.pos, "with '%.60s', macro expansion passes the limit of %d tokens",
                   call->name.word->text, MAX_EXPANDED_TOKENS);
}

static void push_expansion(Lexer *lexer, Expansion expansion) {
    if (lexer->expansion_count == MAX_MACRO_DEPTH)
        lexer_stop(lexer, expansion.rest.at->pos, "macros are nested deeper than the limit of %d", MAX_MACRO_DEPTH);
    lexer->expansions[lexer->expansion_count++] = expansion;
    if (expansion.macro)
        expansion.macro->busy = true;
}

static const Token *peek(Lexer *lexer, int base) {
    for (;; lexer->expansion_count--) {
        Expansion *top = &lexer->expansions[lexer->expansion_count - 1];
        if (top->rest.at < top->rest.end)
            return top->rest.at;
        if (lexer->expansion_count - 1 == base)
            return NULL;
        top->macro->busy = false;
        lexer_return(lexer, top->buffer);
    }
}

// Takes the token that peek has just shown.
static Token take(Lexer *lexer) {
    Token token = *lexer->expansions[lexer->expansion_count - 1].rest.at++;
    const Macro *macro = macro_of(lexer, token.word);
    if (macro && macro->busy)
        token.flags |= NEVER_EXPANDS;
    return token;
}

// ---- Arguments

static Span argument(const Call *call, int32_t index) {
    const Token *items = call->arguments.items;
    return items ? (Span){items + call->starts[index], items + call->starts[index + 1]} : (Span){0};
}

static bool check_count(Lexer *lexer, Call *call, int32_t count) {
    const Macro *macro = call->macro;
    int32_t least = macro->parameter_count - macro->variadic;
    if (macro->parameter_count == 0 && call->arguments.count == 0)
        count--;
    if (count < least || count > macro->parameter_count) {
        lexer_error(lexer, call->name.pos, "the macro '%s' takes %s%d argument%s, but is given %d",
                    call->name.word->text, macro->variadic ? "at least " : "", least, least == 1 ? "" : "s", count);
        return false;
    }
    for (; count <= macro->parameter_count; count++)
        call->starts[count] = call->arguments.count;
    return true;
}

static bool read_arguments(Lexer *lexer, int base, Call *call) {
    const Macro *macro = call->macro;
    Pos opening = take(lexer).pos;
    int32_t count = 1;
    call->starts[0] = 0;
    for (int depth = 0; peek(lexer, base);) {
        Token token = take(lexer);
        depth += (token.kind == TOKEN_LEFT_PAREN) - (token.kind == TOKEN_RIGHT_PAREN);
        if (depth < 0)
            return check_count(lexer, call, count);
        if (token.kind != TOKEN_COMMA || depth > 0 || (macro->variadic && count == macro->parameter_count))
            VEC_PUSH(lexer->arena, &call->arguments, token);
        else if (count++ <= MAX_MACRO_PARAMETERS)
            call->starts[count - 1] = call->arguments.count;
    }
    lexer_stop(lexer, opening, "this '(' of the macro '%s' is never closed", call->name.word->text);
}

// ---- Substitution

const char *span_text(Lexer *lexer, Span tokens) {
    Buf text = {.arena = lexer->arena};
    for (const Token *at = tokens.at; at < tokens.end && text.length <= MAX_EXPANDED_TOKENS; at++) {
        if (at > tokens.at && at->flags & AFTER_SPACE)
            buf_putc(&text, ' ');
        buf_add(&text, at->word->text, at->word->length);
    }
    return buf_text(&text);
}

static Word *quote(Lexer *lexer, const Call *call, const char *text) {
    Buf quoted = {.arena = lexer->arena};
    count_expanded(lexer, call, (int64_t)strlen(text));
    buf_putc(&quoted, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            buf_putc(&quoted, '\\');
        buf_putc(&quoted, *text);
    }
    buf_putc(&quoted, '"');
    return lexer_word(lexer, quoted.text, quoted.length, TOKEN_STRING);
}

static void add_word(Lexer *lexer, const Call *call, Word *word, Tokens *out) {
    VEC_PUSH(lexer->arena, out, (Token){.word = word, .pos = call->name.pos, .kind = word->kind});
}

// Makes one token of those at `index` - 1 and `index`.
static void paste(Lexer *lexer, const Call *call, Tokens *out, int32_t index) {
    Token *left = &out->items[index - 1], *right = left + 1;
    count_expanded(lexer, call, (int64_t)left->word->length + right->word->length);
    Word *word = lex_word(lexer, arena_printf(lexer->arena, "%s%s", left->word->text, right->word->text));
    if (!word)
        return; // Microsoft's compiler leaves them apart, and models rely on it
    *left = (Token){.word = word, .pos = left->pos, .kind = word->kind, .flags = left->flags & AFTER_SPACE};
    memmove(right, right + 1, (size_t)(--out->count - index) * sizeof(Token));
}

static const Token *closing_paren(Span tokens) {
    for (int depth = 0; tokens.at < tokens.end; tokens.at++) {
        depth += (tokens.at->kind == TOKEN_LEFT_PAREN) - (tokens.at->kind == TOKEN_RIGHT_PAREN);
        if (depth <= 0)
            return tokens.at->kind == TOKEN_RIGHT_PAREN ? tokens.at : NULL;
    }
    return NULL;
}

static bool lacks_variadic(const Call *call) {
    Span rest = argument(call, call->macro->parameter_count - 1);
    return rest.at == rest.end;
}

static void substitute(Lexer *lexer, const Call *call, Span body, bool optional, Tokens *out);

// Appends what the start of `rest` stands for, and returns what follows it.
static const Token *add_operand(Lexer *lexer, const Call *call, Span rest, bool pasted, bool optional, Tokens *out) {
    const Macro *macro = call->macro;
    const Token *at = rest.at, *close;
    if (at->kind == TOKEN_HASH && macro->kind == MACRO_FUNCTION) {
        add_word(lexer, call, quote(lexer, call, span_text(lexer, argument(call, at[1].partner))), out);
        return at + 2;
    }
    if (macro->variadic && !optional && token_is(at, "__VA_OPT__") &&
        (close = closing_paren((Span){at + 1, rest.end}))) {
        if (!lacks_variadic(call))
            substitute(lexer, call, (Span){at + 2, close}, true, out);
        return close + 1;
    }
    if (at->kind != TOKEN_PARAMETER) {
        VEC_PUSH(lexer->arena, out, *at)->pos = macro->of_library ? call->name.pos : at->pos;
    } else if (pasted || (at + 1 < rest.end && at[1].kind == TOKEN_PASTE)) {
        for (Span raw = argument(call, at->partner); raw.at < raw.end; raw.at++)
            VEC_PUSH(lexer->arena, out, *raw.at);
    } else {
        macros_expand(lexer, argument(call, at->partner), out);
    }
    return at + 1;
}

static void substitute(Lexer *lexer, const Call *call, Span body, bool optional, Tokens *out) {
    const Macro *macro = call->macro;
    int32_t joined = out->count; // where the operands of a run of ## began
    while (body.at < body.end) {
        bool pasted = body.at->kind == TOKEN_PASTE && body.at + 1 < body.end;
        const Token *operand = body.at += pasted;
        int32_t start = out->count;
        joined = pasted ? joined : start;
        body.at = add_operand(lexer, call, body, pasted, optional, out);
        count_expanded(lexer, call, 1 + out->count - start);
        if (out->count > start)
            out->items[start].flags = (out->items[start].flags & NEVER_EXPANDS) | (operand->flags & AFTER_SPACE);
        if (start == joined)
            continue;
        // `, ## __VA_ARGS__` drops the comma when there is nothing after it.
        if (out->items[start - 1].kind == TOKEN_COMMA && macro->variadic && operand->kind == TOKEN_PARAMETER &&
            operand->partner == macro->parameter_count - 1)
            out->count -= lacks_variadic(call);
        else if (out->count > start)
            paste(lexer, call, out, start);
    }
}

// __LINE__ and __FILE__ tell where the outermost macro is used.
static void add_builtin(Lexer *lexer, const Call *call, Tokens *out) {
    Pos pos = lexer->expansions[0].rest.at[-1].pos;
    if (call->macro->kind == MACRO_FILE) {
        add_word(lexer, call, quote(lexer, call, sources_file(lexer->sources, pos.file)->path), out);
        return;
    }
    count_expanded(lexer, call, 1 + pos.offset / 4096); // finding a line takes time
    int number = call->macro->kind == MACRO_LINE ? sources_place(lexer->sources, pos).line : lexer->counter++;
    add_word(lexer, call, lex_word(lexer, arena_printf(lexer->arena, "%d", number)), out);
}

// ---- Expansion

static void expand_call(Lexer *lexer, int base, const Token *name, Macro *macro) {
    Call call;
    call.name = *name;
    call.macro = macro;
    call.arguments = lexer_borrow_small(lexer);
    Tokens result = lexer_borrow_small(lexer);
    if (macro->kind > MACRO_FUNCTION)
        add_builtin(lexer, &call, &result);
    else if (macro->kind == MACRO_OBJECT || read_arguments(lexer, base, &call))
        substitute(lexer, &call, macro->body, false, &result);
    else
        add_word(lexer, &call, lex_word(lexer, "0"), &result); // so that one error is all
    count_expanded(lexer, &call, 1 + call.arguments.count);
    lexer_return(lexer, call.arguments);
    if (!result.count) {
        lexer_return(lexer, result);
        return;
    }
    result.items[0].flags = (result.items[0].flags & NEVER_EXPANDS) | name->flags;
    push_expansion(lexer, (Expansion){span_of(&result), macro, result});
}

static void load_declaration(Lexer *lexer, int base, const Token *name, const Tokens *out) {
    const Token *last = out->count ? &VEC_LAST(*out) : NULL, *next = peek(lexer, base);
    if (last && (last->kind == TOKEN_DOT || last->kind == TOKEN_ARROW))
        return;
    bool of_std = last && out->count > 1 && last->kind == TOKEN_SCOPE && token_is(last - 1, "std");
    include_for_name(lexer, name->word,
                     of_std || (next && (next->kind == TOKEN_LEFT_PAREN || next->kind == TOKEN_LESS)));
}

void macros_expand(Lexer *lexer, Span tokens, Tokens *out) {
    if (tokens.at == tokens.end)
        return;
    int base = lexer->expansion_count;
    push_expansion(lexer, (Expansion){.rest = tokens});
    while (peek(lexer, base)) {
        Token token = take(lexer);
        if (token.word->demands && !token.word->macro && !lexer->in_library)
            load_declaration(lexer, base, &token, out);
        Macro *macro = token.flags & NEVER_EXPANDS ? NULL : macro_of(lexer, token.word);
        const Token *next = macro && macro->kind == MACRO_FUNCTION ? peek(lexer, base) : NULL;
        if (macro && (macro->kind != MACRO_FUNCTION || (next && next->kind == TOKEN_LEFT_PAREN)))
            expand_call(lexer, base, &token, macro);
        else
            VEC_PUSH(lexer->arena, out, token);
    }
    lexer->expansion_count--;
}
