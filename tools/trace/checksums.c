// Entity ids and the machine's own layout stay out of a checksum, so it holds across versions of a model and of mgvm.
#include "tools/trace/checksums.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "vm/base/map.h"
#include "vm/data/number.h"
#include "vm/run/rows.h"

typedef struct {
    Checksums *checksums;
    uint64_t sum;
    int64_t events;
    double period;
    Buf text;
} Summer;

const char *checksums_header(const Model *model) {
    return model->time_based ? "member,time,events,checksum" : "member,case,case_seed,events,checksum";
}

static void add_bytes(Summer *summer, const void *bytes, size_t size) {
    uint64_t words[] = {summer->sum, hash_bytes(bytes, size)};
    summer->sum = hash_bytes(words, sizeof words);
}

static void add_event(Summer *summer, const Machine *machine, const Notice *notice) {
    const char *name = machine->model->entities.items[notice->type].events.items[notice->index].name;
    add_bytes(summer, name, strlen(name));
    add_bytes(summer, &notice->time, sizeof notice->time);
    summer->events++;
}

static void add_attributes(Summer *summer, const Machine *machine, const Notice *notice) {
    FOR_EACH (name, summer->checksums->attributes) {
        FOR_EACH (attribute, machine->model->entities.items[notice->type].attributes) {
            if (!attribute->maintained || strcmp(attribute->name, *name) != 0)
                continue;
            summer->text.length = 0;
            attribute_add_text(machine, &summer->text, attribute, notice->entity, buf_puts);
            add_bytes(summer, buf_text(&summer->text), summer->text.length);
        }
    }
}

static bool end_line(Summer *summer, const Machine *machine) {
    Buf *line = &summer->text;
    line->length = 0;
    buf_printf(line, "%d,", machine->options.member);
    if (machine->model->time_based)
        number_add(line, summer->period);
    else
        buf_printf(line, "%" PRId64 ",%" PRId64, machine->cases.next - 1, machine_case_seed(machine));
    buf_printf(line, ",%" PRId64 ",%016" PRIx64, summer->events, summer->sum);
    summer->sum = 0;
    summer->events = 0;
    return summer->checksums->line(summer->checksums->context, line->text);
}

static bool take_notice(void *context, const Machine *machine, const Notice *notice) {
    Summer *summer = context;
    bool by_time = machine->model->time_based, goes_on = true;
    switch (notice->kind) {
    case NOTICE_EVENT_BEGINS:
        if (by_time && summer->events && floor(notice->time) != summer->period)
            goes_on = end_line(summer, machine);
        summer->period = floor(notice->time);
        add_event(summer, machine, notice);
        return goes_on;
    case NOTICE_ENTERED:
    case NOTICE_EVENT_ENDED: add_attributes(summer, machine, notice); return true;
    case NOTICE_CASE_ENDED: return by_time || end_line(summer, machine);
    case NOTICE_MEMBER_ENDED: return !by_time || !summer->events || end_line(summer, machine);
    default: return true;
    }
}

bool checksums_take(Checksums *checksums, Diags *diags) {
    Summer summer = {.checksums = checksums};
    Solo solo = checksums->solo;
    solo.notice = take_notice;
    solo.context = &summer;
    bool done = solo_run(&solo, diags);
    buf_free(&summer.text);
    return done;
}
