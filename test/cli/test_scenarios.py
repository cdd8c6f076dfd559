"""Scenarios, --set, .dat and .scex files and images: what wins, and what bad input gets."""
import json
import os
import random
import shutil
from unittest import mock

from fixtures import FLOCK, NO_CHANCE, ORCHARD, ScratchCase, contents
from support import read_table


class ScenarioTest(ScratchCase):
    def test_later_wins(self):
        self.write("first/All.dat", "parameters { double Yield[TREATMENT][YEAR] = { (6) 10 }; double Secret = 1; };")
        self.write("Yield.csv", "Dim0,2020,2021,2022\nPLAIN,20,20,20\nCOATED,20,20,20\n")
        scenario = self.write("s.json", {"parameters": {"Yield": {"COATED": {"2021": 30, "2022": 30}}},
                                         "inputs": ["first", "Yield.csv"]})
        self.assertEqual(self.values("Yield", scenario, "--set", "Yield[COATED][2022]=40"),
                         ["20", "20", "20", "20", "30", "40"])
        self.assertEqual(self.values("Secret", scenario), ["1"])

    def test_values_of_each_kind(self):
        scenario = self.write("s.json", {"parameters": {
            "Yield": [[6, 5, 4], [3, 2, 1]], "Price": {"[1,2.5)": 0.1}, "Irrigated": [True, False],
            "Favourite": "COATED", "SimulationSeed": 2 ** 53 + 1}})
        for name, values in (("Yield", list("654321")), ("Price", ["10", "0.1", "10"]), ("Favourite", ["Coat"]),
                             ("Irrigated", ["true", "false"]), ("SimulationSeed", ["9007199254740993"])):
            self.assertEqual(self.values(name, scenario), values)

    def test_set(self):
        self.assertEqual(self.values("Yield", "--set", "Yield[PLAIN,2021]=9", "--set", "Yield[Coat]=[7,8,9]"),
                         list("193789"))
        self.assertEqual(self.values("Price", "--set", "Price[[1,2.5)]=4"), ["10", "4", "10"])

    def test_paths_are_relative_to_their_file_or_to_a_variable(self):
        self.write("data/h.csv", "Dim0,param_value\nPLAIN,3\nCOATED,4\n")
        with mock.patch.dict(os.environ, ORCHARD_DATA=str(self.work / "data")):
            for path in "../data/h.csv", "$ORCHARD_DATA/h.csv", "..\\DATA\\H.csv":
                scenario = self.write("scenarios/s.json", {"parameters": {"Hazard": path}})
                self.assertEqual(self.values("Hazard", scenario), ["3", "4"])
        self.refused("ORCHARD_DATA is not set", self.write("s.json", {"inputs": ["$ORCHARD_DATA"]}))

    def test_retain_and_suppress(self):
        for tables, left in ({"retain": ["Yields"]}, "Harvest.csv"), ({"suppress": ["Harvest"]}, "Lives.csv"):
            results = self.run_to("out", self.write("s.json", {"tables": tables}))
            self.assertEqual([path.name for path in results.glob("*.csv")], [left])

    def test_the_record_repeats_its_run(self):
        first = self.run_to("first", "--members", "3", "--set", "Hazard[Coat]=0.3", "--set", "SimulationSeed=5")
        record = json.loads((first / "run.json").read_text())
        self.assertEqual(record["parameters"], {"Hazard": {"Coat": 0.3}, "SimulationSeed": 5})
        self.assertEqual((record["seed"], record["members"], record["cases"], record["entities"]), (5, 3, 400, 400))
        self.assertEqual(contents(self.run_to("second", first / "run.json")), contents(first))

    def test_dat_repeaters_comments_and_literals(self):
        dat = self.write("V.odat", "parameters { /* all */ double Yield[TREATMENT][YEAR] =\n"
                                   "{ (2) { -1.5f, // twice\n (2) +.5e1, }, }; };")
        self.assertEqual(self.values("Yield", dat), ["-1.5", "5", "5"] * 2)

    def test_settings_override_the_scex(self):
        scenario = self.write("s.json", {"members": 2, "parameters": {"SimulationCases": 10, "SimulationSeed": 3}})
        results = self.run_to("out", scenario, model=FLOCK)
        self.assertEqual(read_table(results / "Wool.csv"), {("Expr0",): 20, ("Expr1",): 25})


class BadInputTest(ScratchCase):
    def test_invalid_json(self):
        self.refused(["s.json:2:", "not valid JSON", "comma"], self.write("s.json", '{\n"members": 2,}'))
        self.refused("empty", self.write("s.json", ""))
        self.refused("JSON object", self.write("s.json", "[]"))
        self.refused(["s.json:1:16:", "given twice"], self.write("s.json", '{"members": 2, "members": 3}'))

    def test_unknown_names_get_the_nearest(self):
        for scenario, nearest in (({"member": 2}, "members"), ({"parameters": {"Hazzard": [1, 2]}}, "Hazard"),
                                  ({"parameters": {"Hazard": {"PLAN": 1}}}, "PLAIN"),
                                  ({"tables": {"retain": ["Live"]}}, "Lives"), ({"tables": {"retian": []}}, "retain")):
            self.refused(["s.json:", f"did you mean '{nearest}'?"], self.write("s.json", scenario))
        self.refused("did you mean 'Hazard'?", "--set", "hazard[PLAIN]=1")

    def test_wrong_shapes(self):
        for name, value, words in (("Hazard", [1], "list of 2"), ("Hazard", 1, "each level"),
                                   ("Secret", [1], "one value"), ("Yield", [[1, 2, 3], [4, 5]], "list of 3")):
            self.refused(["s.json:", name, words], self.write("s.json", {"parameters": {name: value}}))

    def test_values_out_of_range(self):
        self.refused("whole number", self.write("s.json", {"members": 0}))
        self.refused("not a level of TREATMENT", "--set", "Favourite=BARE")
        self.refused("neither true nor false", "--set", "Irrigated[NORTH]=2")
        self.refused("is not a number", self.write("s.json", {"parameters": {"Secret": None}}))

    def test_missing_files(self):
        self.refused("none.json", self.work / "none.json")
        self.refused(["s.json:3:", "none.dat"], self.write("s.json", {"inputs": ["none.dat"]}))

    def test_bad_dat(self):
        for text, words in (("double Hazard[TREATMENT] = { 1 };", "Hazard[Coat] has no value"),
                            ("double Hazard[TREATMENT] = { 1, 2, 3 };", "2 cells, but 3 values"),
                            ("double Yield[YEAR][TREATMENT] = { (6) 1 };", "declares Yield[TREATMENT][YEAR]"),
                            ("double Hazard[TREATMENT] = { 1 2 };", "expected ',' or '}'"),
                            ("double Secret = 1; double Secret = 2;", "Secret is given twice")):
            self.refused(["V.dat:2:", words], self.write("V.dat", "parameters {\n" + text + "\n};\n"))

    def test_bad_scex(self):
        self.refused(["V.scex:2:", "not valid XML"],
                     self.write("V.scex", "<Scenario>\n<General></Scenario>"), model=FLOCK)
        self.refused(["V.scex:1:", "SimulationCases"],
                     self.write("V.scex", '<Scenario><General Cases="many"/></Scenario>'), model=FLOCK)

    def test_parameter_without_a_default(self):
        model = shutil.copytree(ORCHARD, self.work / "model")
        defaults = model / "parameters/Default/Default.dat"
        defaults.write_text(defaults.read_text().replace("Time FellingAge = 30;", ""))
        self.refused(["Tree.mpp:", "FellingAge has no value"], model=model)


class ImageTest(ScratchCase):
    def setUp(self):
        super().setUp()
        self.image = self.work / "model.mgb"
        self.succeeds("compile", ORCHARD, "-o", self.image)
        self.bytes = self.image.read_bytes()

    def test_an_image_holds_the_default_scenario(self):
        table = read_table(self.run_to("out", *NO_CHANCE, model=self.image) / "Harvest.csv")
        self.assertEqual(table, {("Expr0",): 200 * 1 + 200 * 4})

    def test_the_digest_follows_the_code_and_the_default_scenario(self):
        def digest(model, *options):
            return json.loads((self.run_to("out", *options, model=model) / "run.json").read_text())["digest"]

        model = shutil.copytree(ORCHARD, self.work / "model")
        self.assertEqual({digest(model), digest(self.image), digest(self.image, "--no-optimize")}, {digest(ORCHARD)})
        defaults = model / "parameters/Default/Default.dat"
        defaults.write_text(defaults.read_text().replace("Secret = 7", "Secret = 8"))
        self.assertNotEqual(digest(model), digest(ORCHARD))

    def test_truncated(self):
        for size in 0, 4, 31, 100, len(self.bytes) // 2, len(self.bytes) - 1:
            self.refused("cut.mgb: error:", model=self.write("cut.mgb", self.bytes[:size]))

    def test_altered(self):
        for at in [0, 8, 16, 24, *random.Random(1).sample(range(len(self.bytes)), 10)]:
            altered = bytearray(self.bytes)
            altered[at] ^= 1
            self.refused("altered.mgb: error:", model=self.write("altered.mgb", bytes(altered)))
