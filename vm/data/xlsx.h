// libxlsxwriter, loaded when a workbook is asked for. Linked in, it would bring a cryptography library with it, and
// every command would take 1.5 ms longer to start. Private to vm/data.
#pragma once

#include <xlsxwriter.h>

#include "vm/base/diag.h"

#define XLSX_FUNCTIONS(X) \
    X(format_set_align) \
    X(format_set_bg_color) \
    X(format_set_bold) \
    X(format_set_bottom) \
    X(format_set_font_color) \
    X(format_set_font_size) \
    X(format_set_num_format) \
    X(format_set_text_wrap) \
    X(lxw_strerror) \
    X(workbook_add_format) \
    X(workbook_add_worksheet) \
    X(workbook_close) \
    X(workbook_new) \
    X(worksheet_fit_to_pages) \
    X(worksheet_freeze_panes) \
    X(worksheet_repeat_rows) \
    X(worksheet_set_column) \
    X(worksheet_set_landscape) \
    X(worksheet_set_row) \
    X(worksheet_repeat_columns) \
    X(worksheet_write_number) \
    X(worksheet_write_string) \
    X(worksheet_write_url)

typedef struct {
#define XLSX_MEMBER(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): it declares `name`
    XLSX_FUNCTIONS(XLSX_MEMBER)
#undef XLSX_MEMBER
} Xlsx;

// `path` is the workbook, for the message. The library stays loaded.
bool xlsx_load(Xlsx *xlsx, const char *path, Diags *diags);
