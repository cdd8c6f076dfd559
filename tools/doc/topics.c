// The topics that the compiled model and its doc/ folder give.
#include <string.h>
#include <strings.h>

#include "tools/doc/book.h"
#include "vm/base/file.h"
#include "vm/base/text.h"

// Topics of different kinds may share a name, and then the later one's anchor gets a '-'.
Topic *topic_add(Book *book, TopicKind kind, const char *owner, const char *name, const Doc *doc) {
    Topic *topic = ARENA_NEW(book->arena, Topic);
    *topic = (Topic){.kind = kind, .id = owner ? arena_printf(book->arena, "%s.%s", owner, name) : name, .name = name};
    while (map_get(&book->ids, topic->id))
        topic->id = arena_printf(book->arena, "%s-", topic->id);
    if (doc)
        topic->doc = *doc;
    topic->entity = owner ? map_get(&book->ids, owner) : NULL;
    map_put(book->arena, &book->ids, topic->id, topic);
    VEC_PUSH(book->arena, &book->topics, topic);
    return topic;
}

Topic *topic_member(const Book *book, const Topic *entity, const char *name) {
    return entity ? map_get(&book->ids, arena_printf(book->arena, "%s.%s", entity->name, name)) : NULL;
}

Topic *topic_of_file(const Book *book, uint32_t file) {
    FOR_EACH (topic, book->topics)
        if ((*topic)->kind == TOPIC_MODULE && (*topic)->doc.pos.file == file)
            return *topic;
    return NULL;
}

void topic_use(Book *book, Topic *user, UseKind kind, Topic *used, Pos pos) {
    if (!user || !used || user == used)
        return;
    FOR_EACH (use, user->uses)
        if (use->other == used && use->kind == kind)
            return;
    VEC_PUSH(book->arena, &user->uses, (Use){kind, used, pos});
    VEC_PUSH(book->arena, &used->users, (Use){kind, user, pos});
}

// ---- Symbols

#define ADD_SYMBOL(book, kind, owner, part) add_symbol(book, kind, owner, (part)->name, &(part)->doc, part)

static Topic *add_symbol(Book *book, TopicKind kind, const char *owner, const char *name, const Doc *doc,
                         const void *symbol) {
    Topic *topic = topic_add(book, kind, owner, name, doc);
    topic->symbol = symbol;
    return topic;
}

static Topic *entity_at(const Book *book, int32_t index) {
    return index == NONE ? NULL : map_get(&book->ids, book->model->entities.items[index].name);
}

static void use_type(Book *book, Topic *user, int32_t enumeration) {
    if (enumeration != NONE)
        topic_use(book, user, USE_NAMES, map_get(&book->ids, book->model->enumerations.items[enumeration].name),
                  user->doc.pos);
}

static void use_dimensions(Book *book, Topic *user, const Dimensions *dimensions) {
    FOR_EACH (dimension, *dimensions)
        use_type(book, user, dimension->enumeration);
}

// Headers and .cpp files are no modules, but they hold functions too.
static void add_modules(Book *book) {
    FOR_EACH (module, book->model->modules)
        ADD_SYMBOL(book, TOPIC_MODULE, NULL, module);
    for (uint32_t file = 1; file <= (uint32_t)book->sources.files.count; file++) {
        const Source *source = sources_file(&book->sources, file);
        bool is_code = text_ends_with(source->path, ".h") || text_ends_with(source->path, ".cpp");
        if (source->origin == SOURCE_MODEL && is_code && !topic_of_file(book, file))
            topic_add(book, TOPIC_MODULE, NULL, path_name(source->path), &(Doc){.pos = {file, 0}});
    }
}

static void add_types(Book *book) {
    FOR_EACH (type, book->model->enumerations) {
        if (type->kind == ENUMERATION_BOOL)
            continue;
        Topic *topic = ADD_SYMBOL(book, TOPIC_TYPE, NULL, type);
        FOR_EACH (level, type->levels)
            if (type->kind == ENUMERATION_CLASSIFICATION && !map_get(&book->ids, level->name))
                map_put(book->arena, &book->ids, level->name, topic);
    }
}

// A derived attribute has no name of its own, so what it reads counts as read by whatever mentions it.
static void add_members(Book *book, const EntityType *entity) {
    FOR_EACH (attribute, entity->attributes) {
        if (attribute->kind == ATTRIBUTE_INTERNAL || attribute->kind == ATTRIBUTE_DERIVED)
            continue;
        Topic *topic = ADD_SYMBOL(book, TOPIC_ATTRIBUTE, entity->name, attribute);
        topic->target = entity_at(book, attribute->target);
        use_type(book, topic, attribute->enumeration);
    }
    FOR_EACH (event, entity->events)
        if (!event->self_scheduling)
            ADD_SYMBOL(book, TOPIC_EVENT, entity->name, event);
}

static void add_arrays(Book *book) {
    FOR_EACH (parameter, book->model->parameters) {
        Topic *topic = ADD_SYMBOL(book, TOPIC_PARAMETER, NULL, parameter);
        use_type(book, topic, parameter->enumeration);
        use_dimensions(book, topic, &parameter->dimensions);
    }
    FOR_EACH (set, book->model->sets) {
        Topic *topic = ADD_SYMBOL(book, TOPIC_SET, NULL, set);
        topic->entity = topic->target = entity_at(book, set->entity);
        use_dimensions(book, topic, &set->dimensions);
    }
    FOR_EACH (table, book->model->tables) {
        Topic *topic = ADD_SYMBOL(book, TOPIC_TABLE, NULL, table);
        topic->entity = table->kind == TABLE_ENTITY ? entity_at(book, table->entity) : NULL;
        use_dimensions(book, topic, &table->dimensions);
        if (table->kind == TABLE_PARAMETER)
            topic_use(book, topic, USE_READS, map_get(&book->ids, book->model->parameters.items[table->parameter].name),
                      (Pos){0});
    }
}

static void add_groups(Book *book) {
    int32_t first = book->topics.count;
    FOR_EACH (group, book->model->groups)
        ADD_SYMBOL(book, TOPIC_GROUP, NULL, group)->entity = entity_at(book, group->entity);
    for (int32_t i = first; i < book->topics.count; i++) {
        Topic *topic = book->topics.items[i];
        FOR_EACH (name, ((const Group *)topic->symbol)->members) {
            Topic *attribute = topic_member(book, topic->entity, *name);
            topic_use(book, topic, USE_HOLDS, attribute ? attribute : map_get(&book->ids, *name), (Pos){0});
        }
    }
}

// ---- Authored pages: doc/NAME.LANGUAGE.md, or doc/NAME.md for all languages

// How well a file suits the reader: 0 for not at all. Sets *name to its topic's.
static int suitability(const Book *book, const char *path, const char **name) {
    const char *file = path_name(path);
    if (!text_ends_with(file, ".md") || strncmp(file, "NOTE.", 5) == 0 || strncmp(file, "LABEL.", 6) == 0)
        return 0;
    char *stem = arena_copy(book->arena, file, strlen(file) - strlen(".md")), *dot = strrchr(stem, '.');
    *name = stem;
    for (int32_t i = 0; dot && i < book->model->languages.count; i++) {
        if (strcasecmp(dot + 1, book->model->languages.items[i].name) == 0) {
            *dot = '\0';
            return i == book->language ? 4 : i == 0 ? 2 : 1;
        }
    }
    return 3;
}

static bool add_pages(Book *book, Diags *diags) {
    typedef struct {
        const char *name, *path;
        int suits;
    } Choice;
    VEC(Choice) choices = {0};
    Strings paths = sources_list(&book->sources, "doc");
    FOR_EACH (path, paths) {
        Choice choice = {.path = *path}, *same = NULL;
        if (!(choice.suits = suitability(book, *path, &choice.name)))
            continue;
        FOR_EACH (other, choices)
            same = strcmp(other->name, choice.name) == 0 ? other : same;
        if (!same)
            VEC_PUSH(book->arena, &choices, choice);
        else if (choice.suits > same->suits)
            *same = choice;
    }
    FOR_EACH (choice, choices) {
        const char *problem;
        uint32_t file = sources_open(&book->sources, choice->path, &problem);
        if (!file) {
            diag_file_error(diags, path_join(book->arena, book->sources.root, choice->path), "cannot be read: %s",
                            problem);
            return false;
        }
        add_symbol(book, TOPIC_PAGE, NULL, choice->name, NULL, sources_file(&book->sources, file)->text);
    }
    return true;
}

bool book_find_topics(Book *book, Diags *diags) {
    add_modules(book);
    FOR_EACH (entity, book->model->entities) {
        Topic *topic = ADD_SYMBOL(book, TOPIC_ENTITY, NULL, entity);
        topic->target = topic;
    }
    add_types(book);
    FOR_EACH (entity, book->model->entities)
        add_members(book, entity);
    add_arrays(book);
    add_groups(book);
    book_find_uses(book);
    return add_pages(book, diags);
}
