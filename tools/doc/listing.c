// Source code as HTML: numbered lines, with comments set apart and each name a link to its topic.
#include <ctype.h>
#include <string.h>

#include "tools/doc/book.h"
#include "tools/web/html.h"

typedef enum { PIECE_OTHER, PIECE_WORD, PIECE_COMMENT, PIECE_TEXT } PieceKind;

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

// Returns the end of the piece that starts at `at`.
static const char *scan(const char *at, PieceKind *kind) {
    const char *end = at + 1;
    *kind = PIECE_OTHER;
    if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
        *kind = PIECE_COMMENT;
        end = at[1] == '/' ? strchr(at, '\n') : strstr(at + 2, "*/");
        return !end ? at + strlen(at) : at[1] == '/' ? end : end + 2;
    }
    if (*at == '"' || *at == '\'') {
        *kind = PIECE_TEXT;
        for (; *end && *end != *at && *end != '\n'; end++)
            end += end[0] == '\\' && end[1];
        return end + (*end == *at);
    }
    for (*kind = is_word_character(*at) ? PIECE_WORD : PIECE_OTHER; *kind == PIECE_WORD && is_word_character(*end);)
        end++;
    return end;
}

typedef struct {
    Book *book;
    uint32_t file;
    const char *text;
    int line;
    bool anchored; // its lines are the targets of links
} Listing;

static void open_line(Listing *listing) {
    if (listing->anchored)
        html_printf(&listing->book->out, "<i id=\"%d:%d\">%d</i>", (int)listing->file, listing->line, listing->line);
    else
        html_printf(&listing->book->out, "<i>%d</i>", listing->line);
    listing->line++;
}

static const Topic *topic_at(const Listing *listing, const char *word, size_t length) {
    const Book *book = listing->book;
    Pos pos = {listing->file, (uint32_t)(word - listing->text)};
    const Topic *topic = map_get_bytes(&book->mentions, &pos, sizeof pos);
    if (topic)
        return topic;
    topic = map_get_bytes(&book->ids, word, length);
    return topic && topic->kind != TOPIC_PAGE && topic->kind != TOPIC_FUNCTION ? topic : NULL;
}

static void add_piece(Listing *listing, PieceKind kind, const char *at, const char *end) {
    Buf *out = &listing->book->out;
    const Topic *topic = kind == PIECE_WORD ? topic_at(listing, at, (size_t)(end - at)) : NULL;
    if (topic)
        html_printf(out, "<a href=\"#%s\">", topic->id);
    buf_puts(out, kind == PIECE_COMMENT ? "<em>" : "");
    for (; at < end; at++) {
        html_add_bytes(out, at, 1);
        if (*at == '\n' && at[1])
            open_line(listing);
    }
    buf_puts(out, topic ? "</a>" : kind == PIECE_COMMENT ? "</em>" : "");
}

// The whole lines from the one with `first` to the one with the offset `last`.
static void add_lines(Book *book, Pos first, uint32_t last, bool anchored) {
    Place place = sources_place(&book->sources, first);
    Listing listing = {book, first.file, sources_file(&book->sources, first.file)->text, place.line, anchored};
    const char *stop = listing.text + last + strcspn(listing.text + last, "\n");
    buf_puts(&book->out, "<pre class=\"listing\">");
    open_line(&listing);
    for (const char *at = place.text, *end; at < stop; at = end) {
        PieceKind kind;
        end = scan(at, &kind);
        add_piece(&listing, kind, at, end < stop ? end : stop);
    }
    buf_puts(&book->out, "</pre>\n");
}

void listing_add_file(Book *book, uint32_t file) {
    add_lines(book, (Pos){file, 0}, sources_file(&book->sources, file)->size, true);
}

void listing_add_lines(Book *book, Pos first, Pos last) {
    if (topic_of_file(book, first.file))
        add_lines(book, first, last.file == first.file && last.offset > first.offset ? last.offset : first.offset,
                  false);
}

void listing_add_function(Book *book, Pos name) {
    const char *text = sources_file(&book->sources, name.file)->text, *at = text + name.offset;
    PieceKind kind;
    for (int depth = 0; *at && !(*at == '}' && depth <= 1); at = scan(at, &kind))
        depth += (*at == '{') - (*at == '}');
    add_lines(book, name, (uint32_t)(at - text), false);
}

void listing_add_place(Book *book, Pos pos) {
    const Topic *module = topic_of_file(book, pos.file);
    int line = module ? sources_place(&book->sources, pos).line : 0;
    if (module)
        html_printf(&book->out, "<a class=\"place\" href=\"#%d:%d\">%s:%d</a>", (int)pos.file, line, module->name,
                    line);
}
