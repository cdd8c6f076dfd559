// describe-commands FILE: prints the installed file of that name.
#include "tools/package/describe.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *file;
    void (*describe)(Buf *out);
} files[] = {
    {"mgvm.1", describe_for_man},
    {"mgvm", describe_for_bash},
    {"_mgvm", describe_for_zsh},
    {"mgvm.fish", describe_for_fish},
};

int main(int count, char **words) {
    for (size_t i = 0; count == 2 && i < COUNT_OF(files); i++) {
        if (strcmp(words[1], files[i].file) != 0)
            continue;
        Arena arena = {0};
        Buf text = {.arena = &arena};
        files[i].describe(&text);
        bool written = fputs(text.text, stdout) >= 0 && fflush(stdout) == 0;
        arena_free(&arena);
        return written ? EXIT_DONE : EXIT_FAULT;
    }
    return EXIT_USAGE;
}
