// Allocates registers by a linear scan, and writes a function's bytecode. Nothing is ever spilled: the aim is only a
// small window of registers, and no moves. The arguments of all calls share the top of the window, above whatever must
// survive a call, and a value that is only an argument is computed there.
#include <string.h>

#include "frontend/emit/emitter.h"

// Time 0 is the entry of the function. Then each instruction reads at one time and writes at the next.
static int32_t read_time(int32_t at) {
    return 2 * at + 1;
}

typedef struct {
    int32_t start, end; // NONE when the register is never named
    int32_t argument;   // which argument it is computed as, or NONE
    int32_t location;
    int32_t next_starting, next_ending; // 1 + another register with the same time
} Interval;

typedef struct {
    Emitter *emitter;
    Liveness live;
    Interval *intervals;
    int32_t first_argument, arguments; // the registers below the arguments, and the most that a call has
    uint32_t *slot_offsets;
    const char *problem;
} Encoder;

static void extend(Interval *interval, int32_t time) {
    interval->start = interval->start == NONE ? time : interval->start;
    interval->end = time;
}

static void find_intervals(Encoder *encoder) {
    const IrFunction *function = encoder->emitter->function;
    const Label *labels = map_labels(encoder->emitter);
    Interval *intervals = encoder->intervals = SCRATCH(encoder->emitter, Interval, function->registers);
    for (int32_t reg = 0; reg < function->registers; reg++) {
        int32_t time = reg < function->parameters || live_in(&encoder->live, encoder->live.at_entry, reg) ? 0 : NONE;
        intervals[reg] = (Interval){.start = time, .end = time, .argument = NONE};
    }
    for (int32_t at = 0; at < function->code.count; at++) {
        IrInstruction *instruction = &function->code.items[at];
        FOR_READS (reg, instruction)
            extend(&intervals[*reg], read_time(at));
        FOR_WRITES (reg, instruction)
            extend(&intervals[*reg], read_time(at) + 1);
        if (instruction->op == IR_LABEL || (has(instruction, JUMPS) && labels[instruction->y].at < at))
            FOR_LIVE (reg, &encoder->live, live_at_label(&encoder->live, instruction->y))
                extend(&intervals[reg], read_time(at) + 1);
    }
}

static void place_arguments(Encoder *encoder) {
    const IrFunction *function = encoder->emitter->function;
    for (int32_t at = 0, previous_call = 0; at < function->code.count; at++) {
        const IrInstruction *call = &function->code.items[at];
        if (!has(call, CALLS))
            continue;
        for (int32_t i = 0; i < call->argument_count; i++) {
            Interval *interval = &encoder->intervals[call->arguments[i]];
            if (interval->start > previous_call && interval->end == read_time(at))
                interval->argument = i;
        }
        encoder->arguments = call->argument_count > encoder->arguments ? call->argument_count : encoder->arguments;
        previous_call = read_time(at);
    }
}

// Parameters start first and in order, and so get the first locations.
static void scan(Encoder *encoder) {
    const IrFunction *function = encoder->emitter->function;
    Interval *intervals = encoder->intervals;
    int32_t times = read_time(function->code.count), spare_count = 0;
    int32_t *starting = SCRATCH(encoder->emitter, int32_t, times), *ending = SCRATCH(encoder->emitter, int32_t, times);
    int32_t *spare = SCRATCH(encoder->emitter, int32_t, function->registers);
    for (int32_t reg = function->registers; reg-- > 0;) {
        Interval *interval = &intervals[reg];
        if (interval->start == NONE || interval->argument != NONE)
            continue;
        interval->next_starting = starting[interval->start];
        interval->next_ending = ending[interval->end];
        starting[interval->start] = ending[interval->end] = reg + 1;
    }
    for (int32_t time = 0; time < times; time++) {
        for (int32_t reg = starting[time]; reg; reg = intervals[reg - 1].next_starting)
            intervals[reg - 1].location = spare_count ? spare[--spare_count] : encoder->first_argument++;
        for (int32_t reg = ending[time]; reg; reg = intervals[reg - 1].next_ending)
            spare[spare_count++] = intervals[reg - 1].location;
    }
    for (int32_t reg = 0; reg < function->registers; reg++)
        if (intervals[reg].argument != NONE)
            intervals[reg].location = encoder->first_argument + intervals[reg].argument;
}

static uint32_t lay_out_frame(Encoder *encoder) {
    const IrFunction *function = encoder->emitter->function;
    encoder->slot_offsets = SCRATCH(encoder->emitter, uint32_t, function->slots.count);
    uint64_t size = 0;
    for (int32_t i = 0; i < function->slots.count; i++) {
        encoder->slot_offsets[i] = (uint32_t)size;
        size += align_up(function->slots.items[i], 8);
    }
    if (size > INT32_MAX)
        encoder->problem = "has local variables of more than 2 GB";
    return (uint32_t)size;
}

static void append(Encoder *encoder, Instruction instruction, Origin origin) {
    Model *model = encoder->emitter->model;
    if (instruction.op == OP_MOVE && instruction.a == instruction.b)
        return;
    if (origin.function == NONE)
        origin.function = (int32_t)(encoder->emitter->function - encoder->emitter->program->functions.items);
    VEC_PUSH(&model->arena, &model->code, instruction);
    VEC_PUSH(&model->arena, &model->origins, origin);
}

static uint16_t encode_operand(Encoder *encoder, Operand kind, int32_t operand) {
    switch (kind) {
    case OPERAND__: return 0;
    case OPERAND_W:
    case OPERAND_R:
    case OPERAND_RW: return (uint16_t)encoder->intervals[operand].location;
    case OPERAND_ARGS: return (uint16_t)encoder->first_argument;
    default:
        if (operand < 0 || operand > UINT16_MAX)
            encoder->problem = "uses an attribute that lies more than 65535 bytes into its entity";
        return (uint16_t)operand;
    }
}

static void encode_instruction(Encoder *encoder, const IrInstruction *source) {
    const Operand *kinds = opcode_info[source->op].operands;
    for (int32_t i = 0; i < source->argument_count; i++) {
        uint16_t from = encode_operand(encoder, OPERAND_R, source->arguments[i]);
        append(encoder, (Instruction){.op = OP_MOVE, .a = (uint16_t)(encoder->first_argument + i), .b = from},
               (Origin){source->origin.pos, source->origin.function, NONE});
    }
    Instruction instruction = {(uint16_t)source->op, encode_operand(encoder, kinds[0], source->a),
                               encode_operand(encoder, kinds[1], source->b),
                               encode_operand(encoder, kinds[2], source->c), .k = source->k};
    if (kinds[3] == OPERAND_FRAME)
        instruction.x = (int32_t)encoder->slot_offsets[source->x];
    append(encoder, instruction, source->origin);
}

static void encode_code(Encoder *encoder) {
    const IrFunction *function = encoder->emitter->function;
    Model *model = encoder->emitter->model;
    int32_t *addresses = SCRATCH(encoder->emitter, int32_t, function->labels), start = model->code.count;
    // A variable that may be read before it is written starts as zero, so that results never depend on earlier calls.
    FOR_LIVE (reg, &encoder->live, encoder->live.at_entry)
        if (reg >= function->parameters)
            append(encoder, (Instruction){.op = OP_CONST, .a = encode_operand(encoder, OPERAND_W, reg)},
                   (Origin){function->pos, NONE, NONE});
    FOR_EACH (instruction, function->code) {
        if (instruction->op == IR_LABEL)
            addresses[instruction->y] = model->code.count;
        else
            encode_instruction(encoder, instruction);
    }
    for (int32_t at = start; at < model->code.count; at++)
        if (ir_shapes[model->code.items[at].op] & JUMPS)
            model->code.items[at].y = addresses[model->code.items[at].y] - at;
}

bool encode_function(Emitter *emitter, Function *encoded, Diags *diags) {
    Encoder encoder = {.emitter = emitter, .live = find_liveness(emitter, false)};
    find_intervals(&encoder);
    place_arguments(&encoder);
    scan(&encoder);
    encoded->frame_size = lay_out_frame(&encoder);
    encoded->registers = encoder.first_argument + encoder.arguments;
    if (encoded->registers > UINT16_MAX)
        encoder.problem = "needs more than 65535 values at once; split it into smaller functions";
    encoded->start = emitter->model->code.count;
    encode_code(&encoder);
    encoded->length = emitter->model->code.count - encoded->start;
    end_pass(emitter);
    if (encoder.problem)
        diag_add(diags, DIAG_ERROR, &emitter->model->sources, encoded->pos, "'%s' %s", encoded->name, encoder.problem);
    return !encoder.problem;
}
