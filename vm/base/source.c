#include "vm/base/source.h"

#include <string.h>
#include <strings.h>

#include "vm/base/file.h"
#include "vm/base/text.h"

static uint32_t add_owned(Sources *sources, const char *path, const char *text, size_t size, SourceOrigin origin) {
    VEC_PUSH(sources->arena, &sources->files,
             (Source){arena_string(sources->arena, path), text, (uint32_t)size, origin});
    return (uint32_t)sources->files.count;
}

uint32_t sources_add(Sources *sources, const char *path, const char *text, size_t size, SourceOrigin origin) {
    return add_owned(sources, path, arena_copy(sources->arena, text, size), size, origin);
}

static uint32_t find_opened(const Sources *sources, const char *path, int (*compare)(const char *, const char *)) {
    for (int32_t i = 0; i < sources->files.count; i++)
        if (sources->files.items[i].origin == SOURCE_MODEL && compare(sources->files.items[i].path, path) == 0)
            return (uint32_t)i + 1;
    return 0;
}

static const char *find_on_disk(const Sources *sources, const char *path) {
    const char *found = path_find(sources->arena, sources->root, path);
    if (sources->trail)
        sources->trail->note(sources->trail->context, path_join(sources->arena, sources->root, found ? found : path));
    return found;
}

uint32_t sources_open(Sources *sources, const char *path, const char **problem) {
    const char *ignored;
    problem = problem ? problem : &ignored;
    *problem = "No such file or directory";
    const char *tidy = path_tidy(sources->arena, path);
    uint32_t file = find_opened(sources, tidy, strcmp);
    if (file || sources->frozen)
        return file ? file : find_opened(sources, tidy, strcasecmp);
    const char *found = find_on_disk(sources, path);
    if (!found)
        return 0;
    tidy = path_tidy(sources->arena, found);
    file = find_opened(sources, tidy, strcmp);
    if (file)
        return file;
    Text text;
    *problem = text_read(sources->arena, path_join(sources->arena, sources->root, found), &text);
    return *problem ? 0 : add_owned(sources, tidy, text.text, text.size, SOURCE_MODEL);
}

static Strings list_frozen(Sources *sources, const char *folder) {
    Strings paths = {0};
    FOR_EACH (source, sources->files) {
        if (source->origin != SOURCE_MODEL || strcasecmp(path_folder(sources->arena, source->path), folder) != 0)
            continue;
        const char **slot = VEC_PUSH(sources->arena, &paths, source->path);
        for (; slot > paths.items && strcmp(slot[-1], source->path) > 0; slot--)
            slot[0] = slot[-1];
        *slot = source->path;
    }
    return paths;
}

Strings sources_list(Sources *sources, const char *folder) {
    Arena *arena = sources->arena;
    if (sources->frozen)
        return list_frozen(sources, path_tidy(arena, folder));
    Strings paths = {0};
    const char *found = find_on_disk(sources, folder);
    if (!found)
        return paths;
    const char *on_disk = path_join(arena, sources->root, found), *tidy = path_tidy(arena, found);
    Strings names = folder_list(arena, on_disk);
    FOR_EACH (name, names)
        if (path_is_file(path_join(arena, on_disk, *name)))
            VEC_PUSH(arena, &paths, path_join(arena, tidy, *name));
    return paths;
}

Place sources_place(const Sources *sources, Pos pos) {
    if (!sources || pos.file == 0 || pos.file > (uint32_t)sources->files.count)
        return (Place){.text = ""};
    const Source *source = sources_file(sources, pos.file);
    const char *at = source->text + (pos.offset < source->size ? pos.offset : source->size);
    Place place = {.line = 1, .text = source->text};
    for (const char *end; (end = memchr(place.text, '\n', (size_t)(at - place.text))); place.line++)
        place.text = end + 1;
    place.column = 1 + (int)text_width(place.text, (size_t)(at - place.text));
    place.length = (int)strcspn(place.text, "\n");
    return place;
}
