// The text files that a model or a run is made of, and positions in them. Every file that the compiler reads goes
// through one Sources, which an image then carries, so the image can be compiled again without its folder.
#pragma once

#include "vm/base/vec.h"

typedef enum {
    SOURCE_MODEL,     // a file of the model's folder, or an input of a run
    SOURCE_LIBRARY,   // part of the standard library
    SOURCE_GENERATED, // code that the compiler wrote for a declaration
} SourceOrigin;

typedef struct {
    const char *path; // with '/'; relative to Sources.root unless it is absolute
    const char *text; // UTF-8 with '\n' line ends, NUL-terminated
    uint32_t size;
    SourceOrigin origin;
} Source;

typedef struct {
    uint32_t file; // 1 + index into Sources.files; 0 is nowhere
    uint32_t offset;
} Pos;

// Hears of each file and folder just before it is read from the disk, whether or not it is there.
typedef struct {
    void (*note)(void *context, const char *path);
    void *context;
} SourceTrail;

typedef struct {
    Arena *arena;
    const char *root; // the folder that relative paths start from, as the user named it; NULL or "" for the working one
    bool frozen;      // the files came from an image: the disk is never read
    VEC(Source) files;
    const SourceTrail *trail; // or NULL
} Sources;

typedef VEC(const char *) Strings;

// Adds text that is already decoded, and returns its Pos.file.
uint32_t sources_add(Sources *sources, const char *path, const char *text, size_t size, SourceOrigin origin);

// Reads and decodes a file, once, and returns its Pos.file. A path that matches only in another letter case, or with
// '\' for '/', is found too. Returns 0 when it cannot be read, and sets *problem (if not NULL) to the reason.
uint32_t sources_open(Sources *sources, const char *path, const char **problem);

// The paths of the files directly in `folder` ("" for the root), in byte order. Empty when there is no such folder.
Strings sources_list(Sources *sources, const char *folder);

static inline const Source *sources_file(const Sources *sources, uint32_t file) {
    return &sources->files.items[file - 1];
}

typedef struct {
    int line, column; // from 1; the column counts characters
    const char *text; // the line, not terminated
    int length;
} Place;

Place sources_place(const Sources *sources, Pos pos);
