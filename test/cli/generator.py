"""Makes a valid model from a seed: random attributes, events, arithmetic, control flow and tables.

What it writes is defined in C++: nothing overflows a signed type or divides by zero, a draw stands in a statement of
its own, and every value that a table takes is finite.
"""
import random

LEVELS = ("LOW", "MIDDLE", "HIGH")
PRELUDE = """
classification LEVEL { LOW, MIDDLE, HIGH };
range STEP { -2, 2 };
partition STAGE { 1, 2.5, 6 };
parameters { double Factor; int Offset; double ByLevel[LEVEL]; };
double Tame(double x) { return x != x ? 0 : x > 50 ? 50 : x < -50 ? -50 : x; }
struct Pair { int whole; double part; double Sum() const { return whole + part; } };
void Swap(double &a, double &b) { double kept = a; a = b; b = kept; }
"""
DATA = "double Factor = 1.25; int Offset = 3; double ByLevel[LEVEL] = { 0.5, -1, 2 };"
DERIVED = (
    "duration({o}, {k})", "weighted_duration({v})", "weighted_duration({o}, {k}, {v})",
    "active_spell_duration({o}, {k})",
    "completed_spell_duration({o}, {k})", "active_spell_delta({o}, {k}, {v})", "completed_spell_delta({o}, {k}, {v})",
    "entrances({o}, {k})", "exits({o}, {k})", "changes({o})", "value_at_latest_change({o}, {v})",
    "value_at_first_entrance({o}, {k}, {v})", "value_at_exits({o}, {k}, {v})", "duration_counter({o}, {k}, 0.75)",
    "duration_trigger({o}, {k}, 0.5)", "undergone_entrance({o}, {k})",
)
STATISTICS = ("{}", "value_in({})", "value_out({})", "nz_delta({})", "delta2({})", "max_value_out({})", "min_delta({})",
              "variance(value_out({}))", "P50(value_out({}))", "sum(value_in(event({})))")


class Generator:
    def __init__(self, seed: int, time_based: bool):
        self.chance = random.Random(seed)
        self.time_based = time_based
        self.names = self.streams = 10
        self.functions: list[str] = []
        # What the code being written can read, and what it can assign.
        self.reals: list[str] = []
        self.wholes: list[str] = []
        self.truths: list[str] = []
        self.targets: list[tuple[str, str]] = []

    def name(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def draw(self) -> str:
        self.streams += 1
        return f"RandUniform({self.streams})"

    def expand(self, forms: list[str], depth: int) -> str:
        """In a form, R, W and T stand for a real, a whole number of at most five digits, and a truth."""
        parts = {"R": self.real, "W": self.whole, "T": self.truth}
        first, *rest = self.chance.choice(forms).split("$")
        return "(" + first + "".join(parts[part[0]](depth - 1) + part[1:] for part in rest) + ")"

    def real(self, depth: int) -> str:
        if depth <= 0 or self.chance.random() < 0.2:
            return self.chance.choice([*self.reals, *self.reals, "Factor", "0.0", "1.0", "(-0.0)", "0.1", "2.0", "1e9"])
        calls = [f"{function}($R, $W)" for function in self.functions]
        return self.expand(["$R + $R", "$R - $R", "$R * $R", "$R / $R", "$R * $R + $R", "-$R", "double($W)", "$R * $W",
                            "$T ? $R : $R", "fabs($R)", "sqrt(fabs($R))", "exp(Tame($R))", "floor($R)", "fmin($R, $R)",
                            "double(float(Tame($R)) * 0.1f)", "ByLevel[abs($W) % 3]", "Pair{$W, $R}.Sum()",
                            *calls], depth)

    def whole(self, depth: int) -> str:
        if depth <= 0 or self.chance.random() < 0.2:
            return self.chance.choice([*self.wholes, *self.wholes, "Offset", "0", "1", "(-1)", "2", "255", "(-32768)"])
        return self.expand(["($W + $W) % 40000", "($W - $W) % 40000", "$W * $W % 1009", "$W / ($W | 1)", "$W % 8",
                            "$W & $W", "short($W ^ $W)", "$W >> ($W & 7)", "int(unsigned($W) * 2654435761u >> 20)",
                            "int((unsigned char)$W)", "int((signed char)$W)", "int(Tame($R))", "$T ? $W : $W",
                            "int(($W * 4000000000L + $W) % 977)", "int((unsigned long)$W % 1000)", "$W / 4",
                            "int($T)"], depth)

    def truth(self, depth: int) -> str:
        if self.truths and (depth <= 0 or self.chance.random() < 0.3):
            return self.chance.choice(self.truths)
        order = self.chance.choice(["<", "<=", ">", ">=", "==", "!="])
        joined = ["$T && $T", "$T || $T", "!$T"] if depth > 0 else []
        return self.expand([f"$R {order} $R", f"$W {order} $W", f"unsigned($W) {order} unsigned($W)", *joined], depth)

    def value(self, kind: str, depth: int = 3) -> str:
        if kind in ("LEVEL", "STEP"):
            return f"LEVEL(abs({self.whole(depth)}) % 3)" if kind == "LEVEL" else f"{self.whole(depth)} % 3"
        if kind == "double":
            return f"Tame({self.real(depth)})"
        return self.whole(depth) if kind == "int" else self.truth(depth)

    def declare(self, kind: str, name: str, assignable: bool = True) -> None:
        readers = {"double": self.reals, "bool": self.truths}.get(kind, self.wholes)
        readers.append(f"{'int' if readers is self.wholes else kind}({name})")
        if assignable:
            self.targets.append((kind, name))

    def local(self, kind: str, value: str) -> str:
        name = self.name("local")
        self.declare(kind, name)
        return f"{kind} {name} = {value};"

    def statement(self, depth: int) -> str:
        choice = self.chance.randrange(10 if depth > 0 else 5)
        if choice < 4:
            kind, name = self.chance.choice(self.targets)
            return f"{name} = {self.value(kind)};"
        if choice == 4:
            kind = self.chance.choice(["double", "int", "bool"])
            return self.local(kind, self.value(kind))
        if choice < 7:
            return f"if ({self.truth(2)}) {self.block(depth - 1)} else {self.block(depth - 1)}"
        if choice == 7:
            return (f"switch ({self.whole(2)} & 3) {{ case 0: {self.block(depth - 1)} case 2: {self.block(depth - 1)} "
                    f"break; default: {self.block(depth - 1)} }}")
        counter, array = self.name("i"), self.name("array")
        loop = f"double {array}[4] = {{ {self.real(1)}, {self.real(1)} }};\n"
        loop += f"for (int {counter} = 0; {counter} < ({self.whole(1)} & 3); {counter}++) {{\n"
        self.wholes.append(counter)
        loop += f"if ({self.truth(1)}) {self.chance.choice(['continue', 'break'])};\n{self.block(depth - 1)}\n"
        loop += f"{array}[{counter}] += {self.real(2)};\n"
        loop += f"Swap({array}[{counter} + 1], *({array} + ({self.whole(1)} & 3))); }}"
        self.wholes.pop()
        self.reals.append(f"{array}[{self.chance.randrange(4)}]")
        return loop

    def block(self, depth: int, first: str = "", last: str = "") -> str:
        outer = list(self.reals), list(self.wholes), list(self.truths), list(self.targets)
        lines = [self.local("double", f"8 * {self.draw()} - 4")] if first == "draw" else []
        lines += [self.statement(depth) for _ in range(self.chance.randint(1, 4))]
        lines += [f"return {self.real(2)};"] if last == "return" else []
        self.reals, self.wholes, self.truths, self.targets = outer
        return "{\n" + "\n".join(lines) + "\n}"

    def function(self) -> str:
        self.reals, self.wholes, self.truths, self.targets = ["x"], ["n"], [], [("double", "x"), ("int", "n")]
        name, body = self.name("Function"), self.block(2, last="return")
        self.functions.append(name)
        self.reals, self.wholes, self.truths, self.targets = [], [], [], []
        return f"double {name}(double x, int n) {body}"

    def derived(self, simple: list[tuple[str, str]]) -> str:
        kind, observed = self.chance.choice([pair for pair in simple if pair[0] in ("bool", "LEVEL")])
        level = self.chance.choice(LEVELS if kind == "LEVEL" else ("true", "false"))
        weight = self.chance.choice([name for kind, name in simple if kind == "double"])
        return self.chance.choice(DERIVED).format(o=observed, k=level, v=weight)

    def table(self, simple: list[tuple[str, str]], identities: list[tuple[str, str]]) -> str:
        axes = [name for kind, name in simple + identities if kind in ("bool", "LEVEL", "STEP")]
        chosen = self.chance.sample([*axes, "self_scheduling_split(age, STAGE)"], self.chance.randint(0, 2))
        numbers = [name for kind, name in simple + identities if kind in ("double", "int")]
        measures = [self.chance.choice(STATISTICS).format(self.chance.choice([*numbers, self.derived(simple)]))
                    for _ in range(3)]
        condition = f"[{self.chance.choice(self.truths)[5:-1]}]" if self.chance.random() < 0.4 else ""
        dimensions = "".join(f"{axis}{self.chance.choice(['', '+'])} * " for axis in chosen)
        body = f"{dimensions}{{ unit, duration(), {', '.join(measures)} }}"
        return f"table Person {self.name('Table')} {condition} {{ {body} }};"

    def event(self) -> str:
        name = self.name("Event")
        wait = self.chance.choice([f"-log({self.draw()}) * 3", "1", f"0.5 + fabs(Tame({self.real(2)}))"])
        return (f"entity Person {{ event time{name}, {name}, {self.chance.randrange(3)}; }};\n"
                f"TIME Person::time{name}() {{ double wait = {wait}; "
                f"return {self.truth(1)} || {self.truth(1)} ? WAIT(wait) : time_infinite; }}\n"
                f"void Person::{name}() {self.block(2, first='draw')}")

    def population(self, simple: list[tuple[str, str]]) -> str:
        """People who meet through a set, keep a link, and are replaced when they die."""
        number, flag = (next(name for kind, name in simple if kind == wanted) for wanted in ("double", "bool"))
        return f"""model_type time_based{self.chance.choice(['', ', just_in_time'])};
link Person.mentor Person.pupils[];
entity_set Person Mentors[{flag}];
entity Person {{ double shared = sum_over(pupils, {number}); event timeMeet, Meet; void Begin(); }};
void Add(double when) {{
    auto p = new Person(); p->initialize_attributes(); p->time = when; p->Begin(); p->enter_simulation();
}}
void Populate() {{ for (int i = 0; i < 40; i++) Add(0); }}
TIME Person::timeMeet() {{ return WAIT(-log(RandUniform(2))); }}
void Person::Meet() {{
    mentor = Mentors[{flag}]->GetRandom(RandUniform(3));
    if (RandUniform(4) < 0.2) {{ Add(time); exit_simulation(); }}
}}
table Person Pupils {{ {{ weighted_duration(shared), value_out(count(pupils)) }} }};"""

    def model(self) -> str:
        parts = [PRELUDE, *(self.function() for _ in range(2))]
        kinds = ["double", "bool", "LEVEL", *self.chance.choices(["double", "int", "bool", "STEP"], k=4)]
        simple = [(kind, self.name("simple")) for kind in kinds]
        identities: list[tuple[str, str]] = []
        for kind, name in simple:
            self.declare(kind, name)
            parts.append(f"entity Person {{ {kind} {name}; }};")
        for kind in self.chance.choices(["double", "int", "bool"], k=3):
            name, (_, left), (_, right) = self.name("identity"), *self.chance.sample(simple + identities, 2)
            value = {"double": f"Tame({left} * Factor - {right})", "int": f"{left} > {right} ? Offset : -1",
                     "bool": f"{left} < {right}"}[kind]
            parts.append(f"entity Person {{ {kind} {name} = {value}; }};")
            identities.append((kind, name))
            self.declare(kind, name, assignable=False)
        parts += [f"void Person::Begin() {self.block(1, first='draw')}", *(self.event() for _ in range(3))]
        parts += [self.table(simple, identities) for _ in range(3)]
        return "\n".join([*parts, self.population(simple) if self.time_based else "", ""])


def generate(seed: int, time_based: bool) -> str:
    """A module for the framework of the language tests. DATA holds its parameters."""
    return Generator(seed, time_based).model()
