"""Microdata and tracks. The expected rows follow from the comments that open the two models."""
import shutil
import sqlite3
from contextlib import closing

from fixtures import FLOCK, NO_CHANCE, ORCHARD, ScratchCase, contents, rows

TWO_TREES = (*NO_CHANCE, "--set", "SimulationCases=2")


class MicrodataTest(ScratchCase):
    def lines(self, *arguments, model=ORCHARD):
        return (self.run_to("out", *arguments, model=model) / "microdata/Tree.csv").read_text().splitlines()

    def test_on_entry_at_an_event_and_on_exit(self):
        self.assertEqual(self.lines(*TWO_TREES, "--microdata", "Tree=treatment,fruit,standing@entry,PruneEvent,exit"), [
            "member,case_index,entity_id,time,event,treatment,fruit,standing",
            "0,0,1,0,entry,PLAIN,0,true", "0,0,1,1,PruneEvent,PLAIN,1,true", "0,0,1,30,exit,PLAIN,1,false",
            "0,1,2,0,entry,Coat,0,true", "0,1,2,1,PruneEvent,Coat,4,true", "0,1,2,30,exit,Coat,4,false"])

    def test_by_default_every_declared_attribute_on_exit(self):
        self.assertEqual(self.lines(*TWO_TREES, "--microdata", "Tree")[::2], [
            "member,case_index,entity_id,time,event,age,treatment,standing,pruned,is_coated,fruit,twice_fruit",
            "0,1,2,30,exit,30,Coat,false,true,true,4,8"])

    def test_filter_and_cases_from_a_scenario_and_an_image(self):
        image = self.work / "model.mgb"
        self.succeeds("compile", ORCHARD, "-o", image)
        scenario = self.write("s.json", {"microdata": {"Tree": {
            "attributes": ["twice_fruit", "duration( )"], "at": ["events"], "filter": "is_coated", "cases": 4}}})
        self.assertEqual(self.lines(scenario, *NO_CHANCE, model=image)[1:], [
            "0,1,2,1,PruneEvent,8,1", "0,1,2,30,FallEvent,8,30", "0,3,4,1,PruneEvent,8,1", "0,3,4,30,FallEvent,8,30"])
        self.assertEqual(contents(self.run_to("again", self.work / "out/run.json")), contents(self.work / "out"))

    def test_the_model_says_when(self):
        model = shutil.copytree(ORCHARD, self.work / "model")
        source = (model / "code/Tree.mpp").read_text(encoding="utf-8")
        self.write("model/code/Tree.mpp", source.replace("pruned = true;", "pruned = true; write_microdata();") +
                   "options microdata_output = on;\noptions microdata_write_on_enter = on;\n")
        self.assertEqual(self.lines(*TWO_TREES, "--microdata", "Tree=pruned,fruit", model=model)[1:3],
                         ["0,0,1,0,entry,false,0", "0,0,1,1,PruneEvent,true,0"])

    def test_order_and_tables_do_not_depend_on_threads(self):
        settings = ("--set", "SimulationCases=60000", "--members", "2")
        one, many = (contents(self.run_to(f"on{threads}", *settings, "--microdata", "Tree@entry,exit",
                                          "--threads", threads)) for threads in ("1", "5"))
        self.assertEqual(one, many)
        places = [(int(row[0]), int(row[1]), row[4]) for row in rows(self.work / "on5/microdata/Tree.csv")[1:]]
        self.assertEqual(places, [(member, case, event)
                                  for member in range(2) for case in range(30000) for event in ("entry", "exit")])
        self.assertEqual(many["Lives.csv"], (self.run_to("plain", *settings) / "Lives.csv").read_bytes())

    def test_in_a_database(self):
        self.run_to("runs.sqlite", *TWO_TREES, "--microdata", "Tree=treatment")
        path = self.run_to("runs.sqlite", *TWO_TREES, "--set", "Yield[Coat,2020]=0.1", "--microdata", "Tree=fruit")
        with closing(sqlite3.connect(path)) as database:
            self.assertEqual(database.execute('SELECT * FROM "Tree.microdata" WHERE case_index = 1').fetchall(),
                             [(1, 0, 1, 2, 30, "exit", "Coat", None), (2, 0, 1, 2, 30, "exit", None, 0.1)])

    def test_bad_requests(self):
        self.refused("did you mean 'Tree'?", "--microdata", "Trees")
        self.refused("did you mean 'fruit'?", "--microdata", "Tree=fruits")
        self.refused("did you mean 'FallEvent'?", "--microdata", "Tree@FellEvent")
        self.refused(["s.json:4:", "type bool"], self.write("s.json", {"microdata": {"Tree": {"filter": "fruit"}}}))
        self.refused("no 'track' declaration", "--track")
        self.fails("holds no microdata", "run", ORCHARD, "--microdata", "Tree", "-o", self.work / "out.xlsx")
        self.fails("need -o", "run", ORCHARD, "--microdata", "Tree", status=2)


class TrackTest(ScratchCase):
    def lines(self, *arguments, filters=None):
        model = FLOCK
        if filters is not None:
            model = shutil.copytree(FLOCK, self.work / "model", dirs_exist_ok=True)
            self.write("model/Flock.mpp", (FLOCK / "Flock.mpp").read_text().replace("[ step != 1, branded ]", filters))
        return (self.run_to("out", *arguments, model=model) / "track/Sheep.csv").read_text().splitlines()

    def test_both_filters(self):
        self.assertEqual(self.lines("--track"), [
            "member,case_index,entity_id,time,event,tracking,wool,branded,mother,lambs",
            "0,1,3,0,entry,true,0,false,,", "0,1,3,2,StepEvent,false,0,false,,4", "0,1,3,3,StepEvent,true,2.5,false,,4",
            "0,1,3,4,StepEvent,true,2.5,true,,4",
            "0,1,4,2,entry,true,0,false,3,", "0,1,4,4,StepEvent,true,0,true,3,", "0,1,4,5,exit,false,0,true,3,",
            "0,1,3,5,StepEvent,true,2.5,true,,", "0,1,3,8,exit,false,2.5,true,,"])

    def entities(self, filters):
        return sorted({line.split(",")[2] for line in self.lines("--track", filters=filters)[1:]})

    def test_each_filter_alone_or_none(self):
        self.assertEqual(self.entities(""), ["1", "2", "3", "4"])
        self.assertEqual(self.entities("[ !adult ]"), ["2", "4"])
        self.assertEqual(self.entities("[ , wool > 0 ]"), ["1", "3"])
        self.assertEqual(self.entities("[ case_id % 2 == 1 && GetCaseSample() == 0 ]"), ["1", "2"])

    def test_first_cases_only(self):
        scenario = self.write("s.json", {"track": {"cases": 5}, "parameters": {"SimulationCases": 20}})
        self.assertEqual({line.split(",")[1] for line in self.lines(scenario)[1:]}, {"1", "3"})
