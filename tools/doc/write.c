// The encyclopedia as one page, which shows the article that its address names. So it can be moved, mailed and printed
// whole, and writing it again leaves no stale pages behind.
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/doc/book.h"
#include "tools/web/html.h"
#include "vm/base/file.h"
#include "vm/data/outline.h"
#include "vm/data/pivot.h"
#include "vm/data/staging.h"

static int32_t count_topics(const Book *book, TopicKind kind) {
    int32_t count = 0;
    FOR_EACH (topic, book->topics)
        count += (*topic)->kind == kind;
    return count;
}

static int compare_topics(const void *first, const void *second) {
    const Topic *left = *(Topic *const *)first, *right = *(Topic *const *)second;
    int order = strcasecmp(left->id, right->id);
    return left->kind != right->kind ? (int)left->kind - (int)right->kind : order ? order : strcmp(left->id, right->id);
}

static const Topic *home_of(const Book *book) {
    const Topic *home = map_get(&book->ids, "Home");
    return home && home->kind == TOPIC_PAGE ? home : NULL;
}

// ---- Lists

static const Topic *topic_of_item(const Book *book, const Item *item) {
    const Model *model = book->model;
    const void *symbol = item->kind == ITEM_GROUP   ? (const void *)&model->groups.items[item->index]
                         : item->kind == ITEM_TABLE ? (const void *)&model->tables.items[item->index]
                                                    : &model->parameters.items[item->index];
    FOR_EACH (topic, book->topics)
        if ((*topic)->symbol == symbol)
            return *topic;
    return NULL;
}

// Parameters and tables are listed in their groups, and the rest by name.
static void add_list(Book *book, TopicKind kind) {
    const TopicWords *words = &topic_words[kind];
    html_printf(&book->out, "<article id=\"%s\"><h1>%s</h1><table class=\"list\">\n", words->list,
                words->all[book->french]);
    if (kind == TOPIC_PARAMETER || kind == TOPIC_TABLE) {
        Outline outline =
            outline_of_model(book->arena, book->model, kind == TOPIC_TABLE ? GROUP_TABLES : GROUP_PARAMETERS, true);
        FOR_EACH (item, outline)
            article_add_row(book, topic_of_item(book, item), item->depth);
    } else {
        FOR_EACH (topic, book->topics)
            if ((*topic)->kind == kind)
                article_add_row(book, *topic, 0);
    }
    buf_puts(&book->out, "</table></article>\n");
}

static void add_list_links(Book *book) {
    for (TopicKind kind = TOPIC_MODULE; kind < TOPIC_KIND_COUNT; kind++)
        if (count_topics(book, kind))
            html_printf(&book->out, "<a href=\"#%s\">%s<small>%d</small></a>\n", topic_words[kind].list,
                        topic_words[kind].all[book->french], count_topics(book, kind));
}

static void add_overview(Book *book) {
    const Model *model = book->model;
    html_printf(&book->out, "<article id=\"all-symbols\"><h1>%s <span>%s</span></h1><dl><dt>%s<dd>%s, %s", model->name,
                doc_label(&model->doc, book->language, ""), WORDS(book, "Kind", "Sorte"),
                model->time_based ? WORDS(book, "time-based", "basé sur le temps")
                                  : WORDS(book, "case-based", "basé sur les cas"),
                model->dialect == DIALECT_MODGEN ? "Modgen" : "OpenM++");
    if (model->version && *model->version)
        html_printf(&book->out, "<dt>Version<dd>%s", model->version);
    buf_puts(&book->out, "</dl>");
    article_add_note(book, &model->doc);
    buf_puts(&book->out, "<div class=\"tiles\">");
    add_list_links(book);
    buf_puts(&book->out, "</div></article>\n");
}

static void add_navigation(Book *book) {
    const Topic *home = home_of(book);
    const char *find = WORDS(book, "Find", "Chercher");
    html_printf(&book->out,
                "<nav><a class=\"title\" href=\"#\">%s</a><input type=\"search\" placeholder=\"%s\" aria-label=\"%s\">"
                "<div id=\"found-topics\"></div><div><h2>%s</h2><a href=\"#all-symbols\">%s</a>\n",
                book->model->name, find, find, WORDS(book, "Reference", "Référence"),
                WORDS(book, "Overview", "Vue d’ensemble"));
    add_list_links(book);
    if (count_topics(book, TOPIC_PAGE))
        html_printf(&book->out, "<h2>%s</h2>", topic_words[TOPIC_PAGE].all[book->french]);
    if (home)
        html_printf(&book->out, "<a href=\"#Home\">%s</a>\n", topic_label(book, home));
    FOR_EACH (topic, book->topics)
        if ((*topic)->kind == TOPIC_PAGE && *topic != home)
            html_printf(&book->out, "<a href=\"#%s\">%s</a>\n", (*topic)->id, topic_label(book, *topic));
    buf_puts(&book->out, "</div></nav>\n");
}

// The first article is the one that is shown when the address names none.
static void add_body(Book *book) {
    const Topic *home = home_of(book);
    if (book->topics.count)
        qsort((void *)book->topics.items, (size_t)book->topics.count, sizeof(Topic *), compare_topics);
    add_navigation(book);
    buf_puts(&book->out, "<main>\n");
    if (home)
        article_add(book, home);
    add_overview(book);
    for (TopicKind kind = 0; kind < TOPIC_KIND_COUNT; kind++) {
        if (kind != TOPIC_PAGE)
            add_list(book, kind);
        FOR_EACH (topic, book->topics)
            if ((*topic)->kind == kind && *topic != home)
                article_add(book, *topic);
    }
    buf_puts(&book->out, "</main>\n");
}

// ---- Files

static bool is_own_page(Arena *arena, const char *path) {
    char *text;
    size_t size;
    return !file_read(arena, path, &text, &size) && strstr(text, HTML_GENERATOR);
}

static bool copy_attachment(Book *book, const char *path, const char *to, Diags *diags) {
    const char *from = path_join(book->arena, book->sources.root, path);
    char *bytes;
    size_t size;
    const char *problem = file_read(book->arena, from, &bytes, &size);
    if (problem)
        diag_file_error(diags, from, "cannot be read: %s", problem);
    return !problem && file_replace(to, bytes, size, diags);
}

static bool write_files(Book *book, const char *folder, bool overwrite, Diags *diags) {
    static const char *const styles[] = {"page/base.css", "page/doc.css", NULL};
    static const char *const scripts[] = {"page/dom.js", "page/doc.js", NULL};
    Arena *arena = book->arena;
    const char *index = path_join(arena, folder, "index.html"), *files = path_join(arena, folder, "files");
    const char *taken = path_is_file(index) ? index : book->attachments.count && path_is_folder(files) ? files : NULL;
    if (taken && !overwrite && !is_own_page(arena, index)) {
        diag_file_error(diags, taken, "is there already, and mgvm did not write it; --force writes over it");
        return false;
    }
    const Model *model = book->model;
    const char *language = model->languages.count ? model->languages.items[book->language].name : "en";
    Buf page = {.arena = arena};
    html_add_page(&page, &(Page){model->name, language, styles, scripts, book->out.text, false});
    bool written = file_replace(index, page.text, page.length, diags);
    Strings paths = sources_list(&book->sources, "doc");
    FOR_EACH (path, paths)
        if (written && map_get(&book->attachments, *path))
            written = copy_attachment(book, *path, path_join(arena, files, path_name(*path)), diags);
    return written;
}

bool book_write(const Model *model, int32_t language, const char *folder, bool overwrite, int32_t *count,
                Diags *diags) {
    Arena arena = {0};
    Book book = {.arena = &arena,
                 .model = model,
                 .sources = {.arena = &arena, .root = model->sources.root, .frozen = model->sources.frozen},
                 .language = language,
                 .french = language_is_french(model, language),
                 .out = {.arena = &arena}};
    FOR_EACH (source, model->sources.files)
        VEC_PUSH(&arena, &book.sources.files, *source);
    bool done = book_find_topics(&book, diags);
    if (done)
        add_body(&book);
    done = done && write_files(&book, folder, overwrite, diags);
    *count = book.topics.count;
    arena_free(&arena);
    return done;
}
