// Output that appears whole or not at all. Files are written under other names and moved into place at the end, and
// nothing is replaced or removed except what an earlier run lists as its own.
#pragma once

#include "vm/base/diag.h"

#define RECORD_NAME "run.json"

// A file being written. Add to `text`, and call sink_drain now and then.
typedef struct {
    Buf text;
    int descriptor;
    int error; // the first errno
} Sink;

void sink_drain(Sink *sink);

// A file that takes the place of `path` once it is complete.
typedef struct {
    const char *path, *draft;
} Draft;

// Creates an empty file at draft->draft, and any missing folder above it.
bool draft_open(Draft *draft, Arena *arena, const char *path, Diags *diags);
bool draft_close(const Draft *draft, bool keep, Diags *diags);

bool file_replace(const char *path, const void *bytes, size_t size, Diags *diags);

// Whether a file could be made at `path`, or written if it is there. For asking before a long run.
bool path_check_file(const char *path, Diags *diags);

// A folder of results on its way.
typedef struct {
    Arena arena;
    Diags *diags;
    const char *shown;  // the folder as the user named it
    const char *target; // the same, with links followed
    const char *stage;
    bool whole;      // the stage can take the place of the target in one step
    Strings earlier; // the files that the record in the target lists
    Strings files;   // written so far; the record, which must come last, lists them
    Sink sink;
    const char *open_name;
    bool failed;
} Staging;

// Looks at the folder and writes nothing yet. Whatever it returns, staging_close must follow.
bool staging_open(Staging *staging, const char *folder, Diags *diags);

// Whether `name` is free or belongs to earlier results. Reports it if not.
bool staging_may_write(Staging *staging, const char *name);

// Opens a file of the folder, to write at its end; the one before is closed. Errors are reported by staging_close.
Sink *staging_file(Staging *staging, const char *name);

// A file of the results that is made of other files, one after another.
typedef struct {
    const char *name;
    Strings parts;
} Attachment;

typedef VEC(Attachment *) Attachments;

void staging_attach(Staging *staging, const Attachments *files);

// Calls `fill`. If memory runs out in it, that is an error like any other, and staging_close removes what it wrote.
void staging_fill(Staging *staging, void (*fill)(Staging *staging, const void *context), const void *context);

// Puts the files in place if `keep` and all went well, or else removes them. Returns whether they are in place.
bool staging_close(Staging *staging, bool keep);
