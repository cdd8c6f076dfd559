"""The limits of docs/limits.md past the parser, and the guards of a running model, all within 2 GB of address space."""
import json
import resource
import signal
import unittest
from pathlib import Path

from support import read_table
from workloads import SANITIZED, Arguments, WorkloadCase, limited

# AddressSanitizer reserves terabytes.
TWO_GB = None if SANITIZED else limited(resource.RLIMIT_AS, 2 << 30)


class LimitCase(WorkloadCase):
    def is_refused(self, model: Path, *words: str, arguments: Arguments = ()) -> None:
        self.ends(self.start("run", model, *arguments, "-o", "out", limit=TWO_GB), 1, *words)
        self.assertFalse((self.work / "here/out").exists())


class SizeTest(LimitCase):
    WIDE = "range WIDE { 0, 99999 };"

    def test_a_model_runs_on_many_threads(self) -> None:
        many = ("--set", "SimulationCases=300000", "--threads", "16")
        self.ends(self.start("run", self.doing(""), *many, limit=TWO_GB), 0)

    def test_cells_of_a_parameter(self) -> None:
        self.is_refused(self.doing("", self.WIDE + "parameters { double Vast[WIDE][WIDE]; };"), "Main.mpp:1:", "Vast",
                        "limit is 100000000")

    def test_all_parameters_together(self) -> None:
        parameters = "".join(f"derived double Big{i}[WIDE][SOME];" for i in range(3))
        self.is_refused(self.doing("", self.WIDE + f"range SOME {{ 0, 999 }}; parameters {{ {parameters} }};"),
                        "Main.mpp:1:", "Big2", "2 GB")

    def test_cells_of_a_table_and_of_a_set(self) -> None:
        entity = self.WIDE + "entity Person { WIDE x; WIDE y; };"
        for vast in "table Person Vast { x * y * { unit } };", "entity_set Person Vast[x][y];":
            self.is_refused(self.doing("", entity + vast), "Main.mpp:1:", "Vast", "limit is 100000000")

    def test_repeaters(self) -> None:
        declared = "parameters { double Few[bool]; };"
        self.is_refused(self.doing("", declared, "double Few[bool] = { (4000000000) { (4000000000) { (9) 1 } } };"),
                        "Main.dat:1:", "Few has 2 cells")
        self.is_refused(self.doing("", declared, f"double Few[bool] = {'(1)' * 100000} 1;"), "Main.dat:1:", "200")

    def test_nesting_of_a_scenario(self) -> None:
        self.is_refused(self.doing(""), "deep.json:1:", "1000", arguments=(self.write("deep.json", "[" * 100000),))

    def test_arrays_in_code(self) -> None:
        self.is_refused(self.doing("vast[1] = 1; age = vast[case_id];", "double vast[1000000000];"), "Main.mpp:1:",
                        "2 GB")
        self.is_refused(self.doing("double vast[100000000]; vast[case_id] = 1; age = vast[0];"), "Begin", "16 MB")

    def test_open_files(self) -> None:
        self.is_refused(self.doing('for (;;) fopen("../Model/code/Main.mpp", "r");'), "Main.mpp:3:", "limit of 1000")

    def test_call_depth(self) -> None:
        self.is_refused(self.doing("age = Spiral(1);", "int Spiral(int n) { return Spiral(n + 1) * Spiral(n + 2); }"),
                        "Main.mpp:1:", "'Spiral'", "200000")

    def test_one_vast_block(self) -> None:
        self.is_refused(self.doing("age = *new double[1L << 40];"), "Main.mpp:3:", "out of memory", "limited to")

    @unittest.skipIf(SANITIZED, "it would take the computer's memory")
    def test_growth_without_end(self) -> None:
        self.is_refused(self.doing("for (;;) age = *new double[100000];"), "Main.mpp:3:", "out of memory", "limited to")

    @unittest.skipIf(SANITIZED, "it would take the computer's memory")
    def test_a_table_within_the_limit_but_not_within_memory(self) -> None:
        model = self.doing("", self.WIDE + "range SOME { 0, 899 }; entity Person { WIDE x; SOME y; };"
                           "table Person Large { x * y * { unit } };")
        self.is_refused(model, "Main.mpp:1:", "'Large' has 90000000 cells", "out of memory")

    def test_counts_are_64_bits_wide(self) -> None:
        """A member's share of five billion cases, and a case's number. Only one is run."""
        model = self.doing("", "parameters { derived double Share; }; parameters_to_tables Share;"
                           "void PreSimulation() { Share = fmk::all_cases; }")
        self.ends(self.start("run", model, "--set", "SimulationCases=5000000000", "--members", "2", "--set",
                             f"SimulationSeed={2**31 + 1}", "-o", self.work / "out"), 0)
        self.assertEqual(list(read_table(self.work / "out/Share.csv").values()), [5e9])
        record = json.loads((self.work / "out/run.json").read_text())
        self.assertEqual(record["parameters"]["SimulationCases"], 5000000000)


class GuardTest(LimitCase):
    def test_integer_division(self) -> None:
        for statement in "age = 1 / int(case_id);", "age = 1 % case_id;", "age = 1UL / (unsigned long)case_id;":
            self.is_refused(self.doing(statement), "Main.mpp:3:", "by zero")

    def test_the_one_division_that_overflows(self) -> None:
        for least, kind in ("-2147483647 - 1", "int"), ("-9223372036854775807L - 1", "long"):
            process = self.start("run", self.doing(f"{kind} a = {least}, b = case_id - 1; age = a / b + a % b;"))
            process.communicate()
            self.assertIn(process.returncode, (0, 1))

    def test_pointers(self) -> None:
        for statement, words in (
            ("int a[4], *p = a; p[4 + case_id] = 1; age = a[0];", "outside the bounds"),
            ("int a[4] = {}, *p = a + 1; age = *(p - 2 - case_id);", "outside the bounds"),
            ("double *p = new double[3]; age = p[3];", "outside the bounds"),
            ("double *p = new double[3]; delete[] p; age = p[0];", "freed"),
            ("double *p = new double[3]; delete[] p; delete[] p;", "freed"),
            ("double *p = nullptr; age = *p;", "null"),
            ('char text[4]; strcpy(text, "too long");', "outside the bounds"),
            ("double one; memset(&one, 1, 400000000 + case_id); age = one;", "outside"),
            ("double one, other = 1; memcpy(&one, &other, 400000000 + case_id); age = one;", "outside"),
            ("std::vector<int> few(2); age = few[2];", "out of bounds"),
        ):
            with self.subTest(statement):
                self.is_refused(self.doing(statement), "Main.mpp:3:", words)

    def test_an_event_that_repeats_at_one_instant(self) -> None:
        model = self.doing("", "entity Person { event timeEchoEvent, EchoEvent; }; "
                           "TIME Person::timeEchoEvent() { return WAIT(0); } void Person::EchoEvent() {}")
        self.is_refused(model, "Main.mpp:1:", "EchoEvent", "for ever", "2000.25")

    def test_entities_that_replace_each_other_at_one_instant(self) -> None:
        model = self.doing("", "entity Person { event timeSwapEvent, SwapEvent; }; "
                           "TIME Person::timeSwapEvent() { return WAIT(0); } "
                           "void Person::SwapEvent() { (new Person())->Start(); Finish(); }")
        self.is_refused(model, "SwapEvent", "for ever")

    def test_ctrl_c_says_where_a_loop_was(self) -> None:
        for loop in "for (;;) {}", "again: goto again;", "while (age < 1) age = age * 0.5;":
            process = self.start("run", self.doing('printf("looping\\n");' + loop))
            self.assertEqual(process.stderr and process.stderr.readline(), "looping\n")
            process.send_signal(signal.SIGINT)
            self.ends(process, 130, "Main.mpp:3:", "interrupted", "case seed 1")
