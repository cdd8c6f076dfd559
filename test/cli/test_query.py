"""mgvm query, on the people of test/library/Town. test/unit/query.c covers the path language itself."""
import json

from fixtures import ScratchCase
from support import ROOT

TOWN = ROOT / "test/library/Town"
ILLNESS = ROOT / "models/IllnessDeath"


class QueryTest(ScratchCase):
    def printed(self, *arguments, model=TOWN):
        return self.succeeds("query", model, *arguments).stdout

    def test_a_table(self):
        self.assertEqual(self.printed("entities/Person[age>=70]/*[name~'^(age|sex)$']", "--at", "2002.5"),
                         "entities/Person[7]/age  70.5\nentities/Person[7]/sex  FEMALE\n"
                         "entities/Person[8]/age  72.5\nentities/Person[8]/sex  MALE\n")

    def test_csv(self):
        self.assertEqual(self.printed("parameters/Rate[2004]", "--csv"),
                         'path,Dim0,Dim1,name,value\n"parameters/Rate[FEMALE,2004]",FEMALE,2004,Rate,5\n'
                         '"parameters/Rate[MALE,2004]",MALE,2004,Rate,10\n')

    def test_json(self):
        self.assertEqual(json.loads(self.printed("sets/BySex[MALE][index=0]/rich", "--json")),
                         [{"path": "sets/BySex[MALE,4]/rich", "keys": {"Dim0": "MALE", "Person": 4}, "name": "rich",
                           "value": False}])

    def test_without_a_time_it_looks_at_the_end(self):
        self.assertEqual(self.printed("entities/Person[3]/age").split()[1], "70")
        self.assertEqual(self.printed("tables/Wealth[all]/years").split()[1], "60")
        self.assertEqual(self.printed("tables/Wealth[all]/years", "--at", "2001").split()[1], "6")

    def test_a_scenario_and_settings_apply(self):
        scenario = self.write("poor.json", {"parameters": {"Threshold": 100}})
        self.assertEqual(self.printed(scenario, "count(sets/Rich)"), "count(sets/Rich)  6\n")
        self.assertEqual(self.printed("parameters/Bonus", "--set", "Base=4"), "parameters/Bonus  8\n")

    def test_tables_are_those_of_the_run_unless_a_member_is_named(self):
        options = "tables/Lifetime/ill", "--set", "SimulationCases=300", "--members", "3"
        whole, *members = (float(self.printed(*options, *more, model=ILLNESS).split()[1])
                           for more in ((), ("--member", "0"), ("--member", "1"), ("--member", "2")))
        self.assertEqual(len(set(members)), 3)
        self.assertAlmostEqual(whole, sum(members) / 3)

    def test_an_image(self):
        self.succeeds("compile", TOWN, "-o", self.work / "town.mgb")
        self.assertEqual(self.printed("sum(//income)", model=self.work / "town.mgb"), "sum(//income)  21000\n")

    def test_mistakes(self):
        self.fails(["did you mean 'income'?", "| entities/Person/incom\n", "|                 ^"],
                   "query", TOWN, "entities/Person/incom")
        self.fails("nothing matches at step 2, 'Person'", "query", TOWN, "entities/Person[age>99]/income")
        self.fails("cannot advance to 1990", "query", TOWN, "time", "--at", "1990")
        self.fails("only within their cases", "query", ILLNESS, "entities/Patient")
        self.fails("no common time", "query", ILLNESS, "tables", "--at", "5")
        self.fails("needs PATH", "query", TOWN, status=2)
