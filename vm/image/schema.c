// The tables that describe a Model field by field, and the writer and reader that walk them.
#include "vm/image/schema.h"

#include <string.h>

#include "vm/base/map.h"

typedef enum {
    FIELD_END,
    FIELD_NUMBER,   // an integer, an enum or the bits of a double
    FIELD_FLAG,     // a bool
    FIELD_TEXT,     // never NULL once read
    FIELD_OPTIONAL, // text that may be NULL
    FIELD_BYTES,
    FIELD_FILE_TEXT, // Source.text and Source.size
    FIELD_PART,      // a structure of `fields`
    FIELD_LIST,      // a VEC of such structures, each of `size` bytes
} FieldKind;

typedef struct Field {
    FieldKind kind;
    const char *name;
    size_t offset, size;
    const struct Field *fields;
} Field;

typedef VEC(char) AnyList;

// clang-format off
#define FIELD(kind, member, size, fields) {kind, #member, offsetof(OWNER, member), size, fields}
#define NUMBER(member) FIELD(FIELD_NUMBER, member, sizeof(((OWNER *)0)->member), NULL)
#define FLAG(member) FIELD(FIELD_FLAG, member, 0, NULL)
#define TEXT(member) FIELD(FIELD_TEXT, member, 0, NULL)
#define OPTIONAL(member) FIELD(FIELD_OPTIONAL, member, 0, NULL)
#define BYTES(member) FIELD(FIELD_BYTES, member, 0, NULL)
#define PART(member, fields) FIELD(FIELD_PART, member, 0, fields)
#define LIST(member, fields) FIELD(FIELD_LIST, member, sizeof(*((OWNER *)0)->member.items), fields)
#define NAMED TEXT(name), PART(doc, doc_fields)
#define END {FIELD_END, NULL, 0, 0, NULL}

static const Field index_item[] = {{FIELD_NUMBER, "", 0, sizeof(int32_t), NULL}, END};
static const Field real_item[] = {{FIELD_NUMBER, "", 0, sizeof(double), NULL}, END};
static const Field text_item[] = {{FIELD_TEXT, "", 0, 0, NULL}, END};

#define OWNER Pos
static const Field pos_fields[] = {NUMBER(file), NUMBER(offset), END};
#undef OWNER
#define OWNER Doc
static const Field doc_fields[] = {
    PART(pos, pos_fields), PART(end, pos_fields), LIST(labels, text_item), LIST(notes, text_item), END};
#undef OWNER
#define OWNER Symbol
static const Field symbol_fields[] = {NAMED, END};
#undef OWNER
#define OWNER Level
static const Field level_fields[] = {NAMED, TEXT(external), END};
#undef OWNER
#define OWNER Enumeration
static const Field enumeration_fields[] = {
    NAMED, NUMBER(kind), NUMBER(lower), NUMBER(size), LIST(levels, level_fields), LIST(bounds, real_item), END};
#undef OWNER
#define OWNER Dimension
static const Field dimension_fields[] = {NAMED, FLAG(named), NUMBER(enumeration), FLAG(margin), NUMBER(attribute), END};
#undef OWNER
#define OWNER Parameter
static const Field parameter_fields[] = {
    NAMED, TEXT(type_name), NUMBER(scalar), NUMBER(enumeration), FLAG(is_time), LIST(dimensions, dimension_fields),
    NUMBER(cells), NUMBER(form), NUMBER(drawn_rank), NUMBER(role), FLAG(extended), NUMBER(extend_index),
    NUMBER(decimals), FLAG(hidden), NUMBER(address), BYTES(initial), END};
#undef OWNER
#define OWNER Attribute
static const Field attribute_fields[] = {
    NAMED, NUMBER(kind), TEXT(type_name), NUMBER(scalar), NUMBER(enumeration), NUMBER(target), FLAG(maintained),
    FLAG(time_like), NUMBER(offset), NUMBER(setter), END};
#undef OWNER
#define OWNER Event
static const Field event_fields[] = {
    NAMED, NUMBER(priority), NUMBER(rank), NUMBER(time_function), NUMBER(function), FLAG(self_scheduling), END};
#undef OWNER
#define OWNER Duration
static const Field duration_fields[] = {NUMBER(offset), NUMBER(condition), NUMBER(weight), END};
#undef OWNER
#define OWNER EntityType
static const Field entity_fields[] = {
    NAMED, LIST(attributes, attribute_fields), LIST(events, event_fields), LIST(tables, index_item), NUMBER(size),
    NUMBER(times), NUMBER(censor), NUMBER(weight), NUMBER(reset_size), BYTES(initial), FLAG(plain_time),
    LIST(durations, duration_fields), NUMBER(set_time), LIST(tracked, index_item), NUMBER(track_filter),
    NUMBER(final_filter), END};
#undef OWNER
#define OWNER EntitySet
static const Field set_fields[] = {
    NAMED, NUMBER(entity), LIST(dimensions, dimension_fields), NUMBER(cells), FLAG(ordered), END};
#undef OWNER
#define OWNER TableInput
static const Field input_fields[] = {NUMBER(attribute), NUMBER(start), NUMBER(lagged), NUMBER(lagged_at), END};
#undef OWNER
#define OWNER Accumulator
static const Field accumulator_fields[] = {NUMBER(statistic), NUMBER(increment), NUMBER(input), NUMBER(percent), END};
#undef OWNER
#define OWNER Term
static const Field term_fields[] = {NUMBER(kind), NUMBER(left), NUMBER(right), NUMBER(value), END};
#undef OWNER
#define OWNER Measure
static const Field measure_fields[] = {
    NAMED, TEXT(default_name), FLAG(named), NUMBER(decimals), NUMBER(scale), NUMBER(factor), NUMBER(term),
    NUMBER(combined), END};
#undef OWNER
#define OWNER Table
static const Field table_fields[] = {
    NAMED, NUMBER(kind), NUMBER(use), FLAG(hidden), FLAG(sparse), FLAG(untransformed),
    LIST(dimensions, dimension_fields), NUMBER(measure_position), LIST(measures, measure_fields),
    LIST(terms, term_fields), LIST(needs, index_item), NUMBER(parameter), NUMBER(entity), NUMBER(filter), NUMBER(cell),
    LIST(inputs, input_fields), LIST(accumulators, accumulator_fields), END};
#undef OWNER
#define OWNER Group
static const Field group_fields[] = {NAMED, NUMBER(kind), FLAG(hidden), NUMBER(entity), LIST(members, text_item), END};
#undef OWNER
#define OWNER Function
static const Field function_fields[] = {
    TEXT(name), PART(pos, pos_fields), NUMBER(start), NUMBER(length), NUMBER(parameters), NUMBER(registers),
    NUMBER(frame_size), END};
#undef OWNER
#define OWNER Instruction
static const Field instruction_fields[] = {NUMBER(op), NUMBER(a), NUMBER(b), NUMBER(c), NUMBER(x), NUMBER(y), END};
#undef OWNER
#define OWNER Origin
static const Field origin_fields[] = {PART(pos, pos_fields), NUMBER(function), NUMBER(subject), END};
#undef OWNER
#define OWNER NativeImport
static const Field native_fields[] = {TEXT(name), NUMBER(arguments), END};
#undef OWNER
#define OWNER Source
static const Field source_fields[] = {TEXT(path), NUMBER(origin), {FIELD_FILE_TEXT, "text", 0, 0, NULL}, END};
#undef OWNER
#define OWNER Model
static const Field sources_fields[] = {TEXT(name), LIST(sources.files, source_fields), END};
static const Field model_fields[] = {
    OPTIONAL(version), PART(doc, doc_fields), NUMBER(digest), NUMBER(dialect), FLAG(time_based), FLAG(just_in_time),
    FLAG(allow_time_travel), FLAG(allow_clairvoyance), FLAG(allow_unlimited_members), FLAG(verify_increments),
    FLAG(real_is_float), FLAG(time_is_float), NUMBER(time_infinite), NUMBER(time_undefined), NUMBER(generator),
    NUMBER(case_generators), NUMBER(streams), NUMBER(method), NUMBER(default_members), OPTIONAL(serial_reason),
    NUMBER(moments), FLAG(observable),
    LIST(languages, symbol_fields), LIST(modules, symbol_fields), LIST(messages, symbol_fields),
    LIST(enumerations, enumeration_fields), LIST(parameters, parameter_fields), LIST(entities, entity_fields),
    LIST(sets, set_fields), LIST(tables, table_fields), LIST(groups, group_fields),
    NUMBER(static_size), NUMBER(data_address), BYTES(data), LIST(functions, function_fields),
    LIST(code, instruction_fields), LIST(origins, origin_fields), LIST(strings, text_item), LIST(natives, native_fields),
    NUMBER(entries[ENTRY_START]), NUMBER(entries[ENTRY_PREPARE]), NUMBER(entries[ENTRY_SIMULATE]),
    NUMBER(entries[ENTRY_SCALE]), NUMBER(entries[ENTRY_FINISH]), END};
#undef OWNER
// clang-format on

_Static_assert(ENTRY_COUNT == 5, "model_fields lists each entry");

static const Field *const parts[] = {[SCHEMA_SOURCES] = sources_fields, [SCHEMA_MODEL] = model_fields};

// ---- Writing

// The sign goes in the lowest bit, so that NONE and backward jumps stay short.
static void write_number(Buf *out, int64_t number) {
    uint64_t bits = ((uint64_t)number << 1) ^ (number < 0 ? UINT64_MAX : 0);
    uint8_t bytes[10];
    size_t size = 0;
    for (; bits >= 0x80; bits >>= 7)
        bytes[size++] = (uint8_t)(bits | 0x80);
    bytes[size++] = (uint8_t)bits;
    buf_add(out, bytes, size);
}

static void write_bytes(Buf *out, const void *bytes, size_t size) {
    write_number(out, (int64_t)size);
    buf_add(out, bytes, size);
}

static int64_t get_number(const void *at, size_t size) {
    if (size == sizeof(int16_t))
        return *(const int16_t *)at;
    return size == sizeof(int32_t) ? *(const int32_t *)at : *(const int64_t *)at;
}

static void write_text(Buf *out, const char *text, bool optional) {
    if (optional)
        write_number(out, text != NULL);
    if (text || !optional)
        write_bytes(out, text, text ? strlen(text) : 0);
}

static void write_fields(Buf *out, const Field *field, const char *owner) {
    for (; field->kind != FIELD_END; field++) {
        const void *at = owner + field->offset;
        const AnyList *list = at;
        switch (field->kind) {
        case FIELD_NUMBER: write_number(out, get_number(at, field->size)); break;
        case FIELD_FLAG: write_number(out, *(const bool *)at); break;
        case FIELD_TEXT:
        case FIELD_OPTIONAL: write_text(out, *(const char *const *)at, field->kind == FIELD_OPTIONAL); break;
        case FIELD_BYTES: write_bytes(out, list->items, (size_t)list->count); break;
        case FIELD_FILE_TEXT: write_bytes(out, ((const Source *)at)->text, ((const Source *)at)->size); break;
        case FIELD_PART: write_fields(out, field->fields, at); break;
        default:
            write_number(out, list->count);
            for (int32_t i = 0; i < list->count; i++)
                write_fields(out, field->fields, list->items + (size_t)i * field->size);
        }
    }
}

void schema_write(const Model *model, SchemaPart part, Buf *out) {
    write_fields(out, parts[part], (const char *)model);
}

// ---- Reading

typedef struct {
    Arena *arena;
    const uint8_t *next, *end;
    bool failed;
} Reader;

static int64_t read_number(Reader *reader) {
    uint64_t bits = 0;
    for (int shift = 0; shift < 64 && reader->next < reader->end; shift += 7) {
        uint8_t byte = *reader->next++;
        bits |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return (int64_t)((bits >> 1) ^ (0 - (bits & 1)));
    }
    reader->failed = true;
    return 0;
}

// Every item takes at least a byte, which bounds the memory that a damaged count can ask for.
static int32_t read_count(Reader *reader) {
    int64_t count = read_number(reader);
    if (count >= 0 && count <= reader->end - reader->next && count <= INT32_MAX)
        return (int32_t)count;
    reader->failed = true;
    return 0;
}

static AnyList read_bytes(Reader *reader) {
    int32_t count = read_count(reader);
    char *bytes = arena_copy(reader->arena, reader->next, (size_t)count);
    reader->next += count;
    return (AnyList){bytes, count, count};
}

static void set_number(void *at, size_t size, int64_t number) {
    if (size == sizeof(int16_t))
        *(int16_t *)at = (int16_t)number;
    else if (size == sizeof(int32_t))
        *(int32_t *)at = (int32_t)number;
    else
        *(int64_t *)at = number;
}

static void read_file_text(Reader *reader, Source *source) {
    AnyList text = read_bytes(reader);
    source->text = text.items;
    source->size = (uint32_t)text.count;
}

static void read_fields(Reader *reader, const Field *field, char *owner) {
    for (; field->kind != FIELD_END && !reader->failed; field++) {
        void *at = owner + field->offset;
        AnyList *list = at;
        switch (field->kind) {
        case FIELD_NUMBER: set_number(at, field->size, read_number(reader)); break;
        case FIELD_FLAG: *(bool *)at = read_number(reader) != 0; break;
        case FIELD_TEXT: *(char **)at = read_bytes(reader).items; break;
        case FIELD_OPTIONAL: *(char **)at = read_number(reader) ? read_bytes(reader).items : NULL; break;
        case FIELD_BYTES: *list = read_bytes(reader); break;
        case FIELD_FILE_TEXT: read_file_text(reader, at); break;
        case FIELD_PART: read_fields(reader, field->fields, at); break;
        default:
            list->count = list->capacity = read_count(reader);
            if ((size_t)list->count > SIZE_MAX / field->size)
                mem_exhausted();
            list->items = list->count ? arena_alloc(reader->arena, (size_t)list->count * field->size) : NULL;
            for (int32_t i = 0; i < list->count; i++)
                read_fields(reader, field->fields, list->items + (size_t)i * field->size);
        }
    }
}

bool schema_read(Model *model, SchemaPart part, const uint8_t *bytes, size_t size) {
    Reader reader = {&model->arena, bytes, bytes + size, false};
    read_fields(&reader, parts[part], (char *)model);
    return !reader.failed && reader.next == reader.end;
}

// ---- The fingerprint

static uint64_t mix(uint64_t hash, const char *name, uint64_t number) {
    return (hash ^ hash_bytes(name, strlen(name))) * UINT64_C(0x9e3779b97f4a7c15) + number;
}

static uint64_t mix_fields(uint64_t hash, const Field *field) {
    for (; field->kind != FIELD_END; field++) {
        hash = mix(hash, field->name, field->kind);
        if (field->fields)
            hash = mix_fields(hash, field->fields);
    }
    return hash;
}

uint64_t schema_fingerprint(void) {
    uint64_t hash = mix_fields(0, model_fields);
    for (const OpcodeInfo *info = opcode_info; info < opcode_info + OP_COUNT; info++)
        for (size_t i = 0; i < COUNT_OF(info->operands); i++)
            hash = mix(hash, info->name, info->operands[i]);
    return hash;
}
