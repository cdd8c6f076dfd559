// Local random streams. An entity that has them keeps the state of each stream that its methods draw from, and has
// its own RandUniform and kin, which hide the global ones.
#include <string.h>

#include "frontend/declare/declarer.h"

// A seed is a CRC-64 (ECMA-182, reflected) of 32-bit words, continued from the entity's key.
static const char SEEDING[] = //
    "unsigned long @::__hash(unsigned long __crc, int __word) {\n"
    "__crc = ~__crc ^ (unsigned)__word;\n"
    "for (int __bit = 0; __bit < 32; __bit++) __crc = __crc >> 1 ^ -(__crc & 1) & 0xC96C5795D7870F42UL;\n"
    "return ~__crc;\n}\n"
    "double @::RandLogistic(int __stream) { double __p = RandUniform(__stream); return __op_LOG(__p / (1 - __p)); }\n"
    "void @::initialize_local_random_streams() {\n"
    "if (__seeded) return;\n"
    "__store(__seeded, true);\n"
    "unsigned long __seed = __hash(__hash(get_entity_key(), __native_master_seed()), __native_member());";

static const char UNIFORM[] = "{ __store(@, @ * 1187848453L % 2147483647); return @ / 2147483647.0; }";

// The polar method, which yields two values at a time.
static const char NORMAL[] = //
    "{\nif (@_has_spare) { __store(@_has_spare, false); return @_spare; }\n"
    "double __x, __y, __square;\n"
    "do {\n"
    "__x = 2 * RandUniform(__stream) - 1;\n"
    "__y = 2 * RandUniform(__stream) - 1;\n"
    "__square = __x * __x + __y * __y;\n"
    "} while (__square >= 1);\n"
    "double __factor = __op_SQRT(-2 * __op_LOG(__square) / __square);\n"
    "__store(@_spare, __factor * __y);\n"
    "__store(@_has_spare, true);\n"
    "return __factor * __x;\n}";

static void note_draw(Declarer *declarer, Node *node, void *context) {
    Entity *entity = context;
    if (node->kind != NODE_CALL || node->list.count != 1 || node->list.items[0]->kind != NODE_INTEGER)
        return;
    bool normal = is_name(node->a, "RandNormal");
    if (!normal && !is_name(node->a, "RandUniform") && !is_name(node->a, "RandLogistic"))
        return;
    int32_t number = (int32_t)node->list.items[0]->integer;
    FOR_EACH (stream, entity->streams) {
        if (stream->number == number) {
            stream->normal |= normal;
            return;
        }
    }
    VEC_PUSH(declarer->arena, &entity->streams, (LocalStream){number, normal});
}

static const char *state_name(Declarer *declarer, const LocalStream *stream, const char *suffix) {
    return TEXT(declarer, "__stream_%d%s", stream->number, suffix);
}

void maintain_streams(Declarer *declarer, Entity *entity) {
    if (!entity->has_local_streams)
        return;
    FOR_EACH (node, declarer->program->code)
        if ((*node)->kind == NODE_FUNCTION && is_name((*node)->c, entity->name))
            visit_nodes(declarer, (*node)->b, note_draw, entity);
    maintain(declarer, field_internal(declarer, entity, "__seeded", "bool"));
    mention(declarer, "get_entity_key");
    FOR_EACH (stream, entity->streams) {
        maintain(declarer, field_internal(declarer, entity, state_name(declarer, stream, ""), "int"));
        if (!stream->normal)
            continue;
        maintain(declarer, field_internal(declarer, entity, state_name(declarer, stream, "_spare"), "double"));
        maintain(declarer, field_internal(declarer, entity, state_name(declarer, stream, "_has_spare"), "bool"));
    }
}

// The tests fold away once a call is inlined.
static void write_draw(Declarer *declarer, const Entity *entity, const char *name, const char *code) {
    WRITE(declarer, "double %s::%s(int __stream) {\n", entity->name, name);
    WRITE(declarer, "if (!__seeded) __native_fail(\"%s is called before initialize_local_random_streams\");\n", name);
    FOR_EACH (stream, entity->streams) {
        if (code == NORMAL && !stream->normal)
            continue;
        WRITE(declarer, "if (__stream == %d) ", stream->number);
        write_template(declarer, field_find(entity, state_name(declarer, stream, "")), code);
    }
    WRITE(declarer, "__native_fail(\"%s has no such local random stream\");\nreturn 0;\n}\n", entity->name);
}

void write_streams(Declarer *declarer, Entity *entity) {
    if (!entity->streams.count) {
        WRITE(declarer, "void %s::initialize_local_random_streams() {}\n", entity->name);
        return;
    }
    write_template(declarer, &(Field){.name = entity->name}, SEEDING);
    FOR_EACH (stream, entity->streams)
        WRITE(declarer, "__store(%s, 1 + __hash(__seed, %d) %% 2147483646);\n", state_name(declarer, stream, ""),
              stream->number);
    WRITE(declarer, "}\n");
    write_draw(declarer, entity, "RandUniform", UNIFORM);
    write_draw(declarer, entity, "RandNormal", NORMAL);
}
