// The article of a topic: its label and note, what is particular to its kind, who uses it, and its code.
#include <string.h>

#include "tools/doc/book.h"
#include "tools/web/html.h"
#include "tools/web/markdown.h"
#include "vm/base/file.h"
#include "vm/data/pivot.h"

enum { MOST_ROWS = 120, MOST_COLUMNS = 12 };

const TopicWords topic_words[] = {
    [TOPIC_PAGE] = {"all-topics", {"Topic", "Sujet"}, {"Topics", "Sujets"}},
    [TOPIC_MODULE] = {"all-modules", {"Module", "Module"}, {"Modules", "Modules"}},
    [TOPIC_TYPE] = {"all-types", {"Type", "Type"}, {"Types", "Types"}},
    [TOPIC_PARAMETER] = {"all-parameters", {"Parameter", "Paramètre"}, {"Parameters", "Paramètres"}},
    [TOPIC_ENTITY] = {"all-entities", {"Entity", "Entité"}, {"Entities", "Entités"}},
    [TOPIC_ATTRIBUTE] = {"all-attributes", {"Attribute", "Attribut"}, {"Attributes", "Attributs"}},
    [TOPIC_EVENT] = {"all-events", {"Event", "Événement"}, {"Events", "Événements"}},
    [TOPIC_FUNCTION] = {"all-functions", {"Function", "Fonction"}, {"Functions", "Fonctions"}},
    [TOPIC_SET] = {"all-sets", {"Entity set", "Ensemble d’entités"}, {"Entity sets", "Ensembles d’entités"}},
    [TOPIC_TABLE] = {"all-tables", {"Table", "Tableau"}, {"Tables", "Tableaux"}},
    [TOPIC_GROUP] = {"all-groups", {"Group", "Groupe"}, {"Groups", "Groupes"}},
};

static const struct {
    const char *uses[2], *users[2];
} use_words[] = {
    [USE_CHANGES] = {{"Changes", "Modifie"}, {"Changed by", "Modifié par"}},
    [USE_TIMES] = {{"Its time depends on", "Son moment dépend de"}, {"Read for the time of", "Lu pour le moment de"}},
    [USE_READS] = {{"Reads", "Lit"}, {"Read by", "Lu par"}},
    [USE_CALLS] = {{"Calls", "Appelle"}, {"Called by", "Appelé par"}},
    [USE_NAMES] = {{NULL, NULL}, {"Used by", "Utilisé par"}},
    [USE_HOLDS] = {{"Members", "Membres"}, {"In the groups", "Dans les groupes"}},
};

// ---- Links and notes

// A page is labelled by its first heading.
const char *topic_label(const Book *book, const Topic *topic) {
    if (topic->kind != TOPIC_PAGE)
        return doc_label(&topic->doc, book->language, "");
    const char *text = (const char *)topic->symbol + strspn(topic->symbol, " \n"), *title = text + strspn(text, "# ");
    return *text == '#' ? arena_copy(book->arena, title, strcspn(title, "\n")) : topic->name;
}

static const char *shown_name(const Book *book, const Topic *topic) {
    bool is_member = topic->kind >= TOPIC_ATTRIBUTE && topic->kind <= TOPIC_FUNCTION;
    return is_member && book->model->entities.count > 1 ? topic->id : topic->name;
}

static void article_add_link(Book *book, const Topic *topic) {
    html_printf(&book->out, "<a href=\"#%s\"><code>%s</code></a>", topic->id, shown_name(book, topic));
}

void article_add_row(Book *book, const Topic *topic, int32_t depth) {
    html_printf(&book->out, "<tr><td style=\"--depth: %d\">", depth);
    article_add_link(book, topic);
    html_printf(&book->out, "<td>%s", topic_label(book, topic));
}

// Topics written for OpenM++ link to its lists, and to members without their entity.
static const char *find_anchor(const Book *book, const char *name) {
    static const char *const lists[][2] = {{"symbol-reference", "all-symbols"},
                                           {"parameter-hierarchy", "all-parameters"},
                                           {"parameters-alphabetic", "all-parameters"},
                                           {"table-hierarchy", "all-tables"},
                                           {"tables-alphabetic", "all-tables"},
                                           {"enumerations-alphabetic", "all-types"},
                                           {"Home", "all-symbols"}};
    const Topic *topic = map_get(&book->ids, name);
    FOR_EACH (entity, book->model->entities)
        topic = topic ? topic : topic_member(book, map_get(&book->ids, entity->name), name);
    for (size_t i = 0; !topic && i < COUNT_OF(lists); i++)
        if (strcmp(name, lists[i][0]) == 0)
            return lists[i][1];
    return topic ? topic->id : NULL;
}

// A file is linked only if it lies directly in doc/, and is then copied beside the page.
static const char *resolve(void *context, const char *target) {
    Book *book = context;
    if (target[0] == '#') {
        const char *anchor = find_anchor(book, target + 1);
        return anchor ? arena_printf(book->arena, "#%s", anchor) : NULL;
    }
    Strings paths = sources_list(&book->sources, "doc");
    target += strncmp(target, "./", 2) == 0 ? 2 : 0;
    FOR_EACH (path, paths) {
        if (strcmp(path_name(*path), target) == 0 && !book->sources.frozen) {
            map_put(book->arena, &book->attachments, *path, *path);
            return arena_printf(book->arena, "files/%s", target);
        }
    }
    return NULL;
}

void article_add_note(Book *book, const Doc *doc) {
    if (!*doc_note(doc, book->language))
        return;
    buf_puts(&book->out, "<div class=\"note\">");
    markdown_add_note(&book->out, &(Markdown){book->model, book->language, resolve, book},
                      doc_note(doc, book->language));
    buf_puts(&book->out, "</div>");
}

// ---- Parts

static void open_section(Book *book, const char *title) {
    html_printf(&book->out, "<h2>%s</h2><table class=\"list\">\n", title);
}

static void open_fact(Book *book, const char *name) {
    html_printf(&book->out, "<dt>%s<dd>", name);
}

static void add_fact(Book *book, bool holds, const char *name, const char *text) {
    if (holds)
        html_printf(&book->out, "<dt>%s<dd>%s", name, text);
}

static void add_type_name(Book *book, const char *name) {
    const Topic *topic = map_get(&book->ids, name);
    if (topic)
        article_add_link(book, topic);
    else
        html_printf(&book->out, "<code>%s</code>", name);
}

static void add_uses(Book *book, const Uses *uses, UseKind kind, const char *title) {
    bool any = false;
    FOR_EACH (use, *uses) {
        if (use->kind != kind || !title)
            continue;
        if (!any)
            open_section(book, title);
        any = true;
        article_add_row(book, use->other, 0);
        html_printf(&book->out, "<td class=\"kind\">%s<td>", topic_words[use->other->kind].one[book->french]);
        listing_add_place(book, use->pos);
    }
    buf_puts(&book->out, any ? "</table>\n" : "");
}

// The topics of each kind that an entity has or that a module declares.
static void add_contents(Book *book, const Topic *owner) {
    for (TopicKind kind = TOPIC_TYPE; kind < TOPIC_KIND_COUNT; kind++) {
        bool any = false;
        FOR_EACH (at, book->topics) {
            const Topic *topic = *at;
            if (topic->kind != kind ||
                (owner->kind == TOPIC_ENTITY ? topic->entity != owner : topic->doc.pos.file != owner->doc.pos.file))
                continue;
            if (!any)
                open_section(book, topic_words[kind].all[book->french]);
            any = true;
            article_add_row(book, topic, 0);
        }
        buf_puts(&book->out, any ? "</table>\n" : "");
    }
}

static void add_named(Book *book, const char *name, const Doc *doc) {
    html_printf(&book->out, "<tr><td><code>%s</code><td>%s", name, doc_label(doc, book->language, ""));
    article_add_note(book, doc);
}

static void add_dimensions(Book *book, const Dimensions *dimensions) {
    if (!dimensions->count)
        return;
    open_section(book, "Dimensions");
    FOR_EACH (dimension, *dimensions) {
        const Enumeration *levels = dimension_levels(book->model, dimension);
        add_named(book, dimension->name, &dimension->doc);
        buf_puts(&book->out, "<td>");
        add_type_name(book, levels->name);
        html_printf(&book->out, "<td class=\"kind\">%d %s%s", levels->size, WORDS(book, "levels", "niveaux"),
                    dimension->margin ? " + total" : "");
    }
    buf_puts(&book->out, "</table>\n");
}

static void add_values(Book *book, const Parameter *parameter) {
    Buf *out = &book->out;
    Pivot pivot = pivot_of_parameter(book->arena, book->model, parameter, book->language, MOST_COLUMNS);
    char space[NUMBER_TEXT_SIZE];
    html_printf(out, "<h2>%s</h2><div class=\"values\"><table><tr>", WORDS(book, "Default", "Valeurs par défaut"));
    FOR_EACH (axis, pivot.down)
        html_printf(out, "<th class=\"side\">%s", axis->title);
    for (int32_t column = 0; column < pivot.across.size; column++)
        html_printf(out, "<th>%s", pivot_label(&pivot, &pivot.across, column));
    for (int64_t row = 0; row < pivot.rows && row < MOST_ROWS; row++) {
        buf_puts(out, "\n<tr>");
        for (int32_t i = 0; i < pivot.down.count; i++)
            html_printf(out, "<td class=\"side\">%s",
                        pivot_label(&pivot, &pivot.down.items[i], pivot_level(&pivot, row, i)));
        for (int32_t column = 0; column < pivot.across.size; column++)
            html_printf(
                out, "<td>%s",
                cell_text(book->model, parameter, &parameter->initial, pivot_offset(&pivot, row, column), space));
    }
    buf_puts(out, "</table></div>\n");
    if (pivot.rows > MOST_ROWS)
        html_printf(out, "<p class=\"kind\">%d %s</p>", (int)(pivot.rows - MOST_ROWS),
                    WORDS(book, "more rows are not shown.", "autres lignes ne sont pas affichées."));
}

// ---- Each kind adds its facts, closes their list, and adds its own sections

static void close_facts(Book *book, const Topic *topic) {
    buf_puts(&book->out, "</dl>\n");
    article_add_note(book, &topic->doc);
}

static void add_plain(Book *book, const Topic *topic) {
    close_facts(book, topic);
    if (topic->kind == TOPIC_ENTITY || topic->kind == TOPIC_MODULE)
        add_contents(book, topic);
    if (topic->kind == TOPIC_SET)
        add_dimensions(book, &((const EntitySet *)topic->symbol)->dimensions);
}

static void add_type(Book *book, const Topic *topic) {
    static const char *const kinds[][2] = {[ENUMERATION_CLASSIFICATION] = {"classification", "classification"},
                                           [ENUMERATION_RANGE] = {"range", "étendue"},
                                           [ENUMERATION_PARTITION] = {"partition", "partition"}};
    const Enumeration *type = topic->symbol;
    add_fact(book, true, WORDS(book, "Kind", "Sorte"), kinds[type->kind][book->french]);
    add_fact(book, type->kind == ENUMERATION_RANGE, WORDS(book, "Values", "Valeurs"),
             arena_printf(book->arena, "%d … %d", type->lower, type->lower + (type->size - 1)));
    close_facts(book, topic);
    if (!type->levels.count)
        return;
    open_section(book, WORDS(book, "Levels", "Niveaux"));
    FOR_EACH (level, type->levels)
        add_named(book, level->name, &level->doc);
    buf_puts(&book->out, "</table>\n");
}

static void add_parameter(Book *book, const Topic *topic) {
    const Parameter *parameter = topic->symbol;
    bool has_values = parameter->role != ROLE_DERIVED;
    char space[NUMBER_TEXT_SIZE];
    open_fact(book, "Type");
    add_type_name(book, parameter->scalar == SCALAR_TEXT ? "file" : parameter->type_name);
    add_fact(book, parameter->role != ROLE_SCENARIO, WORDS(book, "Set by", "Fixé par"),
             has_values ? WORDS(book, "the model, once and for all", "le modèle, une fois pour toutes")
                        : WORDS(book, "the model's code", "le code du modèle"));
    if (has_values && !parameter->dimensions.count)
        add_fact(book, true, WORDS(book, "Default", "Par défaut"),
                 cell_text(book->model, parameter, &parameter->initial, 0, space));
    close_facts(book, topic);
    add_dimensions(book, &parameter->dimensions);
    if (has_values && parameter->dimensions.count)
        add_values(book, parameter);
}

static void add_attribute(Book *book, const Topic *topic) {
    static const char *const kinds[][2] = {
        [ATTRIBUTE_BUILTIN] = {"built in", "prédéfini"},
        [ATTRIBUTE_SIMPLE] = {"simple: code assigns it", "simple : le code l’affecte"},
        [ATTRIBUTE_IDENTITY] = {"identity: it follows what it reads", "identité : il suit ce qu’il lit"},
        [ATTRIBUTE_LINK] = {"link", "lien"},
        [ATTRIBUTE_MULTILINK] = {"multilink", "lien multiple"}};
    const Attribute *attribute = topic->symbol;
    open_fact(book, "Type");
    add_type_name(book, attribute->type_name);
    add_fact(book, true, WORDS(book, "Kind", "Sorte"), kinds[attribute->kind][book->french]);
    add_fact(book, attribute->time_like, WORDS(book, "Between events", "Entre les événements"),
             WORDS(book, "it changes with time", "il change avec le temps"));
    if (topic->reciprocal) {
        open_fact(book, WORDS(book, "Other end", "Autre extrémité"));
        article_add_link(book, topic->reciprocal);
    }
    close_facts(book, topic);
}

static void add_event(Book *book, const Topic *topic) {
    const Event *event = topic->symbol;
    add_fact(book, event->priority != 0, WORDS(book, "Priority", "Priorité"),
             arena_printf(book->arena, "%d", event->priority));
    close_facts(book, topic);
}

static void add_table(Book *book, const Topic *topic) {
    const Table *table = topic->symbol;
    add_fact(book, table->use != TABLE_PUBLISHED, WORDS(book, "In results", "Dans les résultats"),
             WORDS(book, "no, the model suppresses it", "non, le modèle le supprime"));
    close_facts(book, topic);
    add_dimensions(book, &table->dimensions);
    open_section(book, WORDS(book, "Measures", "Mesures"));
    FOR_EACH (measure, table->measures)
        add_named(book, measure->name, &measure->doc);
    buf_puts(&book->out, "</table>\n");
}

static void add_code(Book *book, const Topic *topic) {
    if (topic->kind == TOPIC_ENTITY || !topic_of_file(book, topic->doc.pos.file))
        return;
    buf_puts(&book->out, "<h2>Code</h2>");
    if (topic->kind == TOPIC_MODULE)
        listing_add_file(book, topic->doc.pos.file);
    else if (topic->kind != TOPIC_FUNCTION)
        listing_add_lines(book, topic->doc.pos, topic->doc.end);
    FOR_EACH (pos, topic->definitions)
        listing_add_function(book, *pos);
}

static void add_symbol(Book *book, const Topic *topic) {
    static void (*const particulars[TOPIC_KIND_COUNT])(Book *, const Topic *) = {[TOPIC_TYPE] = add_type,
                                                                                 [TOPIC_PARAMETER] = add_parameter,
                                                                                 [TOPIC_ATTRIBUTE] = add_attribute,
                                                                                 [TOPIC_EVENT] = add_event,
                                                                                 [TOPIC_TABLE] = add_table};
    const TopicWords *words = &topic_words[topic->kind];
    html_printf(&book->out, "<a class=\"kind\" href=\"#%s\">%s</a><h1><code>%s</code> <span>%s</span></h1><dl>",
                words->list, words->one[book->french], shown_name(book, topic), topic_label(book, topic));
    if (topic->entity) {
        open_fact(book, topic_words[TOPIC_ENTITY].one[book->french]);
        article_add_link(book, topic->entity);
    }
    if (topic->kind != TOPIC_MODULE && topic_of_file(book, topic->doc.pos.file)) {
        open_fact(book, WORDS(book, "Declared in", "Déclaré dans"));
        listing_add_place(book, topic->doc.pos);
    }
    (particulars[topic->kind] ? particulars[topic->kind] : add_plain)(book, topic);
    for (UseKind kind = 0; kind < USE_KIND_COUNT; kind++)
        add_uses(book, &topic->uses, kind, use_words[kind].uses[book->french]);
    for (UseKind kind = 0; kind < USE_KIND_COUNT; kind++)
        add_uses(book, &topic->users, kind, use_words[kind].users[book->french]);
    add_code(book, topic);
}

void article_add(Book *book, const Topic *topic) {
    html_printf(&book->out, "<article id=\"%s\" data-label=\"%s\">", topic->id, topic_label(book, topic));
    if (topic->kind == TOPIC_PAGE) {
        buf_puts(&book->out, "<div class=\"note\">");
        markdown_add(&book->out, &(Markdown){book->model, book->language, resolve, book}, topic->symbol);
        buf_puts(&book->out, "</div>");
    } else {
        add_symbol(book, topic);
    }
    buf_puts(&book->out, "</article>\n");
}
