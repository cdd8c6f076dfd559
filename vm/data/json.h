// JSON, parsed by cJSON into a tree that knows where each value stands and keeps numbers as they were written.
#pragma once

#include "vm/base/diag.h"

typedef enum { JSON_NULL, JSON_BOOL, JSON_NUMBER, JSON_STRING, JSON_LIST, JSON_OBJECT } JsonKind;

typedef struct Json {
    JsonKind kind;
    const char *text; // of a value that is no list or object; otherwise ""
    const char *key;  // of a member of an object
    Pos pos, key_pos;
    VEC(struct Json) items;
} Json;

// Returns NULL after adding an error. A key may not come twice in one object.
const Json *json_parse(const Sources *sources, uint32_t file, Diags *diags);

const Json *json_get(const Json *object, const char *key);  // NULL when absent, or when `object` is NULL
const char *json_text(const Json *object, const char *key); // "" when absent

void json_add_string(Buf *buf, const char *text);
void json_add_number(Buf *buf, double value); // null unless it is finite
