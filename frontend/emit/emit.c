// The order of the passes. Functions are first simplified, callees before callers so that they can be inlined. Those
// that are still called after that are then fitted to the machine and encoded.
#include "frontend/emit/emitter.h"

enum { MAX_ROUNDS = 4 };

typedef struct {
    int32_t function, at;
} Visit;

// Marks the functions that the roots reach and counts the references to them. Returns them with callees first.
static Indices find_reached(Emitter *emitter) {
    const IrProgram *program = emitter->program;
    Indices order = {0};
    VEC(Visit) visits = {0};
    for (int32_t i = 0; i < program->functions.count; i++)
        emitter->summaries[i].reached = false;
    for (int32_t root = 0; root < program->functions.count; root++) {
        if (!program->functions.items[root].root || emitter->summaries[root].reached)
            continue;
        emitter->summaries[root].reached = true;
        VEC_PUSH(program->arena, &visits, (Visit){root, 0});
        while (visits.count) {
            Visit *visit = &VEC_LAST(visits);
            const IrFunction *function = &program->functions.items[visit->function];
            if (visit->at == function->code.count) {
                VEC_PUSH(program->arena, &order, visits.items[--visits.count].function);
                continue;
            }
            const IrInstruction *instruction = &function->code.items[visit->at++];
            if (instruction->op != OP_CALL && instruction->op != OP_FUNCTION)
                continue;
            Summary *callee = &emitter->summaries[instruction->x];
            callee->references++;
            if (!callee->reached)
                VEC_PUSH(program->arena, &visits, (Visit){instruction->x, 0});
            callee->reached = true;
        }
    }
    return order;
}

static void simplify_function(Emitter *emitter, Summary *summary) {
    inline_calls(emitter);
    tidy_jumps(emitter, false);
    bool again = true;
    for (int round = 0; again && round < MAX_ROUNDS; round++) {
        number_values(emitter);
        remove_dead_code(emitter);
        again = promote_slots(emitter);
        again |= tidy_jumps(emitter, false);
    }
    FOR_EACH (instruction, emitter->function->code) {
        summary->changes |= changes_made(emitter, instruction);
        summary->size += instruction->op != IR_LABEL && instruction->op != OP_CONST && instruction->op != OP_MOVE;
    }
    summary->optimized = true;
}

static void fit_function(Emitter *emitter) {
    hoist_invariants(emitter);
    if (tidy_jumps(emitter, true)) {
        number_values(emitter);
        remove_dead_code(emitter);
        tidy_jumps(emitter, true);
    }
    select_superinstructions(emitter);
    remove_dead_code(emitter);
    place_constants(emitter);
    coalesce_moves(emitter);
    tidy_jumps(emitter, true);
}

static bool emit_functions(Emitter *emitter, bool optimize, Diags *diags) {
    IrProgram *program = emitter->program;
    Model *model = emitter->model;
    Indices order = find_reached(emitter);
    if (optimize) {
        FOR_EACH (index, order) {
            emitter->function = &program->functions.items[*index];
            if (emitter->function->code.count)
                simplify_function(emitter, &emitter->summaries[*index]);
        }
        find_reached(emitter);
    }
    bool encoded = true;
    for (int32_t i = 0; i < program->functions.count; i++) {
        IrFunction *source = emitter->function = &program->functions.items[i];
        Function function = {.name = arena_string(&model->arena, source->name ? source->name : ""),
                             .pos = source->pos,
                             .parameters = source->parameters};
        if (emitter->summaries[i].reached && source->code.count) {
            if (optimize)
                fit_function(emitter);
            encoded &= encode_function(emitter, &function, diags);
        }
        VEC_PUSH(&model->arena, &model->functions, function);
    }
    return encoded;
}

bool emit_program(IrProgram *program, Model *model, bool optimize, Diags *diags) {
    Emitter *emitter = ARENA_NEW(program->arena, Emitter);
    *emitter = (Emitter){.program = program,
                         .model = model,
                         .summaries = ARENA_ARRAY(program->arena, Summary, program->functions.count)};
    MemGuard guard;
    mem_guard_push(&guard);
    if (setjmp(guard.jump) != 0) {
        mem_guard_pop(&guard);
        arena_free(&emitter->scratch);
        mem_exhausted();
    }
    bool emitted = emit_functions(emitter, optimize, diags);
    mem_guard_pop(&guard);
    arena_free(&emitter->scratch);
    return emitted;
}
