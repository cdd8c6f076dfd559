// A model's encyclopedia: a topic for each symbol, module and authored page, and who uses whom.
//
//   topics.c    the topics, from the compiled model and its doc/ folder
//   uses.c      the functions and the uses, from the model's syntax tree
//   listing.c   source code with its names as links
//   articles.c  the article of each topic
//   write.c     the lists, the page that holds everything, and the files that it links to
#pragma once

#include "vm/base/diag.h"
#include "vm/base/map.h"
#include "vm/image/model.h"

typedef enum {
    TOPIC_PAGE,
    TOPIC_MODULE,
    TOPIC_TYPE,
    TOPIC_PARAMETER,
    TOPIC_ENTITY,
    TOPIC_ATTRIBUTE,
    TOPIC_EVENT,
    TOPIC_FUNCTION,
    TOPIC_SET,
    TOPIC_TABLE,
    TOPIC_GROUP,
    TOPIC_KIND_COUNT
} TopicKind;

typedef enum {
    USE_CHANGES,
    USE_TIMES, // an event's time function reads it
    USE_READS,
    USE_CALLS,
    USE_NAMES, // a type or an entity
    USE_HOLDS, // a group
    USE_KIND_COUNT
} UseKind;

typedef struct Topic Topic;

typedef struct {
    UseKind kind;
    Topic *other;
    Pos pos; // the first place
} Use;

typedef VEC(Use) Uses;

struct Topic {
    TopicKind kind;
    const char *id;   // its anchor: "ProbMort", "Person.age", "Mortality.mpp"
    const char *name; // without its entity
    Doc doc;
    const void *symbol;   // its part of the Model; for a page, its text
    Topic *entity;        // that it is a member of, or that a table or a set is of
    Topic *target;        // the entity that its value is, or that it holds
    Topic *reciprocal;    // of a link
    VEC(Pos) definitions; // of its functions
    Uses uses, users;
};

typedef struct {
    Arena *arena;
    const Model *model;
    Sources sources; // the model's, and the authored pages
    int32_t language;
    bool french;
    VEC(Topic *) topics;
    Map ids;         // also the levels of types, and the time functions of events
    Map mentions;    // the topic that the name at a Pos stands for
    Map attachments; // the paths of the files in doc/ that something links to
    Buf out;
} Book;

#define WORDS(book, english, in_french) ((book)->french ? (in_french) : (english))

// Writes folder/index.html, and copies of the files that it links to. Only with `overwrite` does it replace a file
// that it did not write. Sets *count to the number of topics.
bool book_write(const Model *model, int32_t language, const char *folder, bool overwrite, int32_t *count, Diags *diags);

// ---- topics.c

bool book_find_topics(Book *book, Diags *diags);
Topic *topic_add(Book *book, TopicKind kind, const char *owner, const char *name,
                 const Doc *doc); // `owner` may be NULL
Topic *topic_member(const Book *book, const Topic *entity, const char *name);
Topic *topic_of_file(const Book *book, uint32_t file); // NULL unless it is the model's code
void topic_use(Book *book, Topic *user, UseKind kind, Topic *used, Pos pos);

// ---- uses.c

void book_find_uses(Book *book);

// ---- listing.c

void listing_add_file(Book *book, uint32_t file);
void listing_add_lines(Book *book, Pos first, Pos last);
void listing_add_function(Book *book, Pos name);
void listing_add_place(Book *book, Pos pos); // a link to the line

// ---- articles.c

void article_add(Book *book, const Topic *topic);
void article_add_row(Book *book, const Topic *topic, int32_t depth); // of a table: its link and its label
void article_add_note(Book *book, const Doc *doc);
const char *topic_label(const Book *book, const Topic *topic); // "" when it has none

typedef struct {
    const char *list;            // the anchor of the list of all of them
    const char *one[2], *all[2]; // in English and in French
} TopicWords;

extern const TopicWords topic_words[TOPIC_KIND_COUNT];
