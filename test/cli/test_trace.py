"""mgvm trace. The stories of Flock are worked out from its opening comment."""
import json
import shlex
import shutil
from pathlib import Path
from typing import Any

from browser import Browser
from fixtures import FLOCK, ScratchCase, rows
from support import ROOT, mgvm

LIFE_COURSE = ROOT / "models/LifeCourse"
VILLAGE = ROOT / "models/Village"
FEW = ("--set", "SimulationCases=40")

SECOND_EWE = """Flock, member 0, case 1, case seed 470583131, entity 3

0     Sheep 3 enters
        adult = true
        branded = false
        wool = 0
        step = 0
        mother = none
        lambs = none
        next StepEvent: 2
2     Sheep 3 StepEvent
        step = 1 (was 0)
        lambs = Sheep 4 (was none)
        next StepEvent: 3
3     Sheep 3 StepEvent
        wool = 2.5 (was 0)
        step = 2 (was 1)
        next StepEvent: 4
4     Sheep 3 StepEvent
        branded = true (was false)
        step = 3 (was 2)
        next StepEvent: 8
5     Sheep 4 StepEvent, at age 3
        Sheep 3: lambs = none (was Sheep 4)
8     Sheep 3 StepEvent
        step = 4 (was 3)
8     Sheep 3 leaves
"""


class TraceTest(ScratchCase):
    def story(self, *arguments: str | Path) -> Any:
        return json.loads(self.succeeds("trace", *arguments, "--json").stdout)

    def outline(self, *arguments: str | Path) -> list[tuple[float, int, str]]:
        return [(step["time"], step["entity_id"], step["kind"]) for step in self.story(*arguments)["steps"]]

    def variant(self, model: Path, file: str, old: str, new: str) -> Path:
        copy = Path(shutil.copytree(model, self.work / "the model's copy"))
        text = (copy / file).read_text()
        self.assertIn(old, text)
        (copy / file).write_text(text.replace(old, new))
        return copy

    def advised(self, text: str) -> list[str]:
        return shlex.split(text[text.index("mgvm trace"):].splitlines()[0])[1:]

    def test_an_entity_with_what_others_do_to_it(self) -> None:
        self.assertEqual(self.succeeds("trace", FLOCK, "--entity", "3").stdout, SECOND_EWE)

    def test_a_case_by_its_seed_or_its_number(self) -> None:
        self.assertEqual(self.outline(FLOCK, "--case-seed", "470583131"), [
            (0, 3, "entry"), (2, 3, "event"), (2, 4, "entry"), (3, 3, "event"), (4, 3, "event"), (5, 4, "event"),
            (5, 4, "exit"), (8, 3, "event"), (8, 3, "exit")])
        story = self.story(FLOCK, "--case", "1")
        self.assertEqual(story, self.story(FLOCK, "--case-seed", "470583131"))
        self.assertIn({"entity": "Sheep", "entity_id": 4, "attribute": "branded", "from": False, "to": True},
                      story["steps"][4]["changes"])
        self.assertEqual(story["steps"][4]["scheduled"],
                         [{"entity": "Sheep", "entity_id": 3, "event": "StepEvent", "to": 8}])

    def test_filters(self) -> None:
        self.assertEqual(self.outline(FLOCK, "--from", "3", "--to", "4"), [(3, 1, "event"), (4, 1, "event")])
        self.assertEqual(self.story(FLOCK, "--from", "3")["steps"][0]["changes"][0]["from"], 0)
        self.assertEqual(self.outline(FLOCK, "--entity", "1", "--attribute", "wool,branded"),
                         [(0, 1, "entry"), (3, 1, "event"), (8, 1, "exit")])
        events = {step.get("event") for step in self.story(VILLAGE, "--to", "1", "--event", "BirthEvent")["steps"]}
        self.assertEqual(events, {None, "BirthEvent"})

    def test_a_case_alone_is_the_case_of_the_run(self) -> None:
        results = self.run_to("results", *FEW, "--members", "2", "--microdata", "Person=case_seed@exit",
                              model=LIFE_COURSE)
        header, *exits = rows(next(results.rglob("Person.csv")))
        last = dict(zip(header, exits[-1]))
        story = self.story(LIFE_COURSE, *FEW, "--members", "2", "--case-seed", last["case_seed"])
        self.assertEqual((story["member"], story["case"]), (1, 19))
        self.assertEqual(story["steps"][-1]["time"], float(last["time"]))
        self.assertEqual(story, self.story(LIFE_COURSE, *FEW, "--members", "2", "--entity", last["entity_id"]))

    def test_a_seed_that_the_run_lacks_is_simulated_all_the_same(self) -> None:
        self.assertEqual(self.story(LIFE_COURSE, *FEW, "--case-seed", "777")["steps"],
                         self.story(LIFE_COURSE, *FEW, "--set", "SimulationSeed=777")["steps"])

    def test_an_error_names_the_command_that_reproduces_it(self) -> None:
        for model, file, old, options in [
                (LIFE_COURSE, "code/Life.mpp", "void Person::DeathEvent()\n{", (*FEW, "--members", "3")),
                (VILLAGE, "code/Person.mpp", "void Person::DeathEvent()\n{", ("--set", "BirthHazard=[0,1,1,0,0,0]"))]:
            with self.subTest(model.name):
                copy = self.variant(model, file, old, old + ' if (RandUniform(40) < 0.2) ModelExit("bad luck");')
                run = mgvm("run", copy, *options)
                trace = mgvm(*self.advised(run.stderr))
                self.assertEqual(trace.returncode, 1)
                self.assertRegex(trace.stdout, "DeathEvent.*the run fails here")
                self.assertTrue(run.stderr.startswith(trace.stderr) and "bad luck" in trace.stderr, trace.stderr)
                shutil.rmtree(copy)

    def test_checksums_find_the_first_case_that_differs(self) -> None:
        cases = ("--set", "SimulationCases=6", "--members", "2")
        sums = self.write("sums.csv", self.succeeds("trace", FLOCK, *cases, "--checksums").stdout)
        self.assertEqual([row[:2] + row[3:4] for row in rows(sums)[1:]],
                         [[member, case, "5"] for member in "01" for case in "012"])
        self.assertIn("agree in 6 cases", self.succeeds("trace", FLOCK, *cases, "--against", sums).stdout)
        copy = self.variant(FLOCK, "Flock.mpp", "2 + step : 8", "2 + step : case_id == 4 ? 9 : 8")
        done = mgvm("trace", copy, *cases, "--against", sums)
        self.assertEqual(done.returncode, 1)
        self.assertIn("part at case 1 of member 1", done.stdout)
        self.assertEqual(self.story(*self.advised(done.stdout)[1:])["steps"][-1]["time"], 9)

    def test_checksums_take_in_the_attributes_that_are_named(self) -> None:
        for named, status in [((), 0), (("--attribute", "wool"), 1)]:
            sums = self.write("sums.csv", self.succeeds("trace", FLOCK, "--checksums", *named).stdout)
            self.assertEqual(mgvm("trace", FLOCK, "--set", "Fleece=3", "--against", sums, *named).returncode, status)

    def test_checksums_of_a_time_based_model_go_by_time(self) -> None:
        short = ("--set", "SimulationEnd=10")
        sums = self.write("sums.csv", self.succeeds("trace", VILLAGE, *short, "--checksums").stdout)
        copy = self.variant(VILLAGE, "code/Person.mpp", "births++;", "births++; if (time > 6) RandUniform(5);")
        self.assertIn("within the unit of time from ", mgvm("trace", copy, *short, "--against", sums).stdout)
        self.assertEqual(rows(sums)[:7], [line.split(",") for line in self.succeeds(
            "trace", copy, *short, "--checksums").stdout.splitlines()[:7]])

    def test_what_cannot_be_traced(self) -> None:
        self.fails("did you mean 'StepEvent'?", "trace", FLOCK, "--event", "StepEvnt")
        self.fails("did you mean 'wool'?", "trace", FLOCK, "--attribute", "wol")
        self.fails("no entity with the entity_id 99", "trace", FLOCK, "--entity", "99")
        self.fails("no such case", "trace", FLOCK, "--case", "2")
        self.fails("no such case", "trace", LIFE_COURSE, *FEW, "--case", "40")
        self.fails("cannot be the seed", "trace", FLOCK, "--case-seed", "0")
        self.fails("has no cases", "trace", VILLAGE, "--case-seed", "1")
        self.fails("is not what --checksums prints", "trace", FLOCK, "--against", FLOCK / "Base.scex")
        self.fails("does not go with", "trace", FLOCK, "--checksums", "--entity", "1", status=2)

    def test_the_timeline_shows_text_as_typed(self) -> None:
        label = '</script><img src=x onerror="alert(1)"> &amp;'
        copy = self.variant(FLOCK, "Flock.mpp", "double wool = { 0 };", f"double wool = {{ 0 }}; //EN {label}")
        self.succeeds("trace", copy, "--entity", "3", "-o", self.work / "life.html")
        page = Browser(self.work)
        self.addCleanup(page.close)
        page.open((self.work / "life.html").as_uri())
        self.assertIn(label, page.texts(".name span"))
        page.click(".spell[title='2.5, from 3 to 8']")
        page.expect_words("tr:target", "wool 2.5 was 0")
        page.fill("#search", "lambs was")
        page.expect("tbody td:first-child", ["2", "5"])
        self.assertEqual(page.complaints(), [])
