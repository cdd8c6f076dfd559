"""`mgvm run --profile`. Shares are sampled, so only counts and their layout are held to values."""
import re

from support import ROOT
from workloads import WorkloadCase

# Each person ticks at 1, 2 and 3 years after entering, and dies after 5 to 15.
TICKS = """entity Person {
    range_of_ticks ticks = { 0 };
    double total = { 0 };
    event timeTickEvent, TickEvent;
};
range range_of_ticks { 0, 3 };
void Person::Begin() {}
TIME Person::timeTickEvent() { return ticks < 3 ? WAIT(1) : time_infinite; }
void Person::TickEvent() {
    for (int i = 0; i < 3000; i++) total += sqrt(total + i);
    ticks = ticks + 1;
}
table Person ByTicks { ticks * { unit, total } };
"""
CASES = 200


class Profile(WorkloadCase):
    def profile(self, model, *arguments):
        done = self.succeeds("run", model, "--profile", *arguments, "-o", self.work / "profiled")
        return done.stdout + done.stderr

    def test_counts_by_event_table_and_entity(self):
        report = self.profile(self.model(TICKS))
        self.assertRegex(report, rf"% +{3 * CASES} +{4 * CASES} +Person.TickEvent\n")
        self.assertRegex(report, rf"% +{CASES} +{CASES} +Person.DeathEvent\n")
        self.assertRegex(report, rf"% +{5 * CASES} +ByTicks\n")  # on entering, after each tick, and on leaving
        self.assertRegex(report, rf"100.0% +(\d+) +1 +Person: \1 bytes each, {CASES} entered")

    def test_the_busiest_function_and_line_come_first(self):
        report = self.profile(self.model(TICKS))
        self.assertRegex(report, r"function\n.*Person::TickEvent\n")
        busiest = re.search(r"line\n +[\d.]+% +(\d+) +code/Main.mpp:10: for", report)
        self.assertTrue(busiest, report)
        self.assertGreater(int(busiest[1]), 3 * CASES * 3000)

    def test_it_says_why_cases_run_in_turn(self):
        counting = "int earlier;\nvoid Person::Begin() { earlier++; }\ntable Person All { { unit } };"
        report = self.profile(self.model(counting))
        self.assertRegex(report, r"one thread: .*Begin may change 'earlier'.*Main.mpp:2")
        independent = TICKS + "options lifecycle_attributes = Person;\ntable Person Steps { { lifecycle_counter } };"
        self.assertNotIn("runs on one thread", self.profile(self.model(independent)))

    def test_it_changes_no_result(self):
        """A profile also runs each instruction by itself, so this holds joined sequences to their plain steps."""
        runs = {"models/LifeCourse": "SimulationCases=500", "models/Village": "Settlers=200",
                "models/Epidemic": "Residents=500", "bench/models/Census": "SimulationCases=200",
                "bench/models/Pension": "SimulationCases=20", "bench/models/Rumour": "People=1500",
                "bench/models/Survival": "SimulationCases=2000"}
        for model, size in runs.items():
            with self.subTest(model):
                self.profile(ROOT / model, "--set", size)
                tables = list(self.run_to("plain", "--set", size, model=ROOT / model).glob("*.csv"))
                self.assertTrue(tables)
                for table in tables:
                    self.assertEqual(table.read_bytes(), (self.work / "profiled" / table.name).read_bytes())
