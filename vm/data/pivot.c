#include "vm/data/pivot.h"

#include <string.h>
#include <strings.h>

bool language_is_french(const Model *model, int32_t language) {
    return language < model->languages.count && strncasecmp(model->languages.items[language].name, "FR", 2) == 0;
}

static Pivot start(Arena *arena, const Model *model, int32_t language) {
    bool is_french = language_is_french(model, language);
    return (Pivot){.arena = arena, .language = language, .is_french = is_french, .across = {.title = "", .size = 1}};
}

static void add_dimension(Pivot *pivot, const Model *model, const Dimensions *dimensions, int32_t index) {
    const Dimension *dimension = &dimensions->items[index];
    const Enumeration *levels = dimension_levels(model, dimension);
    const char *title = doc_label(&dimension->doc, pivot->language, dimension->name);
    if (!dimension->named && strcmp(title, dimension->name) == 0 && levels->kind != ENUMERATION_BOOL)
        title = doc_label(&levels->doc, pivot->language, levels->name);
    VEC_PUSH(pivot->arena, &pivot->down,
             (Axis){title, dimension_size(model, dimension), dimension_stride(model, dimensions, index), levels, NULL});
}

// A lone axis goes down the page, where long labels have room.
static void choose_columns(Pivot *pivot, int32_t most_columns) {
    Axis *axes = pivot->down.items;
    int32_t count = pivot->down.count, chosen = NONE;
    for (int32_t i = 0; count > 1 && i < count; i++)
        if (axes[i].size <= most_columns && (chosen == NONE || axes[i].size >= axes[chosen].size || i == count - 1))
            chosen = i;
    // A single measure is a heading, and would only repeat down the rows.
    if (count == 2 && !axes[0].levels && axes[0].size == 1)
        chosen = 0;
    if (chosen != NONE) {
        pivot->across = axes[chosen];
        memmove(axes + chosen, axes + chosen + 1, (size_t)(--pivot->down.count - chosen) * sizeof *axes);
    }
    pivot->rows = 1;
    FOR_EACH (axis, pivot->down)
        pivot->rows *= axis->size;
}

Pivot pivot_of_table(Arena *arena, const Model *model, const Table *table, int32_t language, int32_t most_columns) {
    Pivot pivot = start(arena, model, language);
    int32_t rank = table->dimensions.count, position = table->measure_position;
    position = position < 0 || (table->measures.count == 1 && rank > 0) ? 0 : position > rank ? rank : position;
    for (int32_t i = 0; i <= rank; i++) {
        if (i == position)
            VEC_PUSH(arena, &pivot.down, (Axis){"", table->measures.count, table_cells(model, table), NULL, table});
        if (i < rank)
            add_dimension(&pivot, model, &table->dimensions, i);
    }
    choose_columns(&pivot, most_columns);
    if (table->measures.count == 1 && rank > 1 && pivot.across.levels) {
        pivot.caption = pivot_label(&pivot, pivot.down.items, 0);
        pivot.down.items++;
        pivot.down.count--;
    }
    return pivot;
}

Pivot pivot_of_parameter(Arena *arena, const Model *model, const Parameter *parameter, int32_t language,
                         int32_t most_columns) {
    Pivot pivot = start(arena, model, language);
    for (int32_t i = 0; i < parameter->dimensions.count; i++)
        add_dimension(&pivot, model, &parameter->dimensions, i);
    choose_columns(&pivot, most_columns);
    return pivot;
}

const char *pivot_label(const Pivot *pivot, const Axis *axis, int32_t level) {
    if (axis->table)
        return doc_label(&axis->table->measures.items[level].doc, pivot->language,
                         axis->table->measures.items[level].name);
    if (!axis->levels)
        return pivot->is_french ? "Valeur" : "Value";
    if (level == axis->levels->size)
        return pivot->is_french ? "Tous" : "All";
    char space[NUMBER_TEXT_SIZE];
    const char *name = level_name(axis->levels, level, space);
    if (level < axis->levels->levels.count)
        return doc_label(&axis->levels->levels.items[level].doc, pivot->language, name);
    return arena_string(pivot->arena, name);
}

int32_t pivot_level(const Pivot *pivot, int64_t row, int32_t axis) {
    for (int32_t i = pivot->down.count - 1; i > axis; i--)
        row /= pivot->down.items[i].size;
    return (int32_t)(row % pivot->down.items[axis].size);
}

int64_t pivot_offset(const Pivot *pivot, int64_t row, int32_t column) {
    int64_t offset = column * pivot->across.stride;
    for (int32_t i = pivot->down.count - 1; i >= 0; row /= pivot->down.items[i--].size)
        offset += row % pivot->down.items[i].size * pivot->down.items[i].stride;
    return offset;
}
