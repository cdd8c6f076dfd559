"""The Python package, on test/library/Town. test/cli/test_library.py runs this with a Python that has pandas."""
import gc
import os
import signal
import tempfile
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import mgvm

TOWN = mgvm.Model(Path(__file__).parents[1] / "library/Town")
YEARS = range(2000, 2005)


class ParameterTest(unittest.TestCase):
    def rate(self, value, target="Rate"):
        return list(mgvm.Run(TOWN, parameters={target: value})["Rate"])

    def test_single_values(self):
        values = {"Base": 0.1 + 0.2, "Budget": np.int32(7), "Favoured": "FEMALE", "SimulationSeed": 2 ** 53 + 1}
        run = mgvm.Run(TOWN, parameters=values)
        self.assertEqual({name: run[name] for name in values}, values)

    def test_whole_arrays(self):
        values = np.arange(10).reshape(2, 5) / 3
        wide = pd.DataFrame(values, ["FEMALE", "MALE"], YEARS)
        long = wide.rename_axis(index="SEX", columns="YEAR").stack().rename("rate").reset_index()
        for value in (values, values.tolist(), np.asfortranarray(values), wide, wide.iloc[::-1, ::-1], wide.stack(),
                      wide.rename_axis(index="SEX", columns="YEAR").T, long, long[["rate", "YEAR", "SEX"]]):
            self.assertEqual(self.rate(value), list(values.ravel()), value)
        self.assertEqual(self.rate(mgvm.Run(TOWN)["Rate"] * 2), list(range(2, 22, 2)))
        self.assertEqual(self.rate(4), [4] * 10)

    def test_parts_of_arrays(self):
        expected = [1, 2, 3, 4, 5, 6, 0, 8, 9, 10]
        self.assertEqual(self.rate({"MALE": {2001: 0}}), expected)
        self.assertEqual(self.rate({("MALE", 2001): 0}), expected)
        self.assertEqual(self.rate(0, "Rate[MALE,2001]"), expected)
        self.assertEqual(self.rate(pd.Series({2001: 0}), "Rate[MALE]"), expected)

    def test_mistakes(self):
        for target, value, words in [("Rat", 1, "did you mean 'Rate'"), ("Rate", np.ones((5, 2)), "list of 2"),
                                     ("Rate", {"MAL": [1] * 5}, "MALE"), ("Budget", 1.5, "whole number"),
                                     ("Base", float("nan"), "not a number"), ("Bonus", 1, "computes")]:
            with self.assertRaisesRegex(mgvm.InputError, words):
                mgvm.Run(TOWN)[target] = value
        self.assertRaises(mgvm.ModelError, mgvm.Model, Path(__file__).parent / "absent")


class ResultsTest(unittest.TestCase):
    def test_tables_are_frames(self):
        results = TOWN.run(members=2)
        self.assertEqual(sorted(results), ["Luck", "Summary", "Wealth"])
        self.assertEqual(results["Wealth"].index.name, "Sex")
        self.assertEqual(results["Wealth"].loc["all"].to_dict(), {"years": 60, "rich_years": 20, "pay": 300})
        self.assertGreater(results.table("Luck", "se")["total"][0], 0)
        self.assertEqual(results.value("tables/Wealth[MALE]/pay"), 150)
        self.assertEqual((results.members, results.entities), (2, 16))
        self.assertRaisesRegex(KeyError, "did you mean 'Wealth'", results.__getitem__, "Welth")

    def test_an_image_and_a_record_repeat_a_run(self):
        results = TOWN.run(parameters={"SimulationSeed": 5})
        with tempfile.TemporaryDirectory() as folder:
            TOWN.save(f"{folder}/town.mgb")
            results.write(f"{folder}/results")
            self.assertEqual(mgvm.Model(f"{folder}/town.mgb").run(f"{folder}/results/run.json"), results)
        self.assertNotEqual(TOWN.run(), results)

    def test_threads_share_a_model(self):
        with ThreadPoolExecutor(4) as pool:
            paid = pool.map(lambda base: TOWN.run(parameters={"Base": base})["Wealth"].pay["all"], range(8))
        self.assertEqual(list(paid), [60 * base for base in range(8)])


class MemberTest(unittest.TestCase):
    def setUp(self):
        self.member = mgvm.Run(TOWN).start()
        gc.collect()
        self.member.advance(2003.5)

    def test_reading(self):
        member = self.member
        self.assertEqual([member[f"entities/Person[8]/{name}"] for name in ("age", "sex", "rich", "audits", "home")],
                         [73.5, "MALE", True, 1, 2])
        self.assertEqual(list(member.read(mgvm.Query(TOWN, "sets/Rich/income"))), [5000, 6000])
        self.assertEqual(member.query("sets/Rich/sex").set_index("Person").value.to_dict(), {7: "FEMALE", 8: "MALE"})
        self.assertTrue(member.query("sets/Rich[age>99]").empty)
        self.assertEqual(member.results()["Wealth"].years["all"], 21)
        self.assertRaises(mgvm.NoMatchError, member.__getitem__, "sets/Rich[age>99]")
        self.assertRaises(mgvm.InputError, member.__getitem__, "sets/Rich")
        self.assertRaisesRegex(mgvm.PathError, r"\^", member.read, "sets/Poor")

    def test_writing_and_restoring(self):
        member, saved = self.member, self.member.snapshot()
        member["entities/Person/income"] = member.read("entities/Person/income") * 2
        member["entities/Person[3]/sex"] = "MALE"
        member["entities/Person[3]/home"] = None
        member.visit("sets/Rich/audits", lambda match: match.set(match.value + 10))
        self.assertEqual(list(member.read("sets/Rich/audits")), [10, 10, 11, 11])
        self.assertEqual((member["count(sets/BySex[MALE])"], member["entities/Person[3]/home"]), (4, None))
        self.assertEqual(saved.branch().finish(), TOWN.run())
        member.restore(saved)
        self.assertEqual(member.finish(), TOWN.run())

    def test_an_exception_undoes_a_visit(self):
        def halve(match):
            match.set(1 / (match.value - 3000))
        self.assertRaises(ZeroDivisionError, self.member.visit, "entities/Person/income", halve)
        self.assertEqual(self.member["sum(//income)"], 21000)


class FeedbackTest(unittest.TestCase):
    def test_functions_run_on_the_callers_thread_in_order(self):
        calls = []

        def before(period):
            calls.append((threading.current_thread(), period.member.index, period.start, period))
            period["parameters/Base"] = period.index
            if period.index == 1:
                period.stop()
        self.assertEqual(TOWN.run(members=2, before=before)["Wealth"].pay["all"], 6 * 5 * 2)
        self.assertEqual([call[:3] for call in calls],
                         [(threading.current_thread(), member, year) for member in (0, 1) for year in (2000, 2001)])
        self.assertRaises(mgvm.Error, calls[0][3].__getitem__, "time")

    def test_their_exceptions_reach_the_caller(self):
        self.assertRaises(ZeroDivisionError, TOWN.run, members=3, threads=3, after=lambda now: 1 / (now.index - 2))

    def test_a_period_is_rerun_from_a_snapshot(self):
        def look_ahead(period):
            trial = period.member.snapshot().branch()
            trial.advance(period.end)
            if trial["sum(entities/Person/paid)"] > 130:
                period["parameters/Base"] = 0
        self.assertEqual(TOWN.run(before=look_ahead)["Wealth"].pay["all"], 120)


class InterruptTest(unittest.TestCase):
    def interrupted(self, work):
        timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            work()
        timer.join()

    def test_ctrl_c(self):
        def spin(period):
            while True:
                pass
        run = mgvm.Run(TOWN, parameters={"SimulationEnd": 1e15})
        self.interrupted(run.execute)
        self.interrupted(run.start().finish)
        self.interrupted(lambda: TOWN.run(after=spin))
        run["SimulationEnd"] = 2010
        self.assertEqual(run.execute(), TOWN.run())


if __name__ == "__main__":
    unittest.main()
