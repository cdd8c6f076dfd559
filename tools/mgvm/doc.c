// mgvm doc: a model's encyclopedia.
#include "tools/doc/book.h"
#include "tools/mgvm/console.h"
#include "tools/mgvm/subject.h"
#include "vm/base/file.h"

static bool write_book(Call *call, const Subject *subject) {
    const char *folder = call_text(call, OPTION_OUTPUT);
    int32_t count;
    if (!book_write(subject->model, subject->language, folder, call_has(call, OPTION_FORCE), &count, &call->diags))
        return false;
    console_say(call, "%s in %s", counted(&call->arena, count, "topic", "topics"),
                path_join(&call->arena, folder, "index.html"));
    return true;
}

bool command_doc(Call *call) {
    return with_subject(call, NULL, write_book);
}
