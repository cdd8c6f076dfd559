// Who reads, changes and calls what. It comes from the syntax tree and not from the compiled code, so that it covers
// all that the modeller wrote, also what no run reaches or the optimizer drops.
#include <string.h>

#include "frontend/parse/parse.h"
#include "tools/doc/book.h"

typedef struct {
    const char *name;
    Topic *entity; // that its value is, if known
} Local;

typedef struct {
    Book *book;
    Topic *user;
    Topic *entity; // whose members are in scope, or NULL
    bool timing;   // it is in a time function
    VEC(Local) locals;
} Walker;

enum { READ = 1, CHANGED = 2 };

// Notes the uses in a node, and returns the entity that its value is, as far as declarations tell.
static Topic *walk(Walker *walker, const Node *node, int access);

// WAIT reads `time`, but the modeller did not write that, and no event is recomputed for it.
static bool is_in_library_macro(const Book *book, const Topic *used, Pos pos) {
    return used->kind == TOPIC_ATTRIBUTE && topic_of_file(book, pos.file) &&
           strncmp(sources_file(&book->sources, pos.file)->text + pos.offset, used->name, strlen(used->name)) != 0;
}

static Topic *note(Walker *walker, Topic *used, Pos pos, int access) {
    Book *book = walker->book;
    if (!used || is_in_library_macro(book, used, pos))
        return NULL;
    map_put_bytes(book->arena, &book->mentions, arena_copy(book->arena, &pos, sizeof pos), sizeof pos, used);
    if (used->kind == TOPIC_FUNCTION || used->kind == TOPIC_EVENT) {
        topic_use(book, walker->user, USE_CALLS, used, pos);
    } else if (used->kind == TOPIC_TYPE || used->kind == TOPIC_ENTITY) {
        topic_use(book, walker->user, USE_NAMES, used, pos);
    } else {
        if (access & READ)
            topic_use(book, walker->user, walker->timing ? USE_TIMES : USE_READS, used, pos);
        if (access & CHANGED) {
            topic_use(book, walker->user, USE_CHANGES, used, pos);
            topic_use(book, walker->user, USE_CHANGES, used->reciprocal, pos);
        }
    }
    return used->target;
}

// Names that the compiler makes from a symbol's stand for that symbol.
static Topic *find_global(const Book *book, const char *name) {
    Topic *topic = map_get(&book->ids, name);
    const char *suffix = strrchr(name, '_');
    if (!topic && strncmp(name, "Lookup_", 7) == 0)
        topic = map_get(&book->ids, name + 7);
    if (!topic && suffix && (strcmp(suffix, "_ptr") == 0 || strcmp(suffix, "_t") == 0))
        topic = map_get_bytes(&book->ids, name, (size_t)(suffix - name));
    return topic && topic->kind != TOPIC_GROUP ? topic : NULL;
}

static Topic *walk_name(Walker *walker, const Node *node, int access) {
    Topic *element = NULL; // of a container such as vector<Person *>
    FOR_EACH (argument, node->list) {
        Topic *entity = walk(walker, *argument, READ);
        element = entity ? entity : element;
    }
    if (node->a) {
        Topic *member = topic_member(walker->book, walk(walker, node->a, READ), node->name);
        return member ? note(walker, member, node->pos, access) : element;
    }
    for (int32_t i = walker->locals.count - 1; i >= 0 && !(node->flags & FLAG_GLOBAL); i--)
        if (strcmp(walker->locals.items[i].name, node->name) == 0)
            return walker->locals.items[i].entity;
    Topic *used = node->flags & FLAG_GLOBAL ? NULL : topic_member(walker->book, walker->entity, node->name);
    used = used ? used : find_global(walker->book, node->name);
    return used ? note(walker, used, node->pos, access) : element;
}

// A method of a multilink, a set or a container is taken to yield one of its entities. Through a pointer of unknown
// type, a name stands for that member of every entity that has one.
static Topic *walk_member(Walker *walker, const Node *node, int access) {
    const char *name = node->b->name ? node->b->name : "";
    bool edits = strcmp(name, "Add") == 0 || strncmp(name, "Remove", 6) == 0 || strcmp(name, "FinishAll") == 0;
    Topic *owner = walk(walker, node->a, edits && node->flags & FLAG_ARROW ? CHANGED : READ), *value = NULL;
    if (owner) {
        Topic *member = topic_member(walker->book, owner, name);
        return member ? note(walker, member, node->b->pos, access) : owner;
    }
    FOR_EACH (entity, walker->book->model->entities) {
        Topic *member = topic_member(walker->book, map_get(&walker->book->ids, entity->name), name);
        if (member && node->flags & FLAG_ARROW)
            value = note(walker, member, node->b->pos, access);
    }
    return value;
}

// Tables are named in text, as "Table.measure".
static void walk_table_access(Walker *walker, const Node *call) {
    const Node *text = call->list.count ? call->list.items[0] : NULL;
    const char *function = call->a->kind == NODE_NAME ? call->a->name : "";
    bool sets = strcmp(function, "SetTableValue") == 0;
    if (!text || text->kind != NODE_STRING || !(sets || strcmp(function, "GetTableValue") == 0))
        return;
    note(walker, map_get_bytes(&walker->book->ids, text->name, strcspn(text->name, ".")), text->pos,
         sets ? CHANGED : READ);
}

static void walk_variable(Walker *walker, const Node *node) {
    Topic *declared = walk(walker, node->a, READ), *initial = walk(walker, node->b, READ);
    if (node->name)
        VEC_PUSH(walker->book->arena, &walker->locals, (Local){node->name, declared ? declared : initial});
}

static Topic *walk_parts(Walker *walker, const Node *node) {
    int32_t outer = walker->locals.count;
    walk(walker, node->d, READ);
    Topic *first = walk(walker, node->a, READ), *second = walk(walker, node->b, READ);
    walk(walker, node->c, READ);
    FOR_EACH (item, node->list)
        walk(walker, *item, READ);
    if (node->kind >= NODE_LAMBDA && node->kind <= NODE_SWITCH)
        walker->locals.count = outer;
    return node->kind == NODE_CONDITIONAL ? second : first;
}

static Topic *walk(Walker *walker, const Node *node, int access) {
    if (!node)
        return NULL;
    switch (node->kind) {
    case NODE_NAME: return walk_name(walker, node, access);
    case NODE_MEMBER: return walk_member(walker, node, access);
    case NODE_THIS: return walker->entity;
    case NODE_VARIABLE: walk_variable(walker, node); return NULL;
    case NODE_SUBSCRIPT: walk(walker, node->b, READ); return walk(walker, node->a, access);
    case NODE_ASSIGN:
        walk(walker, node->b, READ);
        return walk(walker, node->a, node->op == OPERATOR_NONE ? CHANGED : READ | CHANGED);
    case NODE_UNARY: return walk(walker, node->a, node->op >= OPERATOR_PRE_INCREMENT ? READ | CHANGED : READ);
    case NODE_CALL: walk_table_access(walker, node); return walk_parts(walker, node);
    case NODE_FUNCTION: return NULL;
    default: return walk_parts(walker, node);
    }
}

// ---- Functions

typedef struct {
    const Node *node;
    Topic *topic;
} Definition;

typedef VEC(Definition) Definitions;

// An event's two functions belong to its topic, and functions of one name share theirs.
static Topic *topic_of_function(Book *book, const Node *node, const char *owner) {
    Topic *topic = map_get(&book->ids, owner ? arena_printf(book->arena, "%s.%s", owner, node->name) : node->name);
    if (!topic || (topic->kind != TOPIC_EVENT && topic->kind != TOPIC_FUNCTION)) {
        topic = topic_add(book, TOPIC_FUNCTION, owner, node->name, &(Doc){.pos = node->pos});
        topic->target = walk(&(Walker){.book = book}, node->a->a, READ);
    }
    VEC_PUSH(book->arena, &topic->definitions, node->pos);
    return topic;
}

static void find_functions(Book *book, const Node *node, const char *owner, Definitions *definitions) {
    if (node->kind == NODE_FUNCTION && node->b && topic_of_file(book, node->pos.file)) {
        Topic *topic = topic_of_function(book, node, node->c ? node->c->name : owner);
        VEC_PUSH(book->arena, definitions, (Definition){node, topic});
    } else if (node->kind == NODE_TEMPLATE) {
        find_functions(book, node->a, owner, definitions);
    } else if (node->kind == NODE_GROUP || node->kind == NODE_NAMESPACE || node->kind == NODE_CLASS) {
        FOR_EACH (item, node->list)
            find_functions(book, *item, node->kind == NODE_CLASS ? node->name : owner, definitions);
    }
}

static void walk_function(Book *book, const Definition *definition) {
    const Node *node = definition->node;
    Topic *topic = definition->topic;
    Walker walker = {
        book, topic, topic->entity, topic->kind == TOPIC_EVENT && strcmp(node->name, topic->name) != 0, {0}};
    note(&walker, topic, node->pos, READ);
    FOR_EACH (parameter, node->a->list)
        walk(&walker, *parameter, READ);
    walk(&walker, node->b, READ);
}

// ---- Islands

// Time functions and links must be known before any code is read.
static void prepare_island(Book *book, const Node *node) {
    if (node->kind == NODE_LINK && node->b) {
        Topic *near = topic_member(book, map_get(&book->ids, node->a->a->name), node->a->name);
        Topic *far = topic_member(book, map_get(&book->ids, node->b->a->name), node->b->name);
        if (near && far) {
            near->reciprocal = far;
            far->reciprocal = near;
        }
    }
    if (node->kind == NODE_ENTITY)
        FOR_EACH (member, node->list)
            if ((*member)->kind == NODE_EVENT)
                map_put(book->arena, &book->ids, arena_printf(book->arena, "%s.%s", node->name, (*member)->a->name),
                        topic_member(book, map_get(&book->ids, node->name), (*member)->name));
}

static void walk_entity_member(Book *book, Topic *entity, const Node *node) {
    Walker walker = {
        .book = book, .user = node->name ? topic_member(book, entity, node->name) : NULL, .entity = entity};
    note(&walker, walker.user, node->pos, READ);
    if (node->kind == NODE_VARIABLE)
        walk(&walker, node->b, READ);
    else if (node->kind == NODE_HOOK && node->a->kind == NODE_NAME)
        topic_use(book, topic_member(book, entity, node->a->name), USE_CALLS, walker.user, node->pos);
    else if (node->kind == NODE_HOOK || node->kind == NODE_EVENT)
        walk(&walker, node->a, READ);
}

static void walk_island(Book *book, const Node *node) {
    Topic *topic = node->name ? map_get(&book->ids, node->name) : NULL;
    if (node->kind == NODE_ENTITY) {
        FOR_EACH (member, node->list)
            walk_entity_member(book, topic, *member);
    } else if ((node->kind == NODE_TABLE || node->kind == NODE_SET) && topic && topic->entity) {
        Walker walker = {.book = book, .user = topic, .entity = topic->entity};
        walk(&walker, node->b, READ);
        walk(&walker, node->kind == NODE_SET ? node->c : NULL, READ);
        FOR_EACH (part, node->list)
            walk(&walker, *part, READ);
    }
}

// The model's own files keep their numbers in the copy that is parsed, so positions hold for both.
void book_find_uses(Book *book) {
    Model copy = {.name = book->model->name, .sources = {.arena = book->arena, .frozen = true}};
    FOR_EACH (source, book->model->sources.files)
        VEC_PUSH(book->arena, &copy.sources.files, *source);
    Program program = {0};
    Diags ignored = {0};
    Definitions definitions = {0};
    parse_model(book->arena, &copy, NULL, &program, &ignored);
    FOR_EACH (island, program.islands)
        prepare_island(book, *island);
    FOR_EACH (node, program.code)
        find_functions(book, *node, NULL, &definitions);
    FOR_EACH (island, program.islands)
        walk_island(book, *island);
    FOR_EACH (definition, definitions)
        walk_function(book, definition);
    diags_free(&ignored);
    arena_free(&copy.arena);
}
