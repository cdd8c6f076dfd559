#include "vm/data/microdata.h"

#include <inttypes.h>
#include <strings.h>

#include "vm/data/cells.h"
#include "vm/data/json.h"

const char *const moment_names[] = {"entry", "exit", "events", "write_microdata"};

static bool has_column(const MicrodataColumns *columns, const char *name) {
    FOR_EACH (column, *columns)
        if (strcasecmp(column->name, name) == 0)
            return true;
    return strcasecmp(name, "run_id") == 0; // which a database adds
}

static Scalar column_scalar(const Model *model, const Attribute *attribute) {
    bool is_named =
        attribute->enumeration != NONE && model->enumerations.items[attribute->enumeration].kind != ENUMERATION_RANGE;
    if (is_named || attribute->kind == ATTRIBUTE_MULTILINK)
        return SCALAR_TEXT;
    return scalar_is_real(attribute->scalar) ? SCALAR_F64 : SCALAR_I64;
}

MicrodataColumns microdata_columns(Arena *arena, const Model *model, const Microdata *microdata) {
    MicrodataColumns columns = {0};
    VEC_PUSH(arena, &columns, (MicrodataColumn){"member", SCALAR_I64});
    if (!model->time_based)
        VEC_PUSH(arena, &columns, (MicrodataColumn){"case_index", SCALAR_I64});
    VEC_PUSH(arena, &columns, (MicrodataColumn){"entity_id", SCALAR_I64});
    VEC_PUSH(arena, &columns, (MicrodataColumn){"time", SCALAR_F64});
    VEC_PUSH(arena, &columns, (MicrodataColumn){"event", SCALAR_TEXT});
    if (microdata->tracks)
        VEC_PUSH(arena, &columns, (MicrodataColumn){"tracking", SCALAR_TEXT});
    FOR_EACH (index, microdata->attributes) {
        const Attribute *attribute = &model->entities.items[microdata->entity].attributes.items[*index];
        const char *name = attribute->name;
        while (has_column(&columns, name))
            name = arena_printf(arena, "%s_", name);
        VEC_PUSH(arena, &columns, (MicrodataColumn){name, column_scalar(model, attribute)});
    }
    return columns;
}

bool microdata_is_maintained(const Model *model, const Scenario *scenario) {
    bool maintained = true;
    FOR_EACH (microdata, scenario->microdata) {
        const EntityType *type = &model->entities.items[microdata->entity];
        maintained &= !microdata->tracks || model->observable;
        maintained &= microdata->filter == NONE || type->attributes.items[microdata->filter].maintained;
        if (microdata->tracks && type->final_filter != NONE)
            maintained &= type->attributes.items[type->final_filter].maintained;
        FOR_EACH (index, microdata->attributes)
            maintained &= type->attributes.items[*index].maintained;
    }
    return maintained;
}

// ---- As JSON

static void add_item(Buf *out, const char *text) {
    buf_puts(out, out->text[out->length - 1] == '[' ? "" : ", ");
    json_add_string(out, text);
}

static void add_request(Buf *out, const EntityType *type, const Microdata *microdata) {
    json_add_string(out, type->name);
    buf_puts(out, ": {\"attributes\": [");
    FOR_EACH (index, microdata->attributes)
        add_item(out, type->attributes.items[*index].name);
    buf_puts(out, "], \"at\": [");
    for (size_t i = 0; i < COUNT_OF(moment_names); i++)
        if (microdata->moments >> i & 1)
            add_item(out, moment_names[i]);
    FOR_EACH (index, microdata->events)
        add_item(out, type->events.items[*index].name);
    buf_putc(out, ']');
    if (microdata->filter != NONE) {
        buf_puts(out, ", \"filter\": ");
        json_add_string(out, type->attributes.items[microdata->filter].name);
    }
    if (microdata->cases)
        buf_printf(out, ", \"cases\": %" PRId64, microdata->cases);
    buf_putc(out, '}');
}

void microdata_add_json(Buf *out, const Model *model, const Scenario *scenario) {
    const Microdata *track = NULL;
    int count = 0;
    FOR_EACH (microdata, scenario->microdata) {
        if (microdata->tracks) {
            track = microdata;
            continue;
        }
        buf_puts(out, count++ ? ",\n    " : ",\n  \"microdata\": {\n    ");
        add_request(out, &model->entities.items[microdata->entity], microdata);
    }
    buf_puts(out, count ? "\n  }" : "");
    if (track && track->cases)
        buf_printf(out, ",\n  \"track\": {\"cases\": %" PRId64 "}", track->cases);
    else if (track)
        buf_puts(out, ",\n  \"track\": {}");
}
