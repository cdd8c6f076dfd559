// Checks bytecode against the operand words of opcodes.def. Afterwards control cannot leave a function but by a call or
// a return, and no operand names a register, an address or a part of the model that does not exist.
#include "vm/image/layout.h"
#include "vm/image/verify.h"

enum { MAX_ARGUMENTS = UINT16_MAX };

// How many bytes the machine touches at a static address without masking it.
static int64_t static_extent(const Instruction *instruction) {
    switch (instruction->op) {
    case OP_GLOBAL_U8: return 1;
    case OP_GLOBAL_I32: return 4;
    case OP_ELEMENT_64: return 8 * (int64_t)instruction->y;
    case OP_INDEX_STATIC: return 0;
    default: return 8;
    }
}

static int64_t argument_count(const Model *model, const Instruction *call) {
    switch (opcode_info[call->op].operands[3]) {
    case OPERAND_FUNCTION: return model->functions.items[call->x].parameters;
    case OPERAND_NATIVE: return model->natives.items[call->x].arguments;
    default: return call->x;
    }
}

static bool is_cumrate(const Parameter *parameter) {
    return parameter->form == PARAMETER_CUMRATE || parameter->form == PARAMETER_HAZ1RATE;
}

static bool check_operand(Verifier *verifier, const Function *function, const Instruction *instruction, Operand operand,
                          int64_t value) {
    const Model *model = verifier->model;
    switch (operand) {
    case OPERAND_W:
    case OPERAND_R:
    case OPERAND_RW: REQUIRE(below(value, function->registers)); break;
    case OPERAND_ARGS:
        REQUIRE(argument_count(model, instruction) >= 0);
        REQUIRE(value + argument_count(model, instruction) <= function->registers);
        break;
    case OPERAND_OFFSET: REQUIRE(below(value, MEMORY_SLACK - 16 + 1)); break;
    case OPERAND_STATIC:
        REQUIRE(value >= STATIC_START && static_extent(instruction) >= 0);
        REQUIRE(value + static_extent(instruction) <= model->static_size);
        break;
    case OPERAND_ALIAS: REQUIRE(below(value, ALIAS_CONSTANT + 1)); break;
    case OPERAND_JUMP: REQUIRE(below(verifier->instruction + value, function->length)); break;
    case OPERAND_FUNCTION:
        REQUIRE(below(value, model->functions.count) && model->functions.items[value].length > 0);
        break;
    case OPERAND_NATIVE: REQUIRE(below(value, model->natives.count)); break;
    case OPERAND_ENTITY: REQUIRE(below(value, model->entities.count)); break;
    case OPERAND_SET: REQUIRE(below(value, model->sets.count)); break;
    case OPERAND_CUMRATE:
        REQUIRE(below(value, model->parameters.count) && is_cumrate(&model->parameters.items[value]));
        break;
    case OPERAND_PARTITION:
        REQUIRE(below(value, model->enumerations.count));
        REQUIRE(model->enumerations.items[value].kind == ENUMERATION_PARTITION);
        break;
    case OPERAND_STREAM: REQUIRE(below(value, model->streams)); break;
    case OPERAND_FRAME: REQUIRE(below(value, (int64_t)function->frame_size + 1)); break;
    default: break;
    }
    return true;
}

static bool check_instruction(Verifier *verifier, const Function *function, const Instruction *instruction) {
    REQUIRE(instruction->op < OP_COUNT);
    const int64_t values[] = {instruction->a, instruction->b, instruction->c, instruction->x, instruction->y};
    // From the last, because the number of arguments depends on x.
    for (size_t i = COUNT_OF(values); i-- > 0;)
        REQUIRE(check_operand(verifier, function, instruction, opcode_info[instruction->op].operands[i], values[i]));
    return true;
}

static bool check_function(Verifier *verifier, const Function *function) {
    const Model *model = verifier->model;
    verifier->kind = "function";
    verifier->name = function->name;
    REQUIRE(verify_pos(model, function->pos) && function->start >= 0 && function->length >= 0);
    REQUIRE((int64_t)function->start + function->length <= model->code.count);
    if (function->length == 0)
        return true;
    REQUIRE(below(function->registers, UINT16_MAX + 1) && below(function->parameters, function->registers + 1));
    REQUIRE(function->frame_size % 8 == 0 && function->frame_size <= INT32_MAX);
    const Instruction *code = model->code.items + function->start;
    for (verifier->instruction = 0; verifier->instruction < function->length; verifier->instruction++)
        REQUIRE(check_instruction(verifier, function, &code[verifier->instruction]));
    verifier->instruction = NONE;
    REQUIRE(opcode_info[code[function->length - 1].op].effect == EFFECT_END);
    return true;
}

bool verify_code(Verifier *verifier) {
    const Model *model = verifier->model;
    verifier->kind = "model";
    verifier->name = model->name;
    REQUIRE(model->origins.count == model->code.count);
    FOR_EACH (origin, model->origins) {
        REQUIRE(verify_pos(model, origin->pos) && below(origin->function, model->functions.count));
        REQUIRE(none_or_below(origin->subject, model->strings.count));
    }
    FOR_EACH (native, model->natives)
        REQUIRE(below(native->arguments, MAX_ARGUMENTS));
    // Functions share no code and leave none over, so whoever walks Model.code meets only checked instructions.
    int64_t next = 0;
    FOR_EACH (function, model->functions) {
        REQUIRE(check_function(verifier, function));
        REQUIRE(function->length == 0 || function->start == next);
        next += function->length;
    }
    REQUIRE(next == model->code.count);
    return true;
}
