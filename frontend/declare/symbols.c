// The global names of the islands, and the types, constants and dimensions that declarations are made of.
#include <math.h>
#include <string.h>

#include "frontend/declare/declarer.h"

static const char *const GLOBAL_NOUNS[] = {
    [GLOBAL_ENUMERATION] = "a classification, range or partition",
    [GLOBAL_LEVEL] = "a level of a classification",
    [GLOBAL_PARAMETER] = "a parameter",
    [GLOBAL_ENTITY] = "an entity",
    [GLOBAL_SET] = "an entity set",
    [GLOBAL_TABLE] = "a table",
};

// Each with the one-word name that islands have for it.
static const struct {
    const char *name, *word;
} BUILTINS[] = {
    [BUILTIN_BOOL] = {"bool", "logical"},
    [BUILTIN_CHAR] = {"char", "char"},
    [BUILTIN_SIGNED_CHAR] = {"signed char", "schar"},
    [BUILTIN_UNSIGNED_CHAR] = {"unsigned char", "uchar"},
    [BUILTIN_SHORT] = {"short", "short"},
    [BUILTIN_UNSIGNED_SHORT] = {"unsigned short", "ushort"},
    [BUILTIN_INT] = {"int", "int"},
    [BUILTIN_UNSIGNED] = {"unsigned", "uint"},
    [BUILTIN_LONG] = {"long", "long"},
    [BUILTIN_UNSIGNED_LONG] = {"unsigned long", "ulong"},
    [BUILTIN_LONG_LONG] = {"long long", "llong"},
    [BUILTIN_UNSIGNED_LONG_LONG] = {"unsigned long long", "ullong"},
    [BUILTIN_FLOAT] = {"float", "float"},
    [BUILTIN_DOUBLE] = {"double", "double"},
    [BUILTIN_LONG_DOUBLE] = {"long double", "ldouble"},
};

const char *model_string(const Declarer *declarer, const char *text) {
    return arena_string(&declarer->model->arena, text);
}

Doc node_doc(const Node *node) {
    return node ? (Doc){.pos = node->pos, .end = node->end.file ? node->end : node->pos} : (Doc){0};
}

bool is_name(const Node *node, const char *name) {
    return node && node->kind == NODE_NAME && !node->a && (!name || strcmp(node->name, name) == 0);
}

// ---- Names

Global *global_declare(Declarer *declarer, const char *name, Pos pos, GlobalKind kind, int32_t index) {
    const Global *earlier = map_get(&declarer->globals, name);
    if (earlier) {
        DECLARE_ERROR(declarer, pos, "'%s' is already declared, as %s", name, GLOBAL_NOUNS[earlier->kind]);
        if (earlier->pos.file)
            diag_add(declarer->diags, DIAG_NOTE, &declarer->model->sources, earlier->pos, "it is declared here");
        return NULL;
    }
    Global *global = ARENA_NEW(declarer->arena, Global);
    *global = (Global){.name = name, .kind = kind, .index = index, .pos = pos};
    map_put(declarer->arena, &declarer->globals, name, global);
    VEC_PUSH(declarer->arena, &declarer->global_list, global);
    return global;
}

const Global *global_find(const Declarer *declarer, const char *name, GlobalKind kind) {
    const Global *global = map_get(&declarer->globals, name);
    return global && global->kind == kind ? global : NULL;
}

int32_t global_expect(Declarer *declarer, const Node *name, GlobalKind kind) {
    if (!is_name(name, NULL)) {
        DECLARE_ERROR(declarer, name->pos, "expected the name of %s", GLOBAL_NOUNS[kind]);
        return NONE;
    }
    const Global *global = global_find(declarer, name->name, kind);
    if (global)
        return global->index;
    Suggestion suggestion = {.wanted = name->name};
    FOR_EACH (known, declarer->global_list)
        if ((*known)->kind == kind)
            suggestion_offer(&suggestion, (*known)->name);
    DECLARE_ERROR(declarer, name->pos, "'%s' is not %s%s", name->name, GLOBAL_NOUNS[kind],
                  suggestion_text(declarer->arena, &suggestion));
    diag_mark_unknown(declarer->diags, name->name);
    return NONE;
}

void report_unknown_type(Declarer *declarer, const Node *name) {
    static const char *const others[] = {"Time", "TIME", "real", "integer", "counter"};
    Suggestion suggestion = {.wanted = name->name};
    for (size_t i = BUILTIN_BOOL; i < COUNT_OF(BUILTINS); i++)
        suggestion_offer(&suggestion, BUILTINS[i].name);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        suggestion_offer(&suggestion, others[i]);
    FOR_EACH (enumeration, declarer->model->enumerations)
        suggestion_offer(&suggestion, enumeration->name);
    suggestion.best = strcmp(name->name, "boolean") == 0 ? "bool" : suggestion.best;
    DECLARE_ERROR(declarer, name->pos, "'%s' is not a type of number, a classification, a range or a partition%s",
                  name->name, suggestion_text(declarer->arena, &suggestion));
    diag_mark_unknown(declarer->diags, name->name);
}

Entity *entity_expect(Declarer *declarer, const Node *name) {
    int32_t index = global_expect(declarer, name, GLOBAL_ENTITY);
    return index == NONE ? NULL : declarer->entities.items[index];
}

// ---- Types

static ValueType builtin_type(BuiltinType builtin) {
    const char *name = builtin < COUNT_OF(BUILTINS) ? BUILTINS[builtin].name : NULL;
    return (ValueType){.name = name, .builtin = builtin, .enumeration = builtin == BUILTIN_BOOL ? 0 : NONE};
}

ValueType type_of_enumeration(const Declarer *declarer, int32_t enumeration) {
    const char *name = declarer->model->enumerations.items[enumeration].name;
    return (ValueType){.name = name, .builtin = enumeration ? BUILTIN_INT : BUILTIN_BOOL, .enumeration = enumeration};
}

ValueType type_named(const Declarer *declarer, const char *name) {
    const Declarations *out = declarer->out;
    if (strcmp(name, "Time") == 0 || strcmp(name, "TIME") == 0)
        return (ValueType){.name = "Time", .builtin = out->time_type, .enumeration = NONE, .is_time = true};
    const ValueType chosen[] = {{.name = "real", .builtin = out->real_type, .enumeration = NONE},
                                {.name = "integer", .builtin = out->integer_type, .enumeration = NONE},
                                {.name = "counter", .builtin = out->counter_type, .enumeration = NONE},
                                {.name = "big_counter", .builtin = out->big_counter_type, .enumeration = NONE}};
    for (size_t i = 0; i < COUNT_OF(chosen); i++)
        if (strcmp(name, chosen[i].name) == 0)
            return chosen[i];
    for (size_t i = BUILTIN_BOOL; i < COUNT_OF(BUILTINS); i++)
        if (strcmp(name, BUILTINS[i].name) == 0 || strcmp(name, BUILTINS[i].word) == 0)
            return builtin_type((BuiltinType)i);
    const Global *global = global_find(declarer, name, GLOBAL_ENUMERATION);
    return global ? type_of_enumeration(declarer, global->index) : builtin_type(BUILTIN_VOID);
}

ValueType type_of_node(const Declarer *declarer, const Node *type) {
    if (is_name(type, NULL))
        return type_named(declarer, type->name);
    return builtin_type(type && type->kind == NODE_BUILTIN_TYPE ? (BuiltinType)type->op : BUILTIN_VOID);
}

ValueType type_declared(Declarer *declarer, const Node *declaration) {
    ValueType type = type_of_node(declarer, declaration->a);
    if (type.name && strcmp(type.name, BUILTINS[BUILTIN_LONG_DOUBLE].name) == 0)
        DECLARE_WARNING(declarer, declaration->pos,
                        "%s is a long double, which is held as a double: its last digits may differ from the "
                        "compiled model's",
                        declaration->name);
    return type;
}

bool type_is_real(ValueType type) {
    return type.builtin >= BUILTIN_FLOAT;
}

int32_t type_default(const Declarer *declarer, ValueType type) {
    return type.enumeration == NONE ? 0 : declarer->model->enumerations.items[type.enumeration].lower;
}

// ---- Constants

static bool named_value(const Declarer *declarer, const char *name, double *value) {
    const Model *model = declarer->model;
    const struct {
        const char *name;
        double value;
    } known[] = {{"TRUE", 1},
                 {"FALSE", 0},
                 {"time_infinite", model->time_infinite},
                 {"TIME_INFINITE", model->time_infinite},
                 {"time_undef", model->time_undefined},
                 {"TIME_UNDEF", model->time_undefined}};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcmp(name, known[i].name) == 0) {
            *value = known[i].value;
            return true;
        }
    }
    const Global *level = global_find(declarer, name, GLOBAL_LEVEL);
    *value = level ? level->level : 0;
    return level != NULL;
}

bool island_constant(const Declarer *declarer, const Node *node, double *value) {
    double left = 0, right = 0;
    switch (node->kind) {
    case NODE_INTEGER: *value = (double)node->integer; return node->integer >= 0 && *value < 0x1p53;
    case NODE_REAL: *value = node->real; return true;
    case NODE_NAME: return !node->a && named_value(declarer, node->name, value);
    case NODE_UNARY:
        if (!island_constant(declarer, node->a, &left))
            return false;
        *value = node->op == OPERATOR_NEGATE ? 0 - left : left;
        return node->op == OPERATOR_NEGATE || node->op == OPERATOR_PLUS;
    case NODE_BINARY:
        if (!island_constant(declarer, node->a, &left) || !island_constant(declarer, node->b, &right))
            return false;
        *value = node->op == OPERATOR_ADD ? left + right : node->op == OPERATOR_SUBTRACT ? left - right : left * right;
        return node->op >= OPERATOR_ADD && node->op <= OPERATOR_MULTIPLY && left == floor(left) &&
               right == floor(right);
    default: return false;
    }
}

// ---- Dimensions

void dimension_add(Declarer *declarer, Dimensions *dimensions, const Node *node, int32_t enumeration, Field *field) {
    Arena *arena = &declarer->model->arena;
    Dimension dimension = {
        .name = node->external ? arena_string(arena, node->external) : arena_printf(arena, "Dim%d", dimensions->count),
        .named = node->external != NULL,
        .doc = node_doc(node),
        .enumeration = enumeration == NONE ? 0 : enumeration, // after an error
        .margin = node->flags & FLAG_MARGIN,
        .attribute = field ? field->index : NONE,
    };
    VEC_PUSH(arena, dimensions, dimension);
}

// Reports an owner that would hold more than `times` its cells can count.
int64_t dimensions_cells(Declarer *declarer, Dimensions dimensions, int64_t times, const Node *owner) {
    int64_t cells = 1;
    FOR_EACH (dimension, dimensions) {
        cells *= dimension_size(declarer->model, dimension);
        if (cells > MAX_VALUES / (times ? times : 1)) {
            DECLARE_ERROR(declarer, owner->pos, "'%s' has too many cells: the limit is %d values", owner->name,
                          MAX_VALUES);
            return 1;
        }
    }
    return cells;
}
