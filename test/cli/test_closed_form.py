"""The IllnessDeath example against the exact expectations of its Markov chain."""
import tempfile
import unittest
from pathlib import Path

from support import ROOT, mgvm, read_table

MEMBERS = 20
# With 19 degrees of freedom, a sound simulation misses by more than this about once in 4,000 comparisons.
STANDARD_ERRORS = 4.5


def expectations(onset, recovery, healthy_death, ill_death):
    """The first row of the inverse of the negated generator gives the years spent in each state."""
    determinant = (onset + healthy_death) * (recovery + ill_death) - onset * recovery
    healthy = (recovery + ill_death) / determinant
    return {"healthy": healthy, "ill": onset / determinant, "episodes": onset * healthy}


class ClosedForm(unittest.TestCase):
    def hold(self, onset, recovery, healthy_death, ill_death):
        settings = {"OnsetHazard": onset, "RecoveryHazard": recovery, "DeathHazard[HEALTHY]": healthy_death,
                    "DeathHazard[ILL]": ill_death, "SimulationCases": 40000}
        options = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
        with tempfile.TemporaryDirectory() as out:
            done = mgvm("run", ROOT / "models" / "IllnessDeath", "-o", out, "--members", str(MEMBERS), *options)
            self.assertEqual(done.returncode, 0, done.stderr)
            values = read_table(Path(out, "Comparison.csv"))
            errors = read_table(Path(out, "Comparison.csv"), "se")
        for measure, exact in expectations(onset, recovery, healthy_death, ill_death).items():
            with self.subTest(measure):
                error = errors[measure, "SIMULATED"]
                self.assertAlmostEqual(values[measure, "EXACT"] / exact, 1, places=12)
                self.assertLess(error, 0.015 * exact)
                self.assertLess(abs(values[measure, "SIMULATED"] - exact), STANDARD_ERRORS * error)

    def test_with_recovery(self):
        self.hold(0.04, 0.15, 0.01, 0.05)

    def test_without_recovery(self):
        self.hold(0.1, 0, 0.02, 0.2)
