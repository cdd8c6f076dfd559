// The shapes of tokens. What a name or a piece of punctuation means is in words.c.
#include <string.h>

#include "frontend/lex/lexer.h"

// Besides the kinds of token.
enum { END_OF_TEXT = -1, SPACE = -2, NEWLINE = -3, LINE_COMMENT = -4, BLOCK_COMMENT = -5, OPEN_COMMENT = -6 };

// `at` is just after the '(' of R"tag(. Returns NULL when it never ends.
static const char *raw_string_end(const char *start, const char *at) {
    const char *tag = strchr(start, '"') + 1;
    size_t length = (size_t)(at - 1 - tag);
    for (; (at = strchr(at, ')')); at++)
        if (strncmp(at + 1, tag, length) == 0 && at[1 + length] == '"')
            return at + length + 2;
    return NULL;
}

// Moves *cursor past one token. Punctuation is called a name here, as its Word already has the right kind.
static inline int scan(const char **cursor) {
    const unsigned char *at = (const unsigned char *)*cursor, *marker = at;
    const char *end;
    int kind;
    /*!re2c
        re2c:yyfill:enable = 0;
        re2c:define:YYCTYPE = "unsigned char";
        re2c:define:YYCURSOR = at;
        re2c:define:YYMARKER = marker;

        more    = [\x80-\xbf];
        letter  = [A-Za-z_$] | [\xc3-\xdf] more | [\xe0\xe1\xe3-\xee] more more;
        splice  = "\\" [ \t]* "\n";
        blank   = [ \t\v\f\r\x1a] | splice | "\xc2\xa0" | "\xef\xbb\xbf";
        escape  = "\\" [^\x00];
        prefix  = "L" | "u8" | "u" | "U";
        open    = prefix? ["] ([^"\\\n\x00] | escape)*;
        number  = "."? [0-9] ([0-9A-Za-z_.] | [eEpP] [+-] | ['] [0-9A-Za-z])*;
        symbol  = [-+*/%&|^<>=!] "="? | [()[\]{};,:?.~#] | "::" | "++" | "--" | "&&" | "||" | "##" | "=>"
                | ("<<" | ">>") "="? | "->" "*"? | ".*" | "...";

        "\x00"                                  { return END_OF_TEXT; }
        blank+                                  { kind = SPACE; goto found; }
        "\n" [ \t\n]*                           { kind = NEWLINE; goto found; }
        "//" [^\n\x00]*                         { kind = LINE_COMMENT; goto found; }
        letter (letter | [0-9])* | symbol       { kind = TOKEN_NAME; goto found; }
        number                                  { kind = TOKEN_NUMBER; goto found; }
        open ["]                                { kind = TOKEN_STRING; goto found; }
        prefix? ['] ([^'\\\n\x00] | escape)+ ['] { kind = TOKEN_CHARACTER; goto found; }
        open | [\xc0-\xff] more*                { kind = TOKEN_INVALID; goto found; }
        *                                       { kind = TOKEN_INVALID; goto found; }
        "/*" {
            end = strstr((const char *)at, "*/");
            *cursor = end ? end + 2 : *cursor + strlen(*cursor);
            return end ? BLOCK_COMMENT : OPEN_COMMENT;
        }
        prefix? "R" ["] [^ ()\\"\n\x00]{0,16} "(" {
            end = raw_string_end(*cursor, (const char *)at);
            *cursor = end ? end : *cursor + strlen(*cursor);
            return end ? TOKEN_STRING : TOKEN_INVALID;
        }
    */
found:
    *cursor = (const char *)at;
    return kind;
}

static inline Word *intern(Lexer *lexer, const char *start, const char *end, int kind) {
    Word *word = end - start == 1 && (signed char)*start > 0 ? lexer->characters[(int)*start] : NULL;
    return word ? word : lexer_word(lexer, start, (size_t)(end - start), kind);
}

Word *lex_word(Lexer *lexer, const char *text) {
    const char *end = text;
    int kind = scan(&end);
    return kind < 0 || kind == TOKEN_INVALID || *end ? NULL : intern(lexer, text, end, kind);
}

static void add_comment(Lexer *lexer, Comments *comments, Pos pos, const char *start, const char *end, bool is_block) {
    uint32_t length = (uint32_t)(end - start) - (is_block ? 4 : 2);
    if (comments)
        VEC_PUSH(lexer->arena, comments, (Comment){pos, start + 2, length, is_block});
}

static bool ends_in_backslash(const char *end) {
    while (end[-1] == ' ' || end[-1] == '\t')
        end--;
    return end[-1] == '\\';
}

void lex_file(Lexer *lexer, uint32_t file, Tokens *tokens, Comments *comments) {
    const char *text = sources_file(lexer->sources, file)->text, *at = text;
    lexer->bytes_read += sources_file(lexer->sources, file)->size;
    if (lexer->bytes_read > (int64_t)MAX_SOURCE_MEGABYTES << 20)
        lexer_stop(lexer, (Pos){file, 0}, "with this file, the model passes the limit of %d MB of source",
                   MAX_SOURCE_MEGABYTES);
    int32_t first = tokens->count;
    for (uint8_t flags = STARTS_LINE;;) {
        const char *start = at;
        Pos pos = {file, (uint32_t)(start - text)};
        int kind = scan(&at);
        if (kind >= 0) {
            if (++lexer->tokens_read > MAX_SOURCE_TOKENS)
                lexer_stop(lexer, pos, "the model passes the limit of %d tokens of source", MAX_SOURCE_TOKENS);
            Word *word = intern(lexer, start, at, kind);
            if (comments || !(flags & COMMENTED))
                VEC_PUSH(lexer->arena, tokens, (Token){.word = word, .pos = pos, .kind = word->kind, .flags = flags});
            flags &= COMMENTED;
            continue;
        }
        flags |= AFTER_SPACE;
        switch (kind) {
        case NEWLINE: flags = STARTS_LINE | AFTER_SPACE; break;
        case BLOCK_COMMENT: add_comment(lexer, comments, pos, start, at, true); break;
        case LINE_COMMENT:
            add_comment(lexer, comments, pos, start, at, false);
            if (*at && ends_in_backslash(at)) {
                at++;
                flags |= COMMENTED;
            }
            break;
        case OPEN_COMMENT:
            lexer_error(lexer, pos, "this comment is never closed: expected '*/' before the end of the file");
            tokens->count = first;
            return;
        case END_OF_TEXT: return;
        default: break;
        }
    }
}
