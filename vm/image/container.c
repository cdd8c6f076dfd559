// The .mgb container. All its numbers are 64 bits and little-endian:
//
//   magic | checksum of all that follows | bytecode version | number of sections
//   for each section: kind | offset from the start of the file | size
//   the sections
#include <string.h>

#include "vm/base/map.h"
#include "vm/image/image.h"
#include "vm/image/schema.h"

// Raise this when bytecode changes its meaning while the opcode table and the structures stay as they are.
enum { BYTECODE_REVISION = 1 };

enum { CHECKSUM_AT = 8, VERSION_AT = 16, SECTION_COUNT_AT = 24, HEADER_SIZE = 32 };
enum { ENTRY_OFFSET_AT = 8, ENTRY_SIZE_AT = 16, SECTION_ENTRY_SIZE = 24, SECTION_COUNT = 2 };

// The line ends show a transfer that treated the file as text.
static const char magic[8] = {'\x89', 'M', 'G', 'B', '\r', '\n', '\x1a', '\n'};

static uint64_t bytecode_version(void) {
    return schema_fingerprint() + BYTECODE_REVISION;
}

static void put_word(char *at, uint64_t word) {
    for (int i = 0; i < 8; i++)
        at[i] = (char)(word >> (8 * i));
}

static uint64_t get_word(const uint8_t *at) {
    uint64_t word = 0;
    for (int i = 0; i < 8; i++)
        word |= (uint64_t)at[i] << (8 * i);
    return word;
}

void image_write(const Model *model, Buf *out) {
    size_t start = out->length;
    char header[HEADER_SIZE + SECTION_COUNT * SECTION_ENTRY_SIZE] = {0};
    buf_add(out, header, sizeof header);
    memcpy(header, magic, sizeof magic);
    put_word(header + VERSION_AT, bytecode_version());
    put_word(header + SECTION_COUNT_AT, SECTION_COUNT);
    for (size_t part = 0; part < SECTION_COUNT; part++) {
        char *entry = header + HEADER_SIZE + part * SECTION_ENTRY_SIZE;
        size_t section = out->length;
        schema_write(model, (SchemaPart)part, out);
        put_word(entry, part);
        put_word(entry + ENTRY_OFFSET_AT, section - start);
        put_word(entry + ENTRY_SIZE_AT, out->length - section);
    }
    char *image = out->text + start;
    memcpy(image, header, sizeof header);
    put_word(image + CHECKSUM_AT, hash_bytes(image + VERSION_AT, out->length - start - VERSION_AT));
}

static const char *container_problem(const uint8_t *bytes, size_t size) {
    if (size < sizeof magic || memcmp(bytes, magic, sizeof magic) != 0)
        return "this is not a model image; 'mgvm compile' makes one";
    if (size < HEADER_SIZE || get_word(bytes + CHECKSUM_AT) != hash_bytes(bytes + VERSION_AT, size - VERSION_AT))
        return "the image is truncated or altered: its checksum does not match";
    if (get_word(bytes + SECTION_COUNT_AT) > (size - HEADER_SIZE) / SECTION_ENTRY_SIZE)
        return "the image is damaged: its table of sections is cut short";
    return NULL;
}

static bool read_section(Model *model, SchemaPart part, const uint8_t *bytes, size_t size) {
    for (uint64_t i = 0; i < get_word(bytes + SECTION_COUNT_AT); i++) {
        const uint8_t *entry = bytes + HEADER_SIZE + i * SECTION_ENTRY_SIZE;
        uint64_t offset = get_word(entry + ENTRY_OFFSET_AT), length = get_word(entry + ENTRY_SIZE_AT);
        if (get_word(entry) == part)
            return offset <= size && length <= size - offset && schema_read(model, part, bytes + offset, length);
    }
    return false;
}

// The library and the generated code of another version mean nothing to this one.
static void keep_own_sources(Sources *sources) {
    int32_t kept = 0;
    FOR_EACH (file, sources->files)
        if (file->origin == SOURCE_MODEL)
            sources->files.items[kept++] = *file;
    sources->files.count = kept;
}

static bool read_image(Model *model, const uint8_t *bytes, size_t size, const char *path, bool *stale, Diags *diags) {
    const char *problem = container_problem(bytes, size);
    if (problem) {
        diag_file_error(diags, path, "%s", problem);
        return false;
    }
    bool current = get_word(bytes + VERSION_AT) == bytecode_version();
    if (!read_section(model, SCHEMA_SOURCES, bytes, size) ||
        (current && !read_section(model, SCHEMA_MODEL, bytes, size))) {
        diag_file_error(diags, path, "the image is damaged: a section is missing or malformed");
        return false;
    }
    model->sources.frozen = true;
    if (current)
        return image_verify(model, path, diags);
    keep_own_sources(&model->sources);
    *stale = true;
    return true;
}

Model *image_load(const void *bytes, size_t size, const char *path, bool *stale, Diags *diags) {
    Model *volatile model = NULL;
    volatile bool loaded = false;
    *stale = false;
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0) {
        model = model_new();
        loaded = read_image(model, bytes, size, path, stale, diags);
    } else {
        diag_out_of_memory(diags);
    }
    mem_guard_pop(&guard);
    if (loaded)
        return model;
    model_free(model);
    return NULL;
}
