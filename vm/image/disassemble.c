// Bytecode as text, and the opcode reference. Both follow the operand words of opcodes.def.
#include <inttypes.h>
#include <string.h>

#include "vm/image/image.h"

enum { OPERANDS_COLUMN = 24, SUBJECT_COLUMN = 60, SUBJECT_WIDTH = 60 };

static const struct {
    const char *word, *meaning;
} operand_words[] = {
    [OPERAND__] = {"", NULL},
    [OPERAND_W] = {"out", "a register that is written, after all are read"},
    [OPERAND_R] = {"in", "a register that is read"},
    [OPERAND_RW] = {"in-out", "a register that is read and written"},
    [OPERAND_ARGS] = {"arguments", "the first of a call's consecutive arguments; the callee owns all from it up"},
    [OPERAND_I] = {"integer", "an integer, unsigned in a, b and c"},
    [OPERAND_K] = {"k", "a 64-bit integer, in x and y"},
    [OPERAND_F] = {"f", "a double, in x and y"},
    [OPERAND_OFFSET] = {"offset", "bytes from an address"},
    [OPERAND_STATIC] = {"static", "an address in static memory"},
    [OPERAND_ALIAS] = {"alias", "what the access may overlap, for the optimizer alone"},
    [OPERAND_JUMP] = {"jump", "a distance in instructions from this one"},
    [OPERAND_FUNCTION] = {"function", "a function of the model"},
    [OPERAND_NATIVE] = {"native", "a function in C that the image imports by name"},
    [OPERAND_ENTITY] = {"entity", "an entity type"},
    [OPERAND_SET] = {"set", "an entity set"},
    [OPERAND_CUMRATE] = {"cumrate", "a cumrate parameter"},
    [OPERAND_PARTITION] = {"partition", "a partition"},
    [OPERAND_STREAM] = {"stream", "a random stream"},
    [OPERAND_FRAME] = {"frame", "bytes from the start of the function's data frame"},
};

static const char *const effect_words[] = {
    [EFFECT_PURE] = "none",           [EFFECT_CHECK] = "may fault",  [EFFECT_LOAD] = "reads memory",
    [EFFECT_STORE] = "stores",        [EFFECT_READ] = "reads state", [EFFECT_STATE] = "changes state",
    [EFFECT_WRITE] = "writes memory", [EFFECT_ANY] = "any",          [EFFECT_END] = "never falls through",
};

static void print_static(const Model *model, int64_t address, Buf *out) {
    FOR_EACH (parameter, model->parameters) {
        int64_t offset = address - parameter->address;
        if (offset >= 0 && offset < parameter->cells * scalar_size(parameter->scalar)) {
            buf_printf(out, offset ? "@%s+%" PRId64 : "@%s", parameter->name, offset);
            return;
        }
    }
    buf_printf(out, "@%" PRId64, address);
}

// Registers are untagged, so a constant too large for a plausible integer is shown as the double that it may be.
static void print_constant(const Instruction *instruction, Buf *out) {
    const int64_t plausible = INT64_C(1) << 52;
    if (opcode_info[instruction->op].operands[2] == OPERAND_OFFSET)
        buf_printf(out, "%#" PRIx64, (uint64_t)instruction->k);
    else if (instruction->k > -plausible && instruction->k < plausible)
        buf_printf(out, "%" PRId64, instruction->k);
    else
        buf_printf(out, "%#" PRIx64 " (%.15g)", (uint64_t)instruction->k, instruction->f);
}

static void print_operand(const Model *model, const Instruction *instruction, int32_t at, Operand operand,
                          int32_t value, Buf *out) {
    switch (operand) {
    case OPERAND_W:
    case OPERAND_R:
    case OPERAND_RW: buf_printf(out, "r%d", value); break;
    case OPERAND_ARGS: buf_printf(out, "r%d..", value); break;
    case OPERAND_K: print_constant(instruction, out); break;
    case OPERAND_F: buf_printf(out, "%.17g", instruction->f); break;
    case OPERAND_OFFSET:
    case OPERAND_FRAME: buf_printf(out, "+%d", value); break;
    case OPERAND_STATIC: print_static(model, value, out); break;
    case OPERAND_JUMP: buf_printf(out, "-> %d", at + value); break;
    case OPERAND_FUNCTION: buf_puts(out, model->functions.items[value].name); break;
    case OPERAND_NATIVE: buf_puts(out, model->natives.items[value].name); break;
    case OPERAND_ENTITY: buf_puts(out, model->entities.items[value].name); break;
    case OPERAND_SET: buf_puts(out, model->sets.items[value].name); break;
    case OPERAND_CUMRATE: buf_puts(out, model->parameters.items[value].name); break;
    case OPERAND_PARTITION: buf_puts(out, model->enumerations.items[value].name); break;
    default: buf_printf(out, "%d", value);
    }
}

static void pad(Buf *out, size_t length) {
    do
        buf_putc(out, ' ');
    while (out->length < length);
}

static void print_instruction(const Model *model, const Function *function, int32_t at, Buf *out) {
    const Instruction *instruction = &model->code.items[function->start + at];
    const OpcodeInfo *info = &opcode_info[instruction->op];
    const int32_t values[] = {instruction->a, instruction->b, instruction->c, instruction->x, instruction->y};
    size_t line = out->length;
    buf_printf(out, "%6d  %s", at, info->name);
    for (size_t i = 0, printed = 0; i < COUNT_OF(values); i++) {
        if (info->operands[i] == OPERAND__ || info->operands[i] == OPERAND_ALIAS)
            continue;
        if (printed++)
            buf_puts(out, ", ");
        else
            pad(out, line + OPERANDS_COLUMN);
        print_operand(model, instruction, at, info->operands[i], values[i], out);
    }
    int32_t subject = model->origins.items[function->start + at].subject;
    if (subject != NONE) {
        const char *text = model->strings.items[subject];
        size_t length = strcspn(text, "\n");
        pad(out, line + SUBJECT_COLUMN);
        buf_printf(out, "; %.*s", length < SUBJECT_WIDTH ? (int)length : SUBJECT_WIDTH, text);
    }
    buf_putc(out, '\n');
}

// Prints the line of `pos` unless it is the one last shown.
static void print_source_line(const Model *model, Pos pos, const char **shown, Buf *out) {
    if (pos.file == 0)
        return;
    Place place = sources_place(&model->sources, pos);
    if (place.text == *shown)
        return;
    *shown = place.text;
    int indent = 0;
    while (indent < place.length && (place.text[indent] == ' ' || place.text[indent] == '\t'))
        indent++;
    buf_printf(out, "  // %s:%d: %.*s\n", sources_file(&model->sources, pos.file)->path, place.line,
               place.length - indent, place.text + indent);
}

void image_disassemble(const Model *model, const char *only, Buf *out) {
    FOR_EACH (function, model->functions) {
        if (function->length == 0 || (only && !strstr(function->name, only)))
            continue;
        buf_printf(out, "function %s: parameters %d, registers %d, frame %u\n", function->name, function->parameters,
                   function->registers, function->frame_size);
        const char *shown = NULL;
        for (int32_t at = 0; at < function->length; at++) {
            print_source_line(model, model->origins.items[function->start + at].pos, &shown, out);
            print_instruction(model, function, at, out);
        }
        buf_putc(out, '\n');
    }
}

static void print_markdown_cell(const char *text, Buf *out) {
    for (; *text; text++) {
        if (strchr("|*<", *text))
            buf_putc(out, '\\');
        buf_putc(out, *text);
    }
}

void opcode_reference(Buf *out) {
    buf_puts(out, "# Opcodes\n\n"
                  "This page is generated from `vm/image/opcodes.def`.\n\n"
                  "An instruction is 16 bytes: the opcode, the 16-bit operands a, b and c, and the 32-bit operands x "
                  "and y.\nRegisters are 64 bits and untagged.\n\n"
                  "## Operands\n\n| Operand | Meaning |\n|---|---|\n");
    for (size_t i = OPERAND__ + 1; i < COUNT_OF(operand_words); i++)
        buf_printf(out, "| %s | %s |\n", operand_words[i].word, operand_words[i].meaning);
    buf_puts(out, "\n## Instructions\n\n| Opcode | a | b | c | x | y | Effect | Meaning |\n"
                  "|---|---|---|---|---|---|---|---|\n");
    for (const OpcodeInfo *info = opcode_info; info < opcode_info + OP_COUNT; info++) {
        buf_printf(out, "| `%s` |", info->name);
        for (size_t i = 0; i < COUNT_OF(info->operands); i++)
            buf_printf(out, " %s |", operand_words[info->operands[i]].word);
        buf_printf(out, " %s | ", effect_words[info->effect]);
        print_markdown_cell(info->meaning, out);
        buf_puts(out, " |\n");
    }
}
