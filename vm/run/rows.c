// An entity as a line of CSV, in the order of microdata_columns.
#include "vm/run/rows.h"

#include <inttypes.h>
#include <string.h>

#include "vm/data/cells.h"
#include "vm/data/csv.h"
#include "vm/sim/multilink.h"

bool rows_in_scope(const Rows *rows, const Microdata *request) {
    const Machine *machine = rows->machine;
    return !machine->quiet && (!request->cases || machine->cases.next <= request->cases);
}

static void add_integer(Buf *out, Scalar scalar, int64_t value) {
    if (value > -(INT64_C(1) << 49) && value < INT64_C(1) << 49 && (value >= 0 || scalar != SCALAR_U64))
        number_add(out, (double)value);
    else
        buf_printf(out, scalar == SCALAR_U64 ? "%" PRIu64 : "%" PRId64, value);
}

static void add_real(Buf *out, const Model *model, const char *type, double value) {
    bool is_float = strcmp(type, "float") == 0 || (model->real_is_float && strcmp(type, "real") == 0) ||
                    (model->time_is_float && strcmp(type, "Time") == 0);
    char text[NUMBER_TEXT_SIZE];
    bool narrow = is_float && (float)value == value;
    buf_add(out, text, (size_t)(narrow ? number_format_float((float)value, text) : number_format(value, text)));
}

static void add_link(const Machine *machine, Buf *out, uint32_t reference) {
    if (reference)
        add_integer(out, SCALAR_I32, entity_in(machine, (uint64_t)reference << REF_SHIFT)->id);
}

static void add_links(const Machine *machine, Buf *out, const Multilink *links) {
    size_t start = out->length;
    uint32_t reference;
    for (int64_t at = 0; (reference = multilink_next(&machine->memory, links, &at)); at++) {
        buf_puts(out, out->length > start ? " " : "");
        add_link(machine, out, reference);
    }
}

void attribute_add_text(const Machine *machine, Buf *out, const Attribute *attribute, const Entity *entity,
                        void (*add_level)(Buf *out, const char *name)) {
    const Model *model = machine->model;
    const uint8_t *at = (const uint8_t *)entity + attribute->offset;
    const Enumeration *levels =
        attribute->enumeration == NONE ? NULL : &model->enumerations.items[attribute->enumeration];
    int64_t value = attribute->scalar == SCALAR_REF ? *(const uint32_t *)at : cell_integer(attribute->scalar, at, 0);
    char space[NUMBER_TEXT_SIZE];
    if (attribute->kind == ATTRIBUTE_MULTILINK)
        add_links(machine, out, (const Multilink *)at);
    else if (attribute->scalar == SCALAR_REF)
        add_link(machine, out, (uint32_t)value);
    else if (scalar_is_real(attribute->scalar))
        add_real(out, model, attribute->type_name, cell_real(attribute->scalar, at, 0));
    else if (levels && levels->kind != ENUMERATION_RANGE && value >= 0 && value < levels->size)
        add_level(out, level_name(levels, (int32_t)value, space));
    else
        add_integer(out, attribute->scalar, value);
}

void rows_add_value(const Rows *rows, Buf *out, const Attribute *attribute, const Entity *entity) {
    buf_putc(out, ',');
    attribute_add_text(rows->machine, out, attribute, entity, csv_add_field);
}

void rows_add(const Rows *rows, Buf *out, const Microdata *request, const Entity *entity, const char *event,
              bool tracking) {
    const Machine *machine = rows->machine;
    const EntityType *type = &machine->model->entities.items[request->entity];
    add_integer(out, SCALAR_I32, machine->options.member);
    buf_putc(out, ',');
    if (!machine->model->time_based) {
        if (machine->cases.under_way)
            add_integer(out, SCALAR_I64, machine->cases.next - 1);
        buf_putc(out, ',');
    }
    add_integer(out, SCALAR_I32, entity->id);
    buf_putc(out, ',');
    add_real(out, machine->model, "Time", entity->time);
    buf_putc(out, ',');
    buf_puts(out, event);
    if (request->tracks)
        buf_puts(out, tracking ? ",true" : ",false");
    FOR_EACH (index, request->attributes)
        rows_add_value(rows, out, &type->attributes.items[*index], entity);
    buf_putc(out, '\n');
}
