// The header of a parameter table: where it is, which separator it uses, and what each column holds. Private to
// vm/data.
#pragma once

#include "vm/data/reader.h"

typedef enum {
    COLUMN_EMPTY,
    COLUMN_REMARK, // its header means nothing to the parameter
    COLUMN_SUB_ID,
    COLUMN_DIMENSION,
    COLUMN_VALUE, // of all the cells, or of those at one level of the dimension that is spread across the columns
} ColumnKind;

typedef struct {
    ColumnKind kind;
    int32_t enumeration; // COLUMN_DIMENSION
    int64_t cells;       // the stride of a dimension, or what a column of values adds to the cell of its row
} Column;

typedef struct {
    Csv csv; // just past the header
    VEC(Column) columns;
    Pos pos;
} Header;

// Reports why, if the file has none.
bool header_find(Reader *reader, const Parameter *parameter, uint32_t file, bool by_index, Header *header);
