#include "frontend/lower/lower.h"

#include <string.h>

enum { NO_REGISTER = -1 };

typedef struct {
    const Tree *scope;
    int32_t deferred; // how many statements were deferred when it began
} OpenScope;

typedef struct {
    Arena *arena;
    Model *model;
    const Checked *checked;
    Map strings, natives; // to 1 + an index

    const Routine *routine;
    IrFunction *function;
    VEC(OpenScope) scopes;
    VEC(const Tree *) deferred;
} Lowering;

static int32_t lower(Lowering *lowering, const Tree *tree);

// ---- Instructions

static int32_t new_register(Lowering *lowering) {
    return lowering->function->registers++;
}

static int32_t new_label(Lowering *lowering) {
    return lowering->function->labels++;
}

static int32_t *known_index(Lowering *lowering, Map *map, const char *key) {
    int32_t *index = map_get(map, key);
    if (!index)
        map_put(lowering->arena, map, key, index = ARENA_NEW(lowering->arena, int32_t));
    return index;
}

static int32_t string_index(Lowering *lowering, const char *text) {
    Model *model = lowering->model;
    int32_t *index = known_index(lowering, &lowering->strings, text);
    if (!*index) {
        VEC_PUSH(&model->arena, &model->strings, arena_string(&model->arena, text));
        *index = model->strings.count;
    }
    return *index - 1;
}

static int32_t native_index(Lowering *lowering, const char *name, int32_t arguments) {
    Model *model = lowering->model;
    int32_t *index = known_index(lowering, &lowering->natives, name);
    if (!*index) {
        VEC_PUSH(&model->arena, &model->natives, (NativeImport){arena_string(&model->arena, name), arguments});
        *index = model->natives.count;
    }
    return *index - 1;
}

// Returns its register a.
static int32_t put(Lowering *lowering, const Tree *tree, IrInstruction instruction) {
    bool has_subject = tree->kind == TREE_OPERATION && tree->subject;
    instruction.origin = (Origin){tree->pos.file ? tree->pos : lowering->function->pos, lowering->routine->index,
                                  has_subject ? string_index(lowering, tree->subject) : NONE};
    return VEC_PUSH(lowering->arena, &lowering->function->code, instruction)->a;
}

static void put_jump(Lowering *lowering, const Tree *tree, int32_t op, int32_t label) {
    put(lowering, tree, (IrInstruction){.op = op, .y = label});
}

static int32_t put_constant(Lowering *lowering, const Tree *tree, int32_t reg, int64_t bits) {
    return put(lowering, tree, (IrInstruction){.op = OP_CONST, .a = reg, .k = bits});
}

// ---- Places

static int32_t home_of(Lowering *lowering, Local *local) {
    if (!local->home && local->in_memory) {
        VEC_PUSH(lowering->arena, &lowering->function->slots, local->size ? local->size : 1);
        local->home = lowering->function->slots.count;
    }
    local->home = local->home ? local->home : 1 + new_register(lowering);
    return local->home - 1;
}

static int32_t lower_address(Lowering *lowering, const Tree *place) {
    if (place->kind == TREE_AT)
        return lower(lowering, place->a);
    return put(lowering, place,
               (IrInstruction){.op = OP_FRAME, .a = new_register(lowering), .x = home_of(lowering, place->local)});
}

// Loads when `value` is NO_REGISTER. The value of a variable in a register is that register itself.
static int32_t lower_access(Lowering *lowering, const Tree *tree, int32_t value) {
    const Tree *place = tree->a;
    if (place->kind == TREE_LOCAL && !place->local->in_memory) {
        int32_t home = home_of(lowering, place->local);
        return value == NO_REGISTER ? home : put(lowering, tree, (IrInstruction){.op = OP_MOVE, .a = home, .b = value});
    }
    IrInstruction access = {.op = tree->op, .b = lower_address(lowering, place)};
    access.a = value == NO_REGISTER ? new_register(lowering) : value;
    if (place->kind == TREE_AT) {
        access.x = place->x;
        access.y = place->y == ALIAS_CONSTANT && lowering->checked->changes_constants ? ALIAS_DATA : place->y;
    }
    return put(lowering, tree, access);
}

// ---- Operations and calls

static IrInstruction lower_operands(Lowering *lowering, const Tree *tree) {
    IrInstruction instruction = {.op = tree->op, .c = tree->c_offset, .k = tree->k};
    int32_t *fields[] = {&instruction.a, &instruction.b, &instruction.c}, next = 0;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        Operand operand = opcode_info[tree->op].operands[i];
        if (operand == OPERAND_R || operand == OPERAND_RW)
            *fields[i] = lower(lowering, tree->list.items[next++]);
        else if (operand == OPERAND_W)
            *fields[i] = new_register(lowering);
    }
    if (tree->op == OP_FUNCTION)
        instruction.x = tree->routine->index;
    return instruction;
}

static int32_t lower_operation(Lowering *lowering, const Tree *tree) {
    if ((tree->op == OP_GUARD_ASSIGN || tree->op == OP_GUARD_READ) && !lowering->routine->guarded)
        return NO_REGISTER;
    return put(lowering, tree, lower_operands(lowering, tree));
}

static int32_t lower_call(Lowering *lowering, const Tree *tree) {
    int32_t count = tree->list.count;
    IrInstruction call = {
        .op = tree->op, .arguments = ARENA_ARRAY(lowering->arena, int32_t, count + 1), .argument_count = count};
    call.c = tree->op == OP_CALL_AT ? lower(lowering, tree->a) : 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t at = i < tree->x ? i : count - 1 - (i - tree->x);
        call.arguments[at] = lower(lowering, tree->list.items[at]);
    }
    call.x = tree->op == OP_CALL      ? tree->routine->index
             : tree->op == OP_CALL_AT ? count
                                      : native_index(lowering, tree->subject, count);
    call.a = new_register(lowering);
    return put(lowering, tree, call);
}

// ---- Choices and loops

static void lower_all(Lowering *lowering, Trees statements) {
    FOR_EACH (statement, statements)
        lower(lowering, *statement);
}

static void branch(Lowering *lowering, const Tree *test, bool when, int32_t label);

// && and || are choices with a constant for one result.
static void branch_on_choice(Lowering *lowering, const Tree *test, bool when, int32_t label) {
    int32_t done = new_label(lowering);
    bool fixed_when = test->b->kind == TREE_CONSTANT;
    const Tree *fixed = fixed_when ? test->b : test->c, *other = fixed_when ? test->c : test->b;
    if (fixed->kind == TREE_CONSTANT) {
        branch(lowering, test->a, fixed_when, (fixed->k != 0) == when ? label : done);
        branch(lowering, other, when, label);
    } else {
        int32_t otherwise = new_label(lowering);
        branch(lowering, test->a, false, otherwise);
        branch(lowering, test->b, when, label);
        put_jump(lowering, test, OP_JUMP, done);
        put_jump(lowering, test, IR_LABEL, otherwise);
        branch(lowering, test->c, when, label);
    }
    put_jump(lowering, test, IR_LABEL, done);
}

static void branch_on_change(Lowering *lowering, const Tree *test, bool when, int32_t label) {
    IrInstruction change = lower_operands(lowering, test);
    change.y = when ? new_label(lowering) : label;
    put(lowering, test, change);
    if (when) {
        put_jump(lowering, test, OP_JUMP, label);
        put_jump(lowering, test, IR_LABEL, change.y);
    }
}

// Goes to the label if the test is `when`.
static void branch(Lowering *lowering, const Tree *test, bool when, int32_t label) {
    if (test->kind == TREE_CONSTANT) {
        if ((test->k != 0) == when)
            put_jump(lowering, test, OP_JUMP, label);
    } else if (test->kind == TREE_OPERATION && (test->op == OP_NOT || test->op == OP_BOOL)) {
        branch(lowering, test->list.items[0], when == (test->op == OP_BOOL), label);
    } else if (test->kind == TREE_SEQUENCE) {
        lower_all(lowering, test->list);
        branch(lowering, test->b, when, label);
    } else if (test->kind == TREE_CHOICE) {
        branch_on_choice(lowering, test, when, label);
    } else if (test->kind == TREE_CHANGE) {
        branch_on_change(lowering, test, when, label);
    } else {
        put(lowering, test,
            (IrInstruction){.op = when ? OP_JUMP_IF : OP_JUMP_UNLESS, .a = lower(lowering, test), .y = label});
    }
}

static void lower_into(Lowering *lowering, const Tree *tree, int32_t result) {
    int32_t value = tree ? lower(lowering, tree) : NO_REGISTER;
    if (result != NO_REGISTER && value != NO_REGISTER)
        put(lowering, tree, (IrInstruction){.op = OP_MOVE, .a = result, .b = value});
}

static int32_t lower_choice(Lowering *lowering, const Tree *tree) {
    int32_t result = tree->type->kind == TYPE_VOID ? NO_REGISTER : new_register(lowering);
    int32_t otherwise = new_label(lowering), done = new_label(lowering);
    branch(lowering, tree->a, !tree->b, tree->b && tree->c ? otherwise : done);
    lower_into(lowering, tree->b, result);
    if (tree->b && tree->c) {
        put_jump(lowering, tree, OP_JUMP, done);
        put_jump(lowering, tree, IR_LABEL, otherwise);
    }
    lower_into(lowering, tree->c, result);
    put_jump(lowering, tree, IR_LABEL, done);
    return result;
}

static int32_t lower_change(Lowering *lowering, const Tree *tree) {
    int32_t result = put_constant(lowering, tree, new_register(lowering), false), done = new_label(lowering);
    branch(lowering, tree, false, done);
    put_constant(lowering, tree, result, true);
    put_jump(lowering, tree, IR_LABEL, done);
    return result;
}

// The test stands before the loop and at its end, so a turn takes one jump.
static void lower_loop(Lowering *lowering, const Tree *tree) {
    int32_t top = new_label(lowering), done = new_label(lowering);
    if (tree->a && !tree->x)
        branch(lowering, tree->a, false, done);
    put_jump(lowering, tree, IR_LABEL, top);
    lower_into(lowering, tree->b, NO_REGISTER);
    lower_into(lowering, tree->c, NO_REGISTER);
    if (tree->a)
        branch(lowering, tree->a, true, top);
    else
        put_jump(lowering, tree, OP_JUMP, top);
    put_jump(lowering, tree, IR_LABEL, done);
}

// ---- Scopes

static void run_deferred(Lowering *lowering, int32_t keep) {
    for (int32_t i = lowering->deferred.count; i-- > keep;)
        lower(lowering, lowering->deferred.items[i]);
}

static int32_t lower_scope(Lowering *lowering, const Tree *tree) {
    int32_t keep = VEC_PUSH(lowering->arena, &lowering->scopes, (OpenScope){tree, lowering->deferred.count})->deferred;
    int32_t value = tree->a ? lower(lowering, tree->a) : NO_REGISTER;
    run_deferred(lowering, keep);
    lowering->deferred.count = keep;
    lowering->scopes.count--;
    return value;
}

static bool encloses(const Tree *scope, const Tree *label) {
    const Tree *around = label->b;
    while (around && around != scope)
        around = around->b;
    return around != NULL;
}

static void lower_goto(Lowering *lowering, const Tree *tree) {
    int32_t keep = lowering->deferred.count;
    for (int32_t i = lowering->scopes.count;
         keep > 0 && i-- > 0 && !encloses(lowering->scopes.items[i].scope, tree->a);)
        keep = lowering->scopes.items[i].deferred;
    run_deferred(lowering, keep);
    put_jump(lowering, tree, OP_JUMP, tree->a->x);
}

static void lower_return(Lowering *lowering, const Tree *tree) {
    int32_t value = tree->a ? lower(lowering, tree->a) : 0;
    run_deferred(lowering, 0);
    put(lowering, tree, (IrInstruction){.op = tree->a ? OP_RETURN : OP_RETURN_VOID, .a = value});
}

// Returns the register that holds the value, if there is one. A place is only evaluated.
static int32_t lower(Lowering *lowering, const Tree *tree) {
    switch (tree->kind) {
    case TREE_CONSTANT: return put_constant(lowering, tree, new_register(lowering), tree->k);
    case TREE_LITERAL:
        return put_constant(lowering, tree, new_register(lowering), lowering->model->data_address + tree->k);
    case TREE_ADDRESS: return lower_address(lowering, tree->a);
    case TREE_LOAD: return lower_access(lowering, tree, NO_REGISTER);
    case TREE_STORE: return lower_access(lowering, tree, lower(lowering, tree->b));
    case TREE_OPERATION: return lower_operation(lowering, tree);
    case TREE_CHANGE: return lower_change(lowering, tree);
    case TREE_CALL: return lower_call(lowering, tree);
    case TREE_CHOICE: return lower_choice(lowering, tree);
    case TREE_SEQUENCE: lower_all(lowering, tree->list); return tree->b ? lower(lowering, tree->b) : NO_REGISTER;
    case TREE_SCOPE: return lower_scope(lowering, tree);
    case TREE_AT:
    case TREE_ATTRIBUTE: lower(lowering, tree->a); break;
    case TREE_DEFER: VEC_PUSH(lowering->arena, &lowering->deferred, tree->a); break;
    case TREE_LOOP: lower_loop(lowering, tree); break;
    case TREE_LABEL: put_jump(lowering, tree, IR_LABEL, tree->x); break;
    case TREE_GOTO: lower_goto(lowering, tree); break;
    case TREE_RETURN: lower_return(lowering, tree); break;
    default: break;
    }
    return NO_REGISTER;
}

// ---- Functions

// A parameter whose address is taken moves from its register to the frame.
static void receive_inputs(Lowering *lowering, const Routine *routine) {
    static const Opcode stores[] = {[1] = OP_STORE_8, [2] = OP_STORE_16, [4] = OP_STORE_32, [8] = OP_STORE_64};
    for (int32_t i = 0; i < routine->inputs.count; i++) {
        Local *input = routine->inputs.items[i];
        if (!input->in_memory) {
            input->home = 1 + i;
            continue;
        }
        int32_t address = lower_address(lowering, &(Tree){.kind = TREE_LOCAL, .local = input});
        put(lowering, routine->body,
            (IrInstruction){.op = input->is_float ? OP_STORE_F32 : stores[input->size], .a = i, .b = address});
    }
}

void lower_program(const Checked *checked, Model *model, IrProgram *program) {
    Lowering lowering = {.arena = program->arena, .model = model, .checked = checked};
    FOR_EACH (at, checked->routines) {
        const Routine *routine = lowering.routine = *at;
        IrFunction function = {.name = routine->title,
                               .pos = routine->definition ? routine->definition->pos : routine->used_at,
                               .root = routine->is_root,
                               .library = routine->author != BY_MODEL,
                               .parameters = routine->inputs.count,
                               .registers = routine->inputs.count,
                               .labels = routine->labels};
        lowering.function = VEC_PUSH(program->arena, &program->functions, function);
        receive_inputs(&lowering, routine);
        lower(&lowering, routine->body);
        put(&lowering, &(Tree){0}, (IrInstruction){.op = OP_RETURN_VOID});
    }
}
