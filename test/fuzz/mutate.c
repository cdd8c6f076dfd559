// Mutations that keep an input well formed, and so reach past the parser and the verifier far more often than changed
// bytes do. Each returns the new size, or 0 to leave the input to libFuzzer.
#include <ctype.h>
#include <string.h>

#include "test/fuzz/fuzz.h"
#include "test/unit/expect.h"
#include "vm/image/image.h"
#include "vm/image/schema.h"

static size_t deliver(const Buf *made, char *bytes, size_t room) {
    if (made->length > room)
        return 0;
    memcpy(bytes, buf_text(made), made->length);
    return made->length;
}

// ---- Bytecode

static void change_instruction(Instruction *instruction, const Instruction *other, uint64_t *seed) {
    static const int32_t edges[] = {0, 1, -1, 8, 20, 22, 24, 32, 40, 48, 4096, 65535, 1 << 19, INT32_MAX, INT32_MIN};
    int32_t edge = edges[choose(seed, COUNT_OF(edges))];
    switch (choose(seed, 8)) {
    case 0: *instruction = *other; break;
    case 1: instruction->op = (uint16_t)choose(seed, OP_COUNT); break;
    case 2: instruction->op = other->op; break;
    case 3: instruction->a = other->a; break;
    case 4: instruction->b = other->a; break;
    case 5: instruction->c = choose(seed, 2) ? other->a : (uint16_t)edge; break;
    case 6: instruction->x = choose(seed, 2) ? other->x : edge; break;
    default: instruction->y = choose(seed, 2) ? other->y : edge; break;
    }
}

static void change_code(Model *model, uint64_t *seed) {
    enum { ATTEMPTS = 8, NEAR = 16 };
    uint32_t count = (uint32_t)model->code.count;
    for (int attempt = 0, changes = 1 + (int)choose(seed, 3); count && changes && attempt < ATTEMPTS; attempt++) {
        uint32_t at = choose(seed, count);
        Instruction old = model->code.items[at];
        Diags diags = {0};
        change_instruction(&model->code.items[at], &model->code.items[(at + choose(seed, NEAR)) % count], seed);
        if (image_verify(model, "", &diags))
            changes--;
        else
            model->code.items[at] = old;
        diags_free(&diags);
    }
}

size_t mutate_image(char *bytes, size_t size, size_t room, uint64_t seed) {
    Diags diags = {0};
    Model *model = fuzz_load_section(bytes, size, &diags);
    diags_free(&diags);
    if (!model)
        return 0;
    Buf made = {.arena = &model->arena};
    change_code(model, &seed);
    schema_write(model, SCHEMA_MODEL, &made);
    size = deliver(&made, bytes, room);
    model_free(model);
    return size;
}

// ---- Source text

typedef struct {
    size_t start, end;
} Piece;

static bool is_wordy(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

// A word, a sign or a statement at a random place.
static Piece pick(const char *text, size_t size, bool statement, uint64_t *seed) {
    Piece piece = {choose(seed, (uint32_t)size), 0};
    while (piece.start + 1 < size && isspace((unsigned char)text[piece.start]))
        piece.start++;
    bool wordy = is_wordy(text[piece.start]);
    piece.end = piece.start + 1;
    while (piece.start > 0 &&
           (statement ? !strchr(";{}", text[piece.start - 1]) : wordy && is_wordy(text[piece.start - 1])))
        piece.start--;
    while (piece.end < size && (statement ? text[piece.end - 1] != ';' : wordy && is_wordy(text[piece.end])))
        piece.end++;
    return piece;
}

size_t mutate_source(char *bytes, size_t size, size_t room, uint64_t seed) {
    static const char *const words[] = {"0",     "-1",       "2147483647", "1e308",   "void",   "auto", "bool", "float",
                                        "const", "static",   "this",       "nullptr", "\"\"",   "{}",   "time", "age",
                                        "[&]{}", "sizeof 1", "int&",       "char*",   "return", "unit", "new",  ""};
    if (size == 0)
        return 0;
    bool statement = choose(&seed, 3) == 0;
    Piece old = pick(bytes, size, statement, &seed), other = pick(bytes, size, statement, &seed);
    for (int i = 0; i < 8 && !statement && is_wordy(bytes[old.start]) != is_wordy(bytes[other.start]); i++)
        other = pick(bytes, size, false, &seed);
    Buf made = {0};
    buf_add(&made, bytes, statement && choose(&seed, 2) ? old.end : old.start);
    if (choose(&seed, 4) > 0)
        buf_add(&made, bytes + other.start, other.end - other.start);
    else if (!statement)
        buf_puts(&made, words[choose(&seed, COUNT_OF(words))]);
    buf_add(&made, bytes + old.end, size - old.end);
    size = deliver(&made, bytes, room);
    buf_free(&made);
    return size;
}
