// Writes the access to parameters by name that Modgen's validation functions (stdlib/include/modgen/validation.h) use.
#include "frontend/declare/declarer.h"

static const char *const USERS[] = {"GetParameterValue", "SetParameterValue", "CheckParameterTotals",
                                    "NormalizeParameter"};

static bool is_plain_number(const Parameter *parameter) {
    return parameter->form == PARAMETER_PLAIN && parameter->scalar != SCALAR_TEXT && parameter->enumeration == NONE;
}

// The precision that totals are checked to, or -1 for whole numbers.
static int32_t decimals_of(const Parameter *parameter) {
    if (parameter->scalar != SCALAR_F32 && parameter->scalar != SCALAR_F64)
        return -1;
    return parameter->decimals != NONE ? parameter->decimals : parameter->scalar == SCALAR_F32 ? 6 : 15;
}

static void write_description(Declarer *declarer, const Parameter *parameter, int32_t index) {
    buf_printf(&declarer->constants, "const int __sizes_%s[] = {", parameter->name);
    FOR_EACH (dimension, parameter->dimensions)
        buf_printf(&declarer->constants, "%d, ", dimension_size(declarer->model, dimension));
    buf_puts(&declarer->constants, "0};\n");
    WRITE(declarer,
          "if (strcmp(__name, \"%s\") == 0) {\n"
          "__found.index = %d; __found.rank = %d; __found.decimals = %d; __found.sizes = __sizes_%s;\n"
          "return true;\n}\n",
          parameter->name, index, parameter->dimensions.count, decimals_of(parameter), parameter->name);
}

static const char *cell_text(Declarer *declarer, const Parameter *parameter) {
    const char *text = "", *rest = "__cell";
    for (int32_t i = parameter->dimensions.count; i-- > 0;) {
        int32_t size = dimension_size(declarer->model, &parameter->dimensions.items[i]);
        text = TEXT(declarer, "[%s %% %d]%s", rest, size, text);
        rest = TEXT(declarer, "%s / %d", rest, size);
    }
    return TEXT(declarer, "%s%s", parameter->name, text);
}

void write_validation(Declarer *declarer) {
    bool used = false;
    for (size_t i = 0; i < COUNT_OF(USERS); i++)
        used |= is_mentioned(declarer, USERS[i]);
    if (!declarer->modgen || !used)
        return;
    const Parameter *parameters = declarer->model->parameters.items;
    int32_t count = declarer->model->parameters.count;
    WRITE(declarer, "bool __find_parameter(const char *__name, __Numbers &__found) {\n");
    for (int32_t i = 0; i < count; i++)
        if (is_plain_number(&parameters[i]))
            write_description(declarer, &parameters[i], i);
    WRITE(declarer, "return false;\n}\ndouble __parameter_cell(int __index, long __cell) {\n");
    for (int32_t i = 0; i < count; i++)
        if (is_plain_number(&parameters[i]))
            WRITE(declarer, "if (__index == %d) return %s;\n", i, cell_text(declarer, &parameters[i]));
    WRITE(declarer, "return 0;\n}\nvoid __set_parameter_cell(int __index, long __cell, double __value) {\n");
    for (int32_t i = 0; i < count; i++)
        if (is_plain_number(&parameters[i]))
            WRITE(declarer, "if (__index == %d) %s = __value;\n", i, cell_text(declarer, &parameters[i]));
    WRITE(declarer, "}\n");
}
