// The matches of a query as text: aligned for reading, as CSV with a column for each key, or as JSON.
#include <string.h>

#include "tools/libmgvm/handles.h"
#include "vm/base/text.h"
#include "vm/data/csv.h"
#include "vm/data/json.h"
#include "vm/data/screen.h"
#include "vm/query/query.h"

typedef struct {
    const mgvm_query *query;
    mgvm_member *member;
    mgvm_format format;
    Strings keys;
    Buf out, field;
    Buf rows; // of a table, until the width is known: each path and value with its NUL
    size_t width;
} Listing;

static Buf *new_field(Listing *listing) {
    listing->field.length = 0;
    buf_puts(&listing->field, "");
    return &listing->field;
}

static mgvm_error *add_row(void *context, mgvm_match *match) {
    Listing *listing = context;
    const char *path = mgvm_match_path(match), *text = mgvm_match_text(match);
    size_t width = text_width(path, strlen(path));
    listing->width = width > listing->width ? width : listing->width;
    buf_add(&listing->rows, path, strlen(path) + 1);
    buf_add(&listing->rows, text, strlen(text) + 1);
    return NULL;
}

static mgvm_error *add_record(void *context, mgvm_match *match) {
    Listing *listing = context;
    Buf *out = &listing->out;
    csv_add_field(out, mgvm_match_path(match));
    FOR_EACH (key, listing->keys) {
        bool is_number;
        match_add_key(match->match, *key, new_field(listing), &is_number);
        buf_putc(out, ',');
        if (listing->field.length)
            csv_add_field(out, listing->field.text);
    }
    buf_putc(out, ',');
    csv_add_field(out, mgvm_match_name(match));
    buf_putc(out, ',');
    csv_add_field(out, mgvm_match_text(match));
    buf_putc(out, '\n');
    return NULL;
}

static void add_field(Listing *listing, bool is_text) {
    (is_text ? json_add_string : buf_puts)(&listing->out, buf_text(&listing->field));
}

static mgvm_error *add_object(void *context, mgvm_match *match) {
    Listing *listing = context;
    Buf *out = &listing->out;
    buf_puts(out, out->length ? ",\n  {\"path\": " : "[\n  {\"path\": ");
    json_add_string(out, mgvm_match_path(match));
    buf_puts(out, ", \"keys\": {");
    const char *before = "";
    FOR_EACH (key, listing->keys) {
        bool is_number;
        if (!match_add_key(match->match, *key, new_field(listing), &is_number))
            continue;
        buf_puts(out, before);
        json_add_string(out, *key);
        buf_puts(out, ": ");
        add_field(listing, !is_number);
        before = ", ";
    }
    buf_puts(out, "}, \"name\": ");
    json_add_string(out, mgvm_match_name(match));
    buf_puts(out, ", \"value\": ");
    add_field(listing, match_add_text(match->match, new_field(listing)));
    buf_putc(out, '}');
    return NULL;
}

static void add_header(Listing *listing) {
    buf_puts(&listing->out, "path,");
    FOR_EACH (key, listing->keys) {
        csv_add_field(&listing->out, *key);
        buf_putc(&listing->out, ',');
    }
    buf_puts(&listing->out, "name,value\n");
}

static void align_rows(Listing *listing) {
    for (const char *at = listing->rows.text; at && at < listing->rows.text + listing->rows.length;
         at += strlen(at) + 1) {
        screen_add_padded(&listing->out, at, (int)listing->width + 2, false);
        at += strlen(at) + 1;
        screen_add(&listing->out, at);
        buf_putc(&listing->out, '\n');
    }
}

static void list(Attempt *call, void *context) {
    Listing *listing = context;
    mgvm_format format = listing->format;
    if (format == MGVM_FORMAT_CSV)
        add_header(listing);
    mgvm_visit *add = format == MGVM_FORMAT_CSV ? add_record : format == MGVM_FORMAT_JSON ? add_object : add_row;
    if (!attempt_take(call, mgvm_query_visit(listing->query, listing->member, add, NULL, NULL, listing)))
        return;
    align_rows(listing);
    buf_puts(&listing->out, format == MGVM_FORMAT_JSON ? "\n]\n" : "");
}

mgvm_error *mgvm_query_format(const mgvm_query *query, mgvm_member *member, mgvm_format format, char **text) {
    Listing listing = {query, member, format, .keys = query_keys(query->query)};
    mgvm_error *error = attempt(MGVM_ERROR_INPUT, list, &listing);
    buf_free(&listing.field);
    buf_free(&listing.rows);
    if (error)
        buf_free(&listing.out);
    *text = error ? NULL : listing.out.text;
    return error;
}
