// Declares parameters and places them in static memory, and writes the Lookup functions of those that have one.
#include "vm/data/defaults.h"

#include <string.h>

#include "frontend/declare/declarer.h"
#include "vm/image/layout.h"

static const Scalar SCALARS[] = {
    [BUILTIN_BOOL] = SCALAR_BOOL,         [BUILTIN_CHAR] = SCALAR_I8,       [BUILTIN_SIGNED_CHAR] = SCALAR_I8,
    [BUILTIN_UNSIGNED_CHAR] = SCALAR_U8,  [BUILTIN_SHORT] = SCALAR_I16,     [BUILTIN_UNSIGNED_SHORT] = SCALAR_U16,
    [BUILTIN_INT] = SCALAR_I32,           [BUILTIN_UNSIGNED] = SCALAR_U32,  [BUILTIN_LONG] = SCALAR_I64,
    [BUILTIN_UNSIGNED_LONG] = SCALAR_U64, [BUILTIN_LONG_LONG] = SCALAR_I64, [BUILTIN_UNSIGNED_LONG_LONG] = SCALAR_U64,
    [BUILTIN_FLOAT] = SCALAR_F32,         [BUILTIN_DOUBLE] = SCALAR_F64,    [BUILTIN_LONG_DOUBLE] = SCALAR_F64,
};

static const ParameterForm FORMS[] = {[SYNTAX_PLAIN] = PARAMETER_PLAIN,
                                      [SYNTAX_CUMRATE] = PARAMETER_CUMRATE,
                                      [SYNTAX_HAZ1RATE] = PARAMETER_HAZ1RATE,
                                      [SYNTAX_PIECE_LINEAR] = PARAMETER_PIECE_LINEAR,
                                      [SYNTAX_FILE] = PARAMETER_PLAIN};

// What stands for the settings of a Modgen scenario, unless the model declares such a parameter itself.
static const struct {
    const char *name, *type;
} MODGEN_SETTINGS[] = {{"SimulationSeed", "long"},
                       {"SimulationCases", "long"},
                       {"SimulationEnd", "double"},
                       {"SimulatedPopulation", "long"},
                       {"PopulationScaling", "bool"}};

static Parameter *add_parameter(Declarer *declarer, const char *name, const Node *node, ValueType type) {
    Model *model = declarer->model;
    Doc doc = node_doc(node);
    if (!global_declare(declarer, name, doc.pos, GLOBAL_PARAMETER, model->parameters.count))
        return NULL;
    Parameter parameter = {
        .name = model_string(declarer, name),
        .doc = doc,
        .type_name = type.name,
        .scalar = SCALARS[type.builtin],
        .enumeration = type.enumeration,
        .is_time = type.is_time,
        .cells = 1,
        .extend_index = NONE,
        .decimals = NONE,
    };
    return VEC_PUSH(&model->arena, &model->parameters, parameter);
}

static ValueType parameter_type(Declarer *declarer, const Node *node) {
    if (node->op != SYNTAX_PLAIN)
        return type_named(declarer, "double");
    ValueType type = type_declared(declarer, node);
    if (type.name)
        return type;
    if (is_name(node->a, NULL))
        report_unknown_type(declarer, node->a);
    else
        DECLARE_ERROR(declarer, node->pos, "the parameter %s has a type that no parameter can have", node->name);
    return type_named(declarer, "double");
}

static void check_form(Declarer *declarer, const Node *node, Parameter *parameter) {
    int32_t rank = parameter->dimensions.count;
    if (node->op == SYNTAX_CUMRATE && (node->integer < 0 || node->integer > rank))
        DECLARE_ERROR(declarer, node->pos, "the cumrate %s draws more dimensions than it has", node->name);
    else if (node->op == SYNTAX_CUMRATE)
        parameter->drawn_rank = (int32_t)node->integer;
    if (node->op == SYNTAX_PIECE_LINEAR && (rank != 1 || parameter->cells % 2))
        DECLARE_ERROR(declarer, node->pos, "the piece_linear %s must have one dimension, of an even size", node->name);
    if (node->op == SYNTAX_FILE && rank > 0)
        DECLARE_ERROR(declarer, node->pos, "the file parameter %s cannot have dimensions", node->name);
    if (node->op == SYNTAX_FILE) {
        parameter->scalar = SCALAR_TEXT;
        parameter->type_name = "file";
    }
}

static void declare_parameter(Declarer *declarer, const Node *node) {
    Parameter *parameter = add_parameter(declarer, node->name, node, parameter_type(declarer, node));
    if (!parameter)
        return;
    FOR_EACH (name, node->list) {
        bool is_bool = type_of_node(declarer, *name).enumeration == 0;
        int32_t enumeration = is_bool ? 0 : global_expect(declarer, *name, GLOBAL_ENUMERATION);
        dimension_add(declarer, &parameter->dimensions, *name, enumeration, NULL);
    }
    parameter->cells = dimensions_cells(declarer, parameter->dimensions, 1, node);
    parameter->form = FORMS[node->op];
    parameter->role = node->flags & FLAG_DERIVED ? ROLE_DERIVED : ROLE_SCENARIO;
    check_form(declarer, node, parameter);
}

// ---- Extensions

static Parameter *expect_parameter(Declarer *declarer, const Node *name) {
    int32_t index = global_expect(declarer, name, GLOBAL_PARAMETER);
    return index == NONE ? NULL : &declarer->model->parameters.items[index];
}

static bool can_extend(const Parameter *parameter) {
    return parameter->dimensions.count > 0 && parameter->role != ROLE_DERIVED &&
           (parameter->scalar == SCALAR_F32 || parameter->scalar == SCALAR_F64);
}

static bool spans(const Model *model, const Parameter *series, const Parameter *target) {
    const Enumeration *outer = &model->enumerations.items[series->dimensions.items[0].enumeration];
    const Enumeration *inner = &model->enumerations.items[target->dimensions.items[0].enumeration];
    return outer->kind == ENUMERATION_RANGE && inner->kind == ENUMERATION_RANGE && outer->lower <= inner->lower &&
           (int64_t)outer->lower + outer->size >= (int64_t)inner->lower + inner->size;
}

static void declare_extension(Declarer *declarer, const Node *node) {
    Parameter *target = expect_parameter(declarer, node_name(declarer, node->name, node->pos));
    const Parameter *series = node->a ? expect_parameter(declarer, node->a) : NULL;
    if (!target)
        return;
    if (!can_extend(target)) {
        DECLARE_ERROR(declarer, node->pos,
                      "only an array of floating-point values that a scenario gives can be extended");
        return;
    }
    target->extended = true;
    if (!series)
        return;
    if (!can_extend(series) || series->dimensions.count != 1 || !spans(declarer->model, series, target))
        DECLARE_ERROR(declarer, node->a->pos,
                      "the index %s must be a floating-point parameter of one dimension, a range that covers the first "
                      "dimension of %s",
                      series->name, target->name);
    target->extend_index = (int32_t)(series - declarer->model->parameters.items);
}

static void place_parameters(Declarer *declarer) {
    Model *model = declarer->model;
    uint64_t address = STATIC_START;
    FOR_EACH (parameter, model->parameters) {
        parameter->address = (uint32_t)address;
        address = align_up(address + (uint64_t)parameter->cells * (uint64_t)scalar_size(parameter->scalar), 8);
        if (address > INT32_MAX) {
            DECLARE_ERROR(declarer, parameter->doc.pos, "with %s, the parameters take more than 2 GB", parameter->name);
            return;
        }
    }
    model->static_size = (uint32_t)address;
}

void declare_parameters(Declarer *declarer) {
    // A parameter may be declared in one place and given its value in another.
    Map bare = {0};
    FOR_ISLANDS (declarer, node, NODE_PARAMETER)
        if (!node->b)
            map_put(declarer->arena, &bare, node->name, node);
    FOR_ISLANDS (declarer, node, NODE_PARAMETER)
        if (!node->b || !map_get(&bare, node->name))
            declare_parameter(declarer, node);
    for (size_t i = 0; declarer->modgen && i < COUNT_OF(MODGEN_SETTINGS); i++)
        if (!map_get(&declarer->globals, MODGEN_SETTINGS[i].name))
            add_parameter(declarer, MODGEN_SETTINGS[i].name, NULL, type_named(declarer, MODGEN_SETTINGS[i].type));
    FOR_ISLANDS (declarer, node, NODE_EXTEND)
        declare_extension(declarer, node);
    FOR_ISLANDS (declarer, node, NODE_IMPORT)
        expect_parameter(declarer, node_name(declarer, node->name, node->pos));
    place_parameters(declarer);
}

void read_parameter_initializers(Declarer *declarer) {
    FOR_ISLANDS (declarer, node, NODE_PARAMETER)
        if (node->b)
            parameter_read_initializer(declarer->model, global_find(declarer, node->name, GLOBAL_PARAMETER)->index,
                                       node->b->pos, declarer->diags);
}

// ---- Lookups

static int32_t axis_size(const Declarer *declarer, const Parameter *parameter, int32_t axis) {
    return dimension_size(declarer->model, &parameter->dimensions.items[axis]);
}

// A row that is all zero yields its first cell, and false.
static void write_draw(Declarer *declarer, const Parameter *parameter, int32_t index) {
    int32_t rank = parameter->dimensions.count, given = rank - parameter->drawn_rank;
    WRITE(declarer, "bool Lookup_%s(double __uniform", parameter->name);
    for (int32_t i = 0; i < rank; i++)
        WRITE(declarer, ", int %s__axis%d", i < given ? "" : "*", i);
    WRITE(declarer, ") {\n");
    for (int32_t i = 0; i < given; i++)
        WRITE(declarer, "if (__axis%d < 0 || __axis%d >= %d) __fail_index(__axis%d, %d, \"%s\");\n", i, i,
              axis_size(declarer, parameter, i), i, axis_size(declarer, parameter, i), parameter->name);
    WRITE(declarer, "long __row = %s;\n", given ? "__axis0" : "0");
    for (int32_t i = 1; i < given; i++)
        WRITE(declarer, "__row = __row * %d + __axis%d;\n", axis_size(declarer, parameter, i), i);
    WRITE(declarer, "int __drawn = __op_LOOKUP(__row, __uniform, %d);\n", index);
    WRITE(declarer, "int __cell = __op_CLAMP(__drawn, 0, %d);\n", INT32_MAX);
    for (int32_t i = rank - 1; i > given; i--) {
        int32_t size = axis_size(declarer, parameter, i);
        WRITE(declarer, "*__axis%d = __cell %% %d;\n__cell /= %d;\n", i, size, size);
    }
    if (given < rank)
        WRITE(declarer, "*__axis%d = __cell;\n", given);
    WRITE(declarer, "return __drawn >= 0;\n}\n");
}

static void write_empty_count(Declarer *declarer, const Parameter *parameter, int32_t index) {
    int64_t rows = 1;
    for (int32_t i = 0; i < parameter->dimensions.count - parameter->drawn_rank; i++)
        rows *= axis_size(declarer, parameter, i);
    WRITE(declarer,
          "int EmptyDistributions_%s() {\nint __count = 0;\n"
          "for (long __row = 0; __row < %lld; __row++) __count += __op_LOOKUP(__row, 0.5, %d) < 0;\n"
          "return __count;\n}\n",
          parameter->name, (long long)rows, index);
}

static void write_interpolation(Declarer *declarer, const Parameter *parameter) {
    WRITE(declarer,
          "double Lookup_%s(double __x) {\nconst auto &__p = %s;\n"
          "if (__x <= __p[0]) return __p[1];\n"
          "for (int __k = 2; __k < %lld; __k += 2)\n"
          "if (__x <= __p[__k])\n"
          "return __p[__k - 1] + (__p[__k + 1] - __p[__k - 1]) / (__p[__k] - __p[__k - 2]) * (__x - __p[__k - 2]);\n"
          "return __p[%lld];\n}\n",
          parameter->name, parameter->name, (long long)parameter->cells, (long long)parameter->cells - 1);
}

void write_lookups(Declarer *declarer) {
    for (int32_t i = 0; i < declarer->model->parameters.count; i++) {
        const Parameter *parameter = &declarer->model->parameters.items[i];
        if (parameter->scalar == SCALAR_TEXT)
            buf_printf(&declarer->constants, "const CString %s = __file_%s;\n", parameter->name, parameter->name);
        if (parameter->form == PARAMETER_PIECE_LINEAR)
            write_interpolation(declarer, parameter);
        if (parameter->form != PARAMETER_CUMRATE)
            continue;
        write_draw(declarer, parameter, i);
        if (is_mentioned(declarer, TEXT(declarer, "EmptyDistributions_%s", parameter->name)))
            write_empty_count(declarer, parameter, i);
    }
}
