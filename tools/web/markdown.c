#include "tools/web/markdown.h"

#include <cmark-gfm-core-extensions.h>
#include <cmark-gfm.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "vm/data/cells.h"
#include "vm/data/csv.h"

// ---- OpenM++'s additions, turned into Markdown

#define FIND_DOC(symbols, wanted) \
    FOR_EACH (symbol, symbols) \
        if (strcmp(symbol->name, wanted) == 0) \
    return &symbol->doc

static const Doc *find_doc(const Model *model, const char *name) {
    FIND_DOC(model->parameters, name);
    FIND_DOC(model->tables, name);
    FIND_DOC(model->groups, name);
    FIND_DOC(model->enumerations, name);
    FIND_DOC(model->entities, name);
    FOR_EACH (entity, model->entities) {
        size_t length = strlen(entity->name);
        const char *member = strncmp(name, entity->name, length) == 0 ? name + length : "";
        member += strspn(member, ":.");
        FIND_DOC(entity->attributes, member);
        FIND_DOC(entity->events, member);
    }
    return NULL;
}

static void add_literally(Buf *out, const char *text) {
    for (; *text; text++)
        buf_printf(out, "%s%c", strchr("\\`*_[]<>&|#!", *text) ? "\\" : "", *text);
}

static void add_line(Buf *out, const Markdown *markdown, const char *line) {
    for (const char *end; *line;) {
        if (strncmp(line, "GetLabel(", 9) == 0 && (end = strchr(line, ')'))) {
            const char *name = arena_copy(out->arena, line + 9, (size_t)(end - line - 9));
            const Doc *doc = find_doc(markdown->model, name);
            add_literally(out, doc ? doc_label(doc, markdown->language, name) : name);
            line = end + 1;
        } else if (strncmp(line, "\\(", 2) == 0 && (end = strstr(line, "\\)"))) {
            buf_printf(out, "`` %.*s ``", (int)(end - line - 2), line + 2);
            line = end + 2;
        } else {
            buf_putc(out, *line++);
        }
    }
    buf_putc(out, '\n');
}

static bool is_rule(const char *line) {
    return strchr(line, '-') && !line[strspn(line, "-|: \t")];
}

// Between `|table>` and `|<table`, the rule need not have as many cells as the rows, or be the second line.
static void add_table(Buf *out, const Markdown *markdown, const Strings *rows) {
    int columns = 1;
    for (const char *at = rows->count ? rows->items[0] : ""; *at; at++)
        columns += *at == '|';
    buf_putc(out, '\n');
    FOR_EACH (row, *rows) {
        add_line(out, markdown, arena_printf(out->arena, "| %s |", *row));
        for (int i = 0; row == rows->items && i <= columns; i++)
            buf_puts(out, i < columns ? "|-" : "|\n");
    }
    buf_putc(out, '\n');
}

static const char *plain_markdown(Arena *arena, const Markdown *markdown, const char *text) {
    Buf out = {.arena = arena};
    Strings rows = {0};
    bool in_table = false, in_code = false;
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        const char *line = arena_copy(arena, text, length);
        Span bare = span_trim(span_of(line));
        in_code ^= !in_table && strncmp(bare.text, "```", 3) == 0;
        if (in_code) {
            buf_printf(&out, "%s\n", line);
        } else if (span_is(bare, in_table ? "|<table" : "|table>")) {
            add_table(&out, markdown, &rows);
            rows.count = 0;
            in_table = !in_table;
        } else if (!in_table) {
            add_line(&out, markdown, line);
        } else if (bare.size && !is_rule(line)) {
            VEC_PUSH(arena, &rows, line);
        }
    }
    add_table(&out, markdown, &rows);
    return out.text;
}

// ---- The tree

static cmark_node *replace(cmark_node *node, cmark_node_type type) {
    cmark_node *other = cmark_node_new(type);
    for (cmark_node *child; (child = cmark_node_first_child(node)) && cmark_node_append_child(other, child);)
        ;
    cmark_node_replace(node, other);
    return other;
}

static void show_as_typed(cmark_node *node) {
    cmark_node *text;
    if (cmark_node_get_type(node) == CMARK_NODE_HTML_BLOCK)
        cmark_node_append_child(replace(node, CMARK_NODE_PARAGRAPH), text = cmark_node_new(CMARK_NODE_TEXT));
    else
        text = replace(node, CMARK_NODE_TEXT);
    cmark_node_set_literal(text, cmark_node_get_literal(node));
    cmark_node_free(node);
}

static bool is_on_the_web(const char *target) {
    return strncasecmp(target, "http://", 7) == 0 || strncasecmp(target, "https://", 8) == 0 ||
           strncasecmp(target, "mailto:", 7) == 0;
}

// A picture on the web becomes a link to it.
static void settle_link(const Markdown *markdown, cmark_node *node) {
    const char *target = cmark_node_get_url(node);
    if (is_on_the_web(target) && cmark_node_get_type(node) == CMARK_NODE_LINK)
        return;
    const char *resolved = is_on_the_web(target) ? NULL : markdown->resolve(markdown->context, target);
    if (resolved) {
        cmark_node_set_url(node, resolved);
        return;
    }
    cmark_node *other = replace(node, is_on_the_web(target) ? CMARK_NODE_LINK : CMARK_NODE_CUSTOM_INLINE);
    cmark_node_set_url(other, target);
    cmark_node_free(node);
}

static void make_safe(Arena *arena, const Markdown *markdown, cmark_node *root) {
    VEC(cmark_node *) nodes = {0};
    cmark_iter *walk = cmark_iter_new(root);
    for (cmark_event_type event; (event = cmark_iter_next(walk)) != CMARK_EVENT_DONE;)
        if (event == CMARK_EVENT_ENTER)
            VEC_PUSH(arena, &nodes, cmark_iter_get_node(walk));
    cmark_iter_free(walk);
    FOR_EACH (node, nodes) {
        cmark_node_type type = cmark_node_get_type(*node);
        if (type == CMARK_NODE_HTML_BLOCK || type == CMARK_NODE_HTML_INLINE)
            show_as_typed(*node);
        else if (type == CMARK_NODE_LINK || type == CMARK_NODE_IMAGE)
            settle_link(markdown, *node);
    }
}

void markdown_add(Buf *out, const Markdown *markdown, const char *text) {
    Arena arena = {0};
    text = plain_markdown(&arena, markdown, text);
    cmark_gfm_core_extensions_ensure_registered();
    cmark_parser *parser = cmark_parser_new(CMARK_OPT_DEFAULT);
    cmark_parser_attach_syntax_extension(parser, cmark_find_syntax_extension("table"));
    cmark_parser_feed(parser, text, strlen(text));
    cmark_node *root = cmark_parser_finish(parser);
    make_safe(&arena, markdown, root);
    char *html = cmark_render_html(root, CMARK_OPT_DEFAULT, cmark_parser_get_syntax_extensions(parser));
    buf_puts(out, html);
    free(html);
    cmark_node_free(root);
    cmark_parser_free(parser);
    arena_free(&arena);
}

// The first line has lost its indentation already.
void markdown_add_note(Buf *out, const Markdown *markdown, const char *note) {
    size_t common = SIZE_MAX;
    for (const char *line = note; (line = strchr(line, '\n'));) {
        size_t indent = strspn(++line, " \t");
        common = line[indent] && line[indent] != '\n' && indent < common ? indent : common;
    }
    Buf text = {0};
    for (const char *at = note; *at; at++) {
        buf_putc(&text, *at);
        size_t indent = *at == '\n' ? strspn(at + 1, " \t") : 0;
        at += indent < common ? indent : common;
    }
    markdown_add(out, markdown, buf_text(&text));
    buf_free(&text);
}
