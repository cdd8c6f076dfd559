// A record is a checksum of the rest, the digest of its scenario, its kind, and what pack.h makes.
#include "vm/run/journal.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "vm/base/file.h"
#include "vm/base/map.h"

#define LEAST_INTERVAL 0.2 // seconds
#define MOST_INTERVAL 60.0

enum { WORK_FOR_EACH_SAVE = 50, SAVES_IN_A_RUN = 100, WARNING_SIZE = PATH_MAX + 200 };

static double interval_at(const Workspace *workspace, double now) {
    return fmin(fmax((now - workspace->start) / SAVES_IN_A_RUN, LEAST_INTERVAL), MOST_INTERVAL);
}

void journal_init(Journal *journal, const Model *model, const Scenario *scenario) {
    if (!scenario->workspace || !scenario->workspace->place)
        return;
    journal->workspace = scenario->workspace;
    journal->model = model;
    journal->scenario = scenario;
    journal->due = seconds_now() + interval_at(journal->workspace, seconds_now());
}

void journal_free(Journal *journal) {
    buf_free(&journal->record);
}

bool journal_is_due(const Journal *journal) {
    return journal->workspace && seconds_now() >= journal->due;
}

bool journal_is_worthwhile(const Journal *journal) {
    if (!journal->workspace)
        return false;
    double elapsed = seconds_now() - journal->workspace->start;
    return elapsed > LEAST_INTERVAL && (double)journal->workspace->saving_ns * 1e-9 * WORK_FOR_EACH_SAVE < elapsed;
}

// The workspace knows only the scenario that the points of a sweep start from.
static int64_t digest_of(Journal *journal) {
    if (!journal->digest)
        journal->digest = scenario_digest(journal->model, journal->scenario);
    return (int64_t)journal->digest;
}

// ---- Saving

void journal_begin(Journal *journal) {
    journal->began = seconds_now();
}

void journal_end(Journal *journal) {
    double now = seconds_now(), spent = now - journal->began;
    journal->workspace->saving_ns += (int64_t)(spent * 1e9);
    journal->due = now + fmax(interval_at(journal->workspace, now), spent * WORK_FOR_EACH_SAVE);
    buf_free(&journal->record);
}

static Buf *start_record(Journal *journal, RecordKind kind) {
    journal->record.length = 0;
    pack_word(&journal->record, 0);
    pack_word(&journal->record, digest_of(journal));
    pack_word(&journal->record, kind);
    return &journal->record;
}

static bool write_whole(const char *path, const Buf *bytes) {
    FILE *file = fopen(path, "we");
    bool written = file && fwrite(bytes->text, 1, bytes->length, file) == bytes->length;
    return file && fclose(file) == 0 && written;
}

// A run that cannot save goes on: it may well end before anything happens to it.
static void warn(Workspace *workspace, int error) {
    char text[WARNING_SIZE];
    (void)snprintf(text, sizeof text, "progress cannot be saved for --resume in %s: %s", workspace->place,
                   strerror(error));
    if (workspace->options.warn && !atomic_exchange(&workspace->warned, true))
        workspace->options.warn(workspace->options.context, text);
}

static void save_record(Journal *journal, int32_t member) {
    Workspace *workspace = journal->workspace;
    Buf *record = &journal->record;
    uint64_t checksum = hash_bytes(record->text + sizeof checksum, record->length - sizeof checksum);
    memcpy(record->text, &checksum, sizeof checksum);
    char draft[PATH_MAX] = "", path[PATH_MAX];
    if (workspace_path(workspace, journal->scenario->point, member, "draft", true, draft) &&
        workspace_path(workspace, journal->scenario->point, member, "state", true, path) &&
        write_whole(draft, record) && rename(draft, path) == 0) {
        workspace->saved = true;
        return;
    }
    warn(workspace, errno);
    (void)unlink(draft);
}

void journal_save_blocks(Journal *journal, int32_t member, const Blocks *blocks) {
    pack_word(start_record(journal, RECORD_BLOCKS), blocks->merged);
    pack_word(&journal->record, blocks->size);
    pack_totals(&journal->record, blocks->total);
    save_record(journal, member);
}

void journal_save_member(Journal *journal, int32_t member, const Counts *counts, const MemberTables *tables) {
    pack_member(start_record(journal, RECORD_MEMBER), counts, tables);
    save_record(journal, member);
}

// ---- Finding

static RecordKind read_record(Journal *journal, int32_t member, Arena *arena, Unpacker *rest) {
    char path[PATH_MAX], *bytes;
    size_t size;
    if (!workspace_path(journal->workspace, journal->scenario->point, member, "state", false, path) ||
        file_read(arena, path, &bytes, &size))
        return RECORD_NONE;
    *rest = (Unpacker){bytes, bytes + size, false};
    uint64_t checksum = (uint64_t)unpack_word(rest);
    if (rest->failed || checksum != hash_bytes(rest->at, (size_t)(rest->end - rest->at)))
        return RECORD_NONE;
    return unpack_word(rest) == digest_of(journal) ? (RecordKind)unpack_word(rest) : RECORD_FOREIGN;
}

RecordKind journal_find(Journal *journal, int32_t member, Arena *arena, Unpacker *rest) {
    if (!journal->workspace || !journal->workspace->resumed)
        return RECORD_NONE;
    RecordKind kind = read_record(journal, member, arena, rest);
    if (kind < RECORD_MEMBER)
        workspace_restart(journal->workspace, journal->scenario->point, member);
    return kind;
}

void journal_restore_blocks(Unpacker *rest, Blocks *blocks) {
    blocks->claimed = blocks->merged = unpack_word(rest);
    rest->failed |= unpack_word(rest) != blocks->size || blocks->merged < 0 || blocks->merged > blocks->count;
    unpack_totals(rest, blocks->total);
}
