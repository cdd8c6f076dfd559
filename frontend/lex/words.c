// Interns spellings, and knows those that C++ reserves.
#include <ctype.h>
#include <string.h>

#include "frontend/lex/lexer.h"
#include "frontend/parse/ast.h"

enum { FILE_TOKENS = 8192 }; // so few files outgrow a buffer, whose pages cost nothing until they are used

// Spellings with the same meaning share a row, separated by spaces.
static const struct {
    const char *spellings;
    uint8_t kind;
    uint32_t value;
} RESERVED[] = {
    {"(", TOKEN_LEFT_PAREN, 0},
    {")", TOKEN_RIGHT_PAREN, 0},
    {"[", TOKEN_LEFT_BRACKET, 0},
    {"]", TOKEN_RIGHT_BRACKET, 0},
    {"{", TOKEN_LEFT_BRACE, 0},
    {"}", TOKEN_RIGHT_BRACE, 0},
    {";", TOKEN_SEMICOLON, 0},
    {",", TOKEN_COMMA, OPERATOR_COMMA},
    {":", TOKEN_COLON, 0},
    {"::", TOKEN_SCOPE, 0},
    {"?", TOKEN_QUESTION, 0},
    {".", TOKEN_DOT, 0},
    {"->", TOKEN_ARROW, FLAG_ARROW},
    {".* ->*", TOKEN_MEMBER_POINTER, 0},
    {"...", TOKEN_ELLIPSIS, 0},
    {"=>", TOKEN_NAMING, 0},
    {"#", TOKEN_HASH, 0},
    {"##", TOKEN_PASTE, 0},
    {"+", TOKEN_PLUS, OPERATOR_ADD},
    {"-", TOKEN_MINUS, OPERATOR_SUBTRACT},
    {"*", TOKEN_STAR, OPERATOR_MULTIPLY},
    {"/", TOKEN_DIVIDE, OPERATOR_DIVIDE},
    {"%", TOKEN_DIVIDE, OPERATOR_REMAINDER},
    {"& bitand", TOKEN_AMPERSAND, OPERATOR_BIT_AND},
    {"| bitor", TOKEN_BIT_OR, OPERATOR_BIT_OR},
    {"^ xor", TOKEN_BIT_XOR, OPERATOR_BIT_XOR},
    {"<<", TOKEN_SHIFT, OPERATOR_SHIFT_LEFT},
    {">>", TOKEN_SHIFT, OPERATOR_SHIFT_RIGHT},
    {"==", TOKEN_EQUALITY, OPERATOR_EQUAL},
    {"!= not_eq", TOKEN_EQUALITY, OPERATOR_NOT_EQUAL},
    {"<", TOKEN_LESS, OPERATOR_LESS},
    {">", TOKEN_GREATER, OPERATOR_GREATER},
    {"<=", TOKEN_RELATION, OPERATOR_LESS_EQUAL},
    {">=", TOKEN_RELATION, OPERATOR_GREATER_EQUAL},
    {"&& and", TOKEN_AND, OPERATOR_AND},
    {"|| or", TOKEN_OR, OPERATOR_OR},
    {"! not", TOKEN_NOT, OPERATOR_NOT},
    {"~ compl", TOKEN_TILDE, OPERATOR_COMPLEMENT},
    {"++", TOKEN_STEP, OPERATOR_PRE_INCREMENT},
    {"--", TOKEN_STEP, OPERATOR_PRE_DECREMENT},
    {"=", TOKEN_ASSIGN, OPERATOR_NONE},
    {"+=", TOKEN_UPDATE, OPERATOR_ADD},
    {"-=", TOKEN_UPDATE, OPERATOR_SUBTRACT},
    {"*=", TOKEN_UPDATE, OPERATOR_MULTIPLY},
    {"/=", TOKEN_UPDATE, OPERATOR_DIVIDE},
    {"%=", TOKEN_UPDATE, OPERATOR_REMAINDER},
    {"&= and_eq", TOKEN_UPDATE, OPERATOR_BIT_AND},
    {"|= or_eq", TOKEN_UPDATE, OPERATOR_BIT_OR},
    {"^= xor_eq", TOKEN_UPDATE, OPERATOR_BIT_XOR},
    {"<<=", TOKEN_UPDATE, OPERATOR_SHIFT_LEFT},
    {">>=", TOKEN_UPDATE, OPERATOR_SHIFT_RIGHT},

    {"void", TOKEN_BUILTIN, BUILTIN_VOID},
    {"bool", TOKEN_BUILTIN, BUILTIN_BOOL},
    {"char", TOKEN_BUILTIN, BUILTIN_CHAR},
    {"signed", TOKEN_BUILTIN, BUILTIN_SIGNED_CHAR},
    {"unsigned", TOKEN_BUILTIN, BUILTIN_UNSIGNED},
    {"short", TOKEN_BUILTIN, BUILTIN_SHORT},
    {"int", TOKEN_BUILTIN, BUILTIN_INT},
    {"long", TOKEN_BUILTIN, BUILTIN_LONG},
    {"float", TOKEN_BUILTIN, BUILTIN_FLOAT},
    {"double", TOKEN_BUILTIN, BUILTIN_DOUBLE},
    {"auto", TOKEN_BUILTIN, BUILTIN_AUTO},
    {"const", TOKEN_CONST, FLAG_CONST},
    {"constexpr", TOKEN_MODIFIER, FLAG_CONSTEXPR},
    {"static", TOKEN_MODIFIER, FLAG_STATIC},
    {"extern", TOKEN_MODIFIER, FLAG_EXTERN},
    {"thread_local", TOKEN_MODIFIER, FLAG_THREAD_LOCAL},
    {"inline", TOKEN_MODIFIER, FLAG_INLINE},
    {"explicit", TOKEN_MODIFIER, FLAG_EXPLICIT},
    {"virtual", TOKEN_MODIFIER, FLAG_VIRTUAL},
    {"friend", TOKEN_MODIFIER, FLAG_FRIEND},
    {"typedef", TOKEN_MODIFIER, FLAG_TYPEDEF},
    {"mutable", TOKEN_MODIFIER, FLAG_MUTABLE},
    {"volatile register", TOKEN_IGNORED, 0},
    {"noexcept", TOKEN_NOEXCEPT, 0},
    {"class struct", TOKEN_CLASS, 0},
    {"union", TOKEN_CLASS, FLAG_UNION},
    {"enum", TOKEN_ENUM, 0},
    {"public protected private", TOKEN_ACCESS, 0},
    {"template", TOKEN_TEMPLATE, 0},
    {"typename", TOKEN_TYPENAME, 0},
    {"decltype", TOKEN_DECLTYPE, 0},
    {"operator", TOKEN_OPERATOR, 0},
    {"namespace", TOKEN_NAMESPACE, 0},
    {"using", TOKEN_USING, 0},
    {"static_assert", TOKEN_STATIC_ASSERT, 0},

    {"false", TOKEN_BOOLEAN, 0},
    {"true", TOKEN_BOOLEAN, 1},
    {"nullptr", TOKEN_NULLPTR, 0},
    {"this", TOKEN_THIS, 0},
    {"sizeof", TOKEN_SIZEOF, 0},
    {"new", TOKEN_NEW, 0},
    {"delete", TOKEN_DELETE, FLAG_DELETED},
    {"static_cast dynamic_cast const_cast reinterpret_cast", TOKEN_CAST, 0},
    {"if", TOKEN_IF, 0},
    {"else", TOKEN_ELSE, 0},
    {"while", TOKEN_WHILE, 0},
    {"do", TOKEN_DO, 0},
    {"for", TOKEN_FOR, 0},
    {"switch", TOKEN_SWITCH, 0},
    {"case", TOKEN_CASE, 0},
    {"default", TOKEN_DEFAULT, FLAG_DEFAULTED},
    {"break", TOKEN_JUMP, NODE_BREAK},
    {"continue", TOKEN_JUMP, NODE_CONTINUE},
    {"goto", TOKEN_GOTO, 0},
    {"return", TOKEN_RETURN, 0},
    {"try", TOKEN_TRY, 0},
    {"catch", TOKEN_CATCH, 0},
    {"throw", TOKEN_THROW, 0},
    {"typeid alignof asm __asm __asm__", TOKEN_UNSUPPORTED, 0},
};

Word *lexer_word(Lexer *lexer, const char *text, size_t length, int kind) {
    Word *word = map_get_bytes(&lexer->words, text, length);
    if (word)
        return word;
    word = arena_alloc(lexer->arena, offsetof(Word, text) + length + sizeof(void *));
    word->kind = (uint8_t)kind;
    word->length = (uint32_t)length;
    memcpy(word->text, text, length);
    map_put_bytes(lexer->arena, &lexer->words, word->text, length, word);
    if (length == 1 && (unsigned char)*text < COUNT_OF(lexer->characters))
        lexer->characters[(int)*text] = word;
    return word;
}

Word *lexer_name(Lexer *lexer, const char *text) {
    return lexer_word(lexer, text, strlen(text), TOKEN_NAME);
}

void lexer_add_keywords(Lexer *lexer) {
    for (size_t i = 0; i < COUNT_OF(RESERVED); i++) {
        for (const char *at = RESERVED[i].spellings; *at; at += *at == ' ') {
            size_t length = strcspn(at, " ");
            lexer_word(lexer, at, length, RESERVED[i].kind)->value = RESERVED[i].value;
            at += length;
        }
    }
}

bool token_is(const Token *token, const char *text) {
    return token->word->text[0] == text[0] && strcmp(token->word->text, text) == 0;
}

bool token_is_word(const Token *token) {
    char first = token->word->text[0];
    return token->kind == TOKEN_NAME ||
           ((isalpha((unsigned char)first) || first == '_') && token->kind != TOKEN_STRING &&
            token->kind != TOKEN_CHARACTER && token->kind != TOKEN_INVALID);
}

Tokens lexer_borrow(Lexer *lexer) {
    if (lexer->spare[true].count)
        return lexer->spare[true].items[--lexer->spare[true].count];
    return (Tokens){ARENA_ARRAY(lexer->arena, Token, FILE_TOKENS), 0, FILE_TOKENS};
}

Tokens lexer_borrow_small(Lexer *lexer) {
    return lexer->spare[false].count ? lexer->spare[false].items[--lexer->spare[false].count] : (Tokens){0};
}

void lexer_return(Lexer *lexer, Tokens tokens) {
    tokens.count = 0;
    if (tokens.capacity)
        VEC_PUSH(lexer->arena, &lexer->spare[tokens.capacity >= FILE_TOKENS], tokens);
}

void lexer_error(Lexer *lexer, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(lexer->diags, DIAG_ERROR, lexer->sources, pos, format, arguments);
    va_end(arguments);
    if (++lexer->errors == MAX_ERRORS)
        lexer_stop(lexer, (Pos){0}, "stopping after %d syntax errors", MAX_ERRORS);
}

void lexer_stop(Lexer *lexer, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_vadd(lexer->diags, DIAG_ERROR, lexer->sources, pos, format, arguments);
    va_end(arguments);
    lexer->errors++;
    longjmp(lexer->stop, 1);
}
