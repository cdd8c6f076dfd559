// The cells of parameters and the levels of dimensions, as files and people name them.
#pragma once

#include "vm/data/number.h"
#include "vm/image/model.h"

static inline const Enumeration *dimension_levels(const Model *model, const Dimension *dimension) {
    return &model->enumerations.items[dimension->enumeration];
}

// The name of a level in files; "all" for the one after the last. `space` has NUMBER_TEXT_SIZE bytes.
const char *level_name(const Enumeration *enumeration, int32_t level, char *space);

// The label in one of Model.languages, or else in the first, or else `fallback`. Likewise the note, or "".
const char *doc_label(const Doc *doc, int32_t language, const char *fallback);
const char *doc_note(const Doc *doc, int32_t language);

// The number of cells between one level of a dimension and the next.
int64_t dimension_stride(const Model *model, const Dimensions *dimensions, int32_t dimension);

// Goes through the cells of an array in row-major order, margins included.
typedef struct {
    const Model *model;
    const Dimensions *dimensions;
    int32_t *levels; // of the current cell
    Buf fields;      // their names as CSV fields, each followed by a comma
    size_t *starts;  // of each in `fields`
} Walk;

Walk walk_start(Arena *arena, const Model *model, const Dimensions *dimensions);
bool walk_next(Walk *walk); // false when it comes round to the first cell again

// "COATED,15" and "Hazard[COATED,15]".
void cell_add_levels(Buf *buf, const Model *model, const Parameter *parameter, int64_t cell);
const char *cell_name(Arena *arena, const Model *model, const Parameter *parameter, int64_t cell);

static inline bool scalar_is_real(Scalar scalar) {
    return scalar == SCALAR_F32 || scalar == SCALAR_F64;
}

// Cells need no alignment. An unsigned 64-bit value passes through int64_t with its bits unchanged.
double cell_real(Scalar scalar, const void *cells, int64_t cell);
int64_t cell_integer(Scalar scalar, const void *cells, int64_t cell);
void cell_set_real(Scalar scalar, void *cells, int64_t cell, double value);
void cell_set_integer(Scalar scalar, void *cells, int64_t cell, int64_t value);

// The value of a cell as the readers take it back. `space` has NUMBER_TEXT_SIZE bytes.
const char *cell_text(const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell, char *space);
bool cell_is_number(const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell);
void cell_add_json(Buf *buf, const Model *model, const Parameter *parameter, const Bytes *cells, int64_t cell);

bool bytes_equal(const Bytes *left, const Bytes *right);

// "cumrate[2] Planting[SITE][VARIETY]"
void parameter_add_signature(Buf *buf, const Model *model, const Parameter *parameter);
