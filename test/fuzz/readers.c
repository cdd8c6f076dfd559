// The targets that read a file into a scenario of FUZZ_MODEL.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "frontend/frontend.h"
#include "test/fuzz/fuzz.h"
#include "vm/base/file.h"
#include "vm/data/output.h"
#include "vm/data/prepare.h"
#include "vm/data/scenario.h"

static Model *model;
static char folder[] = "/tmp/mgvm-fuzz-XXXXXX";

static const char *const neighbours[][2] = {
    {"More.dat", "parameters { double Rate = 2; };"},
    {"BySex.csv", "Dim0,param_value\nFEMALE,1\nMALE,2\n"},
};

static const char *put_file(Arena *arena, const char *name, const char *bytes, size_t size) {
    const char *path = path_join(arena, folder, name);
    FILE *file = fopen(path, "we");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
    return path;
}

static void clean_up(void) {
    for (size_t i = 0; i < COUNT_OF(neighbours); i++)
        (void)unlink(path_join(&model->arena, folder, neighbours[i][0]));
    (void)rmdir(folder);
    model_free(model);
}

static void set_up(void) {
    Diags diags = {0};
    model = compile_folder(FUZZ_MODEL, &(CompileOptions){0}, &diags);
    diags_free(&diags);
    if (!model || !mkdtemp(folder) || atexit(clean_up) != 0)
        abort();
    for (size_t i = 0; i < COUNT_OF(neighbours); i++)
        put_file(&model->arena, neighbours[i][0], neighbours[i][1], strlen(neighbours[i][1]));
}

// What is accepted must also be fit to be prepared and recorded.
static void end_scenario(Scenario *scenario, bool accepted, Diags *diags) {
    Scenario prepared = {0};
    if (accepted && scenario_prepare(&prepared, scenario, model, diags))
        record_add(&(Buf){.arena = &prepared.arena},
                   &(Outcome){.model = model, .scenario = scenario, .results = &(Results){.members = 1}}, NULL);
    arena_free(&prepared.arena);
    arena_free(&scenario->arena);
    fuzz_end(diags, accepted);
}

static void read_as(const char *name, const char *bytes, size_t size) {
    Scenario scenario;
    Diags diags = {0};
    scenario_init(&scenario, model);
    const char *path = put_file(&scenario.arena, name, bytes, size);
    bool accepted = scenario_read(&scenario, model, path, &diags);
    (void)unlink(path);
    end_scenario(&scenario, accepted, &diags);
}

void fuzz_dat(const char *bytes, size_t size) {
    if (!model)
        set_up();
    read_as("Fuzzed.dat", bytes, size);
}

// The first line is the name of the file.
void fuzz_csv(const char *bytes, size_t size) {
    if (!model)
        set_up();
    char name[64] = {0};
    const char *end = memchr(bytes, '\n', size < sizeof name ? size : sizeof name);
    size_t length = end ? (size_t)(end - bytes) : 0;
    memcpy(name, bytes, length);
    if (length > 4 && strlen(name) == length && !strchr(name, '/') && !strchr(name, '\\') &&
        strcmp(name, neighbours[1][0]) != 0 &&
        (!strcmp(name + length - 4, ".csv") || !strcmp(name + length - 4, ".tsv")))
        read_as(name, end + 1, size - length - 1);
}

// Only in ASCII without these can every path be seen to stay within the folder.
static bool could_name_another_folder(const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (strchr("/\\$", bytes[i]) || (i > 0 && bytes[i] == '.' && bytes[i - 1] == '.'))
            return true;
    return false;
}

// JSON, or else TARGET=VALUE as for --set.
void fuzz_scenario(const char *bytes, size_t size) {
    if (!model)
        set_up();
    if (could_name_another_folder(bytes, size))
        return;
    if (size == 0 || bytes[0] < 'A' || bytes[0] > 'Z') {
        read_as("fuzzed.json", bytes, size);
        return;
    }
    Scenario scenario;
    Diags diags = {0};
    scenario_init(&scenario, model);
    char *text = arena_copy(&scenario.arena, bytes, size), *sign = (char *)assignment_sign(text);
    if (sign)
        *sign = '\0';
    end_scenario(&scenario, scenario_assign(&scenario, model, text, sign ? sign + 1 : "", &diags), &diags);
}
