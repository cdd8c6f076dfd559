#include "vm/data/edition.h"

#include "vm/data/cells.h"
#include "vm/data/scenario.h"

static Edition *allocate(Edition **edition, const Model *model, Edition *base) {
    Edition *made = *edition = mem_alloc(sizeof(Edition));
    made->model = model;
    made->base = base ? edition_hold(base) : NULL;
    made->holders = 1;
    return made;
}

void edition_new(Edition **edition, const Model *model) {
    scenario_init(&allocate(edition, model, NULL)->scenario, model);
}

void edition_borrow(Edition **edition, const Model *model, const Scenario *scenario) {
    scenario_copy(&allocate(edition, model, NULL)->scenario, scenario, model);
}

void edition_layer(Edition **edition, Edition *from) {
    scenario_copy(&allocate(edition, from->model, from)->scenario, &from->scenario, from->model);
}

static bool is_shared(const Edition *patch, int32_t parameter) {
    return patch->scenario.values[parameter].items == patch->base->scenario.values[parameter].items;
}

static void own_cells(Scenario *scenario, int32_t parameter) {
    Bytes *cells = &scenario->values[parameter];
    cells->items = arena_copy(&scenario->arena, cells->items, (size_t)cells->count);
}

void edition_patch(Edition **edition, Edition *from) {
    Edition *patch = allocate(edition, from->model, from->is_patch ? from->base : from);
    patch->is_patch = true;
    scenario_copy(&patch->scenario, &from->scenario, from->model);
    for (int32_t i = 0; i < from->model->parameters.count; i++)
        if (!is_shared(patch, i))
            own_cells(&patch->scenario, i);
}

void *edition_cells(Edition *edition, int32_t parameter) {
    if (is_shared(edition, parameter))
        own_cells(&edition->scenario, parameter);
    return edition->scenario.values[parameter].items;
}

void edition_settle(Edition *edition, int32_t parameter) {
    edition->scenario.changed[parameter] =
        !bytes_equal(&edition->scenario.values[parameter], &edition->model->parameters.items[parameter].initial);
}

Edition *edition_hold(Edition *edition) {
    edition->holders++;
    return edition;
}

void edition_release(Edition *edition) {
    while (edition && --edition->holders == 0) {
        Edition *base = edition->base;
        arena_free(&edition->scenario.arena);
        mem_free(edition);
        edition = base;
    }
}
