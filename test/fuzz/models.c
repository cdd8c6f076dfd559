// The targets that make a model, from sources or from an image, and then run it for a moment.
#include <errno.h>
#include <string.h>

#include "frontend/frontend.h"
#include "stdlib/stdlib.h"
#include "test/fuzz/fuzz.h"
#include "vm/base/map.h"
#include "vm/base/text.h"
#include "vm/data/describe.h"
#include "vm/data/output.h"
#include "vm/data/prepare.h"
#include "vm/data/scenario.h"
#include "vm/exec/machine.h"
#include "vm/image/image.h"
#include "vm/image/schema.h"
#include "vm/run/combine.h"
#include "vm/run/sandbox.h"

enum { MOST_MEMORY = 64 << 20, MOST_VALUES_RUN = 200000, STAND_IN_FILES = 256, STAND_IN_SIZE = 1 << 17 };

// ---- Running

typedef struct {
    const Model *model;
    Diags *diags;
    Scenario entered, prepared;
    Executable executable;
    Machine *machine;
    MemberTables tables;
    Results results;
    int polls;
} Trial;

static bool allow_one_poll(void *context, const Machine *machine) {
    (void)machine;
    return ((Trial *)context)->polls++ == 0;
}

static void find_no_file(void *context, FileRequest *request) {
    (void)context;
    request->result = -1;
    request->error = ENOENT;
}

// Large tables are lawful, but only slow.
static bool is_small(const Model *model) {
    int64_t values = 0;
    FOR_EACH (table, model->tables)
        values +=
            table_cells(model, table) * (1 + table->terms.count + table->accumulators.count + table->measures.count);
    FOR_EACH (parameter, model->parameters)
        values += parameter->cells;
    FOR_EACH (set, model->sets)
        values += set->cells;
    return values <= MOST_VALUES_RUN && model->static_size < MOST_MEMORY / 2;
}

static void run_and_show(Trial *trial) {
    const Model *model = trial->model;
    Screen screen = {.width = 80};
    Buf text = {.arena = &trial->results.arena};
    scenario_init(&trial->entered, model);
    trial->entered.members = trial->results.members = 1;
    describe(&(Description){.model = model, .scenario = &trial->entered, .all = true, .json = true}, &text,
             trial->diags);
    if (!scenario_prepare(&trial->prepared, &trial->entered, model, trial->diags) ||
        !executable_init(&trial->executable, model, stdlib_natives(), trial->diags))
        return;
    trial->machine =
        machine_new(&(MachineOptions){.executable = &trial->executable,
                                      .scenario = &trial->prepared,
                                      .most_memory = MOST_MEMORY,
                                      .host = {.poll = allow_one_poll, .context = trial, .file = find_no_file}});
    if (machine_run(trial->machine, trial->diags) != MACHINE_DONE)
        return;
    trial->tables = machine_take_tables(trial->machine);
    combine_members(model, &trial->prepared, &trial->tables, NULL, false, &trial->results);
    terminal_tables(&(Outcome){.model = model, .scenario = &trial->entered, .results = &trial->results}, &screen,
                    &text);
}

static void run_guarded(Trial *trial) {
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) == 0)
        run_and_show(trial);
    mem_guard_pop(&guard);
}

static void try_model(Model *model, Diags *diags) {
    Trial trial = {.model = model, .diags = diags};
    if (model && is_small(model))
        run_guarded(&trial);
    arena_free(&trial.results.arena);
    member_tables_free(&trial.tables);
    machine_destroy(trial.machine);
    executable_free(&trial.executable);
    arena_free(&trial.prepared.arena);
    arena_free(&trial.entered.arena);
    fuzz_end(diags, model != NULL);
    model_free(model);
}

// ---- Targets

// The input is the files of a model, each after a line "//// PATH". What comes before the first is Main.mpp.
void fuzz_compile(const char *bytes, size_t size) {
    static const char mark[] = "\n//// ";
    Model *folder = model_new();
    Text text;
    folder->name = "Fuzzed";
    folder->sources.frozen = true;
    if (text_decode(&folder->arena, arena_copy(&folder->arena, bytes, size), size, &text))
        text = (Text){arena_string(&folder->arena, ""), 0};
    for (const char *path = "Main.mpp", *at = text.text, *end; at;
         at = end ? end + strlen(mark) + strlen(path) : NULL) {
        end = strstr(at, mark);
        sources_add(&folder->sources, path, at, end ? (size_t)(end - at) : strlen(at), SOURCE_MODEL);
        if (end)
            path = arena_copy(&folder->arena, end + strlen(mark), strcspn(end + strlen(mark), "\n"));
    }
    Diags diags = {0};
    Model *model =
        compile_again(folder, &(CompileOptions){.unoptimized = size % 8 == 0, .observable = size % 8 == 1}, &diags);
    FOR_EACH (diag, diags.list)
        if (strncmp(diag->message, "the image is not valid", strlen("the image is not valid")) == 0)
            __builtin_trap(); // the compiler has made what the verifier refuses
    try_model(model, &diags);
    model_free(folder);
}

// A whole image gets its checksum mended, so that the loader looks further.
static Model *load_whole(const char *bytes, size_t size, Diags *diags) {
    enum { CHECKSUM_AT = 8, CHECKED_FROM = 16 };
    Arena arena = {0};
    char *image = mem_resize(NULL, size); // of the exact size, for AddressSanitizer
    memcpy(image, bytes, size);
    if (size >= CHECKED_FROM) {
        uint64_t checksum = hash_bytes(image + CHECKED_FROM, size - CHECKED_FROM);
        memcpy(image + CHECKSUM_AT, &checksum, sizeof checksum);
    }
    bool stale;
    Model *model = image_load(image, size, "fuzzed.mgb", &stale, diags), *loaded = model;
    mem_free(image);
    if (loaded && stale) {
        model = compile_again(loaded, &(CompileOptions){0}, diags);
        model_free(loaded);
    } else if (loaded) {
        image_disassemble(model, "Event", &(Buf){.arena = &arena});
    }
    arena_free(&arena);
    return model;
}

// Most of an image is sources. Without them, every mutation falls on what the verifier and the machine must withstand.
Model *fuzz_load_section(const char *bytes, size_t size, Diags *diags) {
    Model *model = model_new();
    char *blank = memset(arena_alloc(&model->arena, STAND_IN_SIZE + 1), '\n', STAND_IN_SIZE);
    model->name = "Fuzzed";
    model->sources.frozen = true;
    for (int i = 0; i < STAND_IN_FILES; i++)
        VEC_PUSH(&model->arena, &model->sources.files, (Source){"blank", blank, STAND_IN_SIZE, (SourceOrigin)(i % 2)});
    if (!schema_read(model, SCHEMA_MODEL, (const uint8_t *)bytes, size))
        diag_error(diags, "malformed");
    else if (image_verify(model, "fuzzed.mgb", diags))
        return model;
    model_free(model);
    return NULL;
}

void fuzz_image(const char *bytes, size_t size) {
    Diags diags = {0};
    bool whole = size >= 4 && memcmp(bytes, "\x89MGB", 4) == 0;
    try_model((whole ? load_whole : fuzz_load_section)(bytes, size, &diags), &diags);
}
