"""mgvm check: its warnings, and errors that are all there, once each, and say what was meant."""
import json
import re
import shutil
from pathlib import Path
from typing import Any

from fixtures import ScratchCase
from support import ROOT, mgvm

SLIPS = ROOT / "test/cli/models/Slips"
VILLAGE = ROOT / "models/Village"

# Text of Person.mpp, a mistake in its place, and words of the one error that it causes.
MISTAKES = [
    ("SEX sex;", "SXE sex;", "did you mean 'SEX'?"),
    ("bool alive =", "boolean alive =", "did you mean 'bool'?"),
    ("STAGE stage =", "STAEG stage =", "did you mean 'STAGE'?"),
    ("double BirthHazard[", "duble BirthHazard[", "did you mean 'double'?"),
    ("double BirthHazard[STAGE]", "double BirthHazard[STAGES]", "did you mean 'STAGE'?"),
    ("= self_scheduling_split(age", "= self_scheduling_splt(age", "did you mean 'self_scheduling_split'?"),
    ("classification SEX", "clasification SEX", "did you mean 'classification'?"),
    ("FEMALE, //EN", "FEMALE //EN", "expected ','"),
    ("link Person.partner", "link Persn.partner", "did you mean 'Person'?"),
    ("timeBirthEvent, BirthEvent", "timeBirthEvent, BirthEvnt", "did you mean 'BirthEvent'?"),
    ("timeBirthEvent, BirthEvent", "BirthEvent, timeBirthEvent", "names its time function first"),
    ("void Person::BirthEvent", "void BirthEvent", "needs 'Person::'"),
    ("void Person::SetUpHome", "void Person::SetupHome", "'SetupHome'"),
    ("filter sex == MALE", "filter sex = MALE", "did you mean '=='?"),
    ("* sex => sex+", "* sex => SEX+", "it is a type"),
    ("duration() / 20", "duration / 20", "needs parentheses"),
    ("auto baby = new Person();", "", "unknown name 'baby'"),
    ("auto household = new Household();", "auto household = new Household(;", "never closed"),
    ("auto baby = new", "auto baby = = new", "expected an expression"),
    ("return WAIT(", "return wait(", "did you mean 'WAIT'?"),
    ("-log(RandUniform(6))", "-ln(RandUniform(6))", "did you mean 'log'?"),
    ("RandUniform(6)", "RandUniform()", "needs a random stream"),
    ("/ DeathHazard[stage]", "/ DeathHazard(stage)", "an index stands in [ ]"),
    ("/ DeathHazard[stage]", "/ DeathHazard", "lack an index"),
    ("20 * RandUniform(2)", "RandUniform(2) ^ 2", "pow(x, y)"),
    ("births++;", "births = duration();", "through an identity"),
    ("births++;", "SetUpHome;", "needs parentheses"),
    ("members->Add(", "members->add(", "it has Add"),
]


class CheckTest(ScratchCase):
    def check(self, model: Path, status: int) -> list[Any]:
        done = mgvm("check", model, "--json")
        self.assertEqual((done.returncode, done.stderr), (status, ""), done.stdout)
        answer = json.loads(done.stdout)
        self.assertEqual(answer["errors"] + answer["warnings"], len(answer["messages"]))
        return list(answer["messages"])

    def spoil(self, *edits: tuple[str, str]) -> Path:
        model = Path(shutil.copytree(VILLAGE, self.work / "Village", dirs_exist_ok=True))
        text = (VILLAGE / "code/Person.mpp").read_text()
        for old, new in edits:
            self.assertIn(old, text)
            text = text.replace(old, new, 1)
        (model / "code/Person.mpp").write_text(text)
        return model

    def test_each_slip_has_its_warning_and_nothing_else_has(self) -> None:
        wanted = {(path.name, number): found[1] for path in SLIPS.glob("*.mpp")
                  for number, line in enumerate(path.read_text().splitlines(), 1)
                  if (found := re.search("// warning: (.*)", line))}
        messages = self.check(SLIPS, 0)
        places = [(Path(message["file"]).name, message["line"]) for message in messages]
        self.assertEqual(places, sorted(wanted))
        for place, message in zip(places, messages):
            self.assertEqual(message["severity"], "warning")
            self.assertIn(wanted[place], message["message"])

    def test_only_check_warns_and_also_of_an_image(self) -> None:
        image = self.work / "slips.mgb"
        self.assertEqual(self.succeeds("compile", SLIPS, "-o", image).stderr, "")
        self.assertEqual(len(self.check(image, 0)), len(self.check(SLIPS, 0)))

    def test_the_example_models_are_clean(self) -> None:
        for model in (ROOT / "models").glob("*/code"):
            self.assertEqual(self.succeeds("check", model.parent).stderr, "0 errors and 0 warnings\n")

    def test_one_mistake_is_one_error(self) -> None:
        for old, new, words in MISTAKES:
            with self.subTest(new):
                messages = self.check(self.spoil((old, new)), 1)
                self.assertEqual(len(messages), 1, messages)
                self.assertIn(words, json.dumps(messages))

    def test_no_stage_hides_the_errors_of_another(self) -> None:
        model = self.spoil(("SEX sex;", "SXE sex;"), ("mother->time", "mother->tiem"), ("births++;", "births++"),
                           ("RandUniform(6)) / DeathHazard", "RandUniform()) / DeathHazzard"),
                           ("entrances(alive,", "entrances(alvie,"))
        (model / "parameters/Default/Extra.dat").write_text("parameters { double Unheard = 1; };")
        messages = [message["message"] for message in self.check(model, 1)]
        wanted = ["'SXE'", "'tiem'", "expected ';'", "random stream", "'DeathHazzard'", "'alvie'", "'Unheard'"]
        self.assertEqual(len(messages), len(wanted), messages)
        for words in wanted:
            self.assertIn(words, "\n".join(messages))

    def test_a_message_shows_its_place_and_its_notes(self) -> None:
        model = self.spoil(("int births =", "int births; int births ="))
        source = model / "code/Person.mpp"
        line = next(n for n, text in enumerate(source.read_text().splitlines(), 1) if "int births;" in text)
        self.assertEqual(self.check(model, 1), [{
            "severity": "error", "file": str(source), "line": line, "column": 21,
            "message": "'births' is already a member of Person",
            "notes": [{"file": str(source), "line": line, "column": 9, "message": "it is declared here"}]}])
        self.fails([f"{source}:{line}:21: error:", "1 error and 0 warnings"], "check", model)
        self.assertIsNone(self.check(self.work / "absent", 1)[0]["line"])
