// Reads what comments and the doc folder say about symbols.
//
//   //EN text                 a label for the symbol declared on this line, or on the next
//   //LABEL(symbol, EN) text  a label by name, as is doc/LABEL.symbol.EN.txt
//   /*NOTE(symbol, EN) text*/ a note, as is doc/NOTE.symbol.EN.md
//   //NAME symbol name        the name in files
//   //EXPR symbol formula     how a measure combines members
#include <ctype.h>
#include <string.h>

#include "frontend/declare/publisher.h"
#include "vm/base/text.h"

typedef struct {
    const char *at, *end;
} Span;

typedef struct {
    Pos line; // the key
    const Comment *comment;
    bool taken;
} LineComment;

// ---- Text

static void skip_any(Span *span, const char *characters) {
    while (span->at < span->end && (isspace((unsigned char)*span->at) || strchr(characters, *span->at)))
        span->at++;
}

static Span take_word(Span *span, const char *delimiters) {
    Span word = {span->at, span->at};
    while (word.end < span->end && !isspace((unsigned char)*word.end) && !strchr(delimiters, *word.end))
        word.end++;
    span->at = word.end;
    return word;
}

static bool span_is(Span span, const char *text) {
    size_t length = (size_t)(span.end - span.at);
    return strlen(text) == length && memcmp(span.at, text, length) == 0;
}

static Span comment_span(const Comment *comment) {
    return (Span){comment->text, comment->text + comment->length};
}

static const char *keep_trimmed(Publisher *publisher, Span span) {
    skip_any(&span, "");
    while (span.end > span.at && isspace((unsigned char)span.end[-1]))
        span.end--;
    return arena_copy(&publisher->model->arena, span.at, (size_t)(span.end - span.at));
}

static int32_t find_language(const Publisher *publisher, Span code) {
    for (int32_t i = 0; i < publisher->model->languages.count; i++)
        if (span_is(code, publisher->model->languages.items[i].name))
            return i;
    return NONE;
}

void publish_set_text(Publisher *publisher, Strings *texts, int32_t language, const char *text) {
    int32_t count = publisher->model->languages.count;
    if (texts->count == 0) {
        *texts = (Strings){ARENA_ARRAY(&publisher->model->arena, const char *, count), count, count};
        for (int32_t i = 0; i < count; i++)
            texts->items[i] = "";
    }
    texts->items[language] = text;
}

// ---- Comments that name their symbol

Remarks *publish_remarks(Publisher *publisher, const char *owner, const char *name) {
    if (!owner || publisher->remarks.count == 0)
        return map_get(&publisher->remarks, name);
    publisher->key.length = 0;
    buf_puts(&publisher->key, owner);
    buf_putc(&publisher->key, '.');
    buf_puts(&publisher->key, name);
    return map_get(&publisher->remarks, buf_text(&publisher->key));
}

// Owner::member is another way to write Owner.member.
static Remarks *add_remarks(Publisher *publisher, Span symbol) {
    char *key = arena_copy(publisher->arena, symbol.at, (size_t)(symbol.end - symbol.at));
    char *colons = strstr(key, "::");
    if (colons) {
        memmove(colons, colons + 1, strlen(colons));
        *colons = '.';
    }
    Remarks *remarks = map_get(&publisher->remarks, key);
    if (!remarks) {
        remarks = ARENA_NEW(publisher->arena, Remarks);
        remarks->labels = ARENA_ARRAY(publisher->arena, const char *, publisher->model->languages.count);
        remarks->notes = ARENA_ARRAY(publisher->arena, const char *, publisher->model->languages.count);
        map_put(publisher->arena, &publisher->remarks, key, remarks);
    }
    return remarks;
}

// The first text for a symbol stands.
static void add_text(Publisher *publisher, bool is_note, Span symbol, int32_t language, Span text) {
    skip_any(&text, "");
    if (language == NONE || text.at == text.end)
        return;
    Remarks *remarks = add_remarks(publisher, symbol);
    const char **texts = is_note ? remarks->notes : remarks->labels;
    if (!texts[language])
        texts[language] = keep_trimmed(publisher, text);
}

static void read_label_or_note(Publisher *publisher, bool is_note, Span rest) {
    skip_any(&rest, "(");
    Span symbol = take_word(&rest, ",)");
    skip_any(&rest, ",");
    Span language = take_word(&rest, ")");
    skip_any(&rest, ")");
    add_text(publisher, is_note, symbol, find_language(publisher, language), rest);
}

static void read_name_or_formula(Publisher *publisher, const Comment *comment, bool is_formula, Span rest) {
    skip_any(&rest, "(");
    Span symbol = take_word(&rest, ",");
    skip_any(&rest, ",");
    if (rest.at == rest.end)
        return;
    Remarks *remarks = add_remarks(publisher, symbol);
    if (!is_formula && !remarks->name) {
        remarks->name = keep_trimmed(publisher, rest);
    } else if (is_formula && remarks->formula) {
        PUBLISH_WARNING(publisher, comment->pos, "this measure already has an EXPR comment, which stands");
    } else if (is_formula) {
        remarks->formula = keep_trimmed(publisher, rest);
        remarks->formula_pos = (Pos){comment->pos.file, comment->pos.offset + 2 + (uint32_t)(rest.at - comment->text)};
        VEC_PUSH(publisher->arena, &publisher->formulas, remarks);
    }
}

static void read_directive(Publisher *publisher, const Comment *comment) {
    Span rest = comment_span(comment);
    if (comment->is_block)
        skip_any(&rest, "");
    Span keyword = take_word(&rest, "(");
    if (span_is(keyword, comment->is_block ? "NOTE" : "LABEL"))
        read_label_or_note(publisher, comment->is_block, rest);
    else if (!comment->is_block && (span_is(keyword, "NAME") || span_is(keyword, "EXPR")))
        read_name_or_formula(publisher, comment, span_is(keyword, "EXPR"), rest);
}

static void read_doc_file(Publisher *publisher, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    bool is_note = strncmp(name, "NOTE.", 5) == 0 && text_ends_with(name, ".md");
    if (!is_note && !(strncmp(name, "LABEL.", 6) == 0 && text_ends_with(name, ".txt")))
        return;
    const char *first = strchr(name, '.') + 1, *last = strrchr(name, '.');
    const char *middle = last > first ? memrchr(first, '.', (size_t)(last - first)) : NULL;
    int32_t language = middle ? find_language(publisher, (Span){middle + 1, last}) : NONE;
    if (language == NONE)
        return;
    const char *problem = NULL;
    uint32_t file = sources_open(&publisher->model->sources, path, &problem);
    if (!file) {
        PUBLISH_WARNING(publisher, (Pos){0}, "cannot read %s: %s", path, problem);
        return;
    }
    const Source *source = sources_file(&publisher->model->sources, file);
    add_text(publisher, is_note, (Span){first, middle}, language, (Span){source->text, source->text + source->size});
}

// ---- Comments beside a declaration

static Pos line_start(const Publisher *publisher, Pos pos) {
    const char *text = sources_file(&publisher->model->sources, pos.file)->text;
    const char *newline = memrchr(text, '\n', pos.offset);
    return (Pos){pos.file, newline ? (uint32_t)(newline + 1 - text) : 0};
}

static LineComment *line_comment(const Publisher *publisher, Pos pos) {
    if (!pos.file)
        return NULL;
    Pos line = line_start(publisher, pos);
    LineComment *found = map_get_bytes(&publisher->lines, &line, sizeof line);
    return found && !found->taken ? found : NULL;
}

// Returns whether the comment starts with the code of a language.
static bool take_label(Publisher *publisher, Doc *doc, LineComment *line, bool replace) {
    Span rest = comment_span(line->comment);
    int32_t language = find_language(publisher, take_word(&rest, ""));
    if (language == NONE)
        return false;
    line->taken = true;
    const char *label = keep_trimmed(publisher, rest);
    if (*label && (replace || !*publish_label(doc, language)))
        publish_set_text(publisher, &doc->labels, language, label);
    return true;
}

void publish_take_trailing(Publisher *publisher, Doc *doc, Pos pos) {
    LineComment *line = line_comment(publisher, pos);
    if (line)
        take_label(publisher, doc, line, true);
}

// A comment after other code is about that code, even where that is nothing that the Model has a label for.
static bool stands_alone(const Publisher *publisher, const LineComment *line) {
    const char *text = sources_file(&publisher->model->sources, line->line.file)->text;
    return line->line.offset + strspn(text + line->line.offset, " \t{*+,") >= line->comment->pos.offset;
}

void publish_take_preceding(Publisher *publisher, Doc *doc, Pos pos) {
    if (!pos.file)
        return;
    pos = line_start(publisher, pos);
    for (bool nearest = true; pos.offset > 0; nearest = false) {
        LineComment *line = line_comment(publisher, (Pos){pos.file, pos.offset - 1});
        if (!line || !stands_alone(publisher, line) || !take_label(publisher, doc, line, nearest))
            return;
        pos = line->line;
    }
}

// ---- Languages

// The comment beside a language is its own name for itself, in every language.
static void label_language(Publisher *publisher, Symbol *language) {
    LineComment *line = line_comment(publisher, language->doc.pos);
    if (!line)
        return;
    line->taken = true;
    Span rest = comment_span(line->comment);
    if (!span_is(take_word(&rest, ""), language->name))
        rest = comment_span(line->comment);
    const char *label = keep_trimmed(publisher, rest);
    for (int32_t i = 0; i < publisher->model->languages.count; i++)
        publish_set_text(publisher, &language->doc.labels, i, label);
}

static void declare_languages(Publisher *publisher) {
    Model *model = publisher->model;
    FOR_EACH (island, publisher->program->islands) {
        if ((*island)->kind != NODE_SETTING || strcmp((*island)->name, "languages") != 0)
            continue;
        FOR_EACH (code, (*island)->list) {
            const char *name = arena_string(&model->arena, (*code)->name);
            if (find_language(publisher, (Span){name, name + strlen(name)}) == NONE)
                VEC_PUSH(&model->arena, &model->languages, (Symbol){name, {.pos = (*code)->pos, .end = (*code)->pos}});
        }
    }
    if (model->languages.count == 0)
        VEC_PUSH(&model->arena, &model->languages, (Symbol){.name = "EN"});
}

void publish_read_comments(Publisher *publisher) {
    declare_languages(publisher);
    Strings doc_files = sources_list(&publisher->model->sources, "doc");
    FOR_EACH (path, doc_files)
        read_doc_file(publisher, *path);
    const Comments *comments = parser_comments(publisher->program->parser);
    // The model's own words come before the library's.
    for (SourceOrigin origin = SOURCE_MODEL; origin <= SOURCE_LIBRARY; origin++)
        FOR_EACH (comment, *comments)
            if (sources_file(&publisher->model->sources, comment->pos.file)->origin == origin)
                read_directive(publisher, comment);
    FOR_EACH (comment, *comments) {
        if (comment->is_block)
            continue;
        LineComment *line = ARENA_NEW(publisher->arena, LineComment);
        *line = (LineComment){line_start(publisher, comment->pos), comment, false};
        map_put_bytes(publisher->arena, &publisher->lines, &line->line, sizeof line->line, line);
    }
    FOR_EACH (language, publisher->model->languages)
        label_language(publisher, language);
}
