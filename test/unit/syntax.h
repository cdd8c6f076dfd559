// Parses a model that is held in memory, and writes trees as text for a test to compare.
//
// A node is (kind name a b c d [list]), without the parts that it lacks. A name or a literal is just its spelling.
#pragma once

#include <string.h>

#include "frontend/parse/parse.h"
#include "test/unit/expect.h"

typedef struct {
    Arena arena;
    Model *model;
    Program program;
    Diags diags;
    bool parsed;
} Parsed;

static const char *const KIND_NAMES[] = {
    [NODE_POINTER_TYPE] = "pointer",
    [NODE_REFERENCE_TYPE] = "reference",
    [NODE_ARRAY_TYPE] = "array",
    [NODE_FUNCTION_TYPE] = "taking",
    [NODE_DECLTYPE] = "decltype",
    [NODE_NULLPTR] = "nullptr",
    [NODE_THIS] = "this",
    [NODE_ASSIGN] = "assign",
    [NODE_CONDITIONAL] = "?",
    [NODE_CALL] = "call",
    [NODE_CONSTRUCT] = "construct",
    [NODE_SUBSCRIPT] = "at",
    [NODE_MEMBER] = "member",
    [NODE_CAST] = "cast",
    [NODE_SIZEOF] = "sizeof",
    [NODE_NEW] = "new",
    [NODE_DELETE] = "delete",
    [NODE_BRACES] = "braces",
    [NODE_PARENS] = "parens",
    [NODE_LAMBDA] = "lambda",
    [NODE_BLOCK] = "block",
    [NODE_IF] = "if",
    [NODE_WHILE] = "while",
    [NODE_DO] = "do",
    [NODE_FOR] = "for",
    [NODE_RANGE_FOR] = "each",
    [NODE_SWITCH] = "switch",
    [NODE_CASE] = "case",
    [NODE_LABEL] = "label",
    [NODE_GOTO] = "goto",
    [NODE_BREAK] = "break",
    [NODE_CONTINUE] = "continue",
    [NODE_RETURN] = "return",
    [NODE_GROUP] = "group",
    [NODE_VARIABLE] = "var",
    [NODE_BINDING] = "binding",
    [NODE_FUNCTION] = "function",
    [NODE_TYPEDEF] = "typedef",
    [NODE_CLASS] = "class",
    [NODE_ENUM] = "enum",
    [NODE_TEMPLATE] = "template",
    [NODE_NAMESPACE] = "namespace",
    [NODE_USING] = "using",
    [NODE_STATIC_ASSERT] = "static_assert",
    [NODE_UNSUPPORTED] = "unsupported",
    [NODE_SETTING] = "setting",
    [NODE_OPTION] = "option",
    [NODE_CLASSIFICATION] = "classification",
    [NODE_RANGE] = "range",
    [NODE_PARTITION] = "partition",
    [NODE_AGGREGATION] = "aggregation",
    [NODE_PARAMETER] = "parameter",
    [NODE_EXTEND] = "extend",
    [NODE_ENTITY] = "entity",
    [NODE_EVENT] = "event",
    [NODE_HOOK] = "hook",
    [NODE_LINK] = "link",
    [NODE_SET] = "set",
    [NODE_TABLE] = "table",
    [NODE_DIMENSION] = "dimension",
    [NODE_MEASURES] = "measures",
    [NODE_MEASURE] = "measure",
    [NODE_LISTING] = "listing",
    [NODE_IMPORT] = "import",
};

static const char *const OPERATOR_NAMES[] = {"",       "+",     "-",  "*",           "/",       "%",  "&",
                                             "|",      "^",     "<<", ">>",          "==",      "!=", "<",
                                             "<=",     ">",     ">=", "&&",          "||",      ",",  "plus",
                                             "negate", "!",     "~",  "dereference", "address", "++", "--",
                                             "post++", "post--"};

static const char *const BUILTIN_NAMES[] = {"void",   "bool",  "char",   "schar",   "uchar", "short",
                                            "ushort", "int",   "uint",   "long",    "ulong", "llong",
                                            "ullong", "float", "double", "ldouble", "auto"};

static inline void write_node(Buf *out, const Node *node);

static inline void write_nodes(Buf *out, Nodes nodes) {
    FOR_EACH (node, nodes) {
        buf_puts(out, node > nodes.items ? " " : "");
        write_node(out, *node);
    }
}

static inline void write_name(Buf *out, const Node *node) {
    if (node->a)
        write_node(out, node->a);
    buf_printf(out, "%s%s", node->a || node->flags & FLAG_GLOBAL ? "::" : "", node->name);
    if (node->flags & FLAG_TEMPLATE_ID) {
        buf_putc(out, '<');
        write_nodes(out, node->list);
        buf_putc(out, '>');
    }
}

static inline void write_branch(Buf *out, const Node *node) {
    bool has_operator = node->kind == NODE_UNARY || node->kind == NODE_BINARY || node->kind == NODE_ASSIGN;
    buf_printf(out, "(%s%s", KIND_NAMES[node->kind] ? KIND_NAMES[node->kind] : "",
               has_operator ? OPERATOR_NAMES[node->op] : "");
    if (node->name)
        buf_printf(out, " %s", node->name);
    if (node->kind == NODE_EVENT || node->kind == NODE_HOOK ||
        (node->kind == NODE_PARAMETER && node->op == SYNTAX_CUMRATE))
        buf_printf(out, " %d", (int)node->integer);
    const Node *parts[] = {node->a, node->b, node->c, node->d};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i]) {
            buf_putc(out, ' ');
            write_node(out, parts[i]);
        }
    }
    buf_puts(out, node->list.count ? " [" : "");
    write_nodes(out, node->list);
    buf_puts(out, node->list.count ? "])" : ")");
}

static inline void write_node(Buf *out, const Node *node) {
    buf_printf(out, "%s%s%s", node->external ? node->external : "", node->external ? "=>" : "",
               node->flags & FLAG_CONST ? "const-" : "");
    switch (node->kind) {
    case NODE_NAME: write_name(out, node); break;
    case NODE_BUILTIN_TYPE: buf_puts(out, BUILTIN_NAMES[node->op]); break;
    case NODE_INTEGER:
    case NODE_REAL: buf_puts(out, node->name); break;
    case NODE_STRING: buf_printf(out, "'%s'", node->name); break;
    default: write_branch(out, node); break;
    }
    buf_puts(out, node->flags & FLAG_MARGIN ? "+" : node->flags & FLAG_ARRAY ? "[]" : "");
}

// `files` holds a path and a text in turn, up to a NULL.
static inline Parsed *parse_files(const char *const *files) {
    Parsed *parsed = mem_alloc(sizeof(Parsed));
    Model *model = parsed->model = model_new();
    model->sources.arena = &model->arena;
    model->sources.frozen = true;
    for (; *files; files += 2)
        sources_add(&model->sources, files[0], files[1], strlen(files[1]), SOURCE_MODEL);
    parsed->parsed = parse_model(&parsed->arena, model, NULL, &parsed->program, &parsed->diags);
    return parsed;
}

static inline Parsed *parse_module(const char *text) {
    return parse_files((const char *[]){"m.mpp", text, NULL});
}

static inline void parsed_free(Parsed *parsed) {
    model_free(parsed->model);
    diags_free(&parsed->diags);
    arena_free(&parsed->arena);
    mem_free(parsed);
}

// Those of the nodes that are not the library's.
static inline Nodes own_nodes(Parsed *parsed, Nodes nodes) {
    Nodes own = {0};
    FOR_EACH (node, nodes)
        if (sources_file(&parsed->model->sources, (*node)->pos.file)->origin == SOURCE_MODEL)
            VEC_PUSH(&parsed->arena, &own, *node);
    return own;
}

// The messages as "line: text", between semicolons, or else the trees of `nodes`.
static inline const char *outcome(Parsed *parsed, Nodes nodes) {
    Buf out = {.arena = &parsed->arena};
    FOR_EACH (diag, parsed->diags.list)
        buf_printf(&out, "%s%d: %s", out.length ? "; " : "", diag->line, diag->message);
    if (!out.length)
        write_nodes(&out, nodes);
    return buf_text(&out);
}

typedef struct {
    const char *source, *expected;
} Example;

static inline bool agrees(const Example *example, const char *actual) {
    bool same = strcmp(actual, example->expected) == 0;
    if (!same)
        (void)fprintf(stderr, "%s\n  expected %s\n  but got  %s\n", example->source, example->expected, actual);
    return same;
}

// Each source is a module, whose islands and code are written in that order.
static inline bool modules_agree(const Example *examples, size_t count) {
    bool all = true;
    for (size_t i = 0; i < count; i++) {
        Parsed *parsed = parse_module(examples[i].source);
        Nodes nodes = own_nodes(parsed, parsed->program.islands), code = own_nodes(parsed, parsed->program.code);
        FOR_EACH (node, code)
            VEC_PUSH(&parsed->arena, &nodes, *node);
        all &= agrees(&examples[i], outcome(parsed, nodes)) && parsed->parsed == !parsed->diags.errors;
        parsed_free(parsed);
    }
    return all;
}
