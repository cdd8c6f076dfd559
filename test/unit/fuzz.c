// Gives each fuzz target its seeds, and every input that has ever broken it.
#include "test/fuzz/fuzz.h"

#include "test/unit/expect.h"
#include "vm/base/file.h"

static int replay(const FuzzTarget *target, const char *kind) {
    Arena arena = {0};
    const char *folder = arena_printf(&arena, "test/fuzz/%s/%s", kind, target->name);
    Strings names = folder_list(&arena, folder);
    FOR_EACH (name, names) {
        char *bytes;
        size_t size;
        (void)fprintf(stderr, "%s/%s\n", folder, *name);
        EXPECT(!file_read(&arena, path_join(&arena, folder, *name), &bytes, &size));
        target->try(bytes, size);
    }
    arena_free(&arena);
    return names.count;
}

int main(void) {
    int inputs = 0;
    for (const FuzzTarget *target = fuzz_targets; target->name; target++)
        inputs += replay(target, "seeds") + replay(target, "findings");
    EXPECT(inputs > 0);
    return 0;
}
