#include "vm/data/assign.h"

#include <math.h>
#include <stdio.h>

#include "vm/data/reader.h"

typedef struct {
    const Assignment *first, *end;
} Assignments;

static const char *number_text(const Model *model, const Parameter *parameter, double number, char *space) {
    bool is_whole = fabs(number) < 0x1p64 && number == floor(number);
    const Enumeration *levels = &model->enumerations.items[parameter->enumeration == NONE ? 0 : parameter->enumeration];
    if (parameter->enumeration != NONE && is_whole && number >= 0 && number < levels->levels.count)
        return levels->levels.items[(int32_t)number].external;
    if (isinf(number))
        return number < 0 ? "-infinity" : parameter->is_time ? "TIME_INFINITE" : "infinity";
    if (is_whole)
        (void)snprintf(space, NUMBER_TEXT_SIZE, "%.0f", number);
    else
        number_format(number, space);
    return space;
}

static void assign_all(Reader *reader, void *context) {
    const Assignments *all = context;
    for (const Assignment *at = all->first; at < all->end; at++) {
        const Parameter *parameter = at->parameter;
        if (!at->text && isfinite(at->number) && parameter->scalar == SCALAR_F64 &&
            parameter->form == PARAMETER_PLAIN) {
            cell_set_real(SCALAR_F64, at->cells, at->cell, at->number);
            continue;
        }
        char space[NUMBER_TEXT_SIZE];
        Notation notation = {0};
        Span text = span_trim(span_of(at->text ? at->text : number_text(reader->model, parameter, at->number, space)));
        if (!value_parse(reader, parameter, text, (Pos){0}, &notation, at->cells, at->cell) ||
            !notation_check(reader, &notation))
            return;
    }
}

bool values_assign(const Model *model, const Assignment *assignments, size_t count, Diags *diags) {
    Reader reader = {.model = model, .diags = diags};
    return count == 0 || reader_run(&reader, assign_all, &(Assignments){assignments, assignments + count});
}

bool parameter_takes_numbers(const Parameter *parameter, Diags *diags) {
    if (parameter->role == ROLE_DERIVED)
        diag_error(diags, "the model computes %s, so it cannot be set; set what it is computed from", parameter->name);
    else if (parameter->role == ROLE_FIXED)
        diag_error(diags, "%s is fixed when the model is compiled, so it cannot be set", parameter->name);
    else if (parameter->scalar == SCALAR_TEXT)
        diag_error(diags, "%s is a file, which is set as a path and before the run starts", parameter->name);
    return parameter->role == ROLE_SCENARIO && parameter->scalar != SCALAR_TEXT;
}
