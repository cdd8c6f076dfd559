"""Results are the same, byte for byte, on any number of threads. `make sanitize-threads` runs these for data races."""
import json
from pathlib import Path

from support import ROOT, read_table
from workloads import WorkloadCase

# Sums of these depend on their order, and the statistics are of every kind that blocks must merge.
LUCK = """
range TENTH { 0, 9 };
entity Person { double luck; TENTH tenth; };
void Person::Begin() { luck = exp(20 * RandUniform(2)); tenth = int(10 * RandUniform(3)); }
table Person Luck {
    tenth+ * { unit, duration(), value_out(luck), min_value_out(luck), variance(value_out(luck)), P50(value_out(luck)) }
};
"""

COUNTED = """
int earlier = 0;
entity Person { double number; };
void Person::Begin() { number = earlier++; }
table Person Numbers { { value_out(number), max_value_out(number) } };
"""


class Threads(WorkloadCase):
    def agree(self, model: Path, *arguments: str) -> Path:
        """Returns the results of one thread."""
        runs = [self.run_to(f"on{count}", *arguments, "--threads", count, model=model) for count in ("1", "2", "5")]
        tables = [{table.name: table.read_bytes() for table in run.glob("*.csv")} for run in runs]
        counts = [[json.loads((run / "run.json").read_text())[key] for key in ("entities", "events")] for run in runs]
        self.assertTrue(tables[0])
        for other in 1, 2:
            self.assertEqual(tables[other], tables[0])
            self.assertEqual(counts[other], counts[0])
        return runs[0]

    def test_cases_of_one_member(self):
        results = self.agree(self.model(LUCK), "--set", "SimulationCases=20001")
        self.assertEqual(read_table(results / "Luck.csv")["Expr0", "all"], 20001)

    def test_members_that_share_threads_with_their_cases(self):
        self.agree(self.model(LUCK), "--set", "SimulationCases=30000", "--members", "3")

    def test_more_members_than_cases(self):
        self.agree(self.model(LUCK), "--set", "SimulationCases=2", "--members", "4")

    def test_cases_with_many_events(self):
        self.agree(ROOT / "models/LifeCourse", "--set", "SimulationCases=3000")

    def test_members_of_a_time_based_model(self):
        self.agree(ROOT / "models/Village", "--set", "Settlers=200", "--members", "3")

    def test_cases_that_carry_state_run_in_turn(self):
        cases = 20000
        results = self.agree(self.model(COUNTED), "--set", f"SimulationCases={cases}")
        self.assertEqual(read_table(results / "Numbers.csv"),
                         {("Expr0",): cases * (cases - 1) / 2, ("Expr1",): cases - 1})

    def test_the_first_fault_is_the_one_reported(self):
        model = self.model("entity Person { int share; };\n"
                           "void Person::Begin() { share = 1 / int((case_id + 1) % 7001); }\n"
                           "table Person Shares { { value_out(share) } };")
        messages = set()
        for threads in "1", "2", "5":
            process = self.start("run", model, "--set", "SimulationCases=40000", "--threads", threads)
            messages.add(self.ends(process, 1, "Main.mpp:2:", "division by zero"))
        self.assertEqual(len(messages), 1, messages)
