"""mgvm compare and mgvm sweep."""
import json
import math
import statistics

from fixtures import NO_CHANCE, ORCHARD, ScratchCase, contents, rows
from support import read_table

MEMBERS = ("--members", "8", "--member-values", "--set", "SimulationCases=4000")
OPENMPP_LIVES = ("expr_name,Dim0,expr_value\r\nExpr0,PLAIN,200\r\nExpr0,Coat,200\r\nExpr0,all,400\r\n"
                 "Expr1,all,30\r\nExpr1,Coat,30\r\nExpr1,PLAIN,{}\r\n")


class CompareTest(ScratchCase):
    def compare(self, *arguments):
        return json.loads(self.succeeds("compare", *arguments, "--json").stdout)

    def lives(self, report):
        table = next(table for table in report["tables"] if table["name"] == "Lives")
        return table["paired"], {(cell["measure"], *cell["levels"]): cell for cell in table["moved"]}

    def test_which_parameters_differ_and_which_cells_moved(self):
        paths = self.run_to("a", *NO_CHANCE), self.run_to("b", *NO_CHANCE, "--set", "Yield[Coat,2020]=5")
        text = self.succeeds("compare", *paths).stdout
        self.assertIn("Yield[Coat,2020]: 4 → 5", text)
        self.assertRegex(text, r"1000 +1200 +\+200 +\+20\n")
        self.assertIn("1 of 7 cells moved", text)

    def test_members_with_the_same_seed_are_paired(self):
        paths = self.run_to("a", *MEMBERS), self.run_to("b", *MEMBERS, "--set", "Hazard[Coat]=0.102")
        paired, moved = self.lives(self.compare(*paths))
        was, now = (read_table(path / "members/Lives.csv") for path in paths)
        steps = [now[key] - was[key] for key in was if key[1:] == ("Expr1", "Coat")]
        self.assertTrue(paired)
        self.assertEqual(set(moved), {("Expr1", "Coat"), ("Expr1", "all")})
        self.assertAlmostEqual(moved["Expr1", "Coat"]["se"], statistics.stdev(steps) / math.sqrt(8), 12)
        self.assertTrue(moved["Expr1", "Coat"]["beyond_error"])

    def test_other_seeds_are_independent(self):
        paths = self.run_to("a", *MEMBERS), self.run_to("b", *MEMBERS, "--set", "SimulationSeed=2",
                                                        "--set", "Hazard[Coat]=0.3")
        paired, moved = self.lives(self.compare(*paths))
        errors = [read_table(path / "Lives.csv", "se")["Expr1", "PLAIN"] for path in paths]
        self.assertFalse(paired)
        self.assertAlmostEqual(moved["Expr1", "PLAIN"]["se"], math.hypot(*errors), 12)
        self.assertEqual([moved["Expr1", level]["beyond_error"] for level in ("PLAIN", "Coat")], [False, True])

    def test_tolerance_decides_the_exit_status(self):
        paths = self.run_to("a", *NO_CHANCE), self.run_to("b", *NO_CHANCE, "--set", "FellingAge=30.003")
        self.succeeds("compare", *paths, "--tolerance", "1e-3")
        self.fails("3 cells beyond the tolerance", "compare", *paths, "--tolerance", "1e-5")
        fewer = self.run_to("c", self.write("s.json", {"tables": {"retain": ["Lives"]}}), *NO_CHANCE)
        self.fails("1 table unmatched", "compare", paths[0], fewer, "--tolerance", "1")

    def test_runs_of_a_database(self):
        folder = self.run_to("a", *MEMBERS)
        database = self.run_to("runs.sqlite", *MEMBERS)
        self.run_to("runs.sqlite", self.write("Later.json", {"parameters": {"FellingAge": 20}}), *MEMBERS)
        self.succeeds("compare", folder, f"{database}:1", "--tolerance", "0")
        report = self.compare(f"{database}:Default", database)
        self.assertEqual(report["parameters"],
                         [{"name": "FellingAge", "levels": "", "baseline": "30", "variant": "20"}])
        self.assertTrue(self.lives(report)[0])
        self.fails("2 (Later)", "compare", folder, f"{database}:9")

    def test_tables_of_openmpp(self):
        ours = self.run_to("a", *NO_CHANCE)
        self.write("theirs/output-tables/Harvest.csv", "expr_name,expr_value\nExpr0,1000\n")
        self.write("theirs/output-tables/Harvest.acc.csv", "acc_name,sub_id,acc_value\nacc0,0,1000\n")
        self.write("theirs/parameters/Secret.csv", "sub_id,param_value\n0,8\n")
        self.write("theirs/output-tables/Lives.csv", OPENMPP_LIVES.format(30))
        done = self.succeeds("compare", self.work / "theirs", ours, "--tolerance", "1e-9")
        self.assertIn("Secret: 8 → 7", done.stdout)
        self.write("theirs/output-tables/Lives.csv", OPENMPP_LIVES.format("null"))
        self.fails("1 cell beyond", "compare", self.work / "theirs", ours, "--tolerance", "1e-9")

    def test_what_is_no_result(self):
        self.fails("no such folder", "compare", self.work / "none", self.work / "none")
        self.fails("holds no results", "compare", self.work, self.work)


class SweepTest(ScratchCase):
    def sweep(self, name, *arguments):
        self.succeeds("sweep", ORCHARD, *arguments, "-o", self.work / name)
        return self.work / name

    def test_a_grid_gives_one_tidy_file_for_each_table(self):
        results = self.sweep("out", *NO_CHANCE, "--vary", "Yield[PLAIN,2020]=0.25:0.75:0.25",
                             "--vary", "SimulationCases=2,4")
        self.assertEqual(rows(results / "Harvest.csv"), [
            ["Yield[PLAIN,2020]", "SimulationCases", "expr_name", "expr_value"],
            ["0.25", "2", "Expr0", "4.25"], ["0.25", "4", "Expr0", "8.5"], ["0.5", "2", "Expr0", "4.5"],
            ["0.5", "4", "Expr0", "9"], ["0.75", "2", "Expr0", "4.75"], ["0.75", "4", "Expr0", "9.5"]])

    def test_points_from_a_table_have_common_random_numbers(self):
        points = self.write("points.csv", "Hazard[Coat];FellingAge\r\n0,1;30\r\n0,25;12,5\r\n".encode("utf-8-sig"))
        results = self.sweep("out", "--points", points, "--members", "3")
        alone = self.run_to("alone", "--set", "Hazard[Coat]=0.25", "--set", "FellingAge=12.5", "--members", "3")
        self.assertEqual([row[2:] for row in rows(results / "Lives.csv") if row[:2] == ["0.25", "12.5"]],
                         rows(alone / "Lives.csv")[1:])

    def test_threads_change_nothing(self):
        one, many = (contents(self.sweep(threads, "--vary", "Hazard[Coat]=0.1:2:0.1", "--threads", threads))
                     for threads in ("1", "4"))
        self.assertEqual(one, many)

    def test_a_bad_point_is_named_and_nothing_is_written(self):
        out = self.work / "out"
        self.fails(["points.csv:3:", "not a number"], "sweep", ORCHARD, "-o", out,
                   "--points", self.write("points.csv", "Secret\n1\nx\n"))
        self.fails("FellingAge=-1", "sweep", ORCHARD, "--vary", "FellingAge=5,-1,6", "-o", out)
        self.assertFalse(out.exists())

    def test_a_failure_stops_the_points_under_way(self):
        points = self.write("points.csv", "FellingAge,SimulationCases\n-1,10\n5,1000000000000\n")
        self.fails("FellingAge=-1", "sweep", ORCHARD, "--points", points, "--threads", "2", "-o", self.work / "out")
