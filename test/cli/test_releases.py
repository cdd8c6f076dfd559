"""The image, the scenario and the results database that each release has left in test/releases.

They are never made again. In the scenario no tree falls by chance: 200 of each kind bear 3 and 5, and are felled at 25.
"""
import shutil
import sqlite3
from contextlib import closing

from fixtures import ScratchCase
from support import ROOT, mgvm, read_table

RELEASES = sorted((ROOT / "test/releases").iterdir())


class ReleaseTest(ScratchCase):
    def test_this_release_has_left_its_own(self) -> None:
        self.assertIn(mgvm("--version").stdout.split()[1], [release.name for release in RELEASES])

    def test_the_image_runs_the_scenario(self) -> None:
        """Without the optimizer it is compiled again even while its bytecode is current."""
        for release in RELEASES:
            for options in (), ("--no-optimize",):
                results = self.run_to("out", release / "scenario.json", *options, model=release / "model.mgb")
                self.assertEqual(read_table(results / "Lives.csv"), {
                    ("Expr0", "PLAIN"): 200, ("Expr0", "Coat"): 200, ("Expr0", "all"): 400,
                    ("Expr1", "PLAIN"): 25, ("Expr1", "Coat"): 25, ("Expr1", "all"): 25})
                self.assertEqual(read_table(results / "Harvest.csv"), {("Expr0",): 1600})

    def test_the_database_is_read_and_takes_another_run(self) -> None:
        for release in RELEASES:
            database = shutil.copy(release / "results.sqlite", self.work)
            self.succeeds("run", release / "model.mgb", release / "scenario.json", "-o", database)
            self.succeeds("compare", f"{database}:1", f"{database}:2", "--tolerance", "0")
            with closing(sqlite3.connect(database)) as opened:
                self.assertEqual(opened.execute("SELECT run_id, expr_value FROM Harvest ORDER BY 1").fetchall(),
                                 [(1, 1600), (2, 1600)])
