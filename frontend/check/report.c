// The checker's messages. A mistake that shows only inside the library is reported at the model's line that led there.
#include <string.h>

#include "frontend/check/checker.h"

enum { MAX_NESTING = 1500 };

Author author_of(const Checker *checker, Pos pos) {
    SourceOrigin origin = pos.file ? sources_file(&checker->model->sources, pos.file)->origin : SOURCE_GENERATED;
    return origin == SOURCE_MODEL ? BY_MODEL : origin == SOURCE_LIBRARY ? BY_LIBRARY : BY_COMPILER;
}

Pos blamed(const Checker *checker, Pos pos) {
    return author_of(checker, pos) == BY_MODEL || !checker->at.blame.file ? pos : checker->at.blame;
}

static Tree *report(Checker *checker, DiagLevel level, Pos pos, const char *text) {
    checker->failures++;
    if (checker->trials > 0)
        return checker->error;
    Pos shown = blamed(checker, pos);
    diag_add(checker->diags, level, &checker->model->sources, shown, "%s%s", text,
             level == DIAG_WARNING ? "; this code is never called" : "");
    if (shown.file != pos.file && pos.file)
        add_note(checker, pos, "it comes to light here");
    return checker->error;
}

Tree *fail(Checker *checker, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vprintf(checker->arena, format, arguments);
    va_end(arguments);
    return report(checker, DIAG_ERROR, pos, text);
}

Tree *refuse(Checker *checker, Pos pos, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vprintf(checker->arena, format, arguments);
    va_end(arguments);
    return report(checker, checker->unreached ? DIAG_WARNING : DIAG_ERROR, pos, text);
}

void add_note(Checker *checker, Pos pos, const char *text) {
    if (checker->trials == 0 && pos.file)
        diag_add(checker->diags, DIAG_NOTE, &checker->model->sources, pos, "%s", text);
}

Tree *fail_unknown(Checker *checker, const Node *name, const Scope *within) {
    if (checker->trials > 0)
        return fail(checker, name->pos, "unknown name");
    const char *facility = within && within->record ? NULL : outside_facility(checker, name->name);
    if (facility)
        return refuse(checker, name->pos, "'%s%s' is not supported: it belongs to %s",
                      within == checker->std ? "std::" : "", name->name, facility);
    if (within == checker->std)
        return refuse(checker, name->pos, "'std::%s' of the C++ library is not supported", name->name);
    const char *hint = unknown_hint(checker, name->name, within);
    if (!within || !within->record) {
        fail(checker, name->pos, "unknown name '%s'%s", name->name, hint);
        diag_mark_unknown(checker->diags, name->name);
        return checker->error;
    }
    const Record *record = within->record;
    if (record->node && author_of(checker, record->node->pos) == BY_LIBRARY)
        return refuse(checker, name->pos, "'%s' is not a member of %s that is supported%s", name->name, record->name,
                      hint);
    return fail(checker, name->pos, "'%s' is not %s of %s%s", name->name,
                record->is_entity ? "an attribute or function" : "a member", record->name, hint);
}

bool descend(Checker *checker, Pos pos) {
    if (checker->depth >= MAX_NESTING) {
        fail(checker, pos, "code, types or templates are nested deeper than the limit of %d", MAX_NESTING);
        return false;
    }
    checker->depth++;
    return true;
}
