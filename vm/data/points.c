#include "vm/data/points.h"

#include <math.h>
#include <string.h>

#include "vm/data/csv.h"
#include "vm/data/scenario.h"

static bool add_target(Points *points, const char *target, Pos pos, Diags *diags) {
    FOR_EACH (known, points->targets) {
        if (strcmp(*known, target) == 0) {
            diag_add(diags, DIAG_ERROR, &points->sources, pos, "%s is swept twice", target);
            return false;
        }
    }
    VEC_PUSH(points->sources.arena, &points->targets, target);
    return true;
}

static bool parse_steps(const char *text, double *parts) {
    for (int i = 0; i < 3; i++) {
        Number number;
        size_t length = strcspn(text, ":");
        if (!number_parse(span_trim((Span){text, length}), &number) || number.mark == ',' || !text[length] != (i == 2))
            return false;
        parts[i] = number.value;
        text += length + (i < 2);
    }
    return true;
}

// Values are rounded at the size of the range, so that three steps of 0.1 make 0.3, and from -0.3 make 0.
static bool add_steps(Arena *arena, Factor *factor, const double *parts) {
    double steps = floor((parts[1] - parts[0]) / parts[2] + 1e-9);
    if (!(steps >= 0 && steps < MOST_POINTS))
        return false;
    int decimals = 13 - (int)floor(log10(fmax(fmax(fabs(parts[0]), fabs(parts[1])), fabs(parts[2]))));
    for (int32_t i = 0; i <= (int32_t)steps; i++) {
        Number number;
        char space[NUMBER_TEXT_SIZE];
        number_parse(span_of(arena_printf(arena, "%.*f", decimals > 0 ? decimals : 0, parts[0] + i * parts[2])),
                     &number);
        number_format(number.value + 0.0, space);
        VEC_PUSH(arena, &factor->values, arena_string(arena, space));
    }
    return true;
}

static void add_items(Arena *arena, Factor *factor, const char *text) {
    int depth = 0;
    for (const char *start = text, *at = text;; at++) {
        if (!*at || (*at == ',' && depth <= 0)) {
            Span item = span_trim((Span){start, (size_t)(at - start)});
            VEC_PUSH(arena, &factor->values, arena_copy(arena, item.text, item.size));
            start = at + 1;
        }
        if (!*at)
            return;
        depth += (strchr("[{(", *at) != NULL) - (strchr("]})", *at) != NULL);
    }
}

bool points_add_list(Points *points, const char *target, const char *values, Diags *diags) {
    Arena *arena = points->sources.arena;
    Factor factor = {.first = points->targets.count, .width = 1};
    double parts[3];
    if (!parse_steps(values, parts)) {
        add_items(arena, &factor, values);
    } else if (!add_steps(arena, &factor, parts)) {
        diag_error(diags, "%s=%s: the step must lead from the first value to the second, in at most %d steps", target,
                   values, MOST_POINTS);
        return false;
    }
    VEC_PUSH(arena, &points->factors, factor);
    return add_target(points, target, (Pos){0}, diags);
}

// A decimal comma becomes a point, since the value goes on to the results. What is doubtful stays, to be refused.
static const char *plain_value(Arena *arena, Span text, bool commas_expected) {
    Number number;
    char space[NUMBER_TEXT_SIZE];
    if (!number_parse(text, &number) || number.mark != ',' || (number.doubtful && !commas_expected))
        return arena_copy(arena, text.text, text.size);
    number_format(number.value, space);
    return arena_string(arena, space);
}

static const char *read_rows(Points *points, Csv *csv, uint32_t file, Factor *factor) {
    Arena *arena = points->sources.arena;
    while (csv_next(csv)) {
        VEC_PUSH(arena, &factor->rows, (Pos){file, csv->fields.items[0].offset});
        if (csv->broken)
            return "a quote in this row is not closed at the end of its field";
        if (csv->fields.count != factor->width)
            return "this row does not have a value for each column of the header";
        FOR_EACH (field, csv->fields)
            VEC_PUSH(arena, &factor->values, plain_value(arena, field->text, csv->separator == ';'));
    }
    return factor->rows.count ? NULL : "a table of points needs a header of parameters, and a row for each run";
}

// A header with no separator is of one column, whatever commas the rows have.
bool points_add_table(Points *points, const char *path, Diags *diags) {
    Arena *arena = points->sources.arena;
    const char *problem;
    uint32_t file = sources_open(&points->sources, path, &problem);
    if (!file) {
        diag_file_error(diags, path, "cannot be read: %s", problem);
        return false;
    }
    const char *text = sources_file(&points->sources, file)->text, *header = text + strspn(text, " \t\n");
    Csv csv = csv_open(arena, text, csv_guess_separator(arena_copy(arena, header, strcspn(header, "\n"))));
    csv_next(&csv);
    Factor factor = {.first = points->targets.count, .width = csv.fields.count};
    FOR_EACH (field, csv.fields)
        if (!add_target(points, arena_copy(arena, field->text.text, field->text.size), (Pos){file, field->offset},
                        diags))
            return false;
    problem = read_rows(points, &csv, file, &factor);
    if (problem)
        diag_add(diags, DIAG_ERROR, &points->sources, factor.rows.count ? VEC_LAST(factor.rows) : (Pos){file, 0}, "%s",
                 problem);
    else
        VEC_PUSH(arena, &points->factors, factor);
    return !problem;
}

static int32_t rows_of(const Factor *factor) {
    return factor->values.count / factor->width;
}

int64_t points_count(const Points *points) {
    int64_t count = 1;
    FOR_EACH (factor, points->factors)
        count *= count > MOST_POINTS ? 1 : rows_of(factor);
    return count;
}

const char *points_value(const Points *points, int64_t point, int32_t target) {
    const Factor *factor = &VEC_LAST(points->factors);
    for (; factor->first > target; factor--)
        point /= rows_of(factor);
    return factor->values.items[point % rows_of(factor) * factor->width + target - factor->first];
}

bool points_apply(const Points *points, int64_t point, Scenario *scenario, const Model *model, Diags *diags) {
    for (int32_t i = 0; i < points->targets.count; i++)
        if (!scenario_assign(scenario, model, points->targets.items[i], points_value(points, point, i), diags))
            return false;
    return true;
}

bool points_check(const Points *points, const Scenario *base, const Model *model, Diags *diags) {
    FOR_EACH (factor, points->factors) {
        for (int32_t i = 0; i < factor->values.count; i++) {
            Scenario trial;
            scenario_copy(&trial, base, model);
            bool valid = scenario_assign(&trial, model, points->targets.items[factor->first + i % factor->width],
                                         factor->values.items[i], diags);
            arena_free(&trial.arena);
            if (!valid && factor->rows.count)
                diag_add(diags, DIAG_NOTE, &points->sources, factor->rows.items[i / factor->width], "in this row");
            if (!valid)
                return false;
        }
    }
    return true;
}
