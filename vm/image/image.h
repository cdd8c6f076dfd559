// The .mgb container: magic, version, xxHash checksum and a table of sections. The container and its section of
// sources never change; the other sections belong to one bytecode version, and an image of another version is
// compiled again from its sources.
#pragma once

#include "vm/base/diag.h"
#include "vm/image/model.h"

void image_write(const Model *model, Buf *out);

// Loads and verifies an image, or returns NULL with an error about `path`. When the image is sound but of another
// bytecode version, *stale is set and the model holds only its name and its frozen sources.
Model *image_load(const void *bytes, size_t size, const char *path, bool *stale, Diags *diags);

// Checks every index, offset, operand and jump, so that the machine needs to check only what depends on registers.
bool image_verify(const Model *model, const char *path, Diags *diags);

// Prints bytecode beside its source lines: of all functions, or of those whose name contains `only`.
void image_disassemble(const Model *model, const char *only, Buf *out);

// The reference page of the opcodes, as Markdown.
void opcode_reference(Buf *out);
