"""Feedbacks that a scenario switches on: programs over pipes, and code in the model language."""
import json
import os
import signal
import subprocess
import sys

from fixtures import ScratchCase
from support import ROOT, read_table
from workloads import PROGRAM

TOWN = ROOT / "test/library/Town"
ILLNESS = ROOT / "models/IllnessDeath"
EPIDEMIC = ROOT / "models/Epidemic"

PROGRAM_TEXT = """import json, os, sys, time
def ask(**request):
    print(json.dumps(request), flush=True)
    return json.loads(sys.stdin.readline())
for line in sys.stdin:
    call = json.loads(line)
    after, reply = call["call"] == "after", {{"done": True}}
    {}
    print(json.dumps(reply), flush=True)
{}
"""


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


class FeedbackCase(ScratchCase):
    def scenario(self, *feedbacks, **keys):
        return self.write("scenario.json", {"periods": {"length": 2.5}, "feedbacks": feedbacks, **keys})

    def program(self, step, end="", **keys):
        self.write("feedback.py", PROGRAM_TEXT.format(step.replace("\n", "\n    "), end))
        return {"command": [sys.executable, "-S", "feedback.py"], **keys}

    def code(self, text, name="Feedback.mpp", **settings):
        self.write(name, text)
        return {"code": name, "settings": settings}

    def wealth(self, scenario, measure):
        results = self.run_to("results", scenario, "--allow-exec", model=TOWN)
        return read_table(results / "Wealth.csv")[measure, "all"]


class ProgramTest(FeedbackCase):
    def test_the_conversation(self):
        scenario = self.scenario(self.program("""if call["period"] == 1 and after:
    answers = [call, ask(get="sum(sets/Rich/age)"), ask(read="sets/Rich/sex"), ask(read="sets/Rich[age>99]"),
               ask(query="sets/Rich[8]/sex"), ask(set="sets/Rich/income", value=[1, 2]),
               ask(set="entities/Person/sex", value="MALE"), ask(get="count(sets/BySex[MALE][!rich])")]
    json.dump(answers, open("answers.json", "w"))""", settings={"a": [1, "b"]}))
        self.assertEqual(self.wealth(scenario, "rich_years"), 10)
        self.assertEqual(json.loads((self.work / "answers.json").read_text()), [
            {"call": "after", "member": 0, "period": 1, "start": 2002.5, "end": 2005, "settings": {"a": [1, "b"]}},
            {"value": 148}, {"values": [0, 1]}, {"values": []},
            {"matches": [{"path": "sets/Rich[8]/sex", "keys": {"Person": 8}, "name": "sex", "value": "MALE"}]},
            {"count": 2}, {"count": 6}, {"value": 6}])

    def test_it_can_stop_the_periods(self):
        step = 'ask(set="parameters/Base", value=call["period"])\nreply["stop"] = call["period"] == 1'
        self.assertEqual(self.wealth(self.scenario(self.program(step)), "pay"), 6 * (0 + 4 * 2))

    def test_only_the_command_line_lets_it_start(self):
        self.refused(["--allow-exec", sys.executable], self.scenario(self.program("open('ran', 'w')")), model=TOWN)
        self.refused(["--allow-exec", "some.so"], self.scenario({"library": "some.so"}), model=TOWN)
        self.assertFalse((self.work / "ran").exists())

    def test_each_way_of_failing_is_told(self):
        for feedback, words in [
            (lambda: self.program("if after: sys.exit(3)"), ["status 3", "after period 0, at time 2002.5, in member"]),
            (lambda: self.program("os.kill(os.getpid(), 9)"), "died of signal 9"),
            (lambda: self.program("time.sleep(100)", timeout=0.3), "not answered within its timeout of 0.3 s"),
            (lambda: self.program("pass", "sys.exit(4)"), "status 4 after the last period"),
            (lambda: self.program("print('hello', flush=True)"), ["not valid JSON", "hello"]),
            (lambda: self.program("reply = {'error': 'no data'}"), "error: no data"),
            (lambda: self.program("ask(gett='time')"), "expected an object with"),
            (lambda: self.program("ask(get='tim')"), "did you mean 'time'?"),
            (lambda: self.program("ask(set='parameters/Bonus', value=1)"), "the model computes Bonus"),
            (lambda: {"command": ["./absent"]}, "cannot start the feedback './absent'"),
            (lambda: {"library": "absent.so"}, "cannot load the feedback"),
        ]:
            with self.subTest(words):
                self.refused(words, self.scenario(feedback()), "--allow-exec", model=TOWN)

    def test_a_program_that_writes_without_reading_is_no_deadlock(self):
        flood = self.program("""while True: print('{"query": "//*"}')""", timeout=2)
        self.refused("not read its input within", self.scenario(flood), "--allow-exec", model=TOWN)

    def test_ctrl_c_ends_the_program_too(self):
        scenario = self.scenario(self.program("print(os.getpid(), file=sys.stderr, flush=True)\ntime.sleep(100)"))
        with subprocess.Popen([PROGRAM, "run", TOWN, scenario, "--allow-exec"], stderr=subprocess.PIPE) as run:
            program = int(run.stderr.readline())
            run.send_signal(signal.SIGINT)
            self.assertEqual(run.wait(), 130)
        self.assertRaises(ProcessLookupError, os.kill, program, 0)


class CodeTest(FeedbackCase):
    def test_parameters_settings_and_globals(self):
        """Pay comes at 2002, 2004, 2006, 2008 and 2010, in the periods 0, 1, 2, 3 and 3."""
        feedback = self.code("""int calls;
            void BeforePeriod(int period, double start, double end) {
                if (on && label[1] == '"' && end - start == 2.5 && period == calls++)
                    Base = bases[period] * factor;
            }""", on=True, label='a"b', bases=[1, 2, 3, 4], factor=10)
        self.assertEqual(self.wealth(self.scenario(feedback), "pay"), 6 * 2 * (10 + 20 + 30 + 40 + 40))

    def test_tables_so_far_and_stopping(self):
        feedback = self.code("""void AfterPeriod() {
            if (GetTableValue("Wealth.years", 2) < 30) return;
            Threshold = 0;
            StopPeriods();
        }
        void BeforePeriod(int period) { if (period > 1) Threshold = 1e9; }""")
        self.assertEqual(self.wealth(self.scenario(feedback), "rich_years"), 2 * 5 + 6 * 5)

    def test_attributes(self):
        feedback = self.code("""void AfterPeriod() {
            for (int i = 0; i < BySex[FEMALE]->Count(); i++) {
                auto woman = BySex[FEMALE]->Item(i);
                if (woman->age >= 67.5) woman->income = 9000;
            }
        }""")
        self.assertEqual(self.wealth(self.scenario(feedback), "rich_years"), 2 * 10 + 5 + 2.5)

    def test_the_library_and_a_parameter_as_it_first_was(self):
        feedback = self.code("""#include <vector>
            std::vector<int> history;
            void BeforePeriod() {
                static double first = Base;
                history.push_back(Rich->Count());
                Base = first * history.size();
                Favoured = FEMALE;
            }""")
        self.assertEqual(self.wealth(self.scenario(feedback), "pay"), 6 * 10 * (1 + 2 + 3 + 4 + 4))

    def test_several_run_in_order(self):
        first = self.code("void BeforePeriod() { Base = 1; }", "First.mpp")
        second = self.code("void BeforePeriod() { Base *= times; }", "Second.mpp", times=3)
        self.assertEqual(self.wealth(self.scenario(first, second), "pay"), 6 * 5 * 6)

    def test_whole_runs_are_iterated(self):
        feedback = self.code("""void AfterPeriod() {
            if (GetTableValue("Lifetime.episodes") > 0.5) OnsetHazard /= 2; else StopPeriods();
        }""")
        # An onset of h gives 11 h / (1.1 + h) episodes: 0.92 at 0.1, and 0.48 at 0.05.
        fixed = {"SimulationCases": 40000, "DeathHazard": [0.1, 0.1], "RecoveryHazard": 1}
        iterated = self.scenario(feedback, periods={"count": 9}, parameters={**fixed, "OnsetHazard": 0.4})
        direct = self.write("direct.json", {"parameters": {**fixed, "OnsetHazard": 0.05}})
        self.assertEqual(tables(self.run_to("iterated", iterated, model=ILLNESS)),
                         tables(self.run_to("direct", direct, model=ILLNESS)))

    def test_mistakes(self):
        for text, words in [
            ("void AfterPeriod() {\n  Base = speed;\n}", ["Feedback.mpp:2:10", "speed"]),
            ("double first = Base;\nvoid AfterPeriod() {}", ["Feedback.mpp:1:16", "static variable"]),
            ("void Afterperiod() {}", "defines void BeforePeriod() or void AfterPeriod()"),
            ("parameters { int More; };\nvoid AfterPeriod() {}", ["Feedback.mpp:1", "declarations"]),
            ("void AfterPeriod() { Bonus = 1; }", ["the model computes Bonus", "'Feedback.mpp', after period 0"]),
            ("void AfterPeriod(int period) {\n  Base = 1 / period;\n}", ["Feedback.mpp:2", "zero"]),
        ]:
            with self.subTest(text):
                self.refused(words, self.scenario(self.code(text)), model=TOWN)


class ScenarioTest(FeedbackCase):
    def test_a_feedback_that_changes_nothing_changes_no_table(self):
        plain = tables(self.run_to("plain", "--members", "2", "--set", "Residents=500", model=EPIDEMIC))
        looking = self.program('ask(read="//*")\nask(set="parameters/ContactRate", value=8)')
        counting = self.code("""double seen;
            void AfterPeriod() {
                seen += Ill->Count() + (Everyone->Item(0)->status == IMMUNE) + GetTableValue("Course.prevalence", 0);
                ContactRate = 8;
            }""")
        scenario = self.scenario(looking, counting, periods={"length": 9.7}, members=2, parameters={"Residents": 500})
        self.assertEqual(tables(self.run_to("watched", scenario, "--allow-exec", model=EPIDEMIC)), plain)

    def test_results_depend_on_neither_threads_nor_the_image_and_repeat_from_their_record(self):
        options = ROOT / "examples/coupling/code.json", "--members", "3", "--set", "Residents=1000"
        self.succeeds("compile", EPIDEMIC, "-o", self.work / "model.mgb")
        first = self.run_to("first", *options, "--threads", "1", model=EPIDEMIC)
        self.assertEqual(tables(self.run_to("image", *options, "--threads", "3", model=self.work / "model.mgb")),
                         tables(first))
        self.assertEqual(tables(self.run_to("again", first / "run.json", model=EPIDEMIC)), tables(first))

    def test_a_query_sees_their_effects(self):
        scenario = self.scenario(self.code("void AfterPeriod(int period) { Base = period; }"))
        printed = self.succeeds("query", TOWN, scenario, "parameters/Bonus", "--at", "2008").stdout
        self.assertEqual(printed, "parameters/Bonus  4\n")

    def test_mistakes(self):
        code = self.code("void AfterPeriod() {}")
        self.refused("did you mean 'command'?", self.scenario({"comand": ["x"]}), model=TOWN)
        self.refused("list of words", self.scenario({"command": "python3 x.py"}), model=TOWN)
        self.refused("one of 'command', 'library' and 'code'", self.scenario({"code": "a", "library": "b"}), model=TOWN)
        self.refused("absent.mpp", self.scenario({"code": "absent.mpp"}), model=TOWN)
        self.refused("above 0", self.scenario(code, periods={"length": 0}), model=TOWN)
        self.refused("whole run", self.scenario(code), model=ILLNESS)
        self.fails("feedbacks", "sweep", TOWN, self.scenario(code), "--vary", "Base=1,2", "-o", self.work / "sweep")
