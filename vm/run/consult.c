// Calls a feedback in the model language. It reads and assigns copies of the parameters that it names, and the cells
// that it has changed are then written as a host's would be.
#include <math.h>
#include <string.h>

#include "vm/data/cells.h"
#include "vm/exec/intervene.h"
#include "vm/run/live.h"

typedef struct {
    int32_t parameter;
    uint8_t *cells;     // the feedback's
    const uint8_t *was; // before the call
} Copy;

typedef VEC(Copy) Copies;
typedef VEC(Write) Writes;

// As a query reads them: as entered, and otherwise as the model has them.
static void fill_copy(const Live *live, const Parameter *parameter, const Bytes *entered, uint8_t *cells) {
    const uint8_t *own = machine_memory(live->own.machine) + parameter->address;
    memcpy(cells, entered->count ? entered->items : own, (size_t)(parameter->cells * scalar_size(parameter->scalar)));
    for (int64_t cell = 0; parameter->extended && cell < parameter->cells; cell++)
        if (isnan(cell_real(parameter->scalar, cells, cell)))
            cell_set_real(parameter->scalar, cells, cell, cell_real(parameter->scalar, own, cell));
}

static bool fill_copies(Live *live, const FeedbackCode *code, Copies *copies, Diags *diags) {
    const Model *model = live->options.executable->model;
    FOR_EACH (index, code->parameters) {
        const Parameter *parameter = &model->parameters.items[*index];
        uint64_t size = (uint64_t)(parameter->cells * scalar_size(parameter->scalar));
        Value pointer;
        if (!machine_call(live->own.machine, code->copy_of, &(Value){.i = *index}, &pointer, diags))
            return false;
        uint8_t *cells = machine_memory(live->own.machine) + pointer_address(pointer.i);
        fill_copy(live, parameter, &live->edition->scenario.values[*index], cells);
        VEC_PUSH(&live->consulting, copies, (Copy){*index, cells, arena_copy(&live->consulting, cells, size)});
    }
    return true;
}

static void add_changes(Live *live, const Copy *copy, Writes *writes) {
    const Parameter *parameter = &live->options.executable->model->parameters.items[copy->parameter];
    Scalar scalar = parameter->scalar;
    int64_t size = scalar_size(scalar);
    for (int64_t cell = 0; cell < parameter->cells; cell++) {
        if (memcmp(copy->cells + cell * size, copy->was + cell * size, (size_t)size) == 0)
            continue;
        Write *write = VEC_PUSH(&live->consulting, writes,
                                (Write){copy->parameter, .cell = cell, .number = cell_real(scalar, copy->cells, cell)});
        if (scalar == SCALAR_I64 || scalar == SCALAR_U64)
            write->text = arena_printf(&live->consulting, scalar == SCALAR_I64 ? "%lld" : "%llu",
                                       (long long)cell_integer(scalar, copy->cells, cell));
    }
}

bool live_consult(Live *live, const FeedbackCode *code, int32_t function, const Value *arguments, bool *stop,
                  Diags *diags) {
    Consultation consultation = {function, arguments, NULL, code->intervenes && live->state == LIVE_PAUSED};
    Copies copies = {0};
    Writes writes = {0};
    Value result;
    arena_reset(&live->consulting);
    if (code->reads_tables && !(consultation.tables = live_results(live, diags)))
        return false;
    LiveState state = live->state;
    live->state = LIVE_FAILED;
    if (!fill_copies(live, code, &copies, diags) ||
        (consultation.intervenes && !machine_intervene(live->own.machine, live->time, diags)) ||
        !machine_consult(live->own.machine, &consultation, &result, diags))
        return false;
    live->state = state;
    live_forget(live);
    *stop = result.i != 0;
    FOR_EACH (copy, copies)
        add_changes(live, copy, &writes);
    return live_write(live, writes.items, (size_t)writes.count, diags);
}
