// The compiler: from the files of a model to a verified Model.
//
//   lex/ and parse/   files -> one tree of declarations and code
//   declare/          islands -> the parts of the Model, and code for their consequences
//   check/            code -> typed trees
//   lint/             typed trees -> warnings, on request
//   lower/            typed trees -> linear code with unlimited registers
//   emit/             optimization, register allocation, bytecode
#pragma once

#include "vm/base/diag.h"
#include "vm/image/results.h"

typedef struct {
    bool unoptimized;
    bool warns;               // of likely mistakes
    bool observable;          // maintain every attribute and give each a setter, for tools that look inside a run
    const SourceTrail *trail; // hears of the files that are read; or NULL
    const Scenario *coupled;  // with `observable`: its feedbacks in the model language are compiled too; or NULL
} CompileOptions;

// Both return NULL after adding errors.
Model *compile_folder(const char *folder, const CompileOptions *options, Diags *diags);
Model *compile_again(const Model *image, const CompileOptions *options, Diags *diags); // from its name and sources
