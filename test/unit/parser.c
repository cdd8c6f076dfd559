// The trees of code and islands, with C++'s ambiguities settled, and the messages for what is not either.
#include "test/unit/syntax.h"

static const char CONTEXT[] = "range R {0, 1}; typedef int T; template <class U> struct Box {};\n"
                              "template <class U> U twice(U); void f() { %s }";

static const Example STATEMENTS[] = {
    {"a = b = c + d * e - f;", "(assign a (assign b (- (+ c (* d e)) f)))"},
    {"a || b && c | d ^ e & f == g < h << i;", "(|| a (&& b (| c (^ d (& e (== f (< g (<< h i))))))))"},
    {"a ? b : c ? d : e += 1, -*p++;", "(, (? a b (? c d (assign+ e 1))) (negate (dereference (post++ p))))"},
    {"a >> b > c; a < b >> c;", "(> (>> a b) c) (< a (>> b c))"},
    {"not a and b;", "(&& (! a) b)"},
    {"p->a.b[1](2, {3});", "(call (at (member (member p a) b) 1) [2 (braces [3])])"},

    // A declaration or an expression
    {"T *p; a *q;", "(var p (pointer T)) (* a q)"},
    {"Unknown u; Unknown *p = 0;", "(var u Unknown) (var p (pointer Unknown) 0)"},
    {"R r(1), s(T), t{2};", "(var r R (parens [1])) (function s (taking R [(var T)])) (var t R (braces [2]))"},
    {"T(1); T(*p); T (*q)[2];", "(call T [1]) (call T [(dereference p)]) (var q (pointer (array T 2)))"},
    {"int x(int(y)), *a[2][3];",
     "(var x int (parens [(construct int [y])])) (var a (array (array (pointer int) 3) 2))"},
    {"unsigned const long int long n; char *const p;", "(var n const-ullong) (var p const-(pointer char))"},
    {"if (T *p = g()) ; while (a && b) ;", "(if (var p (pointer T) (call g)) (block)) (while (&& a b) (block))"},

    // A cast or parentheses
    {"(T)-x; (a)-x; (Unknown)x; (Unknown *)&x;",
     "(cast T (negate x)) (- a x) (cast Unknown x) (cast (pointer Unknown) (address x))"},
    {"{ int T; (T)-x; } (T)-x;", "(block [(var T int) (- T x)]) (cast T (negate x))"},
    {"for (int real;;) (real)*x; (real)*x;", "(for (* real x) (var real int)) (cast real (dereference x))"},
    {"sizeof(int) * 2; sizeof(T) * 2; sizeof *p;", "(* (sizeof int) 2) (* (sizeof T) 2) (sizeof (dereference p))"},
    {"if (T) x = 1; static_cast<R>(x);", "(if T (assign x 1)) (cast static_cast R x)"},

    // A template or comparisons
    {"Box<Box<const T *>> b;", "(var b Box<Box<(pointer const-T)>>)"},
    {"g(a < b, c > (d)); g(twice<b>(d));", "(call g [(< a b) (> c d)]) (call g [(call twice<b> [d])])"},
    {"min < a && b > (c);", "(&& (< min a) (> b c))"},
    {"int twice; g(twice < a, b > (c));", "(var twice int) (call g [(< twice a) (> b c)])"},
    {"std::unknown<double(int), (1 > 2)> u;", "(var u std::unknown<(taking double [(var int)]) (> 1 2)>)"},
    {"x.get<int>(); p->~T();", "(call (member x get<int>)) (call (member p ~))"},

    {"if (a) if (b) x; else y;", "(if a (if b x y))"},
    {"if (int i = 1; i) ;", "(if i (block) (var i int 1))"},
    {"for (int i, j; i; i++) continue;", "(for i (continue) (post++ i) (group [(var i int) (var j int)]))"},
    {"for (auto &[k, v] : m) break;", "(each m (break) (binding (reference auto) [k v]))"},
    {"switch (a) { case R::min: default: out: goto out; }",
     "(switch a (block [(case R::min (case (label out (goto out))))]))"},
    {"do x; while (y); return {};", "(do y x) (return (braces))"},
    {"new int *[n][2]; new (p) T(*q); delete[] p;",
     "(new (array (pointer int) 2) n) (new T (parens [(dereference q)]) p) (delete p)[]"},
    {"[&, a](int i) mutable -> T { i; }(1);", "(call (lambda (taking T [(var i int)]) (block [i]) [(var a)]) [1])"},
    {"\"a\\x41\" \"\\101\\n\" R\"x(\\n)\")x\"; __func__;", "'aAA\n\\n)\"' 'f'"},
    {"int table, event = file + range;", "(var table int) (var event int (+ file range))"},

    {"try { a; } catch (const T &) { b; } throw 1; typeid(a).name(); asm volatile(\"\"); a.*b;",
     "(unsupported try and catch) (unsupported throw) (call (member (unsupported typeid) name)) (unsupported asm) "
     "(unsupported a pointer to a member)"},
};

static const Example DECLARATIONS[] = {
    {"struct S : public B { S(int i) : a(i), b{2} {} ~S(); operator int() const; int operator[](int) const; } s;",
     "(class S (group [B]) [(function S (taking [(var i int)]) (block) [(var a (parens [i])) (var b (braces [2]))]) "
     "(function ~ (taking)) (function operator const-(taking int)) "
     "(function operator[] const-(taking int [(var int)]))]) (var s S)"},
    {"S::S(void) {} S::~S() {} int S::n = 1;",
     "(function S (taking) (block) S) (function ~ (taking) (block) S) (var n int 1 S)"},
    {"typedef struct S { int a : 3; } S; typedef double (*F)(int);",
     "(class S [(unsupported a bit-field)]) (typedef F (pointer (taking double [(var int)])))"},
    {"enum class E : char { A, B = 2, };", "(enum E char [(var A) (var B 2)])"},
    {"template <class U, int N = 2> using V = U[N];", "(template (typedef V (array U N)) [(var U) (var N int 2)])"},
    {"template <const char *S, typename U = int *> struct A;",
     "(template (class A) [(var S (pointer const-char)) (var U (pointer int))])"},
    {"template <class... U> void g(U... u) {} int after;", "(unsupported a variadic template) (var after int)"},
    {"namespace a::b { extern \"C\" { [[nodiscard]] auto g() noexcept -> int; } }",
     "(namespace a [(namespace b [(function g (taking int))])])"},
    {"namespace mm { int g(); } using namespace mm; int mm::g() {}",
     "(function g (taking int)) (function g (taking int) (block))"},
    {"string S_HELLO; string name = \"x\";", "(setting string [S_HELLO]) (var name string 'x')"},
};

static const Example ISLANDS[] = {
    {"#if 0\nrange R {-1, 2}; int hidden;\n#endif\nint shown;", "(range R (negate 1) 2) (var shown int)"},
    {"classification C { A, // a comment that ends in \\\n Second => B };", "(classification C [A Second=>B])"},
    {"partition P {-1, 2.5}; aggregation A, B {a, b};", "(partition P [(negate 1) 2.5]) (aggregation A B [a b])"},
    {"options a = on b = 1; time_type unsigned short; version 1, 2;",
     "(option a on) (option b 1) (setting time_type ushort) (setting version [1 2])"},
    {"parameters { cumrate [2] a[X] N => [bool]; model_generated TIME order; double file = (2){1, 2}; };",
     "(parameter a 2 [X N=>bool]) (parameter order TIME) (parameter file double (braces))"},
    {"actor P { int filter = {TRUE}, count; event t, e, time_keeping; hook f, trigger_changes(x), 2; void g(P *p); };",
     "(entity P [(var filter int (braces [true])) (var count int) (event e 254 t) (hook f 2 (call trigger_changes "
     "[x])) "
     "(function g (taking void [(var p (pointer P))]))])"},
    {"actor P { bool b = queue < 1 || a > 2; std::vector<int> v; };",
     "(entity P [(var b bool (|| (< queue 1) (> a 2))) (var v std::vector<int>)])"},
    {"link A.x[] B.y; link A.z;", "(link A::x[] B::y) (link A::z)"},
    {"entity_set P s[a] filter (b) && c order d;", "(set s P (&& b c) d [(dimension a)])"},
    {"table sparse P T [bool f = a] { a+ * { unit, M => event(x) * 2 } * l->b };",
     "(table T P (var f bool a) (group [sparse]) [(dimension a)+ "
     "(measures [(measure unit) M=>(measure (* (call event [x]) 2))]) (dimension (member l b))])"},
    {"table P { { unit } };", "(table X1 P (group) [(measures [(measure unit)])])"},
    {"hide (a, b); dependency a, \"m.mpp\"; track P [, f] { a };",
     "(listing [a b]) (listing [a 'm.mpp']) (listing P f [a])"},
    {"import p (M.T) sample_dimension = on; extend_parameter p q;", "(import p M::T) (extend p q)"},
};

static const Example MISTAKES[] = {
    {"void f() {\n int a = 1\n a = ;\n g(a b);\n if a { b; } else { c; }\n return\n}",
     "2: expected ';' before 'a'; 3: expected an expression before ';'; 4: expected ')' before 'b'; "
     "5: expected '(' before 'a'; 6: expected ';' before '}'"},
    {"void f() {\n g((1);\n}\nvoid h() {\n a];\n}\nint 1;",
     "2: this '(' is never closed: expected ')'; 5: this ']' has no '['; 7: expected a name before '1'"},
    {"void f() {\n    if (a) {\n        b;\n    c;\n}\nvoid g() {\n}", "2: this '{' is never closed: expected '}'"},
    {"void f() {\n    if (a)\n        b;\n    }\n}",
     "5: this '}' has no '{'; 4: by its indentation, this may be the '}' that lacks a '{'"},
    {"struct S {}\nvoid f() {}", "1: expected ';' before 'void'"},
    {"void f() {\n a = \"b;\n}\nvoid g() { a @ b; }",
     "2: this quotation mark is never closed; 4: the character '@' has no meaning here"},
    {"int a = 09, b = 1.2.3, c = 18446744073709551616; short long d;",
     "1: '09' is not a number: a leading 0 makes it octal; 1: '1.2.3' is not a number; "
     "1: '18446744073709551616' is too large for any integer type; 1: these words do not make a type"},
    {"void f() {}\nage = 1;\nif (age) { f(); }",
     "2: this statement is outside any function; 3: this statement is outside any function"},
    {"P::Start() {}", "1: expected a type, such as void, before the function 'Start'"},
    {"classification C { A B };\nrange R { 1, 2 }\nmodel_type case_based\nvoid f() {}",
     "1: expected ',' or '}' before 'B'; 2: expected ';' at the end of this declaration; "
     "3: expected ';' at the end of this declaration"},
    {"entity P {\n int a\n event t e;\n event t, e, 1.5;\n};",
     "2: expected ';' before 'event'; 3: expected ',' before 'e'; "
     "4: expected a whole number for the priority of the event, or time_keeping"},
    {"entitty P { int a; };", "1: no declaration starts with 'entitty'; did you mean 'entity'?"},
    {"entity P {\n#if 1\n int a;\n#endif\n};",
     "2: a directive cannot stand inside a declaration, which is read before preprocessing"},
};

static const struct {
    const char *spelling;
    BuiltinType type;
    double value;
} LITERALS[] = {
    {"2147483647", BUILTIN_INT, 2147483647},
    {"2147483648", BUILTIN_LONG, 2147483648.0},
    {"0x80000000", BUILTIN_UNSIGNED, 2147483648.0},
    {"4294967296u", BUILTIN_UNSIGNED_LONG, 4294967296.0},
    {"1'000LL", BUILTIN_LONG_LONG, 1000},
    {"017", BUILTIN_INT, 15},
    {"0b101", BUILTIN_INT, 5},
    {"0xEul", BUILTIN_UNSIGNED_LONG, 14},
    {"'\\377'", BUILTIN_CHAR, -1},
    {"true", BUILTIN_BOOL, 1},
    {"0.1f", BUILTIN_FLOAT, 0.1F},
    {"09e-1", BUILTIN_DOUBLE, 0.9},
    {"0x1p-2L", BUILTIN_LONG_DOUBLE, 0.25},
};

static bool statements_agree(const Example *example) {
    char text[512];
    (void)snprintf(text, sizeof text, CONTEXT, example->source);
    Parsed *parsed = parse_module(text);
    Nodes body = parsed->parsed ? VEC_LAST(parsed->program.code)->b->list : (Nodes){0};
    bool same = agrees(example, outcome(parsed, body));
    parsed_free(parsed);
    return same;
}

static void literals_have_the_types_of_cpp(void) {
    for (size_t i = 0; i < COUNT_OF(LITERALS); i++) {
        char text[64];
        (void)snprintf(text, sizeof text, "auto x = %s;", LITERALS[i].spelling);
        Parsed *parsed = parse_module(text);
        EXPECT(parsed->parsed);
        const Node *node = VEC_LAST(parsed->program.code)->b;
        EXPECT(node->op == (int)LITERALS[i].type);
        EXPECT((node->kind == NODE_REAL ? node->real : (double)node->integer) == LITERALS[i].value);
        parsed_free(parsed);
    }
}

// Whatever is cut out of a model or written over it, parsing ends, and fails only with a message.
static void damaged_models_are_survived(void) {
    static const char MARKS[] = "(){}[]<>;,:*&=~#\"'/\\\n ";
    uint64_t seed = 1;
    for (int round = 0; round < 300; round++) {
        char text[1024];
        int length = snprintf(text, sizeof text, CONTEXT, STATEMENTS[choose(&seed, COUNT_OF(STATEMENTS))].source);
        length += snprintf(text + length, sizeof text - (size_t)length, "\n%s\n%s",
                           DECLARATIONS[choose(&seed, COUNT_OF(DECLARATIONS))].source,
                           ISLANDS[choose(&seed, COUNT_OF(ISLANDS))].source);
        for (int edit = 0; edit < 3; edit++)
            text[choose(&seed, (uint32_t)length)] = MARKS[choose(&seed, sizeof MARKS - 1)];
        Parsed *parsed = parse_module(text);
        EXPECT(parsed->parsed == (parsed->diags.errors == 0));
        parsed_free(parsed);
    }
}

int main(void) {
    bool all = modules_agree(DECLARATIONS, COUNT_OF(DECLARATIONS));
    all &= modules_agree(ISLANDS, COUNT_OF(ISLANDS));
    all &= modules_agree(MISTAKES, COUNT_OF(MISTAKES));
    for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++)
        all &= statements_agree(&STATEMENTS[i]);
    EXPECT(all);
    literals_have_the_types_of_cpp();
    damaged_models_are_survived();
    return 0;
}
