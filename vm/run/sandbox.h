// The only place where a path of a model's choosing reaches the operating system.
//
// Model code reads below the model's folder, the working folder and Scenario.readable. It reads and writes the files
// that the scenario gives to file parameters, their numbered pieces, and all below Scenario.writable. Any other
// relative path that it writes goes to the workspace. Paths are judged after links and ".." are followed.
//
// Everything is a request with plain values, so that a machine in another process can send it here.
#pragma once

#include "vm/run/workspace.h"

typedef enum {
    FILE_OPEN,  // `path`, with `how` for open(); the result is a handle
    FILE_READ,  // at most `amount` bytes
    FILE_WRITE, // all of `amount` bytes
    FILE_SEEK,  // by `amount`, with `how` for lseek()
    FILE_CLOSE,
    FILE_MOVE, // `path` to `to`, or removes it if that is NULL
} FileAction;

enum { FILE_REFUSED = -1, MOST_OPEN_FILES = 1000 };

typedef struct FileRequest {
    FileAction action;
    int32_t handle, how;
    int64_t amount;
    char *bytes;
    const char *path, *to;
    int64_t result;
    int error; // 0, an errno, or FILE_REFUSED
} FileRequest;

// The files of one machine. A zeroed one may be freed.
typedef struct {
    const Model *model;
    const Scenario *scenario;
    int32_t member;
    bool replica; // what it writes is for itself alone
    Arena scratch;
    VEC(struct Descriptor) open;
    Workspace *own; // for a replica, or a scenario without one
} Sandbox;

void sandbox_init(Sandbox *sandbox, const Model *model, const Scenario *scenario, int32_t member, bool replica);

// Only FILE_OPEN and FILE_MOVE take memory.
void sandbox_perform(Sandbox *sandbox, FileRequest *request);
void sandbox_free(Sandbox *sandbox);
