"""mgvm describe and mgvm export."""
import json
import shutil

from fixtures import FLOCK, ORCHARD, ScratchCase, contents
from support import ROOT


class DescribeTest(ScratchCase):
    def describe(self, *arguments):
        return self.succeeds("describe", ORCHARD, *arguments).stdout

    def test_symbols_come_in_their_groups(self):
        self.assertRegex(self.describe(), r"\n  Growing conditions \(Growing\)\n"
                                          r"    Hazard\[TREATMENT\] +Hazard of falling\n    Yield\[TREATMENT\]")
        self.assertRegex(self.describe(), r"FellingAge = 30 +Age at felling")

    def test_hidden_and_fixed_symbols_need_all(self):
        self.assertNotRegex(self.describe() + self.describe("--json"), "Secret|Gravity")
        self.assertRegex(self.describe("--all"), r"Secret = 7 +\[hidden\]")
        self.assertRegex(self.describe("--all"), r"Gravity = 9.81 +\[fixed\]")

    def test_show_hides_the_rest(self):
        model = shutil.copytree(ORCHARD, self.work / "model")
        source = (ORCHARD / "code/Tree.mpp").read_text(encoding="utf-8")
        self.write("model/code/Tree.mpp", source.replace("hide(Secret);", "show(Growing, Lives);"))
        shown = json.loads(self.succeeds("describe", model, "--json").stdout)
        self.assertEqual([each["name"] for each in shown["parameters"] + shown["tables"]], ["Hazard", "Yield", "Lives"])

    def test_one_parameter_in_french(self):
        text = self.describe("Hazard", "--lang", "fr")
        for pattern in r"Risque de chute \(Hazard\)", "Par année", r"Non traité +0\.2\n", r"Pelliculé +0\.1\n":
            self.assertRegex(text, pattern)

    def test_json(self):
        model = json.loads(self.describe("--json"))
        parameter = next(each for each in model["parameters"] if each["name"] == "Yield")
        self.assertEqual(parameter["value"], [[1, 2, 3], [4, 5, 6]])
        self.assertEqual([dimension["type"] for dimension in parameter["dimensions"]], ["TREATMENT", "YEAR"])
        table = next(each for each in model["tables"] if each["name"] == "Lives")
        self.assertEqual(table["measures"][1], {"name": "Expr1", "label": "Mean life", "decimals": 2})
        self.assertEqual(next(each for each in model["groups"] if each["name"] == "Growing")["members"],
                         ["Hazard", "Yield"])

    def test_unknown_name_or_language(self):
        self.fails("did you mean 'Hazard'?", "describe", ORCHARD, "Hazards")
        self.fails("it has EN, FR", "describe", ORCHARD, "--lang", "DE")


class ExportTest(ScratchCase):
    def check_round_trip(self, model, *settings):
        def results(name, *arguments):
            files = contents(self.run_to(name, *arguments, model=model))
            return {name: data for name, data in files.items() if name != "run.json"}

        wanted = results("direct", *settings)
        for form in "csv", "dat":
            folder = self.work / f"{model.name}-{form}"
            self.succeeds("export", model, *settings, "--format", form, "-o", folder)
            self.assertEqual(results("again", folder), wanted, f"{model.name} as {form}")

    def test_read_back_they_give_the_same_run(self):
        self.check_round_trip(ORCHARD, "--set", "Hazard=[0.30000000000000004,1e-300]", "--set", "Favourite=COATED",
                              "--set", "Irrigated[SOUTH]=true", "--set", "Price=[-1.234,1e22,5e-324]")
        self.check_round_trip(FLOCK, "--set", "Fleece=1.234", "--set", "SimulationCases=5")

    def test_example_models(self):
        for name in "LifeCourse", "IllnessDeath":
            self.check_round_trip(ROOT / "models" / name, "--set", "SimulationCases=100")

    def test_edited_files_are_kept_unless_forced(self):
        edited = self.write("out/Secret.csv", "param_value\n8\n")
        self.fails("--force", "export", ORCHARD, "-o", edited.parent)
        self.assertEqual(contents(edited.parent), {"Secret.csv": b"param_value\n8\n"})
        self.succeeds("export", ORCHARD, "-o", edited.parent, "--force")
        self.assertEqual(edited.read_text(), "param_value\n7\n")
