// Macros, conditionals and headers; the order of a model's files; and that the whole library parses.
#include "frontend/lex/lexer.h"
#include "stdlib/native/embedded.h"
#include "stdlib/stdlib.h"
#include "test/unit/syntax.h"

static const Example MACROS[] = {
    {"#define A B + 1\n#define B A\nint x = A;", "(var x int (+ A 1))"},
    {"#define F(a) a * G\n#define G(a) F(a)\nint x = F(2)(9);", "(var x int (* (* 2 9) G))"},
    {"#define F (1)\n#define G() 2\nint x = F + G() + G;", "(var x int (+ (+ 1 2) G))"},
    {"#define F(a, b) b(a)\nint x = F((1, 2),\n g);", "(var x int (call g [(, 1 2)]))"},
    {"#define S(a) #a\n#define X(a) S(a)\n#define N 4\nauto a = S( N  +\"\\n\"), b = X(N);",
     "(var a auto 'N +\"\\n\"') (var b auto '4')"},
    {"#define J(a, b, c) a##b##c\n#define N 4\n#define N1 7\nint x = J(N, 1, ) + J(, , 5) + J(1, ., 5);",
     "(var x int (+ (+ 7 5) 1.5))"},
    {"#define F(f, ...) g(f, ##__VA_ARGS__)\nint x = F(1) + F(1, 2, 3);",
     "(var x int (+ (call g [1]) (call g [1 2 3])))"},
    {"#define F(f, ...) g(f __VA_OPT__(,) __VA_ARGS__)\nint x = F(1) + F(1, 2);",
     "(var x int (+ (call g [1]) (call g [1 2])))"},
    {"#define HERE \\\n __LINE__\nint x = HERE;\nauto y = __FILE__;", "(var x int 3) (var y auto 'm.mpp')"},
    {"#define A 1\nint x = A;\n#undef A\nint y = A;", "(var x int 1) (var y int A)"},
    {"// continued \\\nint hidden;\nint shown;", "(var shown int)"},
    {"#define F(a) a\nint x = F(\n#if 0\n1\n#else\n2\n#endif\n);", "(var x int 2)"},
    {"#define size 1 ;\n#define T )\nstd::vector<int> v;", "(var v std::vector<int>)"},

    {"#define F(a, b) a\nint x = F(1);", "2: the macro 'F' takes 2 arguments, but is given 1"},
    {"#define F(a) a\nint x = F(1;", "2: this '(' of the macro 'F' is never closed"},
    {"#define F(a,) a\n#define G(a) #b\n#define H ## a\n#define",
     "1: expected the macro's parameters: names between commas, then ')'; "
     "2: expected a parameter of the macro after '#'; 3: '##' needs something to join on each side; "
     "4: expected the name of a macro after #define"},
};

static const Example DIRECTIVES[] = {
    {"#if 0\n#if 1\nint a;\n#else\nint b;\n#endif\n#elif 1\nint c;\n#elif 1\nint d;\n#else\nint e;\n#endif",
     "(var c int)"},
    {"#if 0\nit's prose\n#unknown\n#endif\n#ifndef X\nint a;\n#endif", "(var a int)"},
    {"#include <math.h>\n#include <Windows.h>\n#include <random>\nint a;", "(var a int)"},
    {"#if 1\n#else\n#else\n#endif\n#endif\n#if 1",
     "3: #else cannot follow #else; 5: this #endif has no #if; "
     "6: this #if is never closed: expected #endif before the end of the file"},
    {"#if 1 +\n#endif\n#if 1 / 0\n#endif\n#if 1 2\n#endif",
     "1: expected an integer in this #if; 3: division by zero in this #if; 5: expected an operator in this #if"},
    {"#defin A\n#error set  N\n#include \"none.h\"",
     "1: there is no directive #defin; did you mean 'define'?; 2: #error set N; "
     "3: cannot include 'none.h': No such file or directory"},
};

static const char *const TRUE_CONDITIONS[] = {
    "1 + 2 * 3 == 7 && (1 << 4) - 1 == 0xF",
    "-1 < 0 && -1 > 0u",
    "-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4",
    "1 || 1 / 0",
    "0 ? 1 / 0 : 1 ? 2 : 0",
    "UNKNOWN == 0 && true && 'a' == 97",
    "defined MODGEN && !defined(OPENM) && defined(INT_MAX)",
    "__has_include(<vector>) && __has_include(\"M.MPP\") && !__has_include(\"none.h\")",
    "__cplusplus >= 201703L",
};

static void conditions_hold(void) {
    for (size_t i = 0; i < COUNT_OF(TRUE_CONDITIONS); i++) {
        char text[256];
        (void)snprintf(text, sizeof text, "#if %s\nint a;\n#endif", TRUE_CONDITIONS[i]);
        EXPECT(modules_agree(&(Example){text, "(var a int)"}, 1));
    }
}

static void expect_code(const char *const *files, Dialect dialect, const char *expected) {
    Parsed *parsed = parse_files(files);
    EXPECT(agrees(&(Example){files[1], expected}, outcome(parsed, own_nodes(parsed, parsed->program.code))));
    EXPECT(parsed->program.dialect == dialect);
    parsed_free(parsed);
}

static void files_come_in_the_order_of_a_build(void) {
    expect_code(
        (const char *[]){"code/b.mpp", "#include \"SUB\\Once.h\"\nint b = N;", "code/a.ompp",
                         "use \"common.ompp\";\n#define N 1\n#include \"sub/once.h\"\nint a;", "code/sub/once.h",
                         "#pragma once\n#include \"beside.h\"", "code/sub/beside.h", "int beside;", "code/more.cpp",
                         "int more = N;", "code/custom.h", "int late;", "code/custom_early.h", "int early;", NULL},
        DIALECT_OPENMPP, "(var early int) (var late int) (var beside int) (var a int) (var b int 1) (var more int N)");
    expect_code((const char *[]){"a.mpp", "#define N 1\nint a = N;", "b.MPP", "int b = N;", "A.CPP", "left by Modgen",
                                 "ACTORS.CPP", "left by Modgen", "own.cpp", "#include \"actors.h\"\nint own;", NULL},
                DIALECT_MODGEN, "(var a int 1) (var b int N) (var own int)");
}

static uint32_t loaded_file(const Parsed *parsed, const char *path) {
    const Sources *sources = &parsed->model->sources;
    for (uint32_t file = 1; file <= (uint32_t)sources->files.count; file++) {
        const char *slash = strchr(sources_file(sources, file)->path, '/');
        if (slash && strcmp(slash + 1, path) == 0)
            return file;
    }
    return 0;
}

static void headers_load_on_demand(void) {
    Parsed *parsed = parse_module("vector<int> v; int list = a.map(1);\n#if 0\nset<int> s;\n#endif");
    EXPECT(parsed->parsed && loaded_file(parsed, "include/vector"));
    EXPECT(!loaded_file(parsed, "include/list") && !loaded_file(parsed, "include/map") &&
           !loaded_file(parsed, "include/set"));
    parsed_free(parsed);
}

static void comments_are_kept_under_any_condition(void) {
    Parsed *parsed = parse_module("//EN one\n#if 0\nauto s = \"// none\"; /* two */\n#endif");
    const Comment *comments = parser_comments(parsed->program.parser)->items;
    EXPECT(comments[0].length == 6 && memcmp(comments[0].text, "EN one", 6) == 0 && !comments[0].is_block);
    EXPECT(comments[1].length == 5 && memcmp(comments[1].text, " two ", 5) == 0 && comments[1].is_block);
    parsed_free(parsed);
}

// Each file alone, so that none leans on a header that it does not include.
static void the_library_parses(void) {
    for (size_t i = 0; i < stdlib_file_count; i++) {
        const char *path = stdlib_files[i].path;
        char text[256];
        (void)snprintf(text, sizeof text, *path == 'u' ? "use \"%s\";" : "#include <%s>", strchr(path, '/') + 1);
        EXPECT(modules_agree(&(Example){text, ""}, 1));
    }
}

// Counts the names that a file declares for models, by whether they load a header.
static void count_names(Nodes nodes, uint32_t file, int *listed, const char **unlisted) {
    FOR_EACH (at, nodes) {
        const Node *node = (*at)->kind == NODE_TEMPLATE ? (*at)->a : *at;
        if (node->pos.file != file || !node->name || node->c)
            continue;
        if (node->kind == NODE_NAMESPACE && strcmp(node->name, "std") == 0)
            count_names(node->list, file, listed, unlisted);
        else if (word_of(node->name)->demands)
            ++*listed;
        else if (strncmp(node->name, "__", 2) != 0 && strncmp(node->name, "operator", strlen("operator")) != 0)
            *unlisted = node->name;
    }
}

static void headers_on_demand_list_all_their_names(void) {
    const char *index = stdlib_file("include/on_demand.h");
    int headers = 0;
    for (size_t i = 0; i < stdlib_file_count; i++) {
        const char *path = stdlib_files[i].path, *unlisted = NULL;
        char text[256];
        (void)snprintf(text, sizeof text, "#include \"%s\"", strchr(path, '/') + 1);
        if (!strstr(index, strchr(text, '"')))
            continue;
        Parsed *parsed = parse_module(text);
        int listed = 0;
        count_names(parsed->program.code, loaded_file(parsed, path), &listed, &unlisted);
        EXPECT(agrees(&(Example){text, "none unlisted"}, unlisted ? unlisted : "none unlisted"));
        headers += listed > 0;
        parsed_free(parsed);
    }
    EXPECT(headers > 20);
}

int main(void) {
    bool all = modules_agree(MACROS, COUNT_OF(MACROS));
    all &= modules_agree(DIRECTIVES, COUNT_OF(DIRECTIVES));
    EXPECT(all);
    conditions_hold();
    files_come_in_the_order_of_a_build();
    headers_load_on_demand();
    comments_are_kept_under_any_condition();
    the_library_parses();
    headers_on_demand_list_all_their_names();
    return 0;
}
