// cJSON keeps no positions. Its tree is in the order of the text, so one walk along both finds them.
#include "vm/data/json.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "vm/base/map.h"
#include "vm/data/number.h"

typedef struct {
    const Sources *sources;
    uint32_t file;
    const char *text, *at;
    Diags *diags;
    bool failed;
} Cursor;

// Moves past the next key, simple value or opening bracket, and returns where it starts.
static Pos step(Cursor *cursor) {
    while (*cursor->at && (strchr(",:]}", *cursor->at) || (unsigned char)*cursor->at <= ' '))
        cursor->at++;
    Pos pos = {cursor->file, (uint32_t)(cursor->at - cursor->text)};
    if (*cursor->at == '"') {
        for (cursor->at++; *cursor->at != '"'; cursor->at++)
            cursor->at += *cursor->at == '\\';
        cursor->at++;
    } else if (*cursor->at == '[' || *cursor->at == '{') {
        cursor->at++;
    } else {
        while ((unsigned char)*cursor->at > ' ' && !strchr(",]}", *cursor->at))
            cursor->at++;
    }
    return pos;
}

static JsonKind kind_of(const cJSON *node) {
    return cJSON_IsObject(node)   ? JSON_OBJECT
           : cJSON_IsArray(node)  ? JSON_LIST
           : cJSON_IsString(node) ? JSON_STRING
           : cJSON_IsNumber(node) ? JSON_NUMBER
           : cJSON_IsBool(node)   ? JSON_BOOL
                                  : JSON_NULL;
}

static Json convert(Cursor *cursor, const cJSON *node) {
    Arena *arena = cursor->sources->arena;
    Json json = {.kind = kind_of(node), .text = ""};
    if (node->string) {
        json.key = arena_string(arena, node->string);
        json.key_pos = step(cursor);
    }
    json.pos = step(cursor);
    const char *start = cursor->text + json.pos.offset;
    if (json.kind == JSON_STRING)
        json.text = arena_string(arena, node->valuestring);
    else if (json.kind < JSON_STRING)
        json.text = arena_copy(arena, start, (size_t)(cursor->at - start));
    json.items.capacity = cJSON_GetArraySize(node);
    json.items.items = json.items.capacity ? ARENA_ARRAY(arena, Json, json.items.capacity) : NULL;
    Map keys = {0};
    for (const cJSON *child = node->child; child; child = child->next) {
        const Json *item = VEC_PUSH(arena, &json.items, convert(cursor, child));
        if (item->key && map_get(&keys, item->key)) {
            diag_add(cursor->diags, DIAG_ERROR, cursor->sources, item->key_pos, "'%s' is given twice", item->key);
            cursor->failed = true;
        } else if (item->key) {
            map_put(arena, &keys, item->key, item);
        }
    }
    return json;
}

static int depth_at(const char *text, const char *at) {
    int depth = 0;
    for (; text < at; text++)
        depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
    return depth;
}

static const char *likely_cause(const char *text, const char *at) {
    const char *before = at;
    while (before > text && strchr(" \t\n]}", before[-1]))
        before--;
    if (!text[strspn(text, " \t\n")])
        return ": the file is empty";
    if (before > text && before[-1] == ',' && strchr(" \t\n]}", *at))
        return ": a comma must be followed by another item";
    _Static_assert(CJSON_NESTING_LIMIT == 1000, "the message names the limit");
    if (depth_at(text, at) >= CJSON_NESTING_LIMIT)
        return ": lists and objects are nested deeper than the limit of 1000";
    if (*at == '/' || (at > text && at[-1] == '/'))
        return ": it has no comments";
    if (*at == '\\')
        return ": write '\\\\' or '/' for a backslash";
    if (*at == '\'' || (at > text && at[-1] == '\''))
        return ": it needs double quotes";
    return "";
}

const Json *json_parse(const Sources *sources, uint32_t file, Diags *diags) {
    const Source *source = sources_file(sources, file);
    const char *end = source->text;
    cJSON *tree = cJSON_ParseWithLengthOpts(source->text, source->size + 1, &end, true);
    if (!tree) {
        diag_add(diags, DIAG_ERROR, sources, (Pos){file, (uint32_t)(end - source->text)}, "this is not valid JSON%s",
                 likely_cause(source->text, end));
        return NULL;
    }
    Cursor cursor = {sources, file, source->text, source->text, diags, false};
    Json root = convert(&cursor, tree);
    cJSON_Delete(tree);
    return cursor.failed ? NULL : arena_copy(sources->arena, &root, sizeof root);
}

const Json *json_get(const Json *object, const char *key) {
    if (object && object->kind == JSON_OBJECT)
        FOR_EACH (item, object->items)
            if (strcmp(item->key, key) == 0)
                return item;
    return NULL;
}

const char *json_text(const Json *object, const char *key) {
    const Json *item = json_get(object, key);
    return item ? item->text : "";
}

void json_add_string(Buf *buf, const char *text) {
    buf_putc(buf, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\' || *text == '\n')
            buf_printf(buf, "\\%c", *text == '\n' ? 'n' : *text);
        else if ((unsigned char)*text < ' ')
            buf_printf(buf, "\\u%04x", *text);
        else
            buf_putc(buf, *text);
    }
    buf_putc(buf, '"');
}

void json_add_number(Buf *buf, double value) {
    number_add(buf, isfinite(value) ? value : NAN);
}
