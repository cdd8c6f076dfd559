// Nothing is guessed: a row is the header when, split by one of the separators, no field has two meanings and
// together they address every cell. The rows above it are a title.
#include "vm/data/header.h"

#include <string.h>

#include "vm/base/text.h"

enum { MOST_TITLE_ROWS = 50 };

// One row, split one way.
typedef struct {
    Reader *reader;
    const Parameter *parameter;
    bool by_index;
    Header header;
    int named;           // fields that name a dimension or the values
    int score;           // how much it looks like a header, to choose which row to complain about
    const char *problem; // NULL when it is one
    Pos problem_pos;
} Attempt;

static void object(Attempt *attempt, int32_t field, const char *problem) {
    if (attempt->problem)
        return;
    attempt->problem = problem;
    attempt->problem_pos = (Pos){attempt->header.pos.file, attempt->header.csv.fields.items[field].offset};
}

static const char *folded(Arena *arena, Span text) {
    Buf key = {.arena = arena};
    text_add_loosely(&key, text.text, text.size);
    return buf_text(&key);
}

static bool is_called(Arena *arena, const char *title, const char *name, const Doc *doc) {
    bool found = strcmp(title, folded(arena, span_of(name))) == 0;
    if (doc)
        FOR_EACH (label, doc->labels)
            found |= **label && strcmp(title, folded(arena, span_of(*label))) == 0;
    return found;
}

// A dimension goes by its own name, and failing that by its position, its label, or the name or label of its type.
static int32_t find_dimension(const Attempt *attempt, const char *title) {
    Arena *arena = &attempt->reader->scratch;
    const Dimensions *dimensions = &attempt->parameter->dimensions;
    for (int32_t i = 0; i < dimensions->count; i++)
        if (is_called(arena, title, dimensions->items[i].name, NULL))
            return i;
    int32_t found = LEVEL_UNKNOWN;
    for (int32_t i = 0; i < dimensions->count; i++) {
        const Enumeration *type = dimension_levels(attempt->reader->model, &dimensions->items[i]);
        if (is_called(arena, title, arena_printf(arena, "dim%d", i), &dimensions->items[i].doc) ||
            is_called(arena, title, type->name, &type->doc))
            found = found == LEVEL_UNKNOWN ? i : LEVEL_AMBIGUOUS;
    }
    return found;
}

static bool names_values(const Attempt *attempt, const char *title) {
    return strcmp(title, "paramvalue") == 0 || strcmp(title, "value") == 0 || strcmp(title, "valeur") == 0 ||
           is_called(&attempt->reader->scratch, title, attempt->parameter->name, &attempt->parameter->doc);
}

static Column dimension_column(const Attempt *attempt, int32_t dimension) {
    const Dimensions *dimensions = &attempt->parameter->dimensions;
    return (Column){COLUMN_DIMENSION, dimensions->items[dimension].enumeration,
                    dimension_stride(attempt->reader->model, dimensions, dimension)};
}

// Gives a meaning to each field that is a name, and lists the others. taken[rank] stands for the column of values.
static Indices classify_names(Attempt *attempt, bool *taken) {
    Arena *arena = &attempt->reader->scratch;
    const Csv *csv = &attempt->header.csv;
    int32_t rank = attempt->parameter->dimensions.count;
    Indices others = {0};
    for (int32_t i = 0; i < csv->fields.count; i++) {
        Span text = csv->fields.items[i].text;
        Column *column = VEC_PUSH(arena, &attempt->header.columns, (Column){.kind = COLUMN_EMPTY});
        if (text.size == 0)
            continue;
        const char *title = folded(arena, text), *quoted = reader_quote(attempt->reader, text);
        int32_t meaning = find_dimension(attempt, title);
        if ((meaning == LEVEL_UNKNOWN || (meaning >= 0 && taken[meaning])) && names_values(attempt, title))
            meaning = rank;
        if (meaning == LEVEL_AMBIGUOUS) {
            object(attempt, i, arena_printf(arena, "'%s' fits more than one dimension", quoted));
            attempt->score += 2;
        } else if (meaning >= 0) {
            if (taken[meaning])
                object(attempt, i, arena_printf(arena, "the column '%s' repeats an earlier one", quoted));
            taken[meaning] = true;
            *column = meaning == rank ? (Column){.kind = COLUMN_VALUE} : dimension_column(attempt, meaning);
            attempt->named++;
        } else if (strcmp(title, "subid") == 0) {
            column->kind = COLUMN_SUB_ID;
        } else {
            VEC_PUSH(arena, &others, i);
        }
    }
    return others;
}

// A column of remarks is passed over, but not one that may be a level which is misspelt or out of range.
static bool is_remark(Attempt *attempt, const Indices *fields, int32_t enumeration, Span text) {
    Reader *reader = attempt->reader;
    int32_t levels = 0;
    FOR_EACH (field, *fields)
        levels +=
            level_find(reader, enumeration, attempt->header.csv.fields.items[*field].text, attempt->by_index) >= 0;
    return levels >= reader->model->enumerations.items[enumeration].size && !strchr("0123456789-[(", text.text[0]);
}

static void classify_levels(Attempt *attempt, const Indices *fields, int32_t dimension) {
    Reader *reader = attempt->reader;
    Column spread = dimension_column(attempt, dimension);
    bool *seen = ARENA_ARRAY(&reader->scratch, bool, reader->model->enumerations.items[spread.enumeration].size);
    FOR_EACH (field, *fields) {
        Span text = attempt->header.csv.fields.items[*field].text;
        int32_t level = level_find(reader, spread.enumeration, text, attempt->by_index);
        if (level == LEVEL_UNKNOWN && is_remark(attempt, fields, spread.enumeration, text)) {
            attempt->header.columns.items[*field].kind = COLUMN_REMARK;
            continue;
        }
        if (level < 0) {
            object(attempt, *field, level_problem(reader, spread.enumeration, text, attempt->by_index));
            continue;
        }
        if (seen[level])
            object(
                attempt, *field,
                arena_printf(&reader->scratch, "the column '%s' repeats an earlier one", reader_quote(reader, text)));
        seen[level] = true;
        attempt->score += attempt->score == 0;
        attempt->header.columns.items[*field] = (Column){.kind = COLUMN_VALUE, .cells = level * spread.cells};
    }
}

static void classify(Attempt *attempt) {
    Reader *reader = attempt->reader;
    const Dimensions *dimensions = &attempt->parameter->dimensions;
    bool *taken = ARENA_ARRAY(&reader->scratch, bool, dimensions->count + 1);
    Indices others = classify_names(attempt, taken), absent = {0};
    // A matrix may leave its top left corner empty.
    if (dimensions->count == 2 && attempt->named == 0 && others.count && others.items[0] > 0) {
        attempt->header.columns.items[others.items[0] - 1] = dimension_column(attempt, 0);
        taken[0] = true;
    }
    for (int32_t i = 0; i < dimensions->count; i++)
        if (!taken[i])
            VEC_PUSH(&reader->scratch, &absent, i);
    if (!taken[dimensions->count] && absent.count == 1 && others.count)
        classify_levels(attempt, &others, absent.items[0]);
    else if (taken[dimensions->count] && !absent.count)
        FOR_EACH (field, others)
            attempt->header.columns.items[*field].kind = COLUMN_REMARK;
    else if (others.count)
        object(attempt, others.items[0],
               arena_printf(&reader->scratch, "there is no column '%s'",
                            reader_quote(reader, attempt->header.csv.fields.items[others.items[0]].text)));
    else
        object(attempt, 0,
               arena_printf(&reader->scratch, "the column '%s' is missing",
                            absent.count ? dimensions->items[absent.items[0]].name : "param_value"));
    attempt->score += 2 * attempt->named;
}

// Tries the next row. The attempt owns its fields, so later ones leave it whole.
static bool try_next(const Attempt *blank, Csv *csv, Attempt *attempt) {
    *csv = (Csv){.arena = csv->arena, .start = csv->start, .at = csv->at, .separator = csv->separator};
    if (!csv_next(csv))
        return false;
    *attempt = *blank;
    attempt->header.csv = *csv;
    attempt->header.pos.offset = csv->fields.items[0].offset;
    classify(attempt);
    return true;
}

// Returns the header under one separator, or the row that comes nearest.
static Attempt search(const Attempt *blank, Csv csv) {
    Attempt best = *blank, attempt;
    best.problem = "there is no header";
    best.problem_pos = blank->header.pos;
    for (int row = 0; row < MOST_TITLE_ROWS && try_next(blank, &csv, &attempt); row++) {
        // Below a faulty header, a row of data may look like a row of levels.
        bool credible = attempt.named || best.named == 0 || best.header.columns.count == 1;
        if (!attempt.problem && credible) {
            // The title of a scalar may be its name, which would also do as its header.
            Attempt next;
            while (try_next(blank, &csv, &next) && !next.problem && next.named && !blank->parameter->dimensions.count)
                attempt = next;
            return attempt;
        }
        if (attempt.problem && attempt.score > best.score)
            best = attempt;
    }
    return best;
}

static bool has_separator(const Attempt *attempt) {
    const Csv *csv = &attempt->header.csv;
    const char *line = csv->start + attempt->header.pos.offset;
    return memchr(line, csv->separator, (size_t)(csv->at - line)) != NULL;
}

static void warn_of_remarks(Reader *reader, const Header *header) {
    for (int32_t i = 0; i < header->columns.count; i++) {
        const Field *field = &header->csv.fields.items[i];
        if (header->columns.items[i].kind == COLUMN_REMARK)
            diag_add(reader->diags, DIAG_WARNING, reader->sources, (Pos){header->pos.file, field->offset},
                     "the column '%s' is not read", reader_quote(reader, field->text));
    }
}

bool header_find(Reader *reader, const Parameter *parameter, uint32_t file, bool by_index, Header *header) {
    const Attempt blank = {.reader = reader, .parameter = parameter, .by_index = by_index, .header.pos = {file, 0}};
    const char *text = sources_file(reader->sources, file)->text;
    Attempt best = search(&blank, csv_open(&reader->scratch, text, ','));
    for (const char *separator = ";\t|"; *separator && (best.problem || !has_separator(&best)); separator++) {
        Attempt other = search(&blank, csv_open(&reader->scratch, text, *separator));
        if (other.problem ? best.problem && other.score > best.score : best.problem || has_separator(&other))
            best = other;
    }
    *header = best.header;
    if (!best.problem) {
        warn_of_remarks(reader, header);
        if (!has_separator(&best))
            header->csv.separator = '\n';
        return true;
    }
    Buf wanted = {.arena = &reader->scratch};
    FOR_EACH (dimension, parameter->dimensions)
        buf_printf(&wanted, "%s,", dimension->name);
    reader_error(reader, best.problem_pos, "in the table of %s, %s", parameter->name, best.problem);
    diag_add(reader->diags, DIAG_NOTE, NULL, (Pos){0},
             "the usual header is '%sparam_value'; values alone, in order, go in %s.value.csv", buf_text(&wanted),
             parameter->name);
    return false;
}
